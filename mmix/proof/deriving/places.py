"""Guessing, from traces, the place in a record that each load or store goes to."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from mmix.isa import DATA_SEGMENT
from mmix.program.program import Program
from mmix.proof.deriving.traces import SampleRun
from mmix.proof.trusted.flow import Flow, Unmodelled
from mmix.proof.trusted.memory import FieldPlace

_LARGEST_CELL = 64


class Places(NamedTuple):
    """The place of each access; `stray` are those that go to no record, or to several fields."""

    found: dict[int, FieldPlace]
    cell_size: int
    stray: list[int]


def _refuse_stores_into_code(program: Program, flow: Flow, unseen: Iterable[int]) -> None:
    """A store that no run has reached may still be aimed at the code."""
    image = program.image
    pointers = {i.X for i in flow.instructions.values() if i.opcode.operation == "GETA"}
    pointers |= {
        k for k, x in enumerate(image.globals[:-1], image.first_global) if 0 < x < DATA_SEGMENT
    }
    for at in unseen:
        i = flow.instructions[at]
        if i.opcode.is_store and i.y in pointers:
            raise Unmodelled(at, "this instruction may store into the code")


def _cell_size(offsets: Mapping[int, set[int]]) -> int:
    """The largest size that keeps each access at one place in its cells."""
    size = math.gcd(*(x - min(seen) for seen in offsets.values() for x in seen))
    return size if 0 < size <= _LARGEST_CELL and size % 8 == 0 else math.gcd(size, 8)


def _own_places(flow: Flow, addresses: Mapping[int, set[int]]) -> dict[int, FieldPlace]:
    """An access that keeps to one address is to a variable, unless that lies in a table."""
    tables = {x for seen in addresses.values() if len(seen) > 1 for x in seen}
    found = {}
    for at, seen in addresses.items():
        kind, offset = ("table", 0) if seen & tables else ("data", min(seen))
        found[at] = FieldPlace(kind, offset, flow.instructions[at].opcode.size)
    return found


def places(program: Program, flow: Flow, traces: Sequence[SampleRun]) -> Places:
    """An access that no trace makes is taken to go to the field that it names, if any."""
    spots: dict[int, set[tuple[str, int] | None]] = defaultdict(set)
    own: dict[int, set[int]] = defaultdict(set)
    cells: dict[int, set[int]] = defaultdict(set)
    for trace in traces:
        for step, (address, _) in trace.accesses.items():
            at, spot = trace.sites[step].address, trace.locate(address)
            if address < trace.layout.start:
                own[at].add(address)
            elif spot and spot[0] == "cell":
                cells[at].add(address - trace.layout.workspace)
            else:
                spots[at].add(spot)
    cell_size = _cell_size(cells)
    for at, offsets in cells.items():
        spots[at].add(("cell", min(offsets) % cell_size))
    accesses = [at for at, i in flow.instructions.items() if i.opcode.size]
    unseen = [at for at in accesses if at not in spots and at not in own]
    _refuse_stores_into_code(program, flow, unseen)
    for at in unseen:
        name = program.field_named_at(at)
        for kind, shape in program.kind.records.items():
            if name is not None and name in shape.fields:
                spots[at] = {("key" if kind == "array" else kind, shape.fields[name])}
    found, stray = _own_places(flow, {at: own[at] for at in own if at not in spots}), []
    for at, seen in sorted(spots.items()):
        if len(seen) == 1 and at not in own and (spot := seen.pop()):
            found[at] = FieldPlace(*spot, flow.instructions[at].opcode.size)
        else:
            stray.append(at)
    return Places(found, cell_size, stray)
