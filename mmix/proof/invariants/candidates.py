"""The clauses that are true of all sampled states at a cut, found as they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from mmix.proof.invariants.evaluation import Rows
from mmix.proof.invariants.idioms import Conclusion, Schema
from mmix.proof.invariants.states import KIND_OF, States
from mmix.proof.invariants.vocabulary import VERY_ODD, Vocabulary
from mmix.proof.trusted.terms import (
    VARIABLES,
    Clause,
    Term,
    all_of,
    any_of,
    negation,
    subterms,
    symbols,
)

_STAGE_COST, _VARIABLE_COST, _BREADTH_COST = 0.1, 0.3, 0.8
_EXCUSE_COST, _EXCEPTION_COST, _GUARD_COST = 0.2, 0.5, 1.2
_SOME_ROWS = (1 << 240) - 1  # enough to reject most pairs of guards cheaply


@cache
def variables_of(clause: Clause) -> tuple[str, ...]:
    return tuple(name for name in KIND_OF if name in symbols(clause.term))


def is_true(clause: Clause, states: States) -> bool:
    rows = states.rows(variables_of(clause))
    return rows.bits(clause.term) == (1 << rows.count) - 1


def _is_for_sweeps(guard: Term) -> bool:
    """Whether it picks out a range of records, or the arcs of one vertex."""
    is_order = isinstance(guard, tuple) and guard[0] in ("<", "<=") and guard[1] != "Sent"
    return is_order or "tail" in symbols(guard)


def _claims_every_arc(stage: Sequence[Term], literals: Sequence[Term]) -> bool:
    """Whether a clause needs a scan to miss no arc. No bound needs that, and no axiom gives it."""
    terms = (*map(negation, stage), *literals)
    by_range = any(isinstance(t, tuple) and t[0] == "and" for t in stage)
    for b in VARIABLES["arc"]:
        premises = (t[1] for t in terms if isinstance(t, tuple) and t[0] == "not")
        if not by_range and not any(isinstance(t, tuple) and t[1:] == (b,) for t in premises):
            parts = (part for term in terms for part in subterms(term) if isinstance(part, tuple))
            if any(part[1:] == (b,) and part[0].startswith(("ran", "tip")) for part in parts):
                return True
    return False


class Candidate(NamedTuple):
    clause: Clause
    cost: float
    guards: tuple[Term, ...]


class Candidates:
    """Those of one schema, up to a level of intricacy.

    At level 0 a record may be excepted only by name, and its rank is that of its own class.
    """

    def __init__(self, schema: Schema, states: States, words: Vocabulary, level: int) -> None:
        self.variables, self._schema, self._states = schema.variables, schema, states
        self._words, self._level = words, level
        self._kinds = tuple(words.model.memory.is_a(KIND_OF[x], x) for x in schema.variables)
        self._classes = [all_of(*self._kinds, *stage) for stage in schema.classes]
        distinct = {c.literals: c for c in reversed(schema.conclusions) if c.level <= level}
        self._conclusions = [(c, any_of(*c.literals)) for c in reversed(distinct.values())]
        self._symbols = [frozenset(symbols(term)) for _, term in self._conclusions]
        self._exceptions = [g for g in schema.guards if {*symbols(g)} & {*schema.variables}]
        self._guards: list[tuple[Term, int]] | None = None
        self._found: dict[tuple[int, int], list[Candidate]] = {}

    def _sufficient(
        self, members: int, conclusion: Conclusion, term: Term
    ) -> list[tuple[Term, ...]]:
        """The least sets of guards under which the conclusion is true of some members, and all."""
        bits = self._states.rows(self.variables).bits
        failures = members & ~bits(term)
        if not failures:
            return [()] if members or not self.variables else []
        if failures == members:
            return []
        if self._guards is None:
            allowed = self._schema.guards if self._level or not self.variables else self._exceptions
            self._guards = [(guard, bits(guard)) for guard in allowed]
        excuses = [(guard, bits(guard)) for guard in conclusion.excuses]
        useful = []
        found: list[tuple[Term, ...]] = []
        for k, (guard, true) in enumerate(excuses + self._guards):
            left = failures & true
            if left != failures and members & true != left:
                if left:
                    useful.append((guard, true, left, left & _SOME_ROWS, k < len(excuses)))
                elif (guard,) not in found and guard not in conclusion.literals:
                    found.append((guard,))
        for one, other in combinations(useful, 2):
            allowed_together = one[4] or self._level or not self.variables
            if allowed_together and not (one[3] & other[3] or one[2] & other[2]):
                found += [(one[0], other[0])] if members & one[1] & other[1] else []
        return found

    def _candidates(self, j: int, k: int) -> Iterator[Candidate]:
        (conclusion, term), stage = self._conclusions[k], self._schema.classes[j]
        if conclusion.stage is not None and not self._level and conclusion.stage not in stage:
            return
        if any(negation(term) in conclusion.literals for term in stage):
            return
        is_untouched = stage and all(isinstance(t, tuple) and t[0] == "not" for t in stage)
        if conclusion.is_narrow and is_untouched and self._level < 2:
            return
        if _claims_every_arc(stage, conclusion.literals):
            return
        rows = self._states.rows(self.variables)
        members = rows.bits(self._classes[j])
        cost = conclusion.cost + _STAGE_COST * len(stage) + _VARIABLE_COST * len(self.variables)
        if conclusion.is_narrow and self.variables:
            oddity = self._words.oddity(stage, sorted(self._symbols[k]))
            if oddity >= VERY_ODD and not self._level:
                return
            cost += oddity
            cost += _BREADTH_COST * (members.bit_count() / max(rows.count, 1)) ** (
                1 / len(self.variables)
            )
        for guards in self._sufficient(members, conclusion, term):
            if conclusion.is_narrow and not self._level and any(map(_is_for_sweeps, guards)):
                continue
            premises = (*self._kinds, *stage, *guards)
            guarding = sum(self._cost(guard, conclusion, bool(stage)) for guard in guards)
            yield Candidate(
                Clause((*map(negation, premises), *conclusion.literals)), cost + guarding, guards
            )

    def _cost(self, guard: Term, conclusion: Conclusion, has_class: bool) -> float:
        """A class says more plainly than a guard which records are meant."""
        if guard in conclusion.excuses and (has_class or not self.variables):
            return _EXCUSE_COST
        by_name = isinstance(guard, tuple) and guard[0] in ("not", "and")
        return _EXCEPTION_COST if by_name and guard in self._exceptions else _GUARD_COST

    def false_in(
        self, rows: Rows, wanted: Callable[[frozenset[str]], bool]
    ) -> Iterator[list[Candidate]]:
        """For each conclusion whose symbols are wanted, the clauses that are false in some row."""
        classes = [
            (j, members) for j, term in enumerate(self._classes) if (members := rows.bits(term))
        ]
        for k, (_, term) in enumerate(self._conclusions if classes else ()):
            if not wanted(self._symbols[k]):
                continue
            false, found = ~rows.bits(term), []
            for j, members in classes:
                if members & false:
                    if (j, k) not in self._found:
                        self._found[j, k] = list(self._candidates(j, k))
                    for candidate in self._found[j, k]:
                        left = members & false
                        for guard in candidate.guards:
                            left &= rows.bits(guard)
                        found += [candidate] if left else []
            if found:
                yield found
