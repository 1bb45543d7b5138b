"""Cuts a source into lines, and lines into the fields of their statements.

MMIXAL is a language of bytes. Here each byte is held as the Latin-1 character of its value,
whatever the file's encoding, and `readable` turns such text into what its author saw.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from mmix.errors import AssemblyError, Diagnostic
from mmix.files import clean_lines, decode
from mmix.image import Place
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
_DIRECTIVE = re.compile(rf'#{_GAP}([0-9]{{1,9}})?+{_GAP}"([^"]+)"')


def readable(text: str) -> str:
    """Source text in the encoding that it seems to have."""
    return text if text.isascii() else decode(text.encode("latin-1"))


class Line(NamedTuple):
    """A line of the source. Line directives may make `place` differ from `position`."""

    text: str
    place: Place
    position: int
    file: int
    """The number of `place.file` in the object file."""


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
    if directive := _DIRECTIVE.match(text):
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


class Source:
    """The lines of one source file, and the files that its line directives name."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.files = [name.encode(errors="surrogateescape")]
        self.texts = self._split(data)

    def _refuse(
        self, message: str, line: int | None = None, hint: str | None = None
    ) -> AssemblyError:
        return AssemblyError(Diagnostic(message, self.name, line, hint=hint))

    def _split(self, data: bytes) -> list[str]:
        if len(data) > MAX_SOURCE_BYTES:
            raise self._refuse(f"a source file may have at most {MAX_SOURCE_BYTES:,} bytes")
        if data.startswith(SIGNATURE):
            raise self._refuse("this is an object file, not a source", hint="`mmix` runs it")
        if data.startswith((b"{\\rtf", b"%PDF-", b"PK\3\4")):
            raise self._refuse("this is a document, not a source", hint="save it as plain text")
        text = clean_lines(data, self.name).decode("latin-1").rstrip("\0")
        if (zero := text.find("\0")) >= 0:
            line = text.count("\n", 0, zero) + 1
            raise self._refuse("a source cannot hold a zero byte", line, "save it as plain text")
        text = text.removesuffix("\n")
        if text.count("\n") >= MAX_LINES:
            raise self._refuse(f"a source file may have at most {MAX_LINES:,} lines")
        texts = text.split("\n")
        if len(longest := max(texts, key=len)) > MAX_LINE_BYTES:
            message = f"a line may have at most {MAX_LINE_BYTES:,} bytes"
            raise self._refuse(message, texts.index(longest) + 1)
        return texts

    def __iter__(self) -> Iterator[Line]:
        file, name, number = 0, self.name, 1
        for position, text in enumerate(self.texts, 1):
            yield Line(text, Place(name, number), position, file)
            number += 1
            if text.startswith("#") and (directive := _DIRECTIVE.match(text)):
                file = self._file_number(directive[2].encode("latin-1"), position)
                name = self.files[file].decode(errors="surrogateescape")
                number = int(directive[1] or 0)

    def _file_number(self, name: bytes, line: int) -> int:
        if name not in self.files:
            if len(name) > MAX_FILE_NAME:
                raise self._refuse(f"a file name may have at most {MAX_FILE_NAME:,} bytes", line)
            if len(self.files) == MAX_FILES:
                raise self._refuse(f"a program may come from at most {MAX_FILES} files", line)
            self.files.append(name)
        return self.files.index(name)
