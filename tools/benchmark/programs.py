"""The sources that the benchmark runs: those of the folder mmixal, and some that are made up."""

from __future__ import annotations

from pathlib import Path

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
    """A loop that waits to be translated, and then rewrites one more of its own instructions."""
    patch = " SRU $1,n,5\n AND $1,$1,255\n GETA $2,1F\n 4ADDU $2,$1,$2\n STBU n,$2,3\n1H IS @\n"
    return _loop(patch + " INCL $0,1\n" * 256, rounds)


def tripping(rounds: int) -> str:
    """A loop that native code must leave at every other instruction."""
    handler = " LOC 0\n GET $255,rB\n RESUME\n"
    return _loop(" TRIP 0,0,0\n GET $1,rU\n ADDU $0,$0,$1\n", rounds, handler)


def awkward() -> dict[str, str]:
    """Programs on which translation is least likely to pay."""
    return {
        "50,000 flat instructions, once": flat(50_000, 1),
        "5,000 flat instructions, 45 times": flat(5000, 45),
        "5,000 flat instructions, 120 times": flat(5000, 120),
        "rewrites 1 instruction all the time": rewriting(1, 60_000),
        "rewrites 300 instructions all the time": rewriting(300, 400),
        "rewrites another instruction now and then": creeping(2000),
        "trips all the time": tripping(40_000),
        **{
            f"a loop that ends after {1000 * k:,} instructions": flat(20, 1000 * k // 22)
            for k in (10, 15, 20, 40)
        },
    }
