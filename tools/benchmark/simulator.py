"""Time mmix beside the MMIXware that the environment variable MMIXWARE names.

    python -m tools.benchmark.simulator [PART...]

All parts take about a quarter of an hour. The tables are those of docs/results/performance.md.
A run whose output or statistics differ from MMIXware's stops the benchmark with an error.
"""

from __future__ import annotations

import platform
import re
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

import click

from tools.benchmark import programs
from tools.benchmark.programs import Program
from tools.benchmark.runs import ROOT, Bench, Timing, heading, mebibytes, require_agreement, row

_COLUMNS = ("program", "instructions", "MMIXware", "mmix", "ratio", "peak memory")
_MILLION = "uniform(1000000,5000000,1)"
_SIZES = {"text": 38_000, "sortcb": 250_000, "vm": 28_000, "tarjan": 2_000_000}
"""The argument of each compiled program."""


def _totals(run: Timing) -> list[int]:
    """The instructions, mems and oops in the statistics that a run has printed."""
    found = re.findall(r"(\d+) instructions, (\d+) mems?, (\d+) oops", run.ending)
    return list(map(int, found[-1]))


def _compare(name: str, theirs: Timing, ours: Timing) -> float:
    """Print a row, and return its ratio."""
    ratio = theirs.seconds / ours.seconds
    times = (f"{run.seconds:.2f} s" for run in (theirs, ours))
    row(name, f"{_totals(theirs)[0]:,}", *times, f"{ratio:.3g}", mebibytes(ours.peak))
    return ratio


def _race(bench: Bench, name: str, *arguments: str) -> float:
    """Give both simulators the same command line, and compare them."""
    theirs = bench.once(bench.theirs("mmix", "-s", *arguments))
    (ours,) = bench.side_by_side(bench.ours("-s", *arguments))
    require_agreement(name, theirs.digest, ours.digest)
    return _compare(name, theirs, ours)


def _assemble(bench: Bench, source: str) -> None:
    """Make program.mmo."""
    (bench.folder / "program.mms").write_text(source)
    bench.once(bench.theirs("mmixal", "-b", "200", "program.mms"))


def _race_sources(bench: Bench, chosen: Mapping[str, Program]) -> list[float]:
    ratios = []
    for name, program in chosen.items():
        if bench.only in name:
            with (bench.folder / "input").open("wb") as typed:
                typed.writelines(programs.lines(program.lines_read))
            _assemble(bench, program.source)
            ratios.append(_race(bench, name, *program.options, "program.mmo"))
    return ratios


def _mean(ratios: list[float]) -> None:
    if len(ratios) > 1:
        row("geometric mean", "", "", "", f"{geometric_mean(ratios):.3g}", "")


def long(bench: Bench) -> None:
    heading("Small loops in MMIXAL: about a minute in MMIXware", *_COLUMNS)
    _mean(_race_sources(bench, programs.LONG))


def compiled(bench: Bench) -> None:
    folder = bench.compiled
    if not all((folder / f"{name}.mmo").is_file() for name in _SIZES):
        click.echo(f"\nThe compiled programs are skipped: {folder} lacks their object files.")
        return
    heading("C programs: about a minute in MMIXware", *_COLUMNS)
    ratios = []
    for name, size in _SIZES.items():
        if bench.only in name:
            shutil.copy(folder / f"{name}.mmo", bench.folder)
            ratios.append(_race(bench, f"`{name} {size}`", f"{name}.mmo", str(size)))
    _mean(ratios)


def short(bench: Bench) -> None:
    heading("Short runs", *_COLUMNS)
    _race_sources(bench, programs.SHORT)
    if bench.only in "sim.mms":  # Knuth's simulator in MMIX, running our sieve
        _assemble(bench, programs.stored("sieve", 1).replace("200000", "25000"))
        bench.once(bench.theirs("mmixal", "-x", "-o", "sim.mmo", str(bench.theirs("sim.mms")[0])))
        bench.once(bench.theirs("mmix", "-Dprogram.mmb", "program.mmo"))
        _race(bench, "Knuth's `sim.mms`", "sim.mmo", "program.mmb")


def million(bench: Bench) -> None:
    heading("Algorithm T on a million vertices", *_COLUMNS)
    emitted = bench.once(bench.ours("count", "T", _MILLION, "--emit", "T.mmo"))
    theirs = bench.once(bench.theirs("mmix", "-s", "T.mmo"))
    (ours,) = bench.side_by_side(bench.ours("count", "T", _MILLION))
    require_agreement("mmix count", emitted.digest, ours.digest)
    require_agreement("T", True, *(f"{total:,}" in ours.ending for total in _totals(theirs)))
    _compare("`mmix count`", theirs, ours)


def startup(bench: Bench) -> None:
    heading("Start-up", "run", "time")
    (bench.folder / "hello.mms").write_text(programs.HELLO)
    (bench.folder / "loop.mms").write_text(programs.flat(20, 2500))
    often = replace(bench, repeats=7 * bench.repeats)
    hello, loop = often.side_by_side(bench.ours("hello.mms"), bench.ours("loop.mms"))
    require_agreement("hello.mms", hello.ending, "Hello, world\n")
    shutil.rmtree(bench.folder / "native")
    first = bench.once(bench.ours("loop.mms"))
    row("hello world", f"{hello.seconds:.2f} s")
    row("a loop of 55,000 instructions, which loads LLVM", f"{loop.seconds:.2f} s")
    row("the same, when the native interpreter must be compiled", f"{first.seconds:.2f} s")


PARTS = {part.__name__: part for part in (long, compiled, short, million, startup)}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--repeats", type=click.IntRange(1), default=5, help="Runs of mmix for a median.")
@click.option("--cpu", is_flag=True, help="Use CPU time, which a busy computer disturbs less.")
@click.option("--only", default="", help="Run only the programs whose names contain this.")
@click.option(
    "--objects",
    type=click.Path(path_type=Path),
    default=ROOT.parent / "shared" / "compiled",
    help="The folder of the compiled programs; by default ../shared/compiled.",
)
def main(parts: tuple[str, ...], repeats: int, cpu: bool, only: str, objects: Path) -> None:
    click.echo(
        f"{platform.system()} on {platform.machine()}, Python {platform.python_version()}, "
        f"llvmlite {version('llvmlite')}; {'CPU' if cpu else 'elapsed'} time."
    )
    with tempfile.TemporaryDirectory() as folder:
        for part in parts or PARTS:
            PARTS[part](Bench(Path(folder), repeats, cpu, only, objects))


if __name__ == "__main__":
    main()
