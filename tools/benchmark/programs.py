"""The sources that the benchmark runs: those of the folder mmixal, and some that are made up."""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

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


def many_functions(functions: int, rounds: int) -> str:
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


def copying(call: str, rounds: int, source: str = "StdIn", sink: str = "StdOut") -> str:
    """Each round copies a line, or a byte. Handles 3 and 4 are the files `input` and `copy`."""
    data = f" LOC Data_Segment\n OCTA @+256,{1 if call == 'Fread' else 200},1F,0,2F,1\n"
    data += '1H BYTE "input",0\n2H BYTE "copy",0\n'
    opening = " LOC #f0\n JMP 1F\n LOC #1000\n1H ADDU $255,data,16\n TRAP 0,Fopen,3\n"
    opening += " ADDU $255,data,32\n TRAP 0,Fopen,4\n JMP Main\n"
    write = " SET $255,data\n TRAP 0,Fwrite" if call == "Fread" else " LDO $255,data\n TRAP 0,Fputs"
    body = f" SET $255,data\n TRAP 0,{call},{source}\n{write},{sink}\n"
    return _loop(body, rounds, data + opening)


def tripping(rounds: int) -> str:
    handler = " LOC 0\n INCL $0,1\n GET $255,rB\n RESUME\n"
    return _loop(" ADDU $1,$1,n\n XOR $0,$0,$1\n TRIP\n", rounds, handler)


def lines(count: int) -> Iterator[bytes]:
    """So many lines of input. They come in parts, since the peak memory of this process would be
    taken for that of its children."""
    for left in range(count, 0, -1000):
        yield b"The input comes in lines of forty bytes\n" * min(left, 1000)


class Program(NamedTuple):
    source: str
    options: tuple[str, ...] = ()
    lines_read: int = 0


LONG = {
    "sieve": Program(stored("sieve", 330)),
    "sort": Program(stored("sort", 180)),
    "recursion": Program(stored("recursion", 2000)),
    "floating": Program(stored("floating", 1100)),
    "strings": Program(stored("strings", 3600)),
    "dispatch": Program(stored("dispatch", 1600)),
}
SHORT = {
    "sort": Program(stored("sort", 7)),
    "prints numbers": Program(stored("output", 500_000)),
    "50 functions of 50 instructions": Program(many_functions(50, 12_000)),
    "copies standard input by lines": Program(copying("Fgets", 1_200_000), (), 1_200_000),
    "copies standard input by bytes": Program(copying("Fread", 1_600_000), (), 40_000),
    "copies a file by lines": Program(copying("Fgets", 1_200_000, "3", "4"), (), 1_200_000),
    "`TRIP` every ten instructions": Program(tripping(3_500_000)),
    "a loop under `-r`": Program(flat(20, 1_400_000), ("-r",)),
    "a loop under `-e`": Program(flat(20, 1_400_000), ("-e",)),
    "a loop with every instruction traced": Program(flat(200, 1000), ("-t9999999",)),
}
