"""Running one program on graph after graph, with one machine and its translations."""

from __future__ import annotations

import io
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from mmix.errors import Diagnostic, Fault, InputError
from mmix.files import atomic_output
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import asymmetric_arc
from mmix.image import Chunk
from mmix.inputs.garbage import NOISE
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.inputs.graphs.layout import Layout, graph_address
from mmix.machine import Counts
from mmix.machine.system import System
from mmix.mmo import write_image
from mmix.problems import PROBLEMS
from mmix.problems.answer import Answer, FinalState, WrongAnswer
from mmix.program.formula import Formula, Number
from mmix.program.program import Program
from mmix.progress import Progress, silent
from mmix.simulator import Limits, Machine

REPLAY_LIMIT = 2_000_000
"""The most instructions that are run again, one by one, to learn more about a run."""


def instruction_allowance(graph: Graph) -> int:
    """Past this a program is taken to have run wild. Linear ones stay far below it."""
    return 50_000_000 + 1000 * (graph.m + graph.n)


@dataclass(frozen=True, eq=False)
class Run:
    """One run that reached its Halt. `flaw` says what is wrong with the answer, if anything."""

    program: Program
    graph: Graph
    counts: Counts
    facts: GroundTruth
    answers: tuple[Answer, ...]
    flaw: str | None
    garbage: str

    def value(self, name: str) -> Number:
        """A named count of the program, or else m, n, r or s of the graph."""
        if count := self.program.counts.get(name):
            symbols, executed = self.program.image.symbols, self.counts.executed
            return count({v: executed.get(symbols[v].value, 0) for v in count.variables})
        found: int = getattr(self.graph if name in ("m", "n") else self.facts, name)
        return found

    def evaluate(self, formula: Formula) -> Number:
        return formula({name: self.value(name) for name in formula.variables})

    @cached_property
    def slack(self) -> Number | None:
        """The bound less the mems; None where the program claims no bound."""
        bound = self.program.bound
        return None if bound is None else self.evaluate(bound) - self.counts.mems

    @property
    def verified(self) -> bool | None:
        """Whether the answer is right; None where the program names no problem."""
        return self.flaw is None if self.program.computes else None

    @property
    def ok(self) -> bool:
        return self.flaw is None and (self.slack or 0) >= 0


class _Discard(io.BytesIO):
    """Graph programs print nothing; one that does must not fill the memory."""

    def write(self, data: object) -> int:
        return len(data) if isinstance(data, bytes | bytearray | memoryview) else 0


class Runner:
    """A machine with one program loaded. It has no input, no output and no files."""

    def __init__(
        self,
        program: Program,
        engine: str = "auto",
        max_instructions: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        self.program = program
        self.max_instructions = max_instructions
        limits = Limits() if max_memory is None else Limits(memory=max_memory)
        system = System(io.BytesIO(), _Discard(), _Discard(), files=False)
        self.machine = Machine(
            program.image, [program.name], engine=engine, limits=limits, system=system
        )
        self._own_memory = limits.memory
        self._max_memory = max_memory
        self._address = graph_address(program)
        self._used = False

    def load(self, graph: Graph, garbage: str = NOISE) -> Layout:
        """Put the machine at Main, with `graph` in its memory."""
        if self.program.undirected and (arc := asymmetric_arc(graph)):
            tail, tip = map(graph.name, arc)
            message = (
                f"{self.program.name} is for undirected graphs, but this digraph is not "
                f"symmetric: {tail} → {tip} has no mate {tip} → {tail}"
            )
            raise InputError(
                Diagnostic(message, graph.id, hint="--undirected adds the reverse arcs")
            )
        machine, layout = self.machine, Layout.plan(self.program, graph, self._address, garbage)
        if self._used:
            machine.restart()
        self._used = True
        memory = self._max_memory or self._own_memory + layout.size
        if layout.size > memory:
            message = f"the graph takes {layout.size:,} bytes, and the limit is {memory:,}"
            raise InputError(Diagnostic(message, graph.id, hint="raise --max-memory"))
        machine.limits = Limits(self.max_instructions or instruction_allowance(graph), memory)
        layout.fill(machine.memory.view(layout.vertices, layout.size))
        for number, value in layout.registers().items():
            machine.set_register(number, value)
        return layout

    def run(self, graph: Graph, progress: Progress = silent, garbage: str = NOISE) -> Run:
        """Lay the graph out, run to the Halt, and verify. Raises Fault or LimitExceeded."""
        progress("Laying out the graph", None)
        layout = self.load(graph, garbage)
        try:
            self.machine.run(lambda done: progress(f"Running: {done:,} instructions", None))
        except Fault as fault:
            if fault.diagnostics[0].line is None:
                raise self._located(fault.diagnostics[0]) from None
            raise
        progress("Verifying the answer", None)
        return self.finish(layout)

    def finish(self, layout: Layout) -> Run:
        """Read and verify the answer of the halted machine."""
        counts = self.machine.counts()
        self._check_halt()
        facts = GroundTruth(layout.graph)
        answers: list[Answer] = []
        flaw = None
        records = FinalState(self.machine, layout)
        try:
            for problem in self.program.computes:
                answers.append(PROBLEMS[problem](records))
                answers[-1].verify(facts)
        except WrongAnswer as wrong:
            flaw = str(wrong)
        return Run(self.program, layout.graph, counts, facts, tuple(answers), flaw, layout.garbage)

    def _check_halt(self) -> None:
        """Empty memory reads as TRAP 0,Halt,0, so a program that loses its way seems to halt."""
        machine, image = self.machine, self.program.image
        halt = (machine.pc - 4) & ~3
        if halt not in image.places and not machine.memory.load(halt, 4):
            message = f"control left the program for #{halt:x}, where there is no instruction"
            last = halt - 4 if halt - 4 in image.places else halt
            raise self._located(image.blame(last, message, "a program ends with `TRAP 0,Halt,0`"))

    def _located(self, fault: Diagnostic) -> Fault:
        """A fault outside the program, blamed on the jump that led there."""
        from mmix.simulator.faults import locate

        return Fault(locate(self.machine, fault))

    def emit(self, graph: Graph, path: str | Path, garbage: str = NOISE) -> None:
        """Write program and graph as one object file, which MMIXware's simulator can run."""
        layout, image = self.load(graph, garbage), self.program.image
        chunk = Chunk(layout.vertices, self.machine.memory.view(layout.vertices, layout.size))
        given = layout.registers()
        values = enumerate(image.globals, image.first_global)
        whole = replace(
            image,
            chunks=sorted([*image.chunks, chunk], key=lambda chunk: chunk.address),
            globals=tuple(given.get(number, value) for number, value in values),
        )
        with atomic_output(path) as file:
            write_image(whole, file)
