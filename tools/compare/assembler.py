"""Compare mmixal and mmotype with those of the MMIXware that the variable MMIXWARE names.

They agree on a source if both refuse it, or if the object file (less its time), the listing, and
what mmotype prints with each choice of options are the same, byte for byte.
"""

from __future__ import annotations

import hashlib
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

from mmix.assembler import translate
from mmix.errors import AssemblyError, printable
from mmix.files import write_atomically
from mmix.mmo.describing import describe
from tools.compare.runs import ROOT
from tools.compare.sources import Sample, random_source

RECORDED = ROOT / "tests" / "assembler" / "recorded"
RECORDED_SEEDS = range(300)
SOURCE_NAME = "source.mms"
_VIEWS = ("", "-s", "-v", "-s -v")

Outputs = dict[str, bytes]
"""What a toolchain makes of a source, by name; nothing if the source has errors."""


def _timeless(object_file: bytes) -> bytes:
    return object_file[:4] + bytes(4) + object_file[8:]


def _undated(lines: list[bytes]) -> bytes:
    """The time of creation is shown in the local zone, so it is no part of a record."""
    return b"".join(line + b"\n" for line in lines if not line.startswith(b"File was created "))


def ours(sample: Sample) -> Outputs:
    """The outputs of mmix."""
    try:
        made = translate(
            sample.source, SOURCE_NAME, expand=sample.expand, listing=True, width=sample.width
        )
    except AssemblyError:
        return {}
    data = _timeless(made.object_file)
    outputs = {"object file": data, "listing": made.listing or b""}
    for view in _VIEWS:
        lines = describe(data, "source.mmo", symbols_only="-s" in view, verbose="-v" in view)
        outputs[f"mmotype {view}".strip()] = _undated([x for x in lines if isinstance(x, bytes)])
    return outputs


def theirs(sample: Sample, mmixware: Path) -> Outputs:
    """The outputs of MMIXware."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def run(program: str, *arguments: str) -> subprocess.CompletedProcess[bytes]:
            command = [str(mmixware.resolve() / program), *arguments]
            return subprocess.run(command, cwd=folder, capture_output=True, timeout=60)

        (folder / SOURCE_NAME).write_bytes(sample.source)
        options = ["-b", str(sample.width), "-l", "list", "-o", "object"]
        if sample.expand:
            options.append("-x")
        if run("mmixal", *options, SOURCE_NAME).returncode:
            return {}
        data = _timeless((folder / "object").read_bytes())
        (folder / "object").write_bytes(data)
        outputs = {"object file": data, "listing": (folder / "list").read_bytes()}
        for view in _VIEWS:
            lines = run("mmotype", *view.split(), "object").stdout.split(b"\n")[:-1]
            outputs[f"mmotype {view}".strip()] = _undated(lines)
        return outputs


def verdict(expected: Outputs, found: Outputs) -> str:
    """Whether the toolchains agree, or else where they first differ."""
    if not (expected or found):
        return "both refuse"
    if not (expected and found):
        return f"only {'MMIXware' if found else 'mmix'} refuses"
    different = [name for name in expected if expected[name] != found[name]]
    return f"another {different[0]}" if different else "identical"


def digest(outputs: Outputs) -> str:
    """A short stand-in for all the outputs of a source."""
    return hashlib.sha256(b"\0".join(outputs.values())).hexdigest()[:16] if outputs else "refused"


def _record(mmixware: Path) -> None:
    for path in sorted(RECORDED.glob("*.mms")):
        outputs = theirs(Sample(path.read_bytes(), expand=True), mmixware)
        write_atomically(path.with_suffix(".lst"), outputs["listing"])
        write_atomically(path.with_suffix(".txt"), outputs["mmotype -v"])
    digests = [digest(theirs(random_source(seed), mmixware)) for seed in RECORDED_SEEDS]
    write_atomically(RECORDED / "random.json", json.dumps(digests, indent=0) + "\n")


def _samples(paths: tuple[Path, ...], seeds: range) -> Iterator[tuple[str, Sample]]:
    for path in paths:
        for file in sorted(path.rglob("*.mms")) if path.is_dir() else [path]:
            source = file.read_bytes()
            yield str(file), Sample(source)
            yield f"{file} with -x -b 250", Sample(source, expand=True, width=250)
    for seed in seeds:
        yield f"seed {seed}", random_source(seed)


@click.command(help=__doc__)
@click.argument("paths", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--random", "count", default=0, metavar="N", help="Compare N random sources too.")
@click.option("--seed", default=0, help="The seed of the first random source.")
@click.option("--record", is_flag=True, help="Record MMIXware's answers for the tests.")
def main(paths: tuple[Path, ...], count: int, seed: int, record: bool) -> None:
    mmixware = Path(os.environ.get("MMIXWARE", ""))
    if not (mmixware / "mmixal").is_file():
        raise click.UsageError("set MMIXWARE to the folder that holds Knuth's mmixal and mmotype")
    if record:
        _record(mmixware)
    elif not (paths or count):
        raise click.UsageError("name some sources or folders, or give --random")
    tally: Counter[str] = Counter()
    for name, sample in _samples(paths, range(seed, seed + count)):
        outcome = verdict(theirs(sample, mmixware), ours(sample))
        tally[outcome] += 1
        if outcome not in ("identical", "both refuse"):
            click.echo(printable(f"{name}: {outcome}"))
    for outcome, times in tally.most_common():
        click.echo(f"{times:7,} {outcome}")
    sys.exit(bool(tally.keys() - {"identical", "both refuse"}))


if __name__ == "__main__":
    main()
