"""Finding the instances of given invariants, and of the axioms, that a goal rests on.

The solver proposes a state that defeats the goal. The instances that are false in that state are
added, and it is asked again. Variables range at first over the records that the goal speaks of;
if no instance is false there, also over those that they point to, and so on for a few steps.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, repeat
from typing import TypeAlias

from mmix.proof.invariants.solver import Solver
from mmix.proof.invariants.states import KIND_OF, domains
from mmix.proof.trusted.certificate import Instance
from mmix.proof.trusted.paths import Model, Path
from mmix.proof.trusted.terms import Clause, Term, smt, substituted, subterms
from mmix.proof.written.compiled import State, counterexamples, evaluator, variables_in

Records: TypeAlias = dict[str, dict[int, Term]]
"""For each kind of record, some addresses, each with a term that has that value."""

_KIND_OF = KIND_OF | {"z": "vertex"}
_STEPS = 2  # along pointers
_MOST_AT_ONCE = 3  # instances of one clause
_ROUNDS = 100
WORK_PER_GOAL = 6_000_000
_SPECIAL = ("rank", "missing", "$", "mod", "reach", "rfirst", "rnext")


@lru_cache(maxsize=1 << 14)
def _written(instance: Instance) -> str:
    return smt(instance.term)


@lru_cache(maxsize=1 << 12)
def _special(term: Term) -> frozenset[str]:
    """Those of its symbols that only some goals have to do with."""
    heads = (part[0] if isinstance(part, tuple) else part for part in subterms(term))
    return frozenset(x for x in heads if isinstance(x, str) and x.startswith(_SPECIAL))


class InstanceFinder:
    """For the goals of one path. The solver must know the model's symbols."""

    def __init__(
        self, solver: Solver, model: Model, path: Path, invariants: Sequence[Clause]
    ) -> None:
        self._solver = solver
        functions = (name for name, sort in model.sorts.items() if not sort.startswith("()"))
        self._domains = dict.fromkeys(functions, "vertex") | domains(model)
        self._definitions = "".join(f"(assert {smt(term)})" for term in path.definitions)
        self._invariants, self._axioms = invariants, model.axioms
        self._computed = frozenset().union(*map(_special, path.definitions))
        ground = [clause for clause in invariants if not variables_in(clause.term)]
        self._useful = dict.fromkeys(map(Instance, ground))
        self._at_hand = self._arguments([*path.definitions, *(clause.term for clause in ground)])
        self._pointers = [
            (kind, term)
            for kind, term in self._arguments(
                clause.term for clause in (*invariants, *model.axioms)
            )
            if term not in _KIND_OF and len(variables_in(term)) < 2
        ]

    def _arguments(self, terms: Iterable[Term]) -> list[tuple[str, Term]]:
        """What functions are applied to in these terms, each with the kind of record that it is."""
        parts = (part for term in terms for part in subterms(term) if isinstance(part, tuple))
        applied = (part for part in parts if part[0] in self._domains)
        return list(dict.fromkeys((self._domains[f], x) for f, *xs in applied for x in xs))

    def refuting(self, denial: Term, first: Sequence[Instance]) -> list[Instance] | None:
        """Instances that contradict the denial of a goal; None if none are found.

        Those that earlier goals needed are assumed from the start, along with `first`.
        """
        terms = [*self._arguments([denial]), *self._at_hand]
        self._solver.say(f"(push 1){self._definitions}(assert {smt(denial)})")
        assumed: list[Instance] = []
        in_play = self._computed | _special(denial)
        new, needed = [*{**self._useful, **dict.fromkeys(first)}], None
        limit = self._solver.work() + WORK_PER_GOAL
        for _ in range(_ROUNDS):
            answer = self._ask(assumed, new)
            assumed += new
            in_play = in_play.union(*(_special(instance.clause.term) for instance in new))
            if answer == "unsat":
                needed = [assumed[k] for k in sorted(int(h[1:]) for h in self._solver.core())]
                self._useful |= dict.fromkeys(needed)
            new = self._false_instances(terms, in_play) if answer == "sat" else []
            if not new or self._solver.work() > limit:
                break
        self._solver.say("(pop 1)")
        return needed

    def _ask(self, old: Sequence[Instance], new: Sequence[Instance]) -> str:
        """Instance k is switched on by assuming hk, so that the solver can say which it needed."""
        text = "".join(
            f"(declare-fun h{k} () Bool)(assert (=> h{k} {_written(instance)}))"
            for k, instance in enumerate(new, len(old))
        )
        switches = " ".join(f"h{k}" for k in range(len(old) + len(new)))
        return self._solver.say(f"{text}(check-sat-assuming ({switches}))")

    def _state(self) -> State:
        values, functions = self._solver.valuation()
        state: State = defaultdict(int, values)
        for name in self._domains:
            entries, default = functions.get(name, ({}, 0))
            state[name] = defaultdict(repeat(default).__next__, entries)
        return state

    def _false_instances(
        self, terms: Sequence[tuple[str, Term]], in_play: frozenset[str]
    ) -> list[Instance]:
        """An axiom about a symbol that is not in play is a last resort; but `mod` is too slow."""
        state = self._state()
        clauses = [*self._invariants, *(a for a in self._axioms if _special(a.term) <= in_play)]
        for records in self._widening(state, terms):
            if found := list(_false_at(clauses, state, records)):
                return found
        rest = [axiom for axiom in self._axioms if "mod" not in _special(axiom.term)]
        return list(_false_at(rest, state, records))

    def _widening(self, state: State, terms: Sequence[tuple[str, Term]]) -> Iterator[Records]:
        """These terms; then also what the goal's variables point to; then what any points to."""
        records: Records = defaultdict(dict)
        variables: Records = defaultdict(dict)
        _include(records, state, terms)
        yield records
        _include(variables, state, (pair for pair in terms if pair[1] in _KIND_OF))
        self._follow_pointers(state, variables, records)
        yield records
        _include(records, state, (pair for pair in self._pointers if not variables_in(pair[1])))
        for _ in range(_STEPS):
            self._follow_pointers(state, {k: dict(x) for k, x in records.items()}, records)
            yield records

    def _follow_pointers(self, state: State, sources: Records, records: Records) -> None:
        for kind, pointer in self._pointers:
            for name in variables_in(pointer):
                for source, term in sources.get(_KIND_OF[name], {}).items():
                    address = evaluator(pointer)(state, source)
                    if address not in records[kind]:
                        records[kind][address] = substituted(pointer, {name: term})


def _include(records: Records, state: State, terms: Iterable[tuple[str, Term]]) -> None:
    for kind, term in terms:
        address = evaluator(term)(state, *(state[name] for name in variables_in(term)))
        records[kind].setdefault(address, term)


def _false_at(clauses: Sequence[Clause], state: State, records: Records) -> Iterator[Instance]:
    choices = {name: records[kind] for name, kind in _KIND_OF.items()}
    for clause in clauses:
        for values in islice(counterexamples(clause)(state, choices), _MOST_AT_ONCE):
            pairs = zip(variables_in(clause.term), values, strict=True)
            yield Instance(clause, tuple((name, choices[name][x]) for name, x in pairs))
