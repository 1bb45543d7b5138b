"""What is known of the memory of a program, whatever its graph or array.

Memory is made of records, of these kinds:

    vertex, arc   those of a graph, and SENT
    key           the octabytes of an array, and the spare one at each end
    cell          equal pieces of the workspace
    data          one record at address 0: the program's own variables, at fixed addresses
    table         anything else of the program's own, but for its code; it may hold any value

Each access is said to be at a place in a record, and is obliged to be there; so it can touch
nothing else, least of all the code. A record is cut into slots wherever an access or an input
field begins or ends. Slots never overlap, and each is a function of the record's address.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from mmix.isa import POOL_SEGMENT
from mmix.program.records import RecordType
from mmix.proof.trusted.graph_axioms import graph_axioms
from mmix.proof.trusted.terms import FALSE, Clause, Term, all_of, any_of, implication, within

CONSTANTS = ("N", "M", "Sent", "End", "Workspace", "Octas")
"""End is where the input ends, and Workspace is 8·Octas. Sent follows the last key of an array."""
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
"""The most bytes of an input that is said to fit, if the program uses the workspace above it."""


class FieldPlace(NamedTuple):
    """`size` bytes, at `offset` in a record of this kind."""

    kind: str
    offset: int
    size: int

    @property
    def name(self) -> str:
        return f"{self.kind}.{self.offset}"


def is_a(kind: str, x: Term) -> Term:
    """SENT is no vertex. A run has one thing, 0, for what happens at most once."""
    match kind:
        case "frame":
            return within(0, x, "depth")
        case "run" | "data":
            return ("=", x, 0)
        case "nothing":
            return FALSE
    return (kind, x)


@dataclass(frozen=True)
class MemoryModel:
    """The input begins at `start`. `places` says where each load or store is meant to go."""

    start: int
    records: Mapping[str, RecordType]
    """The shapes of a vertex and an arc; empty if the input is an array."""
    forms: frozenset[str]
    code: Collection[int]
    """The addresses of the instructions."""
    image: Callable[[int], int]
    """The byte that an address below `start` holds at first."""
    places: Mapping[int, FieldPlace]
    cell_size: int = 8

    @property
    def vertex(self) -> RecordType:
        return self.records["vertex"]

    @property
    def arc(self) -> RecordType:
        return self.records["arc"]

    @cached_property
    def sizes(self) -> dict[str, int]:
        sizes = {kind: record.size for kind, record in self.records.items()} or {"key": 8}
        return sizes | {"cell": self.cell_size, "data": self.start}

    @cached_property
    def inputs(self) -> dict[FieldPlace, str]:
        """The fields that hold the graph."""
        return {
            FieldPlace(kind, record.fields[name], record.width(name)): name
            for kind, record in self.records.items()
            for name in record.inputs
            if name in GRAPH and record.width(name) == (4 if name in record.tetras else 8)
        }

    def is_a(self, kind: str, x: Term) -> Term:
        """Whether x is the address of a record of this kind, other than SENT."""
        if kind == "key":
            return all_of(within(self.start, x, "End"), ("=", ("mod", x, 8), 0))
        if kind == "cell":
            number = x if 8 % self.cell_size == 0 else ("-", x, "Workspace")
            aligned = ("=", ("mod", number, self.cell_size), 0)
            return all_of(within("Workspace", x, POOL_SEGMENT - self.cell_size + 1), aligned)
        return is_a(kind, x)

    def allows(self, place: FieldPlace, x: Term) -> Term:
        """Whether x is a record that has this place."""
        if place.kind == "vertex":
            return any_of(("vertex", x), ("=", x, "Sent"))
        if place.kind != "table":
            return self.is_a(place.kind, x)
        taken = [(min(self.code), max(self.code) + 4)]
        taken += ((s.offset, s.offset + s.size) for s in self.slots if s.kind == "data")
        apart = (any_of(("<=", x, low - place.size), ("<=", past, x)) for low, past in taken)
        aligned = ("=", ("mod", x, place.size), 0)
        return all_of(("<=", x, self.start - place.size), aligned, *apart)

    def fits(self, place: FieldPlace) -> bool:
        """Whether it lies within its record, is aligned in every record, and is no instruction."""
        if place.kind == "table":
            return place.offset == 0
        span = range(place.offset, place.offset + place.size)
        if place.kind == "data" and any(at & ~3 in self.code for at in span):
            return False
        size = self.sizes.get(place.kind, 0)
        first = self.start + (self.sizes.get("vertex", 0) if place.kind == "arc" else 0)
        aligned = all(x % place.size == 0 for x in (first, self.start, size, place.offset))
        return aligned and 0 <= place.offset <= size - place.size

    @cached_property
    def slots(self) -> list[FieldPlace]:
        slots = []
        for kind in self.sizes:
            places = [p for p in (*self.inputs, *self.places.values()) if p.kind == kind]
            cuts = {x for p in places for x in (p.offset, p.offset + p.size)}
            for low, past in pairwise(sorted(cuts)):
                if any(p.offset <= low < p.offset + p.size for p in places):
                    slots.append(FieldPlace(kind, low, past - low))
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
        if slot.kind == "data":
            return int.from_bytes(map(self.image, range(slot.offset, slot.offset + slot.size)))
        if slot.kind == "vertex":
            return ("ite", ("=", x, "Sent"), 0, (slot.name, x))
        return 0 if slot.kind == "cell" else (slot.name, x)

    @cached_property
    def uses_workspace(self) -> bool:
        return any(place.kind == "cell" for place in self.places.values())

    def axioms(self) -> Iterator[Clause]:
        """What is true of every layout."""
        top = self.start + ROOM_WITH_WORKSPACE if self.uses_workspace else POOL_SEGMENT
        yield implication(all_of(("<=", 0, "N"), ("<=", 0, "M")))
        yield implication(within("End", "Workspace", top + 1))
        yield implication(("=", "Workspace", ("*", 8, "Octas")))
        if self.records:
            yield from graph_axioms(self.start, self.vertex.size, self.arc.size, self.forms)
        else:
            yield implication(("=", "Sent", ("+", self.start + 8, ("*", 8, "N"))))
            yield implication(all_of(("=", "End", ("+", "Sent", 8)), ("=", "Workspace", "End")))
            yield implication(("=", "M", 0))
