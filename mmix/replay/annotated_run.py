"""One run of a program on the input that it declares, with all that can be said about it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from mmix.analysis.runner import Run, Runner
from mmix.program.kind import Input, Layout
from mmix.program.program import Program
from mmix.replay.arrays import ArrayHistory
from mmix.replay.names import SourceNames
from mmix.replay.narration import Narrator
from mmix.replay.recording import Recorder, Recording
from mmix.replay.values import ValueText


class Recorded(NamedTuple):
    """`loaded` is the input as the loader left it; `run` is the outcome, if the program halted."""

    layout: Layout[Any]
    loaded: bytes
    recording: Recording
    run: Run | None


def record(runner: Runner, input: Input, garbage: str, most: int, cut_loop: bool) -> Recorded:
    """Run for at most `most` instructions. The answer is not yet verified."""
    layout = runner.load(input, garbage)
    loaded = runner.machine.memory.read(layout.start, layout.size)
    return Recorded(layout, loaded, Recorder(runner.machine).run(most, cut_loop), None)


@dataclass(frozen=True, eq=False)
class AnnotatedRun:
    """What holds for any kind of input. `GraphRun` says more."""

    recorded: Recorded
    names: SourceNames
    values: ValueText
    arrays: list[ArrayHistory]

    @property
    def program(self) -> Program:
        return self.recorded.layout.program

    @property
    def recording(self) -> Recording:
        return self.recorded.recording

    @property
    def run(self) -> Run | None:
        return self.recorded.run

    @cached_property
    def narrator(self) -> Narrator:
        return Narrator(self.recording, self.names, self.values, self.arrays)
