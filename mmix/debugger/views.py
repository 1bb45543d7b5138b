"""The words that show the machine, or change a value in it, without setting it in motion."""

from __future__ import annotations

import re
from itertools import islice

from mmix.debugger import frames, notation
from mmix.debugger.cursor import Cursor, scan_value
from mmix.debugger.disassembler import disassemble
from mmix.debugger.source_map import SourceMap
from mmix.debugger.stepper import Stepper
from mmix.errors import Diagnostic, InputError, printable
from mmix.files import decode
from mmix.isa import DATA_SEGMENT, MASK, SIGN, SPECIAL_REGISTERS
from mmix.machine import special as r
from mmix.machine.decoding import target

_STYLES = {"d": "!", "x": "#", "f": ".", "c": '"'}


def count(text: str, default: int) -> int:
    """The number that a command was given, if any."""
    if text and not re.fullmatch("[0-9]{1,6}", text):
        raise InputError(f"`{text[:100]}` is not a count of up to six digits")
    return int(text or default)


class Views:
    """A method that stands for a command gets the rest of its line."""

    def __init__(self, stepper: Stepper, cursor: Cursor) -> None:
        self._stepper, self._machine, self._cursor = stepper, stepper.machine, cursor
        self._map = SourceMap(stepper.machine.image)
        self.where = self._map.where

    def announce(self, reason: str = "") -> None:
        """Say where the machine is, and what it will do next."""
        pc = self._machine.pc
        place = self._machine.image.places.get(pc & ~3)
        lines = self._stepper.listing.lines(place.file) if place else None
        self.say(f"{reason}{self.where(pc)}")
        if place and lines and place.line <= len(lines):
            self.say(f"{place.line:5} | {decode(lines[place.line - 1]).expandtabs()}")
        else:
            self.say(f"{'':5} | {self._instruction(pc)}")

    def say(self, text: str) -> None:
        """Write a line, in UTF-8."""
        self._stepper.console.write(f"{printable(text).rstrip()}\n".encode())

    def place(self, text: str) -> int:
        """The address of a PLACE; by default, that of the next instruction."""
        return self._map.address(text or "@", self._machine.pc)

    def _instruction(self, address: int) -> str:
        tetra, labels = self._machine.memory.load(address, 4), self._map.labels
        if not self._machine.image.places:  # with no source to look at, name every destination
            destination = target(tetra, address)
            labels = {destination: self._map.names.name(destination) or f"#{destination:x}"}
        return disassemble(tetra, address, labels)

    def _point_at(self, name: str) -> int | None:
        """Move the cursor to a register or an octabyte; return the number, if `name` is one."""
        self._stepper.boot()
        cursor, cursor.value = self._cursor, None
        if name in SPECIAL_REGISTERS:
            cursor.kind, cursor.index = "g", SPECIAL_REGISTERS.index(name)
        elif re.fullmatch(r"\$[0-9]{1,3}", name) and int(name[1:]) < 256:
            cursor.kind, cursor.index = "$", int(name[1:])
        else:
            value, is_register, _ = self._map.value(name, self._machine.pc)
            cursor.kind, cursor.index = ("$", value) if is_register else ("M", value & ~7)
            return None if is_register else value
        return None

    def show(self, text: str) -> None:
        style, name = (text[1:].partition(" ")[::2]) if text.startswith("/") else ("", text)
        if not name or style not in ("", "s", *_STYLES):
            hint = "the formats are /d decimal, /x hex, /f floating, /c characters and /s string"
            raise InputError(Diagnostic("write `print NAME`, or `print/x NAME`", hint=hint))
        name = name.strip()
        if name in ("$pc", "@") and not style:
            self.say(f"{name} = #{self._machine.pc:x}, {self.where(self._machine.pc)}")
            return
        number = self._point_at(name)
        cell, value = self._cursor.fetch()
        if style == "s":
            self.say(f"{name}: {self._string(value if number is None else number)}")
            return
        if number is not None and (width := self._map.width(name)) < 8:
            cell, value = (
                f"M{width}[#{number & -width:x}]",
                self._machine.memory.load(number, width),
            )
        elif number is not None and self._is_constant(name, number):
            cell, value = "", number
        shown = notation.FORMATS[_STYLES[style]](value) if style else self._both(value)
        self.say(f"{name}: {cell} = {shown}" if cell else f"{name} = {shown}")

    def examine(self, text: str) -> None:
        if text.startswith("/s "):
            self.show(text)
            return
        match = re.fullmatch(r"(?:/([0-9]*)g?([dxfc]?)g? +)?([^/]+)", text)
        if not match:
            raise InputError("write `x NAME`, or `x/4d NAME` for four octabytes in decimal")
        address = self._point_at(match[3])
        if address is None:  # a register holds the address
            address = self._cursor.fetch()[1]
        self._cursor.kind, self._cursor.index = "M", address & ~7
        self._cursor.style = _STYLES[match[2] or "x"]
        self._cursor.show(count(match[1] or "", 1))

    def _is_constant(self, name: str, number: int) -> bool:
        """Whether a symbol stands for a plain number, rather than for a place in memory."""
        labelled = number in self._map.labels or number in self._machine.image.places
        return not (number >= DATA_SEGMENT or labelled or name.startswith(("#", "*", "0x")))

    def _both(self, value: int) -> str:
        return f"{notation.decimal(value)} = #{value:x}"

    def _string(self, address: int) -> str:
        data, ended, _ = self._machine.memory.read(address, 200).partition(b"\0")
        return f'"{decode(data)}"' + ("" if ended else "...")

    def assign(self, text: str) -> None:
        name, equals, constant = (part.strip() for part in text.removeprefix("var ").partition("="))
        constant = re.sub("^0x", "#", constant)
        value, _, rest = scan_value(constant.encode().decode("latin-1"))
        if rest or not (name and equals and constant):
            raise InputError('write `set NAME=VALUE`, with a number, #hex or "string"')
        number = self._point_at(name)
        if number is not None:
            self._store(name, number, value)
        elif self._cursor.kind == "$":
            self._machine.set_register(self._cursor.index & 0xFF, value)
        else:
            try:
                self._machine.set_special(self._cursor.index, value)
            except ValueError as refusal:
                raise InputError(str(refusal)) from None
        self.show(name)

    def _store(self, name: str, address: int, value: int) -> None:
        width = self._map.width(name)
        if width == 8 and self._is_constant(name, address):
            raise InputError(f"{name} is the constant {notation.decimal(address)}")
        if address % width or address & SIGN:
            raise InputError(f"{name} is #{address:x}, where {width} bytes cannot be stored")
        self._machine.memory.store(address, width, value)

    def registers(self, text: str) -> None:
        self._stepper.boot()
        m = self._machine
        for k in (*range(m.g[r.L]), *range(m.g[r.G], 256)):
            names = [n for n, s in m.image.symbols.items() if s.is_register and s.value == k]
            self.say(f"{f'${k}':5}{self._both(m.register(k)):42}{' '.join(names)}")
        for name in ("rL", "rG", "rO", "rS", "rJ", "rA", "rD", "rE", "rH", "rM", "rP", "rR"):
            if m.special(name) or name == "rL":
                self.say(f"{name:5}{self._both(m.special(name))}")

    def backtrace(self, text: str) -> None:
        self._stepper.boot()
        m, most = self._machine, count(text, 20)
        self.say(f"#0  {self.where(m.location if m.halted or self._stepper.fault else m.pc)}")
        for depth, site in enumerate(islice(frames.call_sites(m), most), 1):
            if depth == most:
                self.say(f"... there are more; `backtrace {10 * most}` shows them")
            else:
                self.say(f"#{depth:<2} {'(rJ not found)' if site is None else self.where(site)}")

    def disassemble(self, text: str) -> None:
        place, _, length = text.partition(" ")
        start = self.place(place) & ~3
        for k in range(count(length.strip(), 10)):
            address = start + 4 * k & MASK
            arrow = "=>" if address == self._machine.pc & ~3 else ""
            tetra, label = self._machine.memory.load(address, 4), self._map.labels.get(address)
            if not (k or label):
                label = self._map.names.name(address)
            operation, operands = self._instruction(address).split()
            self.say(
                f"{arrow:2} #{address:x}: {tetra:08x}  {label or '':8} {operation:6} {operands}"
            )

    def source(self, text: str) -> None:
        places = self._machine.image.places
        place = places.get(self.place(text) & ~3)
        lines = self._stepper.listing.lines(place.file) if place else None
        if place is None or lines is None:
            raise InputError(Diagnostic("no source line is known there", hint="try `disassemble`"))
        for k in range(max(1, place.line - 5), min(len(lines), place.line + 5) + 1):
            arrow = "=>" if place._replace(line=k) == places.get(self._machine.pc & ~3) else ""
            self.say(f"{arrow:2}{k:4} | {decode(lines[k - 1]).expandtabs()}")
