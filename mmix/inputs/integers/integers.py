"""Named integers, and reading them from text such as u=544,v=119."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from mmix.inputs.number_text import octabyte, whole_number

ASSIGNMENT = re.compile(r"([A-Za-z_][\w:]*)[ \t]*=[ \t]*([^\s,;]*)")


def as_text(values: Mapping[str, int]) -> str:
    return ",".join(f"{name}={value}" for name, value in values.items())


@dataclass(frozen=True)
class Integers:
    """Signed octabytes, by the names of their registers. `integers["u"]` is one of them."""

    id: str
    values: Mapping[str, int]

    @classmethod
    def of(cls, values: Mapping[str, int]) -> Self:
        return cls(as_text(values), values)

    def __getitem__(self, name: str) -> int:
        return self.values[name]

    def parameter(self, name: str) -> int:
        return self.values[name]


def bind(given: Sequence[tuple[Any, Any]], names: Sequence[str]) -> dict[str, int]:
    """A value for each of `names`, from pairs. ValueError says what is wrong with them."""
    values: dict[str, int] = {}
    for name, value in given:
        if name not in names:
            raise ValueError(f"the program takes no integer called {name}")
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = whole_number(value) if isinstance(value, str) else octabyte(value)
    if missing := [name for name in names if name not in values]:
        raise ValueError(f"no value is given for {', '.join(missing)}")
    return {name: values[name] for name in names}


def in_order(given: Sequence[Any], names: Sequence[str]) -> dict[str, int]:
    if len(given) != len(names):
        raise ValueError(f"the program takes {', '.join(names)}, but the values are {len(given)}")
    return bind(list(zip(names, given, strict=True)), names)


def parse(text: str, names: Sequence[str]) -> dict[str, int]:
    """`u=544,v=119`; or `544 119`, in the order declared or under a line of the names."""
    text = re.sub(r"(?m)(^|\s)[#%].*", "", text).replace('"', "")
    words = re.findall(r"[^\s,;()\[\]]+", ASSIGNMENT.sub("", text))
    if pairs := ASSIGNMENT.findall(text):
        if words:
            raise ValueError(f"`{words[0][:40]}` is not of the form name=value")
        return bind(pairs, names)
    if sorted(heading := words[: len(names)]) == sorted(names):
        return bind(list(in_order(words[len(names) :], heading).items()), names)
    return in_order(list(map(whole_number, words)), names)
