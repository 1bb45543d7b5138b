"""`%! integers u v`: the loader sets these registers, and lays nothing out."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, Self

from mmix.errors import Diagnostic, InputError
from mmix.files import write_atomically
from mmix.graphbase.registry import Generator, parse_call
from mmix.inputs.arrays.generators import random_numbers
from mmix.inputs.integers.integers import Integers, as_text, bind, in_order, parse
from mmix.inputs.number_text import (
    names_a_file,
    origin,
    read_text,
    refuse_graph_options,
)
from mmix.program.directives import Directives
from mmix.program.kind import Kind, Layout, ReadOptions
from mmix.program.program import SPILLS, Program

if TYPE_CHECKING:
    from mmix.program.cases import Cases


@dataclass(frozen=True, eq=False)
class IntegerLayout(Layout[Integers]):
    @property
    def size(self) -> int:
        return 0

    def registers(self) -> Mapping[str, int]:
        return {"Workspace": self.workspace, **self.input.values}

    def fill(self, memory: memoryview) -> None:
        """All of the input is in registers."""

    def locate(self, address: int) -> None:
        return None

    def column(self, memory: memoryview, record: str, field: str) -> NoReturn:
        raise KeyError(record)


class IntegerKind(Kind[Integers]):
    """The names of the registers are the parameters of formulas too."""

    noun = "integers"
    keywords = ("integers",)

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = self.sizes = names
        self.records = {}
        self.properties = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return IntegerKind, (self.names,)

    @classmethod
    def declared(cls, directives: Directives) -> Self:
        names = directives.registers("integers", taken=("Workspace", "id", SPILLS))
        directives.check_registers((*names, "Workspace"), essential=names)
        return cls(names)

    @cached_property
    def generators(self) -> Mapping[str, Generator[Integers]]:
        def integers(n: int, seed: int = 0) -> Integers:
            values = random_numbers(len(self.names), n, seed).tolist()
            return Integers(f"integers({n},{seed})", in_order(values, self.names))

        return {"integers": Generator(integers, "each integer at random from 1 to n")}

    def smallest(self) -> Integers:
        return Integers.of(dict.fromkeys(self.names, 1))

    @contextmanager
    def _reading(self, spec: Any, options: ReadOptions) -> Iterator[None]:
        refuse_graph_options(options, "integers")
        options.refuse(("columns", "separator"), "is for tables, and this program takes integers")
        try:
            yield
        except ValueError as error:
            example = as_text({name: 10 * k for k, name in enumerate(self.names, 1)})
            hint = f"write the integers as '{example}', or name a file that holds them"
            raise InputError(Diagnostic(str(error), origin(spec), hint=hint)) from None

    def read(self, spec: Any, options: ReadOptions) -> Integers:
        with self._reading(spec, options):
            if isinstance(spec, Integers):
                return Integers(spec.id, bind(list(spec.values.items()), self.names))
            if isinstance(spec, Mapping):
                return Integers.of(bind(list(spec.items()), self.names))
            if not isinstance(spec, str | os.PathLike):
                values = list(spec) if isinstance(spec, Iterable) else [spec]
                return Integers.of(in_order(values, self.names))
            if names_a_file(spec):
                return Integers(Path(spec).name, parse(read_text(spec, options), self.names))
            options.refuse(["skip"], "is for files")
            if re.fullmatch(r"[^\d=(\[+−-][^=(]*", str(spec)):
                raise ValueError("there is no such file")
        return self.parse(str(spec), options)

    def parse(self, text: str, options: ReadOptions) -> Integers:
        with self._reading(text, options):
            if call := parse_call(text, self.generators):
                made: Integers = call[0].make(*call[1])
                return made
            return Integers.of(parse(text, self.names))

    def write(self, input: Integers, path: str | Path) -> None:
        write_atomically(path, as_text(input.values) + "\n")

    def describe(self, input: Integers) -> str:
        return ", ".join(f"{name} = {value:,}" for name, value in input.values.items())

    def summary(self, input: Integers) -> dict[str, Any]:
        return {"id": input.id, **input.values}

    def size(self, input: Integers) -> int:
        """The number of their bits."""
        return sum(value.bit_length() for value in input.values.values())

    def truth(self, input: Integers) -> Integers:
        return input

    def refusal(self, name: str, input: Integers) -> InputError | None:
        if set(input.values) == set(self.names):
            return None
        return InputError(Diagnostic(f"{name} takes {', '.join(self.names)}", input.id))

    def lay_out(self, program: Program, input: Integers, garbage: str) -> IntegerLayout:
        return IntegerLayout(program, input, garbage, program.input_address)

    def cases(self, program: Program) -> Cases[Integers]:
        from mmix.inputs.integers.cases import IntegerCases

        return IntegerCases(program)
