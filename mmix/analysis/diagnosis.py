"""After a failure, looking for the commonest cause: a work field read before it was written."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from mmix.analysis.runner import REPLAY_LIMIT, Run, Runner
from mmix.errors import Diagnostic, Fault, LimitExceeded, printable
from mmix.inputs.garbage import NOISE
from mmix.program.kind import Input, Layout
from mmix.program.unwritten import UnwrittenFields
from mmix.progress import Progress
from mmix.simulator.watching import Watcher, follow

_MOST_FIELDS = 3
_SLICE = 20_000


class _GarbageReads(Watcher):
    """Notes, for each field, the first load that saw a byte which no store had written."""

    def __init__(self, layout: Layout[Any]) -> None:
        self.found: dict[str, str] = {}
        self._layout = layout
        self._fields = UnwrittenFields(layout)

    def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
        if is_write:
            self._fields.store(address, size)
        elif garbage := self._fields.garbage(address, size):
            self._note(pc, garbage[0])

    def _note(self, pc: int, address: int) -> None:
        layout, program = self._layout, self._layout.program
        cell = layout.locate(address)
        assert cell is not None and cell.field is not None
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
        for cell in map(layout.locate, self._fields.written if places else ()):
            if cell and cell.field:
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
    end = min(end, runner.max_instructions or end)
    reads = _GarbageReads(layout)
    with suppress(Fault, LimitExceeded):
        while not (machine.halted or reads.found) and machine.instructions < end:
            follow(machine, reads, min(_SLICE, end - machine.instructions))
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
