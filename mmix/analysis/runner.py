"""Running one program on input after input, with one machine and its translations."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from mmix.analysis.caveats import program_caveats, run_caveats
from mmix.analysis.options import Options
from mmix.analysis.verdict import BoundVerdict, Verdict
from mmix.errors import Diagnostic, Fault, InputError, LimitExceeded
from mmix.files import atomic_output
from mmix.image import Chunk
from mmix.inputs.garbage import NOISE
from mmix.isa import MASK
from mmix.machine import Counts
from mmix.machine.cache import CacheLevel
from mmix.machine.io.system import System
from mmix.mmo import write_image
from mmix.problems.answer import Answer, FinalState, WrongAnswer
from mmix.problems.answer_parts import AnswerPart
from mmix.program.formula import Formula, Number
from mmix.program.kind import Input, Layout, Truth
from mmix.program.program import SPILLS, Program
from mmix.progress import Progress, silent
from mmix.simulator import Limits, Machine
from mmix.simulator.faults import locate

REPLAY_LIMIT = 2_000_000
"""The most instructions that are run again, one by one, to learn more about a run."""

MAX_OUTPUT = 1 << 26
"""The most bytes of a program's output that are kept."""

_INSTRUCTIONS_PER_MEM = 20
_MOST_INSTRUCTIONS = 10**11  # that a bound can earn


def _parameter(program: Program, input: Any, truth: Truth, name: str) -> Number:
    own = program.own_parameters.get(name)
    value: Number = own(input) if own else truth.parameter(name)
    return value


def _usual_limit(size: int) -> int:
    return 50_000_000 + 1000 * size


def default_limit(program: Program, size: int, parameter: Callable[[str], Number]) -> int:
    """The instructions that a run may take. They grow with the input's size, and with the bound."""
    limit, bound = _usual_limit(size), program.bound
    is_own_claim = "computes" in program.imposed and "bound" not in program.imposed
    if bound is None or is_own_claim:
        return limit
    counts = (*program.counts, SPILLS)
    values = {name: 0 if name in counts else parameter(name) for name in bound.variables}
    with suppress(InputError):  # the formula may have no value while its counts are 0
        return max(limit, min(_INSTRUCTIONS_PER_MEM * int(bound(values)), _MOST_INSTRUCTIONS))
    return limit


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
    objection: str | None = None
    """Why the input lies outside the problem, so that no answer was verified."""
    changed: Sequence[str] = ()
    """The fields of the input that the program altered, other than to leave its answer there."""
    output: str = ""
    _parameters: dict[str, Number] = field(default_factory=dict, init=False, repr=False)

    @property
    def spills(self) -> int:
        return self.counts.spills_out + self.counts.spills_in

    def value(self, name: str) -> Number:
        """A named count of the program, the spills, or else a parameter of the input."""
        if count := self.program.counts.get(name):
            symbols, executed = self.program.image.symbols, self.counts.executed
            return count({v: executed.get(symbols[v].value, 0) for v in count.variables})
        if name == SPILLS:
            return self.spills
        if name not in self._parameters:
            self._parameters[name] = _parameter(self.program, self.input, self.truth, name)
        return self._parameters[name]

    def evaluate(self, formula: Formula) -> Number:
        return formula({name: self.value(name) for name in formula.variables})

    @cached_property
    def verdict(self) -> Verdict:
        claim = self.program.bound
        bound = BoundVerdict(claim.text, self.evaluate(claim), self.counts.mems) if claim else None
        caveats = program_caveats(self.program)
        caveats += run_caveats(self.program, self.spills, self.changed)
        caveats += getattr(self.input, "caveats", ())  # its file may have been misread
        if self.objection:
            caveats.insert(0, f"No answer is verified: {self.objection}.")
        verified = self.flaw is None if self.program.problems and not self.objection else None
        return Verdict(bound, verified, self.flaw, tuple(caveats))

    def answer_parts(self) -> dict[str, AnswerPart]:
        """The parts of the answer, by their keys in the JSON report."""
        return {key: part for answer in self.answers for key, part in answer.listings().items()}

    def figures(self) -> dict[str, int]:
        """The numbers that sum up the answer, if it is right."""
        answers = () if self.flaw else self.answers
        return {key: value for answer in answers for key, value in answer.figures().items()}


class _Output(io.BytesIO):
    """Keeps what a program prints, up to `room` bytes, so that it cannot fill the memory."""

    def __init__(self, room: int) -> None:
        self.room = room

    def write(self, data: Any) -> int:
        if self.tell() <= self.room:
            super().write(data)
        return len(data)


class Runner:
    """A machine with one program loaded. It has no standard input and no files."""

    def __init__(
        self,
        program: Program,
        engine: str = "auto",
        max_instructions: int | None = None,
        max_memory: int | None = None,
        cache: Sequence[CacheLevel] = (),
    ) -> None:
        self.program = program
        self.max_instructions = max_instructions
        limits = Limits() if max_memory is None else Limits(memory=max_memory)
        self._output = _Output(MAX_OUTPUT)
        system = System(io.BytesIO(), self._output, _Output(0), files=False)
        self.machine = Machine(
            program.image, [program.name], engine=engine, limits=limits, system=system, cache=cache
        )
        self._own_memory = limits.memory
        self._max_memory = max_memory
        self.layout: Layout[Any] | None = None
        """Of the input that was last loaded."""

    @classmethod
    def of(cls, program: Program, options: Options) -> Runner:
        limits = options.max_instructions, options.max_memory
        return cls(program, options.engine, *limits, options.levels)

    def _usual_limit(self, input: Input) -> int:
        return self.max_instructions or _usual_limit(self.program.kind.size(input))

    def instruction_limit(self, input: Input) -> int:
        """Past this the program is taken never to halt."""
        program, kind = self.program, self.program.kind
        parameter = partial(_parameter, program, input, kind.truth(input))
        return self.max_instructions or default_limit(program, kind.size(input), parameter)

    def load(self, input: Input, garbage: str = NOISE) -> Any:
        """Put the machine at Main, with `input` in its memory. The result is the kind's Layout."""
        program, kind, machine = self.program, self.program.kind, self.machine
        if refusal := kind.refusal(program.name, input):
            raise refusal
        layout = kind.lay_out(program, input, garbage)
        if self.layout:
            machine.restart()
        self.layout = layout
        self._output.seek(0)
        self._output.truncate()
        memory = self._max_memory or self._own_memory + layout.size
        if layout.size > memory:
            message = f"the {kind.noun} takes {layout.size:,} bytes, and the limit is {memory:,}"
            raise InputError(Diagnostic(message, input.id, hint="raise --max-memory"))
        machine.limits = Limits(self._usual_limit(input), memory)
        layout.fill(machine.memory.view(layout.start, layout.size))
        for number, value in self._registers(layout).items():
            machine.set_register(number, value)
        return layout

    def _registers(self, layout: Layout[Any]) -> dict[int, int]:
        first = self.program.image.first_global
        return {
            number: value & MASK
            for name, value in layout.registers().items()
            if first <= (number := self.program.register(name) or 0) < 255
        }

    def run(self, input: Input, progress: Progress = silent, garbage: str = NOISE) -> Run:
        """Lay the input out, run to the Halt, and verify. Raises Fault or LimitExceeded."""
        progress(f"Laying out the {self.program.kind.noun}", None)
        layout = self.load(input, garbage)
        try:
            self._run_to_halt(input, lambda done: progress(f"Running: {done:,} instructions", None))
        except Fault as fault:
            if fault.diagnostics[0].line is None:
                raise Fault(locate(self.machine, fault.diagnostics[0])) from None
            raise
        progress("Verifying the answer", None)
        return self.finish(layout)

    def _run_to_halt(self, input: Input, progress: Callable[[int], None]) -> None:
        """Run to the usual limit on instructions, and then on to the one that the bound earns."""
        machine = self.machine
        try:
            machine.run(progress)
        except LimitExceeded:
            if machine.instructions != machine.limits.instructions:
                raise
            machine.limits = replace(machine.limits, instructions=self.instruction_limit(input))
            machine.run(progress)

    def finish(self, layout: Layout[Any]) -> Run:
        """Read and verify the answer of the halted machine."""
        program, input, counts = self.program, layout.input, self.machine.counts()
        self._check_halt()
        self.machine.system.flush()
        truth, objection = program.kind.truth(input), program.objection(input)
        output = self._output.getvalue()[:MAX_OUTPUT].decode(errors="replace")
        state = FinalState(
            self.machine, layout, output if self._output.tell() <= MAX_OUTPUT else None
        )
        answers: list[Answer] = []
        flaw = None
        try:
            for problem in () if objection else program.problems:
                answers.append(problem(state))
                answers[-1].verify(truth)
        except WrongAnswer as wrong:
            flaw = str(wrong) or "the verifier gives no reason"
        changed = [name for name in state.changed() if name not in state.read]
        return Run(
            program,
            input,
            counts,
            truth,
            tuple(answers),
            flaw,
            layout.garbage,
            objection,
            changed,
            output,
        )

    def _check_halt(self) -> None:
        """Raise a Fault if the Halt was only empty memory, which reads as TRAP 0,Halt,0."""
        machine, image = self.machine, self.program.image
        halt = (machine.pc - 4) & ~3
        if halt not in self.program.code and not machine.memory.load(halt, 4):
            message = f"control left the program, and fell into empty memory at #{halt:x}"
            last = halt - 4 if halt - 4 in self.program.code else halt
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
