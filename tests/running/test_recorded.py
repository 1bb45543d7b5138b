"""What MMIXware printed for programs of ours; `tools/compare/simulator.py record` asks it again."""

import json

import pytest

from mmix.isa import OPCODES, Form
from tools.compare.runs import InProcess
from tools.compare.simulator import RECORDED, answer, coverage, recorded_case

ENTRIES = json.loads(RECORDED.read_text())


@pytest.mark.parametrize("engine", ["interpreter", "native"])
@pytest.mark.parametrize("entry", ENTRIES, ids=lambda e: f"{e['program']} {e['options']}")
def test_the_output_and_status_are_those_of_mmixware(entry, engine):
    assert answer(InProcess((), (), 0, engine).run(recorded_case(entry))) == entry["answer"]


def test_the_recorded_programs_run_every_opcode_in_every_mode_with_every_exception():
    found = coverage(recorded_case(e) for e in ENTRIES if e["options"].startswith("-s -P"))
    assert len(found.opcodes) == 256
    rounded = {"FADD", "FSUB", "FMUL", "FDIV", "FREM"}
    rounded |= {op.name for op in OPCODES if op.form in (Form.ROUNDED, Form.CONVERT)}
    rounded -= {"FLOTI", "FLOTUI", "SFLOTI", "SFLOTUI"}  # a byte needs no rounding
    pairs = {(OPCODES[code].name, mode) for code, mode in found.roundings}
    assert pairs >= {(name, mode) for name in rounded for mode in range(4)}
    assert found.enabled == found.disabled == set("DVWIOUZX")
    assert found.spills > 1000
    assert found.rewritten > 50
