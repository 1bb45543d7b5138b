"""The run of a program that declares its input: a graph, an array or integers."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import cycle
from typing import Any

from mmix.analysis.breakdown import OTHER, reads_and_writes
from mmix.analysis.diagnosis import diagnose
from mmix.analysis.runner import Run, Runner
from mmix.demonstration.arrays import MOST_ELEMENTS, add_arrays
from mmix.demonstration.digraph import add_graph
from mmix.demonstration.machine import add_calls, add_history, stretch_data
from mmix.demonstration.page_data import PageData
from mmix.demonstration.session import BEGINNING, Ending, Session
from mmix.errors import Diagnostic, Fault, InputError, printable
from mmix.graphbase.drawing import MAX_DRAWN_ARCS, MAX_DRAWN_VERTICES, draw
from mmix.graphbase.graph import Graph
from mmix.inputs.arrays.array import Array
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.garbage import NOISE
from mmix.library import builtin_graphs
from mmix.machine.cache import CacheLevel
from mmix.program.areas import Areas
from mmix.program.kind import Input, Kind
from mmix.program.program import Program
from mmix.program.wording import plural
from mmix.replay.annotate import annotate
from mmix.replay.annotated_run import AnnotatedRun
from mmix.replay.console import MOST_OUTPUT
from mmix.replay.graph_run import GraphRun
from mmix.replay.names import SourceNames
from mmix.replay.recording import MOST_MEMORY, Recording
from mmix.replay.search import Order
from mmix.report.answers import AnswerText
from mmix.simulator import Limits, Machine


def examples(kind: Kind[Any]) -> list[str]:
    """Inputs that suit a page, as they are typed. The first is the usual one."""
    if kind.noun == "graph":
        calls: tuple[str, ...] = (
            "uniform(8,14,1)",
            "dag(8,12,1)",
            "path(6)",
            "cycle(6)",
            "complete(4)",
            "broom(3)",
        )
        return [*sorted(builtin_graphs(), key=lambda name: name != "pi"), *calls]
    if isinstance(kind, ArrayKind) and kind.names:
        return ["lookup(16,1)", "lookup(16,2)", "lookup(100,1)"]
    if isinstance(kind, ArrayKind):
        calls = ("permutation(10,1)", "keys(12,4,1)", "ascending(10)", "descending(10)")
        return ["[503,87,512,61,908,170,897,275,653,426,154,509,612,677,765,703]", *calls]
    values = zip(kind.sizes, cycle((544, 119, 68)))
    return [",".join(f"{name}={value}" for name, value in values), "integers(1000,1)"]


def check_size(input: Input) -> None:
    if isinstance(input, Graph) and (input.n > MAX_DRAWN_VERTICES or input.m > MAX_DRAWN_ARCS):
        message = (
            f"a page can show {MAX_DRAWN_VERTICES} vertices and {MAX_DRAWN_ARCS:,} arcs, "
            f"and this graph has {plural(input.n, 'vertex')} and {plural(input.m, 'arc')}"
        )
        hint = "take a smaller one, such as whirlpool, 'uniform(20,40,1)' or 'roget(40,0,0,0)'"
        raise InputError(Diagnostic(message, input.id, hint=hint))
    if isinstance(input, Array) and input.n > MOST_ELEMENTS:
        message = f"a page can show {MOST_ELEMENTS} keys, and this array has {input.n:,}"
        hint = "take a smaller one, such as 'permutation(16,1)'"
        raise InputError(Diagnostic(message, input.id, hint=hint))


def _answer(run: Run, shown: Sequence[str] = ()) -> list[str]:
    """The parts of the answer in words, less those that are `shown` otherwise."""
    text, parts = AnswerText(run.input, everything=False), run.answer_parts()
    return [" ".join(map(str.strip, text.lines(parts[key]))) for key in parts if key not in shown]


def _shown_as_they_grow(annotated: AnnotatedRun, run: Run) -> tuple[str, ...]:
    if not isinstance(annotated, GraphRun):
        return ()
    if annotated.components:
        return "strong", "weak", "connected"
    is_ordered = annotated.search.order is Order.DEPTH_FIRST and not run.flaw
    return ("preorder", "postorder") if is_ordered else ()


def _add_fields(data: PageData, annotated: AnnotatedRun) -> None:
    """Each mem is charged as `mmix count` charges it."""
    layout, counts = annotated.recorded.layout, dict[str, tuple[int, int]]()
    areas = Areas(layout)
    timelines: dict[str, list[tuple[int, Hashable]]] = {name: [] for name in layout.program.fields}
    for time, moment in annotated.recording:
        if moment.opcode.mems:
            touched = (areas.name(access.address) for access in moment.accesses)
            field = layout.program.field_named_at(moment.pc) or next(touched, None) or OTHER
            (reads, writes), more = counts.get(field, (0, 0)), reads_and_writes(moment.opcode)
            counts[field] = reads + more.reads, writes + more.writes
            timelines.setdefault(field, []).append((time, counts[field]))
    for field, samples in timelines.items():
        data.events(f"mems:{field}", samples)
    data.facts["fields"] = list(timelines)
    data.facts["bound"] = annotated.run and annotated.run.verdict.to_dict()["bound"]


class CountedSession(Session):
    """Pictures are read from the whole past of a run, so only its beginning has them.

    Vertices that have `places` are drawn there.
    """

    usual_beginning = BEGINNING

    def __init__(
        self,
        program: Program,
        input: Input,
        cache: Sequence[CacheLevel] = (),
        garbage: str = NOISE,
        places: dict[int, complex] | None = None,
        first: int | None = None,
    ) -> None:
        check_size(input)
        self._program, self.input, self._cache = program, input, cache
        self._garbage, self._places = garbage, places
        self._runner = self._loaded()
        super().__init__(program, self._runner.machine, f"{program.name} on {input.id}", first)
        size = program.kind.describe(input)
        is_in_title = size.replace(" ", "") == input.id
        about = ("" if is_in_title else size, program.title, program.kind.note(input))
        self.subtitle = printable(" · ".join(filter(None, about)))

    def _loaded(self) -> Runner:
        runner = Runner(self._program, max_memory=MOST_MEMORY, cache=self._cache)
        runner.load(self.input, self._garbage)
        runner.machine.limits = Limits(memory=MOST_MEMORY)
        return runner

    def start(self) -> Machine:
        return self._loaded().machine

    def names(self, recording: Recording) -> SourceNames:
        return SourceNames(self.program, recording, self._runner.layout)

    def beginning(self, most: int, kept: int) -> PageData:
        program, input = self._program, self.input
        while kept < most and self.scout.instructions <= most and self.run_on():
            pass
        length = kept if self.scout.instructions > most else most
        annotated = annotate(program, input, length, self._garbage, cache=self._cache)
        data = stretch_data(annotated.narrator, whole_machine=False)
        add_calls(data, annotated.narrator)
        _add_fields(data, annotated)
        if isinstance(annotated, GraphRun):
            drawing = draw(annotated.events.graph, compact=True, fixed=self._places)
            add_graph(data, annotated, drawing)
            data.facts["graph"]["edited"] = bool(self._places)
        add_arrays(data, annotated)
        if program.kind.noun == "integers":
            registers = [(name, program.register(name) or 0) for name in program.kind.sizes]
            add_history(data, annotated.narrator, registers)
        if run := annotated.run:
            data.facts["answer"] = _answer(run, _shown_as_they_grow(annotated, run))
        return data

    @cached_property
    def _run(self) -> Run | None:
        """The outcome, once the scout has halted; None if it has halted by losing its way."""
        assert self._runner.layout
        try:
            return self._runner.finish(self._runner.layout)
        except Fault as fault:
            self.fault = fault
            return None

    def transcript(self) -> list[tuple[str, str]]:
        output = self._run.output if self.scout.halted and self._run else ""
        return [(output[:MOST_OUTPUT], "out")] if output else []

    def ending(self) -> Ending:
        """With the verdict and its caveats; and, where something is wrong, the likely cause."""
        run = self._run if self.scout.halted else None
        ending = super().ending()
        if run:
            verdict = run.verdict
            lines = [verdict.answer_line] if verdict.verified is not None else []
            lines += [verdict.bound_line] if verdict.bound else []
            text = printable(" ".join(f"{line.removesuffix('.')}." for line in lines))
            status = "bad" if verdict.failures else "good"
            caveats = list(verdict.caveats)
            ending = Ending(status, text or ending.text, caveats, verdict.failures, _answer(run))
        if (run and run.flaw) or self.fault or ending.status in ("endless", "running"):
            ending.caveats[:0] = self._causes
        return ending

    @cached_property
    def _causes(self) -> list[str]:
        runner = Runner(self._program, "interpreter", max_memory=MOST_MEMORY)
        flaw = self._run.flaw if self.scout.halted and self._run else None
        return [f"{line}." for line in diagnose(runner, self.input, self._garbage, flaw)]
