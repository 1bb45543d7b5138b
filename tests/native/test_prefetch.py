"""Fetching ahead along chains of links changes nothing but the time."""

import pytest

from mmix.native.regions.translator import translate
from tests.native.engines import agree, program, regions

STEPS = (" LDOU v,v,8", " LDOU $2,v,8\n BNZ n,@+8\n SWYM\n SET v,$2")


def walk(step, work, last):
    """Forty times along a chain of three records, the last of which has this link."""
    records = f" LOC Data_Segment\nA OCTA {last},B\nB OCTA -8,C\nC OCTA 1<<50,{last}\n"
    declarations = f"{records}n GREG 40\nv GREG 0\nfirst GREG A\nend GREG {last}"
    body = f"2H SET $1,{work}\n3H SUB $1,$1,1\n PBP $1,3B\n{step}\n CMPU $1,v,end\n BZ $1,4F\n"
    code = f" SET v,first\n{body} LDOU $0,v,0\n JMP 2B\n4H SUB n,n,1\n PBP n,Main"
    return agree(program(code, declarations))


def hints(machine):
    return sum(translate(r, 256, 1, 1).module.count("llvm.prefetch") for r in regions(machine))


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("last", ["0", "-1", "1<<62", "Data_Segment+#ffff9"])
def test_a_chain_may_end_in_any_value(step, last):
    machine = walk(step, 20, last)
    assert machine.halted and hints(machine)


def test_a_tight_loop_is_left_to_the_host():
    assert not hints(walk(STEPS[0], 1, "0"))
