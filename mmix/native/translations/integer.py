"""Translations of integer arithmetic, loads and stores."""

from __future__ import annotations

from functools import partial

from mmix.isa import CONDITIONS, OPCODES
from mmix.machine import special as r
from mmix.machine.decoding import WYDE_PARTS
from mmix.machine.instructions import DIVIDE_CHECK, INTEGER_OVERFLOW
from mmix.native.ir import Value
from mmix.native.runtime.memory import read
from mmix.native.translations.conditions import holds, ordering
from mmix.native.translations.emitter import Emitter, Translation

_LOWEST = -1 << 63


def checked(operation: str, t: Emitter, y: Value, z: Value) -> Value:
    f, pair = t.f, "{i64, i1}"
    both = f.value(pair, f"call {pair} @llvm.s{operation}.with.overflow({y.typed}, {z.typed})")
    t.overflow(f.value("i1", f"extractvalue {both.typed}, 1"))
    return f.value("i64", f"extractvalue {both.typed}, 0")


def shift_unsigned(instruction: str, t: Emitter, y: Value, z: Value) -> Value:
    return z.test("ult", 64).select(y.binary(instruction, z & 63), 0)


def sr(t: Emitter, y: Value, z: Value) -> Value:
    return y.binary("ashr", z.intrinsic("umin", 63))


def sl(t: Emitter, y: Value, z: Value) -> Value:
    x = shift_unsigned("shl", t, y, z)
    t.overflow(sr(t, x, z).test("ne", y))
    return x


def mulu(t: Emitter, y: Value, z: Value) -> Value:
    product = y.cast("zext", "i128") * z.cast("zext", "i128")
    t.f.g[r.H] = (product >> 64).cast("trunc")
    return product.cast("trunc")


def div(t: Emitter, y: Value, z: Value) -> Value:
    """The host rounds the quotient toward zero, and MMIX downward."""
    by_zero = z.test("eq", 0)
    exceptional = by_zero | z.test("eq", -1) & y.test("eq", _LOWEST)
    if exceptional.number != 0:
        with t.f.when(exceptional, likely=False):
            t.signal(by_zero.select(DIVIDE_CHECK, INTEGER_OVERFLOW))
    quotient = by_zero.select(0, y.binary("sdiv", exceptional.select(1, z)))
    remainder = y - quotient * z
    too_high = remainder.test("ne", 0) & (remainder ^ z).test("slt", 0) & ~by_zero
    t.f.g[r.R] = too_high.select(remainder + z, remainder)
    return quotient - too_high.cast("zext")


def divu(t: Emitter, y: Value, z: Value) -> Value:
    f = t.f
    high = t.f.g[r.D]
    short = y.binary("udiv", z.intrinsic("umax", 1))
    x = f.either(high.test("eq", 0) & z.test("ne", 0), short, lambda: f.call("divide", high, y, z))
    f.g[r.R] = high.test("ult", z).select(y - x * z, y)
    return x


def mux(t: Emitter, y: Value, z: Value) -> Value:
    return z ^ (y ^ z) & t.f.g[r.M]


def difference(size: int, t: Emitter, y: Value, z: Value) -> Value:
    fields = "i64" if size == 8 else f"<{8 // size} x i{8 * size}>"
    return (
        y.cast("bitcast", fields).intrinsic("usub.sat", z.cast("bitcast", fields)).cast("bitcast")
    )


def matrix_product(add: str, t: Emitter, y: Value, z: Value) -> Value:
    x = t.f.constant(0)
    for k in range(8):
        x = x.binary(add, (y >> 8 * k & 0xFF) * (z >> k & 0x0101010101010101))
    return x


def scaled_sum(factor: int, t: Emitter, y: Value, z: Value) -> Value:
    return y * factor + z


def conditional_set(t: Emitter, y: Value, z: Value) -> Value:
    return holds(t.opcode.condition, y).select(z, t.register(t.X))


def zero_or_set(t: Emitter, y: Value, z: Value) -> Value:
    return holds(t.opcode.condition, y).select(z, 0)


def load(t: Emitter, y: Value, z: Value) -> Value:
    return t.load(y + z, t.opcode.size).cast("sext" if t.opcode.is_signed else "zext")


def store(t: Emitter, y: Value, z: Value) -> None:
    x, size = t.register(t.X), t.opcode.size
    if t.opcode.is_signed and size < 8:
        t.overflow(x.cast("trunc", f"i{8 * size}").cast("sext").test("ne", x))
    t.store(y + z, size, x)


def cswap(t: Emitter, y: Value, z: Value) -> Value:
    """The caches hear of the load last, since the store may still bail out."""
    f, x = t.f, t.register(t.X)
    old = read(f, t.attempt("span_for_load", y + z & -8, 8), 8)
    equal = old.test("eq", f.g[r.P])
    with f.when(equal):
        t.store(y + z, 8, x)
    with f.when(~equal):
        t.load(y + z, 8)  # it is two accesses either way
    t.load(y + z, 8)
    f.g[r.P] = old
    return equal.cast("zext")


def translations() -> dict[str, Translation]:
    table: dict[str, Translation] = {op.operation: load for op in OPCODES if op.is_load}
    table |= {op.operation: store for op in OPCODES if op.is_store}
    table |= {
        "ADD": partial(checked, "add"),
        "SUB": partial(checked, "sub"),
        "MUL": partial(checked, "mul"),
        "ADDU": lambda t, y, z: y + z,
        "SUBU": lambda t, y, z: y - z,
        **{f"{factor}ADDU": partial(scaled_sum, factor) for factor in (2, 4, 8, 16)},
        "CMP": lambda t, y, z: ordering("signed", y, z),
        "CMPU": lambda t, y, z: ordering("unsigned", y, z),
        "SLU": partial(shift_unsigned, "shl"),
        "SRU": partial(shift_unsigned, "lshr"),
        "OR": lambda t, y, z: y | z,
        "ORN": lambda t, y, z: y | ~z,
        "NOR": lambda t, y, z: ~(y | z),
        "XOR": lambda t, y, z: y ^ z,
        "AND": lambda t, y, z: y & z,
        "ANDN": lambda t, y, z: y & ~z,
        "NAND": lambda t, y, z: ~(y & z),
        "NXOR": lambda t, y, z: ~(y ^ z),
        "SADD": lambda t, y, z: (y & ~z).intrinsic("ctpop"),
        "MOR": partial(matrix_product, "or"),
        "MXOR": partial(matrix_product, "xor"),
        "LDHT": lambda t, y, z: load(t, y, z) << 32,
        "STHT": lambda t, y, z: t.store(y + z, 4, t.register(t.X) >> 32),
        "STCO": lambda t, y, z: t.store(y + z, 8, t.X),
    }
    table |= {f.__name__.upper(): f for f in (sl, sr, mulu, div, divu, mux, cswap)}
    table["NEG"], table["NEGU"] = table["SUB"], table["SUBU"]
    for condition in CONDITIONS:
        table["CS" + condition] = conditional_set
        table["ZS" + condition] = zero_or_set
    table |= {f"{unit}DIF": partial(difference, 1 << k) for k, unit in enumerate("BWTO")}
    for part in WYDE_PARTS:
        table["SET" + part] = lambda t, y, z: z
        table |= {"INC" + part: table["ADDU"], "OR" + part: table["OR"]}
        table["ANDN" + part] = table["ANDN"]
    return table
