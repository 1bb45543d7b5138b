"""Programs whose time goes into memory, or into the register stack.

MMIXware takes 8 KiB for each 2 KiB that a program touches, so those that keep reaching new places
start again after so many. That holds it to about 2 GiB.
"""

from __future__ import annotations

from collections.abc import Callable

from mmix.isa import DATA_SEGMENT, POOL_SEGMENT, STACK_SEGMENT
from tools.benchmark.programs import Shape, looping

_FAR = DATA_SEGMENT + (1 << 40)
_MIX = "mix GREG #9e3779b97f4a7c15\n"
_RANDOM = " MULU $1,$1,mix\n SRU $2,$1,29\n XOR $1,$1,$2\n"


def striding(start: int, bits: int, direction: str = "ADDU") -> Callable[[int], str]:
    """Each round stores into the next of 262,144 places, which are 2^bits bytes apart."""
    before = f"at GREG #{start:x}\nk GREG 0\nmask GREG {(1 << 18) - 1}\n"
    choice = f" AND $1,k,mask\n SLU $1,$1,{bits}\n {direction} $1,at,$1\n"
    return looping(f"{choice} STOU n,$1,0\n INCL k,1\n", before)


def hashing(places: int, bits: int, access: str) -> Callable[[int], str]:
    """Each round goes to one of so many random octabytes, in a table of 2^bits bytes."""
    before = f"{_MIX}at GREG #{_FAR:x}\nplaces GREG {places}\n"
    choice = f" DIVU $1,n,places\n GET $1,rR\n{_RANDOM} MULU $1,$1,mix\n SRU $1,$1,{64 - bits}\n"
    return looping(choice + access, before)


def filling(direction: str) -> Callable[[int], str]:
    """Each round stores the next octabyte of an array."""
    return looping(f" STOU n,at,0\n {direction} at,at,8\n", f"at GREG #{_FAR:x}\n")


def recursion(frame: int, depth: int | str) -> Callable[[int], str]:
    """Each call hides so many registers. A depth of "Rounds" makes one descent of the whole run."""
    before = f"""depth GREG {depth}
 LOC #8000
Sum BZ $0,1F
 GET $1,rJ
 SUB ${frame},$0,1
 PUSHJ ${frame - 1},Sum
 ADDU $0,$0,${frame - 1}
 PUT rJ,$1
1H POP 1,0
"""
    last = " SET n,1\n" if depth == "Rounds" else ""
    return looping(f" SET $2,depth\n PUSHJ $1,Sum\n ADDU $0,$0,$1\n{last}", before)


def switching(count: int) -> Callable[[int], str]:
    """Each round visits one of so many distant contexts. Each lies across the end of a page."""
    before = f"top GREG 0\nat GREG #{_FAR + 40:x}\ncount GREG {count}\n"
    choice = " DIVU $1,n,count\n GET $1,rR\n SLU $1,$1,32\n ADDU $255,$1,at\n"
    leaving = " SAVE top,0\n LDOU $1,top,0\n STOU $1,$255,0\n STOU top,$255,8\n UNSAVE $255\n"
    return looping(f"{choice}{leaving} SAVE $255,0\n LDOU $255,$255,8\n UNSAVE $255\n", before)


def generated(pages: int, length: int, spacing: int = 4096) -> Callable[[int], str]:
    """Writes so many pages of code, each with `length` INCLs and a jump, and runs it each round."""
    before = f"""at GREG #100000
step GREG {spacing}
pages GREG {pages}
length GREG {4 * length}
 LOC #f0
 JMP 1F
 LOC #8000
Model INCL $0,1
 ADDU $1,$1,step
 GO $2,$1,0
1H GETA $3,Model
 LDTU $4,$3,0
 LDTU $5,$3,4
 LDTU $6,$3,8
 SET $1,at
2H SET $2,length
 STTU $5,$1,$2
 ADDU $7,$2,4
 STTU $6,$1,$7
3H SUB $2,$2,4
 STTU $4,$1,$2
 PBP $2,3B
 ADDU $1,$1,step
 SUB pages,pages,1
 PBP pages,2B
 GETA $3,4F
 LDTU $4,$3,0
 STTU $4,$1,0
 JMP Main
4H GO $2,$3,0
"""
    return looping(" SET $1,at\n GETA $3,@+8\n GO $2,$1,0\n", before)


_COUNT = " LDOU $2,at,$1\n ADDU $0,$0,$2\n STOU n,at,$1\n"
_LOAD = " LDOU $2,at,$1\n ADDU $0,$0,$2\n"

SHAPES = {
    "a store every 4 KiB": Shape(striding(DATA_SEGMENT + (1 << 24), 12)),
    "a store every 4 KiB, downward": Shape(striding(STACK_SEGMENT - 8, 12, "SUBU")),
    "a store every 64 KiB": Shape(striding(POOL_SEGMENT + 4096, 16)),
    "a store every MiB, downward": Shape(striding(DATA_SEGMENT - 8, 20, "SUBU")),
    "a store every 4 GiB": Shape(striding(STACK_SEGMENT + (1 << 20), 32)),
    "fills an array": Shape(filling("ADDU")),
    "fills an array downward": Shape(filling("SUBU")),
    "a table of 16 MiB, used at random": Shape(hashing(1 << 40, 24, _COUNT)),
    "a table of 256 MiB, used at random": Shape(hashing(1 << 40, 28, _COUNT)),
    "100,000 keys in a table of 1 GiB": Shape(hashing(100_000, 30, _COUNT)),
    "1,000 keys in a table of 16 MiB": Shape(hashing(1000, 24, _COUNT)),
    "loads from 100,000 untouched places": Shape(hashing(100_000, 60, _LOAD)),
    "one very deep recursion": Shape(recursion(3, "Rounds")),
    "one very deep recursion, 100 registers a call": Shape(recursion(100, "Rounds")),
    **{f"recursion, {n} registers a call": Shape(recursion(n, 1000)) for n in (10, 30, 100, 240)},
    "1,000 coroutines with distant stacks": Shape(switching(1000)),
    "5,000 pages of code, 10 instructions each": Shape(generated(5000, 8)),
    "1,000 distant pages of code": Shape(generated(1000, 8, 1 << 32)),
    "a loop of 2 million instructions": Shape(generated(2000, 1022)),
}
