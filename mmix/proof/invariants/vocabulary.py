"""What the registers and fields were seen to hold, and the classes that records pass through."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import permutations, product
from typing import NamedTuple

from mmix.isa import DATA_SEGMENT
from mmix.proof.deriving.blocks import is_step, stepped_registers, uses
from mmix.proof.deriving.traces import SampleRun
from mmix.proof.invariants.indexing import Index, Indexing
from mmix.proof.invariants.linear import SMALL
from mmix.proof.invariants.states import Samples
from mmix.proof.trusted.memory import FieldPlace, is_a
from mmix.proof.trusted.terms import (
    VARIABLES,
    Term,
    all_of,
    negation,
    substituted,
    symbols,
)

VERY_ODD = 1.0
_FEW = 4  # different values, which are then worth naming


class Content(NamedTuple):
    """A term, with the kinds of record that it may point to, and the other things it may be."""

    term: Term
    kinds: tuple[str, ...]
    ends: tuple[Term, ...] = ()
    """Particular values, such as 0 and Sent."""
    is_number: bool = False
    excuses: tuple[Term, ...] = ()

    def at(self, x: Term) -> Content:
        """The field that this is of the record `self`, for the record x."""
        excuses = tuple(substituted(term, {"self": x}) for term in self.excuses)
        return self._replace(term=substituted(self.term, {"self": x}), excuses=excuses)

    @property
    def guards(self) -> tuple[Term, ...]:
        return (*self.excuses, *(differ(self.term, end) for end in self.ends))


def differ(one: Term, other: Term) -> Term:
    return negation(("=", one, other))


def odd(term: Term) -> Term:
    return ("=", ("mod", term, 2), 1)


def _typed(term: Term, seen: Iterable[tuple[SampleRun, int]], cell_size: int) -> Content:
    kinds, ends, numbers, below = set(), set[Term](), Counter[int](), Counter[int]()
    for trace, x in seen:
        spot = trace.locate(x, cell_size) if 0 <= x - trace.layout.start < SMALL else None
        if x in (0, trace.values["Sent"]):
            ends.add(x and "Sent")
        elif spot and spot[1] == 0:
            kinds.add(spot[0])
        elif x == trace.layout.workspace - cell_size:  # perhaps the top of an empty stack
            below[x] += 1
        else:
            numbers[x] += 1
    numbers.update(() if "cell" in kinds else below)
    named = [x for x in sorted(numbers) if len(numbers) <= _FEW or x > 2 * DATA_SEGMENT or x == 1]
    named = [x for x in named[:_FEW] if len(numbers) <= _FEW or x > 1 or kinds]
    return Content(
        term, tuple(sorted(kinds)), (*sorted(ends, key=str), *named), len(numbers) > _FEW
    )


class Vocabulary:
    """What is common to all cuts: the fields, the classes, and the registers that are stepped."""

    def __init__(
        self, samples: Samples, stages: Mapping[int, Collection[tuple[bool, str]]]
    ) -> None:
        self.samples, model, self._stages = samples, samples.model, stages
        self.model, instructions = model, model.flow.instructions.values()
        self.live, read = uses(model)
        self.followed = uses(model, branches=False)
        """What may affect an address."""
        self.indexing = Indexing(model, samples.traces)
        self.events: dict[str, list[int]] = defaultdict(list)
        """The stages of each kind of record."""
        self.minor: dict[str, list[int]] = defaultdict(list)
        """The other events, of which it is only ever said that they have yet to happen."""
        for k, event in enumerate(model.events):
            (self.events if k in stages else self.minor)[event.kind].append(k)
        self.parity = any(i.opcode.condition in ("OD", "EV") for i in instructions)
        added_to = {i.y for i in instructions if is_step(i)}
        loads = [at for at, i in model.flow.instructions.items() if i.opcode.is_load]
        loads = [at for at in loads if model.flow.instructions[at].X in added_to]
        places = [model.memory.places[at] for at in loads if at in model.memory.places]
        self.tallies = {place.name for place in places if place in read}
        """The fields whose values are counted up or down, such as distances and degrees."""
        self.stepped = stepped_registers(model.flow)
        self.owners = ("tail", "tip") if "reverse" in model.memory.forms else ("tail",)
        self.fields: dict[str, list[Content]] = {kind: [] for kind in VARIABLES}
        self.variables: list[Term] = []
        """The places in memory that serve as registers do: their records never change."""
        for slot in (slot for slot in model.slots if slot in read):
            self._add_slot(slot)
        for k in model.locals:
            self._add_saved(k)
        self.classes = {kind: self._classes(kind) for kind in ("vertex", "arc")}

    def oddity(self, stage: Sequence[Term], names: Collection[str]) -> float:
        """A link is most plainly spoken of from the event that stores it to that which loads it."""
        oddity, of_vertices = 0.0, any("x" in symbols(term) for term in stage)
        for name, (is_store, cost) in product(names, ((True, VERY_ODD), (False, 0.5))):
            events = [
                f"ran{k}" for k, touches in self._stages.items() if (is_store, name) in touches
            ]
            bounds = [term if is_store else negation(term) for term in stage]
            named = [t[0] for t in bounds if isinstance(t, tuple) and t[1] in VARIABLES["vertex"]]
            if events and (named[0] not in events if named else of_vertices and not is_store):
                oddity += cost
        return oddity

    def typed(self, term: Term, seen: Iterable[tuple[SampleRun, int]]) -> Content:
        return _typed(term, seen, self.model.memory.cell_size)

    def _add_slot(self, slot: FieldPlace) -> None:
        model, indexing = self.model, self.indexing
        records = [0] if slot.kind == "data" else [x for p, x in indexing.fixed if p == slot]
        self.variables += ((slot.name, record) for record in records)
        loads = [model.flow.instructions[at] for at, p in model.memory.places.items() if p == slot]
        indices = {x: None for i in loads if i.opcode.is_load for x in indexing.by_register[i.X]}
        stored = self.samples.stored[slot.name]
        views = list(self._views(slot.name, stored, slot in self.followed.places, indices))
        if slot.kind in self.fields:
            self.fields[slot.kind] += views
        for index in (index for place, index in indexing.by_vertex if place == slot):
            self.fields["vertex"] += [views[0].at(index.at("self"))]

    def _add_saved(self, k: int) -> None:
        """A register may hold an arc at one call, say, and a number at another."""
        name, calls = f"saved{k}", self.samples.saved[k]
        kinds = {self.typed(name, seen).kinds for seen in calls.values()}
        if len(kinds) == 1:
            seen = self.samples.stored[name]
            self.fields["frame"] += self._views(name, seen, True, self.indexing.by_register[k])
        for back, seen in calls.items() if len(kinds) > 1 else ():
            field = self.typed((name, "self"), seen)
            called_there = ("=", ("site", "self"), back)
            self.fields["frame"].append(field._replace(excuses=(called_there,) * bool(field.kinds)))

    def _views(
        self,
        function: str,
        stored: Sequence[tuple[SampleRun, int]],
        followed: bool,
        indices: Iterable[Index],
    ) -> Iterator[Content]:
        """A field; and the pointers in it, if they have a bit set or Sent added, or are indices."""
        term = function, "self"
        plain = self.typed(term, stored)
        yield plain if followed else plain._replace(kinds=())
        if plain.is_number and followed:
            tagged = self.typed(("-", term, 1), [(trace, x - 1) for trace, x in stored if x % 2])
            if tagged.kinds and not tagged.is_number:
                yield tagged._replace(excuses=(odd(term),))
            large = [(t, x - t.values["Sent"]) for t, x in stored if x > 2 * DATA_SEGMENT]
            if (shifted := self.typed(("-", term, "Sent"), large)).kinds:
                yield shifted._replace(ends=(), excuses=(("<=", "Sent", term),))
            yield from (Content(index.at(term), (index.kind,)) for index in indices)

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
