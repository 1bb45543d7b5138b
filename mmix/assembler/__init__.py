"""MMIXAL, Knuth's assembly language, to an Image or to MMIXware's very object file and listing.

The assembler writes loader instructions as it goes, and an Image is what they load. So a program
run from its source is the same as one run from its object file.
"""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from mmix.assembler.assembler import Assembler
from mmix.assembler.listing import DEFAULT_WIDTH, AssemblyListing
from mmix.assembler.source import MAX_SOURCE_BYTES, Source, readable
from mmix.errors import Diagnostic
from mmix.files import read_bytes
from mmix.image import Image
from mmix.mmo.reading import load
from mmix.mmo.records import Scanner
from mmix.mmo.writing import Writer

__all__ = ["Translation", "assemble", "assemble_file", "read_source", "translate"]

Text: TypeAlias = bytes | str | os.PathLike[str]


@dataclass(frozen=True)
class Translation:
    """The files that `mmixal` writes."""

    object_file: bytes
    listing: bytes | None
    warnings: tuple[Diagnostic, ...]


def read_source(path: str | Path) -> bytes:
    """The contents of a source file. Raises InputError if it is unreadable or too large."""
    return read_bytes(path, MAX_SOURCE_BYTES, "a source file")


def _source(source: Text, name: str | None) -> Source:
    if isinstance(source, os.PathLike):
        return Source(read_source(os.fspath(source)), name or os.fspath(source))
    data = source.encode(errors="replace") if isinstance(source, str) else source
    return Source(data, name or "program.mms")


def _globals(assembler: Assembler) -> tuple[int, ...]:
    return (*reversed(assembler.registers.values), assembler.symbols.main.value.number)


def assemble(source: Text, name: str | None = None, *, expand: bool = False) -> Image:
    """The program in `source`, which is its text or a Path. Raises AssemblyError with all errors.

    `expand` is mmixal's -x: an address that no base register reaches is built in $255.
    """
    lines = _source(source, name)
    name = lines.name
    assembler = Assembler(lines, None, expand)
    assembler.run()
    body = assembler.output.finish(_globals(assembler))
    image = load(body, Scanner(body, name).body(), name)
    return replace(
        image,
        globals=_globals(assembler),
        symbols={readable(name): symbol for name, symbol in assembler.symbols.defined().items()},
        places={**image.places, **assembler.output.far_places},
        statements=tuple(assembler.statements),
        sources={name: tuple(map(readable, lines.texts))},
        warnings=assembler.report.diagnostics(),
    )


def assemble_file(path: str | Path, *, expand: bool = False) -> Image:
    """The program in a source file."""
    return assemble(read_source(path), str(path), expand=expand)


def translate(
    source: Text,
    name: str | None = None,
    *,
    expand: bool = False,
    listing: bool = False,
    width: int = DEFAULT_WIDTH,
) -> Translation:
    """The object file, and if wanted a listing that cuts comments at column `width`."""
    rows = AssemblyListing(width) if listing else None
    assembler = Assembler(_source(source, name), rows, expand)
    assembler.run()
    data = bytearray()
    writer = Writer(data.extend)
    writer.preamble()
    data += assembler.output.finish(_globals(assembler))
    writer.symbols(assembler.symbols.names())
    if rows:
        rows.symbols(assembler.symbols.defined())
    return Translation(bytes(data), bytes(rows) if rows else None, assembler.report.diagnostics())
