"""Random sequences of calls for input and output have one effect, whoever does them."""

import io
import random
from dataclasses import replace
from functools import cache

import pytest

from mmix.assembler import assemble
from mmix.machine.io import text_mode
from mmix.machine.io.system import System
from mmix.simulator import Limits
from tests.native import random_calls
from tests.native.engines import boot, finish, state
from tools.compare.runs import Case, Toolchain

driver = cache(lambda: assemble(random_calls.DRIVER))


def effects(seed, engine, folder, count=1500, files=True):
    """All that can be seen afterwards, and how many of the calls Python did."""
    rng, sequence = random.Random(seed), list(random_calls.calls(seed, count))
    for name, size in (("one", 9000), ("two", 100), ("three", 0)):
        (folder / name).write_bytes(random_calls.text(rng, size))
    out = io.BytesIO()
    streams = io.BytesIO(random_calls.text(rng, 3001)), out, out if seed % 2 else io.BytesIO()
    system = System(*streams, files=files, max_output=rng.choice((None, None, None, 50_000)))
    machine = boot(driver(), engine, system=system, limits=Limits(memory=1 << 24))
    for address, data in random_calls.memory(seed, sequence):
        machine.memory.write(address, data)
    said = finish(machine)
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    system.reset()
    return state(machine) | files | {"said": said}, sum(machine.executed.values()) / len(sequence)


@pytest.mark.parametrize("seed", range(6))
def test_native_code_does_what_python_does(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    expected, _ = effects(seed, "interpreter", tmp_path)
    found, python_share = effects(seed, "native", tmp_path)
    assert [part for part in expected if found[part] != expected[part]] == []
    assert python_share < 0.9  # it does every call that is refused, and all that seek


def test_it_does_so_in_a_folder_on_windows_too(tmp_path, monkeypatch):
    monkeypatch.setattr(text_mode, "TRANSLATES", True)
    runs = (effects(9, engine, tmp_path, files=tmp_path)[0] for engine in ("interpreter", "native"))
    assert next(runs) == next(runs)


def case(seed, count=1500):
    rng, sequence = random.Random(seed), list(random_calls.calls(seed, count, plain=True))
    files = {name: random_calls.text(rng, 9000) for name in ("one", "two", "typed")}
    return Case("calls", random_calls.source(seed, sequence).encode(), ("-ftyped",), files=files)


def test_mmixware_does_the_same(mmixware):
    theirs = Toolchain.mmixware(mmixware)
    ours = replace(Toolchain.ours("native"), assembler=theirs.assembler)
    expected = theirs.run(case(1))
    assert ours.run(case(1)) == expected and len(expected.output) > 50_000
