"""Floating point arithmetic, held to the host's IEEE arithmetic and to exact fractions."""

import math
import operator
import random
import struct
from fractions import Fraction

import pytest

from mmix.isa import MASK, SIGN
from mmix.machine import floating as f
from tools.compare.programs import awkward_value

BINARY = {
    f.fadd: operator.add,
    f.fsub: operator.sub,
    f.fmul: operator.mul,
    f.fdiv: operator.truediv,
}
SIGNALING = 0x7FF4 << 48


def bits(x):
    return int.from_bytes(struct.pack(">d", x))


def number(x):
    return struct.unpack(">d", x.to_bytes(8))[0]


def finite_pairs(count=3000):
    rng = random.Random(1)
    pairs = ((awkward_value(rng), awkward_value(rng)) for _ in range(count))
    return [(y, z) for y, z in pairs if math.isfinite(number(y)) and math.isfinite(number(z))]


@pytest.mark.parametrize("operation", [*BINARY, f.frem])
def test_rounding_to_nearest_agrees_with_the_host(operation):
    host = BINARY.get(operation, math.remainder)
    for y, z in finite_pairs():
        if number(z):
            assert operation(y, z, f.ROUND_NEAR)[0] == bits(host(number(y), number(z)))


@pytest.mark.parametrize("operation", BINARY)
def test_directed_rounding_gives_the_two_neighbours_of_the_exact_result(operation):
    for y, z in finite_pairs():
        if not number(z):
            continue
        exact = BINARY[operation](Fraction(number(y)), Fraction(number(z)))
        (down, inexact), (up, _) = operation(y, z, f.ROUND_DOWN), operation(y, z, f.ROUND_UP)
        if abs(exact) >= 2**1024:
            assert inexact == f.OVERFLOW | f.INEXACT
            continue
        assert number(down) <= exact <= number(up)
        assert bool(inexact & f.INEXACT) == (number(down) != exact)
        assert number(up) == (math.nextafter(number(down), math.inf) if inexact & 1 else exact)
        assert operation(y, z, f.ROUND_OFF)[0] == (down if exact > 0 else up)


def test_roots_and_conversions_agree_with_the_host():
    roundings = (round, math.trunc, math.ceil, math.floor)
    for y, z in finite_pairs():
        assert f.fsqrt(y & ~SIGN, f.ROUND_NEAR)[0] == bits(math.sqrt(abs(number(y))))
        assert f.flotu(z, f.ROUND_NEAR) == (bits(float(z)), int(float(z) != z))
        assert f.flot(z, f.ROUND_NEAR)[0] == bits(float(z - 2 * (z & SIGN)))
        for mode, rounding in enumerate(roundings):
            n = rounding(number(y))
            assert f.fix(y, mode) == (n & MASK, 0 if -SIGN <= n < SIGN else f.FIX_OVERFLOW)
            assert f.fint(y, mode) == (bits(math.copysign(n, number(y))), 0)
        if abs(number(y)) < 3e38:
            short = struct.pack(">f", number(y))
            assert f.store_short(y, f.ROUND_NEAR)[0] == int.from_bytes(short)
            assert f.load_short(int.from_bytes(short)) == bits(struct.unpack(">f", short)[0])


def test_comparisons_agree_with_the_host():
    for y, z in finite_pairs():
        assert f.fcmp(y, z) == ((number(y) > number(z)) - (number(y) < number(z)) & MASK, 0)
        assert f.feql(y, z) == (number(y) == number(z), 0)


def test_a_signaling_nan_is_invalid_and_comes_out_quiet():
    assert f.fadd(SIGNALING, bits(1), 0) == (SIGNALING | 1 << 51, f.INVALID)
    assert f.fmul(SIGNALING, f.STANDARD_NAN, 0) == (f.STANDARD_NAN, f.INVALID)
    assert f.fsub(bits(1), f.STANDARD_NAN, 0) == (f.STANDARD_NAN, 0)
    assert f.feql(SIGNALING, SIGNALING) == (0, 0)


def test_operations_without_an_answer_are_invalid():
    inf = bits(math.inf)
    assert f.fsub(inf, inf, 0) == (SIGN | f.STANDARD_NAN, f.INVALID)
    assert f.fmul(inf, 0, 0) == f.fdiv(0, 0, 0) == f.frem(inf, 1, 0) == (f.STANDARD_NAN, f.INVALID)
    assert f.fdiv(bits(-1), 0, 0) == (SIGN | inf, f.DIVIDE_BY_ZERO)


def test_the_neighbourhood_of_a_number_scales_with_its_exponent():
    # 3 is in [2,4), so with epsilon 1/4 its neighbourhood is [2,4]; that of 1.5 is [1,2].
    quarter = bits(0.25)
    assert f.fcmpe(bits(3), bits(2), quarter) == (0, 0)
    assert f.fcmpe(bits(3), bits(math.nextafter(2, 0)), quarter) == (1, 0)
    assert f.feqle(bits(1.5), bits(2), quarter) == (1, 0)
    assert f.feqle(bits(1.5), bits(2.25), quarter) == (0, 0)
    assert f.fcmpe(bits(1.5), bits(2.25), quarter) == (0, 0)
