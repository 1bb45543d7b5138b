"""Translations of integer arithmetic, loads and stores. They mirror machine/instructions.py."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from mmix.isa import CONDITIONS, OPCODES
from mmix.machine import special as r
from mmix.machine.decoding import WYDE_PARTS
from mmix.native.ir import Operand, Value
from mmix.native.trace import Trace

Translation: TypeAlias = Callable[[Trace, Value, Value], "Operand | None"]
"""Given the operands y and z, it returns the value for $X, if any."""

_LOWEST = -1 << 63
_PREDICATES = dict(zip(CONDITIONS, ("lt", "eq", "gt", "ne", "ge", "ne", "le", "eq"), strict=True))


def holds(condition: str, x: Value) -> Value:
    """One of the eight conditions. Just after a comparison, its operands are tested instead."""
    predicate = _PREDICATES[condition]
    if condition in ("OD", "EV"):
        return (x & 1).test(predicate, 0)
    sign, y, z = x.compared or ("s", x, 0)
    return y.test(predicate if predicate in ("eq", "ne") else sign + predicate, z)


def checked(operation: str, t: Trace, y: Value, z: Value) -> Value:
    f, pair = t.f, "{i64, i1}"
    both = f.value(pair, f"call {pair} @llvm.s{operation}.with.overflow({y.typed}, {z.typed})")
    t.overflow(f.value("i1", f"extractvalue {both.typed}, 1"))
    return f.value("i64", f"extractvalue {both.typed}, 0")


def compare(sign: str, t: Trace, y: Value, z: Value) -> Value:
    x = y.intrinsic(f"{sign}cmp", z)
    x.compared = sign, y, z
    return x


def shift_unsigned(instruction: str, t: Trace, y: Value, z: Value) -> Value:
    return z.test("ult", 64).select(y.binary(instruction, z & 63), 0)


def sr(t: Trace, y: Value, z: Value) -> Value:
    return y.binary("ashr", z.intrinsic("umin", 63))


def sl(t: Trace, y: Value, z: Value) -> Value:
    x = shift_unsigned("shl", t, y, z)
    t.overflow(sr(t, x, z).test("ne", y))
    return x


def mulu(t: Trace, y: Value, z: Value) -> Value:
    product = y.cast("zext", "i128") * z.cast("zext", "i128")
    t.set_special(r.H, (product >> 64).cast("trunc"))
    return product.cast("trunc")


def div(t: Trace, y: Value, z: Value) -> Value:
    """The host rounds the quotient toward zero, and MMIX downward."""
    t.require(z.test("ne", 0) & (z.test("ne", -1) | y.test("ne", _LOWEST)))
    quotient = y.binary("sdiv", z)
    remainder = y - quotient * z
    too_high = remainder.test("ne", 0) & (remainder ^ z).test("slt", 0)
    t.set_special(r.R, too_high.select(remainder + z, remainder))
    return quotient - too_high.cast("zext")


def divu(t: Trace, y: Value, z: Value) -> Value:
    high = t.special(r.D)
    t.require(high.test("ult", z))
    x = t.either(
        high.test("eq", 0), y.binary("udiv", z), lambda: t.f.call("divide", "i64", high, y, z)
    )
    t.set_special(r.R, y - x * z)
    return x


def mux(t: Trace, y: Value, z: Value) -> Value:
    return z ^ (y ^ z) & t.special(r.M)


def difference(size: int, t: Trace, y: Value, z: Value) -> Value:
    fields = "i64" if size == 8 else f"<{8 // size} x i{8 * size}>"
    return (
        y.cast("bitcast", fields).intrinsic("usub.sat", z.cast("bitcast", fields)).cast("bitcast")
    )


def matrix_product(add: str, t: Trace, y: Value, z: Value) -> Value:
    x = t.octa(0)
    for k in range(8):
        x = x.binary(add, (y >> 8 * k & 0xFF) * (z >> k & 0x0101010101010101))
    return x


def scaled_sum(factor: int, t: Trace, y: Value, z: Value) -> Value:
    return y * factor + z


def conditional_set(condition: str, t: Trace, y: Value, z: Value) -> Value:
    return holds(condition, y).select(z, t.register(t.i.X))


def zero_or_set(condition: str, t: Trace, y: Value, z: Value) -> Value:
    return holds(condition, y).select(z, 0)


def load(extension: str, size: int, t: Trace, y: Value, z: Value) -> Value:
    return t.load(t.locate(y + z, size), size).cast(extension)


def store_unsigned(size: int, t: Trace, y: Value, z: Value) -> None:
    t.store(t.locate(y + z, size, storing=True), size, t.register(t.i.X))


def store_signed(size: int, t: Trace, y: Value, z: Value) -> None:
    x = t.register(t.i.X)
    too_big = x.cast("trunc", f"i{8 * size}").cast("sext").test("ne", x)
    if trips := t.f.region.mode.overflow_trips:
        t.overflow(too_big)
    store_unsigned(size, t, y, z)
    if not trips:  # a store that meets the memory limit must leave no event behind
        t.overflow(too_big)


def stht(t: Trace, y: Value, z: Value) -> None:
    t.store(t.locate(y + z, 4, storing=True), 4, t.register(t.i.X) >> 32)


def stco(t: Trace, y: Value, z: Value) -> None:
    t.store(t.locate(y + z, 8, storing=True), 8, t.octa(t.i.X))


def cswap(t: Trace, y: Value, z: Value) -> int:
    t.require(load("zext", 8, t, y, z).test("eq", t.special(r.P)))
    store_unsigned(8, t, y, z)
    return 1


def translations() -> dict[str, Translation]:
    table: dict[str, Translation] = {
        "ADD": partial(checked, "add"),
        "SUB": partial(checked, "sub"),
        "MUL": partial(checked, "mul"),
        "ADDU": lambda t, y, z: y + z,
        "SUBU": lambda t, y, z: y - z,
        **{f"{factor}ADDU": partial(scaled_sum, factor) for factor in (2, 4, 8, 16)},
        "CMP": partial(compare, "s"),
        "CMPU": partial(compare, "u"),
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
        "LDHT": lambda t, y, z: load("zext", 4, t, y, z) << 32,
    }
    table |= {f.__name__.upper(): f for f in (sl, sr, mulu, div, divu, mux, stht, stco, cswap)}
    table["NEG"], table["NEGU"] = table["SUB"], table["SUBU"]
    for condition in CONDITIONS:
        table["CS" + condition] = partial(conditional_set, condition)
        table["ZS" + condition] = partial(zero_or_set, condition)
    table |= {f"{unit}DIF": partial(difference, 1 << k) for k, unit in enumerate("BWTO")}
    for op in OPCODES:
        if op.is_load:
            table.setdefault(
                op.operation, partial(load, "sext" if op.is_signed else "zext", op.size)
            )
        elif op.is_store:
            store = store_signed if op.is_signed and op.size < 8 else store_unsigned
            table.setdefault(op.operation, partial(store, op.size))
    for part in WYDE_PARTS:
        table["SET" + part] = lambda t, y, z: z
        table |= {"INC" + part: table["ADDU"], "OR" + part: table["OR"]}
        table["ANDN" + part] = table["ANDN"]
    return table
