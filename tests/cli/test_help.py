"""`mmix help`, and the text that it shows."""

import re

import pytest
from click.testing import CliRunner

from mmix import assemble
from mmix.assembler.operations import OPERATIONS
from mmix.assembler.symbols import PREDEFINED
from mmix.assembler.undefined import IO_ROUTINES
from mmix.cli import group
from mmix.errors import InputError
from mmix.manual import ENTRIES


def shown(*words):
    return CliRunner().invoke(group, words, catch_exceptions=False).stdout


def test_every_operation_and_predefined_symbol_has_an_entry():
    assert ENTRIES.keys() >= {*OPERATIONS, *PREDEFINED, *IO_ROUTINES}
    assert set(shown("help", "opcodes").split()) >= ENTRIES.keys()


def test_every_way_to_write_an_instruction_assembles():
    ways = [way for entry in ENTRIES.values() if entry.cost for way in entry.usage.split("   ")]
    lines = [" " + re.sub(r"\b(?:[XYZ]+|handle)\b", "1", way) for way in ways]
    image = assemble("\n".join([" LOC #100", " GREG @", "Label IS @", "Main SWYM", *lines]))
    assert image.warnings == ()


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("DIVU", "60 oops"),
        ("divui", "60 oops"),
        ("LDO", "1 mem and 1 oop"),
        ("SAVE", "20 mems and 1 oop"),
        ("BZ", "1 oop, or 3 if it jumps"),
        ("PBZ", "1 oop, or 3 if it does not jump"),
    ],
)
def test_an_opcode_is_shown_with_the_cost_that_the_book_gives(name, cost):
    assert shown("help", name).endswith(f"Cost: {cost}.\n")


def test_help_alone_and_on_a_command_is_the_same_as_the_option():
    assert shown("help") == shown("--help")
    assert shown("help", "count") == shown("count", "--help")


def test_a_slip_gets_a_hint():
    with pytest.raises(InputError, match="did you mean `PUSHJ`"):
        shown("help", "PUSJ")
