"""Fetching records ahead changes nothing but the time."""

import pytest

from mmix.native import arena, words
from mmix.native.regions.translator import translate
from tests.native.engines import agree, program, regions

POPS = (" LDOU v,v,8", " LDOU $2,v,8\n BNZ n,@+8\n SWYM\n SET v,$2")
WORK = " SET $1,15\n4H SUB $1,$1,1\n PBP $1,4B\n"


@pytest.fixture(autouse=True)
def any_memory_is_large(monkeypatch):
    monkeypatch.setattr(arena, "_LARGE", 0)


def stack(pop, work="", bottom="0", push="STOU v,u,8"):
    """Ten times, push 30 records and pop them."""
    pushing = f"1H SUBU u,u,16\n {push}\n SET v,u\n CMP $1,u,data\n PBP $1,1B\n"
    follow = " BN v,@+12\n LDOU $4,v,0\n LDOU $0,$4,0\n" if work else ""
    popping = f"2H STOU u,v,0\n{work}{pop}\n{follow} CMPU $1,v,bottom\n PBNZ $1,2B\n"
    code = f" SET v,bottom\n SET u,480\n ADDU u,u,data\n{pushing}{popping}"
    declarations = f"n GREG 10\nu GREG 0\nv GREG 0\ndata GREG Data_Segment\nbottom GREG {bottom}"
    return agree(program(f"{code} SUB n,n,1\n PBP n,Main", declarations), delay=1500)


def hints(machine):
    return sum(translate(r, 256, 1, 1).module.count("llvm.prefetch") for r in regions(machine))


@pytest.mark.parametrize("pop", POPS)
@pytest.mark.parametrize("work", ["", WORK])
@pytest.mark.parametrize("bottom", ["0", "-1", "1<<62", "Data_Segment+#ffff9"])
def test_any_value_may_lie_at_the_bottom(pop, work, bottom):
    machine = stack(pop, work, bottom)
    assert machine.halted and hints(machine) >= (3 if work else 2)
    assert machine._engine.code.arena.words[words.TRAIL_MASK]


def test_a_tight_loop_over_a_list_that_is_no_stack_gets_no_hints():
    assert not hints(stack(POPS[0], push="SET $3,v\n STOU $3,u,8"))
