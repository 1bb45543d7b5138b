"""Every command that reads a table can be told how."""

import pytest
from click.testing import CliRunner

import mmix
from mmix.cli import compare, count, demo, roget

TABLE = "exported today\nid!to!from\n7!oak!elm\n5!elm!ash\n"
HOW = ["--skip", "1", "--separator", "!", "--columns", "from,to"]


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.txt").write_text(TABLE)


@pytest.mark.parametrize(
    ("module", "words", "expected"),
    [
        (count, ["T", "t.txt"], "n = 3 vertices, m = 2 arcs"),
        (compare, ["T", "Q", "--graph", "t.txt"], "n = 3 vertices, m = 2 arcs"),
        (demo, ["T", "t.txt", "-o", "t.html"], "Wrote t.html"),
        (roget, ["-gt.txt"], "elm -> 2 oak"),
    ],
)
def test_a_command_reads_the_columns_that_it_is_told(module, words, expected):
    assert expected in CliRunner().invoke(module.command, [*words, *HOW]).stdout


def test_the_keywords_choose_the_keys_of_an_array():
    report = mmix.count("heapsort", "t.txt", skip=1, separator="!", columns="id")
    assert (list(report.input), report.verified) == ([7, 5], True)


def test_a_doubt_about_the_file_stands_beside_the_verdict(tmp_path):
    (tmp_path / "tree.txt").write_text("app lib\n+- core\n+- util\n")
    [doubt] = mmix.load_graph("tree.txt").caveats
    assert doubt in mmix.count("T", "tree.txt").caveats
    assert doubt in mmix.compare(["T"], "tree.txt").costs[0].caveats
