"""The verdict on a run, which every command shares."""

from fractions import Fraction

import pytest

import mmix
import mmix.report.compare
import mmix.report.count
from mmix.analysis.verdict import BoundVerdict, Verdict
from mmix.library import builtin_programs


@pytest.mark.parametrize(
    ("value", "slack", "holds", "line"),
    [
        (13, 3, True, "Bound holds: 10 mems ≤ f = 13, slack 3"),
        (10, 0, True, "Bound holds: 10 mems ≤ f = 10, slack 0"),
        (Fraction(19, 2), -0.5, False, "BOUND BROKEN: 10 mems > f = 9.5, over by 0.5"),
        (
            Fraction(12002469, 10),
            1200236.9,
            True,
            "Bound holds: 10 mems ≤ f = 1,200,246.9, slack 1,200,236.9",
        ),
        (0, -10, False, "BOUND BROKEN: 10 mems > f = 0, over by 10"),
        (25, 15, True, "Bound holds: 10 mems ≤ f = 25, slack 15"),
    ],
)
def test_a_bound_holds_up_to_its_value_and_no_further(value, slack, holds, line):
    verdict = Verdict(BoundVerdict("f", value, 10), True, None)
    assert (verdict.holds, verdict.ok, verdict.bound_line) == (holds, holds, line)
    assert verdict.failures == ([] if holds else [line])
    bound = {"formula": "f", "value": float(value), "slack": slack, "holds": holds}
    assert verdict.to_dict().items() >= {"bound": bound, "verified": True, "flaw": None}.items()


def test_a_wrong_answer_fails_within_the_bound_and_comes_first_beyond_it():
    assert Verdict(BoundVerdict("f", 9, 1), False, "why\x1b").failures == [r"WRONG ANSWER: why\x1b"]
    both = Verdict(BoundVerdict("f", 0, 1), False, "why")
    assert [line.split(":")[0] for line in both.failures] == ["WRONG ANSWER", "BOUND BROKEN"]
    assert not Verdict(None, False, "why").ok
    assert Verdict(None, True, None).answer_line == "Answer verified."


def test_what_is_not_claimed_neither_holds_nor_fails():
    verdict = Verdict(None, None, None)
    assert (verdict.holds, verdict.ok, verdict.to_dict()["bound"]) == (None, True, None)
    assert verdict.answer_line.startswith("No answer is verified")
    assert verdict.bound_line.startswith("No bound is claimed")


def test_a_name_a_path_and_an_image_are_the_same_program():
    path = builtin_programs()["Q"]
    specs = ["Q", path, str(path), mmix.assemble(path.read_text(), "Q.mms")]
    for report in [*(mmix.count(spec, "pi") for spec in specs), *mmix.compare(specs, "pi").costs]:
        assert (report.bound, report.bound_value, report.slack) == ("3m+5n", 113, 2)
        assert (report.holds, report.flaw) == (True, None)


def test_printing_a_result_prints_its_report(cli):
    assert f"{mmix.count('T', 'pi')}\n" == cli("mmix", "count", "T", "pi").stdout
    assert "3m+5n      2  verified" in str(mmix.compare("Q", "pi"))


def test_the_first_caveat_is_the_answer_line_only_where_no_answer_is_verified():
    unverified, verified = (Verdict(None, answer, None, ("a", "b")) for answer in (None, True))
    assert (unverified.answer_line, unverified.further_caveats) == ("a", ("b",))
    assert (verified.answer_line, verified.further_caveats) == ("Answer verified.", ("a", "b"))
    assert verified.to_dict()["caveats"] == ["a", "b"]
