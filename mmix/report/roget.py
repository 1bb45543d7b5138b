"""A reachability analysis in the format of the Stanford GraphBase's roget_components."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.errors import Fault
from mmix.graphbase.graph import Graph
from mmix.graphbase.records import numbers, records_of
from mmix.problems.graphs.links import StrongLinks
from mmix.progress import Progress, silent


def analyse(graph: Graph, engine: str = "auto", progress: Progress = silent) -> StrongLinks:
    """What SGB-strong leaves in simulated memory, once that has been verified."""
    run = Runner(load("SGB-strong"), engine).run(graph, progress)
    match run.answers:
        case (StrongLinks() as answer,) if run.flaw is None:
            return answer
    raise Fault(f"SGB-strong gave a wrong answer: {run.flaw}")


def _specs(graph: Graph, categories: bool) -> list[str]:
    """Each vertex's name, after its category number or else its place in the graph."""
    n = graph.n
    tags = numbers(records_of(graph).vertices, "u").tolist() if categories else range(1, n + 1)
    return [f"{tags[v]} {graph.name(v)}" for v in range(n)]


def _components(answer: StrongLinks, specs: list[str]) -> Iterator[str]:
    """The components in the order that they were settled, which is up from the stack's bottom."""
    leaders, parents, mins = answer.leaders.data, answer.parents.data, answer.mins.data
    for leader, members in groupby(answer.settled[::-1].data, leaders.__getitem__):
        followers = list(members)[:0:-1]
        heading = f"Strong component `{specs[leader]}'"
        yield f"{heading} also includes:" if followers else heading
        for t in followers:
            yield f" {specs[t]} (from {specs[parents[t]]}; ..to {specs[mins[t]]})"


def _links(answer: StrongLinks, specs: list[str]) -> Iterator[str]:
    graph, leaders = answer.graph, answer.leaders.data
    for v, w in zip(graph.tails[answer.links].data, graph.tips[answer.links].data, strict=True):
        yield f"{specs[leaders[v]]} -> {specs[leaders[w]]} (e.g., {specs[v]} -> {specs[w]})"


def analysis_lines(answer: StrongLinks, categories: bool) -> Iterator[str]:
    """The lines of the analysis; `categories` says that the graph is one made by `roget`."""
    specs = _specs(answer.graph, categories)
    yield from (f"Reachability analysis of {answer.graph.id}", "")
    yield from _components(answer, specs)
    yield from ("", "Links between components:")
    yield from _links(answer, specs)
