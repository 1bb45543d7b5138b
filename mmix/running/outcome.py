"""How a run ended: its exit status, and the report that --stats-json writes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mmix.errors import Diagnostic, LimitExceeded
from mmix.machine import Totals
from mmix.machine.cache import CacheLevel
from mmix.simulator import Machine


class Status:
    """The exit statuses that do not come from $255. Those above 250 are MMIXware's."""

    LIMIT, BAD_SOURCE, OUTPUT_FAILED = 1, 2, 2
    INTERRUPTED, OUTPUT_CLOSED = 130, 141  # what a shell shows for SIGINT and SIGPIPE
    BAD_OBJECT, NO_PROGRAM, CANNOT_START, BAD_USAGE = 252, 253, 254, 255


def out_of_memory(program: str) -> LimitExceeded:
    """The error for a MemoryError of the host, as under `ulimit -v`."""
    return LimitExceeded(Diagnostic("this computer has no more memory for the program", program))


def cache_lines(levels: Sequence[Mapping[str, int]]) -> Iterator[str]:
    """A line for each level of `RunOutcome.cache`."""
    for k, level in enumerate(levels, 1):
        shape = CacheLevel(level["size"], level["ways"], level["line"])
        line = f"L{k} ({shape}): {_misses(level['misses'], level['accesses'])}"
        if spills := level["spill_accesses"]:
            line += f"; register stack: {_misses(level['spill_misses'], spills)}"
        yield line


def _misses(misses: int, accesses: int) -> str:
    rate = f" ({misses / accesses:.1%})" if accesses else ""
    return f"{misses:,} of {accesses:,} accesses missed{rate}"


@dataclass(frozen=True)
class RunOutcome:
    """How a run ended. `kind` is one of those that docs/reference/simulator.md lists."""

    kind: str
    status: int
    diagnostics: Sequence[Diagnostic] = ()
    machine: Machine | None = None
    """As the run left it; None if the program never started."""

    @property
    def cache(self) -> list[dict[str, int]]:
        """The accesses and misses at each level of --cache."""
        machine = self.machine
        counts = machine.counts().cache if machine and machine.cache else None
        return counts.as_json() if counts else []

    @cached_property
    def functions(self) -> list[dict[str, Any]]:
        """The calls and costs of each function, dearest first."""
        from mmix.running.functions import function_costs

        return function_costs(self.machine) if self.machine else []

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
            "cache": self.cache,
            "functions": self.functions,
            "diagnostics": [{key: getattr(d, key) for key in keys} for d in self.diagnostics],
        }
