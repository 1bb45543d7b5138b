"""Imposed problems, caveats, caches, and inputs other than graphs."""

import json
import math
import shlex
from pathlib import Path

import pytest

from mmix.analysis.caveats import SPILLED
from mmix.analysis.count import count
from mmix.analysis.experiments.experiment import experiment
from mmix.errors import InputError
from mmix.library import builtin_programs
from mmix.report.plot import draw


def saved_inputs():
    return [json.loads(line)["graph"] for line in Path("t.jsonl").read_text().splitlines()[1:]]


def test_caveats_stand_under_the_verdict_and_a_clean_run_has_none(run):
    words = ("T", "D-recursive", "cycle(300)")
    assert run(*words).stdout.splitlines()[-1] == f"Caveat: {SPILLED}"
    assert SPILLED in run(*words, "--csv").stderr
    found = json.loads(run(*words, "--json").stdout)
    assert [row["caveats"] for row in found["rows"]] == [[], [SPILLED]]
    assert found["caveats"] == [f"D-recursive: {SPILLED}"]


def test_a_bound_may_use_the_spills():
    (row,) = experiment("D-recursive", "cycle(300)", bound="9n+spills", workers=1).rows
    assert row.measures["bound"].max - 2700 == row.measures["spills"].max > 0


def test_a_changed_input_is_told_of_saved_trials_too(indegree):
    program = indegree("Done     TRAP", "Done     STCO 0,Vertices,ARCS\n TRAP")
    fresh, saved = (experiment(program, "cycle(3)", workers=1, save="t.jsonl") for _ in range(2))
    assert (saved.resumed, saved) == (1, fresh)
    assert "the program overwrote ARCS" in saved.caveats[-1]


def test_inputs_outside_the_problem_are_not_called_verified():
    options = {"trials": 20, "workers": 1, "save": "t.jsonl"}
    fresh, saved = (experiment("topological", "uniform(5,3)", **options) for _ in range(2))
    (row,) = saved.rows
    outside = sum(count("topological", spec).verified is None for spec in saved_inputs())
    assert (row.verified, row.unverified, saved) == (None, outside, fresh)
    assert f"only {20 - outside} answers verified" in str(saved)
    assert "No answer is verified on some inputs" in str(saved)


def test_an_imposed_problem_fails_a_program_that_claims_nothing(run, cli):
    source = builtin_programs()["T"].read_text().replace("STCO  0,u,LINK", "SWYM  0")
    Path("bad.mms").write_text(source.replace("%! computes", "% "))
    Path("more.mms").write_text("Unused IS 1\n")
    assert run("bad.mms", "uniform(10,20)").exit_code == 0
    result = run(
        "bad.mms", "uniform(10,20)", "--computes", "strong-components", "--with", "more.mms"
    )
    command = shlex.split(result.stderr.splitlines()[-1])
    assert (result.exit_code, command[-2:]) == (1, ["--with", "more.mms"])
    assert "WRONG ANSWER" in cli(*command).stdout


def test_a_fault_in_a_verifier_is_told_at_its_line_and_no_output_replaces_it(indegree):
    Path("p.py").write_text("def verify(run):\n    return 1 // 0\n")
    with pytest.raises(InputError, match=r"p\.py:2: error: the verifier itself failed"):
        experiment(indegree(), "path", problem="p.py", workers=1)
    with pytest.raises(InputError, match="would replace"):
        experiment(indegree(), "path", problem="p.py", save="p.py")


def test_misses_are_those_that_count_finds_and_each_level_is_plotted():
    pytest.importorskip("matplotlib")
    cache = "256:2:16,1K:2:32"
    result = experiment("T", "uniform(40,99)", trials=2, cache=cache, workers=1, save="t.jsonl")
    counted = [count("T", spec, cache=cache).to_dict()["cache"] for spec in saved_inputs()]
    levels = result.to_dict()["rows"][0]["cache"]
    for level, one, other in zip(levels, *counted, strict=True):
        assert level == {key: (one[key] + other[key]) / 2 for key in level}
    axes = draw(result).axes
    assert [a.get_ylabel() for a in axes[::2]] == ["mems", "L1 misses", "L2 misses"]
    assert axes[4].containers[0][0].get_xydata().tolist() == [[40, levels[1]["misses"]]]


def test_straight_insertion_moves_a_quarter_of_the_ordered_pairs_on_average():
    pytest.importorskip("matplotlib")
    n, trials = 20, 200
    result = experiment("insertion", "permutation(n)", sizes=n, trials=trials, workers=1)
    error = math.sqrt(n * (n - 1) * (2 * n + 5) / 72 / trials)  # TAOCP 5.1.1-(13)
    assert result.rows[0].verified
    assert result.rows[0].measures["B"].mean == pytest.approx(n * (n - 1) / 4, abs=4 * error)
    assert [axes.get_ylabel() for axes in draw(result).axes] == ["mems", "mems / n"]


def test_integers_may_be_larger_than_any_graph():
    (row,) = experiment("Euclid", "integers(10^12)", workers=1).rows
    assert row.verified and row.measures["u"].max > 10**11


@pytest.mark.parametrize(
    "programs, model, message",
    [
        ("heapsort", "uniform", "has the models permutation"),
        ("binary-search", "permutation", "lookup.n,seed. makes both"),
        ("T,heapsort", "uniform", "different kinds of input"),
    ],
)
def test_a_model_must_suit_every_program(programs, model, message):
    with pytest.raises(InputError, match=message):
        experiment(programs, model, workers=1)
