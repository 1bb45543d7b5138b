"""One setting of a model's variables, and the input of each trial there."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from mmix.graphbase.registry import Generator, Value, parse_call
from mmix.program.formula import Number

Generators: TypeAlias = Mapping[str, Generator[Any]]

_SEEDS = 1 << 31  # the GraphBase's generators use 31 bits
_STRIDE = 1_327_217_885  # odd, so that a point's seeds are all different; 2^31/φ


def digest(*parts: object) -> str:
    """A short name for JSON values, the same on every computer."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Point:
    """A generator's call. Its last argument may be a blank, which each trial fills in."""

    variables: Mapping[str, Number]
    label: str
    """Such as uniform(1000,5000,seed)."""
    generator: str
    arguments: tuple[Value, ...]
    has_blank: bool
    trials: int
    seed: int | None
    """Without one, the blank is the number of the trial."""

    @classmethod
    def parse(
        cls,
        generators: Generators,
        variables: Mapping[str, Number],
        label: str,
        blank: str | None,
        trials: int,
        seed: int | None,
    ) -> Point:
        call = parse_call(label.replace(f",{blank})", ",0)"), generators)
        assert call is not None
        return cls(variables, label, call[0].name, call[1], blank is not None, trials, seed)

    @cached_property
    def key(self) -> str:
        """A digest of the call and the seed, however the model was spelled."""
        return digest(self.label, self.seed)

    def _last_argument(self, trial: int) -> int:
        return trial if self.seed is None else (int(self.key, 16) + trial * _STRIDE) % _SEEDS

    def spec(self, trial: int) -> str:
        """The input with which `mmix count` repeats a trial."""
        if not self.has_blank:
            return self.label
        return f"{self.label.rpartition(',')[0]},{self._last_argument(trial)})"

    def make(self, generators: Generators, trial: int, sgb_data: str | Path | None) -> Any:
        values = self.arguments
        if self.has_blank:
            values = (*values[:-1], self._last_argument(trial))
        return generators[self.generator].make(*values, sgb_data=sgb_data)
