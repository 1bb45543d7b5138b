"""The run of an ordinary program: one that declares no input. Nothing here needs numpy."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from mmix.demonstration.machine import stretch_data
from mmix.demonstration.page_data import PageData
from mmix.demonstration.session import STRETCH, Session
from mmix.image import Image
from mmix.machine.cache import CacheLevel
from mmix.program.directives import directives
from mmix.program.program import Source, read_title
from mmix.replay.console import Console, Tape
from mmix.replay.recording import MOST_MEMORY, Recorder, Recording
from mmix.simulator import Limits, Machine


def declares_input(image: Image) -> bool:
    """Only a program with a directive can, and only for that one is numpy imported."""
    if not any(directives(image)):
        return False
    from mmix.inputs import kinds

    return kinds.declares_input(image)


class _ConsoleRecorder(Recorder):
    """Also notes how long the console's transcript is after each system call."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        assert isinstance(machine.system, Console)
        self._console = machine.system
        self.lengths = [(0, self._console.length)]

    def after(self) -> None:
        super().after()
        if self.moments[-1].operation == "TRAP":
            self._console.flush()
            self.lengths.append((len(self.moments) - 1, self._console.length))


class OrdinarySession(Session):
    """Only the scout may open `files`, so that they are written once."""

    def __init__(
        self,
        image: Image,
        argv: Sequence[str],
        tape: Tape,
        cache: Sequence[CacheLevel] = (),
        first: int | None = None,
        files: bool = False,
    ) -> None:
        self._image, self._argv, self._tape, self._cache = image, argv, tape, cache
        self._console = Console(tape, files)
        title = " ".join([Path(image.name).name, *argv[1:]])
        source = Source(argv[0], read_title(image), image)
        super().__init__(source, self._machine(self._console), title, first)

    def _machine(self, console: Console) -> Machine:
        return Machine(
            self._image,
            self._argv,
            engine="auto" if find_spec("llvmlite") else "interpreter",
            limits=Limits(memory=MOST_MEMORY),
            system=console,
            cache=self._cache,
        )

    def start(self) -> Machine:
        return self._machine(Console(self._tape))

    @property
    def is_repeatable(self) -> bool:
        return not self._console.has_used_files

    def transcript(self) -> list[tuple[str, str]]:
        return self._console.transcript

    def beginning(self, most: int, kept: int) -> PageData:
        machine = self.start() if self.scout.instructions or self.fault else self.scout
        recorder = _ConsoleRecorder(machine)
        recording = recorder.run(most, light=True)
        if machine is self.scout:
            self.meet(recording.fault)
        if not (recording.halted or recording.fault):
            recording = replace(recording, moments=recording.moments[: kept + 1])
        return self._data(recorder, recording)

    def stretch(self, machine: Machine) -> PageData:
        recorder = _ConsoleRecorder(machine)
        return self._data(recorder, recorder.run(STRETCH, light=True))

    def _data(self, recorder: _ConsoleRecorder, recording: Recording) -> PageData:
        data = stretch_data(self.narrator(recording))
        data.timeline("printed", (each for each in recorder.lengths if each[0] <= recording.end))
        return data


def plain_session(
    image: Image,
    argv: Sequence[str],
    stdin: str,
    ended: bool,
    cache: Sequence[CacheLevel] = (),
    first: int | None = None,
) -> Session:
    """For a live page. Unless its input has `ended`, the program waits when it has read `stdin`."""
    if stdin and not ended and not stdin.endswith("\n"):
        stdin += "\n"
    tape = Tape(io.BytesIO(stdin.encode(errors="replace")), is_complete=ended)
    return OrdinarySession(image, argv, tape, cache, first)
