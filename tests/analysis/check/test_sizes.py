"""`mmix check` finds faults that only special sizes show, and shrinks within its effort."""

from pathlib import Path
from random import Random

import pytest

import mmix
from mmix.analysis.check.sample import Sample
from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.progress import silent

HERE = Path(__file__).parent / "mmixal"


def sample(program, effort=1):
    return Sample(Runner(load(program)), effort, 0, silent)


def test_a_bound_that_breaks_just_below_a_power_of_two_is_refuted():
    found = mmix.check(HERE / "binary-skewed.mms", effort=0.15)
    assert (found.holds, len(found.witness)) == (False, 127)


@pytest.mark.parametrize("stage", ["_large", "_powers_of_two"])
def test_a_count_of_predecessors_that_wraps_at_a_wyde_gives_a_wrong_answer(stage):
    found = sample(HERE / "topological-wyde-count.mms")
    getattr(found, stage)()
    assert found.failure.failure == "answer"


@pytest.mark.parametrize("size", [512, 2047, 8193])
def test_a_fault_at_just_one_size_near_a_power_of_two_is_found(altered, size):
    gives_up = f"Main SET t,{size}\n CMP t,N,t\n BZ t,Done\n "
    found = sample(altered("maximum", "Main ", gives_up), effort=0.15)
    found._powers_of_two()
    assert (found.failure.failure, found.failure.input.n) == ("answer", size)


def test_each_reduction_of_a_large_graph_with_lengths_is_charged_to_the_effort(altered):
    found = sample(altered("Dijkstra", "LDOU  i,u,PLACE", "LDWU  i,u,PLACE+6"), effort=0.1)
    graph = found.cases._labelled(mmix.load_graph("uniform(70000,140000,1)"), Random(1), 3)
    assert found.log.add(graph, "families").failure == "answer"
    before = found.log.spent
    assert 8192 <= found.shrunk().input.n < 70000
    assert found.log.spent - before < 10_000


def test_no_frequency_gets_a_letter_that_the_program_uses(altered):
    program = altered("maximum", "Main ", "A IS 1\nB IS $9\n PREFIX X:\nC IS 2\n PREFIX :\nMain ")
    program.write_text(program.read_text().replace("%! count", "% count"))
    found = mmix.check(program, effort=0.01)
    assert list(found.analysis.letters) == ["D"]


def test_a_count_that_is_always_zero_is_not_said_to_be_fitted(tmp_path):
    source = tmp_path / "idle.mms"
    source.write_text(
        "%! array Keys\nKeys GREG 0\nN GREG 0\n LOC #100\nMain SET $0,0\n TRAP 0,Halt,0\n"
    )
    report = " ".join(str(mmix.check(source, effort=0.01)).split())
    assert "n < 1" not in report and "n ≤ 0" not in report
    assert "exact" in report.partition("all permutations of n")[2]
