"""Proofs that are written out in the source: those that hold, and those that must not."""

from dataclasses import replace
from itertools import product

import pytest

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.errors import InputError
from mmix.progress import silent
from mmix.proof.deriving.derivation import Derivation, Study
from mmix.proof.prove import prove
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.terms import symbols
from mmix.proof.trusted.written import Assignment
from mmix.proof.written.checking import Checker, follow
from mmix.proof.written.compiled import counterexamples, evaluator
from mmix.proof.written.reading import read_proof
from mmix.proof.written.trial import false_claims, first_state

pytest.importorskip("z3")

WORK = 80_000_000
HUGE = "SRU x,N,40"  # is 0 on every graph that can be tried


@pytest.fixture(scope="module")
def study(image, few_runs):
    return lambda name, *changes: Study(*few_runs(image(name, *changes), count=30))


@pytest.fixture(scope="module")
def followed(study):
    """What the written proof gives, with no search for a counterexample first."""

    def attempt(name, *changes):
        known = study(name, *changes)
        program = known.program
        return follow(Derivation(program, known), read_proof(program), WORK, silent)

    return attempt


def test_ws_bound_and_strong_components_are_proved(followed):
    derivation, outcome = followed("W")
    assert (outcome.complete, outcome.answers) == (True, ["strong-components"])
    assert derivation.derived == {"m": 18, "n": 32, "1": 2}


def test_qs_answer_is_proved(followed):
    _, outcome = followed("Q")
    assert (outcome.complete, outcome.answers, outcome.notes) == (True, ["quick-search"], [])


def with_n(name, *changes):
    return name, "Sent     GREG  0", "Sent GREG 0;N GREG 0", *changes


def test_an_answer_that_is_spoilt_only_on_huge_graphs_is_not_proved(followed):
    spoil = f"Done {HUGE}; BZ x,1F; STOU Vertices,Vertices,MARK\n1H SET $255,0"
    _, outcome = followed(*with_n("Q", "Done     SET   $255,0", spoil, "3m+5n\n", "3m+5n+1\n"))
    assert (outcome.complete, outcome.answers) == (True, [])
    assert "do not give the answer" in outcome.notes[0]


def test_a_search_that_stops_early_on_huge_graphs_does_not_have_qs_answer(followed):
    stop = f"Q2 {HUGE}; BNZ x,Done; CMPU x,w,Vertices"
    _, outcome = followed(*with_n("Q", "Q2       CMPU  x,w,Vertices   Q2. Done?", stop))
    assert (outcome.complete, outcome.answers) == (True, [])


SINGLETONS = "%! invariant for vertex x: x < v -> REP(x) == Sent + x"
ONE_COMPONENT = "%! invariant for vertex x: x < v -> REP(x) == Sent + Vertices"


@pytest.mark.parametrize(
    "changes",
    [
        (),
        (SINGLETONS, f"{SINGLETONS}\n%! induction on x"),
        ("ADDU  x,Sent,v", "ADDU x,Sent,Vertices", SINGLETONS, ONE_COMPONENT),
    ],
)
def test_components_that_are_right_only_for_some_graphs_are_not_proved(followed, changes):
    _, outcome = followed("singletons", *changes)
    assert (outcome.complete, outcome.answers) == (True, [])


def test_a_false_invariant_is_shown_with_a_small_graph(followed):
    lie = "%! invariant for vertex x y: reach(x, y) -> x <= y"
    _, outcome = followed("singletons", SINGLETONS, lie)
    assert not outcome.complete
    assert "line 31 is false on the way from the start to Test, when n = 3 and" in outcome.notes[0]
    assert "the arcs are 2→0" in outcome.notes[0]


ARRAY_STACK = """
%! proof
%! fact cleared: Zero(w) once per vertex
%! fact tried: Try(root) once per vertex
%! fact seen: Plant(root) Push(w) once per vertex
%! fact visited: Arc(a) once per arc
%! tokens pushed: put at Push(sp), taken at Pop(sp)
%! ghost Plant: PLACE(root) <- sp
%! ghost Push: PLACE(w) <- sp + 8
%! at Clear
%! invariant vertex(w) or w == Sent
%! invariant for vertex x: cleared(x) == (x < w)
%! invariant for vertex x: x < w -> SEEN(x) == 0
%! at Root Scan
%! invariant for vertex x: seen(x) == (SEEN(x) != 0)
%! invariant for arc b: visited(b) -> seen(tail(b))
%! at Root
%! invariant (vertex(root) or root == Sent) and sp == Workspace
%! invariant for vertex x: tried(x) == (x < root)
%! at Scan
%! let resumes(a, i) = a == 0 or arc(a) and seen(tail(a)) and PLACE(tail(a)) == i
%! invariant vertex(root) and resumes(a, sp)
%! invariant Workspace <= sp < Workspace + 8 * count(seen) and multiple(sp, 8)
%! invariant for vertex x: tried(x) == (x <= root)
%! invariant for cell i: i < sp -> pushed(i) and resumes(cell(i), i)
%! invariant for arc b: visited(b) and a != 0 and tail(b) == tail(a) -> b < a
%! invariant for cell i, arc b: i < sp and visited(b) and cell(i) != 0 and
%!     tail(b) == tail(cell(i)) -> b < cell(i)
"""
REGISTER_STACK = """
%! proof
%! fact cleared: Clear($0) once per vertex
%! fact tried: Try($0) once per vertex
%! fact seen: Visit($0) once per vertex
%! fact visited: Arc($2) once per arc
%! fact finished: Leave($0) once per vertex
%! ghost Visit: LEVEL($0) <- depth
%! at Clear
%! invariant vertex($0) and depth == 0 and pre == 0
%! invariant for vertex x: cleared(x) == (x < $0)
%! invariant for vertex x: x < $0 -> PRE(x) == 0
%! at Try Scan
%! invariant pre == count(seen)
%! invariant for vertex x: seen(x) == (PRE(x) != 0)
%! invariant for vertex x: finished(x) -> seen(x)
%! invariant for arc b: visited(b) -> seen(tail(b))
%! at Try
%! invariant vertex($0) and depth == 0
%! invariant for vertex x: tried(x) == (x < $0)
%! at Scan
%! let active(v, f) = seen(v) and not finished(v) and LEVEL(v) == f
%! invariant depth > 0 and site(0) == Next and vertex(saved($0, 0))
%! invariant for vertex x: tried(x) == (x <= saved($0, 0))
%! invariant active($0, depth) and $1 == site(depth - 1)
%! invariant $2 == 0 or arc($2) and tail($2) == $0
%! invariant for arc b: visited(b) and tail(b) == $0 -> $2 == 0 or b < $2
%! invariant for frame f: f > 0 -> site(f) == Back and saved($1, f) == site(f - 1) and
%!     active(saved($0, f), f) and arc(saved($2, f)) and tail(saved($2, f)) == saved($0, f)
%! invariant for frame f, arc b: f > 0 and visited(b) and tail(b) == saved($0, f) ->
%!     b <= saved($2, f)
"""


def labelled(*statements):
    """Changes that give labels to these statements, each of which is written with its label."""
    pairs = (statement.split(" ", 1) for statement in statements)
    return [text for label, rest in pairs for text in (f" {rest}", f" SWYM\n{label} {rest}")]


def test_a_proof_may_speak_of_a_stack_in_the_workspace(followed):
    labels = labelled(
        "Zero STCO  0,w",
        "Try LDOU  t,root",
        "Plant STCO  1,root",
        "Arc LDOU  w,a",
        "Push STOU  a,sp",
        "Pop LDOU  a,sp",
    )
    _, outcome = followed("students/dfs-stack", *labels, "Halt,0", f"Halt,0{ARRAY_STACK}")
    assert (outcome.complete, outcome.notes) == (True, [])


def test_a_proof_may_speak_of_the_register_stack(followed):
    labels = labelled(
        "Clear STCO  0,$0", "Try LDO   $1,$0", "Arc LDOU  $4", "Scan PBNZ  $2", "Leave INCL  post"
    )
    returns = "2H       LDOU", "Back IS @\n2H LDOU", "2H       ADDU", "Next IS @\n2H ADDU"
    proof = "Halt,0", f"Halt,0{REGISTER_STACK}"
    _, outcome = followed("students/dfs-recursive", *labels, *returns, *proof)
    assert (outcome.complete, outcome.notes) == (True, [])


TOKENS = "%! tokens owed: put at Store(v), taken at Again(v)\n%! at Test"
STEP = "         ADDU  v,v,VSIZE"


def test_a_line_that_takes_a_token_runs_no_more_often_than_that_which_puts_it(followed):
    again = f"Again LDOU x,v,REP\n{STEP}"
    derivation, outcome = followed("singletons", STEP, again, "%! at Test", TOKENS, "d n", "d 2n")
    assert (outcome.complete, derivation.derived) == (True, {"n": 2})


def test_a_token_cannot_be_taken_twice(followed):
    loop = f" {HUGE}\nAgain SUBU x,x,1; BNN x,Again\n{STEP}"
    claims = "%! invariant cleared(v) and owed(v)"
    changes = STEP, loop, "%! at Test", f"{TOKENS[:-4]}Again\n{claims}\n%! at Test"
    _, outcome = followed("singletons", *changes)
    assert not outcome.complete
    assert (
        "line 33 was not seen to fail, but is not shown on the way from Again" in outcome.notes[0]
    )


def test_a_loop_that_hands_itself_its_token_is_not_taken_to_end(followed):
    loop = f"Done {HUGE}\nFirst SWYM\nAgain SWYM\nRenew BNZ x,Again\n TRAP"
    tokens = "%! tokens owed: put at First(x) Renew(x), taken at Again(x)\n"
    tokens += "%! at Again\n%! invariant owed(x)\n%! at Test"
    _, outcome = followed("singletons", "Done     TRAP", loop, "%! at Test", tokens)
    assert not outcome.complete
    assert "none of its facts bounds the loop" in outcome.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("%! at Test", "%! at Main", "no `%! at` names a label in the loop"),
        ("%! invariant vertex(v) or v == Sent", "", "an invariant may be missing at Test"),
        ("%! bound n", "%! bound r", "its facts do not give the bound"),
        ("%! at Test", "%! ghost Test: g <- SPARE(v)\n%! at Test", "a field that no instruction"),
        (SINGLETONS, "%! invariant SPARE(v) == 0", "a field that no instruction uses"),
    ],
)
def test_a_proof_that_fails_says_why(followed, old, new, note):
    _, outcome = followed("singletons", old, new)
    assert not outcome.complete
    assert note in outcome.notes[0]


@pytest.mark.parametrize(
    ("ghost", "value"),
    [
        (("vertex.8", "x"), 0),
        ("$0", 0),
        (("token0", "x"), 1),
        (("Q.MARK", "x"), ("vertex.8", "x")),
        ("ghost0", "x"),
        (("ghost0", "x"), "y"),
        ("ghost0", "t0"),
    ],
)
def test_the_trusted_part_lets_a_proof_assign_only_to_ghosts_and_from_the_state(
    study, ghost, value
):
    known = study("singletons")
    model = Checker(known, read_proof(known.program)).model
    with pytest.raises(ValueError, match=r"only a ghost|more than the state"):
        replace(model, assignments=[Assignment(Site(0x100), ghost, value)])


@pytest.mark.parametrize(("name", "right"), [("Q", True), ("T", True), ("singletons", False)])
def test_the_specifications_agree_with_runs(study, name, right):
    known = study(name)
    checker = Checker(known, read_proof(known.program))
    layouts = [trace.layout for trace in known.traces]
    false = [
        x for layout in layouts for x in false_claims(checker.model, checker.invariants, layout)
    ]
    assert checker.model.specifications
    assert (not false) == right


def test_the_added_axioms_are_true_of_real_graphs(study):
    known = study("singletons", SINGLETONS, "%! induction on x\n%! induction on 0 - x")
    model = Checker(known, read_proof(known.program)).model
    runner = Runner(known.program)
    for trace in known.traces:
        layout = runner.load(trace.layout.graph)
        state = first_state(model, layout)
        arcs = range(layout.arcs, layout.names, layout.arc.size)
        for k, sign in enumerate((1, -1)):
            state[f"rising{k}"] = max(
                arcs,
                key=lambda a, sign=sign: sign * (state["tip"][a] - state["tail"][a]),
                default=0,
            )
        vertices = [0, *range(layout.start, layout.arcs, layout.vertex.size)]
        choices = dict.fromkeys("xyz", vertices) | dict.fromkeys("bc", (0, *arcs))
        for axiom in model.axioms:
            if {"reach", "first", "next"} & {*symbols(axiom.term)}:
                assert not list(counterexamples(axiom)(state, choices)), axiom


def test_a_compiled_term_has_its_value():
    term = ("ite", ("and", ("<", "x", "y"), ("not", ("=", "x", 0))), ("div", "y", 2), ("F", "N"))
    values = [evaluator(term)({"N": 5, "F": {5: -1}}, x, y) for x, y in product((0, 1), (0, 7))]
    assert values == [-1, -1, -1, 3]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ghost Test: REP(v) <- 0", "the name REP is taken"),
        ("ghost Test: v <- 0", "the name v is taken"),
        ("ghost Test: Q.s <- 0", "cannot be read"),
        ("ghost Test: for vertex y: F(v) <- y", "write `for vertex x: F(x)"),
        ("ghost Tset: g <- 0", "no instruction is labelled Tset"),
        ("let f(y) = f(y) + 1", "no field or fact is called f"),
        ("let cleared(y) = y > 0", "the name cleared is taken"),
        ("let f == 1", "looks like `%! let"),
        ("fact Store(v) once per vertex", "this fact is stated already"),
        ("fact Store <= n", "looks like `%! fact"),
        ("tokens t: Store(v)", "looks like `%! tokens"),
        ("induction on v", "depends on the vertex x"),
        ("invariant reach(v)", "the number of arguments of reach is 2"),
        ("let f(y) = " + "1+" * 150 + "y", "nested too deeply"),
        ("let f(y) = y+y+y+y+y+y+y\n%! invariant f(f(f(f(v)))) > 0", "too large"),
    ],
)
def test_a_mistake_in_a_proof_is_pointed_out(image, line, message):
    program = load(image("singletons", SINGLETONS, f"%! {line}"))
    with pytest.raises(InputError) as error:
        read_proof(program)
    assert message in str(error.value)
    assert "singletons.mms:3" in str(error.value)


@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("students/sum-in-memory", "N == 0 or key(A) >= 0", "N == 0 or key(A) == 0"),
        ("students/data-count", "data(Total) == 0", "data(Total) == 1"),
    ],
)
def test_a_hint_may_speak_of_an_array_or_of_the_programs_data(image, name, true, false):
    hints = f"%! invariant {true}\n%! invariant {false}\n%! bound"
    proof = prove(image(name, "%! bound", hints), effort=0.05)
    assert proof.verdict == "proved"
    assert sum("holds at the head of no loop" in caveat for caveat in proof.caveats) == 1
