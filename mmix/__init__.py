"""An assembler and simulator for Knuth's MMIX that counts the mems of graph algorithms.

The names in `__all__` are the public API. Each is imported when it is first used,
so that the commands start quickly.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from mmix.version import __version__ as __version__

if TYPE_CHECKING:
    from mmix.analysis.check.check import check
    from mmix.analysis.check.findings import Findings
    from mmix.analysis.compare import Comparison, compare
    from mmix.analysis.count import Report, count
    from mmix.analysis.experiments.experiment import experiment
    from mmix.analysis.experiments.results import Experiment
    from mmix.assembler import assemble
    from mmix.demonstration import Demonstration, demo
    from mmix.errors import AssemblyError, Fault, InputError, LimitExceeded, MmixError
    from mmix.graphbase.graph import Graph
    from mmix.graphbase.sources import load_graph, write_graph
    from mmix.image import Image
    from mmix.running.in_memory import RunResult, run

__all__ = [
    "AssemblyError",
    "Comparison",
    "Demonstration",
    "Experiment",
    "Fault",
    "Findings",
    "Graph",
    "Image",
    "InputError",
    "LimitExceeded",
    "MmixError",
    "Report",
    "RunResult",
    "assemble",
    "check",
    "compare",
    "count",
    "demo",
    "experiment",
    "load_graph",
    "run",
    "write_graph",
]

_HOMES = {
    "analysis.check.check": ("check",),
    "analysis.check.findings": ("Findings",),
    "analysis.compare": ("Comparison", "compare"),
    "analysis.count": ("Report", "count"),
    "analysis.experiments.experiment": ("experiment",),
    "analysis.experiments.results": ("Experiment",),
    "assembler": ("assemble",),
    "running.in_memory": ("RunResult", "run"),
    "errors": ("AssemblyError", "Fault", "InputError", "LimitExceeded", "MmixError"),
    "graphbase.graph": ("Graph",),
    "graphbase.sources": ("load_graph", "write_graph"),
    "image": ("Image",),
    "demonstration": ("Demonstration", "demo"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"mmix.{module}"), name)
        raise AttributeError(f"module 'mmix' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
