"""After a failure, looking for the commonest cause: a work field read before it was written."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from mmix.analysis.runner import REPLAY_LIMIT, Run, Runner
from mmix.errors import Diagnostic, Fault, LimitExceeded, printable
from mmix.inputs.garbage import NOISE
from mmix.machine import Observer
from mmix.program.kind import Input, Layout
from mmix.progress import Progress

_MOST_FIELDS = 3
_SLICE = 20_000


class _GarbageReads(Observer):
    """Notes, for each field, the first load that saw a byte which no store had written."""

    def __init__(self, layout: Layout[Any]) -> None:
        self.found: dict[str, str] = {}
        self._layout = layout
        self._written: dict[int, int] = {}
        """For each octabyte, a bit for each byte."""

    def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
        octa, mask = address >> 3, (1 << size) - 1 << address % 8
        written = self._written.get(octa, 0)
        if is_write:
            self._written[octa] = written | mask
        elif unwritten := mask & ~written:
            self._note(pc, (octa << 3) + (unwritten & -unwritten).bit_length() - 1)

    def _note(self, pc: int, address: int) -> None:
        layout, program = self._layout, self._layout.program
        cell = layout.locate(address)
        if cell is None or cell.field is None or not layout.is_garbage(cell):
            return
        offsets, named = program.kind.records[cell.kind].fields, program.field_named_at(pc)
        field = named if named and offsets.get(named) == offsets[cell.field] else cell.field
        if field in self.found or (statement := program.code.get(pc & ~3)) is None:
            return
        file, line = statement.place
        where = f"line {line}" if file == program.image.name else f"line {line} of {file}"
        self.found[field] = printable(
            f"{layout.cell_name(cell._replace(field=field))} was read before it was ever written, "
            f"at {where}: {statement.opcode} {statement.operands}"
        )

    def never_written(self, flaw: str) -> Iterator[str]:
        """The work fields that the flaw speaks of, and that no store touched in any record."""
        layout, records = self._layout, self._layout.program.kind.records
        places = {
            (sort, record.fields[field]): field
            for sort, record in records.items()
            for field in re.findall(r"\w+", flaw)
            if field in record.fields and field not in record.inputs
        }
        for octa, mask in self._written.items() if places else ():
            for byte in range(8):
                if mask >> byte & 1 and (cell := layout.locate(8 * octa + byte)) and cell.field:
                    places.pop((cell.kind, records[cell.kind].fields[cell.field]), None)
        return (f"The program never wrote {field}" for field in places.values())


def diagnose(
    runner: Runner, input: Input, garbage: str = NOISE, flaw: str | None = None
) -> list[str]:
    """A sentence for the first such read of each field, found by running the beginning again.

    Where the program read no garbage, the verifier that found the `flaw` may have.
    """
    layout, machine = runner.load(input, garbage), runner.machine
    end = min(REPLAY_LIMIT, 50_000 + 200 * runner.program.kind.size(input))
    machine.observer = reads = _GarbageReads(layout)
    try:
        with suppress(Fault, LimitExceeded):
            while not (machine.halted or reads.found) and machine.instructions < end:
                machine.run(steps=_SLICE)
    finally:
        machine.observer = None
    if flaw and machine.halted and not reads.found:
        return list(reads.never_written(flaw))
    return list(reads.found.values())[:_MOST_FIELDS]


def run_diagnosed(runner: Runner, input: Input, progress: Progress, garbage: str = NOISE) -> Run:
    """As `runner.run`; but the error of a run that faults or never halts has the diagnosis too."""
    try:
        return runner.run(input, progress, garbage)
    except (Fault, LimitExceeded) as error:
        if error.diagnostics[0].file is None:  # it was not the program that met the limit
            raise
        name, found = runner.program.image.name, diagnose(runner, input, garbage)
        notes = (Diagnostic(sentence, name, severity="warning") for sentence in found)
        raise type(error)(*error.diagnostics, *notes) from None
