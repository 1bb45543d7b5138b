"""The book's columns. Only the blanks between fields change, so the object code cannot."""

from __future__ import annotations

from mmix.assembler.operations import OPERATIONS
from mmix.assembler.source import BLANKS, characters, statements
from mmix.lsp.document import as_bytes

_OPCODE, _OPERANDS, _COMMENT = 8, 14, 32
_LONGEST = 71  # Knuth's mmixal drops the rest of a longer line


def format_line(line: str) -> str:
    """Only a line of one statement with a known opcode changes, and it never grows too long."""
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
    code = _put(_put(label, _OPCODE, fields.opcode), _OPERANDS, operands)
    for text in (_put(code, _COMMENT, rest), _put(code, 0, rest)):
        if len(as_bytes(code)) <= _LONGEST and len(as_bytes(text)) <= max(_LONGEST, len(raw)):
            return text
    return line


def _put(text: str, column: int, field: str) -> str:
    return f"{text} ".ljust(column) + field if field else text
