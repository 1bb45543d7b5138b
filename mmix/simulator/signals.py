"""Signals that end a run. They only set a flag, so that no output is lost on its way.

A run may be unable to heed the flag, because it is waiting for a pipe that no one reads. It is then
broken off with KeyboardInterrupt: by a second Ctrl-C, or GRACE seconds after a fatal signal.
"""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE = 2.0

_FATAL = ("SIGTERM", "SIGHUP", "SIGXCPU") if hasattr(signal, "setitimer") else ()
_ECHO = 0.2  # seconds in which a repeat is the same Ctrl-C; `timeout` sends each signal twice


def _break_off(number: int, frame: object) -> None:
    raise KeyboardInterrupt


class Signals:
    def __init__(self) -> None:
        self.interrupted = False
        """Whether the run should stop."""
        self.fatal: int | None = None
        """A signal that would have killed the process, and will when the run has stopped."""
        self._interrupted_at = 0.0

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Within this block Ctrl-C and the fatal signals set `interrupted`."""
        numbers = [getattr(signal, name) for name in _FATAL]
        numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
        if signal.getsignal(signal.SIGINT) is not None:
            numbers.append(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread():
            numbers = []
        before = {number: signal.signal(number, self._handle) for number in numbers}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)
            if self.fatal:
                signal.setitimer(signal.ITIMER_REAL, 0)
                signal.raise_signal(self.fatal)

    def check(self) -> None:
        """Raise KeyboardInterrupt if the run should stop."""
        if self.interrupted:
            raise KeyboardInterrupt

    def on_interrupt(self, is_repeated: bool) -> None:
        """React to a signal at once, wherever the run may be."""
        if is_repeated:
            raise KeyboardInterrupt

    def _handle(self, number: int, frame: object) -> None:
        if not self.interrupted:
            self.interrupted, self._interrupted_at = True, time.monotonic()
        if number != signal.SIGINT and not self.fatal:
            self.fatal = number
            signal.signal(signal.SIGALRM, _break_off)
            signal.setitimer(signal.ITIMER_REAL, GRACE, GRACE)
        is_later = time.monotonic() > self._interrupted_at + _ECHO
        self.on_interrupt(is_repeated=number == signal.SIGINT and is_later)
