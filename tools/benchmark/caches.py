"""Simulated cache misses beside the time that the native engine really takes.

    python -m tools.benchmark.caches [--graph GRAPH] [--cache LEVELS]

Each variant runs once with the simulated caches, and is verified. Then the variants are timed in
turn without them, from Main to the Halt; the least CPU time of several rounds is shown. The native
engine keeps simulated memory as it is in the host's, so the host's caches see the same layout.
"""

from __future__ import annotations

import re
import time
from dataclasses import dataclass
from typing import Any

import click
import numpy as np
from scipy.stats import spearmanr

from mmix import assemble, load_graph
from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.graphbase.graph import Graph
from mmix.library import builtin_programs
from mmix.machine.cache import CacheLevel, parse_cache


@dataclass(frozen=True)
class Variant:
    """A built-in program, perhaps with larger vertices, or with its arcs in random places."""

    name: str
    vertex_size: int | None = None
    scattered: bool = False

    def __str__(self) -> str:
        if self.vertex_size:
            return f"{self.name}, {self.vertex_size}-byte vertices"
        return f"{self.name}, scattered arcs" if self.scattered else self.name

    def runner(self, cache: tuple[CacheLevel, ...] = ()) -> Runner:
        source = builtin_programs()[self.name].read_text("utf-8")
        if self.vertex_size:
            source = re.sub(r"(?m)^VSIZE .*", f"VSIZE IS {self.vertex_size}", source)
        return Runner(load(assemble(source, self.name)), "native", cache=cache)

    def load(self, runner: Runner, graph: Graph) -> Any:
        layout = runner.load(graph)
        if self.scattered:
            vertices, arcs = layout.tables(runner.machine.memory.view(layout.start, layout.size))
            places = np.random.default_rng(0).permutation(graph.m)
            for links in (layout.vertex.column(vertices, "ARCS"), layout.arc.column(arcs, "NEXT")):
                real = links != 0
                numbers = (links[real] - layout.arcs) // layout.arc.size
                links[real] = layout.arcs + places[numbers] * layout.arc.size
            arcs[places] = arcs.copy()
        return layout


VARIANTS = (
    *map(Variant, ("TZ-T", "TZ-C", "TZ-B", "TZ-B-build", "Gabow")),
    Variant("TZ-T", vertex_size=32),
    Variant("TZ-T", vertex_size=64),
    Variant("TZ-T", vertex_size=128),
    Variant("TZ-T", scattered=True),
    *map(Variant, ("T", "T-packed", "Q", "Q-sequential")),
    Variant("Q", scattered=True),
)


def counted(variant: Variant, graph: Graph, cache: tuple[CacheLevel, ...]) -> list[int]:
    """The mems, and the misses at each level."""
    runner = variant.runner(cache)
    layout = variant.load(runner, graph)
    runner.machine.run()
    run = runner.finish(layout)
    if not run.verdict.verified or run.counts.cache is None:
        raise click.ClickException(f"{variant}: {run.verdict.answer_line}")
    return [run.counts.mems, *run.counts.cache.program.misses]


def seconds(variant: Variant, runner: Runner, graph: Graph) -> float:
    variant.load(runner, graph)
    began = time.process_time()
    runner.machine.run()
    return time.process_time() - began


@click.command(help=__doc__)
@click.option("--graph", "spec", default="uniform(400000,2000000,1)", show_default=True)
@click.option("--cache", "levels", default="48K:12:64,2M:16:64", show_default=True)
@click.option("--rounds", default=5, show_default=True, help="Timings of each variant.")
def main(spec: str, levels: str, rounds: int) -> None:
    graph, cache = load_graph(spec), parse_cache(levels)
    counts = np.array([counted(variant, graph, cache) for variant in VARIANTS])
    runners = {variant: variant.runner() for variant in VARIANTS}  # they keep their translations
    times = np.min([[seconds(*pair, graph) for pair in runners.items()] for _ in range(rounds)], 0)
    measures = ["mems", *(f"L{k} misses" for k in range(1, len(cache) + 1))]
    click.echo(f"{'':26}{''.join(f'{measure:>12}' for measure in measures)}{'seconds':>9}")
    for k in np.argsort(counts[:, -1]):
        cells = "".join(f"{count:12,}" for count in counts[k])
        click.echo(f"{VARIANTS[k]!s:26}{cells}{times[k]:9.3f}")
    cells = "".join(f"{spearmanr(column, times).statistic:12.2f}" for column in counts.T)
    click.echo(f"{'rank correlation with time':26}{cells}")


if __name__ == "__main__":
    main()
