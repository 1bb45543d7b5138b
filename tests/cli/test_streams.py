"""What every command does alike: closed pipes, narrow encodings, and its own arguments."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from mmix.cli import streams

ROOT = Path(__file__).parents[2]
ECHO = """\
 LOC #100
Main LDOU $255,$1,8
 BZ $255,1F
 TRAP 0,Fputs,StdOut
 INCL $1,8
 JMP Main
1H TRAP 0,Halt,0
"""
LENGTH = """\
 LOC #100
Main GETA $255,1F
 TRAP 0,Fgets,StdIn
 TRAP 0,Halt,0
1H OCTA Data_Segment,99
"""


def into_closed_pipe(folder, command, stream="stdout"):
    """The exit status, and what went to the other stream."""
    program, *args = command.split()
    entry = "main" if program == "mmix" else program
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run(
            [sys.executable, "-c", f"from mmix.cli import {entry}; {entry}()", *args],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            input=b"",
            timeout=200,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: pipe},
        )
    return done.returncode, done.stderr if stream == "stdout" else done.stdout


@pytest.mark.parametrize(
    "command",
    ["mmix count T pi --trace", "mmixal --help", "mmix graph pi --format txt", "mmix echo.mms x"],
)
def test_a_closed_pipe_ends_a_command_quietly_with_141(tmp_path, command):
    (tmp_path / "echo.mms").write_text(ECHO)
    assert into_closed_pipe(tmp_path, command) == (141, b"")


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/stdout")
def test_so_does_one_that_is_named_as_a_file(tmp_path):
    (tmp_path / "echo.mms").write_text(ECHO)
    assert into_closed_pipe(tmp_path, "mmixal -l /dev/stdout echo.mms") == (141, b"")


def test_so_does_a_closed_pipe_behind_standard_error(tmp_path):
    assert into_closed_pipe(tmp_path, "mmixal absent.mms", "stderr") == (141, b"")


@pytest.mark.parametrize(
    ("encoding", "command", "spellings"),
    [("cp1252", "count T pi --trace", ("<=", "<-")), ("ascii", "count --help", ("mems <= ",))],
)
def test_what_an_encoding_lacks_is_spelled_in_ascii(cli, encoding, command, spellings):
    done = cli("mmix", *command.split(), env={"PYTHONIOENCODING": encoding}, text=False)
    text = done.stdout.decode(encoding)
    assert (done.returncode, "\\u" in text) == (0, False)
    assert all(spelling in text for spelling in spellings)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_spelled_sign_moves_no_column_of_a_table(cli, tmp_path, encoding):
    for name in ("n²→.mms", "plain.mms"):
        (tmp_path / name).write_bytes((ROOT / "programs/knuth/Q.mms").read_bytes())
    command = "mmix", "compare", "n²→.mms", "plain.mms", "--graph", "pi"
    done = cli(*command, env={"PYTHONIOENCODING": encoding}, text=False)
    spelled, plain = (line for line in done.stdout.splitlines() if b"verified" in line)
    assert b"->" in spelled
    assert spelled.index(b"verified") == plain.index(b"verified")


def test_nor_does_it_move_the_carets_of_an_error(cli, tmp_path):
    (tmp_path / "arrow.mms").write_text('Main BYTE "→→",Oops\n', "utf-8")
    done = cli("mmixal", "arrow.mms", env={"PYTHONIOENCODING": "cp1252"})
    line, carets = done.stderr.splitlines()[1:3]
    assert (line[carets.index("^") - 6 :], carets.count("^")) == ('->->",Oops', 4)


def test_every_sign_that_a_report_may_use_has_a_spelling():
    folders = ("analysis", "cli", "problems", "proof", "replay", "report", "../programs")
    paths = (
        p for f in folders for p in (ROOT / "mmix" / f).rglob("*") if p.suffix in (".py", ".mms")
    )
    signs = {c for path in paths for c in path.read_text("utf-8") if c > "\xff"}
    assert {"≤", "→"} <= signs
    assert [c for c in signs if "\\" in streams.in_ascii(c)] == []


def test_a_console_without_colour_gets_no_codes():
    console = streams._Colourless(io.BytesIO(), "utf-8")
    console.write("\x1b[1;32mheld\x1b[0m")
    assert console.detach().getvalue() == b"held"


def test_the_arguments_of_a_program_are_not_expanded(cli, tmp_path):
    (tmp_path / "echo.mms").write_text(ECHO)
    assert cli("mmix", "echo.mms", "*", "~", "$PATH", "%PATH%").stdout == "*~$PATH%PATH%"


@pytest.mark.parametrize("options", [(), ("-fline.txt",)])
def test_standard_input_is_a_text_file_of_the_system(cli, tmp_path, options):
    (tmp_path / "length.mms").write_text(LENGTH)
    (tmp_path / "line.txt").write_bytes(b"42\r\n")
    done = cli("mmix", *options, "length.mms", input=b"42\r\n", text=False)
    assert done.returncode == (3 if sys.platform == "win32" else 4)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_standard_error_fails_the_write_and_leaves_the_status_to_the_program(tmp_path):
    code = " GETA $255,1F\n TRAP 0,Fputs,StdErr\n ZSN $255,$255,7\n TRAP 0,Halt,0\n1H BYTE 65,0\n"
    (tmp_path / "say.mms").write_text(f" LOC #100\nMain SWYM\n{code}")
    command = [sys.executable, "-m", "mmix", tmp_path / "say.mms"]
    with Path("/dev/full").open("wb") as full:
        assert subprocess.run(command, stderr=full, cwd=ROOT).returncode == 7


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
@pytest.mark.parametrize(
    ("handle", "redirection", "status"),
    [("StdErr", "2>&-", 7), ("StdErr", ">/dev/null 2>&-", 7), ("StdOut", ">&-", 2)],
)
def test_a_write_to_a_closed_stream_is_no_success(tmp_path, handle, redirection, status):
    code = f" GETA $255,1F\n TRAP 0,Fputs,{handle}\n ZSN $255,$255,7\n TRAP 0,Halt,0\n1H BYTE 65,0"
    (tmp_path / "say.mms").write_text(f" LOC #100\nMain SWYM\n{code}\n")
    shell = ["sh", "-c", f'"$0" -m mmix "$1" {redirection}', sys.executable, tmp_path / "say.mms"]
    assert subprocess.run(shell, cwd=ROOT).returncode == status


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_closing_the_streams_leaves_a_verdict_its_status():
    shell = ["sh", "-c", '"$0" -m mmix count T pi --bound 1 >&- 2>&-', sys.executable]
    assert subprocess.run(shell, cwd=ROOT).returncode == 1
