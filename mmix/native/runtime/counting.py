"""The model of caches, the counts of PUSHGO, and the counts of what regions have done."""

from __future__ import annotations

from mmix.native import words as w
from mmix.native.ir import Value, Variable, Words
from mmix.native.runtime.routine import Body, routine


@routine
def touch(f: Body, address: Value, cell: Value) -> None:
    """Take an access through the caches, if any, as machine/cache.py does. A spill has no cell."""
    levels = f.words[w.LEVEL_COUNT]
    f.give_if(levels.test("eq", 0), 0)
    depth, counted = Variable(f, 0), f.new_block()
    with f.loop(lambda: depth.value.test("ult", levels)):
        level = f.words.part(depth.value * w.LEVEL_WORDS + w.LEVELS)
        number = address >> level[w.LINE_BITS]
        sets = level[w.SETS]
        is_power = (sets & sets - 1).test("eq", 0)
        index = f.either(is_power, number & sets - 1, lambda: number.binary("urem", sets))
        tags = Words(level[w.TAGS]).part(index * level[w.WAYS])
        moving = Variable(f, number + 1)
        with f.each(0, level[w.WAYS]) as way:
            tags[way], moving.value = moving.value, tags[way]
            with f.when(moving.value.test("eq", number + 1)):
                f.jump(counted)
        depth.value += 1
    f.jump(counted)
    f.block = counted
    is_spill = cell.test("eq", 0)
    Words(f.words[is_spill.select(w.SPILL_DEPTHS, w.PROGRAM_DEPTHS)])[depth.value] += 1
    with f.when(~is_spill):
        Words(cell)[depth.value * w.PLANE + w.DEPTHS] += 1
    f.give(0)


def callee_pair(index: Value) -> Value:
    """Where a pair of the table at CALLEES lies in the arena. Any index will do."""
    return ((index & w.CALLEE_PAIRS - 1) << 1) + w.CALLEES


@routine
def find_callee(f: Body, key: Value) -> None:
    """Where the pair with this key is, which is added if need be. It fails if there is no room."""
    index = Variable(f, key >> 2)
    with f.loop(lambda: f.words[callee_pair(index.value)].test("ne", 0)):
        pair = callee_pair(index.value)
        f.give_if(f.words[pair].test("eq", key), pair)
        index.value += key >> 17 | 1  # an odd step reaches every pair
    pair, count = callee_pair(index.value), f.words[w.CALLEE_COUNT]
    f.fail_if(count.test("eq", w.MOST_CALLEES))
    f.words[pair] = key
    f.words[count + w.CALLEE_LIST] = pair
    f.words[w.CALLEE_COUNT] = count + 1
    f.give(pair)


@routine
def empty_counters(f: Body) -> None:
    """Move the counts of regions to the cells and the costs, where the interpreter keeps its own.

    Each pass through a trace has added one to a single counter, that of the exit it left by. An
    exit knows the straight run that leads to it, and the exit before that, so every count follows.
    """
    counters = f.words.part(w.COUNTERS)
    records = f.words[w.CODE_PAGES + w.RECORDS]
    last = f.words[w.EXIT_COUNT] - 1
    with f.each(0, last + 1) as n, f.when(counters[last - n].test("ne", 0)):
        k = last - n
        times = counters[k]
        counters[k] = 0
        exit = f.words.part(k * w.EXIT_WORDS + w.EXITS)
        with f.when(exit[w.EARLIER].test("ne", 0)):
            f.words[exit[w.EARLIER]] += times
        cells = Words(records + exit[w.FIRST_CELL])
        length = exit[w.LENGTH]
        with f.each(0, length) as j:
            cells[j + w.EXECUTED] += times
            cells[j + w.IN_BASELINE] += times * exit[w.IS_BASELINE]
        with f.when(exit[w.IS_TAKEN].test("ne", 0)):
            cells[length + (w.TAKEN - 1)] += times
        for offset, total in enumerate(w.COSTS):
            f.words[total] += times * exit[w.EXIT_COSTS + offset]
    f.give(0)
