"""Packed, sequential and reverse arcs, read back from memory as a program would read them."""

import pytest

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.assembler import assemble
from mmix.errors import InputError
from mmix.graphbase.graph import Graph
from mmix.inputs import garbage
from mmix.inputs.graphs import layout as layouts
from mmix.program.records import Cell
from tests.programs.knuth import random_graphs

GRAPHS = [Graph.from_arcs(0, []), Graph.from_arcs(2, []), *random_graphs()[:20]]


@pytest.fixture
def declare(tmp_path):
    """A program that only declares: declare("packed", "ARCS=0", "TIP=0 NEXT=4")."""

    def declared(forms, vertex, arc, code="Main TRAP 0,Halt,0"):
        lines = [f"%! {form}" for form in forms.split(",") if form]
        for kind, size, text in (("vertex", "VSIZE", vertex), ("arc", "ASIZE", arc)):
            fields = dict(field.split("=") for field in text.split())
            lines.append(f"%! {kind} {' '.join(fields)}")
            fields[size] = max(map(int, fields.values())) // 8 * 8 + 8
            lines += [f"{name} IS {value}" for name, value in fields.items()]
        path = tmp_path / "mine.mms"
        path.write_text("\n".join([*lines, " LOC #100", code, ""]))
        return load(path)

    return declared


class Loaded:
    def __init__(self, program, graph):
        runner = Runner(program)
        self.layout, self.memory = runner.load(graph), runner.machine.memory
        self.offsets = {**program.kind.vertex.fields, **program.kind.arc.fields}
        self.vertices = [
            self.layout.vertices + v * program.kind.vertex.size for v in range(graph.n + 1)
        ]

    def get(self, field, record, size=8):
        return self.memory.load(record + self.offsets[field], size)

    def walk(self, v, head, end, link):
        a = self.get(head, v)
        while a:
            yield self.vertices.index(self.get(end, a))
            a = self.get(link, a)


@pytest.mark.parametrize("arc", ["TIP=0 NEXT=4", "KIND=0 NEXT=8 TIP=12 LEN=16"])
def test_packed_arcs_are_tetrabytes_relative_to_vertices(declare, arc):
    program = declare("packed", "MARK=0 ARCS=8", arc)
    for graph in GRAPHS:
        loaded = Loaded(program, graph)
        base = loaded.vertices[0]
        for v, tips in zip(loaded.vertices, graph.successors(), strict=False):
            a = loaded.get("ARCS", v)
            for tip in tips:
                assert base + loaded.get("TIP", a, 4) == loaded.vertices[tip]
                a = (step := loaded.get("NEXT", a, 4)) and base + step
            assert a == 0


def test_sequential_arcs_end_where_those_of_the_next_vertex_begin(declare):
    program = declare("sequential", "MARK=0 ARCS=8", "LEN=0 TIP=8")
    for graph in GRAPHS:
        loaded = Loaded(program, graph)
        starts = [loaded.get("ARCS", v) for v in loaded.vertices]
        for v, tips in enumerate(graph.successors()):
            theirs = [loaded.get("TIP", a) for a in range(starts[v], starts[v + 1], 16)]
            assert theirs == [loaded.vertices[tip] for tip in tips]
        assert loaded.get("MARK", loaded.vertices[-1]) == 0


def test_reverse_lists_hold_the_arcs_into_each_vertex_in_order(declare):
    program = declare("reverse", "ARCS=0 RARCS=8", "TIP=0 NEXT=8 TAIL=16 RNEXT=24")
    for graph in GRAPHS:
        loaded = Loaded(program, graph)
        for v, tips in enumerate(graph.successors()):
            at = loaded.vertices[v]
            assert list(loaded.walk(at, "ARCS", "TIP", "NEXT")) == tips
            tails = [tail for tail, tip in graph.arcs() if tip == v]
            assert list(loaded.walk(at, "RARCS", "TAIL", "RNEXT")) == tails


def test_without_its_directive_tail_is_a_work_field_like_any_other(declare):
    loaded = Loaded(declare("", "ARCS=0", "TIP=0 NEXT=8 TAIL=16"), Graph.from_arcs(1, [(0, 0)]))
    assert loaded.get("TAIL", loaded.layout.arcs) not in (0, *loaded.vertices)


def test_every_byte_of_a_packed_arc_is_located_in_its_own_field(declare):
    program = declare("packed,reverse", "ARCS=0 RARCS=8", "NEXT=0 TIP=4 TAIL=8 RNEXT=24")
    layout = Runner(program).load(Graph.from_arcs(2, [(0, 1), (1, 0)]))
    fields = ["NEXT"] * 4 + ["TIP"] * 4 + ["TAIL"] * 8 + [None] * 8 + ["RNEXT"] * 8
    cells = [layout.locate(layout.arcs + 32 + k) for k in range(33)]
    assert cells == [*(Cell("arc", 1, field) for field in fields), None]


def test_a_graph_too_large_for_tetrabytes_is_refused(declare, monkeypatch):
    monkeypatch.setattr(layouts, "_PACKED_LIMIT", 31)
    runner = Runner(declare("packed", "ARCS=0", "TIP=0 NEXT=4"))
    with pytest.raises(InputError, match="with packed arcs a graph may take at most 31 bytes"):
        runner.load(Graph.from_arcs(2, [(0, 1)]))


@pytest.mark.parametrize(
    ("forms", "vertex", "arc", "message"),
    [
        ("", "ARCS=0", "TIP=0 NEXT=4", ":12: error: NEXT is 4, not a multiple of 8"),
        ("packed", "ARCS=0", "TIP=0 NEXT=8", "the two halves of one octabyte"),
        ("packed", "ARCS=0", "TIP=4 NEXT=4", "the two halves of one octabyte"),
        ("packed", "ARCS=0", "TIP=4 NEXT=0 KIND=0", "KIND and TIP share an octabyte"),
        ("packed,sequential", "ARCS=0", "TIP=0", "no NEXT to be packed"),
        ("packed arcs", "ARCS=0", "TIP=0 NEXT=4", "nothing may follow `%! packed`"),
        ("packed,packed", "ARCS=0", "TIP=0 NEXT=4", "the second `%! packed`"),
        ("sequential", "ARCS=0", "TIP=0 NEXT=8", "sequential arcs have no NEXT"),
        ("reverse", "ARCS=0", "TIP=0 NEXT=8 TAIL=16 RNEXT=24", "needs the field RARCS"),
        ("reverse", "ARCS=0 RARCS=8", "TIP=0 NEXT=8 TAIL=16", "needs the field RNEXT"),
        ("reverse", "ARCS=0 RARCS=0", "TIP=0 NEXT=8 TAIL=16 RNEXT=24", "ARCS are both 0"),
        ("reversed", "ARCS=0", "TIP=0 NEXT=8", "did you mean `reverse`"),
    ],
)
def test_a_faulty_declaration_is_explained(declare, forms, vertex, arc, message):
    with pytest.raises(InputError) as caught:
        declare(forms, vertex, arc)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("labels", "steps"),
    [
        ("T1 Lower6 T2 T1a", ["Main", "T1", "T2"]),
        ("Step1 Loop Step2", ["Main", "Step1", "Step2"]),
        ("Loop Done", ["Main", "Loop", "Done"]),
    ],
)
def test_the_most_booklike_labels_are_the_steps(declare, labels, steps):
    code = "\n".join(f"{label} SWYM" for label in ("Main", *labels.split()))
    assert [step.label for step in declare("", "ARCS=0", "TIP=0 NEXT=8", code).steps] == steps


def narrow(vertex, offsets, arc="TIP NEXT", size=24):
    lines = [f"%! vertex ARCS {vertex}", f"%! arc {arc}", "ARCS IS 0", f"VSIZE IS {size}"]
    lines += ["TIP IS 0", "NEXT IS 8", "LEN IS 16", "ASIZE IS 24"]
    lines += [pair.replace("=", " IS ") for pair in offsets.split()]
    return load(assemble("\n".join([*lines, " LOC #100", "Main TRAP 0,Halt,0"])))


def test_narrow_fields_share_an_octabyte_and_start_as_garbage_that_is_never_zero():
    program = narrow("A:1 B:1 C:2 D:4", "A=8 B=9 C=10 D=12")
    loaded = Loaded(program, Graph.from_arcs(600, []))
    for field, size in zip("ABCD", (1, 1, 2, 4), strict=True):
        values = {loaded.get(field, v, size) for v in loaded.vertices[:-1]}
        assert 0 not in values and len(values) > 50
    cells = [loaded.layout.locate(loaded.vertices[0] + k).field for k in range(8, 17)]
    assert cells == [*"ABCCDDDD", None]


def test_a_narrow_len_holds_the_lengths_that_fit_and_refuses_others():
    program = narrow("", "", "TIP NEXT LEN:2")
    loaded = Loaded(program, Graph.from_arcs(1, [(0, 0)], lengths=[-2]))
    assert loaded.get("LEN", loaded.layout.arcs, 2) == 0xFFFE
    with pytest.raises(InputError, match="does not fit in the 2 bytes"):
        Loaded(program, Graph.from_arcs(1, [(0, 0)], lengths=[40_000]))


@pytest.mark.parametrize(
    ("vertex", "offsets", "arc", "message"),
    [
        ("A:3", "A=8", "TIP NEXT", "1, 2, 4 or 8 bytes, not 3"),
        ("A:4", "A=10", "TIP NEXT", "not a multiple of 4"),
        ("A B:4", "A=8 B=12", "TIP NEXT", "B and A share an octabyte, and overlap"),
        ("A:1", "A=7", "TIP NEXT", "A and ARCS share an octabyte"),
        ("", "", "TIP:4 NEXT", "TIP is a pointer of 8 bytes"),
    ],
)
def test_a_faulty_width_is_explained(vertex, offsets, arc, message):
    with pytest.raises(InputError, match=message):
        narrow(vertex, offsets, arc)


def test_a_graph_laid_out_in_blocks_is_the_same_and_a_change_in_any_block_is_seen(
    declare, monkeypatch
):
    program = declare(
        "packed,reverse", "ARCS=0 RARCS=8 NAME=16", "NEXT=0 TIP=4 TAIL=8 RNEXT=16 LEN=24"
    )

    def laid_out(graph):
        layout = program.kind.lay_out(program, graph, "noise")
        layout.fill(memory := memoryview(bytearray(layout.size)))
        return layout, memory

    whole = [laid_out(graph)[1] for graph in GRAPHS]
    monkeypatch.setattr(layouts, "_BLOCK", 3)
    assert [laid_out(graph)[1] for graph in GRAPHS] == whole
    layout, memory = laid_out(Graph.from_arcs(2, [(0, 1)] * 7))
    assert layout.changed(memory) == []
    layout.column(memory, "arc", "NEXT")[-1] = 8
    memory[layout.names - layout.start] = ord("x")
    assert layout.changed(memory) == ["NEXT", "NAME"]


def test_noise_depends_on_the_place_alone_from_one_block_to_the_next(declare, monkeypatch):
    monkeypatch.setattr(garbage, "_BLOCK", 3)
    loaded = Loaded(declare("", "ARCS=0 MARK=8", "TIP=0 NEXT=8"), Graph.from_arcs(8, []))
    noise = [(8192 * v + 9) * 0x9E3779B97F4A7C15 % 2**64 for v in range(8)]
    assert [loaded.get("MARK", vertex) for vertex in loaded.vertices] == [*noise, 0]
