"""The linked stacks of a program, found by the way in which it pushes onto them.

A register R and a vertex field F make a stack if some instruction F(x) ← R is always followed
by R ← x, or by R ← y where the links from y lead to x.
With R ← a instead, where a is an arc to x, they make a stack of arcs. If the program does
F(R) ← x and then R ← x, it keeps a queue, whose front is the register S of some S ← F(S).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mmix.inputs.graphs.layout import Cell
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


def _holder(walk: GraphEvents, item: Cell) -> int:
    """The vertex that has the link of a vertex or arc."""
    return item.number if item.kind == "vertex" else int(walk.graph.tips[item.number])


def _stores(walk: GraphEvents, time: int) -> list[Cell]:
    """The vertex fields into which the instruction at `time` stored a register."""
    if walk.recording.moments[time].operation == "STCO":
        return []
    touches = walk.records.touches[time]
    return [cell for cell, is_write, _ in touches if is_write and walk.records.is_vertex(cell)]


def _pushes(walk: GraphEvents) -> Iterator[tuple[int, Stack | None]]:
    """For each store of a register: its address, and the stack if it turned out to be a push."""
    saved: dict[Slot | None, list[tuple[int, Cell]]] = {}  # since each register was last set
    for time, moment in walk.recording:
        slot = moment.x.slot
        if slot and moment.result:
            for pc, (_, v, field) in saved.pop(slot, ()):
                links = follow(walk, slot, field, time) if field and copied(moment) else ()
                if field and any(_holder(walk, item) == v for item, _ in links):
                    yield pc, Stack(slot, walk.names.operand(slot, time), field)
                else:
                    yield pc, None
        for cell in _stores(walk, time):
            saved.setdefault(slot, []).append((moment.pc, cell))


def _queues(walk: GraphEvents) -> Iterator[Stack]:
    appended, fronts = set[str | None](), set[Stack]()
    for time, moment in walk.recording:
        before, slot, source = walk.recording.moments[time - 1], moment.x.slot, copied(moment)
        if source and (before.x.slot, before.y.slot) == (source.slot, slot):
            appended.update(cell.field for cell in _stores(walk, time - 1))
        for cell, is_write, _ in walk.records.touches[time]:
            if slot and slot == moment.y.slot and cell.field and not is_write:
                fronts.add(Stack(slot, walk.names.operand(slot, time), cell.field, "queue"))
    return (front for front in fronts if front.field in appended)


def find_stacks(*walks: GraphEvents) -> list[Stack]:
    """A register of which every call has a copy is the top of no one stack, and is left out."""
    pushes = {push for walk in walks for push in _pushes(walk)}
    found = {stack for pc, stack in pushes if stack and (pc, None) not in pushes}
    found.update(*map(_queues, walks))
    return [s for s in sorted(found) if sum(s[1:] == other[1:] for other in found) == 1]


def follow(walk: GraphEvents, slot: Slot, field: str, time: int) -> Iterator[tuple[Cell, int]]:
    """The items of the list that begins in a register, each with its link, as at this time."""
    passed = set()
    address = walk.values.address(walk.recording.held(slot, time))
    while (item := walk.values.record(address)) and item not in passed:
        if (holder := _holder(walk, item)) == walk.graph.n:
            break
        passed.add(item)
        link = walk.records.vertex_cell(holder, field)
        address = walk.values.field_address(link, walk.records.cells[link].at(time))
        yield item, address


def chain(walk: GraphEvents, slot: Slot, field: str, time: int) -> Chain:
    links = dict(follow(walk, slot, field, time))
    top = walk.values.address(walk.recording.held(slot, time))
    return Chain(tuple(links), next(reversed(links.values()), top))


def changes(walk: GraphEvents, slot: Slot, *fields: str) -> list[int]:
    """The times at which a list may have changed."""
    times = set(walk.recording.registers[slot].times if slot in walk.recording.registers else ())
    for field in fields:
        for v in range(walk.graph.n):
            times.update(walk.records.cells[walk.records.vertex_cell(v, field)].times)
    return sorted(times)


def contents(walk: GraphEvents, stack: Stack) -> Timeline[Chain]:
    track = Timeline(Chain((), 0))
    for time in changes(walk, stack.slot, stack.field):
        track.set(time, chain(walk, stack.slot, stack.field, time))
    return track
