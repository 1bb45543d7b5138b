"""Q, D, T and W against the worked examples and the counts of TAOCP 7.4.1.2."""

import csv
import re
import subprocess

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmix
from mmix.analysis.count import make_report
from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.families import small_graphs
from tests.programs.harness import runner


@st.composite
def digraphs(draw):
    n = draw(st.integers(1, 14))
    vertex = st.integers(0, n - 1)
    return Graph.from_arcs(n, draw(st.lists(st.tuples(vertex, vertex), max_size=40)))


def as_networkx(graph):
    digraph = nx.DiGraph(graph.arcs())
    digraph.add_nodes_from(range(graph.n))
    return digraph


def roots(graph):
    digraph = as_networkx(graph)
    return sum(max(nx.ancestors(digraph, v), default=-1) < v for v in digraph)


def sets(groups):
    return {frozenset(map(str, group)) for group in groups}


def stops(runner, label):
    """Step through a run on Knuth's (1); at `label`, yield a way to look at the registers."""
    graph = mmix.load_graph("pi")
    layout, machine, program = runner.load(graph), runner.machine, runner.program

    def pointee(address):
        cell = layout.locate(address)
        if cell is None:
            return None
        return graph.arcs()[cell.number] if cell.kind == "arc" else cell.number

    while not machine.halted:
        if machine.pc == program.image.symbols[label].value:
            yield lambda name: pointee(machine.register(program.register(name))), layout
        machine.step()


def test_q_visits_the_arcs_as_in_2_and_answer_1():
    q, seen = runner("Q"), []
    for look, layout in stops(q, "Q5"):
        marked = q.machine.memory.load(layout.vertices + 16 * look("u") + 8, 8)
        seen.append(("{}>({})" if marked else "{}>{}").format(look("v"), look("u")))
    assert " ".join(seen) == (
        "9>7 9>3 9>5 9>(7) 5>(9) 5>(3) 5>8 8>4 8>(3) 8>(8) 4>1 4>(1) 1>6 "
        "6>2 6>(4) 2>(6) 2>(3) 2>(7) 3>(1) 3>(3) 0>(2)"
    )


def test_q_has_the_stacks_of_answer_1():
    q, stacks = runner("Q"), []
    for look, layout in stops(q, "Q6"):
        v, stack = look("s"), ""
        while v != 10:
            stack = f"{v}{stack}"
            v = layout.locate(q.machine.memory.load(layout.vertices + 16 * v + 8, 8)).number
        stacks.append(stack)
    assert stacks == ["735", "738", "734", "731", "736", "732", "73", "7", "", ""]


def test_d_sees_the_arcs_of_3_and_answer_12():
    seen = [
        "{}>{}".format(*look("a")) if look("a") else f"end{look('v')}"
        for look, _ in stops(runner("D"), "D4")
    ]
    assert " ".join(seen) == (
        "9>7 end7 9>3 3>1 1>6 6>2 2>6 2>3 2>7 end2 6>4 4>1 4>1 end4 end6 end1 "
        "3>3 end3 9>5 5>9 5>3 5>8 8>4 8>3 8>8 end8 end5 9>7 end9 0>2 end0"
    )


def test_d_gives_the_orders_of_4_and_the_arc_kinds_of_answer_13():
    report = mmix.count("D", "pi").to_dict()
    assert "".join(report["result"]["preorder"]) == "9731624580"
    assert "".join(report["result"]["postorder"]) == "7246138590"
    kinds = {"tree_arcs": 8, "back_arcs": 5, "forward_arcs": 1, "cross_arcs": 5, "loops": 2}
    assert report["figures"] == {**kinds, "depth": 5}


@pytest.mark.parametrize("name", ["T", "W"])
def test_the_strong_components_of_1_are_those_of_5(name):
    strong = mmix.count(name, "pi").result["strong"]
    assert sets(strong) == sets(["7", "31624", "95", "8", "0"])
    assert {group[0] for group in strong} == set("73980")


def test_the_weak_components_of_1_come_in_the_book_s_order():
    weak = mmix.count("W", "pi").result["weak"]
    assert list(map(set, weak)) == [set("9508"), set("31624"), set("7")]


@given(digraphs())
def test_q_takes_exactly_3m_plus_5n_minus_r(graph):
    run = runner("Q").run(graph)
    assert run.verdict.ok
    assert run.counts.mems == 3 * graph.m + 5 * graph.n - roots(graph)


@given(digraphs())
def test_d_counts_field_by_field_as_in_answer_19(graph):
    report = make_report(runner("D"), runner("D").run(graph))
    m, n, r = graph.m, graph.n, roots(graph)
    assert report.ok
    assert report.fields == {
        "ARC": (n - r, n - r),
        "ARCS": (n, 0),
        "NEXT": (m, 0),
        "PARENT": (m + 2 * n, 2 * n),
        "TIP": (m, 0),
        "PRE": (0, n),
        "POST": (0, n),
    }
    assert report.mems == 3 * m + 9 * n - 2 * r


@given(digraphs())
def test_t_agrees_with_networkx_within_its_bound(graph):
    report = make_report(runner("T"), runner("T").run(graph))
    assert sets(report.result["strong"]) == sets(
        nx.strongly_connected_components(as_networkx(graph))
    )
    assert report.mems <= 5 * graph.m + 17 * graph.n


@given(digraphs())
def test_w_agrees_with_the_definition_in_13(graph):
    reach = nx.transitive_closure(as_networkx(graph), reflexive=True)
    alike = nx.Graph((v, w) for v in reach for w in reach if (w in reach[v]) == (v in reach[w]))
    report = make_report(runner("W"), runner("W").run(graph))
    assert sets(report.result["weak"]) == sets(nx.connected_components(alike))
    assert report.ok


@pytest.mark.parametrize("name", "QDTW")
def test_all_holds_on_every_tiny_digraph(name):
    assert [g.arcs() for g in small_graphs(6) if not runner(name).run(g).verdict.ok] == []


@pytest.mark.parametrize("k", [2, 10, 60])
def test_t_keeps_its_bound_on_brooms(k):
    graph = mmix.load_graph(f"broom({k})")
    run = runner("T").run(graph)
    assert run.value("t6") == k * (k - 1)
    assert run.counts.mems <= 5 * graph.m + 17 * graph.n


@pytest.mark.parametrize("k", [1, 2, 9])
def test_the_complete_bipartite_dag_brings_w_near_its_bound(k):
    graph = Graph.from_arcs(2 * k, [(k + v, w) for v in range(k) for w in range(k)])
    assert runner("W").run(graph).counts.mems == 17 * graph.m + 24 * graph.n + 1


def test_the_shortcut_spares_t_most_arcs_of_a_dense_digraph():
    report = mmix.count("T", "complete(60)")
    assert report.verified
    assert report.steps["T5"].entries < 60 * 59 * 0.55


def test_component_counts_are_knuth_s_on_every_graphbase_graph(sgb):
    with (sgb / "expected" / "components.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        graph = mmix.load_graph(sgb / "graphs" / row["graph"])
        t, w = (make_report(runner(name), runner(name).run(graph)) for name in "TW")
        assert t.ok and w.ok
        found = len(t.result["strong"]), len(w.result["strong"]), len(w.result["weak"])
        assert found == (int(row["strong"]), int(row["strong"]), int(row["weak"])), row["graph"]


@pytest.mark.parametrize("name", "QDTW")
def test_mmixware_recounts_the_emitted_file_alike(name, sgb, mmixware, tmp_path):
    report = mmix.count(name, sgb / "graphs" / "roget.gb", emit=tmp_path / "x.mmo")
    output = subprocess.run(
        [mmixware / "mmix", "-s", "x.mmo"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    theirs = re.findall(r"(\d+) instructions, (\d+) mems, (\d+) oops", output)[-1]
    assert tuple(map(int, theirs)) == (report.instructions, report.mems, report.oops)
