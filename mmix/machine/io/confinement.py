"""The bounds on an untrusted program: which files it may open, and how much it may write."""

from __future__ import annotations

import os
from io import FileIO
from pathlib import Path
from typing import NoReturn

from mmix.errors import Diagnostic, LimitExceeded

MAX_FILES = 1000
"""How many files a confined program may create, unless another limit is given."""


def inside(folder: Path, name: str) -> Path | None:
    """Where `name` leads from `folder`, if that is a regular file in it, or a place for one."""
    if (folder / name).drive.lower() != folder.drive.lower():  # resolving it might ask a server
        return None
    path = Path(os.path.realpath(folder / name))
    # realpath gives up at a loop of links, and may then leave a later link unresolved.
    if not path.is_relative_to(folder) or os.path.realpath(path) != str(path):
        return None
    return path if path.is_file() or not os.path.lexists(path) else None


class FileAccess:
    """Decides what Fopen may open, and keeps the reason for each of the first few refusals."""

    def __init__(self, files: bool | Path, max_files: int | None) -> None:
        self._files = files if isinstance(files, bool) else Path(os.path.realpath(files))
        self._limit = MAX_FILES if max_files is None and files is not True else max_files
        self._created = 0
        self.refused: dict[str, str] = {}

    def open(self, name: str, mode: str) -> FileIO:
        """Open a file, or raise OSError."""
        if isinstance(self._files, bool):
            path = name if self._files else None
        else:
            path = str(found) if (found := inside(self._files, name)) else None
        if path is None:
            self._refuse(name, "--no-files or --files-in forbids it")
        is_new = self._limit is not None and "w" in mode and not os.path.lexists(path)
        if is_new and self._created == self._limit:
            reason = f"the program has created {self._created:,} files; --max-files allows more"
            self._refuse(name, reason)
        file = FileIO(path, mode)
        self._created += is_new
        return file

    def _refuse(self, name: str, reason: str) -> NoReturn:
        if len(self.refused) < 10:
            self.refused[name] = reason
        raise PermissionError(reason)


class Quota:
    """Counts what a program writes, through all its handles together."""

    def __init__(self, limit: int | None) -> None:
        self._limit = limit
        self.used = 0
        """The bytes written, and those that were cut off at the limit."""

    def has_room(self) -> bool:
        """Whether nothing has been cut off."""
        return self._limit is None or self.used <= self._limit

    def room(self, wanted: int) -> int:
        """How many of so many more bytes would be within the limit."""
        return wanted if self._limit is None else max(0, min(wanted, self._limit - self.used))

    def take(self, data: bytes) -> bytes:
        """Count `data`, and return as much of it as may be written."""
        before, self.used = self.used, self.used + len(data)
        return data if self._limit is None else data[: max(0, self._limit - before)]

    def check(self) -> None:
        """Raise LimitExceeded if anything has been cut off."""
        if not self.has_room():
            message = f"the program writes more than its {self._limit:,} bytes of output"
            hint = "look for a loop that never ends, or raise --max-output"
            raise LimitExceeded(Diagnostic(message, hint=hint))
