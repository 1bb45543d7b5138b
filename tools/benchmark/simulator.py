"""Time mmix beside the MMIXware that the environment variable MMIXWARE names.

    python -m tools.benchmark.simulator [PART...]

All parts take about half an hour and 3 GiB. The tables are those of docs/results/performance.md.
A run whose output or statistics differ from MMIXware's stops the benchmark with an error.
"""

from __future__ import annotations

import json
import math
import platform
import re
import shutil
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import click

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from tools.benchmark import arithmetic_shapes, io_shapes, memory_shapes, programs
from tools.benchmark.programs import Shape
from tools.benchmark.runs import Bench, Timing, heading, mebibytes, require_agreement, row

_COLUMNS = ("program", "instructions", "MMIXware", "mmix", "ratio", "peak memory")
_MOST_OOPS = 2 * 10**9  # from 2^31 on, MMIXware prints them wrongly
_TRACE = "-t9999999999"
_MILLION = "uniform(1000000,5000000,1)"
_LONG = 60  # the seconds that MMIXware is to take


def _totals(run: Timing) -> list[int]:
    """The instructions, mems and oops in the statistics that a run has printed."""
    found = re.findall(r"(\d+) instructions, (\d+) mems?, (\d+) oops", run.ending)
    return list(map(int, found[-1]))


def _time_mmixware(bench: Bench, shape: Shape, rounds: int) -> Timing:
    (bench.folder / "program.mms").write_text(shape.source(rounds))
    with (bench.folder / "input").open("wb") as typed:
        typed.writelines(programs.lines(shape.reads * rounds))
    bench.once(bench.theirs("mmixal", "-b", "200", "program.mms"))
    return bench.once(bench.theirs("mmix", "-s", *shape.options, "program.mmo"))


def _calibrate(bench: Bench, shape: Shape, seconds: float) -> Timing:
    """Leave a program with enough rounds to keep MMIXware busy for about so many seconds."""
    rounds, least = 1, _time_mmixware(bench, shape, 1).seconds
    while (taken := (trial := _time_mmixware(bench, shape, rounds)).seconds - least) < 0.4:
        rounds *= 2 if taken > 0.05 else 8
    growth = min(seconds / taken, _MOST_OOPS / _totals(trial)[2])
    return _time_mmixware(bench, shape, math.ceil(rounds * growth))


def _cells(theirs: Timing, ours: Timing) -> list[str]:
    times = (f"{run.seconds:.2f} s" for run in (theirs, ours))
    return [f"{_totals(theirs)[0]:,}", *times, f"{theirs.seconds / ours.seconds:.1f}"]


def _compare(name: str, theirs: Timing, ours: Timing) -> float:
    row(name, *_cells(theirs, ours), mebibytes(ours.peak))
    return theirs.seconds / ours.seconds


def _race_hello(bench: Bench, name: str, theirs: Timing, *arguments: str) -> None:
    (bench.folder / "hello.mms").write_text(programs.HELLO)
    ours, hello = bench.side_by_side(bench.ours("-s", *arguments), bench.ours("hello.mms"))
    require_agreement(name, theirs.digest, ours.digest)
    allowed = 2.5 * hello.seconds + theirs.seconds / 8
    row(
        name,
        *_cells(theirs, ours),
        f"{'**over** ' if ours.seconds > allowed else ''}{allowed:.2f} s",
    )


def _simulated_simulator(bench: Bench) -> None:
    """Knuth's simulator in MMIX, from MMIXware's folder, running our sieve."""
    source = Path(bench.theirs("sim.mms")[0])
    sieve = programs.stored("sieve", 1).replace("200000", "25000")
    (bench.folder / "program.mms").write_text(sieve)
    bench.once(bench.theirs("mmixal", "program.mms"))
    bench.once(bench.theirs("mmixal", "-x", "-o", "sim.mmo", str(source)))
    bench.once(bench.theirs("mmix", "-Dprogram.mmb", "program.mmo"))
    theirs = bench.once(bench.theirs("mmix", "-s", "sim.mmo", "program.mmb"))
    _race_hello(bench, "Knuth's `sim.mms`", theirs, "sim.mmo", "program.mmb")


def _shapes(bench: Bench, title: str, shapes: Mapping[str, Shape]) -> None:
    heading(f"{title}: about {bench.seconds:g} seconds in MMIXware", *_COLUMNS[:-1], "2.5h + t/8")
    for name, shape in shapes.items():
        if bench.only in name:
            theirs = _calibrate(bench, shape, bench.seconds)
            _race_hello(bench, name, theirs, *shape.options, "program.mmo")


def shapes(bench: Bench) -> None:
    _shapes(bench, "Programs of many shapes", programs.SHAPES)
    if bench.only in "sim.mms":
        _simulated_simulator(bench)


def arithmetic(bench: Bench) -> None:
    _shapes(bench, "Unusual floating point", arithmetic_shapes.SHAPES)


def memory(bench: Bench) -> None:
    _shapes(bench, "Memory and the register stack", memory_shapes.SHAPES)


def files(bench: Bench) -> None:
    _shapes(bench, "Input and output", io_shapes.SHAPES)


def cold(bench: Bench) -> None:
    heading("The first run, which fills the cache", *_COLUMNS)
    theirs, command = (
        _calibrate(bench, programs.SHAPES["sort"], bench.seconds),
        bench.ours("program.mmo"),
    )
    bench.once(command)
    shutil.rmtree(bench.folder / "native")
    for name in ("sort, first", "sort, second"):
        _compare(name, theirs, bench.once(command))


def long(bench: Bench) -> None:
    heading(f"Runs that take MMIXware about {_LONG} seconds", *_COLUMNS)
    ratios = []
    for name in programs.COMPUTING:
        if bench.only in name:
            theirs = _calibrate(bench, programs.SHAPES[name], _LONG)
            (ours,) = bench.side_by_side(bench.ours("-s", "program.mms"))
            require_agreement(name, theirs.digest, ours.digest)
            ratios.append(_compare(name, theirs, ours))
    row("geometric mean", "", "", "", f"{geometric_mean(ratios):.1f}", "")


def tracing(bench: Bench) -> None:
    heading("Every instruction traced, to a file", *_COLUMNS[:4], "times as long")
    for name, rounds in (("recursion", 3), ("floating", 2), ("flat loop of 200", 8000)):
        theirs = _time_mmixware(bench, programs.SHAPES[name]._replace(options=(_TRACE,)), rounds)
        (ours,) = bench.side_by_side(bench.ours("-s", _TRACE, "program.mmo"))
        require_agreement(name, theirs.digest, ours.digest)
        row(name, *_cells(theirs, ours)[:-1], f"{ours.seconds / theirs.seconds:.1f}")


def million(bench: Bench) -> None:
    heading("Algorithm T on a million vertices", *_COLUMNS)
    emitted = bench.once(bench.ours("count", "T", _MILLION, "--emit", "T.mmo"))
    theirs = bench.once(bench.theirs("mmix", "-s", "T.mmo"))
    count, run = bench.side_by_side(bench.ours("count", "T", _MILLION), bench.ours("-s", "T.mmo"))
    require_agreement("T.mmo", theirs.digest, run.digest)
    require_agreement("mmix count", emitted.digest, count.digest)
    require_agreement("T", True, *(f"{total:,}" in count.ending for total in _totals(theirs)))
    _compare("`mmix T.mmo`", theirs, run)
    _compare("`mmix count`", theirs, count)


def startup(bench: Bench) -> None:
    heading("Start-up", "command", "time", "in hello worlds")
    (bench.folder / "hello.mms").write_text(programs.HELLO)
    (bench.folder / "loop.mms").write_text(programs.flat(20, 2500))
    often = replace(bench, repeats=7 * bench.repeats)
    commands = {
        '`python -c "import click, lark"`': [sys.executable, "-c", "import click, lark"],
        "`mmix run hello.mms`": bench.ours("run", "hello.mms"),
        "a loop that ends after 55,000 instructions": bench.ours("run", "loop.mms"),
    }
    runs = often.side_by_side(*commands.values())
    require_agreement("hello.mms", runs[1].ending, "Hello, world\n")
    for name, run in zip(commands, runs, strict=True):
        row(name, f"{1000 * run.seconds:.0f} ms", f"{run.seconds / runs[1].seconds:.2f}")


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


def caches(bench: Bench) -> None:
    heading("Algorithm T on a million vertices, the run alone", "caches", "time")
    for name, seconds in _inside(bench, "caches", 10**6)[0].items():
        row(name, f"{seconds:.2f} s")


def restarts(bench: Bench) -> None:
    heading("Many small runs", "work", "time")
    microseconds = 1e6 * _inside(bench, "restarts", 10_000)[0]["seconds"]
    row("restart, map the graph, run, and read the counts", f"{microseconds:.0f} μs")


PARTS = {
    f.__name__: f
    for f in (
        *(shapes, arithmetic, memory, files, cold, long, tracing),
        *(million, scaling, caches, startup, restarts),
    )
}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--repeats", type=click.IntRange(1), default=5, help="Runs of mmix for a median.")
@click.option("--cpu", is_flag=True, help="Use CPU time, which a busy computer disturbs less.")
@click.option("--only", default="", help="Run only the programs whose names contain this.")
@click.option("--seconds", type=click.FloatRange(0.1), default=2, help="Of MMIXware, for a shape.")
def main(parts: tuple[str, ...], repeats: int, cpu: bool, only: str, seconds: float) -> None:
    click.echo(
        f"{platform.system()} on {platform.machine()}, Python {platform.python_version()}, "
        f"llvmlite {version('llvmlite')}; {'CPU' if cpu else 'elapsed'} time."
    )
    with tempfile.TemporaryDirectory() as folder:
        for part in parts or PARTS:
            PARTS[part](Bench(Path(folder), repeats, cpu, only, seconds))


if __name__ == "__main__":
    main()
