"""The routines of `--with io`, held to Python's own printing and reading."""

import math
import random
import re
import struct
from functools import cache

import pytest

from mmix.assembler import assemble
from mmix.image import IO_PATH
from mmix.running.machine import Machine
from tools.compare.runs import Case, Toolchain

LEAST, MOST = -(2**63), 2**63 - 1
SPECIALS = ("rR", "rH", "rD", "rM", "rE", "rA")


@cache
def caller(routine):
    return assemble(
        f" LOC #100\nMain PUSHJ $2,{routine}\n JMP Main\n LOC Data_Segment\nBuffer OCTA -1,-1,-1\n",
        with_files=["io"],
    )


def call(machine, *arguments):
    """The two results of one call, which must leave every other register alone."""
    kept = {name: 5 + k for k, name in enumerate(("$0", "$1", "$255", *SPECIALS))}
    for name, value in (*kept.items(), *enumerate(arguments, 3)):
        machine.set_register(name, value)
    machine.run(until="Main")
    assert {name: machine.register(name) for name in kept} == kept
    return tuple((machine.register(k) + 2**63) % 2**64 - 2**63 for k in (2, 3))


def printed(routine, values):
    machine, texts = Machine(caller(routine)), []
    for value in values:
        before = len(machine.stdout)
        call(machine, value)
        texts.append(machine.stdout[before:].decode("latin-1"))
    return texts


def test_whole_numbers_are_printed_right_at_the_extremes():
    values = [0, 1, -1, 9, 10, -10, 15, 16, 10**18, LEAST, MOST, LEAST + 1]
    assert printed("PrintInt", values) == [str(value) for value in values]
    assert printed("PrintHex", values) == [f"#{value % 2**64:x}" for value in values]


def test_any_byte_and_any_string_are_printed():
    assert printed("PrintChar", [65, 0, 10, 255, 0x141]) == ["A", "\0", "\n", "\xff", "A"]
    machine = Machine(caller("PrintString"))
    machine.store("Buffer", 4, 0x48690A00)
    call(machine, machine.image.symbols["Buffer"].value)
    assert machine.stdout == b"Hi\n"


def bits(x):
    return int.from_bytes(struct.pack(">d", x))


def expected(octa):
    x = struct.unpack(">d", octa.to_bytes(8))[0]
    return "NaN" if math.isnan(x) else re.sub(r"e\+?(-?)0*", r"e\1", repr(x)).replace("inf", "Inf")


def test_a_float_is_printed_as_the_shortest_decimal_that_reads_back():
    rng = random.Random(1)
    plain = [0.0, -0.0, 1.0, 0.1, -2.5, 100.0, 1 / 3, 1e15, 1e16, 1e-4, 1e-5, 1e22, 1e23, 0.3, 9.5]
    edges = [5e-324, 1e-323, 2.2250738585072014e-308, 2.225073858507201e-308, 2.0**53, 2.0**-44]
    edges += [1.7976931348623157e308, 9999999999999998.0, 2**50 + 0.25, 2**50 + 0.75, 2.0**64]
    values = [*map(bits, (*plain, *edges, math.inf, -math.inf, math.nan)), 2**64 - 1]
    values += [rng.getrandbits(64) for _ in range(10)]
    values += [bits(rng.uniform(-1, 1) * 10 ** rng.randrange(-6, 18)) for _ in range(30)]
    assert printed("PrintFloat", values) == list(map(expected, values))


@pytest.mark.parametrize(
    ("typed", "results"),
    [
        ("", []),
        (" \n\t\r\n", []),
        ("42", [42]),
        ("  -7\r\n+8\t-0 007\n\n", [-7, 8, 0, 7]),
        (f"{LEAST} {MOST} {'0' * 40}1", [LEAST, MOST, 1]),
        (f"{LEAST - 1} {MOST + 1} {2**64} {2**64 + 1} -{2**64} {10**30} 5", [None] * 6 + [5]),
        ("- + --1 1- 12abc 1.5 1,000 / : é 3", [None] * 10 + [3]),
        ("1\r2 3", [None, 3]),
    ],
)
def test_a_number_is_read_right_or_refused(typed, results):
    machine = Machine(caller("ReadInt"), stdin=typed)
    wanted = [(0, 1) if value is None else (value, 0) for value in results] + [(0, -1)] * 2
    assert [call(machine) for _ in wanted] == wanted


@pytest.mark.parametrize(
    ("typed", "size", "lines"),
    [
        ("", 9, []),
        ("one\n\ntwo\r\nlast", 9, [("one", 0), ("", 0), ("two", 0), ("last", 0)]),
        ("abc\r\nabcd\nx\ry\n", 4, [("abc", 0), ("abc", 1), ("x\ry", 0)]),
        ("\0a\n", 9, [("\0a", 0)]),
        ("a\n\n", 1, [("", 1), ("", 0)]),
    ],
)
def test_a_line_is_read_without_its_end_and_within_its_buffer(typed, size, lines):
    machine = Machine(caller("ReadLine"), stdin=typed)
    buffer = machine.image.symbols["Buffer"].value
    for text, status in lines:
        assert call(machine, buffer, size) == (len(text), status)
        assert [machine.load(buffer + k, 1) for k in range(len(text) + 1)] == [*text.encode(), 0]
    assert call(machine, buffer, size) == (-1, -1)
    assert (machine.load(buffer, 1), machine.load(buffer + size, 1)) == (0, 255)


def test_a_buffer_of_no_size_is_left_alone():
    machine = Machine(caller("ReadLine"), stdin="a\n")
    assert call(machine, machine.image.symbols["Buffer"].value, 0) == (0, 1)
    assert machine.load("Buffer") == 2**64 - 1


MIXED = """\
 LOC #100
Main PUSHJ $0,ReadInt
 FLOT $2,$0; FSQRT $2,$2; PUSHJ $1,PrintFloat
 GETA $2,Line; SET $3,20; PUSHJ $1,ReadLine
 GETA $2,Line; PUSHJ $1,PrintString
 PUSHJ $1,ReadInt; PUSHJ $1,PrintInt
 TRAP 0,Halt,0
Line BYTE 0
"""


def test_a_line_follows_a_number_here_as_in_mmixware(mmixware):
    source = MIXED.encode() + IO_PATH.read_bytes()
    case = Case("mixed", source, ("-fin",), files={"in": b"2\r\n is it\r\n"})
    for toolchain in (Toolchain.mmixware(mmixware), Toolchain.ours("auto")):
        assert toolchain.run(case).output == b"1.4142135623730951 is it-1"
