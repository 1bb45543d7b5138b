"""Running one program on input after input, with one machine and its translations."""

from __future__ import annotations

import io
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mmix.analysis.verdict import BoundVerdict, Verdict
from mmix.errors import Diagnostic, Fault, InputError
from mmix.files import atomic_output
from mmix.image import Chunk
from mmix.inputs.garbage import NOISE
from mmix.machine import Counts
from mmix.machine.system import System
from mmix.mmo import write_image
from mmix.problems import PROBLEMS
from mmix.problems.answer import Answer, FinalState, WrongAnswer
from mmix.problems.answer_parts import AnswerPart
from mmix.program.formula import Formula, Number
from mmix.program.kind import Input, Layout
from mmix.program.program import Program
from mmix.progress import Progress, silent
from mmix.simulator import Limits, Machine
from mmix.simulator.faults import locate

REPLAY_LIMIT = 2_000_000
"""The most instructions that are run again, one by one, to learn more about a run."""


@dataclass(frozen=True, eq=False)
class Run:
    """One run that reached its Halt. `flaw` says what is wrong with the answer, if anything."""

    program: Program
    input: Any
    counts: Counts
    truth: Any
    answers: tuple[Answer, ...]
    flaw: str | None
    garbage: str

    def value(self, name: str) -> Number:
        """A named count of the program, or else a parameter of the input."""
        if count := self.program.counts.get(name):
            symbols, executed = self.program.image.symbols, self.counts.executed
            return count({v: executed.get(symbols[v].value, 0) for v in count.variables})
        found: int = self.truth.parameter(name)
        return found

    def evaluate(self, formula: Formula) -> Number:
        return formula({name: self.value(name) for name in formula.variables})

    @cached_property
    def verdict(self) -> Verdict:
        claim = self.program.bound
        bound = BoundVerdict(claim.text, self.evaluate(claim), self.counts.mems) if claim else None
        return Verdict(bound, self.flaw is None if self.program.computes else None, self.flaw)

    def answer_parts(self) -> dict[str, AnswerPart]:
        """The parts of the answer, by their keys in the JSON report."""
        return {key: part for answer in self.answers for key, part in answer.listings().items()}

    def figures(self) -> dict[str, int]:
        """The numbers that sum up the answer, if it is right."""
        answers = () if self.flaw else self.answers
        return {key: value for answer in answers for key, value in answer.figures().items()}


class _Discard(io.BytesIO):
    """What a program prints must not fill the memory."""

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
        self._used = False

    def instruction_limit(self, input: Input) -> int:
        """Past this the program is taken never to halt. Linear ones stay far below the default."""
        return self.max_instructions or 50_000_000 + 1000 * self.program.kind.size(input)

    def load(self, input: Input, garbage: str = NOISE) -> Any:
        """Put the machine at Main, with `input` in its memory. The result is the kind's Layout."""
        program, kind, machine = self.program, self.program.kind, self.machine
        if refusal := kind.refusal(program.name, input):
            raise refusal
        layout = kind.lay_out(program, input, garbage)
        if self._used:
            machine.restart()
        self._used = True
        memory = self._max_memory or self._own_memory + layout.size
        if layout.size > memory:
            message = f"the {kind.noun} takes {layout.size:,} bytes, and the limit is {memory:,}"
            raise InputError(Diagnostic(message, input.id, hint="raise --max-memory"))
        machine.limits = Limits(self.instruction_limit(input), memory)
        layout.fill(machine.memory.view(layout.start, layout.size))
        for number, value in self._registers(layout).items():
            machine.set_register(number, value)
        return layout

    def _registers(self, layout: Layout[Any]) -> dict[int, int]:
        first = self.program.image.first_global
        return {
            number: value
            for name, value in layout.registers().items()
            if first <= (number := self.program.register(name) or 0) < 255
        }

    def run(self, input: Input, progress: Progress = silent, garbage: str = NOISE) -> Run:
        """Lay the input out, run to the Halt, and verify. Raises Fault or LimitExceeded."""
        progress(f"Laying out the {self.program.kind.noun}", None)
        layout = self.load(input, garbage)
        try:
            self.machine.run(lambda done: progress(f"Running: {done:,} instructions", None))
        except Fault as fault:
            if fault.diagnostics[0].line is None:
                raise Fault(locate(self.machine, fault.diagnostics[0])) from None
            raise
        progress("Verifying the answer", None)
        return self.finish(layout)

    def finish(self, layout: Any) -> Run:
        """Read and verify the answer of the halted machine."""
        counts = self.machine.counts()
        self._check_halt()
        truth: Any = self.program.kind.truth(layout.input)
        answers: list[Answer] = []
        flaw = None
        records = FinalState(self.machine, layout)
        try:
            for problem in self.program.computes:
                answers.append(PROBLEMS[problem](records))
                answers[-1].verify(truth)
        except WrongAnswer as wrong:
            flaw = str(wrong)
        return Run(self.program, layout.input, counts, truth, tuple(answers), flaw, layout.garbage)

    def _check_halt(self) -> None:
        """Empty memory reads as TRAP 0,Halt,0, so a program that loses its way seems to halt."""
        machine, image = self.machine, self.program.image
        halt = (machine.pc - 4) & ~3
        if halt not in image.places and not machine.memory.load(halt, 4):
            message = f"control left the program for #{halt:x}, where there is no instruction"
            last = halt - 4 if halt - 4 in image.places else halt
            fault = image.blame(last, message, "a program ends with `TRAP 0,Halt,0`")
            raise Fault(locate(machine, fault))

    def emit(self, input: Input, path: str | Path, garbage: str = NOISE) -> None:
        """Write program and input as one object file, which MMIXware's simulator can run."""
        layout, image = self.load(input, garbage), self.program.image
        chunk = Chunk(layout.start, self.machine.memory.view(layout.start, layout.size))
        given = self._registers(layout)
        values = enumerate(image.globals, image.first_global)
        whole = replace(
            image,
            chunks=sorted([*image.chunks, chunk], key=lambda chunk: chunk.address),
            globals=tuple(given.get(number, value) for number, value in values),
        )
        with atomic_output(path) as file:
            write_image(whole, file)
