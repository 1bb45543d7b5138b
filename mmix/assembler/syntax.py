"""Parses operand fields into postfix code, with a lark grammar.

A comma always ends an expression, even within parentheses or between the characters of a string,
so a field is first cut at its commas. Most pieces are then a single token and need no parser.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from mmix.assembler.report import Mistake, Span
from mmix.assembler.source import LETTER, WORD
from mmix.assembler.symbols import REGISTER, ExpressionValue
from mmix.isa import MASK

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

MAX_NESTING = 1000

_NAME = rf"{LETTER}{WORD}*|[0-9][BF]"
_CONSTANT = r"[0-9]+|#[0-9A-Fa-f]+|'.'"

# MMIXAL only warns of a missing parenthesis. One is supplied as ‹ or ›, which no source can hold.
_GRAMMAR = rf"""
?expression: term | expression WEAK term -> binary
?term: primary | term STRONG primary -> binary
?primary: NAME | CONSTANT | HERE | NULL_STRING
    | UNARY primary -> unary
    | "(" expression ")"
    | "‹" expression ")" -> unopened
    | "(" expression "›" -> unclosed

NAME.2: /{_NAME}/
CONSTANT: /{_CONSTANT}/
HERE: "@"
NULL_STRING: "\"\""
UNARY: /[-+~$&]/
STRONG: /\/\/|<<|>>|[*\/%&]/
WEAK: /[-+|^]/
"""

_REGISTER = re.compile(rf"\$({_CONSTANT})")
_ATOM = re.compile(rf'({_NAME})|({_CONSTANT})|@|""')
_PIECE = re.compile(r"""(?:[^,'"]+|'.'|"[^"]*")*""")
_QUOTED = re.compile(r"""'.'|"([^"]+)"|\"\"""")
_PARENTHESIS = re.compile(r"'.'|[()]")


class Name(NamedTuple):
    """A symbol or a local operand, and its offset in the expression."""

    text: str
    at: int


class Operator(NamedTuple):
    """An operator with so many operands. `@` and `""` have none; `(` and `)` were missing."""

    text: str
    operands: int


Code = tuple[ExpressionValue | Name | Operator, ...]
_Shape = list[Operator | None]
"""Postfix code with a gap for each symbol and constant. These keep their order."""


class Operand(NamedTuple):
    """An expression, and its offsets in the operand field."""

    code: Code
    start: int
    end: int


class Parser:
    """Parses operand fields. Expressions of one shape, such as `a+1` and `b+2`, share a parse."""

    def __init__(self) -> None:
        self._known: dict[str, Code] = {}
        self._shapes: dict[str, _Shape] = {}

    def parse(self, field: str, at: int) -> list[Operand]:
        """The operands of a field that starts in column `at`. Their offsets are in the line."""
        operands = []
        for text, start, end in _pieces(field or "0", at):
            code = self._known.get(text)
            if code is None:
                code = self._known[text] = self._compile(text, (start, end))
            operands.append(Operand(code, start, end))
        return operands

    def _compile(self, text: str, span: Span) -> Code:
        if atom := _ATOM.fullmatch(text):
            return (_atom(atom),)
        if register := _REGISTER.fullmatch(text):
            return (ExpressionValue(_number(register[1]), REGISTER),)
        outline = _ATOM.sub("@", text)
        if outline not in self._shapes:
            self._shapes[outline] = _shape(text, span)
        atoms = _ATOM.finditer(text)
        return tuple(step or _atom(next(atoms)) for step in self._shapes[outline])


def _pieces(field: str, start: int) -> Iterator[tuple[str, int, int]]:
    """The expressions of a field, with strings spelled out as character constants."""
    for text in split_operands(field):
        end = start + len(text)
        for piece in split_operands(_QUOTED.sub(_spell_out, text)) if '"' in text else (text,):
            yield piece, start, end
        start = end + 1


def split_operands(field: str) -> list[str]:
    """A field, cut at the commas that are outside quotes."""
    if "'" not in field and '"' not in field:
        return field.split(",")
    pieces, start = [], 0
    while start <= len(field) and (found := _PIECE.match(field, start)):
        pieces.append(found[0])
        start = found.end() + 1
    return pieces


def _spell_out(quoted: re.Match[str]) -> str:
    return ",".join(f"'{character}'" for character in quoted[1]) if quoted[1] else quoted[0]


def _number(text: str) -> int:
    if text[0] == "'":
        return ord(text[1])
    # Modulo 2^64, only the last 64 digits count.
    return (int(text[1:], 16) if text[0] == "#" else int(text[-64:])) & MASK


def _atom(found: re.Match[str]) -> ExpressionValue | Name | Operator:
    if found[1]:
        return Name(found[1], found.start())
    return ExpressionValue(_number(found[2])) if found[2] else Operator(found[0], 0)


def _shape(text: str, span: Span) -> _Shape:
    from lark import UnexpectedInput, UnexpectedToken

    unopened, unclosed = _missing_parentheses(text, span)
    try:
        tree = _parser().parse("‹" * unopened + text + "›" * unclosed)
    except UnexpectedInput as error:
        ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        at = len(text) if ended else min(len(text), (error.pos_in_stream or 0) - unopened)
        raise BadSyntax(text, at, span) from None
    return _postfix(tree)


class BadSyntax(Exception):
    """The expression `text`, which fills `span` of its line, makes no sense from offset `at`."""

    def __init__(self, text: str, at: int, span: Span) -> None:
        super().__init__(text)
        self.text, self.at, self.span = text, at, span


@cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(_GRAMMAR, start="expression", parser="lalr")


def _missing_parentheses(text: str, span: Span) -> tuple[int, int]:
    unopened = depth = 0
    for token in _PARENTHESIS.findall(text):
        if token == "(":
            depth += 1
        elif token == ")":
            unopened, depth = unopened + (depth == 0), max(0, depth - 1)
        if unopened + depth > MAX_NESTING:
            raise Mistake(f"parentheses may be nested at most {MAX_NESTING:,} deep", span)
    return unopened, depth


def _postfix(tree: Tree[Token]) -> _Shape:
    """Flatten a parse tree, last step first; a long sum is too deep a tree for recursion."""
    steps: _Shape = []
    work: list[Tree[Token] | Token] = [tree]
    while work:
        node = work.pop()
        if isinstance(node, str):
            steps.append(None)
        elif node.data in ("unopened", "unclosed"):
            steps.append(Operator("(" if node.data == "unopened" else ")", 1))
            work += node.children
        else:
            *left, operator, right = node.children
            steps.append(Operator(str(operator), len(left) + 1))
            work += *left, right
    return steps[::-1]
