"""The eight conditions, and the comparisons whose results they mostly test.

The result of a comparison remembers its operands. A branch then tests those, as the host would,
and often the -1, 0 or 1 is never computed.
"""

from __future__ import annotations

from mmix.isa import CONDITIONS, MASK
from mmix.machine.integer import HOLDS
from mmix.native.ir import Comparison, Deferred, Value

_RELATIONS = {
    "signed": "slt eq sgt ne sge ne sle eq",
    "unsigned": "ult eq ugt ne uge ne ule eq",
    "floating": "olt ueq ogt one uge one ule ueq",
}
"""What each of CONDITIONS, said of the result, means for the operands."""


def holds(condition: str, x: Value) -> Value:
    if not x.compared and condition in ("OD", "EV"):
        x &= 1
    kind, y, z, _ = x.compared or ("signed", x, 0, ())
    return y.test(_RELATIONS[kind].split()[CONDITIONS.index(condition)], z)


def ordering(kind: str, y: Value, z: Value, possible: tuple[int, ...] = (-1, 0, 1)) -> Value:
    """-1, 0 or 1, as y is less than z, neither, or greater; it is known to be `possible`."""
    if len(possible) == 1:
        return y.function.constant(possible[0])

    def compute() -> Value:
        less, _, greater, *_ = _RELATIONS[kind].split()
        if 1 not in possible:
            return y.test(less, z).cast("sext")
        above = y.test(greater, z).cast("zext")
        return above - y.test(less, z).cast("zext") if -1 in possible else above

    x = Deferred(y.function, "i64", compute)
    x.compared = Comparison(kind, y, z, possible)
    return x


def given(condition: str, truth: bool, x: Value) -> Value:
    """x in a simpler form, if there is one now that the condition has proved true or false."""
    if not x.compared:
        return x
    kind, y, z, possible = x.compared
    return ordering(kind, y, z, tuple(k for k in possible if HOLDS[condition](k & MASK) == truth))
