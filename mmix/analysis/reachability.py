"""`mmix roget`: the reachability analysis of ROGET_COMPONENTS, made by SGB-strong."""

from __future__ import annotations

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.errors import Fault
from mmix.graphbase.graph import Graph
from mmix.problems.graphs.links import StrongLinks
from mmix.progress import Progress, silent


def analyse(graph: Graph, engine: str = "auto", progress: Progress = silent) -> StrongLinks:
    """What SGB-strong leaves in simulated memory, once that has been verified."""
    run = Runner(load("SGB-strong"), engine).run(graph, progress)
    match run.answers:
        case (StrongLinks() as answer,) if run.flaw is None:
            return answer
    raise Fault(f"SGB-strong gave a wrong answer: {run.flaw}")
