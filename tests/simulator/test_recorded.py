"""What MMIXware printed for programs of ours; `tools/compare.py record` asks it again."""

import json
from io import BytesIO

import pytest

from mmix.assembler import assemble, assemble_file
from mmix.debugger.options import Options
from mmix.debugger.session import Session
from mmix.machine import IllegalInstruction, Machine
from mmix.machine.system import System
from tools.compare import RECORDED, Result, answer, recorded_case

ENTRIES = json.loads(RECORDED.read_text())
PLAIN_RANDOM = [e for e in ENTRIES if e["program"].startswith("random") and "-P" in e["options"]]


def run(case, engine, folder):
    (folder / f"{case.name}.mms").write_bytes(case.source)
    options, output = Options(), BytesIO()
    assert all(map(options.apply, case.options))
    image, system = (
        assemble_file(f"{case.name}.mms"),
        System(BytesIO(case.typed), output, BytesIO()),
    )
    session = Session(image, (case.name, *case.arguments), options, engine=engine, system=system)
    status = session.run().status
    return Result(status, output.getvalue(), {p.name: p.read_bytes() for p in folder.iterdir()})


@pytest.mark.parametrize("engine", ["interpreter", "native"])
@pytest.mark.parametrize("entry", ENTRIES, ids=lambda e: f"{e['program']} {e['options']}")
def test_the_output_and_status_are_those_of_mmixware(entry, engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert answer(run(recorded_case(entry), engine, tmp_path)) == entry["answer"]


def test_the_recorded_programs_run_every_opcode_in_every_mode_and_take_every_trip():
    opcodes, modes, handlers, spills = set(), set(), set(), 0
    for entry in PLAIN_RANDOM:
        system = System(BytesIO(), BytesIO(), BytesIO())
        machine = Machine(assemble(recorded_case(entry).source), ["a", "b"], system=system)
        try:
            while not machine.halted:
                opcodes.add(machine.memory.load(machine.pc, 1))
                modes.add(machine.special("rA") >> 16)
                machine.step()
        except IllegalInstruction:
            pass
        handlers |= {address for address in machine.counts().executed if address < 0x100}
        spills += machine.counts().spills_in
    assert (len(opcodes), modes) == (256, {0, 1, 2, 3})
    assert handlers == set(range(0, 0x90, 0x10))
    assert spills > 1000
