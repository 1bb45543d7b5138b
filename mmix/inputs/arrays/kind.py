"""`%! array Keys`, perhaps with `%! integers K`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mmix.errors import Diagnostic, InputError
from mmix.files import write_atomically
from mmix.graphbase.read_options import TABLE_OPTIONS
from mmix.graphbase.registry import Generator, parse_call
from mmix.inputs.arrays.array import Array, check_length
from mmix.inputs.arrays.generators import GENERATORS, ascending, random_numbers
from mmix.inputs.arrays.layout import ArrayLayout
from mmix.inputs.arrays.reading import parse_keys
from mmix.inputs.integers.integers import ASSIGNMENT, as_text, bind, in_order
from mmix.inputs.number_text import (
    names_a_file,
    octabyte,
    origin,
    read_text,
    refuse_graph_options,
)
from mmix.program.directives import Directives
from mmix.program.kind import Kind, ReadOptions
from mmix.program.problem import Problem
from mmix.program.program import Program
from mmix.program.records import RecordType
from mmix.program.wording import plural

if TYPE_CHECKING:
    from mmix.program.cases import Cases

_REGISTERS = ("N", "Workspace")
_LONGEST_ID = 60


def _short(keys: list[int]) -> str:
    text = ",".join(map(str, keys[:_LONGEST_ID]))
    return (
        f"[{text}]"
        if len(text) <= _LONGEST_ID
        else f"[{text[:_LONGEST_ID].rpartition(',')[0]},...]"
    )


class ArrayKind(Kind[Array]):
    """`label` is the register that points to the first key; `names` are the integers' registers."""

    noun = "array"
    keywords = ("array", "integers")
    sizes = ("n",)

    def __init__(self, label: str, names: tuple[str, ...] = ()) -> None:
        self.label = label
        self.names = names
        self.records = {"array": RecordType(8, {label: 0}, (label,))}
        self.properties = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ArrayKind, (self.label, self.names)

    @classmethod
    def declared(cls, directives: Directives) -> Self:
        labels = directives.registers("array", taken=_REGISTERS)
        if len(labels) > 1:
            hint = "keep further arrays in Workspace, or under labels of your own"
            directives.errors.append(
                directives.found["array"][0].error("the input is one array", hint)
            )
        names = directives.registers("integers", taken=(*labels, *_REGISTERS, "id", "n"))
        directives.check_registers((*labels, *names, *_REGISTERS), essential=(*labels, *names))
        return cls(labels[0] if labels else "", names)

    @cached_property
    def generators(self) -> Mapping[str, Generator[Array]]:
        def lookup(n: int, seed: int = 0) -> Array:
            keys = 2 * ascending(n).keys
            sought = random_numbers(len(self.names), 2 * n + 1, seed).tolist()
            return Array(f"lookup({n},{seed})", keys, in_order(sought, self.names))

        if not self.names:
            return GENERATORS
        return {**GENERATORS, "lookup": Generator(lookup, "2, 4, ..., 2n; integers from 1 to 2n+1")}

    def smallest(self) -> Array:
        return replace(ascending(1), values=dict.fromkeys(self.names, 1))

    def _checked(self, make: Callable[[], Array], spec: Any, options: ReadOptions) -> Array:
        refuse_graph_options(options, "an array")
        try:
            array = make()
            check_length(array.n)
            return replace(array, values=bind(list(array.values.items()), self.names))
        except ValueError as error:
            rest = "".join(f",{name}=87" for name in self.names)
            hint = f"an array is '[503,87]{rest}', 'permutation(9,1){rest}' or a file of numbers"
            raise InputError(Diagnostic(str(error), origin(spec), hint=hint)) from None

    def read(self, spec: Any, options: ReadOptions) -> Array:
        return self._checked(lambda: self._read(spec, options), spec, options)

    def parse(self, text: str, options: ReadOptions) -> Array:
        return self._checked(lambda: self._typed(text.strip()), text, options)

    def _read(self, spec: Any, options: ReadOptions) -> Array:
        if not isinstance(spec, str | os.PathLike | Mapping):
            options.refuse(TABLE_OPTIONS, "is for files")
        if isinstance(spec, Array):
            return spec
        if isinstance(spec, Mapping):  # {"Keys": [3, 5, 9], "K": 5}
            if self.label not in spec:
                raise ValueError(f"no value is given for {self.label}")
            values = {name: value for name, value in spec.items() if name != self.label}
            return replace(self._read(spec[self.label], options), values=values)
        if not isinstance(spec, str | os.PathLike):
            if not isinstance(spec, Iterable):
                raise ValueError(f"this program takes an array, not a {type(spec).__name__}")
            keys = list(map(octabyte, spec))
            return Array(_short(keys), np.array(keys, np.int64))
        if names_a_file(spec):
            array = self._contents(read_text(spec, options), os.fspath(spec), options)
            return replace(array, id="stdin" if spec == "-" else Path(spec).name)
        text, values = self._tail(str(spec))
        if not (values and names_a_file(text)) and not re.match(
            r"\s*(\w*\(|[\[{]|[-−+]?\d+([,;\s]|$))", text
        ):
            raise ValueError("this is no file, list of keys or generator call")
        if values:
            return self._with(self._read(text, options), values)
        options.refuse(TABLE_OPTIONS, f"is for files, and {origin(text)} is none")
        return self._typed(text)

    def _tail(self, text: str) -> tuple[str, dict[str, Any]]:
        """The text without integers such as `,K=5` at its end, and those integers."""
        first = ASSIGNMENT.search(text) if self.names else None
        if not first or ASSIGNMENT.sub("", text[first.start() :]).strip(",; \t\n"):
            return text, {}
        return text[: first.start()].rstrip(",; \t\n"), dict(ASSIGNMENT.findall(text))

    def _with(self, array: Array, values: dict[str, Any]) -> Array:
        values = bind(list({**array.values, **values}.items()), self.names)
        return replace(array, id=f"{array.id},{as_text(values)}", values=values)

    def _typed(self, text: str) -> Array:
        text, values = self._tail(text)
        call = parse_call(text, self.generators)
        array = call[0].make(*call[1]) if call else self._contents(text, "the array", ReadOptions())
        array = replace(array, read_as=None)
        return self._with(array, values) if values else array

    def _contents(self, text: str, file: str, options: ReadOptions) -> Array:
        """Lines such as K=5 give the integers."""
        values: dict[str, Any] = {}
        if self.names:
            line = re.compile(rf"(?m)^[ \t]*+(?:{ASSIGNMENT.pattern}[,; \t]*+)++$")
            values = dict(pair for m in line.finditer(text) for pair in ASSIGNMENT.findall(m[0]))
            text = line.sub("", text)
        array = parse_keys(text, file, options)
        return replace(array, id=_short(array[: _LONGEST_ID + 1]), values=values)

    def write(self, input: Array, path: str | Path) -> None:
        values = "".join(f"{name}={value}\n" for name, value in input.values.items())
        write_atomically(
            path, f"{values}{fill(str(input.keys.tolist()), 100, break_on_hyphens=False)}\n"
        )

    def describe(self, input: Array) -> str:
        values = "".join(f", {name} = {value:,}" for name, value in input.values.items())
        return f"n = {plural(input.n, 'key')}{values}"

    def summary(self, input: Array) -> dict[str, Any]:
        summary = {"id": input.id, "n": input.n, **input.values}
        return summary | {"read_as": input.read_as} if input.read_as else summary

    def size(self, input: Array) -> int:
        return input.n

    def truth(self, input: Array) -> Array:
        return input

    def imposed(self, problems: Sequence[Problem]) -> Self:
        """Each idle integer would take the place of a key in the small arrays of a check."""
        if self.names and not any(p.uses is None or "integers" in p.uses for p in problems):
            message = f"under --computes {problems[0].name}, the input is an array and nothing else"
            raise InputError(Diagnostic(message, hint="remove `%! integers`"))
        return self

    def refusal(self, name: str, input: Array) -> InputError | None:
        if set(input.values) == set(self.names):
            return None
        message = f"{name} takes an array and {', '.join(self.names) or 'nothing else'}"
        hint = "lookup(n,seed) makes both" if self.names else None
        return InputError(Diagnostic(message, input.id, hint=hint))

    def lay_out(self, program: Program, input: Array, garbage: str) -> ArrayLayout:
        return ArrayLayout(program, input, garbage, program.input_address, self.label)

    def cases(self, program: Program) -> Cases[Array]:
        from mmix.inputs.arrays.cases import ArrayCases

        return ArrayCases(program)
