"""Long division, and floating point in all its unusual cases, as in machine/floating.py.

A floating point routine leaves its exceptions in the word EVENTS. It works with integers of 64
bits, of which the last is sticky, and `pack` rounds once. The host is never asked to multiply or
divide a subnormal number, or to make one, since some processors take 40 ns over that.
"""

from __future__ import annotations

from mmix.isa import SIGN
from mmix.machine import floating as fp
from mmix.machine import special as r
from mmix.machine.floating import INFINITY, INVALID, MAGNITUDE, QUIET, STANDARD_NAN
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable
from mmix.native.runtime.routine import Body, inlined, routine

_HIDDEN = 1 << 52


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
    divisor = z << shift
    top = high.intrinsic("fshl", low, shift)
    bottom = low << shift
    first = _digit(f, top, bottom, divisor)
    rest = top.intrinsic("fshl", bottom, 32) - first * divisor
    f.give(first << 32 | _digit(f, rest, bottom << 32, divisor))


def _result(f: Body, x: Operand, events: Operand = 0) -> None:
    f.words[w.EVENTS] = events
    f.give(x)


def _result_if(f: Body, condition: Value, x: Operand, events: Operand = 0) -> None:
    with f.when(condition, likely=False):
        _result(f, x, events)


def real(x: Value) -> Value:
    return x.cast("bitcast", "double")


def exponent_within(x: Value, low: int, high: int) -> Value:
    """Whether 2^low <= |x| < 2^high. Zero and subnormal numbers count as 2^-1023."""
    return ((x >> 31).cast("trunc", "i32") - (low + 1023 << 21)).test("ult", high - low << 21)


def _is_nan(x: Value) -> Value:
    return real(x).test("uno", 0)


def _invalid_unless_quiet(nan: Value) -> Value:
    return (nan & QUIET).test("eq", 0).select(INVALID, 0)


def _pass_on_nans(f: Body, y: Value, z: Value) -> None:
    with f.when(real(y).test("uno", real(z)), likely=False):
        x = _is_nan(z).select(z, y)
        _result(f, x | QUIET, _invalid_unless_quiet(x & _is_nan(y).select(y, z)))


def _unpack(x: Value) -> tuple[Value, Value]:
    """(f, e) such that the finite number x has the magnitude f * 2**e."""
    biased = (x >> 52 & 0x7FF).intrinsic("umax", 1)
    return (x & MAGNITUDE) - (biased - 1 << 52), biased - 1075


def _normalised(f: Body, x: Value) -> tuple[Value, Value]:
    """The same for a magnitude that is not zero, with just 53 bits in f."""
    x = f.either(x.test("uge", _HIDDEN), x, lambda: _float(x).cast("bitcast") - (1074 << 52))
    return x & _HIDDEN - 1 | _HIDDEN, x.binary("ashr", 52) - 1075


def _float(n: Value) -> Value:
    return n.cast("sitofp", "double")


def _is_extreme(a: Value, b: Value) -> Value:
    """Whether either magnitude is zero, infinite or a NaN."""
    return (a - 1).intrinsic("umax", b - 1).test("uge", INFINITY - 1)


def _is_outward(mode: Value, x: Value) -> Value:
    """Whether this mode always rounds numbers of x's sign away from zero."""
    return mode.test("eq", (x >> 63) + fp.ROUND_UP)


def _round(sign: Value, kept: Value, lost: Value, mode: Value) -> Value:
    """The magnitude kept + lost/2^64, as a whole number."""
    directed = _is_outward(mode, sign).select(0, -1)
    most = mode.test("eq", fp.ROUND_NEAR).select(SIGN - (kept & 1), directed)
    return kept + lost.test("ugt", most).cast("zext")


def _inexact(lost: Value) -> Value:
    return lost.test("ne", 0).cast("zext")


def _pack_tiny(
    f: Body, sign: Value, fraction: Value, bits: Value, mode: Value, form: fp.Format
) -> None:
    """For a magnitude of fraction / 2**bits > 0 in the least unit, if that is less than normal."""
    kept = fraction >> 1 >> (bits - 1).intrinsic("umin", 63)
    lost = bits.test("ule", 64).select(fraction << (0 - bits & 63), 1)
    x = _round(sign, kept, lost, mode)
    matters = lost | f.g[r.A] & fp.UNDERFLOW << 8
    is_loss = x.test("ult", 1 << form.precision - 1) & matters.test("ne", 0)
    events = is_loss.select(fp.UNDERFLOW, 0) | _inexact(lost)
    _result(f, sign >> 64 - form.sign.bit_length() | x, events)


def _pack(f: Body, sign: Value, fraction: Value, e: Value, mode: Value, form: fp.Format) -> None:
    precision, least, infinity, sign_bit = form
    shift = fraction.leading_zeros()
    signed = sign >> 64 - sign_bit.bit_length()
    fraction = fraction << shift
    e = e - shift + (64 - precision - least)
    with f.when(e.test("slt", 0), likely=False):
        _pack_tiny(f, sign, fraction, 64 - precision - e, mode, form)
    lost = fraction << precision
    x = _round(sign, (e << precision - 1) + (fraction >> 64 - precision), lost, mode)
    _result_if(f, x.test("uge", infinity), signed | infinity, fp.OVERFLOW | fp.INEXACT)
    _result(f, signed | x, _inexact(lost))


@inlined
def pack(f: Body, sign: Value, fraction: Value, e: Value, mode: Value) -> None:
    """The pattern for the magnitude fraction * 2**e > 0. `sign` is 0 or SIGN."""
    _pack(f, sign, fraction, e, mode, fp.LONG)


@inlined
def pack_short(f: Body, sign: Value, fraction: Value, e: Value, mode: Value) -> None:
    _pack(f, sign, fraction, e, mode, fp.SHORT)


def _by_size(y: Value, z: Value) -> tuple[Value, Value]:
    y_is_larger = (y << 1).test("ugt", z << 1)
    return y_is_larger.select(y, z), y_is_larger.select(z, y)


def _sum(large: Value, small: Value) -> tuple[Value, Value]:
    """(f, e) for the magnitude of a sum of finite numbers."""
    (a, e), (b, d) = _unpack(large), _unpack(small)
    distance = (e - d).intrinsic("umin", 63)
    aligned = b << 9 >> distance
    aligned |= (aligned << distance).test("ne", b << 9).cast("zext")
    return (a << 9) + (large ^ small).test("slt", 0).select(0 - aligned, aligned), e - 9


@inlined
def fadd(f: Body, mode: Value, y: Value, z: Value, negation: Value) -> None:
    """y + z, or y - z if `negation` is SIGN. What the host's sum has taken of the smaller term
    shows on which side the true sum lies (TAOCP, Theorem 4.2.2C)."""
    _pass_on_nans(f, y, z)
    large, small = _by_size(y, z ^ negation)
    with f.when((large ^ small).test("eq", SIGN), likely=False):
        _result_if(f, (large << 1).test("eq", INFINITY << 1), z ^ negation | QUIET, INVALID)
        _result(f, mode.test("eq", fp.ROUND_DOWN).select(SIGN, 0))
    with f.when(exponent_within(large, -968, 1023), likely=True):
        total = real(large).binary("fadd", real(small))
        x = total.cast("bitcast")
        taken = total.binary("fsub", real(large))
        _result_if(f, taken.test("oeq", real(small)), x)
        _result_if(f, mode.test("eq", fp.ROUND_NEAR), x, fp.INEXACT)
        is_too_far = taken.test("ogt", real(small)).cast("zext") ^ x >> 63
        _result(f, x - is_too_far + _is_outward(mode, x).cast("zext"), fp.INEXACT)
    _result_if(f, (large << 1).test("eq", 0) | (large << 1).test("eq", INFINITY << 1), large)
    f.give(f.call("pack", large & SIGN, *_sum(large, small), mode))


@inlined
def fmul(f: Body, mode: Value, y: Value, z: Value) -> None:
    sign, a, b = (y ^ z) & SIGN, y & MAGNITUDE, z & MAGNITUDE
    with f.when(_is_extreme(a, b), likely=False):
        _pass_on_nans(f, y, z)
        _result_if(f, a.intrinsic("umax", b).test("ult", INFINITY), sign)
        _result_if(f, a.intrinsic("umin", b).test("eq", 0), sign | STANDARD_NAN, INVALID)
        _result(f, sign | INFINITY)
    (a, e), (b, d) = _normalised(f, a), _normalised(f, b)
    product = (a << 11).cast("zext", "i128") * (b << 11).cast("zext", "i128")
    fraction = (product >> 64).cast("trunc") | _inexact(product.cast("trunc"))
    f.give(f.call("pack", sign, fraction, e + d + 42, mode))


def _beside(nearest: Value, error: Value) -> Value:
    """4 times a whole number, moved by 1 toward the true value: that will round as it does."""
    return (nearest << 2) + (error.binary("ashr", 63) | _inexact(error))


@inlined
def fdiv(f: Body, mode: Value, y: Value, z: Value) -> None:
    """The host finds the nearest 53 bits, and the remainder shows on which side the quotient is."""
    sign, a, b = (y ^ z) & SIGN, y & MAGNITUDE, z & MAGNITUDE
    with f.when(_is_extreme(a, b), likely=False):
        _pass_on_nans(f, y, z)
        _result_if(f, a.test("eq", b), sign | STANDARD_NAN, INVALID)
        _result_if(f, a.test("ult", b), sign)
        _result(f, sign | INFINITY, a.test("eq", INFINITY).select(0, fp.DIVIDE_BY_ZERO))
    (a, e), (b, d) = _normalised(f, a), _normalised(f, b)
    q = real(a).binary("fdiv", real(b)).cast("bitcast") & _HIDDEN - 1 | _HIDDEN
    shift = a.test("ult", b).cast("zext") + 52
    f.give(f.call("pack", sign, _beside(q, (a << shift) - q * b), e - d - shift - 2, mode))


@inlined
def frem(f: Body, mode: Value, y: Value, z: Value) -> None:
    """Long division with digits of 50 bits. A digit may be wrong by 1, and the next makes up for
    it; each remainder is small, so it can be found modulo 2^64."""
    sign, a, b = y & SIGN, y & MAGNITUDE, z & MAGNITUDE
    with f.when(_is_extreme(a, b), likely=False):
        _pass_on_nans(f, y, z)
        _result_if(f, a.test("eq", INFINITY) | b.test("eq", 0), sign | STANDARD_NAN, INVALID)
        _result(f, y)
    (a, e), (b, d) = _normalised(f, a), _normalised(f, b)
    unit, divisor = d - 1, b << 1
    inverse = real(f.constant(1023 + 113 << 52)).binary("fdiv", _float(b)).cast("fptosi")
    rest, steps = Variable(f, a), Variable(f, e - unit)

    def divide_on(bits: Operand) -> Value:
        estimate = (rest.value.cast("sext", "i128") * inverse.cast("sext", "i128")) >> 64
        digit = estimate.cast("trunc").binary("ashr", 50 - bits)
        rest.value = (rest.value << bits) - digit * divisor
        return digit

    with f.when(steps.value.test("ugt", 50), likely=False):
        with f.when(steps.value.test("slt", 0)):
            f.give(f.call("pack", sign, a, e, mode))
        with f.loop(lambda: steps.value.test("ugt", 50)):
            divide_on(50)
            _result_if(f, rest.value.test("eq", 0) | rest.value.test("eq", divisor), sign)
            steps.value -= 50
    digit = divide_on(steps.value)
    over = ((rest.value << 1) + (digit & 1)).test("sgt", divisor)
    left = rest.value - over.select(divisor, 0)
    _result_if(f, left.test("eq", 0), sign)
    with f.when(unit.test("sgt", -1023), likely=True):
        _result(f, _float(left).cast("bitcast") + (unit << 52) ^ sign)
    f.give(f.call("pack", sign ^ left & SIGN, left.intrinsic("smax", 0 - left), unit, mode))


@inlined
def fsqrt(f: Body, mode: Value, z: Value) -> None:
    """The host finds the nearest 53 bits, and their square shows on which side the root lies."""
    with f.when(_is_extreme(z, z), likely=False):
        _result_if(f, z.test("ugt", SIGN), SIGN | STANDARD_NAN, INVALID)
        _pass_on_nans(f, z, z)
        _result(f, z)
    a, e = _normalised(f, z)
    a <<= e & 1
    root = _float(a).intrinsic("sqrt").binary("fmul", 1 << 26).cast("fptosi")
    fraction = _beside(root, (a << 52) - root * root)
    f.give(f.call("pack", 0, fraction, e.binary("ashr", 1) - 28, mode))


@routine
def quiet_nan(f: Body, z: Value) -> None:
    _result(f, z | QUIET, _invalid_unless_quiet(z))


@routine
def fix_large(f: Body, z: Value) -> None:
    """FIX of a number whose magnitude is at least 2^63."""
    _result_if(f, (z & MAGNITUDE).test("uge", INFINITY), z, INVALID)
    a, e = _unpack(z)
    n = e.test("ult", 64).select(a << (e & 63), 0)
    fits = z.test("eq", SIGN | 1023 + 63 << 52)
    _result(f, z.test("slt", 0).select(0 - n, n), fits.select(0, fp.FIX_OVERFLOW))


@inlined
def store_short(f: Body, mode: Value, z: Value) -> None:
    sign, infinity = z >> 63 << 31, fp.SHORT.infinity
    with f.when(exponent_within(z, -126, 1024), likely=True):
        x = _round(z, (z << 1 >> 30) - (1023 - 127 << 23), z << 35, mode)
        _result_if(f, x.test("uge", infinity), sign | infinity, fp.OVERFLOW | fp.INEXACT)
        _result(f, sign | x, _inexact(z << 35))
    _result_if(f, (z << 1).test("eq", 0), sign)
    _result_if(f, (z << 1).test("eq", INFINITY << 1), sign | infinity)
    with f.when(_is_nan(z), likely=False):
        _result(f, sign | (z | QUIET) >> 29 & 0x7FFFFFFF, _invalid_unless_quiet(z))
    a, e = _unpack(z)
    _pack_tiny(f, z & SIGN, a, fp.SHORT.least - e, mode, fp.SHORT)


@inlined
def are_near(f: Body, y: Value, z: Value, mutually: Value) -> None:
    """Whether one number lies in the neighbourhood of the other that rE gives, or each does.
    So it is the neighbourhood of the larger that counts, or that of the smaller."""
    f.give_if(real(y).test("oeq", real(z)), 1)
    (large, small) = _by_size(y, z ^ SIGN)
    epsilon = f.g[r.E]
    centre = mutually.test("ne", 0).select(small, large) & MAGNITUDE
    is_moderate = centre.test("uge", _HIDDEN) & exponent_within(large, -968, 1023)
    with f.when(is_moderate, likely=True):  # then the rounded distance decides, unless it ties
        rounded = real(large).binary("fadd", real(small)).cast("bitcast") & MAGNITUDE
        needed = (rounded - (centre & INFINITY) + (1022 << 52)).intrinsic("umin", INFINITY)
        f.give_if(epsilon.test("ne", needed), epsilon.test("ugt", needed).cast("zext"), likely=True)
    f.give_if(centre.test("eq", 0), 0, likely=False)
    with f.when((large << 1).test("eq", INFINITY << 1), likely=False):
        needed = large.test("eq", small).select(1024 << 52, 1023 << 52)
        f.give((centre.test("eq", INFINITY) & epsilon.test("uge", needed)).cast("zext"))
    distance, e = _sum(large, small)
    shift = distance.leading_zeros()
    exponent = e - shift - _unpack(centre)[1] + (63 - 53 + 1022)
    needed = (exponent << 52) + ((distance << shift) - 1 >> 11) + 1  # rounded up
    f.give(epsilon.test("uge", needed.intrinsic("umin", INFINITY)).cast("zext"))
