"""Nothing that a program was told it wrote is lost, and no failed write passes for a success."""

import json
import os
import select
import signal
import subprocess
import sys
import time

import pytest

from tests.conftest import ROOT

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="needs the signals and devices of Linux"),
    pytest.mark.parametrize("engine", ["interpreter", "native"]),
]

LINE = b"123456789\n"
SOURCE = """\
        LOC   Data_Segment
        GREG  @
Args    OCTA  Name,TextWrite,Copy,TextWrite
Name    BYTE  "out.txt",0
Copy    BYTE  "copy",0
Line    BYTE  "123456789",10,0
        LOC   #100
Main    LDA   $255,Args
        TRAP  0,Fopen,3
        LDA   $255,Args+16
        TRAP  0,Fopen,4
        SET   $0,0
1H      SWYM
{writes}
        INCL  $0,1
        SETL  $1,{rounds}
        CMP   $1,$0,$1
        PBNZ  $1,1B
2H      SRU   $255,$0,4
        {ending}
"""
COMMAND = (
    "from mmix.simulator import signals; signals.GRACE = 0.5; from mmix.cli import main; main()"
)


@pytest.fixture
def start(tmp_path, engine):
    """Start a program that writes a line through each handle in turn, by default for ever.

    It stops at a failure, and its exit status is a sixteenth of the rounds that have succeeded.
    """
    processes = []

    def start(handles, *options, rounds=0, ending="TRAP 0,Halt,0", code=COMMAND, **streams):
        writes = "".join(f" LDA $255,Line\n TRAP 0,Fputs,{k}\n BN $255,2F\n" for k in handles)
        (tmp_path / "w.mms").write_text(SOURCE.format(writes=writes, rounds=rounds, ending=ending))
        # Without -B, a limit on the size of files would leave Python's .pyc files cut short.
        process = subprocess.Popen(
            [sys.executable, "-B", "-c", code, "--engine", engine, *options, "w.mms"],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            bufsize=0,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )
        processes.append(process)
        return process

    yield start
    for process in processes:
        with process:
            process.kill()


def unread_bytes(pipe):
    import fcntl
    import termios

    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), sys.byteorder)


def stall(process, file):
    """Read some output, and then wait until the program stands still for want of a reader."""
    shown = b""
    while len(shown) < 70_000:
        shown += process.stdout.read(70_000)
    while unread_bytes(process.stdout) < 40_000:
        time.sleep(0.02)
    size = None
    while size != (size := file.stat().st_size):
        time.sleep(0.1)
    return shown


@pytest.mark.parametrize("number", ["SIGTERM", "SIGINT", "SIGHUP"])
def test_after_a_signal_both_the_file_and_the_pipe_have_every_line(start, tmp_path, number):
    number = getattr(signal, number)
    process = start(
        [3, 1],
        code=COMMAND.replace("0.5", "60"),
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    shown = stall(process, tmp_path / "out.txt")
    process.send_signal(number)
    rest, errors = process.communicate(timeout=60)
    assert (tmp_path / "out.txt").read_bytes() in (shown + rest, shown + rest + LINE)
    assert process.returncode == (130 if number == signal.SIGINT else -number)
    assert b"interrupted after" in errors


@pytest.mark.parametrize("numbers", [["SIGTERM"], ["SIGINT", "SIGINT"]], ids="+".join)
def test_a_stalled_pipe_is_given_up_with_a_word_and_the_file_is_whole(start, tmp_path, numbers):
    process = start([3, 1])
    shown = stall(process, tmp_path / "out.txt")
    for number in numbers:
        process.send_signal(getattr(signal, number))
        time.sleep(0.5)
    assert process.wait(60) in (130, -signal.SIGTERM)
    assert (tmp_path / "out.txt").read_bytes().startswith(shown + process.stdout.read())
    assert b"waiting for a reader is lost" in process.stderr.read()


def test_a_stalled_pipe_holds_back_nothing_that_was_written_to_another(start, tmp_path):
    process, errors = start([3, 2, 1]), b""
    while select.select([process.stderr], [], [], 0.3 if errors else 60)[0]:
        errors += process.stderr.read(1 << 16)
    process.kill()
    shown = process.stdout.read()
    assert 0 <= len(errors + process.stderr.read()) - len(shown) <= len(LINE)


def test_a_python_program_dies_of_a_signal_only_when_its_files_agree(start, tmp_path, engine):
    code = f"import mmix; mmix.Machine('w.mms', engine='{engine}').run()"
    process = start([3, 4], code=code)
    while not ((copy := tmp_path / "copy").exists() and copy.stat().st_size):
        time.sleep(0.02)
    process.terminate()
    assert process.wait(60) == -signal.SIGTERM
    assert (tmp_path / "out.txt").stat().st_size - copy.stat().st_size in (0, len(LINE))


@pytest.mark.parametrize(
    ("ending", "options"), [("PUT rK,0", ()), ("JMP @", ("--max-instructions", "20000"))]
)
def test_a_fault_or_a_limit_loses_nothing(start, tmp_path, ending, options):
    output, errors = start([3, 1], *options, rounds=1000, ending=ending).communicate(timeout=60)
    assert (tmp_path / "out.txt").read_bytes() == output[:10_000] == LINE * 1000
    assert b"error" in errors


@pytest.mark.parametrize("handle", [1, 2])
def test_a_closed_pipe_ends_the_run_and_the_file_is_whole(start, tmp_path, handle):
    process = start([3, handle])
    pipe = process.stdout if handle == 1 else process.stderr
    shown = pipe.read(100)
    pipe.close()
    assert process.wait(60) == 141
    written = (tmp_path / "out.txt").read_bytes()
    assert written.startswith(shown) and written == LINE * (len(written) // len(LINE))


def test_a_pipe_that_does_not_block_is_waited_for(start):
    process = start([1], rounds=10_000, preexec_fn=lambda: os.set_blocking(1, False))
    select.select([process.stdout], [], [], 60)
    time.sleep(0.3)
    assert process.communicate(timeout=60) == (LINE * 10_000, b"")


@pytest.mark.parametrize("handle", [1, 2, 3])
def test_a_write_that_finds_no_room_fails_or_ends_the_run(start, tmp_path, engine, handle):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1600, 1600))

    with (tmp_path / "full").open("wb") as full:
        streams = {1: {"stdout": full}, 2: {"stderr": full}, 3: {}}[handle]
        options = () if handle == 1 else ("--stats-json", "-")
        process = start([handle], *options, rounds=2000, preexec_fn=limit, **streams)
        output, errors = process.communicate(timeout=60)
    if engine == "interpreter" and handle != 1:
        assert (process.returncode, json.loads(output)["outcome"]) == (160 // 16, "halted")
    else:
        assert process.returncode == 2
        assert handle == 1 or json.loads(output)["outcome"] == "output-failed"
        assert handle == 2 or errors.count(b"file too large") == 1


def test_figures_that_cannot_be_written_are_a_failure_too(start):
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        assert start([1], "--cache", "1K:2:64", rounds=1, stderr=full).wait(60) == 2
