"""What `mmix demo --serve` was given: a program and an input, which may change on the disk."""

from __future__ import annotations

import os
import secrets
import sys
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mmix.analysis.options import CLAIMS, READING, Options, takes
from mmix.analysis.preparation import load
from mmix.demonstration.counted import check_size
from mmix.demonstration.live.declared import input_text
from mmix.demonstration.live.jobs import Json, Settings
from mmix.demonstration.live.page import NEW, OWN, Listed, builtins, source_file, source_text
from mmix.demonstration.live.server import LiveServer
from mmix.demonstration.session import check_first
from mmix.errors import InputError, MmixError
from mmix.files import decode


def _texts(program: str, spec: str, options: Options) -> dict[str, str]:
    """The input as it would be typed into the page, by its kind."""
    options = replace(options, undirected=False)
    try:
        kind = load(program, with_files=options.with_files).kind
    except InputError as error:  # the editor can show the mistake, if the input is a graph
        kind = load("T").kind
        try:
            input = kind.read(spec, options)
        except InputError:
            raise error from None
    else:
        input = kind.read(spec, options)
    check_size(input)
    if note := kind.note(input):
        print(note, file=sys.stderr)
    is_file = spec == "-" or os.path.lexists(spec)
    return {kind.noun: input_text(kind, input) if is_file else spec}


def _stamp(path: str | Path | None) -> str:
    """Text that changes when a file is saved. It is empty for anything but an ordinary file."""
    if path is None or not os.path.isfile(path):  # noqa: PTH113 - Path.is_file may raise
        return ""
    status = Path(path).stat()
    return f"{status.st_mtime_ns} {status.st_size}"


class _Start:
    """The program and the input that were named. Their files are read again when they change."""

    def __init__(self, program: str, input: str | None, stdin: bytes, options: Options) -> None:
        self._path, self._input, self._options = source_file(program), input, options
        self._program = str(self._path or program)
        self._key = str(self._path.resolve()) if self._path else program
        self._id, self._lock = secrets.token_hex(8), threading.Lock()
        self._source = source_text(self._path) if self._path else None
        self._input_stamp = _stamp(input)
        self._inputs = {"text": decode(stdin)}
        if input is not None:
            self._inputs |= _texts(self._program, input, options)

    def files(self) -> Json:
        """What the files hold now. If one cannot be read, what it held last, and the `problem`."""
        problem = None
        with self._lock:
            try:
                self._read_again()
            except MmixError as error:
                problem = str(error)
        stamps = [_stamp(file) for file in self._options.files]
        return {
            "source": self._source,
            "inputs": self._inputs,
            "stamps": stamps,
            "problem": problem,
        }

    def _read_again(self) -> None:
        if self._path and self._path.is_file():  # some editors remove a file as they save it
            self._source = source_text(self._path)
        stamp = _stamp(self._input)
        if self._input and stamp and stamp != self._input_stamp:
            self._inputs = self._inputs | _texts(self._program, self._input, self._options)
            self._input_stamp = stamp

    def page_data(self) -> Json:
        files = self.files()
        own = [Listed(OWN, self._key, files["source"])] if self._path else []
        start = {
            "key": self._key,
            "id": self._id,
            "inputs": files["inputs"],
            "bound": self._options.bound or "",
            "undirected": self._options.undirected,
        }
        return {"programs": [*builtins().values(), *own, NEW], "start": start}


@takes(*CLAIMS, *READING, "cache")
def start_server(
    program: str | None = None,
    input: str | None = None,
    *,
    port: int | None = None,
    first: int | None = None,
    args: Sequence[str] = (),
    stdin: bytes = b"",
    **keywords: Any,
) -> LiveServer:
    """A server that is listening, but has yet to `serve_forever`. The options are `demo`'s."""
    check_first(first)
    options = Options(**keywords)
    _ = options.levels  # a mistake in --cache is reported now
    start = _Start(program or "T", input, stdin, options)
    return LiveServer(start.page_data, start.files, Settings(options, args, first), port)
