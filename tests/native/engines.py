"""Running one program on every engine, and comparing everything that can be seen afterwards."""

import io

from mmix.assembler import assemble
from mmix.errors import MmixError
from mmix.machine import IllegalInstruction
from mmix.machine.io.system import System
from mmix.native import words
from mmix.native.delays import Delays, Price
from mmix.native.engine import Engine
from mmix.native.regions.installed import compile_region
from mmix.simulator import Limits, Machine

LIMITS = Limits(300_000)


def program(code, declarations=""):
    """The image of some lines that start at Main and end by halting."""
    return assemble(f"{declarations}\n LOC #100\nMain IS @\n{code}\n TRAP 0,Halt,0\n")


def native_share(machine):
    """The fraction of all its instructions that Python did not interpret."""
    return 1 - sum(machine.executed.values()) / machine.instructions


def translated_share(machine):
    return machine._engine.code.arena.words[words.TRANSLATED] / machine.instructions


def regions(machine):
    scheduler = machine._engine.scheduler
    return scheduler.installed.regions if scheduler else []


def compile_quickly(module, optimise):
    return compile_region(module, False)


def hasty(delay=16):
    """Delays with which even a short loop is translated for each tier in turn."""
    return Delays(0, 0, 0, Price(delay, each=3, busy=1), Price(25 * delay, each=30, busy=1))


def boot(image, engine, stdin=b"some input\n", delay=16, **options):
    """The engine "regions" is the native one, translating after a short `delay`."""
    system = System(io.BytesIO(stdin), io.BytesIO(), io.BytesIO(), files=False)
    chosen = "native" if engine == "regions" else engine
    machine = Machine(image, ["program"], engine=chosen, **{"system": system} | options)
    if engine == "regions":
        machine._engine = Engine(hasty(delay))
    return machine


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
        "called": dict(counts.called),
        "memory": dict(machine.memory.pages()),
        "used": machine.memory.used,
        "caches": (counts.cache, machine.cache and machine.cache.tags),
        "errors": machine.system.stderr.getvalue(),
        "output": machine.system.stdout.getvalue(),
    }


def agree(image, limits=LIMITS, faults=0, **options):
    """Assert that Python, the native interpreter and regions agree. Returns the last machine."""
    slow = boot(image, "interpreter", limits=limits, **options)
    said, expected = finish(slow, faults), state(slow)
    for engine in ("native", "regions"):
        fast = boot(image, engine, limits=limits, **options)
        assert finish(fast, faults) == said, engine
        for part, value in state(fast).items():
            assert value == expected[part], (engine, part)
    return fast
