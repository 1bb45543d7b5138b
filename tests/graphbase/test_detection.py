"""A file's format is decided once; it is then read right, or refused with the ways to read it."""

import csv
import gzip
import re
from pathlib import Path
from random import Random

import networkx as nx
import pytest

from mmix.errors import InputError
from mmix.graphbase.formats import graph_file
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
    ],
)
def test_lengths_are_kept(name, lengths):
    assert load_graph(CASES / name).lengths.tolist() == lengths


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
        ("0->1:7\n1->2:4", "0 1 2", "01 12", "the third field gives the lengths"),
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
        ("a,b,likes\nb,a,hates", "a b", "ab ba", "fields after the second are ignored"),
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
        ("Trips\n,A,B\na,0,4\nb,1,0", "a b", "ab ba", "above line 2 is a title"),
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


def _lines(*rows, separator=" "):
    return "\n".join(separator.join(map(str, row)) for row in rows)


def _layouts(n, arcs):
    """Ways to save a graph on 1..n that have the shape of something else."""
    m, vertices = len(arcs), range(1, n + 1)
    tips = {u: [v for tail, v in arcs if tail == u] for u in vertices}
    matrix = [[3 * (v in tips[u]) for v in vertices] for u in vertices]
    yield _lines((0, 1), *arcs, separator=",")
    yield _lines((0, 1, 2), *((*arc, 7) for arc in arcs), separator=",")
    yield _lines(*((k, *arc) for k, arc in enumerate(arcs)), separator=",")
    yield _lines(*((k, *arc, 7) for k, arc in enumerate(arcs, 1)))
    yield _lines([m], *arcs)
    yield _lines((n, m, 1), *((*arc, 7) for arc in arcs))
    for queries in ([], [[1]], [(1, n)], [[2], (1, n), (n, 1)], [(1, n)] * 5):
        yield _lines((n, m), *arcs, *queries)
    yield _lines(*((u, *tips[u]) for u in vertices if tips[u]))
    yield _lines(*matrix)
    yield _lines((n, n), *matrix)
    yield _lines(("", *vertices), *((u, *matrix[u - 1]) for u in vertices), separator=",")


@pytest.mark.parametrize("seed", range(24))
def test_a_file_is_read_right_or_an_option_is_named_that_reads_it_right(read, seed):
    random, n = Random(seed), 3 + seed % 4
    arcs = {(random.randrange(1, v), v) for v in range(2, n + 1)}
    while len(arcs) < max(3, n - 1 + seed % 3):
        arcs.add((random.randint(1, n), random.randint(1, n)))
    arcs = sorted(arcs)

    def outcome(text, format=None):
        try:
            graph = read(text, input_format=format)
        except InputError as error:
            return False, str(error)
        found = sorted((u + 1, v + 1) for u, v in graph.arcs())
        return (graph.n, found) == (n, arcs), graph.read_as or ""

    for text in _layouts(n, arcs):
        right, said = outcome(text)
        offered = re.findall(r"--input-format (\w+)", said)
        assert right or any(outcome(text, format)[0] for format in offered), text


@pytest.mark.parametrize(
    ("text", "rival", "sizes", "warned"),
    [
        ("0,1\n0,2\n2,1", "header", (3, 2), False),
        ("0\t1\n0\t1\n1\t2", "header", (3, 2), True),
        ("0 1 5\n1 2 5\n2 3 5\n3 0 5", "index", (5, 4), False),
        ("0,7,8\n1,8,9\n2,9,7\n3,7,9", "index", (3, 4), True),
        ("4\n1 2\n2 4\n4 1\n1 4", "header", (3, 4), False),
        ("1 2 4\n2 3 5", "adjacency", (5, 4), False),
        ("0 2 4\n0 8 3\n0 9 8", "matrix", (3, 6), False),
    ],
)
def test_a_rival_reading_is_named_and_only_a_likely_one_is_warned_of(
    read, caplog, text, rival, sizes, warned
):
    assert f"(--input-format {rival})" in read(text).read_as
    assert bool(caplog.text) == warned
    chosen = read(text, input_format=rival)
    assert (chosen.n, chosen.m) == sizes and "instead" not in chosen.read_as


@pytest.mark.parametrize(
    "text",
    ["# a cycle\n1 2\n2 1", "a,b\nb,a", "4 2\n1 2\n2 3\n3 4", "0 1\n1 2\n2 0", "1,2\n2,3\n3,1"],
)
def test_nothing_is_said_of_a_plain_edge_list(read, caplog, text):
    assert (read(text).read_as, caplog.text) == (None, "")


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("0 1 0\n0 0 1\n1 0 0", {"matrix": (3, 3), "edges": (2, 3)}),
        ("[[0,1,0],[0,0,1],[1,0,0]]", {"matrix": (3, 3), "pairs": (2, 3)}),
        ("4 3\n1 2\n2 3\n3 4", {"counts": (4, 3), "edges": (4, 4)}),
        ("2 3\n1 2\n2 1\n2 2", {"counts": (2, 3), "edges": (3, 4)}),
        ("3 3\n1 2\n2 3\n3 1", {"counts": (3, 3), "edges": (3, 4)}),
        ("a -> b c\nb -> c\nc -> a", {"edges": (4, 3), "adjacency": (3, 4)}),
        ("2\n2 1\n1 2\n3 2\n1 2\n2 3", {"edges": (3, 5)}),
        ("3 5\n1 2\n2 3\n3 1\n1 3\n2 1\n1 3", {"counts": (3, 5), "edges": (4, 7)}),
        ("3 2\n1 2 7\n2 3 7\n1 3", {"counts": (3, 2), "edges": (3, 4)}),
        ("3\n2\n0 1\n1 2\n0 2", {"counts": (3, 2), "edges": (4, 3)}),
        ("3 3 1\n1 2\n2 3\n1 3", {"edges": (3, 4), "adjacency": (3, 5), "header": (3, 3)}),
        ("0,a,b\n1,b,a", {"edges": (4, 2), "adjacency": (4, 4), "index": (2, 2)}),
        ("2 4\n1 2\n-1 2\n1 -2\n-1 -2", {"header": (4, 4), "edges": (5, 5)}),
        ("2\n2 2\n1 2\n-1 2\n2 1\n1 -2", {"edges": (4, 5)}),
        ("1 2\n2 3 4", {"edges": (3, 2), "adjacency": (4, 3)}),
        ("2 3 4 5\n1 2 3 4\n3 4 5 1\n4 5 1 2\n5 1 2 3", {"edges": (5, 5), "adjacency": (5, 15)}),
        ("0 → 2\n2 → 6, 3", {"edges": (3, 2), "adjacency": (4, 3)}),
    ],
)
def test_an_ambiguous_file_is_offered_readings_that_work(read, text, sizes):
    with pytest.raises(InputError) as caught:
        read(text)
    offered = re.findall(r"--input-format (\w+)", caught.value.diagnostics[0].hint)
    graphs = {format: read(text, input_format=format) for format in offered}
    assert {format: (graph.n, graph.m) for format, graph in graphs.items()} == sizes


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
    assert (graph.n, graph.m, caplog.text) == (30, 29, "")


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
    assert (copy.n, copy.arcs(), copy.read_as) == (n, arcs, None)


@pytest.mark.parametrize(
    ("text", "format", "line", "cause"),
    [
        ("4\n9\n0 1\n2 3", None, 2, "2 arcs follow, not 9"),
        ("3 3\n1 2 7\n2 3 7", None, 1, "calls for 3 arcs, but 2 lines follow"),
        ("3\n2\n0 1\n2", None, 4, "tip of the arc is missing"),
        ("2 2\n1 5\n1 2", "counts", 1, "2 vertices, but one is 5"),
        ("3 1\na b", "counts", 1, "the arcs name 2"),
        ("99999999999\n1\n0 1", None, 1, "the limit is"),
        ("0 1 0 0\n0 0 1 0\n1 0 0 1", None, 1, "3 entries in each, not 4"),
        (",a,b\na,0,n/a\nb,1,0", None, 2, "`n/a` is not a number"),
        (",a,b\na,0,1\nb,1,0\nTotal,1,1", None, 1, "3 rows and 2 columns"),
        (",u,v,w,x,y\na,0,1,1,0,0\nb,1,0,0,0,1", None, 2, "row `a` stands where `u` should"),
        ('"(0"," 1)"\n"(1"," 2)"', None, 1, "cut in two"),
        ("0,1,2\n1", "index", 2, "nothing follows the index"),
        ("0 - 1\n2 - 3", None, 1, "`-` seems to stand between"),
        ("1 pp 2\n2 pp 3", None, 1, "`pp` seems to stand between"),
        ("Arcs\n(0, 1)\n(1, 2)", None, 2, "looks like an arc"),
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
        ("DL n=3\nformat = edgelist1\ndata:\n1 2", "g.txt", "UCINET"),
        ("# a\nb 2\n# b\nc 1", "g.txt", "LGL"),
        ("# 1\n2 5", "g.lgl", "LGL"),
        ("3 3\n2 3\n1 3\n1 2\n", "g.graph", "METIS"),
        ("1 First\n2 Second\n#\n1 2", "g.txt", "Trivial Graph Format"),
        ('<?xml version="1.0"?>\n<gexf>', "g.txt", "GEXF"),
        ("# GMT\nc 0\na 2\nb {}\nc {}\nb 0", "g.adjlist", "multiline"),
        ('{"nodes": []}', "g.txt", "JSON"),
        ("graph = {0: [1],\n 1: [0]}", "g.txt", "Python dictionary"),
        ('"SUID","name"\n"70","a (pp) b"', "g.csv", "Cytoscape"),
        ("% bip unweighted\n1 1", "out.g", "bipartite"),
        (b"PK\x03\x04", "g.xlsx", "spreadsheet"),
        (gzip.compress(bytes(257) + b"ustar\0"), "g.tgz", "tar archive"),
        (gzip.compress(b"1 2\n" * 99)[:-9], "g.gz", "damaged or cut short"),
    ],
    ids=range(14),
)
def test_other_formats_are_refused_by_name(read, data, name, what):
    with pytest.raises(InputError, match=what):
        read(data, name)


def test_the_limit_on_a_file_holds_after_unpacking(read, monkeypatch):
    monkeypatch.setattr(graph_file, "MAX_FILE_BYTES", 400)
    assert read(gzip.compress(b"1 2\n" * 100)).m == 100
    with pytest.raises(InputError, match="at most 400 bytes, when unpacked"):
        read(gzip.compress(b"1 2\n" * 100) + gzip.compress(b"\n"))


def test_a_legacy_encoding_is_warned_of_and_can_be_named(caplog):
    path = CASES / "cp1251.csv"
    assert load_graph(path, encoding="cp1251").names == ["Москва", "Тверь"]
    assert not caplog.text
    assert "Windows-1252" in load_graph(path).read_as
    assert "cp1251.csv:2: warning" in caplog.text and "--encoding" in caplog.text
    for encoding, cause in (("utf-8", "csv:2: error: the file is not in"), ("hex", "no encoding")):
        with pytest.raises(InputError, match=cause):
            load_graph(path, encoding=encoding)
