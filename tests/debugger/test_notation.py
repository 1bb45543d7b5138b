"""Numbers as the prompt reads and writes them, and the disassembler."""

import random
import struct

import pytest

from mmix.assembler import assemble
from mmix.debugger.disassembler import disassemble
from mmix.debugger.notation import floating, scan_constant, string
from tools.compare.programs import awkward_value


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        (0x3FF0000000000000, "1."),
        (0xC072C00000000000, "-300."),
        (0x3F9EB851EB851EB8, ".03"),
        (0x44ADA56A4B0835C0, "7e22"),
        (0x44ADA56A4B0835BF, "6.9999999999999995e22"),
        (0x8000000000000000, "-0."),
        (0xFFF0000000000000, "-Inf"),
        (0x7FF8000000000000, "NaN"),
        (0x7FF4000000000000, "NaN.25"),
        (0x7FF0000000000001, "NaN.0000000000000002"),
    ],
)
def test_floats_are_written_and_read_in_knuths_notation(pattern, text):
    assert floating(pattern) == text
    assert scan_constant(text + "!") == (pattern, ".", "!")


def test_the_host_reads_a_printed_float_back_as_the_same_number():
    rng = random.Random(2)
    for pattern in (awkward_value(rng) for _ in range(2000)):
        if pattern >> 52 & 0x7FF != 0x7FF:
            assert struct.pack(">d", float(floating(pattern))) == pattern.to_bytes(8)


def test_an_integer_of_any_length_is_taken_modulo_two_to_the_64():
    assert scan_constant("9" * 5000) == ((10**5000 - 1) % 2**64, "!", "")


def test_a_string_shows_its_unprintable_bytes_in_hex():
    assert string(0x000000414243440A) == '"ABCD",#a'
    assert string(0x0100410000000000) == '#1,0,"A",0,0,0,0,0'


def test_the_disassembler_writes_mmixal():
    assert disassemble(0x21010203) == "ADD $1,$2,3"
    assert disassemble(0x00000701) == "TRAP 0,Fputs,StdOut"
    assert disassemble(0x5B00FFFE, 0x108, {0x100: "Loop"}) == "PBNZ $0,Loop"
    assert disassemble(0x05010102) == "FIX $1,ROUND_OFF,$2"
    assert disassemble(0xFE0100FF) == "TETRA #fe0100ff"


def test_every_opcode_assembles_back_to_the_tetrabyte_it_came_from():
    rng, start = random.Random(3), 1 << 28
    masks = (0xFFFFFF, 0xFF03FF, 0x1F001F, 0xFF0000, 0x00001F)
    tetras = [code << 24 | rng.getrandbits(24) & mask for code in range(256) for mask in masks]
    lines = [f" {disassemble(tetra, start + 4 * k)}\n" for k, tetra in enumerate(tetras)]
    [(address, data)] = assemble(f" LOC {start}\nMain{''.join(lines)}").chunks
    assert (address, bytes(data)) == (start, b"".join(tetra.to_bytes(4) for tetra in tetras))
