"""`mmix compare`."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

from mmix.analysis.compare import compare
from mmix.analysis.count import count
from mmix.cli.compare import command
from mmix.errors import InputError, LimitExceeded
from mmix.library import builtin_programs
from mmix.report.csv import csv_text
from tests.programs.harness import chain, mutant


def invoke(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


def test_the_table_has_a_row_for_each_program_in_the_order_given(cli):
    done = cli("mmix", "compare", "D", "Q", "SGB-strong", "--graph", "pi")
    d, q, sgb = (line.split() for line in done.stdout.splitlines()[4:7])
    # With m = 21, n = 10 and r = 2, answers 19 and 5 give 3m+9n-2r and 3m+5n-r.
    assert d[:2] + d[3:] == ["D", "149", "0", "5", "2", "3m+9n", "4", "verified"]
    assert q[:2] + q[3:] == ["Q", "111", "0", "2", "2", "3m+5n", "2", "verified"]
    assert sgb[-3:] == ["-", "-", "verified"]
    assert (done.returncode, done.stderr) == (0, "")


def test_json_says_of_each_program_what_count_says():
    names = ["TZ-B", "connected", "SGB-strong"]
    report = json.loads(invoke(*names, "--graph", "path(400)", "--undirected", "--json").stdout)
    assert report["graph"] == {"id": "path(400)", "n": 400, "m": 798}
    words = [(row.pop("words_per_vertex"), row.pop("words_per_arc")) for row in report["programs"]]
    assert words == [(4, 4), (2, 2), (7, 3)]
    for name, row in zip(names, report["programs"], strict=True):
        assert row.items() <= count(name, "path(400)", undirected=True).to_dict().items()
    assert report["programs"][1]["spills"]["out"] > 0


@pytest.mark.parametrize("form", [[], ["--csv"], ["--json"]])
def test_a_broken_bound_or_a_wrong_answer_gives_status_1_and_all_the_rows(form, tmp_path):
    wrong = mutant(tmp_path, "TZ-T", "OR    lowv,loww,1", "OR    lowv,lowv,0")
    done = invoke("Q", wrong, "TZ-V", "--graph", "pi", "--bound", "3m+5n-3", *form)
    assert done.exit_code == 1
    assert "TZ-V" in done.stdout
    assert "Q: BOUND BROKEN: 111 mems > 3m+5n-3, over by 1\n" in done.stderr
    assert "mutant: WRONG ANSWER: " in done.stderr
    assert invoke(wrong, "--graph", "pi", *form).exit_code == 1


def test_in_csv_numbers_stay_numbers_and_names_stay_text(tmp_path):
    path = tmp_path / "=1+1,[red].mms"
    path.write_bytes(builtin_programs()["Q"].read_bytes())
    done = invoke(path, "--graph", "pi", "--bound", "3m", "--csv")
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert row["program"] == "'=1+1,[red]"
    assert (row["mems"], row["bound_value"], row["slack"]) == ("111", "63", "-48")
    assert (row["holds"], row["verified"], row["graph"], row["m"]) == ("false", "true", "pi", "21")
    assert "=1+1,[red]" in invoke(path, "--graph", "pi").stdout


def test_no_cell_of_csv_is_a_formula_or_has_a_control_character():
    cells = ["-x", " @y", "+1", "\t=z", 'a"\nb', -1, 0.5, None]
    assert csv_text(["=h"], [cells]) == """'=h\n'-x,' @y,'+1,\\t=z,"a""\\nb",-1,0.5,\n"""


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


@pytest.mark.parametrize(
    "arguments", [["Q"], ["--graph", "pi"], ["Q", "--graph", "pi", "--csv", "--json"]]
)
def test_a_wrong_command_line_gives_status_2(arguments):
    assert invoke(*arguments).exit_code == 2
