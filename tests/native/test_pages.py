"""Native code adds pages of data and of code by itself. Where they lie changes nothing."""

import pytest

from mmix.isa import DATA_SEGMENT, MASK, SIGN
from mmix.machine.memory import page_table
from mmix.native import cells
from mmix.simulator import Limits
from tests.native.engines import (
    agree,
    boot,
    finish,
    native_share,
    program,
    state,
    translated_share,
)

FAR = DATA_SEGMENT + (1 << 40)
PAGE = 4096


def storing(step, count, start=FAR, rounds=1, value="n"):
    """Adds to an octabyte in each of so many places, and sums them in $0."""
    code = f"""
       SET   $0,0
1H     SET   at,start
       SET   n,{count}
2H     LDO   $1,at,0
       ADD   $0,$0,$1
       ADD   $1,$1,{value}
       STO   $1,at,0
       ADDU  at,at,step
       SUB   n,n,1
       PBP   n,2B
       SUB   rounds,rounds,1
       PBP   rounds,1B"""
    constants = f"start GREG #{start:x}\nstep GREG #{step & MASK:x}\nrounds GREG {rounds}"
    return program(code, f"at GREG 0\nn GREG 0\n{constants}")


@pytest.mark.parametrize("step", [1 << 13, -1 << 20, 1 << 32], ids=hex)
def test_new_distant_pages_seldom_need_python(step):
    machine = agree(storing(step, 700, rounds=2))
    assert machine.register(0) == 700 * 701 // 2
    assert len(machine.memory.table) == 700 and native_share(machine) > 0.99


def test_a_run_of_new_pages_stops_at_the_last_address():
    image = storing(PAGE, 300, start=SIGN - 250 * PAGE)
    assert agree(image, faults=200).halted


@pytest.mark.parametrize("start", [DATA_SEGMENT, FAR], ids=hex)
@pytest.mark.parametrize("is_held", [False, True])
def test_regions_follow_pages_that_are_moved_between_two_runs(start, is_held):
    """A window that is being viewed cannot grow in place, so it is copied."""
    machine, held = boot(storing(PAGE + 8, 10, start, rounds=300, value="1"), "regions"), []
    for k in range(1, 5):
        machine.run(steps=4000)
        held.append(machine.memory.view(start + (k << 23), 8))
        if not is_held:
            held.clear()
    machine.run()
    assert machine.register(0) == 10 * 299 * 300 // 2 and translated_share(machine) > 0.5
    assert machine.memory.load(start, 8) == 300


def test_pages_with_one_hash_value_are_told_apart():
    groups = (FAR + (832_040 * k << 21) >> 12 for k in range(6))  # a Fibonacci number apart
    rivals = [(page | page_table.hashed(page) & 511) << 12 for page in groups]
    assert len({page_table.hashed(address >> 12) for address in rivals}) < 3
    table = f" LOC Data_Segment\ndata GREG @\n{''.join(f' OCTA #{a:x}{chr(10)}' for a in rivals)}"
    code = f"""
       SET   $3,3
1H     SET   $1,{8 * len(rivals) - 8}
2H     LDOU  $2,data,$1
       LDO   $4,$2,0
       ADD   $4,$4,$1
       STO   $4,$2,0
       SUB   $1,$1,8
       PBNN  $1,2B
       SUB   $3,$3,1
       PBP   $3,1B"""
    memory = agree(program(code, table)).memory
    assert [memory.load(a, 8) for a in rivals] == [24 * k for k in range(len(rivals))]


@pytest.mark.parametrize("pages", [5, 40, 67, 68, 69])
def test_the_memory_limit_is_exact_among_distant_pages(pages):
    machine = agree(storing(1 << 30, 100), Limits(memory=PAGE * pages))
    assert (machine.halted, machine.memory.used) == (False, PAGE * pages)


@pytest.mark.parametrize("holes", [0, 1, 2])
def test_stores_of_zero_among_holes_are_charged_again_after_a_restart(holes):
    code = f"""
1H     MULU  $1,n,37
       AND   $1,$1,63
       MULU  $1,$1,{holes + 1}
       SLU   $1,$1,12
       STCO  0,data,$1
       SUB   n,n,1
       PBP   n,1B
       SET   $1,0
2H     STCO  0,data,$1
       INCL  $1,4096
       CMP   $2,$1,end
       PBN   $2,2B"""
    machine = agree(program(code, "data GREG Data_Segment\nn GREG 500\nend GREG 20*4096"))
    expected = state(machine)
    machine.restart()
    machine.run()
    assert state(machine) == expected


def test_one_store_goes_past_the_end_of_a_run_of_marked_pages():
    code = """
1H     DIVU  $1,n,41
       GET   $2,rR
       CSZ   $2,$1,n         The last rounds come to a hole, and to the pages beyond it.
       ZSZ   $3,$1,n
       2ADDU $2,$3,$2
       SLU   $2,$2,12
       STCO  0,data,$2
       SUB   n,n,1
       PBP   n,1B"""
    machine = agree(program(code, "data GREG Data_Segment\nn GREG 1500"))
    stored = [a for a, _ in machine.memory.pages() if a >> 61 == 1]
    assert len(stored) == len({*range(41), *range(3, 121, 3)})


def hopping(pages, spacing):
    """Three times through so many pages of code."""
    places = [0x10000 + spacing * k for k in range(pages)]
    hop = " LOC #{:x}\n INCL $0,1\n ADDU $1,$1,step\n GO $2,$1,0\n"
    last = f" LOC #{places[-1] + spacing:x}\n GO $2,$3,0\n"
    code = " SET $0,0\n1H SETML $1,1\n GETA $3,@+8\n GO $2,$1,0\n SUB n,n,1\n PBP n,1B"
    return program(code, f"n GREG 3\nstep GREG {spacing}\n{''.join(map(hop.format, places))}{last}")


@pytest.mark.parametrize("spacing", [PAGE, 1 << 32], ids=hex)
def test_code_may_lie_on_many_pages(spacing):
    machine = agree(hopping(80, spacing))
    assert machine.register(0) == 240 and native_share(machine) > 0.99


def test_code_on_more_pages_than_there_are_records_for_is_left_to_python(monkeypatch):
    monkeypatch.setattr(cells, "_MOST_BYTES", 1 << 17)
    machine = agree(hopping(30, PAGE))
    assert machine.register(0) == 90 and 0.1 < native_share(machine) < 0.8


def test_a_run_stops_on_a_page_that_it_has_not_yet_come_to():
    machine, place = boot(hopping(30, PAGE), "native"), 0x10000 + 25 * PAGE + 4
    machine.run(stop_at={place})
    assert (machine.pc, machine.register(0)) == (place, 26)
    assert finish(machine) == [] and machine.register(0) == 90
