"""Formulas for a program's counts, in total, by field and by line, from the runs of a check.

As in TAOCP, a line whose frequency no formula gives is assigned a letter, which later lines
may use. Where the total has no formula, we look for a line such that the runs avoiding it do.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from string import ascii_uppercase

import numpy as np

from mmix.analysis.breakdown import OTHER, opcodes, reads_and_writes, watch
from mmix.analysis.check.linear import Column, Linear, LinearModel
from mmix.analysis.check.trial_log import TrialLog
from mmix.program.program import Program

_FEWEST_RUNS = 50
_MOST_LETTERS = 26


@dataclass(frozen=True)
class Analysis:
    """Formulas that held on all of `runs` runs; `deciding` of them fixed the coefficients."""

    runs: int
    deciding: int
    avoiding: int | None
    """The address of an instruction that none of these runs reached, if they were so chosen."""
    mems: Linear | None
    oops: Linear | None
    fields: Mapping[str, tuple[Linear | None, Linear | None]]
    """Reads and writes."""
    lines: Mapping[int, Linear | None]
    """How often each instruction runs, by address."""
    letters: Mapping[str, int]
    """The instruction whose frequency each letter stands for."""

    @property
    def unreached(self) -> list[int]:
        """The instructions that never ran, and of which the formulas can know nothing."""
        return [address for address, frequency in self.lines.items() if frequency == {}]

    def exact(self, formula: Linear | None) -> Linear | None:
        """The formula, unless it needs a letter."""
        return None if formula is None or self.letters.keys() & formula else formula


def _field_at(log: TrialLog) -> dict[int, str]:
    """The field of each load and store: the one it names, else the only one it is seen to touch."""
    program = log.program
    accesses = {at: opcode for at, opcode in opcodes(program).items() if opcode.mems}
    named = {at: field for at in accesses if (field := program.field_named_at(at))}
    unnamed = {at: opcode for at, opcode in accesses.items() if at not in named}
    seen: dict[int, set[str]] = {at: set() for at in unnamed}
    for trial in log.covering if unnamed else ():
        assert trial.run is not None
        for at, field in watch(log.runner, trial.run, unnamed):
            seen[at].add(field)
    return named | {at: fields.pop() if len(fields) == 1 else OTHER for at, fields in seen.items()}


def _letters(program: Program) -> Iterator[str]:
    names = (f"{letter}{k or ''}" for k in count() for letter in ascii_uppercase)
    return (name for name in names if name not in (*program.variables, "M", "N"))


class _Sample:
    """The counts of some runs, as columns."""

    def __init__(self, program: Program, values: Column, costs: Column) -> None:
        self.program = program
        self.values, self.costs = values, costs
        self.model = self._new_model()
        self.lines = dict(zip(program.code, costs.T[2:], strict=True))

    def _new_model(self) -> LinearModel:
        columns = zip(self.program.variables, self.values.T, strict=True)
        return LinearModel(dict(columns), len(self.costs))

    def avoiding(self, address: int) -> _Sample:
        chosen = self.lines[address] == 0
        return _Sample(self.program, self.values[chosen], self.costs[chosen])

    def distinct_lines(self) -> dict[bytes, list[int]]:
        """The instructions, in groups that always ran equally often."""
        groups: dict[bytes, list[int]] = {}
        for address, column in self.lines.items():
            groups.setdefault(column.tobytes(), []).append(address)
        return groups

    def analyse(self, field_at: Mapping[int, str], avoiding: int | None = None) -> Analysis:
        model = self._new_model()
        deciding, fresh = model.rank, _letters(self.program)
        letters: dict[str, int] = {}
        lines: dict[int, Linear | None] = {}
        for addresses in self.distinct_lines().values():
            column = self.lines[addresses[0]]
            formula = model.fit(column)
            if formula is None and len(letters) < _MOST_LETTERS:
                letter = next(fresh)
                model.add(letter, column)
                letters[letter], formula = addresses[0], {letter: 1}
            lines.update(dict.fromkeys(addresses, formula))

        def fit(column: Column) -> Linear | None:
            plain = self.model.fit(column)
            return model.fit(column) if plain is None else plain

        fields = {name: (fit(r), fit(w)) for name, (r, w) in self._fields(field_at).items()}
        mems, oops = map(fit, self.costs.T[:2])
        return Analysis(len(self.costs), deciding, avoiding, mems, oops, fields, lines, letters)

    def _fields(self, field_at: Mapping[int, str]) -> dict[str, Column]:
        """Two rows for each field: its reads and its writes on every run."""
        names = dict.fromkeys((*self.program.fields, *field_at.values()))
        totals = {name: np.zeros((2, len(self.costs)), np.int64) for name in names}
        for at, opcode in opcodes(self.program).items():
            if at in field_at:
                totals[field_at[at]] += np.outer(reads_and_writes(opcode), self.lines[at])
        return totals

    def exception(self) -> int | None:
        """An instruction such that the runs which avoid it, being varied enough, have a formula."""
        firsts = [addresses[0] for addresses in self.distinct_lines().values()]
        for address in sorted(firsts, key=lambda at: np.count_nonzero(self.lines[at])):
            if _FEWEST_RUNS <= np.count_nonzero(self.lines[address] == 0) < len(self.costs):
                rest = self.avoiding(address)
                if (
                    rest.model.rank == self.model.rank
                    and rest.model.fit(rest.costs[:, 0]) is not None
                ):
                    return address
        return None


def analyse(log: TrialLog) -> tuple[Analysis | None, Analysis | None]:
    """The formulas for all runs; and for those that avoid one line, if only they have a total."""
    if len(log.costs) < _FEWEST_RUNS:
        return None, None
    sample = _Sample(log.program, np.array(log.values), np.array(log.costs))
    field_at = _field_at(log)
    general = sample.analyse(field_at)
    address = sample.exception() if general.exact(general.mems) is None else None
    return general, None if address is None else sample.avoiding(address).analyse(field_at, address)
