"""Deriving a bound as the book does: by Kirchhoff's law, and a few facts that runs suggest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, permutations

from mmix.analysis.runner import Run
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.graphs.kind import GraphKind
from mmix.machine.counts import BAD_GUESS_OOPS
from mmix.program.formula import Number
from mmix.program.polynomial import ONE, Polynomial, combination, expanded, factors
from mmix.program.program import Program
from mmix.proof.deriving import traces
from mmix.proof.deriving.blocks import stretches
from mmix.proof.deriving.counting import Counting
from mmix.proof.deriving.events import Keys
from mmix.proof.deriving.facts import EVENTS, LEVELS, PROVABLE, Fact, Guesses
from mmix.proof.deriving.frequencies import Frequencies
from mmix.proof.deriving.linear_program import LinearProgram, Weighted, loop_mems
from mmix.proof.deriving.places import places
from mmix.proof.trusted.arithmetic import at_most, mems
from mmix.proof.trusted.counters import LOGARITHMS
from mmix.proof.trusted.flow import Edge, Flow, Site, Unmodelled
from mmix.proof.trusted.model import flow_graph, program_model, split_claim
from mmix.proof.trusted.paths import Model


def _growth(term: str) -> tuple[int, int]:
    """The degree of a term without its logarithms, and with them."""
    powers = factors(term)
    return sum(k for name, k in powers.items() if "(" not in name), powers.total()


class Study:
    """What is known of a program from some of its runs. Raises Unmodelled."""

    def __init__(self, program: Program, runs: Sequence[Run]) -> None:
        self.program = program
        self.flow = flow_graph(program)
        self.model: Model | None = None
        self.keys: Keys | None = None
        self.traces: list[traces.SampleRun] = []
        self._steps: traces.Steps | None = None
        self.stray: list[int] = []
        """The accesses that go to no record, or to more than one field."""
        if isinstance(program.kind, GraphKind | ArrayKind):
            registers = program_model(program, self.flow, {}).registers
            self.traces = traces.record(program, self.flow, registers, runs)
            found, cell_size, self.stray = places(program, self.flow, self.traces)
            self.model = program_model(program, self.flow, found, cell_size)
        if self.model and self.traces:
            self._steps = traces.Steps(self.traces)
            self.keys = Keys(self.model, self._steps)
        self.test_on(runs)

    def test_on(self, runs: Sequence[Run]) -> None:
        """From now on, guess only what is true of these runs."""
        kind = self.program.kind
        self.table = Frequencies(self.flow, runs)
        self.sizes = [size for size in kind.sizes if (self.table.value({size: 1}) >= 0).all()]
        halves = isinstance(kind, GraphKind) and kind.undirected
        sites = list(stretches(self.flow))
        counting = Counting(self.table, self._steps, sites, self.sizes) if self._steps else None
        self.guesses = Guesses(self.table, sites, self.keys, counting, self.sizes, halves)

    @cached_property
    def claim(self) -> tuple[Polynomial, dict[Site, Number]] | None:
        """The bound that is claimed, with its named counts apart; None if it cannot be followed."""
        polynomial = expanded(self.program.bound) if self.program.bound else None
        return None if polynomial is None else split_claim(self.program, polynomial)

    @cached_property
    def costs(self) -> dict[Site, Number]:
        """The mems of each instruction, less what the claim's named counts allow it."""
        costs = mems(self.flow)
        for site, allowed in (self.claim[1] if self.claim else {}).items():
            costs[site] = costs.get(site, 0) - allowed
        return costs

    def terms(self, quadratic: bool = False) -> list[str]:
        """Those that a bound may have, the fastest growing first."""
        terms = [*self.sizes, *(self.claim[0] if self.claim else ()), ONE]
        for term in [term for term in terms if "lg(n" in term]:
            terms += (term.replace(x, y) for x, y in permutations(LOGARITHMS.values()))
        if self.claim is None and isinstance(self.program.kind, ArrayKind):
            terms.append("lg(n+1)")  # not lg(n) too: each can be traded for the other, without end
        if quadratic:
            terms += (f"{size}^2" for size in self.sizes[-1:])
            terms += ["*".join(self.sizes)] if len(self.sizes) == 2 else []
        usable = [x for x in dict.fromkeys(terms) if (self.table.value({x: 1}) >= 0).all()]
        return sorted(usable, key=_growth, reverse=True)

    def ordered(self, bound: Polynomial) -> dict[str, Number]:
        order = [*self.terms(quadratic=True), *bound]
        return dict(sorted(bound.items(), key=lambda x: (x[0] == ONE, order.index(x[0]))))


@dataclass(frozen=True)
class Derivation:
    """A bound from tested facts; or else the loop that nothing bounds, or an obstacle."""

    program: Program
    study: Study | None = None
    obstacle: Unmodelled | None = None
    weighted: Weighted | None = None
    gives_claim: bool = False
    loops: Sequence[Sequence[Edge]] = ()
    """The loops that together cost more than the claim allows; or the one that nothing bounds."""
    loop_term: str | None = None
    """Each may run once for each unit of this."""

    @property
    def facts(self) -> list[Fact]:
        return [fact for _, fact in self.weighted.facts] if self.weighted else []

    @cached_property
    def derived(self) -> dict[str, Number] | None:
        """The bound, such as {"m": 5, "n": 17}; with the claim's named counts, if it has any."""
        if self.weighted is None or self.study is None:
            return None
        bound, claim = self.weighted.bound, self.program.bound and expanded(self.program.bound)
        if claim and self.study.claim:
            bound = combination([(1, bound), (1, claim), (-1, self.study.claim[0])])
        return self.study.ordered(bound)

    def _best(self, costs: dict[Site, Number], facts: Sequence[Fact]) -> Polynomial | None:
        assert self.study is not None
        found = LinearProgram(self.study.flow, costs, facts, [*self.study.sizes, ONE]).best()
        return self.study.ordered(found.bound) if found else None

    @cached_property
    def oops(self) -> Polynomial | None:
        """The bound on oops that the same facts give, if they give one."""
        return self._best(_oops(self.study.flow), self.facts) if self.study else None

    @cached_property
    def sharper(self) -> Polynomial | None:
        """A better bound, if more facts of the provable sort give one."""
        if self.study is None or self.derived is None:
            return None
        terms, guesses = self.study.terms(), self.study.guesses
        facts = [fact for level in range(EVENTS + 1) for fact in guesses.level(level, terms)]
        best = self._best(mems(self.study.flow), facts)
        return best if best and best != self.derived and at_most(best, self.derived) else None


def as_json(bound: Polynomial | None) -> dict[str, int | str] | None:
    """A fraction becomes a string, such as "1/2"."""
    return (
        None
        if bound is None
        else {k: x if isinstance(x, int) else str(x) for k, x in bound.items()}
    )


def _oops(flow: Flow) -> dict[Site, Number]:
    costs: dict[Site, Number] = {Site(at): i.opcode.oops for at, i in flow.instructions.items()}
    branches = ((at, i.opcode) for at, i in flow.instructions.items() if i.opcode.is_branch)
    return costs | {Site(at, not opcode.is_probable): BAD_GUESS_OOPS for at, opcode in branches}


def _programs(study: Study, own: Sequence[Fact], barred: Sequence[Fact]) -> Iterator[LinearProgram]:
    """With more and more intricate facts. Without a claim to meet, the first level is skipped."""
    facts, terms = [fact for fact in own if fact.event and fact not in barred], study.terms()
    for level in range(LEVELS):
        facts += (fact for fact in own if not fact.event and level == PROVABLE + 1)
        facts += (fact for fact in study.guesses.level(level, terms) if fact not in barred)
        if level or study.claim:
            yield LinearProgram(study.flow, study.costs, facts, terms)
    terms, linear = study.terms(quadratic=True), facts
    facts = [fact for fact in linear if fact.is_provable]
    facts += (fact for fact in study.guesses.level(PROVABLE, terms) if fact not in barred)
    yield LinearProgram(study.flow, study.costs, facts, terms)
    facts = [*facts, *linear, *study.guesses.level(PROVABLE + 1, terms)]
    yield LinearProgram(study.flow, study.costs, facts, terms)


def _best_within(problem: LinearProgram, claim: Polynomial) -> Weighted | None:
    """Counters are chosen to give the claim, and no more: the sharpest are the hardest to prove."""
    weighted = problem.best(claim)
    if weighted and any(fact.counter for _, fact in weighted.facts):
        enough = problem.cheapest(claim)
        if enough and all(fact.is_provable for _, fact in enough.facts):
            facts = [fact for _, fact in enough.facts]
            return LinearProgram(problem.flow, problem.costs, facts, problem.terms).best(claim)
    return weighted


def derive_from(study: Study, own: Sequence[Fact] = (), barred: Sequence[Fact] = ()) -> Derivation:
    """The best bound from the plainest facts that give the claim, or else that give any bound."""
    claim = study.claim[0] if study.claim else None
    found, nearest = Derivation(study.program, study), None
    for problem in _programs(study, own, barred):
        over = problem.excess(claim or {})
        if over is None:
            continue
        if claim is None:
            return replace(found, weighted=problem.best())
        if (
            not over
            and (weighted := _best_within(problem, claim))
            and at_most(weighted.bound, claim)
        ):
            return replace(found, weighted=weighted, gives_claim=True)
        nearest = nearest or (problem, over)
    if nearest is None or claim is None:
        return replace(found, loops=problem.loops(None)[:1])
    problem, over = nearest
    weighted, term = problem.best(combination([(1, claim), (1, over)])), next(iter(over), None)
    loops = problem.loops(term) if term and term != ONE else []
    costs = [loop_mems(study.flow, loop) for loop in loops]
    enough = (k for k, x in enumerate(accumulate(costs), 1) if x > claim.get(term or ONE, 0))
    return replace(found, weighted=weighted, loops=loops[: next(enough, 0)], loop_term=term)


def follows(study: Study, fact: Fact, known: Sequence[Fact]) -> bool:
    """Whether a fact is a consequence of others, and of Kirchhoff's law."""
    counts, limit = fact.inequality
    terms = list(dict.fromkeys((*study.terms(), *limit)))
    found = LinearProgram(study.flow, counts, known, terms).cheapest(limit)
    return found is not None and at_most(found.bound, limit)


def derive(program: Program, runs: Sequence[Run]) -> Derivation:
    """The bound that follows from facts which are true of these runs."""
    try:
        return derive_from(Study(program, runs))
    except Unmodelled as obstacle:
        return Derivation(program, obstacle=obstacle)
