"""Proving the facts of a derivation: choose the ghosts, find invariants, and have them checked."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from mmix.errors import Diagnostic, InputError
from mmix.files import atomic_output
from mmix.program.polynomial import expanded
from mmix.progress import Progress
from mmix.proof.annotations import Annotations
from mmix.proof.deriving.derivation import Derivation, Study
from mmix.proof.deriving.facts import EVENTS, PROVABLE, Fact
from mmix.proof.deriving.linear_program import LinearProgram
from mmix.proof.invariants.candidates import is_true
from mmix.proof.invariants.ghosts import for_halting, ghosts
from mmix.proof.invariants.induction import Induction
from mmix.proof.invariants.solver import Solver, is_installed
from mmix.proof.invariants.states import Samples
from mmix.proof.obstacles import Obstacle, explain
from mmix.proof.trusted.certificate import Certificate, Script, established, scripts
from mmix.proof.trusted.flow import Unmodelled
from mmix.proof.trusted.paths import START, Model
from mmix.proof.trusted.terms import Clause, symbols
from mmix.proof.trusted.verdict import THEOREMS, proves
from mmix.proof.wording import Names

WORK = 80_000_000
"""What the solver may do at effort 1."""
_CONFIRMING = 20_000_000  # for each question of the final check
_CALLERS = "Within a subroutine, the main program's register i is saved(i, 0)."
_EXHAUSTED = "the solver's work ran out; --effort gives it more"
UNCONFIRMED = "the solver could not confirm the proof that it had found"


@dataclass
class Outcome:
    """`known` are the facts proved. `obstacle` says what kept any others from being proved."""

    known: list[Fact] = field(default_factory=list)
    halting: list[Fact] = field(default_factory=list)
    """Facts that only the halting needs."""
    complete: bool = False
    """Whether they prove the bound."""
    obstacle: Obstacle | None = None
    notes: list[str] = field(default_factory=list)
    work: int = 0
    invariants: int = 0
    scripts: Iterable[Script] | None = None
    answers: list[str] = field(default_factory=list)
    """The problems that the program is proved to answer rightly, if it halts."""


def _own_invariants(
    annotations: Annotations, samples: Samples, notes: list[str]
) -> dict[int, list[Clause]]:
    """Each is offered at the cuts where it is true of all the sampled states."""
    model = samples.model
    own: dict[int, list[Clause]] = {cut: [] for cut in model.cuts}
    for span, clause in annotations.invariants:
        known = all(name in model.sorts for name in symbols(clause.term))
        cuts = [cut for cut in model.cuts if known and is_true(clause, samples.at[cut])]
        for cut in cuts:
            own[cut].append(clause)
        if not cuts:
            why = "holds at the head of no loop" if known else "is of a field that is never used"
            note = f"The invariant at line {span.place.line} {why}, and was not used."
            notes.append(f"{note} {_CALLERS}" if known and model.flow.calls else note)
    return own


def confirm(script: Script) -> str:
    return Solver(_CONFIRMING).say(script.text)


def _checked(derivation: Derivation, model: Model, found: Certificate) -> Outcome:
    """Everything that the search has found is checked here by the trusted part."""
    inequalities = established(model, found, confirm)
    if inequalities is None:
        return Outcome(obstacle=Obstacle(UNCONFIRMED))
    return concluded(derivation, [Fact(x, 1) for x in (*inequalities, *THEOREMS)], model, found)


def concluded(
    derivation: Derivation, known: list[Fact], model: Model, found: Certificate
) -> Outcome:
    """Have the trusted part say whether the facts that a certificate establishes give the bound."""
    study, inequalities = derivation.study, [fact.inequality for fact in known]
    assert study is not None
    program, bound = study.program, derivation.weighted.bound if derivation.weighted else {}
    claim = expanded(program.bound) if program.bound else bound
    terms = list(dict.fromkeys((*study.terms(), *bound)))
    weighted = LinearProgram(study.flow, study.costs, known, terms).cheapest(bound)
    chosen = weighted.facts if weighted else []
    weights = [sum(x for x, used in chosen if used is fact) for fact in known]
    return Outcome(
        known,
        complete=claim is not None and proves(program, study.flow, claim, inequalities, weights),
        invariants=sum(map(len, found.invariants.values())),
        scripts=scripts(model, found),
    )


def _spare_facts(study: Study, annotations: Annotations) -> Iterator[list[Fact]]:
    """Those that may show a loop to end: first the events, and then the counters."""
    own = [fact for _, fact in annotations.facts if fact.event in annotations.events.values()]
    yield [*own, *(f for k in range(EVENTS + 1) for f in study.guesses.level(k, study.terms()))]
    yield study.guesses.level(PROVABLE, study.terms())
    yield study.guesses.level(PROVABLE, study.terms(quadratic=True))


def _cannot_begin(study: Study, names: Names) -> Obstacle | None:
    if study.model is None:
        return Obstacle("only the facts of programs on graphs and arrays can be proved")
    if not study.traces:
        return Obstacle("no run was short enough to learn invariants from")
    if study.stray:
        at = study.stray[0]
        reason = f"the access at {names.place(at)} does not keep to one field, array or variable"
        return Obstacle(reason, [names.line(at)], advice="Give each its own load or store.")
    memory = study.model.memory
    for at, place in memory.places.items():
        if place.kind == "cell" and not memory.fits(place):
            reason = f"the access at {names.place(at)} is wider than others in the workspace"
            return Obstacle(reason, [names.line(at)], advice="Give all its arrays one width.")
    if not is_installed():
        return Obstacle("z3 is not installed; `pip install '.[prove]'` in mmix's folder adds it")
    return None


def prove_facts(
    derivation: Derivation,
    annotations: Annotations,
    budget: int,
    progress: Progress,
    barred: Collection[Fact] = (),
) -> Outcome:
    study = derivation.study
    assert study is not None
    names = Names(study.program, study.flow)
    if obstacle := _cannot_begin(study, names):
        return Outcome(obstacle=obstacle)
    progress("Looking for invariants", None)
    pool = ((f for f in part if f not in barred) for part in _spare_facts(study, annotations))
    halting, notes = for_halting(study, derivation.facts, pool), list[str]()
    try:
        chosen = ghosts(study, [*derivation.facts, *halting], [*annotations.events.values()])
        samples = Samples(chosen.model, study.traces)
        search = Induction(samples, chosen, _own_invariants(annotations, samples, notes), progress)
    except Unmodelled as error:
        reason = f"at {names.place(error.address)}, {error.reason}"
        return Outcome(obstacle=Obstacle(reason, [names.line(error.address)]))
    outcome = Outcome()
    if found := search.run(budget):
        progress("Checking the proof", None)
        outcome = _checked(derivation, chosen.model, found)
    if search.unmet and not outcome.complete and not outcome.obstacle:
        outcome.obstacle = explain(search.unmet, chosen.model, halting, names)
    if search.is_exhausted:
        so_far = outcome.obstacle or Obstacle("")
        reason = ". Until then ".join(filter(None, (_EXHAUSTED, so_far.reason)))
        outcome.obstacle = so_far._replace(reason=reason)
    return replace(outcome, halting=halting, notes=notes, work=search.session.work)


def write_scripts(found: Iterable[Script], names: Names, folder: Path) -> None:
    """A file of SMT-LIB for each path, to each of whose questions the answer is unsat."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            Diagnostic(f"cannot make this folder: {error.strerror}", str(folder))
        ) from None
    for k, script in enumerate((script for script in found if script.questions), 1):
        path = script.path
        source = "the start" if path.source == START else f"line {names.line(path.source)}"
        lines = " ".join(str(names.line(at)) for at in path.addresses)
        heading = f"; The path from {source}, by lines {lines}.\n"
        heading += f"; The answer to each of its {script.questions} questions must be unsat.\n"
        with atomic_output(folder / f"path-{k:03}.smt2") as file:
            file.write((heading + script.text).encode())
