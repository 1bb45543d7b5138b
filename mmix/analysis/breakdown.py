"""Where the mems of a run went: by instruction, by step and by field.

All of it follows from how often each instruction ran. A load or store is charged to the field
that it names; for one that names none, a short run is repeated with its addresses watched.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from mmix.analysis.runner import REPLAY_LIMIT, Run, Runner
from mmix.isa import OPCODES, Opcode
from mmix.machine import Observer
from mmix.program.program import Program

OTHER = "other"
"""Stands for the accesses, and the instructions, that belong to no field or step."""


class FieldCount(NamedTuple):
    """How often a field was fetched, and stored into."""

    reads: int
    writes: int


class StepCount(NamedTuple):
    """How often a step began, and what all of its instructions cost."""

    entries: int
    mems: int
    oops: int


def opcodes(program: Program) -> dict[int, Opcode]:
    """The opcode of each instruction of the program, by address."""
    return {
        address: OPCODES[chunk.data[address - chunk.address]]
        for chunk in program.image.chunks
        for address in program.code
        if 0 <= address - chunk.address < len(chunk.data)
    }


def reads_and_writes(opcode: Opcode) -> FieldCount:
    if opcode.operation == "CSWAP":
        return FieldCount(1, 1)
    if opcode.is_store or opcode.operation == "SAVE":
        return FieldCount(0, opcode.mems)
    return FieldCount(opcode.mems, 0)


def _oops(opcode: Opcode, times: int, taken: int) -> int:
    if not opcode.is_branch:
        return opcode.oops * times
    return times + 2 * (times - taken if opcode.is_probable else taken)


def by_step(run: Run) -> dict[str, StepCount]:
    """The cost of each step, in source order."""
    program, counts = run.program, run.counts
    mems, oops = Counter[str](), Counter[str]()
    for address, opcode in opcodes(program).items():
        label, times = program.step_at[address].label, counts.executed.get(address, 0)
        mems[label] += opcode.mems * times
        oops[label] += _oops(opcode, times, counts.taken.get(address, 0))
    steps = {
        label: StepCount(counts.executed.get(address, 0), mems[label], oops[label])
        for label, _, address in program.steps
    }
    rest = StepCount(0, counts.mems - mems.total(), counts.oops - oops.total())
    return {**steps, OTHER: rest} if any(rest) else steps  # code that the program wrote itself


def watch(runner: Runner, run: Run, unnamed: Mapping[int, Opcode]) -> Counter[tuple[int, str]]:
    """How often each of these instructions touches each field, or OTHER, found by running again."""
    layout, machine = runner.load(run.input, run.garbage), runner.machine
    touched = Counter[tuple[int, str]]()

    class Watcher(Observer):
        def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
            if pc not in unnamed or (is_write and unnamed[pc].operation == "CSWAP"):
                return
            cell = layout.locate(address)
            touched[pc, cell.field if cell and cell.field else OTHER] += 1

    machine.observer = Watcher()
    try:
        machine.run()
    finally:
        machine.observer = None
    return touched


def unwatched(run: Run) -> list[int]:
    """The loads and stores that name no field, if the run is too long to see what they touched."""
    if run.counts.instructions <= REPLAY_LIMIT:
        return []
    used = (at for at, op in opcodes(run.program).items() if op.mems and at in run.counts.executed)
    return [at for at in used if not run.program.field_named_at(at)]


def by_field(runner: Runner, run: Run) -> dict[str, FieldCount]:
    """The reads and writes of each field, in the order declared. This may use the machine."""
    program, executed = run.program, run.counts.executed
    accesses = {at: op for at, op in opcodes(program).items() if op.mems and executed.get(at)}
    named = {at: field for at in accesses if (field := program.field_named_at(at))}
    touched = Counter({(at, field): executed[at] for at, field in named.items()})
    unnamed = {at: op for at, op in accesses.items() if at not in named and op.mems <= 2}
    if unnamed and run.counts.instructions <= REPLAY_LIMIT:
        touched += watch(runner, run, unnamed)
    left = Counter({at: executed[at] for at in accesses})
    for (at, _), times in touched.items():
        left[at] -= times
    touched += Counter({(at, OTHER): times for at, times in left.items()})
    reads, writes = Counter[str](), Counter[str]()
    for (at, field), times in touched.items():
        each = reads_and_writes(accesses[at])
        reads[field] += each.reads * times
        writes[field] += each.writes * times
    reads[OTHER] += run.counts.mems - reads.total() - writes.total()
    names = [*program.fields, OTHER] if reads[OTHER] or writes[OTHER] else program.fields
    return {name: FieldCount(reads[name], writes[name]) for name in names}
