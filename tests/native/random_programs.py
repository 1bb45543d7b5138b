"""Seeded random programs: a loop over random instructions, with subroutines and trip handlers."""

import random
import struct

from mmix.image import Chunk, Image
from mmix.isa import BY_NAME, DATA_SEGMENT, MASK, OPCODES, POOL_SEGMENT, SIGN, STACK_SEGMENT, Form
from mmix.machine.decoding import is_branch

MAIN, SUBROUTINES = 0x200, (0x1000, 0x2000)
# Globals that the random instructions read but do not set.
COUNT, TEXT, DATA, FAR, EDGE, INDEX, STATUS = range(240, 247)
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
        if is_branch(op):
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
                code += [tetra("SAVE", 239), tetra("UNSAVE", 0, 0, 239)]
            elif luck < 0.15:
                code += [tetra("ADDUI", 255, DATA, rng.randrange(256)), tetra("TRAP", 0, 7, 1)]
            else:
                code.append(self.plain(length - len(code)))
        return code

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
            TEXT: MAIN,
            DATA: DATA_SEGMENT,
            FAR: rng.getrandbits(63),
            EDGE: rng.choice((DATA_SEGMENT, POOL_SEGMENT + (1 << 20), STACK_SEGMENT, SIGN)) - 200,
            INDEX: 0,
            STATUS: rng.choice((0, 1, rng.getrandbits(2) << 16, rng.getrandbits(18))),
        }
        data = b"".join(octa(rng).to_bytes(8) for _ in range(100))
        return image_of(code, registers.values(), data)


def random_image(seed):
    return Writer(seed).image()
