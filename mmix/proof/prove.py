"""`mmix prove`: derive a bound, prove its facts, and failing that, try to break them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from mmix.analysis.caveats import SPILLED, program_caveats
from mmix.analysis.check.findings import Findings
from mmix.analysis.check.growth import outgrow
from mmix.analysis.check.lines import line_ranges
from mmix.analysis.check.sample import Sample, require_effort
from mmix.analysis.options import CLAIMS, Options, takes
from mmix.analysis.preparation import ProgramSpec, load
from mmix.analysis.runner import Run, Runner
from mmix.errors import Diagnostic, InputError
from mmix.files import refuse_overwriting, require_folder
from mmix.inputs.graphs.kind import GraphKind
from mmix.program.formula import linear_text
from mmix.program.program import Program
from mmix.program.wording import plural
from mmix.progress import Progress, silent
from mmix.proof.annotations import Annotations, read_annotations
from mmix.proof.deriving.derivation import Derivation, Study, derive_from, follows
from mmix.proof.deriving.facts import Fact
from mmix.proof.deriving.frequencies import excess, frequency
from mmix.proof.deriving.linear_program import loop_mems
from mmix.proof.deriving.traces import small_graphs
from mmix.proof.obstacles import Obstacle
from mmix.proof.proving import WORK, Outcome, prove_facts, write_scripts
from mmix.proof.result import Proof, StatedFact, Verdict
from mmix.proof.trusted.flow import Site, Unmodelled
from mmix.proof.trusted.memory import MemoryModel
from mmix.proof.wording import Names, listed
from mmix.proof.written.checking import follow
from mmix.proof.written.reading import read_proof

_FIRST_LOOK = 0.1  # the effort of the check that suggests the facts
_SMALL_GRAPHS = 400
_ROUNDS = 3  # of attacking the facts that are only tested, and deriving again
_ATTEMPTS = 6  # at proving, each with other facts
_LARGEST_CONSTANT = 200_000
_NO_MEANS = (
    "A fact of this kind is never proved by itself. Try a looser bound, or name simpler facts "
    "with `%! fact`; in a written proof, tokens can charge one line to another."
)


class _Recorder(Runner):
    """Keeps every run that halts: the large ones, and those with other garbage, test facts too."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.runs: list[Run] = []

    def finish(self, layout: Any) -> Run:
        self.runs.append(run := super().finish(layout))
        return run


class _Prover:
    def __init__(self, program: Program, effort: float, progress: Progress) -> None:
        self.program, self.effort, self.progress = program, effort, progress
        self.annotations: Annotations = read_annotations(program)
        self.written_proof, self.written = read_proof(program), Outcome()
        self.runner = _Recorder(program)
        self.contradiction: str | None = None
        self.is_checked = False
        if program.problems:  # a wrong answer refutes, and only runs can show one
            self.check()
        else:
            self.sample = Sample(self.runner, min(effort, _FIRST_LOOK), 0, progress)
            self.sample.gather(large=False)
        for graph in small_graphs(_SMALL_GRAPHS) if isinstance(program.kind, GraphKind) else ():
            if self.sample.log.sound:
                self.sample.log.add(graph, "random")
        self.derivation, self.outcome = Derivation(program), Outcome()
        self.barred: list[Fact] = []
        self.work = int(effort * WORK)

    def check(self) -> None:
        """Make the very runs that `mmix check` makes."""
        self.sample = Sample(self.runner, min(self.effort, 1), 0, self.progress)
        self.sample.gather()
        if found := outgrow(self.sample):
            self.contradiction = f"on {found.family} with k = {found.k:,} the mems should pass it"
        self.is_checked = True

    def derive(self) -> None:
        """From all the runs so far. Those that led to a fault say little about frequencies."""
        self.progress("Deriving a bound", None)
        study, runs = self.derivation.study, self.runner.runs
        if not self.sample.log.sound:
            self.derivation = Derivation(self.program)
            return
        try:
            if study is None:
                study = Study(self.program, runs)
            else:
                study.test_on(runs)
            own = [f for _, f in self.annotations.facts if not study.table.breaking(f.inequality)]
            self.derivation = derive_from(study, own, self.barred)
        except Unmodelled as obstacle:
            self.derivation = Derivation(self.program, obstacle=obstacle)

    @property
    def suffices(self) -> bool:
        """Whether the facts, if true, give the claim; or any bound, where there is no claim."""
        found = self.derivation
        return found.gives_claim or (found.weighted is not None and self.program.bound is None)

    def is_proved(self, fact: Fact) -> bool:
        study, known = self.derivation.study, self.outcome.known
        return study is not None and bool(known) and follows(study, fact, known)

    def prove(self) -> None:
        """Where some facts resist, try again with others in their place.

        If no attempt succeeds, the first is the one that is reported.
        """
        first = None
        for _ in range(_ATTEMPTS):
            provable = all(fact.is_provable for fact in self.derivation.facts)
            work = self.work if provable or self.annotations.facts else self.work // 3
            found = prove_facts(self.derivation, self.annotations, work, self.progress, self.barred)
            self.outcome, self.work = found, self.work - found.work
            first = first or (self.derivation, found)
            failed = [f for f in (*self.derivation.facts, *found.halting) if not self.is_proved(f)]
            if found.complete or not (found.known and failed and provable) or self.work <= 0:
                break
            self.barred += failed
            self.derive()
            if not self.suffices or not all(fact.is_provable for fact in self.derivation.facts):
                break
        if first and not self.outcome.complete:
            (self.derivation, self.outcome), self.barred = first, []

    def steer_at_loop(self) -> None:
        sites = [edge.sites[-1] for loop in self.derivation.loops[:1] for edge in loop]

        def turns(run: Run) -> float:
            return min(frequency(run, site) for site in sites) / (
                self.program.kind.size(run.input) + 1
            )

        if sites and not self.sample.failure:
            self.sample.steer(turns, 0.3 * self.effort)

    def _try_constants(self) -> None:
        """A program that behaves otherwise at one size probably names that size."""
        study, log = self.derivation.study, self.sample.log
        if study is None or all(column.any() for column in study.table.sites.values()):
            return
        numbers = {i.z for i in study.flow.instructions.values() if not i.z_is_register}
        numbers |= {*self.program.image.globals}
        for size in sorted(x for x in numbers if 8 < x <= _LARGEST_CONSTANT)[-12:]:
            for family in list(self.sample.cases.large())[:2]:
                if not log.failed:
                    log.add(family(size), "families")

    def attack(self) -> None:
        """Run a whole check, and search for inputs that break the facts which are only tested."""
        if not self.is_checked:
            self.check()
        self._try_constants()
        self.derive()
        for _ in range(_ROUNDS):
            facts, study = self.derivation.facts, self.derivation.study
            if self.sample.failure or study is None or not self.suffices:
                break
            targets = [fact for fact in facts if fact.counter or not fact.is_provable]
            if not targets:
                break
            for fact in targets:
                self.sample.steer(partial(_nearness, fact), 0.05 * min(self.effort, 4))
            self.derive()
            if not any(study.table.breaking(fact.inequality) for fact in facts):
                break
        self.steer_at_loop()

    def run(self) -> None:
        self.derive()
        self.steer_at_loop()
        if self.written_proof and not self.sample.failure:
            found, self.written = follow(
                self.derivation, self.written_proof, self.work, self.progress
            )
            if self.written.complete:
                self.derivation, self.outcome = found, self.written
                return
        provable = self.suffices and all(fact.is_provable for fact in self.derivation.facts)
        if provable and not self.sample.failure:
            self.prove()
        if not self.sample.failure and not self.outcome.complete:
            self.attack()
            if self.suffices and not provable and not self.sample.failure:
                self.prove()
        if self.sample.failure:
            self.sample.shrunk()
            if self.suffices:
                self.derive()

    def statements(self) -> list[StatedFact]:
        """The derivation's facts; and what else it takes for granted, unless that is proved."""
        study, outcome = self.derivation.study, self.outcome
        if study is None:
            return []
        flow, names = study.flow, Names(self.program, study.flow)
        stated = [
            StatedFact(names.lines(fact.inequality.counts), names.fact(fact), self.is_proved(fact))
            for fact in (*self.derivation.facts, *filter(self.is_proved, outcome.halting))
        ]
        if outcome.complete or not self.suffices:
            return stated
        opcodes = {Site(at): i.opcode for at, i in flow.instructions.items()}
        stores = [site for site, opcode in opcodes.items() if opcode.size and not opcode.is_load]
        pops = [site for site, opcode in opcodes.items() if opcode.is_return]
        for sites, claim in (
            (stores, "no store changes the code"),
            (pops, "every POP returns to its caller"),
        ):
            if sites and not outcome.known:
                stated.append(StatedFact(names.lines(sites), claim, False))
        if all(fact.proved for fact in stated):
            loop = flow.loop_avoiding({site for x in outcome.known for site in x.inequality.counts})
            claim = f"{names.loop(loop)} ends" if loop else "the program reaches its Halt"
            stated.append(StatedFact(names.lines(map(Site, loop or [flow.entry])), claim, False))
        return stated

    def obstacle(self) -> Obstacle:
        """What stands between a conditional verdict and a proof."""
        study, outcome = self.derivation.study, self.outcome
        assert study is not None
        names = Names(self.program, study.flow)
        for fact in self.derivation.facts if outcome.known else ():
            if not fact.is_provable and not self.is_proved(fact):
                reason = f"it could not be shown that {names.fact(fact)}"
                return Obstacle(reason, names.lines(fact.inequality.counts), advice=_NO_MEANS)
        if outcome.obstacle:
            return outcome.obstacle
        missing = next(fact for fact in self.statements() if not fact.proved)
        return Obstacle(f"it could not be shown that {missing.claim}", missing.lines)

    def verdict(self) -> tuple[Verdict, str | None]:
        """With the reason that it is not `proved`."""
        found, claim = self.derivation, self.program.bound
        if self.sample.failure:
            return "refuted", why_not(found)
        if self.outcome.complete:
            return "proved", None
        if self.contradiction:
            return "open", f"the bound seems false: {self.contradiction}"
        if self.suffices:
            return "conditional", self.obstacle().reason
        if found.study and claim and found.study.claim is None:
            return (
                "open",
                f"{claim.text} is not a sum of terms that a derivation can be compared with",
            )
        return "open", why_not(found) or "no derivation was found"

    def caveats(self) -> Iterator[str]:
        program, study, log = self.program, self.derivation.study, self.sample.log
        of_runs = dict.fromkeys((*program_caveats(program), *log.caveats, *log.cases.caveats()))
        yield from (caveat for caveat in of_runs if caveat != SPILLED)
        if study and study.flow.calls:
            yield "Spills of the register stack are not charged as mems, and are not bounded."
        if self.outcome.complete and study and study.model:
            yield from _memory_caveats(study.model.memory)
        if not self.outcome.complete and log.inadmissible:
            yield "The facts were tested only on inputs that the program's problem admits."
        for span, fact in self.annotations.facts if study else ():
            if study and (run := study.table.breaking(fact.inequality)):
                where = program.kind.describe(run.input)
                yield f"The fact at line {span.place.line} is false ({where}), and was not used."
        yield from dict.fromkeys((*self.written.notes, *self.outcome.notes))


def _memory_caveats(memory: MemoryModel) -> Iterator[str]:
    if memory.uses_workspace:
        yield "To leave a workspace, an input is taken to fit only in 2^56 bytes or fewer."
    if any(place.kind == "table" for place in memory.places.values()):
        yield (
            "An index may overrun an array in the program's own data. "
            "It is only proved to miss the code, the variables, the input and the workspace."
        )


def _nearness(fact: Fact, run: Run) -> float:
    return excess(run, fact.inequality) / (run.program.kind.size(run.input) + 1)


def why_not(found: Derivation) -> str | None:
    """What keeps a derivation from giving the claim."""
    if found.obstacle is not None:
        program, at = found.program, found.obstacle.address
        where = f"at {line_ranges(program, [at])}, " if at in program.code else ""
        return where + found.obstacle.reason
    if found.study is None or found.gives_claim:
        return None
    flow = found.study.flow
    names = Names(found.program, flow)
    loops = [names.loop([edge.source for edge in loop]) for loop in found.loops]
    if found.derived is None:
        return f"no fact bounds {loops[0]}" if loops else None
    if found.program.bound is None:
        return None
    reason = f"the facts give only {linear_text(found.derived)}"
    if not loops:
        return reason
    each = {"m": "arc", "n": "vertex"} if isinstance(found.program.kind, GraphKind) else {}
    often = f"once for each {each[x]}" if (x := found.loop_term or "") in each else f"{x} times"
    costs = [plural(loop_mems(flow, loop), "mem") for loop in found.loops]
    takes = listed([f"{loop} takes {cost}" for loop, cost in zip(loops, costs, strict=True)])
    return f"{reason}, for {takes}{' and' if len(loops) == 1 else '; each'} may run {often}"


@takes(*CLAIMS)
def prove(
    program: ProgramSpec,
    *,
    witness: str | Path | None = None,
    smt: str | Path | None = None,
    effort: float = 1,
    progress: Progress = silent,
    **keywords: Any,
) -> Proof:
    """Prove a program's bound for every input, or refute it, or say what is missing.

    An input that refutes it is written to `witness`. What the solver has shown is written to the
    folder `smt`, for another to confirm. `effort` scales the work that may be spent.
    """
    require_effort(effort)
    options = Options(**keywords)
    loaded = load(program, **options.claims)
    if witness is not None:
        refuse_overwriting(witness, *loaded.image.sources, *options.files)
        require_folder(witness)
        loaded.kind.cases(loaded).check_file_name(witness)
    if smt is not None:
        require_folder(smt)
        if Path(smt).is_file() or any(Path(smt).glob("path-*.smt2")):
            message = "this is a file, or a folder that holds another proof"
            raise InputError(Diagnostic(message, str(smt), hint="name a new folder"))
    prover = _Prover(loaded, effort, progress)
    prover.run()
    verdict, reason = prover.verdict()
    found, outcome, failure = prover.derivation, prover.outcome, prover.sample.failure
    caveats = list(prover.caveats())
    refutation = Findings.of_failure(prover.sample, witness) if failure else None
    if smt is not None and outcome.scripts and found.study:
        written = prover.written.scripts if prover.written is not outcome else None
        write_scripts(
            chain(outcome.scripts, written or ()), Names(loaded, found.study.flow), Path(smt)
        )
    elif smt is not None:
        caveats.append(f"Nothing was proved, so nothing is written to {smt}.")
    facts, tested = prover.statements(), len(prover.runner.runs)
    answers = prover.written.answers if verdict == "proved" else []
    return Proof(
        verdict,
        facts,
        reason,
        caveats,
        outcome.invariants,
        found,
        tested,
        refutation,
        answers,
        prover.obstacle() if verdict == "conditional" else None,
    )
