"""One run of a graph program, with all that can be said about it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mmix.analysis.runner import Runner
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from mmix.inputs.garbage import NOISE
from mmix.inputs.graphs.layout import GraphLayout
from mmix.program.records import Cell
from mmix.replay.annotated_run import AnnotatedRun, Recorded, record
from mmix.replay.arrays import find_arrays
from mmix.replay.components import Components, find_components
from mmix.replay.garbage import GarbageFlow
from mmix.replay.graph_events import CURRENT, BranchRoles, GraphEvents
from mmix.replay.names import SourceNames
from mmix.replay.narration import Narrator
from mmix.replay.recording import Access, Held, Moment, OperandValue
from mmix.replay.records import RecordHistory
from mmix.replay.search import Order, Traversal, find_search
from mmix.replay.stacks import Stack, find_stacks
from mmix.replay.timeline import Timeline
from mmix.replay.values import Phrase, joined

_TRIAL_EDGES = ((1, 2), (2, 3), (3, 1), (1, 4), (2, 5), (3, 6))
"""A triangle with a tail at each corner; vertices 0 and 7 stand alone."""
_TRIAL_INSTRUCTIONS = 4_000
_MOST_MEMBERS = 12


class Cached(NamedTuple):
    """A field of the current vertex whose newest value is in a register, not yet in memory."""

    cell: Cell
    register: str
    held: Held


@dataclass(frozen=True, eq=False)
class GraphRun(AnnotatedRun):
    events: GraphEvents
    roles: BranchRoles
    search: Traversal
    stacks: list[Stack]

    @cached_property
    def components(self) -> Components | None:
        return find_components(self.events, self.search, self.run)

    @cached_property
    def narrator(self) -> Narrator:
        return _GraphNarrator(self)

    @cached_property
    def field_registers(self) -> dict[str, str]:
        """The registers declared as in `repv IS $7  REP(v)`, each with its field."""
        return {
            statement.label: match[1]
            for statement in self.program.image.statements
            if statement.opcode in ("IS", "GREG")
            and (match := re.fullmatch(rf"[%\s]*(\w+)\({CURRENT}\)", statement.comment))
            and match[1] in self.events.records.layout.vertex.fields
        }

    def cached_by(self, time: int) -> Cached | None:
        """The field that the instruction at `time` set, by setting the register kept for it."""
        events, moment = self.events, self.events.recording.moments[time]
        v = events.current.at(time)
        if moment.x.slot and moment.result and v is not None:
            name = events.names.operand(moment.x.slot, time)
            if name in self.field_registers:
                cell = events.records.vertex_cell(v, self.field_registers[name])
                if events.records.cells[cell].at(time).value != moment.result.value:
                    return Cached(cell, name, moment.result)
        return None

    def cached(self) -> Timeline[Cached | None]:
        """Such a value lasts until the field or register is set, or the current vertex changes."""
        timeline: Timeline[Cached | None] = Timeline(None)
        for time, moment in self.events.recording:
            if (new := self.cached_by(time)) or (old := timeline.last) is None:
                timeline.set(time, new)
            elif (
                self.events.current.at(time) != old.cell.number
                or (moment.result and moment.x.held == old.held)
                or any(t.is_write and t.cell == old.cell for t in self.events.records.touches[time])
            ):
                timeline.set(time, None)
        return timeline


class _GraphNarrator(Narrator):
    """Names fields and vertices, and tells what the search has found."""

    def __init__(self, annotated: GraphRun) -> None:
        events = annotated.events
        super().__init__(events.recording, events.names, events.values, annotated.arrays)
        self._annotated, self._events = annotated, events
        self._remarks: dict[int, list[Phrase]] = defaultdict(list)
        for time, remark in self._findings():
            self._remarks[time].append(remark)

    def _findings(self) -> Iterator[tuple[int, Phrase]]:
        search, components = self._annotated.search, self._annotated.components
        if search.order is Order.DEPTH_FIRST:
            for arc, (time, kind) in search.kinds.items():
                noun = kind if kind == "loop" else f"{kind} arc"
                yield time, (*self._events.values.name(Cell("arc", arc, None)), f" is a {noun}")
        for time, arc in self._events.visits.items():
            before = self.recording.moments[time - 1]
            if (before.pc, before.taken) in self._annotated.roles.searches:
                yield time - 1, (int(self._events.graph.tails[arc]), " has an arc to visit")
        for v, time in search.exhausted.items():
            yield time, (v, " has no more arcs")
        for closed, settled in components.members if components else ():
            if components and search.order is not Order.NONE:
                members: list[Phrase] = [(v,) for v in settled]
                if len(members) > _MOST_MEMBERS:
                    members[_MOST_MEMBERS:] = [("…",)]
                yield closed, ("{", *joined(members), f"}} is a {components.title}")

    def _remark(self, time: int) -> Phrase:
        return joined(filter(None, (super()._remark(time), *self._remarks.get(time, ()))), "; ")

    def _unwritten(self, time: int, cell: Cell) -> Phrase:
        return self._field(time, cell)

    def _field(self, time: int, cell: Cell) -> Phrase:
        """A field with two names is called what the instruction calls it."""
        fields = self._events.records.shape(cell.kind).fields
        named = self._annotated.program.field_named_at(self.recording.moments[time].pc)
        name = named if fields.get(named or "") == fields[cell.field or ""] else cell.field
        return f"{name}(", *self._events.values.name(cell), ")"

    def _place(self, time: int, access: Access) -> Phrase:
        cells = dict.fromkeys(touch.cell for touch in self._events.records.touches[time])
        fields = joined(self._field(time, cell) for cell in cells)
        return ("(", *fields, ")") if len(cells) > 1 else fields or super()._place(time, access)

    def _term(self, time: int, operand: OperandValue) -> Phrase:
        term = super()._term(time, operand)
        return ("SENT",) if term == ("Sent",) else term

    def _stored(self, time: int, moment: Moment, access: Access) -> Phrase:
        touches, show = self._events.records.touches[time], self._events.values.show_field
        stored = joined(show(cell, content) for cell, _, content in touches)
        return (
            ("(", *stored, ")")
            if len(touches) > 1
            else stored or super()._stored(time, moment, access)
        )

    def _test(self, time: int, moment: Moment) -> Phrase:
        annotated, v = self._annotated, self._events.tested(moment)
        if v is not None and annotated.search.order and moment.pc in annotated.roles.novelty:
            return v, " is new" if self._events.is_new(v, time) else " isn’t new"
        return super()._test(time, moment)

    def _assignment(self, time: int, moment: Moment, result: Held, in_full: bool) -> Phrase:
        if not in_full and (cached := self._annotated.cached_by(time)):
            field = self._field(time, cached.cell)
            return *field, " ← ", *self.values.show(result), f" in register {cached.register}"
        return super()._assignment(time, moment, result, in_full)


def _events(recorded: Recorded, names: SourceNames) -> GraphEvents:
    layout, loaded, recording, _ = recorded
    assert isinstance(layout, GraphLayout)
    return GraphEvents(
        recording, names, RecordHistory(layout, loaded, recording, GarbageFlow(layout, recording))
    )


def annotate_graph_run(recorded: Recorded, names: SourceNames, runner: Runner) -> GraphRun:
    """On a path any search looks depth-first, and on some graphs no stack is ever used. So the
    program is also run on a small trial graph, and counts as no more than it is on both.
    """
    graph = undirected(Graph.from_arcs(8, _TRIAL_EDGES))
    tried = record(runner, graph, NOISE, _TRIAL_INSTRUCTIONS, cut_loop=True)
    trial = _events(tried, SourceNames(runner.program, tried.recording))
    events = _events(recorded, names)
    roles = events.branch_roles().joined(trial.branch_roles())
    # A trial that is stuck at the first vertex with an arc has shown no order at all.
    tails = {graph.tails[arc] for arc in trial.visits.values()}
    at_most = find_search(trial, roles).order if len(tails) > 1 else Order.NONE
    search = find_search(events, roles, at_most)
    stacks = find_stacks(events, trial)
    arrays = find_arrays(recorded.layout, recorded.recording, names)
    return GraphRun(recorded, names, events.values, arrays, events, roles, search, stacks)
