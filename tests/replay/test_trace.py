"""`mmix count --trace`, and the sentences that it shares with the page."""

import re
from collections import Counter

import pytest

from mmix import Graph, InputError, count
from mmix.analysis.preparation import load
from mmix.program.kind import ReadOptions
from mmix.report import trace as tracing


@pytest.fixture
def trace(capsys):
    """The steps of a trace, each as its mems and its sentence."""

    def run(program, input="pi", garbage="noise"):
        loaded = load(program)
        tracing.print_trace(loaded, loaded.kind.read(input, ReadOptions()), garbage)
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


def text(steps):
    return "\n".join(map(" ".join, steps))


def test_the_trace_of_a_loop_is_cut_after_three_rounds(trace, program, monkeypatch):
    monkeypatch.setattr(tracing, "MOST_INSTRUCTIONS", 600)
    lines = text(trace(program("Q", "LDOU  a,a,NEXT", "LDOU  x,a,NEXT")))
    assert lines.count("u ← TIP(9→7) = 7") in (4, 5)  # the first time, when 7 is new, is no round
    assert re.search(r"repeats a loop of 5 instructions in lines \d+ to \d+, and is still", lines)


def test_a_long_run_that_is_in_no_loop_is_traced_as_far_as_the_limit(trace, monkeypatch):
    monkeypatch.setattr(tracing, "MOST_INSTRUCTIONS", 500)
    assert text(trace("T")).endswith("(The trace stops here, after 500 instructions.)")


def test_a_long_loop_that_ends_is_traced_in_full(trace):
    assert text(trace("maximum", "ascending(100)")).endswith("halt.")


def fields_program(fields, code):
    return f"""%! vertex ARCS {fields}
%! arc TIP NEXT
ARCS IS 0;X IS 8;Y IS 12;VSIZE IS 16;TIP IS 0;NEXT IS 8;ASIZE IS 16
Vertices GREG 0
Sent GREG 0
k IS $0;j IS $1
 LOC #100
Main {code}
 TRAP 0,Halt,0
"""


@pytest.mark.parametrize(
    ("fields", "code", "sentence"),
    [
        ("X", "SET k,7; STTU k,Vertices,X; LDTU j,Vertices,X", "X(0) ← 7, j ← X(0) = 7"),
        ("X", "NEG k,2; STB k,Vertices,X; LDBU j,Vertices,X", "X(0) ← −2, j ← X(0) = 254"),
        ("X:4 Y:1", "NEG k,3; STT k,Vertices,X; LDT j,Vertices,X", "X(0) ← −3, j ← X(0) = −3"),
        ("X:4 Y:4", "STCO 5,Vertices,X; LDT j,Vertices,Y", "(X(0), Y(0)) ← (0, 5), j ← Y(0) = 5"),
    ],
)
def test_a_narrow_store_shows_the_value_stored(trace, program, fields, code, sentence):
    lines = text(trace(program(fields_program(fields, code)), "path(1)"))
    assert f"{sentence}, halt." in lines


@pytest.mark.parametrize(("garbage", "shown"), [("noise", "?"), ("zeros", "0?")])
def test_garbage_is_marked_wherever_it_goes(trace, program, garbage, shown):
    code = "LDT k,Vertices,X; STT k,Vertices,Y; LDT j,Vertices,Y; SET j,0; STT j,Vertices,X"
    lines = text(trace(program(fields_program("X:4 Y:4", code)), "path(1)", garbage))
    assert (
        f"k ← X(0) = {shown} (X(0) was never written and holds garbage), Y(0) ← {shown}, "
        f"j ← Y(0) = {shown}, j ← 0, X(0) ← 0, halt."
    ) in lines


def test_a_load_wider_than_the_store_brings_garbage(trace, program):
    mine = program(fields_program("X", "SET k,7; STT k,Vertices,X; LDO j,Vertices,X"))
    assert "j ← X(0) = ? (X(0) was only partly written" in text(trace(mine, "path(1)"))


def test_the_trace_and_the_report_name_the_same_garbage(trace, program):
    mine = program("T", "STCO  0,w,PARENT", "SWYM  0")
    field = re.match(r"PARENT\(\d\)", count(mine, "pi").diagnosis[0])[0]
    assert re.search(r"(PARENT\(\d\)) was never written", text(trace(mine)))[1] == field


def test_insertion_is_traced_as_algorithm_s_done_by_hand(trace):
    assert trace("insertion", [3, 1])[2:6] == [
        ("1", "S2: i ← 8, K ← K[2] = 1."),
        ("2", "S3: Ki ← K[1] = 3; K < Ki (1 < 3)."),
        ("3", "S4: K[2] ← 3, i ← 0; i ≤ 0 (0 ≤ 0)."),
        ("4", "S5: K[1] ← 1."),
    ]


def test_a_pointer_into_the_keys_has_the_subscript_that_the_program_uses(trace):
    assert "K0 ← @K[0]" in text(trace("heapsort", [3, 1]))
    assert "r ← @Keys[2]" in text(trace("quicksort", [3, 1, 2]))


def test_euclid_is_traced_with_its_remainders(trace):
    assert re.findall(r"v ← (\d+)", text(trace("Euclid", "u=544,v=119"))) == ["68", "51", "17", "0"]


def test_huge_integers_are_traced_in_decimal(trace):
    assert f"u ← {2**60}, v ← 1" in text(trace("Euclid", {"u": 2**60 + 1, "v": 2**60}))


def test_infinity_is_written_as_such_when_it_is_stored_and_when_it_comes_back(trace):
    lines = text(trace("Dijkstra", Graph.from_arcs(2, [(1, 0)])))
    assert "DIST(0) ← ∞" in lines and "(1 < ∞)" in lines and "−1" not in lines


def test_a_run_that_falls_into_empty_memory_is_said_to(trace, program):
    _, last = trace(program("Q", "TRAP  0,Halt,0", "SWYM"))[-1]
    assert re.fullmatch(r"control falls into empty memory at #\w+, where 0 means halt\.", last)


def test_a_huge_graph_is_refused_at_once(trace):
    with pytest.raises(InputError, match="at most 20,000 vertices and arcs"):
        trace("T", "path(20000)")


@pytest.mark.parametrize(
    ("code", "sentence"),
    [
        ("SET $2,7; SUB $2,$2,9", "$2 ← $2 − 9 = −2"),
        ("FLOT $2,5; FLOT $3,2; FDIV $2,$2,$3", "$2 ← $2 / $3 = 2.5"),
        ("SET $2,300; STB $2,Cell+1", "M₁[Cell+1] ← 44 (overflow, V in rA)"),
        ("LDO $2,Cell", "$2 ← M₈[Cell] = 12"),
        ("CMP $2,$0,5; BNN $2,Main", "$0 < 5 (1 < 5), so go on"),
        ("BOD $0,@+4", "$0 is odd, so go to line 6"),
        ("CSZ $1,$0,5", "go on"),
        ("GETA $2,Main", "$2 ← Main"),
        ("PUT rM,3", "rM ← 3"),
        ("DIV $2,$0,0", "$2 ← $0 div 0 = 0 (division by zero, D in rA)"),
        ("SL $2,$0,64", "$2 ← $0 ≪ 64 = 0 (overflow, V in rA)"),
        ("SET $2,300; STBU $2,Cell+1", "M₁[Cell+1] ← 44"),
        ("SET $2,#4081; ORML $2,2; PUT rA,$2", "rA ← DX, trips on V, ROUND_UP"),
        ("LDA $255,Cell; TRAP 0,Fputs,StdOut", "Fputs on StdOut returns 0"),
    ],
)
def test_an_instruction_is_told_in_words(narrate, code, sentence):
    source = f" LOC Data_Segment\n GREG @\nCell OCTA 12\n LOC #100\nMain {code}\n TRAP 0,Halt,0"
    narrator = narrate(source)
    assert "".join(narrator.sentence(narrator.recording.end - 1)) == sentence
