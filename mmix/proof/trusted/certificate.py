"""Checking a proof that has been found, from nothing but the model and a fresh solver.

By induction on the length of a run: the invariants of a cut hold whenever control is there, for
each path keeps them, and no access has yet gone astray. The solver is given only instances of
axioms and invariants, so that its questions have no quantifiers.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.counters import Counter
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.paths import START, Event, Goal, Model, Path
from mmix.proof.trusted.terms import (
    ALL_VARIABLES,
    Clause,
    Term,
    all_of,
    negation,
    smt,
    substituted,
    symbols,
)


class Instance(NamedTuple):
    """A clause, with terms for some of its variables."""

    clause: Clause
    terms: tuple[tuple[str, Term], ...] = ()

    @property
    def term(self) -> Term:
        return substituted(self.clause.term, dict(self.terms))


class Certificate(NamedTuple):
    """`sites` says, for each of the model's ghosts, where its claim is to be shown."""

    invariants: Mapping[int, Sequence[Clause]]
    instances: Mapping[tuple[int, Goal | Clause], Sequence[Instance]]
    """By the number of a path, and one of its goals or an invariant at its end."""
    sites: Sequence[Collection[Site]]


class Script(NamedTuple):
    """SMT-LIB text, to each of whose `questions` the answer must be unsat."""

    path: Path
    text: str
    questions: int


def _denials(path: Path, certificate: Certificate) -> Iterator[tuple[Goal | Clause, Term]]:
    for goal in path.goals:
        if goal.event is None or goal.site in certificate.sites[goal.event]:
            yield goal, all_of(*goal.given, negation(goal.claim))
    if path.target is not None:
        for clause in certificate.invariants.get(path.target, ()):
            yield clause, all_of(*path.conditions, negation(path.now(clause.term)))


def scripts(model: Model, certificate: Certificate) -> Iterator[Script]:
    """The obligations of each path. ValueError if the certificate assumes what it may not."""
    invariants = certificate.invariants
    for clause in (clause for clauses in invariants.values() for clause in clauses):
        if not all(name in model.sorts for name in symbols(clause.term)):
            raise ValueError("an invariant speaks of more than the state")
    written = cache(lambda instance: smt(instance.term))
    for k, path in enumerate(model.paths):
        known = {*model.axioms, *(() if path.source == START else invariants.get(path.source, ()))}
        lines = ["(set-logic QF_UFLIA)", model.declarations(path)]
        lines += (f"(assert {smt(definition)})" for definition in path.definitions)
        denials = list(_denials(path, certificate))
        for aim, denial in denials:
            lines.append("(push 1)")
            for instance in certificate.instances.get((k, aim), ()):
                if instance.clause not in known or any(
                    x not in ALL_VARIABLES for x, _ in instance.terms
                ):
                    raise ValueError("an instance is of no axiom or invariant")
                lines.append(f"(assert {written(instance)})")
            lines += (f"(assert {smt(denial)})", "(check-sat)(pop 1)")
        yield Script(path, "\n".join([*lines, ""]), len(denials))


def established(
    model: Model, certificate: Certificate, solve: Callable[[Script], str]
) -> list[Inequality] | None:
    """The facts that are proved, along with the safety of every access; None if anything fails."""
    for script in scripts(model, certificate):
        if solve(script).split() != ["unsat"] * script.questions:
            return None
    shown = dict(zip(model.ghosts, certificate.sites, strict=True))
    if len(shown) < len(model.ghosts):
        raise ValueError("a ghost is listed twice")

    def has_rounds(ghost: Event | Counter) -> bool:
        """Whether the loops around it are bounded too."""
        outer = ghost.outer if isinstance(ghost, Counter) else None
        return outer is None or (set(outer.sites) <= set(shown[outer]) and has_rounds(outer))

    return [
        ghost.inequality(sites) for ghost, sites in shown.items() if sites and has_rounds(ghost)
    ]
