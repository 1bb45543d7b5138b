"""The page's data for a graph: its picture, its records and its stacks."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import asdict

from mmix.demonstration.page_data import STACK_HEIGHT, PageData, compact
from mmix.errors import printable
from mmix.graphbase.drawing import Drawing
from mmix.graphbase.graph import Graph
from mmix.program.records import Cell
from mmix.replay.components import find_weak
from mmix.replay.graph_run import GraphRun
from mmix.replay.records import columns
from mmix.replay.search import Order
from mmix.replay.stacks import Chain, contents


def arc_lengths(graph: Graph) -> list[str]:
    """As text, since JavaScript's numbers have only 53 bits."""
    return ["1"] * graph.m if graph.lengths is None else list(map(str, graph.lengths.tolist()))


def add_graph(data: PageData, annotated: GraphRun, drawing: Drawing) -> None:
    events, search, graph = annotated.events, annotated.search, annotated.events.graph
    lengths = arc_lengths(graph)
    data.facts["graph"] = {
        **asdict(drawing),
        "names": [printable(graph.name(v)) for v in range(graph.n)],
        "ends": graph.arcs(),
        "lengths": lengths if "LEN" in events.records.layout.arc.fields else None,
        "order": search.order.name.lower(),
        "scans": any(states.last == "scanned" for states in search.states),
    }
    data.timeline("vertex", events.current)
    data.timeline("arc", events.current_arc(annotated.roles))
    for arc, known in search.kinds.items():
        data.timeline(f"kind:{arc}", [known])
    _add_states(data, annotated)
    _add_findings(data, annotated)
    _add_records(data, annotated)
    _add_stacks(data, annotated)


def _add_states(data: PageData, annotated: GraphRun) -> None:
    members = annotated.components.members if annotated.components else []
    settled = {v: (time, k) for k, (_, times) in enumerate(members) for v, time in times.items()}
    for v, states in enumerate(annotated.search.states):
        if v in settled:
            until = settled[v][0]
            data.timeline(f"state:{v}", [*(s for s in states if s[0] < until), (until, "settled")])
            data.timeline(f"component:{v}", [settled[v]])
        else:
            data.timeline(f"state:{v}", states)


def _add_findings(data: PageData, annotated: GraphRun) -> None:
    """The components as they close; for a search that has none, the orders of its vertices."""
    events, search, orders = annotated.events, annotated.search, {}
    if components := annotated.components:
        data.facts["components"] = f"{components.title}s".capitalize()
        data.events("closed", ((closed, tuple(times)) for closed, times in components.members))
    elif search.order:
        titles = (
            ("Preorder", "Postorder") if search.order is Order.DEPTH_FIRST else ("Seen", "Finished")
        )
        finished = [(s.times[-1], v) for v, s in enumerate(search.states) if s.last == "finished"]
        finished.sort(key=lambda event: (event[0], -events.marked[event[1]]))
        orders = dict(zip(titles, (list(events.marks.items()), finished), strict=True))
    data.facts["orders"] = list(orders)
    for title, order in orders.items():
        data.events(f"order:{title}", order)
    if weak := find_weak(events, annotated.run):
        data.timeline("weak", weak)


def _add_records(data: PageData, annotated: GraphRun) -> None:
    """SENT has a row if the program touches it."""
    records, values, vertex = (
        annotated.events.records,
        annotated.events.values,
        annotated.events.records.layout.vertex,
    )
    fields = columns(vertex)
    touches = [
        (time, (cell.number, fields.index(cell.field), "write" if is_write else "read"))
        for time, touches in enumerate(records.touches)
        for cell, is_write, _ in touches
        if cell.kind == "vertex" and cell.field
    ]
    rows = max([annotated.events.graph.n, *(touch[0] + 1 for _, touch in touches)])
    data.events("touch", touches)
    data.facts["records"] = {"fields": fields, "rows": rows}
    for v in range(rows):
        for k, field in enumerate(fields):
            cell = Cell("vertex", v, field)
            shown = ((t, compact(values.show_field(cell, x))) for t, x in records.cells[cell])
            data.timeline(f"field:{v}:{k}", shown)
    data.timeline(
        "cached",
        (
            (
                time,
                c
                and (
                    c.cell.number,
                    fields.index(c.cell.field or ""),
                    c.register,
                    compact(values.show(c.held)),
                ),
            )
            for time, c in annotated.cached()
        ),
    )


def _stack_top(annotated: GraphRun, chain: Chain | None) -> Hashable:
    """The height of a stack, the items at its top, and what it rests on."""
    if chain is None:
        return None
    values = annotated.events.values
    base = {0: "Λ", values.layout.sent: "SENT"}.get(chain.end, "")
    return len(chain.items), tuple(map(values.name, chain.items[:STACK_HEIGHT])), base


def _add_stacks(data: PageData, annotated: GraphRun) -> None:
    for stack in annotated.stacks:
        chains = contents(annotated.events, stack)
        tops = ((time, _stack_top(annotated, chain)) for time, chain in chains)
        data.add_stack(stack.name, f"by {stack.field}", stack.kind, tops)
