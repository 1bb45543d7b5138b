"""What `mmix prove` found, and its JSON form."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from mmix.analysis.check.findings import Findings
from mmix.analysis.count import SCHEMA
from mmix.analysis.printing import Printable
from mmix.program.formula import Number
from mmix.proof.deriving.derivation import Derivation, as_json
from mmix.proof.deriving.linear_program import loop_mems
from mmix.proof.obstacles import Obstacle

Verdict = Literal["proved", "refuted", "conditional", "open"]


class StatedFact(NamedTuple):
    """A fact in words, with the lines that it is about."""

    lines: list[int]
    claim: str
    proved: bool


@dataclass(frozen=True, eq=False)
class Proof(Printable):
    """The verdict on a program's bound, and what it rests on. Print it for the whole argument."""

    verdict: Verdict
    facts: list[StatedFact]
    reason: str | None
    """Why it is not proved."""
    caveats: list[str]
    invariants: int
    """How many the proof has, at all its cuts together."""
    derivation: Derivation = field(repr=False)
    tested: int
    """In how many runs the facts were tested."""
    refutation: Findings | None = field(repr=False)
    proved_problems: list[str] = field(default_factory=list)
    """Those of the program's problems whose answers are proved to be right."""
    obstacle: Obstacle | None = None
    """What keeps a conditional verdict from being a proof."""

    @property
    def ok(self) -> bool:
        return self.verdict == "proved"

    @property
    def answer(self) -> Literal["proved", "tested"] | None:
        """`proved` only if that is so for every problem of the program; None if it names none."""
        problems = self.derivation.program.problems
        if not problems:
            return None
        return "proved" if len(self.proved_problems) == len(problems) else "tested"

    @property
    def derived(self) -> dict[str, Number] | None:
        """The best bound that the facts give, such as {"m": 5, "n": 17}."""
        return self.derivation.derived

    @property
    def witness(self) -> Any:
        """The input that refutes the program, or None."""
        return self.refutation.witness if self.refutation else None

    def to_dict(self) -> dict[str, Any]:
        """The result as `mmix prove --json` prints it."""
        derivation, program = self.derivation, self.derivation.program
        loops = [
            {
                "lines": sorted({program.code[edge.source].place.line for edge in loop}),
                "mems": loop_mems(derivation.study.flow, loop),
                "per": derivation.loop_term,
            }
            for loop in derivation.loops
            if derivation.study
        ]
        return {
            "schema": SCHEMA,
            "program": program.name,
            "bound": program.bound and program.bound.text,
            "verdict": self.verdict,
            "answer": self.answer,
            "proved_problems": self.proved_problems,
            "derived": as_json(self.derived),
            "facts": [fact._asdict() for fact in self.facts],
            "reason": self.reason,
            "obstacle": self.obstacle and self.obstacle.to_dict(),
            "loops": loops,
            "sharper": as_json(derivation.sharper),
            "oops": as_json(derivation.oops),
            "invariants": self.invariants,
            "tested": self.tested,
            "failure": self.refutation and self.refutation.to_dict()["failure"],
            "caveats": self.caveats,
        }
