"""Ctrl-C and line editing, at a pseudo-terminal."""

import os
import select
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")

ROOT = Path(__file__).parents[2]
GREET = " LOC #100\nMain GETA $255,Hi\n TRAP 0,Fputs,StdErr\n{}\n TRAP\nHi BYTE 'H','i',10,0\n"
SPIN = GREET.format("Spin JMP Spin")
READ = GREET.format(" GETA $255,Args\nRead TRAP 0,Fgets,StdIn") + "Args OCTA #1000,80\n"
START = "import fcntl, termios, mmix.cli; fcntl.ioctl(0, termios.TIOCSCTTY, 0); mmix.cli.main()"


class Terminal:
    def __init__(self, keyboard, process):
        self.keyboard, self.process, self.seen = keyboard, process, b""

    def type(self, keys, until):
        """Press keys, and wait for some text to appear."""
        os.write(self.keyboard, keys)
        deadline = time.monotonic() + 60
        while until not in self.seen:
            assert time.monotonic() < deadline, self.seen
            if select.select([self.keyboard], [], [], 5)[0]:
                self.seen += os.read(self.keyboard, 1000)
            elif keys == b"\x03":  # Python misses a signal that comes just before a blocking read
                os.write(self.keyboard, keys)
        self.seen = self.seen.partition(until)[2]


@pytest.fixture
def start(tmp_path):
    with ExitStack() as stack:

        def go(source, *options, **redirections):
            (tmp_path / "p.mms").write_text(source)
            ours, theirs = os.openpty()
            stack.callback(os.close, ours)
            stack.callback(os.close, theirs)
            process = subprocess.Popen(
                [sys.executable, "-c", START, *options, tmp_path / "p.mms"],
                cwd=ROOT,
                env={**os.environ, "TERM": "xterm", "INPUTRC": os.devnull},
                start_new_session=True,
                **dict.fromkeys(("stdin", "stdout", "stderr"), theirs) | redirections,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return Terminal(ours, process)

        yield go


def test_ctrl_c_enters_the_debugger_and_says_where(start):
    terminal = start(SPIN)
    terminal.type(b"", b"Hi")
    terminal.type(b"\x03", b"Next: Spin at")
    terminal.type(b"", b"mmix> ")
    terminal.type(b"$255=7\nq\n", b"g[255]=7")
    assert terminal.process.wait(60) == 7


def test_a_read_that_ctrl_c_broke_off_is_tried_again(start):
    terminal = start(READ, "-i")
    terminal.type(b"c\n", b"StdIn> ")
    terminal.type(b"\x03", b"Next: Read at")
    terminal.type(b"", b"mmix> ")
    terminal.type(b"c\n", b"StdIn> ")
    terminal.type(b"four\n", b"mmix> ")
    terminal.type(b"q\n", b"halted")
    assert terminal.process.wait(60) == 5


def test_ctrl_c_ends_the_run_if_the_prompt_would_go_to_a_file(start):
    terminal = start(SPIN, stdout=subprocess.DEVNULL)
    terminal.type(b"", b"Hi")
    terminal.type(b"\x03", b"interrupted after")
    assert terminal.process.wait(60) == 130


def test_tab_completes_and_an_earlier_line_can_be_recalled(start):
    pytest.importorskip("readline")
    terminal = start(SPIN, "-i")
    terminal.type(b"", b"mmix> ")
    terminal.type(b"brea\t Sp\t\n", b"Will pause before Spin")
    terminal.type(b"", b"mmix> ")
    terminal.type(b"\x10\n", b"Will pause before Spin")
    terminal.type(b"$255=3\nq\n", b"0 instructions")
    assert terminal.process.wait(60) == 3
