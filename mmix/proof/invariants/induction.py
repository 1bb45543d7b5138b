"""Finding invariants by need.

To meet a goal, ask the solver for a state at the start of the path that defeats it. Among the
clauses that are true of all sampled states, take the simplest that are false of that one, and
ask again. The clauses that the solver needs in the end become goals in their turn, for each path
that leads to their cut. One that cannot be proved is struck out, and whatever rested on it is
tried afresh.
"""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple, TypeAlias

from mmix.progress import Progress
from mmix.proof.deriving.blocks import nests
from mmix.proof.invariants.attempt import Attempt, SolverSession, applications, names_in
from mmix.proof.invariants.candidates import Candidate, Candidates, is_true, variables_of
from mmix.proof.invariants.evaluation import Valuation, ValuationRows, is_predicate
from mmix.proof.invariants.ghosts import Ghosts
from mmix.proof.invariants.idioms import Idioms
from mmix.proof.invariants.states import KIND_OF, Samples
from mmix.proof.invariants.vocabulary import Vocabulary
from mmix.proof.trusted.certificate import Certificate, Instance
from mmix.proof.trusted.memory import CONSTANTS
from mmix.proof.trusted.paths import START, Goal, Path
from mmix.proof.trusted.terms import VARIABLES, Clause, Term, all_of, negation

Task: TypeAlias = tuple[int, Goal | Clause]
"""The number of a path, and one of its goals or a clause that is to hold at its end."""

_ROUNDS = 30
_AT_ONCE = 12  # clauses taken up in one round
_SPREAD = 1.0  # of their costs
_DISTANCES = (0.5, 1.0)  # of a conclusion from the goal, tried in turn
_ORDINARY = frozenset((*CONSTANTS, *KIND_OF, "vertex", "arc", "tail", "tip", "depth"))


class Argument(NamedTuple):
    """The clauses that a task rests on, and the instances of them and of the axioms."""

    clauses: Sequence[Clause]
    instances: Sequence[Instance]


class Defeat(NamedTuple):
    """A state at the start of a path that defeats an aim, and that no candidate rules out.

    `earlier` may show how such a state comes about, from another cut.
    """

    path: Path
    aim: Goal | Clause
    state: Valuation
    earlier: Defeat | None = None


class _Agenda:
    """The clauses that are needed so far, and the tasks that follow from that."""

    def __init__(self, search: Induction) -> None:
        self._search, self._count = search, 0
        self.needed: dict[int, dict[Clause, None]] = {cut: {} for cut in search.model.cuts}
        self.done: list[Task] = []
        self.waiting: list[tuple[float, int, Task]] = []
        for k, path in enumerate(search.model.paths):
            goals = (g for g in path.goals if g.event is None or g.site in search.sites[g.event])
            self.add((k, goal) for goal in goals)

    def add(self, new: Iterable[Task]) -> None:
        """Plain clauses come first, so that they are at hand for the others."""
        search, tasks = self._search, list(new)
        while tasks:
            k, aim = task = tasks.pop()
            if (argument := search.arguments.get(task)) is None:
                cost = search.costs[aim] if isinstance(aim, Clause) else 2 + (aim.event is not None)
                self._count += 1
                heapq.heappush(self.waiting, (cost, -self._count, task))
                continue
            self.done.append(task)
            cut = search.model.paths[k].source
            for clause in argument.clauses:
                if clause not in self.needed[cut]:
                    self.needed[cut][clause] = None
                    tasks += ((j, clause) for j in search.into[cut])


class Induction:
    """A search for invariants. `own` are the reader's clauses, which are always at hand."""

    def __init__(
        self,
        samples: Samples,
        ghosts: Ghosts,
        own: Mapping[int, Sequence[Clause]],
        progress: Progress,
        levels: int = 3,
    ) -> None:
        self.model = model = samples.model
        self.sites = [set(wanted) for wanted in ghosts.sites]
        self.unmet: dict[Goal, Defeat | None] = {}
        """The goals that could not be met. There is no defeat if the solver's work ran out."""
        self.is_exhausted = False
        self.costs = {clause: 0.0 for clauses in own.values() for clause in clauses}
        self.arguments: dict[Task, Argument] = {}
        paths = list(enumerate(model.paths))
        self.into = {cut: [k for k, path in paths if path.target == cut] for cut in model.cuts}
        self._states, self._own, self._progress, self._levels = samples.at, own, progress, levels
        self._words = vocabulary = Vocabulary(samples, ghosts.stages)
        self.session = SolverSession(model, vocabulary.indexing.numbered)
        self._idioms = {cut: Idioms(vocabulary, cut) for cut in model.cuts}
        nest = nests(model.flow)
        self._nests = {
            cut: [at for at in model.cuts if nest[at] == nest[cut]] for cut in model.cuts
        }
        self._rise_to(0)

    def _rise_to(self, level: int) -> None:
        """With more intricate clauses to lean on, those that were struck out get another chance."""
        self.level, cuts = level, self.model.cuts
        self._struck: dict[int, set[frozenset[Term]]] = {cut: set() for cut in cuts}
        self._defeats: dict[tuple[int, Term], list[tuple[Path, ValuationRows]]] = {}
        self._earlier: dict[Task, Defeat] = {}
        self._candidates = {
            cut: [
                Candidates(schema, self._states[cut], self._words, level)
                for schema in idioms.schemas
            ]
            for cut, idioms in self._idioms.items()
        }

    def run(self, budget: int) -> Certificate | None:
        """None if safety cannot be shown, or the work runs out."""
        agenda, latest = _Agenda(self), list[Goal]()
        while agenda.waiting:
            if (work := self.session.work) > budget:
                self.is_exhausted = True
                self.unmet = self.unmet or dict.fromkeys(latest)
                return None
            count = sum(map(len, agenda.needed.values()))
            self._progress(f"Proving: {count:,} invariants so far", work / budget)
            task = heapq.heappop(agenda.waiting)[2]
            path, aim = self.model.paths[task[0]], task[1]
            latest = [aim] if isinstance(aim, Goal) else latest
            found = self._argue(path, aim, agenda.needed.get(path.source, ()))
            if isinstance(found, Argument):
                self.arguments[task] = found
                self.unmet = {goal: x for goal, x in self.unmet.items() if goal != aim}
                agenda.add([task])
                continue
            defeat = found and Defeat(path, aim, found, self._earlier.get(task))
            if isinstance(aim, Clause):
                self._strike(path.target or 0, aim, defeat)
            elif not self._give_up(aim, defeat):
                return None
            agenda = _Agenda(self)
        instances = {task: self.arguments[task].instances for task in agenda.done}
        invariants = {cut: list(clauses) for cut, clauses in agenda.needed.items()}
        return Certificate(invariants, instances, self.sites)

    def _give_up(self, goal: Goal, defeat: Defeat | None) -> bool:
        """Turn to more intricate clauses, or else do without the goal. False if it is essential."""
        self.unmet[goal] = defeat
        if self.level + 1 < self._levels:
            self._rise_to(self.level + 1)
        elif goal.event is not None:
            self.sites[goal.event].remove(goal.site)
        else:
            self.unmet = {goal: defeat}
            return False
        return True

    def _strike(self, cut: int, clause: Clause, defeat: Defeat | None) -> None:
        """Forget the arguments that rest on the clause, and note why, if that is plain enough."""
        self._struck[cut].add(frozenset(clause.literals))
        cause = defeat and (defeat.earlier if defeat.path.source == cut else defeat)
        for task, argument in list(self.arguments.items()):
            if self.model.paths[task[0]].source == cut and clause in argument.clauses:
                del self.arguments[task]
                if cause and not variables_of(clause):
                    self._earlier.setdefault(task, cause)

    def _is_struck(self, cut: int, clause: Clause) -> bool:
        """A state that has defeated one clause defeats those like it that it also breaks."""
        defeats = self._defeats.get((cut, clause.literals[-1]), ())
        literals, struck = frozenset(clause.literals), self._struck[cut]
        if literals not in struck and any(
            not state.bits(path.now(clause.term)) for path, state in defeats
        ):
            struck.add(literals)
        return literals in struck

    def _stand_in(self, cut: int, clause: Clause) -> Clause | None:
        """The clause itself, if it is a candidate here; but better, that its class is empty."""
        choices = [clause]
        for x in variables_of(clause)[:1]:
            kind = negation(self.model.memory.is_a(KIND_OF[x], x))
            simple = (t for t in clause.literals if t != kind and len(applications(t)) == 1)
            stages = [t for t in simple if is_predicate(applications(t)[0][0]) and x in names_in(t)]
            parts = (*combinations(stages, 1), *combinations(stages, 2))
            choices[:0] = (Clause((kind, *literals)) for literals in parts)
        for choice in choices:
            if not self._is_struck(cut, choice) and is_true(choice, self._states[cut]):
                self.costs.setdefault(choice, 1.0)
                return choice
        return None

    def _argue(
        self, path: Path, aim: Goal | Clause, needed: Collection[Clause]
    ) -> Argument | Valuation | None:
        """An argument for the aim; or else a state that defeats it, if the solver has found one."""
        cut, first = path.source, []
        if isinstance(aim, Goal):
            denial = all_of(*aim.given, negation(aim.claim))
        else:
            denial = all_of(*path.conditions, negation(path.now(aim.term)))
            if cut != START and (earlier := self._stand_in(cut, aim)):
                is_kept = path.now(earlier.term) == earlier.term
                if is_kept and set(earlier.literals) <= set(aim.literals):
                    return Argument([earlier], [Instance(earlier)])
                first.append(earlier)
        pointers = {} if cut == START else {k: self._idioms[cut].pointers(k) for k in VARIABLES}
        self.session.solver.say("(push 1)")
        try:
            attempt = Attempt(self.session, path, denial, pointers)
            return self._converse(attempt, path, aim, first, needed)
        finally:
            self.session.solver.say("(pop 1)")

    def _converse(
        self,
        attempt: Attempt,
        path: Path,
        aim: Goal | Clause,
        first: list[Clause],
        needed: Collection[Clause],
    ) -> Argument | Valuation | None:
        """Most tasks need only what speaks of nothing else, so that is tried first."""
        cut, at_hand = path.source, attempt.near | _ORDINARY
        rest = [*needed, *(c for c in self._own.get(cut, ()) if not self._is_struck(cut, c))]
        clauses = first + [c for c in rest if names_in(c.term) <= at_hand and not variables_of(c)]
        for _ in range(_ROUNDS):
            for clause in clauses:
                attempt.assume(clause)
            state = attempt.refute()
            if state == "unsat":
                return self._least(attempt, needed)
            if isinstance(state, str) or cut == START:
                break
            clauses = [clause for clause in rest if clause not in attempt.switches]
            if not (clauses := clauses or self._against(attempt, cut)):
                break
        if isinstance(state, str):
            return None
        if isinstance(aim, Clause) and (cut == START or not clauses):
            like = path.target or 0, aim.literals[-1]
            self._defeats.setdefault(like, []).append((path, ValuationRows(state, {})))
        may_be_shown = isinstance(aim, Goal) or (cut != path.target and not variables_of(aim))
        return attempt.plainer(state) if may_be_shown else state

    def _least(self, attempt: Attempt, needed: Collection[Clause]) -> Argument:
        """Do without the dearest new clauses, one by one, as far as that is possible."""
        core, kept, essential = attempt.core(), list(attempt.switches), set(needed)
        while untried := [clause for clause in core if clause not in essential]:
            dearest = max(untried, key=self.costs.__getitem__)
            limit = self.costs[dearest]
            fewer = [c for c in kept if c in essential or c in core or self.costs[c] < limit]
            fewer.remove(dearest)
            if attempt.ask(fewer) == "unsat":
                core, kept = attempt.core(), fewer
            essential.add(dearest)
        unused = attempt.switches.keys() - set(core)
        return Argument(core, [x for x in attempt.instances if x.clause not in unused])

    def _cost(self, candidate: Candidate, cut: int) -> float:
        """A clause that fails elsewhere in its loops is more likely to hold by accident."""
        clause = candidate.clause
        if clause not in self.costs:
            registers = {int(name[1:]) for name in names_in(clause.term) if name[0] == "$"}
            cuts = [at for at in self._nests[cut] if registers <= self._words.live[at]]
            failing = sum(not is_true(clause, self._states[at]) for at in cuts)
            penalty = failing and (1 + failing / len(cuts)) * (0.8 if variables_of(clause) else 0.2)
            self.costs[clause] = candidate.cost + penalty
        return self.costs[clause]

    def _against(self, attempt: Attempt, cut: int) -> list[Clause]:
        """The cheapest candidates that are false in the solver's state, and near to the goal."""

        def distance(names: frozenset[str]) -> float:
            far = names - attempt.near - _ORDINARY
            return (len(far) + len(far - attempt.in_play)) / 4

        def is_near(farthest: float, names: frozenset[str]) -> bool:
            touches = farthest > _DISTANCES[0] or not attempt.near.isdisjoint(names - _ORDINARY)
            return distance(names) <= farthest and (touches or names <= _ORDINARY)

        found: list[tuple[float, Candidate]] = []
        for farthest in _DISTANCES:
            for schema in self._candidates[cut]:
                rows, _ = attempt.rows.of(schema.variables)
                for alike in schema.false_in(rows, partial(is_near, farthest)):
                    fresh = [
                        (c.cost + distance(names_in(c.clause.term)), c)
                        for c in alike
                        if c.clause not in attempt.switches and not self._is_struck(cut, c.clause)
                    ]
                    found += sorted(fresh, key=lambda pair: pair[0])[:3]
            if found:
                break
        found.sort(key=lambda pair: pair[0])
        costed = [(x - c.cost + self._cost(c, cut), c.clause) for x, c in found[: 3 * _AT_ONCE]]
        costed.sort(key=lambda pair: pair[0])
        return [clause for x, clause in costed[:_AT_ONCE] if x <= costed[0][0] + _SPREAD]
