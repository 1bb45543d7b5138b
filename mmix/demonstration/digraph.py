"""The tracks that show the graph: its picture, its records, its stacks, and the mems by field."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import asdict
from typing import Any

from mmix.analysis.breakdown import OTHER, reads_and_writes
from mmix.analysis.count import bound_summary
from mmix.demonstration.page_data import PageData, compact
from mmix.errors import printable
from mmix.graphbase.drawing import Drawing
from mmix.inputs.graphs.layout import Cell
from mmix.replay.annotated_run import AnnotatedRun
from mmix.replay.components import find_weak
from mmix.replay.recording import Slot
from mmix.replay.records import columns
from mmix.replay.search import Order
from mmix.replay.stacks import Chain, contents
from mmix.replay.values import Phrase

_STACK_HEIGHT = 6  # the page has room for no more


def add_graph(film: PageData, story: AnnotatedRun, drawing: Drawing) -> None:
    walk, search, graph = story.walk, story.search, story.walk.graph
    film.facts["graph"] = {
        **asdict(drawing),
        "names": [printable(graph.name(v)) for v in range(graph.n)],
        "ends": graph.arcs(),
        "order": search.order.name.lower(),
    }
    film.track("vertex", walk.current)
    film.track("arc", walk.current_arc(story.habits))
    for arc, known in search.kinds.items():
        film.track(f"kind:{arc}", [known])
    _add_states(film, story)
    _add_findings(film, story)
    _add_records(film, story)
    _add_stacks(film, story)
    _add_fields(film, story)


def _add_states(film: PageData, story: AnnotatedRun) -> None:
    members = story.components.members if story.components else []
    settled = {v: (time, k) for k, (_, times) in enumerate(members) for v, time in times.items()}
    for v, states in enumerate(story.search.states):
        if v in settled:
            until = settled[v][0]
            film.track(f"state:{v}", [*(s for s in states if s[0] < until), (until, "settled")])
            film.track(f"component:{v}", [settled[v]])
        else:
            film.track(f"state:{v}", states)


def _add_findings(film: PageData, story: AnnotatedRun) -> None:
    """The components as they close; for a search that has none, the orders of its vertices."""
    walk, search, orders = story.walk, story.search, {}
    if components := story.components:
        film.facts["components"] = f"{components.title}s".capitalize()
        film.events("closed", ((closed, tuple(times)) for closed, times in components.members))
    elif search.order:
        titles = (
            ("Preorder", "Postorder") if search.order is Order.DEPTH_FIRST else ("Seen", "Finished")
        )
        finished = [(s.times[-1], v) for v, s in enumerate(search.states) if s.last == "finished"]
        finished.sort(key=lambda event: (event[0], -walk.marked[event[1]]))
        orders = dict(zip(titles, (list(walk.marks.items()), finished), strict=True))
    film.facts["orders"] = list(orders)
    for title, events in orders.items():
        film.events(f"order:{title}", events)
    if weak := find_weak(walk, story.run):
        film.track("weak", weak)


def _add_records(film: PageData, story: AnnotatedRun) -> None:
    """SENT has a row if the program touches it."""
    records, values, vertex = story.walk.records, story.walk.values, story.program.vertex
    fields = columns(vertex)
    touches = [
        (time, (cell.number, fields.index(cell.field), "write" if is_write else "read"))
        for time, touches in enumerate(records.touches)
        for cell, is_write, _ in touches
        if cell.kind == "vertex" and cell.field
    ]
    rows = max([story.walk.graph.n, *(touch[0] + 1 for _, touch in touches)])
    film.events("touch", touches)
    film.facts["records"] = {"fields": fields, "rows": rows}
    for v in range(rows):
        for k, field in enumerate(fields):
            cell = Cell("vertex", v, field)
            shown = ((t, compact(values.show_field(cell, x))) for t, x in records.cells[cell])
            film.track(f"field:{v}:{k}", shown)
    film.track(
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
            for time, c in story.cached()
        ),
    )


def _pile(story: AnnotatedRun, chain: Chain) -> Hashable:
    """The height of a stack, the items at its top, and what it rests on."""
    values = story.walk.values
    base = {0: "Λ", values.layout.sent: "SENT"}.get(chain.end, "")
    return len(chain.items), tuple(map(values.name, chain.items[:_STACK_HEIGHT])), base


def _calls(story: AnnotatedRun) -> Iterator[tuple[int, Hashable]]:
    """The open calls, each with its first argument."""
    walk, calls = story.walk, list[Phrase]()
    yield 0, (0, (), walk.names.routine(walk.recording.moments[0].frame.routine))
    for time, moment in walk.recording:
        if moment.frame.depth != len(calls):
            del calls[moment.frame.depth :]
            if moment.hidden:
                first = dict(moment.changes).get(Slot(moment.frame.depth, 0))
                argument = ("(", *walk.values.show(first), ")") if first else ()
                calls.append(compact((walk.names.routine(moment.frame.routine), *argument)))
            top = tuple(calls[: -_STACK_HEIGHT - 1 : -1])
            yield (
                time,
                (len(calls), top, walk.names.routine(walk.recording.moments[0].frame.routine)),
            )


def _add_stacks(film: PageData, story: AnnotatedRun) -> None:
    stacks: list[dict[str, Any]] = []
    if any(moment.hidden for _, moment in story.walk.recording):
        film.track("stack:0", _calls(story))
        stacks.append({"name": "calls", "note": "open", "kind": "stack"})
    for stack in story.stacks:
        piles = ((time, _pile(story, chain)) for time, chain in contents(story.walk, stack))
        film.track(f"stack:{len(stacks)}", piles)
        stacks.append({"name": stack.name, "note": f"by {stack.field}", "kind": stack.kind})
    film.facts["stacks"] = stacks


def _add_fields(film: PageData, story: AnnotatedRun) -> None:
    """As in `mmix count`, a mem is charged to the field that is named, else to the one touched."""
    program, counts = story.program, dict[str, tuple[int, int]]()
    tracks: dict[str, list[tuple[int, Hashable]]] = {name: [] for name in program.fields}
    for time, moment in story.walk.recording:
        if moment.instruction.opcode.mems:
            touched = (touch.cell.field for touch in story.walk.records.touches[time])
            field = program.field_named_at(moment.pc) or next(touched, None) or OTHER
            reads, writes = counts.get(field, (0, 0))
            more = reads_and_writes(moment.instruction.opcode)
            counts[field] = reads + more.reads, writes + more.writes
            tracks.setdefault(field, []).append((time, counts[field]))
    for field, samples in tracks.items():
        film.events(f"mems:{field}", samples)
    film.facts["fields"] = list(tracks)
    film.facts["bound"] = story.run and bound_summary(story.run)
