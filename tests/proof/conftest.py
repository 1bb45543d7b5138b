"""Programs to prove, and short cuts past the long search for counterexamples."""

from pathlib import Path

import pytest

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.assembler import assemble
from mmix.inputs.graphs.lists import as_graph
from mmix.library import builtin_programs
from mmix.proof.deriving.traces import small_graphs

MMIXAL = Path(__file__).parent / "mmixal"


@pytest.fixture(scope="session")
def image():
    """A built-in program or one of ours, with each `old` text replaced by the `new` after it."""

    def make(name, *changes):
        text = builtin_programs().get(name, MMIXAL / f"{name}.mms").read_text(encoding="utf-8")
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert text.count(old) == 1, old
            text = text.replace(old, new)
        return assemble(text, f"{name}.mms")

    return make


@pytest.fixture(scope="session")
def few_runs():
    """A program, and its runs on the empty digraph and some small ones."""

    def run(spec, bound=None, count=60):
        program = load(spec, bound=bound)
        runner, cases = Runner(program), program.kind.cases(program)
        graphs = [as_graph([], "empty"), as_graph([[]], "lonely"), *small_graphs(count)]
        return program, [runner.run(cases.adapted(graph)) for graph in graphs]

    return run
