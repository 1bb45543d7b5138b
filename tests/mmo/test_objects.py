"""Reading and writing object files, and finding programs."""

import io
import os
import random
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmix.assembler import assemble, translate
from mmix.errors import InputError
from mmix.image import Chunk
from mmix.loading import load_program
from mmix.mmo import read_image, write_image
from mmix.mmo.describing import describe
from tools.compare.sources import random_source

DATA = 0x2000000000000000
START = "98090101 00000000"
FINISH = "980a00ff 00000000 00000100 980b0000 00000000 980c0001"


def written(image):
    file = io.BytesIO()
    write_image(image, file)
    return file.getvalue()


def read(text):
    return read_image(bytes.fromhex(text), "a.mmo")


def contents(image):
    return [(at, bytes(data)) for at, data in image.chunks], image.globals, image.places


@pytest.mark.parametrize("seed", range(20))
def test_source_object_file_and_rewritten_image_load_alike(seed):
    sample = random_source(seed)
    image = assemble(sample.source, expand=sample.expand)
    loaded = read_image(translate(sample.source, expand=sample.expand).object_file, "a.mmo")
    again = read_image(written(image), "a.mmo")
    assert contents(loaded) == contents(again) == contents(image)
    assert loaded.symbols == again.symbols == image.symbols


def test_data_that_looks_like_loader_instructions_is_quoted():
    image = replace(read(START + FINISH), chunks=[Chunk(0, bytes.fromhex("98000001 00980000"))])
    assert written(image)[8:].startswith(bytes.fromhex("98000001 98000001 00980000 980a00ff"))


def test_megabytes_of_data_come_back_as_they_were():
    data = random.Random(1).randbytes(3 << 20) + b"\x98\0\0\1" * 70_000
    image = replace(read(START + FINISH), chunks=[Chunk(DATA, memoryview(data))])
    assert contents(read_image(written(image), "a.mmo")) == contents(image)


def test_data_runs_round_the_end_of_memory():
    image = read(f"{START} 98010002 ffffffff fffffffc 11111111 22222222 33333333 {FINISH}")
    assert contents(image)[0] == [(0, b'""""3333'), (2**64 - 4, b"\x11" * 4)]


def test_mmixware_loads_what_we_write(mmixware, tmp_path):
    data = bytes(random.Random(2).choices(b"\x98\x98\x01\x09\x0a", k=1 << 21))
    lines = " LOC #100", "Main LDA $255,Data_Segment", " TRAP 0,Fputs,StdOut", " TRAP 0,Halt,0"
    image = assemble("\n".join(lines), expand=True)
    image = replace(image, chunks=[*image.chunks, Chunk(DATA, data)])
    (tmp_path / "a.mmo").write_bytes(written(image))
    assert (
        subprocess.run([mmixware / "mmix", "a"], cwd=tmp_path, capture_output=True).stdout == data
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends too soon"),
        ("4d5a9000", "not an MMIX object file"),
        ("7f454c46", "an ELF file"),
        ("98090201 00000000", "version 2"),
        ("980901ff 00000000", "ends too soon"),
        (f"{START} 11111111 98000001", "ends too soon"),
        (f"{START} 98000002 {FINISH}", r"lop_quote .* \(at byte 8\)"),
        (f"{START} 98010003 {FINISH}", "one or two tetrabytes"),
        (f"{START} 98050008 {FINISH}", "16 or 24 bits"),
        (f"{START} 98070001 {FINISH}", "before any lop_file"),
        (f"{START} 98060000 {FINISH}", "has no name"),
        (f"{START} 980d0000 {FINISH}", "#0d is unknown"),
        (f"{START} 980a001f", "cannot be \\$31"),
        (START + FINISH[:-1] + "2", "does not end as it should"),
        (START + FINISH[:35] + "203a" * 2000, "more than 998 characters"),
    ],
    ids=lambda text: text[-24:],
)
def test_a_damaged_file_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_symbol_table_with_a_wide_character_is_read():
    table = "980b0000 203a8105 d0078100 980c0002"
    assert read(f"{START} {FINISH[:26]} {table}").symbols == {"?": (7, False, 1)}


LOPCODES = st.builds(lambda *xyz: bytes((0x98, *xyz)), *[st.integers(0, 13)] * 3)
OBJECTS = [translate(random_source(seed).source, expand=True).object_file for seed in range(8)]


@settings(max_examples=400)
@given(
    st.sampled_from(OBJECTS),
    st.lists(st.tuples(st.integers(2, 999), st.binary(max_size=4) | LOPCODES), max_size=3),
)
def test_a_mutated_object_file_gives_an_image_or_an_error_with_a_place(data, edits):
    data = bytearray(data)
    for at, piece in edits:
        at = 4 * (at % (len(data) // 4))
        data[at : at + 4] = piece
    try:
        image = read_image(bytes(data), "a.mmo")
    except InputError as error:
        assert "(at byte " in str(error)
        with pytest.raises(InputError):
            list(describe(bytes(data), "a.mmo", verbose=True))
    else:
        assert contents(read_image(written(image), "b.mmo"))[:2] == contents(image)[:2]
        assert list(describe(bytes(data), "a.mmo"))


@pytest.fixture
def program(tmp_path, monkeypatch):
    """p.mms says SWYM 2, but p.mmo was made when it said SWYM 1."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.mms").write_text("Main SWYM 2\n")
    (tmp_path / "p.mmo").write_bytes(translate("Main SWYM 1\n", "p.mms").object_file)
    os.utime(tmp_path / "p.mmo", (1, 1))
    return tmp_path


def test_a_bare_name_means_the_object_file_and_a_stale_one_draws_a_warning(program):
    image = load_program("p")
    assert image.chunks[0].data == b"\xfd\0\0\1"
    assert "p.mms has changed" in str(*image.warnings)
    (program / "p.mmo").unlink()
    assert load_program("p").chunks[0].data == b"\xfd\0\0\2"


def test_a_file_is_known_by_its_contents_whatever_its_name(program):
    (program / "object").write_bytes((program / "p.mmo").read_bytes())
    (program / "source").write_bytes(b"\x98\tIS 3\nMain SWYM \x98\n")
    assert load_program("object").chunks[0].data == b"\xfd\0\0\1"
    assert load_program("source").chunks[0].data == b"\xfd\0\0\3"


def test_the_source_that_an_object_file_names_is_read_only_if_allowed(program):
    assert load_program("p.mmo").sources == {"p.mms": ("Main SWYM 2",)}
    assert load_program("p.mmo", find_sources=False).sources == {}
