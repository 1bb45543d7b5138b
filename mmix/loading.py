"""Finds a program by name and loads it, be it a source or an object file."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines, decode, read_bytes
from mmix.image import IO_FILE, IO_PATH, Image
from mmix.library import FIRST_WEEK, first_programs
from mmix.mmo import read_image
from mmix.mmo.foreign import recognise
from mmix.mmo.format import SIGNATURE
from mmix.mmo.reading import first_tetra, read_object_file

_MAX_ATTACHED_BYTES = 32 << 20
"""For all the sources that one program names, together."""


def load_program(
    path: str | Path,
    *,
    find_sources: bool = True,
    with_files: Sequence[str | os.PathLike[str]] = (),
) -> Image:
    """The program at `path`, or else at `path` with `.mmo` or `.mms` added.

    If there is no such file, the name may be that of a built-in program for beginners.
    An object file or a line directive may name any file as its source. With `find_sources`,
    the lines of such files are attached where they are at hand; turn it off for an untrusted
    program, whose messages could otherwise quote a file of yours. `with_files` are appended
    to the source, so with them the `.mms` is tried before the `.mmo`.
    """
    exact, object_file, source = spellings(str(path))
    if "\n" in exact and not any(map(_is_there, spellings(exact))):
        hint = "if it is the text of a source, give it to mmix.assemble first"
        raise InputError(Diagnostic("no file has this name of several lines", hint=hint))
    tried = (exact, source, object_file) if with_files else spellings(exact)
    name = next(filter(_is_there, tried), exact)
    if name in FIRST_WEEK and name == path and not _is_there(name):
        from mmix.assembler import assemble_with_io

        return assemble_with_io(first_programs()[name], f"{name}.mms", with_files=with_files)
    image = _load(name, with_files)
    if name == object_file:
        image = _warn_if_stale(image, source)
    return _attach_sources(image) if find_sources else image


def spellings(name: str) -> tuple[str, ...]:
    """The files that a program's name may stand for, in the order in which they are tried."""
    return name, f"{name}.mmo", f"{name}.mms"


def is_source(program: str) -> bool:
    """Whether a program's name stands for a source, and not for an object file or nothing."""
    name = next(filter(_is_there, spellings(program)), None)
    return program in FIRST_WEEK if name is None else not _is_object_file(name)


def _is_object_file(name: str) -> bool:
    return name.lower().endswith(".mmo") or (first_tetra(name) or b"").startswith(SIGNATURE)


def _is_there(name: str) -> bool:
    return os.path.exists(name) and not os.path.isdir(name)  # noqa: PTH110, PTH112 - Path may raise


def _load(name: str, with_files: Sequence[str | os.PathLike[str]]) -> Image:
    if _is_object_file(name):
        data = read_object_file(name)
    else:
        from mmix.assembler import assemble, read_source

        if not (data := read_source(name)).startswith(SIGNATURE):  # a pipe may hold either
            if foreign := recognise(data, name):
                raise InputError(foreign)
            return assemble(data, name, with_files=with_files)
    if with_files:
        hint = "give the .mms file, or give `--with` to mmixal"
        raise InputError(Diagnostic("nothing can be appended to an object file", name, hint=hint))
    return read_image(data, name)


def _warn_if_stale(image: Image, source: str) -> Image:
    with suppress(OSError):
        if Path(source).stat().st_mtime > Path(image.name).stat().st_mtime + 2:
            message = f"{source} has changed since this object file was made"
            hint = f"assemble it again, or run {source} itself"
            warning = Diagnostic(message, image.name, hint=hint, severity="warning")
            return replace(image, warnings=(*image.warnings, warning))
    return image


def _attach_sources(image: Image) -> Image:
    sources, room = dict(image.sources), _MAX_ATTACHED_BYTES
    for file in sorted({place.file for place in image.places.values()} - sources.keys()):
        beside = Path(image.name).parent / Path(file).name
        for path in (IO_PATH,) if file == IO_FILE else (Path(file), beside):
            if data := _text_at(path, room):
                sources[file] = tuple(map(decode, data.removesuffix(b"\n").split(b"\n")))
                room -= len(data)
                break
    return replace(image, sources=sources)


def _text_at(path: Path, limit: int) -> bytes | None:
    """The contents of a regular text file. The kernel's files, which may block, claim no size."""
    with suppress(OSError, ValueError, InputError):
        is_on_network = os.fspath(path).startswith(("//", "\\\\"))
        if not is_on_network and path.is_file() and path.stat().st_size:
            data = clean_lines(read_bytes(path, limit, "a source file"), str(path))
            return None if b"\0" in data else data
    return None
