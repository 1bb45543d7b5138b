"""Native code reaches host memory only through windows. Nothing may leak across their edges."""

import pytest

from mmix.isa import DATA_SEGMENT, POOL_SEGMENT, SIGN, STACK_SEGMENT
from mmix.simulator import Limits
from tests.native.engines import agree, boot, finish, native_share, program, state

MIB = 1 << 20
ISLAND = DATA_SEGMENT + (1 << 40)
STARTS = (0, DATA_SEGMENT - MIB, POOL_SEGMENT - MIB, STACK_SEGMENT - MIB, ISLAND)
ENDS = (MIB, DATA_SEGMENT + MIB, POOL_SEGMENT + MIB, STACK_SEGMENT + MIB, ISLAND + 4096, SIGN)
EDGES = [*STARTS, *ENDS]
"""Of the windows as they are at first, and of a page in the table."""

# The first round uses only an address well inside a window, so that the same instructions then
# meet the edge with that window at hand.
CROSSING = """
       SET   $9,#2000
       STCO  1,island,64
       STCO  1,island,$9
       SET   $1,inside
1H     LD{unit}U $2,$1,0
       ADDU  $2,$2,n
       ST{unit}U $2,$1,0
       LD{unit}U $2,$1,0
       2ADDU sum,sum,$2
       ADDU  $1,edge,n
       SUB   n,n,1
       PBNN  n,1B
"""


def near(edge, distance):
    """Registers that hold an address well inside the window, and one just before its edge."""
    inside = edge + 2048 if edge in STARTS else edge - 2048
    return f"edge GREG #{(edge - distance) % (1 << 64):x}\ninside GREG #{inside:x}\n"


@pytest.mark.parametrize("unit", "BWTO")
@pytest.mark.parametrize("edge", EDGES, ids=hex)
def test_loads_and_stores_cross_the_edge_of_a_window(edge, unit):
    declarations = near(edge, 10) + f"island GREG #{ISLAND:x}\nn GREG 20\nsum GREG 0"
    machine = agree(program(CROSSING.format(unit=unit), declarations), faults=100)
    assert machine.halted


@pytest.mark.parametrize("call", ["Fputs", "Fwrite"])
@pytest.mark.parametrize("edge", EDGES[1:4] + EDGES[5:9], ids=hex)
def test_output_may_cross_the_edge_of_a_window(edge, call):
    code = f"""
       STOU  text,edge,0
       STOU  text,edge,8
       STCO  0,edge,16
       STOU  edge,inside,0
       STCO  16,inside,8
1H     SET   $255,{"edge" if call == "Fputs" else "inside"}
       TRAP  0,{call},StdOut
       SUB   n,n,1
       PBP   n,1B"""
    machine = agree(program(code, near(edge, 8) + "text GREG #6162636465666768\nn GREG 3"))
    assert machine.system.stdout.getvalue() == b"abcdefgh" * 6


def test_output_longer_than_its_buffer_comes_whole_and_in_order():
    code = """
1H     STWU  n,data,16
       SET   $255,data
       TRAP  0,Fwrite,StdOut
       SUB   n,n,1
       PBP   n,1B"""
    data = " LOC Data_Segment\ndata GREG @\n OCTA @+16,100\nn GREG 2000"
    machine = agree(program(code, data))
    lines = (n.to_bytes(2) + bytes(98) for n in range(2000, 0, -1))
    assert machine.system.stdout.getvalue() == b"".join(lines)
    assert native_share(machine) > 0.99


@pytest.mark.parametrize("edge", EDGES[1:4] + EDGES[5:], ids=hex)
@pytest.mark.parametrize("distance", [-96, 0, 8, 200])
def test_the_register_stack_may_be_moved_to_the_edge_of_a_window(edge, distance):
    code = """
       SAVE  $255,0
       LDOU  $1,$255,0
       STOU  $1,edge,0
       STOU  edge,edge,8
       SET   $255,edge
       UNSAVE $255
       PUSHJ $100,2F
       SAVE  $255,0
       UNSAVE $255
       TRAP  0,Halt,0
2H     SET   $200,1
       POP   1,0"""
    assert agree(program(code, near(edge, distance)), faults=5).halted


STRIDE = """
1H     SET   $1,12
2H     LDO   $2,at,0
       INCL  $2,1
       STO   $2,at,0
       SUB   $1,$1,1
       PBP   $1,2B
       ADD   sum,sum,$2
       ADDU  at,at,step
       SUB   n,n,1
       PBP   n,1B
       SET   $0,sum"""


def striding(step, count, first=ISLAND):
    start = f"at GREG #{first:x}\nstep GREG #{step % (1 << 64):x}"
    return program(STRIDE, f"{start}\nn GREG {count}\nsum GREG 0")


@pytest.mark.parametrize("start", [DATA_SEGMENT, ISLAND], ids=hex)
@pytest.mark.parametrize("step", [300_000, -300_000, 1 << 27, 1 << 45, 1 << 48], ids=hex)
def test_windows_and_the_table_grow_under_a_running_loop(step, start):
    assert agree(striding(step, 80, start)).register(0) == 12 * 80


@pytest.mark.parametrize("pages", range(4, 9))
def test_the_memory_limit_stops_both_engines_at_the_same_store(pages):
    image, limits = striding(4096, 100), Limits(memory=4096 * pages)
    assert agree(image, limits).memory.used == 4096 * pages
    (said,) = finish(boot(image, "native", limits=limits))
    assert "needs more than" in said and "STO   $2,at,0" in said


def test_data_in_more_places_than_there_are_windows_is_used_natively():
    code = """
1H     AND   $1,n,places
       SLU   $1,$1,44
       LDO   $2,island,$1
       INCL  $2,1
       STO   $2,island,$1
       ADDU  $1,$1,step
       LDO   $3,island,$1    From a page that no one has stored into.
       ADD   sum,sum,$2
       ADD   sum,sum,$3
       SUB   n,n,1
       PBP   n,1B
       SET   $0,sum"""
    start = f"island GREG #{ISLAND:x}\nplaces GREG 511\nstep GREG 4096\nsum GREG 0\nn GREG 512*5"
    machine = agree(program(code, start))
    assert machine.register(0) == 512 * (1 + 2 + 3 + 4 + 5)
    assert native_share(machine) > 0.97
    expected = state(machine)
    machine.restart()
    machine.run()
    assert state(machine) == expected


def repeated(code, declarations):
    """The first round makes pages and buffers in Python, so that the others are native."""
    start = f"data GREG Data_Segment\nn GREG 12\n{declarations}"
    return program(f"1H SWYM\n{code}\n SUB n,n,1\n PBP n,1B", start)


@pytest.mark.parametrize("edge", [DATA_SEGMENT + 4096, DATA_SEGMENT + MIB, ISLAND + 4096], ids=hex)
@pytest.mark.parametrize("past", [0, 1])
def test_input_may_end_at_or_just_past_the_end_of_a_page_or_window(edge, past):
    code = f"""
       SUB   $2,n,1
       SUBU  $1,edge,4
       CSP   $1,$2,data     Only the last round comes to the edge.
       STCO  0,edge,minus
       STOU  $1,data,64
       STCO  {4 + past},data,72
       ADDU  $255,data,64
       TRAP  0,Fread,StdIn"""
    image = repeated(code, f"edge GREG #{edge:x}\nminus GREG -8")
    machine = agree(image, stdin=b"x" * 99)
    assert machine.memory.read(edge - 5, 7) == b"\0xxxx" + (b"x\0" if past else b"\0\0")


def test_the_page_after_one_in_the_table_is_not_taken_for_it():
    code = " STO n,at,0\n SUB $1,n,1\n ZSZ $1,$1,8\n STO n,at,$1"
    machine = agree(repeated(code, f"at GREG #{ISLAND + 4088:x}"))
    assert machine.memory.load(ISLAND + 4096, 8) == 1


@pytest.mark.parametrize("access", ["LDO $1,at,0", "STO n,at,0", "STO n,at,0\n LDO $1,at,0"])
def test_a_negative_address_faults_every_time(access):
    assert agree(repeated(f" {access}", "at GREG -4096"), faults=30).halted


def test_output_from_a_page_that_does_not_exist_is_zeros():
    code = " STOU at,data,0\n STCO 3,data,8\n SET $255,data\n TRAP 0,Fwrite,StdOut\n INCH at,1"
    machine = agree(repeated(code, f"at GREG #{ISLAND + 8:x}"))
    assert machine.system.stdout.getvalue() == bytes(36)
