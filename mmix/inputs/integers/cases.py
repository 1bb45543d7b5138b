"""The integers on which `mmix check` tries a program. Their size is the bits of the longest."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import count, islice, permutations, product, takewhile
from random import Random
from typing import Any

from mmix.inputs import number_cases
from mmix.inputs.integers.integers import Integers, as_text
from mmix.inputs.number_cases import EDGES, SIGNED, clamped
from mmix.program.cases import Cases, Family
from mmix.program.program import Program
from mmix.program.wording import plural

_LEAST_SMALL = -2
_MOST_SMALL = 100
_MODEST = 7  # bits; on larger numbers a right program may count for centuries
_CUTOFF = 300_000  # instructions
_MOST_PATTERNS = 24
_MOST_TUPLES = 5000  # of numbers up to 1


class IntegerCases(Cases[Integers]):
    noun = "input"
    part = "bit"
    size_name = "bits"

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._names: tuple[str, ...] = self.kind.names
        self.simplifications = number_cases.simplifications(
            self._numbers, lambda _, numbers: self._of(numbers)
        )

    def _numbers(self, case: Integers) -> list[int]:
        return list(case.values.values())

    def _of(self, numbers: Iterable[int]) -> Integers:
        values = (clamped(x, SIGNED) for x in numbers)
        return Integers.of(dict(zip(self._names, values, strict=True)))

    def _patterns(self, choices: Sequence[str]) -> Iterator[tuple[str, ...]]:
        """Ways to give each integer one of the choices, of which only the last is constant."""
        patterns = product(choices, repeat=len(self._names))
        return islice((p for p in patterns if set(p) != {choices[-1]}), _MOST_PATTERNS)

    def _member(self, pattern: Sequence[str], k: int) -> Integers:
        return self._of({"k": k, "k+1": k + 1, "k-1": k - 1, "1": 1}[term] for term in pattern)

    def size(self, case: Integers) -> tuple[int]:
        return (max(x.bit_length() for x in self._numbers(case)),)

    def weight(self, case: Integers) -> tuple[int, ...]:
        return number_cases.weight(self._numbers(case))

    def key(self, case: Integers) -> Hashable:
        return as_text(case.values)

    def size_class(self, case: Integers) -> int:
        return self.size(case)[0]

    def cutoff(self, case: Integers) -> int | None:
        return _CUTOFF if self.size(case)[0] > _MODEST else None

    def exhaustive_size(self, runs: float) -> int:
        width = int(runs ** (1 / len(self._names)))
        return min(max(width + self._least() - 1, 1), _MOST_SMALL)

    def _least(self) -> int:
        """Many integers leave no room for negative ones, or even for 0."""
        affordable = (x for x in (_LEAST_SMALL, 0) if (2 - x) ** len(self._names) <= _MOST_TUPLES)
        return next(affordable, 1)

    def small(self, size: int, rng: Random) -> Iterator[Integers]:
        tuples = product(range(self._least(), size + 1), repeat=len(self._names))
        return map(self._of, sorted(tuples, key=lambda xs: (max(map(abs, xs)), -min(xs))))

    def examples(self, rng: Random) -> Iterator[Integers]:
        limits = (0, 1, -1, SIGNED.start, SIGNED.stop - 1)
        return map(self._of, islice(product(limits, repeat=len(self._names)), 125))

    def families(self, rng: Random) -> Iterator[Iterator[Integers]]:
        """Powers of two and ten, and their neighbours."""
        for pattern, base in product(self._patterns(("k", "k-1", "k+1", "1")), (2, 10)):
            powers = takewhile(lambda k: k <= SIGNED.stop, map(partial(pow, base), count(1)))
            yield map(partial(self._member, pattern), powers)

    def scalable(self, seeds: Sequence[Integers]) -> Iterator[Family]:
        for pattern in self._patterns(("k", "k+1", "1")):
            name = ",".join(map("=".join, zip(self._names, pattern, strict=True)))
            yield Family(name, partial(self._member, pattern), SIGNED.stop - 2)

    def random(self, rng: Random) -> Iterator[Integers]:
        while True:
            bits = 3 + int(rng.random() ** 2 * 61)
            draws: list[Callable[[int], int]] = [rng.getrandbits] * 6
            draws += (lambda k: -rng.getrandbits(k), lambda k: rng.choice(EDGES))
            factor = rng.choice((1, 1, 1, rng.getrandbits(bits // 2) + 1))
            yield self._of(rng.choice(draws)(bits) // factor * factor for _ in self._names)

    def repaired(self, case: Integers) -> Iterator[Integers]:
        positive = [max(abs(x), 1) for x in self._numbers(case)]
        for limit in (SIGNED.stop, 1 << 31, 1 << 15, 100, 20):
            numbers = [(x - 1) % limit + 1 for x in positive]
            yield from map(self._of, (numbers, sorted(numbers), sorted(numbers, reverse=True)))
            yield self._of(x | 1 for x in numbers)

    def mutable(self, case: Integers) -> bool:
        return True

    def mutated(self, case: Integers, rng: Random) -> Integers:
        numbers = number_cases.mutated(self._numbers(case), rng)
        if rng.randrange(3) == 0:
            numbers[rng.randrange(len(numbers))] ^= 1 << rng.randint(0, self.size(case)[0])
        return self._of(numbers)

    def extended(self, case: Integers) -> Iterator[Integers]:
        """With one integer doubled, or increased by 1 or by another; and in other orders."""
        numbers = self._numbers(case)
        for i, x in enumerate(numbers):
            for larger in dict.fromkeys((x + 1, 2 * x + 1, *(x + y for y in numbers))):
                if larger in SIGNED:
                    orders = permutations([*numbers[:i], larger, *numbers[i + 1 :]])
                    yield from map(self._of, islice(orders, 6))

    def describe_small(self, size: int) -> str:
        return f"all from {self._least()} to {size}"

    def describe_size(self, case: Integers) -> str:
        return f"numbers of up to {plural(self.size(case)[0], 'bit')}"

    def lines(self, case: Integers) -> list[str]:
        return [as_text(case.values)]

    def contents(self, case: Integers) -> dict[str, Any]:
        return {"values": dict(case.values)}
