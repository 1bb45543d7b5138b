"""Measure how mmixal's CPU time and memory grow with the source, and how fast `mmix` starts.

Needs a POSIX system. Each figure is that of a process of its own.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import click

ROOT = Path(__file__).resolve().parents[2]
_MMIXAL = ("-c", "from mmix.cli import mmixal; mmixal()", "-l", "list", "a.mms")
_HELLO = 'Main GETA $255,1F\n TRAP 0,Fputs,StdOut\n SET $255,0\n TRAP 0\n1H BYTE "Hello",%s\n'

# Line k of n, for each shape of source.
_SHAPES: dict[str, Callable[[int, int], str]] = {
    "labelled instructions": lambda k, n: f"L{k} ADD $1,$2,{k % 256} a comment",
    "distinct expressions": lambda k, n: f" OCTA @+{k}*8",
    "future references": lambda k, n: f"L{k} JMP L{n - 1 - k}",
    "symbols of 280 bytes": lambda k, n: f"{'x' * 137}{k:06}{'y' * 137} SWYM",
    "LOC going backward": lambda k, n: f" LOC {8 * (n - k)}" if k % 2 else " BYTE 1",
}


def _cost(folder: Path, *arguments: str) -> tuple[float, float]:
    """CPU seconds and peak megabytes of Python, with compiled modules kept as when installed."""
    env = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONPYCACHEPREFIX": str(folder / "cache")}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    command = (sys.executable, *arguments)
    with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise click.ClickException(f"{' '.join(arguments)} failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def _starting(folder: Path) -> None:
    imports = min(_cost(folder, "-c", "import click, lark")[0] for _ in range(10))
    click.echo(f"import click, lark: {imports:.3f} s")
    for kind, operands in (("plain operands", "10,0"), ("an expression", "5+5,0")):
        (folder / "hello.mms").write_text(_HELLO % operands)
        seconds = min(_cost(folder, "-m", "mmix", "run", "hello.mms")[0] for _ in range(10))
        click.echo(f"mmix run hello.mms, with {kind}: {seconds / imports:.2f} times that")


def _growth(folder: Path, lines: int) -> None:
    def cost(shape: Callable[[int, int], str], n: int) -> tuple[float, float]:
        with (folder / "a.mms").open("w") as file:
            file.write("Main SWYM\n")
            file.writelines(shape(k, n) + "\n" for k in range(n))
        return _cost(folder, *_MMIXAL)

    for name, shape in _SHAPES.items():
        idle_seconds, idle_size = min(cost(shape, 2) for _ in range(3))
        click.echo(f"{name:22}", nl=False)
        for n in (lines, 10 * lines):
            seconds, size = cost(shape, n)
            figures = f"{seconds - idle_seconds:5.2f} s {size - idle_size:4.0f} MB"
            click.echo(f" | {n:,} lines: {figures}", nl=False)
        click.echo()


@click.command(help=__doc__)
@click.option("--lines", default=10_000, help="The smaller source; the larger has ten times that.")
def main(lines: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        _starting(Path(name))
        _growth(Path(name), lines)


if __name__ == "__main__":
    main()
