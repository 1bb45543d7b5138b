"""The bounds on an untrusted program: which files it may open, and how much it may write."""

from __future__ import annotations

import os
from io import FileIO
from pathlib import Path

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
        self.is_free = files is True and max_files is None
        self._created = 0
        self.refused: dict[str, str] = {}

    def admit(self, name: str, mode: str) -> str | None:
        """The path to open, or None if it is refused."""
        if isinstance(self._files, bool):
            path = name if self._files else None
        else:
            path = str(found) if (found := inside(self._files, name)) else None
        if path is None:
            reason = "--no-files or --files-in forbids it"
        elif self._created == self._limit and self._is_new(path, mode):
            reason = f"the program has created {self._limit:,} files; --max-files allows more"
        else:
            return path
        if len(self.refused) < 10:
            self.refused[name] = reason
        return None

    def open(self, path: str, mode: str) -> FileIO:
        """Open a path that has been admitted."""
        is_new = self._limit is not None and self._is_new(path, mode)
        stream = FileIO(path, mode)
        self._created += is_new
        return stream

    @staticmethod
    def _is_new(path: str, mode: str) -> bool:
        return "w" in mode and not os.path.lexists(path)


class Quota:
    """Counts what a program writes, through all its handles together."""

    def __init__(self, limit: int | None) -> None:
        self._limit = limit
        self.used = 0
        """With whatever was cut off."""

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
