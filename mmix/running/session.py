"""One run of `mmix run`, from loading the program to its outcome.

Most runs never see the prompt, so it is imported only when it is first needed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from mmix.debugger.console import Console, WaitInterrupted
from mmix.debugger.listing import statistics
from mmix.debugger.notation import decimal
from mmix.debugger.options import Options
from mmix.debugger.stepper import Stepper
from mmix.errors import Diagnostic, LimitExceeded
from mmix.files import atomic_output
from mmix.image import Image
from mmix.isa import DATA_SEGMENT, MASK, SIGN
from mmix.machine.cache import CacheLevel
from mmix.machine.io.system import System
from mmix.running.outcome import RunOutcome, Status, out_of_memory
from mmix.simulator import Limits, Machine

if TYPE_CHECKING:
    from mmix.debugger.prompt import Prompt


def dump(machine: Machine) -> Iterator[bytes]:
    """The file of -D: for each run of nonzero octabytes its address, the run, and a zero."""
    zero, expected = bytes(8), None
    for start, page in machine.memory.pages():
        for offset in range(0, len(page), 8):
            if (octa := page[offset : offset + 8]) != zero:
                if start + offset != expected:
                    yield (b"" if expected is None else zero) + (start + offset).to_bytes(8)
                yield octa
                expected = start + offset + 8
    yield zero


def _is_loaded(image: Image, address: int) -> bool:
    return any(0 <= address - start < len(data) for start, data in image.chunks)


def _is_label(image: Image, address: int) -> bool:
    return address > 255 and any(s.value == address for s in image.symbols.values())


def _is_text_of(image: Image, octa: int) -> bool:
    """Whether `octa` begins with two characters or more that the program has as data."""
    text = octa.to_bytes(8).partition(b"\0")[0]
    return len(text) > 1 and octa >= DATA_SEGMENT and any(text in data for _, data in image.chunks)


class Session:
    """A loaded program, with the options that say what to show of its run."""

    def __init__(
        self,
        image: Image,
        argv: Sequence[str],
        options: Options,
        *,
        engine: str = "auto",
        limits: Limits | None = None,
        system: System | None = None,
        cache: Sequence[CacheLevel] = (),
    ) -> None:
        self.options = options
        self.machine = Machine(
            image,
            argv,
            engine=engine,
            limits=limits or Limits(),
            system=system,
            ring=options.ring,
            cache=cache,
        )
        self._console = Console(self.machine.system, options)
        self._stepper = Stepper(self.machine, options, self._console)
        self._prompt: Prompt | None = None
        self._strings: set[int] = set()
        self._slips: dict[int, Diagnostic] = {}
        self.machine.system.on_empty_string = self._note_empty_string

    def run(self) -> RunOutcome:
        """Run to the end, print what was asked for, and say how it went."""
        options, machine = self.options, self.machine
        if options.dump_file is not None:
            with atomic_output(Path(options.dump_file)) as file:
                file.writelines(dump(machine))
            return RunOutcome("dumped", 0)
        if options.input_file is not None:
            self._console.take_input_from(options.input_file)
        if options.interact or options.trace_stack:
            self._stepper.restart()
        with self._console.catching_interrupts():
            outcome = self._run_and_close()
        warnings = self._warnings()
        for diagnostic in warnings:
            machine.system.tell(diagnostic)
        diagnostics = (*machine.image.warnings, *warnings, *outcome.diagnostics)
        return replace(outcome, diagnostics=diagnostics, machine=machine)

    def _run_and_close(self) -> RunOutcome:
        """Run, and then pass on all output, or say what could not be."""
        try:
            with ExitStack() as closing:
                closing.callback(self._console.close)
                closing.callback(self.machine.system.flush)
                closing.callback(self.machine.system.reset)
                outcome = self._simulate()
                self._sum_up()
            return outcome
        except BrokenPipeError:
            return RunOutcome("output-closed", Status.OUTPUT_CLOSED)
        except OSError as error:
            kind, status = "output-failed", Status.OUTPUT_FAILED
            cause = (error.strerror or str(error)).lower()
            message = f"cannot write {error.filename or 'standard output'}: {cause}"
            hint = "it lacks some of what the program has written"
        except KeyboardInterrupt:
            kind, status = "interrupted", Status.INTERRUPTED
            message, hint = "interrupted", "any output that was still waiting for a reader is lost"
        note = Diagnostic(message, self.machine.image.name, hint=hint)
        self.machine.system.tell(note)
        return RunOutcome(kind, status, (note,))

    def _sum_up(self) -> None:
        options = self.options
        if options.profile:
            gap = options.profile_gap if options.profile_source else None
            self._stepper.listing.profile(self.machine, gap)
        if options.interact or options.profile or options.statistics:
            self._console.write(statistics(self.machine, True))

    def _simulate(self) -> RunOutcome:
        try:
            finished = self._loop()
        except (LimitExceeded, MemoryError) as cause:
            name = self.machine.image.name
            error = cause if isinstance(cause, LimitExceeded) else out_of_memory(name)
            self._console.warn(error)
            return RunOutcome(self._limit_reached(), Status.LIMIT, error.diagnostics)
        if not finished:
            count = self.machine.totals().instructions
            note = self.machine.image.blame(
                self.machine.pc, f"interrupted after {count:,} instructions"
            )
            self._console.warn(note)
            return RunOutcome("interrupted", Status.INTERRUPTED, (note,))
        status, fault = self.machine.g[255] & 0xFF, self._stepper.fault
        if fault:
            return RunOutcome("fault", status, (fault,))
        return RunOutcome("halted" if self.machine.halted else "quit", status)

    def _limit_reached(self) -> str:
        machine = self.machine
        if machine.instructions == machine.limits.instructions:
            return "instruction-limit"
        return "memory-limit" if machine.system.quota.has_room() else "output-limit"

    def _loop(self) -> bool:
        """Alternate between the prompt and the machine; False if Ctrl-C ends the run."""
        options, stepper, console = self.options, self._stepper, self._console
        while True:
            try:
                motion = self._interact() if options.interact else stepper.proceed
            except WaitInterrupted:
                return False
            if motion is None or self.machine.halted:
                return True
            self._move(motion)
            if console.interrupted and not (console.is_terminal or self.machine.halted):
                return False
            if console.interrupted or options.interact_after_break:
                options.interact, options.interact_after_break = True, False

    def _move(self, motion: Callable[[], None]) -> None:
        machine, console = self.machine, self._console
        try:
            motion()
            if console.interrupted and console.is_terminal and not machine.halted:
                self.options.interact = True
                console.write("\n")
                self._stepper.step()  # MMIXware traces the instruction that it was stopped at
        except WaitInterrupted:  # the TRAP is not done, and is to be tried again
            if not machine.resuming:
                machine.pc = machine.location
            if console.is_terminal:
                console.write("\n")

    def _interact(self) -> Callable[[], None] | None:
        if self._prompt is None:
            from mmix.debugger.prompt import Prompt

            self._prompt = Prompt(self._stepper)
        return self._prompt.interact(self._console.interrupted and not self.machine.halted)

    def _note_empty_string(self, address: int) -> None:
        """Look for a number, or characters, given to Fputs in the hope of seeing them printed."""
        image, site = self.machine.image, self.machine.location
        if site in self._slips or address in self._strings:
            return
        if _is_text_of(image, address):
            message = "Fputs wants the address of a string, and $255 holds its characters"
            hint = "load the address with LDA, not the characters with LDO"
        elif DATA_SEGMENT <= address < SIGN:
            return
        elif _is_label(image, address) or _is_loaded(image, address):
            self._strings.add(address)
            return
        else:
            message = f"Fputs wants the address of a string, and {decimal(address)} holds nothing"
            hint = "to print a number, call PrintInt and add `--with io`"
        self._slips[site] = replace(image.blame(site, message, hint), severity="warning")

    def _warnings(self) -> list[Diagnostic]:
        name = self.machine.image.name
        refusals = (
            Diagnostic(f"Fopen of `{file}` was refused", name, hint=reason, severity="warning")
            for file, reason in self.machine.system.access.refused.items()
        )
        return [*refusals, *islice(self._slips.values(), 10), *self._lost_halt()]

    def _lost_halt(self) -> Iterator[Diagnostic]:
        """Empty memory reads as `TRAP 0,Halt,0`, so running off the end looks like halting."""
        machine, image = self.machine, self.machine.image
        end = machine.pc - 4 & MASK
        if machine.halted and not (self._stepper.fault or _is_loaded(image, end)):
            message = f"the run ended in empty memory at #{end:x}, which reads as a Halt"
            note = Diagnostic(message, image.name)
            if end - 4 in image.places and machine.frequency(end - 4):
                note = image.blame(end - 4, message, "put `TRAP 0,Halt,0` after this line")
            elif not end:
                hint = "look for a POP in Main, a jump to 0, or a TRIP with no handler"
                note = replace(note, hint=hint)
            yield replace(note, severity="warning")
