"""A user's own verifier, and what `count` shows of a program that has none."""

import json
import pickle
import subprocess
import sys

import pytest

import mmix
from mmix.analysis import breakdown
from mmix.analysis.preparation import load
from mmix.problems.answer import WrongAnswer

IN_DEGREES = """\
from mmix.problems.answer import WrongAnswer

def verify(run):
    print("checking")
    tips = [tip for _, tip in run.graph.arcs()]
    for v, found in enumerate(run.field("IN")):
        if found != tips.count(v):
            raise WrongAnswer(f"IN({v}) is {found}")
    return {"largest": max(run.field("IN")), "sources": {v for v in range(10) if v not in tips}}

def admissible(graph):
    return graph.n == 10

parameters = {"loops": lambda graph: sum(u == v for u, v in graph.arcs())}
"""


@pytest.fixture
def problem(tmp_path):
    def write(old="", new=""):
        (path := tmp_path / "degrees.py").write_text(IN_DEGREES.replace(old, new))
        return path

    return write


def test_a_file_verifies_shows_the_answer_and_names_parameters(cli, degrees, problem):
    words = ("--problem", problem(), "--bound", "4m+2n+loops", "--json")
    done = cli("mmix", "count", degrees(), "path(10)", *words)
    report = json.loads(done.stdout)
    assert (report["verified"], report["caveats"], done.stderr) == (True, [], "checking\n")
    assert report["result"] == {"largest": 1, "sources": [0]}
    assert mmix.count(degrees(), "pi", problem=problem(), bound="loops").bound_value == 2


def test_a_wrong_answer_has_the_verifier_s_reason(degrees, problem):
    (cost,) = mmix.compare(degrees("x,x,1", "x,x,2"), "path(10)", problem=problem()).costs
    assert (cost.verified, cost.flaw) == (False, "IN(1) is 2")


def test_an_input_that_is_not_admitted_is_counted_but_not_verified(degrees, problem):
    report = mmix.count(degrees(), "path(3)", problem=problem())
    assert (report.mems, report.verified) == (14, None)
    assert report.caveats == ["No answer is verified: degrees.py does not admit this input."]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("tips.count(v)", "1 / 0", r"degrees.py:7: .* verifier itself failed.*ZeroDivisionError"),
        ('enumerate(run.field("IN', 'enumerate(run.field("In', r"py:6: .* did you mean `IN`"),
        ("def verify(run):", "def verify(run)", r"py:3: .*SyntaxError"),
        ("def verify", "def check", "has no function verify"),
        ("graph.n == 10", "graph.size", r"py:12: .*AttributeError"),
        ('print("checking")', "raise SystemExit(0)", r"py:4: .*SystemExit"),
        ('print("checking")', "assert False", "raise mmix.WrongAnswer"),
        ('print("checking")', "return 'wrong'", r"py:3: .*must return a dict"),
        ('print("checking")', "yield", "must return a dict"),
        ('"loops"', '"m"', "may not name a parameter m"),
        ("sum(u == v", "list(u == v", "loops must be a number"),
    ],
)
def test_a_fault_in_the_verifier_is_its_own(degrees, problem, old, new, complaint):
    with pytest.raises(mmix.InputError, match=complaint):
        mmix.count(degrees(), "pi", problem=problem(old, new)).to_dict()


def test_a_source_cannot_have_python_loaded(degrees, problem):
    with pytest.raises(mmix.InputError, match="may not load Python"):
        load(degrees("%! bound 4m+2n", f"%! computes {problem()}"))


def test_false_is_a_wrong_answer_and_the_declared_problem_is_verified_too(altered):
    assert mmix.count("T", "pi", problem=lambda run: False).verified is False
    broken = altered("T", "STCO  0,u,LINK ", "SWYM  0,0,0    ")
    assert mmix.count(broken, "pi", problem=lambda run: None).verified is False


def test_the_run_gives_signed_numbers_labels_output_and_vertices(case):
    def verify(run):
        loads = [run.load("Total", signed=True), run.load(run.address("Text"), 1)]
        return {
            "all": [run.given("Keys"), run.array("Keys"), run.register("sum"), run.output, loads]
        }

    found = mmix.count(case("sum"), [5, -8], problem=verify).result["all"]
    assert found == [[5, -8], [5, -8], -3, "done\n", [-3, ord("d")]]
    cycle = mmix.count(
        "D", "cycle(3)", problem=lambda run: {"p": map(run.vertex, run.field("PARENT"))}
    )
    assert cycle.result["p"] == [2, 0, None]


def rejects(run):
    raise WrongAnswer(f"n is {run.graph.n}")


def test_a_problem_travels_without_its_file_or_module(tmp_path, degrees, problem):
    packed = pickle.dumps([load(degrees(), problem=spec) for spec in (problem(), rejects)])
    problem().unlink()
    script = (
        "import pickle, sys, mmix; from mmix.analysis.runner import Runner\n"
        "for p in pickle.load(sys.stdin.buffer): print(Runner(p).run(mmix.load_graph('pi')).flaw)"
    )
    done = subprocess.run([sys.executable, "-c", script], input=packed, capture_output=True)
    assert done.stdout.split(b"\n")[:2] == [b"None", b"n is 10"], done.stderr


def test_show_gives_the_final_fields_and_marks_those_never_written(degrees):
    path = degrees("ARCS IN", "ARCS IN UP", "VSIZE    IS    16", "UP IS 16\nVSIZE IS 24")
    final = mmix.count(path, "path(2)", show=True).to_dict()["final"]
    assert (final["IN"], final["UP"]) == ([["0", 0], ["1", 1]], [["0", "?"], ["1", "?"]])
    assert final["registers"] == {"v": "SENT", "a": 0, "u": "@1", "x": 0}


def test_what_a_program_prints_is_shown_as_text(case):
    shown = str(mmix.count(case("sum", '"done"', '#1b,"[31m"'), "[1]"))
    assert "The program printed:\n  \\x1b[31m\n" in shown


@pytest.mark.parametrize("limit", [10**6, 100])
def test_accesses_are_charged_to_array_workspace_and_labels(case, monkeypatch, limit):
    monkeypatch.setattr(breakdown, "REPLAY_LIMIT", limit)
    report = mmix.count(case("sum"), "ascending(20000)" if limit == 100 else "ascending(9)")
    n = report.input.n
    assert report.fields == {"Keys": (n, 0), "Total": (1, 1), "Workspace": (0, n)}
    assert bool(report.sampled) == (limit == 100)
