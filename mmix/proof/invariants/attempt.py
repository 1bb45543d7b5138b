"""Asking the solver whether some clauses rule out the denial of a goal.

The solver never sees a quantifier. Clauses and axioms are instantiated here, at the terms that the
goal speaks of; those of two variables only where a state that the solver has found breaks them.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product

from mmix.proof.invariants.candidates import variables_of
from mmix.proof.invariants.evaluation import Valuation, ValuationRows
from mmix.proof.invariants.solver import Solver
from mmix.proof.invariants.states import KIND_OF, domains
from mmix.proof.trusted.certificate import Instance
from mmix.proof.trusted.memory import CONSTANTS, GRAPH
from mmix.proof.trusted.paths import Model, Path
from mmix.proof.trusted.terms import VARIABLES, Clause, Term, smt, subterms, symbols

ODD = "odd"
_SMALLER = (1 << 64, 1 << 42, 1 << 33, 1 << 28, 9)  # sizes of input that are tried in turn
_QUESTION = 3000  # the work that a question is taken to cost, besides the solver's own


@lru_cache(maxsize=1 << 16)
def names_in(term: Term) -> frozenset[str]:
    """Its symbols; and ODD, if it speaks of parity."""
    return frozenset(symbols(term)) | ({ODD} if 2 in _moduli(term) else set())


def _moduli(term: Term) -> set[Term]:
    return {part[2] for part in subterms(term) if isinstance(part, tuple) and part[0] == "mod"}


@lru_cache(maxsize=1 << 16)
def _written(instance: Instance) -> tuple[str, tuple[tuple[str, Term], ...]]:
    return smt(term := instance.term), applications(term)


def applications(term: Term) -> tuple[tuple[str, Term], ...]:
    parts = (part for part in subterms(term) if isinstance(part, tuple) and len(part) == 2)
    return tuple(dict.fromkeys(part for part in parts if part[0] != "not"))


@lru_cache(maxsize=1 << 16)
def _trigger(axiom: Clause) -> tuple[str | None, frozenset[str]]:
    """The function at whose arguments an axiom is wanted, and the symbols that must be in play."""
    own = [f for f, argument in applications(axiom.term) if argument in KIND_OF]
    special = [f for f in own if f in GRAPH.values() or f.startswith("rank")]
    needs = [s for s in names_in(axiom.term) if s.startswith(("$", "count", ODD, "rJ"))]
    if any(f.startswith("rank") for f in own):
        needs = [f for f in own if f.startswith("rank")]
    ghosts = [f for f in own if f.startswith("ran")]
    return next(iter(special + ghosts + own), None), frozenset(needs)


class SolverSession:
    """A solver that knows the symbols of a model, and the axioms by their numbers of variables.

    Remainders are slow. So an axiom that has them is used only for records that are `numbered`.
    """

    def __init__(self, model: Model, numbered: Collection[str] = ()) -> None:
        self.domains, self.questions = domains(model), 0
        self.spared = [
            axiom
            for axiom in model.axioms
            if _moduli(axiom.term) - {2} and names_in(axiom.term).isdisjoint(numbered)
        ]
        axioms = [axiom for axiom in model.axioms if axiom not in self.spared]
        self.axioms = [[a for a in axioms if len(variables_of(a)) == k] for k in range(3)]
        self.solver = Solver()
        longest = max(model.paths, key=lambda path: len(path.names))
        options = "(set-option :produce-unsat-cores true)"
        self.solver.say(f"{options}(set-logic QF_UFLIA){model.declarations(longest)}")

    @property
    def work(self) -> int:
        return self.solver.work() + _QUESTION * self.questions


class Attempt:
    """The questions about one denial. `near` are its symbols, and `in_play` those of all said."""

    def __init__(
        self,
        session: SolverSession,
        path: Path,
        denial: Term,
        pointers: Mapping[str, Sequence[Term]],
    ) -> None:
        self.session, self.solver = session, session.solver
        facts = [*path.definitions, denial]
        self.pending = [f"(assert {smt(fact)})" for fact in facts]
        self.near = frozenset().union(*map(names_in, facts))
        self.in_play = set(self.near)
        self.switches: dict[Clause, str] = {}
        self.instances: dict[Instance, None] = {}
        self._applied: dict[tuple[str, Term], None] = {}
        self.terms: dict[str, dict[Term, None]] = {kind: {} for kind in VARIABLES}
        self._note(application for fact in facts for application in applications(fact))
        for name in sorted(self.near & KIND_OF.keys()):
            self.terms[KIND_OF[name]][name] = None
        for kind, registers in pointers.items():
            self.terms[kind] |= {r: None for r in registers if _is_near(r, self.near)}

    def _note(self, applied: Iterable[tuple[str, Term]]) -> None:
        for function, argument in applied:
            self._applied[function, argument] = None
            kind = self.session.domains[function]
            if kind in self.terms and (kind == "frame" or argument != 0):
                self.terms[kind][argument] = None

    def assume(self, clause: Clause) -> None:
        if clause not in self.switches:
            self.switches[clause] = name = f"h{len(self.switches)}"
            self.pending.append(f"(declare-fun {name} () Bool)")
            self.in_play |= names_in(clause.term)
            if not variables_of(clause):
                self._note(_written(Instance(clause))[1])

    def _add(self, clause: Clause, *terms: Term) -> bool:
        instance = Instance(clause, tuple(zip(variables_of(clause), terms, strict=True)))
        if instance in self.instances:
            return False
        self.instances[instance] = None
        text, applied = _written(instance)
        self._applied |= dict.fromkeys(applied)
        switch = self.switches.get(clause)
        self.pending.append(f"(assert (=> {switch} {text}))" if switch else f"(assert {text})")
        return True

    def _axioms(self, variables: int) -> Iterator[Clause]:
        for axiom in self.session.axioms[variables]:
            if _trigger(axiom)[1] <= self.in_play:
                yield axiom

    def _instantiate(self) -> None:
        """Clauses of one variable are taken at every term of its kind; those of two, by need."""
        for clause in (*self._axioms(0), *self.switches):
            names = variables_of(clause)
            if len(names) < 2:
                for terms in product(*[self.terms[KIND_OF[name]] for name in names]):
                    self._add(clause, *terms)
        arguments: dict[str | None, list[Term]] = {}
        for function, argument in self._applied:
            arguments.setdefault(function, []).append(argument)
        for axiom in self._axioms(1):
            trigger = _trigger(axiom)[0]
            own = self.terms[KIND_OF[variables_of(axiom)[0]]]
            if trigger in ("vertex", "arc"):
                wanted = [*own, *(t for t in arguments.get(trigger, ()) if _depth(t) < 2)]
            else:
                wanted = [t for t in arguments.get(trigger, ()) if t in own or _depth(t) < 3]
            for term in wanted:
                self._add(axiom, term)

    def ask(self, clauses: Iterable[Clause]) -> str:
        self.session.questions += 1
        switches = " ".join(self.switches[clause] for clause in clauses)
        text, self.pending = "".join(self.pending), []
        return self.solver.say(f"{text}(check-sat-assuming ({switches}))")

    def refute(self) -> Valuation | str:
        """A state that obeys the denial and all that is assumed; else "unsat" or "unknown"."""
        self._instantiate()
        while (answer := self.ask(self.switches)) == "sat":
            state = self.solver.valuation()
            self.rows = _Choices(state, self.terms)
            added = False
            for clause in (
                *self._axioms(2),
                *(c for c in self.switches if len(variables_of(c)) > 1),
            ):
                rows, tuples = self.rows.of(variables_of(clause))
                false = ~rows.bits(clause.term)
                for k, terms in enumerate(tuples):
                    if false >> k & 1:
                        added |= self._add(clause, *terms)
            if not added:
                return state
            self._instantiate()
        return answer

    def plainer(self, state: Valuation) -> Valuation:
        """A state fit to be shown: its records are aligned, and if possible they are few."""
        for axiom in self.session.spared:
            for term in list(self.terms[KIND_OF[variables_of(axiom)[0]]]):
                self._add(axiom, term)
        for size in _SMALLER:
            self.pending.append(f"(assert (<= (+ N M) {size}))")
            if isinstance(found := self.refute(), str):
                break
            state = found
        return state

    def core(self) -> list[Clause]:
        names = self.solver.core()
        return [clause for clause, name in self.switches.items() if name in names]


def _is_near(pointer: Term, near: frozenset[str]) -> bool:
    own = names_in(pointer) - {*CONSTANTS}
    return bool(own) and own <= near


def _depth(term: Term) -> int:
    if not isinstance(term, tuple):
        return 0
    return (len(term) == 2) + max(map(_depth, term[1:]))


class _Choices:
    """The ways to give variables the values that some terms have in one state."""

    def __init__(self, state: Valuation, terms: Mapping[str, Iterable[Term]]) -> None:
        self._state, self._terms = state, terms
        self._ground = ValuationRows(state, {})
        self._found: dict[tuple[str, ...], tuple[ValuationRows, list[tuple[Term, ...]]]] = {}

    def of(self, variables: tuple[str, ...]) -> tuple[ValuationRows, list[tuple[Term, ...]]]:
        if variables not in self._found:
            tuples = list(product(*[self._terms[KIND_OF[name]] for name in variables]))
            values = {
                name: [self._ground.column(terms[j])[0] for terms in tuples]
                for j, name in enumerate(variables)
            }
            self._found[variables] = ValuationRows(self._state, values), tuples
        return self._found[variables]
