"""A process that does the page's jobs, so that one which takes too long can be stopped."""

from __future__ import annotations

import gc
import json
import mmap
import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from mmix import workers
from mmix.demonstration.live.jobs import Jobs, Settings

_JOBS = Jobs()  # each process has its own


def _limit_memory(room: int) -> None:
    """Let this process take only so many more bytes. Only Linux enforces such a limit."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError):
            pages = int(Path("/proc/self/statm").read_text().split()[5])
            most = pages * mmap.PAGESIZE + room
            soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if soft == resource.RLIM_INFINITY or most < soft:
                resource.setrlimit(resource.RLIMIT_DATA, (most, hard))


def _prepare(room: int) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # or it would reserve memory for each core
    import mmix.demonstration.live.declared  # noqa: F401 - the room is for jobs, not for numpy

    _limit_memory(room)
    gc.freeze()  # so that a collection is quick
    gc.set_threshold(50_000)  # a recording is many small tuples


def _do(job: str, request: bytes, settings: Settings) -> str:
    return _JOBS.do(job, request, settings)


class Worker(workers.Worker):
    """Does one job at a time, in `seconds` and `room` bytes."""

    def __init__(self, settings: Settings, seconds: float, room: int) -> None:
        super().__init__(partial(_prepare, room))
        self._settings, self._seconds = settings, seconds

    def do(self, job: str, request: bytes) -> str:
        """The answer to a request, in JSON. If the job was stopped, its `error` says so."""
        try:
            return self.call(_do, job, request, self._settings, seconds=self._seconds)
        except TimeoutError:
            cause = f"this took more than {self._seconds:g} seconds, and was stopped"
        except workers.Stopped:
            cause = "this was stopped before it was done"
        return json.dumps({"error": f"error: {cause}"})
