"""Timing whole processes for the benchmark, and printing its tables in Markdown."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypeAlias

import click

ROOT = Path(__file__).resolve().parents[2]
MIB = 1 << 20

Command: TypeAlias = Sequence[str | Path]


class Timing(NamedTuple):
    seconds: float
    peak: int
    """Resident bytes. The host never reports less than the benchmark's own process takes."""
    digest: str
    """Of all the standard output and standard error."""
    ending: str
    """The end of the standard output."""


@dataclass(frozen=True)
class Bench:
    """Runs commands in a scratch folder. `cpu` times them by the processor, not the clock."""

    folder: Path
    repeats: int
    cpu: bool
    only: str
    """Part of the name of each program that is to be run."""
    compiled: Path
    """The folder of the compiled programs."""

    def ours(self, *arguments: str) -> Command:
        return [sys.executable, "-c", "from mmix.cli import main; main()", *arguments]

    def theirs(self, name: str, *arguments: str) -> Command:
        program = Path(os.environ.get("MMIXWARE", ""), name).resolve()
        if not program.is_file():
            raise click.ClickException("set MMIXWARE to the folder of a built MMIXware")
        return [program, *arguments]

    def once(self, command: Command) -> Timing:
        """Python may keep its bytecode, as it has it in any installed package. Standard input is
        the file `input`, which is empty unless the caller has written it."""
        unwanted = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
        environment = {name: value for name, value in os.environ.items() if name not in unwanted}
        environment |= {"PYTHONPATH": str(ROOT), "PYTHONPYCACHEPREFIX": str(self.folder / "cache")}
        environment["MMIX_CACHE"] = str(self.folder / "native")
        with (
            (self.folder / "input").open("a+b") as typed,
            (self.folder / "output").open("w+b") as output,
            (self.folder / "errors").open("w+b") as errors,
        ):
            typed.seek(0)
            began = time.perf_counter()
            process = subprocess.Popen(
                command, stdin=typed, stdout=output, stderr=errors, cwd=self.folder, env=environment
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = usage.ru_utime + usage.ru_stime if self.cpu else time.perf_counter() - began
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode and "sim.mmo" not in command:  # which leaves -1 in $255
                errors.seek(max(0, errors.tell() - 2000))
                words, said = " ".join(map(str, command)), errors.read().decode(errors="replace")
                raise click.ClickException(f"`{words}` exited with {process.returncode}\n{said}")
            digest = ""
            for stream in (output, errors):
                stream.seek(0)
                digest += hashlib.file_digest(stream, "sha256").hexdigest()
            output.seek(max(0, output.tell() - 20_000))
            ending = output.read().decode(errors="replace")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Timing(seconds, peak, digest, ending)

    def side_by_side(self, *commands: Command) -> list[Timing]:
        """The median time of each command. They take turns, after a first round that is untimed."""
        rounds = [[self.once(command) for command in commands] for _ in range(self.repeats + 1)]
        return [
            runs[0]._replace(seconds=median(run.seconds for run in runs))
            for runs in zip(*rounds[1:], strict=True)
        ]


def require_agreement(what: str, *answers: object) -> None:
    if any(answer != answers[0] for answer in answers):
        raise click.ClickException(f"the runs of {what} do not agree")


def heading(title: str, *columns: str) -> None:
    click.echo(f"\n### {title}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")


def mebibytes(size: int) -> str:
    return f"{size / MIB:,.0f} MiB"
