"""Checks the label and opcode fields, and looks for code that has slipped into a comment.

Blanks and columns carry meaning in MMIXAL, which is what newcomers trip over most.
"""

from __future__ import annotations

import re

from mmix.assembler.hints import NO_BLANKS
from mmix.assembler.opcode_guesses import guess_opcode
from mmix.assembler.operations import OPERATIONS
from mmix.assembler.report import Mistake, Reporter, has_lookalike, quoted
from mmix.assembler.source import BLANKS, WORD, Fields
from mmix.assembler.symbols import SymbolTable

_CONTINUATION = re.compile(
    rf"""(,[{BLANKS}]*[-$#'"\w]|([-+*/&|^]|<<|>>)[{BLANKS}]+[$#]?\w+[{BLANKS}]*($|[,%]|//))"""
)
_NUMBERS = re.compile(rf"#?[0-9][0-9a-fA-F]*+([,{BLANKS}]++#?[0-9a-fA-F]++)*+[{BLANKS}]*+($|%)")
_ESCAPE = re.compile(r"(?<!\\)\\(n(?![a-z])|0(?=\"))")
_NOT_A_COMMENT = "`;` begins another statement, not a comment; use `%`"
_FOREIGN_LABEL = re.compile(rf"([.$@]{WORD}+)[{BLANKS}]+([A-Z0-9]+)\b")


def is_label(label: str) -> bool:
    """Whether a nonempty word may stand in the label field."""
    return label[0] > "9" or label[1:] == "H"


def check(fields: Fields, text: str, symbols: SymbolTable) -> None:
    """Raise a Mistake unless the fields are well formed, and the opcode known but for its case."""
    label, opcode, _, _, label_at, opcode_at, operands_at, end = fields
    opcode_end = opcode_at + len(opcode)
    if label_at and opcode and not (opcode.isupper() or label in OPERATIONS):
        span = (label_at if label else opcode_at), opcode_end
        raise Mistake(f"unknown opcode {quoted(opcode)}", span, _NOT_A_COMMENT)
    if label:
        _check_label(fields, text)
    if not opcode:
        return
    is_joined = opcode_end == operands_at < len(text)
    if is_joined or opcode.upper() not in OPERATIONS:
        if label.upper() in OPERATIONS and (is_joined or not _is_prose(fields)):
            message = f"{quoted(label)} is taken for a label, not an opcode"
            raise Mistake(message, (label_at, label_at + len(label)), _indent(fields))
        if is_joined and opcode.upper() in OPERATIONS:
            message = f"a blank must follow the opcode, not {quoted(text[opcode_end])}"
            raise Mistake(message, (opcode_end, opcode_end + 1), _separate(text[opcode_end:]))
        raise _unknown_opcode(fields, symbols)
    if text[end : end + 1] in ("'", '"'):
        raise _open_constant(text, end)


def _check_label(fields: Fields, text: str) -> None:
    label, start = fields.label, fields.label_at
    end = start + len(label)
    if end == fields.opcode_at < len(text):
        hint = "a label is made of letters, digits, `_` and `:`; a comment line begins with `%`"
        if label in OPERATIONS:
            hint = _indent(fields)
        elif start:
            hint = _NOT_A_COMMENT
        span = (end if label.isascii() else start), end + 1
        raise Mistake(f"a label cannot contain {quoted(text[end])}", span, hint)
    if not is_label(label):
        hint = "a label begins with a letter; the local labels are 0H to 9H"
        if label in OPERATIONS:
            hint = _indent(fields)
        elif label.isdigit():
            hint = "if this is a line number, remove it; the local labels are 0H to 9H"
        raise Mistake(f"{quoted(label)} is not a label", (start, end), hint)


def _separate(rest: str) -> str:
    """Advice on an opcode that `rest` follows without a blank."""
    if rest[0] in "$#'\"@(-+~&;%":
        return f"put a blank before the {quoted(rest[0])}"
    what = "the comma" if rest[0] == "," else f"the {quoted(rest[0])}"
    if suffix := re.match(r"\.[A-Za-z]+", rest):
        return f"remove {quoted(suffix[0])}; an opcode has no suffix"
    return f"replace {what} by a blank" if rest[1:2].strip() else f"remove {what}"


def _is_prose(fields: Fields) -> bool:
    return not fields.label.isupper() and bool(fields.operands) and fields.comment[:1] != "%"


def _indent(fields: Fields) -> str:
    if fields.label_at:
        return "put a blank between the `;` and the opcode"
    return "whatever starts in column 1 is a label; put a blank before the opcode"


def _unknown_opcode(fields: Fields, symbols: SymbolTable) -> Mistake:
    opcode, span = fields.opcode, (fields.opcode_at, fields.opcode_at + len(fields.opcode))
    guess = guess_opcode(fields, symbols)
    if not fields.label and fields.operands in OPERATIONS:
        hint = f"if {quoted(opcode)} is a label, it must start in column 1"
        if opcode.endswith(":"):
            hint += ", without the colon"
    elif fields.label_at and not guess:
        hint = _NOT_A_COMMENT
    elif guess and (opcode.isupper() or not fields.comment[:1].isalpha()):
        hint = guess[1]
    else:
        hint = "if this line is a comment, begin it with `%`"
    if has_lookalike(fields.label):
        span = fields.label_at, span[1]
    return Mistake(f"unknown opcode {quoted(opcode)}", span, hint)


def _open_constant(text: str, at: int) -> Mistake:
    if text[at] == '"':
        hint = "a string ends on the line where it begins, and a backslash escapes nothing"
        return Mistake("the string has no closing quote", (at, len(text)), hint)
    close = text.find("'", at + 1)
    inside = text[at + 1 : close] if close > 0 else ""
    hint = "longer text goes in double quotes"
    if inside.startswith("\\"):
        hint = "a backslash escapes nothing; write #a for a newline, 9 for a tab, 0 for a null"
    elif not inside.isascii():
        hint = "this character takes several bytes; write its number, or use double quotes"
    message = "a character constant is one byte between single quotes"
    return Mistake(message, (at, max(at, close) + 1), hint)


def warn_of_lone_label(fields: Fields, report: Reporter) -> None:
    """A label without an opcode defines nothing."""
    label = fields.label
    message = f"the label {quoted(label)} has no opcode, and is ignored"
    hint = "put it on the line of its instruction, or follow it by `IS @`"
    if label.upper() in OPERATIONS:
        message = f"{quoted(label)} is taken for a label, so this statement is ignored"
        hint = _indent(fields)
    elif fields.label_at:
        hint = _NOT_A_COMMENT
    elif fields.comment.startswith("="):
        hint = f"a symbol is defined by IS, as in `{label[:60]} IS 5`"
    span = fields.label_at, fields.label_at + len(label)
    report.warn(message, span, hint, f"no opcode; label `{label}' will be ignored")


def warn_of_lost_operands(fields: Fields, report: Reporter) -> None:
    """Look for a comment that reads as the rest of the operand field."""
    comment = fields.comment
    if fields.operands and _CONTINUATION.match(comment):
        hint = NO_BLANKS
    elif fields.operands.endswith('"') and _NUMBERS.match(comment):
        hint = "operands are separated by commas, without blanks"
    elif not fields.operands and re.match(r"\.[0-9]", comment):
        hint = "MMIXAL has no floating point constants"
    else:
        return
    start = report.line.text.index(comment, fields.end)
    report.warn(f"{quoted(comment)} is taken for a comment", (start, start + len(comment)), hint)


def warn_of_escape(fields: Fields, report: Reporter) -> None:
    """Look for a newline or a null written as in C."""
    if found := _ESCAPE.search(fields.operands):
        what, number = ("newline", "#a") if found[1] == "n" else ("null", "0")
        start = fields.operands_at + found.start()
        message = f"`{found[0]}` is two characters, since a backslash escapes nothing"
        hint = f'write a {what} as a number outside the quotes: `"text",{number}`'
        report.warn(message, (start, start + 2), hint)


def warn_of_lost_line(text: str, report: Reporter) -> None:
    """Look for a statement that counts as a comment because of how its label begins."""
    if text.startswith("\x1b"):
        message = "a line that begins with a terminal's colour code is a comment"
        report.warn(message, (0, 1), "save the file as plain text")
    elif (found := _FOREIGN_LABEL.match(text)) and found[2] in OPERATIONS:
        message = f"a line that begins with {quoted(text[0])} is a comment"
        report.warn(message, found.span(1), "a label begins with a letter")
