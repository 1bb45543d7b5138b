"""Reading the directives that follow `%! proof`. docs/reference/annotations.md describes them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import NamedTuple

from mmix.errors import InputError
from mmix.inputs.graphs.kind import GraphKind
from mmix.program.directives import Span, directives
from mmix.program.program import Program
from mmix.proof.annotations import EVENT, keyed_sites, read_event, scope_of, site_at
from mmix.proof.expressions import Definition, Expression, function
from mmix.proof.trusted.answers import ALGORITHM_VARIABLES
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.paths import Event
from mmix.proof.trusted.terms import Clause, Term, symbols
from mmix.proof.trusted.written import Assignment, Tokens

_FORMS = {
    "fact": (EVENT, "seen: T3(v) once per vertex"),
    "tokens": (
        re.compile(r"(\w+)\s*:\s*put\s+at\s+(.+?),\s*taken\s+at\s+(.+)"),
        "pushed: put at Push(v), taken at Pop(u)",
    ),
    "let": (re.compile(r"(\w+)(?:\(([\w\s,]+)\))?\s*=(?!=)(.+)"), "new(x) = MARK(x) == 0"),
    "ghost": (re.compile(r"([^:]+):\s*(.+)"), "T3: LEAD(v) <- v"),
    "induction": (re.compile(r"on\s+(.+)"), "on LEVEL(x)"),
    "at": (re.compile(r".+"), "T2 T4"),
    "invariant": (re.compile(r".+"), "for vertex x: seen(x) -> REP(x) > 0"),
}
_ASSIGNMENT = re.compile(r"(for\s[^:]+:)?\s*(\w+)(?:\((.+?)\))?\s*(?:<-|←)(.+)")


class Invariant(NamedTuple):
    line: int
    clause: Clause
    cuts: tuple[int, ...]


@dataclass
class WrittenProof:
    """`line` is that of `%! proof`."""

    line: int
    cuts: list[int] = field(default_factory=list)
    invariants: list[Invariant] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    tokens: list[Tokens] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    steps: list[Site] = field(default_factory=list)
    measures: list[Term] = field(default_factory=list)


class _Reader:
    """A name must be defined before it is used. A ghost is defined by its first assignment."""

    def __init__(self, program: Program, line: int) -> None:
        self.program, self.proof = program, WrittenProof(line)
        self.scope = scope_of(program)
        self.scope.names["reach()"] = Definition(("?0", "?1"), ("reach", "?0", "?1"))
        for variable in ALGORITHM_VARIABLES:
            if isinstance(variable, tuple):
                self.scope.names[f"{variable[0]}()"] = function(variable[0])
            else:
                self.scope.names[str(variable)] = Definition((), variable)
        self.ghosts: dict[tuple[str, bool], str] = {}
        self.cuts: tuple[int, ...] = ()

    def fact(self, span: Span, match: re.Match[str]) -> None:
        event = read_event(self.program, self.scope, span, match)
        if event in self.proof.events:
            raise InputError(span.error("this fact is stated already"))
        if match[1]:
            self.scope.add_event(span.part(match, 1), match[1], len(self.proof.events))
        self.proof.events.append(event)

    def tokens(self, span: Span, match: re.Match[str]) -> None:
        puts, takes = (keyed_sites(self.program, self.scope, span.part(match, k)) for k in (2, 3))
        has_token = ("=", (f"token{len(self.proof.tokens)}", "?0"), 1)
        self.scope.define(span.part(match, 1), match[1], Definition(("?0",), has_token))
        self.proof.tokens.append(Tokens(puts, takes))

    def let(self, span: Span, match: re.Match[str]) -> None:
        expression, names = Expression(self.scope, span), re.findall(r"\w+", match[2] or "")
        expression.variables = {name: f"?{k}" for k, name in enumerate(names)}
        term = expression.term(expression.parsed(match[3]))
        parameters = tuple(expression.variables.values())
        self.scope.define(span.part(match, 1), match[1], Definition(parameters, term))

    def ghost(self, span: Span, match: re.Match[str]) -> None:
        sites = [site_at(self.program, label) for label in span.part(match, 1).words()]
        if match[2] == "step":
            self.proof.steps += sites
        else:
            ghost, value = self._assignment(span.part(match, 2))
            self.proof.assignments += (Assignment(site, ghost, value) for site in sites)

    def _assignment(self, span: Span) -> tuple[Term, Term]:
        """`F(v) <- e` gives the field F the value `e if x == v else F(x)` at every record x."""
        match, expression = _ASSIGNMENT.fullmatch(span.text), Expression(self.scope, span)
        if match is None:
            hint = "write `F(v) <- u`, or `g <- u`, or `for vertex x: F(x) <- u`"
            raise InputError(span.error("this assignment cannot be read", hint))
        quantifier, name, record, text = match.groups()
        ghost = self._ghost(span.part(match, 2), is_field=record is not None)
        expression.quantified(quantifier or "")
        if quantifier and [*expression.variables] != [(record or "").strip()]:
            raise expression.error(f"write `for vertex x: {name}(x) <- ...`", None)
        expression.variables = dict.fromkeys(expression.variables, "x")
        value = expression.number(expression.parsed(text))
        if record is None:
            return ghost, value
        if not quantifier:
            is_assigned = ("=", "x", expression.number(expression.parsed(record)))
            value = ("ite", is_assigned, value, (ghost, "x"))
        return (ghost, "x"), value

    def _ghost(self, name: Span, is_field: bool) -> str:
        if (name.text, is_field) not in self.ghosts:
            self.ghosts[name.text, is_field] = ghost = f"ghost{len(self.ghosts)}"
            meaning = function(ghost) if is_field else Definition((), ghost)
            self.scope.define(name, name.text, meaning)
        return self.ghosts[name.text, is_field]

    def induction(self, span: Span, match: re.Match[str]) -> None:
        expression = Expression(self.scope, span)
        expression.variables = {"x": "x"}
        measure = expression.number(expression.parsed(match[1]))
        if "x" not in symbols(measure):
            raise expression.error("this must be a number that depends on the vertex x", None)
        self.proof.measures.append(measure)

    def at(self, span: Span, match: re.Match[str]) -> None:
        self.cuts = tuple(site_at(self.program, label).address for label in span.words())
        self.proof.cuts = sorted({*self.proof.cuts, *self.cuts})

    def invariant(self, span: Span, match: re.Match[str]) -> None:
        if not self.cuts:
            raise InputError(span.error("a line such as `%! at T4` must say where this holds"))
        clause = Expression(self.scope, span).clause()
        self.proof.invariants.append(Invariant(span.place.line, clause, self.cuts))


def read_proof(program: Program) -> WrittenProof | None:
    """None if the program has no `%! proof`. Raises InputError."""
    lines = list(dropwhile(lambda line: line[0].text != "proof", directives(program.image)))
    if not lines:
        return None
    heading = lines[0][0]
    if not isinstance(program.kind, GraphKind):
        raise InputError(heading.error("only a graph program may have a written proof"))
    reader = _Reader(program, heading.place.line)
    for keyword, span in (line for line in lines if line[0].text in _FORMS):
        pattern, example = _FORMS[keyword.text]
        match = pattern.fullmatch(span.text)
        if match is None:
            hint = f"in a proof it looks like `%! {keyword.text} {example}`"
            raise InputError(span.error(f"this `%! {keyword.text}` cannot be read", hint))
        getattr(reader, keyword.text)(span, match)
    return reader.proof
