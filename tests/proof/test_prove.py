"""`mmix prove` and mmix.prove, as users meet them."""

import json

import pytest

import mmix
from mmix.errors import InputError
from mmix.proof import proving
from mmix.proof.invariants.solver import Solver
from mmix.proof.prove import prove

pytest.importorskip("z3")

LITTLE = 0.02  # effort, for verdicts that come only after a search for counterexamples


@pytest.mark.parametrize(
    ("name", "bound", "effort"), [("D", {"m": 3, "n": 9}, 0.07), ("T", {"m": 5, "n": 17}, 0.35)]
)
def test_the_books_bounds_are_proved_without_annotation(name, bound, effort):
    text = mmix.library.builtin_programs()[name].read_text(encoding="utf-8")
    proof = prove(mmix.assemble(text.partition("%! proof")[0], f"{name}.mms"), effort=effort)
    assert proof.answer == "tested"
    assert (proof.verdict, proof.derived, proof.caveats) == ("proved", bound, [])
    assert all(fact.proved for fact in proof.facts)


def test_ts_written_proof_gives_the_answer_too():
    proof = mmix.prove("T", effort=0.1)
    assert (proof.verdict, proof.derived, proof.caveats) == ("proved", {"m": 5, "n": 17}, [])
    assert proof.to_dict()["answer"] == "proved"
    assert "The answer to strong-components is proved too." in str(proof)


def test_no_name_matters_and_another_solver_can_read_the_proof(cli, tmp_path):
    text = mmix.library.builtin_programs()["Q"].read_text(encoding="utf-8")
    text = text.partition("%! proof")[0].replace("%! computes", "%")
    text = text.replace("MARK", "ZORK").replace("$4", "$17")
    (tmp_path / "mine.mms").write_text(text, encoding="utf-8")
    done = cli("mmix", "prove", "mine.mms", "--effort", "0.06", "--json", "--smt", "proof")
    found = json.loads(done.stdout)
    assert (done.returncode, found["verdict"], found["derived"]) == (0, "proved", {"m": 3, "n": 5})
    assert {
        "lines": [45],
        "claim": "Q5 runs at most once for each arc",
        "proved": True,
    } in found["facts"]
    files = sorted((tmp_path / "proof").iterdir())
    answers = [Solver().say(file.read_text()) for file in files[:3]]
    assert {answer for text in answers for answer in text.split()} == {"unsat"}


def test_storing_rep_eagerly_is_refuted_by_the_six_mem_loop(tmp_path):
    proof = prove("T-eager", witness=tmp_path / "witness.txt", effort=0.05)
    assert (proof.verdict, proof.derived) == ("refuted", {"m": 6, "n": 17})
    assert "through T4, T5 and T6" in proof.reason
    assert [(loop["mems"], loop["per"]) for loop in proof.to_dict()["loops"]] == [(6, "m")]
    assert not mmix.count("T-eager", tmp_path / "witness.txt").ok


def test_an_answer_that_is_wrong_only_on_large_graphs_refutes(image):
    narrow = image("D", "STOU  q,v,POST ", "AND x,q,255; STOU x,v,POST")
    assert prove(narrow, effort=LITTLE).to_dict()["failure"]["kind"] == "answer"


def test_a_size_that_the_program_names_is_tried(image):
    trap = "Done SET x,777; CMPU x,x,N; PBNZ x,1F; LDOU x,Sent,IN; LDOU x,Sent,IN\n1H TRAP"
    proof = prove(image("degrees", "Done     TRAP", trap), effort=LITTLE)
    assert (proof.verdict, proof.witness.n) == ("refuted", 777)


def test_without_the_solver_the_verdict_is_conditional(image, monkeypatch):
    monkeypatch.setattr(proving, "is_installed", lambda: False)
    proof = prove(image("degrees"), effort=LITTLE)
    assert (proof.verdict, proof.derived) == ("conditional", {"m": 4, "n": 2})
    assert "[prove]" in proof.reason
    assert not any(fact.proved for fact in proof.facts)
    assert proof.facts[-1].claim == "no store changes the code"


@pytest.mark.parametrize(
    ("name", "term"), [("maximum", "n"), ("binary-search", "lg(n+1)"), ("insertion", "n^2")]
)
def test_a_program_on_arrays_that_claims_no_bound_is_given_one(image, name, term):
    proof = prove(image(name, "%! bound", "%", "%! computes", "%"), effort=0.05)
    assert proof.ok
    assert next(iter(proof.derived)) == term


def test_a_bound_may_lean_on_what_is_true_of_every_graph(image):
    assert prove(image("degrees"), bound="4m^2+3n-r", effort=0.05).verdict == "proved"


def test_a_claim_that_is_no_sum_of_terms_is_open(image):
    proof = prove(image("degrees"), bound="min(4m+2n,10^40)", effort=LITTLE)
    assert (proof.verdict, proof.derived) == ("open", {"m": 4, "n": 2})


def test_a_coefficient_may_be_a_large_power(image):
    proof = prove(image("degrees"), bound="4m+10^30n", effort=0.05)
    assert (proof.verdict, proof.derived) == ("proved", {"m": 4, "n": 2})


def test_a_proof_says_that_the_program_overwrites_its_input(image):
    proof = prove(image("degrees", "STCO  0,v,IN", "STCO  0,v,ARCS"), effort=0.05)
    assert "The input was changed: the program overwrote ARCS." in proof.caveats


def test_an_obstacle_in_another_file_is_named_with_its_file(tmp_path):
    main, other = tmp_path / "main.mms", tmp_path / "other.mms"
    main.write_text("%! integers u\nu GREG 0\n LOC #100\nMain JMP Away\nBack TRAP 0,Halt,0\n")
    other.write_text("Away GETA $0,Back\n GO $0,$0,0\n")
    assert (
        "other.mms:2, where control goes" in prove(main, with_files=[other], effort=LITTLE).reason
    )


def test_the_readers_facts_are_proved_or_set_aside(image):
    notes = "%! fact seen: Visit(a) once per arc\n%! fact Visit <= n\n"
    notes += "%! invariant for arc b: seen(b)\n%! bound"
    proof = prove(image("degrees", "%! bound", notes), effort=0.05)
    assert proof.verdict == "proved"
    assert [caveat.split(",")[0].split(" (")[0] for caveat in proof.caveats[1:]] == [
        "The fact at line 5 is false",
        "The invariant at line 6 holds at the head of no loop",
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fact Visit is rare", "cannot be read"),
        ("fact Visti(a) once per arc", "no instruction is labelled Visti"),
        ("fact Visit once per arc", "needs a register"),
        ("fact Visit(Sent) once per vertex", "no instruction gives Sent a value"),
        ("fact Visit(a) once per edge", "`vertex` or `arc`"),
        ("fact Visit <= ((((((((((((9^8)^8)^8)^8)^8)^8)^8)^8)^8)^8)^8)^8)m", "too large"),
        ("fact Visit <= (n^8)^8", "too large"),
        ("fact Visit*Fetch <= m", "linear in its labels"),
        ("invariant for vertex x: IN(x)", "is a number, where a condition is wanted"),
        ("invariant for vertex x y z: x == y", "at most two"),
        ("invariant seen(v)", "no field or fact is called seen"),
        ("invariant v == q", "q is not defined"),
        ("invariant v ==", "cannot be read"),
        ("invariant v * a == 1", "cannot hold `v * a`"),
    ],
)
def test_a_bad_annotation_is_refused_at_its_line(image, line, message):
    with pytest.raises(InputError) as error:
        prove(image("degrees", "%! bound", f"%! {line}\n%! bound"))
    assert "degrees.mms:4:" in str(error.value)
    assert message in str(error.value)
