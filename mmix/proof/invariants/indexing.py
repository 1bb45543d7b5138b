"""How the addresses of records were seen to depend on numbers, as in `Vertices+16i`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mmix.proof.deriving.traces import Numbers, SampleRun
from mmix.proof.invariants.linear import SMALL, fitted, linear_term
from mmix.proof.trusted.memory import FieldPlace
from mmix.proof.trusted.paths import Model
from mmix.proof.trusted.terms import Term

_MOST_STEPS = 400  # of each instruction


class Index(NamedTuple):
    """The record of this kind at base + scale·(x - origin)."""

    kind: str
    base: Term
    scale: Fraction
    origin: int = 0

    def at(self, x: Term) -> Term:
        top, bottom = self.scale.as_integer_ratio()
        multiple = linear_term([(top, x), (-top, self.origin)])
        offset = ("div", multiple, bottom) if bottom > 1 else multiple
        return linear_term([(1, self.base), (1, offset)])


class _Accesses:
    """Some of the times that one instruction ran: the record, the registers, N, M and 1."""

    def __init__(self, model: Model, place: FieldPlace, steps: Sequence[tuple[SampleRun, int]]):
        self.place, self._start = place, model.memory.start
        self._origin: Term = "Workspace" if place.kind == "cell" else self._start
        rows = [
            (
                trace.accesses[step][0] - place.offset,
                trace.layout.workspace if place.kind == "cell" else self._start,
                trace.values["N"],
                trace.values["M"],
                1,
                *trace.registers[step][:-1],
            )
            for trace, step in steps[:: len(steps) // _MOST_STEPS + 1]
        ]
        records, origins, *columns = np.array(rows, np.uint64).view(np.int64).T
        self._records, self._sizes = records - origins, columns[:3]
        self.registers = dict(zip(model.registers, columns[3:], strict=True))

    def _base(self, factors: Sequence[Fraction]) -> Term | None:
        if any(x.denominator > 1 for x in factors):
            return None
        n, m, constant = factors
        return linear_term([(1, self._origin), (n, "N"), (m, "M"), (constant, 1)])

    def fixed(self) -> Term | None:
        """The record, if it depends on nothing but the size of the input."""
        factors = fitted(self._records, self._sizes)
        return None if factors is None else self._base(factors)

    def index(self, values: Numbers, origin: int = 0) -> Index | None:
        """The record as a function of these values, if they are near the origin."""
        values = values - origin
        if values.min() < -SMALL or values.max() > SMALL or fitted(values, self._sizes):
            return None
        factors = fitted(self._records, [values, *self._sizes])
        if not factors or not factors[0] or (base := self._base(factors[1:])) is None:
            return None
        return Index(self.place.kind, base, factors[0], origin)

    def vertices(self, values: Numbers, size: int) -> bool:
        """Whether all of these values are vertices."""
        number, offset = np.divmod(values - self._start, size)
        return bool(((number >= 0) & (number < self._sizes[0]) & (offset == 0)).all())


class Indexing:
    """What the accesses of a program have in common, from run to run."""

    def __init__(self, model: Model, traces: Sequence[SampleRun]) -> None:
        self._model = model
        steps: dict[int, list[tuple[SampleRun, int]]] = defaultdict(list)
        for trace in traces:
            for step in trace.accesses:
                steps[trace.sites[step].address].append((trace, step))
        accesses = {
            at: _Accesses(model, place, steps[at])
            for at, place in sorted(model.memory.places.items())
            if place.kind not in ("data", "table") and at in steps
        }
        self.by_register: dict[int, dict[Index, None]] = defaultdict(dict)
        """The records that each register selects, as a number."""
        loads: list[tuple[FieldPlace, Term]] = []
        stores: list[tuple[FieldPlace, Term]] = []
        for at, seen in accesses.items():
            if (record := seen.fixed()) is not None:
                is_load = model.flow.instructions[at].opcode.is_load
                (loads if is_load else stores).append((seen.place, record))
            for k, values in seen.registers.items():
                if index := seen.index(values):
                    self.by_register[k][index] = None
        self.fixed = [x for x in dict.fromkeys(stores) if x[0].kind == "key" or x in loads]
        """The places and records of sentinels, and of variables that are kept in the workspace."""
        cells = [seen for seen in accesses.values() if seen.place.kind == "cell"]
        self.by_vertex = dict.fromkeys((x.place, y) for x in cells for y in self._by_vertex(x))
        """Arrays in the workspace that have an entry for each vertex."""

    @property
    def all(self) -> list[Index]:
        """Those of any register; with the vertices from 0 and from 1, if they go by number."""
        found = [index for indices in self.by_register.values() for index in indices]
        is_passed_on = self._model.flow.calls and self._computes_with_vertices("ADD")
        if is_passed_on or any(index.kind == "vertex" for index in found):
            start, size = self._model.memory.start, self._model.memory.vertex.size
            found += (Index("vertex", base, Fraction(size)) for base in (start, start - size))
        return list(dict.fromkeys(found))

    @property
    def numbered(self) -> set[str]:
        """The kinds of record whose numbers the program works with."""
        places = self._model.memory.places.values()
        has_arrays = any(place.kind in ("cell", "table") for place in places)
        has_offsets = has_arrays and self._computes_with_vertices("SUB")
        by_vertex = {"vertex"} if self.by_vertex or has_offsets else set()
        return {index.kind for index in self.all} | by_vertex

    def _computes_with_vertices(self, operation: str) -> bool:
        """Whether some form of this operation combines Vertices with another register."""
        model = self._model
        return bool(model.memory.records) and any(
            operation in i.opcode.operation
            and i.y_is_register
            and i.z_is_register
            and model.memory.start in (model.loaded[i.y], model.loaded[i.z])
            for i in model.flow.instructions.values()
        )

    def _by_vertex(self, seen: _Accesses) -> Iterator[Index]:
        memory = self._model.memory
        for k, values in seen.registers.items() if memory.records else ():
            choices = [values]
            for index in self.by_register[k]:
                if index.kind == "vertex" and isinstance(index.base, int):
                    choices.append(index.base + int(index.scale) * values)
            for vertices in choices:
                is_vertex = seen.vertices(vertices, memory.vertex.size)
                if is_vertex and (found := seen.index(vertices, memory.start)):
                    yield found
