"""An assembler and simulator for Knuth's MMIX that counts the mems of graph algorithms.

The names in `__all__` are the public API. Each is imported when it is first used,
so that the commands start quickly.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mmix.analysis.checking.check import Findings, check
    from mmix.analysis.counting import Report, count
    from mmix.assembler import assemble
    from mmix.errors import AssemblyError, Fault, InputError, LimitExceeded, MmixError
    from mmix.graphbase.graph import Graph
    from mmix.graphbase.sources import load_graph, write_graph

__version__ = "1.0.0"

__all__ = [
    "AssemblyError",
    "Fault",
    "Findings",
    "Graph",
    "InputError",
    "LimitExceeded",
    "MmixError",
    "Report",
    "assemble",
    "check",
    "count",
    "load_graph",
    "write_graph",
]

_HOMES = {
    "analysis.checking.check": ("Findings", "check"),
    "analysis.counting": ("Report", "count"),
    "assembler": ("assemble",),
    "errors": ("AssemblyError", "Fault", "InputError", "LimitExceeded", "MmixError"),
    "graphbase.graph": ("Graph",),
    "graphbase.sources": ("load_graph", "write_graph"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"mmix.{module}"), name)
        raise AttributeError(f"module 'mmix' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
