"""Whether translation has been earned.

Time is reckoned in interpreted instructions, so the decisions do not depend on the computer's
speed. Translation may use up all the time that native code has saved, and a share of the time that
the process has taken without it: a quarter at first, and later an eighth. A program thus never
loses much by it, even one that halts just after being translated.
"""

from __future__ import annotations

ENTRY_COST = 3
"""Of going into native code and back."""

_START_UP = 55_000  # what Python took before the first instruction
_EARLY = 195_000  # a quarter of this pays for the largest region
_LOADING = 10_000  # of LLVM; half as much again is spent on trust, for the sake of long runs
_WARM_UP = 12_000  # instructions before that
_REGION, _INSTRUCTION = 2500, 90  # the cost of a quick translation

# Compiling again waits until about as much time has been wasted as it will take.
_REGION_RIPENESS, _INSTRUCTION_RIPENESS = 3_000_000, 100_000  # in native instructions
_CROSSINGS = 4000  # jumps between regions, for each instruction of a quick translation
_CARE = 5  # how many quick translations an optimised one costs


class CompileBudget:
    def __init__(self, eager: bool, llvm_is_loaded: bool) -> None:
        self.interpreted = self.saved = 0
        self._eager = eager
        self._spent = 0 if llvm_is_loaded else _LOADING
        self._merges = 0
        self._awaited = self._earned() + (_REGION if llvm_is_loaded else _WARM_UP // 4)

    def is_saving_up(self) -> bool:
        """Whether it is too soon even to look for a region."""
        return not self._eager and self._earned() < self._awaited

    def afford(self, size: int) -> bool:
        """Pay for a region of so many instructions, or else wait until that could be done."""
        cost = _REGION + _INSTRUCTION * size
        if self._spent + cost > self._earned() and not self._eager:
            self._awaited = min(self._spent + cost, self._earned() + cost // 2)
            return False
        self._spent += cost
        return True

    def afford_merging(self, quick: int, optimised: int, crossings: int) -> bool:
        """Whether to translate everything anew as one. Each attempt makes the next less likely."""
        worthwhile = crossings > (_CROSSINGS * (quick + _CARE * optimised) << 2 * self._merges)
        self._merges += worthwhile
        return worthwhile

    def _earned(self) -> int:
        elapsed = _START_UP + self.interpreted
        return (elapsed + min(elapsed, _EARLY)) // 8 + self.saved


def is_ripe(size: int, work: int) -> bool:
    """Whether a region has done enough instructions to be worth compiling with care."""
    return work > _REGION_RIPENESS + _INSTRUCTION_RIPENESS * size
