"""Seeded random programs whose interest is in their flow: recursion, loops and comparisons."""

import random

from mmix.isa import CONDITIONS
from mmix.simulator import Limits
from tests.native.engines import agree, program

_DECLARATIONS = """
data GREG Data_Segment
stack GREG Stack_Segment
n GREG 30
depth GREG 0
calls GREG 0
mix GREG #9e3779b97f4a7c15
seed GREG 1
t GREG 0
"""
_FUNCTIONS = 3


class Flows:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.size, self.labels = self.rng.choice((3, 5, 8)), 0
        self.meddles = self.rng.random() < 0.3

    def label(self):
        self.labels += 1
        return f"L{self.labels}"

    def register(self):
        rng = self.rng
        return f"${rng.randrange(self.size) if rng.random() < 0.95 else rng.choice((20, 90))}"

    def condition(self):
        return self.rng.choice(CONDITIONS)

    def comparison(self, x, y, z):
        """Its result is tested more than once, and may then be used as a number."""
        rng, end = self.rng, self.label()
        lines = [f" {rng.choice(('CMP', 'CMPU', 'FCMP'))} {x},{y},{z}"]
        for _ in range(rng.randrange(1, 4)):
            lines += [f" B{self.condition()} {x},{end}", *self.plain()]
        use = f" {rng.choice(('CS', 'ZS'))}{self.condition()} {y},{x},{z}"
        return [*lines, f"{end}{use}"]

    def plain(self):
        x, y, z = (self.register() for _ in range(3))
        choices = [
            [f" {self.rng.choice(('ADD', 'XOR', 'SUBU', 'FADD', 'FMUL'))} {x},{y},{z}"],
            [" MULU seed,seed,mix", " INCL seed,1", f" SR {x},seed,{self.rng.choice((0, 62))}"],
            [f" STOU {x},data,{8 * self.rng.randrange(4)}"],
            [f" LDOU {x},data,{8 * self.rng.randrange(4)}"],
            [f" GET {x},{self.rng.choice(('rL', 'rO', 'rS', 'rJ'))}"],
            [f" PUT rL,{self.rng.randrange(self.size + 2)}"],
        ]
        if self.meddles:  # with the latest entry to be spilled, which may be a hole
            choices.append([" GET t,rS", " SUBU t,t,8", f" STCO {self.rng.randrange(4)},t,0"])
        return self.rng.choices(choices, (6, 4, 2, 2, 2, 1, 1)[: len(choices)])[0]

    def call(self):
        """rJ is kept in memory. The callee may skip the instruction that follows the call."""
        rng, end = self.rng, self.label()
        hole = "$255" if rng.random() < 0.1 else self.register()
        enter = [f" BNP calls,{end}", " SUB calls,calls,1", " INCL depth,8", " GET t,rJ"]
        enter += [" ADDU $255,data,64", " STOU t,$255,depth"]
        call = [f" PUSHJ {hole},F{rng.randrange(_FUNCTIONS)}", f" INCL {self.register()},1"]
        leave = [" ADDU $255,data,64", " LDOU t,$255,depth", " PUT rJ,t", " SUB depth,depth,8"]
        return [*enter, *call, *leave, f"{end} IS @"]

    def pop(self):
        return f" POP {self.rng.choice((0, 1, 1, 1, 2, 4))},{self.rng.choice((0, 0, 0, 1))}"

    def body(self, length, may_pop):
        rng, lines = self.rng, []
        for _ in range(length):
            luck, label, x = rng.random(), self.label(), self.register()
            if luck < 0.3:
                lines += self.call()
            elif luck < 0.5:
                lines += self.comparison(x, self.register(), self.register())
            elif luck < 0.6 and may_pop:
                lines += [f" B{self.condition()} {x},{label}", self.pop(), f"{label} IS @"]
            elif luck < 0.7:
                again = [" MULU seed,seed,mix", " INCL seed,1", f" BN seed,{label}"]
                lines += [f"{label} IS @", *self.body(1, may_pop), *again]
            else:
                lines += self.plain()
        return lines

    def image(self):
        calls = f" SET calls,{self.rng.choice((3, 10, 150))}"
        lines = [calls, *self.body(3, False), *self.call(), " SUB n,n,1", " PBP n,Main", " JMP End"]
        for k in range(_FUNCTIONS):
            lines += [f"F{k} IS @", *self.body(self.rng.randrange(5), True), self.pop()]
        return program("\n".join([*lines, "End IS @"]), _DECLARATIONS)


def check_flow(seed):
    rng = random.Random(seed)
    memory = rng.choice((1 << 30, 1 << 30, 4096 * rng.randrange(4, 8)))
    return agree(Flows(seed).image(), Limits(rng.randrange(4000, 9000), memory))
