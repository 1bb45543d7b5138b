"""Assembling and running one program with a given toolchain, and saying how two results differ."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import chdir
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from threading import Timer

from mmix.running.in_memory import run

ROOT = Path(__file__).resolve().parents[2]
_LONGEST_OUTPUT = 1 << 26
_BRACKETS = re.compile(rb"(\(STSFI?\) ).(M4\[.*?\]).")
"""Until an operation has rounded, MMIXware traces STSF with zero bytes for these brackets."""


@dataclass(frozen=True)
class Case:
    """One way to run one source. `files` are put beside it, and `typed` is standard input."""

    name: str
    source: bytes
    options: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    typed: bytes = b""
    files: Mapping[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Result:
    """What a run left behind. `status` is None if it had to be stopped."""

    status: int | None
    output: bytes
    files: Mapping[str, bytes]


@dataclass(frozen=True)
class Toolchain:
    """The commands that assemble (if any) and run, and the seconds that a run may take."""

    assembler: tuple[str, ...]
    simulator: tuple[str, ...]
    patience: float

    @staticmethod
    def mmixware(folder: Path, patience: float = 5) -> Toolchain:
        return Toolchain((str(folder / "mmixal"),), (str(folder / "mmix"),), patience)

    @staticmethod
    def ours(engine: str) -> Toolchain:
        assembler = (sys.executable, "-c", "from mmix.cli import mmixal; mmixal()")
        return Toolchain(assembler, (sys.executable, "-m", "mmix", "run", "--engine", engine), 600)

    def run(self, case: Case) -> Result | None:
        """The result, or None if the source does not assemble."""
        with tempfile.TemporaryDirectory() as name:
            folder, source = Path(name), f"{case.name}.mms"
            for file, data in {**case.files, source: case.source}.items():
                (folder / file).write_bytes(data)
            # -x and a wide buffer let the most sources through.
            if (
                self.assembler
                and self._call((*self.assembler, "-x", "-b", "250", source), folder)[0]
            ):
                return None
            status, output = self._simulate(case, folder)
            left = (p for p in folder.iterdir() if p.is_file() and p.name != f"{case.name}.mmo")
            return Result(status, output, {path.name: path.read_bytes() for path in left})

    def _simulate(self, case: Case, folder: Path) -> tuple[int | None, bytes]:
        command = (*self.simulator, *case.options, case.name, *case.arguments)
        return self._call(command, folder, case.typed)

    def _call(
        self, command: Sequence[str], folder: Path, typed: bytes = b""
    ) -> tuple[int | None, bytes]:
        with tempfile.TemporaryFile() as stdin:
            stdin.write(typed)
            stdin.seek(0)
            with subprocess.Popen(
                command,
                cwd=folder,
                env={**os.environ, "PYTHONPATH": str(ROOT)},
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            ) as process:
                timer = Timer(self.patience, process.kill)
                timer.start()
                assert process.stdout is not None
                output = process.stdout.read(_LONGEST_OUTPUT)
                if len(output) == _LONGEST_OUTPUT:
                    process.kill()
                process.wait()
                timer.cancel()
        return process.returncode if process.returncode >= 0 else None, output


@dataclass(frozen=True)
class InProcess(Toolchain):
    """Calls our simulator as a function, which saves starting Python for each of many runs."""

    engine: str = "auto"

    def _simulate(self, case: Case, folder: Path) -> tuple[int | None, bytes]:
        with chdir(folder):
            result = run(
                case.name,
                case.arguments,
                stdin=case.typed,
                options=case.options,
                engine=self.engine,
            )
        return result.exit_status, result.stdout


def difference(theirs: Result, ours: Result | None) -> str | None:
    """The first thing that differs, in words."""
    if ours is None:
        return "mmix does not assemble it"
    lines = zip_longest(theirs.output.split(b"\n"), ours.output.split(b"\n"), fillvalue=b"(end)")
    for number, (expected, found) in enumerate(lines, 1):
        if expected != found and expected != _BRACKETS.sub(b"\\1\0\\2\0", found):
            return f"line {number}\n  MMIXware {expected[:200]!r}\n  mmix     {found[:200]!r}"
    if theirs.status != ours.status:
        return f"exit status {theirs.status}, ours {ours.status}"
    return None if theirs.files == ours.files else "files differ"
