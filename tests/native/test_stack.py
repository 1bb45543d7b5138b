"""The register stack in native code."""

import pytest

from mmix.simulator import Limits
from tests.native.engines import agree, native_share, program

SUM = """
       SET   $1,depth
       PUSHJ $0,Sum
       TRAP  0,Halt,0
Sum    BZ    $0,1F
       GET   $1,rJ
       SUB   ${next},$0,1
       PUSHJ ${hole},Sum
       ADDU  $0,$0,${hole}
       PUT   rJ,$1
1H     POP   1,0
"""


def summing(depth, hole=2):
    return program(SUM.format(hole=hole, next=hole + 1), f"depth GREG {depth}")


@pytest.mark.parametrize("ring", [256, 1024])
@pytest.mark.parametrize(("depth", "hole"), [(2000, 2), (100, 100), (40, 252)])
def test_deep_recursion_spills_and_comes_back(depth, hole, ring):
    machine = agree(summing(depth, hole), ring=ring)
    assert machine.register(0) == depth * (depth + 1) // 2
    assert machine.counts().spills_out > depth * (hole + 1) - ring
    assert native_share(machine) > 0.8


def test_a_stack_outgrows_its_window(careful):
    machine = agree(summing(3000, 50))
    assert machine.register(0) == 3000 * 3001 // 2
    assert machine.memory.used > 1 << 20


@pytest.mark.parametrize("results", [1, 20, 40, 231])
def test_frames_too_large_to_share_the_ring_come_and_go(results):
    code = f"""
1H     SET   $100,n
       PUSHJ $230,2F
       ADD   sum,sum,$100
       SUB   n,n,1
       PBP   n,1B
       SET   $0,sum
       TRAP  0,Halt,0
2H     SET   $230,1
       SET   ${results - 1},n
       POP   {results},0"""
    machine = agree(program(code, "n GREG 20\nsum GREG 0"))
    assert machine.register(0) == 210 and native_share(machine) > 0.9


def test_endless_recursion_stops_at_the_memory_limit():
    machine = agree(program(" PUSHJ $9,Main"), Limits(memory=1 << 16))
    assert (machine.halted, machine.memory.used) == (False, 1 << 16)


def test_marginal_registers_read_as_zero_whatever_the_ring_holds(careful):
    code = """
1H     SET   $5,55
       SET   $4,44
       PUT   rL,4
       ADD   sum,sum,$4
       SET   $6,66
       ADD   sum,sum,$5
       ADD   sum,sum,$6
       SUB   n,n,1
       PBP   n,1B
       SET   $0,sum"""
    assert agree(program(code, "n GREG 10\nsum GREG 0")).register(0) == 660


def test_coroutines_change_context_in_native_code(careful):
    code = """
       SET   $2,7
       SAVE  mine,0
       STOU  mine,data,0
1H     SET   $0,100          A second context, above the first.
       ADD   $1,big,big      An overflow, which belongs to it alone.
       SAVE  mine,0
       STOU  mine,data,8
       LDOU  mine,data,0
       UNSAVE mine
       GET   $3,rA
       LDO   $4,data,16
       ADD   $4,$4,$3
       ADD   $4,$4,$2
       LDOU  mine,data,8
       STO   $4,data,16
       UNSAVE mine
       LDO   $4,data,16
       CMP   $4,$4,210
       PBN   $4,1B
       GET   $1,rA"""
    declarations = "mine GREG 0\ndata GREG Data_Segment\nbig GREG 1<<62"
    machine = agree(program(code, declarations))
    assert [machine.register(k) for k in (0, 1, 4)] == [100, 0x40, 0]
    assert native_share(machine) > 0.9


def test_contexts_may_straddle_the_end_of_a_window():
    code = """
1H     SET   $200,n
       SAVE  mine,0
       UNSAVE mine
       ADD   sum,sum,$200
       PUSHJ $200,@+4
       SUB   n,n,1
       PBP   n,1B
       SET   $0,sum"""
    machine = agree(program(code, "n GREG 700\nsum GREG 0\nmine GREG 0"))
    assert machine.register(0) == 700 * 701 // 2


def test_a_change_of_rg_changes_what_registers_mean():
    code = """
1H     PUT   rG,100
       INCL  $100,5
       ADD   sum,sum,$100
       PUT   rG,200
       ADD   sum,sum,$100
       SUB   n,n,1
       PBP   n,1B
       SET   $0,sum"""
    assert agree(program(code, "n GREG 10\nsum GREG 0")).register(0) == 50


def moved_stack(top, code):
    """The code runs with an empty context that ends at `top`, far from any window."""
    start = " SAVE $255,0\n LDOU $1,$255,0\n STOU $1,top,0\n SUBU $2,top,255\n STCO 0,$2,0\n"
    return program(f"{start} SET $255,top\n UNSAVE $255\n{code}", f"top GREG #{top:x}")


@pytest.mark.parametrize("offset", [40, 3000, 4088])
def test_contexts_may_straddle_stray_pages(offset):
    code = """
       SET   $9,40
1H     SET   $200,$9
       SAVE  $255,0
       UNSAVE $255
       ADD   $0,$0,$200
       SUB   $9,$9,1
       PBP   $9,1B"""
    machine = agree(moved_stack((3 << 60) + offset, code))
    assert machine.register(0) == 820 and native_share(machine) > 0.97


@pytest.mark.parametrize("hole", [2, 5, 6, 7, 101])
def test_a_stack_among_stray_pages_spills_and_comes_back(hole):
    code = SUM.format(hole=hole, next=hole + 1).replace("depth", str(3000 // hole))
    machine = agree(moved_stack((3 << 60) + 2000, code))
    assert machine.register(0) == sum(range(3000 // hole + 1)) and native_share(machine) > 0.95


@pytest.mark.parametrize("pages", range(4, 8))
def test_the_memory_limit_may_be_met_in_the_middle_of_a_context(pages):
    code = "1H SET $200,1\n SAVE $255,0\n JMP 1B"
    machine = agree(moved_stack((3 << 60) + 2000, code), Limits(memory=4096 * pages))
    assert (machine.halted, machine.memory.used) == (False, 4096 * pages)


@pytest.mark.parametrize("top", ["Data_Segment+(1<<40)+40", "Data_Segment+#100000+40"])
def test_a_context_may_lie_in_untouched_memory(top):
    machine = agree(program(" UNSAVE top", f"top GREG {top}"))
    assert machine.special("rG") == 32 and 0x100 not in machine.executed
