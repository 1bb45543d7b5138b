"""The expressions of annotations, which are written as in Python, turned into terms."""

from __future__ import annotations

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from mmix.errors import InputError, suggest
from mmix.inputs.graphs.kind import GraphKind
from mmix.program.directives import Span
from mmix.program.program import Program
from mmix.proof.trusted.memory import GRAPH, is_a
from mmix.proof.trusted.terms import (
    VARIABLES,
    Clause,
    Term,
    all_of,
    implication,
    negation,
    substituted,
    subterms,
)

_QUANTIFIED = re.compile(r"(?:for\s+([^:]+):\s*)?(.*)")
_HINT = "an invariant looks like `for vertex x: seen(x) and x != v -> REP(x) > 0`"
_DOLLAR = "register_"  # stands for $, which Python cannot read
_LONGEST = 400  # characters
_LARGEST = 2000  # symbols, once the definitions are put in
_DEEPEST = 40
_FUNCTIONS = {x: x for x in ("vertex", "arc", "tail", "site")} | {"key": "key.0", "cell": "cell.0"}
_TRUTH = re.compile(r"and|or|not|=|<|<=|vertex|arc|reach|ran\d+")


class Definition(NamedTuple):
    """What a name means: a term, in which the arguments of a call replace the parameters."""

    parameters: tuple[str, ...]
    term: Term


def function(symbol: str) -> Definition:
    return Definition(("?0",), (symbol, "?0"))


def is_truth(term: Term) -> bool:
    return isinstance(term, tuple) and _TRUTH.fullmatch(term[0]) is not None


def _is_a(kind: str, x: Term) -> Term:
    if kind == "cell":
        return all_of(("<=", "Workspace", x), ("=", ("mod", x, 8), 0))
    return is_a(kind, x)


def _depth(term: Term) -> int:
    return 1 + max(map(_depth, term[1:])) if isinstance(term, tuple) else 0


@dataclass
class Scope:
    """The names that annotations may use. `events` has the number of each fact with a name."""

    names: dict[str, Definition]
    events: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, program: Program, fixed: Mapping[str, Term]) -> Scope:
        """`fixed` has the values of the registers that never change."""
        registers = [fixed.get(f"${k}", f"${k}") for k in range(256)]
        values: dict[str, Term] = {f"{_DOLLAR}{k}": x for k, x in enumerate(registers)}
        values["depth"] = "depth"
        for name, symbol in program.image.symbols.items():
            values[name] = registers[symbol.value] if symbol.is_register else symbol.value
        values |= {name: name for name in ("N", "Workspace", "rJ")}
        is_graph = isinstance(program.kind, GraphKind)
        if is_graph:
            values |= {"Vertices": program.input_address, "Sent": "Sent", "M": "M"}
        names = {name: Definition((), value) for name, value in values.items()}
        names |= {f"{name}()": function(symbol) for name, symbol in _FUNCTIONS.items()}
        for kind, record in program.kind.records.items() if is_graph else ():
            for name, offset in record.fields.items():
                is_input = name in record.inputs and name in GRAPH
                names[f"{name}()"] = function(GRAPH[name] if is_input else f"{kind}.{offset}")
        names["odd()"] = Definition(("?0",), ("=", ("mod", "?0", 2), 1))
        return cls(names)

    def define(self, span: Span, name: str, definition: Definition) -> None:
        """A name with parameters is kept apart from one without, as REP(x) is from REP."""
        key = f"{name}()" if definition.parameters else name
        if key in self.names:
            raise InputError(span.error(f"the name {name} is taken"))
        self.names[key] = definition

    def add_event(self, span: Span, name: str, number: int) -> None:
        self.define(span, name, function(f"ran{number}"))
        self.events[name] = number


class Expression:
    """Reads the expressions of one directive. Its methods raise InputError."""

    def __init__(self, scope: Scope, span: Span) -> None:
        self.scope, self.span = scope, span
        self.variables: dict[str, str] = {}
        if len(span.text) > _LONGEST:
            raise self.error(f"an annotation has at most {_LONGEST} characters", None)

    def error(self, message: str, hint: str | None = _HINT) -> InputError:
        return InputError(self.span.error(message, hint))

    def quantified(self, text: str) -> tuple[list[Term], str]:
        """Read `for vertex x, arc b:`, if it is there. Give what it says, and the text after it."""
        match, kinds = _QUANTIFIED.fullmatch(text), []
        assert match is not None
        for group in match[1].split(",") if match[1] else ():
            kind, *names = group.split() or [""]
            for name in names:
                free = [x for x in VARIABLES.get(kind, ()) if x not in self.variables.values()]
                if not free or len(self.variables) == 2:
                    raise self.error("this may be for at most two vertices, arcs, cells or frames")
                self.variables[name] = free[0]
                kinds.append(_is_a(kind, free[0]))
        return kinds, match[2]

    def clause(self) -> Clause:
        kinds, text = self.quantified(self.span.text)
        parts = (self.truth(self.parsed(part)) for part in re.split("->|→", text))
        return implication(*kinds, *parts)

    def parsed(self, text: str) -> ast.expr:
        try:
            return ast.parse(text.strip().replace("$", _DOLLAR), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self.error(f"`{text.strip()}` cannot be read") from None

    def truth(self, node: ast.expr) -> Term:
        if not is_truth(term := self.term(node)):
            raise self.error(f"`{ast.unparse(node)}` is a number, where a condition is wanted")
        return term

    def number(self, node: ast.expr) -> Term:
        if is_truth(term := self.term(node)):
            raise self.error(f"`{ast.unparse(node)}` is a condition, where a number is wanted")
        return term

    def term(self, node: ast.expr) -> Term:
        term = self._term(node)
        if next(islice(subterms(term), _LARGEST, None), None) is not None:
            raise self.error("this is too large, once its definitions are put in", None)
        if _depth(term) > _DEEPEST:
            raise self.error("this is nested too deeply", None)
        return term

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(int(value)) if not isinstance(value, bool):
                return value
            case ast.Name(name) if name in self.variables:
                return self.variables[name]
            case ast.Name() | ast.Attribute():
                return self._defined(ast.unparse(node), [])
            case ast.BoolOp(operator, operands):
                head = "and" if isinstance(operator, ast.And) else "or"
                return (head, *map(self.truth, operands))
            case ast.UnaryOp(ast.Not(), operand):
                return negation(self.truth(operand))
            case ast.IfExp(condition, then, otherwise):
                return ("ite", self.truth(condition), self.number(then), self.number(otherwise))
            case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
                head = "+" if isinstance(operator, ast.Add) else "-"
                return (head, self.number(left), self.number(right))
            case ast.BinOp(left, ast.Mult(), right):
                factors = self.number(left), self.number(right)
                if any(isinstance(factor, int) for factor in factors):
                    return ("*", *factors)
            case ast.Compare(left, operators, rights):
                return self._chain(left, operators, rights)
            case ast.Call(ast.Name("count"), [ast.Name(event)], []):
                return f"count{self._event(event)}"
            case ast.Call(ast.Name("rank"), [ast.Name(event), record], []):
                return (f"rank{self._event(event)}", self.number(record))
            case ast.Call(ast.Name("multiple"), [value, factor], []):
                if isinstance(divisor := self.term(factor), int) and divisor > 0:
                    return ("=", ("mod", self.number(value), divisor), 0)
            case ast.Call(ast.Name("data"), [label], []) if isinstance(at := self.term(label), int):
                return (f"data.{at}", 0)
            case ast.Call(ast.Name("saved"), [ast.Name() as register, frame], []):
                if isinstance(symbol := self.term(register), str) and symbol.startswith("$"):
                    return (f"saved{symbol[1:]}", self.number(frame))
            case ast.Call(ast.Name() | ast.Attribute() as name, [_, *_] as arguments, []):
                return self._defined(f"{ast.unparse(name)}()", list(map(self.number, arguments)))
        raise self.error(f"an annotation cannot hold `{ast.unparse(node)}`")

    def _chain(self, left: ast.expr, operators: list[ast.cmpop], rights: list[ast.expr]) -> Term:
        """Two conditions may be compared by ==, which then means "just if"."""
        first = self.term(left)
        if is_truth(first) and [type(operator) for operator in operators] == [ast.Eq]:
            return ("=", first, self.truth(rights[0]))
        terms = [self.number(left) if is_truth(first) else first, *map(self.number, rights)]
        return all_of(*map(self._comparison, operators, terms, terms[1:]))

    def _comparison(self, operator: ast.cmpop, left: Term, right: Term) -> Term:
        forms: dict[type, Term] = {
            ast.Eq: ("=", left, right),
            ast.NotEq: negation(("=", left, right)),
            ast.Lt: ("<", left, right),
            ast.LtE: ("<=", left, right),
            ast.Gt: ("<", right, left),
            ast.GtE: ("<=", right, left),
        }
        if type(operator) not in forms:
            raise self.error("the comparisons are == != < <= > >=")
        return forms[type(operator)]

    def _event(self, name: str) -> int:
        if name not in self.scope.events:
            raise self.error(f"no fact is called {name}", suggest(name, self.scope.events, _HINT))
        return self.scope.events[name]

    def _defined(self, key: str, arguments: list[Term]) -> Term:
        names, name = self.scope.names, key.removesuffix("()")
        if key not in names:
            message = (
                f"no field or fact is called {name}" if arguments else f"{name} is not defined"
            )
            known = [other.removesuffix("()") for other in (*names, *self.variables)]
            raise self.error(message, suggest(name, known, _HINT))
        parameters, term = names[key]
        if len(parameters) != len(arguments):
            raise self.error(f"the number of arguments of {name} is {len(parameters)}", None)
        return substituted(term, dict(zip(parameters, arguments, strict=True)))
