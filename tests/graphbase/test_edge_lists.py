"""Edge lists as people save them, and as we write them."""

from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mmix.errors import InputError
from mmix.graphbase.formats.edges import table
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph, render_graph

PAIRS = [("10", "2"), ("2", "3"), ("10", "3"), ("3", "3")]
NUMBERED = (["2", "3", "10"], [("2", "3"), ("3", "3"), ("10", "2"), ("10", "3")])
TOWNS = [("Zürich", "New York"), ("New York", "São Paulo"), ("São Paulo", "Zürich")]
NAMED = (["Zürich", "New York", "São Paulo"], TOWNS)


def lines(template, pairs=PAIRS):
    return "".join(template.format(*pair) + "\n" for pair in pairs)


@pytest.mark.parametrize(
    "template",
    [
        *("{} {}", "  {}   {} ", "{}\t{}", "{}\t\t{}", "{},{}", "{}, {}", "{},\t{}", "{};{}"),
        *("{} -> {}", "{}->{};", "{} → {}", "{}|{}", '"{}","{}"', "'{}' '{}'", "“{}” “{}”"),
        *(",{},{},,", "{} {} # it's an arc", "{} {} #note", "{} {} {{}}", "{}.0 {}.0", "{} {}\n"),
    ],
)
def test_every_way_to_write_a_line_gives_the_same_graph(read, spelled, template, caplog):
    assert spelled(read(lines(template))) == NUMBERED
    assert not caplog.text


@pytest.mark.parametrize(
    "heading",
    [
        *("# c", "% c", "// c", "\n\n", "sep=,", "from,to", "Source,Target", '"tail","tip"'),
        *("FromNodeId,ToNodeId", "node1,node2", "My graph\n\nsrc,dst\n-------", "```csv"),
        *("A digraph of 4 arcs", "Arcs, as drawn; 2 of them loops?", "u,v", "Arcs", "My graph"),
    ],
)
@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_titles_headers_and_comments_are_passed_over(read, spelled, heading, separator):
    text = heading.replace(",", separator).replace("sep=" + separator, "sep=,")
    assert spelled(read(f"{text}\n" + lines("{}" + separator + "{}"))) == NUMBERED


@pytest.mark.parametrize("template", ["{},{}", "{}\t{}", "{} -> {}", '"{}" "{}"', "{}; {}; 2"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_names_survive_every_encoding_and_line_end(read, spelled, template, encoding, end):
    text = lines(template, TOWNS).rstrip().replace("\n", end)
    assert spelled(read(text.encode(encoding))) == NAMED


def test_names_that_look_alike_are_one_and_a_stray_byte_does_no_harm(read, spelled):
    text = lines("{},{}", TOWNS).replace("ü", "u\u0308", 1).replace(" ", "\xa0", 1)
    assert spelled(read(b"# caf\xe9\n" + text.encode())) == NAMED


@pytest.mark.parametrize(
    "template",
    [
        "{} {} {}",
        "{};{};{},0",
        "{} -> {} {}",
        "{} -> {}, {}",
        "{} {}\t{}",
        "{} {} {{'weight': {}}}",
    ],
)
def test_a_third_column_gives_lengths(read, template):
    graph = read(lines(template, [(1, 0, 7), (0, 1, -2)]))
    assert (graph.arcs(), graph.lengths.tolist()) == ([(0, 1), (1, 0)], [-2, 7])


def test_a_header_says_which_column_is_which(read, spelled):
    graph = read(",Weight,Target,Source,Label\n0,5,b,a,x y\n1,,a,c,z\n")
    assert spelled(graph) == (["a", "b", "c"], [("a", "b"), ("c", "a")])
    assert graph.lengths.tolist() == [5, 1]


@pytest.mark.parametrize(
    ("text", "names", "m"),
    [
        ("b a\nc\n2 1", ["b", "a", "c", "2", "1"], 2),
        ("7\n-1 +3\n007 7", ["-1", "+3", "7", "007"], 2),
        ("(0, 1) (0, 2)\n(0, 2) (1,1)", ["(0, 1)", "(0, 2)", "(1,1)"], 2),
        ('"a,""b""",#c\n"#d",x', ['a,"b"', "#c", "#d", "x"], 2),
        ("New York,Oslo\nNew York", ["New York", "Oslo"], 1),
        ("1 2\n2,3\n3;4\n4 -> 5", ["1", "2", "3", "4", "5"], 4),
        ("don't 'tis\nC# F#", ["don't", "'tis", "C#", "F#"], 2),
        ("a,b\nfrom,to\nb,a\n#N/A,a", ["a", "b", "from", "to", "#N/A"], 4),
        ("from,to\na,b\nfrom,to\nb,a", ["a", "b"], 2),
        ("Ada,1984 3\nBen,Ada", ["Ada", "1984 3", "Ben"], 2),
        ('a,"b\nc"\nd,a', ["a", "b\nc", "d"], 2),
        ("from,to\na;b,c;d\nc;d,e;f", ["a;b", "c;d", "e;f"], 2),
        ("from;to\na;b\n,,\nb;a", ["a", "b"], 2),
        ("# nothing", [], 0),
    ],
)
def test_odd_but_clear_files_are_read(read, spelled, text, names, m):
    assert (spelled(read(text))[0], read(text).m) == (names, m)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("1 2\n2 3 4", 2, "may be a weight, another tip"),
        ("a b\nNew York b", 2, "part of a name"),
        ("1 2 5\n2 3 x", 2, "`x` is not a number"),
        ("a,b\nb,c\nLos Angeles", 3, "not separated as the others"),
        ("1 -> 2 -> 3", 1, "path of two arcs"),
        ('a b\n"b c', 2, "quote is not closed"),
        ("a,b\n,c", 2, "tail of the arc is missing"),
        ("from,to\na,b,c", 2, "the header has 2"),
        ("a b\nb " + "x" * 4096, 2, "at most 4,095"),
        ("#! exact\na,b", 2, "only spaces"),
        ('#! exact\n"\\q"', 2, "JSON"),
        ("a b\n\n\n\n\n\n\n\n\n\n\n\n\n\n\nb \0", 16, "NUL"),
        (" \n", None, "empty"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_line_and_cause(read, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert (caught.value.diagnostics[0].file, caught.value.diagnostics[0].line) == ("g.txt", line)


@pytest.mark.parametrize(
    ("text", "warning", "m"),
    [
        ("u v\n1 2\n2 3", "g.txt:1: warning: the format is taken to be `header`", 2),
        ("1 2 0.5\n2 3 1", "g.txt:1: warning: the weight 0.5", 2),
        ("4 4\n1 2\n2 3\n3 4\n4 1", "the format is taken to be `counts`", 4),
        ("0 1 2 3\n1 0 5 0\n2 0 0 0\n3 0 0 0", "taken for entries, not names", 7),
        (",5,7\n5,,2\n7,2,", "the first row and column may be entries", 2),
    ],
)
def test_a_guess_is_never_silent(read, caplog, text, warning, m):
    assert read(text).m == m
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("heading", "template", "quick"),
    [
        ("# c\n99999", "{} {}", True),
        ("007 1", "{} {}", True),
        ("from,to,weight", '"{}","{}",{}', True),
        ("", "Town {}\tTown {}", True),
        ("", "v{} -> v{}", True),
        ("#! exact\n5", "{} {} {}", True),
        ("to,from", "{},{}", True),
        ("from,to,year", "{},{},{}", True),
        ("from,to", "v{},v{}\nfrom,to", True),
        ("", "{} {} {}.0", True),
        ("500\n2100", "{} {}", True),
        ("500 2100", "{} {} {}", True),
        ("% sym", "{} {}", True),
        ("", "{:5} {:5} ", True),
        ("", "{} {} {} 1400000000 x", True),
        ("from,to,cost,year", "{},{},{}.0,1999", True),
        ("from,to,year,cost", "{},{},1999,{}", True),
        ("from,to,weight", "{},{},-{}.5", True),
    ],
)
def test_a_long_file_reads_the_same_in_bulk(read, spelled, monkeypatch, heading, template, quick):
    arcs = [(u * 37 % 500, v, u) for u, v in load_graph("uniform(500,2100,1)").arcs()]
    text = f"{heading}\n{lines(template, arcs)}"
    assert (table.divide(text)[1] is not None) == quick
    fast = read(text)
    monkeypatch.setattr(table, "divide", lambda text: (text, None))
    slow = read(text)
    assert spelled(fast) == spelled(slow)
    assert fast.m >= 2100
    assert fast.lengths is slow.lengths or fast.lengths.tolist() == slow.lengths.tolist()


def test_a_long_file_that_falls_short_of_its_counts_brings_a_warning(read, caplog):
    read("500 9000\n" + lines("{} {}", load_graph("uniform(500,2100,1)").arcs()))
    assert "may be a count" in caplog.text


AWKWARD = ["", " ", "from", "to", "#", "a b", "1", "01", "10", "2", "1.0", '"', "->", "\n", "\\"]


@st.composite
def graphs(draw):
    names = draw(st.lists(st.sampled_from(AWKWARD) | st.text(max_size=4), max_size=6, unique=True))
    ends = st.integers(0, max(len(names) - 1, 0))
    arcs = draw(st.lists(st.tuples(ends, ends), max_size=8 * bool(names)))
    graph = Graph.from_arcs(len(names), arcs, draw(st.text(max_size=4)), names)
    lengths = draw(st.sampled_from([None, graph.tips - 1]))
    return replace(graph, names=draw(st.sampled_from([names, None])), lengths=lengths)


@settings(max_examples=250)
@given(graphs())
@example(Graph.from_arcs(0, []))
@example(Graph.from_arcs(3, [(0, 1)], names=["3", "1", "2"]))
@example(Graph.from_arcs(6, [(4, 5)] + [(4, 0)] * 5))
def test_a_written_list_reads_back_with_the_same_orders(read, spelled, graph):
    copy = read(b"".join(render_graph(graph, "txt", "g.txt")))
    assert spelled(copy) == spelled(graph)
    if graph.lengths is not None and (graph.lengths != 1).any():
        assert copy.lengths.tolist() == graph.lengths.tolist()


def test_vertices_that_share_a_name_stay_apart(read, spelled, caplog):
    graph = Graph.from_arcs(3, [(0, 1)], names=["x", "x", "x_2"])
    copy = read(b"".join(render_graph(graph, "txt", "g.txt")))
    assert spelled(copy) == (["x", "x_3", "x_2"], [("x", "x_3")])
    assert "share a name" in caplog.text


PIECES = [*"\n\n\n  \t,,;|\"'()#%12a.-", "->", "from", "to", "weight", "#! exact\n", '""', "1 2\n"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=25))
def test_any_text_gives_a_sound_graph_or_a_clear_error(read, pieces):
    with suppress(InputError):
        graph = read("".join(pieces))
        assert len(set(graph.names)) == graph.n > graph.tips.max(initial=-1)
