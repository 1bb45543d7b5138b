"""One run of any MMIX program, with its input and output."""

from __future__ import annotations

import codecs
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

from mmix.image import Image
from mmix.isa import MASK
from mmix.machine.cache import CacheLevel
from mmix.machine.io.system import Storage, System
from mmix.machine.memory.memory import Memory
from mmix.program.program import Source, read_title
from mmix.replay.names import SourceNames
from mmix.replay.narration import Narrator
from mmix.replay.recording import MOST_MEMORY, Recorder, Recording
from mmix.replay.timeline import Timeline
from mmix.replay.values import ValueText
from mmix.simulator import Limits, Machine

MOST_OUTPUT = 1 << 18
"""Characters; what a program writes beyond them is left out."""
MOST_INPUT = 1 << 18
"""Bytes of input that are followed into memory."""


class Written(NamedTuple):
    """A piece of output."""

    time: int
    text: str
    is_error: bool


class _Stream(io.BytesIO):
    def __init__(self, receive: Callable[[str], None]) -> None:
        self._receive = receive
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def write(self, data: object) -> int:
        assert isinstance(data, bytes)
        self._receive(self._decoder.decode(data))
        return len(data)


class _WatchedMemory:
    """Memory as an input call sees it. Such a call stores without the processor's knowledge."""

    def __init__(self, memory: Storage, filled: list[range]) -> None:
        self.limit, self.load, self.read = memory.limit, memory.load, memory.read
        self._memory, self._filled = memory, filled

    def write(self, address: int, data: bytes, /) -> None:
        self._memory.write(address, data)
        self._filled.append(range(address & ~7, address + len(data), 8))


class _Console(System):
    """Keeps what the program writes, and what its input calls put into memory."""

    def __init__(self, stdin: BinaryIO, files: bool, clock: Callable[[], int]) -> None:
        out = _Stream(lambda text: self._keep(text, False))
        err = _Stream(lambda text: self._keep(text, True))
        super().__init__(stdin, out, err, files=files)
        self.output: list[Written] = []
        self.input: dict[int, dict[int, int]] = {}
        """By time, the octabytes that were filled."""
        self._clock, self._output_room, self._input_room = clock, MOST_OUTPUT, MOST_INPUT // 8

    def _keep(self, text: str, is_error: bool) -> None:
        if text and self._output_room >= 0:
            kept = text[: self._output_room]
            self._output_room -= len(text)
            note = "\n(The rest of the output is left out.)" if self._output_room < 0 else ""
            self.output.append(Written(self._clock(), kept + note, is_error))

    def call(self, function: int, handle: int, argument: int, memory: Storage) -> int:
        filled: list[range] = []
        result = super().call(function, handle, argument, _WatchedMemory(memory, filled))
        for addresses in filled:
            octas = {at & MASK: memory.load(at, 8) for at in addresses[: self._input_room]}
            self._input_room -= len(octas)
            self.input.setdefault(self._clock(), {}).update(octas)
        return result


@dataclass(frozen=True, eq=False)
class Transcript:
    """`memory` has the octabytes that were stored into; each is None until then."""

    narrator: Narrator
    output: list[Written]
    memory: dict[int, Timeline[int | None]]


def _changed_memory(
    recording: Recording, memory: Memory, inputs: dict[int, dict[int, int]]
) -> dict[int, Timeline[int | None]]:
    """Do the stores again, on `memory` as it was at the start."""
    timelines: dict[int, Timeline[int | None]] = {}
    for time, moment in recording:
        stores = [(address, 8, value) for address, value in inputs.get(time, {}).items()]
        stores += [
            (a.address, a.size, a.value) for a in moment.spilled + moment.accesses if a.is_write
        ]
        for address, size, value in stores:
            memory.store(address, size, value)
            timelines.setdefault(address & ~7, Timeline(None)).set(time, memory.load(address, 8))
    return timelines


def transcribe(
    image: Image,
    argv: Sequence[str],
    stdin: BinaryIO,
    files: bool,
    most: int,
    *,
    cut_loop: bool = False,
    cache: Sequence[CacheLevel] = (),
) -> Transcript:
    """Run a program for at most `most` instructions."""
    console = _Console(stdin, files, lambda: machine.instructions + 1)
    machine: Machine = Machine(
        image,
        argv,
        engine="interpreter",
        limits=Limits(memory=MOST_MEMORY),
        system=console,
        cache=cache,
    )
    recording = Recorder(machine).run(most, cut_loop)
    machine.restart()  # which also closes the program's files
    names = SourceNames(Source(argv[0], read_title(image), image), recording)
    narrator = Narrator(recording, names, ValueText(recording, names))
    return Transcript(
        narrator, console.output, _changed_memory(recording, machine.memory, console.input)
    )
