"""Formulas such as 5m+17n, written as the book writes them and evaluated exactly.

A lark grammar turns the text into nested functions of the variables' values.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from mmix.errors import Diagnostic, InputError

Number: TypeAlias = int | Fraction
Values: TypeAlias = Mapping[str, Number]
_Term: TypeAlias = Callable[[Values], Number]

MAX_LENGTH = 200
_MAX_BITS = 4096  # of a value; this also bounds the time that a power takes

_GRAMMAR = r"""
?sum: product | sum "+" product -> add | sum _MINUS product -> sub
?product: signed | product _TIMES signed -> mul | product "/" signed -> div
?signed: juxtaposed | _MINUS signed -> neg
?juxtaposed: power | numeric | juxtaposed power -> mul
?power: atom | atom "^" exponent -> pow
?numeric: NUMBER | NUMBER "^" exponent -> pow
?exponent: NUMBER | atom
?atom: NAME | "(" sum ")" | FUNCTION "(" sum ("," sum)* ")" -> call
FUNCTION.2: /(lg|min|max)(?=\s*\()/
NAME: /[A-Za-z_][A-Za-z_0-9]*/
NUMBER: /[0-9]+(\.[0-9]+)?/
_MINUS: "-" | "−" | "–"
_TIMES: "*" | "·" | "×"
%ignore /\s+/
"""


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr")


def _power(base: Number, exponent: Number) -> Number:
    if exponent.denominator != 1:
        raise ArithmeticError("an exponent is not a whole number")
    if (
        abs(exponent.numerator) * max(abs(base.numerator), base.denominator).bit_length()
        > _MAX_BITS
    ):
        raise ArithmeticError("a power is too large")
    return Fraction(base) ** int(exponent)


def _lg(x: Number) -> int:
    """The binary logarithm, rounded up; 0 for x ≤ 1."""
    return max(math.ceil(x) - 1, 0).bit_length()


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "neg": operator.neg,
    "div": lambda x, y: Fraction(x) / y,
    "pow": _power,
    "lg": _lg,
    "min": lambda *xs: min(xs),
    "max": lambda *xs: max(xs),
}


@dataclass(frozen=True)
class Formula:
    """An expression in named counts. `origin` says where it was written."""

    text: str
    variables: frozenset[str]
    origin: Diagnostic = field(repr=False, compare=False)
    _term: _Term = field(repr=False, compare=False)

    def __call__(self, values: Values) -> Number:
        try:
            value = self._term(values)
            if abs(value.numerator).bit_length() > _MAX_BITS:
                raise ArithmeticError("it is too large")
        except ArithmeticError as error:
            cause = "it divides by zero" if isinstance(error, ZeroDivisionError) else str(error)
            where = ", ".join(f"{name}={values[name]}" for name in sorted(self.variables))
            message = f"the formula has no value{' at ' + where if where else ''}: {cause}"
            hint = "divide by max(n,1), say" if isinstance(error, ZeroDivisionError) else None
            raise InputError(replace(self.origin, message=message, hint=hint)) from None
        return value.numerator if value.denominator == 1 else value

    def __reduce__(self) -> tuple[Any, ...]:
        return parse_formula, (self.text, self.variables, self.origin)


class _Compiler:
    """Turns a parse tree into a function, and notes the variables that it uses."""

    def __init__(self, known: Collection[str], origin: Diagnostic) -> None:
        self.known = known
        self.origin = origin
        self.used: set[str] = set()

    def error(self, message: str, at: int, length: int = 1, hint: str | None = None) -> InputError:
        column = (self.origin.column or 1) + at
        return InputError(
            replace(self.origin, message=message, column=column, length=length, hint=hint)
        )

    def term(self, node: Tree[Token] | Token) -> _Term:
        if isinstance(node, Token):
            if node.type == "NAME":
                return self.variable(node)
            number = Fraction(node.value) if "." in node else int(node)
            return lambda values: number
        name, operands = str(node.data), node.children
        if name == "call":
            function, *operands = operands
            assert isinstance(function, Token)
            name = function.value
            if name == "lg" and len(operands) != 1:
                raise self.error("lg takes one argument", function.start_pos or 0, 2)
        operation, terms = _OPERATIONS[name], [self.term(operand) for operand in operands]
        return lambda values: operation(*[term(values) for term in terms])

    def variable(self, token: Token) -> _Term:
        name = str(token)
        if name in self.known:
            self.used.add(name)
            return operator.itemgetter(name)
        hint = f"it may use {', '.join(list(self.known)[:20])}"
        if all(letter in self.known for letter in name):
            hint = f"write {'*'.join(name)} for a product"
        elif name.lower() in self.known:
            hint = f"did you mean `{name.lower()}`?"
        elif name.startswith(("lg", "log", "ln")):
            hint = "the logarithm is binary, and is written lg(n)"
        raise self.error(f"the formula knows no `{name}`", token.start_pos or 0, len(name), hint)


def parse_formula(text: str, known: Collection[str], origin: Diagnostic | None = None) -> Formula:
    """Read a formula in the variables `known`; `origin` has the line and column of its start."""
    origin = origin or Diagnostic("", "--bound", column=1, text=text)
    compiler = _Compiler(known, replace(origin, length=len(text)))
    hint = "a formula looks like 5m+17n, 3m+9n-2r or n(n-1)/2"
    if len(text) > MAX_LENGTH:
        raise compiler.error(f"a formula may have at most {MAX_LENGTH} characters", MAX_LENGTH)
    try:
        tree = _parser().parse(text)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise compiler.error("the formula ends too soon", len(text), hint=hint) from None
        at = error.pos_in_stream or 0
        raise compiler.error(f"unexpected `{text[at]}` in the formula", at, hint=hint) from None
    term = compiler.term(tree)
    return Formula(text.strip(), frozenset(compiler.used), compiler.origin, term)


def linear_text(coefficients: Mapping[str, Number]) -> str:
    """{"m": 3, "n": 5, "r": -1} as 3m+5n-r. The constant's key is "1"."""
    terms = list(coefficients.items())
    if lead := next((k for k, (_, x) in enumerate(terms) if x > 0), 0):  # s-r, not -r+s
        terms.insert(0, terms.pop(lead))
    text = ""
    for name, coefficient in terms:
        size = abs(Fraction(coefficient))
        if name == "1":
            term = str(size)
        else:
            factor = "" if size.numerator == 1 else str(size.numerator)
            term = factor + name + ("" if size.denominator == 1 else f"/{size.denominator}")
        text += ("-" if coefficient < 0 else "+") + term
    return text.removeprefix("+") or "0"


def plain_number(value: Number) -> int | float:
    """A number as JSON can hold it."""
    return (
        math.floor(value) if value.denominator == 1 or abs(int(value)) > 1 << 53 else float(value)
    )
