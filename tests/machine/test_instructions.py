"""What single instructions do. The expected values follow from their definitions in the book."""

import pytest

from mmix.isa import MASK
from mmix.machine import IllegalInstruction, Totals

LOWEST, HIGHEST = -(2**63), 2**63 - 1
V, D = 0x40, 0x80  # the events of rA: overflow and divide check


def operate(run, operation, y, z, before=""):
    """The operands come from memory, since GREG would merge equal values."""
    data = f" LOC Data_Segment\ndata GREG @\n OCTA #{y & MASK:x},#{z & MASK:x}"
    return run(f" LDO $1,data,0\n LDO $2,data,8\n{before}\n {operation} $0,$1,$2", data)


@pytest.mark.parametrize(
    ("operation", "y", "z", "x", "events"),
    [
        ("ADD", HIGHEST, 1, LOWEST, V),
        ("ADDU", HIGHEST, 1, LOWEST, 0),
        ("SUB", LOWEST, 1, HIGHEST, V),
        ("SUB", -1, HIGHEST, LOWEST, 0),
        ("MUL", -(2**32), 2**31, LOWEST, 0),
        ("MUL", 2**32, 2**31, LOWEST, V),
        ("16ADDU", 2**60 + 1, 3, 19, 0),
        ("CMP", -1, 1, -1, 0),
        ("CMPU", -1, 1, 1, 0),
        ("SL", -1, 63, LOWEST, 0),
        ("SL", 1, 63, LOWEST, V),
        ("SL", 0, 2**40, 0, 0),
        ("SLU", 1, 64, 0, 0),
        ("SR", -5, 1, -3, 0),
        ("SR", -5, -1, -1, 0),
        ("SRU", -1, 60, 15, 0),
        ("NXOR", 0b1100, 0b1010, ~0b0110, 0),
        ("BDIF", 0x0580, 0x0701, 0x007F, 0),
        ("WDIF", 0x0001_0580, 0x0000_0701, 0x0001_0000, 0),
        ("ODIF", 1, -1, 0, 0),
        ("SADD", 0xFF, 0x11, 6, 0),
        ("MOR", 0x0123456789ABCDEF, 0x0102040810204080, 0xEFCDAB8967452301, 0),
        ("MXOR", 0x0306, 0x03, 0x05, 0),
        ("ZSP", LOWEST, 7, 0, 0),
        ("CSEV", -2, 7, 7, 0),
    ],
)
def test_arithmetic_gives_its_result_and_its_events(run, operation, y, z, x, events):
    machine = operate(run, operation, y, z)
    assert (machine.register(0), machine.special("rA")) == (x & MASK, events)


@pytest.mark.parametrize(
    ("y", "z", "quotient", "remainder", "events"),
    [
        (7, -2, -4, -1, 0),
        (-7, 2, -4, 1, 0),
        (-7, -2, 3, -1, 0),
        (7, 0, 0, 7, D),
        (LOWEST, -1, LOWEST, 0, V),
    ],
)
def test_division_rounds_down(run, y, z, quotient, remainder, events):
    machine = operate(run, "DIV", y, z)
    found = machine.register(0), machine.special("rR"), machine.special("rA")
    assert found == (quotient & MASK, remainder & MASK, events)


@pytest.mark.parametrize(("z", "answer"), [(10, divmod(3 * 2**64 + 5, 10)), (3, (3, 5))])
def test_unsigned_division_has_rd_as_its_high_half(run, z, answer):
    machine = operate(run, "DIVU", 5, z, " PUT rD,3")
    assert (machine.register(0), machine.special("rR")) == answer


def test_unsigned_multiplication_leaves_its_high_half_in_rh(run):
    machine = operate(run, "MULU", 0x9E3779B97F4A7C16, 0x9E3779B97F4A7C16)
    assert (machine.special("rH"), machine.register(0)) == divmod(0x9E3779B97F4A7C16**2, 2**64)


def test_negating_the_lowest_number_overflows(run):
    machine = run(" SETH $1,#8000\n NEG $0,$1\n GET $2,rA\n PUT rA,0\n NEG $3,1,$1")
    assert (machine.register(0), machine.register(2), machine.special("rA")) == (2**63, V, V)


@pytest.mark.parametrize(
    ("load", "offset", "value"),
    [
        ("LDB", 5, 0xAB - 2**8),
        ("LDWU", 5, 0x89AB),
        ("LDT", 2, 0x01234567),
        ("LDT", 5, 0x89ABCDEF - 2**32),
        ("LDHT", 7, 0x89ABCDEF << 32),
        ("LDO", 5, 0x0123456789ABCDEF),
    ],
)
def test_loads_are_big_endian_and_ignore_the_low_bits_of_the_address(run, load, offset, value):
    data = " LOC Data_Segment\ndata GREG @\n OCTA #0123456789abcdef"
    assert run(f" {load} $0,data,{offset}", data).register(0) == value & MASK


def test_a_signed_store_that_does_not_fit_overflows_but_is_made(run):
    machine = run(" SET $1,#180\n STB $1,data,2\n LDO $0,data,0", "data GREG Data_Segment")
    assert (machine.register(0), machine.special("rA")) == (0x80 << 40, V)


def test_cswap_stores_only_if_rp_matches(run):
    code = " STCO 5,data,0\n SET $1,9\n CSWAP $1,data,0\n SET $2,9\n CSWAP $2,data,0\n LDO $3,data"
    machine = run(code, "data GREG Data_Segment")
    assert [machine.register(k) for k in (1, 2, 3)] == [0, 1, 9]
    assert machine.special("rP") == 5


def test_a_bad_guess_costs_two_oops(run):
    machine = run(" BZ $5,@+4\n BNZ $5,@+4\n PBZ $5,@+4\n PBNZ $5,@+4")
    assert machine.totals() == Totals(5, 0, 4 + 2 * 2 + 5, 2, 2)
    assert machine.counts().taken == {0x100: 1, 0x108: 1}


def test_an_enabled_overflow_trips_with_its_operands_and_resumes(run):
    handler = " LOC #20\n GET $4,rY\n GET $5,rZ\n GET $6,rB\n RESUME\n"
    code = " SET $255,77\n SET $1,#4000\n PUT rA,$1\n SETH $1,#4000\n SL $0,$1,1\n GET $7,rX"
    machine = run(code, handler)
    assert [machine.register(k) for k in (0, 4, 5, 6)] == [2**63, 2**62, 1, 77]
    assert (machine.register(7), machine.special("rW")) == (0x8000_0000_3900_0101, 0x114)
    assert machine.special("rA") == 0x4000


def test_resume_can_set_a_register_from_rz(run):
    code = """
       SETH  $0,#0200
       ORML  $0,#2001       ADD $1,...
       PUT   rX,$0
       PUT   rZ,42
       GETA  $0,1F
       PUT   rW,$0
       RESUME
1H     SWYM"""
    machine = run(code)
    assert (machine.register(1), machine.instructions) == (42, 10)


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        (" PUT rG,31", "illegal"),
        (" PUT rN,0", "illegal"),
        (" PUT rI,0", "privileged"),
        (" PUT rU,0", "privileged"),
        (" SAVE $0,0", "illegal"),
        (" SYNC 4", "privileged"),
        (" LDVTS $0,$0,0", "privileged"),
        (" NEG $0,1; LDO $0,$0,0", "privileged"),
        (" TRAP 0,11,0", "privileged"),
    ],
)
def test_what_a_program_may_not_do_is_a_fault_at_its_line(run, code, kind):
    with pytest.raises(IllegalInstruction) as caught:
        run(code)
    assert caught.value.kind == kind
    assert caught.value.diagnostics[0].text == code
