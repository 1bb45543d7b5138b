"""Translations of floating point operations, with exact events in rA.

In the usual case rounding is to nearest, the event X has been recorded already, and the result is
an ordinary number: then the host's answer is MMIX's and rA does not change. All other cases go to
the routines of runtime/arithmetic.py.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from mmix.isa import SIGN
from mmix.machine import special as r
from mmix.machine.floating import FIX_OVERFLOW, INEXACT, INFINITY, INVALID, ROUND_NEAR, UNDERFLOW
from mmix.native import words as w
from mmix.native.ir import Operand, Value
from mmix.native.translations.conditions import ordering
from mmix.native.translations.emitter import Emitter, Translation

USUAL_MASK, USUAL = 3 << 16 | (INEXACT | UNDERFLOW) << 8 | INEXACT, INEXACT  # bits of rA

TAKES_REALS = frozenset({"FADD", "FSUB", "FMUL", "FDIV", "FSQRT", "FCMP", "FEQL"})

_ROUNDINGS = ("rint", "trunc", "ceil", "floor")  # by mode


def _real(x: Value) -> Value:
    return x.cast("bitcast", "double")


def _exponent_within(x: Value, low: int, high: int) -> Value:
    """Whether 2^low <= |x| < 2^high."""
    return ((x >> 31).cast("trunc", "i32") - (low + 1023 << 21)).test("ult", high - low << 21)


def _mode(t: Emitter, field: Value | None = None) -> Value:
    """The rounding mode of rA, unless the Y field of the instruction chooses another."""
    mode = t.f.g[r.A] >> 16
    if field:
        t.require(field.test("ule", 4))
        mode = field.test("eq", 0).select(mode, field & 3)
    t.note_rounding(mode)
    return mode


def _is_usual(t: Emitter, field: Value | None = None) -> Value:
    usual = t.status_is(USUAL_MASK, USUAL)
    return usual & (field & 3).test("eq", ROUND_NEAR) if field else usual


def _slowly(t: Emitter, routine: str, *arguments: Operand, ignored: int = 0) -> Value:
    x = t.f.call(routine, *arguments)
    t.signal(t.f.words[w.EVENTS] & ~ignored)
    return x


def _rounded(
    t: Emitter, field: Value | None, on_host: Callable[[], Value], name: str, *operands: Value
) -> Value:
    """The host's result if it will do, and else what the routine of this name finds. A tiny result
    does if it is exact, as for any sum and for an operation on zero."""
    f, mode, is_sum = t.f, _mode(t, field), name in ("fadd", "fsub")
    result = f.phi(done := f.new_block(), "double")

    def take_if(condition: Value, x: Value) -> None:
        f.supply(done, result, _real(x))
        f.branch(condition, done, rest := f.new_block(), likely=True)
        f.block = rest

    with f.when(_is_usual(t, field), likely=True):
        x = on_host().cast("bitcast")
        take_if(_exponent_within(x, -1023 if is_sum else -1021, 1024), x)
        if not is_sum:
            least = (operands[0] << 1).intrinsic("umin", operands[-1] << 1)
            take_if((least | x << 1).test("eq", 0), x)
    f.supply(done, result, _real(_slowly(t, name, mode, *operands)))
    f.jump(done)
    f.block = done
    return result.cast("bitcast")


def arithmetic(name: str, t: Emitter, y: Value, z: Value) -> Value:
    return _rounded(t, None, lambda: _real(y).binary(name, _real(z)), name, y, z)


def frem(t: Emitter, y: Value, z: Value) -> Value:
    return _slowly(t, "frem", _mode(t), y, z)


def fsqrt(t: Emitter, y: Value, z: Value) -> Value:
    return _rounded(t, y, lambda: _real(z).intrinsic("sqrt"), "fsqrt", z)


def _widened(short: Value) -> Value:
    return short.cast("trunc", "i32").cast("bitcast", "float").cast("fpext", "double")


def flot(is_signed: bool, is_short: bool, t: Emitter, y: Value, z: Value) -> Value:
    mode, negative = _mode(t, y), z.test("slt", 0) & is_signed
    magnitude = negative.select(0 - z, z)

    def packed() -> Value:
        sign, routine = negative.select(SIGN, 0), "pack_short" if is_short else "pack"
        x = _slowly(t, routine, sign, magnitude, 0, mode)
        return _widened(x).cast("bitcast") if is_short else x

    nearest = z.cast("sitofp" if is_signed else "uitofp", "double").cast("bitcast")
    exact = magnitude.test("ule", 1 << (24 if is_short else 53))
    return t.f.either(exact if is_short else exact | _is_usual(t, y), nearest, packed)


def _integral(t: Emitter, field: Value, z: Value) -> Value:
    """z rounded to a whole number."""
    mode = _mode(t, field)
    if mode.number is not None:
        return z.intrinsic(_ROUNDINGS[mode.number])
    x = z.intrinsic(_ROUNDINGS[ROUND_NEAR])

    def directed() -> Value:
        result = x
        for other in (1, 2, 3):
            result = mode.test("eq", other).select(z.intrinsic(_ROUNDINGS[other]), result)
        return result

    return t.f.either(mode.test("eq", ROUND_NEAR), x, directed)


def fint(t: Emitter, y: Value, z: Value) -> Value:
    x = _integral(t, y, _real(z)).cast("bitcast")
    return t.f.either(_real(z).test("ord", 0), x, lambda: _slowly(t, "quiet_nan", z))


def fix(ignored: int, t: Emitter, y: Value, z: Value) -> Value:
    x = _integral(t, y, _real(z)).cast("fptosi")
    large = partial(_slowly, t, "fix_large", z, ignored=ignored)
    return t.f.either(_exponent_within(z, -1023, 63), x, large)


def stsf(t: Emitter, y: Value, z: Value) -> None:
    x = t.register(t.X)

    def rounded() -> Value:
        t.attempt("span_for_store", y + z & -4, 4)  # no event, if the memory limit is met
        return _slowly(t, "store_short", t.f.g[r.A] >> 16, x)

    nearest = _real(x).cast("fptrunc", "float").cast("bitcast", "i32").cast("zext")
    usual = _is_usual(t) & _exponent_within(x, -125, 127)
    t.store(y + z, 4, t.f.either(usual, nearest, rounded))


def ldsf(t: Emitter, y: Value, z: Value) -> Value:
    """The host would make a signaling NaN quiet."""
    short = t.load(y + z, 4).cast("zext")
    x, nan = _widened(short), short >> 31 << 63 | INFINITY | (short & 0x7FFFFF) << 29
    return x.test("ord", 0).select(x.cast("bitcast"), nan)


def _invalid_if(t: Emitter, unordered: Value) -> Value:
    with t.f.when(unordered, likely=False):
        t.signal(t.f.constant(INVALID))
    return unordered


def fcmp(t: Emitter, y: Value, z: Value) -> Value:
    _invalid_if(t, _real(y).test("uno", _real(z)))
    return ordering("floating", _real(y), _real(z))


def predicate(name: str, t: Emitter, y: Value, z: Value) -> Value:
    return _real(y).test(name, _real(z)).cast("zext")


def _unordered_with_epsilon(t: Emitter, y: Value, z: Value) -> Value:
    return _real(y).test("uno", _real(z)) | t.f.g[r.E].test("ugt", INFINITY)


def fcmpe(t: Emitter, y: Value, z: Value) -> Value:
    near = (t.f.call("is_near", y, z) | t.f.call("is_near", z, y)).test("ne", 0)
    near |= _invalid_if(t, _unordered_with_epsilon(t, y, z))
    return near.select(0, ordering("floating", _real(y), _real(z)))


def feqle(t: Emitter, y: Value, z: Value) -> Value:
    near = t.f.call("is_near", y, z) & t.f.call("is_near", z, y)
    return _invalid_if(t, _unordered_with_epsilon(t, y, z)).select(0, near)


def translations() -> dict[str, Translation]:
    return {
        **{name.upper(): partial(arithmetic, name) for name in ("fadd", "fsub", "fmul", "fdiv")},
        **{f.__name__.upper(): f for f in (fsqrt, frem, fint, stsf, ldsf, fcmp, fcmpe, feqle)},
        "FIX": partial(fix, 0),
        "FIXU": partial(fix, FIX_OVERFLOW),
        "FLOT": partial(flot, True, False),
        "FLOTU": partial(flot, False, False),
        "SFLOT": partial(flot, True, True),
        "SFLOTU": partial(flot, False, True),
        "FEQL": partial(predicate, "oeq"),
        "FUN": partial(predicate, "uno"),
        "FUNE": lambda t, y, z: _unordered_with_epsilon(t, y, z).cast("zext"),
    }
