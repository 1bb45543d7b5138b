"""Instructions that vary: those that a program rewrites, and those that RESUME takes from rX.

The interpreter notes what it finds at such a place. The translation then has a case for each of
the values that were seen, and leaves any other to the interpreter.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from mmix.isa import Form
from mmix.machine import special as r
from mmix.machine.decoding import decode
from mmix.machine.instructions import RESUME_CONTINUE
from mmix.native.ir import Value
from mmix.native.region import CODE_LIMIT
from mmix.native.trace import Trace

Perform: TypeAlias = Callable[[Trace, Value, Value], None]
"""Translates the instruction `t.i`, given its operands."""


def _finish(t: Trace, perform: Perform, y: Value, z: Value) -> None:
    perform(t, y, z)
    if t.i.opcode.falls_through:
        t.jump(t.location + 4)


def rewritten(t: Trace, perform: Perform) -> None:
    """Do whichever instruction is now in memory at this address."""
    tetra = t.load(t.locate(t.octa(t.address), 4), 4).cast("zext")
    for value, case in t.cases(tetra, t.f.region.variants[t.address]):
        case.i = decode(value)
        _finish(case, perform, *case.operands())


def resume(t: Trace, perform: Perform) -> None:
    """Go to rW, after doing the instruction in rX unless rX is negative."""
    f, where, execution = t.f, t.special(r.W), t.special(r.X)
    f.branch(execution.test("slt", 0), plain := f.new_block(), inserting := f.new_block())
    f.block = plain
    t.jump(where)
    f.block = inserting
    t.require(where.test("ult", CODE_LIMIT) & (execution >> 56).test("ule", RESUME_CONTINUE))
    insertion = where << 33 | execution >> 56 << 32 | execution & 0xFFFFFFFF
    for value, case in t.cases(insertion, f.region.variants[t.address]):
        case.i, case.inserted_at = decode(value & 0xFFFFFFFF), (value >> 33) - 4
        _finish(case, perform, *_inserted_operands(case, value >> 32 & 1))


def _inserted_operands(t: Trace, ropcode: int) -> tuple[Value, Value]:
    i = t.i
    if i.opcode.sets_x and t.known <= i.X < t.first_global:
        t.require(t.special(r.L).test("ugt", i.X))
        t.known = i.X + 1
    if ropcode != RESUME_CONTINUE:
        return t.operands()
    if i.opcode.form in (Form.ROUNDED, Form.CONVERT):
        t.require(t.special(r.Y).test("eq", i.Y))
    return t.special(r.Y), t.special(r.Z)
