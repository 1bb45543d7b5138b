"""Every engine counts where each PUSHGO goes."""

import pytest

from mmix.simulator import Limits
from tests.native.engines import agree, native_share, program, translated_share

CALLS = """
1H     AND    $1,n,{}
       PUSHGO $2,near,$1
       PUSHGO 255,far,0
       PUSHJ  $2,Near
       SUB    n,n,1
       PBP    n,1B
       TRAP   0,Halt,0
       LOC    #200
Near   POP    0,0
       LOC    #40200
       POP    0,0"""
REGISTERS = "n GREG 1000\nnear GREG #200\nfar GREG #40200"


def test_pushgo_is_counted_at_its_destination_rounded_down_and_pushj_is_not():
    machine = agree(program(CALLS.format(3), REGISTERS))
    assert machine.counts().called == {0x200: 1000, 0x40200: 1000}
    assert native_share(machine) > 0.99


@pytest.mark.parametrize(("more", "near", "far"), [(1, 500, 500), (2, 501, 500), (4, 501, 501)])
def test_the_counts_are_exact_at_a_limit_and_after_a_restart(more, near, far):
    machine = agree(program(CALLS.format(0), REGISTERS), Limits(500 * 9 + more))
    assert machine.counts().called == {0x200: near, 0x40200: far}
    assert translated_share(machine) > 0.9
    machine.restart()
    assert machine.counts().called == {}
