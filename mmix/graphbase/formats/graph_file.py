"""The text of a graph file, errors that point into it, and what was assumed in reading it."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines, decode
from mmix.graphbase.read_options import ReadOptions

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_DECLARED = re.compile(rb"""\s*+<\?xml[^>]*?encoding=["'](?!utf)([\w.-]++)""", re.IGNORECASE)
_ENCODING_HINT = "if names look wrong, give the encoding, as in --encoding cp1251"


class Concern(NamedTuple):
    """Something to warn of, or to refuse a file for."""

    message: str
    line: int | None
    advice: str | None = None
    remedies: Sequence[ReadOptions] = ()
    """Options that may help. Each is tried before a hint offers it."""
    is_caveat: bool = False
    """Whether the file may be misread, so that a verdict on it is qualified."""


class Unreadable(InputError):
    """A table cannot be read as it was tried, but perhaps with other options."""

    def __init__(self, concern: Concern) -> None:
        super().__init__(concern.message)
        self.concern = concern


def unpacked(data: bytes, name: str, max_bytes: int, max_lines: int) -> bytes:
    """The contents of a gzipped file, or any other as it is. The limits are checked first."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    size = lines = 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while size <= max_bytes and lines <= max_lines and (block := stream.read(1 << 20)):
                size += len(block)
                lines += block.count(b"\n")
            if size <= max_bytes and lines <= max_lines:
                stream.seek(0)
                return stream.read(size)
        limit = f"{max_bytes:,} bytes" if size > max_bytes else f"{max_lines:,} lines"
        message = f"the file may have at most {limit}, when unpacked"
    except (OSError, EOFError, zlib.error):
        message = "the file is compressed with gzip, but is damaged or cut short"
    raise InputError(Diagnostic(message, name))


def _without_lines(data: bytes, count: int) -> bytes:
    """The first lines are emptied, so that the others keep their numbers."""
    *skipped, rest = (data + b"\n").split(b"\n", min(count, len(data) + 1))
    return b"\n" * len(skipped) + rest[:-1]


def _decoded(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        fault = Diagnostic(f"the file is not in the encoding {encoding}", name, line)
    except (LookupError, ValueError):
        hint = "give --encoding one such as utf-8, latin-1, cp1251 or shift-jis"
        fault = Diagnostic(f"no encoding is called `{encoding}`", name, hint=hint)
    raise InputError(fault)


class GraphFile:
    """`data` and `text` have no byte-order mark and no skipped line, and line ends are newlines."""

    def __init__(self, data: bytes, name: str, options: ReadOptions) -> None:
        self.name, self.options = name, options
        path = PurePath(re.sub(r"(?i)(?<=[^/\\])\.gz$", "", name))
        self.id, self.suffix = path.stem, path.suffix.lower()
        self.assumptions: list[str] = []
        self.concerns: list[Concern] = []
        self.first_item: str | None = None
        """How the first arc or key was read."""
        self.first_ends: tuple[str, ...] = ()
        declared = None if options.encoding else _DECLARED.match(data)
        self.encoding = declared[1].decode() if declared else options.encoding
        if self.encoding:
            recoded = _decoded(data, self.encoding, name).encode(errors="replace")
            self.text = self._cleaned(recoded).decode()
            if codecs.lookup(self.encoding).name.startswith("utf"):
                data, self.encoding = recoded, None
            self.data = self._cleaned(data)
        else:
            self.data = self._cleaned(data)
            self.text = self._guess_text()
        if options.skip:
            self.assume(f"what is above line {options.skip + 1} is left out")

    def _cleaned(self, data: bytes) -> bytes:
        data = clean_lines(data, self.name)
        if self.options.skip:
            data = _without_lines(data, self.options.skip)
        if (at := data.find(b"\0")) >= 0:
            line = data.count(b"\n", 0, at) + 1
            hint = "unpack an archive first, and save a workbook as CSV"
            message = "the file is not text: it has a NUL byte"
            raise InputError(Diagnostic(message, self.name, line, hint=hint))
        return data

    def _guess_text(self) -> str:
        """UTF-8, or else Windows-1252. Where most is UTF-8, a stray byte does not garble it."""
        data = self.data
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
        self.warn("what is not UTF-8 is taken for Windows-1252", line, advice=_ENCODING_HINT)
        text = data.decode(errors="surrogateescape")
        if 2 * len(_STRAY_BYTE.findall(text)) > len(data) - len(text):
            return decode(data)
        return _STRAY_BYTE.sub(lambda stray: decode(bytes([ord(stray[0]) & 0xFF])), text)

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, message: str, line: int | None, hint: str | None = None) -> InputError:
        lines = self.text.split("\n", line) if line else []
        text = lines[line - 1] if line and line <= len(lines) else None
        return InputError(Diagnostic(message, self.name, line, text=text, hint=hint))

    def refusal(
        self, message: str, line: int | None, *remedies: ReadOptions, advice: str | None = None
    ) -> Unreadable:
        """An error whose hint will offer those of the remedies that work."""
        return Unreadable(Concern(message, line, advice, remedies))

    def assume(self, clause: str) -> None:
        """Have the report say this of how the file was read."""
        if clause not in self.assumptions:
            self.assumptions.append(clause)

    def warn(
        self, clause: str, line: int | None, *remedies: ReadOptions, advice: str | None = None
    ) -> None:
        """Assume something that the user may not want, and so warn of it too."""
        self.assume(clause)
        self.concerns.append(Concern(clause, line, advice, remedies))

    def caveat(
        self, message: str, line: int | None, *remedies: ReadOptions, advice: str | None = None
    ) -> None:
        """Warn that the file may be misread. That also stands beside any verdict."""
        self.concerns.append(Concern(message, line, advice, remedies, is_caveat=True))

    @property
    def caveats(self) -> tuple[str, ...]:
        """The sentences that stand beside a verdict."""
        found = (concern for concern in self.concerns if concern.is_caveat)
        return tuple(f"The file may be misread at line {c.line}: {c.message}." for c in found)

    def show_first_arc(self, line: int, tail: str, tip: str, verb: str = "is") -> None:
        """Have the report end with this arc. A line that may hold several "has" it."""
        self.first_item = f"line {line} {verb} {arc_text(tail, tip)}"
        self.first_ends = tail, tip


def arc_text(tail: str, tip: str) -> str:
    """Such as: the arc "elm" → "oak"."""
    tail, tip = (name if len(name) <= 60 else f"{name[:57]}..." for name in (tail, tip))
    return f'the arc "{tail}" → "{tip}"'
