"""The page's data for a graph: its picture, its records, its stacks, and the mems by field."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import asdict
from typing import Any

from mmix.analysis.breakdown import OTHER, reads_and_writes
from mmix.demonstration.page_data import PageData, compact
from mmix.errors import printable
from mmix.graphbase.drawing import Drawing
from mmix.program.records import Cell
from mmix.replay.annotated_run import AnnotatedRun
from mmix.replay.components import find_weak
from mmix.replay.recording import Slot
from mmix.replay.records import columns
from mmix.replay.search import Order
from mmix.replay.stacks import Chain, contents
from mmix.replay.values import Phrase

_STACK_HEIGHT = 6  # the page has room for no more


def add_graph(data: PageData, annotated: AnnotatedRun, drawing: Drawing) -> None:
    events, search, graph = annotated.events, annotated.search, annotated.events.graph
    data.facts["graph"] = {
        **asdict(drawing),
        "names": [printable(graph.name(v)) for v in range(graph.n)],
        "ends": graph.arcs(),
        "order": search.order.name.lower(),
    }
    data.timeline("vertex", events.current)
    data.timeline("arc", events.current_arc(annotated.roles))
    for arc, known in search.kinds.items():
        data.timeline(f"kind:{arc}", [known])
    _add_states(data, annotated)
    _add_findings(data, annotated)
    _add_records(data, annotated)
    _add_stacks(data, annotated)
    _add_fields(data, annotated)


def _add_states(data: PageData, annotated: AnnotatedRun) -> None:
    members = annotated.components.members if annotated.components else []
    settled = {v: (time, k) for k, (_, times) in enumerate(members) for v, time in times.items()}
    for v, states in enumerate(annotated.search.states):
        if v in settled:
            until = settled[v][0]
            data.timeline(f"state:{v}", [*(s for s in states if s[0] < until), (until, "settled")])
            data.timeline(f"component:{v}", [settled[v]])
        else:
            data.timeline(f"state:{v}", states)


def _add_findings(data: PageData, annotated: AnnotatedRun) -> None:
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


def _add_records(data: PageData, annotated: AnnotatedRun) -> None:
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


def _stack_top(annotated: AnnotatedRun, chain: Chain) -> Hashable:
    """The height of a stack, the items at its top, and what it rests on."""
    values = annotated.events.values
    base = {0: "Λ", values.layout.sent: "SENT"}.get(chain.end, "")
    return len(chain.items), tuple(map(values.name, chain.items[:_STACK_HEIGHT])), base


def _calls(annotated: AnnotatedRun) -> Iterator[tuple[int, Hashable]]:
    """The open calls, each with its first argument."""
    events, calls = annotated.events, list[Phrase]()
    yield 0, (0, (), events.names.routine(events.recording.moments[0].frame.routine))
    for time, moment in events.recording:
        if moment.frame.depth != len(calls):
            del calls[moment.frame.depth :]
            if moment.hidden:
                first = dict(moment.changes).get(Slot(moment.frame.depth, 0))
                argument = ("(", *events.values.show(first), ")") if first else ()
                calls.append(compact((events.names.routine(moment.frame.routine), *argument)))
            top = tuple(calls[: -_STACK_HEIGHT - 1 : -1])
            yield (
                time,
                (len(calls), top, events.names.routine(events.recording.moments[0].frame.routine)),
            )


def _add_stacks(data: PageData, annotated: AnnotatedRun) -> None:
    stacks: list[dict[str, Any]] = []
    if any(moment.hidden for _, moment in annotated.events.recording):
        data.timeline("stack:0", _calls(annotated))
        stacks.append({"name": "calls", "note": "open", "kind": "stack"})
    for stack in annotated.stacks:
        tops = (
            (time, _stack_top(annotated, chain))
            for time, chain in contents(annotated.events, stack)
        )
        data.timeline(f"stack:{len(stacks)}", tops)
        stacks.append({"name": stack.name, "note": f"by {stack.field}", "kind": stack.kind})
    data.facts["stacks"] = stacks


def _add_fields(data: PageData, annotated: AnnotatedRun) -> None:
    """As in `mmix count`, a mem is charged to the field that is named, else to the one touched."""
    program, counts = annotated.program, dict[str, tuple[int, int]]()
    timelines: dict[str, list[tuple[int, Hashable]]] = {name: [] for name in program.fields}
    for time, moment in annotated.events.recording:
        if moment.opcode.mems:
            touched = (touch.cell.field for touch in annotated.events.records.touches[time])
            field = program.field_named_at(moment.pc) or next(touched, None) or OTHER
            reads, writes = counts.get(field, (0, 0))
            more = reads_and_writes(moment.opcode)
            counts[field] = reads + more.reads, writes + more.writes
            timelines.setdefault(field, []).append((time, counts[field]))
    for field, samples in timelines.items():
        data.events(f"mems:{field}", samples)
    data.facts["fields"] = list(timelines)
    data.facts["bound"] = annotated.run and annotated.run.verdict.to_dict()["bound"]
