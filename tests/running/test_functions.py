"""`--functions`, and names for the addresses of an object file that has no line records."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import mmix
from mmix.image import CodeNames

COMPILED = Path(__file__).parents[3] / "shared" / "compiled"

# Sum is entered in the middle; Twice and Thrice are called through a table; Pick has a switch.
CALLS = """\
        LOC   Data_Segment
        GREG  @
Table   OCTA  Twice,Thrice,Thrice
Cases   OCTA  Even,Odd
        LOC   #100
        GREG  @
Linked  GO    $4,$4,0
Main    SET   $0,16
1H      LDA   $1,Table
        LDOU  $1,$1,$0
        PUSHGO $2,$1,0
        SET   $3,$0
        PUSHJ $2,Pick
        SUB   $0,$0,8
        PBNN  $0,1B
        SET   $3,4
        PUSHJ $2,Sum
        GO    $4,Linked
        TRAP  0,Halt,0
2H      SUB   $0,$0,1
Sum     PBP   $0,2B
        POP   0,0
Pick    AND   $0,$0,8
        LDA   $1,Cases
        LDOU  $1,$1,$0
        GO    $1,$1,0
Even    POP   0,0
Odd     POP   0,0
Twice   POP   0,0
Thrice  STO   $0,Cases+16
        POP   0,0
"""


def table(result):
    return {f["name"]: (f["calls"], f["instructions"], f["mems"]) for f in result.functions}


def assert_adds_up(result):
    for cost in ("instructions", "mems", "oops"):
        assert sum(f[cost] for f in result.functions) == getattr(result, cost)


@pytest.mark.parametrize("engine", ["interpreter", "native"])
def test_each_way_of_calling_is_charged_to_the_function_called(engine):
    result = mmix.run(mmix.assemble(CALLS), engine=engine)
    assert table(result) == {
        "Main": (1, 26, 3),
        "Pick": (3, 15, 3),
        "Thrice": (2, 4, 2),
        "Sum": (1, 10, 0),
        "Twice": (1, 1, 0),
        "Linked": (1, 1, 0),
    }
    assert [f["mems"] for f in result.functions] == [3, 3, 2, 0, 0, 0]
    assert_adds_up(result)


def test_a_run_that_is_cut_short_anywhere_has_no_false_function_and_adds_up():
    image = mmix.assemble(CALLS)
    whole = table(mmix.run(image))
    for limit in range(1, 57):
        result = mmix.run(image, max_instructions=limit)
        assert all(0 < row[0] <= whole[name][0] for name, row in table(result).items()), limit
        assert_adds_up(result)


def test_what_has_no_address_gets_a_row_of_its_own():
    source = " LOC #100\nMain SETML $0,#fd00\n PUT rX,$0\n GETA $0,1F\n PUT rW,$0\n RESUME\n1H TRAP"
    result = mmix.run(mmix.assemble(source))
    assert table(result) == {"Main": (1, 6, 0), "(resumed or rewritten)": (0, 1, 0)}


def test_the_table_goes_to_standard_error_and_into_the_json(cli):
    result = cli("mmix", "--functions", "--stats-json", "-", "recursion")
    rows = [line.split() for line in result.stderr.splitlines()]
    assert rows[0] == ["calls", "instructions", "mems", "oops", "function"]
    assert ["11", "73", "0", "187", "Fact"] in rows
    report = json.loads(result.stdout.splitlines()[-1])
    fact = {"name": "Fact", "calls": 11, "instructions": 73, "mems": 0, "oops": 187}
    assert fact in report["functions"]


def test_the_calls_of_callbacks_in_c_are_those_that_the_program_counts():
    if not COMPILED.is_dir():
        pytest.skip("the compiled programs are not in ../shared/compiled")
    result = mmix.run(COMPILED / "sortcb.mmo", ["100"])
    by_name, both = (int(line.split()[-2]) for line in result.stdout.splitlines()[:2])
    calls = {name: row[0] for name, row in table(result).items()}
    assert (calls["by_name"], calls["by_score"], calls["qsort"]) == (by_name, both - by_name, 3)
    assert_adds_up(result)


def without_lines(source):
    return replace(mmix.assemble(source), places={}, statements=(), sources={})


def test_an_object_without_lines_is_debugged_by_names():
    image = without_lines(CALLS)
    typed = "break Sum\nc\nstep\nbt\ndisassemble Main+28 1\nq\n"
    printed = mmix.run(image, options=["-i"], stdin=typed).stdout.decode()
    assert "Will pause before Sum\n" in printed
    assert "#1  Main+36\n" in printed
    assert "Main+28  PBNN   $0,Main+4\n" in printed
    assert "(at Main+8, #10c)" in mmix.run(image, max_instructions=2).stderr.decode()


def test_a_function_without_a_symbol_is_not_named_after_the_one_before_it():
    names = CodeNames(without_lines(" LOC #100\nMain PUSHJ $0,1F\n TRAP\n1H SWYM\n POP"))
    assert [names.name(address) for address in (0x104, 0x108, 0x10C)] == ["Main+4", None, None]


def test_a_function_called_through_a_pointer_is_not_lost_among_computed_jumps():
    source = """\
        LOC   #100
Main    GETA  $0,Second
        PUSHGO $1,$0,0
        TRAP  0,Halt,0
Leap    GO    $0,$0,0
Second  GETA  $2,1F
        PUSHJ $1,Leap
        SWYM
1H      TRAP  0,Halt,0
"""
    assert table(mmix.run(mmix.assemble(source))) == {
        "Main": (1, 2, 0),
        "Leap": (1, 1, 0),
        "Second": (1, 3, 0),
    }
