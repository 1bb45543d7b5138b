"""Side by side with MMIXware itself, on examples that come with it."""

import pytest

from tools.compare.runs import Case, Toolchain, difference
from tools.compare.simulator import random_case, session_case, session_verdict, verdicts


@pytest.fixture
def example(mmixware):
    def read(name):
        if not (mmixware / name).is_file():
            pytest.skip(f"MMIXWARE has no {name}")
        return (mmixware / name).read_bytes()

    return read


@pytest.mark.parametrize("engine", ["interpreter", "native"])
def test_the_torture_test_has_the_same_transcript(mmixware, example, engine):
    files = {"silly.run": example("silly.run")}
    typed = b"i silly.run\nYou are a dolt\n"
    case = Case("silly", example("silly.mms"), ("-i",), typed=typed, files=files)
    theirs = Toolchain.mmixware(mmixware).run(case)
    assert theirs.output.count(b"\n") > 1000
    assert difference(theirs, Toolchain.ours(engine).run(case)) is None


@pytest.mark.parametrize("engine", ["interpreter", "native"])
def test_the_simulator_in_mmix_runs_a_program_that_we_dumped(mmixware, example, engine):
    ours = Toolchain.ours(engine)
    dump = ours.run(Case("hello", example("hello.mms"), ("-Ddump",))).files["dump"]
    case = Case("sim", example("sim.mms"), ("-s", "-P"), ("dump",), files={"dump": dump})
    theirs = Toolchain.mmixware(mmixware).run(case)
    assert theirs.output.startswith(b"hello, world\n")
    assert difference(theirs, ours.run(case)) is None


def test_the_tool_finds_agreement_on_a_random_program(mmixware):
    found = verdicts(random_case(100), Toolchain.mmixware(mmixware), ["auto"])
    assert list(found) == [("agree", "")] * 4


def test_random_sessions_agree(mmixware):
    reference = Toolchain.mmixware(mmixware)
    found = [session_verdict(session_case(seed), reference, "auto") for seed in range(20, 50)]
    assert [remark for kind, remark in found if kind == "differ"] == []
    assert found.count(("agree", "")) > 20
