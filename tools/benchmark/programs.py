"""The sources that the benchmark runs: those of the folder mmixal, and some that are made up."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

COMPUTING = ("sieve", "sort", "recursion", "floating", "strings", "dispatch")
HELLO = """\
        LOC   #100
Main    GETA  $255,Text
        TRAP  0,Fputs,StdOut
        SET   $255,0
        TRAP  0,Halt,0
Text    BYTE  "Hello, world",#a,0
"""

_FOLDER = Path(__file__).with_name("mmixal")


def _finished(text: str, rounds: int) -> str:
    return f"Rounds IS {rounds}\n{text}{(_FOLDER / 'report.mms').read_text()}"


def stored(name: str, rounds: int) -> str:
    return _finished((_FOLDER / f"{name}.mms").read_text(), rounds)


def _loop(body: str, rounds: int, before: str = "") -> str:
    start = f"n GREG Rounds\ndata GREG Data_Segment\n{before} LOC #10000\nMain SWYM\n"
    return _finished(f"{start}{body} SUB n,n,1\n BZ n,@+8\n JMP Main\n JMP Report\n", rounds)


def flat(length: int, rounds: int) -> str:
    """A loop of about so many instructions, with no inner loop."""
    part = " LDOU $1,data,{0}\n 2ADDU $0,$0,$1\n BOD $0,@+8\n XOR $0,$0,n\n STOU $0,data,{0}\n"
    return _loop("".join(part.format(8 * (k % 31)) for k in range(length // 5)), rounds)


def rewriting(places: int, rounds: int) -> str:
    """A loop that gives each of its INCL instructions a new operand, just before doing it."""
    return _loop(" GETA $1,@+8\n STWU n,$1,2\n INCL $0,0\n" * places, rounds)


def creeping(rounds: int) -> str:
    """A loop that rewrites one more of its own instructions every 32 rounds."""
    patch = " SRU $1,n,5\n AND $1,$1,255\n GETA $2,1F\n 4ADDU $2,$1,$2\n STBU n,$2,3\n1H IS @\n"
    return _loop(patch + " INCL $0,1\n" * 256, rounds)


def compiled(functions: int, rounds: int) -> str:
    """Like a compiler's output: functions of 50 instructions, with frames, branches and calls."""
    rng, lines = random.Random(functions), ["sp GREG Data_Segment+#8000\n LOC #20000"]
    for k in range(functions):
        lines += [f"F{k} SUBU sp,sp,64", " GET $8,rJ", " STOU $0,sp,0"]
        for _ in range(7):
            x, y, z = (f"${rng.randrange(8)}" for _ in range(3))
            operation = rng.choice(("ADDU", "SUBU", "XOR", "OR", "AND", "CMP", "8ADDU", "CSN"))
            lines += [f" LDOU {x},sp,{8 * rng.randrange(8)}", f" {operation} {y},{x},{z}"]
            lines += [f" {rng.choice(('BZ', 'BN', 'PBNN'))} {y},@+12", f" SRU {z},{y},3"]
            lines += [f" INCL {x},{rng.randrange(999)}", f" STTU {z},sp,{4 * rng.randrange(16)}"]
        lines.append(f" PUSHJ $9,F{k + 1}" if k % 5 < 4 else " SWYM")
        lines += [" ADDU $0,$0,$9", " PUT rJ,$8", " ADDU sp,sp,64", " POP 1,0"]
    call = " SET $2,n\n PUSHJ $1,F{}\n ADDU $0,$0,$1\n"
    return _loop("".join(map(call.format, range(0, functions, 5))), rounds, "\n".join(lines) + "\n")


_HANDLER = " LOC #{:x}\n INCL $0,1\n GET $255,rB\n RESUME\n"
_WORK = " ADDU $1,$1,n\n XOR $0,$0,$1\n"
_CELL = " SETH $2,#9e37\n ORML $2,#79b9\n MULU $1,$1,$2\n SRU $1,$1,3\n ORH $1,#2000\n"


def looping(body: str, before: str = "") -> Callable[[int], str]:
    return lambda rounds: _loop(body, rounds, before)


def copying(call: str, source: str = "StdIn", sink: str = "StdOut") -> Callable[[int], str]:
    """Each round copies a line, or a byte. The files are `input` and `copy`."""
    data = f" LOC Data_Segment\n OCTA @+256,{1 if call == 'Fread' else 200},1F,0,2F,1\n"
    data += '1H BYTE "input",0\n2H BYTE "copy",0\n'
    opening = " LOC #f0\n JMP 1F\n LOC #1000\n1H ADDU $255,data,16\n TRAP 0,Fopen,3\n"
    opening += " ADDU $255,data,32\n TRAP 0,Fopen,4\n JMP Main\n"
    write = " SET $255,data\n TRAP 0,Fwrite" if call == "Fread" else " LDO $255,data\n TRAP 0,Fputs"
    return looping(f" SET $255,data\n TRAP 0,{call},{source}\n{write},{sink}\n", data + opening)


class Shape(NamedTuple):
    source: Callable[[int], str]
    """For a number of rounds."""
    options: tuple[str, ...] = ()
    reads: int = 0
    """The bytes of input that a round takes."""


def lines(size: int) -> Iterator[bytes]:
    """Input of at least so many bytes, in lines of 40. It comes in parts, since the peak memory of
    this process would be taken for that of its children."""
    for left in range(size // 40 + 1, 0, -1000):
        yield b"The input comes in lines of forty bytes\n" * min(left, 1000)


SHAPES = {
    **{name: Shape(partial(stored, name)) for name in (*COMPUTING, "output")},
    **{f"flat loop of {n:,}": Shape(partial(flat, n)) for n in (200, 2000, 50_000)},
    **{f"{n} functions of 50 instructions": Shape(partial(compiled, n)) for n in (50, 500)},
    "copies standard input by lines": Shape(copying("Fgets"), reads=40),
    "copies standard input by bytes": Shape(copying("Fread"), reads=1),
    "copies a file by lines": Shape(copying("Fgets", "3", "4"), reads=40),
    "`TRIP` every ten instructions": Shape(looping(f"{_WORK} TRIP\n", _HANDLER.format(0))),
    "overflow trip every twelve": Shape(
        looping(" SETL $1,#4000\n PUT rA,$1\n SETH $1,#7000\n ADD $1,$1,$1\n", _HANDLER.format(32))
    ),
    **{f"flat loop of 20 under `{o}`": Shape(partial(flat, 20), (o,)) for o in ("-r", "-e")},
    "data in 20,000 distant places": Shape(
        looping(f" SET $2,20000\n DIVU $1,n,$2\n GET $1,rR\n{_CELL} LDO $0,$1,0\n STO n,$1,0\n")
    ),
    "NaNs": Shape(
        looping(" SETH $1,#7ff8\n FLOT $2,n\n FADD $3,$1,$2\n FMUL $0,$3,$2\n FCMP $4,$0,$2\n")
    ),
    "subnormal numbers, rounded up": Shape(
        looping(" SETML $1,2\n PUT rA,$1\n FLOT $2,n\n FDIV $3,n,$2\n FADD $0,$0,$3\n")
    ),
    "divides by zero": Shape(looping(f"{_WORK} DIV $2,n,0\n DIVU $3,n,0\n")),
    "reads rI and rU": Shape(looping(" GET $1,rI\n GET $2,rU\n XOR $0,$1,$2\n")),
    "`SAVE`, `PUT` of rG and `UNSAVE`": Shape(
        looping(f"{_WORK} SAVE $255,0\n PUT rG,200\n UNSAVE $255\n")
    ),
    "rewrites 1 instruction all the time": Shape(partial(rewriting, 1)),
    "rewrites 300 instructions all the time": Shape(partial(rewriting, 300)),
    "rewrites another instruction now and then": Shape(creeping),
}
