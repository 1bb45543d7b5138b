"""A process that does the page's jobs, so that one which takes too long can be stopped."""

from __future__ import annotations

import gc
import mmap
import multiprocessing
import os
import signal
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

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


def _work(connection: Connection[Any, Any], settings: Settings, room: int) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # or it would reserve memory for each core
    _limit_memory(room)
    gc.set_threshold(50_000)  # a recording is many small tuples
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this
    with suppress(EOFError, OSError):
        while True:
            job, request = connection.recv()
            connection.send(do_job(job, request, settings))


class Worker:
    """Does one job at a time, in `seconds` and `room` bytes. After a stop it starts anew."""

    def __init__(self, settings: Settings, seconds: float, room: int) -> None:
        self._settings, self._seconds, self._room = settings, seconds, room
        self._turn, self._busy, self._closed = threading.Lock(), False, False
        self._process: multiprocessing.process.BaseProcess | None = None

    def start(self) -> None:
        if not (self._process and self._process.is_alive()):
            context = multiprocessing.get_context("spawn")
            self._connection, theirs = context.Pipe()
            arguments = theirs, self._settings, self._room
            self._process = context.Process(target=_work, args=arguments)
            self._process.start()
            theirs.close()

    def do(self, job: str, request: object) -> dict[str, Any]:
        """The answer to a request. If the job was stopped, its `error` says so."""
        with self._turn:
            if self._closed:
                return {"error": "error: the server is stopping"}
            self.start()
            self._busy = True
            try:
                self._connection.send((job, request))
                if self._connection.poll(self._seconds):
                    answer: dict[str, Any] = self._connection.recv()
                    return answer
                cause = f"this took more than {self._seconds:g} seconds, and was stopped"
            except (EOFError, OSError):
                cause = "this was stopped before it was done"
            finally:
                self._busy = False
            self._end()
            return {"error": f"error: {cause}"}

    def stop(self) -> None:
        """End the job that is being done, if there is one."""
        if (process := self._process) and self._busy:
            process.kill()

    def close(self) -> None:
        self._closed = True
        self._end()

    def _end(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.join()
