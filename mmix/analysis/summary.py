"""What `count` and `compare` both tell of a run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from mmix.analysis.runner import Run
from mmix.analysis.verdict import Verdict
from mmix.machine.cache import CacheCounts
from mmix.program.formula import plain_number


def summarize(run: Run) -> dict[str, Any]:
    """The fields of a RunSummary."""
    counts, verdict, bound = run.counts, run.verdict, run.verdict.bound
    return {
        "instructions": counts.instructions,
        "mems": counts.mems,
        "oops": counts.oops,
        "spills_out": counts.spills_out,
        "spills_in": counts.spills_in,
        "bound": bound.formula if bound else None,
        "bound_value": plain_number(bound.value) if bound else None,
        "slack": plain_number(bound.slack) if bound else None,
        "verified": verdict.verified,
        "flaw": verdict.flaw,
        "verdict": verdict,
        "cache": counts.cache,
    }


@dataclass(frozen=True)
class RunSummary:
    """The totals and the verdict of one run."""

    instructions: int
    mems: int
    oops: int
    spills_out: int
    spills_in: int
    bound: str | None
    """The formula; this and the next two are None where the program claims no bound."""
    bound_value: int | float | None
    slack: int | float | None
    verified: bool | None
    """Whether the answer is right; None where the program names no problem."""
    flaw: str | None
    verdict: Verdict = field(repr=False)
    cache: CacheCounts | None = field(repr=False, hash=False)

    @property
    def spills(self) -> int:
        """The octabytes that the register stack moved, out and back. They are not mems."""
        return self.spills_out + self.spills_in

    @property
    def holds(self) -> bool | None:
        """Whether the bound holds, if there is one."""
        return self.verdict.holds

    @property
    def ok(self) -> bool:
        """Whether all that the program claims, answer and bound, holds."""
        return self.verdict.ok

    @property
    def caveats(self) -> list[str]:
        """What qualifies the verdict; empty where nothing does."""
        return list(self.verdict.caveats)

    def _totals(self) -> dict[str, Any]:
        return {
            "instructions": self.instructions,
            "mems": self.mems,
            "oops": self.oops,
            "spills": {"out": self.spills_out, "in": self.spills_in},
            **({"cache": self.cache.as_json()} if self.cache else {}),
        }
