"""The forms that an invariant may take, made from what the registers and fields were seen to hold.

Every form is "for all records in a class, but for an exception or two, a conclusion holds".
A class is a stage in the life of a record: one event has happened to it, and another has not.

    sweep      the records on one side of a register are, or are not, in a class
    mark       a field is zero, nonzero or odd throughout a class
    scan       the arcs of a vertex, from a cursor on, have not been visited
    list       a member's link is a member, no two share one, and it is the next in time
    order      a number in a field or register is bounded by another, or counts some events
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import numpy as np

from mmix.isa import DATA_SEGMENT
from mmix.proof.blocks import stepped_registers, uses
from mmix.proof.states import KIND_OF, Samples
from mmix.proof.traces import Trace
from mmix.proof.trusted.memory import is_a
from mmix.proof.trusted.terms import (
    FALSE,
    VARIABLES,
    Term,
    all_of,
    negation,
    substituted,
    within,
)

_SMALL = 1 << 32
_FEW = 4  # different values, which are then worth naming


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


class Family(NamedTuple):
    """Clauses of the form: for records of a class, given up to two guards, a conclusion."""

    variables: tuple[str, ...]
    classes: Sequence[tuple[Term, ...]]
    guards: Sequence[Term]
    conclusions: Sequence[Conclusion]


class Value(NamedTuple):
    """A term, with the kinds of record that it may point to, and the other things it may be."""

    term: Term
    kinds: tuple[str, ...]
    ends: tuple[Term, ...] = ()
    """Particular values, such as 0 and Sent."""
    is_number: bool = False
    excuses: tuple[Term, ...] = ()

    def at(self, x: Term) -> Value:
        """The field that this is of the record `self`, for the record x."""
        excuses = tuple(substituted(term, {"self": x}) for term in self.excuses)
        return self._replace(term=substituted(self.term, {"self": x}), excuses=excuses)

    @property
    def guards(self) -> tuple[Term, ...]:
        return (*self.excuses, *(differ(self.term, end) for end in self.ends))


def differ(one: Term, other: Term) -> Term:
    return negation(("=", one, other))


def _both(term: Term, cost: float, *details: Any) -> Iterator[Conclusion]:
    yield Conclusion((term,), cost, *details)
    yield Conclusion((negation(term),), cost, *details)


def _odd(term: Term) -> Term:
    return ("=", ("mod", term, 2), 1)


def _times(factor: int, term: Term) -> Term:
    return term if factor == 1 else ("*", factor, term)


def _typed(term: Term, seen: Iterable[tuple[Trace, int]]) -> Value:
    kinds, ends, numbers = set(), set[Term](), Counter[int]()
    for trace, x in seen:
        if x in (0, trace.layout.sent):
            ends.add(x and "Sent")
        elif (spot := trace.locate(x)) and spot[1] == 0 and x - trace.layout.start < _SMALL:
            kinds.add(spot[0])
        else:
            numbers[x] += 1
    named = [x for x in sorted(numbers) if len(numbers) <= _FEW or x > 2 * DATA_SEGMENT or x == 1]
    named = [x for x in named[:_FEW] if len(numbers) <= _FEW or x > 1 or kinds]
    return Value(term, tuple(sorted(kinds)), (*sorted(ends, key=str), *named), len(numbers) > _FEW)


class Vocabulary:
    """What is common to all cuts: the fields, the classes, and the registers that are stepped."""

    def __init__(self, samples: Samples, stages: Collection[int]) -> None:
        self.samples, model = samples, samples.model
        self.model, instructions = model, model.flow.instructions.values()
        self.live, read = uses(model)
        followed = uses(model, branches=False).places
        self.events: dict[str, list[int]] = defaultdict(list)
        """The stages of each kind of record."""
        self.minor: dict[str, list[int]] = defaultdict(list)
        """The other events, of which it is only ever said that they have yet to happen."""
        for k, event in enumerate(model.events):
            (self.events if k in stages else self.minor)[event.kind].append(k)
        self.parity = any(i.opcode.condition in ("OD", "EV") for i in instructions)
        self.stepped = stepped_registers(model.flow)
        self.owners = ("tail", "tip") if "reverse" in model.memory.forms else ("tail",)
        self.fields: dict[str, list[Value]] = {kind: [] for kind in VARIABLES}
        for slot in (slot for slot in model.slots if slot in read):
            self.fields[slot.kind] += self._views(slot.name, slot in followed)
        kept = {k for c in model.flow.calls for k in self.live[c.source + 4] if k in model.locals}
        for k in sorted(kept):
            self.fields["frame"] += self._views(f"saved{k}", True)
        self.classes = {kind: self._classes(kind) for kind in ("vertex", "arc")}

    def _views(self, function: str, followed: bool) -> Iterator[Value]:
        """A field; and the pointers in it, if they have a bit set or Sent added."""
        term, stored = (function, "self"), self.samples.stored[function]
        plain = _typed(term, stored)
        yield plain if followed else plain._replace(kinds=())
        if plain.is_number and followed:
            odd = _typed(("-", term, 1), [(trace, x - 1) for trace, x in stored if x % 2])
            if odd.kinds and not odd.is_number:
                yield odd._replace(excuses=(_odd(term),))
            large = [(t, x - t.layout.sent) for t, x in stored if x > 2 * DATA_SEGMENT]
            if (shifted := _typed(("-", term, "Sent"), large)).kinds:
                yield shifted._replace(ends=(), excuses=(("<=", "Sent", term),))

    def _classes(self, kind: str) -> list[tuple[Term, ...]]:
        """Those that differ somewhere, and are not always empty."""
        x = VARIABLES[kind][0]
        ran: list[Term] = [(f"ran{k}", x) for k in self.events[kind]]
        stages = [(one, negation(other)) for one, other in permutations(ran, 2)]
        rows = [states.rows((x,)) for states in self.samples.at.values()]
        distinct: dict[tuple[int, ...], tuple[Term, ...]] = {}
        for stage in ((), *((t,) for t in ran), *((negation(t),) for t in ran), *stages):
            members = tuple(r.bits(all_of(is_a(kind, x), *stage)) for r in rows)
            if any(members) and (
                len(stage) < 2 or any(r.bits(stage[0]) & ~r.bits(stage[1]) for r in rows)
            ):
                distinct.setdefault(members, stage)
        return list(distinct.values())


class Idioms:
    """The families of clauses at one cut."""

    def __init__(self, vocabulary: Vocabulary, cut: int) -> None:
        self._words, model = vocabulary, vocabulary.model
        self._states = states = vocabulary.samples.at[cut]
        names = [f"${k}" for k in model.registers if k in vocabulary.live[cut]]
        self.registers = [
            _typed(name, ((state.trace, state.values[name]) for state in states.states))
            for name in names + ["rJ"] * bool(model.flow.calls)
        ]
        self._stepped = {f"${k}" for k in vocabulary.stepped[cut]}
        self._equations = {r.term: list(self._linear(r)) for r in self.registers}
        factors = (abs(x) for found in self._equations.values() for _, xs in found for x in xs)
        self._factors = sorted({1, *(x for x in factors if 0 < x <= 4)})
        self._ground_guards = list(self._guards())
        self.families = [self._ground(), *self._singles(), *self._pairs()]

    def pointers(self, kind: str) -> list[Term]:
        return [r.term for r in self.registers if kind in r.kinds]

    def _ranks(self, kind: str, term: Term) -> list[Term]:
        return [(f"rank{k}", term) for k in self._words.events[kind]]

    def _guards(self) -> Iterator[Term]:
        for r in self.registers:
            for end in r.ends:
                yield from (differ(r.term, end), ("=", r.term, end))
            if r.is_number and self._words.parity:
                yield from (_odd(r.term), negation(_odd(r.term)))
        for kind in ("vertex", "arc", "cell"):
            for one, other in combinations(self.pointers(kind), 2):
                yield from (differ(one, other), ("=", one, other))
        for k in self._words.minor["run"]:
            yield from ((f"ran{k}", 0), negation((f"ran{k}", 0)))
        if self._words.model.flow.calls:
            yield from (("=", "depth", 0), differ("depth", 0))

    def _linear(self, register: Value) -> Iterator[tuple[Term, list[int]]]:
        """Equations that give a register from N and the counts of up to three events."""
        rows = self._states.rows(())
        base: Term = "Workspace" if "cell" in register.kinds else 0
        target = (rows.column(register.term) - rows.column(base)).view(np.int64)
        if not rows.count or np.abs(target).max() > _SMALL or len(set(target.tolist())) < 3:
            return
        words = self._words
        events = (
            *words.events["vertex"],
            *words.events["arc"],
            *words.minor["vertex"],
            *words.minor["arc"],
        )
        counts = [f"count{k}" for k in events]
        counts += ["depth"] * bool(self._words.model.flow.calls)
        found = 0
        for size in range(4):
            for chosen in combinations(counts, size):
                terms: list[Term] = [*chosen, "N", "M", 1]
                matrix = np.array([rows.column(term)[:300] for term in terms], np.int64).T
                xs = np.linalg.lstsq(matrix, target[:300])[0].round().astype(np.int64)
                if xs[:size].all() and (matrix @ xs == target[:300]).all():
                    parts = [_times(int(x), t) for x, t in zip(xs, terms, strict=True) if x]
                    yield ("=", register.term, ("+", base, *parts)), xs[:size].tolist()
                    found += 1
            if found:
                return

    def _about(self, value: Value, others: Sequence[Value], cost: float) -> Iterator[Conclusion]:
        """What may be said of a value, by itself and in relation to others."""
        term, guards, events = value.term, value.guards, self._words.events
        is_link, sequential = (
            isinstance(term, tuple),
            "sequential" in self._words.model.memory.forms,
        )
        for end in dict.fromkeys((0, *value.ends) if value.ends or value.is_number else ()):
            yield from _both(("=", term, end), cost + (end != 0) / 2, value.excuses)
        if self._words.parity and not value.excuses and term not in KIND_OF:
            yield from _both(_odd(term), cost)
        for kind in value.kinds:
            if not (isinstance(term, tuple) and term[0] in ("tail", "tip")):
                yield Conclusion((is_a(kind, term),), cost - 0.5, guards, 0, is_link)
            for k in events[kind]:
                yield from _both((f"ran{k}", term), cost, guards, 0, is_link)
            for k in self._words.minor[kind]:
                yield Conclusion((negation((f"ran{k}", term)),), cost + is_link, guards)
            for other in (other for other in others if kind in other.kinds):
                yield from _both(("=", term, other.term), cost + 0.5, guards, 0, is_link)
                if kind == "cell" or (kind == "arc" and sequential):
                    yield from _both(("<", other.term, term), cost + 0.5)
                yield from self._in_time(kind, value, other.term, cost + 1)
        if "arc" in value.kinds:
            if sequential:
                yield Conclusion((("arc", term), ("=", term, "End")), cost)
            for end in ("tail", "tip"):
                yield from self._about(
                    Value((end, term), ("vertex",), excuses=guards), others, cost
                )
        if value.is_number and not value.excuses:
            bounds = [other.term for other in others if other.is_number]
            for bound in (*bounds, "Sent"):
                yield from _both(("<", term, bound), cost + 2, guards, 2)
                yield from _both(("<", bound, term), cost + 2, guards, 2)
            for k, factor in product(events["vertex"], self._factors):
                bound = _times(factor, f"count{k}")
                yield Conclusion((("<=", term, bound),), cost + 2, guards, 2)

    def _in_time(self, kind: str, value: Value, other: Term, cost: float) -> Iterator[Conclusion]:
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

    def _ground(self) -> Family:
        words, conclusions = self._words, list[Conclusion]()
        for j, r in enumerate(self.registers):
            others = self.registers[:j] + self.registers[j + 1 :]
            conclusions += self._about(r, others, 1)
            conclusions += (Conclusion((equation,), 1) for equation, _ in self._equations[r.term])
            for pointer in self.pointers("vertex") if r.is_number else ():
                fields = [f.at(pointer).term for f in words.fields["vertex"] if f.is_number]
                ranks = product(self._factors, self._ranks("vertex", pointer))
                for term in (*fields, *(_times(factor, rank) for factor, rank in ranks)):
                    conclusions.append(Conclusion((("=", r.term, term),), 2, (), 2))
                    conclusions += _both(("<", r.term, term), 4, (), 2)
                    conclusions += _both(("<", term, r.term), 4, (), 2)
            if words.model.flow.calls:
                conclusions.append(Conclusion((("=", r.term, ("site", ("-", "depth", 1))),), 1))
        for field in (f for f in words.fields["vertex"] if not f.excuses):
            conclusions.append(Conclusion((("=", field.at("Sent").term, 0),), 1))
        for k in range(len(words.model.events)):
            conclusions.append(Conclusion((("=", f"count{k}", 0),), 1))
            conclusions.append(Conclusion((("=", f"count{k}", "N"),), 2, (), 1))
        conclusions += (Conclusion((guard,), 1.5) for guard in self._ground_guards)
        conclusions.append(Conclusion((FALSE,), 0))
        return Family((), [()], self._ground_guards, conclusions)

    def _links(self, kind: str, x: Term) -> list[Value]:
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
            return [
                (within(("+", low, j), x, ("+", past, k)),)
                for (low, past), (j, k) in product(spans, ((0, 0), (0, 8), (8, 8)))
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

    def _singles(self) -> Iterator[Family]:
        words = self._words
        for kind in self._kinds():
            x = VARIABLES[kind][0]
            itself, links = Value(x, (kind,)), self._links(kind, x)
            classes, guards = self._classes(kind, x), self._exceptions(kind, x)
            for r in (r for r in self.pointers(kind) if r in self._stepped and kind != "cell"):
                guards += (("<", x, r), ("<=", r, x), ("<=", x, r), ("<", r, x))
            ends = [Value((end, x), ("vertex",)) for end in ("tail", "tip") if kind == "arc"]
            tips = [
                Value(("tip", r), ("vertex",)) for r in self.pointers("arc") if kind == "vertex"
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
                    others += (Value(("tail", r), ("vertex",)) for r in self.pointers("arc"))
                if kind == "frame":
                    others += links[:j] + links[j + 1 :]
                    conclusions.append(Conclusion((("=", link.term, ("site", ("-", x, 1))),), 1))
                if link.is_number:
                    others += (
                        link_at
                        for r in self.pointers(kind)
                        for link_at in self._links(kind, r)[j : j + 1]
                    )
                    for factor, rank in product(self._factors, self._ranks(kind, x)):
                        others.append(Value(_times(factor, rank), (), is_number=True))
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
                yield Family((x,), [()], self._ground_guards, scans)
                for field, owner in product(words.fields["vertex"], words.owners):
                    if "arc" in field.kinds:
                        conclusions += self._ahead(field.at((owner, x)), None, x, 0.5)
                for owner, stage in product(words.owners, words.classes["vertex"][1:]):
                    classes.append(tuple(substituted(t, {"x": (owner, x)}) for t in stage))
                if "sequential" in words.model.memory.forms:
                    classes += (
                        (within(a, x, b),) for a, b in permutations(self.pointers("arc"), 2)
                    )
            yield Family((x,), classes, guards + self._ground_guards, conclusions)

    def _ahead(self, cursor: Value, owner: str | None, b: str, cost: float) -> Iterator[Conclusion]:
        """The arcs of the same list as the cursor, from it on or after it, await some event."""
        same = [differ((owner, b), (owner, cursor.term))] if owner else []
        off = [negation(guard) for guard in cursor.guards[:2]]
        for k, behind in product(self._words.events["arc"] + self._words.minor["arc"], ("<", "<=")):
            literals = (*off, *same, (behind, b, cursor.term), negation((f"ran{k}", b)))
            yield Conclusion(literals, cost + (behind == "<=") / 10)

    def _pairs(self) -> Iterator[Family]:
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
            links += [Value(("tip", "self"), ("vertex",))] * (
                len(words.events[kind]) > 1 and kind == "arc"
            )
            for link in links:
                one, other = link.at(x), link.at(y)
                conclusions.append(
                    Conclusion(
                        (differ(one.term, other.term), ("=", x, y)), 1.5, one.guards, 0, True
                    )
                )
                conclusions += self._in_order(kind, one, other)
            if kind in ("frame", "cell"):
                cursors = [link.at(x) for link in links if "arc" in link.kinds]
                scans = [
                    c for a in cursors for o in words.owners for c in self._ahead(a, o, "b", 0.5)
                ]
                yield Family((x, "b"), self._classes(kind, x), [], scans)
            if kind == "arc" and len(words.events["arc"]) > 1:
                scans = [c for o in words.owners for c in self._ahead(Value(x, ()), o, y, 0.5)]
                yield Family((x, y), self._classes(kind, x), mine, scans)
            yield Family((x, y), classes, guards + self._ground_guards, conclusions)

    def _in_order(self, kind: str, one: Value, other: Value) -> Iterator[Conclusion]:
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
