"""Translations of floating point operations, with exact events in rA.

In the usual case rounding is to nearest, the event X has been recorded already, and the operands
are such that the result will be an ordinary number: then the host's answer is MMIX's and rA does
not change. All other cases go to the routines of runtime/arithmetic.py.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from mmix.isa import SIGN
from mmix.machine import special as r
from mmix.machine.floating import FIX_OVERFLOW, INEXACT, INFINITY, INVALID, ROUND_NEAR, UNDERFLOW
from mmix.native import words as w
from mmix.native.ir import Deferred, Operand, Value
from mmix.native.runtime.arithmetic import exponent_within, real
from mmix.native.translations.conditions import ordering
from mmix.native.translations.emitter import Emitter, Translation

Lazy: TypeAlias = Callable[[], Value]

USUAL_MASK, USUAL = 3 << 16 | (INEXACT | UNDERFLOW) << 8 | INEXACT, INEXACT  # bits of rA

TAKES_REALS = frozenset({"FADD", "FSUB", "FMUL", "FDIV", "FSQRT", "FCMP", "FEQL"})

_ROUNDINGS = ("rint", "trunc", "ceil", "floor")  # by mode


def _mode(t: Emitter, field: Value | None = None) -> Value:
    """The rounding mode of rA, unless the Y field of the instruction chooses another.
    Without a field it is read only where it is used."""

    def read() -> Value:
        mode = t.f.g[r.A] >> 16
        return field.test("eq", 0).select(mode, field & 3) if field else mode

    if field:
        t.require(field.test("ule", 4))
    mode = read() if field else Deferred(t.f, "i64", read)
    t.note_rounding(mode)
    return mode


def _is_usual(t: Emitter, field: Value | None = None) -> Value:
    usual = t.status_is(USUAL_MASK, USUAL)
    return usual & (field & 3).test("eq", ROUND_NEAR) if field else usual


def _slowly(t: Emitter, routine: str, *arguments: Operand, ignored: int = 0) -> Value:
    x = t.f.call(routine, *arguments)
    t.signal(t.f.words[w.EVENTS] & ~ignored)
    return x


def _is_zero(x: Value) -> Value:
    return (x << 1).test("eq", 0)


def _rounded(
    t: Emitter,
    field: Value | None,
    demands: Sequence[Sequence[Lazy]],
    on_host: Lazy,
    routine: str,
    *arguments: Operand,
) -> Value:
    """The host's result in the usual case, if one test of each demand holds; else the routine's.
    The tests come first, since the host may be very slow with tiny numbers."""
    f, mode = t.f, _mode(t, field)
    slow, done = f.new_block(), f.new_block()
    result = f.phi(done, "double")
    usual: Sequence[Lazy] = [partial(_is_usual, t, field)]
    for tests in (usual, *demands):
        met = f.new_block()
        for test in tests:
            rest = slow if test is tests[-1] else f.new_block()
            f.branch(test(), met, rest, likely=True)
            f.block = rest
        f.block = met
    f.supply(done, result, on_host())
    f.jump(done)
    f.block = slow
    f.supply(done, result, real(_slowly(t, routine, mode, *arguments)))
    f.jump(done)
    f.block = done
    return result.cast("bitcast")


def add(name: str, t: Emitter, y: Value, z: Value) -> Value:
    """If |y| + |z| is neither small nor infinite, the result is zero or normal. The host is also
    quick if that bound is subnormal."""
    bound = real(y).binary("fadd", real(z).intrinsic("copysign", real(y))).cast("bitcast")
    tests = [partial(exponent_within, bound, *ends) for ends in ((-967, 1024), (-1023, -1022))]
    on_host = partial(real(y).binary, name, real(z))
    return _rounded(t, None, [tests], on_host, "fadd", y, z, SIGN if name == "fsub" else 0)


def _factor(x: Value) -> list[Lazy]:
    return [partial(exponent_within, x, -511, 511), partial(_is_zero, x)]


def fmul(t: Emitter, y: Value, z: Value) -> Value:
    demands = [_factor(y)] if y is z else [_factor(y), _factor(z)]
    return _rounded(t, None, demands, lambda: real(y).binary("fmul", real(z)), "fmul", y, z)


def fdiv(t: Emitter, y: Value, z: Value) -> Value:
    demands = [_factor(y), _factor(z)[:1]]
    return _rounded(t, None, demands, lambda: real(y).binary("fdiv", real(z)), "fdiv", y, z)


def frem(t: Emitter, y: Value, z: Value) -> Value:
    return _slowly(t, "frem", _mode(t), y, z)


def fsqrt(t: Emitter, y: Value, z: Value) -> Value:
    tests = [lambda: ((z >> 52) - 1).test("ult", 0x7FE), lambda: _is_zero(z)]
    return _rounded(t, y, [tests], lambda: real(z).intrinsic("sqrt"), "fsqrt", z)


def _widened(short: Value) -> Value:
    return short.cast("trunc", "i32").cast("bitcast", "float").cast("fpext", "double")


def flot(is_signed: bool, is_short: bool, t: Emitter, y: Value, z: Value) -> Value:
    mode = _mode(t, y)
    negative = z.test("slt", 0) & is_signed
    magnitude = negative.select(0 - z, z)

    def packed() -> Value:
        sign = negative.select(SIGN, 0)
        routine = "pack_short" if is_short else "pack"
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
    x = _integral(t, y, real(z)).cast("bitcast")
    return t.f.either(real(z).test("ord", 0), x, lambda: _slowly(t, "quiet_nan", z))


def fix(ignored: int, t: Emitter, y: Value, z: Value) -> Value:
    x = _integral(t, y, real(z)).cast("fptosi")
    large = partial(_slowly, t, "fix_large", z, ignored=ignored)
    return t.f.either(exponent_within(z, -1023, 63), x, large)


def stsf(t: Emitter, y: Value, z: Value) -> None:
    f, x = t.f, t.register(t.X)

    def rounded() -> Value:
        short = f.call("store_short", f.g[r.A] >> 16, x)
        events = f.words[w.EVENTS]
        is_old = (events & ~f.g[r.A]).test("eq", 0)
        t.unless(is_old, "span_for_store", y + z & -4, 4)  # no event, if the memory limit is met
        t.signal(events)
        return short

    nearest = real(x).cast("fptrunc", "float").cast("bitcast", "i32").cast("zext")
    t.store(y + z, 4, f.either(_is_usual(t) & exponent_within(x, -125, 127), nearest, rounded))


def ldsf(t: Emitter, y: Value, z: Value) -> Value:
    """The host would make a signaling NaN quiet."""
    short = t.load(y + z, 4).cast("zext")
    x = _widened(short)
    nan = short >> 31 << 63 | INFINITY | (short & 0x7FFFFF) << 29
    return x.test("ord", 0).select(x.cast("bitcast"), nan)


def fcmp(t: Emitter, y: Value, z: Value) -> Value:
    with t.f.when(real(y).test("uno", real(z)), likely=False):
        t.signal(t.f.constant(INVALID))
    return ordering("floating", real(y), real(z))


def predicate(name: str, t: Emitter, y: Value, z: Value) -> Value:
    return real(y).test(name, real(z)).cast("zext")


def _unordered_with_epsilon(t: Emitter, y: Value, z: Value) -> Value:
    return real(y).test("uno", real(z)) | t.f.g[r.E].test("ugt", INFINITY)


def _are_near(t: Emitter, y: Value, z: Value, mutually: int) -> Value:
    """For unordered numbers, the answer that makes the comparison give 0."""
    f = t.f
    done = f.new_block()
    near = f.phi(done)
    with f.when(_unordered_with_epsilon(t, y, z), likely=False):
        t.signal(f.constant(INVALID))
        f.supply(done, near, 1 - mutually)
        f.jump(done)
    f.supply(done, near, f.call("are_near", y, z, mutually))
    f.jump(done)
    f.block = done
    return near


def fcmpe(t: Emitter, y: Value, z: Value) -> Value:
    return _are_near(t, y, z, 0).test("ne", 0).select(0, ordering("floating", real(y), real(z)))


def translations() -> dict[str, Translation]:
    return {
        **{name.upper(): partial(add, name) for name in ("fadd", "fsub")},
        **{f.__name__.upper(): f for f in (fmul, fdiv, fsqrt, frem)},
        **{f.__name__.upper(): f for f in (fint, stsf, ldsf, fcmp, fcmpe)},
        "FEQLE": partial(_are_near, mutually=1),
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
