"""Try to make the prover prove a faulty program: python -m tools.proof.mutants Q D --count 100.

A mutant differs in one instruction from a built-in program or a file. `mmix prove` would refute
most of them before it asked the solver anything, so here the prover is deceived: it is shown the
runs of the true program, and is handed that program's invariants. Whatever it then proves is put
to the test of runs. With --whole, each mutant is given to `mmix prove` itself, and then to
`mmix check`.
"""

from __future__ import annotations

import argparse
import copy
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import Any

from mmix.analysis.check.sample import sample
from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.assembler import assemble
from mmix.checking import check
from mmix.errors import MmixError
from mmix.image import Image
from mmix.inputs.garbage import NOISE, PLAUSIBLE
from mmix.inputs.graphs.kind import GraphKind
from mmix.inputs.graphs.lists import as_graph
from mmix.isa import CONDITIONS
from mmix.program.program import Program
from mmix.progress import silent
from mmix.proof.deriving import traces
from mmix.proof.deriving.derivation import derive
from mmix.proof.deriving.facts import PROVABLE
from mmix.proof.deriving.frequencies import excess
from mmix.proof.deriving.places import places
from mmix.proof.invariants.ghosts import for_halting, ghosts
from mmix.proof.invariants.induction import Induction
from mmix.proof.invariants.solver import Solver
from mmix.proof.invariants.states import Samples
from mmix.proof.prove import prove
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.certificate import established
from mmix.proof.trusted.flow import Unmodelled
from mmix.proof.trusted.model import flow_graph, program_model

UNSOUND = "FAULTY, YET PROVED"
_WORK = 60_000_000
_ALIKE = [
    ["ADDU", "SUBU", "OR", "XOR"],
    ["ADD", "SUB", "2ADDU"],
    ["4ADDU", "8ADDU", "16ADDU"],
    ["SL", "SLU", "SR", "SRU", "MUL", "DIV"],
    ["CMPU", "CMP", "SUBU"],
    ["LDO", "LDT", "STO"],
    ["LDOU", "LDTU", "LDT", "LDB", "STOU"],
    ["STOU", "STTU", "STBU", "LDOU"],
    [prefix + condition for prefix in ("B", "PB") for condition in CONDITIONS],
]


def mutants(program: Program, rng: Random) -> Iterator[tuple[str, Image]]:
    """Each with the line that was changed. They verify no answer, and no address moves."""
    image = program.image
    names = {
        "register": [name for name, symbol in image.symbols.items() if symbol.is_register],
        "label": [name for name, symbol in image.symbols.items() if symbol.value in program.code],
        "number": [*program.fields, "0", "1", "2", "8", "VSIZE", "ASIZE"],
    }
    seen = set()
    while True:
        statement = rng.choice(list(program.code.values()))
        opcode, operands = statement.opcode, statement.operands.split(",")
        k, choice = rng.randrange(len(operands)), rng.random()
        if choice < 0.15:
            opcode, operands = "SWYM", ["0"]
        elif choice < 0.45:
            opcode = rng.choice(next((group for group in _ALIKE if opcode in group), [opcode]))
        else:
            others = next((x for x in names.values() if operands[k] in x), names["label"])
            operands[k] = rng.choice(others)
        line, number = f"{statement.label} {opcode} {','.join(operands)}", statement.place.line
        if (opcode, ",".join(operands)) == (statement.opcode, statement.operands) or (
            number,
            line,
        ) in seen:
            continue
        seen.add((number, line))
        lines = list(image.sources[image.name])
        lines[number - 1] = line
        try:
            text = re.sub(r"%! computes", "%", "\n".join(lines))
            yield f"{number}: {line.strip()}", load(assemble(text, image.name)).image
        except MmixError:
            continue


def _inputs(program: Program) -> list[Any]:
    if not isinstance(program.kind, GraphKind):
        runs = sample(program, effort=0.02).runs
        return [run.input for run in runs[:40] + runs[40 :: len(runs) // 200 + 1]]
    graphs = [as_graph([], "empty"), as_graph([[]], "lonely"), *traces.small_graphs(150)]
    return list(map(program.kind.cases(program).adapted, graphs))


def _is_faulty(mutant: Program, inputs: list[Any], facts: list[Inequality]) -> bool:
    """Whether it fails to halt, or breaks one of the facts, on the small inputs."""
    runner, garbage = Runner(mutant, max_instructions=100_000), (NOISE, *PLAUSIBLE)
    small = (x for x in inputs if x.n <= 40)
    try:
        runs = (runner.run(x, garbage=garbage[k % 4]) for k, x in enumerate(small))
        return any(excess(run, fact) > 0 for run in runs for fact in facts)
    except MmixError:
        return True


class _Original:
    """A program, its samples and its proof."""

    def __init__(self, name: str) -> None:
        self.program = program = load(name)
        self.inputs = _inputs(program)
        found = derive(program, list(map(Runner(program).run, self.inputs)))
        assert found.study is not None
        pool = (found.study.guesses.level(k, found.study.terms()) for k in range(PROVABLE + 1))
        facts = [*found.facts, *for_halting(found.study, found.facts, pool)]
        self.ghosts = ghosts(found.study, facts, [])
        self.samples = Samples(self.ghosts.model, found.study.traces)
        search = Induction(self.samples, self.ghosts, {}, silent)
        certificate = search.run(_WORK)
        assert certificate and not search.unmet, f"{name} itself is not proved at the first attempt"
        self.invariants, self.work = certificate.invariants, search.session.work
        pairs = zip(self.ghosts.model.ghosts, self.ghosts.sites, strict=True)
        self.facts = [ghost.inequality(sites) for ghost, sites in pairs if sites]

    def proves(self, mutant: Program) -> bool:
        """Whether the trusted part accepts a proof that the mutant halts and obeys the facts."""
        old, samples = self.ghosts.model, copy.copy(self.samples)
        try:
            flow = flow_graph(mutant)
            found = places(mutant, flow, []).found
            for at, place in old.memory.places.items():
                if at in flow.instructions and flow.instructions[at].opcode.size == place.size:
                    is_same = flow.instructions[at] == old.flow.instructions[at]
                    found[at] = place if is_same else found.get(at, place)
            cuts = [cut for cut in old.cuts if cut in flow.instructions]
            model = program_model(mutant, flow, found, old.memory.cell_size)
            model = replace(model, events=old.events, counters=old.counters, cuts=cuts)
            if (model.registers, model.memory.slots) != (old.registers, old.memory.slots):
                return False
            samples.model = model
            search = Induction(
                samples, self.ghosts._replace(model=model), self.invariants, silent, 1
            )
        except Unmodelled:
            return False
        certificate = search.run(self.work)
        facts = certificate and established(model, certificate, lambda s: Solver().say(s.text))
        bounded = {site for fact in self.facts for site in fact.counts}
        return facts == self.facts and not flow.loop_avoiding(bounded)


def trial(name: str, count: int, seed: int = 0, whole: bool = False) -> Counter[str]:
    """How many mutants met each fate."""
    original, tally = None if whole else _Original(name), Counter[str]()
    for _, (change, image) in zip(range(count), mutants(load(name), Random(seed)), strict=False):
        if original is None:
            proved, faulty = prove(image, effort=0.1).ok, not check(image, effort=0.1, seed=1).ok
        else:
            proved = original.proves(mutant := load(image))
            faulty = _is_faulty(mutant, original.inputs, original.facts)
        fate = (
            f"{'faulty' if faulty else 'not seen to fail'}, {'proved' if proved else 'not proved'}"
        )
        tally[UNSOUND if faulty and proved else fate] += 1
        if faulty and proved:
            print(f"{UNSOUND}: {name}, line {change}", flush=True)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="+")
    parser.add_argument("--count", type=int, default=100, help="mutants of each program")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--whole", action="store_true")
    options, unsound = parser.parse_args(), 0
    for name in options.programs:
        tally = trial(name, options.count, options.seed, options.whole)
        print(
            f"{name}: " + "; ".join(f"{k} {fate}" for fate, k in sorted(tally.items())), flush=True
        )
        unsound += tally[UNSOUND]
    return int(unsound > 0)


if __name__ == "__main__":
    sys.exit(main())
