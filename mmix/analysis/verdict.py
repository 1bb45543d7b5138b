"""Whether a run kept its program's claims. Every command and report takes its verdict from here."""

from __future__ import annotations

from typing import Any, NamedTuple

from mmix.errors import printable
from mmix.program.formula import Number, plain_number
from mmix.program.wording import number, plural

NO_PROBLEM = "No answer is verified; name the problem with `%! computes` or --problem."


class BoundVerdict(NamedTuple):
    """A bound's formula, its value on one run, and the mems of that run."""

    formula: str
    value: Number
    mems: int

    @property
    def slack(self) -> Number:
        return self.value - self.mems

    @property
    def holds(self) -> bool:
        return self.mems <= self.value

    def __str__(self) -> str:
        """Such as "224 mems ≤ 5m+17n = 275"."""
        relation = "≤" if self.holds else ">"
        return f"{plural(self.mems, 'mem')} {relation} {self.formula} = {number(self.value)}"

    def to_dict(self) -> dict[str, Any]:
        value, slack = plain_number(self.value), plain_number(self.slack)
        return {"formula": self.formula, "value": value, "slack": slack, "holds": self.holds}


class Verdict(NamedTuple):
    """`bound` and `verified` are None where no bound is claimed, or no answer verified."""

    bound: BoundVerdict | None
    verified: bool | None
    flaw: str | None
    """What is wrong with the answer."""
    caveats: tuple[str, ...] = ()
    """What qualifies the verdict. Where no answer is verified, the first says why."""

    @property
    def holds(self) -> bool | None:
        return self.bound.holds if self.bound else None

    @property
    def ok(self) -> bool:
        return not self.failures

    @property
    def answer_line(self) -> str:
        if self.verified is None:
            return self.caveats[0] if self.caveats else NO_PROBLEM
        return "Answer verified." if self.verified else f"WRONG ANSWER: {self.flaw}"

    @property
    def bound_line(self) -> str:
        if self.bound is None:
            return "No bound is claimed; give one with `%! bound` or --bound."
        if self.bound.holds:
            return f"Bound holds: {self.bound}, slack {number(self.bound.slack)}"
        return f"BOUND BROKEN: {self.bound}, over by {number(-self.bound.slack)}"

    @property
    def further_caveats(self) -> tuple[str, ...]:
        """Those that `answer_line` does not already give."""
        return self.caveats[1:] if self.verified is None else self.caveats

    @property
    def failures(self) -> list[str]:
        """What does not hold, a line for each."""
        lines = []
        if self.verified is False:
            lines.append(printable(self.answer_line))
        if self.holds is False:
            lines.append(printable(self.bound_line))
        return lines

    def to_dict(self) -> dict[str, Any]:
        bound = self.bound.to_dict() if self.bound else None
        return {
            "bound": bound,
            "verified": self.verified,
            "flaw": self.flaw,
            "caveats": list(self.caveats),
        }
