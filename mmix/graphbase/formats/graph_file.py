"""The text of a graph file, errors that point into it, and what was assumed in reading it."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zlib
from pathlib import PurePath

from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines, decode
from mmix.graphbase.formats.notes import note
from mmix.graphbase.limits import MAX_FILE_BYTES

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_DECLARED = re.compile(rb"""\s*+<\?xml[^>]*?encoding=["'](?!utf)([\w.-]++)""", re.IGNORECASE)
_ENCODING_HINT = "if names look wrong, give the encoding, as in --encoding cp1251"


def unpacked(data: bytes, name: str) -> bytes:
    """The contents of a gzipped file, or any other as it is. The size is checked first."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            size = stream.seek(MAX_FILE_BYTES + 1)
            if size <= MAX_FILE_BYTES:
                stream.seek(0)
                return stream.read()
        message = f"a graph file may have at most {MAX_FILE_BYTES:,} bytes, when unpacked"
    except (OSError, EOFError, zlib.error):
        message = "the file is compressed with gzip, but is damaged or cut short"
    raise InputError(Diagnostic(message, name))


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
    """`data` and `text` have no byte-order mark, and every line end in them is a newline."""

    def __init__(self, data: bytes, name: str, encoding: str | None = None) -> None:
        self.name = name
        path = PurePath(re.sub(r"(?i)(?<=[^/\\])\.gz$", "", name))
        self.id, self.suffix = path.stem, path.suffix.lower()
        self.assumptions: list[str] = []
        declared = None if encoding else _DECLARED.match(data)
        self.encoding = declared[1].decode() if declared else encoding
        if self.encoding:
            text = _decoded(data, self.encoding, name)
            self.text = clean_lines(text.encode(errors="replace"), name).decode()
            if codecs.lookup(self.encoding).name.startswith("utf"):
                data, self.encoding = self.text.encode(), None
            self.data = clean_lines(data, name)
        else:
            self.data = clean_lines(data, name)
            self.text = self._guess_text()

    def _guess_text(self) -> str:
        """UTF-8, or else Windows-1252. Where most is UTF-8, a stray byte does not garble it."""
        data = self.data
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
        if b"\0" not in data:  # that is no text at all, and will be refused
            self.doubt("what is not UTF-8 is taken for Windows-1252", line, _ENCODING_HINT)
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

    def assume(self, clause: str) -> None:
        """Have the report say this of how the file was read."""
        if clause not in self.assumptions:
            self.assumptions.append(clause)

    def doubt(self, clause: str, line: int | None, hint: str | None = None) -> None:
        """Assume something that may well be wrong, and so warn of it too."""
        if clause not in self.assumptions:
            self.assume(clause)
            note(clause, self.name, line, hint)
