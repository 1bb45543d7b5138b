"""The table, the CSV and the plot of `mmix experiment`."""

import csv
import io
from pathlib import Path
from xml.etree import ElementTree

import pytest

from mmix.analysis.experiments.experiment import experiment
from mmix.report.plot import draw


def test_the_table_has_a_line_for_each_size(run, indegree):
    result = run(indegree(), "uniform(n,3n)", "--sizes", "10,1k", "--show", "mems,steps")
    assert [line.split() for line in result.stdout.splitlines() if line[-1:].isdigit()][1:] == [
        ["10", "140", "30"],
        ["1,000", "14,000", "3,000"],
    ]
    assert "20 trials, no answer verified, mems ≤ 4m+2n held" in result.stdout


def test_csv_keeps_a_name_as_text_and_a_missing_count_empty(run, indegree):
    result = run(indegree(name="=1+1.mms"), "Q", "uniform(10,d*n)", "--vary", "d=1,2", "--csv")
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert [(row["program"], row["d"], row["steps_mean"]) for row in rows] == [
        ("'=1+1", "1", "10.0"),
        ("'=1+1", "2", "20.0"),
        ("Q", "1", ""),
        ("Q", "2", ""),
    ]


def test_the_plot_has_the_means_and_the_bound(indegree):
    pytest.importorskip("matplotlib")
    result = experiment(indegree(), "uniform(10,d*n)", vary={"d": [2, 1]}, bound="9m", workers=1)
    total, share = draw(result).axes
    assert total.get_xlabel() == "d"
    assert total.containers[0][0].get_xydata().tolist() == [[1, 60], [2, 100]]
    assert total.lines[-1].get_xydata().tolist() == [[1, 90], [2, 180]]
    assert share.lines[-1].get_xydata().tolist() == [[1, 4.5], [2, 6]]


def test_a_plot_is_svg_or_png_and_shows_a_name_as_it_is(run, indegree):
    pytest.importorskip("matplotlib")
    program = indegree(name="_<b>$x^$&.mms")
    run(program, "path", "--sizes", "0,5", "--plot", "t.svg")
    assert " _<b>$x^$&: bound 4m+2n" in ElementTree.parse("t.svg").getroot().itertext()
    run(program, "path(3)", "--plot", "t.PNG")
    assert Path("t.PNG").read_bytes().startswith(b"\x89PNG")
