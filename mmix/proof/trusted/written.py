"""What a written proof adds to the model: ghost variables, tokens, `reach`, and the answer.

A ghost variable is a number or a field that the proof assigns and the program cannot see. So
whatever is assigned to it, the program runs as it would have run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mmix.program.problem import Problem
from mmix.proof.trusted.answers import ALGORITHM_VARIABLES, Specification, specification
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.certificate import Certificate, Script, established
from mmix.proof.trusted.flow import Site, is_halt
from mmix.proof.trusted.paths import START, Goal, Model, Path
from mmix.proof.trusted.terms import (
    Clause,
    Function,
    Term,
    all_of,
    implication,
    substituted,
    symbols,
)


class Assignment(NamedTuple):
    """`ghost` is a name that begins with "ghost"; or (name, "x"), for a whole field at once."""

    site: Site
    ghost: Term
    value: Term


class Tokens(NamedTuple):
    """Some sites put a token on a record. The others must find one there, and they take it."""

    puts: tuple[tuple[Site, Term], ...]
    takes: tuple[tuple[Site, Term], ...]

    def inequality(self) -> Inequality:
        """There are none at first, so no more are taken than were put."""
        counts = {site: 0 for site, _ in (*self.puts, *self.takes)}
        for site, _ in self.takes:
            counts[site] += 1
        for site, _ in self.puts:
            counts[site] -= 1
        return Inequality(counts, {})


def _field(value: Term) -> Function:
    return lambda record: substituted(value, {"x": record})


def _assign(path: Path, values: Mapping[Term, Term]) -> None:
    """Give these variables new values, all at once."""
    for variable, value in [(variable, path.now(value)) for variable, value in values.items()]:
        if isinstance(variable, tuple):
            path.functions[variable[0]] = _field(value)
        else:
            path.values[str(variable)] = path.named(value)


@dataclass(frozen=True)
class WrittenModel(Model):
    """`steps` are where the specifications take a step. A measure is a term in the vertex x."""

    assignments: Sequence[Assignment] = ()
    tokens: Sequence[Tokens] = ()
    measures: Sequence[Term] = ()
    specifications: Sequence[Specification] = ()
    steps: Sequence[Site] = ()

    def __post_init__(self) -> None:
        """A proof may assign only to ghosts, and only values that the state determines."""
        super().__post_init__()
        for _, key in (pair for tokens in self.tokens for pair in tokens.puts + tokens.takes):
            self._require_state(key)
        for measure in self.measures:
            self._require_state(measure, ["x"])
        for _, ghost, value in self.assignments:
            name, *arguments = symbols(ghost)
            if not name.startswith("ghost") or ghost not in (name, (name, "x")):
                raise ValueError("only a ghost may be assigned")
            self._require_state(value, arguments)

    @cached_property
    def first(self) -> dict[Term, Term]:
        """The first value of each variable that is added to the state."""
        first: dict[Term, Term] = {assignment.ghost: 0 for assignment in self.assignments}
        first |= {(f"token{k}", "x"): 0 for k in range(len(self.tokens))}
        return first | dict(ALGORITHM_VARIABLES)

    @cached_property
    def sorts(self) -> dict[str, str]:
        added = {
            symbols(v)[0]: "(Int) Int" if isinstance(v, tuple) else "() Int" for v in self.first
        }
        return super().sorts | added | {"reach": "(Int Int) Bool", "z": "() Int"}

    def declarations(self, path: Path) -> str:
        arcs = (f"(declare-fun rising{k} () Int)\n" for k in range(len(self.measures)))
        return super().declarations(path) + "".join(arcs)

    @cached_property
    def axioms(self) -> list[Clause]:
        axioms = [*super().axioms, *self._reach()]
        if "sequential" not in self.memory.forms:
            axioms += _no_arc_is_left_out()
        return axioms

    def _reach(self) -> Iterator[Clause]:
        """If a measure rises along a path, it rises along some arc, which is called `rising`."""
        yield implication(("reach", "x", "x"))
        yield implication(("arc", "b"), ("reach", ("tail", "b"), ("tip", "b")))
        yield implication(("reach", "x", "y"), ("reach", "y", "z"), ("reach", "x", "z"))
        for k, measure in enumerate(self.measures):
            at, arc = _field(measure), f"rising{k}"
            rises = all_of(("arc", arc), ("<", at(("tail", arc)), at(("tip", arc))))
            yield implication(("reach", "x", "y"), ("<", at("x"), at("y")), rises)

    def _begin(self, cut: int) -> Path:
        path = super()._begin(cut)
        if cut == START:
            _assign(path, self.first)
        return path

    def _happen(self, path: Path, site: Site) -> None:
        super()._happen(path, site)
        for k, tokens in enumerate(self.tokens):
            for record in (path.now(key) for where, key in tokens.takes if where == site):
                path.require(("=", path.function(f"token{k}")(record), 1), site.address)
                path.update(f"token{k}", record, 0)
            for record in (path.now(key) for where, key in tokens.puts if where == site):
                path.update(f"token{k}", record, 1)
        for where, ghost, value in self.assignments:
            if where == site:
                _assign(path, {ghost: value})
        for at_halt, step in self.specifications:
            if site in self.steps:
                _assign(path, step)
            if is_halt(self.flow.instructions[site.address]):
                for clause in at_halt:
                    path.goals.append(Goal(tuple(path.conditions), path.now(clause.term), site))


def conclusions(
    model: WrittenModel,
    problems: Sequence[Problem],
    certificate: Certificate,
    solve: Callable[[Script], str],
) -> tuple[list[Inequality], list[Problem]] | None:
    """The facts that are proved, and the problems that are answered rightly if the program halts.

    None if anything fails. To find a token, and to meet `at_halt`, are obligations of safety.
    """
    facts = established(model, certificate, solve)
    if facts is None:
        return None
    facts += (tokens.inequality() for tokens in model.tokens)
    return facts, [p for p in problems if specification(p, model.memory) in model.specifications]


def _no_arc_is_left_out() -> Iterator[Clause]:
    """A vertex's list holds all of its arcs."""
    head, rest = ("first", ("tail", "b")), ("next", "b")
    yield implication(("arc", "b"), all_of(("<", 0, head), ("<=", head, "b")))
    later = ("arc", "b"), ("arc", "c"), ("=", ("tail", "b"), ("tail", "c")), ("<", "b", "c")
    yield implication(*later, all_of(("<", 0, rest), ("<=", rest, "c")))
