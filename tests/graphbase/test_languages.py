"""DIMACS, Pajek, GML, GraphML and DOT, against what networkx writes and what the formats define."""

import io
from collections import Counter
from contextlib import suppress
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmix.errors import InputError
from mmix.graphbase.formats import dot_reading
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph, render_graph

DIMACS = "c flow\np min 3 3\nn 1 4\na 3 2 0 9 5\na 3 1 0 9 6\na 3 2 0 9 7\n"
PAJEK = '*Vertices 3\n1 "a b" 0.1\n3 c\n*Arcs\n3 2 5 c Red\n*Edges\n3 1\n*Arcslist\n3 2 3\n'
GML = """# made by hand
graph [ directed 1
  edge [ source 7 target 5 value 4 graphics [ id 1 ] ]
  node [ id 7 label "R&amp;D" ] node [ id 5 ]
  edge [ source 7 target 7 ] edge [ source 7 target 5 value -2 ]
]
"""
GRAPHML = """<?xml version="1.0" encoding="KOI8-R"?>
<graphml><key id="d" for="edge" attr.name="Weight"><default>3</default></key>
<graph edgedefault="directed"><node id="я"><data key="x"><node id="no"/></data></node>
<node id="a"><graph edgedefault="directed"><node id="b"/></graph></node>
<edge source="я" target="b"><data key="d"> 8 </data></edge>
<edge source="a" target="я" directed="false"/></graph></graphml>
"""
DOT = """/* a comment */ DiGraph "G" { rankdir=LR; node [shape=box]
  edge [weight=2] z:n -> {b; "a" + "1"} -> <c> [color=red][weight=5];
  subgraph s { edge [weight=9] z -> z } z -> b // again
}
"""


@pytest.mark.parametrize(
    ("data", "names", "lists", "lengths"),
    [
        (DIMACS, ["1", "2", "3"], [[], [], [1, 0, 1]], [5, 6, 7]),
        (PAJEK, ["a b", "2", "c"], [[2], [], [1, 0, 1, 2]], [1, 5, 1, 1, 1]),
        ("*Vertices 3 1\n*Matrix\n0 4", ["1", "2", "3"], [[2], [], [0]], [4, 4]),
        (GML, ["R&D", "5"], [[1, 0, 1], []], [4, 1, -2]),
        (GRAPHML.encode("koi8-r"), ["я", "a", "b"], [[2, 1], [0], []], [8, 3, 3]),
        (DOT, ["z", "b", "a1", "c"], [[1, 2, 0, 1], [3], [3], []], [5, 5, 9, 2, 5, 5]),
        ("strict graph { a -- b; b -- a [len=3] }", ["a", "b"], [[1], [0]], [3, 3]),
    ],
    ids=range(7),
)
def test_order_parallel_arcs_and_lengths_are_those_of_the_file(read, data, names, lists, lengths):
    graph = read(data)
    assert (list(graph.names), graph.successors()) == (names, lists)
    assert graph.lengths.tolist() == lengths


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_pajek])
def test_what_networkx_writes_is_its_graph(read, kind, write):
    theirs = kind()
    theirs.add_nodes_from(["z", "New York", "é", "alone"])
    edges = [("é", "z", 3), ("z", "New York", 4), ("é", "z", -5), ("z", "z", 6)]
    theirs.add_weighted_edges_from(edges)
    write(theirs, file := io.BytesIO())
    graph = read(file.getvalue())
    assert list(graph.names) == list(theirs)
    arcs = zip(graph.arcs(), graph.lengths.tolist(), strict=True)
    found = Counter((graph.name(u), graph.name(v), length) for (u, v), length in arcs)
    assert found == Counter(theirs.to_directed().edges(data="weight"))


@given(st.lists(st.text('%a "\\&;<é', max_size=5), min_size=2, max_size=2, unique=True))
def test_written_dot_reads_back(read, names):
    graph = Graph.from_arcs(2, [(1, 0), (1, 1), (1, 0)], names[0], names, [4, -1, 0])
    copy = read(b"".join(render_graph(graph, "dot", "g.dot")))
    assert (copy.names, copy.arcs(), copy.lengths.tolist()) == (names, graph.arcs(), [4, -1, 0])


def test_a_name_that_graphviz_would_replace_is_given_as_a_label(read):
    assert b'"%1" [label="%1"];' in b"".join(render_graph(read('"%1" b'), "dot", "g.dot"))


ENTITIES = '<!DOCTYPE graphml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>\n<graphml>'
BAD = [
    (DIMACS, "3 3", "3 4", 2, "calls for 4"),
    (DIMACS, "3 3", "99999999999 3", 2, "the limit is"),
    (DIMACS, "a 3 1", "a 3 0", 5, "numbered from 1 to 3"),
    (DIMACS, "n 1 4", "x 1 4", 3, "expected an arc"),
    (PAJEK, "*Vertices 3", "*Vertices 99999999999", 1, "the limit is"),
    (PAJEK, "*Arcs\n", "", 4, "listed twice"),
    (PAJEK, "*Edges", "*Partition", 6, "is not read"),
    (PAJEK, "3 1\n", "3\n", 7, "expected two vertices"),
    (GML, "target 7", "target 8", 5, "no node has the id `8`"),
    (GML, "id 5", "id 7", 4, "two nodes"),
    (GML, "\n]", "", 2, "not closed"),
    (GML, "id 5", "id", 4, "expected a key and its value"),
    (GRAPHML, "<graphml>", ENTITIES, 2, "entities are not expanded"),
    (GRAPHML, "</graphml>", "", 7, "not well formed"),
    (GRAPHML, '<node id="b"/>', "<hyperedge/>", 4, "hyperedge"),
    (GRAPHML, "</graphml>", "<graph/></graphml>", 6, "second graph"),
    (DOT, "z -> z", "z -- z", 3, "has arcs `->`"),
    (DOT, "\n}", "", 3, "the file ends"),
    (DOT, "\n}", "\n} graph {}", 4, "nothing after the one graph"),
    (DOT, "z -> z", "2z -> z", 3, "between"),
    (DOT, "z -> z", "{" * 5000, 3, "at most 100 deep"),
]


@pytest.mark.parametrize(("text", "old", "new", "line", "cause"), BAD, ids=[b[-1] for b in BAD])
def test_a_bad_file_is_refused_with_its_line_and_cause(read, text, old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text.replace(old, new), encoding="utf-8")
    assert caught.value.diagnostics[0].line == line


def test_only_whole_entities_are_replaced(read):
    name = "?a=1&section=2&copy=3 &notes; "
    pajek = read(f'*Vertices 1\n1 "{name}&eacute;&#34;"')
    gml = read(f'graph [ node [ id 1 label "{name}&eacute;&#34;" ] ]')
    assert list(pajek.names) == gml.names == [f'{name}é"']


def test_an_entity_of_an_unseen_dtd_is_not_dropped():
    with pytest.raises(InputError, match=r"graphml:3: .*undefined entity"):
        load_graph(Path(__file__).parent / "cases" / "entity.graphml")


@pytest.mark.parametrize(
    ("body", "lengths"),
    [  # as Graphviz has them
        ("subgraph s {} edge [len=4] subgraph s { a -> b }", [4]),
        ("subgraph s { edge [len=7] } edge [len=4] subgraph s { a -> b } a -> b", [7, 4]),
        ("a -> b [key=k len=2] a -> b [key=l len=3] a -> b [key=k len=5]", [5, 3]),
        ("edge [key=k len=2] a -> b a -> b", [2, 2]),
        ("edge [len=2] subgraph s { { a } } subgraph s { b } -> c", [2, 2]),
    ],
)
def test_defaults_keys_and_subgraphs_follow_graphviz(read, body, lengths):
    assert read(f"digraph {{ {body} }}").lengths.tolist() == lengths


def test_many_small_products_are_counted_before_any_is_kept(read, monkeypatch):
    monkeypatch.setattr(dot_reading._Parser, "add", None)
    names = " ".join(map(str, range(1000)))
    with pytest.raises(InputError, match="251,000,000 arcs are too many"):
        read(f"digraph {{ subgraph s {{{names}}}" + " subgraph s {} -> subgraph s {}" * 300 + "}")


def test_subgraphs_cannot_multiply_arcs_past_the_limit(read):
    names = " ".join(map(str, range(16_000)))
    with pytest.raises(InputError, match="256,000,000 arcs are too many"):
        read(f"digraph {{ subgraph s {{{names}}} -> subgraph s }}")


TABLES = ["3\n2\n0 1 4\n1 2 4\n", ",a,b\na,0,1\nb,1,0\n", "0: 1, 2\n1:\n", "[(0, 1), ('a', 2)]"]
EDITS = st.tuples(st.integers(0, 350), st.integers(0, 6), st.sampled_from(["", *'09 \n"[]{<,:*-']))


@settings(max_examples=400)
@given(
    st.sampled_from([DIMACS, PAJEK, GML, GRAPHML, DOT, *TABLES]),
    st.lists(EDITS, min_size=1, max_size=3),
)
def test_a_mutated_file_gives_a_sound_graph_or_a_clear_error(read, text, edits):
    for at, length, new in edits:
        at %= len(text) + 1
        text = text[:at] + new + text[at + length :]
    with suppress(InputError):
        graph = read(text)
        assert graph.n > graph.tips.max(initial=-1)
