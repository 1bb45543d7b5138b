"""A process that calls functions for this one. It can be stopped, and it dies with its parent.

The standard pools can neither stop one call nor end a busy worker whose parent was killed.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any, TypeVar

R = TypeVar("R")


class Stopped(Exception):
    """The worker ended before it had answered."""


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _work(connection: Connection[Any, Any], prepare: Callable[[], None] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends this
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if prepare:
        prepare()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = connection.recv()
            answer: tuple[Any, Exception | None]
            try:
                answer = function(*arguments), None
            except Exception as error:
                answer = None, error
            connection.send(answer)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits the mask, and so prints no traceback for a Ctrl-C while it starts."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # starting it would unblock SIGINT
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A worker needs nothing from the calling script, and so is not told to run it again."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


class Worker:
    """Makes one call at a time. Each new process calls `prepare` first."""

    _starting = threading.Lock()

    def __init__(self, prepare: Callable[[], None] | None = None) -> None:
        self._prepare = prepare
        self._turn = threading.Lock()
        self._busy = self._closed = False
        self._process: multiprocessing.process.BaseProcess | None = None

    def start(self) -> None:
        """Start the process unless it is running. `call` does so too."""
        with self._starting:
            if self._closed:
                raise Stopped
            if self._process is None or not self._process.is_alive():
                context = multiprocessing.get_context("spawn")
                self._connection, theirs = context.Pipe()
                process = context.Process(target=_work, args=(theirs, self._prepare))
                with _interrupts_held(), _main_hidden(), theirs:
                    process.start()
                    self._process = process

    def call(self, function: Callable[..., R], *arguments: Any, seconds: float | None = None) -> R:
        """Call the function in the worker. Raises Stopped, or TimeoutError after `seconds`."""
        with self._turn:
            self.start()
            self._busy = True
            try:
                self._connection.send((function, arguments))
                answer = self._connection.recv() if self._connection.poll(seconds) else None
            except (EOFError, OSError):
                self._end()
                raise Stopped from None
            finally:
                self._busy = False
            if answer is None:
                self._end()
                raise TimeoutError
        result: R
        result, error = answer
        if error:
            raise error
        return result

    def stop(self) -> None:
        """End the call that is being made, if there is one. The next starts a new process."""
        if (process := self._process) and self._busy:
            process.kill()

    def close(self) -> None:
        self._closed = True
        self._end()

    def _end(self) -> None:
        with self._starting:
            process, self._process = self._process, None
        if process:
            process.kill()
            process.join()
