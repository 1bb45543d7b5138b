"""`mmix check`: exact formulas, and the search for faults."""

import functools
import json
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import mmix
from mmix.analysis.check.linear import LinearModel
from mmix.inputs.graphs import families
from mmix.inputs.graphs.cases import GraphCases


@functools.cache
def findings(name):
    return mmix.check(name, effort=0.02).to_dict()


@pytest.fixture
def search_only(monkeypatch):
    """Spares a check most of what has tests of its own."""
    monkeypatch.setattr(GraphCases, "large", lambda self: ())
    monkeypatch.setattr(GraphCases, "exhaustive_size", lambda self, runs: 4)
    monkeypatch.setattr(GraphCases, "garbage", ())
    monkeypatch.setattr("mmix.checking.analyse", lambda log: (None, None))
    monkeypatch.setattr("mmix.analysis.check.sample.shrink", lambda log, failed, *_: failed)


def test_q_has_the_formula_of_answer_5():
    found = findings("Q")
    assert (found["ok"], found["formula"]) == (True, {"m": 3, "n": 5, "r": -1})
    assert found["analysis"]["fields"]["MARK"] == {
        "reads": {"m": 1, "n": 2, "r": -1},
        "writes": {"n": 2},
    }


def test_d_has_the_formulas_of_answer_19():
    found = findings("D")
    assert found["formula"] == {"m": 3, "n": 9, "r": -2}
    assert found["analysis"]["fields"]["PARENT"] == {"reads": {"m": 1, "n": 2}, "writes": {"n": 2}}
    assert found["analysis"]["fields"]["PRE"] == {"reads": {}, "writes": {"n": 1}}


def test_t_has_a_formula_only_on_runs_that_skip_the_shortcut():
    found = findings("T")
    assert (found["ok"], found["formula"]) == (True, None)
    special = found["conditional"]
    assert special["formula"] == {"m": 4, "n": 15, "r": -3, "s": -3, "t6": 1, "t7": 1}
    source = mmix.library.builtin_programs()["T"].read_text().splitlines()
    assert source[special["avoiding_line"] - 1].startswith("Shortcut")


def test_w_has_no_formula_and_keeps_its_bound():
    found = findings("W")
    assert (found["ok"], found["formula"], found["conditional"]) == (True, None, None)


def test_the_listing_has_each_line_s_frequency_and_claims_no_proof(cli, degrees):
    result = cli("mmix", "check", degrees("u,a,TIP", "u,a,0"), "--effort", "0.03")
    words = " ".join(result.stdout.split())
    assert result.returncode == 0
    assert "28 I3 BZ a,I2 m+n I3. Next arc." in words
    assert "TIP m 0" in words
    assert "mems = 4m+2n" in words
    assert "held on" in words
    assert "proved" not in words


def test_findings_offer_their_parts_and_print_as_their_report():
    found = mmix.check("D", bound="3m+8n", effort=0.01)
    assert (found.bound, found.slack, found.flaw) == ("3m+8n", -1, None)
    assert found.formulas["mems"] == {"m": 3, "n": 9, "r": -2}
    assert "BOUND BROKEN: 31 mems > 3m+8n = 30" in str(found)


def test_a_check_is_repeatable():
    first, second = (mmix.check("D", effort=0.02, seed=7).to_dict() for _ in range(2))
    assert first == second


def test_the_bound_of_t_eager_is_refuted_with_a_witness_that_count_repeats(cli):
    result = cli("mmix", "check", "T-eager", "--json", "--witness", "w.txt", "--effort", "0.01")
    failure = json.loads(result.stdout)["failure"]
    assert (result.returncode, failure["kind"]) == (1, "bound")
    again = cli("mmix", "count", "T-eager", "w.txt", "--json")
    report = json.loads(again.stdout)
    assert again.returncode == 1
    assert report["mems"] == failure["mems"] > 5 * report["graph"]["m"] + 17 * report["graph"]["n"]
    assert report["graph"]["n"] <= 13


def test_the_empty_digraph_can_be_the_witness(tmp_path):
    path = tmp_path / "w.txt"
    found = mmix.check("W", bound="18m+33n", witness=path, effort=0.02)
    assert found.witness.n == 0
    assert not mmix.count("W", path, bound="18m+33n").ok


def test_an_endless_loop_is_a_failure_with_its_line_and_smallest_witness(degrees):
    path = degrees("         ADDU  x,x,1", "         ADDU  x,x,1\n CMP $9,x,3\nSpin BZ $9,Spin")
    found = mmix.check(path, effort=0.05, max_instructions=100_000)
    assert found.witness.arcs() == [(0, 0)] * 3
    assert "Spin" in found.to_dict()["failure"]["message"]


def test_a_fault_that_needs_a_deep_search_is_found_and_shrunk(altered):
    """PRE wraps round after 255, as if it were a byte."""
    path = altered(
        "D", "         SET   v,u\n         ADDU  p,p,1", " SET v,u\n ADDU p,p,1\n AND p,p,255"
    )
    witness = mmix.check(path, effort=0.15).witness
    assert 256 <= witness.n < 260
    assert witness.m < 100
    assert mmix.count(path, witness).verified is False


def test_a_fault_behind_a_rare_pattern_of_arcs_is_found_by_the_search(degrees, search_only):
    """It wastes mems only after eight arcs in a row from one vertex to ever higher tips,
    in a graph of exactly 11 vertices, the last of them a loop."""
    trap = """         LDOU  u,a,TIP
 CMPU x,u,$8; SET $8,u; ADDU $9,$9,1; CSNP $9,x,0
 CMP x,N,11; BNZ x,9F
 CMP x,$9,3; BN x,9F
 CMP x,$9,5; BN x,9F
 CMP x,$9,6; BN x,9F
 CMP x,$9,7; BN x,9F
 SUBU x,v,u; CMP x,x,VSIZE; BNZ x,9F
 LDOU x,u,IN
9H SWYM"""
    path = degrees("         LDOU  u,a,TIP", trap, "Sent     GREG  0", "Sent GREG 0\nN GREG 0",
                   "         LDOU  a,v,ARCS", " LDOU a,v,ARCS; SET $9,0; SET $8,0")  # fmt: skip
    found = mmix.check(path)
    assert found.tried["search"] > 0
    assert found.witness.n == 11
    assert not mmix.count(path, found.witness).ok


def test_the_search_alone_climbs_to_a_graph_that_breaks_t_eager(monkeypatch, search_only):
    monkeypatch.setattr(families, "FAMILIES", ())
    monkeypatch.setattr(families, "examples", tuple)
    found = mmix.check("T-eager")
    assert found.tried["search"] > 0
    assert not mmix.count("T-eager", found.witness).ok


def test_a_program_that_is_right_only_by_luck_of_the_garbage_fails(altered):
    path = altered("T", "         STOU  repv,v,REP\n1H", "1H")
    found = mmix.check(path, effort=0.02)
    garbage = found.to_dict()["failure"]["garbage"]
    assert mmix.count(path, found.witness).verified is True
    assert mmix.count(path, found.witness, garbage=garbage).verified is False


def test_a_wrong_answer_is_not_hidden_by_a_bound_that_broke_first(altered):
    path = altered("T", "STCO  0,u,LINK ", "SWYM  0,0,0    ")
    found = mmix.check(path, bound="n", effort=0.02).to_dict()
    assert (found["verified"], found["bound"]["holds"], found["formula"]) == (False, False, None)


def test_a_bound_that_fails_only_on_large_graphs_is_refuted(monkeypatch):
    monkeypatch.setattr("mmix.analysis.check.sample.UNITS", 100)  # little shrinking
    assert mmix.check("Q", bound="3m+4n+1000", effort=0.02).witness.n > 1000


def test_small_graphs_are_all_different_and_as_many_as_there_are():
    graphs = [(g.n, tuple(g.arcs())) for g in families.small_graphs(5)]
    by_hand = 1 + 5 + (1 + 4 + 12 + 32) + (1 + 9 + 54) + (1 + 16) + 1
    assert len(set(graphs)) == len(graphs) == families.count_small(5) == by_hand


class TestLinearFits:
    m, n = np.array([[Random(k).randrange(50), Random(-k - 99).randrange(50)] for k in range(99)]).T

    def test_coefficients_are_exact_fractions(self):
        model = LinearModel({"m": 2 * self.m, "n": self.n}, 99)
        assert model.fit(self.m - 3 * self.n + 7) == {"m": Fraction(1, 2), "n": -3, "1": 7}

    def test_the_fewest_variables_are_preferred(self):
        model = LinearModel({"m": self.m, "n": self.n, "t": self.m + self.n}, 99)
        assert model.fit(2 * self.m + 2 * self.n) == {"t": 2}

    @pytest.mark.parametrize("row", [0, 1, 50, 98])
    def test_one_contrary_run_refutes_a_formula(self, row):
        target = 3 * self.m
        target[row] += 1
        assert LinearModel({"m": self.m, "n": self.n}, 99).fit(target) is None

    def test_a_variable_seen_on_one_run_cannot_explain_that_run(self):
        rare = (np.arange(99) == 50).astype(np.int64)
        assert LinearModel({"m": self.m, "rare": rare}, 99).fit(self.m + 7 * rare) is None

    def test_huge_counts_do_not_overflow(self):
        model = LinearModel({"m": self.m << 56}, 99)
        assert model.fit(self.m * 3) == {"m": Fraction(3, 1 << 56)}


@pytest.mark.parametrize(
    ("name", "cause"), [("w.svg", "could not read a witness"), ("no/w.txt", "no such folder")]
)
def test_a_useless_name_for_the_witness_is_refused_before_the_work(tmp_path, name, cause):
    with pytest.raises(mmix.InputError, match=cause):
        mmix.check("Q", witness=tmp_path / name, effort=100)
