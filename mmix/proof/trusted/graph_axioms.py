"""What is true of every graph, as `mmix count` lays it out."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from mmix.proof.trusted.terms import Clause, Term, all_of, any_of, implication, negation, within

_ROOM_IF_PACKED = 1 << 32


def graph_axioms(start: int, vsize: int, asize: int, forms: Collection[str]) -> Iterator[Clause]:
    """The vertices begin at `start`, and the arcs come just after SENT."""
    arcs = ("+", "Sent", vsize)
    yield implication(("=", "Sent", ("+", start, ("*", vsize, "N"))))
    yield implication(("=", "End", ("+", arcs, ("*", asize, "M"))))
    if "packed" in forms:
        yield implication(("<=", "End", start + _ROOM_IF_PACKED))
    yield from _table("vertex", "x", "y", start, "Sent", vsize)
    yield from _table("arc", "b", "c", arcs, "End", asize)
    if start % 2 == vsize % 2 == asize % 2 == 0:
        for kind, x in (("vertex", "x"), ("arc", "b")):
            yield implication((kind, x), negation(("=", ("mod", x, 2), 1)))
    yield implication(("arc", "b"), ("vertex", ("tip", "b")))
    yield implication(("arc", "b"), ("vertex", ("tail", "b")))
    yield from _sequential(vsize) if "sequential" in forms else _lists("first", "next", "tail")
    yield from _lists("rfirst", "rnext", "tip")


def _table(kind: str, x: str, y: str, first: Term, past: Term, size: int) -> Iterator[Clause]:
    """The first axiom says it all. The others follow from it, and are easier for the solver."""
    aligned = ("=", ("mod", ("-", x, first), size), 0)
    yield implication(("=", (kind, x), all_of(within(first, x, past), aligned)))
    yield implication((kind, x), all_of(("<=", first, x), ("<=", ("+", x, size), past)))
    yield implication(("=", x, first), ("<", x, past), (kind, x))
    yield implication(("=", ("+", x, size), past), ("<=", first, x), (kind, x))
    yield implication((kind, x), ("=", y, ("+", x, size)), ("<", y, past), (kind, y))
    yield implication((kind, x), ("=", x, ("+", y, size)), ("<", first, x), (kind, y))
    yield implication((kind, x), (kind, y), ("<", x, y), ("<=", ("+", x, size), y))


def _sequential(vsize: int) -> Iterator[Clause]:
    first, limit = ("first", "x"), ("first", ("+", "x", vsize))
    is_record = any_of(("vertex", "x"), ("=", "x", "Sent"))
    yield implication(is_record, any_of(("arc", first), ("=", first, "End")))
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
