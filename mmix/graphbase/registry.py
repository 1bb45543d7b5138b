"""The generators by name, and the calls such as `uniform(1000,5000,1)` that users write."""

from __future__ import annotations

import difflib
import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, Generic, TypeAlias, TypeVar

from mmix.errors import Diagnostic, InputError
from mmix.graphbase import generators
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import check_size
from mmix.graphbase.sgb.board import board
from mmix.graphbase.sgb.random_graph import random_graph
from mmix.graphbase.sgb.roget import roget
from mmix.graphbase.sgb.words import words

Value: TypeAlias = int | float | Fraction | tuple[int, ...] | None

Numbers: TypeAlias = Mapping[str, int | Fraction]
T = TypeVar("T", covariant=True)

_CALL = re.compile(r"\s*([A-Za-z_]\w*)\s*\((.*)\)\s*", re.DOTALL)
_ARGUMENT = re.compile(r"(?:^|,)(\s*\{[^{}]*\}\s*(?=,|\Z)|[^,]*)")
_INTEGER = re.compile(r"([-+]?\d{1,1000})(?:([e^]|\*\*)\+?(\d{1,2}))?", re.ASCII)
_DECIMAL = re.compile(r"[-+]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})(e[-+]?\d{1,2})?", re.ASCII)
_FRACTION = re.compile(r"[-+]?\d{1,40}/[1-9]\d{0,39}", re.ASCII)
_VECTORS = ("wt_vector", "dist_from", "dist_to")


@dataclass(frozen=True)
class Generator(Generic[T]):
    """A family of graphs, or of other inputs. Its parameters are those of `function`."""

    function: Callable[..., T]
    description: str
    check: Callable[[Numbers], None] = lambda values: None
    """Raises InputError, without any work, for arguments that are plainly past a limit."""

    @property
    def name(self) -> str:
        return self.function.__name__

    @cached_property
    def _formals(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(self.function).parameters

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(name for name in self._formals if name != "sgb_data")

    @cached_property
    def required(self) -> int:
        """How many of the parameters must be given."""
        return sum(formal.default is formal.empty for formal in self._formals.values())

    @property
    def signature(self) -> str:
        return f"{self.name}({','.join(self.parameters)})"

    @property
    def random(self) -> bool:
        return "seed" in self.parameters

    def make(self, *values: Value, sgb_data: str | Path | None = None) -> T:
        """The input with these values of the parameters."""
        extra = {"sgb_data": sgb_data} if "sgb_data" in self._formals else {}
        try:
            return self.function(*values, **extra)
        except InputError as error:
            fault = error.diagnostics[0]
            raise InputError(replace(fault, file=fault.file or self.signature)) from None


def _graphs(
    function: Callable[..., Graph],
    description: str,
    arcs: Callable[[Numbers], Fraction | int] = lambda values: values.get("m", 0),
) -> Generator[Graph]:
    """`arcs` gives about how many arcs a call will make."""

    def check(values: Numbers) -> None:
        if not 0 <= values.get("p", 0) < 1:
            raise InputError("p must be at least 0 and less than 1")
        check_size(int(values.get("n", 0)), int(arcs(values)))

    return Generator(function, description, check)


def _pairs(values: Numbers) -> int:
    return values["n"] * (values["n"] - 1) // 2


GENERATORS: Mapping[str, Generator[Graph]] = MappingProxyType(
    {
        generator.name: generator
        for generator in (
            _graphs(generators.uniform, "m random arcs (exercise 25)"),
            _graphs(
                generators.geometric,
                "out-degree d with probability (1-p)p^d (exercise 26)",
                lambda values: values["n"] * values["p"] // (1 - values["p"]),
            ),
            _graphs(generators.dag, "m random arcs and no cycle"),
            _graphs(generators.mapping, "one random arc from each vertex"),
            _graphs(
                generators.outregular,
                "d random arcs from each vertex (exercise 38)",
                lambda values: values["n"] * values["d"],
            ),
            _graphs(
                generators.random_tournament, "u → v or v → u, at random (exercise 70)", _pairs
            ),
            _graphs(generators.path, "0 → 1 → ... → n-1"),
            _graphs(generators.cycle, "0 → 1 → ... → n-1 → 0"),
            _graphs(
                generators.complete,
                "an arc from each vertex to every other",
                lambda values: 2 * _pairs(values),
            ),
            _graphs(generators.tournament, "u → v whenever u < v", _pairs),
            _graphs(generators.subtournament, "the arcs of tournament(n) that k's bits choose"),
            _graphs(generators.broom, "a path and k leaves that point back: hard for T"),
            _graphs(roget, "GraphBase: cross-references in Roget's Thesaurus"),
            _graphs(words, "GraphBase: five-letter words that differ in one place"),
            _graphs(random_graph, "GraphBase: m random arcs or edges"),
            _graphs(board, "GraphBase: the moves of a chess piece"),
        )
    }
)


def _integer(text: str, parameter: str) -> int:
    """Such as 1000000, 1_000_000, 1e6 or 10^6."""
    if not (match := _INTEGER.fullmatch(text.strip().replace("_", ""))):
        raise ValueError(f"{parameter} must be an integer, not `{text.strip()}`")
    value = int(match[1])
    if match[2]:
        power = int(match[3])
        size = abs(value) * 10**power if match[2] == "e" else abs(value) ** power
        value = -size if value < 0 else size
    # Only the k of subtournament has use for more than 64 bits.
    if value.bit_length() > (4000 if parameter == "k" else 63):
        raise ValueError(f"{parameter} is far past its limit")
    return value


def _value(text: str, parameter: str) -> Value:
    text = text.strip().lower()
    if parameter == "p":
        if _FRACTION.fullmatch(text):
            return Fraction(text)
        if _DECIMAL.fullmatch(text):
            return int(text) if text.isdigit() else float(text)
        raise ValueError(f"p must be a number such as 0.8 or 5/6, not `{text}`")
    if parameter not in _VECTORS:
        return _integer(text, parameter)
    if text in ("0", "null"):
        return None
    if text.startswith("{") and text.endswith("}"):
        return tuple(_integer(part, f"each of {parameter}") for part in text[1:-1].split(","))
    raise ValueError(f"{parameter} must be 0 or a list such as {{1,2,3}}, not `{text}`")


def _named(name: str, generators: Mapping[str, Generator[T]]) -> Generator[T]:
    if name in generators:
        return generators[name]
    close = difflib.get_close_matches(name.lower(), generators, 1)
    hint = f"did you mean {generators[close[0]].signature}?" if close else "see `mmix list`"
    raise InputError(Diagnostic(f"there is no generator called {name}", hint=hint))


def parse_call(
    text: str, generators: Mapping[str, Generator[Any]] = GENERATORS
) -> tuple[Generator[Any], tuple[Value, ...]] | None:
    """The generator and values of a call, or None if `text` has not the shape of one."""
    if not (call := _CALL.fullmatch(text)):
        return None
    generator = _named(call[1], generators)
    # The space keeps an empty first argument from being passed over.
    texts = _ARGUMENT.findall(" " + call[2]) if call[2].strip() else []
    least, most = generator.required, len(generator.parameters)
    try:
        if not least <= len(texts) <= most:
            wanted = str(most) if least == most else f"{least} to {most}"
            raise ValueError(f"the number of arguments must be {wanted}, but is {len(texts)}")
        return generator, tuple(map(_value, texts, generator.parameters))
    except ValueError as error:
        raise InputError(Diagnostic(str(error), generator.signature)) from None
