"""A process that does the page's jobs, so that one which takes too long can be stopped."""

from __future__ import annotations

import multiprocessing
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from mmix.demonstration.live.jobs import Settings, do_job


def _work(connection: Connection[Any, Any], settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this
    with suppress(EOFError, OSError):
        while True:
            job, request = connection.recv()
            connection.send(do_job(job, request, settings))


class Worker:
    """Does one job at a time, for at most `seconds`. Its process is started anew after a stop."""

    def __init__(self, settings: Settings, seconds: float) -> None:
        self._settings, self._seconds = settings, seconds
        self._turn, self._busy, self._closed = threading.Lock(), False, False
        self._process: multiprocessing.process.BaseProcess | None = None

    def start(self) -> None:
        if not (self._process and self._process.is_alive()):
            context = multiprocessing.get_context("spawn")
            self._connection, theirs = context.Pipe()
            self._process = context.Process(target=_work, args=(theirs, self._settings))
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
