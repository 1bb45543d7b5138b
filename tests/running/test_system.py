"""The ten I/O calls, and the confinement of Fopen."""

import os
from contextlib import suppress
from io import BytesIO

import pytest

from mmix.errors import LimitExceeded
from mmix.isa import DATA_SEGMENT, MASK, SIGN, TRAPS
from mmix.machine.io import text_mode
from mmix.machine.io.system import System
from mmix.machine.memory import Memory

BUFFER = DATA_SEGMENT + 0x100
TEXT_READ, TEXT_WRITE, BINARY_READ, BINARY_WRITE, BOTH = range(5)


class Caller:
    def __init__(self, typed=b"", **options):
        self.memory, self.out = Memory(1 << 20), BytesIO()
        self.system = System(BytesIO(typed), self.out, BytesIO(), **options)

    def __call__(self, function, handle, *arguments):
        if len(arguments) == 2:
            self.memory.write(DATA_SEGMENT, b"".join((a & MASK).to_bytes(8) for a in arguments))
        argument = arguments[0] & MASK if len(arguments) == 1 else DATA_SEGMENT
        result = self.system.call(TRAPS.index(function), handle, argument, self.memory)
        return result - 2 * (result & SIGN)

    def put(self, data):
        self.memory.write(BUFFER, data + b"\0\0\0")
        return BUFFER

    def open(self, name, mode):
        return self("Fopen", 3, self.put(os.fsencode(name)), mode)


def test_fgets_reads_lines_and_then_reports_the_end():
    call = Caller(b"one\nthree\nlast")
    assert [call("Fgets", 0, BUFFER, size) for size in (99, 4, 99, 1, 99)] == [4, 3, 3, 0, 4]
    assert call.memory.read(BUFFER, 5) == b"last\0"
    assert call("Fgets", 0, BUFFER, 99) == -1


def test_fgets_counts_zero_bytes_only_before_a_newline():
    call = Caller(b"a\0b\nc\0d")
    assert [call("Fgets", 0, BUFFER, 99) for _ in range(3)] == [4, 1, -1]


def test_fread_says_how_much_is_missing():
    call = Caller(b"abcde")
    assert [call("Fread", 0, BUFFER, 3) for _ in range(3)] == [0, -1, -3]
    assert call("Fread", 1, BUFFER, 3) == -4


def test_wydes_end_only_at_an_aligned_zero():
    call = Caller(b"\x01\x00\x00\x41\x00\nrest")
    assert call("Fgetws", 0, BUFFER + 1, 9) == 3
    assert call("Fputws", 1, BUFFER) == 3
    assert call.out.getvalue() == b"\x01\x00\x00\x41\x00\n"


def test_fputws_of_an_empty_string_at_an_odd_address_writes_nothing():
    call = Caller()
    assert call("Fputws", 1, BUFFER + 1) == 0
    assert call.out.getvalue() == b""


def test_a_long_string_is_written_whole():
    call = Caller()
    assert call("Fputs", 1, call.put(b"x" * 200_001)) == 200_001
    assert call.out.getvalue() == b"x" * 200_001


def test_a_two_way_file_changes_direction_only_at_fseek(tmp_path):
    call = Caller()
    assert call.open(tmp_path / "f", BOTH) == 0
    assert call("Fputs", 3, call.put(b"abcdef")) == 6
    assert (tmp_path / "f").read_bytes() == b"abcdef"
    assert call("Fread", 3, BUFFER, 2) == -3
    assert (call("Fseek", 3, -3), call("Ftell", 3), call("Fread", 3, BUFFER, 2)) == (0, 4, 0)
    assert call.memory.read(BUFFER, 2) == b"ef"
    assert call("Fputs", 3, BUFFER) == -1
    assert (call("Fclose", 3), call("Fclose", 3)) == (0, -1)


def test_closing_standard_output_leaves_the_callers_stream_open():
    call = Caller()
    assert (call("Fclose", 1), call("Fputs", 1, call.put(b"x"))) == (0, -1)
    assert not call.out.closed


def test_huge_sizes_cost_no_more_than_the_memory_limit():
    call = Caller(b"x" * (2 << 20))
    assert call("Fwrite", 1, BUFFER, 1 << 40) == -(1 << 40)
    assert call.out.getvalue() == b""
    assert call("Fread", 0, BUFFER, 1 << 40) == -1 - (1 << 40)
    with pytest.raises(LimitExceeded):
        call("Fgets", 0, BUFFER, 1 << 60)


def test_fopen_can_be_denied(tmp_path):
    call = Caller(files=False)
    assert call.open(tmp_path / "f", TEXT_WRITE) == -1
    assert list(tmp_path.iterdir()) == []
    assert list(call.system.access.refused) == [str(tmp_path / "f")]


def test_a_confined_program_creates_only_so_many_files(tmp_path):
    (tmp_path / "old").write_text("old")
    call = Caller(files=tmp_path, max_files=2)
    names = ["absent/a", "a", "a", "b", "c", "old", "b"]
    assert [call.open(name, TEXT_WRITE) for name in names] == [-1, 0, 0, 0, -1, 0, 0]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b", "old"]
    assert "--max-files" in call.system.access.refused["c"]


def test_only_a_confined_program_has_a_limit_on_files_unasked(tmp_path, monkeypatch):
    monkeypatch.setattr("mmix.machine.io.confinement.MAX_FILES", 1)
    for files, results in ((tmp_path, [0, -1]), (True, [0, 0])):
        call = Caller(files=files)
        assert [call.open(tmp_path / f"{files is True}{k}", BOTH) for k in range(2)] == results


@pytest.mark.parametrize("windows", [False, True])
def test_text_files_end_their_lines_as_the_system_does(tmp_path, monkeypatch, windows):
    monkeypatch.setattr(text_mode, "TRANSLATES", windows)
    call, end = Caller(), b"\r\n" if windows else b"\n"
    call.open(tmp_path / "f", TEXT_WRITE)
    assert call("Fputs", 3, call.put(b"42\n")) == 3
    assert (tmp_path / "f").read_bytes() == b"42" + end
    (tmp_path / "f").write_bytes(b"42\r\n")
    for mode, size in ((TEXT_READ, 3 if windows else 4), (BINARY_READ, 4)):
        call.open(tmp_path / "f", mode)
        assert call("Fgets", 3, BUFFER, 99) == size


@pytest.mark.parametrize("shift", range(6))
def test_a_line_end_is_found_across_two_reads(monkeypatch, shift):
    monkeypatch.setattr(text_mode, "TRANSLATES", True)
    data = b"x" * shift + b"a\r\r\n\r" * 40_000
    text = text_mode.as_text(BytesIO(data))
    assert b"".join(iter(text.readline, b"")) == data.replace(b"\r\n", b"\n")


@pytest.fixture
def yard(tmp_path, name):
    """A folder to be confined to, with links that lead out of it."""
    yard = tmp_path / "yard"
    (yard / "inner").mkdir(parents=True)
    (tmp_path / "yard2").mkdir()
    (tmp_path / "secret").write_text("secret")
    links = {"link": "../secret", "up": "..", "dangling": "../new", "loop": "loop", "in": "inner"}
    with suppress(OSError):  # Windows may refuse; Wine says that it has made them, and has not
        for link, target in links.items():
            (yard / link).symlink_to(target)
    if links.keys() & name.split("/") and not (yard / "link").is_symlink():
        pytest.skip("this system makes no symbolic links")
    return yard


@pytest.mark.parametrize("mode", [TEXT_READ, TEXT_WRITE, BOTH])
@pytest.mark.parametrize(
    "name",
    [
        *("../secret", "inner/../../secret", "link", "up/secret", "dangling", "../yard2/new"),
        *("loop/../link", "loop/../up/secret", "absent/../link", "{}/secret", "inner", ""),
    ],
)
def test_a_confined_program_cannot_reach_outside_its_folder(yard, name, mode):
    assert Caller(files=yard).open(name.format(yard.parent), mode) == -1
    assert (yard.parent / "secret").read_text() == "secret"
    assert not list(yard.parent.glob("new")) + list(yard.parent.glob("yard2/*"))


@pytest.mark.parametrize("name", ["inner/f", "in/f", "../yard/inner/f", "{}/inner/f"])
def test_a_confined_program_can_use_its_folder(yard, name):
    call = Caller(files=yard)
    assert call.open(name.format(yard), TEXT_WRITE) == 0
    assert (call("Fputs", 3, call.put(b"kept")), call("Fclose", 3)) == (4, 0)
    assert (yard / "inner" / "f").read_text() == "kept"
