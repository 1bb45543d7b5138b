"""The tables of docs/results/catalogue.md are true."""

import csv

import pytest

import mmix
from mmix.library import builtin_programs
from tests.programs.knuth import catalogue_table, reached, run, runner

ROWS = {row["program"].strip("` †"): row for row in catalogue_table("declared")}


def number(cell):
    return int(cell.replace(",", "") or 0)


def test_the_catalogue_lists_every_program_with_its_declared_bound():
    assert sorted(ROWS) == sorted(builtin_programs())
    for name, row in ROWS.items():
        program = runner(name).program
        assert row["declared"] == (program.bound.text if program.bound else ""), name
        assert row["program"].endswith("†") == program.kind.undirected, name


def test_the_counts_on_roget_are_those_shown(sgb):
    roget = mmix.load_graph(str(sgb / "graphs" / "roget.gb"))
    counts = {name: run(name, roget).counts for name in ROWS}
    assert {name: (number(row["mems"]), number(row["spills"])) for name, row in ROWS.items()} == {
        name: (found.mems, found.spills_out + found.spills_in) for name, found in counts.items()
    }


@pytest.mark.parametrize("row", catalogue_table("Knuth"), ids=lambda row: row["graph"])
def test_knuths_own_mems_are_accounted_for(row, sgb):
    with (sgb / "expected" / "components.tsv").open() as file:
        knuth = {his["graph"]: his for his in csv.DictReader(file, delimiter="\t")}[row["graph"]]
    graph = mmix.load_graph(str(sgb / "graphs" / row["graph"]))
    found = run("T-packed", graph)
    ours = [found.counts.mems, found.value("t6"), found.value("t7"), -reached(found, "Shortcut")]
    assert [number(row[key]) for key in ("T-packed", "t6", "t7", "shortcut")] == ours
    assert sum(ours) == number(row["Knuth"]) == int(knuth["knuth_mems"])
    assert found.value("s") == int(knuth["strong"])
    assert run("W-fast", graph).figures()["weak_components"] == int(knuth["weak"])
