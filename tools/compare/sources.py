"""Random MMIXAL sources that use every feature of the language. They are not meant to run.

Most have no error and many draw warnings. They keep clear of the few places where MMIXware's
assembler departs from its specification, which docs/reference/assembler.md lists.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass

from mmix.assembler.operations import OPERATIONS
from mmix.assembler.symbols import PREDEFINED

_INSTRUCTIONS = sorted(name for name, operation in OPERATIONS.items() if operation.form)
_DATA = ("BYTE", "BYTE", "WYDE", "TETRA", "OCTA")
_ALPHABETS = ("ab", "abcxyz", "MainrAB_", "DFHIPRSTUVWXZ", "a:Z", "\x7f\x80\x98\xc3\xa9\xffz")
_CHARACTERS = "abz ;,%'()#$\\\t\x98\xe9\xff"
_ORIGINS = (0, 0x100, 0xFFFFFF00, 0x123456789, 0x1FFFFFFFFFF00000, 0x9000000000000000)
_SEGMENTS = (0x2000000000000000, 0x2000000100000000, 0x2001000000000000, 0x4000000000000098)
_EDGES = (0, 1, 0x98, 255, 256, 0xFFFF, 0x98000001, 1 << 32, 1 << 61, 1 << 63, (1 << 64) - 1)


@dataclass(frozen=True)
class Sample:
    """A source, and the options -x and -b to assemble it with."""

    source: bytes
    expand: bool = False
    width: int = 72


def random_source(seed: int) -> Sample:
    """The same sample for the same seed."""
    return _Author(random.Random(seed)).sample()


class _Author:
    """Writes one source. Code stays near `origin`, so that branches reach their targets."""

    def __init__(self, rng: random.Random) -> None:
        self.rng, self.expand = rng, rng.random() < 0.5
        self.origin = rng.choice(_ORIGINS)
        self.alphabets = rng.sample(_ALPHABETS, 2)
        self.prefix = ""
        self.taken = {"Main", *PREDEFINED}
        self.numbers = rng.sample(sorted(PREDEFINED), 4)
        self.registers: list[str] = []
        self.labels: list[str] = []
        self.awaited = ["Main"]
        self.bases: list[int] = []
        self.statements: list[str] = []

    def sample(self) -> Sample:
        rng = self.rng
        self.go_to_code()
        for _ in range(rng.choice((3, 10, 30, 60))):
            moves: list[Callable[[], None]] = [self.instruction, self.data, self.definition]
            moves += [self.go_to_code, self.excursion, self.special, self.far_jump, self.set_prefix]
            rng.choices(moves, (12, 4, 5, 2, 1, 1, 0.4, 1))[0]()
        while self.awaited:
            self.say(self.settle(), "SWYM")
        return self.lay_out()

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def say(self, label: str, opcode: str, *operands: str) -> None:
        gap = self.rng.choice((" ", " ", "\t", "   ", " \t"))
        self.statements.append(f"{label}{gap}{opcode}{gap}{','.join(operands)}")

    def lay_out(self) -> Sample:
        """Join statements into lines, among comments and line directives."""
        rng = self.rng
        lines: list[str] = []
        for statement in self.statements:
            if lines and len(lines[-1]) < 40 and self.chance(0.2):
                lines[-1] += rng.choice((";", " ;")) + statement
            else:
                lines.append(statement)
        width = max(rng.choice((72, 72, 80, 250)), *map(len, lines))
        text = ""
        for line in lines:
            if self.chance(0.1):
                directive = f'# {rng.choice((1, 7, 60000))} "{rng.choice(("a", "four", "b.mms"))}"'
                text += rng.choice(("", "% note", "* a;b", "  // c", "Lone", directive)) + "\n"
            comment = rng.choice((" % it's; so", "\t// x", " %" + "-" * rng.randrange(90)))
            text += line + comment * self.chance(0.3) + "\n"
        return Sample(text.encode("latin-1"), self.expand, width)

    def fresh(self) -> str:
        """A new full name, which often extends an old one."""
        rng = self.rng
        name = rng.choice((self.prefix, self.prefix, rng.choice(sorted(self.taken))[:-1]))
        name += rng.choice(rng.choice(self.alphabets))
        while name in self.taken or self.chance(0.4):
            name += rng.choice(rng.choice(self.alphabets) + "01")
        self.taken.add(name)
        return name

    def spell(self, name: str) -> str:
        """A way to write a full name under the current prefix."""
        if name[0].isdigit():
            return name
        rest = name[len(self.prefix) :]
        is_short = name.startswith(self.prefix) and rest[:1] > ":"
        return rest if is_short and self.chance(0.9) else ":" + name

    def constant(self) -> str:
        rng = self.rng
        number = rng.choice((rng.randrange(9), rng.choice(_EDGES), rng.getrandbits(70)))
        quoted = "'" + rng.choice(_CHARACTERS + '"') + "'"
        return rng.choice((str(number), f"#{number:x}", f"#{number:X}", quoted))

    def expression(self, depth: int = 2) -> str:
        rng = self.rng
        if not depth or self.chance(0.3):
            symbol = self.spell(rng.choice(self.numbers + self.labels))
            others = ("@", f"{rng.randrange(10)}B", symbol, symbol, "&" + symbol)
            return self.constant() if self.chance(0.5) else rng.choice(others)
        left, right = self.expression(depth - 1), self.expression(depth - 1)
        sign = rng.choice(("+", "-", "|", "^", "*", "/", "//", "%", "<<", ">>", "&"))
        unary, difference = f"{rng.choice('+-~')}({left})", f"({self.register()}-$1)"
        return rng.choice((left + sign + right, f"({left}){sign}({right})", unary, difference))

    def number(self, bits: int) -> str:
        """A number that nearly always fits."""
        if self.chance(0.03):
            return self.rng.choice((self.expression(), self.register(), "(1", "2)", '""'))
        if self.chance(0.3):
            return f"({self.expression()})&#{(1 << bits) - 1:x}"
        return str(self.rng.choice((self.rng.getrandbits(bits), 0x98 << bits - 8)))

    def register(self) -> str:
        rng = self.rng
        if self.registers and self.chance(0.5):
            return self.spell(rng.choice(self.registers)) + rng.choice(("", "", "", "+1", "-1"))
        number = rng.randrange(258)
        return rng.choice((f"${number}", f"${number}", f"$#{number:x}", f"1+$({number})"))

    def target(self) -> str:
        """An address in the code, known or not."""
        rng = self.rng
        if self.chance(0.4):
            known = self.spell(rng.choice(self.labels)) if self.labels else "@"
            return rng.choice((known, "@")) + rng.choice(("", "", "", "+8", "-4*9", "+1"))
        name = rng.choice((self.fresh(), f"{rng.randrange(10)}F", *self.awaited[-1:]))
        if name not in self.awaited:
            self.awaited.append(name)
        return ("+" if self.chance(0.05) else "") + self.spell(name)

    def settle(self) -> str:
        """The label for a symbol that is awaited."""
        name = self.awaited.pop(self.rng.randrange(len(self.awaited)))
        if name[0].isdigit():
            return name[0] + "H"
        self.labels.append(name)
        return self.spell(name)

    def code_label(self) -> str:
        if self.awaited and self.chance(0.3):
            return self.settle()
        if self.chance(0.8):
            return ""
        return self.label(self.labels)

    def label(self, kind: list[str]) -> str:
        """A new label; its operands, if they name symbols, must have been chosen already."""
        kind.append(self.fresh())
        return self.spell(kind[-1])

    def operand(self, kind: str, bits: int) -> str:
        if kind == "a":
            return self.target()
        if kind == "m" and self.chance(0.7):
            if self.expand and self.chance(0.5):
                return self.expression(1)
            if self.bases:
                return f"#{self.rng.choice(self.bases):x}+{self.rng.randrange(256)}"
        is_register = kind == "m" or self.chance({"r": 0.98, "p": 0}.get(kind, 0.5))
        return self.register() if is_register else self.number(bits)

    def instruction(self) -> None:
        rng = self.rng
        name = rng.choice(rng.choice((_INSTRUCTIONS, _INSTRUCTIONS, ("JMP", "BZ", "LDO", "SET"))))
        pattern = rng.choice(OPERATIONS[name].patterns)
        last = 8 if len(OPERATIONS[name].patterns[-1]) == 3 else 32 - 8 * len(pattern)
        operands = [self.operand(kind, 8) for kind in pattern[:-1]]
        operands.append(self.operand(pattern[-1], last))
        label = self.code_label()
        if operands[-1].endswith(label[:1] + "F") and label[:1].isdigit():
            self.awaited.append(label[0] + "F")  # it waits for the next such label
        self.say(label, name, *operands)

    def datum(self, opcode: str, may_wait: bool) -> str:
        if opcode == "OCTA":
            return self.target() if may_wait and self.chance(0.4) else self.expression()
        if self.chance(0.3):
            text = "".join(self.rng.choices(_CHARACTERS, k=self.rng.randint(1, 6)))
            return self.rng.choice(('"%s"', '"%s"', '1+"%s"-1')) % text
        return self.number(8 * OPERATIONS[opcode].alignment)

    def data(self, may_wait: bool = True) -> None:
        opcode = self.rng.choice(_DATA)
        values = [self.datum(opcode, may_wait) for _ in range(self.rng.choice((0, 1, 1, 2, 5)))]
        self.say(self.label(self.numbers) if self.chance(0.3) else "", opcode, *values)

    def definition(self) -> None:
        rng, value, register = self.rng, self.expression(), self.register()
        match rng.randrange(7):
            case 0 | 1:
                self.say(self.label(self.numbers), "IS", value)
            case 2:
                self.say(self.label(self.registers), "IS", register)
            case 3:
                self.say(self.label(self.registers), "GREG", *[value][: rng.randrange(2)])
            case 4:
                self.bases.append(rng.choice(_SEGMENTS) + rng.choice((0, 8, 200, 1000)))
                self.say("", "GREG", f"#{self.bases[-1]:x}")
            case 5:
                self.say(rng.choice(("", "", "Ignored")), "LOCAL", f"${rng.randrange(100)}")
            case _:
                name = rng.choice((rng.choice(sorted(PREDEFINED)), *self.numbers[:4]))
                if name + " " not in self.taken:
                    self.taken.add(name + " ")
                    self.say(self.spell(name), "IS", rng.choice((value, ":" + name)))

    def set_prefix(self) -> None:
        self.prefix = self.rng.choice(("", self.fresh(), self.fresh() + ":"))
        self.taken.add(self.prefix or ":")
        self.say("", "PREFIX", ":" + self.prefix)

    def go_to_code(self) -> None:
        rng = self.rng
        offset = rng.choice((rng.randrange(64), 4 * rng.randrange(64), rng.randrange(0x30000)))
        label = self.label(self.numbers) if self.chance(0.2) else ""
        self.say(label, "LOC", f"#{self.origin + offset:x}")
        if self.awaited and self.chance(0.2):
            self.say(self.settle(), "IS", f"@+{rng.choice((0, 1, 4, 400))}")

    def excursion(self) -> None:
        """Data far from the code, or round the end of memory."""
        self.say("", "LOC", self.rng.choice((":Data_Segment", "-5", f"#{_SEGMENTS[1]:x}-3")))
        for _ in range(self.rng.randint(1, 5)):
            self.data()
            if self.chance(0.3):
                self.say("", "LOC", "@" + self.rng.choice(("-1", "-3", "+1", "+#ffff", "+#10000")))
        self.go_to_code()

    def far_jump(self) -> None:
        name = ":" + self.fresh()
        self.say("", "JMP", name)
        self.say(
            name, "IS", "@" + self.rng.choice(("+#3fff8", "+#3fffc", "+#3fffff8", "-#3fffffc"))
        )
        self.say("", "JMP", f"{name}+4" if self.chance(0.5) else name)

    def special(self) -> None:
        self.say("", "TETRA")
        self.say("", "BSPEC", self.number(16))
        self.say("", "TETRA", self.number(32))
        for _ in range(self.rng.randrange(4)):
            self.data(may_wait=False)
        self.say("", "ESPEC")
        self.say("", "LOC", "@-12")
        self.say("", "BYTE")
