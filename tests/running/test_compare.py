"""The comparison tool notices each kind of difference."""

import sys
from dataclasses import replace

import pytest

from tools.compare.runs import Case, Result, Toolchain, difference
from tools.compare.simulator import session_verdict

THEIRS = Result(0, b"one\ntwo\n", {"made": b"x"})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"output": b"one\ntwo \n"}, "line 2"),
        ({"output": b"one\ntwo"}, "line 3"),
        ({"status": 1}, "exit status 0, ours 1"),
        ({"files": {}}, "files differ"),
    ],
)
def test_a_difference_is_named(change, words):
    assert words in difference(THEIRS, replace(THEIRS, **change))
    assert difference(THEIRS, replace(THEIRS)) is None


@pytest.mark.parametrize(("status", "kind"), [(7, "agree"), (8, "differ")])
def test_a_session_is_held_to_the_reference(status, kind):
    reference = Toolchain((), (sys.executable, "-c", f"raise SystemExit({status})"), 60)
    case = Case("p", b" LOC #100\nMain SET $255,7\n TRAP 0,Halt,0\n")
    assert session_verdict(case, reference, "interpreter")[0] == kind
