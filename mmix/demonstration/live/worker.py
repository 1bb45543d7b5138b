"""A process that does the page's jobs, so that one which takes too long can be stopped."""

from __future__ import annotations

import gc
import mmap
import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from mmix import workers
from mmix.demonstration.live.jobs import Settings, do_job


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
    _limit_memory(room)
    gc.set_threshold(50_000)  # a recording is many small tuples


class Worker(workers.Worker):
    """Does one job at a time, in `seconds` and `room` bytes."""

    def __init__(self, settings: Settings, seconds: float, room: int) -> None:
        super().__init__(partial(_prepare, room))
        self._settings, self._seconds = settings, seconds

    def do(self, job: str, request: object) -> dict[str, Any]:
        """The answer to a request. If the job was stopped, its `error` says so."""
        try:
            return self.call(do_job, job, request, self._settings, seconds=self._seconds)
        except TimeoutError:
            cause = f"this took more than {self._seconds:g} seconds, and was stopped"
        except workers.Stopped:
            cause = "this was stopped before it was done"
        return {"error": f"error: {cause}"}
