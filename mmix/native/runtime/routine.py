"""Functions of the machine's registers and the arena, and the means to define the runtime's."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TypeVar

from mmix.native.ir import Function, Operand, Value, Words

SIGNATURE = "ptr noalias %g, ptr noalias %arena"
PREFIX = "mmix."

_Writer = TypeVar("_Writer", bound=Callable[..., None])

ROUTINES: dict[str, Callable[..., None]] = {}
_INLINED: set[str] = set()


def _convention(routine: str) -> str:
    """An inlined routine calls no C, so it can cheaply save the floating point registers too."""
    return "preserve_allcc" if routine in _INLINED else "preserve_mostcc"


class Body(Function):
    """`g` has the machine's special and global registers, and `words` is the arena."""

    def __init__(self, *, optimised: bool = True) -> None:
        super().__init__(optimised=optimised)
        self.g, self.words = (Words(Value(self, "ptr", name)) for name in ("%g", "%arena"))
        self.declarations: dict[str, str] = {}
        """Of the routines that it calls, for a module that does not define them."""

    def call(self, routine: str, *arguments: Operand) -> Value:
        """A routine of the runtime. These leave the host's registers as they find them."""
        name, listed = PREFIX + routine, "".join(f", i64 {argument}" for argument in arguments)
        # Unoptimised code has no registers to keep, and LLVM translates a C call more quickly.
        # But on Windows a C call puts its fifth and later arguments elsewhere on the stack.
        convention = _convention(routine) if self.optimised or sys.platform == "win32" else "ccc"
        callee = f"{convention} i64 @{name}"
        self.declarations[name] = f"declare {callee}(ptr, ptr{', i64' * len(arguments)}) nounwind\n"
        return self.value("i64", f"call {callee}(ptr %g, ptr %arena{listed})")

    def fail_if(self, condition: Value) -> None:
        self.give_if(condition, 0, likely=False)

    def definition(self, name: str, *parameters: str) -> str:
        """As a function that Python or other native code can call, with these further words."""
        listed = ", i64 ".join((SIGNATURE, *parameters))
        # With a frame pointer, unoptimised code reaches its variables by shorter instructions.
        traits = "nounwind" if self.optimised else 'nounwind "frame-pointer"="all"'
        return f"define i64 @{name}({listed}) {traits} {{\n{self.text()}\n}}\n"


def routine(write: _Writer) -> _Writer:
    """Make a routine of a function that writes its body, given a Body and the arguments."""
    ROUTINES[write.__name__] = write
    return write


def inlined(write: _Writer) -> _Writer:
    """A routine that regions call, but of which the interpreter and the runtime take copies."""
    _INLINED.add(write.__name__)
    return routine(write)


def define(name: str) -> str:
    write, f = ROUTINES[name], Body()
    arguments = [Value(f, "i64", f"%a{k}") for k in range(write.__code__.co_argcount - 1)]
    write(f, *arguments)
    listed = ", ".join((SIGNATURE, *(argument.typed for argument in arguments)))
    traits = "nounwind alwaysinline" if name in _INLINED else "nounwind"
    head = f"{_convention(name)} i64 @{PREFIX}{name}({listed}) {traits}"
    return f"define {head} {{\n{f.text()}\n}}\n"
