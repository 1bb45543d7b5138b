"""The linked stacks of a program, found by the way in which it pushes onto them.

A register R and a vertex field F make a stack if some instruction F(x) ← R is always followed
by R ← x, or by R ← y where the links from y lead to x.
With R ← a instead, where a is an arc to x, they make a stack of arcs. If the program does
F(R) ← x and then R ← x, it keeps a queue, whose front is the register S of some S ← F(S).

The register or the field may later be put to another use. So a list counts as the stack only while
it changes as a stack does, or while it has the links of pushes and another push is to come.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mmix.program.records import Cell
from mmix.replay.graph_events import GraphEvents
from mmix.replay.recording import Slot
from mmix.replay.timeline import Timeline
from mmix.replay.values import copied


class Stack(NamedTuple):
    """The register that points to the top, its name, and the field that holds the links."""

    slot: Slot
    name: str
    field: str
    kind: str = "stack"


class Chain(NamedTuple):
    """The vertices or arcs of a list, and the address at which it stops."""

    items: tuple[Cell, ...]
    end: int


def _holder(events: GraphEvents, item: Cell) -> int:
    """The vertex that has the link of a vertex or arc."""
    return item.number if item.kind == "vertex" else int(events.graph.tips[item.number])


def _stores(events: GraphEvents, time: int) -> list[Cell]:
    """The vertex fields into which the instruction at `time` stored a register."""
    if events.recording.moments[time].opcode.stores_constant:
        return []
    touches = events.records.touches[time]
    return [cell for cell, is_write, _ in touches if is_write and events.records.is_vertex(cell)]


def _pushes(events: GraphEvents) -> Iterator[tuple[int, int, Stack | None]]:
    """For each store of a register: when it was next set, the store's address, and any stack."""
    saved: dict[Slot | None, list[tuple[int, Cell]]] = {}  # since each register was last set
    for time, moment in events.recording:
        slot = moment.x.slot
        if slot and moment.result:
            for pc, (_, v, field) in saved.pop(slot, ()):
                links = follow(events, slot, field, time) if field and copied(moment) else ()
                if field and any(_holder(events, item) == v for item, _ in links):
                    yield time, pc, Stack(slot, events.names.operand(slot, time), field)
                else:
                    yield time, pc, None
        for cell in _stores(events, time):
            saved.setdefault(slot, []).append((moment.pc, cell))


def _queues(events: GraphEvents) -> Iterator[Stack]:
    appended, fronts = set[str | None](), set[Stack]()
    for time, moment in events.recording:
        before, slot, source = events.recording.moments[time - 1], moment.x.slot, copied(moment)
        if source and (before.x.slot, before.y.slot) == (source.slot, slot):
            appended.update(cell.field for cell in _stores(events, time - 1))
        for cell, is_write, _ in events.records.touches[time]:
            if slot and slot == moment.y.slot and cell.field and not is_write:
                fronts.add(Stack(slot, events.names.operand(slot, time), cell.field, "queue"))
    return (front for front in fronts if front.field in appended)


def find_stacks(*runs: GraphEvents) -> list[Stack]:
    """A register of which every call has a copy is the top of no one stack, and is left out."""
    pushes = {push[1:] for events in runs for push in _pushes(events)}
    found = {stack for pc, stack in pushes if stack and (pc, None) not in pushes}
    found.update(*map(_queues, runs))
    return [s for s in sorted(found) if sum(s[1:] == other[1:] for other in found) == 1]


def follow(events: GraphEvents, slot: Slot, field: str, time: int) -> Iterator[tuple[Cell, int]]:
    """The items of the list that begins in a register, each with its link, as at this time."""
    passed = set()
    address = events.values.address(events.recording.held(slot, time))
    while (item := events.values.record(address)) and item not in passed:
        if (holder := _holder(events, item)) == events.graph.n:
            break
        passed.add(item)
        link = events.records.vertex_cell(holder, field)
        address = events.values.field_address(link, events.records.cells[link].at(time).value)
        yield item, address


def chain(events: GraphEvents, slot: Slot, field: str, time: int) -> Chain:
    links = dict(follow(events, slot, field, time))
    top = events.values.address(events.recording.held(slot, time))
    return Chain(tuple(links), next(reversed(links.values()), top))


def changes(events: GraphEvents, slot: Slot, *fields: str) -> list[int]:
    """The times at which a list may have changed."""
    times = set(
        events.recording.registers[slot].times if slot in events.recording.registers else ()
    )
    for field in fields:
        for v in range(events.graph.n):
            times.update(events.records.cells[events.records.vertex_cell(v, field)].times)
    return sorted(times)


def _follows(new: Chain, old: Chain, ends: tuple[int, int]) -> bool:
    """Whether a stack can change so: by shrinking or growing at the top, or by starting afresh."""
    shorter, longer = sorted((new.items, old.items), key=len)
    is_fresh = len(new.items) <= 1 and new.end in ends
    return is_fresh or (
        shorter == longer[len(longer) - len(shorter) :] and (new.end == old.end or not new.items)
    )


def contents(events: GraphEvents, stack: Stack) -> Timeline[Chain | None]:
    """None from the end of a step that leaves something else in the list."""
    pushes = {time: pc for time, pc, pushed in _pushes(events) if pushed == stack}
    sites, last_push = set(pushes.values()), max(pushes, default=0)

    def was_pushed(item: Cell, time: int) -> bool:
        link = events.records.cells[events.records.vertex_cell(_holder(events, item), stack.field)]
        return events.recording.moments[link.since(time)].pc in sites

    timeline: Timeline[Chain | None] = Timeline(Chain((), 0))
    step_ends = {passage.last for passage in events.names.passages}
    changed, is_stack = set(changes(events, stack.slot, stack.field)), True
    ends, pushed_last = (0, events.records.layout.sent), Chain((), 0)
    for time in sorted(changed | step_ends):
        if time in changed:
            new, old = chain(events, stack.slot, stack.field, time), timeline.last
            is_rebuilt = _follows(new, pushed_last, ends) or (
                new.end in ends and all(was_pushed(item, time) for item in new.items[:-1])
            )
            is_stack = (
                stack.kind == "queue"
                or time in pushes
                or (old is not None and _follows(new, old, ends))
                or (time < last_push and is_rebuilt)
            )
            if time in pushes:
                pushed_last = new
            if is_stack:
                timeline.set(time, new)
        if time in step_ends and not is_stack:
            timeline.set(time, None)
    return timeline
