"""Running one program on both engines, and comparing everything that can be seen afterwards."""

import io

from mmix.assembler import assemble
from mmix.errors import MmixError
from mmix.machine import IllegalInstruction
from mmix.machine.system import System
from mmix.simulator import Limits, Machine

LIMITS = Limits(300_000)


def program(code, declarations=""):
    """The image of some lines that start at Main and end by halting."""
    return assemble(f"{declarations}\n LOC #100\nMain IS @\n{code}\n TRAP 0,Halt,0\n")


def native_share(machine):
    """The fraction of all its instructions that the machine did not interpret."""
    return 1 - machine._engine.budget.interpreted / machine.instructions


def regions(machine):
    code = machine._engine.code
    return code.installed if code else []


def boot(image, engine, **options):
    system = System(io.BytesIO(b"some input\n"), io.BytesIO(), io.BytesIO(), files=False)
    return Machine(image, ["program"], engine=engine, system=system, **options)


def finish(machine, faults=0):
    """Run to the end, going on after so many illegal instructions. Returns what was said."""
    said = []
    while True:
        try:
            machine.run()
        except MmixError as error:
            said.append(str(error))
            if isinstance(error, IllegalInstruction) and len(said) <= faults:
                continue
        return said


def state(machine):
    counts = machine.counts()
    return {
        "place": (machine.pc, machine.halted, machine.resuming),
        "special": [hex(machine.special(k)) for k in range(32)],
        "registers": [hex(machine.register(k)) for k in range(256)],
        "ring": [machine.local(k) for k in range(len(machine.ring))],
        "totals": (machine.totals(), counts.spills_out, counts.spills_in),
        "executed": dict(counts.executed),
        "taken": dict(counts.taken),
        "memory": dict(machine.memory.pages()),
        "used": machine.memory.used,
        "output": machine.system.stdout.getvalue(),
    }


def agree(image, limits=LIMITS, faults=0, engine="native", **options):
    """Assert that the engines agree, and return the machine that ran natively."""
    slow, fast = (boot(image, e, limits=limits, **options) for e in ("interpreter", engine))
    assert finish(fast, faults) == finish(slow, faults)
    expected = state(slow)
    for part, value in state(fast).items():
        assert value == expected[part], part
    return fast
