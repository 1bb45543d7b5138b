"""Translations of floating point operations, with exact events in rA.

In the usual case rounding is to nearest, the event X has been recorded already, and the result is
an ordinary number: then the host's answer is MMIX's and rA does not change. Otherwise a function
of the runtime finds the rounding error, and from it the event and the other rounding modes.
NaNs, trips, and the first overflow or underflow are left to the interpreter.
"""

from __future__ import annotations

from functools import partial

from mmix.machine import special as r
from mmix.machine.floating import INEXACT, MAGNITUDE, ROUND_NEAR
from mmix.native.integer import Translation
from mmix.native.ir import Value
from mmix.native.trace import Trace

_MODE_AND_TRIP = 0x30000 | INEXACT << 8
_ROUNDINGS = ("rint", "trunc", "ceil", "floor")  # by mode
_FAILED = "-1"  # a NaN, which the functions of the runtime never mean as a result
_LOW_BITS = 0x7FF  # an octabyte without them is a floating point number exactly


def _real(x: Value) -> Value:
    return x.cast("bitcast", "double")


def _exponent_within(x: Value, low: int, high: int) -> Value:
    """Whether 2^low <= |x| < 2^high."""
    return ((x << 1) - (low + 1023 << 53)).test("ult", high - low << 53)


def _rounded(t: Trace, nearest: Value, helper: str, *operands: Value, field: int = 0) -> Value:
    """`nearest` if it will do, and else what the helper finds. `field` is an explicit mode."""
    if field:
        x = t.f.call(helper, "i64", field & 3, *operands)
        t.require(x.test("ne", _FAILED))
        return x
    x, status = nearest.cast("bitcast"), t.special(r.A)
    usual = (status & (_MODE_AND_TRIP | INEXACT)).test("eq", INEXACT)
    usual &= _exponent_within(x, -1021, 1024)
    return t.either(usual, x, lambda: t.f.call(helper, "i64", status >> 16, *operands), _FAILED)


def arithmetic(name: str, t: Trace, y: Value, z: Value) -> Value:
    y, z = _real(y), _real(z)
    return _rounded(t, y.binary(name, z), name, y, z)


def fsub(t: Trace, y: Value, z: Value) -> Value:
    y, z = _real(y), t.f.value("double", f"fneg {_real(z).typed}")
    return _rounded(t, y.binary("fadd", z), "fadd", y, z)


def fsqrt(t: Trace, y: Value, z: Value) -> Value:
    z = _real(z)
    return _rounded(t, z.intrinsic("sqrt"), "fsqrt", z, field=t.i.Y)


def frem(t: Trace, y: Value, z: Value) -> Value:
    t.require(_exponent_within(y, -900, 900) & _exponent_within(z, -900, 900))
    call = f"call double @remainder({_real(y).typed}, {_real(z).typed})"
    return t.f.value("double", call).cast("bitcast")


def flot(conversion: str, t: Trace, y: Value, z: Value) -> Value:
    """An integer is the sum of two parts that convert exactly."""
    high, low = (
        (z & ~_LOW_BITS).cast(conversion, "double"),
        (z & _LOW_BITS).cast("sitofp", "double"),
    )
    return _rounded(t, high.binary("fadd", low), "fadd", high, low, field=t.i.Y)


def _integral(t: Trace, z: Value) -> Value:
    """z rounded to a whole number, in the mode of the Y field or else of rA."""
    if t.i.Y:
        return z.intrinsic(_ROUNDINGS[t.i.Y & 3])
    mode, x = t.special(r.A) >> 16, z.intrinsic(_ROUNDINGS[ROUND_NEAR])

    def directed() -> Value:
        result = x
        for other in (1, 2, 3):
            result = mode.test("eq", other).select(z.intrinsic(_ROUNDINGS[other]), result)
        return result

    return t.either(mode.test("eq", ROUND_NEAR), x, directed)


def fint(t: Trace, y: Value, z: Value) -> Value:
    t.require(_real(z).test("ord", "0.0"))
    return _integral(t, _real(z)).cast("bitcast")


def fix(t: Trace, y: Value, z: Value) -> Value:
    t.require(_exponent_within(z, -1023, 63))
    return _integral(t, _real(z)).cast("fptosi")


def _shorten(t: Trace, z: Value) -> tuple[Value, Value]:
    """The short float nearest z, and the new rA."""
    status, bits = t.special(r.A), z.cast("bitcast")
    ordinary = _exponent_within(bits, -125, 127) | (bits & MAGNITUDE).test("eq", 0)
    t.require(ordinary & (status & _MODE_AND_TRIP).test("eq", 0))
    short = z.cast("fptrunc", "float")
    return short, status | short.cast("fpext", "double").test("one", z).cast("zext")


def sflot(conversion: str, t: Trace, y: Value, z: Value) -> Value:
    exact = (z + (1 << 52 if conversion == "sitofp" else 0)).test("ult", 1 << 53)
    t.require(exact & (y & 3).test("eq", ROUND_NEAR))
    short, status = _shorten(t, z.cast("sitofp", "double"))
    t.set_special(r.A, status)
    return short.cast("fpext", "double").cast("bitcast")


def stsf(t: Trace, y: Value, z: Value) -> None:
    short, status = _shorten(t, _real(t.register(t.i.X)))
    t.store(t.locate(y + z, 4, storing=True), 4, short.cast("bitcast", "i32"))
    t.set_special(r.A, status)


def ldsf(t: Trace, y: Value, z: Value) -> Value:
    x = t.load(t.locate(y + z, 4), 4).cast("bitcast", "float").cast("fpext", "double")
    t.require(x.test("ord", x))
    return x.cast("bitcast")


def fcmp(t: Trace, y: Value, z: Value) -> Value:
    y, z = _real(y), _real(z)
    t.require(y.test("ord", z))
    return y.test("ogt", z).cast("zext") - y.test("olt", z).cast("zext")


def predicate(name: str, t: Trace, y: Value, z: Value) -> Value:
    return _real(y).test(name, _real(z)).cast("zext")


def fune(t: Trace, y: Value, z: Value) -> Value:
    return predicate("uno", t, y, z) | t.special(r.E).test("ugt", 0x7FF << 52).cast("zext")


def _nearness(t: Trace, y: Value, z: Value) -> Value:
    """How many of y and z are near the other; the interpreter decides the close calls."""
    count = t.f.call("nearness", "i64", _real(y), _real(z))
    t.require(count.test("ne", _FAILED))
    return count


def fcmpe(t: Trace, y: Value, z: Value) -> Value:
    return _nearness(t, y, z).test("eq", 0).select(fcmp(t, y, z), 0)


def feqle(t: Trace, y: Value, z: Value) -> Value:
    return _nearness(t, y, z) >> 1


def translations() -> dict[str, Translation]:
    return {
        **{name.upper(): partial(arithmetic, name) for name in ("fadd", "fmul", "fdiv")},
        **{
            f.__name__.upper(): f
            for f in (fsub, fsqrt, frem, fint, fix, stsf, ldsf, fcmp, fune, fcmpe, feqle)
        },
        "FIXU": fix,
        "FLOT": partial(flot, "sitofp"),
        "FLOTU": partial(flot, "uitofp"),
        "SFLOT": partial(sflot, "sitofp"),
        "SFLOTU": partial(sflot, "uitofp"),
        "FEQL": partial(predicate, "oeq"),
        "FUN": partial(predicate, "uno"),
    }
