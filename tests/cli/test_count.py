"""The flags and exit statuses of `mmix count`."""

import json

import pytest


def test_a_broken_bound_exits_1_and_says_so(cli, altered):
    path = altered(
        "Q", "         LDOU  u,a,TIP ", "         LDOU  u,a,TIP\n         LDOU  u,a,TIP "
    )
    result = cli("mmix", "count", path, "pi")
    assert result.returncode == 1
    assert "BOUND BROKEN: 132 mems > 3m+5n = 113, over by 19" in result.stdout
    assert "Answer verified" in result.stdout


def test_a_wrong_answer_exits_1_and_says_so(cli, altered):
    path = altered("T", "STCO  0,u,LINK ", "SWYM  0,0,0    ")
    result = cli("mmix", "count", path, "pi", "--json")
    assert result.returncode == 1
    assert json.loads(result.stdout)["verified"] is False
    assert "WRONG ANSWER" in result.stderr
    assert "kept apart" in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ("t", "pi"),
        ("T", "nowhere.gb"),
        ("T", "pi", "--bound", "5m+"),
        ("x.mmo", "pi"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path, arguments):
    result = cli("mmix", "count", *arguments, "--emit", "out.mmo")
    assert (result.returncode, result.stdout) == (2, "")
    assert "error:" in result.stderr
    assert "Traceback" not in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_the_limits_on_the_command_line_take_suffixes(cli):
    tight = cli("mmix", "count", "Q", "path(100000)", "--max-memory", "1M")
    assert (tight.returncode, "raise --max-memory" in tight.stderr) == (2, True)
    short = cli("mmix", "count", "Q", "path(1000)", "--max-instructions", "1K")
    assert (short.returncode, "after 1,000 instructions" in short.stderr) == (1, True)
