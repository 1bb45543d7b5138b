"""Finding invariants by need.

To meet a goal, ask the solver for a state at the start of the path that defeats it. Among the
clauses that are true of all sampled states, take the simplest that are false of that one, and
ask again. The clauses that the solver needs in the end become goals in their turn, for each path
that leads to their cut. One that cannot be proved is struck out, and whatever rested on it is
tried afresh.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

from mmix.progress import Progress
from mmix.proof.candidates import Candidate, Candidates, is_true, variables_of
from mmix.proof.evaluation import Valuation, ValuationRows
from mmix.proof.ghosts import Ghosts
from mmix.proof.idioms import Idioms, Vocabulary
from mmix.proof.solver import Solver
from mmix.proof.states import KIND_OF, Samples, domains
from mmix.proof.trusted.certificate import Certificate, Instance
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.memory import CONSTANTS, GRAPH, is_a
from mmix.proof.trusted.paths import START, Goal, Path
from mmix.proof.trusted.terms import (
    VARIABLES,
    Clause,
    Term,
    all_of,
    negation,
    smt,
    subterms,
    symbols,
)

Task: TypeAlias = tuple[int, Goal | Clause]
"""The number of a path, and one of its goals or a clause that is to hold at its end."""

_ROUNDS = 30
_AT_ONCE = 12  # clauses taken up in one round
_LEVELS = 3
_DISTANCES = (0.5, 1.0)  # of a conclusion from the goal, tried in turn
_SPREAD = 1.0  # of the costs of the clauses that are taken up together
_QUESTION = 3000  # the work that a question is taken to cost, besides the solver's own
_ORDINARY = frozenset((*CONSTANTS, *KIND_OF, "vertex", "arc", "tail", "tip", "depth"))


class Argument(NamedTuple):
    """The clauses that a task rests on, and the instances of them and of the axioms."""

    clauses: Sequence[Clause]
    instances: Sequence[Instance]


@cache
def _symbols(term: Term) -> frozenset[str]:
    has_mod = any(isinstance(part, tuple) and part[0] == "mod" for part in subterms(term))
    return frozenset(symbols(term)) | ({"mod"} if has_mod else set())


@cache
def _written(instance: Instance) -> tuple[str, tuple[tuple[str, Term], ...]]:
    return smt(term := instance.term), _applications(term)


def _applications(term: Term) -> tuple[tuple[str, Term], ...]:
    parts = (part for part in subterms(term) if isinstance(part, tuple) and len(part) == 2)
    return tuple(dict.fromkeys(part for part in parts if part[0] != "not"))


@cache
def _trigger(axiom: Clause) -> tuple[str | None, frozenset[str]]:
    """The function at whose arguments an axiom is wanted, and the symbols that must be in play."""
    own = [f for f, argument in _applications(axiom.term) if argument in KIND_OF]
    special = [f for f in own if f in GRAPH.values() or f.startswith("rank")]
    needs = (s for s in _symbols(axiom.term) if s.startswith(("$", "count", "mod", "rJ")))
    if any(f.startswith("rank") for f in own):
        needs = (f for f in own if f.startswith("rank"))
    ghosts = [f for f in own if f.startswith("ran")]
    return next(iter(special + ghosts + own), None), frozenset(needs)


class _Attempt:
    """The solver's questions about one task."""

    def __init__(self, search: Induction, path: Path, denial: Term) -> None:
        self.search, self.solver = search, search.solver
        facts = [*path.definitions, denial]
        self.pending = [f"(assert {smt(fact)})" for fact in facts]
        self.near = frozenset().union(*map(_symbols, facts))
        self.in_play = set(self.near)
        self.switches: dict[Clause, str] = {}
        self.instances: dict[Instance, None] = {}
        self.applications: dict[tuple[str, Term], None] = {}
        self.terms: dict[str, dict[Term, None]] = {kind: {} for kind in VARIABLES}
        self._note(application for fact in facts for application in _applications(fact))
        for name in sorted(self.near & KIND_OF.keys()):
            self.terms[KIND_OF[name]][name] = None
        for kind in self.terms if path.source != START else ():
            pointers = search.idioms[path.source].pointers(kind)
            self.terms[kind] |= {r: None for r in pointers if r in self.near}

    def _note(self, applications: Iterable[tuple[str, Term]]) -> None:
        for function, argument in applications:
            self.applications[function, argument] = None
            kind = self.search.domains[function]
            if kind in self.terms and (kind == "frame" or argument != 0):
                self.terms[kind][argument] = None

    def assume(self, clause: Clause) -> None:
        if clause not in self.switches:
            self.switches[clause] = name = f"h{len(self.switches)}"
            self.pending.append(f"(declare-fun {name} () Bool)")
            self.in_play |= _symbols(clause.term)
            if not variables_of(clause):
                self._note(_written(Instance(clause))[1])

    def _add(self, clause: Clause, *terms: Term) -> bool:
        instance = Instance(clause, tuple(zip(variables_of(clause), terms, strict=True)))
        if instance in self.instances:
            return False
        self.instances[instance] = None
        text, applications = _written(instance)
        self.applications |= dict.fromkeys(applications)
        switch = self.switches.get(clause)
        self.pending.append(f"(assert (=> {switch} {text}))" if switch else f"(assert {text})")
        return True

    def _axioms(self, variables: int) -> Iterator[Clause]:
        for axiom in self.search.axioms[variables]:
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
        for function, argument in self.applications:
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
        self.search.questions += 1
        switches = " ".join(self.switches[clause] for clause in clauses)
        text, self.pending = "".join(self.pending), []
        return self.solver.say(f"{text}(check-sat-assuming ({switches}))")

    def refute(self) -> Valuation | str:
        """A state that defeats the task and obeys what is assumed; else "unsat" or "unknown"."""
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

    def core(self) -> list[Clause]:
        names = self.solver.core()
        return [clause for clause, name in self.switches.items() if name in names]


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


class Induction:
    """A search for invariants. `own` are the reader's clauses, which are tried first."""

    def __init__(
        self,
        samples: Samples,
        ghosts: Ghosts,
        own: Mapping[int, Sequence[Clause]],
        progress: Progress,
    ) -> None:
        self.model = model = samples.model
        self.samples, self.progress, self.domains = samples, progress, domains(model)
        self.sites = [set(wanted) for wanted in ghosts.sites]
        self.axioms = [[a for a in model.axioms if len(variables_of(a)) == k] for k in range(3)]
        self.questions = 0
        self.unsafe: Site | None = None
        """Where safety could not be shown, which ends the search."""
        vocabulary = Vocabulary(samples, ghosts.stages)
        self._live = vocabulary.live
        self.idioms = {cut: Idioms(vocabulary, cut) for cut in model.cuts}
        self._rise_to(0)
        self._own = own
        self._costs = {clause: 0.0 for clauses in own.values() for clause in clauses}
        self._arguments: dict[Task, Argument] = {}
        self._into = {
            cut: sorted(
                (k for k, p in enumerate(model.paths) if p.target == cut),
                key=lambda k: model.paths[k].source == cut,
            )
            for cut in model.cuts
        }
        self._nests = {cut: self._nest(cut) for cut in model.cuts}
        self.solver = Solver()
        longest = max(model.paths, key=lambda path: len(path.names))
        options = "(set-option :produce-unsat-cores true)(set-option :model.compact false)"
        self.solver.say(f"{options}(set-logic QF_UFLIA){model.declarations(longest)}")

    def _rise_to(self, level: int) -> None:
        """With more intricate clauses to lean on, those that were struck out get another chance."""
        self.level = level
        self._struck: dict[int, set[Clause]] = {cut: set() for cut in self.model.cuts}
        self._candidates = {
            cut: [Candidates(family, self.samples.at[cut], level) for family in idioms.families]
            for cut, idioms in self.idioms.items()
        }

    @property
    def work(self) -> int:
        return self.solver.work() + _QUESTION * self.questions

    def _needs(self) -> tuple[dict[int, dict[Clause, None]], list[Task], Task | None]:
        """The clauses that are needed so far, the tasks that are done, and the next that is not."""
        needed: dict[int, dict[Clause, None]] = {cut: {} for cut in self.model.cuts}
        paths, done, waiting = self.model.paths, [], []
        goals = [(k, goal) for k, path in enumerate(paths) for goal in path.goals]
        tasks: list[Task] = [(k, g) for k, g in goals if g.event is None]
        tasks += ((k, g) for k, g in goals if g.event is not None and g.site in self.sites[g.event])
        tasks.reverse()
        while tasks:
            task = tasks.pop()
            argument = self._arguments.get(task)
            if argument is None:
                waiting.append(task)
                continue
            done.append(task)
            cut = paths[task[0]].source
            for clause in argument.clauses:
                if clause not in needed[cut]:
                    needed[cut][clause] = None
                    tasks += ((k, clause) for k in reversed(self._into[cut]))
        return needed, done, min(waiting, key=self._urgency, default=None)

    def _urgency(self, task: Task) -> float:
        """Plain clauses come first, so that they are at hand for the others."""
        aim = task[1]
        return self._costs[aim] if isinstance(aim, Clause) else 2.0 + (aim.event is not None)

    def _stand_in(self, cut: int, clause: Clause) -> Clause | None:
        """The clause itself, if it is a candidate here; but better, that its class is empty."""
        names = variables_of(clause)
        kinds = [negation(is_a(KIND_OF[name], name)) for name in names[:1]]
        stages = [
            t for t in clause.literals if len(_applications(t)) == 1 and _symbols(t) & {*names[:1]}
        ]
        stages = [t for t in stages if _applications(t)[0][0].rstrip("0123456789") == "ran"]
        for literals in (*combinations(stages, 1), *combinations(stages, 2)):
            if self._is_candidate(cut, simpler := Clause((*kinds, *literals))):
                self._costs.setdefault(simpler, 1.0)
                return simpler
        return clause if self._is_candidate(cut, clause) else None

    def run(self, budget: int) -> Certificate | None:
        """None if safety cannot be shown, or the work runs out."""
        while True:
            needed, done, task = self._needs()
            if task is None:
                break
            work = self.work
            if work > budget:
                return None
            count = sum(map(len, needed.values()))
            self.progress(f"Proving: {len(done):,} steps, {count:,} invariants", work / budget)
            path, aim = self.model.paths[task[0]], task[1]
            argument = self._argue(path, aim, needed.get(path.source, ()))
            if argument is not None:
                self._arguments[task] = argument
            elif isinstance(aim, Clause):
                self._strike(path.target or 0, aim)
            elif self.level + 1 < _LEVELS:
                self._rise_to(self.level + 1)
            elif aim.event is not None:
                self.sites[aim.event].remove(aim.site)
            else:
                self.unsafe = aim.site
                return None
        instances: list[dict[Instance, None]] = [{} for _ in self.model.paths]
        for task in done:
            instances[task[0]] |= dict.fromkeys(self._arguments[task].instances)
        invariants = {cut: list(clauses) for cut, clauses in needed.items()}
        return Certificate(invariants, [list(x) for x in instances], self.sites)

    def _strike(self, cut: int, clause: Clause) -> None:
        self._struck[cut].add(clause)
        self._arguments = {
            task: argument
            for task, argument in self._arguments.items()
            if self.model.paths[task[0]].source != cut or clause not in argument.clauses
        }

    def _is_candidate(self, cut: int, clause: Clause) -> bool:
        if cut == START or clause in self._struck[cut]:
            return False
        return is_true(clause, self.samples.at[cut])

    def _argue(self, path: Path, aim: Goal | Clause, needed: Collection[Clause]) -> Argument | None:
        cut, known = path.source, list(needed)
        if isinstance(aim, Goal):
            denial = all_of(*aim.given, negation(aim.claim))
        else:
            after = path.now(aim.term)
            if earlier := self._stand_in(cut, aim):
                if path.now(earlier.term) == earlier.term and {*earlier.literals} <= {
                    *aim.literals
                }:
                    return Argument([earlier], [Instance(earlier)])
                known.append(earlier)
            denial = all_of(*path.conditions, negation(after))
        known += (clause for clause in self._own.get(cut, ()) if clause not in self._struck[cut])
        self.solver.say("(push 1)")
        try:
            return self._converse(_Attempt(self, path, denial), cut, known, needed)
        finally:
            self.solver.say("(pop 1)")

    def _converse(
        self, attempt: _Attempt, cut: int, known: Sequence[Clause], needed: Collection[Clause]
    ) -> Argument | None:
        for _ in range(_ROUNDS):
            for clause in known:
                attempt.assume(clause)
            state = attempt.refute()
            if state == "unsat":
                break
            if isinstance(state, str) or cut == START or not (known := self._against(attempt, cut)):
                return None
        else:
            return None
        core, kept = attempt.core(), list(attempt.switches)
        essential = set(needed)
        while doubtful := [clause for clause in core if clause not in essential]:
            dearest = max(doubtful, key=lambda clause: self._costs[clause])
            limit = self._costs[dearest]
            fewer = [c for c in kept if c in essential or c in core or self._costs[c] < limit]
            fewer.remove(dearest)
            if attempt.ask(fewer) == "unsat":
                core, kept = attempt.core(), fewer
            essential.add(dearest)
        unused = attempt.switches.keys() - set(core)
        return Argument(core, [x for x in attempt.instances if x.clause not in unused])

    def _nest(self, cut: int) -> list[int]:
        """The cuts that lie on a loop with this one."""

        def reached(onward: Mapping[int, list[int]]) -> list[int]:
            found = [cut]
            for at in found:
                found += (
                    there for there in dict.fromkeys(onward.get(at, ())) if there not in found
                )
            return found

        paths = self.model.paths
        before = {at: [paths[k].source for k in ks] for at, ks in self._into.items()}
        after = {at: [there for there in before if at in before[there]] for at in before}
        return [at for at in reached(after) if at in reached(before)]

    def _cost(self, candidate: Candidate, cut: int) -> float:
        """A clause that fails elsewhere in its loops is more likely to hold by accident."""
        clause = candidate.clause
        if clause not in self._costs:
            registers = {int(name[1:]) for name in _symbols(clause.term) if name[0] == "$"}
            cuts = [at for at in self._nests[cut] if registers <= self._live[at]]
            failing = sum(not is_true(clause, self.samples.at[at]) for at in cuts)
            doubt = failing and (1 + failing / len(cuts)) * (0.8 if variables_of(clause) else 0.2)
            self._costs[clause] = candidate.cost + doubt
        return self._costs[clause]

    def _against(self, attempt: _Attempt, cut: int) -> list[Clause]:
        """The cheapest candidates that are false in the solver's state, and near to the goal."""

        def distance(names: frozenset[str]) -> float:
            far = names - attempt.near - _ORDINARY
            return (len(far) + len(far - attempt.in_play)) / 4

        def is_near(farthest: float, names: frozenset[str]) -> bool:
            touches = farthest > _DISTANCES[0] or not attempt.near.isdisjoint(names - _ORDINARY)
            return distance(names) <= farthest and (touches or names <= _ORDINARY)

        found: list[tuple[float, Candidate]] = []
        for farthest in _DISTANCES:
            for family in self._candidates[cut]:
                rows, _ = attempt.rows.of(family.variables)
                for alike in family.false_in(rows, partial(is_near, farthest)):
                    fresh = [
                        (c.cost + distance(_symbols(c.clause.term)), c)
                        for c in alike
                        if c.clause not in self._struck[cut] and c.clause not in attempt.switches
                    ]
                    found += sorted(fresh, key=lambda pair: pair[0])[:3]
            if found:
                break
        found.sort(key=lambda pair: pair[0])
        costed = [(x - c.cost + self._cost(c, cut), c.clause) for x, c in found[: 3 * _AT_ONCE]]
        costed.sort(key=lambda pair: pair[0])
        return [clause for x, clause in costed[:_AT_ONCE] if x <= costed[0][0] + _SPREAD]
