"""The symbol table of an object file: a ternary search trie, written out in one traversal.

A node is a control byte, its left subtrie, its character, its symbol, its middle subtrie and its
right subtrie. The shape depends on the order in which names went in, even names that are then
left out. Both directions use a stack of their own, since a trie may be thousands of nodes deep.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mmix.image import Symbol
from mmix.isa import DATA_SEGMENT
from mmix.mmo.format import MAX_SYMBOL_LENGTH, SYMBOL_TOO_LONG, bad_object

_WIDE, _LEFT, _MIDDLE, _RIGHT = 0x80, 0x40, 0x20, 0x10
_IN_DATA_SEGMENT, _REGISTER = 8, 15
_MAX_SERIAL_BYTES = 5
_MAX_TOTAL_LENGTH = 1 << 28
"""Names share their beginnings, so a small table can spell out a huge amount of text."""

Names = Mapping[bytes, Symbol | bool]
"""In order of insertion. A name without a value is True if it keeps its nodes, else False."""
_Level = tuple[list[bytes], int]
"""Names that agree in their first so many characters, and are all longer than that."""


def encode(names: Names) -> bytes:
    """The trie of `names`, which lack their leading colon, padded to whole tetrabytes."""
    # MMIXware keeps its opcodes under a caret, which is thus the first node below the colon.
    table: Names = {b":^": False} | {b":" + name: symbol for name, symbol in names.items()}
    out = bytearray()
    work: list[bytes | _Level] = [(list(table), 0)]
    while work:
        item = work.pop()
        if isinstance(item, bytes):
            out += item
        else:
            work += reversed(_level(table, *item))
    return bytes(out + bytes(-len(out) % 4))


def _level(table: Names, names: list[bytes], depth: int) -> list[bytes | _Level]:
    """The nodes at one depth, with the levels below them still to be expanded."""
    low, high = min(names), max(names)
    fork = len(low) - 1 if low == high else depth
    while fork < len(low) - 1 and low[fork] == high[fork]:
        fork += 1
    chain = bytearray([_MIDDLE]) * (2 * (fork - depth))
    chain[1::2] = low[depth:fork]
    groups: dict[int, list[bytes]] = {}
    for name in names:
        groups.setdefault(name[fork], []).append(name)
    return [bytes(chain), *(_tree(table, groups, list(groups), fork) or [b"\0"])]


def _tree(
    table: Names, groups: dict[int, list[bytes]], characters: list[int], depth: int
) -> list[bytes | _Level]:
    """The binary search tree of `characters`; empty if it leads to no name that is kept."""
    if not characters:
        return []
    character, group = characters[0], groups[characters[0]]
    left = _tree(table, groups, [c for c in characters if c < character], depth)
    right = _tree(table, groups, [c for c in characters if c > character], depth)
    symbol = table.get(group[0][: depth + 1], False)
    longer = [name for name in group if len(name) > depth + 1]
    middle: list[_Level] = [(longer, depth + 1)] if any(map(table.get, longer)) else []
    if not (left or right or middle or symbol):
        return []
    code, equivalent = _equivalent(symbol) if isinstance(symbol, Symbol) else (0, b"")
    control = (_LEFT if left else 0) + (_MIDDLE if middle else 0) + (_RIGHT if right else 0) + code
    own = bytes([character]) + equivalent if middle or code else b""
    return [bytes([control]), *left, own, *middle, *right]


def _equivalent(symbol: Symbol) -> tuple[int, bytes]:
    """The low bits of the control byte, and the bytes of the value and the serial number."""
    value, code = symbol.value, 0
    if value >> 48 == DATA_SEGMENT >> 48:
        value, code = value - DATA_SEGMENT, _IN_DATA_SEGMENT
    size = max(1, (value.bit_length() + 7) // 8)
    serial, digits = symbol.serial >> 7, [symbol.serial & 0x7F | 0x80]
    while serial:
        digits.insert(0, serial & 0x7F)
        serial >>= 7
    return _REGISTER if symbol.is_register else code + size, value.to_bytes(size) + bytes(digits)


class TrieEntry(NamedTuple):
    """A symbol as the table has it."""

    name: bytes
    symbol: Symbol
    size: int
    """How many bytes of the value are significant."""
    end: int
    """The offset in the file just after the entry."""

    @property
    def is_undefined(self) -> bool:
        """MMIXware marks an undefined symbol by a zero that is two bytes long."""
        return self.size == 2 and self.symbol.value == 0


class Decoder:
    """Yields the entries of the trie at `position`, which then is the offset after it."""

    def __init__(self, data: bytes, position: int, name: str) -> None:
        self._data, self.position, self._name = data, position, name

    def __iter__(self) -> Iterator[TrieEntry]:
        path, total = bytearray(), 0
        # A node waits here with its depth, and with its control byte once that has been read.
        work: list[tuple[int, int | None]] = [(0, None)]
        while work:
            depth, control = work.pop()
            if control is None:
                control = self._number(1)
                if control & _LEFT:
                    work += (depth, control), (depth, None)
                    self._check(len(work) < 1 << 20, "the symbol table is nested too deeply")
                    continue
            if control & _RIGHT:
                work.append((depth, None))
            if control & (_MIDDLE | 15):
                path[depth:] = self._character(control, depth)
            if control & 15:
                total += depth
                self._check(total <= _MAX_TOTAL_LENGTH, "the symbol table is too large")
                yield self._entry(bytes(path[1:]), control & 15)
            if control & _MIDDLE:
                work.append((depth + 1, None))

    def _check(self, condition: bool, cause: str) -> None:
        if not condition:
            raise bad_object(self._name, self.position // 4, cause)

    def _number(self, size: int) -> int:
        start, self.position = self.position, self.position + size
        self._check(self.position <= len(self._data) & ~3, "the file ends in its symbol table")
        return int.from_bytes(self._data[start : self.position])

    def _character(self, control: int, depth: int) -> bytes:
        if depth > MAX_SYMBOL_LENGTH:
            cause = f"a symbol has more than {MAX_SYMBOL_LENGTH} characters"
            raise bad_object(self._name, self.position // 4, cause, SYMBOL_TOO_LONG)
        code = self._number(2 if control & _WIDE else 1)
        return bytes([code]) if code < 256 else b"?"

    def _entry(self, name: bytes, code: int) -> TrieEntry:
        if code == _REGISTER:
            value, size = self._number(1), 1
        elif code > _IN_DATA_SEGMENT:
            value, size = DATA_SEGMENT + self._number(code - _IN_DATA_SEGMENT), 8
        else:
            value, size = self._number(code), code
        return TrieEntry(
            name, Symbol(value, code == _REGISTER, self._serial()), size, self.position
        )

    def _serial(self) -> int:
        serial = 0
        for _ in range(_MAX_SERIAL_BYTES):
            digit = self._number(1)
            serial = serial << 7 | digit & 0x7F
            if digit & 0x80:
                return serial
        raise bad_object(self._name, self.position // 4, "a serial number is too long")
