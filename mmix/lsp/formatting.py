"""The book's columns. Only the blanks between fields change, so the object code cannot."""

from __future__ import annotations

from mmix.assembler.operations import OPERATIONS
from mmix.assembler.source import BLANKS, statements
from mmix.lsp.document import as_bytes, characters

_OPCODE, _OPERANDS, _COMMENT = 8, 14, 32


def format_line(line: str) -> str:
    """A line is left alone unless it is one statement, with a known opcode and blanks after it."""
    raw = as_bytes(line)
    found = list(statements(raw))
    if len(found) != 1 or found[0].opcode not in OPERATIONS:
        return line
    [fields] = found
    opcode_end = fields.opcode_at + len(fields.opcode)
    code_end = fields.end if fields.operands else opcode_end
    if raw[opcode_end : opcode_end + 1].strip(BLANKS) or raw[code_end : code_end + 1].strip(BLANKS):
        return line
    label = line[: characters(raw, len(fields.label))]
    operands = line[characters(raw, fields.operands_at) : characters(raw, fields.end)]
    rest = line[characters(raw, code_end) :].strip(BLANKS)
    text = label
    for column, field in ((_OPCODE, fields.opcode), (_OPERANDS, operands), (_COMMENT, rest)):
        if field:
            text = f"{text} ".ljust(column) + field
    return text
