"""Advice on operands: what a person who wrote this probably meant."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable
from functools import lru_cache

from mmix.assembler.operations import OPERATIONS, Operation
from mmix.assembler.report import Mistake, quoted
from mmix.assembler.source import BLANKS, Fields, character_at
from mmix.assembler.symbols import REGISTER, ExpressionValue
from mmix.assembler.syntax import BadSyntax, split_operands
from mmix.errors import did_you_mean
from mmix.image import Statement
from mmix.isa import DATA_SEGMENT, MASK, POOL_SEGMENT, SIGN, SPECIAL_REGISTERS, TRAPS, Form

ALIGN = "put `LOC (@+3)&-4` before the label"
NO_BLANKS = "the operands end at the first blank, and the rest is a comment; remove the blank"

_LIBRARY_START = 0xF0
_OPPOSITES = {"ADD": "SUB", "ADDU": "SUBU", "SUB": "ADD", "SUBU": "ADDU"}
_FOREIGN_SPELLINGS = (
    (r"0[xX]([0-9A-Fa-f]+)", r"#\1", "hexadecimal numbers begin with #; write `{}`"),
    (r"(\w+)\((\$?\w+)\)", r"\2,\1", "base and offset are separate operands; write `{}`"),
    (r"\[([A-Za-z_:][\w:]*)\]", r"\1", "an address has no brackets; write `{}`"),
)
_FOREIGN_SYNTAX = (
    (r"([0-9])H", r"refer to the label \1H as `\1B` (backward) or `\1F` (forward)"),
    (r"[0-9][bfh]", "local labels take capitals: 1H, 1B, 1F"),
    (r"[0-9]+[BFH]", "a local label has a single digit"),
    (r"\[.*", "base and offset are separate operands, as in `LDO $1,$2,8`"),
    (r"#(?![0-9A-Fa-f]+(\W|$)).*", "after # come the digits 0 to 9 and a to f"),
    (r".*\$", "a register is `$` and its number, with no blank between"),
)


def _are_alike_in_length(one: str, other: str) -> bool:
    shorter, longer = sorted((len(one), len(other)))
    return longer - shorter <= min(3, (shorter + 1) // 2)


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `word` is most likely a slip for."""
    near = [name for name in candidates if _are_alike_in_length(name, word)]
    folded = {name.lower(): name for name in near}
    word = word.lower()
    if word in folded:
        return folded[word]
    if not 1 < len(word) <= 60:
        return None
    letters = set(word)
    likely = [name for name in folded if len(letters.symmetric_difference(name)) <= 3][:2000]
    nearest = _nearest(word, tuple(likely))
    return None if nearest is None else folded[nearest]


@lru_cache(1024)  # in an editor, the same slips come again with every key
def _nearest(word: str, names: tuple[str, ...]) -> str | None:
    from difflib import get_close_matches

    # Letters that are swapped, doubled or left single are the likeliest slip.
    alike = [name for name in names if set(name) == set(word)]
    matches = get_close_matches(word, alike, 1, 0.5) or get_close_matches(word, names, 1, 0.65)
    return matches[0] if matches else None


def show(number: int) -> str:
    """A value as its author probably thinks of it."""
    if number < 1 << 32:
        return str(number)
    return str(number - MASK - 1) if MASK - number < 1 << 32 else f"#{number:x}"


def example(operation: Operation) -> str:
    """How the operation is used."""
    return f"for example, `{f'{operation.name} {operation.example}'.strip()}`"


def unaligned(address: int) -> str:
    """The warning for a relative address that falls between tetrabytes."""
    return f"the target #{address:x} is not a multiple of 4; #{address & ~3:x} is used"


def special_register(value: ExpressionValue) -> str | None:
    """The name of the special register, if that is all that an operand says."""
    entry = value.entry
    return entry.name if entry and entry.name in SPECIAL_REGISTERS and not entry.serial else None


def misplaced_call(values: list[ExpressionValue]) -> int | None:
    """Which operand of a TRAP names a call, such as Fputs, without standing in the Y field."""
    for k, value in enumerate(values):
        is_call = value.entry and value.entry.name in TRAPS[1:] and not value.entry.serial
        if is_call and (k, len(values)) != (1, 3):
            return k
    return None


def for_special(name: str) -> str:
    """Advice on a special register that is used like a general one."""
    return f"only GET and PUT reach a special register, as in `GET $1,{name}`"


def for_kind(operation: Operation, field: str, value: ExpressionValue) -> str:
    """Advice on a register where a number belongs, or the other way round."""
    if value.kind is REGISTER:
        if operation.form in (Form.JUMP, Form.RELATIVE):
            return "GO and PUSHGO jump to an address that is in a register"
        if operation.form is Form.WYDE:
            return "SET, ADDU, OR and ANDN work with two registers"
    elif name := special_register(value):
        return for_special(name)
    elif operation.form is Form.FLOATING:
        return "floating point operations take no immediate operand; put it in a register"
    elif field == "Y" and operation.form is Form.ARITHMETIC:
        return "only the last operand may be a number; a register is written with `$`"
    elif value.number < 256 and field == "X" and operation.name in ("STO", "STOU"):
        return f"STCO stores a constant; the register is `${value.number}`"
    elif value.number < 256:
        return did_you_mean(f"${value.number}")
    return example(operation)


def for_size(operation: Operation, number: int, size: int) -> str:
    """Advice on a number that is too large for its field."""
    largest, name = (1 << 8 * size) - 1, operation.name
    is_negative = number >= SIGN and MASK - number <= largest
    if not operation.patterns:
        if is_negative:
            return f"write `{show(number)}&#{largest:x}` to say that the low bits are meant"
        return f"{name} holds 0 to {largest:,}; OCTA holds any value"
    if is_negative:
        if name in _OPPOSITES:
            return f"an immediate operand has no sign; use {_OPPOSITES[name]} with {-number & MASK}"
        if -number & MASK < 256:
            command = f"NEG $1,0,{-number & MASK}"
            return f"an immediate operand has no sign; `{command}` puts {show(number)} in $1"
        return "an immediate operand has no sign; SET the magnitude, and negate it with NEG"
    if name == "SET":
        if DATA_SEGMENT <= number < POOL_SEGMENT:
            return "LDA loads an address"
        return "give a large constant a register with GREG, or build it with SETML, INCL and so on"
    if name == "TRAP" and size == 1:
        return "a call takes a handle, such as StdOut; its argument goes in $255 beforehand"
    if size == 1 and operation.form is not Form.BYTES:
        return "an immediate operand is at most 255; put a larger number in a register with SET"
    return f"this operand is at most {largest:,}"


def for_base(value: ExpressionValue, text: str, base: int | None, offset: int) -> str:
    """Advice on an address that no base register reaches."""
    address, is_label = value.number, bool(value.entry and value.entry.is_label)
    remedy = "`GREG @` just before its label"
    if not is_label:
        remedy = f"{quoted(f'GREG {text}')} above this line"
    if base and offset < DATA_SEGMENT >> 1:
        return (
            f"the nearest base, ${base}, is {offset:,} bytes below it, and 255 is the most; "
            f"put {remedy}"
        )
    if DATA_SEGMENT <= address < POOL_SEGMENT:
        if address < DATA_SEGMENT + 256 and (is_label or not value.entry):
            return "put `GREG @` just after `LOC Data_Segment`"
    elif address < 256:
        if is_label:
            return "put `LOC Data_Segment` and `GREG @` before the data, and `LOC #100` after it"
        return "this operand is an address; SET puts a number in a register"
    return f"put {remedy}"


def bad_start(main: int, statements: list[Statement]) -> str | None:
    """Why a program with `Main` at that address will not start there, if so."""
    if DATA_SEGMENT <= main < POOL_SEGMENT:
        return "`Main` is in the data segment, where instructions cannot run"
    reaching = (s.address <= _LIBRARY_START < s.address + s.size for s in statements)
    is_meant = (s.opcode == "LOC" and s.address == _LIBRARY_START for s in statements)
    if main != _LIBRARY_START and any(reaching) and not any(is_meant):
        return "whatever is not zero at #f0 runs before `Main`, and this program reaches #f0"
    return None


def syntax_mistake(error: BadSyntax, fields: Fields, line: str) -> Mistake:
    """Say what is wrong with an expression that does not parse."""
    text, (start, end) = error.text, error.span
    if text.endswith(("%", "//")) and error.at == len(text):
        sign = "%" if text[-1] == "%" else "//"
        message = f"`{sign}` is taken for an operator, not for the start of a comment"
        return Mistake(message, (end - len(sign), end), "put a blank before a comment")
    if error.at == len(text) and end == fields.end and fields.comment[:1] not in ("", "%"):
        last = line[end - 1]
        message = f"a space after {'a comma' if last == ',' else quoted(last)} ends the operands"
        lost = re.split(rf"(?<![-,+*/&|^<>{BLANKS}])[{BLANKS}]++(?![-,+*&|^<>])", fields.comment)[0]
        hint = f"{quoted(lost)} has become a comment; write operands without blanks"
        if line[end] in BLANKS:
            return Mistake(message, (end - 1, end + 1), hint)
    if not text:
        operation = OPERATIONS[fields.opcode.upper()]
        count = sum(map(bool, split_operands(fields.operands)))
        fits = not operation.patterns or count in map(len, operation.patterns)
        hint = "remove the extra comma" if fits else example(operation)
        return Mistake("an operand is missing", (start, start + 1), hint)
    if re.fullmatch(r"[-+]?(\.[0-9]++|[0-9]++\.?[0-9]*+)([eE][-+]?[0-9]++)?", text):
        bits = struct.pack(">d", float(text)).hex()
        hint = f"write its bits, `#{bits}`, or convert an integer with FLOT"
        if fields.opcode not in ("OCTA", "GREG", "IS"):
            hint = f"put its bits in a register, with `x GREG #{bits}` above, and use x"
        return Mistake("MMIXAL has no floating point constants", error.span, hint)
    is_verbatim = line.startswith(text, start)
    culprit = (start + error.at, start + error.at + 1) if is_verbatim else error.span
    if error.at == len(text):
        return Mistake(f"the expression stops short after {quoted(text[-1])}", error.span)
    message = f"unexpected {quoted(character_at(text, error.at))} in an expression"
    for pattern, spelling, advice in _FOREIGN_SPELLINGS:
        if len(text) < 100 and (found := re.fullmatch(pattern, text)):
            hint = did_you_mean(found.expand(spelling), advice)
            return Mistake(f"{quoted(text)} is not MMIXAL", error.span, hint)
    for pattern, advice in _FOREIGN_SYNTAX:
        if len(text) < 100 and (found := re.fullmatch(pattern, text)):
            return Mistake(f"{quoted(text)} is not MMIXAL", error.span, found.expand(advice))
    if '\\"' in line[start:end]:
        return Mistake(message, culprit, "a backslash escapes nothing; write '\"' for a quote")
    if re.search("[%/]", text):
        return Mistake(message, culprit, "put a blank before a comment")
    return Mistake(message, culprit if text.isascii() else error.span)


def count_mistake(operation: Operation, count: int, fields: Fields) -> Mistake:
    """Say how many operands there should have been."""
    *fewer, most = (str(len(pattern)) for pattern in operation.patterns)
    allowed = f"{', '.join(fewer)} or {most}" if fewer else most
    found, noun = count if fields.operands else 0, "operand" if allowed == "1" else "operands"
    message = f"{operation.name} takes {allowed} {noun}, not {found}"
    if not found:
        span = fields.opcode_at, fields.opcode_at + len(fields.opcode)
        if fields.comment.startswith(","):
            return Mistake(message, span, "remove the comma before the first operand")
        return Mistake(message, span, example(operation))
    hint = example(operation)
    if count < int(most) and fields.comment.startswith(","):
        hint = NO_BLANKS
    elif count < int(most) and fields.comment.startswith("$"):
        hint = f"operands are separated by commas; {hint}"
    return Mistake(message, (fields.operands_at, fields.end), hint)
