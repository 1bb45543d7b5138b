"""Turns the values of operands into instructions and data.

A value of the wrong kind or size is only a warning, as in MMIXware, and its low bits are used.
Fields are checked from Z to X, since that is the order of the warnings in MMIXware's listing.
"""

from __future__ import annotations

from mmix.assembler import hints
from mmix.assembler.operations import Operation
from mmix.assembler.output import Output, distance
from mmix.assembler.registers import Globals
from mmix.assembler.report import Mistake, Reporter, Span, quoted
from mmix.assembler.symbols import FUTURE, PURE, REGISTER, ExpressionValue, Reference
from mmix.isa import BY_NAME, DATA_SEGMENT, SPECIAL_REGISTERS, Form

_BYTES = {1: "one byte", 2: "two bytes", 3: "three bytes"}
_ZERO = ExpressionValue(0)


def out_of_reach(ahead: int, bits: int, span: Span) -> Mistake | None:
    """The error, if a relative address of `bits` bits cannot go so many tetrabytes ahead."""
    if -(1 << bits) <= ahead < 1 << bits:
        return None
    way, reach = ("ahead", (1 << bits) - 1) if ahead > 0 else ("back", 1 << bits)
    message = f"the target is out of range: {abs(ahead):,} tetrabytes {way}, of at most {reach:,}"
    if abs(ahead) >= DATA_SEGMENT >> 3:
        hint = "it is in another segment; LDA loads such an address, and GO jumps to one"
    elif bits == 16:
        hint = "JMP reaches 256 times as far, so branch around a JMP; LDA and GO reach anywhere"
    else:
        hint = "GO reaches anywhere, given a base register"
    return Mistake(message, span, hint)


class Encoder:
    """Assembles statements whose operands are right in number, and known or allowed to wait."""

    def __init__(self, output: Output, registers: Globals, report: Reporter, expand: bool) -> None:
        self._output, self._registers, self._report = output, registers, report
        self._expand = expand
        self.is_unsure = False
        """An error has left locations or base addresses in doubt, so range errors are held back."""

    def data(self, operation: Operation, values: list[ExpressionValue], spans: list[Span]) -> None:
        """BYTE, WYDE, TETRA or OCTA."""
        size, emit = operation.alignment, self._output.emit
        for value, span in zip(values, spans, strict=True):
            if value.kind is REGISTER:
                message = f"{operation.name} takes numbers; this register's number is used"
                self._report.warn(message, span, None, "register number used as a constant")
            if size < 8:
                listed = f"constant doesn't fit in {'one byte' if size == 1 else f'{size} bytes'}"
                emit(size, self._fit(operation, value.number, size, span, listed))
            else:
                unknown = 4 if value.kind is FUTURE else 0
                if unknown:
                    self._postpone(value, 64, span)
                emit(4, value.number >> 32, unknown)
                emit(4, value.number & 0xFFFF_FFFF, unknown)

    def instruction(
        self, operation: Operation, pattern: str, values: list[ExpressionValue], spans: list[Span]
    ) -> None:
        """A machine instruction; with `expand`, perhaps a few before it."""
        if operation.name == "TRAP" and (k := hints.misplaced_call(values)) is not None:
            message = "the name of a call must be the second of three operands"
            self._report.warn(message, spans[k], "for example, `TRAP 0,Fputs,StdOut`")
        if len(values) == 2 and pattern[1] != "m" and len(operation.patterns[-1]) == 3:
            pattern, values = operation.patterns[-1], [values[0], _ZERO, values[1]]
            spans = [spans[0], *spans]
        size = 4 - len(values)
        tetra = self._last(operation, pattern[-1], values[-1], size, spans[-1])
        if size == 1:
            tetra |= self._field(operation, "Y", pattern[1], values[1], spans[1]) << 8
        if size < 3:
            tetra |= self._field(operation, "X", pattern[0], values[0], spans[0]) << 16
        if operation.form is Form.GET or operation.form is Form.PUT:
            self._check_special(operation, values, spans)
        elif operation.name == "SET" and (name := hints.special_register(values[1])):
            message = f"`{name}` stands for the number {values[1].number} here"
            self._report.warn(message, spans[1], hints.for_special(name))
        self._output.emit(4, tetra, size if values[-1].kind is FUTURE else 0)

    def _last(
        self, operation: Operation, wanted: str, value: ExpressionValue, size: int, span: Span
    ) -> int:
        """The opcode, which depends on the last operand, and that operand's `size` bytes."""
        code = operation.code
        if wanted == "a" and value.kind is not REGISTER:
            return (code << 24) + self._relative(value, 8 * size, span)
        if wanted == "m":
            if value.kind is PURE:
                return (code << 24) + self._address(value, span)
            return code + 1 << 24 | value.number << 8
        if operation.name == "SET" and value.kind is REGISTER:
            return BY_NAME["ORI"].code << 24 | value.number << 8
        if wanted == "i" and value.kind is PURE:
            code += 1
        return code << 24 | self._field(operation, "XYZ"[-size:], wanted, value, span)

    def _field(
        self, operation: Operation, name: str, wanted: str, value: ExpressionValue, span: Span
    ) -> int:
        if (value.kind is REGISTER) != (wanted == "r"):
            self.check_kind(operation, name, wanted, value, span)
        if value.number < 256:
            return value.number
        listed = f"{name} field doesn't fit in {_BYTES[len(name)]}"
        return self._fit(operation, value.number, len(name), span, listed)

    def check_kind(
        self, operation: Operation, field: str, wanted: str, value: ExpressionValue, span: Span
    ) -> None:
        """Warn of a register where a number belongs, or the other way round."""
        is_register = value.kind is REGISTER
        if wanted in "ei" or is_register == (wanted == "r"):
            return
        if is_register:
            expected = "an address" if wanted == "a" else "a number"
            message = f"{expected} here, not a register; ${value.number} counts as {value.number}"
        else:
            message = f"a register here, not a number; ${value.number & 255} is used"
        place = "operand" if field == "XYZ" else f"{field} field"
        should = "should not" if is_register else "should"
        self._report.warn(
            f"{operation.name} takes {message}",
            span,
            hints.for_kind(operation, field, value),
            f"{place} of `{operation.name}' {should} be a register number",
        )

    def _fit(self, operation: Operation, number: int, size: int, span: Span, listed: str) -> int:
        kept = number % (1 << 8 * size)
        if kept != number:
            room = _BYTES.get(size, "four bytes")
            message = f"{hints.show(number)} does not fit in {room}; {kept} is used"
            self._report.warn(message, span, hints.for_size(operation, number, size), listed)
        return kept

    def _check_special(
        self, operation: Operation, values: list[ExpressionValue], spans: list[Span]
    ) -> None:
        """MMIXware lets these pass, and the instruction is illegal when it runs."""
        at = 1 if operation.form is Form.GET else 0
        if values[at].kind is PURE and len(SPECIAL_REGISTERS) <= values[at].number < 256:
            message = f"there is no special register {values[at].number}"
            self._report.warn(message, spans[at], hints.example(operation))
        if operation.form is Form.PUT and 255 < values[1].number <= 0xFFFF:
            message = f"PUT takes a number up to 255, not {values[1].number}"
            self._report.warn(message, spans[1], "SET a register to the number, and PUT that")

    def _postpone(self, value: ExpressionValue, bits: int, span: Span) -> None:
        if self._output.special is not None:
            message = "the loader will put this future reference at @, not in the special data"
            self._report.warn(message, span, "define the symbol before BSPEC")
        if value.entry:
            reference = Reference(self._output.location, bits, self._report.here(span))
            value.entry.references.append(reference)

    def _relative(self, value: ExpressionValue, bits: int, span: Span) -> int:
        """The field, and a one in the opcode's place if it points backward."""
        if value.kind is FUTURE:
            self._postpone(value, bits, span)
            return 0
        if value.entry and value.entry.is_local and not value.entry.defined_at:
            digit = value.entry.name[0]
            message = f"no `{digit}H` comes before this `{digit}B`, so it stands for 0"
            self._report.warn(message, span, f"`{digit}F` refers to the next `{digit}H`")
        if value.number & 3:
            listed = "relative address is not divisible by 4"
            self._report.warn(hints.unaligned(value.number), span, hints.ALIGN, listed)
        ahead = distance(self._output.location, value.number)
        if (mistake := out_of_reach(ahead, bits, span)) and not self.is_unsure:
            raise mistake
        return (ahead < 0) << 24 | ahead % (1 << bits)

    def _address(self, value: ExpressionValue, span: Span) -> int:
        """Y and Z, and a one in the opcode's place if Z is immediate."""
        base, offset = self._registers.nearest(value.number)
        if base and offset < 256:
            return 1 << 24 | base << 8 | offset
        if not (self._expand or self.is_unsure):
            text = self._report.line.text[span[0] : span[1]]
            message = f"no base register reaches {quoted(text)} (#{value.number:x})"
            raise Mistake(message, span, hints.for_base(value, text, base, offset))
        self._set_255(offset)
        return base << 8 | 255 if base else 1 << 24 | 255 << 8

    def _set_255(self, number: int) -> None:
        verb = "SET"
        for part, shift in (("H", 48), ("MH", 32), ("ML", 16), ("L", 0)):
            wyde = number >> shift & 0xFFFF
            if wyde or (verb, part) == ("SET", "L"):
                self._output.emit(4, BY_NAME[verb + part].code << 24 | 255 << 16 | wyde)
                verb = "OR"
