"""What a user can say about how an input is to be read."""

from __future__ import annotations

import csv
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

from mmix.errors import Diagnostic, InputError

TABLE_OPTIONS = ("skip", "separator", "columns")

_SEPARATOR_NAMES = {"\\t": "\t", "tab": "\t", "space": " "}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the option of the same name. What an option says is not guessed."""

    undirected: bool = False
    sgb_data: str | Path | None = None
    input_format: str | None = None
    encoding: str | None = None
    columns: str | int | Sequence[str | int] | None = None
    """Tail, tip and perhaps length, or the one column of keys: `"2,3"`, or `("from", "to")`."""
    skip: int | None = None
    """The number of lines to leave out at the start."""
    separator: str | None = None
    """What stands between the fields of a line."""

    def __post_init__(self) -> None:
        skip, separator = self.skip, self.separator
        if skip is not None and not (isinstance(skip, Integral) and skip >= 0):
            raise InputError(f"--skip takes a number of lines, not {skip!r}")
        if separator is None:
            return
        if not (isinstance(separator, str) and separator and set(separator).isdisjoint('"\r\n\0')):
            message = f"{separator!r} cannot separate fields"
            raise InputError(Diagnostic(message, hint="give --separator text such as ';' or tab"))

    @property
    def delimiter(self) -> str | None:
        """The text that `separator` stands for."""
        return self.separator and _SEPARATOR_NAMES.get(self.separator, self.separator)

    def chosen_columns(self) -> list[int | str]:
        """The columns, each as its place counted from 0, or as its name."""
        given = self.columns
        if given is None:
            return []
        if isinstance(given, str):
            given = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True))
        items = [str(item).strip() for item in (given if isinstance(given, Sequence) else [given])]
        columns = [int(x) - 1 if x.isdecimal() and len(x) < 10 else x for x in items]
        if not columns or -1 in columns or "" in columns:
            raise InputError(f"--columns takes names, or numbers from 1, not {self.columns!r}")
        return columns

    def of_table(self) -> dict[str, Any]:
        """The options that were given, among those that say how to read a table."""
        values = {name: getattr(self, name) for name in ("input_format", *TABLE_OPTIONS)}
        return {name: value for name, value in values.items() if value is not None}

    def as_flags(self) -> str:
        """The options of a table as they are typed, such as `--skip 1 --separator ';'`."""
        given = self.of_table()
        if self.separator == "\t":
            given["separator"] = "tab"
        return " ".join(f"{_flag(name)} {shlex.quote(str(x))}" for name, x in given.items())

    def refuse(self, names: Sequence[str], reason: str) -> None:
        """Raise InputError if any of these options was given."""
        for name in names:
            if getattr(self, name) != getattr(ReadOptions, name):
                raise InputError(f"{_flag(name)} {reason}")


def as_format(name: str) -> ReadOptions:
    """The option `--input-format name`."""
    return ReadOptions(input_format=name)
