"""The file in which finished trials are saved as they come.

It is JSON Lines: a header, then a line for each trial. A trial's `series` is a digest of the
program, the model's arguments and the seed, so one file can serve any number of experiments.
Every release must open the files of earlier ones.
"""

from __future__ import annotations

import codecs
import errno
import json
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

from mmix.analysis.experiments.trials import Trial
from mmix.errors import Diagnostic, InputError
from mmix.program.formula import Number

FORMAT = "mmix-trials"
VERSION = 1

_HEADER = json.dumps({"format": FORMAT, "version": VERSION}).encode() + b"\n"
_SYNC_INTERVAL = 1  # the most seconds of trials that a power cut can lose


class Busy(InputError):
    """Another experiment is writing to the file."""


def _number(value: object) -> Number:
    """A count is a whole number, or a fraction written as "1/2"."""
    if type(value) is int:
        return value
    if isinstance(value, str):
        numerator, denominator = value.split("/")
        return Fraction(int(numerator), int(denominator))
    raise ValueError(value)


def _parse(line: bytes) -> tuple[str, Trial] | None:
    """The series and the trial on a line, unless it is damaged."""
    with suppress(ValueError, ZeroDivisionError, RecursionError):
        match json.loads(line):
            case {
                "series": str(series),
                "trial": int(number),
                "graph": str(graph),
                "measures": dict(measures),
                "flaw": str() | None as flaw,
                **rest,
            }:
                numbers = {name: _number(value) for name, value in measures.items()}
                objection, changed = rest.get("objection"), rest.get("changed", [])
                if isinstance(objection, str | None) and isinstance(changed, list):
                    fields = list(map(str, changed))
                    return series, Trial(number, graph, numbers, flaw, objection, fields)
    return None


def _line(series: str, trial: Trial) -> str:
    entry = {
        "series": series,
        "trial": trial.number,
        "graph": trial.input,
        "measures": trial.measures,
        "flaw": trial.flaw,
    }
    if trial.objection:
        entry["objection"] = trial.objection
    if trial.changed:
        entry["changed"] = trial.changed
    return json.dumps(entry, default=str, separators=(",", ":")) + "\n"


@contextmanager
def _using(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"cannot save trials: {(error.strerror or str(error)).lower()}"
        raise InputError(Diagnostic(message, str(path))) from None


class TrialFile:
    """An open, locked file of trials. Nothing but a torn last line is ever taken from it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._synced = time.monotonic()
        with _using(path):
            if path.exists() and not path.is_file():
                raise InputError(Diagnostic("trials are saved only in a plain file", str(path)))
            self._file: BinaryIO = path.open("a+b")
            try:
                self._lock()
                self._check_header()
            except BaseException:
                self._file.close()
                raise

    def _lock(self) -> None:
        if sys.platform == "win32":
            return
        import fcntl

        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # some network file systems have no locks
            if error.errno in (errno.EAGAIN, errno.EACCES):
                message = "another experiment is saving its trials in this file"
                raise Busy(Diagnostic(message, str(self.path))) from None

    def _check_header(self) -> None:
        self._file.seek(0)
        first = self._file.readline(1000)
        is_ours = not first or FORMAT.encode() in first
        if is_ours and first != _HEADER and _HEADER.startswith(first):  # new, or cut short
            self._file.write(_HEADER[len(first) :])
            self._file.flush()
            return
        header = None
        with suppress(ValueError, RecursionError):
            header = json.loads(first.removeprefix(codecs.BOM_UTF8))
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            message, hint = "this is not a file of trials", "give --save a new name"
        elif header.get("version") not in range(1, VERSION + 1):
            message, hint = "these trials were saved by a later mmix", "upgrade, or use a new name"
        else:
            return
        raise InputError(Diagnostic(f"{message}, so it is left alone", str(self.path), hint=hint))

    def read(self) -> Iterator[tuple[str, Trial]]:
        """Each sound trial, with its series. This must run to its end before any `append`."""
        with _using(self.path):
            self._file.seek(0)
            last, torn = self._file.readline(), False
            for last in self._file:
                entry = _parse(last)
                torn = entry is None
                if entry:
                    yield entry
            if last.endswith(b"\n"):
                return
            if torn:
                self._file.truncate(self._file.tell() - len(last))
            else:
                self._file.write(b"\n")

    def append(self, series: str, trials: Iterable[Trial]) -> None:
        with _using(self.path):
            self._file.write("".join(_line(series, trial) for trial in trials).encode())
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_INTERVAL:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()

    def is_empty(self) -> bool:
        return os.fstat(self._file.fileno()).st_size <= len(_HEADER)

    def close(self) -> None:
        with suppress(OSError):  # `append` has reported it
            self._file.close()

    def remove(self) -> None:
        self.close()
        with suppress(OSError):
            self.path.unlink()


def _cache_folder() -> Path:
    chosen = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(chosen or Path("~/.cache").expanduser()) / "mmix"


def scratch_file(name: str) -> TrialFile:
    """A file for an experiment that was given none, in the user's cache folder."""
    folder = _cache_folder()
    with _using(folder):
        folder.mkdir(parents=True, exist_ok=True)
    copy = 1
    while True:
        try:
            return TrialFile(folder / f"trials-{name}-{copy}.jsonl")
        except Busy:
            copy += 1
