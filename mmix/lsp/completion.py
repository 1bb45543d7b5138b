"""The names that may stand at the cursor: opcodes in their field, and symbols among operands."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from mmix.assembler.operations import OPERATIONS
from mmix.assembler.source import BLANKS, WORD, characters, readable, statements
from mmix.assembler.undefined import IO_ROUTINES, is_private
from mmix.lsp.document import Document, Range, as_bytes
from mmix.lsp.hover import meaning, value

_LAST_WORD = re.compile(rf"{WORD}*")


class Choice(NamedTuple):
    """A name as it is to be typed, with a few words and perhaps a longer text on it."""

    name: str
    is_opcode: bool
    detail: str | None = None
    documentation: str | None = None


def _prefix_at(document: Document, line: int) -> str:
    changes = (s for k, s in document.statements() if k < line and s.opcode == "PREFIX")
    return ["", *(statement.symbols[0] for statement in changes if statement.symbols)][-1]


def _symbols(document: Document, line: int, is_qualified: bool) -> Iterator[Choice]:
    entries = document.assembler.symbols.entries if document.assembler else {}
    known: dict[str, str | None] = dict.fromkeys(IO_ROUTINES, "in the io library")
    for name, entry in entries.items():
        if (stands_for := value(entry)) and not is_private(name, entry):
            known[readable(name)] = stands_for
    prefix = _prefix_at(document, line)
    for name, detail in known.items():
        is_inside = name.startswith(prefix) and not is_qualified
        is_own = name in entries and entries[name].serial
        spelling = name.removeprefix(prefix) if is_inside else f":{name}"
        yield Choice(spelling, False, detail, None if is_own else meaning(name))


def complete(document: Document, line: int, character: int) -> tuple[Range, list[Choice]]:
    """The part of a word that is already typed, and what may replace it."""
    before = as_bytes(document.lines[line][:character])
    typed = _LAST_WORD.findall(before[::-1])[0][::-1]
    start = len(before) - len(typed)
    replaced = Range(line, characters(before, start), character)
    # The assembler's own reading of the line, with a letter for the word, tells the field.
    *_, fields = None, *statements(before[:start] + "x")
    if fields is None or before[:start].endswith(("$", "#")):
        return replaced, []
    if fields.opcode and fields.opcode_at == start and before[start - 1] in BLANKS:
        return replaced, [Choice(name, True, None, meaning(name)) for name in OPERATIONS]
    if fields.operands and fields.end == start + 1:
        return replaced, list(_symbols(document, line, typed.startswith(":")))
    return replaced, []
