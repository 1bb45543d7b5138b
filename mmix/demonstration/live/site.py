"""`mmix demo --site`: a folder for any web server, in which the live page runs on Pyodide."""

from __future__ import annotations

import hashlib
import io
import zipfile
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path
from urllib.parse import urlencode

import lark

import mmix
from mmix.analysis.preparation import load
from mmix.assembler import assemble_with_io
from mmix.demonstration.counted import examples
from mmix.demonstration.live.page import (
    ASSETS,
    NEW,
    Listed,
    builtins,
    make_live_page,
    source_file,
    source_text,
)
from mmix.demonstration.ordinary import declares_input
from mmix.demonstration.page import is_page, page_name
from mmix.demonstration.saved import demo
from mmix.errors import AssemblyError, Diagnostic, InputError
from mmix.files import read_bytes, write_atomically
from mmix.library import FIRST_WEEK

PYODIDE_VERSION = "314.0.8"
"""The tests use the npm package of this version; see package.json."""
PYODIDE_ADDRESS = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
USUAL_PROGRAMS = (*FIRST_WEEK, "Q", "D", "T", "W")

_PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)
_LARGEST_FILE = 1 << 27
_NOT_PACKED = {"__pycache__", "vendor"}


def _python_files() -> Iterator[tuple[str, bytes]]:
    """The files of mmix, and of lark, which the assembler needs, with lark's licence."""
    for package in (mmix, lark):
        folder = Path(package.__path__[0])
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder.parent)
            if path.is_file() and _NOT_PACKED.isdisjoint(name.parts):
                yield name.as_posix(), path.read_bytes()
    for file in metadata.files("lark") or ():
        if file.name == "LICENSE":
            yield "lark/LICENSE", file.read_binary()


def _packed_mmix() -> bytes:
    """A zip file. It has no dates, so that the same files always give the same bytes."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in _python_files():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _pyodide_files(folder: Path) -> dict[str, bytes]:
    hint = f"`npm install pyodide@{PYODIDE_VERSION}` puts it in node_modules/pyodide"
    for name in _PYODIDE_FILES:
        if not (folder / name).is_file():
            message = f"this is not a folder of Pyodide {PYODIDE_VERSION}: it has no {name}"
            raise InputError(Diagnostic(message, str(folder), hint=hint))
    return {
        f"pyodide/{name}": read_bytes(folder / name, _LARGEST_FILE, "a file of Pyodide")
        for name in _PYODIDE_FILES
    }


def _examples(programs: Sequence[str]) -> dict[str, Listed]:
    """Each program that was named, as the list offers it."""
    offered, listed = builtins(), dict[str, Listed]()
    for program in dict.fromkeys(programs):
        path = source_file(program)
        example = Listed("Examples", path.name, source_text(path)) if path else offered[program]
        if example.id in (other.id for other in (NEW, *listed.values())):
            message = f"the site already has a program called {example.id}"
            raise InputError(Diagnostic(message, program, hint="rename one of them"))
        listed[program] = example
    return listed


def _needs_recording(example: Listed) -> bool:
    try:
        return declares_input(assemble_with_io(example.source, example.id))
    except AssemblyError:  # it may be an exercise, for the student to complete
        return False


def write_site(folder: Path, programs: Sequence[str] = (), pyodide: Path | None = None) -> None:
    """Write the site. Pyodide is copied from the folder `pyodide`, or else left at its address."""
    files: dict[str, bytes | str] = {**_pyodide_files(pyodide)} if pyodide else {}
    editable, recorded = list[Listed](), list[tuple[str, str]]()
    for program, example in _examples(programs or USUAL_PROGRAMS).items():
        if _needs_recording(example):
            input = examples(load(program).kind)[0]
            name = "recorded/" + page_name(example.id)
            files[name] = demo(program, input).html
            recorded.append((example.id, name))
        else:
            editable.append(example)
    editable.append(NEW)

    files["mmix.zip"] = package = _packed_mmix()
    files["pyodide_worker.js"] = (ASSETS / "modules/pyodide_worker.js").read_bytes()
    version = hashlib.sha256(package).hexdigest()[:12]  # so that no browser uses an older copy
    places = {"pyodide": "pyodide/" if pyodide else PYODIDE_ADDRESS, "mmix": f"mmix.zip?{version}"}
    start = {"key": editable[0].id, "id": "site", "inputs": {}, "bound": "", "undirected": False}
    site = {"worker": f"pyodide_worker.js?{urlencode(places)}", "recorded": recorded}
    files["index.html"] = make_live_page({"programs": editable, "start": start, "site": site})
    _write(folder, files)


def _write(folder: Path, files: dict[str, bytes | str]) -> None:
    """Only an earlier site is written over."""
    taken = [folder / name for name in files if (folder / name).exists()]
    if taken and not is_page(folder / "index.html"):
        message = "this file exists, and is not part of a site that `mmix demo` wrote"
        raise InputError(Diagnostic(message, str(taken[-1]), hint="name another folder"))
    for name, contents in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"cannot make this folder: {(error.strerror or '').lower()}"
            raise InputError(Diagnostic(message, str(folder))) from None
        write_atomically(folder / name, contents)
