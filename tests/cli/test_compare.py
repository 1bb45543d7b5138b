"""The exit statuses of `mmix compare`."""

import pytest
from click.testing import CliRunner

from mmix.cli.compare import command
from tests.programs.harness import mutant


def invoke(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("form", [[], ["--csv"], ["--json"]])
def test_a_broken_bound_or_a_wrong_answer_gives_status_1_and_all_the_rows(form, tmp_path):
    wrong = mutant(tmp_path, "TZ-T", "OR    lowv,loww,1", "OR    lowv,lowv,0")
    done = invoke("Q", wrong, "TZ-V", "--graph", "pi", "--bound", "3m+5n-3", *form)
    assert done.exit_code == 1
    assert "TZ-V" in done.stdout
    assert "Q: BOUND BROKEN: 111 mems > 3m+5n-3, over by 1\n" in done.stderr
    assert "mutant: WRONG ANSWER: " in done.stderr
    assert invoke(wrong, "--graph", "pi", *form).exit_code == 1


@pytest.mark.parametrize(
    "arguments", [["Q"], ["--graph", "pi"], ["Q", "--graph", "pi", "--csv", "--json"]]
)
def test_a_wrong_command_line_gives_status_2(arguments):
    assert invoke(*arguments).exit_code == 2
