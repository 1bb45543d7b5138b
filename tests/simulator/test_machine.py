"""Loading, limits, the two counters, and restarting."""

import pytest

from mmix.errors import InputError, LimitExceeded
from mmix.isa import DATA_SEGMENT, MASK, POOL_SEGMENT
from mmix.machine import IllegalInstruction, Observer
from mmix.simulator import Limits, Machine
from tests.native.engines import boot, program, state


def test_a_program_starts_with_its_arguments_in_the_pool():
    machine = Machine(program(""), ["prog", "eight ch"])
    assert [machine.register(k) for k in (0, 1, 255)] == [2, POOL_SEGMENT + 8, 0x100]
    pointers = [machine.memory.load(POOL_SEGMENT + 8 * k, 8) for k in range(4)]
    assert pointers == [POOL_SEGMENT + 56, POOL_SEGMENT + 32, POOL_SEGMENT + 40, 0]
    assert machine.memory.read(pointers[1], 17) == b"prog\0\0\0\0eight ch\0"


def test_an_instruction_at_f0_runs_before_main(run):
    machine = run(" INCL $2,1", " LOC #f0\n SET $2,5\n GO $255,$255,0")
    assert machine.register(2) == 6


def test_ru_counts_instructions_and_ri_counts_oops_down(run):
    machine = run(" MUL $0,$0,1\n SWYM\n GET $1,rU\n GET $2,rI")
    assert (machine.register(1), machine.register(2)) == (2, -12 & MASK)


def test_ri_counts_down_from_what_it_was_set_to():
    machine = boot(program(" DIV $0,$0,1\n MUL $0,$0,1"), "auto")
    machine.step()
    machine.set_special("rI", 250)
    machine.run()
    assert machine.special("rI") == 250 - 10 - 5


def test_ru_does_not_count_an_instruction_at_a_negative_location():
    machine = boot(program(" SETH $0,#8000\n GO $0,$0,0"), "auto")
    with pytest.raises(IllegalInstruction):
        machine.run()
    assert machine.totals()[:3] == (2, 0, 9)


def test_a_refused_ldvts_has_made_its_register_local():
    machine = boot(program(" LDVTS $9,$0,0"), "auto")
    with pytest.raises(IllegalInstruction):
        machine.run()
    assert machine.special("rL") == 10


def test_the_instruction_limit_names_the_line_that_was_next(run):
    with pytest.raises(LimitExceeded, match="after 1,001 instructions") as caught:
        run("1H SWYM\n JMP 1B", limits=Limits(1001))
    assert caught.value.diagnostics[0].text == " JMP 1B"


def test_a_program_may_halt_with_its_last_permitted_instruction(run):
    assert run(" SWYM", limits=Limits(2)).halted


def test_a_run_that_met_the_memory_limit_can_go_on_under_a_higher_one():
    image = program(" SETH $0,#2000\n STCO 7,$0,0")
    machine = boot(image, "auto", limits=Limits(memory=3 * 4096))
    with pytest.raises(LimitExceeded, match="STCO 7"):
        machine.run()
    machine.limits = Limits()
    machine.run()
    assert (machine.memory.load(DATA_SEGMENT, 8), machine.totals()[:2]) == (7, (3, 1))


def test_a_restart_gives_a_machine_like_a_new_one(run):
    machine = run(
        " SETH $0,#2000\n STCO 7,$0,0\n PUT rA,1\n PUSHJ $250,@+4\n SET $99,1\n BZ $0,@+4"
    )
    machine.restart()
    assert state(machine) == state(boot(machine.image, "interpreter"))


def test_an_observer_hears_of_each_access():
    heard = []

    class Listener(Observer):
        def access(self, *event):
            heard.append(event)

    machine = boot(program(" SET $0,#1234\n STBU $0,$0,1\n LDW $0,$0,1"), "native")
    machine.observer = Listener()
    machine.run()
    assert heard == [(0x104, 0x1235, 1, True, 0x34), (0x108, 0x1234, 2, False, 0x34)]


@pytest.mark.parametrize("options", [{"engine": "fast"}, {"ring": 128}, {"ring": 300}])
def test_a_machine_that_cannot_be_built_is_refused(options):
    with pytest.raises(InputError):
        Machine(program(""), **options)
