"""SGB-strong, and `mmix roget`."""

import networkx as nx
import pytest
from click.testing import CliRunner

from mmix.cli.roget import command
from mmix.graphbase.sources import load_graph, write_graph
from tests.programs.harness import (
    DEEP,
    chain,
    digraphs,
    result,
    sets,
    to_networkx,
    verified,
)

# What the SGB's roget_components prints for the graph `pi`, saved as a .gb file.
PI = """\
Reachability analysis of pi

Strong component `8 7'
Strong component `3 2' also includes:
 4 3 (from 3 2; ..to 2 1)
 2 1 (from 5 4; ..to 7 6)
 5 4 (from 7 6; ..to 7 6)
 7 6 (from 3 2; ..to 3 2)
Strong component `1 0'
Strong component `9 8'
Strong component `6 5' also includes:
 10 9 (from 6 5; ..to 6 5)

Links between components:
6 5 -> 8 7 (e.g., 10 9 -> 8 7)
6 5 -> 3 2 (e.g., 10 9 -> 4 3)
6 5 -> 9 8 (e.g., 6 5 -> 9 8)
9 8 -> 3 2 (e.g., 9 8 -> 5 4)
1 0 -> 3 2 (e.g., 1 0 -> 3 2)
3 2 -> 8 7 (e.g., 3 2 -> 8 7)
"""


def roget(*arguments):
    done = CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout_bytes


def test_components_and_links_agree_with_networkx_and_mems_with_the_formula():
    for graph in digraphs():
        run, dag = verified("SGB-strong", graph), nx.condensation(to_networkx(graph))
        assert sets(result(run, "strong")) == sets(dag.nodes[k]["members"] for k in dag)
        number = dag.graph["mapping"]
        assert sorted((number[v], number[w]) for v, w in result(run, "links")) == sorted(dag.edges)
        plain = 11 * graph.m + 21 * graph.n + 2 * run.value("r") - 4 * len(dag)
        assert run.counts.mems == plain + run.value("t") + 2 * len(dag.edges)


def test_the_search_may_go_very_deep():
    run = verified("SGB-strong", chain(DEEP, closed=True))
    assert run.figures()["largest_strong"] == DEEP


def test_a_saved_graph_gives_what_roget_components_prints(cli, tmp_path):
    write_graph(load_graph("pi"), tmp_path / "pi.gb")
    done = cli("mmix", "roget", "-gpi.gb", "-gignored.gb", "-n5")
    assert (done.returncode, done.stdout, done.stderr) == (0, PI, "")


def test_the_empty_graph_has_just_the_headings():
    assert (
        roget("-gpath(0)") == b"Reachability analysis of path(0)\n\n\nLinks between components:\n"
    )


@pytest.mark.parametrize(("terminal", "name"), [(False, "a\x1b[0m"), (True, "a\\x1b[0m")])
def test_a_name_cannot_steer_a_terminal(terminal, name, tmp_path, capsys, monkeypatch):
    (tmp_path / "g.txt").write_text("a\x1b[0m b\n")
    monkeypatch.setattr("sys.stdout.isatty", lambda: terminal)
    command.main([f"-g{tmp_path / 'g.txt'}"], standalone_mode=False)
    assert f"Strong component `1 {name}'\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "roget.txt"),
        ("-n-1", "roget.txt"),
        ("-n400 -d3 -p20000 -s7", "roget-n400-d3-p20000-s7.txt"),
        ("-s 7 -n400 -p20000 -d3 -n9", "roget-n400-d3-p20000-s7.txt"),
        ("-g{}/graphs/econ.gb", "roget-g-econ.txt"),
    ],
)
def test_the_output_is_that_of_the_graphbase_byte_for_byte(sgb, options, expected):
    arguments = [option.format(sgb) for option in options.split()]
    printed = roget(*arguments, "--sgb-data", sgb / "data")
    assert printed == (sgb / "expected" / expected).read_bytes()


@pytest.mark.parametrize(
    ("option", "complaint"),
    [
        ("-n10", "roget.dat"),
        ("-gnowhere.gb", "nowhere.gb"),
        ("-nten", "not a valid integer"),
        (f"-s{1 << 63}", "64 bits"),
    ],
)
def test_bad_input_is_explained_with_status_2(cli, option, complaint):
    done = cli("mmix", "roget", option, env={"SGB_DATA": "."})
    assert (done.returncode, done.stdout) == (2, "")
    assert complaint in done.stderr and "Traceback" not in done.stderr
