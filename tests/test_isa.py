"""The table of opcodes, against the chart in TAOCP, section 1.3.1'."""

import pytest

from mmix.isa import BY_NAME, OPCODES, SPECIAL_REGISTERS

ROW_STARTS = """TRAP FLOT FMUL MUL ADD 2ADDU CMP SL BN BNN PBN PBNN CSN CSNN ZSN ZSNN
    LDB LDT LDSF LDVTS STB STT STSF SYNCD OR AND BDIF MUX SETH ORH JMP POP"""


def test_each_row_of_the_chart_starts_at_its_code():
    assert [opcode.name for opcode in OPCODES[::8]] == ROW_STARTS.split()
    assert len(BY_NAME) == 256


@pytest.mark.parametrize(
    ("name", "code", "mems", "oops"),
    [
        ("FDIV", 0x14, 0, 40),
        ("MULUI", 0x1B, 0, 10),
        ("DIV", 0x1C, 0, 60),
        ("PBZB", 0x53, 0, 1),
        ("CSWAP", 0x94, 2, 2),
        ("PRELD", 0x9A, 0, 1),
        ("STCOI", 0xB5, 1, 1),
        ("PUSHGO", 0xBE, 0, 3),
        ("SAVE", 0xFA, 20, 1),
        ("TRIP", 0xFF, 0, 5),
    ],
)
def test_codes_and_costs_are_those_of_the_book(name, code, mems, oops):
    opcode = BY_NAME[name]
    assert (opcode.code, opcode.mems, opcode.oops) == (code, mems, oops)


def test_special_registers_have_the_numbers_of_the_book():
    numbers = {"rB": 0, "rJ": 4, "rR": 6, "rO": 10, "rI": 12, "rU": 17, "rG": 19, "rA": 21}
    assert {name: SPECIAL_REGISTERS.index(name) for name in numbers} == numbers


def named(fact):
    return {opcode.operation for opcode in OPCODES if fact(opcode)}


def test_the_loads_and_stores_have_their_sizes_and_signs():
    assert named(lambda op: op.size == 4 and op.is_load) == {"LDT", "LDTU", "LDSF", "LDHT"}
    assert named(lambda op: op.size == 8 and op.is_store) == {"STO", "STOU", "STCO", "STUNC"}
    assert named(lambda op: op.size and not (op.is_load or op.is_store)) == {"CSWAP"}
    assert named(lambda op: op.is_signed) == {kind + u for kind in ("LD", "ST") for u in "BWTO"}


def test_the_branches_are_four_rows_of_the_chart():
    assert [op.code for op in OPCODES if op.is_branch] == list(range(0x40, 0x60))
    assert [op.code for op in OPCODES if op.is_probable] == list(range(0x50, 0x60))
    assert named(lambda op: op.condition == "NZ") == {"BNZ", "PBNZ", "CSNZ", "ZSNZ"}


def test_the_special_uses_of_x_and_of_the_register_stack_are_known():
    assert [op.code for op in OPCODES if op.keeps_x] == list(range(0x60, 0x70))
    assert [op.code for op in OPCODES if op.ignores_x] == list(range(0xE0, 0xE4))
    assert [op.code for op in OPCODES if op.stores_constant] == [0xB4, 0xB5]
    assert [op.code for op in OPCODES if op.is_swap] == [0x94, 0x95]
    assert [op.code for op in OPCODES if op.is_return] == [0xF8]
    assert named(lambda op: op.moves_stack) == {"PUSHJ", "PUSHGO", "POP", "SAVE", "UNSAVE", "PUT"}
