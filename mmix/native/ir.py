"""Writing LLVM's intermediate language as text, with Python's operators standing for its own."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeAlias

Operand: TypeAlias = "Value | int"

LIKELY = "!0"
METADATA = '!0 = !{!"branch_weights", i32 2000, i32 1}'


def _binary(instruction: str) -> Callable[[Value, Operand], Value]:
    def apply(self: Value, other: Operand) -> Value:
        return self.binary(instruction, other)

    return apply


class Value:
    """A result or a constant. Arithmetic on it adds instructions to its function."""

    __slots__ = ("compared", "function", "name", "type")

    def __init__(self, function: Function, type: str, name: str) -> None:
        self.function, self.type, self.name = function, type, name
        self.compared: tuple[str, Value, Value] | None = None
        """For the result of CMP or CMPU: "s" or "u", and the operands."""

    def __str__(self) -> str:
        return self.name

    @property
    def typed(self) -> str:
        return f"{self.type} {self.name}"

    __add__, __sub__, __mul__ = _binary("add"), _binary("sub"), _binary("mul")
    __and__, __or__, __xor__ = _binary("and"), _binary("or"), _binary("xor")
    __lshift__, __rshift__ = _binary("shl"), _binary("lshr")

    def __invert__(self) -> Value:
        return self ^ -1

    def binary(self, instruction: str, other: Operand) -> Value:
        return self.function.value(self.type, f"{instruction} {self.typed}, {other}")

    def test(self, predicate: str, other: Operand | str) -> Value:
        """A comparison, named as in LLVM: eq, ult, sgt, oeq, ..."""
        instruction = "fcmp" if self.type == "double" else "icmp"
        return self.function.value("i1", f"{instruction} {predicate} {self.typed}, {other}")

    def select(self, if_true: Value, if_false: Operand) -> Value:
        text = f"select {self.typed}, {if_true.typed}, {if_true.type} {if_false}"
        return self.function.value(if_true.type, text)

    def cast(self, instruction: str, type: str = "i64") -> Value:
        if type == self.type:
            return self
        return self.function.value(type, f"{instruction} {self.typed} to {type}")

    def intrinsic(self, name: str, *others: Operand) -> Value:
        """One of LLVM's functions whose arguments and result are all of this value's type."""
        arguments = ", ".join(f"{self.type} {operand}" for operand in (self, *others))
        return self.function.value(self.type, f"call {self.type} @llvm.{name}({arguments})")


class Function:
    """The body of a function, as basic blocks. Instructions go to the end of `block`."""

    def __init__(self) -> None:
        self.block = "start"
        self._blocks: dict[str, list[str]] = {self.block: []}
        self._phis: dict[str, dict[Value, list[str]]] = {}
        self._names = 0

    def new_block(self) -> str:
        label = f"b{len(self._blocks)}"
        self._blocks[label] = []
        return label

    def constant(self, number: int, type: str = "i64") -> Value:
        return Value(self, type, str(number))

    def emit(self, text: str) -> None:
        self._blocks[self.block].append(text)

    def value(self, type: str, text: str) -> Value:
        result = self._new_value(type)
        self._blocks[self.block].append(f"{result.name} = {text}")
        return result

    def phi(self, block: str, type: str = "i64") -> Value:
        """A value at the start of `block`, which each way into it must `supply`."""
        result = self._new_value(type)
        self._phis.setdefault(block, {})[result] = []
        return result

    def supply(self, block: str, phi: Value, value: Operand) -> None:
        """Say what `phi` is when `block` is reached from the current block."""
        self._phis[block][phi].append(f"[{value}, %{self.block}]")

    def jump(self, block: str) -> None:
        self.emit(f"br label %{block}")

    def branch(self, condition: Value, if_true: str, if_false: str, likely: bool = False) -> None:
        weights = f", !prof {LIKELY}" if likely else ""
        self.emit(f"br {condition.typed}, label %{if_true}, label %{if_false}{weights}")

    def switch(self, selector: Value, blocks: Mapping[int, str], otherwise: str) -> None:
        cases = " ".join(f"i64 {value}, label %{block}" for value, block in blocks.items())
        self.emit(f"switch {selector.typed}, label %{otherwise} [{cases}]")

    def at(self, base: Value, offset: Operand) -> Value:
        """The pointer that is `offset` bytes past `base`."""
        return self.value("ptr", f"getelementptr i8, {base.typed}, i64 {offset}")

    def load(self, pointer: Value, type: str = "i64") -> Value:
        return self.value(type, f"load {type}, {pointer.typed}")

    def store(self, pointer: Value, value: Value) -> None:
        self.emit(f"store {value.typed}, {pointer.typed}")

    def text(self) -> str:
        lines = []
        for label, body in self._blocks.items():
            lines.append(f"{label}:")
            for phi, sources in self._phis.get(label, {}).items():
                lines.append(f"{phi} = phi {phi.type} {', '.join(sources)}")
            lines += body
        return "\n".join(lines)

    def _new_value(self, type: str) -> Value:
        self._names += 1
        return Value(self, type, f"%v{self._names}")
