"""Files and streams of the host, as native code uses them."""

import io
import os
import subprocess
import sys

import pytest

from mmix.isa import DATA_SEGMENT
from mmix.machine.io.system import System
from tests.conftest import ROOT
from tests.native import random_calls
from tests.native.engines import boot, finish, native_share
from tests.native.random_calls import TABLE, TEXT
from tests.native.test_random_calls import driver

BOTH_ENGINES = pytest.mark.parametrize("engine", ["interpreter", "native"])
LINUX = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
TEXT_READ, TEXT_WRITE, BINARY_READ, BINARY_WRITE, BOTH = range(5)
DIGITS, ONE, INTO = TEXT + 0x10000, DATA_SEGMENT, TEXT + 0x20000


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(sequence, engine, *outputs):
    system = System(io.BytesIO(), *(outputs or (io.BytesIO(), io.BytesIO())))
    machine = boot(driver(), engine, system=system)
    for address, data in [*random_calls.memory(0, sequence), (DIGITS, b"0123456789" * 1000)]:
        machine.memory.write(address, data)
    return machine


def results(machine, count):
    machine.system.reset()
    words = (machine.memory.read(TABLE + 32 * k, 8) for k in range(count))
    return [int.from_bytes(word, signed=True) for word in words]


def perform(sequence, engine, *outputs):
    machine = load(sequence, engine, *outputs)
    machine.run()
    return machine, results(machine, len(sequence))


@BOTH_ENGINES
def test_what_was_read_ahead_outlasts_the_file_as_in_mmixware(tmp_path, engine):
    (tmp_path / "one").write_bytes(b"x" * 5000)
    sequence = [("Fopen", 3, ONE, BINARY_READ), ("Fread", 3, INTO, 96), ("Fopen", 4, ONE, BOTH)]
    assert perform([*sequence, ("Fread", 3, INTO, 4500)], engine)[1] == [0, 0, 0, -500]


@BOTH_ENGINES
@pytest.mark.skipif(sys.platform == "win32", reason="Wine reads no more of a file that has ended")
def test_one_handle_reads_what_another_has_just_written(engine):
    turn = [("Fwrite", 3, DIGITS, 10), ("Fread", 4, INTO, 11), ("Fread", 4, INTO + 10, 1)]
    opening = [("Fopen", 3, ONE, BINARY_WRITE), ("Fopen", 4, ONE, BINARY_READ)]
    machine, found = perform(opening + turn * 500, engine)
    assert found[2:] == [0, -1, -1] * 500 and machine.memory.read(INTO, 11) == b"0123456789\0"


@pytest.mark.parametrize("mode", [BINARY_WRITE, BOTH])
def test_a_file_may_be_written_in_any_order(tmp_path, mode):
    sequence, expected = [("Fopen", 3, ONE, mode)], bytearray(300_010)
    for k in range(600):
        position = 300_000 - 7919 * k % 300_000
        sequence += [("Fseek", 3, position), ("Fwrite", 3, DIGITS + k % 10, 10), ("Ftell", 3, 0)]
        expected[position : position + 10] = (b"0123456789" * 2)[k % 10 :][:10]
    found = perform(sequence, "native")[1]
    assert (tmp_path / "one").read_bytes() == expected
    assert found[3::3] == [call[2] + 10 for call in sequence[1::3]]


@LINUX
def test_files_may_be_reopened_and_no_descriptor_is_left_open(tmp_path):
    writing = [("Fopen", 3, ONE, TEXT_WRITE), ("Fwrite", 3, DIGITS, 9000), ("Fclose", 3, 0)]
    reading = [
        ("Fopen", 3, ONE, TEXT_READ),
        *[("Fread", 3, INTO, 5000)] * 2,
        ("Fopen", 3, ONE + 64, 0),
    ]
    before = sorted(os.listdir("/proc/self/fd"))  # noqa: PTH208
    found = perform((writing + reading) * 20 + writing[:2], "native")[1]
    assert found == [0, 0, 0, 0, 0, -1000, -1] * 20 + [0, 0]
    assert (tmp_path / "one").read_bytes() == b"0123456789" * 900
    assert sorted(os.listdir("/proc/self/fd")) == before  # noqa: PTH208


@BOTH_ENGINES
@pytest.mark.parametrize("size", [10, 100_000])
def test_a_change_by_another_process_is_seen_after_a_pause(tmp_path, engine, size):
    (tmp_path / "one").write_bytes(b"a" * size)
    jumps = [("Fseek", 3, size // 2), ("Fread", 3, INTO, 1), ("Fseek", 3, 0), ("Fread", 3, INTO, 1)]
    machine = load(
        [("Fopen", 3, ONE, BINARY_READ), *jumps * 20, ("Fseek", 3, -1), ("Ftell", 3, 0)], engine
    )
    machine.run(steps=700)
    (tmp_path / "one").write_bytes(b"b" * (size + 1))
    machine.run()
    assert machine.memory.read(INTO, 1) == b"b" and results(machine, 83)[-1] == size + 1


def test_a_fault_loses_nothing_that_was_written(tmp_path):
    machine = load([("Fopen", 3, ONE, TEXT_WRITE), *[("Fwrite", 3, DIGITS, 10)] * 50], "native")
    machine.memory.store(TABLE + 32 * 51, 8, 0xFF00)
    assert "privileged" in finish(machine)[0]
    assert (tmp_path / "one").read_bytes() == b"0123456789" * 50
    machine.system.reset()


@LINUX
@pytest.mark.parametrize("way", ["2>&1", "2>>same", "2>other"])
def test_output_and_errors_reach_files_as_they_do_from_python(tmp_path, way):
    turn, found = [("Fwrite", 1, DIGITS, 3), ("Fwrite", 2, DIGITS + 5, 2), ("Halt", 0, 0x104)], []
    for engine in ("interpreter", "native"):
        (tmp_path / "same").unlink(missing_ok=True)
        mode = "ab" if ">>" in way else "wb"
        with (tmp_path / "same").open(mode) as out:
            second = os.dup(out.fileno()) if way == "2>&1" else tmp_path / way.lstrip("2>")
            with open(second, mode) as err:  # noqa: PTH123
                machine, _ = perform(turn * 200, engine, out, err)
        found.append([path.read_bytes() for path in sorted(tmp_path.iterdir())])
    assert found[0] == found[1]
    assert native_share(machine) > 0.99
    if way != "2>other":
        assert found[1] == [b"01256Warning: integer overflow at location 0000000000000100\n" * 200]


@LINUX
def test_a_file_that_cannot_be_written_does_not_cost_the_others_their_data(tmp_path):
    sequence = [("Fopen", 3, ONE, BINARY_WRITE), ("Fopen", 4, ONE + 16, BINARY_WRITE)]
    machine = load(sequence + [("Fwrite", 3, DIGITS, 10), ("Fwrite", 4, DIGITS, 10)] * 9, "native")
    machine.run(steps=80)
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        os.dup2(full.fileno(), machine.system.handles._channels[4].stream.fileno())
    with pytest.raises(OSError, match="No space left on device: 'two'"):
        machine.run()
    assert (tmp_path / "one").read_bytes() == b"0123456789" * 9
    machine.system.reset()


@pytest.mark.skipif(sys.platform == "win32", reason="standard input is translated there")
def test_the_next_command_gets_the_standard_input_that_was_not_read(tmp_path):
    source = " LOC #100\nArgs OCTA #1000,80\nMain GETA $255,Args\n TRAP 0,Fgets,StdIn\n TRAP\n"
    (tmp_path / "line.mms").write_text(source)
    (tmp_path / "input").write_bytes(b"one\ntwo\nthree\n")
    with (tmp_path / "input").open("rb", buffering=0) as stdin:
        command = [sys.executable, "-m", "mmix", tmp_path / "line.mms"]
        run = subprocess.run(command, stdin=stdin, cwd=ROOT, check=False)
        assert (run.returncode, stdin.read()) == (4, b"two\nthree\n")
