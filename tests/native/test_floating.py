"""The engines agree at the edges between the paths of floating point arithmetic."""

import random

import pytest

from mmix.isa import BY_NAME, DATA_SEGMENT, MASK, POOL_SEGMENT, SIGN, Form
from mmix.machine import special as r
from mmix.machine.floating import INFINITY, MAGNITUDE, fsub
from mmix.simulator import Limits
from tests.native.engines import agree, program, translated_share
from tests.native.random_programs import MAIN, image_of, relative, tetra

COUNT, DATA, LOG = 252, 253, 254
OPERATIONS = "FADD FSUB FMUL FDIV FREM FSQRT FCMPE FEQLE STSF FLOT SFLOTU"
_EDGES = (0, 1, 52, 55, 512, 873, 897, 1023, 1076, 1150, 1534, 2046)  # biased exponents


def _number(rng, exponent):
    zeros = rng.choice((50, rng.randrange(53)))
    few_bits = rng.getrandbits(52) >> zeros << zeros
    fraction = rng.choice((0, few_bits, few_bits, rng.getrandbits(52), rng.getrandbits(zeros)))
    fraction += rng.choice((0, 0, 0, 1, -1))
    return rng.choice((0, SIGN)) | min(max(exponent, 0), 2047) << 52 | fraction % (1 << 52)


def _operands(rng):
    """y, z, rA and rE. Often the result is near an edge, or rE is just about large enough."""
    e, edge = (rng.choice(_EDGES) + rng.randrange(-2, 3) for _ in range(2))
    distance = rng.choice((0, 0, 1, 2, 49, 50, 53, 54, 99, 100, rng.randrange(120)))
    d = rng.choice((e - distance, e + distance, edge, edge - e + 1023, e - edge + 1023))
    y = _number(rng, e)
    z = rng.choice((y ^ rng.choice((0, SIGN)) ^ rng.randrange(4), *[_number(rng, d)] * 4))
    scale = max(rng.choice((y, z)) & INFINITY, 1 << 52) - (1022 << 52)
    epsilon = (fsub(y, z, 0)[0] & MAGNITUDE) - scale + rng.randrange(-1, 2) & MASK
    trips = rng.choice((0, 0, 0, 0, 0x400, rng.getrandbits(8) << 8))
    status = rng.choice((1, rng.getrandbits(2) << 16 | trips | rng.getrandbits(1)))
    return y, z, status, rng.choice((epsilon, epsilon, epsilon, _number(rng, edge), INFINITY))


def check_edges(name, seed, rounds):
    rng = random.Random(f"{name} {seed}")
    takes_y = BY_NAME[name].form not in (Form.ROUNDED, Form.CONVERT)
    main = [tetra("LDOUI", 1 + k, DATA, 8 * k) for k in range(4)]
    main += [tetra("PUT", r.A, 0, 3), tetra("PUT", r.E, 0, 4)]
    main.append(tetra("STSFI", 1, LOG, 16) if name == "STSF" else tetra(name, 5, int(takes_y), 2))
    main += [tetra("GET", 6, 0, r.A), tetra("STOUI", 5, LOG), tetra("STOUI", 6, LOG, 8)]
    main += [tetra("ADDUI", LOG, LOG, 24), tetra("ADDUI", DATA, DATA, 32)]
    main += [tetra("SUBUI", COUNT, COUNT, 1), relative("PBP", COUNT, -len(main) - 1)]
    handler = [tetra("STOUI", 2, LOG, 16), tetra("GET", 255, 0, r.B), tetra("RESUME"), 0]
    data = b"".join(x.to_bytes(8) for _ in range(rounds) for x in _operands(rng))
    image = image_of({0: handler * 9, MAIN: main}, (rounds, DATA_SEGMENT, POOL_SEGMENT + 800), data)
    return agree(image, Limits(20 * rounds))


@pytest.mark.parametrize("name", OPERATIONS.split())
def test_the_engines_agree_on_operands_near_the_edges(name):
    machine = check_edges(name, seed=0, rounds=2500)
    assert machine.halted
    assert translated_share(machine) > 0.5


def test_numbers_in_host_registers_outlast_a_call_of_a_routine(careful):
    steps = " FMUL $3,$1,$2\n FADD $1,$1,$2\n FDIV $4,tiny,$1\n FREM $5,$3,$2\n FADD $2,$2,$5\n"
    steps += " FCMPE $6,$1,$3\n FSQRT $7,$4\n FADD $8,$8,$7\n FSUB $9,$9,$3\n"
    start = " SET $0,200\n FLOT $1,3\n FSQRT $2,$1\n1H IS @\n"
    machine = agree(program(f"{start}{steps} SUB $0,$0,1\n PBP $0,1B", "tiny GREG #123456789"))
    assert translated_share(machine) > 0.5


def test_a_short_float_that_meets_the_memory_limit_records_no_event():
    code = (
        " FLOT $1,1\n INCL $1,1\n SETH $2,#2000\n1H PUT rA,0\n STSF $1,$2,0\n INCL $2,#40\n JMP 1B"
    )
    machine = agree(program(code), Limits(100_000, 20 * 4096))
    assert not machine.halted
    assert machine.special(r.A) == 0
