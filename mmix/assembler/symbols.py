"""The symbol table: names, local labels, the current prefix, and references still unresolved."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from mmix.assembler.report import Mistake, SourceSpan, Span
from mmix.image import Symbol
from mmix.isa import DATA_SEGMENT, POOL_SEGMENT, SPECIAL_REGISTERS, STACK_SEGMENT, TRAPS
from mmix.mmo.format import MAX_SYMBOL_LENGTH
from mmix.mmo.trie import Names


def _numbered(*names: str) -> dict[str, int]:
    return {name: number for number, name in enumerate(names)}


# The order shapes the trie in the object file.
PREDEFINED = {
    **_numbered(*SPECIAL_REGISTERS),
    **_numbered("ROUND_CURRENT", "ROUND_OFF", "ROUND_UP", "ROUND_DOWN", "ROUND_NEAR"),
    "Inf": 0x7FF << 52,
    "Data_Segment": DATA_SEGMENT,
    "Pool_Segment": POOL_SEGMENT,
    "Stack_Segment": STACK_SEGMENT,
    **{f"{event}_BIT": 0x80 >> k for k, event in enumerate("DVWIOUZX")},
    **{f"{event}_Handler": 16 * k for k, event in enumerate("DVWIOUZX", 1)},
    **_numbered("StdIn", "StdOut", "StdErr"),
    **_numbered("TextRead", "TextWrite", "BinaryRead", "BinaryWrite", "BinaryReadWrite"),
    **_numbered(*TRAPS),
}


class ValueKind(Enum):
    """What sort of value an expression has."""

    PURE = "a number"
    REGISTER = "a register"
    FUTURE = "a symbol that is not yet defined"
    BROKEN = "unknown, because of an error that has been noted"


PURE, REGISTER, FUTURE, BROKEN = ValueKind


class ExpressionValue(NamedTuple):
    """The value of an expression, and its symbol if it is nothing more than that."""

    number: int
    kind: ValueKind = PURE
    entry: Entry | None = None


class Reference(NamedTuple):
    """A field of 16, 24 or 64 bits at `address` that waits for a symbol's value."""

    address: int
    bits: int
    site: SourceSpan


class Entry:
    """All that is known of one symbol, or of one occurrence of a local label."""

    __slots__ = ("defined_at", "is_label", "name", "references", "serial", "value")

    def __init__(
        self, name: str, serial: int = 0, number: int = 0, kind: ValueKind = FUTURE
    ) -> None:
        self.name, self.serial = name, serial
        self.value = ExpressionValue(number, kind, self)
        self.defined_at: SourceSpan | None = None
        self.is_label = False
        """Whether it names a place, and was not given its value by IS or GREG."""
        self.references: list[Reference] = []

    @property
    def is_local(self) -> bool:
        """Whether this is a local label such as 2H."""
        return not self.serial and self.name not in PREDEFINED


class Mention(NamedTuple):
    """A place that defines or uses a symbol."""

    entry: Entry
    site: SourceSpan


class SymbolTable:
    """Entries by full name, less the leading colon, in order of first appearance."""

    def __init__(self) -> None:
        self.entries = {name: Entry(name, 0, number, PURE) for name, number in PREDEFINED.items()}
        self.prefix = ""
        self.used: set[Entry] = set()
        """The predefined symbols whose values have been used."""
        self.mentions: list[Mention] | None = None
        """Kept only for an editor."""
        self._serial = 0
        self._locals = {f"{digit}B": Entry(f"{digit}B", kind=PURE) for digit in range(10)}
        self._locals |= {f"{digit}F": Entry(f"{digit}F") for digit in range(10)}
        self.main = self.find("Main", (0, 0))

    def next_serial(self) -> int:
        """The next serial number."""
        self._serial += 1
        return self._serial

    def full_name(self, name: str) -> str:
        """`name` with the prefix in force, unless it begins with a colon."""
        return name[1:] if name[0] == ":" else self.prefix + name

    def find(self, name: str, span: Span) -> Entry:
        """The entry that `name` means here; a new one if need be. 2H is what 2F was waiting for."""
        if name[0] <= "9":
            return self._locals[name.replace("H", "F")]
        name = self.full_name(name)
        entry = self.entries.get(name)
        if entry is None:
            if len(name) > MAX_SYMBOL_LENGTH:
                message = f"a symbol with its prefix may have at most {MAX_SYMBOL_LENGTH} bytes"
                raise Mistake(message, span)
            entry = self.entries[name] = Entry(name, self.next_serial())
        return entry

    def settle(self, entry: Entry, number: int, kind: ValueKind, site: SourceSpan) -> None:
        """Give a symbol its value. What was 2F is 2B from now on."""
        entry.value, entry.defined_at = ExpressionValue(number, kind, entry), site
        entry.references.clear()
        if entry.is_local:
            self._locals[entry.name[0] + "B"] = entry
            self._locals[entry.name] = Entry(entry.name)

    def defined(self) -> dict[str, Symbol]:
        """The program's own symbols."""
        return {
            name: Symbol(entry.value.number, entry.value.kind is REGISTER, entry.serial)
            for name, entry in self.entries.items()
            if entry.serial and entry.value.kind is not FUTURE
        }

    def names(self) -> Names:
        """Every name that was ever looked up, for the table in the object file."""
        defined = self.defined()
        return {
            name.encode("latin-1"): defined.get(name, entry.serial > 0)
            for name, entry in self.entries.items()
        }
