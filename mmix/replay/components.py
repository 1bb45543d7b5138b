"""When the components of a verified answer came to be.

The components are those that the program left in memory. A vertex is settled by the last store
into the field from which its component is read, though not while the search is still at work
on that component.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from mmix.analysis.runner import Run
from mmix.problems.answer_parts import Groups
from mmix.replay.graph_events import GraphEvents
from mmix.replay.search import Order, Traversal
from mmix.replay.stacks import Chain, chain, changes
from mmix.replay.timeline import Timeline

Partition = tuple[tuple[int, ...], ...]


class Component(NamedTuple):
    """Its vertices, each with the time at which it was settled, and the last of those times."""

    closed: int
    settled: dict[int, int]


class Components(NamedTuple):
    """In the order in which they closed. The title is in the singular."""

    title: str
    members: list[Component]


def _partition(groups: Groups) -> Partition:
    return tuple(tuple(groups.group(k).tolist()) for k in range(len(groups)))


def _last_stores(events: GraphEvents, field: str) -> dict[int, int]:
    wanted = events.records.vertex_cell(0, field).field
    return {
        cell.number: time
        for time, touches in enumerate(events.records.touches)
        for cell, is_write, _ in touches
        if is_write and cell.kind == "vertex" and cell.field == wanted
    }


def _component(
    events: GraphEvents, search: Traversal, group: tuple[int, ...], stores: dict[int, int]
) -> Component:
    if search.order is Order.NONE:  # nothing tells when the program was done with them
        return Component(events.recording.end, dict.fromkeys(group, events.recording.end))
    explored = max(search.exhausted.get(v, events.marked[v]) for v in group)
    settled = {v: max(explored, stores.get(v, events.recording.end)) for v in group}
    return Component(max(settled.values()), settled)


def find_components(events: GraphEvents, search: Traversal, run: Run | None) -> Components | None:
    """The strong or connected components, if the run found them and they are right."""
    for answer in run.answers if run and not run.flaw else ():
        listings = answer.listings()
        if isinstance(groups := listings.get("strong", listings.get("connected")), Groups):
            fields = answer.vertex_fields
            stores = _last_stores(events, fields[0]) if fields else {}
            found = [_component(events, search, group, stores) for group in _partition(groups)]
            return Components(groups.title, sorted(found, key=lambda component: component.closed))
    return None


def find_weak(events: GraphEvents, run: Run | None) -> Timeline[Partition] | None:
    """The weak components in order, whenever the program's two lists are in a state to be read."""
    for answer in run.answers if run and not run.flaw else ():
        if isinstance(groups := answer.listings().get("weak"), Groups):
            timeline: Timeline[Partition] = Timeline(())
            head = events.names.slot("SETTLED", events.recording.end)
            if head and {"LINK", "WLINK"} <= set(answer.vertex_fields):
                for time in changes(events, head, "LINK", "WLINK"):
                    lists = (chain(events, head, field, time) for field in ("LINK", "WLINK"))
                    timeline.set(time, _cut(events, *lists) or timeline.last)
            timeline.set(events.recording.end, _partition(groups))
            return timeline
    return None


def _cut(events: GraphEvents, whole: Chain, leaders: Chain) -> Partition:
    """The one list cut before each vertex of the other; nothing, if they do not fit together."""
    ends = (0, events.records.layout.sent)
    cuts = [k for k, item in enumerate(whole.items) if item in leaders.items]
    if whole.end not in ends or leaders.end not in ends:
        return ()
    if tuple(whole.items[k] for k in cuts) != leaders.items:
        return ()
    vertices = tuple(item.number for item in whole.items)
    return tuple(vertices[start:stop] for start, stop in pairwise([*cuts, len(vertices)]))
