"""The table and the CSV of `mmix compare`."""

import csv
import io

from click.testing import CliRunner

from mmix.cli.compare import command
from mmix.library import builtin_programs
from mmix.report.csv import csv_text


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
