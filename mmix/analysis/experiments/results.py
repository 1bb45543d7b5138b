"""What an experiment found. The sums are exact, so the order of the trials does not matter."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any

from mmix.analysis.printing import Printable
from mmix.machine.cache import CacheLevel
from mmix.program.formula import Number, plain_number

SCHEMA = 1


@dataclass(frozen=True)
class Statistic:
    """One measure over the trials of a row."""

    mean: float
    deviation: float | None
    """The sample's standard deviation, or the population's where every input was tried.

    A sample of one has none.
    """
    min: int | float
    max: int | float
    tally: Mapping[int | float, int] | None = None
    """How many trials had each value, where that was asked for."""


@dataclass
class Sums:
    """A Statistic in the making."""

    least: Number
    most: Number
    tally: Counter[Number] | None = None
    count: int = 0
    total: Number = 0
    squares: Number = 0

    def add(self, value: Number) -> None:
        self.count += 1
        self.total += value
        self.squares += value * value
        if value < self.least:
            self.least = value
        elif value > self.most:
            self.most = value
        if self.tally is not None:
            self.tally[value] += 1

    def statistic(self, sample: bool) -> Statistic:
        mean = Fraction(self.total, self.count)
        freedom = self.count - sample
        spread = self.squares - self.total * mean
        tally = self.tally and {plain_number(x): self.tally[x] for x in sorted(self.tally)}
        return Statistic(
            float(mean),
            math.sqrt(spread / freedom) if freedom else None,
            plain_number(self.least),
            plain_number(self.most),
            tally or None,
        )


@dataclass(frozen=True)
class Failure:
    """A trial that went wrong, and the command that repeats it."""

    graph: str
    reason: str
    command: str


@dataclass(frozen=True)
class ResultRow:
    """The trials of one program at one setting of the variables."""

    program: str
    graphs: str
    """Such as uniform(1000,5000,seed)."""
    variables: Mapping[str, int | float]
    trials: int
    measures: Mapping[str, Statistic]
    """Mems, m, n, r, s, the named counts, the answer's figures; `bound` and `slack` if claimed."""
    bound: str | None
    verified: bool | None
    """Whether every answer was right; None unless every one was verified, or one is wrong."""
    failures: int
    first_failure: Failure | None
    holds: bool | None
    """Whether every trial kept within the bound; None where there is none."""
    unverified: int = 0
    """The number of trials in which no answer was verified."""
    caveats: Sequence[str] = ()
    stopped: bool = False
    """Whether a trial faulted or never halted. The row then has no trials and no measures."""

    def to_dict(self) -> dict[str, Any]:
        row = asdict(self)
        del row["holds"]
        row["caveats"] = list(self.caveats)
        for statistic in row["measures"].values():
            if tally := statistic.pop("tally"):
                statistic["tally"] = {str(value): times for value, times in tally.items()}
        return row | {"bound": self.bound and {"formula": self.bound, "holds": self.holds}}


@dataclass(frozen=True)
class Experiment(Printable):
    """A row for each program and each setting of the variables."""

    model: str
    seed: int | None
    """None for a model with nothing random in it."""
    rows: Sequence[ResultRow]
    resumed: int = field(default=0, compare=False)
    """The number of trials that were read from a file instead of being run."""
    cache: Sequence[CacheLevel] = ()
    size: Sequence[str] = ("m", "n")
    """The measures whose sum is the number of an input's records."""

    @property
    def caveats(self) -> list[str]:
        """What qualifies the verdicts. With several programs, each sentence names its own."""
        several = len(self.by_program()) > 1
        found = (f"{r.program}: {c}" if several else c for r in self.rows for c in r.caveats)
        return list(dict.fromkeys(found))

    @property
    def ok(self) -> bool:
        """Whether every run halted, no answer was wrong, and every bound held."""
        return not any(row.failures for row in self.rows)

    def by_program(self) -> dict[str, list[ResultRow]]:
        """Each program's rows; they all have the same settings in the same order."""
        found: dict[str, list[ResultRow]] = {}
        for row in self.rows:
            found.setdefault(row.program, []).append(row)
        return found

    def to_dict(self) -> dict[str, Any]:
        """The results as `mmix experiment --json` prints them."""
        rows = [row.to_dict() | self._cache_means(row) for row in self.rows]
        heading = {"schema": SCHEMA, "model": self.model, "seed": self.seed}
        return heading | {"rows": rows, "caveats": self.caveats}

    def _cache_means(self, row: ResultRow) -> dict[str, Any]:
        levels = [
            level._asdict() | {x: row.measures[f"{x}{k}"].mean for x in ("accesses", "misses")}
            for k, level in enumerate(() if row.stopped else self.cache, 1)
        ]
        return {"cache": levels} if self.cache else {}
