"""A submission cannot weaken what --computes imposes, by its directives or by its rate."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import mmix
from mmix.cli.check import command

COUNTDOWN = Path(__file__).parent / "mmixal" / "countdown.mms"
WITHOUT_LEN = ("%! arc TIP NEXT LEN", "%! arc TIP NEXT", "LDO   x,a,LEN", "SET x,1")
IDLING = ("Main     SET   v,Sent", "Main SETML x,#40\n1H SUBU x,x,1; PBNZ x,1B; SET v,Sent")


def check(program, **options):
    return mmix.check(program, effort=0.01, **options)


def in_degrees(run):
    tips = [tip for _, tip in run.graph.arcs()]
    if run.field("IN") != [tips.count(v) for v in range(run.graph.n)]:
        raise mmix.WrongAnswer("IN is wrong")


def test_a_gcd_of_one_integer_is_refused(altered):
    with pytest.raises(mmix.InputError, match="at least two integers"):
        check(altered("Euclid", "%! integers u v", "%! integers u"), computes="gcd")


def test_idle_integers_beside_an_array_are_refused(altered):
    path = altered("maximum", "%! array Keys", "%! array Keys\n%! integers Idle\nIdle GREG 0")
    assert mmix.count(path, "[2,1],Idle=0").ok
    with pytest.raises(mmix.InputError, match="an array and nothing else"):
        check(path, computes="maximum")
    assert mmix.count("binary-search", "[2],K=2", computes="search").ok


def test_shortest_paths_get_lengths_that_the_program_does_not_declare(altered, tmp_path):
    path, witness = altered("Dijkstra", *WITHOUT_LEN), tmp_path / "w.txt"
    assert "Only arcs of length 1 were tried" in check(path).caveats[0]
    assert check(path, computes="shortest-paths", witness=witness).verified is False
    assert mmix.count(path, witness, computes="shortest-paths").verified is False


@pytest.mark.parametrize("labels", ["lengths", "names"])
def test_so_does_a_teacher_s_own_problem_and_the_witness_keeps_only_what_matters(degrees, labels):
    def verify(run):
        if run.graph.m and getattr(run.graph, labels) is not None:
            raise mmix.WrongAnswer("they were ignored")

    assert check(degrees(), problem=verify).ok
    witness = check(degrees(), computes=verify).witness
    assert [what for what in ("lengths", "names") if getattr(witness, what) is not None] == [labels]


def test_idling_does_not_keep_the_large_graphs_away(degrees):
    gives_up = (
        "I2       CMPU",
        "I2 SETL x,16*300; ADDU x,x,Vertices; CMPU x,v,x; BZ x,Done\n CMPU",
    )
    path = degrees(*IDLING, *gives_up)
    assert "far fewer graphs were tried" in check(path, problem=in_degrees).caveats[-1]
    assert check(path, computes=in_degrees).verified is False


def test_an_in_degree_that_outgrows_its_field_is_met(degrees):
    [*_, last] = mmix.check(degrees(), effort=0.02).sample.large_runs.values()
    graph = last[max(last)].input
    assert graph.tips.tolist().count(0) >= 1399


def test_a_run_on_integers_is_not_given_up_under_an_imposed_problem():
    found = check(COUNTDOWN, computes=lambda run: None)
    assert found.to_dict()["failure"]["kind"] == "wild"


def test_a_quick_program_that_hangs_on_large_integers_fails(altered):
    found = check(altered("Euclid", "Main     IS    @", "Main SRU t,u,40; PBNZ t,@"))
    assert found.witness["u"] == 1 << 40


def test_no_worst_case_is_given_for_a_size_at_which_runs_were_given_up():
    """2^17 turns of three instructions outlast the 300,000."""
    assert max(check(COUNTDOWN).worst) in (16, 17)


def test_a_bound_that_charges_the_spills_needs_no_caveat():
    assert mmix.check("D-recursive", bound="3m+13n-spills", effort=0.02).caveats == []
    for bound in ("3m+13n-spills/2", "3m+5n+spills"):
        assert "not charged" in mmix.count("D-recursive", "cycle(300)", bound=bound).caveats[0]


def test_strict_gives_a_verdict_with_caveats_its_own_status():
    options = ("--computes", "quick-search", "--effort", "0.01", "--strict")
    assert CliRunner().invoke(command, ["Q-sequential", *options]).exit_code == 3
    assert CliRunner().invoke(command, ["Q", *options]).exit_code == 0


def test_an_answer_in_a_field_that_was_never_written_is_explained(degrees):
    found = check(degrees("STCO  0,v,IN", "SWYM"), problem=in_degrees)
    assert (found.witness.m, found.diagnosis) == (0, ["The program never wrote IN"])
    assert check(degrees("STCO  0,v,IN", "STCO 1,v,IN"), problem=in_degrees).diagnosis == []
