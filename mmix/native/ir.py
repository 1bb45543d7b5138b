"""Writing LLVM's intermediate language as text, with Python's operators standing for its own.

Arithmetic on constants is done at once. So one translation serves both where an instruction's
fields are known, and where they are found only at run time.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple, TypeAlias

from mmix.isa import MASK

Operand: TypeAlias = "Value | int"

Odds: TypeAlias = "bool | float | None"
"""Whether a condition nearly always holds, or nearly never; or how often; or that none knows."""

_MASKS = {"i64": MASK, "i1": 1}
_NEUTRAL = {"add": 0, "sub": 0, "xor": 0, "shl": 0, "lshr": 0, "ashr": 0, "mul": 1}
"""The second operand with which an instruction changes nothing."""
_CHOICES = {"umin": "ult", "umax": "ugt"}
_FOLDS: dict[str, Callable[[int, int], int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "xor": operator.xor,
    "and": operator.and_,
    "or": operator.or_,
    "shl": operator.lshift,
    "lshr": operator.rshift,
    "eq": operator.eq,
    "ne": operator.ne,
    "ult": operator.lt,
    "ule": operator.le,
    "ugt": operator.gt,
    "uge": operator.ge,
    "umin": min,
    "umax": max,
}


def _binary(instruction: str) -> Callable[[Value, Operand], Value]:
    def apply(self: Value, other: Operand) -> Value:
        return self.binary(instruction, other)

    return apply


class Comparison(NamedTuple):
    kind: str
    y: Value
    z: Value
    possible: tuple[int, ...]


class Value:
    """A result or a constant. Arithmetic on it adds instructions to its function."""

    compared: Comparison | None = None
    """For the result of CMP, CMPU or FCMP."""
    source: Value | None = None
    """For the result of a bitcast: the same bits in their earlier type."""

    def __init__(self, f: Function, type: str, name: str, number: int | None = None) -> None:
        self.function, self.type, self._name = f, type, name
        self.number = number
        """The unsigned value of a constant."""

    def __str__(self) -> str:
        return self._name

    @property
    def typed(self) -> str:
        return f"{self.type} {self._name}"

    __add__, __sub__, __mul__ = _binary("add"), _binary("sub"), _binary("mul")
    __and__, __or__, __xor__ = _binary("and"), _binary("or"), _binary("xor")
    __lshift__, __rshift__ = _binary("shl"), _binary("lshr")

    def __rsub__(self, other: int) -> Value:
        return self.function.constant(other, self.type) - self

    def __invert__(self) -> Value:
        return self ^ -1

    def binary(self, instruction: str, other: Operand) -> Value:
        other = self.function.constant(other, self.type)
        if instruction in ("and", "or"):
            for a, b in ((self, other), (other, self)):
                if a.number is not None and a.number in (0, _MASKS[a.type]):
                    return a if (a.number == 0) == (instruction == "and") else b
        if other.number == _NEUTRAL.get(instruction, -1):
            return self
        if folded := self._fold(instruction, other, self.type):
            return folded
        return self.function.value(self.type, f"{instruction} {self.typed}, {other}")

    def test(self, predicate: str, other: Operand) -> Value:
        """A comparison, named as in LLVM: eq, ult, sgt, oeq, ..."""
        other = self.function.constant(other, self.type)
        if folded := self._fold(predicate, other, "i1"):
            return folded
        instruction = "fcmp" if self.type == "double" else "icmp"
        return self.function.value("i1", f"{instruction} {predicate} {self.typed}, {other}")

    def select(self, if_true: Operand, if_false: Operand, *, erratic: bool = False) -> Value:
        """An `erratic` choice is never turned into a branch."""
        first = self.function.constant(if_true)
        second = self.function.constant(if_false, first.type)
        if self.number is not None:
            return first if self.number else second
        text = f"select {self.typed}, {first.typed}, {second.typed}"
        return self.function.value(first.type, f"{text}, !unpredictable !{{}}" if erratic else text)

    def cast(self, instruction: str, type: str = "i64") -> Value:
        if type == self.type:
            return self
        if self.number is not None and instruction == "zext":
            return self.function.constant(self.number, type)
        if instruction == "bitcast" and self.source and self.source.type == type:
            return self.source

        def make() -> Value:
            return self.function.value(type, f"{instruction} {self.typed} to {type}")

        if instruction != "bitcast":
            return make()
        result = Deferred(self.function, type, make)
        result.source = self
        return result

    def intrinsic(self, name: str, *others: Operand) -> Value:
        """One of LLVM's functions whose arguments and result are all of this value's type."""
        operands = [self.function.constant(other, self.type) for other in others]
        if operands and (folded := self._fold(name, operands[0], self.type)):
            return folded
        if name in _CHOICES and not self.function.optimised:  # which LLVM is then slow to expand
            return self.test(_CHOICES[name], operands[0]).select(self, operands[0])
        listed = ", ".join(operand.typed for operand in (self, *operands))
        return self.function.value(self.type, f"call {self.type} @llvm.{name}({listed})")

    def leading_zeros(self) -> Value:
        return self.function.value("i64", f"call i64 @llvm.ctlz({self.typed}, i1 false)")

    def _fold(self, name: str, other: Value, type: str) -> Value | None:
        if self.number is None or other.number is None or name not in _FOLDS:
            return None
        return self.function.constant(int(_FOLDS[name](self.number, other.number)), type)


class Deferred(Value):
    """A value that is computed anew wherever it is used: for what is cheap and seldom needed."""

    def __init__(self, f: Function, type: str, compute: Callable[[], Value]) -> None:
        super().__init__(f, type, "")
        self._compute = compute

    def __str__(self) -> str:
        return str(self._compute())

    @property
    def typed(self) -> str:
        return self._compute().typed


class Words:
    """Host memory as an array of 64-bit words: `words[k] += 1` loads, adds and stores."""

    def __init__(self, base: Value) -> None:
        self.base = base.cast("inttoptr", "ptr")

    def address(self, index: Operand) -> Value:
        f = self.base.function
        return f.at(self.base, index << 3)

    def part(self, index: Operand) -> Words:
        return Words(self.address(index))

    def __getitem__(self, index: Operand) -> Value:
        return self.base.function.load(self.address(index))

    def __setitem__(self, index: Operand, value: Operand) -> None:
        f = self.base.function
        f.store(self.address(index), f.constant(value))


class Variable:
    """A word that may be assigned to, of the type of its initial value."""

    def __init__(self, f: Function, initial: Operand) -> None:
        initial = f.constant(initial)
        self._f, self._type = f, initial.type
        block = f.block
        f.block = "variables"
        self._address = f.value("ptr", f"alloca {initial.type}")
        f.block = block
        self._block, self._value = block, initial
        """The latest value, which need not be loaded again in that block."""
        self.value = initial

    @property
    def value(self) -> Value:
        if self._block != self._f.block:
            self._block = self._f.block
            self._value = self._f.load(self._address, self._type)
        return self._value

    @value.setter
    def value(self, value: Value) -> None:
        self._f.store(self._address, value)
        self._block, self._value = self._f.block, value


class Function:
    """The body of a function, as basic blocks. Instructions go to the end of `block`."""

    def __init__(self, *, optimised: bool = True) -> None:
        self.block = "start"
        self.optimised = optimised
        """Whether LLVM will optimise it. If not, the code comes out much as it is written."""
        self._blocks: dict[str, list[str]] = {"variables": [], "start": []}
        self._phis: dict[str, dict[Value, list[str]]] = {}
        self._names = 0
        self._constants: dict[tuple[int, str], Value] = {}
        self._successors: dict[str, str] = {}
        """The block that most often comes after each."""
        self._rare: set[str] = set()
        self._suspended: set[str] = set()

    def new_block(self) -> str:
        label = f"b{len(self._blocks)}"
        self._blocks[label] = []
        return label

    def constant(self, number: Operand, type: str = "i64") -> Value:
        """`number` as a Value, unless it is one already."""
        if isinstance(number, Value):
            return number
        if type not in _MASKS:
            return Value(self, type, str(float(number) if type == "double" else number))
        if (number, type) not in self._constants:
            unsigned = number & _MASKS[type]
            self._constants[number, type] = Value(self, type, str(unsigned), unsigned)
        return self._constants[number, type]

    def emit(self, text: str) -> None:
        self._blocks[self.block].append(text)

    def value(self, type: str, text: str) -> Value:
        self._names += 1
        name = f"%v{self._names}"
        self._blocks[self.block].append(f"{name} = {text}")
        return Value(self, type, name)

    def phi(self, block: str, type: str = "i64") -> Value:
        """A value at the start of `block`, which each way into it must `supply`."""
        self._names += 1
        result = Value(self, type, f"%v{self._names}")
        self._phis.setdefault(block, {})[result] = []
        return result

    def supply(self, block: str, phi: Value, value: Operand) -> None:
        """Say what `phi` is when `block` is reached from the current block."""
        self._phis[block][phi].append(f"[{value}, %{self.block}]")

    def jump(self, block: str) -> None:
        self.emit(f"br label %{block}")
        self._successors[self.block] = block

    def branch(self, condition: Value, if_true: str, if_false: str, likely: Odds = None) -> None:
        text = f"br {condition.typed}, label %{if_true}, label %{if_false}"
        usual, other = (
            (if_true, if_false) if likely is None or likely > 0.5 else (if_false, if_true)
        )
        self._successors[self.block] = usual
        if isinstance(likely, bool):
            self._rare.add(other)
        if likely is not None and self.optimised:
            weights = ", ".join(f"i32 {round(2000 * share) + 1}" for share in (likely, 1 - likely))
            text += f', !prof !{{!"branch_weights", {weights}}}'
        self.emit(text)

    def switch(self, selector: Value, blocks: Mapping[int, str], otherwise: str) -> None:
        cases = " ".join(f"i64 {value}, label %{block}" for value, block in blocks.items())
        self.emit(f"switch {selector.typed}, label %{otherwise} [{cases}]")

    def give(self, result: Operand) -> None:
        self.emit(f"ret i64 {result}")

    def give_if(self, condition: Value, result: Operand, likely: Odds = None) -> None:
        with self.when(condition, likely):
            self.give(result)

    def when(self, condition: Value, likely: Odds = None) -> AbstractContextManager[None]:
        """An `if`. Its body may end by jumping elsewhere, or by returning."""
        body, after = self.new_block(), self.new_block()
        self.branch(condition, body, after, likely)
        return self._writing(body, after)

    def unless(self, usual: Value) -> AbstractContextManager[None]:
        """An `if` for the rare case that a condition fails."""
        body, after = self.new_block(), self.new_block()
        self.branch(usual, after, body, likely=True)
        return self._writing(body, after)

    @contextmanager
    def _writing(self, body: str, after: str) -> Iterator[None]:
        self.block = body
        yield
        if not self.has_ended():
            self.jump(after)
        self.block = after

    @contextmanager
    def loop(self, condition: Callable[[], Value]) -> Iterator[None]:
        """A `while`."""
        self.jump(head := self.new_block())
        self.block = head
        with self.when(condition()):
            yield
            self.jump(head)

    @contextmanager
    def each(self, low: Operand, high: Operand, step: int = 1) -> Iterator[Value]:
        """A `for` over an unsigned range."""
        k = Variable(self, low)
        with self.loop(lambda: k.value.test("ult", high)):
            yield k.value
            k.value += step

    def either(self, usual: Value, value: Value, other: Callable[[], Value]) -> Value:
        """`value` in the usual case, and else `other()`."""
        if usual.number is not None:
            return value if usual.number else other()
        done, unusual = self.new_block(), self.new_block()
        result = self.phi(done, value.type)
        self.supply(done, result, value)
        self.branch(usual, done, unusual, likely=True)
        self.block = unusual
        self.supply(done, result, other())
        self.jump(done)
        self.block = done
        return result

    def suspend(self) -> str:
        """Leave the rest of the current block to be written later, after `resume`."""
        self._suspended.add(self.block)
        return self.block

    def resume(self, block: str) -> None:
        self._suspended.discard(block)
        self.block = block

    def has_ended(self) -> bool:
        """Whether the current block has its jump, or is suspended."""
        last = self._blocks[self.block][-1] if self._blocks[self.block] else ""
        return self.block in self._suspended or last.startswith(("br ", "ret ", "switch "))

    def at(self, base: Value, offset: Operand) -> Value:
        """The pointer that is `offset` bytes past `base`."""
        if offset == 0 or (isinstance(offset, Value) and offset.number == 0):
            return base
        return self.value("ptr", f"getelementptr i8, {base.typed}, i64 {offset}")

    def load(self, address: Value, type: str = "i64") -> Value:
        return self.value(type, f"load {type}, {address.cast('inttoptr', 'ptr').typed}")

    def store(self, address: Value, value: Value) -> None:
        self.emit(f"store {value.typed}, {address.cast('inttoptr', 'ptr').typed}")

    def copy(self, to: Value, source: Value, size: Value) -> None:
        """Copy bytes, which may overlap."""
        ends = ", ".join(end.cast("inttoptr", "ptr").typed for end in (to, source))
        self.emit(f"call void @llvm.memmove({ends}, {size.typed}, i1 false)")

    def clear(self, pointer: Value, size: Value) -> None:
        self.emit(f"call void @llvm.memset({pointer.typed}, i8 0, {size.typed}, i1 false)")

    def text(self) -> str:
        lines = ["variables:", *self._blocks["variables"], "br label %start"]
        for label in self._order():
            lines.append(f"{label}:")
            for phi, sources in self._phis.get(label, {}).items():
                lines.append(f"{phi} = phi {phi.type} {', '.join(sources)}")
            lines += self._blocks[label]
        return "\n".join(lines)

    def _order(self) -> list[str]:
        """The blocks, each followed by its usual successor if possible, and the rare ones last."""
        placed = dict.fromkeys(["variables"])
        for first in sorted(self._blocks, key=self._rare.__contains__):
            block = first
            while block not in placed:
                placed[block] = None
                block = self._successors.get(block, block)
        return list(placed)[1:]
