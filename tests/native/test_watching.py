"""Native code passes over what the debugger would say nothing about, and stops at the rest."""

import io

import pytest

from mmix.debugger.options import Options
from mmix.machine.io.system import System
from mmix.native.engine import Engine
from mmix.running.session import Session
from mmix.simulator import Limits
from tests.native.engines import hasty, native_share, program
from tests.native.random_programs import Writer


def transcript(image, engine, options, typed=b""):
    chosen, output = Options(), io.BytesIO()
    for option in options.split():
        assert chosen.apply(option)
    system = System(io.BytesIO(typed), output, output, files=False)
    session = Session(image, ["p"], chosen, engine=engine, limits=Limits(3000), system=system)
    if engine == "native":
        session.machine._engine = Engine(hasty())
    session.run()
    return output.getvalue().splitlines(), session.machine


def same_transcript(image, options, typed=b""):
    lines, machine = transcript(image, "native", options, typed)
    assert lines == transcript(image, "interpreter", options, typed)[0]
    return lines, machine


@pytest.mark.parametrize("options", ["-e", "-e1 -t1", "-e4c", "-r", "-t2", "-t1 -r -s"])
def test_random_programs_are_traced_alike(options):
    for seed in range(6):
        same_transcript(Writer(seed).image(), f"-i {options} -P", b"c\n" * 50)


@pytest.mark.parametrize("marks", ["b2000000000000010", "b6000000000000040", "b2000000000000054"])
def test_watchpoints_stop_random_programs_alike(marks):
    for seed in range(6):
        typed = f"{marks.replace('b', 'brw', 1)}\nbx20c\n" + "c\n" * 50
        same_transcript(Writer(seed).image(), "-i", typed.encode())


LOOP = """
1H     STOU  n,data,0
       STTU  n,data,12
       SUB   n,n,1
       PBP   n,1B
       {}"""


@pytest.mark.parametrize(
    ("options", "typed", "last", "shown"),
    [
        ("-e", "", "DIV $9,n,0", b"rL=10, $9=l[9] = 0 / 0 = 0, rR=0, rA=#00080"),
        ("-r", "", "SAVE $255,0", b"(SAVE)"),
        ("-i", "bw2000000000000008\nc\n", "STB n,data,11", b"(STBI)"),
        ("-i", "bw2000000000000008\nc\n", "STB n,data,8", b"(STBI)"),
        ("-i", "br200000000000000c\nc\n", "LDO $9,data,8", b"rL=10, $9=l[9] = M8["),
    ],
)
def test_a_quiet_loop_runs_natively_up_to_the_event(options, typed, last, shown):
    image = program(LOOP.format(last), "n GREG 700\ndata GREG Data_Segment")
    lines, machine = same_transcript(image, options, typed.encode())
    assert sum(shown in line for line in lines) == 1
    assert native_share(machine) > 0.99
