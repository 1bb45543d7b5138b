"""Programs in a student's style are proved without annotation; slightly wrong ones are not.

The rest of mmixal/students is for `python -m tools.proof.catalogue`, which has more time.
"""

from itertools import islice
from random import Random

import pytest

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.progress import silent
from mmix.proof.annotations import read_annotations
from mmix.proof.deriving.derivation import derive
from mmix.proof.obstacles import scene_text
from mmix.proof.proving import prove_facts

pytest.importorskip("z3")

WORK = 4_000_000


@pytest.fixture(scope="module")
def outcome(image, few_runs):
    """What comes of the facts that a few small runs suggest."""

    def array_runs(spec):
        program = load(spec)
        cases, runner = program.kind.cases(program), Runner(program)
        arrays = [*cases.small(2, Random(0)), *islice(cases.random(Random(0)), 90)]
        arrays = [x if program.admits(x) else next(cases.repaired(x)) for x in arrays if x.n < 40]
        return program, list(map(runner.run, arrays))

    def attempt(name, *changes):
        made = image(name, *changes)
        program, runs = array_runs(made) if load(made).kind.noun == "array" else few_runs(made)
        found = derive(program, runs)
        assert found.gives_claim and all(run.verdict.ok for run in runs)
        return prove_facts(found, read_annotations(program), WORK, silent)

    return attempt


@pytest.mark.parametrize(
    "name",
    [
        *("maximum", "insertion", "binary-search"),
        *(
            f"students/{name}"
            for name in (
                *(
                    "linear-search",
                    "sentinel-search",
                    "palindrome",
                    "reverse",
                    "selection",
                    "gallop",
                ),
                *("sum-in-memory", "histogram", "index-outdegree", "max-degree"),
                *("byte-marks", "indegree-array", "index-in-caller", "dfs-stack"),
            )
        ),
    ],
)
def test_it_is_proved_without_annotation(outcome, name):
    assert outcome(name).complete


def tetra(register):
    return f"SLU {register},{register},32; SRU {register},{register},32"


def one_unless_huge(register):
    return f"SRU t,{register},40; ZSZ t,t,1"


HIDDEN = {
    "an index stalls at 2^40": ("linear-search", "INCL  i,1", one_unless_huge("i") + "; ADD i,i,t"),
    "an index wraps at 2^32": ("index-outdegree", "ADD   i,i,1", f"ADD i,i,1; {tetra('i')}"),
    "a midpoint wraps": ("binary-search", "SR    mid,mid,1", f"{tetra('mid')}; SR mid,mid,1"),
    "a range loses less than half": (
        "binary-search",
        "SR    mid,mid,1",
        "SR mid,mid,1; SUB t,hi,lo; SR t,t,40; SUB mid,mid,t",
    ),
    "doubling falls short": ("gallop", "ADD   i,i,i", "SR t,i,40; ADD i,i,i; SUB i,i,t"),
    "a row of the triangle is too long": (
        "selection",
        "Least    SET   $1,$0",
        "Least SR $1,$0,40; SUB $0,$0,$1; SET $1,$0",
    ),
    "a pointer starts past the array": (
        "reverse",
        "SUBU  q,q,8\n         JMP",
        "SUBU q,q,8; SR t,N,40; 8ADDU q,t,q; JMP",
    ),
    "a sentinel is misplaced": (
        "sentinel-search",
        "8ADDU t,N,A",
        f"SET t,N; {tetra('t')}; 8ADDU t,t,A",
    ),
    "a narrow store hits a variable": (
        "sum-in-memory",
        "STO   t,Sum",
        "SR t,N,40; STB t,Index+1",
    ),
    "a table reaches the array": ("histogram", "SL    x,x,3", "SR t,N,20; ADD x,x,t; SL x,x,3"),
    "a caller's index stalls": (
        "max-degree",
        "1H       INCL  i,1",
        "1H SRU $1,$1,40; ZSZ $1,$1,1; ADD i,i,$1",
    ),
    "rD is not zero": (
        "byte-marks",
        "SUBU  k,k,Vertices",
        "SR t,N,40; PUT rD,t; SUBU k,k,Vertices",
    ),
}


@pytest.mark.parametrize("fault", HIDDEN)
def test_a_fault_that_no_run_can_expose_prevents_the_proof(outcome, fault):
    name, *change = HIDDEN[fault]
    found = outcome(f"students/{name}", *change)
    assert not found.complete
    assert "could not be shown" in found.obstacle.reason


@pytest.mark.parametrize(
    ("count", "proved"), [("SET t,N", True), (f"SET t,N; {tetra('t')}", False)]
)
def test_a_stack_must_lie_above_the_marks_that_it_could_clear(outcome, count, proved):
    base = "8ADDU base,N,Workspace", f"{count}; 8ADDU base,t,Workspace"
    clearing = "LDOU  v,sp,0", "LDOU v,sp,0; STCO 0,sp,0", "3m+4n", "3m+5n"
    assert outcome("students/seen-array", *base, *clearing).complete == proved


def test_a_loop_that_may_never_end_is_named_with_the_garbage_that_traps_it(outcome):
    found = outcome("hang")
    assert found.obstacle.reason == "it could not be shown that the loop in Hang (line 30) ends"
    assert "MARK(vertex 0) = #123456789abcdef1" in scene_text(found.obstacle.scenes[0])
    assert found.obstacle.advice.startswith("Nothing sets MARK")
    assert [fact.inequality.limit for fact in found.known[:2]] == [{"m": 1}, {"n": 1}]


def test_an_array_in_the_programs_own_data_is_said_to_be_too_small(outcome):
    data = "LOC Data_Segment\nTable GREG @\n LOC #100"
    changes = (
        "LOC   #100",
        data,
        "LDO   d,Workspace",
        "LDO d,Table",
        "STO   d,Workspace",
        "STO d,Table",
    )
    obstacle = outcome("students/indegree-array", *changes).obstacle
    assert obstacle.reason.endswith("stays within the program's own data")
    assert "Workspace" in obstacle.advice
    assert int(obstacle.scenes[-1].state["n"]) > 1 << 26


def test_a_state_within_a_subroutine_shows_the_address_and_the_callers_registers(outcome):
    astray = "SL    t,i,3", "SL t,i,3; SR res,i,40; 16ADDU t,res,t"
    state = outcome("students/index-in-caller", *astray).obstacle.scenes[-1].state
    assert {"the address", "saved(i, 0)"} <= state.keys()
    assert "best" not in state
