"""What a run has left in its fields and registers, for a program whose problem has no verifier."""

from __future__ import annotations

from typing import Any

from mmix.inputs.garbage import NOISE
from mmix.machine import special
from mmix.machine.integer import signed
from mmix.problems.answer_parts import AnswerPart, Items, Numbers, Pairs
from mmix.program.kind import Layout
from mmix.program.records import Cell
from mmix.simulator import Machine

UNWRITTEN = "?"


def _registers(machine: Machine, layout: Layout[Any]) -> dict[str, int | str]:
    """The values of the named registers, unless marginal or just as the loader set them."""
    given, marginal = layout.registers(), range(machine.g[special.L], machine.g[special.G])
    values: dict[str, int | str] = {}
    for name, symbol in layout.program.image.symbols.items():
        if symbol.is_register and symbol.value not in marginal:
            value = signed(machine.register(symbol.value))
            if given.get(name) != value:
                values[name] = layout.pointee(value) or value
    return values


def final_values(machine: Machine, layout: Layout[Any]) -> dict[str, AnswerPart]:
    """The work fields, those of the input that have changed, and the registers."""
    now, before = machine.memory.view(layout.start, layout.size), memoryview(bytearray(layout.size))
    layout.fill(before)
    parts: dict[str, AnswerPart] = {}
    changed = layout.changed(now)
    for sort, record in layout.program.kind.records.items():
        for field in record.fields:
            values = layout.column(now, sort, field).astype(int)
            if len(record.fields) == 1 == len(layout.program.fields):
                parts[field] = Numbers(field, values)
            elif field not in record.inputs or field in changed:
                old = layout.column(before, sort, field).tolist()
                pairs = []
                for k, value in enumerate(values.tolist()):
                    is_noise = layout.garbage == NOISE and value == old[k]
                    unwritten = is_noise and layout.is_garbage(Cell(sort, k, field))
                    shown = UNWRITTEN if unwritten else layout.pointee(value) or value
                    pairs.append([layout.record_name(sort, k), shown])
                parts[field] = Pairs(field, pairs)
    return parts | {"registers": Items("Registers", _registers(machine, layout))}
