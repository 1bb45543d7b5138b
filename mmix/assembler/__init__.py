"""MMIXAL, Knuth's assembly language, to an Image or to MMIXware's very object file and listing.

The assembler writes loader instructions as it goes, and an Image is what they load. So a program
run from its source is the same as one run from its object file.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import TypeAlias

from mmix.assembler.assembler import Assembler
from mmix.assembler.listing import DEFAULT_WIDTH, AssemblyListing
from mmix.assembler.source import MAX_SOURCE_BYTES, SourceText, readable
from mmix.errors import Diagnostic, InputError
from mmix.files import read_bytes
from mmix.image import IO_FILE, IO_PATH, Image
from mmix.mmo.reading import load
from mmix.mmo.records import Scanner
from mmix.mmo.writing import Writer

__all__ = ["Translation", "assemble", "assemble_with_io", "read_source", "translate"]

Text: TypeAlias = bytes | str | os.PathLike[str]
Files: TypeAlias = Sequence[str | os.PathLike[str]]


@dataclass(frozen=True)
class Translation:
    """The files that `mmixal` writes."""

    object_file: bytes
    listing: bytes | None
    warnings: tuple[Diagnostic, ...]


def read_source(path: str | Path) -> bytes:
    """The contents of a source file. Raises InputError if it is unreadable or too large."""
    return read_bytes(path, MAX_SOURCE_BYTES, "a source file")


def _source(source: Text, name: str | None, with_files: Files) -> SourceText:
    if isinstance(with_files, str | os.PathLike):
        raise InputError("`with_files` is a list of files, not one file")
    if isinstance(source, os.PathLike):
        name, source = name or os.fspath(source), read_source(os.fspath(source))
    name = name or "program.mms"
    data = source.encode(errors="replace") if isinstance(source, str) else source
    return SourceText(name, chain([(name, data)], _appended(name, with_files)))


def _appended(source: str, with_files: Files) -> Iterator[tuple[str, bytes]]:
    """Each file once, however often it is named."""
    seen = set()
    for file in with_files:
        name, path = (IO_FILE, IO_PATH) if file == "io" else (os.fspath(file), Path(file))
        if (real := os.path.realpath(path)) == os.path.realpath(source):
            raise InputError(Diagnostic("a source cannot be appended to itself", name))
        if real not in seen:
            seen.add(real)
            yield name, read_source(path)


def _globals(assembler: Assembler) -> tuple[int, ...]:
    return (*reversed(assembler.registers.values), assembler.symbols.main.value.number)


def assemble(
    source: Text, name: str | None = None, *, expand: bool = False, with_files: Files = ()
) -> Image:
    """The program in `source`, which is its text or a Path. Raises AssemblyError with all errors.

    `expand` is mmixal's -x: an address that no base register reaches is built in $255.
    `with_files` are appended to the source; "io" is the library that prints and reads numbers.
    """
    return image_of(pass_over(source, name, with_files, expand=expand))


def assemble_with_io(source: Text, name: str | None = None, *, with_files: Files = ()) -> Image:
    """Like `assemble`, but the io library is appended if the source calls one of its routines."""
    return image_of(pass_over(source, name, with_files, adds_io=True))


def pass_over(
    source: Text,
    name: str | None,
    with_files: Files,
    *,
    expand: bool = False,
    listing: AssemblyListing | None = None,
    adds_io: bool = False,
    mentions: bool = False,
) -> Assembler:
    """The assembler as it is after a source, errors and all.

    With `mentions`, its symbol table notes where each symbol is defined and used.
    """
    assembler = Assembler(_source(source, name, with_files), listing, expand)
    assembler.symbols.mentions = [] if mentions else None
    assembler.run(adds_io)
    return assembler


def image_of(assembler: Assembler) -> Image:
    """What has been assembled. Raises AssemblyError if there were errors."""
    assembler.report.raise_errors()
    lines, name = assembler.source, assembler.source.name
    body = assembler.output.finish(_globals(assembler))
    image = load(body, Scanner(body, name).body(), name)
    return replace(
        image,
        globals=_globals(assembler),
        symbols={readable(name): symbol for name, symbol in assembler.symbols.defined().items()},
        places={**image.places, **assembler.output.far_places},
        statements=tuple(assembler.statements),
        sources={file: tuple(map(readable, texts)) for file, texts in lines.texts.items()},
        warnings=assembler.report.diagnostics(),
    )


def translate(
    source: Text,
    name: str | None = None,
    *,
    expand: bool = False,
    with_files: Files = (),
    listing: bool = False,
    width: int = DEFAULT_WIDTH,
) -> Translation:
    """The object file, and if wanted a listing that cuts comments at column `width`."""
    rows = AssemblyListing(width) if listing else None
    assembler = pass_over(source, name, with_files, expand=expand, listing=rows)
    assembler.report.raise_errors()
    data = bytearray()
    writer = Writer(data.extend)
    writer.preamble()
    data += assembler.output.finish(_globals(assembler))
    writer.symbols(assembler.symbols.names())
    if rows:
        rows.symbols(assembler.symbols.defined())
    return Translation(bytes(data), bytes(rows) if rows else None, assembler.report.diagnostics())
