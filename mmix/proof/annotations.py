"""The reader's own `%! fact` and `%! invariant` lines. They are guesses like any others.

%! fact Lower+Raise <= m
%! fact seen: D3(v) D7(u) once per vertex
%! invariant for vertex x: seen(x) and x != v -> REP(x) > 0
"""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from mmix.errors import InputError, suggest
from mmix.inputs.graphs.kind import GraphKind
from mmix.program.directives import Span, directives
from mmix.program.formula import Number, parse_formula
from mmix.program.polynomial import combination, expanded, variables
from mmix.program.program import Program
from mmix.proof.deriving.facts import Fact
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.flow import Site, Unmodelled
from mmix.proof.trusted.memory import GRAPH, is_a
from mmix.proof.trusted.model import flow_graph, graph_model
from mmix.proof.trusted.paths import Event
from mmix.proof.trusted.terms import VARIABLES, Clause, Term, all_of, implication, negation

_EVENT = re.compile(r"(?:(\w+)\s*:\s+)?(.+?)\s+once\s+(?:per|for\s+each)\s+(\S+)")
_KEY = re.compile(r"([^\s(),+]+)(?:\(([^\s()]+)\))?")
_INEQUALITY = re.compile(r"\s*(.+?)\s*(?:<=|≤)\s*(.+)")
_INVARIANT = re.compile(r"(?:for\s+([^:]+):\s*)?(.*)")
_FACT_HINT = "a fact looks like `Lower+Raise <= m`, or `seen: D3(v) D7(u) once per vertex`"
_INVARIANT_HINT = "an invariant looks like `for vertex x: seen(x) and x != v -> REP(x) > 0`"
_PRICE = 0.5
_LONGEST = 400
_LOADED = {"Sent": "Sent", "N": "N", "M": "M", "Workspace": "Workspace"}
_TRUTHS = ("and", "or", "not", "=", "<", "<=", "vertex", "arc")


@dataclass
class Annotations:
    facts: list[tuple[Span, Fact]] = field(default_factory=list)
    events: dict[str, Event] = field(default_factory=dict)
    """Those that have names. They are the first of a model's events, in this order."""
    invariants: list[tuple[Span, Clause]] = field(default_factory=list)


def _labels(program: Program) -> dict[str, int]:
    symbols = program.image.symbols.items()
    return {name: s.value for name, s in symbols if not s.is_register and s.value in program.code}


def _changing(program: Program) -> Collection[int]:
    """The registers that a model would keep track of."""
    try:
        return graph_model(program, flow_graph(program), {}).registers
    except Unmodelled:
        return range(256)


def _event(program: Program, span: Span, match: re.Match[str]) -> Event:
    if match[3] not in ("vertex", "arc") or not isinstance(program.kind, GraphKind):
        message = "this must be `vertex` or `arc`, in a graph program"
        raise InputError(span.part(match, 3).error(message, _FACT_HINT))
    labels, sites, keys = _labels(program), span.part(match, 2), {}
    for key in _KEY.finditer(sites.text):
        where, register = sites.part(key), program.register(key[2] or "")
        if key[1] not in labels:
            raise InputError(
                where.error(
                    f"no instruction is labelled {key[1]}", suggest(key[1], labels, _FACT_HINT)
                )
            )
        if register is None:
            hint = f"write {key[1]}(v), if the register v holds the {match[3]} there"
            raise InputError(where.error("this needs a register in parentheses", hint))
        if register not in _changing(program):
            raise InputError(where.error(f"no instruction gives {key[2]} a value"))
        if Site(labels[key[1]]) in keys:
            raise InputError(where.error("this instruction is named twice"))
        keys[Site(labels[key[1]])] = f"${register}"
    return Event(match[3], tuple(sorted(keys.items(), key=lambda key: key[0].address)))


def _inequality(program: Program, span: Span, match: re.Match[str]) -> Inequality:
    labels = _labels(program)
    known = [*program.given_variables, *labels]
    sides = []
    for sign, side in ((1, span.part(match, 1)), (-1, span.part(match, 2))):
        polynomial = expanded(parse_formula(side.text, known, side.error()))
        if polynomial is None:
            message = "this is no sum of terms, or its numbers are too large"
            raise InputError(side.error(message, _FACT_HINT))
        if any(
            term not in labels and name in labels for term in polynomial for name in variables(term)
        ):
            raise InputError(side.error("a fact must be linear in its labels", _FACT_HINT))
        sides.append((sign, polynomial))
    counts: dict[Site, Number] = {}
    difference = combination(sides)
    for label in (term for term in difference if term in labels):
        counts[Site(labels[label])] = counts.get(Site(labels[label]), 0) + difference[label]
    return Inequality(counts, {term: -x for term, x in difference.items() if term not in labels})


class _Invariant:
    """Turns the syntax tree of an expression into a term."""

    def __init__(self, program: Program, span: Span, events: Mapping[str, Event]) -> None:
        self.program, self.span, self.events = program, span, list(events)
        self.variables: dict[str, str] = {}

    def error(self, message: str, hint: str | None = _INVARIANT_HINT) -> InputError:
        return InputError(self.span.error(message, hint))

    def clause(self) -> Clause:
        match, premises = _INVARIANT.fullmatch(self.span.text), []
        if (
            match is None
            or len(self.span.text) > _LONGEST
            or not isinstance(self.program.kind, GraphKind)
        ):
            raise self.error(
                f"an invariant is for graph programs, and has at most {_LONGEST} characters", None
            )
        for group in match[1].split(",") if match[1] else ():
            kind, *names = group.split() or [""]
            for name in names:
                free = [x for x in VARIABLES.get(kind, ()) if x not in self.variables.values()]
                if kind not in ("vertex", "arc") or not free or len(self.variables) == 2:
                    raise self.error("an invariant may be for at most two vertices or arcs")
                self.variables[name] = free[0]
                premises.append(is_a(kind, free[0]))
        try:
            parts = [
                ast.parse(part.strip(), mode="eval").body for part in re.split("->|→", match[2])
            ]
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self.error("this invariant cannot be read") from None
        return implication(*premises, *map(self.truth, parts))

    def _is_truth(self, term: Term) -> bool:
        return isinstance(term, tuple) and (
            term[0] in _TRUTHS or term[0].rstrip("0123456789") == "ran"
        )

    def truth(self, node: ast.expr) -> Term:
        if not self._is_truth(term := self.term(node)):
            raise self.error(f"`{ast.unparse(node)}` is a number, where a condition is wanted")
        return term

    def number(self, node: ast.expr) -> Term:
        if self._is_truth(term := self.term(node)):
            raise self.error(f"`{ast.unparse(node)}` is a condition, where a number is wanted")
        return term

    def term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(int(value)) if not isinstance(value, bool):
                return value
            case ast.Name(name):
                return self.name(name)
            case ast.BoolOp(operator, operands):
                return (
                    "and" if isinstance(operator, ast.And) else "or",
                    *map(self.truth, operands),
                )
            case ast.UnaryOp(ast.Not(), operand):
                return negation(self.truth(operand))
            case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
                return (
                    "+" if isinstance(operator, ast.Add) else "-",
                    self.number(left),
                    self.number(right),
                )
            case ast.BinOp(left, ast.Mult(), right):
                factors = self.number(left), self.number(right)
                if any(isinstance(factor, int) for factor in factors):
                    return ("*", *factors)
            case ast.Compare(left, operators, rights):
                terms = list(map(self.number, (left, *rights)))
                return all_of(*map(self.comparison, operators, terms, terms[1:]))
            case ast.Call(ast.Name("count"), [ast.Name(event)], []):
                return f"count{self.event(event)}"
            case ast.Call(ast.Name("rank"), [ast.Name(event), record], []):
                return (f"rank{self.event(event)}", self.number(record))
            case ast.Call(ast.Name("odd"), [value], []):
                return ("=", ("mod", self.number(value), 2), 1)
            case ast.Call(ast.Name(function), [record], []):
                return (self.function(function), self.number(record))
        raise self.error(f"an invariant cannot hold `{ast.unparse(node)}`")

    def comparison(self, operator: ast.cmpop, left: Term, right: Term) -> Term:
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

    def event(self, name: str) -> int:
        if name not in self.events:
            raise self.error(f"no fact is called {name}", suggest(name, self.events, _FACT_HINT))
        return self.events.index(name)

    def name(self, name: str) -> Term:
        symbols = self.program.image.symbols
        given: dict[str, Term] = {
            **_LOADED,
            "Vertices": self.program.input_address,
            **self.variables,
        }
        if name in given:
            return given[name]
        if name not in symbols:
            raise self.error(
                f"{name} is not defined", suggest(name, [*symbols, *given], _INVARIANT_HINT)
            )
        return f"${symbols[name].value}" if symbols[name].is_register else symbols[name].value

    def function(self, name: str) -> str:
        if name in ("vertex", "arc", "tail"):
            return name
        for kind, record in self.program.kind.records.items():
            if name in record.fields:
                is_input = name in record.inputs and name in GRAPH
                return GRAPH[name] if is_input else f"{kind}.{record.fields[name]}"
        return f"ran{self.event(name)}"


def read_annotations(program: Program) -> Annotations:
    """Raises InputError."""
    found, lines = Annotations(), list(directives(program.image))
    for span in (rest for keyword, rest in lines if keyword.text == "fact"):
        if match := _EVENT.fullmatch(span.text):
            event = _event(program, span, match)
            found.facts.append((span, Fact(event.inequality(), _PRICE, event)))
            if match[1] in found.events or (match[1] and event in found.events.values()):
                raise InputError(span.part(match, 1).error("this name, or this fact, is taken"))
            found.events |= {match[1]: event} if match[1] else {}
        elif match := _INEQUALITY.fullmatch(span.text):
            found.facts.append((span, Fact(_inequality(program, span, match), _PRICE)))
        else:
            raise InputError(span.error("this fact cannot be read", _FACT_HINT))
    for span in (rest for keyword, rest in lines if keyword.text == "invariant"):
        found.invariants.append((span, _Invariant(program, span, found.events).clause()))
    return found
