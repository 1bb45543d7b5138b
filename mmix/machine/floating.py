"""IEEE floating point arithmetic on 64-bit patterns, with the exceptions of MMIX.

A finite operand is taken apart into an integer and a power of two. The operation is then done
exactly, in Python's integers, and `_pack` rounds once. Where the exact result has no end (a
quotient, a square root), enough bits are kept and a last, sticky bit stands for the rest.

Each operation returns its result and its exceptions, as the low bits of rA hold them. UNDERFLOW
here says only that the result is tiny; the machine ignores that when the result is exact and the
underflow trip is not enabled.
"""

from __future__ import annotations

from math import isqrt
from typing import NamedTuple, TypeAlias

from mmix.isa import MASK, SIGN

Result: TypeAlias = tuple[int, int]

ROUND_NEAR, ROUND_OFF, ROUND_UP, ROUND_DOWN = range(4)
INEXACT, DIVIDE_BY_ZERO, UNDERFLOW, OVERFLOW, INVALID, FIX_OVERFLOW = (1 << k for k in range(6))

INFINITY = 0x7FF << 52
QUIET = 1 << 51
STANDARD_NAN = INFINITY | QUIET
MAGNITUDE = SIGN - 1
_HIDDEN = 1 << 52
_ONE = 0x3FF << 52
_TWO = 0x400 << 52


class Format(NamedTuple):
    """A binary format: significant bits, the exponent of its least unit, and two patterns."""

    precision: int
    least: int
    infinity: int
    sign: int


LONG = Format(53, -1074, INFINITY, SIGN)
SHORT = Format(24, -149, 0xFF << 23, 1 << 31)


def unpack(x: int) -> tuple[int, int]:
    """(f, e) such that the finite number x has the magnitude f * 2**e."""
    biased = x >> 52 & 0x7FF
    fraction = x & _HIDDEN - 1
    return (fraction | _HIDDEN, biased - 1075) if biased else (fraction, -1074)


def _shorten(f: int, bits: int, negative: int, mode: int) -> Result:
    """The magnitude f without its last `bits` bits, rounded; INEXACT if they mattered."""
    if bits <= 0:
        return f << -bits, 0
    kept = f >> bits
    lost = f - (kept << bits)
    if not lost:
        return kept, 0
    if mode == ROUND_NEAR:
        return kept + (lost + (kept & 1) > 1 << bits - 1), INEXACT
    return kept + (mode == (ROUND_DOWN if negative else ROUND_UP)), INEXACT


def _pack(negative: int, f: int, e: int, mode: int, form: Format = LONG) -> Result:
    """The pattern for the magnitude f * 2**e > 0. Overflow gives infinity in every mode."""
    precision, least, infinity, sign = form
    unit = e + f.bit_length() - precision
    if unit < least:
        unit = least
    f, exceptions = _shorten(f, unit - e, negative, mode)
    x = (unit - least << precision - 1) + f  # the leading bit of f carries into the exponent
    if x >= infinity:
        x, exceptions = infinity, OVERFLOW | INEXACT
    elif not x >> precision - 1:
        exceptions |= UNDERFLOW
    return x | sign if negative else x, exceptions


def _is_nan(x: int) -> bool:
    return x & MAGNITUDE > INFINITY


def _nan_of(y: int, z: int) -> Result:
    """The result when an operand is a NaN: z by preference, made quiet."""
    signaling = (_is_nan(y) and not y & QUIET) or (_is_nan(z) and not z & QUIET)
    return (z if _is_nan(z) else y) | QUIET, INVALID if signaling else 0


def fadd(y: int, z: int, mode: int) -> Result:
    """y + z."""
    if y & MAGNITUDE >= INFINITY or z & MAGNITUDE >= INFINITY:
        if _is_nan(y) or _is_nan(z):
            return _nan_of(y, z)
        if y ^ z == SIGN:
            return z | QUIET, INVALID
        return z if z & MAGNITUDE == INFINITY else y, 0
    (f, e), (g, d) = unpack(y), unpack(z)
    if e < d:
        y, z, f, e, g, d = z, y, g, d, f, e
    total = (f << e - d) + (-g if (y ^ z) & SIGN else g)
    if total:
        return _pack((y >= SIGN) != (total < 0), abs(total), d, mode)
    return ((y | z) if mode == ROUND_DOWN else (y & z)) & SIGN, 0


def fsub(y: int, z: int, mode: int) -> Result:
    """y - z."""
    return fadd(y, z if _is_nan(z) else z ^ SIGN, mode)


def fmul(y: int, z: int, mode: int) -> Result:
    """y * z."""
    sign, a, b = (y ^ z) & SIGN, y & MAGNITUDE, z & MAGNITUDE
    if a > INFINITY or b > INFINITY:
        return _nan_of(y, z)
    if INFINITY in (a, b):
        return (sign | INFINITY, 0) if a and b else (sign | STANDARD_NAN, INVALID)
    if not (a and b):
        return sign, 0
    (f, e), (g, d) = unpack(a), unpack(b)
    return _pack(sign, f * g, e + d, mode)


def fdiv(y: int, z: int, mode: int) -> Result:
    """y / z."""
    sign, a, b = (y ^ z) & SIGN, y & MAGNITUDE, z & MAGNITUDE
    if a > INFINITY or b > INFINITY:
        return _nan_of(y, z)
    if a == b and a in (0, INFINITY):
        return sign | STANDARD_NAN, INVALID
    if a == INFINITY or not b:
        return sign | INFINITY, 0 if a == INFINITY else DIVIDE_BY_ZERO
    if b == INFINITY or not a:
        return sign, 0
    (f, e), (g, d) = unpack(a), unpack(b)
    quotient, remainder = divmod(f << 110, g)
    return _pack(sign, quotient | (remainder > 0), e - d - 110, mode)


def frem(y: int, z: int, mode: int) -> Result:
    """y - n*z, where n is the integer nearest y/z, even in a tie. It is always exact."""
    sign, a, b = y & SIGN, y & MAGNITUDE, z & MAGNITUDE
    if a > INFINITY or b > INFINITY:
        return _nan_of(y, z)
    if a == INFINITY or not b:
        return sign | STANDARD_NAN, INVALID
    if b == INFINITY:
        return y, 0
    (f, e), (g, d) = unpack(a), unpack(b)
    unit = min(e, d)
    g <<= d - unit
    n, rest = divmod(f << e - unit, g)
    if 2 * rest + (n & 1) > g:
        sign, rest = sign ^ SIGN, g - rest
    return _pack(sign, rest, unit, mode) if rest else (sign, 0)


def fsqrt(z: int, mode: int) -> Result:
    """The square root of z. As in MMIXware, a NaN with a minus sign counts as negative."""
    if z > SIGN:
        return SIGN | STANDARD_NAN, INVALID
    if _is_nan(z):
        return _nan_of(z, z)
    if z in (0, SIGN, INFINITY):
        return z, 0
    f, e = unpack(z)
    scale = 112 + (e & 1)
    f <<= scale
    root = isqrt(f)
    return _pack(0, root | (root * root < f), (e - scale) // 2, mode)


def _integer(z: int, mode: int) -> int:
    """The magnitude of the finite number z, rounded to an integer."""
    f, e = unpack(z)
    return _shorten(f, -e, z & SIGN, mode)[0]


def fint(z: int, mode: int) -> Result:
    """z rounded to a floating point integer; that is never called inexact."""
    if z & MAGNITUDE >= INFINITY:
        return _nan_of(z, z) if _is_nan(z) else (z, 0)
    n = _integer(z, mode)
    return _pack(z & SIGN, n, 0, mode) if n else (z & SIGN, 0)


def fix(z: int, mode: int) -> Result:
    """z rounded to an integer, modulo 2**64."""
    if z & MAGNITUDE >= INFINITY:
        return z, INVALID
    n = -_integer(z, mode) if z & SIGN else _integer(z, mode)
    return n & MASK, 0 if -SIGN <= n < SIGN else FIX_OVERFLOW


def fixu(z: int, mode: int) -> Result:
    """Like `fix`, but no integer is too large."""
    x, exceptions = fix(z, mode)
    return x, exceptions & ~FIX_OVERFLOW


def flot(z: int, mode: int) -> Result:
    """The signed integer z as a floating point number."""
    return _pack(SIGN, -z & MASK, 0, mode) if z & SIGN else flotu(z, mode)


def flotu(z: int, mode: int) -> Result:
    """The unsigned integer z as a floating point number."""
    return _pack(0, z, 0, mode) if z else (0, 0)


def sflot(z: int, mode: int) -> Result:
    """Like `flot`, rounded to the precision of a short float."""
    if not z & SIGN:
        return sflotu(z, mode)
    short, exceptions = _pack(SIGN, -z & MASK, 0, mode, SHORT)
    return load_short(short), exceptions


def sflotu(z: int, mode: int) -> Result:
    """Like `flotu`, rounded to the precision of a short float."""
    short, exceptions = _pack(0, z, 0, mode, SHORT) if z else (0, 0)
    return load_short(short), exceptions


def load_short(tetra: int) -> int:
    """The octabyte equal to a short float. A signaling NaN stays signaling."""
    sign, biased, fraction = tetra >> 31 << 63, tetra >> 23 & 0xFF, tetra & 0x7FFFFF
    if biased:
        return sign | (INFINITY if biased == 0xFF else biased + 896 << 52) | fraction << 29
    return _pack(sign, fraction, SHORT.least, ROUND_OFF)[0] if fraction else sign


def store_short(z: int, mode: int) -> Result:
    """z rounded to a short float."""
    sign = z >> 63 << 31
    if z & MAGNITUDE >= INFINITY:
        z, exceptions = _nan_of(z, z) if _is_nan(z) else (z, 0)
        return sign | SHORT.infinity | z >> 29 & 0x7FFFFF, exceptions
    return _pack(sign, *unpack(z), mode, SHORT) if z & MAGNITUDE else (sign, 0)


def _rank(x: int) -> int:
    """An integer that is ordered as the number x is; both zeros have rank 0."""
    return SIGN - x if x & SIGN else x


def fcmp(y: int, z: int) -> Result:
    """-1, 0 or 1, as y is less than, equal to or greater than z."""
    if _is_nan(y) or _is_nan(z):
        return 0, INVALID
    a, b = _rank(y), _rank(z)
    return MASK if a < b else int(a > b), 0


def fun(y: int, z: int) -> Result:
    """1 if y and z are unordered."""
    return int(_is_nan(y) or _is_nan(z)), 0


def feql(y: int, z: int) -> Result:
    """1 if y equals z."""
    return int(_rank(y) == _rank(z) and not _is_nan(y)), 0


def _near(x: int, u: int, epsilon: int) -> bool:
    """Whether x lies in the epsilon-neighbourhood of u (TAOCP 4.2.2, extended to infinities)."""
    if u & MAGNITUDE == INFINITY:
        return x == u or epsilon >= (_TWO if x == u ^ SIGN else _ONE)
    if not u & MAGNITUDE:
        return not x & MAGNITUDE
    if x & MAGNITUDE == INFINITY:
        return False
    if epsilon == INFINITY:
        return True
    (f, e), (g, d), (h, c) = unpack(x), unpack(u), unpack(epsilon)
    radius_exponent = c + d + 53
    unit = min(e, d, radius_exponent)
    distance = abs((f << e - unit) + ((g if (x ^ u) & SIGN else -g) << d - unit))
    return distance <= h << radius_exponent - unit


def fune(y: int, z: int, epsilon: int) -> Result:
    """1 if y, z or epsilon is a NaN, or epsilon has a minus sign."""
    return int(_is_nan(y) or _is_nan(z) or epsilon > INFINITY), 0


def fcmpe(y: int, z: int, epsilon: int) -> Result:
    """Like `fcmp`, but 0 if either of y and z is near the other."""
    if fune(y, z, epsilon)[0]:
        return 0, INVALID
    return (0, 0) if _near(y, z, epsilon) or _near(z, y, epsilon) else fcmp(y, z)


def feqle(y: int, z: int, epsilon: int) -> Result:
    """1 if each of y and z is near the other."""
    if fune(y, z, epsilon)[0]:
        return 0, INVALID
    return int(_near(y, z, epsilon) and _near(z, y, epsilon)), 0
