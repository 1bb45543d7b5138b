"""The parts of the benchmark that time the inside of a process. Each prints one line of JSON."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.graphbase.generators import uniform
from mmix.graphbase.graph import Graph
from mmix.machine.cache import parse_cache

_DEGREE = 5
_CACHE = "32K:8:64,1M:16:64"


def _seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def _warm_runner() -> Runner:
    """One whose translation of T is finished."""
    runner = Runner(load("T"))
    for seed in range(200):
        _run(runner, uniform(10_000, 10_000 * (1 + seed % _DEGREE), seed))
    return runner


def _band(n: int) -> Graph:
    """Each vertex has arcs to its next lower neighbours, so that memory is used in order."""
    tips = np.maximum(np.arange(n)[:, None] - np.arange(1, _DEGREE + 1), 0).ravel()
    return Graph("band", np.arange(n + 1) * _DEGREE, tips)


def _run(runner: Runner, graph: Graph) -> float:
    runner.load(graph)
    return _seconds(runner.machine.run)


def _repeats(graph: Graph) -> int:
    """Short runs are timed several times, and the best is taken."""
    return max(1, min(9, 3_000_000 // graph.n))


def _least(runner: Runner, graph: Graph) -> float:
    return min(_run(runner, graph) for _ in range(_repeats(graph)))


def scaling(n: int) -> dict[str, float]:
    """Algorithm T on a random digraph and on a band, and scipy on the former."""
    runner = _warm_runner()
    band = _least(runner, _band(n)) / runner.machine.instructions
    graph = uniform(n, _DEGREE * n, 1)
    seconds = _least(runner, graph)
    if (run := runner.run(graph)).flaw:
        sys.exit(run.flaw)
    parts = np.ones(graph.m), graph.tips.astype(np.int32), graph.starts.astype(np.int32)
    matrix = csr_array(parts, shape=(n, n))
    matrix.sum_duplicates()
    strong = partial(connected_components, matrix, connection="strong")
    return {
        "instructions": run.counts.instructions,
        "seconds": seconds,
        "band": band,
        "memory": runner.machine.memory.used,
        "scipy": min(_seconds(strong) for _ in range(_repeats(graph))),
    }


def caches(n: int) -> dict[str, float]:
    """Algorithm T on a random digraph, without the model of caches and with it."""
    graph, modelled = uniform(n, _DEGREE * n, 1), Runner(load("T"), cache=parse_cache(_CACHE))
    return {"none": _least(_warm_runner(), graph), f"`{_CACHE}`": _least(modelled, graph)}


def restarts(times: int) -> dict[str, float]:
    """All that the machine does for one run of T on the empty digraph."""
    runner = _warm_runner()
    machine, layout = runner.machine, runner.load(Graph.from_arcs(0, ()))

    def runs() -> None:
        for _ in range(times):
            machine.restart()
            machine.memory.view(layout.vertices, layout.size)
            machine.run()
            machine.counts()

    runs()
    return {"seconds": _seconds(runs) / times}


if __name__ == "__main__":
    part = {f.__name__: f for f in (scaling, caches, restarts)}[sys.argv[1]]
    print(json.dumps(part(int(sys.argv[2]))))
