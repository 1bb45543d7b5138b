"""`mmix compare`."""

import json

import pytest
from click.testing import CliRunner

from mmix.analysis.compare import compare
from mmix.analysis.count import count
from mmix.cli.compare import command
from mmix.errors import InputError, LimitExceeded
from mmix.library import builtin_programs
from tests.programs.harness import chain


def invoke(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


def test_json_says_of_each_program_what_count_says():
    names = ["TZ-B", "connected", "SGB-strong"]
    report = json.loads(invoke(*names, "--graph", "path(400)", "--undirected", "--json").stdout)
    assert report["graph"] == {"id": "path(400)", "n": 400, "m": 798}
    words = [(row.pop("words_per_vertex"), row.pop("words_per_arc")) for row in report["programs"]]
    assert words == [(4, 4), (2, 2), (7, 3)]
    for name, row in zip(names, report["programs"], strict=True):
        assert row.items() <= count(name, "path(400)", undirected=True).to_dict().items()
    assert report["programs"][1]["spills"]["out"] > 0


def test_programs_with_one_name_are_told_apart(tmp_path):
    path = tmp_path / "Q.mms"
    path.write_bytes(builtin_programs()["D"].read_bytes())
    costs = compare(["Q", path, "Q", "T"], chain(3)).costs
    assert [cost.program for cost in costs] == ["Q", str(path), "Q", "T"]
    assert [cost.mems for cost in costs[:3]] == [20, 31, 20]


def test_one_name_alone_is_one_program():
    assert [cost.program for cost in compare("TZ-T", "pi").costs] == ["TZ-T"]


def test_bad_input_is_refused_before_any_program_runs():
    with pytest.raises(LimitExceeded):
        compare(["Q"], "pi", max_instructions=1)
    for programs, complaint in ([["Q", "connected"], "--undirected"], [["Q", "TZT"], "TZ-T"]):
        with pytest.raises(InputError, match=complaint):
            compare(programs, "pi", max_instructions=1)
    with pytest.raises(InputError, match="no program"):
        compare([], "pi")
