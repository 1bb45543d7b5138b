"""Cuts a source into lines, and lines into the fields of their statements.

MMIXAL is a language of bytes. Here each byte is held as the Latin-1 character of its value,
whatever the file's encoding, and `readable` turns such text into what its author saw.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from mmix.errors import AssemblyError, Diagnostic
from mmix.files import clean_lines, decode
from mmix.image import Place
from mmix.mmo.foreign import recognise
from mmix.mmo.format import MAX_FILE_NAME, MAX_FILES, SIGNATURE

MAX_SOURCE_BYTES = 32 << 20
MAX_LINES = 1_000_000
MAX_LINE_BYTES = 1 << 20

LETTER = r"[A-Za-z_:\x7f-\xff]"
WORD = r"[0-9A-Za-z_:\x7f-\xff]"
BLANKS = " \t\v\f"
_GAP = f"[{BLANKS}]*+"
_STATEMENT = re.compile(
    rf"""({WORD}*){_GAP}({WORD}*){_GAP}((?:[^{BLANKS};'"]+|'.'|"[^"]*")*){_GAP}"""
)
_OPERAND = re.compile(rf"""{WORD}|[-+#'"@&~$(]""")
DIRECTIVE = re.compile(rf'#{_GAP}([0-9]{{1,9}})?+{_GAP}"([^"]+)"')


def readable(text: str) -> str:
    """Source text in the encoding that it seems to have."""
    return text if text.isascii() else decode(text.encode("latin-1"))


def characters(raw: str, offset: int) -> int:
    """How many characters lie before a byte of source text in UTF-8."""
    return len(raw[:offset].encode("latin-1").decode(errors="ignore"))


def character_at(text: str, at: int) -> str:
    """The bytes of the character that begins there, which are several in UTF-8."""
    return str(re.findall(r"(?s)[\xc2-\xf4][\x80-\xbf]+|.", text[at : at + 4])[0])


class SourceLine(NamedTuple):
    """A line of the source. Line directives may make `place` differ from `position`."""

    text: str
    place: Place
    position: int
    file: int
    """The number of `place.file` in the object file."""
    part: str
    """The file that it really stands in: the source, or one appended to it."""


class Fields(NamedTuple):
    """A statement, not yet checked. The numbers are offsets in the line."""

    label: str
    opcode: str
    operands: str
    comment: str
    label_at: int
    opcode_at: int
    operands_at: int
    end: int
    """Where the operand field stops."""


def statements(text: str) -> Iterator[Fields]:
    """The statements of a line."""
    start = 0
    while (found := _STATEMENT.match(text, start)) and (found[1] or found[2]):
        label, opcode, operands = found.groups()
        (operands_at, end), after = found.span(3), found.end()
        more = bool(opcode) and text.startswith(";", after)
        if operands and not _OPERAND.match(operands):  # a comment, where the operands would be
            operands, end = "", operands_at
        comment = "" if more else text[end:].strip(BLANKS)
        yield Fields(label, opcode, operands, comment, start, found.start(2), operands_at, end)
        if not more:
            return
        start = after + 1


def code_length(text: str) -> int:
    """How much of a line matters; the rest is a comment."""
    if directive := DIRECTIVE.match(text):
        return directive.end()
    length = 0
    for fields in statements(text):
        if fields.operands:
            length = fields.end
        elif fields.opcode:
            length = fields.opcode_at + len(fields.opcode)
        else:
            length = fields.label_at + len(fields.label)
    return length


def _refuse(
    message: str, file: str, line: int | None = None, hint: str | None = None
) -> AssemblyError:
    return AssemblyError(Diagnostic(message, file, line, hint=hint))


def _split(data: bytes, name: str) -> list[str]:
    if data.startswith(SIGNATURE):
        raise _refuse("this is an object file, not a source", name, hint="`mmix` runs it")
    if foreign := recognise(data, name):
        raise AssemblyError(foreign)
    if data.startswith((b"{\\rtf", b"%PDF-", b"PK\3\4")):
        raise _refuse("this is a document, not a source", name, hint="save it as plain text")
    text = clean_lines(data, name).decode("latin-1").rstrip("\0")
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        raise _refuse("a source cannot hold a zero byte", name, line, "save it as plain text")
    texts = text.removesuffix("\n").split("\n", MAX_LINES)
    if len(texts) <= MAX_LINES and len(longest := max(texts, key=len)) > MAX_LINE_BYTES:
        message = f"a line may have at most {MAX_LINE_BYTES:,} bytes"
        raise _refuse(message, name, texts.index(longest) + 1)
    return texts


class SourceText:
    """The lines of a source file and of those appended to it, and the files that they name."""

    def __init__(self, name: str, parts: Iterable[tuple[str, bytes]]) -> None:
        self.name = name
        self.files: list[bytes] = []
        self.texts: dict[str, list[str]] = {}
        self._parts: list[str] = []
        self._size = self._lines = 0
        for part, data in parts:
            self.append(part, data)

    def append(self, part: str, data: bytes) -> None:
        """Add a file. An iteration that is under way goes on into it."""
        what = "the sources together" if self.texts else "a source file"
        self._size += len(data)
        if self._size > MAX_SOURCE_BYTES:
            raise _refuse(f"{what} may have at most {MAX_SOURCE_BYTES:,} bytes", part)
        self.texts[part] = _split(data, part)
        self._parts.append(part)
        self._lines += len(self.texts[part])
        if self._lines > MAX_LINES:
            raise _refuse(f"{what} may have at most {MAX_LINES:,} lines", part)

    def is_last(self, line: SourceLine) -> bool:
        """Whether no line follows. Each appended file has had a line directive put before it."""
        return line.position == self._lines + len(self._parts) - 1

    def __iter__(self) -> Iterator[SourceLine]:
        """An appended file begins with a line directive, as if the files had been joined so."""
        positions, line = count(1), None
        for part in self._parts:
            spelling = part.encode(errors="surrogateescape")
            if line:
                heading = f'# 1 "{spelling.decode("latin-1")}"'
                yield line._replace(text=heading, position=next(positions))
            file, name, number = self._file_number(spelling, part, None), part, 1
            for k, text in enumerate(self.texts[part], 1):
                yield (line := SourceLine(text, Place(name, number), next(positions), file, part))
                number += 1
                if text.startswith("#") and (directive := DIRECTIVE.match(text)):
                    file = self._file_number(directive[2].encode("latin-1"), part, k)
                    name = self.files[file].decode(errors="surrogateescape")
                    number = int(directive[1] or 0)

    def _file_number(self, name: bytes, part: str, line: int | None) -> int:
        if name not in self.files:
            if line and len(name) > MAX_FILE_NAME:
                raise _refuse(f"a file name may have at most {MAX_FILE_NAME:,} bytes", part, line)
            if len(self.files) == MAX_FILES:
                raise _refuse(f"a program may come from at most {MAX_FILES} files", part, line)
            self.files.append(name)
        return self.files.index(name)
