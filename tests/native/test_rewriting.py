"""Programs that change their own code, or have RESUME make it up."""

import pytest

from tests.native.engines import agree, boot, native_share, program, state, translated_share

COUNTED = "n GREG 300\nsum GREG 0\n"
END = "\n SUB n,n,1\n PBP n,1B\n SET $0,sum"


@pytest.mark.parametrize("store", ["STBU", "STWU", "STTU", "STOU", "CSWAP"])
def test_a_store_into_the_next_instruction_takes_effect_at_once(store):
    code = f"""
1H     GETA  $1,2F
       AND   $2,n,3
       LDOU  $3,$1,0
       PUT   rP,$3
       ANDNL $3,#ffff
       OR    $3,$3,$2
       {store} $3,$1,3
2H     INCL  sum,0         The second half of its octabyte.{END}"""
    machine = agree(program(code, COUNTED))
    assert machine.register(0) == 75 * (0 + 1 + 2 + 3)
    assert native_share(machine) > 0.9


@pytest.mark.parametrize("elsewhere", [0xF8, 0x800], ids=["below", "above"])
@pytest.mark.parametrize(
    ("store", "at", "value", "total"),
    [
        ("STOU", 0x200, 0xE7FD0002, 400),  # only the second half of this octabyte is code
        ("STBU", 0x207, 2, 400),
        ("STBU", 0x204, 0xFD, 200),  # SWYM
        ("STBU", 0x218, 0xFD, 200),
    ],
)
def test_a_late_store_into_either_end_of_translated_code_is_noticed(
    store, at, value, total, elsewhere
):
    code = f"""
       JMP   1F
       LOC   #204
1H     INCL  sum,1
       CMP   $1,n,101
       CSZ   at,$1,victim
       {store} value,at,0
       SUB   n,n,1
       PBP   n,1B
       SET   $0,sum"""
    registers = f"at GREG {elsewhere}\nvictim GREG {at}\nvalue GREG {value}"
    machine = agree(program(code, COUNTED + registers))
    assert machine.register(0) == total
    assert translated_share(machine) > 0.5


def test_an_instruction_may_take_a_new_form_each_time():
    code = f"1H GETA $1,2F\n STWU n,$1,2\n2H INCL sum,0{END}"
    assert agree(program(code, COUNTED)).register(0) == 300 * 301 // 2


def test_a_jump_may_be_patched(careful):
    code = f"""
1H     GETA  $1,2F
       AND   $2,n,1
       INCL  $2,1
       STBU  $2,$1,3
2H     JMP   @+4
       INCL  sum,100
       INCL  sum,1{END}"""
    assert agree(program(code, COUNTED)).register(0) == 150 * 100 + 300


def test_input_may_overwrite_translated_code():
    code = """
1H     INCL  sum,1
       SUB   n,n,1
       PBP   n,1B
       BN    n,2F
       SET   $255,args
       TRAP  0,Fread,StdIn
       JMP   1B
2H     SET   $0,sum"""
    data = " LOC Data_Segment\nargs GREG @\n OCTA #103,1"
    assert agree(program(code, COUNTED + data)).register(0) == 300 + ord("s")


def test_data_beside_code_is_stored_natively():
    code = f" JMP 1F\n2H TETRA 0\n1H GETA $1,2B\n STTU n,$1,0\n LDTU $2,$1,0\n ADD sum,sum,$2{END}"
    machine = agree(program(code, COUNTED))
    assert machine.register(0) == 300 * 301 // 2
    assert native_share(machine) > 0.98


def test_a_restart_undoes_what_a_program_did_to_its_code():
    code = f" GETA $1,1F\n LDBU $2,$1,3\n INCL $2,1\n STBU $2,$1,3\n1H INCL sum,1{END}"
    image = program(code, COUNTED)
    machine, expected = boot(image, "regions"), state(agree(image))
    for _ in range(3):
        machine.run()
        assert machine.register(0) == 600
        assert state(machine) == expected
        machine.restart()


def test_resume_inserts_instructions_in_native_code(careful):
    code = f"""
1H     AND   $1,n,3
       GETA  $2,Table
       8ADDU $2,$1,$2
       LDOU  $1,$2,0
       PUT   rX,$1
       PUT   rY,sum
       PUT   rZ,n
       GETA  $1,2F
       PUT   rW,$1
       RESUME
Table  TETRA 0
       INCL  sum,1000
       TETRA #01000000     Continue, with the operands in rY and rZ.
       ADD   sum,$9,$9
       TETRA 0
       BP    n,@+8         Skip the instruction at rW.
       OCTA  -1
2H     INCL  sum,1{END}"""
    machine = agree(program(code, COUNTED))
    assert machine.register(0) == 75 * 1000 + sum(range(1, 301, 4)) + 225
    assert native_share(machine) > 0.9
