"""`gcd`: the greatest common divisor of all the program's integers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from mmix.image import Image
from mmix.inputs.integers.integers import Integers
from mmix.problems.answer import Answer, FinalState, WrongAnswer
from mmix.problems.answer_parts import AnswerPart, Scalar
from mmix.program.kind import Kind


class Gcd(Answer):
    """The register GCD holds it. As in Algorithm 4.5.2A, no integer is negative; gcd(0, 0) = 0."""

    name = "gcd"
    input_kind = "integers"
    registers = ("GCD",)

    @classmethod
    def objection(cls, input: Integers) -> str | None:
        return next((f"{name} is negative" for name, x in input.values.items() if x < 0), None)

    @classmethod
    def lacks(cls, kind: Kind[Any], image: Image) -> Iterator[str]:
        yield from super().lacks(kind, image)
        if kind.noun == cls.input_kind and len(kind.sizes) < 2:
            yield "a gcd needs at least two integers, such as `%! integers u v`"

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.gcd = records.register("GCD")

    def verify(self, facts: Integers) -> None:
        truth = math.gcd(*facts.values.values())
        if self.gcd != truth:
            raise WrongAnswer(f"GCD is {self.gcd}, but the greatest common divisor is {truth}")

    def listings(self) -> dict[str, AnswerPart]:
        return {"gcd": Scalar("Greatest common divisor", self.gcd)}
