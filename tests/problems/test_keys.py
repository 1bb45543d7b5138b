"""The verifiers of problems about arrays and integers."""

import pytest

import mmix
from mmix.errors import InputError
from mmix.program.kind import ReadOptions
from tests.problems.halted import Halted
from tests.programs.harness import mutant, runner


def halted(name, text):
    return Halted(name, runner(name).program.kind.parse(text, ReadOptions()))


@pytest.mark.parametrize(
    ("keys", "flaw"),
    [
        ([-1, 3, 3, 5], None),
        ([-1, 3, 5, 3], "K[3] = 5 is greater than K[4] = 3"),
        ([3, 3, 5, -1], "K[3] = 5 is greater than K[4] = -1"),
        ([-1, 3, 5, 5], "the key 3 was given 2 times, but occurs 1 time"),
        ([-1, 0, 3, 5], "the key 0 was given 0 times, but occurs 1 time"),
    ],
)
def test_a_sorted_array_is_in_order_and_has_the_keys_that_were_given(keys, flaw):
    planted = halted("insertion", "[3,5,-1,3]")
    for k, key in enumerate(keys):
        planted.machine.memory.store(planted.layout.first + 8 * k, 8, key % 2**64)
    assert planted.flaw() == flaw


@pytest.mark.parametrize(
    ("name", "text", "register", "value", "flaw"),
    [
        ("maximum", "[-4,-2]", "MAX", 2**64 - 2, None),
        ("maximum", "[-4,2]", "MAX", 2**64 - 4, "MAX is -4, but the greatest key is K[2] = 2"),
        ("binary-search", "[3,3,9],K=3", "PLACE", 1, None),
        ("binary-search", "[3,3,9],K=3", "PLACE", 2, None),
        ("binary-search", "[3,3,9],K=3", "PLACE", 3, "PLACE is 3, but K[3] = 9, not 3"),
        ("binary-search", "[3,3,9],K=9", "PLACE", 0, "PLACE is 0, but K[3] = 9"),
        ("binary-search", "[3,3,9],K=9", "PLACE", 4, "PLACE is 4, not between 0 and 3"),
        ("binary-search", "[3,3,9],K=3", "PLACE", 2**64 - 1, "PLACE is -1, not between 0 and 3"),
        ("Euclid", "u=5,v=0", "GCD", 0, "GCD is 0, but the greatest common divisor is 5"),
        ("Euclid", "u=12,v=18", "GCD", 3, "GCD is 3, but the greatest common divisor is 6"),
    ],
)
def test_a_wrong_register_is_named(name, text, register, value, flaw):
    assert halted(name, text).flaw(**{register: value}) == flaw


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("maximum", "[]", "an empty array has no maximum"),
        ("binary-search", "[1,3,2],K=1", "the keys are not in ascending order"),
        ("topological", "cycle(2)", "the digraph has a cycle"),
        ("topological", "cycle(1)", "the digraph has a cycle"),
        ("Euclid", "u=4,v=-6", "v is negative"),
    ],
)
def test_an_input_outside_the_problem_has_no_verified_answer(name, text, why):
    report = mmix.count(name, text)
    assert report.verified is None and why in report.caveats[0]


def test_a_search_without_an_argument_is_refused(tmp_path):
    with pytest.raises(InputError, match="a search needs just one argument"):
        mmix.count(mutant(tmp_path, "binary-search", "%! integers K\n", ""), "[1]")
