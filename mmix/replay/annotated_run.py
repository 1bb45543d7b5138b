"""One run of a graph program, with all that can be told about it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from mmix.analysis.runner import Run, Runner
from mmix.errors import Fault
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from mmix.inputs.garbage import NOISE
from mmix.inputs.graphs.layout import Cell
from mmix.program.program import Program
from mmix.replay.components import Components, find_components
from mmix.replay.graph_events import CURRENT, GraphEvents, Habits
from mmix.replay.names import Names
from mmix.replay.narration import Narrator
from mmix.replay.recording import Access, Held, Moment, Operand, Recorder
from mmix.replay.records import RecordHistory
from mmix.replay.search import Order, Search, find_search
from mmix.replay.stacks import Stack, find_stacks
from mmix.replay.timeline import Timeline
from mmix.replay.values import Phrase, joined

_TRIAL_EDGES = ((1, 2), (2, 3), (3, 1), (1, 4), (2, 5), (3, 6))
"""A triangle with a tail at each corner; vertices 0 and 7 stand alone."""
_TRIAL_INSTRUCTIONS = 10_000
_MOST_MEMBERS = 12


class Cached(NamedTuple):
    """A field of the current vertex whose newest value is in a register, not yet in memory."""

    cell: Cell
    register: str
    held: Held


@dataclass(frozen=True, eq=False)
class AnnotatedRun:
    """`run` is the verified outcome, if the program halted."""

    walk: GraphEvents
    habits: Habits
    search: Search
    stacks: list[Stack]
    run: Run | None

    @property
    def program(self) -> Program:
        return self.walk.names.program

    @cached_property
    def components(self) -> Components | None:
        return find_components(self.walk, self.search, self.run)

    @cached_property
    def narrator(self) -> Narrator:
        return _GraphNarrator(self)

    @cached_property
    def stand_ins(self) -> dict[str, str]:
        """The registers declared as in `repv IS $7  REP(v)`, each with its field."""
        return {
            statement.label: match[1]
            for statement in self.program.image.statements
            if statement.opcode in ("IS", "GREG")
            and (match := re.fullmatch(rf"[%\s]*(\w+)\({CURRENT}\)", statement.comment))
            and match[1] in self.program.vertex.fields
        }

    def stands_for(self, time: int) -> Cached | None:
        """The field that the instruction at `time` set, by setting the register kept for it."""
        walk, moment = self.walk, self.walk.recording.moments[time]
        v = walk.current.at(time)
        if moment.x.slot and moment.result and v is not None:
            name = walk.names.operand(moment.x.slot, time)
            if name in self.stand_ins:
                cell = walk.records.vertex_cell(v, self.stand_ins[name])
                if walk.records.cells[cell].at(time) != moment.result.value:
                    return Cached(cell, name, moment.result)
        return None

    def cached(self) -> Timeline[Cached | None]:
        """Such a value lasts until the field or register is set, or the current vertex changes."""
        track: Timeline[Cached | None] = Timeline(None)
        for time, moment in self.walk.recording:
            if (new := self.stands_for(time)) or (old := track.last) is None:
                track.set(time, new)
            elif (
                self.walk.current.at(time) != old.cell.number
                or (moment.result and moment.x.held == old.held)
                or any(t.is_write and t.cell == old.cell for t in self.walk.records.touches[time])
            ):
                track.set(time, None)
        return track


class _GraphNarrator(Narrator):
    """Names fields and vertices, and tells what the search has found."""

    def __init__(self, story: AnnotatedRun) -> None:
        walk = story.walk
        super().__init__(walk.recording, walk.names, walk.values)
        self._story, self._walk = story, walk
        self._remarks: dict[int, list[Phrase]] = defaultdict(list)
        for time, remark in self._findings():
            self._remarks[time].append(remark)

    def _findings(self) -> Iterator[tuple[int, Phrase]]:
        search, components = self._story.search, self._story.components
        if search.order is Order.DEPTH_FIRST:
            for arc, (time, kind) in search.kinds.items():
                noun = kind if kind == "loop" else f"{kind} arc"
                yield time, (*self._walk.values.name(Cell("arc", arc, None)), f" is a {noun}")
        for time, arc in self._walk.visits.items():
            before = self.recording.moments[time - 1]
            if (before.pc, before.taken) in self._story.habits.searches:
                yield time - 1, (int(self._walk.graph.tails[arc]), " has an arc to visit")
        for v, time in search.exhausted.items():
            yield time, (v, " has no more arcs")
        for closed, settled in components.members if components else ():
            if components and search.order is not Order.NONE:
                members: list[Phrase] = [(v,) for v in settled]
                shown = members[:_MOST_MEMBERS] + [("…",)] * (len(members) > _MOST_MEMBERS)
                yield closed, ("{", *joined(shown), f"}} is a {components.title}")

    def _remark(self, time: int) -> Phrase:
        return joined(self._remarks.get(time, ()), "; ")

    def _field(self, time: int, cell: Cell) -> Phrase:
        """A field with two names is called what the instruction calls it."""
        fields = self._walk.records.shape(cell.kind).fields
        named = self._story.program.field_named_at(self.recording.moments[time].pc)
        name = named if fields.get(named or "") == fields[cell.field or ""] else cell.field
        return f"{name}(", *self._walk.values.name(cell), ")"

    def _place(self, time: int, access: Access) -> Phrase:
        cells = dict.fromkeys(touch.cell for touch in self._walk.records.touches[time])
        fields = joined(self._field(time, cell) for cell in cells)
        return ("(", *fields, ")") if len(cells) > 1 else fields or super()._place(time, access)

    def _term(self, time: int, operand: Operand) -> Phrase:
        term = super()._term(time, operand)
        return ("SENT",) if term == ("Sent",) else term

    def _stored(self, time: int, moment: Moment, access: Access) -> Phrase:
        if len(touches := self._walk.records.touches[time]) == 1:
            return self._walk.values.show_field(touches[0].cell, touches[0].value)
        return super()._stored(time, moment, access)

    def _test(self, time: int, moment: Moment) -> Phrase:
        story, v = self._story, self._walk.tested(moment)
        if v is not None and story.search.order and moment.pc in story.habits.novelty:
            return v, " is new" if self._walk.is_new(v, time) else " isn’t new"
        return super()._test(time, moment)

    def _assignment(self, time: int, moment: Moment, result: Held, in_full: bool) -> Phrase:
        if not in_full and (cached := self._story.stands_for(time)):
            field = self._field(time, cached.cell)
            return *field, " ← ", *self.values.show(result), f" in register {cached.register}"
        return super()._assignment(time, moment, result, in_full)


def _walk(runner: Runner, graph: Graph, most: int, garbage: str = NOISE) -> GraphEvents:
    layout = runner.load(graph, garbage)
    loaded = runner.machine.memory.read(layout.vertices, layout.size)
    recording = Recorder(runner.machine).run(most)
    return GraphEvents(
        recording, Names(runner.program, recording), RecordHistory(layout, loaded, recording)
    )


def tell(program: Program, graph: Graph, most: int, garbage: str = NOISE) -> AnnotatedRun:
    """Run a program on a graph, for at most `most` instructions.

    On a path any search looks depth-first, and on some graphs no stack is ever used. So the
    program is also run on a small trial graph, and counts as no more than it is on both.
    """
    runner = Runner(program, "interpreter")
    trial = _walk(runner, undirected(Graph.from_arcs(8, _TRIAL_EDGES)), _TRIAL_INSTRUCTIONS)
    walk = _walk(runner, graph, most, garbage)
    run = None
    if walk.recording.halted:
        try:
            run = runner.finish(walk.records.layout)
        except Fault as fault:
            walk.recording = replace(walk.recording, halted=False, fault=fault)
    habits = walk.habits().joined(trial.habits())
    search = find_search(walk, habits, find_search(trial, habits).order)
    return AnnotatedRun(walk, habits, search, find_stacks(walk, trial), run)
