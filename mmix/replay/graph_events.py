"""What a run did to its graph, as plain observations.

An arc is visited when its TIP is first read, or its NEXT in a program that reads no TIP. A vertex
is marked when the program first changes a field of it that the program itself had set:
PARENT(u) ← v after PARENT(u) ← Λ. A program may put that store off; so once it has read such a
field, any store into the vertex marks it, and so does reading its ARCS. The current vertex is in
the register that the book calls v, if the program has one.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from mmix.program.records import Cell
from mmix.replay.graph_values import GraphValueText
from mmix.replay.names import SourceNames
from mmix.replay.recording import Moment, Recording
from mmix.replay.records import RecordHistory
from mmix.replay.timeline import Timeline

CURRENT = "v"

BranchOutcome = tuple[int, bool]
"""The address of a branch, and whether it was taken."""


class BranchRoles(NamedTuple):
    """What some branches of a program turned out to be for."""

    scans: frozenset[int]
    """Those that have been the last branch before a TIP was read."""
    searches: frozenset[BranchOutcome]
    """Those among them, with their outcomes, that led to a visit while a vertex was unmarked."""
    novelty: frozenset[int]
    """The branches that have tested a work field of an unmarked vertex."""

    def finds_no_arc(self, moment: Moment) -> bool:
        """Whether this is a branch by which the search learns that a vertex has no more arcs."""
        went, other = (moment.pc, moment.taken), (moment.pc, not moment.taken)
        return other in self.searches and went not in self.searches

    def joined(self, other: BranchRoles) -> BranchRoles:
        return BranchRoles(
            self.scans | other.scans, self.searches | other.searches, self.novelty | other.novelty
        )


class GraphEvents:
    """`visits` and `marks` map a time to the arc or vertex."""

    def __init__(self, recording: Recording, names: SourceNames, records: RecordHistory) -> None:
        self.recording, self.names, self.records = recording, names, records
        self.graph = records.layout.graph
        self.values = GraphValueText(recording, names, records)
        self.arc_reads = dict(self._reads("TIP")) or dict(self._reads("NEXT"))
        self.list_reads = dict(self._reads("ARCS"))
        self.visits = _firsts(self.arc_reads)
        self.marks = _firsts(dict(self._markings()))
        self.marked = {v: time for time, v in self.marks.items()}
        self.current = self._current_vertex()

    def _reads(self, field: str) -> Iterator[tuple[int, int]]:
        for time, touches in enumerate(self.records.touches):
            for cell, is_write, _ in touches:
                if cell.field == field and not is_write:
                    yield time, cell.number

    def _markings(self) -> Iterator[tuple[int, int]]:
        written: dict[Cell, int] = {}
        tested: set[int] = set()
        for time, touches in enumerate(self.records.touches):
            for cell, is_write, (value, _) in touches:
                if is_write and self.records.is_vertex(cell):
                    if written.get(cell, value) != value or cell.number in tested:
                        yield time, cell.number
                    written[cell] = value
                elif cell in written:
                    tested.add(cell.number)
            if self.list_reads.get(time) in tested:
                yield time, self.list_reads[time]

    def _current_vertex(self) -> Timeline[int | None]:
        current: Timeline[int | None] = Timeline(None)
        is_named = any(CURRENT in known.values() for known in self.names.locals.values())
        vertex = cache(self.values.vertex)
        for time, moment in self.recording:
            if slot := self.names.slot(CURRENT, time):
                current.set(time, vertex(self.recording.held(slot, time)))
            elif is_named and not moment.frame.depth:  # the calls that had a v are over
                current.set(time, None)
            elif time in self.arc_reads:
                current.set(time, int(self.graph.tails[self.arc_reads[time]]))
            elif self.list_reads.get(time, self.graph.n) < self.graph.n:
                current.set(time, self.list_reads[time])
        return current

    def current_arc(self, roles: BranchRoles) -> Timeline[int | None]:
        """The arc whose TIP or TAIL was read last, until the program turns to something else."""
        arc: Timeline[int | None] = Timeline(None)
        reads, moves = self.arc_reads | dict(self._reads("TAIL")), set(self.current.times)
        for time, moment in self.recording:
            if time in reads and (time in self.visits or time not in moves):
                arc.set(time, reads[time])
            elif time in self.list_reads or moment.pc in roles.scans:
                arc.set(time, None)
            elif time in moves and arc.last is not None:
                tip = int(self.graph.tips[arc.last])
                if self.current.at(time) != tip or not self.is_new(tip, time):
                    arc.set(time, None)
        return arc

    def is_new(self, v: int, time: int) -> bool:
        return self.marked.get(v, time + 1) > time

    def tested(self, moment: Moment) -> int | None:
        """The vertex whose work field a branch depends on, directly or through a comparison."""
        if not moment.opcode.is_branch:
            return None
        compare = self.recording.comparison(moment.x)
        for operand in (compare.y, compare.z) if compare else (moment.x,):
            for cell, _, _ in self.records.touches[operand.held.origin]:
                if self.records.is_vertex(cell) and not self.records.is_input(cell):
                    return cell.number
        return None

    def branch_roles(self) -> BranchRoles:
        scans, searches, novelty = set[int](), set[BranchOutcome](), set[int]()
        done = max(self.marks, default=0) if len(self.marks) == self.graph.n else self.recording.end
        branch = None
        for time, moment in self.recording:
            if moment.opcode.is_branch:
                branch = moment.pc, moment.taken
                if (v := self.tested(moment)) is not None and self.is_new(v, time):
                    novelty.add(moment.pc)
            elif branch and time in self.arc_reads:
                scans.add(branch[0])
                if time in self.visits and time < done:
                    searches.add(branch)
        return BranchRoles(frozenset(scans), frozenset(searches), frozenset(novelty))


def _firsts(events: dict[int, int]) -> dict[int, int]:
    """Those events that are the first for their vertex or arc."""
    first: dict[int, int] = {}
    for time, item in events.items():
        first.setdefault(item, time)
    return {time: item for item, time in first.items()}
