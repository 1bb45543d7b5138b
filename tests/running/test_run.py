"""`mmix run` as a user, a script and a teacher meet it."""

import json
import os
import platform
import select
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import mmix

ROOT = Path(__file__).parents[2]

ECHO = """\
 LOC #100
Main LDOU $255,$1,0
 BZ $255,1F
 TRAP 0,Fputs,StdOut
 GETA $255,Bar
 TRAP 0,Fputs,StdOut
 ADDU $1,$1,8
 JMP Main
1H SET $255,$0
 TRAP 0,Halt,0
Bar BYTE "|",0
"""
CAT = """\
 LOC Data_Segment
 GREG @
Args OCTA Line,8
Line OCTA 0
 LOC #100
Main LDA $255,Args
 TRAP 0,Fgets,StdIn
 BN $255,1F
 LDA $255,Line
 TRAP 0,Fputs,StdOut
 JMP Main
1H SET $255,0
 TRAP 0,Halt,0
"""
CREATE = """\
 LOC #100
Main GETA $255,Args
 LDOU $2,$1,8
 STOU $2,$255,0
 TRAP 0,Fopen,3
 TRAP 0,Halt,0
Args OCTA 0,TextWrite
"""
SPIN = ' LOC #100\nMain GETA $255,Hi\n TRAP 0,Fputs,StdOut\nSpin JMP Spin\nHi BYTE "hi",10,0\n'
HOG = " LOC #100\nMain SETH $0,#2000\n1H STO $0,$0,0\n INCML $0,1\n JMP 1B\n"
FAULT = " LOC #100\nMain NEG $0,8\n LDO $1,$0,0\n"


@contextmanager
def started(command, **options):
    """A process that is killed after a minute, or as the test ends, so that no read can hang."""
    with subprocess.Popen(command, cwd=ROOT, **options) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


@pytest.fixture
def run(cli, tmp_path):
    """Save a source as p.mms, and run `mmix` with these arguments."""

    def go(source, *args, **options):
        (tmp_path / "p.mms").write_text(source)
        return cli("mmix", *args, **options)

    return go


def test_everything_after_the_program_belongs_to_it(run):
    result = run(ECHO, "--engine=interpreter", "--", "p", "-s", "--help", "--", "", "é")
    assert (result.stdout, result.stderr, result.returncode) == ("p|-s|--help|--||é|", "", 6)


def test_piped_input_is_read_to_its_end(run):
    text = "a line that is longer than the buffer\n\nno newline"
    result = run(CAT, "p.mms", input=text)
    assert (result.stdout, result.returncode) == (text, 0)


def test_a_file_can_stand_for_standard_input(run, tmp_path):
    (tmp_path / "in.txt").write_text("from the file\n")
    assert run(CAT, "-fin.txt", "p", input="from the pipe\n").stdout == "from the file\n"


def test_a_fault_is_traced_as_in_mmixware_and_explained_with_its_line(run):
    result = run(FAULT, "p")
    assert result.stdout == (
        "         1. 0000000000000104: 8d010000 (LDOI) privileged instruction!\n"
        "  2 instructions, 1 mem, 2 oops; 0 good guesses, 0 bad\n"
        "  (halted at location #0000000000000104)\n"
    )
    assert result.stderr.startswith("p.mms:3: error: privileged instruction")
    assert "LDO $1,$0,0" in result.stderr


@pytest.mark.parametrize(
    ("source", "outcome", "status", "line"),
    [
        (ECHO, "halted", 1, None),
        (FAULT, "fault", 0, 3),
        (SPIN, "instruction-limit", 1, 4),
        (HOG, "memory-limit", 1, 3),
        (SPIN.replace("JMP Spin", "JMP Main"), "output-limit", 1, 3),
        (" LOC #100\nMain ADDD $1,$2,3\n", "assembly-error", 2, 2),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_the_json_report_tells_the_ways_of_ending_apart(run, source, outcome, status, line):
    limits = "--max-instructions", "5K", "--max-memory=1M", "--max-output", "1K"
    result = run(source, *limits, "--stats-json", "-", "p")
    report = json.loads(result.stdout.splitlines()[-1])
    assert (report["outcome"], report["exit_status"], result.returncode) == (
        outcome,
        status,
        status,
    )
    assert [d["line"] for d in report["diagnostics"]] == ([line] if line else [])
    assert (report["instructions"] == 5000) == (outcome == "instruction-limit")


def test_the_instruction_limit_holds_while_tracing(run):
    result = run(SPIN, "-t9999", "--max-instructions", "5", "p")
    assert result.stdout.count("(JMP)") == 3
    assert "after 5 instructions" in result.stderr


def test_fopen_is_denied_or_confined_on_request(run, tmp_path):
    (tmp_path / "yard").mkdir()
    denied = run(CREATE, "--no-files", "p", "new")
    assert (denied.returncode, "Fopen of `new` was refused" in denied.stderr) == (255, True)
    assert run(CREATE, "--files-in", "yard", "p", "../new").returncode == 255
    assert run(CREATE, "--files-in", "yard", "p", "new").returncode == 0
    assert list(tmp_path.rglob("new")) == [tmp_path / "yard" / "new"]


@pytest.mark.parametrize("option", ["-Dp.mms", "--stats-json=p.mms"])
def test_no_output_replaces_the_program(run, tmp_path, option):
    assert "would replace" in run(ECHO, option, "p").stderr
    assert (tmp_path / "p.mms").read_text() == ECHO


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        (("cuont", "T", "pi"), 253, "did you mean `mmix count`?"),
        (("nowhere",), 253, "nowhere"),
        (("-z", "p"), 255, "-z"),
        (("--cache=1K:3:64", "p"), 255, "is not a cache"),
        (("-s",), 255, "PROGRAM"),
        (("--max-memory", "lots", "p"), 255, "64M"),
        (("-t", "2", "p"), 253, "right after its option"),
        (("-D", "p"), 254, "-D needs the name"),
        (("--stats-json=nowhere/run.json", "p"), 2, "no such folder"),
        (("-c300", "p"), 254, "power of 2"),
    ],
)
def test_a_bad_command_line_gets_a_message_and_mmixwares_status(run, args, status, message):
    result = run(ECHO, *args)
    assert (result.stdout, result.returncode) == ("", status)
    assert message in result.stderr


def test_a_plain_run_loads_neither_the_prompt_nor_a_heavy_library(run):
    imports = run(ECHO, "-s", "p", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "mmix.machine.io.system" in imports
    assert not [m for m in ("debugger.prompt", "llvmlite", "numpy", "rich") if m in imports]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize("option", ["-q", "-v"])
def test_a_closed_pipe_ends_the_run_quietly_and_is_reported(tmp_path, option):
    (tmp_path / "p.mms").write_text(SPIN.replace("JMP Spin", "JMP Main"))
    report = tmp_path / "run.json"
    command = [sys.executable, "-m", "mmix", option, f"--stats-json={report}", tmp_path / "p.mms"]
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with started(command, **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")
    assert json.loads(report.read_text())["outcome"] == "output-closed"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("source", [SPIN, CAT], ids=["computing", "waiting for input"])
def test_an_interrupt_ends_a_run_cleanly_where_there_is_no_terminal(tmp_path, source):
    (tmp_path / "p.mms").write_text(source)
    command = [sys.executable, "-m", "mmix", "-s", str(tmp_path / "p.mms")]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with started(command, text=True, **pipes) as process:
        process.stdin.write("hi\n")
        process.stdin.flush()
        assert process.stdout.readline() == "hi\n"
        time.sleep(0.3)  # a signal that comes just before a read is seen only after it...
        process.send_signal(signal.SIGINT)
        if not select.select([process.stderr], [], [], 10)[0]:
            process.send_signal(signal.SIGINT)  # ...or with the next signal
        assert process.wait(60) == 130
        assert "(now at location" in process.stdout.read()
        assert "error: interrupted after" in process.stderr.read()


SWEEP = """\
 LOC #100
Main SETH $0,#2000
 SET $1,0
1H SET $2,2047; AND $2,$2,$1
 LDO $3,$0,$2
 ADD $1,$1,8
 SRU $2,$1,12
 PBZ $2,1B
 TRAP 0,Halt,0
"""


def test_two_sweeps_miss_each_line_twice_in_a_small_cache_and_once_in_a_large_one(run, tmp_path):
    result = run(SWEEP, "--cache", "1K:2:64,4K:4:128", "--stats-json=-", "p")
    levels = json.loads(result.stdout)["cache"]
    found = [[level[k] for k in ("size", "ways", "line", "accesses", "misses")] for level in levels]
    assert found == [[1024, 2, 64, 512, 64], [4096, 4, 128, 64, 16]]
    assert result.stderr.splitlines()[0] == "L1 (1K:2:64): 64 of 512 accesses missed (12.5%)"
    assert mmix.run(tmp_path / "p.mms", cache="1K:2:64,4K:4:128").cache == levels


@pytest.mark.skipif(
    sys.platform != "linux" or platform.machine() != "x86_64", reason="needs ulimit"
)
@pytest.mark.parametrize(
    "source",
    [" LOC #100\nMain SET $9,1\n PUSHJ $10,Main\n", HOG.replace("INCML $0,1", "INCL $0,4096")],
    ids=["recursion", "stores"],
)
def test_the_hosts_limit_on_memory_is_a_memory_limit(tmp_path, source):
    (tmp_path / "p.mms").write_text(source)
    line = f'ulimit -v 524288; exec "$0" -m mmix --stats-json=- "{tmp_path}/p.mms"'
    done = subprocess.run(
        ["sh", "-c", line, sys.executable], cwd=ROOT, capture_output=True, timeout=100
    )
    assert (done.returncode, json.loads(done.stdout)["outcome"]) == (1, "memory-limit")
