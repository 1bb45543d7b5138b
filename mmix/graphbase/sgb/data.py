"""Finds the GraphBase's .dat files, which are the user's, and verifies them."""

from __future__ import annotations

import os
import re
from pathlib import Path

from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines, decode, read_bytes
from mmix.graphbase.checksum import checksum

_MAX_BYTES = 1 << 20
_PARAMETERS = re.compile(rb"\* \(Checksum parameters (\d{1,9}),(\d{1,19})\)")
_WHERE_FROM = "the Stanford GraphBase, https://www-cs-faculty.stanford.edu/~knuth/sgb.html"
_HEADING = 4  # lines


def _find(name: str, folder: str | Path | None) -> Path:
    given = Path(folder or os.environ.get("SGB_DATA") or ".").expanduser()
    for path in (given / name, given / "data" / name, given):
        if path.name == name and os.path.isfile(path):  # noqa: PTH113 (this one never raises)
            return path
    place = "the current folder" if given == Path() else str(given)
    hint = (
        f"get {name} from {_WHERE_FROM}, put it in a folder, "
        "and name that folder with --sgb-data or the environment variable SGB_DATA"
    )
    raise InputError(Diagnostic(f"this graph needs {name}, which is not in {place}", hint=hint))


def read_data(name: str, folder: str | Path | None, entry: str) -> list[re.Match[str]]:
    """The entries of a data file, each matched by the pattern `entry`.

    An entry is a line, with the next one if it ends in a backslash.
    """
    path = _find(name, folder)
    data = clean_lines(read_bytes(path, _MAX_BYTES, "a GraphBase data file"), str(path))
    lines = [line.rstrip(b" ") for line in data.rstrip().split(b"\n")]

    def damaged(message: str, line: int | None = None) -> InputError:
        hint = f"get an unchanged {name} from {_WHERE_FROM}"
        return InputError(Diagnostic(message, str(path), line, hint=hint))

    if not lines[0].startswith(f'* File "{name}"'.encode()):
        raise damaged(f"this is not the GraphBase's {name}", 1)
    if len(lines) <= _HEADING or not (stated := _PARAMETERS.match(lines[_HEADING - 1])):
        raise damaged("the line with the checksum parameters is missing", _HEADING)
    body = lines[_HEADING:-1]
    if len(body) != int(stated[1]) or not lines[-1].startswith(b"* End of file"):
        raise damaged(f"there should be {int(stated[1]):,} lines of data and a closing line")
    if (actual := checksum(body)) != int(stated[2]):
        raise damaged(f"the checksum is {actual}, not {int(stated[2])}: the file has been changed")
    entries, line = [], _HEADING + 1
    for text in re.split(r"(?<!\\)\n", decode(b"\n".join(body))):
        if not (match := re.fullmatch(entry, text.replace("\\\n", ""), re.ASCII)):
            raise damaged("the line is not in the form that the GraphBase gives it", line)
        entries.append(match)
        line += text.count("\n") + 1
    return entries
