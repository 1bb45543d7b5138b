"""The timelines that show the machine: source, sentences, registers and costs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import accumulate

from mmix.demonstration.listing import make_listing
from mmix.demonstration.memory import add_memory
from mmix.demonstration.page_data import STACK_HEIGHT, PageData, compact
from mmix.isa import SPECIAL_REGISTERS
from mmix.machine import special as r
from mmix.program.directives import proof_start
from mmix.replay.narration import Narrator, exception_names
from mmix.replay.recording import GLOBAL, Held, Recording, Slot
from mmix.replay.values import Phrase, status_letters

_ALWAYS_SHOWN = (r.A, r.L, r.G, r.J, 255)
_NEVER_SHOWN = (r.BB, r.WW, r.XX, r.YY, r.ZZ)  # the operating system's
_SHOWN_IF_SET = (r.D, r.E, r.H, r.M, r.R, r.P)


def stretch_data(narrator: Narrator, *, whole_machine: bool = True) -> PageData:
    """Without the `whole_machine`, only the registers that the program names or sets are shown.

    Times count from the start of the recording.
    """
    recording, names = narrator.recording, narrator.names
    rows, row_at = make_listing(names.program, recording)
    data = PageData(
        first=recording.start, last=recording.start + recording.end, source=list(map(vars, rows))
    )
    lines = names.program.image.sources.get(names.program.image.name, ())
    if proof_start(lines) < len(lines):
        data.facts["folds"] = [(proof_start(lines) + 1, len(lines))]
    addresses = [*(moment.pc for _, moment in recording), recording.moments[-1].next_pc & ~3]
    data.events("line", ((t, row_at[pc]) for t, pc in enumerate(addresses, 1) if pc in row_at))
    data.events("step", ((first, (label, title)) for label, title, first, _ in names.passages))
    data.events("clause", ((time, (link, compact(text))) for time, link, text in narrator.clauses))
    data.timeline("sentence", ((time, compact(narrator.sentence(time))) for time, _ in recording))
    data.events("exception", ((t, True) for t, m in recording if exception_names(m.exceptions)))
    for cost in ("mems", "oops", "spills"):
        data.timeline(cost, enumerate(getattr(moment, cost) for moment in recording.moments))
    _add_frames(data, narrator)
    _add_registers(data, narrator, whole_machine)
    _add_caches(data, recording)
    add_memory(data, recording, names)
    return data


def _add_registers(data: PageData, narrator: Narrator, whole_machine: bool) -> None:
    last_uses = _last_uses(narrator.recording)
    shown = [s for s in narrator.recording.registers if _is_shown(narrator, s, whole_machine)]
    for slot in shown:
        data.events(
            f"register:{slot.depth}:{slot.number}",
            _contents(narrator, slot, whole_machine, last_uses),
        )
    numbers = sorted(number for depth, number in shown if depth == GLOBAL)
    data.facts["globals"] = [k for k in reversed(numbers) if k >= len(SPECIAL_REGISTERS)]
    specials = (k for k in numbers if k < len(SPECIAL_REGISTERS))
    data.facts["specials"] = sorted(specials, key=SPECIAL_REGISTERS.__getitem__)


def _is_shown(narrator: Narrator, slot: Slot, whole_machine: bool) -> bool:
    if slot.depth != GLOBAL:
        return True
    is_special = slot.number < len(SPECIAL_REGISTERS)
    changes = len(narrator.recording.registers[slot].times) > 1
    is_named = not (is_special or narrator.names.register(slot, 0).startswith("$"))
    if whole_machine:
        return (
            slot.number in _ALWAYS_SHOWN
            or not is_special
            or (changes and slot.number not in _NEVER_SHOWN)
            or (slot.number in _SHOWN_IF_SET and narrator.recording.held(slot, 0).value != 0)
        )
    return is_named or (changes and (slot.number == r.A or not is_special) and slot.number != 255)


def _last_uses(recording: Recording) -> dict[tuple[Slot, Held], int]:
    return {
        (slot, held): time
        for time, moment in recording
        for slot, held in (moment.y, moment.z, moment.x)[: 2 if moment.result else 3]
        if slot
    }


def _contents(
    narrator: Narrator, slot: Slot, whole_machine: bool, last_uses: dict[tuple[Slot, Held], int]
) -> Iterator[tuple[int, Hashable]]:
    """Its name, its value, for a vertex how long the program has use for it, and its bits.

    A local register has a name here only if it has just been set. Otherwise its routine names it.
    """
    for time, held in narrator.recording.registers[slot]:
        is_set = whole_machine or held.origin or slot.depth == GLOBAL
        value = compact(narrator.values.show(held)) if is_set else ()
        if slot == (GLOBAL, r.A):
            value = (status_letters(held.value),)
        elif slot == (GLOBAL, r.J) and held.value:
            value = (narrator.names.address(held.value),)
        is_vertex = len(value) == 1 and isinstance(value[0], int)
        lasts = max(last_uses.get((slot, held), 0) - time, 0) if is_vertex else 0
        has_name = slot.depth == GLOBAL or 0 < held.origin == time
        name = narrator.names.register(slot, time) if has_name else ""
        yield time, (name, value, lasts, f"{held.value:x}")


def _add_frames(data: PageData, narrator: Narrator) -> None:
    """For each depth, its routine and its number of registers; a call leaves it fewer."""
    moments, names = narrator.recording.moments, narrator.names
    routines: dict[int, int] = {}
    frames: dict[int, list[tuple[int, Hashable]]] = defaultdict(list)
    for time, moment in enumerate(moments):
        hidden = [moment.hidden] if time else narrator.recording.callers
        for frame in filter(None, (*hidden, moment.frame)):
            routine = routines.setdefault(frame.routine, len(routines))
            frames[frame.depth].append((time, (routine, frame.size)))
    for depth, samples in frames.items():
        data.timeline(f"frame:{depth}", samples)
    data.timeline("depth", enumerate(moment.frame.depth for moment in moments))
    own = (statement for pc, statement in names.program.code.items() if pc not in names.library)
    calls = (statement.opcode in ("PUSHJ", "PUSHGO") for statement in own)
    data.facts["calls"] = len(frames) > 1 or any(calls)
    data.facts["has_all_frames"] = narrator.recording.has_all_frames
    data.facts["routines"] = [
        {"name": names.routine(address), "locals": names.locals[address]} for address in routines
    ]


def add_calls(data: PageData, narrator: Narrator) -> None:
    """The open calls as a stack, each with its first argument."""
    recording, names = narrator.recording, narrator.names
    calls: list[Phrase] = []
    main = names.routine(recording.moments[0].frame.routine)
    tops: list[tuple[int, Hashable]] = [(0, (0, (), main))]
    for time, moment in recording:
        if moment.frame.depth != len(calls):
            del calls[moment.frame.depth :]
            if moment.hidden:
                first = dict(moment.changes).get(Slot(moment.frame.depth, 0))
                argument = ("(", *narrator.values.show(first), ")") if first else ()
                calls.append(compact((names.routine(moment.frame.routine), *argument)))
            tops.append((time, (len(calls), tuple(calls[: -STACK_HEIGHT - 1 : -1]), main)))
    if len(tops) > 1:
        data.add_stack("calls", "open", "stack", tops)


def add_history(data: PageData, narrator: Narrator, registers: list[tuple[str, int]]) -> None:
    """A table of some global registers, with a row for each step that changes them."""

    def row(time: int) -> tuple[Phrase, ...]:
        helds = (narrator.recording.held(Slot(GLOBAL, number), time) for _, number in registers)
        return tuple(compact(narrator.values.show(held)) for held in helds)

    data.facts["history"] = [name for name, _ in registers]
    times = (0, *(passage.last for passage in narrator.names.passages))
    data.timeline("history", ((time, row(time)) for time in times))


def _add_caches(data: PageData, recording: Recording) -> None:
    """How many levels each access missed, and the accesses and misses so far at each level."""
    if (cache := recording.before.cache) is None:
        return
    found = [(time, missed) for time, moment in recording for missed in moment.misses]
    data.facts["caches"] = list(map(str, cache.levels))
    data.events("found", found)
    for level, (accesses, misses) in enumerate(zip(*cache.program, strict=True)):
        reached = [(time, missed > level) for time, missed in found if missed >= level]
        missed_so_far = accumulate((is_miss for _, is_miss in reached), initial=misses)
        times = (0, *(time for time, _ in reached))
        data.events(f"cache:{level}", zip(times, enumerate(missed_so_far, accesses), strict=True))
