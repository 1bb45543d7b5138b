"""Regions test the operands of a comparison in place of its result."""

import pytest

from mmix.isa import CONDITIONS
from tests.native.engines import agree, program, translated_share

OPERANDS = " LOC Data_Segment\n OCTA 0,1,-1,1<<63,#bff<<52,#7ff<<52,#7ff8<<48,#3ff<<52\n"


@pytest.mark.parametrize("comparison", ["CMP", "CMPU", "FCMP"])
def test_each_condition_holds_for_the_same_pairs_as_in_the_interpreter(comparison):
    code = " AND $1,n,7\n 8ADDU $1,$1,data\n LDOU $1,$1,0\n AND $2,n,56\n LDOU $2,data,$2\n"
    for condition in CONDITIONS:
        code += f" {comparison} $3,$1,$2\n B{condition} $3,@+8\n 2ADDU $0,$0,$3\n 4ADDU $0,$0,$3\n"
    declarations = f"{OPERANDS}data GREG Data_Segment\nn GREG 256"
    machine = agree(program(f"{code} SUB n,n,1\n PBP n,Main", declarations))
    assert translated_share(machine) > 0.5
