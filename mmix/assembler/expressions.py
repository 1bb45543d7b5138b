"""Evaluates postfix code: unsigned arithmetic modulo 2^64, on numbers and register numbers."""

from __future__ import annotations

import operator
from collections.abc import Callable

from mmix.assembler.report import Mistake, Reporter, Span
from mmix.assembler.symbols import (
    BROKEN,
    FUTURE,
    PURE,
    REGISTER,
    Entry,
    ExpressionValue,
    Mention,
    SymbolTable,
)
from mmix.assembler.syntax import Name, Operand, Operator
from mmix.assembler.undefined import Undefined
from mmix.isa import MASK

# An impossible division gives what DIVU gives.
_BINARY: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "|": operator.or_,
    "^": operator.xor,
    "&": operator.and_,
    "*": operator.mul,
    "/": lambda x, y: x // y if y else 0,
    "%": lambda x, y: x % y if y else x,
    "//": lambda x, y: (x << 64) // y if x < y else x,
    "<<": lambda x, y: x << min(y, 64),
    ">>": lambda x, y: x >> min(y, 64),
}
_WITH_REGISTERS = {
    (REGISTER, "+", PURE): REGISTER,
    (PURE, "+", REGISTER): REGISTER,
    (REGISTER, "-", PURE): REGISTER,
    (REGISTER, "-", REGISTER): PURE,
}
_UNKNOWN = ExpressionValue(0, BROKEN)
_RUN_TIME = "an expression is worked out by the assembler, which cannot see what a register holds"


class Evaluator:
    """Finds the values of operands. `mentioned` gathers the symbols that they name."""

    def __init__(self, symbols: SymbolTable, undefined: Undefined, report: Reporter) -> None:
        self._symbols, self._undefined, self._report = symbols, undefined, report
        self.mentioned: list[Entry] = []

    def evaluate(self, operand: Operand, location: int) -> ExpressionValue:
        """The value of an operand in a statement at `location`."""
        code, start, end = operand
        stack: list[ExpressionValue] = []
        for step in code:
            if type(step) is Name:
                stack.append(self._look_up(step, operand))
            elif type(step) is ExpressionValue:
                stack.append(step)
            elif type(step) is Operator:
                values = [stack.pop() for _ in range(step.operands)][::-1]
                stack.append(self._apply(step.text, values, operand, location))
        value = stack[0]
        if value.number > 255 and value.kind is REGISTER:
            self._report.warn(
                f"there is no register ${value.number}; ${value.number & 255} is used",
                (start, end),
                "the registers are $0 to $255; a hexadecimal number is written with #",
                "register number too large, will be reduced mod 256",
            )
            return ExpressionValue(value.number & 255, REGISTER)
        return value

    def _look_up(self, name: Name, operand: Operand) -> ExpressionValue:
        entry = self._symbols.find(name.text, (operand.start, operand.end))
        if self._symbols.mentions is not None and (span := self._span_of_name(name, operand)):
            self._symbols.mentions.append(Mention(entry, self._report.here(span)))
        if not entry.serial:
            self._symbols.used.add(entry)
        self.mentioned.append(entry)
        return entry.value

    def _apply(
        self, sign: str, values: list[ExpressionValue], operand: Operand, location: int
    ) -> ExpressionValue:
        span = operand.start, operand.end
        if sign == "@":
            return ExpressionValue(location)
        if sign == '""':
            listed = "null string is treated as zero"
            self._report.warn("an empty string stands for one zero", span, "write `0`", listed)
            return ExpressionValue(0)
        if sign in "()":
            listed = f"missing {'left' if sign == '(' else 'right'} parenthesis"
            self._report.warn(f"a `{sign}` is missing", span, None, listed)
            return values[0]
        if len(values) == 1 and sign in "+&":
            return values[0] if sign == "+" else _serial_number(values[0], span)
        if not self._all_known(values, operand):
            return _UNKNOWN
        if len(values) == 1:
            return _unary(sign, values[0], span)
        return self._binary(sign, values[0], values[1], span)

    def _all_known(self, values: list[ExpressionValue], operand: Operand) -> bool:
        known = True
        for value in values:
            if value.kind is FUTURE and value.entry:
                self._undefined.needed(value.entry, self._span_of(value.entry, operand))
            known &= value.kind is PURE or value.kind is REGISTER
        return known

    def _span_of(self, entry: Entry, operand: Operand) -> Span:
        """Where an operand names a symbol, if that is among its first steps."""
        for name in (step for step in operand.code[:100] if isinstance(step, Name)):
            span = self._span_of_name(name, operand)
            if span and entry.name.endswith(name.text.lstrip(":")):
                return span
        return operand.start, operand.end

    def _span_of_name(self, name: Name, operand: Operand) -> Span | None:
        """None if the name follows a string, which has been spelled out since."""
        start = operand.start + name.at
        is_there = self._report.line.text.startswith(name.text, start)
        return (start, start + len(name.text)) if is_there else None

    def _binary(
        self, sign: str, x: ExpressionValue, y: ExpressionValue, span: Span
    ) -> ExpressionValue:
        kind = PURE if x.kind is y.kind is PURE else _WITH_REGISTERS.get((x.kind, sign, y.kind))
        if kind is None:
            message = f"`{sign}` cannot be applied to {x.kind.value} and {y.kind.value}"
            hint = "put a blank before a comment" if sign in ("%", "//") else _RUN_TIME
            raise Mistake(message, span, hint)
        if sign in ("/", "%") and not y.number:
            self._report.warn("division by zero", span, None, "division by zero")
        elif sign == "//" and x.number >= y.number:
            hint = "x//y is the fraction 2^64 x/y; for a quotient write x/y"
            self._report.warn("x//y needs x less than y", span, hint, "illegal fraction")
        return ExpressionValue(_BINARY[sign](x.number, y.number) & MASK, kind)


def _serial_number(value: ExpressionValue, span: Span) -> ExpressionValue:
    if value.kind is BROKEN:
        return _UNKNOWN
    if value.entry is None:
        raise Mistake("only a symbol has a serial number for `&` to take", span)
    return ExpressionValue(value.entry.serial)


def _unary(sign: str, value: ExpressionValue, span: Span) -> ExpressionValue:
    if value.kind is REGISTER:
        hint = "it is a register already; leave out the `$`" if sign == "$" else _RUN_TIME
        raise Mistake(f"`{sign}` cannot be applied to a register", span, hint)
    if sign == "$":
        return ExpressionValue(value.number, REGISTER)
    return ExpressionValue((-value.number if sign == "-" else ~value.number) & MASK)
