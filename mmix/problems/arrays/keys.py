"""`sorted`, `maximum` and `search`: problems about an array of keys, K[1] to K[n]."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from mmix.image import Image
from mmix.inputs.arrays.array import Array
from mmix.inputs.arrays.kind import ArrayKind
from mmix.machine.integer import signed
from mmix.problems.answer import Answer, FinalState, WrongAnswer, refute
from mmix.problems.answer_parts import AnswerPart, Numbers, Scalar
from mmix.program.kind import Kind
from mmix.program.wording import plural


class Sorted(Answer):
    """The array holds the keys that it was given, in ascending order."""

    name = "sorted"
    input_kind = "array"

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.keys = records.array()

    def verify(self, facts: Array) -> None:
        keys, truth = self.keys, np.sort(facts.keys)
        if np.array_equal(keys, truth):
            return
        now = np.sort(keys)

        def miscounted(k: int) -> str:
            key = min(now[k], truth[k])
            there, given = (plural(int(np.sum(array == key)), "time") for array in (now, truth))
            return f"the key {key} was given {given}, but occurs {there}"

        refute(now != truth, miscounted)
        refute(
            keys[:-1] > keys[1:],
            lambda k: f"K[{k + 1}] = {keys[k]} is greater than K[{k + 2}] = {keys[k + 1]}",
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"sorted": Numbers("Keys", self.keys)}


class Maximum(Answer):
    """The register MAX holds the greatest key."""

    name = "maximum"
    input_kind = "array"
    registers = ("MAX",)

    @classmethod
    def objection(cls, input: Array) -> str | None:
        return None if input.n else "an empty array has no maximum"

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.maximum = signed(records.register("MAX"))

    def verify(self, facts: Array) -> None:
        k = int(facts.keys.argmax())
        if self.maximum != facts[k]:
            raise WrongAnswer(
                f"MAX is {self.maximum}, but the greatest key is K[{k + 1}] = {facts[k]}"
            )

    def listings(self) -> dict[str, AnswerPart]:
        return {"maximum": Scalar("Maximum", self.maximum)}


class Search(Answer):
    """The register PLACE holds any i, from 1 to n, for which K[i] is the argument; or else 0."""

    name = "search"
    input_kind = "array"
    uses = ("integers",)
    registers = ("PLACE",)

    @classmethod
    def objection(cls, input: Array) -> str | None:
        unsorted = np.any(input.keys[:-1] > input.keys[1:])
        return "the keys are not in ascending order" if unsorted else None

    @classmethod
    def lacks(cls, kind: Kind[Any], image: Image) -> Iterator[str]:
        yield from super().lacks(kind, image)
        if isinstance(kind, ArrayKind) and len(kind.names) != 1:
            yield "a search needs just one argument, such as `%! integers K`"

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.place = signed(records.register("PLACE"))

    def verify(self, facts: Array) -> None:
        place, (argument,) = self.place, facts.values.values()
        if not 0 <= place <= facts.n:
            raise WrongAnswer(f"PLACE is {place}, not between 0 and {facts.n}")
        if place == 0:
            refute(facts.keys == argument, lambda k: f"PLACE is 0, but K[{k + 1}] = {argument}")
        elif facts[place - 1] != argument:
            raise WrongAnswer(
                f"PLACE is {place}, but K[{place}] = {facts[place - 1]}, not {argument}"
            )

    def listings(self) -> dict[str, AnswerPart]:
        return {"place": Scalar("Place", self.place or None)}
