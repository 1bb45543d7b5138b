"""`mmix graph`."""

import json

import pytest
from click.testing import CliRunner

from mmix.cli.graph import command
from mmix.errors import InputError


@pytest.fixture
def graph(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *args, **more: CliRunner().invoke(command, args, catch_exceptions=False, **more)


def test_json_gives_the_facts_of_pi(graph):
    assert json.loads(graph("pi", "--json").stdout) == {
        "schema": 1,
        "id": "pi",
        "n": 10,
        "m": 21,
        "loops": 2,
        "parallel": 2,
        "isolated": 0,
        "symmetric": False,
        "out_degree": {"min": 0, "max": 4},
        "in_degree": {"min": 0, "max": 5},
        "length": {"min": 1, "max": 1},
        "util_types": None,
    }


def test_a_graph_can_come_through_a_pipe_and_be_made_undirected(graph):
    report = json.loads(graph("-", "--undirected", "--json", "--all", input="b a\nc").stdout)
    assert (report["vertices"], report["arcs"]) == (["b", "a", "c"], [["b", "a"], ["a", "b"]])
    assert (report["symmetric"], report["isolated"]) == (True, 1)


def test_the_report_says_how_a_file_was_read_and_options_overrule(graph):
    said = "Read as an edge list; line 1 is the number of vertices; "
    said += 'the vertices are numbered from 0; line 2 is the arc "0" → "1"'
    text = "3\n0 1\n1 2\n"
    assert graph("-", input=text).stdout.splitlines()[1] == said
    assert graph("-", "--format", "dot", input=text).stderr.endswith(said + "\n")
    assert json.loads(graph("-", "--json", "--undirected", input=text).stdout)["read_as"] == said
    assert "n = 4" in graph("-", "--input-format", "edges", input=text).stdout
    assert "я → ты" in graph("-", "--encoding", "koi8-r", input="я ты".encode("koi8-r")).stdout


def test_a_long_description_is_cut_short_unless_all_is_asked_for(graph):
    assert "and 5 more vertices" in graph("complete(25)").stdout
    assert "24 → " + ", ".join(map(str, range(24))) in graph("complete(25)", "--all").stdout
    assert graph("path(0)").stdout == "path(0): n = 0 vertices, m = 0 arcs\n"


def test_names_cannot_steer_the_terminal(graph):
    assert "\\x1b[2J → [red]" in graph("-", input="\x1b[2J [red]").stdout


def test_conversion_through_every_readable_format_changes_nothing(graph):
    graph("whirlpool", "-o", "w.gb")
    graph("w.gb", "-o", "w.list", "--format", "txt")
    assert (
        graph("w.list", "--format", "dot").stdout.splitlines()[1:]
        == (graph("whirlpool", "--format", "dot", "-o", "-").stdout.splitlines()[1:])
    )


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (("g.txt", "-o", "./g.txt"), "being read"),
        (("pi", "-o", "g.png"), "not written as .png"),
        (("path(999)", "-o", "g.txt", "--format", "svg"), "too large to draw"),
    ],
)
def test_a_refusal_leaves_the_folder_as_it_was(graph, tmp_path, args, cause):
    (tmp_path / "g.txt").write_text("1 2")
    with pytest.raises(InputError, match=cause):
        graph(*args)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["1 2"]


def test_warnings_and_errors_go_to_standard_error(cli, tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n2 3 4\n")
    result = cli("mmix", "graph", "g.txt")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith("g.txt:2: error:")
    result = cli("mmix", "graph", "g.txt", "--columns", "1,2", "--separator", ",")
    assert result.stderr.startswith("g.txt:1: error: there is no column 2")
    (tmp_path / "g.txt").write_text("a +\n")
    result = cli("mmix", "graph", "g.txt", "--json")
    assert result.stderr.startswith("g.txt:1: warning: `+`")
    assert "may be misread at line 1" in json.loads(result.stdout)["caveats"][0]
