"""The compiled interpreter, kept between runs in a folder that is private to the user.

The file's name is a digest of mmix's own source, LLVM's version and the processor. Its contents
begin with a digest of the name and the rest. A file that is missing, damaged or someone else's
is compiled again; one that cannot be written is not kept.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from mmix.errors import InputError
from mmix.files import cache_folder, write_atomically

_KEPT = 8  # files, for other versions and other computers that share the folder
_DIGEST = 32


def folder() -> Path:
    return cache_folder() / "interpreters"


def key(host: str) -> str:
    """The name of the file for this source of mmix. `host` describes LLVM and the processor."""
    package = Path(__file__).parents[1]
    digest = sha256(host.encode())
    for pattern in ("isa.py", "machine/**/*.py", "native/**/*.py"):
        for source in sorted(package.glob(pattern)):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:32]


def _seal(name: str, code: bytes) -> bytes:
    return sha256(name.encode() + code).digest() + code


def _is_private(path: Path) -> bool:
    """Whether no one else can have put anything there. On Windows the folder sees to that."""
    if sys.platform == "win32":
        return True
    status = path.stat()
    return status.st_uid == os.geteuid() and not status.st_mode & 0o022


def read(name: str) -> bytes | None:
    with suppress(OSError, RuntimeError):  # the latter if there is no home folder
        if _is_private(folder()) and (path := folder() / f"{name}.bin").is_file():
            data = path.read_bytes()
            if data == _seal(name, data[_DIGEST:]):
                return data[_DIGEST:]
    return None


def write(name: str, code: bytes) -> None:
    with suppress(OSError, RuntimeError, InputError):
        folder().mkdir(0o700, parents=True, exist_ok=True)
        if _is_private(folder()):
            path = folder() / f"{name}.bin"
            write_atomically(path, _seal(name, code))
            path.chmod(0o600)  # the one that it replaces may have been unreadable
            for old in sorted(folder().glob("*.bin"), key=os.path.getmtime)[:-_KEPT]:
                old.unlink()
