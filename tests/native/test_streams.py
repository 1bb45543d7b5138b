"""Input and output in native code."""

import io
import random

import pytest

from mmix.errors import LimitExceeded
from mmix.machine.io.system import System
from tests.native.engines import agree, boot, finish, native_share, program, state

DATA = """
Text   IS    Data_Segment+4096-16
       LOC   Data_Segment
args   GREG  @
       OCTA  Text+{offset},{size},Text+{offset},0,One,{mode},Two,BinaryWrite
One    BYTE  "one",0
Two    BYTE  "two",0
"""
OPEN = " ADDU $255,args,32\n TRAP 0,Fopen,3\n ADDU $255,args,48\n TRAP 0,Fopen,4\n"


def data(size, offset=0, mode="BinaryRead"):
    return DATA.format(size=size, offset=offset, mode=mode)


def copying(read, write, source="StdIn", *sinks):
    """Until the input ends, and with a sum of all results in $0."""
    argument = "SET $255,args" if write == "Fwrite" else "LDO $255,args"
    ended = "BNP" if read == "Fgetws" else "BN"
    writes = "".join(
        f" {argument}\n TRAP 0,{write},{sink}\n 2ADDU $0,$0,$255\n" for sink in sinks or ["StdOut"]
    )
    reading = f"1H SET $255,args\n TRAP 0,{read},{source}\n 2ADDU $0,$0,$255\n {ended} $255,2F\n"
    return f"{reading}{writes} JMP 1B\n2H SWYM"


class Trickle(io.BytesIO):
    """A pipe that has only a few bytes at a time, and notes what had been written by then."""

    def __init__(self, data, output):
        super().__init__(data)
        self.output, self.seen = output, []

    def read1(self, size):
        self.seen.append((self.tell(), self.output.passed_on))
        return super().read1(12)


class Flushed(io.BytesIO):
    passed_on = b""

    def flush(self):
        self.passed_on = self.getvalue()


@pytest.mark.parametrize("offset", [0, 1])
@pytest.mark.parametrize("size", [2, 3, 30])
@pytest.mark.parametrize(
    "calls", [("Fread", "Fwrite"), ("Fgets", "Fputs"), ("Fgetws", "Fputws")], ids="-".join
)
def test_odd_input_is_copied_alike_by_every_engine(calls, size, offset):
    typed = bytes(random.Random(size).choices(b"abc\n\n\0", k=601))
    machine = agree(program(copying(*calls), data(size, offset)), stdin=typed)
    assert machine.halted
    if not offset:
        assert native_share(machine) > 0.85


def test_more_than_a_buffer_of_lines_is_copied_whole():
    typed = b"".join(b"%d\n" % (k**5) for k in range(9000))
    machine = boot(program(copying("Fgets", "Fputs"), data(99)), "native", stdin=typed)
    machine.run()
    assert machine.system.stdout.getvalue() == typed and len(typed) > 1 << 17
    assert native_share(machine) > 0.999


def test_all_that_was_written_has_appeared_before_any_wait_for_input():
    typed, output = b"one\ntwo\nsix\n" * 20, Flushed()
    stdin = Trickle(typed, output)
    image = program(copying("Fgets", "Fputs"), data(99))
    boot(image, "native", system=System(stdin, output, io.BytesIO())).run()
    assert stdin.seen == [(k, typed[:k]) for k in range(0, len(typed) + 1, 12)]


def test_output_and_errors_keep_their_order():
    both, image = io.BytesIO(), program(copying("Fread", "Fwrite", 0, 1, 1, 2, 2), data(1))
    boot(image, "native", system=System(io.BytesIO(b"abcdef"), both, both)).run()
    assert both.getvalue() == b"aaaabbbbccccddddeeeeffff"


def test_files_are_read_and_written_natively(tmp_path):
    (tmp_path / "one").write_bytes(text := bytes(range(256)) * 400)
    system = System(io.BytesIO(), io.BytesIO(), io.BytesIO(), files=tmp_path)
    image = program(OPEN + copying("Fread", "Fwrite", 3, 4, "StdOut"), data(4))
    machine = boot(image, "native", system=system)
    machine.run()
    assert (tmp_path / "two").read_bytes() == system.stdout.getvalue() == text
    assert native_share(machine) > 0.999
    system.reset()


@pytest.mark.parametrize("engine", ["interpreter", "native"])
@pytest.mark.parametrize(
    ("seek", "result"), [("SET $255,2", b"ababab"), ("SETH $255,1", b"abcdab")]
)
def test_reading_ahead_does_not_move_a_file_for_the_program(tmp_path, engine, seek, result):
    def call(function):
        return f" SET $255,args\n TRAP 0,{function},3\n"

    code = f"""{OPEN} LDO $1,args\n SETL $2,#6364\n STWU $2,$1\n{call("Fwrite") * 3}
 SET $255,0\n TRAP 0,Fseek,3\n SETL $2,#6162\n STWU $2,$1\n{call("Fwrite") * 3}
 SET $255,2\n TRAP 0,Fseek,3\n SETL $2,#6364\n STWU $2,$1\n{call("Fwrite")}
 SET $255,0\n TRAP 0,Fseek,3\n{call("Fread") * 2} TRAP 0,Ftell,3\n SET $0,$255
 SETL $2,#6162\n STWU $2,$1\n {seek}\n TRAP 0,Fseek,3\n{call("Fwrite")}"""
    system = System(io.BytesIO(), io.BytesIO(), io.BytesIO(), files=tmp_path)
    machine = boot(program(code, data(2, mode="BinaryReadWrite")), engine, system=system)
    machine.run()
    system.reset()
    assert (machine.register(0), (tmp_path / "one").read_bytes()) == (4, result)


@pytest.mark.parametrize("limit", [0, 5, 6, 7, 1000])
def test_the_output_limit_is_met_at_the_same_call(limit):
    image, results = program(copying("Fread", "Fwrite"), data(3)), []
    for engine in ("interpreter", "native"):
        system = System(io.BytesIO(bytes(2000)), io.BytesIO(), io.BytesIO(), max_output=limit)
        with pytest.raises(LimitExceeded, match="writes more"):
            (machine := boot(image, engine, system=system)).run()
        results.append(state(machine))
    assert results[0] == results[1] and len(results[0]["output"]) == limit


def test_input_that_was_read_ahead_outlasts_a_restart():
    image = program(" SET $255,args\n TRAP 0,Fgets,StdIn\n LDO $1,args\n LDB $0,$1", data(9))
    machine = boot(image, "native", stdin=b"a\nb\n")
    for letter in b"ab":
        assert not finish(machine) and machine.register(0) == letter
        machine.restart()


@pytest.mark.parametrize("call", ["Fread,StdIn", "Fgets,StdIn", "Fputs,StdOut"])
def test_a_call_that_finds_nothing_again_and_again_stays_in_native_code(call):
    argument = "SET $255,$9" if "Out" in call else "SET $255,args"
    code = f""" SET $255,args\n ADDU $255,$255,64\n TRAP 0,Fputs,StdOut\n SET $1,500
1H {argument}\n TRAP 0,{call}\n 2ADDU $0,$0,$255\n SUB $1,$1,1\n PBP $1,1B"""
    assert native_share(agree(program(code, data(3)))) > 0.98


def test_a_string_is_not_cut_where_the_buffer_is_full():
    code = " SET $1,200\n1H LDO $255,args\n TRAP 0,Fputs,StdOut\n SUB $1,$1,1\n PBP $1,1B"
    text = " LOC Text\n" + ' BYTE "0123456789"\n' * 70
    assert agree(program(code, data(0) + text)).system.stdout.getvalue() == b"0123456789" * 14000
