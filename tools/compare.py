"""Compare mmix with the MMIXware that the environment variable MMIXWARE names.

Each toolchain assembles and runs a source in a temporary folder of its own. They agree if the
standard output, the exit status and the files that the program wrote are the same, byte for byte.
A plain run with statistics and profile is made on each engine, and a traced run besides.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path
from threading import Timer
from typing import Any

import click

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from mmix.errors import printable  # noqa: E402
from mmix.files import write_atomically  # noqa: E402
from tools.compare_programs import random_program  # noqa: E402

ENGINES = ("interpreter", "native")
RECORDED = ROOT / "tests" / "simulator" / "recorded.json"
_LONGEST_OUTPUT = 1 << 26
_LONGEST_RECORD = 6000
_INPUT = b"first line\nsecond line\n12 345\n" * 20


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
    """The commands that assemble and run, and the seconds that a run may take."""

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
            if self._call((*self.assembler, "-x", "-b", "250", source), folder, b"")[0] != 0:
                return None
            command = (*self.simulator, *case.options, case.name, *case.arguments)
            status, output = self._call(command, folder, case.typed)
            left = (p for p in folder.iterdir() if p.is_file() and p.name != f"{case.name}.mmo")
            return Result(status, output, {path.name: path.read_bytes() for path in left})

    def _call(self, command: Sequence[str], folder: Path, typed: bytes) -> tuple[int | None, bytes]:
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


def difference(theirs: Result, ours: Result | None) -> str | None:
    """The first thing that differs, in words."""
    if ours is None:
        return "mmix does not assemble it"
    lines = zip_longest(theirs.output.split(b"\n"), ours.output.split(b"\n"), fillvalue=b"(end)")
    for number, (expected, found) in enumerate(lines, 1):
        if expected != found:
            return f"line {number}\n  MMIXware {expected[:200]!r}\n  mmix     {found[:200]!r}"
    if theirs != ours:
        same_files = theirs.files == ours.files
        return f"exit status {theirs.status}, ours {ours.status}" if same_files else "files differ"
    return None


def _bounded(case: Case, oops: int) -> Case:
    """The same run, broken off from the prompt after so many oops."""
    return replace(case, options=(*case.options, "-i"), typed=b"n\nrI=%d\nc\nq\n" % oops)


def verdicts(case: Case, reference: Toolchain, engines: Sequence[str]) -> Iterator[tuple[str, str]]:
    """For each run of a case: its kind of outcome, and what there is to say about it."""
    plain = replace(case, options=(*case.options, "-s", "-P"))
    traced = _bounded(replace(case, options=(*case.options, "-t2", "-r", "-l", "-s", "-L")), 20_000)
    for run, its_engines in ((plain, engines), (traced, ("auto",))):
        theirs, agreement = reference.run(run), "agree"
        if theirs is not None and theirs.status is None:
            run, agreement = _bounded(run, 2_000_000), "agree for two million oops"
            theirs = reference.run(run)
        if theirs is None or theirs.status is None:
            yield "skipped", "MMIXware does not " + ("finish" if theirs else "assemble it")
            return
        for engine in its_engines:
            found = difference(theirs, Toolchain.ours(engine).run(run))
            yield (
                ("differ", f"{' '.join(run.options)}, {engine}: {found}")
                if found
                else (
                    agreement,
                    "",
                )
            )


def _reference() -> Toolchain:
    folder = Path(os.environ.get("MMIXWARE", "")).resolve()
    if not (os.environ.get("MMIXWARE") and shutil.which(str(folder / "mmix"))):
        raise click.UsageError("set MMIXWARE to a folder with MMIXware's mmix and mmixal")
    return Toolchain.mmixware(folder)


def _compare(cases: Iterable[Case], engines: Sequence[str]) -> None:
    reference, tally, count = _reference(), Counter[str](), 0
    for case in cases:
        count += 1
        for kind, remark in verdicts(case, reference, engines or ENGINES):
            tally[kind] += 1
            if remark:
                click.echo(f"{printable(case.name)}: {kind}: {remark}")
    if not count:
        raise click.UsageError("there is no .mms file to compare")
    click.echo(f"{count} programs; runs: " + ", ".join(f"{n} {k}" for k, n in tally.items()))
    sys.exit(1 if tally["differ"] else 0)


def source_case(path: Path) -> Case:
    """A source with some text as its standard input, and the name of that text as argument."""
    files = {"input.txt": _INPUT}
    return Case(path.stem, path.read_bytes(), ("-finput.txt",), ("input.txt",), files=files)


def random_case(seed: int) -> Case:
    """A random program; every fifth gets a larger ring of local registers."""
    options = ("-c512",) if seed % 5 == 4 else ()
    return Case(f"random{seed}", random_program(seed).encode(), options)


def recorded_case(entry: Mapping[str, Any]) -> Case:
    """The run that an entry of the recorded answers stands for."""
    name = entry["program"]
    if name.startswith("random"):
        source = random_program(int(name.removeprefix("random"))).encode()
    else:
        source = (RECORDED.parent / "programs" / f"{name}.mms").read_bytes()
    typed = "".join(entry.get("typed", ())).encode()
    return Case(name, source, tuple(entry["options"].split()), ("an argument",), typed)


def answer(result: Result) -> dict[str, Any]:
    """What is recorded of a result: a long output only by its digest and its last lines."""
    lines = result.output.decode("latin-1").splitlines(keepends=True)
    written = {name: data for name, data in result.files.items() if not name.endswith(".mms")}
    digests = {name: hashlib.sha256(data).hexdigest()[:16] for name, data in written.items()}
    if len(result.output) > _LONGEST_RECORD or b"\0" in result.output:
        digests["standard output"] = hashlib.sha256(result.output).hexdigest()[:16]
        lines = lines[-2:]
    return {"status": result.status, "output": lines, "digests": digests}


_engines = click.option("--engine", "engines", multiple=True, type=click.Choice((*ENGINES, "auto")))


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@_engines
def sources(paths: tuple[Path, ...], engines: tuple[str, ...]) -> None:
    """Compare on .mms files, or all in a folder. They run unconfined: use only trusted ones."""
    files = (f for p in paths for f in (sorted(p.rglob("*.mms")) if p.is_dir() else [p]))
    _compare(map(source_case, files), engines)


@main.command("random")
@click.option("--count", default=40, show_default=True, help="Four in a row hold every opcode.")
@click.option("--seed", default=0, help="The first program's; compare_programs.py SEED prints it.")
@_engines
def random_programs(count: int, seed: int, engines: tuple[str, ...]) -> None:
    """Compare on random programs."""
    _compare(map(random_case, range(seed, seed + count)), engines)


@main.command()
def record() -> None:
    """Ask MMIXware again for the answer to each entry of tests/simulator/recorded.json."""
    entries = json.loads(RECORDED.read_text())
    for entry in entries:
        result = _reference().run(recorded_case(entry))
        if result is None or result.status is None:
            raise click.ClickException(f"MMIXware has no answer for {entry['program']}")
        entry["answer"] = answer(result)
    write_atomically(RECORDED, json.dumps(entries, indent=1) + "\n")


if __name__ == "__main__":
    main()
