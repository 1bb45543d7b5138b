"""Compare mmix with the MMIXware that the environment variable MMIXWARE names.

Each run has a temporary folder of its own. Two runs agree if the standard output, the exit status
and the files that the program wrote are the same, byte for byte. A program is run with statistics
and profile on each engine, from each assembler's object file; it is run once more with a trace;
and MMIXware runs our object file.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import click

from mmix.errors import printable
from mmix.files import write_atomically
from mmix.machine import special as r
from mmix.machine.loader import CONSTANTS
from tools.compare.arithmetic import arithmetic_program
from tools.compare.coverage import Coverage
from tools.compare.programs import random_program
from tools.compare.runs import ROOT, Case, InProcess, Result, Toolchain, difference
from tools.compare.sessions import random_script

Verdict: TypeAlias = tuple[str, str]
"""A kind of outcome, and what there is to say about it."""

ENGINES = ("interpreter", "native")
RECORDED = ROOT / "tests" / "running" / "recorded.json"
_LONGEST_RECORD = 6000
_INPUT = {"input.txt": b"first line\nsecond line\n12 345\n" * 20}
_FAULT = b" instruction!\n"


def _bounded(case: Case, oops: int) -> Case:
    """The same run, broken off from the prompt after so many oops."""
    return replace(case, options=(*case.options, "-i"), typed=b"n\nrI=%d\nc\nq\n" % oops)


@cache
def _serial_number(reference: Toolchain) -> int:
    source = b" LOC #100\nMain TRAP 0,Halt,0\n"
    result = reference.run(Case("serial", source, ("-i",), typed=b"rN\nq\n"))
    assert result is not None
    return int(result.output.split(b"=")[1].split()[0])


def _undated(result: Result | None, reference: Toolchain) -> Result | None:
    """A result with our rN in place of MMIXware's, which tells when that was compiled."""
    if result is None:
        return None
    output = result.output
    for style, k in product((b"%x", b"%d"), (0, 1)):  # sim.mms gives its own machine rN+1
        theirs, ours = _serial_number(reference) + k, CONSTANTS[r.N] + k
        output = output.replace(style % theirs, style % ours)
    return replace(result, output=output)


def _verdict(agreement: str, label: str, theirs: Result, ours: Result | None) -> Verdict:
    found = difference(theirs, ours)
    return ("differ", f"{label}: {found}") if found else (agreement, "")


def verdicts(case: Case, reference: Toolchain, engines: Sequence[str]) -> Iterator[Verdict]:
    """One for each run that is made of a program."""
    ours = Toolchain.ours("auto")
    plain = {"MMIXware, our object file": replace(reference, assembler=ours.assembler)}
    for engine in engines:
        plain[engine] = Toolchain.ours(engine)
        plain[f"{engine}, their object file"] = replace(
            plain[engine], assembler=reference.assembler
        )
    traced = replace(case, options=(*case.options, "-t2", "-r", "-l", "-s", "-L"))
    runs = (
        (replace(case, options=(*case.options, "-s", "-P")), plain),
        (_bounded(traced, 20_000), {"traced": ours}),
    )
    for run, toolchains in runs:
        theirs, agreement = reference.run(run), "agree"
        if theirs is not None and theirs.status is None:
            run, agreement = _bounded(run, 2_000_000), "agree for two million oops"
            theirs = reference.run(run)
        theirs = _undated(theirs, reference)
        if theirs is None or theirs.status is None:
            yield "skipped", "MMIXware does not " + ("finish" if theirs else "assemble it")
            return
        for label, toolchain in toolchains.items():
            yield _verdict(agreement, label, theirs, _undated(toolchain.run(run), reference))


def _until_second_fault(result: Result) -> Result:
    """After a fault, MMIXware may go on calling good instructions illegal."""
    parts = result.output.split(_FAULT)
    return Result(0, _FAULT.join(parts[:2]).rpartition(b"\n")[0], {}) if parts[2:] else result


def session_verdict(case: Case, reference: Toolchain, engine: str) -> Verdict:
    """Compare one run just as it is given."""
    theirs = reference.run(case)
    if theirs is None or theirs.status is None:
        return "skipped", ""
    ours = InProcess(reference.assembler, (), reference.patience, engine).run(case)
    if ours and (part := _until_second_fault(theirs)) is not theirs:
        start = Result(0, ours.output[: len(part.output)], {})
        return _verdict("agree up to a second fault", engine, part, start)
    return _verdict("agree", engine, theirs, ours)


def _reference(patience: float = 5) -> Toolchain:
    folder = Path(os.environ.get("MMIXWARE", "")).resolve()
    if not (os.environ.get("MMIXWARE") and shutil.which(str(folder / "mmix"))):
        raise click.UsageError("set MMIXWARE to a folder with MMIXware's mmix and mmixal")
    return Toolchain.mmixware(folder, patience)


def _report(findings: Iterable[tuple[str, Iterable[Verdict]]], noun: str) -> None:
    tally, count = Counter[str](), 0
    for name, its_verdicts in findings:
        count += 1
        for kind, remark in its_verdicts:
            tally[kind] += 1
            if remark:
                click.echo(f"{printable(name)}: {kind}: {remark}")
    if not count:
        raise click.UsageError("there is nothing to compare")
    click.echo(f"{count} {noun}; runs: " + ", ".join(f"{n} {k}" for k, n in tally.items()))
    sys.exit(1 if tally["differ"] else 0)


def _compare(cases: Iterable[Case], engines: Sequence[str]) -> None:
    reference = _reference()
    _report(((c.name, verdicts(c, reference, engines or ENGINES)) for c in cases), "programs")


def source_case(path: Path) -> Case:
    """A source with some text as its standard input, and the name of that text as argument."""
    return Case(path.stem, path.read_bytes(), ("-finput.txt",), ("input.txt",), files=_INPUT)


def random_case(seed: int) -> Case:
    """A random program; every fifth gets a larger ring of local registers."""
    options = ("-c512",) if seed % 5 == 4 else ()
    return Case(f"random{seed}", random_program(seed).encode(), options)


def _own_source(name: str) -> bytes:
    return (RECORDED.parent / "programs" / f"{name}.mms").read_bytes()


def session_case(seed: int) -> Case:
    """Random options and commands, for a program of the tests or a short random one."""
    script, name = random_script(seed), ("tour", "tour", "files", None)[seed % 4]
    source = _own_source(name) if name else random_program(seed // 4, 12, 2).encode()
    files = {**_INPUT, "commands": script.included.encode()}
    return Case("p", source, script.options, ("an argument",), script.typed.encode(), files)


def recorded_case(entry: Mapping[str, Any]) -> Case:
    """The run that an entry of the recorded answers stands for."""
    name = entry["program"]
    if name.startswith("session"):
        return session_case(int(name.removeprefix("session")))
    if name.startswith("random"):
        source = random_program(int(name.removeprefix("random"))).encode()
    elif name.startswith("arithmetic"):
        source = arithmetic_program(int(name.removeprefix("arithmetic")), 8).encode()
    else:
        source = _own_source(name)
    typed = "".join(entry.get("typed", ())).encode()
    return Case(name, source, tuple(entry["options"].split()), ("an argument",), typed)


def coverage(cases: Iterable[Case]) -> Coverage:
    """What these runs exercise."""
    found = Coverage()
    for case in cases:
        found.add(
            case.source, (case.name, *case.arguments), 512 if "-c512" in case.options else 256
        )
    return found


def answer(result: Result) -> dict[str, Any]:
    """What is recorded of a result: a long output only by its digest and its last lines."""
    lines = result.output.decode("latin-1").splitlines(keepends=True)
    given = (".mms", "input.txt", "commands")
    written = {name: data for name, data in result.files.items() if not name.endswith(given)}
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
    cases = [random_case(k) for k in range(seed, seed + count)]
    click.echo(coverage(cases))
    _compare(cases, engines)


@main.command()
@click.option("--count", default=4, show_default=True)
@click.option("--seed", default=0, help="The first program's.")
@_engines
def arithmetic(count: int, seed: int, engines: tuple[str, ...]) -> None:
    """Compare the arithmetic on all pairs of 40 awkward values, in every rounding mode."""
    seeds = range(seed, seed + count)
    _compare((Case(f"arithmetic{k}", arithmetic_program(k).encode()) for k in seeds), engines)


@main.command()
@click.option("--count", default=400, show_default=True)
@click.option("--seed", default=0, help="The first session's; compare_sessions.py SEED prints it.")
def sessions(count: int, seed: int) -> None:
    """Compare on random options and debugger commands, with each engine in turn."""
    reference = _reference(patience=1)
    findings = (
        (f"session {k}", [session_verdict(session_case(k), reference, ENGINES[k // 4 % 2])])
        for k in range(seed, seed + count)
    )
    _report(findings, "sessions")


@main.command()
def record() -> None:
    """Ask MMIXware again for the answer to each entry of tests/running/recorded.json."""
    entries = json.loads(RECORDED.read_text())
    for entry in entries:
        result = _reference().run(recorded_case(entry))
        if result is None or result.status is None:
            raise click.ClickException(f"MMIXware has no answer for {entry['program']}")
        entry["answer"] = answer(result)
    write_atomically(RECORDED, json.dumps(entries, indent=1) + "\n")


if __name__ == "__main__":
    main()
