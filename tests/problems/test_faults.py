"""Each way in which an answer can be wrong is caught, and is named by the vertices at fault."""

import pytest

from mmix.graphbase.graph import Graph
from tests.problems.halted import Halted


def digraph(text):
    """The arcs "21 10" are 2 → 1 and 1 → 0. A vertex alone is just present."""
    arcs = [(int(arc[0]), int(arc[1])) for arc in text.split() if len(arc) == 2]
    return Graph.from_arcs(int(max(text)) + 1, arcs)


TWO_LINKS = "01 02 13 23"
FAULTS = [
    ("Q", "21 20", {"MARK": {0: "v3"}}, "MARK(0) is SENT, but Algorithm Q puts 0 on top of 1"),
    ("D", "10", {"PRE": {0: 3}}, "PRE(0) is 3, not between 1 and 2"),
    ("D", "10", {"POST": {0: 2}}, "two vertices have POST = 2"),
    ("D", "10", {"PARENT": {1: "v1"}}, "PRE puts 1 no later than its parent"),
    ("D", "10", {"POST": [2, 1]}, "at 0, PRE and POST are not the forest's preorder and postorder"),
    ("D", "1", {"PARENT": {0: "v1"}, "POST": [1, 2]}, "0 has no arc from its parent 1"),
    ("D-classify", "10", {"KIND": b"X"}, "KIND of 1 → 0 is none of 'T', 'B', 'F', 'L' and 'C'"),
    ("D-classify", "10 10", {"KIND": b"TT"}, "2 tree arcs lead to 0, which has one parent"),
    ("D-time", "10", {"TIME": [2]}, "TIME of 1 → 0 is 2, not between 1 and 1"),
    ("D-time", "10", {"TIME": [0]}, "TIME of 1 → 0 is 0, not between 1 and 1"),
    ("D-time", "21 10", {"TIME": [1, 1]}, "two arcs have TIME = 1"),
    ("D-time", "21 10", {"TIME": [2, 1]}, "TIME of 1 → 0 is 2, but it matures at 1"),
    ("D-time", "21 20", {"TIME": [2, 1]}, "TIME and PRE disagree on when the search comes to 0"),
    (
        "TZ-A",
        "1",
        {"PRE": [2, 1], "POST": [4, 3]},
        "PRE(0) is 2, but the search comes there at time 3",
    ),
    ("TZ-A-inplace", "10", {"ARCS": {1: 1}}, "the graph is not restored: it differs in ARCS"),
    ("TZ-A-inplace", "10 11", {"NEXT": {0: 0}}, "the graph is not restored: it differs in NEXT"),
    ("BFS", "21 10", {"MARK": {2: "v0"}}, "0 follows more than one vertex in the queue"),
    ("BFS", "10", {"MARK": {0: "v1"}}, "the MARK links run in a circle at 0"),
    ("BFS", "1", {"MARK": {1: "v0"}}, "no vertex before 0 in its queue has an arc to it"),
    (
        "BFS",
        "32 31 20",
        {"MARK": ["v1", "v1", "v0", "v2"]},
        "1 is queued after 0, but was seen first, from 3",
    ),
    (
        "BFS",
        "10 01",
        {"MARK": ["v0", "v1"]},
        "0 → 1 joins two trees that reach each other, so the first of them was left unfinished",
    ),
    ("BFS-forest", "21 20 10", {"PARENT": {0: "v1"}}, "PARENT(0) is 1, not 2"),
    ("BFS-forest", "10 01", {"PARENT": {1: "v0"}}, "PARENT(1) is 0, not SENT"),
    ("period", "10 01", {"GCD": {0: 1}}, "GCD(0) is 1, but its period is 2"),
    ("period", "10", {"GCD": {1: 1}}, "GCD(1) is 1, but it is in no cycle, so should be 0"),
    ("W", "21 10", {"LINK": {0: 8}}, "LINK(0) is neither a vertex nor the end of a list"),
    ("T-print", "10", {"OUT": 0}, "OUT is not Workspace plus 8 bytes for each of 2 vertices"),
    ("T-print", "11 00", {"PARENT": {0: "v1"}}, "0 has no arc from its parent 1"),
    ("T-print", "10 01 00", {"PARENT": {0: "v0"}}, "0 is its own parent"),
    (
        "T-print",
        "21 10 02 20",
        {"PARENT": {0: "v2"}},
        None,  # a search that takes 2 → 0 first also ends with 0, 1, 2
    ),
    ("TZ-T-trees", "10 01", {"LOWARC": {0: "a2"}}, "LOWARC(0) is not an arc"),
    ("TZ-T-trees", "10 01", {"LOWARC": {0: "a1"}}, "LOWARC(0) is not an arc out of 0"),
    ("TZ-T-trees", "10 01", {"TREEARC": {0: "a0"}}, "TREEARC(0) is not an arc into 0"),
    (
        "TZ-T-trees",
        "01 10 12 21",
        {"LOWARC": {1: "a1"}},
        "the LOWARC arcs do not join 0 to its leader",
    ),
    ("topological", "10", {"RANK": [1, 2]}, "the arc 1 → 0 leads from RANK 2 to RANK 1"),
    ("topological", "2", {"RANK": [1, 2, 1]}, "0 and 2 have the same RANK"),
    ("topological", "1", {"RANK": [1, 3]}, "RANK(1) is 3, not between 1 and 2"),
    ("topological", "1", {"RANK": [2, 0]}, "RANK(0) is 2, not between 0 and 1"),
    ("topological", "10", {"RANK": [1, 0]}, None),
    ("Dijkstra", "10", {"DIST": [2, 1]}, "paths begin at 1, but its DIST is not 0"),
    (
        "Dijkstra",
        "21 10 20",
        {"DIST": {0: 2}},
        "DIST(0) is 2, but DIST(2) is 0 and the arc from there has length 1",
    ),
    ("Dijkstra", "21 10", {"DIST": {0: 1}}, "DIST(0) is 1, but no path to it has that length"),
    ("Dijkstra", "21", {"DIST": {0: 1}}, "DIST(0) is 1, but no path leads there"),
    ("Dijkstra", "21", {"DIST": {0: 0}}, "DIST(0) is 0, but no path leads there"),
    ("Dijkstra", "2", {"DIST": {1: 9}}, "no path leads to 0 or 1, but they differ in DIST"),
    ("Dijkstra", "32 01", {"DIST": [2**62, 2**62]}, None),
    (
        "SGB-strong",
        "01 10",
        {"MIN": {1: "v2"}},
        "MIN(1) is SENT, not another vertex with the same leader",
    ),
    (
        "SGB-strong",
        "01",
        {"LINKS": "a1"},
        "LINKS and ALINK do not make a list of arcs that ends with Λ",
    ),
    (
        "SGB-strong",
        TWO_LINKS + " 23",
        {"LINKS": "a0", "ALINK": ["a1", "a3", 0, "a4", 0]},
        "LINKS does not have just one arc for each link between components",
    ),
    ("SGB-strong", TWO_LINKS, {"LINKS": "a0", "ALINK": ["a1", "a2", "a3", 0]}, None),
]


@pytest.mark.parametrize(("name", "arcs", "changes", "flaw"), FAULTS)
def test_a_fault_in_the_fields_is_named(name, arcs, changes, flaw):
    assert Halted(name, digraph(arcs)).flaw(**changes) == flaw


@pytest.mark.parametrize(
    ("name", "arcs", "printed", "flaw"),
    [
        ("condensation", "01 10", "10", "1 → 0 lies within one strong component"),
        ("condensation", "01 10 20 21", "20 21", "2 → 0 and 2 → 1 join the same components"),
        ("condensation", "01", "", "no arc is printed from the strong component of 0 to that of 1"),
        ("condensation", "1", "01", "0 → 1 is printed, but is not an arc"),
        ("certificate", "01 10", "01", "the printed arcs do not connect 0 and 1 both ways"),
        (
            "certificate",
            "01 10",
            "01 10 01",
            "the strong component of 1 needs at most 2 arcs, but has 3",
        ),
        ("certificate", "01", "01 " * 5, None),
        (
            "certificate",
            "01",
            "01 " * 6,
            "OUT is not Workspace plus 16 bytes for each of 0 to 5 arcs",
        ),
        ("T-print", "10", "0 0", "0 is printed twice"),
        (
            "T-print",
            "21 12",
            "2 0 1",
            "the vertices of a strong component are not printed together",
        ),
        (
            "T-print",
            "10",
            "1 0",
            "1 is printed before its successor 0, which is in another component",
        ),
        ("T-print", "10 01", "0 1", "by PARENT, the component of 0 does not begin with its leader"),
        ("T-print", "21 10 02", "2 0 1", "at 0, the component is not in reverse postorder"),
        ("T-print", "21 20 12 02 01", "2 1 0", "0 was finished while its successor 1 was unseen"),
    ],
)
def test_a_fault_in_what_is_printed_is_named(name, arcs, printed, flaw):
    items = [tuple(map(int, item)) for item in printed.split()]
    assert Halted(name, digraph(arcs)).printing(items) == flaw
