"""`mmix check` on arrays and integers. The expected values are those of TAOCP."""

import functools
from fractions import Fraction
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

import mmix
from mmix.analysis.check.averages import closed_form
from mmix.analysis.preparation import load
from mmix.report.formulas import formula_text

COUNTDOWN = Path(__file__).parent / "mmixal" / "countdown.mms"


@functools.cache
def findings(name):
    return mmix.check(name, effort=0.01)


def forms(name, count):
    found = findings(name).to_dict()["distributions"][count]["formulas"]
    return {statistic: form["formula"] for statistic, form in found.items()}


class TestAverages:
    def test_algorithm_m_changes_its_maximum_as_section_1_2_10_says(self):
        assert findings("maximum").to_dict()["averages"] == {
            "A": {"H": 1, "1": -1},
            "mems": {"n": 1},
        }
        assert forms("maximum", "A") == {
            "min": {},
            "ave": {"H": 1, "1": -1},
            "max": {"n": 1, "1": -1},
            "variance": {"H": 1, "H2": -1},
        }
        assert "A 0 H(n)-1 n-1 √(H(n)-H2(n))" in " ".join(str(findings("maximum")).split())

    def test_the_figures_for_one_size_are_exact(self):
        """The six permutations of three keys change the maximum 0, 0, 1, 1, 1 and 2 times."""
        three = findings("maximum").to_dict()["distributions"]["A"]["sizes"][2]
        assert three == {
            "n": 3, "min": 0, "ave": "5/6", "max": 2, "variance": "17/36",
            "dev": pytest.approx(17**0.5 / 6),
        }  # fmt: skip

    def test_straight_insertion_moves_a_key_for_each_inversion(self):
        assert forms("insertion", "B")["ave"] == {"n^2": "1/4", "n": "-1/4"}
        assert forms("insertion", "B")["variance"] == {"n^3": "1/36", "n^2": "1/24", "n": "-5/72"}
        assert findings("insertion").formula == {"n": 3, "A": -1, "B": 2, "1": -3}

    def test_a_formula_that_fails_on_larger_permutations_is_not_given(self, altered):
        path = altered("maximum", "%! count A M4", "%! count A M4\n%! count C Late",
                       "M5       SUBU", "M5 CMP t,N,10; BN t,1F\nLate SWYM\n1H SUBU")  # fmt: skip
        assert mmix.check(path, effort=0.01).averages["C"] is None

    def test_a_program_that_treats_large_arrays_apart_gets_no_formulas(self, altered):
        path = altered("maximum", "M5       SUBU", "M5 CMP t,N,99; BN t,1F; LDO t,Keys,0\n1H SUBU")
        found = mmix.check(path, effort=0.01)
        assert found.averages == {"A": None, "mems": None}
        assert "only permutations with n > 6 reach line" in str(found)

    def test_a_problem_may_leave_out_the_smallest_arrays(self):
        problem = SimpleNamespace(verify=lambda run: None, admissible=lambda keys: len(keys) > 1)
        found = mmix.check("maximum", problem=problem, effort=0.01).to_dict()["distributions"]
        assert found["A"]["formulas"]["ave"] == {"formula": {"H": 1, "1": -1}, "from": 2}

    def test_sizes_that_the_fit_did_not_use_must_confirm_it(self):
        squares = {n: n * n + n + 1 for n in range(1, 6)}
        terms, firsts = ("n^2", "n", "1"), range(1, 2)
        assert closed_form(squares, terms, firsts).formula == dict.fromkeys(terms, 1)
        assert closed_form(squares | {5: 32}, terms, firsts) is None
        assert closed_form({n: squares[n] for n in range(1, 5)}, terms, firsts) is None


class TestWorstCases:
    def test_euclid_s_are_consecutive_fibonacci_numbers(self):
        fibonacci = [1, 2]
        while sum(fibonacci[-2:]) < 1 << 63:
            fibonacci.append(sum(fibonacci[-2:]))
        found = findings("Euclid").to_dict()
        assert found["tightest"]["integers"]["v"] == fibonacci[-1]
        for case in found["worst"][2:]:
            u, v = case["values"].values()
            assert fibonacci.index(v) == fibonacci.index(u) + 1

    def test_straight_insertion_s_are_descending(self):
        for case in findings("insertion").to_dict()["worst"]:
            assert case["keys"] == list(range(case["array"]["n"], 0, -1))


@pytest.mark.parametrize(
    ("name", "old", "new", "witness"),
    [
        ("insertion", "CMP   t,K,Ki", "CMPU t,K,Ki", "[-1,1]"),
        ("insertion", "CMP   t,K,Ki", "SUBU t,K,Ki", f"[{-(1 << 62)},{1 << 62}]"),
        ("insertion", "BNN   t,S5 ", "BZ t,Done; BNN t,S5 ", "[1,2,1]"),
        ("binary-search", "BN    t,Failure", "BNP t,Failure", "[1],K=1"),
        ("Euclid", "GET   v,rR", "GET v,rR; CSOD v,v,0", "u=1,v=2"),
    ],
)
def test_a_fault_is_shrunk_to_a_witness_that_count_repeats(
    altered, tmp_path, name, old, new, witness
):
    path = altered(name, old, new)
    assert f"\n  {witness}\n" in str(mmix.check(path, effort=0.01, witness=tmp_path / "w.txt"))
    assert mmix.count(path, tmp_path / "w.txt").verified is False


def test_counting_up_to_a_huge_number_is_no_fault_but_is_said_to_be_untested():
    found = mmix.check(COUNTDOWN, bound="max(n,0)", effort=0.01)
    assert found.ok
    assert "had not halted after 300,000 instructions" in found.caveats[-1]


def test_many_integers_do_not_make_the_small_stage_endless():
    names = "abcdefghijkl"
    registers = "".join(f"{name} GREG 0\n" for name in names)
    source = f"%! integers {' '.join(names)}\n{registers} LOC #100\nMain TRAP 0,Halt,0\n"
    program = load(mmix.assemble(source))
    cases = program.kind.cases(program)
    assert sum(1 for _ in cases.small(cases.exhaustive_size(5600), Random(0))) == 2**12


def test_a_bound_on_an_integer_is_outgrown():
    assert mmix.check(COUNTDOWN, bound="max(n,0)/2+10^5", effort=0.01).witness["n"] == 200_001
    assert mmix.check(COUNTDOWN, bound="2^63", effort=0.01).ok  # no octabyte is large enough


def test_a_loop_that_never_ends_on_a_small_number_is_a_fault(tmp_path):
    (path := tmp_path / "down.mms").write_text(
        COUNTDOWN.read_text().replace("BNP ", "BZ  ").replace("PBP ", "PBNZ")
    )
    assert mmix.check(path, effort=0.01, max_instructions=10_000).witness["n"] == -1


def test_the_small_arrays_hold_every_order_with_and_without_ties():
    """Orders with ties are counted by the Fubini numbers."""
    program = load("insertion")
    small = {tuple(array) for array in program.kind.cases(program).small(6, Random(0))}
    orders = [keys for keys in small if all(0 < key < 10 for key in keys)]
    assert [sum(len(keys) == n for keys in orders) for n in range(7)] == [1, 1, 3, 13, 75, 120, 720]


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ({"m*n": 1, "m": -1}, "m(n-1)"),
        ({"n^2": Fraction(1, 4), "n": Fraction(-1, 4)}, "n(n-1)/4"),
        ({"m*n": 4, "n^2": 2, "relax": 1, "1": 1}, "4mn+2n^2+relax+1"),
        ({"n*H": 2, "n": -4, "H": 2}, "2nH(n)-4n+2H(n)"),
        ({"1": 1, "1/n": Fraction(-1, 2)}, "1-1/(2n)"),
        ({"n*loops": 3}, "3n*loops"),
        ({}, "0"),
    ],
)
def test_formulas_are_written_as_in_the_book(formula, text):
    assert formula_text(formula, harmonic=True) == text
