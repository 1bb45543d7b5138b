"""`mmix check` says "held" of no more than it tried, and qualifies what it says."""

import json
from pathlib import Path

import pytest

import mmix
from mmix.analysis.check.findings import Derived

HERE, SHARED = Path(__file__).parent / "mmixal", Path(__file__).parent.parent / "mmixal"


def check(program, effort=0.01, **options):
    return mmix.check(program, effort=effort, **options)


def assert_says(findings, *phrases):
    """Each phrase is in one caveat, and the report ends with all caveats."""
    for phrase in phrases:
        assert sum(phrase in caveat for caveat in findings.to_dict()["caveats"]) == 1
    assert str(findings).endswith("\n".join(f"Caveat: {caveat}" for caveat in findings.caveats))


class TestLengthsAndNames:
    def test_a_bound_that_needs_equal_lengths_is_refuted_and_the_witness_keeps_them(self, tmp_path):
        found = check(HERE / "lengths.mms", witness=tmp_path / "w.txt")
        failure = found.to_dict()["failure"]
        assert (failure["kind"], len(failure["arcs"])) == ("bound", 3)
        assert max(failure["lengths"]) <= 3
        assert mmix.count(HERE / "lengths.mms", tmp_path / "w.txt").holds is False

    def test_every_line_of_dijkstra_s_heap_is_reached(self):
        found = check("Dijkstra")
        assert (found.ok, found.caveats) == (True, [])

    @pytest.mark.parametrize(
        ("old", "new", "lengths"),
        [("LDO   x,a,LEN", "LDTU x,a,LEN+4", [1 << 32]), ("BN    x,Done", "BNP x,D6", [0])],
    )
    def test_large_and_zero_lengths_are_tried_and_shrunk(self, altered, old, new, lengths):
        assert check(altered("Dijkstra", old, new)).to_dict()["failure"]["lengths"] == lengths

    def test_a_heap_that_never_sifts_up_gives_a_wrong_answer(self, altered):
        found = check(altered("Dijkstra", "PBNN  x,1F", "JMP 1F"), effort=0.03)
        assert found.verified is False

    @pytest.mark.parametrize("file", ["w.txt", "w.gb"])
    def test_names_are_varied_shrunk_and_kept_in_the_witness(self, tmp_path, file):
        found = check(HERE / "names.mms", bound="20n", witness=tmp_path / file)
        [name] = found.to_dict()["failure"]["names"]
        assert len(name.encode()) == 19  # and a mem for NAME, and one for the zero byte
        assert mmix.count(HERE / "names.mms", tmp_path / file).mems == 21


class TestOutgrownBounds:
    def test_the_graph_on_which_the_formula_passes_the_bound_is_run(self, tmp_path):
        """3m+9n-2 > 3m+8.9n+10000 from n = 100,021 on."""
        found = check("D", bound="3m+8.9n+10000")
        assert (found.ok, found.holds, found.witness.n) == (False, False, 100_021)
        assert mmix.count("D", found.witness, bound="3m+8.9n+10000").holds is False

    def test_out_of_reach_the_bound_is_contradicted_and_the_status_is_1(self, cli):
        result = cli("mmix", "check", "D", "--bound", "3m+8.9n+10^12", "--effort", ".01", "--json")
        found = json.loads(result.stdout)
        assert (result.returncode, found["ok"], found["bound"]["holds"]) == (1, False, False)
        assert (found["failure"], found["contradiction"]["k"]) == (None, 10**13 + 21)
        assert "CONTRADICTED" in result.stderr

    def test_a_program_without_an_exact_formula_is_extrapolated_too(self):
        assert check("T", bound="4.9m+17n+10^15").contradiction.family == "broom(k)"

    def test_a_generous_constant_contradicts_nothing(self):
        found = check("D", bound="3m+9n+10^12")
        assert (found.ok, found.caveats) == (True, [])

    def test_n_lg_n_is_seen_to_gain_on_a_linear_bound(self):
        found = check("heapsort", bound="100n", effort=0.02)
        assert found.ok
        assert_says(found, "grow faster than the bound")

    def test_counts_that_are_no_polynomials_are_followed_to_larger_inputs(self, monkeypatch):
        monkeypatch.setattr("mmix.analysis.check.sample.shrink", lambda log, failed, *_: failed)
        assert check("heapsort", bound="n lg n+200000").holds is False
        assert_says(check("heapsort", bound="n lg n+10^15", effort=0.02), "grow faster")

    def test_w_s_bound_is_tried_on_the_complete_bipartite_dag(self):
        """It takes 17m+24n+1 mems."""
        found = check("W", bound="16.99m+33n+10^15").contradiction
        assert "bipartite" in found.family
        assert found.mems == {"k^2": 17, "k": 48, "1": 1}


class TestCaveats:
    def test_a_flood_fill_is_said_to_have_met_only_symmetric_graphs(self):
        found = check(SHARED / "flood.mms", bound="5m+17n")
        assert found.ok
        assert_says(found, "Only symmetric graphs")

    def test_an_imposed_problem_refutes_the_flood_fill(self):
        found = check(SHARED / "flood.mms", bound="5m+17n", computes="strong-leaders")
        assert (found.verified, found.witness.n, found.witness.m) == (False, 2, 1)

    def test_a_program_that_does_nothing_is_said_to_have_no_answer_verified(self):
        found = check(HERE / "nothing.mms", bound="5m+17n")
        assert (found.ok, found.verified) == (True, None)
        assert_says(found, "No answer is verified")

    def test_spills_are_named_and_have_formulas(self):
        """Each call hides four registers, which go out and come back."""
        found = check("D-recursive")
        assert_says(found, "spills are not charged")
        spills = found.to_dict()["spills"]
        assert (spills["at_most"], spills["formula"]["k"]) == ({"n": 8}, 8)
        assert "spills ≤ 8n" in str(found)

    def test_spills_may_stand_in_a_bound(self):
        assert check("D-recursive", bound="3m+5n-spills/8+10^12").contradiction.k > 10**12

    def test_a_count_called_s_is_said_to_be_the_program_s_own(self, altered):
        found = check(altered("T", "%! count t6", "%! count s T4\n%! count t6"), bound="m+3n+12s")
        assert_says(found, "s is the program's own count")

    def test_a_change_to_the_input_is_named(self, degrees):
        path = degrees("LDOU  a,v,ARCS", "LDOU a,v,ARCS; STCO 0,v,ARCS")
        assert_says(check(path, bound="4m+3n"), "The input was changed")

    def test_lines_never_reached_are_named(self, degrees):
        found = check(degrees("         JMP   I3", " PBNZ x,I3\n LDO x,u,IN\n SWYM"))
        assert found.to_dict()["analysis"]["unreached"] == [35, 36]
        assert_says(found, "No run reached lines 35-36")

    def test_lines_of_an_appended_file_are_named_with_it_and_the_library_s_not(self, tmp_path):
        (tmp_path / "lib.mms").write_text("Unused POP 0,0\n")
        found = check(HERE / "nothing.mms", with_files=[tmp_path / "lib.mms", "io"])
        assert_says(found, f"No run reached line {tmp_path / 'lib.mms'}:1, so")


def test_a_failure_names_the_first_read_of_garbage(altered):
    found = check(altered("W", "STCO  0,w,HIT ", "SWYM  0,0,0   "))
    [cause] = found.to_dict()["failure"]["diagnosis"]
    assert "HIT" in cause
    assert "read before it was ever written, at line" in cause
    assert cause in str(found)


class TestTables:
    def test_a_condition_that_few_runs_meet_leaves_the_tables_to_all_runs(self):
        found = check(HERE / "topo.mms", effort=0.02)
        assert found.conditional is None
        assert found.analysis.letters
        assert "never reach" not in str(found)

    def test_a_condition_that_most_runs_meet_comes_before_the_tables(self):
        report = str(check("T", effort=0.02))
        assert report.index("never reach") < report.index("operands")

    def test_bellman_ford_has_products_and_an_exception_for_the_empty_graph(self):
        """n-1 passes, each of 2 mems for a vertex and 4 for an arc; n+1 to begin."""
        found = check(SHARED / "bellman.mms")
        assert found.formula == {"m*n": 4, "n^2": 2, "m": -4, "n": -1, "relax": 1, "1": 1}
        assert found.to_dict()["exception"] == "n = 0"
        assert "LEN m(n-1) 0" in " ".join(str(found).split())
        assert "Except when n = 0:" in str(found)


class TestDerivedBounds:
    def test_the_bound_of_answer_5_is_derived_and_its_facts_are_called_tested(self, deriving):
        found = check("Q", effort=0.02)
        assert found.to_dict()["derived"] == {"m": 3, "n": 5}
        assert "tested facts give mems ≤ 3m+5n" in str(found)

    def test_a_derived_bound_that_some_run_breaks_is_not_shown(self, monkeypatch):
        guess = Derived({"m": 3, "n": 4, "1": 100}, 1, None, gives_claim=False)
        monkeypatch.setattr("mmix.checking.derived_bound", lambda sample: guess)
        found = check("Q")
        assert found.derived is None
        assert "No bound is derived" in str(found)


class TestOwnProblems:
    def problem(self, tmp_path, text):
        (tmp_path / "own.py").write_text(text)
        return tmp_path / "own.py"

    def test_only_admissible_inputs_are_tried_and_own_parameters_enter_formulas(
        self, tmp_path, degrees
    ):
        text = """
parameters = {"loops": lambda graph: sum(u == v for u, v in graph.arcs())}
def admissible(graph):
    return all(len(tips) == 1 for tips in graph.successors())
def verify(run):
    assert admissible(run.graph)
"""
        path = degrees("LDOU  u,a,TIP", "LDOU u,a,TIP; ADDU x,u,VSIZE; CMP x,x,v; BZ x,9F",
                       "         LDOU  a,a,NEXT", "9H LDOU a,a,NEXT")  # fmt: skip
        found = check(path, problem=self.problem(tmp_path, text), effort=0.05)
        assert (found.verified, found.formula) == (True, {"m": 6, "loops": -2})
        assert "admissible graphs" in str(found)

    def test_a_problem_that_admits_nothing_gets_no_verdict(self, tmp_path):
        problem = self.problem(tmp_path, "verify = print\ndef admissible(graph): return False")
        with pytest.raises(mmix.InputError, match="admits none"):
            check("Q", problem=problem)

    def test_the_witness_may_not_overwrite_the_problem(self, tmp_path):
        problem = self.problem(tmp_path, "verify = id")
        with pytest.raises(mmix.InputError, match="would replace"):
            check("maximum", problem=problem, witness=problem)
