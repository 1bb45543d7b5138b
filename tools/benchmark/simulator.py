"""Time mmix beside the MMIXware that the environment variable MMIXWARE names.

    python -m tools.benchmark.simulator [PART...]

All parts take about fifteen minutes and 3 GiB. The tables are those of docs/results/performance.md.
A run whose output or statistics differ from MMIXware's stops the benchmark with an error.
"""

from __future__ import annotations

import json
import math
import platform
import re
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import click

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from tools.benchmark import programs
from tools.benchmark.runs import Bench, Timing, heading, mebibytes, require_agreement, row, verdict

_COLUMNS = ("program", "instructions", "MMIXware", "mmix", "ratio", "peak memory")
_MILLION = "uniform(1000000,5000000,1)"
_SHORT, _LONG = 4, 60  # the seconds that MMIXware is to take


def _totals(run: Timing) -> list[int]:
    """The instructions, mems and oops in the statistics that a run has printed."""
    found = re.findall(r"(\d+) instructions, (\d+) mems?, (\d+) oops", run.ending)
    return list(map(int, found[-1]))


def _time_mmixware(bench: Bench, source: str) -> Timing:
    (bench.folder / "program.mms").write_text(source)
    bench.once(bench.theirs("mmixal", "program.mms"))
    return bench.once(bench.theirs("mmix", "-s", "program.mmo"))


def _compare(name: str, theirs: Timing, ours: Timing) -> float:
    ratio = theirs.seconds / ours.seconds
    times = (f"{run.seconds:.2f} s" for run in (theirs, ours))
    row(name, f"{_totals(theirs)[0]:,}", *times, f"{ratio:.1f}", mebibytes(ours.peak))
    return ratio


def _race(bench: Bench, name: str, source: Callable[[int], str], seconds: float) -> float:
    """How many times as fast mmix is, with enough rounds to keep MMIXware busy for `seconds`."""
    rounds = 1
    while (theirs := _time_mmixware(bench, source(rounds))).seconds < min(seconds, _SHORT):
        growth = 1.1 * min(seconds, _SHORT) / theirs.seconds
        rounds = math.ceil(rounds * growth) if theirs.seconds > 0.3 else 4 * rounds
    if seconds > _SHORT:
        theirs = _time_mmixware(bench, source(math.ceil(rounds * seconds / theirs.seconds)))
    (ours,) = bench.side_by_side(bench.ours("-s", "program.mms"))
    require_agreement(name, theirs.digest, ours.digest)
    return _compare(name, theirs, ours)


def _race_all(bench: Bench, seconds: float) -> dict[str, float]:
    return {
        name: _race(bench, name, partial(programs.stored, name), seconds)
        for name in programs.COMPUTING
    }


def short(bench: Bench) -> None:
    heading(f"Runs that take MMIXware just over {_SHORT} seconds", *_COLUMNS)
    ratios = _race_all(bench, _SHORT)
    for length in (200, 2000):
        name = f"flat loop of {length:,}"
        ratios[name] = _race(bench, name, partial(programs.flat, length), _SHORT)
    verdict("a ratio of at least 10", (name for name, ratio in ratios.items() if ratio < 10))


def long(bench: Bench) -> None:
    heading(f"Runs that take MMIXware about {_LONG} seconds", *_COLUMNS)
    mean = geometric_mean(_race_all(bench, _LONG).values())
    row("geometric mean", "", "", "", f"{mean:.1f}", "")
    verdict("a mean of at least 50", [f"{50 - mean:.1f}"] * (mean < 50))


def output(bench: Bench) -> None:
    heading("Output", *_COLUMNS)
    ratio = _race(bench, "output", partial(programs.stored, "output"), _SHORT)
    verdict("a ratio of at least 0.5", [f"{0.5 - ratio:.2f}"] * (ratio < 0.5))


def million(bench: Bench) -> None:
    heading("Algorithm T on a million vertices", *_COLUMNS)
    emitted = bench.once(bench.ours("count", "T", _MILLION, "--emit", "T.mmo"))
    theirs = bench.once(bench.theirs("mmix", "-s", "T.mmo"))
    count, run = bench.side_by_side(bench.ours("count", "T", _MILLION), bench.ours("-s", "T.mmo"))
    require_agreement("T.mmo", theirs.digest, run.digest)
    require_agreement("mmix count", emitted.digest, count.digest)
    require_agreement("T", True, *(f"{total:,}" in count.ending for total in _totals(theirs)))
    run_ratio = _compare("`mmix T.mmo`", theirs, run)
    count_ratio = _compare("`mmix count`", theirs, count)
    misses = ["`mmix T.mmo`"] * (run_ratio < 10)
    misses += ["`mmix count`"] * (count_ratio < 5 or count.peak >= 1 << 30)
    verdict("a ratio of 10 for the file, and of 5 in under 1 GiB for `mmix count`", misses)


def startup(bench: Bench) -> None:
    heading("Start-up", "command", "time", "ratio")
    (bench.folder / "hello.mms").write_text(programs.HELLO)
    often = Bench(bench.folder, 7 * bench.repeats, bench.cpu)
    bare, hello = often.side_by_side(
        [sys.executable, "-c", "import click, lark"], bench.ours("run", "hello.mms")
    )
    require_agreement("hello.mms", hello.ending, "Hello, world\n")
    ratio = hello.seconds / bare.seconds
    row('`python -c "import click, lark"`', f"{1000 * bare.seconds:.0f} ms", "")
    row("`mmix run hello.mms`", f"{1000 * hello.seconds:.0f} ms", f"{ratio:.2f}")
    verdict("a ratio of at most 2", [f"{ratio - 2:.2f}"] * (ratio > 2))


def auto(bench: Bench) -> None:
    heading("Where translation does not pay", "program", "`interpreter`", "`auto`", "ratio")
    misses = []
    for name, source in programs.awkward().items():
        (bench.folder / "program.mms").write_text(source)
        slow, chosen = bench.side_by_side(
            *(bench.ours("-s", "--engine", e, "program.mms") for e in ("interpreter", "auto"))
        )
        require_agreement(name, slow.digest, chosen.digest)
        ratio = chosen.seconds / slow.seconds
        row(name, f"{slow.seconds:.2f} s", f"{chosen.seconds:.2f} s", f"{ratio:.2f}")
        misses += [f'"{name}"'] * (ratio > 1.3)
    verdict("a ratio of at most 1.3", misses)


def _inside(bench: Bench, part: str, size: int) -> tuple[dict[str, Any], Timing]:
    run = bench.once([sys.executable, "-m", "tools.benchmark.inside", part, str(size)])
    return json.loads(run.ending), run


def scaling(bench: Bench) -> None:
    heading(
        "Algorithm T as the graph grows",
        *("vertices", "instructions", "T", "scipy", "ns an instruction", "on a band"),
        *("simulated memory", "peak memory"),
    )
    for n in (10**5, 10**6, 10**7):
        found, run = _inside(bench, "scaling", n)
        row(
            *(f"{number:,}" for number in (n, found["instructions"])),
            *(f"{found[who]:.3f} s" for who in ("seconds", "scipy")),
            f"{1e9 * found['seconds'] / found['instructions']:.2f}",
            f"{1e9 * found['band']:.2f}",
            *map(mebibytes, (found["memory"], run.peak)),
        )


def restarts(bench: Bench) -> None:
    heading("Many small runs", "work", "time")
    microseconds = 1e6 * _inside(bench, "restarts", 10_000)[0]["seconds"]
    row("restart, map the graph, run, and read the counts", f"{microseconds:.0f} μs")


PARTS = {f.__name__: f for f in (short, long, output, million, startup, auto, scaling, restarts)}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--repeats", type=click.IntRange(1), default=5, help="Runs of mmix for a median.")
@click.option("--cpu", is_flag=True, help="Use CPU time, which a busy computer disturbs less.")
def main(parts: tuple[str, ...], repeats: int, cpu: bool) -> None:
    click.echo(
        f"{platform.system()} on {platform.machine()}, Python {platform.python_version()}, "
        f"llvmlite {version('llvmlite')}; {'CPU' if cpu else 'elapsed'} time."
    )
    with tempfile.TemporaryDirectory() as folder:
        for part in parts or PARTS:
            PARTS[part](Bench(Path(folder), repeats, cpu))


if __name__ == "__main__":
    main()
