"""The work that is sent to another process or computer, and what comes back."""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mmix.analysis.experiments.point import Point
from mmix.analysis.options import Options
from mmix.analysis.runner import Run, Runner
from mmix.errors import InputError, MmixError
from mmix.image import Chunk
from mmix.program.formula import Number
from mmix.program.program import Program
from mmix.progress import Progress, silent
from mmix.version import __version__

LARGEST_MEASURE = 10**100  # beyond this a deviation would overflow a float

_COSTS = ("mems", "oops", "instructions", "spills")
_CACHE_COSTS = ("accesses", "misses", "spill_accesses", "spill_misses")

_this_thread = threading.local()  # keeps a machine, and its translations, between batches


def pack(program: Program) -> bytes:
    """The assembled program, for a worker that cannot see its file."""
    chunks = [Chunk(address, bytes(data)) for address, data in program.image.chunks]
    return pickle.dumps(replace(program, image=replace(program.image, chunks=chunks)))


class Trial(NamedTuple):
    """One run that halted. `input` is the input with which `mmix count` repeats it."""

    number: int
    input: str
    measures: Mapping[str, Number]
    flaw: str | None
    objection: str | None = None
    """Why the input lies outside the problem, so that no answer was verified."""
    changed: Sequence[str] = ()
    """The fields of the input that the program overwrote."""


def cost_names(options: Options) -> tuple[str, ...]:
    """The measures of every run, besides a bound's variables and an answer's figures."""
    levels = range(1, len(options.levels) + 1)
    return (*_COSTS, *(f"{name}{level}" for level in levels for name in _CACHE_COSTS))


@dataclass(frozen=True)
class Batch:
    """Trials of one packed program at one point."""

    program: bytes
    point: Point
    numbers: Sequence[int]
    options: Options
    release: str


class BatchResult(NamedTuple):
    """The trials of a batch, up to the first that ended in an error."""

    trials: list[Trial]
    seconds: float
    error: MmixError | None = None


def measure(run: Run) -> dict[str, Number]:
    """Every number that a trial keeps."""
    counts = run.counts
    costs = (counts.mems, counts.oops, counts.instructions, run.spills)
    measures: dict[str, Number] = dict(zip(_COSTS, costs, strict=True))
    for k, level in enumerate(counts.cache.as_json() if counts.cache else (), 1):
        measures.update((f"{name}{k}", level[name]) for name in _CACHE_COSTS)
    measures.update((name, run.value(name)) for name in run.program.variables)
    for name, figure in run.figures().items():
        if abs(figure) <= LARGEST_MEASURE and name not in ("bound", "slack"):
            measures.setdefault(name, figure)
    return measures


def _runner(batch: Batch) -> Runner:
    options = batch.options
    if getattr(_this_thread, "key", None) != (batch.program, options):
        program = pickle.loads(batch.program)
        _this_thread.runner = Runner.of(program, options)
        _this_thread.key = batch.program, options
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
    began, point, options = time.monotonic(), batch.point, batch.options
    trials: list[Trial] = []
    try:
        runner = _runner(batch)
        kind = runner.program.kind
        for number in batch.numbers:
            input = point.make(kind.generators, number, options.sgb_data)
            if options.undirected:
                input = kind.read(input, options)
            run = runner.run(input, progress if len(batch.numbers) == 1 else silent)
            found = measure(run), run.flaw, run.objection, run.changed
            trials.append(Trial(number, point.spec(number), *found))
    except MmixError as error:
        return BatchResult(trials, time.monotonic() - began, error)
    return BatchResult(trials, time.monotonic() - began)
