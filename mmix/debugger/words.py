"""The commands that a user of gdb reaches for: break, next, finish, print, backtrace and others."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import TypeAlias

from mmix.debugger import frames, notation
from mmix.debugger.cursor import Cursor, scan_value
from mmix.debugger.disassembler import disassemble
from mmix.debugger.names import Names
from mmix.debugger.stepper import Mark, Stepper
from mmix.errors import Diagnostic, InputError, printable
from mmix.files import decode
from mmix.isa import DATA_SEGMENT, MASK, SPECIAL_REGISTERS, STACK_SEGMENT
from mmix.machine import special as r

Motion: TypeAlias = Callable[[], None]

WORDS = (
    ("break PLACE", "Pause before a label, line or #address (short: b LABEL)."),
    ("watch PLACE", "Pause after the octabyte there is written."),
    ("delete [PLACE]", "Remove that breakpoint or watchpoint, or all of them."),
    ("step", "Do one instruction, going into a subroutine."),
    ("next", "Do one instruction, or a whole subroutine call."),
    ("finish", "Go on until this subroutine returns."),
    ("run", "Start again from the beginning."),
    ("print[/dxfcs] NAME", "Show a symbol, register or #address (short: p)."),
    ("set NAME=VALUE", "Change it."),
    ("registers", "Show the registers that are in use."),
    ("backtrace [N]", "Show the calls that are open (short: bt)."),
    ("disassemble [PLACE [N]]", "Show N instructions."),
    ("list [PLACE]", "Show the source around there."),
)
_ALIASES = {"p": "print", "bt": "backtrace", "where": "backtrace", "disas": "disassemble"}
_STYLES = {"d": "!", "x": "#", "f": ".", "c": '"'}
_KNUTHS_BREAK = re.compile(r"[rwx ]*[0-9a-fA-F]*")


def _count(text: str, default: int) -> int:
    if text and not re.fullmatch("[0-9]{1,6}", text):
        raise InputError(f"`{text[:100]}` is not a count of up to six digits")
    return int(text or default)


class Words:
    """A command is the method of its name. It gets the rest of the line; it may return a Motion."""

    def __init__(self, stepper: Stepper, cursor: Cursor) -> None:
        self._stepper, self._machine, self._cursor = stepper, stepper.machine, cursor
        self._names = Names(stepper.machine.image)
        self.where = self._names.where

    @staticmethod
    def names() -> list[str]:
        """The commands."""
        return [re.split(r"\W", usage)[0] for usage, _ in WORDS]

    def parse(self, command: str) -> Callable[[], Motion | None] | None:
        """What to do for this line, or None if the line is for Knuth's commands."""
        match = re.fullmatch(r"([a-z]+)([ \t/].*)?\n?", decode(command.encode("latin-1")))
        if not match:
            return None
        word, rest = _ALIASES.get(match[1], match[1]), (match[2] or "").strip()
        if word == "b" and not _KNUTHS_BREAK.fullmatch(rest):
            word = "break"
        return partial(getattr(self, "_" + word), rest) if word in self.names() else None

    def announce(self, reason: str = "") -> None:
        """Say where the machine is, and what it will do next."""
        pc = self._machine.pc
        place = self._machine.image.places.get(pc & ~3)
        lines = self._stepper.listing.lines(place.file) if place else None
        self._say(f"{reason}{self.where(pc)}")
        if place and lines and place.line <= len(lines):
            self._say(f"{place.line:5} | {decode(lines[place.line - 1]).expandtabs()}")
        else:
            self._say(f"{'':5} | {self._instruction(pc)}")

    def _say(self, text: str) -> None:
        self._stepper.console.write(f"{printable(text).rstrip()}\n".encode())

    def _place(self, text: str) -> int:
        return self._names.address(text or "@", self._machine.pc)

    def _instruction(self, address: int) -> str:
        return disassemble(self._machine.memory.load(address, 4), address, self._names.labels)

    def _break(self, text: str) -> None:
        address = self._place(text) & ~3
        if address >= DATA_SEGMENT:
            hint = f"`watch {text}` pauses when it is written"
            raise InputError(Diagnostic(f"{text} is not in the text segment", hint=hint))
        self._stepper.mark(address, Mark.BEFORE, Mark.BEFORE)
        self._say(f"Will pause before {self.where(address)}")

    def _watch(self, text: str) -> None:
        address = self._place(text) & ~7
        for tetra in (address, address + 4):
            self._stepper.mark(tetra, Mark.WRITE, Mark.WRITE)
        self._say(f"Will pause after a write to M8[#{address:x}]")

    def _delete(self, text: str) -> None:
        stepper = self._stepper
        if not text:
            stepper.marks.clear()
            return
        address, before = self._place(text) & ~3, dict(stepper.marks)
        stepper.mark(address, ~Mark(0), Mark(0))
        stepper.mark(address ^ 4, Mark.WRITE, Mark(0))
        if stepper.marks == before:
            raise InputError(f"there is no breakpoint at {self.where(address)}")

    def _running(self) -> None:
        self._stepper.boot()
        if self._machine.halted:
            hint = "`run` starts it again, and `q` quits"
            raise InputError(Diagnostic("the program has halted", hint=hint))

    def _then_announce(self, motion: Motion) -> Motion:
        def move() -> None:
            motion()
            if not (self._machine.halted or self._stepper.waits_at_breakpoint()):
                self.announce("Next: ")

        return move

    def _step(self, text: str) -> Motion:
        self._running()
        return self._then_announce(self._stepper.step)

    def _pops(self) -> list[int]:
        """The address of every POP that the program was loaded with."""
        code = (chunk for chunk in self._machine.image.chunks if chunk.address < DATA_SEGMENT)
        return [a + 4 * k for a, data in code for k, op in enumerate(data[::4]) if op == 0xF8]

    def _next(self, text: str) -> Motion:
        self._running()
        m = self._machine
        if not frames.is_call(m, m.pc):
            return self._step(text)
        frame, skips = m.g[r.O], {m.memory.load(pop + 2, 2) for pop in self._pops()}
        returns = [(m.pc & ~3) + 4 + 4 * skip for skip in skips | {0}]
        return self._until(returns, lambda: m.g[r.O] <= frame)

    def _finish(self, text: str) -> Motion:
        self._running()
        m = self._machine
        if (frame := m.g[r.O]) == STACK_SEGMENT:
            raise InputError("no subroutine call is open")
        return self._until(self._pops(), lambda: m.g[r.O] < frame)

    def _until(self, checkpoints: list[int], arrived: Callable[[], bool]) -> Motion:
        return self._then_announce(partial(self._stepper.proceed, checkpoints, arrived))

    def _run(self, text: str) -> Motion:
        self._stepper.restart()
        return self._stepper.proceed

    def _point_at(self, name: str) -> int | None:
        """Move the cursor to a register or an octabyte; return the number, if `name` is one."""
        self._stepper.boot()
        cursor, cursor.value = self._cursor, None
        if name in SPECIAL_REGISTERS:
            cursor.kind, cursor.index = "g", SPECIAL_REGISTERS.index(name)
        elif re.fullmatch(r"\$[0-9]{1,3}", name) and int(name[1:]) < 256:
            cursor.kind, cursor.index = "$", int(name[1:])
        else:
            value, is_register, _ = self._names.value(name, self._machine.pc)
            cursor.kind, cursor.index = ("$", value) if is_register else ("M", value & ~7)
            return None if is_register else value
        return None

    def _print(self, text: str) -> None:
        style, name = (text[1:].partition(" ")[::2]) if text.startswith("/") else ("", text)
        if not name or style not in ("", "s", *_STYLES):
            hint = "the formats are /d decimal, /x hex, /f floating, /c characters and /s string"
            raise InputError(Diagnostic("write `print NAME`, or `print/x NAME`", hint=hint))
        name = name.strip()
        number = self._point_at(name)
        cell, value = self._cursor.fetch()
        if style == "s":
            self._say(f"{name}: {self._string(value if number is None else number)}")
            return
        if number is not None and self._is_constant(name, number):
            cell, value = "", number
        shown = notation.FORMATS[_STYLES[style]](value) if style else self._both(value)
        self._say(f"{name}: {cell} = {shown}" if cell else f"{name} = {shown}")

    def _is_constant(self, name: str, number: int) -> bool:
        """Whether a symbol stands for a plain number, rather than for a place in memory."""
        labelled = number in self._names.labels or number in self._machine.image.places
        return not (number >= DATA_SEGMENT or labelled or name.startswith(("#", "*", "0x")))

    def _both(self, value: int) -> str:
        return f"{notation.decimal(value)} = #{value:x}"

    def _string(self, address: int) -> str:
        data, ended, _ = self._machine.memory.read(address, 200).partition(b"\0")
        return f'"{decode(data)}"' + ("" if ended else "...")

    def _set(self, text: str) -> None:
        name, equals, constant = (part.strip() for part in text.partition("="))
        value, _, rest = scan_value(constant.encode().decode("latin-1"))
        if rest or not (name and equals and constant):
            raise InputError('write `set NAME=VALUE`, with a number, #hex or "string"')
        number = self._point_at(name)
        if number is not None and self._is_constant(name, number):
            raise InputError(f"{name} is the constant {notation.decimal(number)}")
        if self._cursor.kind == "$":
            self._machine.set_register(self._cursor.index & 0xFF, value)
        else:
            self._cursor.assign(value)
        self._print(name)

    def _registers(self, text: str) -> None:
        self._stepper.boot()
        m = self._machine
        for k in (*range(m.g[r.L]), *range(m.g[r.G], 256)):
            names = [n for n, s in m.image.symbols.items() if s.is_register and s.value == k]
            self._say(f"{f'${k}':5}{self._both(m.register(k)):42}{' '.join(names)}")
        for name in ("rL", "rG", "rO", "rS", "rJ", "rA", "rD", "rE", "rH", "rM", "rP", "rR"):
            if m.special(name) or name == "rL":
                self._say(f"{name:5}{self._both(m.special(name))}")

    def _backtrace(self, text: str) -> None:
        self._stepper.boot()
        m, most = self._machine, _count(text, 20)
        self._say(f"#0  {self.where(m.location if m.halted or self._stepper.fault else m.pc)}")
        for depth, site in enumerate(islice(frames.call_sites(m), most), 1):
            if depth == most:
                self._say(f"... there are more; `backtrace {10 * most}` shows them")
            else:
                self._say(f"#{depth:<2} {'(rJ not found)' if site is None else self.where(site)}")

    def _disassemble(self, text: str) -> None:
        place, _, count = text.partition(" ")
        start = self._place(place) & ~3
        for k in range(_count(count.strip(), 10)):
            address = start + 4 * k & MASK
            arrow = "=>" if address == self._machine.pc & ~3 else ""
            tetra, label = self._machine.memory.load(address, 4), self._names.labels.get(address)
            operation, operands = self._instruction(address).split()
            self._say(
                f"{arrow:2} #{address:x}: {tetra:08x}  {label or '':8} {operation:6} {operands}"
            )

    def _list(self, text: str) -> None:
        places = self._machine.image.places
        place = places.get(self._place(text) & ~3)
        lines = self._stepper.listing.lines(place.file) if place else None
        if place is None or lines is None:
            raise InputError(Diagnostic("no source line is known there", hint="try `disassemble`"))
        for k in range(max(1, place.line - 5), min(len(lines), place.line + 5) + 1):
            arrow = "=>" if place._replace(line=k) == places.get(self._machine.pc & ~3) else ""
            self._say(f"{arrow:2}{k:4} | {decode(lines[k - 1]).expandtabs()}")
