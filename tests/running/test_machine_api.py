"""`mmix.Machine`, and what `mmix.run` takes and gives beyond the command."""

import numpy as np
import pytest

from mmix.assembler import assemble
from mmix.errors import Fault, InputError, LimitExceeded
from mmix.running.in_memory import run
from mmix.running.machine import Machine

SUM = """\
k IS $2
sum GREG 0
 LOC Data_Segment
 GREG @
Total OCTA #0102030405060708
 LOC #100
Main SET k,3
Loop ADD sum,sum,k
 SUB k,k,1; PBP k,Loop
 STO sum,Total
 GETA $255,Text
 TRAP 0,Fputs,StdOut
 TRAP 0,Halt,0
Text BYTE "done",10,0
"""


@pytest.mark.parametrize("engine", ["interpreter", "native"])
def test_a_program_is_stepped_changed_and_run_on(engine):
    m = Machine(assemble(SUM), ["one"], engine=engine)
    assert (m.pc, m.register("$0"), m.load("Total", 2)) == (0x100, 2, 0x0102)
    m.step()
    assert (m.pc, m.register("k"), m.register(2), m.instructions) == (0x104, 3, 3, 1)
    m.run(until="Loop")
    assert (m.register("sum"), m.instructions) == (3, 4)
    m.set_register("k", 100)
    m.run()
    assert (m.halted, m.load("Total"), m.mems, m.stdout) == (True, 5053, 1, b"done\n")
    m.step()
    assert m.instructions == 4 + 300 + 4


def test_values_are_kept_modulo_their_size():
    m = Machine(assemble(SUM))
    m.set_register("rJ", -1)
    m.store(m.image.symbols["Total"].value + 1, 1, -2)
    assert (m.register("rJ"), m.load("Total", 4), m.mems) == (2**64 - 1, 0x01FE0304, 0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: m.register("summ"), "did you mean `sum`"),
        (lambda m: m.register("$256"), "no register"),
        (lambda m: m.register("Total"), "no register"),
        (lambda m: m.set_register("rG", 5), "rG"),
        (lambda m: m.load("Totl"), "did you mean `Total`"),
        (lambda m: m.load(0, 3), "1, 2, 4 or 8"),
        (lambda m: m.step(-1), "backward"),
        (lambda m: m.step(1.5), "a count is a whole number, not 1.5"),
        (lambda m: m.set_register("$1", "5"), "a value is a whole number"),
        (lambda m: m.store("Total", 8, 0.5), "a value is a whole number"),
        (lambda m: m.load(None), "is a whole number, not None"),
        (lambda _: Machine(None), "a name, a path or an Image"),
        (lambda _: Machine(SUM), "give it to mmix.assemble"),
    ],
)
def test_a_mistake_of_the_caller_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call(Machine(assemble(SUM)))


def test_the_integers_of_numpy_are_taken_as_numbers():
    machine = Machine(assemble(SUM))
    machine.set_register("$1", np.int64(-2))
    machine.store(np.int64(8), 8, np.int64(-3))
    assert (machine.register("$1"), machine.load(np.int32(8))) == (2**64 - 2, 2**64 - 3)


def test_faults_and_limits_are_raised():
    with pytest.raises(Fault):
        Machine(assemble(" LOC #100\nMain PUT rG,5\n")).step()
    with pytest.raises(LimitExceeded):
        Machine(assemble(SUM), max_instructions=5).run()


def test_a_result_has_the_profile_and_prints_as_a_report(tmp_path):
    path = tmp_path / "sum.mms"
    path.write_text(SUM)
    result = run(assemble(path))
    assert list(result.profile.values()) == [1, 3, 3, 3, 1, 1, 1, 1]
    assert (result.profile[0x104], result.line_profile[str(path), 9]) == (3, 6)
    assert str(result) == "done\nhalted, with exit status 5. Instructions: 14, mems: 1, oops: 24"


def test_a_builtin_name_is_run_unless_a_file_has_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    builtin = run("Q", max_instructions=1000)
    assert (builtin.outcome, builtin.diagnostics[0].severity) == ("halted", "warning")
    (tmp_path / "Q.mms").write_text(SUM)
    assert run("Q").stdout == b"done\n"
