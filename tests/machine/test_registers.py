"""The register stack, as section 1.4.1' of TAOCP describes it."""

from mmix.isa import STACK_SEGMENT

FIVE_LOCALS = "".join(f" SET ${k},{10 + k}\n" for k in range(5))


def locals_of(machine):
    return [machine.register(k) for k in range(machine.special("rL"))]


def test_setting_a_marginal_register_makes_those_below_it_local_and_zero(run):
    assert locals_of(run(FIVE_LOCALS + " PUT rL,1\n SET $3,7")) == [10, 0, 0, 7]


def test_rl_can_only_be_lowered(run):
    assert run(FIVE_LOCALS + " PUT rL,9").special("rL") == 5


def test_a_push_hides_the_registers_up_to_the_hole(run):
    machine = run(FIVE_LOCALS + " PUSHJ $2,@+4")
    assert locals_of(machine) == [13, 14]
    assert (machine.special("rO"), machine.special("rJ")) == (STACK_SEGMENT + 24, 0x118)


def test_a_pop_puts_the_last_result_in_the_hole(run):
    machine = run(FIVE_LOCALS + " PUSHJ $1,@+8\n TRAP 0,Halt,0\n POP 3,0")
    assert locals_of(machine) == [10, 14, 12, 13]


def test_a_pop_of_more_results_than_there_are_locals_leaves_zero_in_the_hole(run):
    machine = run(FIVE_LOCALS + " PUSHJ $2,@+8\n TRAP 0,Halt,0\n POP 9,0")
    assert locals_of(machine) == [10, 11, 0, 13, 14]


def test_a_push_with_a_global_register_hides_all_locals(run):
    machine = run(FIVE_LOCALS + " PUSHJ $255,@+8\n TRAP 0,Halt,0\n GET $0,rL\n POP 1,0")
    assert locals_of(machine) == [10, 11, 12, 13, 14, 1]


def test_a_full_ring_spills_its_oldest_entries_at_no_cost_in_mems(run):
    machine = run(FIVE_LOCALS + " PUSHJ $199,@+4\n SET $59,1")
    spilled = 200 + 60 - 255
    assert (machine.counts().spills_out, machine.totals().mems) == (spilled, 0)
    assert machine.special("rS") == STACK_SEGMENT + 8 * spilled
    assert [machine.memory.load(STACK_SEGMENT + 8 * k, 8) for k in range(5)] == [*range(10, 15)]


def test_save_writes_locals_globals_and_special_registers_in_order(run):
    machine = run(FIVE_LOCALS + " PUT rB,1\n PUT rZ,2\n PUT rA,3\n SAVE $255,0", "g GREG 99")
    saved = [machine.memory.load(STACK_SEGMENT + 8 * k, 8) for k in range(21)]
    assert saved[:5] == [10, 11, 12, 13, 14]
    assert (saved[5] & 255, saved[6:8]) == (5, [99, 0x100])
    assert saved[8:] == [1, *[0] * 10, 2, 254 << 56 | 3]
    assert (machine.register(255), machine.special("rL")) == (STACK_SEGMENT + 160, 0)


def test_unsave_restores_what_save_put_away(run):
    code = FIVE_LOCALS + " PUT rM,5\n SAVE $255,0\n SET $9,1\n SET g,0\n PUT rM,0\n UNSAVE $255"
    machine = run(code, "g GREG 99")
    assert locals_of(machine) == [10, 11, 12, 13, 14]
    assert (machine.register(254), machine.special("rM")) == (99, 5)
    assert machine.special("rO") == machine.special("rS") == STACK_SEGMENT
