"""The verifiers of searches accept the result of every search, and nothing else."""

from itertools import permutations, product

import pytest

from mmix.graphbase.graph import Graph
from tests.problems.halted import Halted, all_orders, four_vertices, ranks
from tests.programs.harness import chain


def queue_links(roots, successors):
    links = {}
    for root in roots:
        queue = [] if root in links else [root]
        for v in queue:
            queue += [u for u in successors[v] if u not in queue and u not in links]
        links.update(zip(queue, queue[1:] + queue[-1:], strict=True))
    return tuple(links[v] for v in sorted(links))


def test_exactly_the_queues_of_some_breadth_first_search_are_accepted():
    for graph in four_vertices(12):
        halted = Halted("BFS", graph)
        accepted = {
            links
            for links in product(range(4), repeat=4)
            if halted.flaw(MARK=map(halted.vertex, links)) is None
        }
        assert accepted == {queue_links(*order) for order in all_orders(graph)}, graph.arcs()


def test_a_queue_may_end_with_sent_but_not_with_lambda():
    halted = Halted("BFS", Graph.from_arcs(2, [(1, 0)]))
    assert halted.flaw(MARK=[halted.vertex(2)]) is None
    assert halted.flaw(MARK=[0]) == "MARK(0) is Λ, not a vertex or SENT"


def test_exactly_the_orders_of_some_depth_first_search_are_accepted():
    for graph in four_vertices(6):
        halted = Halted("D-recursive", graph)
        accepted = {
            (pre, post)
            for pre, post in product(permutations(range(1, 5)), repeat=2)
            if halted.flaw(PRE=pre, POST=post) is None
        }
        assert accepted == {ranks(*order) for order in all_orders(graph)}, graph.arcs()


def test_only_the_right_kinds_are_accepted_and_either_parallel_arc_may_be_the_tree_arc():
    halted = Halted("D-classify", Graph.from_arcs(3, [(0, 1), (0, 2), (2, 1), (2, 1), (2, 0)]))
    others = [b"CB" + bytes(kinds) for kinds in product(b"TBFLC", repeat=3)]
    others += [bytes(kinds) + b"TFT" for kinds in product(b"TBFLC", repeat=2)]
    assert {kinds for kinds in others if not halted.flaw(KIND=kinds)} == {b"CBTFT", b"CBFTT"}
    assert halted.flaw(KIND=b"BBTFT") == "0 → 1 is a cross arc, not a back arc"
    assert "none of" in halted.flaw(KIND=[ord("C") + 256])
    loop = Halted("D-classify", Graph.from_arcs(1, [(0, 0)]))
    assert [kind for kind in "TBFLC" if not loop.flaw(KIND=kind.encode())] == ["L"]


def explorations(successors):
    """The times of the visits in every depth-first exploration, as PRE followed by POST."""
    n = len(successors)

    def go(visits, path):
        if len(visits) == 2 * n:
            yield tuple(visits.index(k) + 1 for k in range(2 * n))
            return
        unvisited = [w for w in (successors[path[-1]] if path else range(n)) if w not in visits]
        for w in unvisited:
            yield from go([*visits, w], [*path, w])
        if not unvisited:
            yield from go([*visits, n + path[-1]], path[:-1])

    return set(go([], []))


@pytest.mark.parametrize("arcs", [[(0, 1), (0, 2)], [(0, 1), (1, 2), (2, 0), (1, 0), (0, 2)]])
def test_of_all_orders_of_the_visits_just_those_of_an_exploration_are_accepted(arcs):
    graph = Graph.from_arcs(3, arcs)
    halted = Halted("TZ-A", graph)
    accepted = {
        times
        for times in permutations(range(1, 7))
        if not halted.flaw(PRE=times[:3], POST=times[3:])
    }
    assert accepted == explorations(graph.successors())


@pytest.mark.parametrize(
    ("times", "flaw"),
    [
        ({"POST": {0: 5}}, "POST(0) is 5, not between 1 and 4"),
        ({"PRE": {1: 0}}, "PRE(1) is 0, not between 1 and 4"),
        ({"PRE": {0: 1}}, "two visits have the time 1"),
    ],
)
def test_times_that_no_clock_shows_are_named(times, flaw):
    assert Halted("TZ-A", chain(2)).flaw(**times) == flaw


def test_a_forest_that_is_not_depth_first_is_caught():
    halted = Halted("D", Graph.from_arcs(3, [(2, 1), (2, 0), (1, 0)]))
    flaw = halted.flaw(PARENT={0: "v2"}, POST={1: 1, 0: 2})  # 1 and 0 are siblings, though 1 → 0
    assert flaw == "1 was finished while its successor 0 was unseen"


def test_of_all_parents_and_ranks_just_those_of_a_search_are_accepted():
    graph = Graph.from_arcs(3, [(2, 1), (2, 0), (1, 2), (0, 1)])
    halted, orders = Halted("D", graph), list(permutations(range(1, 4)))
    accepted = [
        (pre, post)
        for parents, pre, post in product(product(range(4), repeat=3), orders, orders)
        if not halted.flaw(PARENT=map(halted.vertex, parents), PRE=pre, POST=post)
    ]
    assert sorted(accepted) == sorted({ranks(*order) for order in all_orders(graph)})


def test_of_all_times_just_those_of_a_search_with_that_forest_are_accepted():
    """The loop at 2 may be taken at any time, and either arc to 1 may be the tree arc."""
    halted = Halted("D-time", Graph.from_arcs(3, [(1, 0), (2, 1), (2, 1), (2, 2)]))
    accepted = {times for times in permutations(range(1, 5)) if not halted.flaw(TIME=times)}
    assert accepted == {
        times for times in permutations(range(1, 5)) if min(times[1:3]) == times[0] + 1
    }
