"""The verifiers accept every right answer and no other, by definition and in linear time."""

from itertools import permutations, product
from random import Random

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs import ground_truth as facts
from tests.programs.knuth import as_networkx, random_graphs, run, runner


@pytest.fixture(params=["by definition", "in linear time"])
def either_way(request, monkeypatch):
    if request.param == "in linear time":
        monkeypatch.setattr(facts, "SMALL_N", -1)


class Halted:
    """The memory after a right run, where a test may plant another answer."""

    def __init__(self, name, graph):
        self.runner = runner(name)
        self.machine, self.program = self.runner.machine, self.runner.program
        self.layout = self.runner.load(graph)
        self.machine.run()

    def vertex(self, v):
        return self.layout.vertices + v * self.program.vertex.size

    def flaw(self, **fields):
        """What the verifier says, once each field has been given a list of values."""
        for field, values in fields.items():
            on_arcs = field in self.program.arc.fields
            record = self.program.arc if on_arcs else self.program.vertex
            start = (self.layout.arcs if on_arcs else self.layout.vertices) + record.fields[field]
            for k, value in enumerate(values):
                self.machine.memory.store(start + k * record.size, 8, value)
        return self.runner.finish(self.layout).flaw

    def printing(self, arcs):
        """What the verifier says, had these arcs been printed."""
        ends = [self.vertex(v) for arc in arcs for v in arc]
        for k, end in enumerate(ends):
            self.machine.memory.store(self.layout.workspace + 8 * k, 8, end)
        return self.ending(self.layout.workspace + 8 * len(ends))

    def ending(self, out):
        self.machine.set_register(self.program.register("OUT"), out)
        return self.flaw()


def four_vertices(count):
    rng = Random(3)
    pairs = list(product(range(4), repeat=2))
    return [Graph.from_arcs(4, rng.sample(pairs, rng.randint(2, 8))) for _ in range(count)]


def all_orders(graph):
    """Every order of the roots, with every order of each vertex's arcs."""
    return product(permutations(range(graph.n)), product(*map(permutations, graph.successors())))


def queue_links(roots, successors):
    links = {}
    for root in roots:
        queue = [] if root in links else [root]
        for v in queue:
            queue += [u for u in successors[v] if u not in queue and u not in links]
        links.update(zip(queue, queue[1:] + queue[-1:], strict=True))
    return tuple(links[v] for v in sorted(links))


def ranks(roots, successors):
    pre, post = {}, {}

    def search(candidates):
        for v in candidates:
            if v not in pre:
                pre[v] = len(pre) + 1
                search(successors[v])
                post[v] = len(post) + 1

    search(roots)
    return tuple(tuple(rank[v] for v in sorted(rank)) for rank in (pre, post))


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


@pytest.mark.parametrize("name", ["condensation", "certificate", "period", "BFS", "W-fast"])
def test_right_answers_pass_the_linear_time_checks(name, monkeypatch):
    monkeypatch.setattr(facts, "SMALL_N", 0)
    assert all(run(name, graph).ok for graph in random_graphs()[:60])


def test_every_wrong_period_is_caught(either_way):
    rng = Random(4)
    for graph in random_graphs()[:45]:
        periods = run("period", graph).answers[1].periods.tolist()
        v = rng.randrange(graph.n)
        periods[v] = rng.choice([p for p in (0, 1, 2, 3, 4, 6, 2**64 - 1) if p != periods[v]])
        assert Halted("period", graph).flaw(GCD=periods).startswith(f"GCD({v}) is ")


TWO_PAIRS = [(0, 1), (1, 0), (2, 3), (3, 2), (2, 0), (3, 1), (4, 3)]


def choices(arcs):
    return [[arc for k, arc in enumerate(arcs) if bits >> k & 1] for bits in range(1 << len(arcs))]


def test_any_one_arc_may_stand_for_each_arc_of_the_condensation(either_way):
    halted = Halted("condensation", Graph.from_arcs(5, TWO_PAIRS))
    accepted = [arcs for arcs in choices(TWO_PAIRS) if halted.printing(arcs) is None]
    assert accepted == [[(2, 0), (4, 3)], [(3, 1), (4, 3)]]
    assert halted.printing([(4, 3), (2, 0)]) is None
    assert halted.printing([(4, 3), (2, 1)]) == "2 → 1 is printed, but is not an arc"
    assert "join the same" in halted.printing([(4, 3), (2, 0), (2, 0)])


def test_a_certificate_is_accepted_just_when_it_is_strong_and_small(either_way):
    arcs = [*permutations(range(3), 2), (3, 0)]
    graph = Graph.from_arcs(4, arcs)
    halted = Halted("certificate", graph)
    for chosen in choices(arcs):
        strong = nx.number_strongly_connected_components(as_networkx(Graph.from_arcs(4, chosen)))
        right = strong == 2 and len(set(chosen) - {(3, 0)}) <= 4
        assert (halted.printing(chosen) is None) == right, chosen


def test_a_certificate_may_be_two_spanning_trees_that_share_arcs():
    halted = Halted("certificate", Graph.from_arcs(3, [(0, 1), (1, 2), (2, 0)]))
    assert halted.printing([(0, 1), (1, 2), (1, 2), (2, 0)]) is None
    assert "not an arc" in halted.printing([(0, 2), (2, 1), (1, 0)])


@pytest.mark.parametrize("name", ["condensation", "certificate"])
def test_nonsense_in_the_workspace_is_a_wrong_answer(name):
    halted = Halted(name, Graph.from_arcs(5, TWO_PAIRS))
    start = halted.layout.workspace
    for out in (0, start - 16, start + 8, start + 2**40, 2**64 - 16):
        assert halted.ending(out).startswith("OUT is not")
    assert halted.printing([(4, 5)]) == "the octabyte at Workspace+8 is not a vertex"
