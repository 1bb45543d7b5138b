"""Long division, and floating point in all its unusual cases, as in machine/floating.py.

A floating point routine leaves its exceptions in the word EVENTS. It works with integers of 64
bits, of which the last is sticky, and `pack` rounds once.
"""

from __future__ import annotations

from mmix.isa import SIGN
from mmix.machine import floating as fp
from mmix.machine import special as r
from mmix.machine.floating import INFINITY, INVALID, MAGNITUDE, QUIET, STANDARD_NAN
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable
from mmix.native.runtime.routine import Body, routine


def _digit(f: Body, top: Value, next: Value, divisor: Value) -> Value:
    """The quotient of `top`, followed by the high half of `next`, by a divisor of at least 2^63."""
    dividend = top.cast("zext", "i128") << 32 | (next >> 32).cast("zext", "i128")
    q = Variable(f, top.binary("udiv", divisor >> 32).intrinsic("umin", 0xFFFFFFFF))
    wide = divisor.cast("zext", "i128")
    with f.loop(lambda: (q.value.cast("zext", "i128") * wide).test("ugt", dividend)):
        q.value -= 1
    return q.value


@routine
def divide(f: Body, high: Value, low: Value, z: Value) -> None:
    """DIVU's quotient of the 128 bits (high, low) by z: long division with two 32-bit digits,
    each guessed at most 2 too high (TAOCP, Theorem 4.3.1B)."""
    f.give_if(high.test("uge", z), high)
    shift = z.leading_zeros()
    divisor, top, bottom = z << shift, high.intrinsic("fshl", low, shift), low << shift
    first = _digit(f, top, bottom, divisor)
    rest = top.intrinsic("fshl", bottom, 32) - first * divisor
    f.give(first << 32 | _digit(f, rest, bottom << 32, divisor))


def _result(f: Body, x: Operand, events: Operand = 0) -> None:
    f.words[w.EVENTS] = events
    f.give(x)


def _result_if(f: Body, condition: Value, x: Operand, events: Operand = 0) -> None:
    with f.when(condition, likely=False):
        _result(f, x, events)


def is_nan(x: Value) -> Value:
    return (x & MAGNITUDE).test("ugt", INFINITY)


def _is_signaling(x: Value) -> Value:
    return is_nan(x) & (x & QUIET).test("eq", 0)


def _pass_on_nans(f: Body, y: Value, z: Value) -> None:
    with f.when(is_nan(y) | is_nan(z), likely=False):
        events = (_is_signaling(y) | _is_signaling(z)).select(INVALID, 0)
        _result(f, is_nan(z).select(z, y) | QUIET, events)


def _unpack(x: Value) -> tuple[Value, Value]:
    """(f, e) such that the finite number x has the magnitude f * 2**e."""
    biased = (x >> 52 & 0x7FF).intrinsic("umax", 1)
    return (x & MAGNITUDE) - (biased - 1 << 52), biased - 1075


def _normalised(x: Value, bits: int = 64) -> tuple[Value, Value]:
    """The same for a number that is not zero, with just so many bits in f."""
    fraction, e = _unpack(x)
    shift = fraction.leading_zeros() - (64 - bits)
    return fraction << shift, e - shift


def _pack(f: Body, sign: Value, fraction: Value, e: Value, mode: Value, form: fp.Format) -> None:
    precision, least, infinity, sign_bit = form
    shift = fraction.leading_zeros()
    fraction, e = fraction << shift, e - shift
    unit = (e + (64 - precision)).intrinsic("smax", least)
    bits = unit - e
    kept = bits.test("ult", 64).select(fraction >> (bits & 63), 0)
    lost = bits.test("ule", 64).select(fraction << (64 - bits & 63), 1)  # in units of 2^-64
    inexact, negative = lost.test("ne", 0), sign.test("ne", 0)
    directed = inexact & mode.test("eq", negative.select(fp.ROUND_DOWN, fp.ROUND_UP))
    up = mode.test("eq", fp.ROUND_NEAR).select(lost.test("ugt", SIGN - (kept & 1)), directed)
    x, sign = (unit - least << precision - 1) + kept + up.cast("zext"), negative.select(sign_bit, 0)
    _result_if(f, x.test("uge", infinity), sign | infinity, fp.OVERFLOW | fp.INEXACT)
    matters = inexact | (f.g[r.A] & fp.UNDERFLOW << 8).test("ne", 0)
    underflow = ((x >> precision - 1).test("eq", 0) & matters).select(fp.UNDERFLOW, 0)
    _result(f, sign | x, underflow | inexact.select(fp.INEXACT, 0))


@routine
def pack(f: Body, sign: Value, fraction: Value, e: Value, mode: Value) -> None:
    """The pattern for the magnitude fraction * 2**e > 0."""
    _pack(f, sign, fraction, e, mode, fp.LONG)


@routine
def pack_short(f: Body, sign: Value, fraction: Value, e: Value, mode: Value) -> None:
    _pack(f, sign, fraction, e, mode, fp.SHORT)


@routine
def fadd(f: Body, mode: Value, y: Value, z: Value) -> None:
    _pass_on_nans(f, y, z)
    y_is_larger = (y & MAGNITUDE).test("ugt", z & MAGNITUDE)
    large, small = y_is_larger.select(y, z), y_is_larger.select(z, y)
    with f.when((large & MAGNITUDE).test("eq", INFINITY), likely=False):
        _result_if(f, (y ^ z).test("eq", SIGN), z | QUIET, INVALID)
        _result(f, large)
    (a, e), (b, d) = _unpack(large), _unpack(small)
    distance = (e - d).intrinsic("umin", 63)
    aligned = b << 9 >> distance
    aligned |= (aligned << distance).test("ne", b << 9).cast("zext")
    total = (a << 9) + (y ^ z).test("slt", 0).select(0 - aligned, aligned)
    zero = mode.test("eq", fp.ROUND_DOWN).select(y | z, y & z) & SIGN
    _result_if(f, total.test("eq", 0), zero)
    _pack(f, large & SIGN, total, e - 9, mode, fp.LONG)


@routine
def fsub(f: Body, mode: Value, y: Value, z: Value) -> None:
    f.give(f.call("fadd", mode, y, is_nan(z).select(z, z ^ SIGN)))


@routine
def fmul(f: Body, mode: Value, y: Value, z: Value) -> None:
    _pass_on_nans(f, y, z)
    sign, a, b = (y ^ z) & SIGN, y & MAGNITUDE, z & MAGNITUDE
    has_zero = a.intrinsic("umin", b).test("eq", 0)
    with f.when(a.intrinsic("umax", b).test("eq", INFINITY), likely=False):
        _result_if(f, has_zero, sign | STANDARD_NAN, INVALID)
        _result(f, sign | INFINITY)
    _result_if(f, has_zero, sign)
    (a, e), (b, d) = _normalised(a), _normalised(b)
    product = a.cast("zext", "i128") * b.cast("zext", "i128")
    sticky = product.cast("trunc").test("ne", 0).cast("zext")
    _pack(f, sign, (product >> 64).cast("trunc") | sticky, e + d + 64, mode, fp.LONG)


@routine
def fdiv(f: Body, mode: Value, y: Value, z: Value) -> None:
    _pass_on_nans(f, y, z)
    sign, a, b = (y ^ z) & SIGN, y & MAGNITUDE, z & MAGNITUDE
    extreme = a.test("eq", 0) | a.test("eq", INFINITY)
    _result_if(f, extreme & a.test("eq", b), sign | STANDARD_NAN, INVALID)
    _result_if(f, extreme, sign | a)
    _result_if(f, b.test("eq", 0), sign | INFINITY, fp.DIVIDE_BY_ZERO)
    _result_if(f, b.test("eq", INFINITY), sign)
    (a, e), (b, d) = _normalised(a), _normalised(b)
    quotient = f.call("divide", a >> 1, 0, b)
    sticky = (quotient * b).test("ne", 0).cast("zext")
    f.give(f.call("pack", sign, quotient | sticky, e - d - 63, mode))


@routine
def frem(f: Body, mode: Value, y: Value, z: Value) -> None:
    _pass_on_nans(f, y, z)
    sign, a, b = y & SIGN, y & MAGNITUDE, z & MAGNITUDE
    _result_if(f, a.test("eq", INFINITY) | b.test("eq", 0), sign | STANDARD_NAN, INVALID)
    _result_if(f, a.test("eq", 0) | b.test("eq", INFINITY), y)
    (a, e), (b, d) = _normalised(a, 53), _normalised(b, 53)
    unit, divisor = d - 1, b << 1
    with f.when(e.test("slt", unit)):
        f.give(f.call("pack", sign, a, e, mode))
    rest, steps = Variable(f, a), Variable(f, e - unit)
    with f.loop(lambda: steps.value.test("ne", 0)):  # modulo 2z, to learn if the quotient is odd
        step = steps.value.intrinsic("umin", 9)
        rest.value = (rest.value << step).binary("urem", divisor << 1)
        steps.value -= step
    odd = rest.value.test("uge", divisor)
    left = rest.value - odd.select(divisor, 0)
    _result_if(f, left.test("eq", 0), sign)
    over = ((left << 1) + odd.cast("zext")).test("ugt", divisor)
    f.give(
        f.call("pack", sign ^ over.select(SIGN, 0), over.select(divisor - left, left), unit, mode)
    )


@routine
def fsqrt(f: Body, mode: Value, z: Value) -> None:
    """The host finds the nearest 53 bits, and their square shows on which side the root lies."""
    _result_if(f, z.test("ugt", SIGN), SIGN | STANDARD_NAN, INVALID)
    _pass_on_nans(f, z, z)
    _result_if(f, (z << 1).test("eq", 0) | z.test("eq", INFINITY), z)
    a, e = _normalised(z, 53)
    a <<= e & 1
    root = a.cast("sitofp", "double").intrinsic("sqrt").binary("fmul", 1 << 26).cast("fptosi")
    side = ((a << 52) - root * root).intrinsic("scmp", 0)
    f.give(f.call("pack", 0, (root << 2) + side, e.binary("ashr", 1) - 28, mode))


@routine
def quiet_nan(f: Body, z: Value) -> None:
    _result(f, z | QUIET, _is_signaling(z).select(INVALID, 0))


@routine
def fix_large(f: Body, z: Value) -> None:
    """FIX of a number whose magnitude is at least 2^63."""
    _result_if(f, (z & MAGNITUDE).test("uge", INFINITY), z, INVALID)
    a, e = _unpack(z)
    n, fits = e.test("ult", 64).select(a << (e & 63), 0), z.test("eq", SIGN | 1023 + 63 << 52)
    _result(f, z.test("slt", 0).select(0 - n, n), fits.select(0, fp.FIX_OVERFLOW))


@routine
def store_short(f: Body, mode: Value, z: Value) -> None:
    sign = z >> 63 << 31
    with f.when((z & MAGNITUDE).test("uge", INFINITY), likely=False):
        fraction = is_nan(z).select(z | QUIET, 0) >> 29 & 0x7FFFFF
        _result(f, sign | fp.SHORT.infinity | fraction, _is_signaling(z).select(INVALID, 0))
    _result_if(f, (z << 1).test("eq", 0), sign)
    f.give(f.call("pack_short", sign, *_unpack(z), mode))


def _scaled(x: Value, shift: Value) -> Value:
    """x / 2^shift, except that a result too small to matter is only of the right sign."""
    a, e = _unpack(x)
    power = (e - shift).intrinsic("smax", -300).intrinsic("smin", 1023) + 1023 << 52 | x & SIGN
    return a.cast("sitofp", "double").binary("fmul", power.cast("bitcast", "double"))


@routine
def is_near(f: Body, x: Value, u: Value) -> None:
    """Whether x lies in the neighbourhood of u that rE gives. The rounding error of the distance
    is that of TAOCP, Theorem 4.2.2B."""
    epsilon = f.g[r.E]
    with f.when((u & MAGNITUDE).test("eq", INFINITY), likely=False):
        needed = x.test("eq", u ^ SIGN).select(1024 << 52, 1023 << 52)
        f.give((x.test("eq", u) | epsilon.test("uge", needed)).cast("zext"))
    f.give_if((u << 1).test("eq", 0), (x << 1).test("eq", 0).cast("zext"))
    f.give_if((x & MAGNITUDE).test("eq", INFINITY), 0)
    f.give_if(epsilon.test("eq", INFINITY), 1)
    shift = _unpack(u)[1] + 53
    a, b = _scaled(x, shift), _scaled(u ^ SIGN, shift)
    total = a.binary("fadd", b)
    b_part = total.binary("fsub", a)
    a_part = total.binary("fsub", b_part)
    error = a.binary("fsub", a_part).binary("fadd", b.binary("fsub", b_part))
    outward = total.test("ogt", 0).select(error.test("ogt", 0), error.test("olt", 0))
    distance = total.cast("bitcast") & MAGNITUDE
    f.give((distance + outward.cast("zext")).test("ule", epsilon).cast("zext"))
