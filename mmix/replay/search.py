"""Whether a run is a search, and if so how its vertices and arcs stand at each moment.

In a search, every arc visited leaves a marked vertex, and every vertex is marked either as the
tip of the arc just visited or as a root, when no marked vertex has an unmarked successor.
It is depth-first if, besides, it never leaves a vertex for an earlier one while a successor of
the later one is unmarked. These are tests that a run passes or fails; they take no step for it.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum

from mmix.replay.graph_events import BranchRoles, GraphEvents
from mmix.replay.timeline import Timeline


class Order(IntEnum):
    """How much can be said of a run."""

    NONE = 0
    SEARCH = 1
    DEPTH_FIRST = 2


class _OtherOrder(Exception):
    """The run is not of the kind that was tried."""


class Traversal:
    """A run of which nothing is known but the arcs that it visited.

    If it takes up no list of arcs twice, a vertex is scanned from the time that its ARCS is read.
    """

    order = Order.NONE

    def __init__(self, events: GraphEvents, roles: BranchRoles) -> None:
        self.states = [Timeline("plain") for _ in range(events.graph.n)]
        reads = [(time, v) for time, v in events.list_reads.items() if v < events.graph.n]
        if len({v for _, v in reads}) == len(reads):
            for time, v in reads:
                self.states[v].set(time, "scanned")
        self.kinds = {arc: (time, "visited") for time, arc in events.visits.items()}
        """When the kind of each arc became known, and that kind."""
        self.exhausted: dict[int, int] = {}
        """When each vertex was found to have no more arcs."""


class _AnyOrder(Traversal):
    """Vertices are unseen, then waiting, active while their arcs are scanned, and finished."""

    order = Order.SEARCH

    def __init__(self, events: GraphEvents, roles: BranchRoles) -> None:
        self.states = [Timeline("unseen") for _ in range(events.graph.n)]
        self.kinds, self.exhausted = {}, {}
        self._events, self._arcs = events, events.graph.arcs()
        self._successors = events.graph.successors()
        self._unvisited = list(map(len, self._successors))
        self._parents: dict[int, int | None] = {}  # of the marked vertices, in order
        self._active: list[int] = []
        self._tree: list[int] = []  # the vertices marked since the last root, that root included
        self._latest: int | None = None  # the arc visited last
        for time, moment in events.recording:
            if time in events.visits:
                self._visit(time, events.visits[time])
            elif time in events.marks:
                self._mark(time, events.marks[time])
            elif roles.finds_no_arc(moment):
                self._exhaust(time)
            elif moment.pc in roles.novelty:
                self._test(time, events.tested(moment))
            self._watch(time, events.current.at(time))
        if events.recording.halted:
            self._require_closed(self._tree)
            self._leave(events.recording.end, 0)

    @property
    def _all_marked(self) -> bool:
        return len(self._parents) == len(self.states)

    @property
    def _awaited(self) -> int | None:
        """The tip of the latest arc, if it has yet to be marked."""
        tip = None if self._latest is None else self._arcs[self._latest][1]
        return None if tip in self._parents else tip

    def _is_closed(self, v: int) -> bool:
        return all(u in self._parents for u in self._successors[v])

    def _require_closed(self, vertices: Iterable[int]) -> None:
        if not all(map(self._is_closed, vertices)):
            raise _OtherOrder

    def _visit(self, time: int, arc: int) -> None:
        tail = self._arcs[arc][0]
        if tail not in self._parents or self._awaited is not None:
            raise _OtherOrder
        self._turn_to(time, tail)
        self._unvisited[tail] -= 1
        self._latest = arc
        if self._awaited is None:
            self.kinds[arc] = time, "visited"

    def _test(self, time: int, v: int | None) -> None:
        """An arc to an old vertex is known for that when the program has looked at its tip."""
        arc = self._latest
        if (
            arc in self.kinds
            and v == self._arcs[arc][1]
            and self.kinds[arc][0] in self._events.visits
        ):
            self.kinds[arc] = time, self.kinds[arc][1]

    def _mark(self, time: int, v: int) -> None:
        if self._latest is not None and v == self._awaited:
            self._parents[v] = self._arcs[self._latest][0]
            self.kinds[self._latest] = time, "tree"
        else:
            self._require_closed(self._tree)
            self._leave(time, 0)
            self._parents[v], self._tree = None, []
        self._tree.append(v)
        self._discover(time, v)

    def _exhaust(self, time: int) -> None:
        if self._active and not self._unvisited[self._active[-1]] and self._awaited is None:
            self.exhausted[self._active[-1]] = time
            self._leave(time, len(self._active) - 1)

    def _activate(self, time: int, v: int) -> None:
        self._active.append(v)
        self.states[v].set(time, "active")

    def _leave(self, time: int, keep: int) -> None:
        """Let only the first `keep` of the active vertices stay so."""
        for v in self._active[keep:]:
            self.states[v].set(time, "waiting" if self._unvisited[v] else "finished")
        del self._active[keep:]

    def _discover(self, time: int, v: int) -> None:
        self.states[v].set(time, "waiting")

    def _turn_to(self, time: int, v: int) -> None:
        if self.states[v].last == "waiting":
            self._leave(time, 0)
            self._activate(time, v)

    def _watch(self, time: int, current: int | None) -> None:
        if current is not None and self._events.list_reads.get(time) == current:
            self._turn_to(time, current)


class _DepthFirst(_AnyOrder):
    """The active vertices are the path from the root, and arcs have the kinds of Theorem D."""

    order = Order.DEPTH_FIRST

    def __init__(self, events: GraphEvents, roles: BranchRoles) -> None:
        super().__init__(events, roles)
        pre = {v: k for k, v in enumerate(self._parents)}
        sizes = dict.fromkeys(pre, 1)
        for v, parent in reversed(self._parents.items()):
            if parent is not None:
                sizes[parent] += sizes[v]
        for arc, (time, kind) in self.kinds.items():
            v, u = self._arcs[arc]
            if kind != "tree":
                back, forward = 0 < pre[v] - pre[u] < sizes[u], 0 < pre[u] - pre[v] < sizes[v]
                kind = "loop" if u == v else "back" if back else "forward" if forward else "cross"
                self.kinds[arc] = time, kind

    def _leave(self, time: int, keep: int) -> None:
        self._require_closed(self._active[keep:])
        for v in self._active[keep:]:
            self.states[v].set(time, "finished")
        del self._active[keep:]

    def _discover(self, time: int, v: int) -> None:
        self._activate(time, v)

    def _turn_to(self, time: int, v: int) -> None:
        if self.states[v].last == "active":
            if v != self._active[-1]:
                self._leave(time, self._active.index(v) + 1)
        elif not self._all_marked:  # afterwards a program may read arcs in any order
            raise _OtherOrder

    def _watch(self, time: int, current: int | None) -> None:
        """A search that stops early backs up past vertices whose arcs it has not all seen."""
        moved = self._all_marked and current != self._events.current.at(time - 1)
        if moved and current is not None:
            self._turn_to(time, current)


def find_search(
    events: GraphEvents, roles: BranchRoles, at_most: Order = Order.DEPTH_FIRST
) -> Traversal:
    """The strictest kind of search, up to `at_most`, that the run is."""
    if len(events.marks) == events.graph.n or not events.recording.halted:
        for kind in (_DepthFirst, _AnyOrder):
            if kind.order <= at_most:
                try:
                    return kind(events, roles)
                except _OtherOrder:
                    continue
    return Traversal(events, roles)
