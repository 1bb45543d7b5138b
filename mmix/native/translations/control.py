"""Translations of jumps, subroutine calls, special registers, trips and TRAP."""

from __future__ import annotations

from mmix.isa import OPCODES, SIGN
from mmix.machine import special as r
from mmix.machine.instructions import TRIP
from mmix.native import words as w
from mmix.native.ir import Value
from mmix.native.runtime.counting import callee_pair
from mmix.native.runtime.stack import ring_entry
from mmix.native.translations.conditions import holds
from mmix.native.translations.emitter import Emitter, Translation

SPECIAL_CASES = {"GET": ("Z", (r.I, r.U)), "PUT": ("X", (r.A, r.G, r.L))}
"""Where this field has one of these values, the translation must be given it as a constant."""


def branch(t: Emitter, y: Value, z: Value) -> None:
    with t.f.when(holds(t.opcode.condition, t.register(t.X)), t.odds):
        t.jump(t.location + z, taken=True)


def go(t: Emitter, y: Value, z: Value) -> None:
    t.set_register(t.X, t.location + 4)
    t.jump(y + z)


def _push(t: Emitter) -> None:
    f = t.f
    is_local = t.X.test("ult", t.first_global)
    count = t.special(r.L)
    x = is_local.select(t.X, count)
    t.unless(is_local, "make_local", x)
    if is_local.number:
        t.set_register(x, x)
    else:
        f.store(ring_entry(f, t.special(r.O) + (x << 3)), x)
    t.move_frame(x + 1)
    t.set_special(r.L, is_local.select(count - (x + 1), 0))
    t.set_special(r.J, t.location + 4)


def pushj(t: Emitter, y: Value, z: Value) -> None:
    _push(t)
    t.jump(t.location + z)


def pushgo(t: Emitter, y: Value, z: Value) -> None:
    f, destination = t.f, y + z
    key = destination | 3
    guess = callee_pair(key >> 2)
    pair = f.either(f.words[guess].test("eq", key), guess, lambda: t.attempt("find_callee", key))
    _push(t)
    f.words[pair + 1] += 1
    t.jump(destination)


def pop(t: Emitter, y: Value, z: Value) -> None:
    f, results, hole = t.f, t.X, t.hole()
    main_result = None
    if results.number != 0:
        is_local = (results - 1).test("ult", t.first_global)
        main_result = is_local.select(t.register(is_local.select(results - 1, 0)), 0)
    t.unless(t.hidden_bytes().test("ugt", (f.load(hole) & 0xFF) << 3), "unspill", results)
    if not results.test("ule", t.known + 1).number:
        results = results.intrinsic("umin", t.special(r.L) + 1)
    for path, old, link in t.callers():
        x = old & 0xFF
        if main_result:
            fills = x.test("ult", t.first_global) & results.test("ne", 0)
            f.store(hole, fills.select(main_result, old))
        path.move_frame(~x)
        path.set_special(r.L, (x + results).intrinsic("umin", t.first_global))
        path.jump(link + z)


def save(t: Emitter, y: Value, z: Value) -> Value:
    t.require(t.X.test("uge", t.first_global) & (t.Y | t.Z).test("eq", 0))
    t.attempt("save")
    t.move_frame(t.f.constant(0))
    return t.f.g[r.O] - 8


def unsave(t: Emitter, y: Value, z: Value) -> None:
    t.require((t.X | t.Y).test("eq", 0))
    t.attempt("unsave", z & -8)
    t.move_frame(t.f.constant(0))


def get(t: Emitter, y: Value, z: Value) -> Value:
    f = t.f
    t.require(t.Y.test("eq", 0) & t.Z.test("ult", 32))
    match t.Z.number:
        case r.U:
            return f.words[w.INSTRUCTIONS_AT_END] - f.words[w.FUEL] & (1 << 47) - 1
        case r.I:
            f.call("empty_counters")
            return f.g[r.I] - (f.words[w.OOPS_AT_END] - f.words[w.FUEL] + f.words[w.EXTRA_OOPS])
    return t.special(t.Z)


def put(t: Emitter, y: Value, z: Value) -> None:
    f = t.f
    t.require(t.Y.test("eq", 0) & t.X.test("ult", 32) & (t.X - r.C).test("ugt", r.V - r.C))
    match t.X.number:
        case r.A:
            t.require((z >> 18).test("eq", 0))
            t.set_status(z)
        case r.L:
            t.limit_locals(z)
        case r.G:
            t.require(z.test("uge", f.g[r.L].intrinsic("umax", 32)) & z.test("ule", 255))
            with f.each(z, f.g[r.G]) as k:
                f.g[k] = 0
            f.g[r.G] = z
        case _:
            t.set_special(t.X, z)


def resume(t: Emitter, y: Value, z: Value) -> None:
    t.require((t.X | t.Y | t.Z).test("eq", 0))
    with t.f.when(t.f.g[r.X].test("sge", 0)):
        t.resume()
    t.jump(t.f.g[r.W])


def trap(t: Emitter, y: Value, z: Value) -> None:
    g = t.f.g
    t.require(t.X.test("eq", 0))
    g[r.BB] = g[255] = t.attempt("trap", t.Y, t.Z, g[255], t.location) ^ SIGN
    g[r.WW] = t.location + 4
    g[r.XX] = t.Y << 8 | t.Z | SIGN
    g[r.YY] = y
    g[r.ZZ] = z


def translations() -> dict[str, Translation]:
    table: dict[str, Translation] = {
        "JMP": lambda t, y, z: t.jump(t.location + z),
        "GETA": lambda t, y, z: t.location + z,
        "PUSHJ": pushj,
        "TRIP": lambda t, y, z: t.signal(t.f.constant(TRIP)),
        "SYNC": lambda t, y, z: t.require((t.X | t.Y | t.Z >> 2).test("eq", 0)),
        "LDVTS": lambda t, y, z: t.require(t.f.constant(False, "i1")),
        **{f.__name__.upper(): f for f in (go, pushgo, pop, save, unsave, get, put, resume, trap)},
        **{opcode.operation: branch for opcode in OPCODES if opcode.is_branch},
    }
    hints = ("SWYM", "PRELD", "PREGO", "PREST", "SYNCD", "SYNCID")
    return table | dict.fromkeys(hints, lambda t, y, z: None)
