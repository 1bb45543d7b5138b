"""The standard streams, which the simulated program and the debugger share, and Ctrl-C.

Ctrl-C only sets a flag, so that the machine is always left between two instructions. But a wait for
input is broken off.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, cast

from mmix.debugger.options import Options
from mmix.errors import Diagnostic
from mmix.machine.io.system import System
from mmix.machine.io.text_mode import as_text
from mmix.simulator.signals import Signals

LONGEST_COMMAND = 1 << 16
_LONGEST_TYPED_LINE = 255


class WaitInterrupted(Exception):
    """Ctrl-C came while input was awaited."""


class Console(Signals):
    """Takes over handle 0 of `system`. Text is written a byte to a character, as Latin-1."""

    def __init__(self, system: System, options: Options) -> None:
        super().__init__()
        self._system, self._options = system, options
        self._stdin, self._stdout = system.stdin, system.stdout
        self._is_typed = self._stdin.isatty()
        self._shows_at_once = self._stdout.isatty()
        self._waiting = False
        self._file: BinaryIO | None = None
        system.redirect_input(cast(BinaryIO, self))

    @property
    def is_terminal(self) -> bool:
        """Whether someone is there to see a prompt, and to answer it."""
        is_seen = self._shows_at_once or self._options.interact
        return self._is_typed and is_seen and not self.fatal

    def write(self, text: str | bytes) -> None:
        """Put text on standard output."""
        self._stdout.write(text.encode("latin-1") if isinstance(text, str) else text)
        if self._shows_at_once:
            self._stdout.flush()

    def warn(self, message: object) -> None:
        """Put a message on standard error, after all that came before it."""
        self._stdout.flush()
        self._system.tell(message)

    def take_input_from(self, name: str) -> None:
        """Obey -f. Like MMIXware, go on with standard input if the file cannot be read."""
        try:
            file = as_text(Path(name).open("rb"))  # noqa: SIM115
        except (OSError, ValueError) as error:
            cause = str(getattr(error, "strerror", error)).lower()
            hint = None if name else "write the name right after the option, as in -finput.txt"
            message = f"cannot read the input file: {cause}"
            self.warn(Diagnostic(message, name or None, hint=hint, severity="warning"))
            return
        self.close()
        self._file = file
        self._system.redirect_input(file)

    def close(self) -> None:
        """Close the file that -f named, or leave the unread input to the next command."""
        if self._file:
            self._file.close()
        elif (unread := self._system.handles.unread_input) and not self._is_shared():
            with suppress(OSError, ValueError, AttributeError):  # it may be a pipe
                self._stdin.seek(-unread, os.SEEK_CUR)

    def isatty(self) -> bool:
        """For the program: whether more may come after the end of the input."""
        return self._is_shared()

    def read1(self, size: int) -> bytes:
        """For the program: some bytes, or none at the end of the input."""
        if not self._is_shared():
            return self._wait(getattr(self._stdin, "read1", None) or self._stdin.read, size)
        if self._options.interact:
            self.write("StdIn> ")
            self._stdout.flush()
        return self._wait(self._stdin.readline, _LONGEST_TYPED_LINE)

    def command(self, prompt: str) -> bytes:
        """For the debugger: a line with its newline, or nothing at the end of the input."""
        self._system.flush()
        while True:
            try:
                return self._command(prompt)
            except WaitInterrupted:
                if not self.is_terminal:
                    raise
                self.write("\n")
                self.interrupted = False

    def offer_completions(self, words: list[str]) -> None:
        """Turn on line editing, with Tab completing these words, where there is a terminal."""
        with suppress(ImportError):
            if self._edits_lines():
                import readline

                def complete(start: str, index: int) -> str | None:
                    return [*(word for word in words if word.startswith(start)), None][index]

                readline.set_completer(complete)
                readline.set_completer_delims(" +-=")
                libedit = "libedit" in (readline.__doc__ or "")
                readline.parse_and_bind("bind ^I rl_complete" if libedit else "tab: complete")

    def on_interrupt(self, is_repeated: bool) -> None:
        if self._waiting:
            raise WaitInterrupted
        if is_repeated and not self.is_terminal:
            raise KeyboardInterrupt

    def _wait(self, read: Callable[[int], bytes], size: int) -> bytes:
        self._waiting = True
        try:
            if self.interrupted:
                raise WaitInterrupted
            return read(size)
        finally:
            self._waiting = False

    def _edits_lines(self) -> bool:
        return self._is_typed and self._shows_at_once and self._stdin is sys.stdin.buffer

    def _command(self, prompt: str) -> bytes:
        if not self._edits_lines():
            self.write(prompt)
            self._stdout.flush()
            return self._wait(self._stdin.readline, LONGEST_COMMAND)
        try:
            return self._wait(lambda _: f"{input(prompt)}\n".encode(errors="surrogateescape"), 0)
        except UnicodeError:
            return b"?\n"
        except EOFError:
            self.write("\n")
            return b""

    def _is_shared(self) -> bool:
        """Whether commands may come from standard input too, so that it goes a line at a time."""
        options = self._options
        return self._is_typed or options.interact or options.interact_after_break
