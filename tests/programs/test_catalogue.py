"""Every built-in program: its row of docs/results/catalogue.md, and what MMIXware makes of it."""

import csv
import re
import subprocess

import pytest

import mmix
from mmix.library import SOURCES, builtin_programs
from tests.programs.knuth import catalogue_table, reached, run, runner

ROWS = {row["program"].strip("` †"): row for row in catalogue_table("declared")}
INPUTS = {
    "graph": "uniform(20,45,1)",
    "array": "keys(30,20,1)",
    "integers": "u=544,v=119",
    "topological": "dag(20,45,1)",
    "binary-search": "lookup(30,1)",
}


def is_undirected(name):
    return getattr(runner(name).program.kind, "undirected", False)


def number(cell):
    return int(cell.replace(",", "") or 0)


def test_the_catalogue_lists_every_program_with_its_declared_bound():
    assert sorted(ROWS) == sorted(builtin_programs())
    for name, row in ROWS.items():
        program = runner(name).program
        assert row["declared"] == (program.bound.text if program.bound else ""), name
        assert row["program"].endswith("†") == is_undirected(name), name


def test_the_counts_on_roget_are_those_shown(sgb):
    roget = mmix.load_graph(str(sgb / "graphs" / "roget.gb"))
    rows = {name: row for name, row in ROWS.items() if row["mems"]}
    counts = {name: run(name, roget).counts for name in rows}
    assert {name: (number(row["mems"]), number(row["spills"])) for name, row in rows.items()} == {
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


def test_every_source_is_in_a_known_folder_and_fits_knuths_buffer_of_72_characters():
    for path in builtin_programs().values():
        assert path.parent.name in SOURCES
        assert max(map(len, path.read_text().splitlines())) < 72, path


@pytest.mark.parametrize("name", builtin_programs())
def test_mmixware_assembles_the_source_and_recounts_the_run_alike(name, mmixware, tmp_path):
    source = tmp_path / "x.mms"
    source.write_bytes(builtin_programs()[name].read_bytes())
    assembly = subprocess.run([mmixware / "mmixal", source], capture_output=True, text=True)
    assert (assembly.returncode, assembly.stderr) == (0, "")
    given = INPUTS.get(name) or INPUTS[runner(name).program.kind.noun]
    emitted = tmp_path / "y.mmo"
    report = mmix.count(name, given, undirected=is_undirected(name), emit=emitted)
    assert report.verified
    output = subprocess.run([mmixware / "mmix", "-s", emitted], capture_output=True, text=True)
    theirs = re.findall(r"(\d+) instructions, (\d+) mems, (\d+) oops", output.stdout)[-1]
    assert tuple(map(int, theirs)) == (report.instructions, report.mems, report.oops)
