"""Translations of jumps, subroutine calls, special registers and output."""

from __future__ import annotations

from functools import partial

from mmix.isa import CONDITIONS, MASK, SIGN, TRAPS
from mmix.machine import special as r
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.native import arena
from mmix.native.integer import Translation, holds, load
from mmix.native.ir import Operand, Value
from mmix.native.trace import Trace


def _relative(t: Trace) -> int:
    return t.location + t.i.z & MASK


def branch(condition: str, t: Trace, y: Value, z: Value) -> None:
    f = t.f
    f.branch(holds(condition, t.register(t.i.X)), taken := f.new_block(), go_on := f.new_block())
    f.block = taken
    t.jump(_relative(t), taken=True)
    f.block = go_on


def go(t: Trace, y: Value, z: Value) -> None:
    t.set_register(t.i.X, t.location + 4)
    t.jump(y + z)


def _move_frame(t: Trace, distance: Value) -> None:
    """Move rO by so many bytes. The ring is turned if the new locals would wrap round its end."""
    f = t.f
    t.set_special(r.O, t.special(r.O) + distance)
    frame = f.at(t.carried.frame, distance)
    offset = frame.cast("ptrtoint") - f.load(f.word(arena.RING))
    fits = (offset - 8).test("ult", 8 * (f.ring_size - f.frame_size))
    frame = t.either(fits, frame, lambda: f.call("frame", "ptr", f.frame_size))
    t.carried = t.carried._replace(frame=frame)


def _call(t: Trace, destination: Operand) -> None:
    x = t.i.X
    if x < t.first_global:
        t.set_register(x, x)
        t.set_special(r.L, t.special(r.L) - (x + 1))
        _move_frame(t, t.octa(8 * (x + 1)))
        t.lose_locals(t.known - x - 1, shift=x + 1)
    else:
        count = t.special(r.L)
        t.require(t.f.call("mark_hole", "i1", count))
        t.set_special(r.L, 0)
        _move_frame(t, count + 1 << 3)
        t.lose_locals(0)
    t.set_special(r.J, t.location + 4)
    t.jump(destination)


def pop(t: Trace, y: Value, z: Value) -> None:
    f, results = t.f, t.i.X
    hole = f.at(t.carried.frame, -8)
    in_ring = (t.hidden_bytes() >> 3).test("ugt", f.load(hole) & 0xFF)
    t.unless(in_ring, lambda: f.call("unspill", "i1", results))
    old = f.load(hole)
    x = old & 0xFF
    if results:
        main_result = t.register(results - 1) if results <= t.first_global else t.octa(0)
        f.store(hole, x.test("ult", t.first_global).select(main_result, old))
    kept = results if results <= t.known + 1 else (t.special(r.L) + 1).intrinsic("umin", results)
    t.set_special(r.L, (x + kept).intrinsic("umin", t.first_global))
    _move_frame(t, ~x << 3)
    t.lose_locals(0)
    t.jump(t.special(r.J) + z)


def _change_context(t: Trace) -> None:
    t.carried = t.carried._replace(frame=t.f.call("frame", "ptr", t.f.frame_size))
    t.lose_locals(0)


def save(t: Trace, y: Value, z: Value) -> Value:
    t.require(t.f.call("save", "i1", t.status()))
    _change_context(t)
    return t.special(r.O) - 8


def unsave(t: Trace, y: Value, z: Value) -> None:
    t.require(t.f.call("unsave", "i1", z & -8))
    _change_context(t)
    t.lose_globals()
    t.forget_overflow()


def get(t: Trace, y: Value, z: Value) -> Value:
    return t.status() if t.i.Z == r.A else t.special(t.i.Z)


def put(t: Trace, y: Value, z: Value) -> None:
    if t.i.X == r.A:
        fixed = -1 << 18 | INTEGER_OVERFLOW << 8  # a change here is illegal, or changes the mode
        t.require(((z ^ t.special(r.A)) & fixed).test("eq", 0))
        t.forget_overflow()
    elif t.i.X == r.L:
        z = z.intrinsic("umin", t.special(r.L))
        t.lose_locals(0 if t.i.z_is_register else min(t.known, t.i.z))
    t.set_special(t.i.X, z)


def trap(t: Trace, y: Value, z: Value) -> None:
    """Fputs or Fwrite. Bytes for a buffered standard output gather in the arena."""
    f, argument = t.f, t.register(255)
    t.require(f.load(f.word(arena.OUTPUT_HANDLE)).test("eq", t.i.Z))
    if TRAPS[t.i.Y] == "Fputs":
        result = f.call("put_string", "i64", argument)
        t.require(result.test("sge", 0))
    else:
        address, size = (load("zext", 8, t, argument, t.octa(offset)) for offset in (0, 8))
        t.require(f.call("put_bytes", "i1", address, size))
        result = t.octa(0)
    t.set_register(255, result)
    left: tuple[Operand, ...] = result, t.location + 4, SIGN | t.i.tetra, y, z
    for number, value in zip((r.BB, r.WW, r.XX, r.YY, r.ZZ), left, strict=True):
        t.set_special(number, value)


def translations() -> dict[str, Translation]:
    table: dict[str, Translation] = {
        "JMP": lambda t, y, z: t.jump(_relative(t)),
        "GETA": lambda t, y, z: _relative(t),
        "PUSHJ": lambda t, y, z: _call(t, _relative(t)),
        "PUSHGO": lambda t, y, z: _call(t, y + z),
        **{f.__name__.upper(): f for f in (go, pop, save, unsave, get, put, trap)},
    }
    for condition in CONDITIONS:
        table["B" + condition] = table["PB" + condition] = partial(branch, condition)
    hints = ("SWYM", "SYNC", "PRELD", "PREGO", "PREST", "SYNCD", "SYNCID")
    return table | dict.fromkeys(hints, lambda t, y, z: None)
