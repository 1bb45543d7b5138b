"""`mmix list`."""

import re

import pytest
from click.testing import CliRunner

from mmix.cli.list import command
from mmix.image import IO_PATH
from mmix.library import SOURCES, builtin_file


def test_each_program_is_listed_under_its_source():
    tables = CliRunner().invoke(command).stdout.split("\n\n")
    for table, work in zip(tables, SOURCES.values(), strict=False):
        assert work in table.splitlines()[0]
    assert [k for k, table in enumerate(tables) if "\n  Gabow " in table] == [3]


def test_the_list_fits_80_columns_and_begins_with_the_first_programs():
    lines = CliRunner().invoke(command).stdout.splitlines()
    assert max(map(len, lines)) < 80
    assert lines[1].split()[0] == "hello"


def test_the_library_is_printed_by_its_name():
    assert CliRunner().invoke(command, ["io"]).stdout_bytes == IO_PATH.read_bytes()


@pytest.mark.parametrize(
    ("name", "terminal", "no_color", "coloured"),
    [
        ("BFS", True, "", True),
        ("BFS", False, "", False),
        ("BFS", True, "1", False),
        ("pi", True, "", False),
    ],
)
def test_only_a_program_on_a_terminal_is_in_colour(
    name, terminal, no_color, coloured, capsys, monkeypatch
):
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setattr("sys.stdout.isatty", lambda: terminal)
    command.main([name], standalone_mode=False)
    printed = capsys.readouterr().out
    assert ("\x1b[" in printed) == coloured
    assert re.sub("\x1b.*?m", "", printed) == builtin_file(name).read_text("utf-8")


def test_a_terminal_is_spared_a_written_proof(tmp_path, capsys, monkeypatch):
    path = tmp_path / "P.mms"
    path.write_text("Main TRAP 0,Halt,0\n%! proof\n%! fact Main <= 1\n")
    monkeypatch.setattr("mmix.cli.list.builtin_file", lambda name: path)
    assert CliRunner().invoke(command, ["P"]).stdout == path.read_text()
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    command.main(["P"], standalone_mode=False)
    printed = capsys.readouterr().out
    assert "A proof of 2 lines follows" in printed and "fact" not in printed
