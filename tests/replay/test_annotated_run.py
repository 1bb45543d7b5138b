"""What is read from a run agrees with the book, with networkx, and with the machine."""

import functools
import io
from collections import defaultdict
from itertools import pairwise

import networkx as nx
import pytest

from mmix import Graph, assemble
from mmix.analysis.preparation import load
from mmix.machine.io.system import System
from mmix.program.kind import ReadOptions
from mmix.replay.annotate import annotate
from mmix.replay.components import find_weak
from mmix.replay.recording import GLOBAL, Recorder, Slot
from mmix.replay.search import Order
from mmix.replay.stacks import contents
from mmix.simulator import Machine

ANSWER_13 = {
    "back": ["23", "26", "41", "41", "59"],
    "forward": ["97"],
    "loop": ["33", "88"],
    "cross": ["02", "27", "53", "83", "84"],
    "tree": ["16", "31", "58", "62", "64", "93", "95", "97"],
}


@functools.cache
def annotated(name, graph="pi"):
    program = load(name)
    return annotate(
        program, program.kind.read(graph, ReadOptions(program.kind.undirected)), 100_000
    )


def arcs_by_kind(run):
    arcs, found = run.events.graph.arcs(), defaultdict(list)
    for arc, (_, kind) in run.search.kinds.items():
        found[kind].append("{}{}".format(*arcs[arc]))
    return {kind: sorted(arcs) for kind, arcs in found.items()}


def states(run, time):
    return [timeline.at(time) for timeline in run.search.states]


@pytest.mark.parametrize(
    "name",
    ["D", "D-recursive", "T", "T-packed", "T-recursive", "W", "TZ-A", "TZ-B", "TZ-C", "RS-strong"],
)
def test_a_depth_first_search_finds_the_arcs_of_answer_13(name):
    assert arcs_by_kind(annotated(name)) == ANSWER_13


@pytest.mark.parametrize("name", ["Q", "Q-sequential", "BFS"])
@pytest.mark.parametrize("graph", ["pi", "cycle(4)"])
def test_a_search_in_another_order_is_never_taken_for_depth_first(name, graph):
    run = annotated(name, graph)
    assert run.search.order is Order.SEARCH
    assert set(arcs_by_kind(run)) == {"tree", "visited"}


def test_q_sees_the_vertices_in_the_order_of_equation_2():
    run = annotated("Q")
    assert list(run.events.marks.values())[:7] == [9, 7, 3, 5, 8, 4, 1]
    now = states(run, run.events.marked[8])
    assert [now[v] for v in (9, 5, 7, 3, 8, 4)] == [
        "finished",
        "active",
        *["waiting"] * 3,
        "unseen",
    ]


def test_a_program_that_is_no_search_has_no_states_and_no_kinds():
    run = annotated("union-find")
    assert set(states(run, 300)) == {"plain", "scanned"}
    assert set(arcs_by_kind(run)) == {"visited"}


def test_a_program_that_takes_up_a_list_twice_has_no_scanned_vertices():
    run = annotated("topological", "dressing")
    assert set(states(run, run.recording.end)) == {"plain"}


def test_a_program_that_is_stuck_at_its_first_arc_is_no_search(program):
    mine = load(program("Q", "LDOU  a,a,NEXT", "LDOU  x,a,NEXT"))
    run = annotate(mine, Graph.from_arcs(2, [(1, 0)]), 200, cut_loop=True)
    assert run.search.order is Order.NONE


def test_a_program_that_reads_no_tip_visits_arcs_by_their_links(program):
    mine = program("Q", "LDOU  u,a,TIP ", "SET   u,v     ")
    assert sorted(annotated(mine).events.visits.values()) == list(range(21))


def test_a_search_that_skips_arcs_is_not_called_one(program):
    mine = program("D", "STOU  a,v,ARC ", "STCO  0,v,ARC ")
    assert annotated(mine).search.order is Order.NONE


@pytest.mark.parametrize("name", ["D", "T", "T-recursive", "TZ-V"])
def test_the_active_vertices_are_the_path_from_the_root(name):
    run = annotated(name)
    now = states(run, run.events.marked[4])
    assert [v for v in range(10) if now[v] == "active"] == [1, 3, 4, 6, 9]
    assert [v for v in range(10) if now[v] == "finished"] == [2, 7]


@pytest.mark.parametrize("name", ["T", "W", "T-recursive", "TZ-T-early", "TZ-B", "SGB-strong"])
@pytest.mark.parametrize("graph", ["uniform(9,16,1)", "uniform(7,25,2)"])
def test_a_component_is_strong_and_is_settled_only_when_all_of_it_has_been_seen(name, graph):
    run = annotated(name, graph)
    digraph = nx.DiGraph(run.events.graph.arcs())
    digraph.add_nodes_from(range(run.events.graph.n))
    members = [settled for _, settled in run.components.members]
    assert set(map(frozenset, members)) == set(
        map(frozenset, nx.strongly_connected_components(digraph))
    )
    assert run.search.order is Order.DEPTH_FIRST
    for settled in members:
        assert min(settled.values()) >= max(run.events.marked[v] for v in settled)


@pytest.mark.parametrize("name", ["T", "T-lowbit", "T-recursive", "TZ-T", "TZ-C"])
def test_the_components_of_pi_close_sinks_first_and_while_the_search_goes_on(name):
    run = annotated(name)
    members = run.components.members
    assert [sorted(settled) for _, settled in members] == [[7], [1, 2, 3, 4, 6], [8], [5, 9], [0]]
    assert members[0].closed < run.events.marked[3] < members[1].closed < run.events.marked[5]


def test_the_shortcut_leaves_arcs_unvisited_and_vertices_inactive():
    run = annotated("T", "complete(4)")
    assert len(run.search.kinds) < 12
    first_settled = min(run.components.members[0].settled.values())
    assert sorted(states(run, first_settled - 1)) == ["active", *["finished"] * 3]


def test_a_wrong_answer_has_no_components_to_show(program):
    run = annotated(program("T", "ADDU  y,Sent,v ", "ADDU  y,Sent,w "))
    assert run.run.flaw
    assert run.components is None


@pytest.mark.parametrize("name", ["W", "W-fast"])
def test_the_weak_components_are_those_of_the_settled_vertices_at_each_stage(name):
    run = annotated(name)
    stages = [list(map(set, weak)) for weak in find_weak(run.events, run.run).values]
    big = {3, 1, 6, 2, 4}
    assert stages == [
        [],
        [{7}],
        [big, {7}],
        [{8}, big, {7}],
        [{9, 5}, {8}, big, {7}],
        [{0, 9, 5, 8}, big, {7}],
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Q", {("s", "MARK", "stack")}),
        ("BFS", {("v", "MARK", "queue")}),
        ("T", {("v", "PARENT", "stack"), ("SINK", "LINK", "stack")}),
        ("T-recursive", {("SINK", "LINK", "stack")}),
        ("TZ-B", {("R", "LINK", "stack"), ("S", "PTR", "stack")}),
        ("union-find", set()),
    ],
)
def test_the_stacks_are_those_that_the_program_keeps(name, expected):
    assert {stack[1:] for stack in annotated(name).stacks} == expected


def test_sink_holds_the_inactive_unsettled_vertices():
    run = annotated("T")
    sink = contents(run.events, next(stack for stack in run.stacks if stack.name == "SINK"))
    tallest = max((chain.items for chain in sink.values if chain), key=len)
    assert [item.number for item in tallest] == [1, 6, 4, 2]


def test_a_stack_is_given_up_when_its_field_is_put_to_another_use():
    run = annotated("SGB-strong")  # PARENT(v) becomes the leader of v's component
    path = contents(run.events, next(stack for stack in run.stacks if stack.field == "PARENT"))
    arcs = set(run.events.graph.arcs())
    shown = [[item.number for item in chain.items] for chain in path.values if chain]
    assert max(map(len, shown)) == 5
    assert all((parent, v) in arcs for vertices in shown for v, parent in pairwise(vertices))
    assert path.last is None


@pytest.mark.parametrize("name", ["T", "W", "TZ-C"])
def test_a_stack_that_stays_one_is_never_given_up(name):
    run = annotated(name)
    assert [s.name for s in run.stacks if None in contents(run.events, s).values] == []


def test_a_stack_may_hold_arcs():
    run = annotated("TZ-A")
    path = contents(run.events, run.stacks[0]).at(run.events.marked[6] + 2).items
    assert [run.events.graph.arcs()[item.number] for item in path] == [(1, 6), (3, 1), (9, 3)]


def test_rep_of_v_is_known_while_it_is_only_in_a_register():
    run = annotated("T")
    time = next(
        time for time, arc in run.events.visits.items() if run.events.graph.arcs()[arc] == (2, 7)
    )
    cached = run.cached().at(time)
    assert (cached.cell, cached.register, cached.held.value) == (("vertex", 2, "REP"), "repv", 3)
    assert run.cached().at(run.events.marked[4] + 2) is None


@pytest.mark.parametrize("n", [0, 1])
def test_the_least_graphs_can_be_described(n):
    run = annotated("W", Graph.from_arcs(n, []))
    assert len(run.components.members) == n
    assert run.narrator.clauses[-1].phrase == ("halt",)


JUGGLING = """\
Top      GREG  0
         LOC   #20
         PUT   rZ,7           The handler of integer overflow.
         RESUME 0
         LOC   #100
Main     SET   $5,5
         CSN   $7,$5,1
         CSWAP $6,$5,0
         PUSHJ $3,Three
         PUSHJ $255,Three
         SAVE  Top,0
         SET   $0,9
         UNSAVE Top
         PUT   rL,2
         PUT   rG,200
         SET   $210,1
         SETL  $4,#4000
         PUT   rA,$4
         SETH  $4,#7fff
         ADD   $4,$4,$4
         SET   $6,90
         PUSHJ $5,Deep
         TRAP  0,Halt,0
Three    SET   $1,11
         SET   $2,12
         POP   3,0
Deep     BZ    $0,1F
         GET   $1,rJ
         SUB   $4,$0,1
         PUSHJ $3,Deep
         PUT   rJ,$1
1H       POP   0,0
"""


def test_the_recorded_registers_are_the_machines_after_every_instruction():
    image = assemble(JUGGLING)
    recording = Recorder(Machine(image, ["j"], system=System(*[io.BytesIO()] * 3))).run(10_000)
    machine = Machine(image, ["j"], engine="interpreter", system=System(*[io.BytesIO()] * 3))
    for time, moment in recording:
        machine.step()
        depth, size = moment.frame.depth, machine.special("rL")
        slots = [Slot(depth, k) for k in range(size)] + [Slot(GLOBAL, k) for k in (210, 254, 255)]
        assert moment.frame.size == size
        for slot in slots:
            assert recording.held(slot, time).value == machine.register(slot.number), (time, slot)
    assert machine.halted
    assert max(moment.frame.depth for _, moment in recording) == 91
    assert recording.moments[-1].spills > 200
