"""The work that is sent to another process or computer, and what comes back."""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from mmix.analysis.experiments.point import Point, digest
from mmix.analysis.runner import Run, Runner
from mmix.errors import InputError, MmixError
from mmix.image import Chunk
from mmix.program.formula import Number
from mmix.program.kind import ReadOptions
from mmix.program.program import Program
from mmix.progress import Progress, silent
from mmix.version import __version__

COSTS = ("mems", "oops", "instructions", "spills")
"""The measures of every run, besides the variables of a bound and the figures of an answer."""

_this_thread = (
    threading.local()
)  # a worker keeps its machine, and its translations, between batches


def fingerprint(program: Program) -> str:
    """It changes with anything that could change a trial. The bound is applied afterwards."""
    image = program.image
    return digest(
        program.name,
        [list(lines) for lines in image.sources.values()],
        [(address, bytes(data).hex()) for address, data in image.chunks],
        {name: count.text for name, count in program.counts.items()},
    )


def pack(program: Program) -> bytes:
    """The assembled program, for a worker that cannot see its file."""
    chunks = [Chunk(address, bytes(data)) for address, data in program.image.chunks]
    return pickle.dumps(replace(program, image=replace(program.image, chunks=chunks)))


class Trial(NamedTuple):
    """One run that halted. `graph` is the GRAPH with which `mmix count` repeats it."""

    number: int
    graph: str
    measures: Mapping[str, Number]
    flaw: str | None


class Settings(NamedTuple):
    """The options that an experiment shares with `mmix count`."""

    undirected: bool = False
    engine: str = "auto"
    max_instructions: int | None = None
    sgb_data: Path | None = None


@dataclass(frozen=True)
class Batch:
    """Trials of one packed program at one point."""

    program: bytes
    point: Point
    numbers: Sequence[int]
    settings: Settings
    release: str


class BatchResult(NamedTuple):
    """The trials of a batch, up to the first that ended in an error."""

    trials: list[Trial]
    seconds: float
    error: MmixError | None = None


def measure(run: Run) -> dict[str, Number]:
    """Every number that a trial keeps."""
    counts = run.counts
    costs = (counts.mems, counts.oops, counts.instructions, counts.spills_out + counts.spills_in)
    measures: dict[str, Number] = dict(zip(COSTS, costs, strict=True))
    measures.update((name, run.value(name)) for name in run.program.variables)
    for name, figure in run.figures().items():
        measures.setdefault(name, figure)
    return measures


def _runner(batch: Batch) -> Runner:
    settings = batch.settings
    if getattr(_this_thread, "key", None) != (batch.program, settings):
        program = pickle.loads(batch.program)
        _this_thread.runner = Runner(program, settings.engine, settings.max_instructions)
        _this_thread.key = batch.program, settings
    runner: Runner = _this_thread.runner
    return runner


def release_machine() -> None:
    """Give back the memory of this thread's machine."""
    vars(_this_thread).clear()


def perform(batch: Batch, progress: Progress = silent) -> BatchResult:
    """Make each input, run the program on it, and verify the answer."""
    if batch.release != __version__:
        message = f"a worker has mmix {__version__}, but this is mmix {batch.release}"
        return BatchResult([], 0, InputError(message))
    began, point, settings = time.monotonic(), batch.point, batch.settings
    options = ReadOptions(settings.undirected, settings.sgb_data)
    trials: list[Trial] = []
    try:
        runner = _runner(batch)
        for number in batch.numbers:
            input = runner.program.kind.read(point.graph(number, settings.sgb_data), options)
            run = runner.run(input, progress if len(batch.numbers) == 1 else silent)
            trials.append(Trial(number, point.spec(number), measure(run), run.flaw))
    except MmixError as error:
        return BatchResult(trials, time.monotonic() - began, error)
    return BatchResult(trials, time.monotonic() - began)
