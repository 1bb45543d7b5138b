"""What an experiment measures, and how it tells of it."""

import json
import re
import shlex
import statistics
import sys
from pathlib import Path

import networkx as nx
import pytest

from mmix.analysis.experiments.experiment import experiment
from mmix.analysis.verdict import NO_PROBLEM
from mmix.assembler import assemble
from mmix.errors import InputError, LimitExceeded
from mmix.graphbase.sources import load_graph
from mmix.library import builtin_programs


def saved_graphs(path):
    return [json.loads(line)["graph"] for line in Path(path).read_text().splitlines()[1:]]


def test_the_statistics_are_those_of_the_graphs(indegree):
    result = experiment([indegree(), "T"], "geometric(30,2/3)", workers=1, save="t.jsonl")
    specs = saved_graphs("t.jsonl")
    assert specs[:10] == specs[10:] and len(set(specs)) == 10
    graphs = [load_graph(spec) for spec in specs[:10]]
    components = [
        list(nx.strongly_connected_components(nx.DiGraph(dict(enumerate(g.successors())))))
        for g in graphs
    ]
    mine, t = (row.measures for row in result.rows)
    for found, values in (
        (mine["mems"], [4 * g.m + 2 * g.n for g in graphs]),
        (mine["steps"], [g.m for g in graphs]),
        (t["bound"], [5 * g.m + 17 * g.n for g in graphs]),
        (t["s"], [len(parts) for parts in components]),
        (t["largest_strong"], [max(map(len, parts)) for parts in components]),
    ):
        assert found.mean == pytest.approx(statistics.mean(values))
        assert found.deviation == pytest.approx(statistics.stdev(values))
        assert (found.min, found.max) == (min(values), max(values))


def test_an_exhaustive_model_has_the_deviation_of_the_population():
    m = experiment("Q", "subtournament(4)", workers=1).rows[0].measures["m"]
    assert (m.mean, m.deviation) == (3, pytest.approx(1.5**0.5))  # six fair coins


def test_an_assembled_program_is_taken_and_the_result_prints_its_report(run, indegree):
    image = assemble(indegree().read_text(), "indegree.mms")
    assert f"{experiment(image, 'path', workers=1)}\n" == run(indegree(), "path").stdout
    other = assemble(indegree().read_text(), "indegree.mms")
    labels = experiment([image, other], "path(2)", workers=1).by_program()
    assert list(labels) == ["indegree (1)", "indegree (2)"]


def test_json_has_its_documented_keys(run, indegree):
    arguments = ("cycle", "--sizes", "5", "--count", "half=Vertex/4", "--tally", "s", "--json")
    found = json.loads(run(indegree(), *arguments).stdout)
    measures = found["rows"][0].pop("measures")
    row = {"program": "indegree", "graphs": "cycle(5)", "variables": {"n": 5}, "trials": 1}
    row |= {"bound": {"formula": "4m+2n", "holds": True}, "verified": None}
    row |= {"failures": 0, "first_failure": None, "stopped": False}
    row |= {"unverified": 1, "caveats": [NO_PROBLEM]}
    assert found.pop("caveats") == [NO_PROBLEM]
    assert found == {"schema": 1, "model": "cycle(n)", "seed": None, "rows": [row]}
    assert measures["mems"] == {"mean": 30, "deviation": 0, "min": 30, "max": 30}
    assert (measures["half"]["mean"], measures["s"]["tally"]) == (1.5, {"1": 1})


def test_a_broken_bound_comes_with_a_command_that_breaks_it(cli, indegree):
    program = indegree(name="my program.mms").name
    options = ("--bound", "2n + 400", "--undirected", "--workers", 1)
    result = cli("mmix", "experiment", program, "geometric(20,0.7)", *options)
    assert result.returncode == 1 and "FAILED in" in result.stdout
    again = cli(*shlex.split(result.stderr.splitlines()[-1]), "--json")
    assert again.returncode == 1
    assert f"{json.loads(again.stdout)['mems']} mems > 2n + 400 = 440" in result.stderr


def test_a_bound_holds_only_if_it_holds_in_every_trial(indegree):
    (row,) = experiment(indegree(), "geometric(20,0.7)", bound="2n+180", workers=1).rows
    assert row.measures["mems"].min < 220 < row.measures["mems"].max
    assert row.holds is row.to_dict()["bound"]["holds"] is False


def test_a_wrong_answer_fails_the_experiment(run):
    source = builtin_programs()["T"].read_text()
    Path("bad.mms").write_text(source.replace("STCO  0,u,LINK", "SWYM  0"))
    result = run("bad.mms", "uniform(10,20)", "--json")
    (row,) = json.loads(result.stdout)["rows"]
    assert (result.exit_code, row["verified"]) == (1, False)
    assert "wrong answer" in result.stderr and row["first_failure"]["command"] in result.stderr


def test_a_runaway_at_one_size_leaves_the_other_rows(run, indegree):
    pytest.importorskip("matplotlib")
    program = indegree("Done     TRAP", "Done     CMP $3,N,7\n BZ $3,@\n TRAP")
    words = (program, "mapping", "--sizes", "6..8", "--max-instructions", 900)
    result = run(*words, "--plot", "t.svg")
    assert result.exit_code == 1 and Path("t.svg").exists()
    assert "STOPPED by a fault or a limit on mapping(7,seed)" in result.stdout
    assert "in the other rows: 20 trials" in result.stdout
    assert re.search(r"mmix count .* 'mapping\(7,\d+\)' --max-instructions 900", result.stderr)
    again = run(*words, "--json")
    assert "20 of 30 trials had been saved" in again.stderr
    rows = json.loads(again.stdout)["rows"]
    found = [(r["stopped"], r["trials"], r["failures"], r["bound"]["holds"]) for r in rows]
    assert found == [(False, 10, 0, True), (True, 0, 1, None), (False, 10, 0, True)]
    assert [row["measures"]["mems"]["mean"] for row in rows[::2]] == [36, 48]
    assert (
        run(*words, "--csv").stdout.splitlines()[2].startswith('indegree,"mapping(7,seed)",7,0,1')
    )


def test_a_runaway_in_every_row_is_an_error(indegree):
    program = indegree("Done     TRAP", "Done     JMP @\n TRAP")
    with pytest.raises(LimitExceeded, match=r"'path\(5\)' --max-instructions 900"):
        experiment(program, "path", sizes="5..9", max_instructions=900, workers=1)


@pytest.mark.parametrize(
    "options, message",
    [
        (("--show", "memz"), "did you mean `mems`"),
        (("--tally", "largest"), "did you mean `largest_strong`"),
        (("--count", "x=T99"), "knows no `T99`"),
        (("--count", "t6=T5"), "cannot name a new count"),
        (("--count", "mems=T5"), "may not be called `mems`"),
        (("--plot", "t.gif"), "must end in .svg or .png"),
        (("--plot", "nowhere/t.svg"), "folder does not exist"),
    ],
)
def test_a_bad_option_is_refused_before_any_trial(run, options, message):
    with pytest.raises(InputError, match=message):
        run("T", "uniform", "--save", "t.jsonl", *options)
    assert not Path("t.jsonl").exists()


@pytest.mark.parametrize(
    "module, extra, options",
    [("matplotlib", "plot", ("--plot", "t.svg")), ("distributed", "cluster", ("--scheduler", "x"))],
)
def test_a_missing_extra_is_told_with_the_project_s_path(run, monkeypatch, module, extra, options):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError) as error:
        run("T", "uniform", *options, workers=None)
    hint = shlex.split(error.value.diagnostics[0].hint)
    assert hint == ["pip", "install", f"{Path(__file__).parents[3]}[{extra}]"]
