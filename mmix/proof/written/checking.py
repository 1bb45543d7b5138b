"""Putting the obligations of a written proof to the solver, and saying which one fails."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import zip_longest

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.layout import GraphLayout
from mmix.progress import Progress
from mmix.proof.deriving.derivation import Derivation, Study, follows
from mmix.proof.deriving.facts import Fact
from mmix.proof.deriving.linear_program import LinearProgram
from mmix.proof.invariants.solver import Solver, is_installed
from mmix.proof.proving import UNCONFIRMED, Outcome, concluded, confirm
from mmix.proof.trusted.answers import specification
from mmix.proof.trusted.certificate import Certificate, Instance, scripts
from mmix.proof.trusted.flow import Site, Unmodelled, is_halt
from mmix.proof.trusted.paths import START, Goal, Path
from mmix.proof.trusted.terms import Clause, Term, all_of, negation, symbols
from mmix.proof.trusted.verdict import THEOREMS, bounded_sites
from mmix.proof.trusted.written import WrittenModel, conclusions
from mmix.proof.wording import Names, listed
from mmix.proof.written.instances import WORK_PER_GOAL, InstanceFinder
from mmix.proof.written.reading import WrittenProof
from mmix.proof.written.trial import false_claims

_TRIALS = 60  # small graphs, on which a proof is run first
_UNUSED_FIELD = "it speaks of a field that no instruction uses"


class Gap(Exception):
    """The reason why a written proof cannot be followed."""


def _described(graph: Graph) -> str:
    arcs = " ".join(f"{v}→{u}" for v, u in zip(graph.tails, graph.tips, strict=True))
    return f"n = {graph.n} and " + (f"the arcs are {arcs}" if arcs else "there are no arcs")


def _untouched(model: WrittenModel, cut: int, wanted: Collection[str]) -> Iterator[Clause]:
    """It goes without saying that a ghost has its first value, until some path could change it."""
    cuts, earlier = [cut], []
    for target in cuts:
        for path in (path for path in model.paths if path.target == target):
            earlier.append(path)
            cuts += [] if path.source in cuts else [path.source]
    counts: dict[Term, Term] = {f"count{k}": 0 for k in range(len(model.events))}
    used = {ghost: x for ghost, x in model.first.items() if symbols(ghost)[0] in wanted}
    for ghost, first in (counts | used).items():
        if all(path.now(ghost) == (first if path.source == START else ghost) for path in earlier):
            yield Clause((("=", ghost, first),))


class Checker:
    """A written proof, with the model that it is about. Raises Gap."""

    def __init__(self, study: Study, proof: WrittenProof) -> None:
        self.study, self.proof = study, proof
        self.names, plain = Names(study.program, study.flow), study.model
        assert plain is not None
        cuts = [cut for cut in proof.cuts if cut in plain.flow.instructions]
        if loop := plain.flow.loop_avoiding(set(map(Site, cuts))):
            raise Gap(f"no `%! at` names a label in {self.names.loop(loop)}")
        found = (specification(problem, plain.memory) for problem in study.program.problems)
        try:
            self.model = WrittenModel(
                plain.flow,
                plain.memory,
                plain.first_global,
                plain.loaded,
                proof.events,
                cuts,
                assignments=proof.assignments,
                tokens=proof.tokens,
                measures=proof.measures,
                specifications=list(filter(None, found)),
                steps=proof.steps,
            )
            self.paths = self.model.paths
        except ValueError:
            raise Gap(_UNUSED_FIELD) from None
        except Unmodelled as obstacle:
            raise Gap(f"at {self.names.place(obstacle.address)}, {obstacle.reason}") from None
        used = {name for x in proof.invariants for name in symbols(x.clause.term)}
        if used - self.model.sorts.keys():
            raise Gap(_UNUSED_FIELD)
        self.invariants = {cut: list(_untouched(self.model, cut, used)) for cut in cuts}
        for cut, clauses in self.invariants.items():
            clauses += (x.clause for x in proof.invariants if cut in x.cuts)

    def _is_answer(self, aim: Goal | Clause) -> bool:
        if isinstance(aim, Clause) or aim.event is not None:
            return False
        return is_halt(self.model.flow.instructions[aim.site.address])

    def _denials(self, path: Path) -> Iterator[tuple[Goal | Clause, Term]]:
        for goal in path.goals:
            yield goal, all_of(*goal.given, negation(goal.claim))
        for clause in self.invariants[path.target] if path.target is not None else ():
            yield clause, all_of(*path.conditions, negation(path.now(clause.term)))

    def certificate(self, budget: int, progress: Progress) -> Certificate:
        """If only the answer does not follow, the model ceases to ask for it. Raises Gap."""
        model, solver, instances = self.model, Solver(WORK_PER_GOAL), {}
        longest = max(self.paths, key=lambda path: len(path.names))
        options = "(set-option :produce-unsat-cores true)(set-logic QF_UFLIA)"
        solver.say(options + model.declarations(longest))
        for k, path in enumerate(self.paths):
            progress("Following the written proof", k / len(self.paths))
            given = self.invariants.get(path.source, [])
            finder = InstanceFinder(solver, model, path, given)
            for aim, denial in self._denials(path):
                before = [Instance(aim)] if isinstance(aim, Clause) and aim in given else []
                if before and path.now(before[0].term) == before[0].term:
                    instances[k, aim] = before
                elif solver.work() > budget:
                    raise Gap("the solver's work ran out; --effort gives it more")
                elif (needed := finder.refuting(denial, before)) is not None:
                    instances[k, aim] = needed
                elif self._is_answer(aim):
                    unasked = [s._replace(at_halt=[]) for s in model.specifications]
                    self.model = replace(model, specifications=unasked)
                else:
                    raise Gap(self._unproved(path, aim))
        sites = [{site for site, _ in event.keys} for event in model.events]
        return Certificate(self.invariants, instances, sites)

    def try_out(self) -> None:
        """Run the proof on small graphs, which costs little. Raises Gap if some claim is false."""
        layouts = [t.layout for t in self.study.traces if isinstance(t.layout, GraphLayout)]
        for layout in sorted(layouts[:_TRIALS], key=lambda layout: layout.size):
            for path, aim in false_claims(self.model, self.invariants, layout):
                if not self._is_answer(aim):
                    claim, where = self._claim(path, aim), _described(layout.graph)
                    raise Gap(f"{claim} is false {self._way(path)}, when {where}")

    def _unproved(self, path: Path, aim: Goal | Clause) -> str:
        reason = (
            f"{self._claim(path, aim)} was not seen to fail, but is not shown {self._way(path)}"
        )
        if path.source not in self.invariants:
            return reason
        return f"{reason}; an invariant may be missing at {self._label(path.source)}"

    def _claim(self, path: Path, aim: Goal | Clause) -> str:
        if isinstance(aim, Clause):
            there = (x for x in self.proof.invariants if x.clause == aim and path.target in x.cuts)
            return next((f"the invariant at line {x.line}" for x in there), "an invariant")
        at, label = aim.site.address, self._label(aim.site.address)
        if aim.event is not None:
            return f"the claim that {label} has a new {self.model.events[aim.event].kind}"
        if isinstance(aim.claim, tuple) and aim.claim[0] == "=" and self._takes_token(aim.site):
            return f"the claim that {label} finds a token"
        if self.model.flow.instructions[at].opcode.is_return:
            return f"the claim that {label} returns to its caller"
        return f"the claim that {label} stays within its records"

    def _takes_token(self, site: Site) -> bool:
        return any(site in dict(tokens.takes) for tokens in self.model.tokens)

    def _label(self, at: int) -> str:
        label = self.study.program.code[at].label
        return label if label and not label[0].isdigit() else self.names.place(at)

    def _way(self, path: Path) -> str:
        """Such as "on the way from T4 through T5 and T6 to T4"."""
        source = self._label(path.source) if path.source in self.invariants else "the start"
        labels = (self.study.program.code[at].label for at in path.addresses[1:])
        between = [label for label in labels if label and not label[0].isdigit()]
        through = f" through {listed(between)}" if between else ""
        target = "the end" if path.target is None else self._label(path.target)
        return f"on the way from {source}{through} to {target}"

    def conclusions(self, certificate: Certificate) -> tuple[list[Fact], list[str]]:
        """The facts and the answers that the trusted part finds to be proved. Raises Gap."""
        found = conclusions(self.model, self.study.program.problems, certificate, confirm)
        if found is None:
            raise Gap(UNCONFIRMED)
        pairs = zip_longest([*found[0], *THEOREMS], self.model.events)  # the events come first
        return [Fact(x, 1, event) for x, event in pairs], [problem.name for problem in found[1]]


def _derivation(guessed: Derivation, study: Study, known: list[Fact]) -> Derivation:
    """The derivation from these facts; but the guessed one is plainer, if they prove it too."""
    program, names = study.program, Names(study.program, study.flow)
    if loop := study.flow.loop_avoiding(bounded_sites([fact.inequality for fact in known])):
        raise Gap(f"none of its facts bounds {names.loop(loop)}")
    if guessed.gives_claim and all(follows(study, fact, known) for fact in guessed.facts):
        return guessed
    problem = LinearProgram(study.flow, study.costs, known, study.terms())
    weighted = problem.best(study.claim[0] if study.claim else None)
    if weighted is None or (program.bound and not study.claim):
        raise Gap("its facts do not give the bound")
    return Derivation(program, study, weighted=weighted, gives_claim=study.claim is not None)


def follow(
    guessed: Derivation, proof: WrittenProof, budget: int, progress: Progress
) -> tuple[Derivation, Outcome]:
    """Check a written proof. Even if it does not give the bound, it may prove the answer."""
    study, outcome = guessed.study, Outcome()
    if study is None or study.stray or not is_installed():
        return guessed, outcome  # the search will say what is in the way
    try:
        checker = Checker(study, proof)
        checker.try_out()
        certificate = checker.certificate(budget, progress)
        progress("Checking the proof", None)
        known, answers = checker.conclusions(certificate)
        if answers:
            outcome = Outcome(answers=answers, scripts=scripts(checker.model, certificate))
        derivation = _derivation(guessed, study, known)
    except Gap as gap:
        note = f"The proof at line {proof.line} does not prove the bound: {gap}."
        return guessed, replace(outcome, notes=[note])
    notes = []
    if checker.model.specifications and not answers:
        notes.append(f"The invariants of the proof at line {proof.line} do not give the answer.")
    outcome = concluded(derivation, known, checker.model, certificate)
    return derivation, replace(outcome, notes=notes, answers=answers)
