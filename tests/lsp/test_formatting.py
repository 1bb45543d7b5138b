"""Formatting never changes the object code."""

import random

import pytest

from mmix.assembler import translate
from mmix.errors import AssemblyError
from mmix.library import builtin_programs, first_programs
from mmix.lsp.formatting import format_line

PIECES = [" ", "\t", "  ", ";", "%", ",", "' '", '"a; b"', "é", "1H", "x", "SWYM", "BYTE", "1", "'"]


def outcome(lines):
    try:
        return translate("\n".join(lines)).object_file[8:]  # the first bytes hold the time
    except AssemblyError as error:
        return [(d.line, d.severity) for d in error.diagnostics]


@pytest.mark.parametrize("name", ["T", "W", "heapsort", "hello"])
def test_a_program_keeps_its_object_file(name):
    lines = (builtin_programs() | first_programs())[name].read_text().splitlines()
    formatted = [format_line(line) for line in lines]
    assert outcome(formatted) == outcome(lines)
    assert [format_line(line) for line in formatted] == formatted


def test_any_line_keeps_its_meaning():
    rng, changed = random.Random(1), 0
    for _ in range(1500):
        start = rng.choice(["", "é", "2H"]) + rng.choice([" SWYM", "\tBYTE ", " TRAP  1"])
        line = start + "".join(rng.choices(PIECES, k=rng.randrange(6)))
        changed += format_line(line) != line
        before, after = ([" LOC #100", "Main SWYM", text] for text in (line, format_line(line)))
        assert outcome(before) == outcome(after), line
    assert changed > 500


def test_no_line_grows_past_the_buffer_of_knuths_assembler():
    table = "T OCTA " + ",".join(["1234"] * 13)
    assert format_line(table) == table
    assert format_line("1H JMP 1B " + "x" * 50) == "1H      JMP   1B " + "x" * 50
