"""Standard output and error, made to behave alike for every command and on every system.

A character that the encoding lacks is spelled in ASCII. A console that would show colour codes
does not get them. A stream that cannot be written raises its error once, and then swallows the
rest, so that the command can end.
"""

from __future__ import annotations

import codecs
import errno
import io
import os
import re
import sys
import time
from typing import TYPE_CHECKING, Any, TextIO

from mmix.errors import SPELLING, InputError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_SIGNS = """
    ≤ <=  ≥ >=  ≠ !=  ≈ ~  → ->  ← <-  ↔ <->  ⇒ =>  − -  – -  — -  ─ -  │ |  × *  · *  ± +-
    ≪ <<  ≫ >>  ⊕ ^  √ sqrt  ∞ infinity  ² ^2  ³ ^3  ₁ 1  ₂ 2  ₄ 4  ₈ 8  … ...  “ "  ” "  ‘ '  ’ '
    Λ null  φ phi  μ mu  υ upsilon  π pi  ρ rho  σ sigma  Σ sum  ⁴ ^4  ⁄ /  ½ 1/2
    ⌊ floor(  ⌋ )  ⌈ ceil(  ⌉ )  ∈ in  ∀ forall  ∧ and  ∨ or  ¬ not
"""
_SPELLINGS = dict(re.findall(r"(\S) (\S+)", _SIGNS))
_ASCII = "seven_bits"


def in_ascii(character: str) -> str:
    """A sign as it is typed; any other character by its number, so that no name is mistaken."""
    return _SPELLINGS.get(character) or character.encode("unicode_escape").decode()


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return in_ascii(error.object[error.start]), error.start + 1


class _Redirected(io.FileIO):
    """A standard stream that leads to a pipe or a file."""

    has_failed = is_broken = False

    def write(self, data: ReadableBuffer) -> int:
        if self.has_failed:
            return len(memoryview(data))
        try:
            while (written := super().write(data)) is None:  # a full pipe that does not block
                time.sleep(0.001)
            return written
        except KeyboardInterrupt:  # the user will not wait for this reader any longer
            self.has_failed = True
            raise
        except OSError as error:
            self.has_failed = True
            closed = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
            if error.errno not in closed:
                raise
            self.is_broken = True
            raise BrokenPipeError(errno.EPIPE, "the reader of the output has gone") from None


class _Closed(io.TextIOWrapper):
    """Stands for a stream that was closed, as by `>&-`. Our own text is dropped, as the user
    wished, but a simulated program must not be told that its bytes were written."""

    def __init__(self) -> None:
        reader, writer = os.pipe()
        os.close(writer)
        super().__init__(io.FileIO(reader, "w"), "utf-8")

    def write(self, text: str) -> int:
        return len(text)


def _find_codec(name: str) -> codecs.CodecInfo | None:
    """click takes "ascii" for a mistake and writes UTF-8 past it, so it gets another name."""
    if name != _ASCII:
        return None
    codec = codecs.lookup("ascii")
    return codecs.CodecInfo(
        codec.encode, codec.decode, incrementalencoder=codec.incrementalencoder, name=name
    )


class _Colourless(io.TextIOWrapper):
    def write(self, text: str) -> int:
        super().write(re.sub(r"\x1b\[[0-9;]*m", "", text))
        return len(text)


def _shows_colour(stream: TextIO) -> bool:
    """Whether a terminal obeys colour codes. The old Windows console prints them."""
    if sys.platform != "win32":
        return True
    import ctypes
    import msvcrt

    mode, handle = ctypes.c_ulong(), ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
    ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode))
    return bool(mode.value & 4)  # ENABLE_VIRTUAL_TERMINAL_PROCESSING


def is_closed_pipe(error: InputError) -> bool:
    """Whether a file could not be written because it is such a pipe, as with `-o /dev/stdout`."""
    return isinstance(error.__context__, BrokenPipeError)


class Streams:
    """Takes over `sys.stdout` and `sys.stderr`, unless someone else has."""

    def __init__(self) -> None:
        codecs.register_error(SPELLING, _spell)
        codecs.register(_find_codec)
        self._redirected: list[_Redirected] = []
        for name in ("stdout", "stderr"):
            if (stream := getattr(sys, name)) is None:
                setattr(sys, name, _Closed())
            elif stream is getattr(sys, f"__{name}__"):
                setattr(sys, name, self._reopen(stream))

    @property
    def are_broken(self) -> bool:
        """Whether something could not be written because its reader had gone."""
        return any(stream.is_broken for stream in self._redirected)

    def _reopen(self, stream: io.TextIOWrapper[Any]) -> TextIO:
        stream.flush()
        kind: type[io.TextIOWrapper[Any]] = io.TextIOWrapper
        encoding = _ASCII if codecs.lookup(stream.encoding).name == "ascii" else stream.encoding
        if stream.isatty():
            buffer = stream.buffer
            kind = kind if _shows_colour(stream) else _Colourless
        else:
            self._redirected.append(_Redirected(stream.fileno(), "w", closefd=False))
            buffer = io.BufferedWriter(self._redirected[-1])
        by_lines = stream.line_buffering or stream.write_through
        return kind(buffer, encoding, SPELLING, line_buffering=by_lines)
