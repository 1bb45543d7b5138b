"""The one place where users' files are read, decoded and written."""

from __future__ import annotations

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mmix.errors import Diagnostic, InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _failure(action: str, path: Path, error: OSError) -> InputError:
    cause = (error.strerror or str(error)).lower()
    return InputError(Diagnostic(f"cannot {action}: {cause}", str(path)))


def read_bytes(path: str | Path, limit: int, what: str) -> bytes:
    """The contents of a file of at most `limit` bytes; `what` is, say, "a source file"."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            blocks, total = [], 0
            # Pipes and devices report no size, so the limit is checked while reading too.
            while max(size, total) <= limit and (block := file.read(max(size - total, 1 << 20))):
                blocks.append(block)
                total += len(block)
    except OSError as error:
        raise _failure("read the file", path, error) from None
    if max(size, total) > limit:
        raise InputError(Diagnostic(f"{what} may have at most {limit:,} bytes", str(path)))
    return b"".join(blocks)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the pattern of zero bytes shows it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) <= len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) <= len(odd) / 10:
        return "utf-16-be"
    return None


def clean_lines(data: bytes, name: str) -> bytes:
    """Text as a clean file would hold it: no byte-order mark, and every line end a newline.

    UTF-16 and UTF-32 become UTF-8. The bytes of any other encoding stay as they are.
    """
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            message = f"the file looks like {encoding.upper()} but is damaged: {error.reason}"
            raise InputError(Diagnostic(message, name, line, hint="save it as UTF-8")) from None
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def decode(data: bytes) -> str:
    """Bytes as text: UTF-8 where they are that, else Windows-1252, else Latin-1."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")


@contextmanager
def atomic_output(path: str | Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only when the block ends without error."""
    path = Path(path)
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            with path.open("wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                yield file
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _failure("write the file", path, error) from None


def write_atomically(path: str | Path, contents: bytes | str) -> None:
    """Write the whole of `contents`, text as UTF-8, or leave `path` as it was."""
    with atomic_output(path) as file:
        file.write(contents.encode(errors="replace") if isinstance(contents, str) else contents)


def refuse_overwriting(output: str | Path, *inputs: str | Path) -> None:
    """Raise InputError if `output` is one of the files being read, under whatever name."""
    for source in inputs:
        with suppress(OSError, ValueError):
            if Path(output).is_file() and Path(output).samefile(source):
                message = "the output would replace a file that is being read"
                raise InputError(Diagnostic(message, str(output), hint="choose another name"))


def require_folder(output: str | Path) -> None:
    """Raise InputError, before any long work, if the folder for `output` does not exist."""
    if not os.path.isdir(Path(output).parent):  # noqa: PTH112 - Path.is_dir may raise
        raise InputError(Diagnostic("cannot write the file: there is no such folder", str(output)))


def cache_folder() -> Path:
    """The folder for files that mmix can make again: MMIX_CACHE, or else the system's usual one.

    Raises RuntimeError if the user has no home folder.
    """
    if chosen := os.environ.get("MMIX_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    folder = user_cache_path("mmix", appauthor=False, opinion=False)
    # A relative XDG_CACHE_HOME is invalid, but older releases of platformdirs accept it.
    return folder if folder.is_absolute() else Path.home() / ".cache" / "mmix"
