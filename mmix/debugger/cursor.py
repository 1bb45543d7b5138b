"""The octabyte that the prompt last showed, and Knuth's commands that move, show and set it."""

from __future__ import annotations

import re
from contextlib import suppress

from mmix.debugger.notation import FORMATS, scan_constant, whole_number
from mmix.debugger.stepper import Stepper
from mmix.isa import MASK, SIGN, SPECIAL_REGISTERS
from mmix.machine import special as r

_PIECE = re.compile(r""",(?:#([0-9a-fA-F]*)|([0-9]+))?|'(.)'|"([^"\n]*)["\n]?""", re.DOTALL)


def scan_hex(text: str) -> tuple[int, str]:
    """The hexadecimal number that `text` begins with, modulo 2**64, and the rest."""
    rest = text.lstrip("0123456789abcdefABCDEF")
    return int("0" + text[: len(text) - len(rest)], 16) & MASK, rest


def _scan_decimal(text: str, default: int = 0) -> tuple[int, str]:
    rest = text.lstrip("0123456789")
    digits = text[: len(text) - len(rest)]
    return whole_number(digits) if digits else default, rest


def _scan_bytes(value: int, text: str) -> tuple[int, str]:
    """`value` followed by bytes as BYTE would take them. A comma at the end leaves no rest."""
    after_string = False
    while piece := _PIECE.match(text):
        is_string, text = piece[0][0] != ",", text[piece.end() :]
        if is_string and after_string:
            return value, piece[0] + text
        if piece[0] == "," and text == "\n":
            return value, ""
        if piece[1] is not None:
            value = value << 8 | scan_hex(piece[1])[0] & 0xFF
        elif piece[2]:
            value = value << 8 | whole_number(piece[2]) & 0xFF
        for character in piece[3] or piece[4] or "":
            value = (value << 8 | ord(character)) & MASK
        value, after_string = value & MASK, is_string
    return value, text


def scan_value(text: str) -> tuple[int, str, str]:
    """The constant that `text` begins with, the format it is written in, and the rest."""
    if text.startswith(("'", '"')):
        value, rest = _scan_bytes(0, text)
        return value, '"', rest
    if text.startswith("#"):
        (value, rest), style = scan_hex(text[1:]), "#"
    else:
        value, style, rest = scan_constant(text)
    if rest.startswith(","):
        (value, rest), style = _scan_bytes(value & 0xFF, rest), '"'
    return value, style, rest


class Cursor:
    """`kind` is l, g, $ or M, and `index` is a register's number or an address."""

    def __init__(self, stepper: Stepper) -> None:
        self._stepper, self._machine = stepper, stepper.machine
        self.kind, self.index, self.style = "l", 0, "!"
        self.value: int | None = None
        """What is being assigned; `+` goes on assigning it."""

    def parse(self, command: str, segment: int) -> tuple[int, str] | None:
        """Take up a command. Returns how many octabytes to show, and the text left over."""
        letter, rest, count = command[0], command[1:], 1
        if letter in "lg$":
            self.kind, (self.index, rest), self.value = letter, _scan_decimal(rest), None
        elif letter == "M":
            address, rest = scan_hex(rest)
            self.kind, self.index, self.value = letter, address + segment & MASK & ~7, None
        elif letter == "r":
            name = command[:3] if rest[:1] == rest[1:2] else command[:2]
            if name not in SPECIAL_REGISTERS:
                return None
            self.kind, self.index, self.value = "g", SPECIAL_REGISTERS.index(name), None
            rest = command[len(name) :]
        elif letter == "+":
            count, rest = _scan_decimal(rest, 1)
            if count:
                self._advance()
        elif letter in FORMATS or letter == "=":
            rest = command
        else:
            return None
        if rest[:1] in FORMATS:
            self.style, self.value, rest = rest[0], None, rest[1:]
        elif rest.startswith("="):
            self.value, self.style, rest = scan_value(rest[1:])
        return count, rest

    def show(self, count: int) -> None:
        """Show, and perhaps set, `count` octabytes from here on."""
        console = self._stepper.console
        for k in range(count):
            if k:
                self._advance()
            if self.value is not None:
                self.assign(self.value)
            name, value = self.fetch()
            console.write(f"{name}={FORMATS[self.style](value)}\n")
            if console.interrupted:
                return

    def fetch(self) -> tuple[str, int]:
        """The name and contents of the octabyte."""
        m, k = self._machine, self.index & 0xFF
        if self.kind == "M":
            return f"M8[#{self.index:x}]", 0 if self.index & SIGN else m.memory.load(self.index, 8)
        if self.kind == "l":
            return f"l[{self.index & m.ring_mask}]", m.local(self.index)
        if self.kind == "g":
            unloaded = k == r.G and not self._stepper.booted and m.g[k] == m.image.first_global
            return f"g[{k}]", 0 if unloaded else m.special(k) if k < 32 else m.g[k]
        if k < m.g[r.L]:
            return f"${k}=l[{(m.g[r.O] >> 3) + k & m.ring_mask}]", m.register(k)
        return f"${k}=g[{k}]" if k >= m.g[r.G] else f"${k}", m.register(k)

    def assign(self, value: int) -> None:
        """Set the octabyte, unless it is one that cannot be set so."""
        m, k = self._machine, self.index & 0xFF
        if self.kind == "M":
            if not self.index & SIGN:
                m.memory.store(self.index, 8, value)
        elif self.kind == "l":
            m.set_local(self.index, value)
        elif self.kind == "$":
            if not m.g[r.L] <= k < m.g[r.G]:
                m.set_register(k, value)
        elif k >= 32 or k == r.C:
            m.g[k] = value
        else:
            with suppress(ValueError):
                m.set_special(k, value)

    def _advance(self) -> None:
        self.index = self.index + (8 if self.kind == "M" else 1) & MASK
