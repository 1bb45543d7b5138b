"""Random MMIXAL programs that use every opcode and still come to an end.

A program is a loop of short pieces, each built around one opcode. The operands come from a table
of awkward values, through which the loop slides. Results are folded into a checksum, as is all
that a trip handler can see. At the end the program writes out its registers, stack and data.
"""

from __future__ import annotations

import random
import struct
import sys

from mmix.isa import MASK, OPCODES, SIGN, SPECIAL_REGISTERS, Form, Opcode

_BASES = ("data", "pool", "text", "far", "high")
_GLOBALS = ("g0", "g1", "g2", "g3")
_FREE_SPECIALS = ("rB", "rD", "rE", "rH", "rM", "rR", "rP", "rF", "rW", "rY", "rZZ", "rBB")
_SUBROUTINES = 4
_VALUES = 96

_FLOATS = (0.5, 1.0, 1.5, 2.5, 3.0, 0.1, 1e-3, 1e10, 1e-300, 1e300, 2.0**52, 2.0**63, 2.0**-126)
_EDGES = (
    *(0, 1, 2, 63, 64, 127, 128, 255, 1 << 15, 1 << 31, 1 << 32, 1 << 53, SIGN - 1, SIGN),
    *(1 << 52, 0x7FF << 52, 0x7FF8 << 48, 0x7FF4 << 48, 0x47EFFFFFF << 28, 0x36A << 52),
    *(int.from_bytes(struct.pack(">d", x), "big") for x in _FLOATS),
)

# Each of these is illegal or privileged, and so ends the run.
_FAULTS = (
    *("LDVTS $1,$2,$3", "LDVTS $1,$2,3", "SYNC 4", "SYNC 8", "PUT rK,1", "PUT rN,$1", "PUT rG,31"),
    *("TRAP 1,2,3", "TRAP 0,11,0", "TRAP 0,Halt,1", "RESUME 1", "TETRA #fa010000"),
    *("TETRA #fe1e0040", "TETRA #151e0502", "SETH t,#8000; LDO $30,t,0", "GO $1,data,0"),
    *("SETH t,#c000; STB $1,t,3", "SETML t,4; PUT rA,t", "SETH t,#300; PUT rX,t; RESUME"),
)

_OPENING = """\
sum GREG 1
t GREG 0
u GREG 0
h GREG 0
laps GREG 0
sp GREG Data_Segment+#8000
vals GREG Data_Segment+#1000
data GREG Data_Segment
pool GREG Pool_Segment+#100
text GREG #fff80
far GREG Data_Segment+#123456789ff80
high GREG Stack_Segment+#7000000
g0 GREG 0
g1 GREG 1
g2 GREG -1
g3 GREG #3ff0000000000000
"""

_HANDLER_AND_EXIT = """\
Trip GET h,rX; 2ADDU sum,sum,h; GET h,rY; 2ADDU sum,sum,h
 GET h,rZ; ADDU sum,sum,h; GET h,rW; ADDU sum,sum,h
 PUT rJ,$255; GET $255,rB; RESUME
Show SET $255,sp; STOU t,sp,0; STOU u,sp,8; TRAP 0,Fwrite,StdOut
 GO h,h,0
Word BYTE "lap ",0
"""


def awkward_value(rng: random.Random) -> int:
    """An octabyte that is likely to sit on an edge, as an integer or as a float."""
    kind = rng.randrange(8)
    if kind == 0:
        return rng.getrandbits(64)
    if kind == 1:
        return rng.getrandbits(rng.randrange(1, 64))
    if kind == 2:
        return rng.randrange(0x3F0, 0x440) << 52 | rng.getrandbits(52) | rng.choice((0, SIGN))
    value = rng.choice(_EDGES) + rng.choice((0, 0, 0, 1, -1))
    return rng.choice((value, value, -value, value ^ SIGN)) & MASK


class _Writer:
    """Makes the pieces. A piece is MMIXAL in which `;` parts statements, and `:` ends a label."""

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)

    def register(self) -> str:
        kind = self.rng.randrange(20)
        if kind < 3:
            return self.rng.choice(_GLOBALS)
        return f"${self.rng.randrange(40 if kind == 3 else 7)}"

    def byte(self) -> int:
        return self.rng.choice((0, 1, self.rng.randrange(66), self.rng.randrange(256)))

    def operand(self) -> tuple[str, str]:
        """A register, and usually the instruction that gives it a fresh value."""
        register = self.register()
        load = f"LDOU {register},vals,{8 * self.rng.randrange(32)};"
        return register, load if self.rng.randrange(4) else ""

    def compute(self, op: Opcode) -> str:
        x, (y, load_y), (z, load_z) = self.register(), self.operand(), self.operand()
        if op.immediate:
            z, load_z = str(self.byte()), ""
        if op.form in (Form.ROUNDED, Form.CONVERT, Form.NEGATE):
            y, load_y = str(self.byte() if op.form is Form.NEGATE else self.rng.randrange(5)), ""
        operands = f"{x},{y},{z}"
        if op.form is Form.WYDE:
            operands = f"{x},{self.rng.getrandbits(16)}"
        piece = f"{load_y}{load_z}{op.operation} {operands};2ADDU sum,sum,{x};"
        if self.rng.randrange(3) == 0:
            piece += f"GET t,{self.rng.choice(('rA', 'rA', 'rH', 'rR'))};ADDU sum,sum,t;"
        return piece

    def access(self, op: Opcode) -> str:
        x, load = self.operand()
        z = str(self.rng.randrange(256)) if op.immediate else "t"
        first = self.byte() if op.form is Form.MEMORY_BYTE else x
        piece = f"{load}AND t,sum,255;"
        base = self.rng.choice(_BASES)
        if op.operation == "CSWAP" and self.rng.randrange(2):
            piece += f"LDOU u,{base},{z};PUT rP,u;"
        return piece + f"{op.operation} {first},{base},{z};2ADDU sum,sum,{x};"

    def branch(self, op: Opcode) -> str:
        x, load = self.operand()
        jump = "JMP " if op.form is Form.JUMP else f"{op.operation} {x},"
        if op.backward:
            return f"{load}JMP 2F;1H:INCL sum,3;JMP 3F;2H:{jump}1B;3H:ADDU sum,sum,{x};"
        return f"{load}{jump}1F;INCL sum,5;1H:ADDU sum,sum,{x};"

    def go(self, op: Opcode, x: str, label: str) -> str:
        offset = 4 * self.rng.randrange(3)
        z = offset if op.immediate else "u"
        return f"GETA t,{label};SUBU t,t,{offset};SET u,{offset};{op.operation} {x},t,{z};"

    def call(self, op: Opcode, depth: int) -> str:
        """A call of a later subroutine, or of one written on the spot; POP may skip the INCL."""
        x = self.rng.choice((self.register(), self.register(), "$255", "$200"))
        if op.name == "PUSHJB" or depth >= _SUBROUTINES:
            label = "4B"
        else:
            label = f"Sub{self.rng.randrange(depth, _SUBROUTINES)}"
        push = self.go(op, x, label) if op.operation == "PUSHGO" else f"PUSHJ {x},{label};"
        return f"JMP 5F;4H:{self.pop()}5H:{push}INCL sum,7;GET t,rL;ADDU sum,sum,t;"

    def pop(self) -> str:
        return f"POP {self.rng.choice((0, 1, 1, 2, 3, 9))},{self.rng.randrange(2)};"

    def put(self, op: Opcode) -> str:
        kind = self.rng.randrange(6)
        if kind == 0:
            size = self.rng.randrange(12)
            return f"PUT rL,{size};" if op.immediate else f"SET t,{size};PUT rL,t;"
        if kind == 1:
            lower = "PUT rG,230;" if op.immediate else "SET u,230;PUT rG,u;"
            return f"PUT rL,30;GET t,rG;{lower}ADDU sum,sum,$231;SET $231,sum;PUT rG,t;"
        special = self.rng.choice(("rA", *_FREE_SPECIALS) if op.immediate else _FREE_SPECIALS)
        z, load = (str(self.byte()), "") if op.immediate else self.operand()
        return f"{load}PUT {special},{z};"

    def arithmetic_status(self) -> str:
        """Choose a rounding mode, and which exceptions trip."""
        enabled = self.rng.choice((0, 0, 255, self.rng.randrange(256)))
        mode = self.rng.choice((0, 0, 1, 2, 3))
        return f"GET t,rA;ADDU sum,sum,t;SETML t,{mode};ORL t,{enabled << 8};PUT rA,t;"

    def resume(self) -> str:
        """RESUME with each ropcode; the instruction it inserts has the global g0 as its $X."""
        ropcode = self.rng.choice((0, 1, 2, 0x80))
        code = self.rng.choice((0x04, 0x10, 0x18, 0x1C, 0x20, 0x21, 0x25, 0x38, 0x72, 0xC6, 0xE7))
        (y, load_y), (z, load_z) = self.operand(), self.operand()
        return (
            f"{load_y}{load_z}PUT rY,{y};PUT rZ,{z};GETA t,1F;PUT rW,t;"
            f"SETH t,{ropcode << 8};ORMH t,{self.rng.randrange(256) << 8};"
            f"ORML t,{code << 8}+(g0-$0);ORL t,#0102;PUT rX,t;RESUME;"
            "INCL sum,9;1H:ADDU sum,sum,g0;"
        )

    def rewrite(self) -> str:
        """Change the Z field, or the opcode, of an instruction just ahead or just behind."""
        change = self.rng.choice(("STBU sum,t,3;", "LDBU u,t,0;XOR u,u,4;STBU u,t,0;"))
        if self.rng.randrange(2):
            return f"GETA t,1F;{change}1H:ADDU sum,sum,1;"
        return f"1H:ADDU sum,sum,1;GETA t,1B;{change}"

    def piece(self, op: Opcode, depth: int) -> str:
        match op.operation:
            case "PUSHJ" | "PUSHGO" | "POP":
                return self.call(op, depth)
            case "GO":
                return self.go(op, self.register(), "1F") + "INCL sum,11;1H:SWYM;"
            case "PUT":
                return self.put(op)
            case "GET":  # rN tells when the simulator was built
                special = self.rng.choice([r for r in SPECIAL_REGISTERS if r != "rN"])
                return "GET {0},{1};ADDU sum,sum,{0};".format(self.register(), special)
            case "SAVE" | "UNSAVE":
                inside = self.compute(OPCODES[self.rng.randrange(0x18, 0x40)])
                return f"SAVE u,0;{inside}STOU sum,sp,0;UNSAVE u;LDOU sum,sp,0;"
            case "RESUME":
                return self.resume()
            case "TRAP":
                return "GETA $255,Word;TRAP 0,Fputs,StdOut;ADDU sum,sum,$255;"
            case "TRIP" | "SWYM":
                return f"{op.name} {self.byte()},{self.rng.randrange(9)},{self.byte()};"
            case "SYNC" | "LDVTS":
                return f"SYNC {self.rng.randrange(4)};"
        if op.form in (Form.RELATIVE, Form.JUMP):
            return self.branch(op)
        if op.form in (Form.FLOATING, Form.ROUNDED):  # these have the most cases
            return "".join(self.arithmetic_status() + self.compute(op) for _ in range(3))
        return self.access(op) if op.form in (Form.MEMORY, Form.MEMORY_BYTE) else self.compute(op)

    def pieces(self, opcodes: list[Opcode], depth: int) -> str:
        text = ""
        for op in opcodes:
            text += self.piece(op, depth)
            extra = self.rng.randrange(40)
            if extra < 3:
                text += self.arithmetic_status()
            elif extra == 3:
                text += self.rewrite()
            elif extra == 4:
                text += self.call(OPCODES[0xF2], depth)
        return text

    def subroutine(self, k: int) -> str:
        body = self.pieces(self.rng.choices(OPCODES, k=5), k + 1)
        return (
            f"Sub{k}:GET t,rJ;STOU t,sp,0;ADDU sp,sp,8;{body}"
            f"SUBU sp,sp,8;LDOU t,sp,0;PUT rJ,t;{self.pop()}"
        )

    def recursion(self) -> str:
        """A subroutine that goes deep enough to spill the ring of local registers."""
        hole = self.rng.randrange(3, 60)
        return (
            f"Deep:BZ $0,1F;GET $1,rJ;SET $2,sum;SUB ${hole + 1},$0,1;PUSHJ ${hole},Deep;"
            f"PUT rJ,$1;2ADDU sum,sum,$2;ADDU $0,$0,${hole};1H:POP 1,0;"
        )


def _lines(text: str) -> str:
    statements = (statement.rpartition(":") for statement in text.split(";") if statement.strip())
    return "".join(f"{label} {rest.strip()}\n" for label, _, rest in statements)


def random_program(seed: int, pieces: int = 64, laps: int = 24) -> str:
    """The source of one program. Consecutive seeds go through the opcodes `pieces` at a time."""
    writer = _Writer(seed)
    rng = writer.rng
    order = random.Random(seed * pieces // 256).sample(OPCODES, 256)
    opcodes = [order[(seed * pieces + k) % 256] for k in range(pieces)]
    text = "LOC Data_Segment;" + "".join(f"OCTA #{awkward_value(rng):x};" for _ in range(32))
    text += "LOC Data_Segment+#1000;"
    text += "".join(f"OCTA #{awkward_value(rng):x};" for _ in range(_VALUES))
    text += "".join(f"LOC {16 * k};JMP Trip;" for k in range(9)) + "LOC #100;"
    text += f"Main:SET laps,{laps};Lap:SET $9,{rng.randrange(30)};PUSHJ $8,Deep;"
    text += writer.pieces(opcodes, 0)
    text += f"SUB laps,laps,1;AND t,laps,{_VALUES - 33};SETH vals,#2000;INCL vals,#1000;"
    text += "8ADDU vals,t,vals;PBP laps,Lap;SAVE g0,0;"
    text += "SETH t,#6000;SUBU u,g0,t;ADDU u,u,8;GETA h,Show;GO h,h,0;"
    text += "".join(f"SET t,{base};SET u,256;GETA h,Show;GO h,h,0;" for base in _BASES)
    text += "SET $255,sum;"
    if seed % 2:
        text += _FAULTS[seed // 2 % len(_FAULTS)] + ";"
    text += "TRAP 0,Halt,0;" + writer.recursion()
    text += "".join(writer.subroutine(k) for k in range(_SUBROUTINES))
    return _OPENING + _lines(text) + _HANDLER_AND_EXIT


if __name__ == "__main__":
    print(random_program(int(sys.argv[1])), end="")
