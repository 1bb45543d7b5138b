"""The file in which finished trials are saved as they come.

It is JSON Lines: a header, then a line for each trial. A trial's `series` is a digest of the
program, the model's arguments and the seed, so one file can serve any number of experiments.
Every release must open the files of earlier ones.
"""

from __future__ import annotations

import codecs
import json
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock, Timeout

from mmix.analysis.experiments.trials import Trial
from mmix.errors import Diagnostic, InputError
from mmix.files import cache_folder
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
            real = path.resolve()
            self._file: BinaryIO = path.open("a+b")
            self._lock = FileLock(real.with_name(f".{real.name}.lock"), thread_local=False)
            try:
                self._take_lock()
                self._check_header()
            except BaseException:
                self.close()
                raise

    def _take_lock(self) -> None:
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            message = "another experiment is saving its trials in this file"
            raise Busy(Diagnostic(message, str(self.path))) from None
        except (OSError, NotImplementedError):
            pass  # the folder is read-only, or its file system has no locks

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
        if self._lock.is_locked:
            with suppress(OSError):
                Path(self._lock.lock_file).unlink()
            self._lock.release()

    def remove(self) -> None:
        self.close()
        with suppress(OSError):
            self.path.unlink()


def _folder_of_release_1_0() -> Path:
    """Where release 1.0 kept interrupted experiments. On macOS, say, it is not `cache_folder`."""
    chosen = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(chosen or os.path.expanduser("~/.cache"), "mmix")  # noqa: PTH111 - it never raises


def scratch_file(name: str) -> TrialFile:
    """A file for an experiment that was given none, in the user's cache folder."""
    try:
        folder = cache_folder()
    except RuntimeError:
        raise InputError("cannot save trials: there is no home folder") from None
    copy = 1
    while True:
        path = _folder_of_release_1_0() / f"trials-{name}-{copy}.jsonl"
        if not os.path.exists(path):  # noqa: PTH110 - it never raises
            with _using(folder):
                folder.mkdir(0o700, parents=True, exist_ok=True)
            path = folder / path.name
        try:
            return TrialFile(path)
        except Busy:
            copy += 1
