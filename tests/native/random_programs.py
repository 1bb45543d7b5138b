"""Seeded random programs: a loop over random instructions, with subroutines and trip handlers."""

import random
import struct

from mmix.image import Chunk, Image
from mmix.isa import BY_NAME, DATA_SEGMENT, MASK, OPCODES, POOL_SEGMENT, SIGN, STACK_SEGMENT, Form
from mmix.simulator import Limits
from tests.native.engines import agree

MAIN, SUBROUTINES = 0x200, (0x1000, 0x2000)
# Globals that the random instructions read but do not set.
COUNT, TEXT, DATA, FAR, EDGE, INDEX, STATUS = range(240, 247)
ONE, OTHER = 249, 250  # two instructions, which take turns in rX and in the code itself
FIRST_GLOBAL = 232

_STEERING = ("TRAP", "GO", "PUSHGO", "PUSHJ", "JMP", "POP", "RESUME", "SAVE", "UNSAVE", "LDVTS")
PLAIN = [op for op in OPCODES if op.operation not in _STEERING and not op.backward]


def tetra(name, x=0, y=0, z=0):
    return BY_NAME[name].code << 24 | x << 16 | y << 8 | z


def relative(name, x, distance):
    return tetra(name + "B" * (distance < 0), x) | distance & 0xFFFF


def image_of(code, registers, data=b""):
    """`code` maps addresses to tetrabytes, and `registers` are the globals before $255."""
    chunks = [Chunk(at, b"".join(t.to_bytes(4) for t in code[at])) for at in sorted(code)]
    return Image("random.mmo", [*chunks, Chunk(DATA_SEGMENT, data)], (*registers, MAIN))


def bits(x):
    return int.from_bytes(struct.pack(">d", x))


def octa(rng):
    """A number of the kinds that find mistakes."""
    power = 1 << rng.choice((7, 8, 15, 16, 31, 32, 52, 53, 62, 63, rng.randrange(64)))
    exponent = rng.choice((0, 1, 2, 572, 573, 897, 898, 1023, 1075, 1086, 1150, 1473, 2046, 2047))
    return MASK & rng.choice(
        (
            rng.randrange(-3, 4),
            rng.randrange(-70, 70),
            rng.getrandbits(64),
            rng.getrandbits(rng.randrange(1, 64)),
            rng.choice((1, -1)) * power + rng.randrange(-1, 2),
            bits(rng.randrange(-20, 20) / 4),
            bits(rng.uniform(-10, 10)),
            bits(rng.uniform(-1, 1) * 10.0 ** rng.randrange(-20, 20)),
            rng.choice((0, SIGN)) | exponent << 52 | rng.choice((0, rng.getrandbits(52))),
        )
    )


class Writer:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.locals = [*range(rng.choice((2, 5, 9))), rng.choice((3, 12, 60, 231))]
        self.settable = [*self.locals, *range(FIRST_GLOBAL, COUNT), 255]
        self.rewrites = rng.random() < 0.2

    def source(self):
        return self.rng.choice((*self.settable, *range(247, 255)))

    def plain(self, room):
        rng = self.rng
        op = rng.choice(PLAIN)
        x, y = rng.choice(self.settable), self.source()
        z = rng.choice((0, 1, 8, 63, 64, rng.randrange(256))) if op.immediate else self.source()
        if op.is_branch:
            return relative(op.name, self.source(), rng.randint(1, min(room, 5)))
        if op.form in (Form.MEMORY, Form.MEMORY_BYTE):
            y = rng.choice(
                (DATA, DATA, FAR, EDGE, TEXT if self.rewrites or op.code < 0x94 else DATA)
            )
            z = z if op.immediate else INDEX
        elif op.form in (Form.ROUNDED, Form.CONVERT):
            y = rng.choice((0, 0, 0, 1, 2, 3, 4))
        elif op.form is Form.GET:
            y, z = 0, rng.randrange(33)
        elif op.form is Form.PUT:
            x, y = rng.choice((0, 1, 1, 2, 3, 5, 6, 20, 20, 21, 23)), 0
            z = STATUS if x == 21 and not op.immediate else z
        elif op.form is Form.NUMBER:
            x, y, z = 0, 0, rng.randrange(5)
        return tetra(op.name, x, y, z)

    def body(self, address, length, callees):
        rng, code = self.rng, []
        while len(code) < length:
            here, luck = address + 4 * len(code), rng.random()
            hole = rng.choice((*self.locals, 255))
            if luck < 0.08 and callees:
                code.append(relative("PUSHJ", hole, (rng.choice(callees) - here) // 4))
            elif luck < 0.10 and callees:
                code += [tetra("SETL", 239) | rng.choice(callees), tetra("PUSHGOI", hole, 239)]
            elif luck < 0.12:
                code += [relative("GETA", 239, 2), tetra("GOI", rng.choice(self.settable), 239)]
            elif luck < 0.13:
                code += [tetra("SAVE", 253), self.plain(1), tetra("UNSAVE", 0, 0, 253)]
            elif luck < 0.15:
                code += [tetra("ADDUI", 255, DATA, rng.randrange(256)), tetra("TRAP", 0, 7, 1)]
            elif luck < 0.18:
                code += self.varying()
            else:
                code.append(self.plain(length - len(code)))
        return code

    def varying(self):
        choose = [tetra("ORI", 238, ONE), tetra("CSOD", 238, COUNT, OTHER)]
        if self.rng.random() < 0.5:
            return [*choose, relative("GETA", 239, 2), tetra("STTUI", 238, 239), tetra("SWYM")]
        operands = [tetra("PUT", 26, 0, self.source()), tetra("PUT", 27, 0, self.source())]
        resume = [relative("GETA", 239, 4), tetra("PUT", 24, 0, 239), tetra("PUT", 25, 0, 238)]
        return [*choose, *operands, *resume, tetra("RESUME")]

    def insertion(self):
        rng = self.rng
        call = [tetra("SETL", 237) | 5, relative("PUSHJ", 1, 1), tetra("JMP", 0, 0, 1)]
        instruction = self.plain(2) if rng.random() < 0.9 else rng.choice(call)
        return rng.choice((0, 0, 0, 1, 1, 2, 128)) << 56 | instruction

    def subroutine(self, address, callees):
        keep = 247 + SUBROUTINES.index(address)
        body = self.body(address + 4, self.rng.randrange(1, 12), callees)
        results = self.rng.choice((0, 1, 1, 2, 5, 255))
        return [tetra("GET", keep, 0, 4), *body, tetra("PUT", 4, 0, keep), tetra("POP", results)]

    def image(self):
        rng = self.rng
        main = self.body(MAIN, rng.randrange(5, 50), SUBROUTINES)
        main += [tetra("ADDUI", INDEX, INDEX, 11), tetra("SUBUI", COUNT, COUNT, 1)]
        main.append(relative("PBP", COUNT, -len(main)))
        handler = [tetra("INCL", 254, 0, 1), tetra("GET", 255, 0, 0), tetra("RESUME"), 0]
        code = {
            0: handler * 9,
            MAIN - 4: [0],
            MAIN: main,
            SUBROUTINES[0]: self.subroutine(SUBROUTINES[0], SUBROUTINES[1:]),
            SUBROUTINES[1]: self.subroutine(SUBROUTINES[1], ()),
        }
        registers = {k: octa(rng) for k in range(FIRST_GLOBAL, 255)} | {
            COUNT: 40,
            ONE: self.insertion(),
            OTHER: self.insertion(),
            TEXT: MAIN,
            DATA: DATA_SEGMENT,
            FAR: rng.getrandbits(63),
            EDGE: rng.choice((DATA_SEGMENT, POOL_SEGMENT + (1 << 20), STACK_SEGMENT, SIGN)) - 200,
            INDEX: 0,
            STATUS: rng.choice((0, 1, rng.getrandbits(2) << 16, rng.getrandbits(18))),
        }
        data = b"".join(octa(rng).to_bytes(8) for _ in range(100))
        return image_of(code, registers.values(), data)


def check_program(seed):
    """Hold the engines equal on a random program, some of them cut short by a limit."""
    rng = random.Random(seed)
    instructions = rng.choice((8000, 8000, rng.randrange(3000)))
    limits = Limits(instructions, rng.choice((1 << 30, 1 << 30, 4096 * rng.randrange(6, 10))))
    return agree(Writer(seed).image(), limits, faults=200, ring=rng.choice((256, 256, 512)))


def _operands(rng):
    """y, z, rA, and the value of rD, rE, rM and rP. Traps for exceptions are seldom enabled."""
    y = octa(rng)
    z = rng.choice((y, y ^ SIGN, y + 1 & MASK, *(octa(rng) for _ in range(7))))
    status = rng.choice((0, 0, 0, 1, 2, 3)) << 16 | rng.choice((0, 1, 0xFF, rng.getrandbits(8)))
    status |= rng.getrandbits(8) << 8 if rng.random() < 0.15 else 0
    return y, z, status, rng.choice((0, y, bits(rng.random()), octa(rng)))


def _trial(op, rng):
    """Do `op` on $1 and $2, and log $5, rA, rH, rR and the octabyte at FAR."""
    y, z = 1, rng.choice((0, 1, 7, 63, 64, 255)) if op.immediate else 2
    if op.form in (Form.ROUNDED, Form.CONVERT):
        y = rng.choice((0, 0, 0, 1, 2, 3, 4))
    elif op.form in (Form.MEMORY, Form.MEMORY_BYTE):
        y, z = FAR, rng.randrange(8) if op.immediate else INDEX
    code = [tetra("PUT", 21, 0, 3), tetra("ORI", 5, 1), tetra("STOUI", 2, FAR)]
    code += [relative(op.name, 1, 1) if op.is_branch else tetra(op.name, 5, y, z)]
    code += [tetra("GET", 6, 0, 21), tetra("GET", 7, 0, 3), tetra("GET", 8, 0, 6)]
    code += [tetra("LDOUI", 9, FAR), *(tetra("STOUI", 5 + k, EDGE, 8 * k) for k in range(5))]
    return [*code, tetra("ADDUI", EDGE, EDGE, 40)]


ARITHMETIC = [
    op for op in PLAIN if op.form not in (Form.GET, Form.PUT, Form.NUMBER) and op.name != "TRIP"
]
BATCH = 8


def check_arithmetic(seed, rounds):
    """Hold the engines equal on a batch of opcodes, which `seed` numbers, with random operands."""
    rng = random.Random(seed)
    main = [tetra("LDOUI", 1 + k, DATA, 8 * k) for k in range(4)]
    main += [tetra("PUT", special, 0, 4) for special in (1, 2, 5, 23)]
    for k in range(BATCH):
        main += _trial(ARITHMETIC[(BATCH * seed + k) % len(ARITHMETIC)], rng)
    main += [tetra("ADDUI", DATA, DATA, 32), tetra("SUBUI", COUNT, COUNT, 1)]
    main.append(relative("PBP", COUNT, -len(main)))
    handler = [tetra("INCL", 254, 0, 1), tetra("GET", 255, 0, 0), tetra("RESUME"), 0]
    registers = dict.fromkeys(range(FIRST_GLOBAL, 255), 0)
    registers |= {COUNT: rounds, DATA: DATA_SEGMENT, FAR: POOL_SEGMENT + 800, INDEX: 5}
    registers[EDGE] = POOL_SEGMENT + 1000
    data = b"".join(x.to_bytes(8) for _ in range(rounds) for x in _operands(rng))
    return agree(image_of({0: handler * 9, MAIN: main}, registers.values(), data))
