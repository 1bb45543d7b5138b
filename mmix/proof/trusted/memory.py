"""What is known of the memory that holds a graph, whatever the graph.

Memory is made of records: the vertices and SENT, the arcs, and the octabytes of the workspace,
called cells. Each access is said to be at a place in a record, and is obliged to be there; so it
can touch nothing else, least of all the code. A record is cut into slots wherever an access or an
input field begins or ends. Slots never overlap, and each is a function of the record's address.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from mmix.isa import DATA_SEGMENT, POOL_SEGMENT
from mmix.program.records import RecordType
from mmix.proof.trusted.terms import (
    FALSE,
    Clause,
    Term,
    all_of,
    any_of,
    implication,
    negation,
    within,
)

CONSTANTS = ("N", "M", "Sent", "End", "Workspace", "Octas")
"""End is where the arcs end, and Workspace is 8·Octas."""
GRAPH = {
    "ARCS": "first",
    "TIP": "tip",
    "NEXT": "next",
    "RARCS": "rfirst",
    "TAIL": "tail",
    "RNEXT": "rnext",
}
"""The functions that give the graph as it was laid out. Other input fields may hold anything."""
SIZES: dict[str, Term] = {"vertex": "N", "arc": "M", "run": 1, "nothing": 0}
"""How many things there are of each kind."""

ROOM_WITH_WORKSPACE = 1 << 56
"""The most bytes of a graph that is said to fit, if the program uses the workspace above it."""
_ROOM_IF_PACKED = 1 << 32


class FieldPlace(NamedTuple):
    """`size` bytes, at `offset` in a record of this kind: "vertex", "arc" or "cell"."""

    kind: str
    offset: int
    size: int

    @property
    def name(self) -> str:
        return f"{self.kind}.{self.offset}"


def is_a(kind: str, x: Term) -> Term:
    """SENT is no vertex. A run has one thing, 0, for what happens at most once."""
    match kind:
        case "cell":
            return all_of(within("Workspace", x, POOL_SEGMENT), ("=", ("mod", x, 8), 0))
        case "frame":
            return within(0, x, "depth")
        case "run":
            return ("=", x, 0)
        case "nothing":
            return FALSE
    return (kind, x)


def is_record(kind: str, x: Term) -> Term:
    return any_of(is_a(kind, x), ("=", x, "Sent")) if kind == "vertex" else is_a(kind, x)


@dataclass(frozen=True)
class MemoryModel:
    """The vertices begin at `start`. `places` says where each load or store is meant to go."""

    start: int
    vertex: RecordType
    arc: RecordType
    forms: frozenset[str]
    places: Mapping[int, FieldPlace]

    @cached_property
    def sizes(self) -> dict[str, int]:
        return {"vertex": self.vertex.size, "arc": self.arc.size, "cell": 8}

    @cached_property
    def inputs(self) -> dict[FieldPlace, str]:
        """The fields that hold the graph."""
        return {
            FieldPlace(kind, record.fields[name], record.width(name)): name
            for kind, record in (("vertex", self.vertex), ("arc", self.arc))
            for name in record.inputs
            if name in GRAPH and record.width(name) == (4 if name in record.tetras else 8)
        }

    def fits(self, place: FieldPlace) -> bool:
        """Whether it lies within its record, and is aligned in every record."""
        size = self.sizes[place.kind]
        first = self.start + (self.vertex.size if place.kind == "arc" else 0)
        aligned = all(x % place.size == 0 for x in (first, self.start, size, place.offset))
        return aligned and 0 <= place.offset <= size - place.size

    @cached_property
    def slots(self) -> list[FieldPlace]:
        spans = [*self.inputs, *self.places.values()]
        slots = []
        for kind in self.sizes:
            cuts = {x for p in spans if p.kind == kind for x in (p.offset, p.offset + p.size)}
            slots += [FieldPlace(kind, low, past - low) for low, past in pairwise(sorted(cuts))]
        return slots

    def pieces(self, place: FieldPlace) -> list[tuple[FieldPlace, int]]:
        """The slots that make up a place, each with the number of bits to its right."""
        past = place.offset + place.size
        return [
            (slot, 8 * (past - slot.offset - slot.size))
            for slot in self.slots
            if slot.kind == place.kind and place.offset <= slot.offset < past
        ]

    def initial(self, slot: FieldPlace, x: Term) -> Term:
        """What a slot holds at first. Its own function, of which nothing is known, is garbage."""
        for field, name in self.inputs.items():
            value: Term = (GRAPH[name], x)
            if field.kind == "arc" and name in self.arc.tetras:
                value = ("ite", ("=", value, 0), 0, ("-", value, self.start))
            if field == slot:
                return value
            if (shift := dict(self.pieces(field)).get(slot)) is not None:
                return ("mod", ("div", value, 1 << shift), 1 << 8 * slot.size)
        if slot.kind == "vertex":
            return ("ite", ("=", x, "Sent"), 0, (slot.name, x))
        return 0 if slot.kind == "cell" else (slot.name, x)

    @cached_property
    def uses_workspace(self) -> bool:
        return any(place.kind == "cell" for place in self.places.values())

    def axioms(self) -> Iterator[Clause]:
        """What is true of every layout."""
        arcs = ("+", "Sent", self.vertex.size)
        top = DATA_SEGMENT + ROOM_WITH_WORKSPACE if self.uses_workspace else POOL_SEGMENT
        yield implication(all_of(("<=", 0, "N"), ("<=", 0, "M")))
        yield implication(("=", "Sent", ("+", self.start, ("*", self.vertex.size, "N"))))
        yield implication(("=", "End", ("+", arcs, ("*", self.arc.size, "M"))))
        yield implication(within("End", "Workspace", top + 1))
        yield implication(("=", "Workspace", ("*", 8, "Octas")))
        if "packed" in self.forms:
            yield implication(("<=", "End", self.start + _ROOM_IF_PACKED))
        yield from self._table("vertex", "x", "y", self.start, "Sent")
        yield from self._table("arc", "b", "c", arcs, "End")
        yield implication(("arc", "b"), ("vertex", ("tip", "b")))
        yield implication(("arc", "b"), ("vertex", ("tail", "b")))
        if "sequential" in self.forms:
            yield from self._sequential()
        else:
            yield from _lists("first", "next", "tail")
        yield from _lists("rfirst", "rnext", "tip")

    def _table(self, kind: str, x: str, y: str, first: Term, past: Term) -> Iterator[Clause]:
        size = self.sizes[kind]
        yield implication((kind, x), all_of(("<=", first, x), ("<=", ("+", x, size), past)))
        yield implication(("=", x, first), ("<", x, past), (kind, x))
        yield implication(("=", ("+", x, size), past), ("<=", first, x), (kind, x))
        yield implication((kind, x), ("=", y, ("+", x, size)), ("<", y, past), (kind, y))
        yield implication((kind, x), ("=", x, ("+", y, size)), ("<", first, x), (kind, y))
        yield implication((kind, x), (kind, y), ("<", x, y), ("<=", ("+", x, size), y))
        if self.start % 2 == self.vertex.size % 2 == size % 2 == 0:
            yield implication((kind, x), negation(("=", ("mod", x, 2), 1)))

    def _sequential(self) -> Iterator[Clause]:
        first, limit = ("first", "x"), ("first", ("+", "x", self.vertex.size))
        yield implication(is_record("vertex", "x"), any_of(("arc", first), ("=", first, "End")))
        yield implication(("vertex", "x"), ("<=", first, limit))
        own = ("=", ("tail", "b"), "x")
        yield implication(("vertex", "x"), ("arc", "b"), ("=", own, within(first, "b", limit)))


def _lists(first: str, after: str, owner: str) -> Iterator[Clause]:
    """Each vertex has a list of its own arcs, in the order of their addresses."""
    head, rest = (first, "x"), (after, "b")
    yield implication(("=", (first, "Sent"), 0))
    own = all_of(("arc", head), ("=", (owner, head), "x"))
    yield implication(("vertex", "x"), any_of(("=", head, 0), own))
    later = all_of(("arc", rest), ("=", (owner, rest), (owner, "b")), ("<", "b", rest))
    yield implication(("arc", "b"), any_of(("=", rest, 0), later))
