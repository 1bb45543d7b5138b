"""Programs that try each arithmetic opcode on every pair from a table of awkward values.

The pairs are gone through once for each rounding mode; in two of the four passes every exception
trips. Each opcode has a checksum of its own, so a difference in the output names the culprit.
"""

from __future__ import annotations

import random
import sys

from mmix.isa import MASK, OPCODES, SIGN, Form, Opcode
from tools.compare.programs import awkward_value

_ALWAYS = (0, MASK, SIGN, 0x7FE << 52, 1 << 52 | 1)  # between them they raise every exception
_INTEGER = ("MUL", "MULU", "DIV", "DIVU", "ADD", "SUB", "SL", "SLU", "SR", "SRU")
_FLOATING = (Form.FLOATING, Form.ROUNDED, Form.CONVERT)

_FRAME = """\
x IS $0;y IS $1;z IS $2;t IS $3;i IS $4;j IS $5;pass IS $6;status IS $7;trips GREG 0
 LOC Data_Segment;sums GREG @; LOC @+256;values GREG @;Args IS @+{size}
{values}
 GREG @; OCTA Data_Segment,256;Short OCTA 0
{vectors}
 LOC #100;Trip GET $255,rX; 2ADDU trips,trips,$255; GET $255,rB; RESUME
Main SET pass,3
Pass ADD t,pass,{shift}; AND t,t,2; ZSNZ t,t,255; SL t,t,8; SL status,pass,16; OR status,status,t
 SET i,{size}-8
Row SET j,{size}-8
Pair LDOU y,values,i; LDOU z,values,j
 ADD t,i,j; SR t,t,1; LDOU t,values,t; PUT rD,t; PUT rE,t
{body}
 SUB j,j,8; PBNN j,Pair; SUB i,i,8; PBNN i,Row; SUB pass,pass,1; PBNN pass,Pass
 STOU trips,sums,248; LDA $255,Args; TRAP 0,Fwrite,StdOut; TRAP 0,Halt,0
"""


def _use(op: Opcode) -> str:
    if op.operation == "STSF":
        return " STSF y,Short; LDSF x,Short"
    if op.form in (Form.ROUNDED, Form.CONVERT):
        return f" {op.name} x,z"
    extra = {"DIV": "rR", "DIVU": "rR", "MULU": "rH"}.get(op.name)
    return f" {op.name} x,y,z" + (f"; GET t,{extra}; 2ADDU x,x,t" if extra else "")


def arithmetic_program(seed: int, count: int = 40) -> str:
    """The source of one program, with `count` values in its table."""
    rng = random.Random(seed)
    values = [*_ALWAYS, *(awkward_value(rng) for _ in range(count - len(_ALWAYS)))]
    chosen = (op for op in OPCODES if op.form in _FLOATING or op.name in (*_INTEGER, "STSF"))
    body = (
        f" PUT rA,status;{_use(op)}; GET t,rA; ADDU x,x,t; LDOU t,sums,{8 * k}\n"
        f" SRU $8,t,61; 8ADDU t,t,$8; ADDU t,t,x; STOU t,sums,{8 * k}"
        for k, op in enumerate(op for op in chosen if not op.immediate)
    )
    text = _FRAME.format(
        size=8 * count,
        shift=seed % 4,
        values="\n".join(f" OCTA #{value:x}" for value in values),
        vectors="\n".join(f" LOC {16 * k}; JMP Trip" for k in range(1, 9)),
        body="\n".join(body),
    )
    return text.replace(";", "\n")


if __name__ == "__main__":
    print(arithmetic_program(int(sys.argv[1])), end="")
