"""The reader's own `%! fact` and `%! invariant` lines: hints for the search, and never believed.

%! fact Lower+Raise <= m
%! fact seen: D3(v) D7(u) once per vertex
%! invariant for vertex x: seen(x) and x != v -> REP(x) > 0

Those after a line `%! proof` are a whole proof, and are read by mmix.proof.written.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import takewhile

from mmix.errors import InputError, suggest
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.graphs.kind import GraphKind
from mmix.program.directives import Span, directives
from mmix.program.formula import Number, parse_formula
from mmix.program.polynomial import combination, expanded, variables
from mmix.program.program import Program
from mmix.proof.deriving.facts import Fact
from mmix.proof.expressions import Expression, Scope
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.flow import Site, Unmodelled
from mmix.proof.trusted.model import flow_graph, program_model
from mmix.proof.trusted.paths import Event
from mmix.proof.trusted.terms import Clause, Term, symbols

EVENT = re.compile(r"(?:(\w+)\s*:\s+)?(.+?)\s+once\s+(?:per|for\s+each)\s+(\S+)")
FACT_HINT = "a fact looks like `Lower+Raise <= m`, or `seen: D3(v) D7(u) once per vertex`"
_KEY = re.compile(r"([^\s(),+]+)(?:\(((?:[^()]|\([^()]*\))+)\))?")
_INEQUALITY = re.compile(r"\s*(.+?)\s*(?:<=|≤)\s*(.+)")
_PROOF_ONLY = ("at", "let", "ghost", "tokens", "induction")
_PRICE = 0.5


@dataclass
class Annotations:
    facts: list[tuple[Span, Fact]] = field(default_factory=list)
    events: dict[str, Event] = field(default_factory=dict)
    """Those that have names. They are the first of a model's events, in this order."""
    invariants: list[tuple[Span, Clause]] = field(default_factory=list)


def labels_of(program: Program) -> dict[str, int]:
    symbols = program.image.symbols.items()
    return {name: s.value for name, s in symbols if not s.is_register and s.value in program.code}


def site_at(program: Program, label: Span) -> Site:
    labels = labels_of(program)
    if label.text not in labels:
        hint = suggest(
            label.text, labels, "give the instruction a label, other than 1H or the like"
        )
        raise InputError(label.error(f"no instruction is labelled {label.text}", hint))
    return Site(labels[label.text])


def scope_of(program: Program) -> Scope:
    """The program's own names. A register that never changes stands for its value."""
    if not isinstance(program.kind, GraphKind | ArrayKind):
        return Scope.of(program, {})
    try:
        model = program_model(program, flow_graph(program), {})
    except Unmodelled:
        return Scope.of(program, {})
    fixed = {f"${k}": x for k, x in model.loaded.items() if k not in model.registers}
    return Scope.of(program, fixed)


def keyed_sites(program: Program, scope: Scope, span: Span) -> tuple[tuple[Site, Term], ...]:
    """Read such as `D3(v) D7(u)`."""
    keys: dict[Site, Term] = {}
    for match in _KEY.finditer(span.text):
        where, site = span.part(match), site_at(program, span.part(match, 1))
        if match[2] is None:
            hint = f"write {match[1]}(v), if the register v holds the vertex or arc there"
            raise InputError(where.error("this needs a register in parentheses", hint))
        if site in keys:
            raise InputError(where.error("this instruction is named twice"))
        expression = Expression(scope, where)
        keys[site] = expression.number(expression.parsed(match[2]))
        if set(symbols(keys[site])) <= {"Sent", "N", "M", "Workspace"}:
            raise InputError(where.error(f"no instruction gives {match[2]} a value"))
    return tuple(sorted(keys.items(), key=lambda key: key[0].address))


def read_event(program: Program, scope: Scope, span: Span, match: re.Match[str]) -> Event:
    if match[3] not in ("vertex", "arc") or not isinstance(program.kind, GraphKind):
        message = "this must be `vertex` or `arc`, in a graph program"
        raise InputError(span.part(match, 3).error(message, FACT_HINT))
    return Event(match[3], keyed_sites(program, scope, span.part(match, 2)))


def _inequality(program: Program, span: Span, match: re.Match[str]) -> Inequality:
    labels = labels_of(program)
    known = [*program.given_variables, *labels]
    sides = []
    for sign, side in ((1, span.part(match, 1)), (-1, span.part(match, 2))):
        polynomial = expanded(parse_formula(side.text, known, side.error()))
        if polynomial is None:
            message = "this is no sum of terms, or its numbers are too large"
            raise InputError(side.error(message, FACT_HINT))
        if any(
            term not in labels and name in labels for term in polynomial for name in variables(term)
        ):
            raise InputError(side.error("a fact must be linear in its labels", FACT_HINT))
        sides.append((sign, polynomial))
    counts: dict[Site, Number] = {}
    difference = combination(sides)
    for label in (term for term in difference if term in labels):
        counts[Site(labels[label])] = counts.get(Site(labels[label]), 0) + difference[label]
    return Inequality(counts, {term: -x for term, x in difference.items() if term not in labels})


def _add_event(program: Program, scope: Scope, span: Span, found: Annotations) -> None:
    match = EVENT.fullmatch(span.text)
    assert match is not None
    event = read_event(program, scope, span, match)
    if not all(re.fullmatch(r"\$\d+", name) for _, key in event.keys for name in symbols(key)):
        raise InputError(span.error("only after `%! proof` may a fact name more than registers"))
    found.facts.append((span, Fact(event.inequality(), _PRICE, event)))
    if match[1] and event in found.events.values():
        raise InputError(span.part(match, 1).error("this fact has a name already"))
    if match[1]:
        scope.add_event(span.part(match, 1), match[1], len(found.events))
        found.events[match[1]] = event


def read_annotations(program: Program) -> Annotations:
    """Raises InputError."""
    found, scope = Annotations(), scope_of(program)
    lines = list(takewhile(lambda line: line[0].text != "proof", directives(program.image)))
    for keyword, span in lines:
        if keyword.text in _PROOF_ONLY:
            raise InputError(keyword.error("this may stand only after a line `%! proof`"))
        if keyword.text != "fact":
            continue
        if EVENT.fullmatch(span.text):
            _add_event(program, scope, span, found)
        elif match := _INEQUALITY.fullmatch(span.text):
            found.facts.append((span, Fact(_inequality(program, span, match), _PRICE)))
        else:
            raise InputError(span.error("this fact cannot be read", FACT_HINT))
    for span in (rest for keyword, rest in lines if keyword.text == "invariant"):
        if not isinstance(program.kind, GraphKind | ArrayKind):
            raise InputError(span.error("an invariant is for programs on graphs or arrays"))
        found.invariants.append((span, Expression(scope, span).clause()))
    return found
