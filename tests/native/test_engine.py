"""When native code is used, and how it stops."""

import os
import platform
import re
import signal
import subprocess
import sys

import pytest

from mmix.errors import LimitExceeded
from mmix.isa import MASK
from mmix.machine import Totals
from mmix.native.regions import installed, selection
from mmix.simulator import Limits
from tests.conftest import ROOT
from tests.native.engines import (
    agree,
    boot,
    native_share,
    program,
    regions,
    state,
    translated_share,
)

LOOP = """
1H     ADDU  sum,sum,n
       STOU  sum,data,0
Count  SUB   n,n,1
       PBP   n,1B
       SET   $0,sum"""
DECLARATIONS = "n GREG {}\nsum GREG 0\ndata GREG Data_Segment"


def loop(n):
    return program(LOOP, DECLARATIONS.format(n))


def loop_source(n):
    return f"{DECLARATIONS.format(n)}\n LOC #100\nMain IS @{LOOP}\n SET $255,0\n TRAP 0,Halt,0\n"


def test_a_long_loop_is_translated_and_counted_exactly(careful):
    n = 30_000_000
    machine = boot(loop(n), "auto")
    machine.run()
    assert machine.register(0) == n * (n + 1) // 2
    assert machine.totals() == Totals(4 * n + 2, n, 4 * n + 2 + 1 + 5, n - 1, 1)
    assert machine.counts().taken == {0x10C: n - 1}
    assert machine.frequency(0x104) == n
    assert translated_share(machine) > 0.9


@pytest.mark.parametrize("limit", [*range(9), 1001, 1002, 1003, 1004, 4001])
def test_the_instruction_limit_is_exact(limit):
    machine = agree(loop(1000), Limits(limit))
    assert (machine.instructions, machine.halted) == (limit, False)


def test_a_run_cut_into_pieces_equals_a_whole_one():
    machine = boot(loop(1000), "regions", limits=Limits(777))
    with pytest.raises(LimitExceeded):
        machine.run()
    machine.limits = Limits()
    machine.run(steps=1234)
    assert machine.instructions == 777 + 1234
    machine.run()
    assert state(machine) == state(agree(loop(1000)))


def test_a_run_stops_in_the_midst_of_translated_code():
    machine = boot(loop(1000), "regions")
    machine.run(steps=2000)
    machine.run(stop_at={machine.image.symbols["Count"].value})
    assert machine.instructions == 2002
    assert translated_share(machine) > 0.9


def test_ri_and_ru_are_exact_after_native_code():
    machine = agree(program(f"{LOOP}\n GET $1,rU\n GET $2,rI", DECLARATIONS.format(1000)))
    assert (machine.register(1), machine.register(2)) == (4001, -4004 & MASK)


@pytest.mark.parametrize("code", [" JMP @", " GETA $0,@\n GO $1,$0,0", " PUSHJ $0,@+4\n POP 0,0"])
def test_an_endless_loop_gives_the_caller_a_turn(code):
    def interrupt(instructions):
        raise KeyboardInterrupt

    machine = boot(program(code), "regions", limits=Limits(20_000_000_000))
    with pytest.raises(KeyboardInterrupt):
        machine.run(interrupt)
    assert regions(machine)


def test_short_runs_add_up_to_a_translation_but_keep_their_own_counts():
    machine, earlier = boot(loop(50_000), "auto"), []
    for _ in range(40):
        machine.restart()
        machine.run()
        earlier.append(machine.counts())
    assert regions(machine)
    assert earlier[0].executed[0x100] == 50_000
    assert all(counts == earlier[0] for counts in earlier)


def test_large_code_is_cut_into_regions_and_at_the_ends_of_pages(monkeypatch):
    monkeypatch.setattr(selection, "LARGEST_BASELINE", 50)
    body = " STOU n,data,0\n LDOU $1,data,0\n ADDU $0,$0,$1\n" * 40
    code = f" JMP 1F\n LOC #f40\n1H SWYM\n{body} SUB n,n,1\n PBP n,1B"
    machine = agree(program(code, DECLARATIONS.format(20)))
    assert machine.register(0) == 1 + 40 * 210
    assert len(regions(machine)) >= 3 and translated_share(machine) > 0.5


def test_flat_code_that_runs_some_thousands_of_times_is_not_translated():
    body = " ADDU $0,$0,3\n" * 1000
    machine = boot(program(f"1H SWYM\n{body} SUB n,n,1\n PBP n,1B", "n GREG 5000"), "auto")
    machine.run()
    assert machine.register(0) == 1 + 15_000_000
    assert native_share(machine) > 0.99 and not regions(machine)


@pytest.mark.parametrize("address", [1 << 28, 1 << 40, (1 << 61) - 4096 - 8])
def test_code_anywhere_in_the_text_segment_runs_natively(address):
    code = f" GO $0,far,1\n LOC #{address:x}{LOOP}"  # and at an odd address
    machine = agree(program(code, f"far GREG #{address:x}\n{DECLARATIONS.format(1000)}"))
    assert machine.register(0) == 500_500 and native_share(machine) > 0.99


def test_an_error_of_llvm_in_mid_run_leaves_the_program_to_the_interpreter(monkeypatch, capsys):
    def fail(module, optimise):
        raise RuntimeError("no registers left\nmore details")

    monkeypatch.setattr(installed, "compile_region", fail)
    assert native_share(agree(loop(1000))) > 0.99
    assert capsys.readouterr().err == (
        "warning: LLVM cannot translate this program (no registers left), "
        "so it will be interpreted\n"
    )


def test_a_short_run_never_imports_llvm(cli, tmp_path):
    (tmp_path / "short.mms").write_text(loop_source(1500))
    result = cli("mmix", "short.mms", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.returncode == 0
    assert "mmix.machine" in result.stderr
    assert "llvmlite" not in result.stderr and "numpy" not in result.stderr


def test_without_llvm_the_program_is_interpreted_after_one_warning(cli, tmp_path):
    (tmp_path / "llvmlite.py").write_text("raise OSError('no such library')")
    (tmp_path / "loop.mms").write_text(loop_source(1000))
    result = cli("mmix", "--engine", "native", "-s", "loop.mms")
    assert result.returncode == 0
    assert "4003 instructions" in result.stdout
    assert result.stderr == (
        "warning: LLVM cannot be loaded (no such library), so programs will run slowly\n"
    )


def test_a_profile_comes_from_native_code(cli, tmp_path):
    (tmp_path / "loop.mms").write_text(loop_source(123_456_789))  # minutes, if interpreted
    result = cli("mmix", "-P", "loop.mms", timeout=60)
    assert result.stdout.count(" 123456789. ") == 4


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_an_endless_native_loop(tmp_path):
    source = loop_source(1_000_000).replace(
        " SET $255,0\n", " GETA $255,Text\n TRAP 0,Fputs,StdOut\n JMP @\nText BYTE 10,0\n"
    )
    (tmp_path / "loop.mms").write_text(source)
    with subprocess.Popen(
        [sys.executable, "-m", "mmix", "--engine", "native", tmp_path / "loop.mms"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline() == b"\n"
            process.send_signal(signal.SIGINT)
            _, said = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == 130
    assert b"JMP @" in said and b"Traceback" not in said


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"),
    reason="needs a limit on address space, and no emulator within it",
)
@pytest.mark.parametrize(
    "code", [" SET $9,1\n PUSHJ $10,Main", " SETH $1,#2000\n1H STO $1,$1,0\n INCL $1,4096\n JMP 1B"]
)
def test_a_host_that_has_no_more_memory_ends_the_run_as_a_limit_does(code, tmp_path):
    (tmp_path / "eat.mms").write_text(f" LOC #100\nMain SWYM\n{code}\n")
    command = f'ulimit -v 400000; exec "{sys.executable}" -m mmix --engine native eat.mms'
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    result = subprocess.run(
        ["sh", "-c", command], cwd=tmp_path, env=environment, capture_output=True, timeout=120
    )
    assert re.match(rb"eat.mms:\d: error: this computer has no more memory", result.stderr)
