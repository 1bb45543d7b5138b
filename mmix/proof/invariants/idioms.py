"""The forms that an invariant may take, made from what the registers and fields were seen to hold.

Every form is "for all records in a class, but for an exception or two, a conclusion holds".
A class is a stage in the life of a record: one event has happened to it, and another has not.

    sweep      the records on one side of a register are, or are not, in a class
    mark       a field is zero, nonzero or odd throughout a class
    scan       the arcs of a vertex, from a cursor on, have not been visited
    list       a member's link is a member, no two share one, and it is the next in time
    order      a number in a field is bounded by another, or is the time of an event
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

from mmix.isa import MASK
from mmix.proof.invariants.scalars import Scalars
from mmix.proof.invariants.states import KIND_OF
from mmix.proof.invariants.vocabulary import Content, Vocabulary, differ, odd
from mmix.proof.trusted.terms import (
    FALSE,
    VARIABLES,
    Term,
    all_of,
    negation,
    substituted,
    within,
)


class Conclusion(NamedTuple):
    """One of the literals is true. `excuses` are guards that only this conclusion may need."""

    literals: tuple[Term, ...]
    cost: float
    excuses: tuple[Term, ...] = ()
    level: int = 0
    is_narrow: bool = False
    """Whether it is best said of as few records as will do, as of the members of a list."""
    stage: Term | None = None
    """What the class must include, at level 0."""


class Schema(NamedTuple):
    """Clauses of the form: for records of a class, given up to two guards, a conclusion."""

    variables: tuple[str, ...]
    classes: Sequence[tuple[Term, ...]]
    guards: Sequence[Term]
    conclusions: Sequence[Conclusion]


def _both(term: Term, cost: float, *details: Any) -> Iterator[Conclusion]:
    yield Conclusion((term,), cost, *details)
    yield Conclusion((negation(term),), cost, *details)


def _apart(one: Content, other: Content, *unless: Term) -> Conclusion:
    """Two cursors are in the lists of different vertices, unless one has run out."""
    ended = map(negation, (*one.guards, *other.guards))
    return Conclusion((*ended, *unless, differ(("tail", one.term), ("tail", other.term))), 1.5)


def _sides(x: Term, r: Term) -> tuple[Term, ...]:
    return ("<", x, r), ("<=", r, x), ("<=", x, r), ("<", r, x)


def _times(factor: int, term: Term) -> Term:
    return term if factor == 1 else ("*", factor, term)


class Idioms:
    """The families of clauses at one cut."""

    def __init__(self, vocabulary: Vocabulary, cut: int) -> None:
        self._words, self._scalars = vocabulary, Scalars(vocabulary, cut)
        self.registers, self._factors = self._scalars.contents, self._scalars.factors
        self._ground_guards = list(self._guards())
        self.schemas = [self._ground(), *self._singles(), *self._pairs()]

    def pointers(self, kind: str) -> list[Term]:
        return [r.term for r in self.registers if kind in r.kinds]

    def _ranks(self, kind: str, term: Term) -> list[Term]:
        return [(f"rank{k}", term) for k in self._words.events[kind]]

    def _guards(self) -> Iterator[Term]:
        for r in self.registers:
            for end in r.ends:
                yield from (differ(r.term, end), ("=", r.term, end))
            if r.is_number and self._words.parity:
                yield from (odd(r.term), negation(odd(r.term)))
        for kind in ("vertex", "arc", "cell"):
            for one, other in combinations(self.pointers(kind), 2):
                yield from (differ(one, other), ("=", one, other))
        for k in self._words.minor["run"]:
            yield from ((f"ran{k}", 0), negation((f"ran{k}", 0)))
        if self._words.model.flow.calls:
            yield from (("=", "depth", 0), differ("depth", 0))

    def _about(
        self, value: Content, others: Sequence[Content], cost: float
    ) -> Iterator[Conclusion]:
        """What may be said of a value, by itself and in relation to others."""
        term, guards, events = value.term, value.guards, self._words.events
        memory, is_link = self._words.model.memory, isinstance(term, tuple)
        sequential, tallies = "sequential" in memory.forms, self._words.tallies
        for end in dict.fromkeys((0, *value.ends) if value.ends or value.is_number else ()):
            yield from _both(("=", term, end), cost + (end != 0) / 2, value.excuses)
        if is_link and len(value.ends) > 2 and not value.kinds and not value.is_number:
            yield Conclusion(tuple(("=", term, end) for end in value.ends), cost + 1)
        if self._words.parity and not value.excuses and term not in KIND_OF:
            yield from _both(odd(term), cost)
        for kind in value.kinds:
            if not (isinstance(term, tuple) and term[0] in ("tail", "tip")):
                yield Conclusion((memory.is_a(kind, term),), cost - 0.5, guards, 0, is_link)
            for k in events[kind]:
                yield from _both((f"ran{k}", term), cost, guards, 0, is_link)
            for k in self._words.minor[kind]:
                yield Conclusion((negation((f"ran{k}", term)),), cost + is_link, guards)
            for other in (other for other in others if kind in other.kinds):
                yield from _both(("=", term, other.term), cost + 0.5, guards, 0, is_link)
                if kind == "cell" or (kind == "arc" and sequential):
                    yield from _both(("<", other.term, term), cost + 0.5)
                yield from self._in_time(kind, value, other.term, cost + 1)
        if "key" in value.kinds and is_link:
            yield Conclusion((("<", term, "Sent"),), cost, guards)
        if "arc" in value.kinds:
            if sequential:
                yield Conclusion((("arc", term), ("=", term, "End")), cost)
            for end in ("tail", "tip"):
                yield from self._about(
                    Content((end, term), ("vertex",), excuses=guards), others, cost
                )
        if value.is_number and not value.excuses:
            bounds = [other.term for other in others if other.is_number]
            for bound in (*bounds, "Sent"):
                yield from _both(("<", term, bound), cost + 2, guards, 2)
                yield from _both(("<", bound, term), cost + 2, guards, 2)
            for k, factor in product(events["vertex"], self._factors):
                bound = _times(factor, f"count{k}")
                yield Conclusion((("<=", term, bound),), cost + 2, guards, 2 * (not tallies))
        if isinstance(term, tuple) and term[0] in tallies and not value.kinds:
            for k in events["arc"]:  # counted down to zero, or on past it and round
                wrapped = ("<", ("-", MASK, f"count{k}"), term)
                yield Conclusion((("=", term, 0), wrapped), cost + 1)

    def _in_time(self, kind: str, value: Content, other: Term, cost: float) -> Iterator[Conclusion]:
        """One record came before another. At level 0 one of them is the clause's own variable."""
        own = next((x for x in (value.term, other) if x in KIND_OF), None)
        by_arcs = any(isinstance(x, tuple) and x[0] in ("tip", "tail") for x in (value.term, other))
        level = 0 if (len(self._words.events["arc"]) > 1 if by_arcs else own) else 1
        for k in self._words.events[kind]:
            mine, its, stage = (
                (f"rank{k}", value.term),
                (f"rank{k}", other),
                own and (f"ran{k}", own),
            )
            for earlier in (("<", mine, its), ("<", its, mine)):
                yield from _both(earlier, cost, value.guards, level, True, stage)

    def _ground(self) -> Schema:
        words, conclusions = self._words, list[Conclusion]()
        for (claim, _, cost), is_telling in self._scalars.relations():
            conclusions.append(Conclusion((claim,), *((cost,) if is_telling else (2.5, (), 1))))
        for j, r in enumerate(self.registers):
            others = self.registers[:j] + self.registers[j + 1 :]
            conclusions += self._about(r, others, 1)
            if r.term in self._scalars.in_memory and not r.kinds:
                conclusions += (Conclusion((("=", r.term, x.term),), 1.5) for x in others)
            for pointer in self.pointers("vertex") if r.is_number else ():
                fields = [f.at(pointer).term for f in words.fields["vertex"] if f.is_number]
                ranks = product(self._factors, self._ranks("vertex", pointer))
                for term in (*fields, *(_times(factor, rank) for factor, rank in ranks)):
                    conclusions.append(Conclusion((("=", r.term, term),), 2, (), 2))
                    conclusions += _both(("<", r.term, term), 4, (), 2)
                    conclusions += _both(("<", term, r.term), 4, (), 2)
            if words.model.flow.calls:
                conclusions.append(Conclusion((("=", r.term, ("site", ("-", "depth", 1))),), 1))
        for kind, sentinel in (("vertex", "Sent"), ("cell", "Workspace")):
            ends = (f.at(sentinel).term for f in words.fields[kind] if not f.excuses)
            conclusions += (Conclusion((("=", end, 0),), 1) for end in ends)
        for k in range(len(words.model.events)):
            conclusions.append(Conclusion((("=", f"count{k}", 0),), 1))
            conclusions.append(Conclusion((("=", f"count{k}", "N"),), 2, (), 1))
        conclusions += (Conclusion((guard,), 1.5) for guard in self._ground_guards)
        conclusions.append(Conclusion((FALSE,), 0))
        return Schema((), [()], self._ground_guards, conclusions)

    def _links(self, kind: str, x: Term) -> list[Content]:
        """The fields of x; and of its tip, where arcs have more than one event in their lives."""
        fields = [field.at(x) for field in self._words.fields[kind]]
        if kind == "arc" and len(self._words.events["arc"]) > 1:
            fields += (f.at(("tip", x)) for f in self._words.fields["vertex"] if "arc" in f.kinds)
        return fields

    def _exceptions(self, kind: str, x: Term) -> list[Term]:
        guards = [differ(x, r) for r in self.pointers(kind)]
        if kind == "arc":
            ends = product((*self._words.owners, "tip"), self.pointers("vertex"))
            guards += dict.fromkeys(differ((end, x), r) for end, r in ends)
        return guards

    def _classes(self, kind: str, x: str) -> list[tuple[Term, ...]]:
        words = self._words
        if kind == "frame":
            return [
                (),
                *((("=", ("site", x), call.source + 4),) for call in words.model.flow.calls),
            ]
        if kind == "cell":
            spans = permutations(("Workspace", *self.pointers("cell")), 2)
            size = words.model.memory.cell_size
            return [
                (within(("+", low, j), x, ("+", past, k)),)
                for (low, past), (j, k) in product(spans, ((0, 0), (0, size), (size, size)))
                if past != "Workspace"
            ]
        first = VARIABLES[kind][0]
        return [tuple(substituted(t, {first: x}) for t in stage) for stage in words.classes[kind]]

    def _kinds(self) -> list[str]:
        words = self._words
        return [
            kind
            for kind in VARIABLES
            if words.fields[kind] or words.events[kind] or words.minor[kind]
        ]

    def _singles(self) -> Iterator[Schema]:
        words = self._words
        for kind in self._kinds():
            x = VARIABLES[kind][0]
            itself, links = Content(x, (kind,)), self._links(kind, x)
            classes, guards = self._classes(kind, x), self._exceptions(kind, x)
            for r in (
                r for r in self.pointers(kind) if r in self._scalars.stepped and kind != "cell"
            ):
                guards += _sides(x, r)
            ends = [Content((end, x), ("vertex",)) for end in ("tail", "tip") if kind == "arc"]
            tips = [
                Content(("tip", r), ("vertex",)) for r in self.pointers("arc") if kind == "vertex"
            ]
            conclusions = list(self._about(itself, [*self.registers, *ends[:1]], 0.6))
            conclusions = [c for c in conclusions if c.literals[0] not in guards]
            conclusions += (c for tip in tips for c in self._about(itself, [tip], 2))
            conclusions += (Conclusion((negation(guard),), 1.5) for guard in guards)
            conclusions += (Conclusion((guard,), 2.5, (), 1) for guard in self._ground_guards)
            conclusions += (
                Conclusion((("=", f"count{k}", "N"),), 3, (), 1) for k in words.events["vertex"]
            )
            for j, link in enumerate(links):
                others = [itself, *ends, *self.registers]
                if kind in ("frame", "cell"):
                    cursors = [r for r in self.registers if "arc" in r.kinds]
                    others += (Content(("tail", r.term), ("vertex",)) for r in cursors)
                    conclusions += (_apart(link, r) for r in cursors if "arc" in link.kinds)
                    others += links[:j] + links[j + 1 :]
                if kind == "frame":
                    conclusions.append(Conclusion((("=", link.term, ("site", ("-", x, 1))),), 1))
                if link.is_number:
                    others += (
                        link_at
                        for r in self.pointers(kind)
                        for link_at in self._links(kind, r)[j : j + 1]
                    )
                    for factor, rank in product(self._factors, self._ranks(kind, x)):
                        others.append(Content(_times(factor, rank), (), is_number=True))
                        conclusions.append(
                            Conclusion((("=", link.term, others[-1].term),), 2, (), 2)
                        )
                conclusions += self._about(link, others, 1.2)
            if kind == "frame":
                guards += (("=", x, 0), differ(x, 0))
                conclusions += (Conclusion(stage, 1) for stage in classes[1:])
                conclusions.append(Conclusion(tuple(t for stage in classes for t in stage), 1))
                conclusions += _both(("=", x, 0), 1)
            if kind == "arc":
                cursors = [r for r in self.registers if "arc" in r.kinds]
                scans = [
                    c for r, o in product(cursors, words.owners) for c in self._ahead(r, o, x, 0.5)
                ]
                yield Schema((x,), [()], self._ground_guards, [*scans, *self._swept(x)])
                for field, owner in product(words.fields["vertex"], words.owners):
                    if "arc" in field.kinds:
                        conclusions += self._ahead(field.at((owner, x)), None, x, 0.5)
                for owner, stage in product(words.owners, words.classes["vertex"][1:]):
                    classes.append(tuple(substituted(t, {"x": (owner, x)}) for t in stage))
                if "sequential" in words.model.memory.forms:
                    classes += (
                        (within(a, x, b),) for a, b in permutations(self.pointers("arc"), 2)
                    )
            yield Schema((x,), classes, guards + self._ground_guards, conclusions)

    def _swept(self, b: str) -> Iterator[Conclusion]:
        """The arcs from the vertices on one side of a register await some event."""
        stepped = (r for r in self.pointers("vertex") if r in self._scalars.stepped)
        for r, k in product(stepped, self._words.events["arc"] + self._words.minor["arc"]):
            for side in _sides(("tail", b), r):
                yield Conclusion((side, negation((f"ran{k}", b))), 2)

    def _ahead(
        self, cursor: Content, owner: str | None, b: str, cost: float
    ) -> Iterator[Conclusion]:
        """The arcs of the same list as the cursor, from it on or after it, await some event."""
        same = [differ((owner, b), (owner, cursor.term))] if owner else []
        off = [negation(guard) for guard in cursor.guards[:2]]
        for k, behind in product(self._words.events["arc"] + self._words.minor["arc"], ("<", "<=")):
            literals = (*off, *same, (behind, b, cursor.term), negation((f"ran{k}", b)))
            yield Conclusion(literals, cost + (behind == "<=") / 10)

    def _pairs(self) -> Iterator[Schema]:
        words = self._words
        for kind in self._kinds():
            x, y = VARIABLES[kind]
            classes = [
                a + b for a, b in zip(self._classes(kind, x), self._classes(kind, y), strict=True)
            ]
            mine, its = self._exceptions(kind, x), self._exceptions(kind, y)
            guards = [*map(all_of, mine, its), *mine]
            conclusions = []
            links = [link for link in self._links(kind, "self") if link.kinds]
            if kind == "arc" and len(words.events[kind]) > 1:
                links.append(Content(("tip", "self"), ("vertex",)))
            for link in links:
                one, other = link.at(x), link.at(y)
                conclusions.append(
                    Conclusion(
                        (differ(one.term, other.term), ("=", x, y)), 1.5, one.guards, 0, True
                    )
                )
                conclusions += self._in_order(kind, one, other)
                if kind in ("frame", "cell") and "arc" in link.kinds:
                    conclusions.append(_apart(one, other, ("=", x, y)))
            if kind in ("frame", "cell"):
                cursors = [link.at(x) for link in links if "arc" in link.kinds]
                scans = [
                    c for a in cursors for o in words.owners for c in self._ahead(a, o, "b", 0.5)
                ]
                yield Schema((x, "b"), self._classes(kind, x), [], scans)
            if kind == "arc" and len(words.events["arc"]) > 1:
                scans = [c for o in words.owners for c in self._ahead(Content(x, ()), o, y, 0.5)]
                yield Schema((x, y), self._classes(kind, x), mine, scans)
            yield Schema((x, y), classes, guards + self._ground_guards, conclusions)

    def _in_order(self, kind: str, one: Content, other: Content) -> Iterator[Conclusion]:
        """In an array the later entries are later in time; in a list no member is passed over."""
        x, y = VARIABLES[kind]
        ways = [(one.term, other.term, k) for k in one.kinds]
        ways += [
            ((end, one.term), (end, other.term), "vertex")
            for end in ("tip", "tail")
            if "arc" in one.kinds
        ]
        for mine, its, target in ways:
            for k in self._words.events[target]:
                rank = f"rank{k}"
                if kind in ("frame", "cell"):
                    yield Conclusion(
                        (("<=", y, x), ("<", (rank, mine), (rank, its))), 2, one.guards
                    )
                elif target == kind:
                    earlier, later = ("<=", (rank, x), (rank, y)), ("<=", (rank, y), (rank, x))
                    details = one.guards, 0, True, (f"ran{k}", x)
                    yield Conclusion((earlier, ("<=", (rank, y), (rank, mine))), 2, *details)
                    yield Conclusion((later, ("<=", (rank, mine), (rank, y))), 2, *details)
                    yield from (
                        Conclusion((earlier, guard), 2.5, (), *details[1:]) for guard in one.guards
                    )
