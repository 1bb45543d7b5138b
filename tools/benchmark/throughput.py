"""How many ten-vertex graphs one core gets through in a second, verification included.

    python -m tools.benchmark.throughput [PROGRAM...] [--profile]

The work is that of `mmix experiment PROGRAM 'uniform(10,20)' --workers 1`: each graph is made,
laid out, run, verified, held to the bound and added to the statistics. Time is CPU time.
"""

from __future__ import annotations

import cProfile
import pstats
import statistics
import time

import click

from mmix.analysis.experiments.experiment import experiment

MODEL = "uniform(10,20)"


def seconds(program: str, trials: int) -> float:
    """The CPU time of one whole experiment, with its assembly and translation."""
    began = time.process_time()
    if not experiment(program, MODEL, trials=trials, workers=1).ok:
        raise click.ClickException(f"{program} failed on {MODEL}")
    return time.process_time() - began


@click.command(help=__doc__)
@click.argument("programs", nargs=-1)
@click.option("--trials", default=10_000, show_default=True, help="Graphs in an experiment.")
@click.option("--repeats", default=3, show_default=True, help="Experiments for the median.")
@click.option("--profile", is_flag=True, help="Show where the time goes instead.")
def main(programs: tuple[str, ...], trials: int, repeats: int, profile: bool) -> None:
    for program in programs or ("Q", "D", "T", "W"):
        seconds(program, 100)  # the libraries are imported once, and that is not timed
        if profile:
            with cProfile.Profile() as profiler:
                seconds(program, trials)
            pstats.Stats(profiler).strip_dirs().sort_stats("cumulative").print_stats(60)
        else:
            rates = [trials / seconds(program, trials) for _ in range(repeats)]
            spread = f"{min(rates):,.0f} to {max(rates):,.0f}"
            click.echo(f"{program:12} {statistics.median(rates):6,.0f} graphs a second ({spread})")


if __name__ == "__main__":
    main()
