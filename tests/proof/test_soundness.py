"""What is false is never proved, even where no run could show that it is false."""

from dataclasses import replace

import pytest

import mmix
from mmix.progress import silent
from mmix.proof.annotations import read_annotations
from mmix.proof.deriving.derivation import derive
from mmix.proof.invariants.ghosts import ghosts
from mmix.proof.invariants.induction import Induction
from mmix.proof.invariants.solver import Solver
from mmix.proof.invariants.states import Samples
from mmix.proof.proving import prove_facts
from mmix.proof.trusted.certificate import Instance, established
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.paths import Event
from mmix.proof.trusted.terms import FALSE, Clause
from tools.proof import mutants

pytest.importorskip("z3")

WORK = 5_000_000
DONE, SPIN = "Done     TRAP", "1H LDOU x,Sent,IN; JMP 1B\n"


@pytest.fixture(scope="module")
def outcome(image, few_runs):
    def attempt(name, *changes):
        program, runs = few_runs(image(name, *changes), count=40)
        found = derive(program, runs)
        assert found.gives_claim
        result = prove_facts(found, read_annotations(program), WORK, silent)
        assert result.work < WORK
        return result

    return attempt


def trap(test):
    """Before it halts, the program spins unless the branch at the end of `test` is taken."""
    return DONE, f"Done {test},2F\n{SPIN}2H TRAP"


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(trap("SETMH x,#100; CMPU x,x,N; PBNZ x"), id="n = 2^40"),
        pytest.param(trap("SRU x,M,56; PBZ x"), id="m from 2^56"),
        pytest.param(trap("SLU x,N,8; PBNN x"), id="256n is negative"),
        pytest.param(trap("MULU x,N,N; PBNN x"), id="n^2 is negative"),
        pytest.param(
            ("Clear    STCO  0,v,IN", "Clear LDOU x,v,IN; ADDU x,x,77; BZ x,@"), id="one garbage"
        ),
        pytest.param(("SUBU  v,v,VSIZE", "SRU x,N,40; 8ADDU v,x,v; SUBU v,v,VSIZE"), id="astray"),
    ],
)
def test_a_program_that_misbehaves_only_out_of_reach_is_not_proved(outcome, change):
    assert not outcome("degrees", *change).complete


@pytest.mark.parametrize("test", ["SRU x,N,58; PBZ x", "SLU x,N,5; PBNN x"])
def test_it_is_proved_if_no_such_graph_fits_in_memory(outcome, test):
    assert outcome("degrees", *trap(test)).complete


@pytest.mark.parametrize(
    ("store", "proved"), [("STOU  p,v,PRE  ", True), ("STTU  p,v,PRE+4", False)]
)
def test_a_mark_that_wraps_to_zero_at_two_to_the_32_is_noticed(outcome, store, proved):
    assert outcome("D-recursive", "STOU  p,v,PRE  ", store).complete == proved


@pytest.mark.parametrize(("byte", "proved"), [("IN+1", True), ("ARCS+1", False)])
def test_a_narrow_store_changes_the_field_that_it_overlaps(outcome, byte, proved):
    changes = "Fetch   ", f" SRU x,N,40; STBU x,v,{byte}\nFetch", "4m+2n", "4m+3n"
    assert outcome("degrees", *changes).complete == proved


def test_a_false_invariant_is_not_believed(outcome):
    lie = "%! bound", "%! invariant N < 1000000\n%! bound"
    assert not outcome("degrees", *lie, *trap("SRU x,N,40; PBZ x")).complete


@pytest.fixture(scope="module")
def certified(image, few_runs):
    found = derive(*few_runs(image("degrees"), count=40))
    chosen = ghosts(found.study, found.facts, [])
    search = Induction(Samples(chosen.model, found.study.traces), chosen, {}, silent)
    return chosen.model, search.run(WORK)


def solve(script):
    return Solver().say(script.text)


def test_a_certificate_fails_without_its_instances_or_with_a_false_invariant(certified):
    model, certificate = certified
    assert len(established(model, certificate, solve)) == 3
    assert established(model, certificate._replace(instances={}), solve) is None
    absurd = {cut: [*clauses, Clause((FALSE,))] for cut, clauses in certificate.invariants.items()}
    assert established(model, certificate._replace(invariants=absurd), solve) is None
    assert established(model, certificate, lambda script: "unknown") is None


def test_a_certificate_may_assume_nothing_of_its_own(certified):
    model, certificate = certified
    smuggled = dict.fromkeys(certificate.instances, (Instance(Clause((FALSE,))),))
    with pytest.raises(ValueError, match="no axiom or invariant"):
        established(model, certificate._replace(instances=smuggled), solve)
    local = {cut: [Clause((("=", "t0", 0),))] for cut in model.cuts}
    with pytest.raises(ValueError, match="more than the state"):
        established(model, certificate._replace(invariants=local), solve)


@pytest.mark.parametrize("key", ["x", ("ite", ("=", "b", 0), "$0", "$1"), "t0", "missing0"])
def test_the_key_of_an_event_must_be_determined_by_the_state(certified, key):
    model, _ = certified
    with pytest.raises(ValueError, match="more than the state"):
        replace(model, events=[Event("vertex", ((Site(0x100), key),))])


def on_an_array(code):
    source = f"""%! array Keys
%! bound 1
Keys GREG 0
N GREG 0
Workspace GREG 0
 LOC Data_Segment
Table GREG @
 OCTA 0,0
 LOC #100
Main {code}
 TRAP 0,Halt,0
"""
    return mmix.prove(mmix.assemble(source, "mine.mms"), effort=0.01)


@pytest.mark.parametrize(("spare", "verdict"), [(2, "conditional"), (1, "proved")])
def test_an_input_of_just_two_to_the_56_bytes_leaves_a_workspace(spare, verdict):
    spin = f"SETH $0,#20; SUBU $0,$0,{spare}; CMPU $0,$0,N; BZ $0,@"
    assert on_an_array(f"STCO 1,Workspace,0; {spin}").verdict == verdict


def test_a_proof_does_not_claim_that_an_index_stays_within_the_programs_own_array():
    proof = on_an_array("AND $0,N,8; SRU $1,N,40; CSNZ $0,$1,200; STCO 1,Table,$0")
    assert proof.ok
    assert any("may overrun" in caveat for caveat in proof.caveats)


def test_the_prover_is_not_deceived_into_proving_a_faulty_mutant():
    tally = mutants.trial("Q", 8, seed=1)
    assert tally["faulty, not proved"] >= 3
    assert tally["FAULTY, YET PROVED"] == 0
