"""A file's format is decided once; the report then says how it was read."""

import csv
import gzip
import re
from pathlib import Path

import networkx as nx
import pytest

from mmix.errors import InputError
from mmix.graphbase.formats import reading
from mmix.graphbase.formats.edges import bulk
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph, render_graph

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_files_as_people_have_them_give_the_right_graph(case, network, read, spelled):
    path = CASES / case["file"]
    format = "matrix" if path.stem == "matrix3" else None
    graph = load_graph(path, input_format=format)
    strong = nx.number_strongly_connected_components(network(graph))
    assert [graph.n, graph.m, strong] == [int(case[key]) for key in ("n", "m", "strong")]
    packed = read(gzip.compress(path.read_bytes()), f"{path.name}.gz", input_format=format)
    assert (packed.id, spelled(packed)) == (graph.id, spelled(graph))
    windows = read(path.read_bytes().replace(b"\n", b"\r\n"), path.name, input_format=format)
    assert spelled(windows) == spelled(graph)


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("sizes-weights.txt", [7, 7, 7]),
        ("dimacs.gr", [5, 5, 5]),
        ("three_zeros.mtx", [5, 3]),
        ("timestamps.csv", [5, 3]),
        ("strict-default.dot", [5]),
        ("reopened.dot", [7, 1]),
        ("exponent.mtx", [5, 3]),
    ],
)
def test_lengths_are_kept(name, lengths):
    assert load_graph(CASES / name).lengths.tolist() == lengths


@pytest.mark.parametrize(
    ("name", "warned"),
    [("hash-header.tsv", False), ("na-weight.csv", True), ("thousands.dot", True)],
)
def test_what_is_not_plainly_a_length_is_none(caplog, name, warned):
    graph = load_graph(CASES / name)
    assert graph.lengths is None and "gives the lengths" not in graph.read_as
    assert ("all arcs get length 1" in caplog.text) == warned


@pytest.mark.parametrize(
    ("text", "names", "arcs", "said"),
    [
        ("4\n2\n 1  2\n 2  1", "0 1 2 3", "12 21", "lines 1 and 2 are the numbers"),
        ("2\n0", "0 1", "", "lines 1 and 2 are the numbers"),
        ("2 4\n1 2\n2 1\n1 2\n2 2", "1 2", "12 12 21 22", "numbered from 1"),
        ("3 2\na b\nb c", "a b c", "ab bc", "line 1 has the numbers"),
        ("3\n1 2 3\n2 3\n3", "1 2 3", "12 13 23", "line 1 gives the size"),
        ("3 6\n1 2 3\n2 3 1\n3 1 2", "1 2 3", "12 13 23 21 31 32", "line 1 gives the size"),
        ("1 2,5 3,9\n2\n3", "1 2 3", "12 13", "a tip and a length"),
        ("0 -> 1 2 3\n1 -> 0", "0 1 2 3", "01 02 03 10", "adjacency lists"),
        ("0->1:7\n1->2:4", "0 1 2", "01 12", "column 3 gives the lengths"),
        ("0100\n0010\n0000\n1000", "0 1 2 3", "01 12 30", "matrix"),
        ("3 3\n0 1 1\n0 0 0\n1 0 0", "0 1 2", "01 02 20", "matrix"),
        ("a 0 1 0\nb 0 0 NaN\nc 1 0 0", "a b c", "ab ca", "matrix"),
        ("4 4\n0 1 0 0\n0 0 0 0\n0 0 0 0\n1 0 0 0", "0 1 2 3", "01 30", "number of vertices"),
        ("0,1,2,3\n0,5,0,0\n0,0,0,0\n0,0,0,0\n1,0,0,0", "0 1 2 3", "01 30", "names the vertices"),
        ("My graph, small\n2 3\na b\nb a\na a", "a b", "ab aa ba", "taken for a title"),
        ("3\n10 11\n11 10\n10 10", "10 11", "1011 1010 1110", "number of arcs"),
        ('"V1" "V2"\n"1" 7 8\n"2" 8 7', "7 8", "78 87", "column 1 is ignored"),
        ("id,u,v\n1,7,8\n2,8,7", "7 8", "78 87", "`id` is ignored"),
        ("from,to\na,b\n# a, note\nb,a", "a b", "ab ba", "comment is left out on line 3"),
        ("#a,#b\nb,c # d", "b c", "bc", "comment is left out on line 1 and 1 more"),
        ("a,b,likes\nb,a,hates", "a b", "ab ba", "column 3 is ignored"),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected", "a b c", "ab bc cb", "two arcs"),
        ("# Undirected graph: x.txt\n1\t2", "1 2", "12 21", "says that it is undirected"),
        ("# Unweighted, undirected\n1 2", "1 2", "12 21", "says that it is undirected"),
        ("# Half of an undirected path\n1 2", "1 2", "12", "has the word `undirected`"),
        ("x a b c\na NA 1 NA\nb NA NA NA\nc 1 NA NA", "a b c", "ab ca", "matrix"),
        ("edges = [('b', 'a'),\n  ('a', \"c\")]", "b a c", "ba ac", "pairs"),
        ("{{1, 2}, {2, 1}};", "1 2", "12 21", "pairs"),
        ("(0,1), (1,2), (2,0)", "0 1 2", "01 12 20", "pairs"),
        ("2: [1, 0, 1]\n1: []\n0: [2]", "2 1 0", "21 20 21 02", "adjacency lists"),
        ("2 vertices, 1 edges\n0: 1\n1:", "0 1", "01", "line 1 gives the size"),
        ("r a b\na b\nb", "r a b", "ra rb ab", "adjacency lists"),
        ("1\t2,7\t3,9\n2\t3,1\n3", "1 2 3", "12 13 23", "a tip and a length"),
        (",a,b\na,,4\nb,1,", "a b", "ab ba", "line 1 names the vertices"),
        ("Trips\n,A,B\na,0,4\nb,1,0", "a b", "ab ba", "above line 2 is taken for a title"),
        ("V2,V1\n7,8\n9,8", "7 8 9", "87 89", "from `V1` to `V2`"),
        ("3\n0 1 0\n0 0 1\n0 0 0", "0 1 2", "01 12", "line 1 is the number of vertices"),
        ("[[0 1 0 0]\n [0 0 0 0]\n [0 0 0 0]\n [1 0 0 0]]", "0 1 2 3", "01 30", "matrix"),
        ("0 5 inf inf\ninf 0 inf inf\ninf inf 0 2\n0 0 0 0", "0 1 2 3", "01 23", "matrix"),
    ],
)
def test_the_graph_says_what_was_assumed(read, spelled, text, names, arcs, said):
    graph = read(text)
    assert spelled(graph)[0] == names.split()
    assert ["".join(arc) for arc in spelled(graph)[1]] == arcs.split()
    assert said in graph.read_as
    ends = re.search('the arc "(.*)" → "(.*)"$', graph.read_as)
    assert ends.groups() in spelled(graph)[1] if arcs else graph.read_as.endswith("no arc")


@pytest.mark.parametrize(
    "text",
    ["# a cycle\n1 2\n2 1", "a,b\nb,a", "4 2\n1 2\n2 3\n3 4", "0 1\n1 2\n2 0", "1,2\n2,3\n3,1"],
)
def test_of_a_plain_edge_list_only_the_first_arc_is_told(read, caplog, text):
    graph = read(text)
    assert re.fullmatch(r'Read as an edge list; line \d is the arc "." → "."', graph.read_as)
    assert (graph.caveats, caplog.text) == ((), "")


@pytest.mark.parametrize(
    "text", ["3 4\n1 2\n2 3\n3 1\n1 3", "3 2\n1 2 7\n2 3 7", ",0,1\n0,5,6\n1,6,5"]
)
def test_a_first_line_that_is_plainly_no_arc_needs_no_warning(read, caplog, text):
    assert (read(text).m, caplog.text) == (text.count("\n"), "")


@pytest.mark.parametrize("separator", [" ", ","])
@pytest.mark.parametrize("counted", [False, True])
def test_every_row_of_a_matrix_is_read_though_the_first_is_like_the_first_column(
    read, separator, counted
):
    distances = nx.floyd_warshall_numpy(nx.path_graph(5))
    graphs = [nx.gnp_random_graph(4 + k % 5, 0.4, k, directed=k % 3 == 0) for k in range(30)]
    for matrix in (distances, 7 * distances, *map(nx.to_numpy_array, graphs)):
        rows = [separator.join(f"{x:.0f}" for x in row) for row in matrix]
        graph = read("\n".join([str(len(rows)), *rows] if counted else rows))
        assert graph.n == len(rows)
        assert graph.arcs() == list(zip(*matrix.nonzero(), strict=True))


@pytest.mark.parametrize("separator", [" ", ","])
def test_the_sizes_of_a_large_tree_are_no_coincidence(read, caplog, separator):
    graph = read(
        "\n".join(["30 29", *(f"{v // 2} {v}" for v in range(2, 31))]).replace(" ", separator)
    )
    assert (graph.n, graph.m, graph.caveats) == (30, 29, ())
    assert "--input-format edges" in caplog.text


def test_a_long_matrix_is_not_taken_in_bulk_for_arcs(read, monkeypatch):
    monkeypatch.setattr(bulk, "_LEAD", 10)
    graph = read("\n".join(" ".join("01"[v == u + 1] for v in range(120)) for u in range(120)))
    assert graph.arcs() == [(u, u + 1) for u in range(119)]


def test_a_mark_under_a_header_is_text_or_a_comment_as_the_user_says(read, caplog):
    text = 'source,target\na,b # note\n#c,d\n"#e","f # g"'
    assert read(text, input_format="header").names == ["a", "b", "#e", "f # g"]
    as_text = read(text, input_format="csv").names
    assert read('source,target\n"#e","f # g"').n == 2 and not caplog.text
    assert read(text).names == as_text == ["a", "b # note", "#c", "d", "#e", "f # g"]
    assert "g.txt:2: warning" in caplog.text and "--input-format header" in caplog.text


def test_a_format_overrules_what_the_file_seems_to_be(read, spelled):
    assert read("from to\na b", input_format="edges").m == 2
    assert spelled(read("who,whom\na,b", input_format="header"))[1] == [("a", "b")]
    assert spelled(read('#a,"x\ny"', input_format="csv"))[1] == [("#a", "x\ny")]
    with pytest.raises(InputError, match="did you mean `pajek`"):
        read("1 2", input_format="payek")


@pytest.mark.parametrize("id", ["digraph", "undirected", "p edge 1 2"])
@pytest.mark.parametrize(
    ("n", "arcs"),
    [(4, [(0, 1), (1, 2), (2, 0)]), (4, [(0, 1)]), (4, [(3, 2), (3, 0), (3, 1)]), (2, [])],
)
def test_the_lone_numbers_that_mmix_writes_stay_vertices(read, id, n, arcs):
    copy = read(b"".join(render_graph(Graph.from_arcs(n, arcs, id), "txt", "g")), "g.adjlist")
    assert (copy.n, copy.arcs(), copy.caveats) == (n, arcs, ())


@pytest.mark.parametrize(
    ("text", "format", "line", "cause"),
    [
        ("3 3\n1 2 7\n2 3 7", None, 1, "calls for 3 arcs, but 2 lines follow"),
        ("3\n2\n0 1\n2", "counts", 4, "tip of the arc is missing"),
        ("2 2\n1 5\n1 2", "counts", 1, "2 vertices, but one is 5"),
        ("3 1\na b", "counts", 1, "the arcs name 2"),
        ("99999999999\n1\n0 1", None, 1, "the limit is"),
        ("0 1 0 0\n0 0 1 0\n1 0 0 1", "matrix", 1, "3 entries in each, not 4"),
        (",a,b\na,0,n/a\nb,1,0", "matrix", 2, "`n/a` is not a number"),
        (",a,b\na,0,1\nb,1,0\nTotal,1,1", "matrix", 1, "3 rows and 2 columns"),
        (",u,v,w,x,y\na,0,1,1,0,0\nb,1,0,0,0,1", "matrix", 2, "row `a` stands where `u` should"),
        ("0,1,2\n1", "index", 2, "tail of the arc is missing"),
        ("[(0, 1),\n (1, 2),", None, 2, "not closed"),
        ("[[1, 2], [0],\n [0, 1, 2]]", None, 1, "every item must be a pair"),
        ("0: 1\n1: 2(5)", None, 2, r"`2\(5\)` is none"),
        ("0: 1\n1: 2\n2 0", None, 3, "not separated as the others"),
        ('source,target\na,"b\nb,c', None, 2, "quote is not closed"),
    ],
)
def test_a_file_that_breaks_its_format_is_refused(read, text, format, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text, input_format=format)
    assert caught.value.diagnostics[0].line == line


@pytest.mark.parametrize(
    ("data", "name", "what"),
    [
        ('* File "roget.dat" from the Stanford GraphBase', "roget.dat", "GraphBase data"),
        (b"PK\x03\x04\x14\0", "g.xlsx", "save a workbook as CSV"),
        (gzip.compress(bytes(257) + b"ustar\0"), "g.tgz", "unpack an archive"),
        (gzip.compress(b"1 2\n" * 99)[:-9], "g.gz", "damaged or cut short"),
    ],
    ids=range(4),
)
def test_a_file_that_holds_no_graph_as_text_is_refused(read, data, name, what):
    with pytest.raises(InputError, match=what):
        read(data, name)


def test_the_limit_on_a_file_holds_after_unpacking(read, monkeypatch):
    monkeypatch.setattr(reading, "MAX_FILE_BYTES", 400)
    assert read(gzip.compress(b"1 2\n" * 100)).m == 100
    with pytest.raises(InputError, match="at most 400 bytes, when unpacked"):
        read(gzip.compress(b"1 2\n" * 100) + gzip.compress(b"\n"))


def test_a_gzip_with_more_lines_than_a_graph_has_arcs_is_refused_unread(read, monkeypatch):
    monkeypatch.setattr(reading, "MAX_ARCS", 99)
    with pytest.raises(InputError, match="at most 99 lines, when unpacked"):
        read(gzip.compress(b"1 2\n" * 100))


def test_a_legacy_encoding_is_warned_of_and_can_be_named(caplog):
    path = CASES / "cp1251.csv"
    assert load_graph(path, encoding="cp1251").names == ["Москва", "Тверь"]
    assert not caplog.text
    assert "Windows-1252" in load_graph(path).read_as
    assert "cp1251.csv:2: warning" in caplog.text and "--encoding" in caplog.text
    for encoding, cause in (("utf-8", "csv:2: error: the file is not in"), ("hex", "no encoding")):
        with pytest.raises(InputError, match=cause):
            load_graph(path, encoding=encoding)
