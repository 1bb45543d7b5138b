"""An assembler and simulator for Knuth's MMIX that counts the mems of graph algorithms.

The names in `__all__` are the public API. Each is imported when it is first used,
so that the commands start quickly.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from mmix.version import __version__ as __version__

if TYPE_CHECKING:
    from mmix.analysis.check.findings import Findings
    from mmix.analysis.compare import Comparison, compare
    from mmix.analysis.count import Report, count
    from mmix.analysis.experiments.experiment import experiment
    from mmix.analysis.experiments.results import Experiment
    from mmix.assembler import assemble
    from mmix.checking import check
    from mmix.demonstration.saved import Demonstration, demo
    from mmix.errors import AssemblyError, Fault, InputError, LimitExceeded, MmixError
    from mmix.graphbase.graph import Graph
    from mmix.graphbase.sources import load_graph, write_graph
    from mmix.image import Image
    from mmix.problems.answer import WrongAnswer
    from mmix.proof.prove import prove
    from mmix.proof.result import Proof
    from mmix.running.in_memory import RunResult, run
    from mmix.running.machine import Machine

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
    "Machine",
    "MmixError",
    "Proof",
    "Report",
    "RunResult",
    "WrongAnswer",
    "assemble",
    "check",
    "compare",
    "count",
    "demo",
    "experiment",
    "load_graph",
    "prove",
    "run",
    "write_graph",
]

# The names, the module that defines them, and the one that prints their results.
_HOMES = (
    ("check", "checking", "report.check"),
    ("Findings", "analysis.check.findings", "report.check"),
    ("Comparison compare", "analysis.compare", "report.compare"),
    ("Report count", "analysis.count", "report.count"),
    ("experiment", "analysis.experiments.experiment", "report.experiment"),
    ("Experiment", "analysis.experiments.results", "report.experiment"),
    ("assemble", "assembler"),
    ("Demonstration demo", "demonstration.saved"),
    ("AssemblyError Fault InputError LimitExceeded MmixError", "errors"),
    ("Graph", "graphbase.graph"),
    ("load_graph write_graph", "graphbase.sources"),
    ("Image", "image"),
    ("load_ipython_extension", "notebook"),  # for `%load_ext mmix`
    ("WrongAnswer", "problems.answer"),
    ("prove", "proof.prove", "report.proof"),
    ("Proof", "proof.result", "report.proof"),
    ("RunResult run", "running.in_memory"),
    ("Machine", "running.machine"),
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for names, *modules in _HOMES:
            if name in names.split():
                home, *_ = [importlib.import_module(f"mmix.{module}") for module in modules]
                return getattr(home, name)
        raise AttributeError(f"module 'mmix' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
