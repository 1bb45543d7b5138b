"""The timelines that show the machine: source, sentences, registers, costs, memory and output."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate

from mmix.debugger.notation import string
from mmix.demonstration.listing import make_listing
from mmix.demonstration.page_data import STACK_HEIGHT, PageData, compact
from mmix.isa import SPECIAL_REGISTERS
from mmix.machine import special as r
from mmix.machine.cache import CacheLevel
from mmix.machine.integer import signed
from mmix.replay.narration import Narrator
from mmix.replay.plain import Transcript
from mmix.replay.recording import GLOBAL, Held, Recording, Slot
from mmix.replay.values import Phrase

_ALWAYS_SHOWN = (r.L, r.G, r.J, r.O, 255)
_NEVER_SHOWN = (r.BB, r.WW, r.XX, r.YY, r.ZZ)  # the operating system's


def add_run(data: PageData, narrator: Narrator, *, whole_machine: bool) -> None:
    """Without the `whole_machine`, only the registers that the program names or sets are shown."""
    recording, names = narrator.recording, narrator.names
    rows, row_at = make_listing(names.program, recording)
    data.facts |= {"end": recording.end, "source": rows}
    data.events("line", ((time, row_at[moment.pc]) for time, moment in recording))
    data.events("step", ((first, (label, title)) for label, title, first, _ in names.passages))
    data.events("clause", ((time, (link, compact(text))) for time, link, text in narrator.clauses))
    data.timeline("sentence", ((time, compact(narrator.sentence(time))) for time, _ in recording))
    for cost in ("mems", "oops", "spills"):
        data.timeline(cost, enumerate(getattr(moment, cost) for moment in recording.moments))
    _add_frames(data, narrator)
    last_uses = _last_uses(recording)
    shown = [slot for slot in recording.registers if _is_shown(narrator, slot, whole_machine)]
    for slot in shown:
        data.events(
            f"register:{slot.depth}:{slot.number}",
            _contents(narrator, slot, whole_machine, last_uses),
        )
    numbers = sorted(number for depth, number in shown if depth == GLOBAL)
    data.facts["globals"] = [k for k in reversed(numbers) if k >= len(SPECIAL_REGISTERS)]
    data.facts["specials"] = [k for k in numbers if k < len(SPECIAL_REGISTERS)]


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
        )
    return is_named or (changes and not is_special and slot.number != 255)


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
    """Its name, its value, and for a vertex the time for which the program has use for it."""
    for time, held in narrator.recording.registers[slot]:
        is_set = whole_machine or held.origin or slot.depth == GLOBAL
        value = compact(narrator.values.show(held)) if is_set else ()
        is_vertex = len(value) == 1 and isinstance(value[0], int)
        lasts = max(last_uses.get((slot, held), 0) - time, 0) if is_vertex else 0
        yield time, (narrator.names.register(slot, time), value, lasts)


def _add_frames(data: PageData, narrator: Narrator) -> None:
    """For each depth, its routine and its number of registers; a call leaves it fewer."""
    moments, names = narrator.recording.moments, narrator.names
    routines: dict[int, int] = {}
    frames: dict[int, list[tuple[int, Hashable]]] = defaultdict(list)
    for time, moment in enumerate(moments):
        for frame in filter(None, (moment.hidden, moment.frame)):
            routine = routines.setdefault(frame.routine, len(routines))
            frames[frame.depth].append((time, (routine, frame.size)))
    for depth, samples in frames.items():
        data.timeline(f"frame:{depth}", samples)
    data.timeline("depth", enumerate(moment.frame.depth for moment in moments))
    data.facts["calls"] = len(frames) > 1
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


def add_caches(data: PageData, recording: Recording, levels: Sequence[CacheLevel]) -> None:
    """How many levels each access missed, and the accesses and misses so far at each level."""
    found = [(time, missed) for time, moment in recording for missed in moment.misses]
    data.facts["caches"] = list(map(str, levels))
    data.events("found", found)
    for level in range(len(levels)):
        reached = [(time, missed > level) for time, missed in found if missed >= level]
        misses = accumulate(int(is_miss) for _, is_miss in reached)
        counts = zip((time for time, _ in reached), enumerate(misses, 1), strict=True)
        data.events(f"cache:{level}", [(0, (0, 0)), *counts])


def _reading(value: int) -> str:
    """An octabyte as text if it looks like that, else as a number."""
    text = value.to_bytes(8).rstrip(b"\0")
    if text and all(32 <= byte < 127 or byte in b"\t\n" for byte in text):
        return string(int.from_bytes(text))
    return str(signed(value)).replace("-", "−") if abs(signed(value)) < 1 << 53 else ""


def add_memory(data: PageData, transcript: Transcript) -> None:
    """The octabytes that change, the accesses to them, and the output."""
    recording, names = transcript.narrator.recording, transcript.narrator.names
    rows = {address: k for k, address in enumerate(sorted(transcript.memory))}
    data.facts["memory"] = list(map(names.address, rows))
    touches = [
        (time, (rows[access.address & ~7], "write" if access.is_write else "read"))
        for time, moment in recording
        for access in moment.accesses
        if access.address & ~7 in rows
    ]
    for address, k in rows.items():
        values = [(time, value) for time, value in transcript.memory[address] if value is not None]
        data.events(f"memory:{k}", ((t, (f"#{v:016x}", _reading(v))) for t, v in values))
        touches += [(time, (k, "write")) for time, _ in values]
    data.events("touch", sorted(set(touches)))
    data.facts["prints"] = bool(transcript.output)
    data.events("output", ((t, (text, "err" if e else "out")) for t, text, e in transcript.output))
