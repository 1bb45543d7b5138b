"""Try a program's written proof on its mutants: python -m tools.proof.written_mutants Q T W.

A mutant differs from the program in one instruction, and keeps its proof. No run is made first,
so only the solver stands between a faulty mutant and `proved`. Each is then run on small graphs.
"""

from __future__ import annotations

import argparse
import copy
import sys
from collections import Counter
from itertools import cycle, islice
from random import Random

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.errors import InputError, MmixError
from mmix.inputs.garbage import NOISE, PLAUSIBLE
from mmix.program.program import Program
from mmix.progress import silent
from mmix.proof.deriving.derivation import Derivation, Study
from mmix.proof.deriving.places import places
from mmix.proof.deriving.traces import small_graphs
from mmix.proof.proving import WORK
from mmix.proof.trusted.flow import Unmodelled
from mmix.proof.trusted.model import flow_graph, program_model
from mmix.proof.written.checking import follow
from mmix.proof.written.reading import read_proof
from tools.proof.mutants import UNSOUND, mutants


def _proved_answers(original: Study, mutant: Program) -> list[str] | None:
    """None unless the mutant's bound is proved."""
    study = copy.copy(original)
    study.program, study.traces = mutant, []
    vars(study).pop("costs", None)
    try:
        study.flow = flow_graph(mutant)
        study.model = program_model(mutant, study.flow, places(mutant, study.flow, []).found)
        proof = read_proof(mutant)
    except (Unmodelled, InputError):
        return None
    assert proof is not None
    _, outcome = follow(Derivation(mutant, study), proof, WORK // 2, silent)
    return outcome.answers if outcome.complete else None


def _passes(program: Program) -> bool:
    """Whether it halts within its bound on some small graphs, with the answer that it claims."""
    runner = Runner(program, max_instructions=20_000)
    cases = zip(small_graphs(300), cycle((NOISE, *PLAUSIBLE)))
    try:
        return all(runner.run(graph, garbage=garbage).verdict.ok for graph, garbage in cases)
    except MmixError:
        return False


def trial(name: str, count: int, seed: int = 0) -> Counter[str]:
    """How many mutants met each fate."""
    program = load(name)
    study = Study(program, list(map(Runner(program).run, small_graphs(30))))
    problems = _proved_answers(study, program)
    assert problems, f"the answer of {name} itself is not proved"
    tally = Counter[str]()
    for change, image in islice(mutants(program, Random(seed)), count):
        answers = _proved_answers(study, mutant := load(image, computes=problems))
        keeps_bound = answers is None or _passes(load(image))
        is_right = _passes(mutant)
        if not keeps_bound or (answers and not is_right):
            print(f"{UNSOUND}: {name}, line {change}", flush=True)
            tally[UNSOUND] += 1
        else:
            proved = (
                "answer proved" if answers else "not proved" if answers is None else "bound proved"
            )
            tally[f"{'not seen to fail' if is_right else 'faulty'}, {proved}"] += 1
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="+")
    parser.add_argument("--count", type=int, default=50, help="mutants of each program")
    parser.add_argument("--seed", type=int, default=0)
    options, unsound = parser.parse_args(), 0
    for name in options.programs:
        tally = trial(name, options.count, options.seed)
        fates = "; ".join(f"{k} {fate}" for fate, k in sorted(tally.items()))
        print(f"{name}: {fates}", flush=True)
        unsound += tally[UNSOUND]
    return int(unsound > 0)


if __name__ == "__main__":
    sys.exit(main())
