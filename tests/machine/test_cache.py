"""The model of caches, against one that keeps the time at which each line was last used."""

import random

import pytest

from mmix.errors import InputError
from mmix.isa import DATA_SEGMENT
from mmix.machine import Observer
from mmix.machine.cache import CacheLevel, Traffic, parse_cache
from tests.native.engines import boot, program

ENGINES = ("interpreter", "native")


def misses_of(addresses, size, ways, line):
    last_use, missed = {}, []
    for time, address in enumerate(addresses):
        number = address // line
        rivals = last_use.setdefault(number % (size // line // ways), {})
        if number not in rivals:
            missed.append(address)
            if len(rivals) == ways:
                del rivals[min(rivals, key=rivals.get)]
        rivals[number] = time
    return missed


def traffic_of(addresses, levels):
    streams = [addresses]
    for level in levels:
        streams.append(misses_of(streams[-1], *level))
    lengths = tuple(map(len, streams))
    return Traffic(lengths[:-1], lengths[1:])


def run(image, engine, cache):
    machine = boot(image, engine, cache=parse_cache(cache))
    machine.run()
    return machine


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "cache",
    ["64:1:8", "256:4:16,1K:2:64", "384:2:64,960:5:32,4K:64:64", "8:1:8,16:2:8,1K:1:8,2K:4:8"],
)
def test_random_streams_miss_as_in_a_plain_model(cache, engine):
    rng = random.Random(cache)
    offsets = [rng.randrange(1 << rng.randrange(4, 14)) for _ in range(1200)]
    code = "".join(f" {rng.choice(('LDB', 'STBU'))} $1,data,at\n" for _ in range(3))
    code = f"1H LDWU at,next,0\n{code} INCL next,2\n SUB n,n,1\n PBP n,1B"
    table = "".join(f" WYDE {offset}\n" for offset in offsets)
    start = f"n GREG {len(offsets)}\nat GREG 0\ndata GREG Data_Segment\n LOC #8000\nnext GREG @\n"
    stream = [a for k, at in enumerate(offsets) for a in (0x8000 + 2 * k, *[DATA_SEGMENT + at] * 3)]
    counts = run(program(code, start + table), engine, cache).counts().cache
    assert counts.program == traffic_of(stream, counts.levels)
    assert counts.program.misses[0] == sum(one.misses[0] for one in counts.at.values())
    assert counts.at[0x108].accesses[0] == len(offsets) and not any(counts.at[0x108].misses)


@pytest.mark.parametrize("engine", ENGINES)
def test_spills_evict_lines_and_are_counted_apart(engine):
    code = " LDO $1,data,0\n PUSHJ $200,1F\n LDO $1,data,0\n TRAP 0,Halt,0\n1H SET $200,1\n POP 0,0"
    machine = run(program(code, "data GREG Data_Segment"), engine, "512:8:64")
    counts = machine.counts()
    assert counts.spills_out == counts.spills_in == 147  # 19 lines, of which the last 8 stay
    assert counts.cache.as_json() == [
        {"size": 512, "ways": 8, "line": 64, "accesses": 2, "misses": 2}
        | {"spill_accesses": 294, "spill_misses": 19 + 11}
    ]
    machine.restart()
    machine.run()
    assert machine.counts() == counts


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("predicted", [0, 1])
def test_cswap_is_two_accesses_whether_or_not_it_swaps(engine, predicted):
    code = f" PUT rP,{predicted}\n CSWAP $1,data,0"
    counts = run(program(code, "data GREG Data_Segment"), engine, "1K:2:64").counts()
    assert counts.mems == 2 and counts.cache.program == Traffic((2,), (1,))


def test_an_observer_learns_how_many_levels_each_access_missed():
    code = " LDO $1,data,0\n STO $1,data,0\n LDO $1,data,8\n LDO $1,data,0"
    image, depths = program(code, "data GREG Data_Segment"), []
    machine = boot(image, "auto", cache=parse_cache("8:1:8,64:1:64"))
    machine.observer = Observer()
    machine.observer.access = lambda *_: depths.append(machine.cache.depth)
    machine.run()
    assert depths == [2, 0, 1, 1]


def test_sizes_may_have_units():
    levels = parse_cache("32k:8:64, 1MiB:16:128")
    assert levels == (CacheLevel(32768, 8, 64), CacheLevel(1 << 20, 16, 128))
    assert list(map(str, levels)) == ["32K:8:64", "1M:16:128"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "a level is missing"),
        ("32K:8:64,", "a level is missing"),
        ("32K:8", "three whole numbers"),
        ("1.5M:8:64", "three whole numbers"),
        ("32K:8:48", "bytes, not 48"),
        ("32K:8:4", "bytes, not 4"),
        ("32K:0:64", "ways, not 0"),
        ("32:8:64", "multiple of WAYS×LINE = 512"),
        ("0:8:64", "positive multiple"),
        ("64G:8:64", "at most 8,388,608 lines"),
        (",".join(["1K:1:8"] * 5), "at most 4 levels"),
    ],
)
def test_a_bad_cache_is_refused_with_the_reason(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_cache(text)
