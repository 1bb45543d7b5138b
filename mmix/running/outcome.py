"""How a run ended: its exit status, and the report that --stats-json writes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mmix.errors import Diagnostic, LimitExceeded
from mmix.machine import Totals
from mmix.simulator import Machine


class Status:
    """The exit statuses that do not come from $255. Those above 250 are MMIXware's."""

    LIMIT, BAD_SOURCE = 1, 2
    INTERRUPTED, OUTPUT_CLOSED = 130, 141  # what a shell shows for SIGINT and SIGPIPE
    BAD_OBJECT, NO_PROGRAM, CANNOT_START, BAD_USAGE = 252, 253, 254, 255


def out_of_memory(program: str) -> LimitExceeded:
    """The error for a MemoryError of the host, as under `ulimit -v`."""
    return LimitExceeded(Diagnostic("this computer has no more memory for the program", program))


@dataclass(frozen=True)
class RunOutcome:
    """How a run ended. `kind` is one of those that docs/reference/simulator.md lists."""

    kind: str
    status: int
    diagnostics: Sequence[Diagnostic] = ()
    machine: Machine | None = None
    """As the run left it; None if the program never started."""

    def as_json(self, program: str) -> dict[str, Any]:
        """The report that --stats-json writes."""
        keys = ("severity", "message", "file", "line", "column", "hint")
        machine = self.machine
        return {
            "schema": 1,
            "program": program,
            "outcome": self.kind,
            "exit_status": self.status,
            **(machine.totals()._asdict() if machine else dict.fromkeys(Totals._fields)),
            "memory": machine.memory.used if machine else None,
            "diagnostics": [{key: getattr(d, key) for key in keys} for d in self.diagnostics],
        }
