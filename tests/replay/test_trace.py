"""`mmix count --trace`, and the sentences that it shares with the page."""

import io
import re
from collections import Counter

import pytest

from mmix import Graph, InputError, assemble, count, load_graph
from mmix.replay.plain import transcribe
from mmix.report import trace as tracing


@pytest.fixture
def trace(capsys):
    """The steps of a trace, each as its mems and its sentence."""

    def run(program, graph="pi"):
        tracing.print_trace(program, load_graph(graph) if isinstance(graph, str) else graph)
        text = re.sub(r"\n {9,}", " ", capsys.readouterr().out)
        return [tuple(line.split(maxsplit=1)) for line in text.strip().splitlines()[1:]]

    return run


def test_the_trace_of_q_on_one_arc_is_algorithm_q_done_by_hand(trace):
    assert trace("Q", Graph.from_arcs(2, [(1, 0)], names="ab"))[1:-1] == [
        ("3", "Q2: w ≠ Vertices, so w ← b; b is new."),
        ("5", "Q3: v ← b, s ← SENT, MARK(b) ← SENT, a ← ARCS(b) = b→a."),
        ("7", "Q4: a ≠ Λ (b has an arc to visit), so u ← TIP(b→a) = a, a ← NEXT(b→a) = Λ."),
        ("9", "Q5: a is new, so MARK(a) ← SENT, s ← a."),
        ("9", "Q4: a = Λ (b has no more arcs)."),
        ("11", "Q6: s ≠ SENT, so v ← a, s ← MARK(a) = SENT, a ← ARCS(a) = Λ."),
        ("11", "Q4: a = Λ (a has no more arcs)."),
        ("11", "Q6: s = SENT."),
        ("12", "Q2: w ≠ Vertices, so w ← a; a isn’t new."),
        ("12", "Q2: w = Vertices."),
    ]


def test_t_tells_what_it_finds(trace):
    text = "\n".join(sentence for _, sentence in trace("T"))
    assert "T6: 3 is new, so PARENT(3) ← 9 (9→3 is a tree arc)" in text
    assert "T6: 6 isn’t new (2→6 is a back arc)" in text
    assert "REP(2) ← 5 in register repv, LINK(2) ← Λ" in text
    assert "REP(7) ← SENT+7 ({7} is a strong component)" in text


def test_zero_is_lambda_only_among_pointers(trace):
    start = trace("W", "path(1)")[0][1]
    for assignment in ("PARENT(0) ← Λ", "WHIT(0) ← 0", "p ← 0", "SETTLED ← Λ"):
        assert assignment in start


def test_packed_arcs_are_shown_as_pointers(trace):
    text = "\n".join(sentence for _, sentence in trace("T-packed"))
    assert "(TIP(9→7), NEXT(9→7)) = (7, 9→3)" in text
    assert "(TIP(1→6), NEXT(1→6)) = (6, Λ)" in text


@pytest.mark.parametrize("name", ["D", "W"])
def test_the_trace_has_the_steps_and_the_mems_of_the_report(trace, name):
    steps, report = trace(name), count(name, "pi")
    entered = Counter(sentence.split(":")[0] for _, sentence in steps[:-1])
    assert entered == {label: cost.entries for label, cost in report.steps.items()}
    assert int(steps[-1][0]) == report.mems


def test_an_endless_run_is_traced_as_far_as_the_limit(trace, program, monkeypatch):
    monkeypatch.setattr(tracing, "MOST_INSTRUCTIONS", 500)
    steps = trace(program("Q", "LDOU  a,a,NEXT", "LDOU  x,a,NEXT"))
    assert " ".join(steps[-1]) == "(The trace stops here, after 500 instructions.)"


def test_a_huge_graph_is_refused_at_once(trace):
    with pytest.raises(InputError, match="at most 20,000 vertices and arcs"):
        trace("T", "path(20000)")


@pytest.mark.parametrize(
    ("code", "sentence"),
    [
        ("SET $2,7; SUB $2,$2,9", "$2 ← $2 − 9 = −2"),
        ("FLOT $2,5; FLOT $3,2; FDIV $2,$2,$3", "$2 ← $2 / $3 = 2.5"),
        ("SET $2,300; STB $2,Cell+1", "M₁[Cell+1] ← 44"),
        ("LDO $2,Cell", "$2 ← M₈[Cell] = 12"),
        ("CMP $2,$0,5; BNN $2,Main", "$0 < 5 (1 < 5), so go on"),
        ("BOD $0,@+4", "$0 is odd, so go to line 6"),
        ("CSZ $1,$0,5", "go on"),
        ("GETA $2,Main", "$2 ← Main"),
        ("PUT rM,3", "rM ← 3"),
        ("LDA $255,Cell; TRAP 0,Fputs,StdOut", "Fputs on StdOut returns 0"),
    ],
)
def test_an_instruction_is_told_in_words(code, sentence):
    source = f" LOC Data_Segment\n GREG @\nCell OCTA 12\n LOC #100\nMain {code}\n TRAP 0,Halt,0"
    narrator = transcribe(assemble(source), ["p"], io.BytesIO(), False, 100).narrator
    assert "".join(narrator.sentence(narrator.recording.end - 1)) == sentence
