"""Baseline and optimised regions: how they are added, and how control passes between them."""

from mmix.native import words
from mmix.native.delays import Delays, Price
from mmix.native.engine import Engine
from mmix.native.regions import scheduler
from tests.native.engines import agree, boot, program, regions, state, translated_share

BASELINE_ONLY = Delays(0, 0, 0, Price(16, each=3, busy=1))


def run_in_pieces(machine, steps=500):
    """The engine looks for busy code between two pieces."""
    while not machine.halted:
        machine.run(steps=steps)
    assert state(machine) == state(agree(machine.image))
    return machine


def baseline_machine(image):
    machine = boot(image, "native")
    machine._engine = Engine(BASELINE_ONLY)
    return machine


def test_code_that_becomes_busy_later_is_added_and_the_earlier_region_stays():
    code = """
       GETA  $1,2F
1H     CMP   $3,n,half
       BP    $3,@+8
       GO    $2,$1,0
       SUB   n,n,1
       PBP   n,1B
       TRAP  0,Halt,0
2H     INCL  $0,3
       GO    $2,$2,0"""
    machine = baseline_machine(program(code, "n GREG 4000\nhalf GREG 2000"))
    machine.run(steps=4000)
    (first,) = regions(machine)
    assert 0x10C not in first.code
    run_in_pieces(machine)
    assert regions(machine)[0] is first and {0x10C, 0x11C} <= regions(machine)[1].code.keys()
    assert machine.register(0) == 1 + 6000 and translated_share(machine) > 0.9


def test_a_baseline_loop_gives_way_to_its_optimised_translation(careful):
    """A rare path leads from the optimised loop back into the baseline copy of the whole loop."""
    code = """
1H     AND   $1,n,255
       PBNZ  $1,2F
3H     INCL  $0,1
       BOD   $0,3B
2H     SUB   n,n,1
       PBP   n,1B"""
    machine = boot(program(code, "n GREG 51200"), "native")
    machine._engine = Engine(Delays(0, 0, 0, Price(2000, 3, 1), Price(20_000, 1000, 6400)))
    run_in_pieces(machine, steps=10_000)
    baseline, optimised = regions(machine)
    assert 0x108 in baseline.code and 0x108 not in optimised.code
    assert machine._engine.code.cells.get(words.IN_BASELINE, 0x100) < 200
    assert machine.register(0) == 400


def test_code_is_translated_again_when_a_region_no_longer_fits():
    code = """
1H     SUB   n,n,1
       PBP   n,1B
       SET   n,20000
       GET   $1,rG
       CMP   $1,$1,200
       PUT   rG,200
       PBNZ  $1,1B"""
    machine = run_in_pieces(baseline_machine(program(code, "n GREG 2000")))
    assert [region.mode.first_global for region in regions(machine)[:2]] == [254, 200]
    assert translated_share(machine) > 0.9


def test_a_jump_to_an_odd_address_within_translated_code_keeps_it_odd():
    code = """
       GETA  $1,1F
1H     GETA  $2,@
       ADDU  $0,$0,$2
       SUB   n,n,1
       BZ    n,2F
       CMP   $3,n,100
       ZSN   $3,$3,1
       GO    $4,$1,$3
2H     SWYM"""
    machine = agree(program(code, "n GREG 1000"))
    assert machine.register(0) == 1 + 1000 * 0x104 + 99
    assert translated_share(machine) > 0.5


def test_what_finds_no_room_in_the_arena_stays_with_the_interpreter(monkeypatch):
    monkeypatch.setattr(words, "ENTRY_COUNT", words.FIRST_REGION_ENTRY)
    machine = agree(program("1H SUB n,n,1\n PBP n,1B", "n GREG 1000"))
    assert machine.halted and not regions(machine)


def test_a_tier_that_is_full_keeps_the_busiest_instructions_and_takes_no_more(monkeypatch):
    monkeypatch.setattr(scheduler, "_MOST_BASELINE", 2)
    rare = " ADDU $0,$0,1\n" * 10
    code = f"1H SET $1,50\n2H SUB $1,$1,1\n PBP $1,2B\n{rare} SUB n,n,1\n PBP n,1B"
    machine = boot(program(code, "n GREG 100"), "native")
    machine._engine = Engine(Delays(0, 0, 0, Price(500, each=3, busy=1)))
    run_in_pieces(machine)
    assert [list(region.code) for region in regions(machine)] == [[0x104, 0x108]]
