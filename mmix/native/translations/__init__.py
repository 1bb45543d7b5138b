"""What each operation becomes in native code. The translations mirror machine/instructions.py.

A translation is given an Emitter and the operands y and z, and returns the value for $X, if any.
The native interpreter and the regions are both made from this one table.
"""

from __future__ import annotations

from mmix.native.ir import Value
from mmix.native.translations import control, floating, integer
from mmix.native.translations.emitter import Emitter

TRANSLATIONS = integer.translations() | floating.translations() | control.translations()


def perform(t: Emitter, y: Value, z: Value) -> None:
    """Write the code for the instruction that `t` stands at."""
    if t.opcode.sets_x:
        t.make_local(t.X)
    if (x := TRANSLATIONS[t.opcode.operation](t, y, z)) is not None:
        t.set_register(t.X, t.f.constant(x))
