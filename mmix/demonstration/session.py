"""A run of any length, as a page sees it.

One machine, the scout, runs to the end at full speed, for the output and the totals. Only a stretch
around the place that the reader is looking at is recorded; another machine runs to there.
"""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from mmix.demonstration.machine import stretch_data
from mmix.demonstration.memory import PAGE, page_texts
from mmix.demonstration.page_data import PageData
from mmix.errors import Diagnostic, Fault, InputError, LimitExceeded, MmixError, printable
from mmix.machine import special as r
from mmix.program.program import Source
from mmix.program.wording import plural
from mmix.replay.console import WaitsForInput
from mmix.replay.endless import Cycle, find_cycle
from mmix.replay.names import SourceNames
from mmix.replay.narration import Narrator, exception_names
from mmix.replay.recording import Recorder, Recording
from mmix.replay.seeking import Search, Seeker, next_slice
from mmix.replay.values import ValueText
from mmix.simulator import Machine
from mmix.simulator.faults import locate

STRETCH = 2000
"""Instructions that are recorded at a time."""
MOST_INSTRUCTIONS = 100_000
"""A saved page holds all of a run that is no longer than this."""
BEGINNING = 20_000
"""Of a longer run it holds so many instructions, and the last stretch."""
LONGEST_SAVED_RUN = 10**9
"""For a saved page, a run is given up after so many instructions, or so many seconds."""
LONGEST_WAIT = 15

_MOST_SYMBOLS = 2000
_PAUSE = 0.5  # seconds of work, after which the page gets an answer

Json = dict[str, Any]


@dataclass
class Ending:
    """How a run ends, or why its end is not known."""

    status: str
    """One of good, bad, endless, waiting, running, and cut (by `first`)."""
    text: str
    caveats: list[str] = field(default_factory=list)
    failures: Sequence[str] = ()
    """A fault, a wrong answer, a broken bound or an endless loop."""
    answer: Sequence[str] = ()


def check_first(first: int | None) -> None:
    if first is not None and not 0 < first <= MOST_INSTRUCTIONS:
        raise InputError(f"a page can show from 1 to {MOST_INSTRUCTIONS:,} instructions")


class Session(ABC):
    """Answers a page's questions about one run, or about its `first` instructions."""

    usual_beginning = STRETCH
    """How much is recorded when a live page opens."""

    def __init__(self, program: Source, scout: Machine, title: str, first: int | None) -> None:
        self.program, self.scout, self.title = program, scout, printable(title)
        self.subtitle = printable(program.title)
        self.fault: MmixError | None = None
        self.cycle: Cycle | None = None
        self._first = first
        self._next_test = STRETCH  # when to look again whether the run is endless
        self._seeker = Seeker(self.start)
        self._pending: tuple[Json, Search[Json]] | None = None

    @abstractmethod
    def start(self) -> Machine:
        """A new machine, about to do the same run."""

    @abstractmethod
    def beginning(self, most: int, kept: int) -> PageData:
        """The whole run if it has at most so many instructions, and else the first `kept`."""

    @abstractmethod
    def transcript(self) -> list[tuple[str, str]]:
        """What the scout has read and written: pieces of text, each with its stream."""

    @property
    def is_repeatable(self) -> bool:
        return True

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The assembler's warnings, and any fault that has been met."""
        is_error = self.fault and not isinstance(self.fault, WaitsForInput)
        faults = self.fault.diagnostics if self.fault and is_error else ()
        return [*self.program.image.warnings, *faults]

    def names(self, recording: Recording) -> SourceNames:
        return SourceNames(self.program, recording)

    def narrator(self, recording: Recording) -> Narrator:
        names = self.names(recording)
        return Narrator(recording, names, ValueText(recording, names))

    def stretch(self, machine: Machine) -> PageData:
        """The stretch that begins where `machine` stands."""
        return stretch_data(self.narrator(Recorder(machine).run(STRETCH, light=True)))

    def answer(self, question: Json) -> Json:
        """What the page asks for, or else its `progress`; then the page asks the same again.

        The empty question opens the run. The others are made in assets/modules/stretches.js.
        """
        if self._pending is None or self._pending[0] != question:
            self._pending = question, self._work(question)
        deadline, work = time.monotonic() + _PAUSE, self._pending[1]
        try:
            while True:
                reached = next(work)
                if time.monotonic() > deadline:
                    return {"progress": reached}
        except StopIteration as stop:
            self._pending = None
            answer: Json = stop.value
            return answer

    def _work(self, question: Json) -> Search[Json]:
        seeker, ask = self._seeker, question.get("ask")
        if ask in (None, "more"):
            most = self._first or self.usual_beginning
            stretches = [] if ask else [self.beginning(most, most).to_dict()]
            deadline = time.monotonic() + _PAUSE
            while self.run_on() and time.monotonic() < deadline:
                pass
            return {"run": self.summary(), "stretches": stretches}
        moment = int(question["time"])
        if ask == "stretch":
            return {"stretches": [(yield from self._stretch(moment, int(question["holding"])))]}
        if ask == "memory":
            memory = (yield from seeker.go_to(moment)).memory
            pages = (int(address, 16) for address in question["pages"][:2])
            return {"pages": page_texts((at, memory.read(at, PAGE)) for at in pages)}
        breakpoints = self._addresses(question["breakpoints"])
        if ask in ("back", "back out"):
            found = yield from seeker.back(moment, breakpoints)
            if ask == "back out":
                found = yield from seeker.back_out(moment, found)
            return {"time": found}
        end = int(question["end"])
        return {"time": (yield from seeker.forward(moment, end, breakpoints, ask == "out"))}

    def _stretch(self, first: int, moment: int) -> Search[Json]:
        """The stretch that begins at `first`; or a later one, if that ends before `moment`."""
        while True:
            machine = yield from self._seeker.go_to(first)
            data = self.stretch(machine)
            length = machine.instructions - first
            if machine.instructions >= moment or machine.halted or not length:
                return data.to_dict()
            first = max(machine.instructions, moment - length // 2 - 1)

    def _addresses(self, breakpoints: list[int | str]) -> set[int]:
        """A breakpoint is a line of the main source, or an address such as "#100"."""
        lines = {(self.program.image.name, line) for line in breakpoints}
        on_lines = {pc for pc, statement in self.program.code.items() if statement.place in lines}
        return on_lines | {int(each[1:], 16) for each in breakpoints if isinstance(each, str)}

    def saved(self) -> Json:
        """The data of a page that has no Python behind it."""
        most = BEGINNING if self.scout.instructions > MOST_INSTRUCTIONS else MOST_INSTRUCTIONS
        beginning = self.beginning(self._first or most, self._first or BEGINNING)
        deadline = time.monotonic() + LONGEST_WAIT
        while self.scout.instructions < LONGEST_SAVED_RUN and time.monotonic() < deadline:
            if not self.run_on():
                break
        stretches, end = [beginning.to_dict()], self.scout.instructions
        if end > beginning.facts["last"] and self.is_repeatable:
            question = {"ask": "stretch", "time": max(end - STRETCH, 0), "holding": end}
            while "progress" in (answer := self.answer(question)):
                pass
            stretches += answer["stretches"]
        return {"run": self.summary(), "stretches": stretches}

    def run_on(self) -> bool:
        """Let the scout run for a moment, and say whether it could go on after that."""
        scout, done = self.scout, self.scout.instructions
        if scout.halted or self.fault or self.cycle or done == self._first:
            return False
        try:
            if self._first:
                scout.run(steps=self._first - done)
            elif done >= self._next_test:
                self._next_test = 4 * done
                self.cycle = find_cycle(scout)
            else:
                scout.run(steps=min(next_slice(scout), self._next_test - done))
        except (Fault, LimitExceeded) as fault:
            self.meet(fault)
        return True

    def meet(self, fault: MmixError | None) -> None:
        """Note what has stopped the scout, with the line that is to blame."""
        if isinstance(fault, LimitExceeded):  # of memory, which no option of the page raises
            hint = "look for a recursion or a loop that never ends"
            fault = LimitExceeded(replace(fault.diagnostics[0], hint=hint))
        elif fault and fault.diagnostics[0].line is None and not isinstance(fault, WaitsForInput):
            fault = Fault(locate(self.scout, fault.diagnostics[0]))
        self.fault = fault

    def ending(self) -> Ending:
        done = plural(self.scout.instructions, "instruction")
        if isinstance(self.fault, WaitsForInput):
            return Ending("waiting", "The program waits for input. Type it in the console.")
        if self.fault:
            return Ending("bad", str(self.fault), failures=[str(self.fault)])
        if self.scout.halted:
            return Ending("good", "The program has halted.")
        if self.cycle:
            text = (
                f"The run is endless: a loop of {plural(len(self.cycle.addresses), 'instruction')}"
                f"{self._lines(self.cycle)} leaves registers and memory just as it found them."
            )
            return Ending("endless", text, failures=[text])
        if self._first:
            return Ending("cut", f"The page stops after {done}, but the program goes on.")
        return Ending("running", f"The program is still running after {done}.")

    def _lines(self, cycle: Cycle) -> str:
        image = self.program.image
        places = (image.places[pc] for pc in cycle.addresses if pc in image.places)
        if not (lines := sorted({line for file, line in places if file == image.name})):
            return ""
        return f" in lines {lines[0]} to {lines[-1]}" if lines[1:] else f" in line {lines[0]}"

    def summary(self) -> Json:
        """What the scout has found."""
        self.scout.system.flush()
        ending, scout, symbols = self.ending(), self.scout, self.program.image.symbols
        if events := exception_names(scout.g[r.A]):
            ending.caveats.append(f"On the way there was {'; and '.join(events)}.")
        return {
            "title": self.title,
            "subtitle": self.subtitle,
            "end": scout.instructions,
            "totals": scout.totals()._asdict(),
            "ending": {
                "status": ending.status,
                "text": ending.text,
                "caveats": list(map(printable, ending.caveats)),
            },
            "answer": ending.answer,
            "transcript": self.transcript(),
            "symbols": {
                printable(name): f"${value}" if is_register else f"#{value:x}"
                for name, (value, is_register, _) in islice(symbols.items(), _MOST_SYMBOLS)
            },
        }
