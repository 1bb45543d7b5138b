"""The `mmix>` prompt and Knuth's commands, which go by their first character.

The commands that are words (`gdb_commands.py`) see a line first. They take only lines that
would be an error, or an accident, in Knuth's language.
"""

from __future__ import annotations

import os
import re
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial

from mmix.debugger.cursor import Cursor, scan_hex
from mmix.debugger.gdb_commands import GDB_HELP, GdbCommands, Motion
from mmix.debugger.listing import statistics
from mmix.debugger.options import SUMMARY
from mmix.debugger.stepper import Mark, Stepper
from mmix.debugger.views import Views
from mmix.errors import InputError, LimitExceeded
from mmix.files import clean_lines, read_bytes
from mmix.isa import DATA_SEGMENT, MASK, POOL_SEGMENT, SIGN, STACK_SEGMENT

_LARGEST_COMMAND_FILE = 1 << 24
_SEGMENTS = {"T": 0, "D": DATA_SEGMENT, "P": POOL_SEGMENT, "S": STACK_SEGMENT}
_INFO = {
    **dict.fromkeys(("info r", "info reg", "info registers"), "registers\n"),
    **dict.fromkeys(("info b", "info break", "info breakpoints", "info watchpoints"), "B\n"),
}
_LETTERS = {"t": Mark.TRACE, "r": Mark.READ, "w": Mark.WRITE, "x": Mark.EXECUTE}

_HELP = (
    ("n, or Return", "Do one instruction and trace it."),
    ("c, continue", "Go on to a breakpoint or the Halt."),
    ("q", "Quit."),
    ("s", "Show the statistics."),
    ("$<n> l<n> g<n>", "Show a register, an entry of the ring, or a global register."),
    ("rA ... rZZ", "Show a special register."),
    ("M<x>", "Show the octabyte at hex address x."),
    ("+<n>", "Show the next n octabytes."),
    ('! . # "', "After one of these, or alone: as decimal, floating, hex, or a string."),
    ("=<value>", "After one of these, or alone: set it."),
    ("@<x>", "Let x be the next instruction."),
    ("b[rwx]<x>", "Pause after x is read, written or executed; b<x> undoes that."),
    ("t<x> u<x>", "Always trace the instruction at x; stop doing so."),
    ("T D P S", "Count addresses from the text, data, pool or stack segment."),
    ("B", "List breakpoints and tracepoints."),
    ("i<file>", "Take commands from a file."),
    ("-<option>", "Change an option; -? lists them."),
)


def _table(rows: tuple[tuple[str, str], ...]) -> str:
    width = max(len(name) for name, _ in rows)
    return "".join(f"{name:{width}}  {meaning}\n" for name, meaning in rows)


def _file_name(text: str) -> str:
    return os.fsdecode(text.encode("latin-1"))


class Prompt:
    """Obeys commands until one of them sets the machine in motion."""

    def __init__(self, stepper: Stepper) -> None:
        self._stepper, self._console = stepper, stepper.console
        self._cursor = Cursor(stepper)
        self._views = Views(stepper, self._cursor)
        self._gdb = GdbCommands(stepper, self._views)
        self._included = deque[str]()
        self._segment = 0
        self._moved = False
        self._console.offer_completions([*self._gdb.commands, *stepper.machine.image.symbols])

    def interact(self, interrupted: bool) -> Motion | None:
        """What the machine is to do next, or None to quit."""
        if self._moved and self._stepper.waits_at_breakpoint() and not self._stepper.machine.halted:
            self._views.announce("Breakpoint: ")
        elif interrupted:
            self._views.announce("Next: ")
        self._moved = True
        while True:
            command = self._next_command()
            try:
                action = self._gdb.parse(command) or partial(self._obey, command)
                if command.startswith(("q", "exit")):
                    return None
                if motion := action():
                    return motion
            except (InputError, LimitExceeded) as error:
                self._console.warn(error)

    def _next_command(self) -> str:
        while True:
            if self._console.is_terminal and self._console.interrupted:
                self._included.clear()
                self._console.interrupted = False
            while self._included:
                line = self._included.popleft()
                if line.startswith(" "):
                    self._console.write(line)
                elif not line.startswith(("\n", "i", "%")):
                    return line
            line = self._console.command("mmix> ").decode("latin-1").replace("\r\n", "\n") or "q"
            line = _INFO.get(" ".join(line.split()), line)
            if not line.startswith("i"):
                return line
            self._include(line[1:].removesuffix("\n"))

    def _include(self, name: str) -> None:
        for spelling in (name, name.strip()):
            try:
                path = _file_name(spelling)
                data = clean_lines(read_bytes(path, _LARGEST_COMMAND_FILE, "a command file"), path)
            except (InputError, ValueError):
                continue
            self._included.extend(line.decode("latin-1") + "\n" for line in data.splitlines())
            return
        self._console.write(f"Can't open file `{name}'!\n")
        if name.startswith("nfo"):
            self._console.warn("hint: try `info registers`, `info breakpoints` or `help`")

    def _obey(self, command: str) -> Motion | None:
        stepper = self._stepper
        match command[0]:
            case "\n" | "n":
                return stepper.step
            case "c":
                return stepper.proceed
            case "s":
                self._console.write(statistics(stepper.machine, True))
            case "h":
                self._console.write(_table(_HELP + GDB_HELP))
            case "-":
                self._option(command.removesuffix("\n"))
            case letter if change := self._changes().get(letter):
                self._check_end(change(command))
            case _:
                self._display(command)
        return None

    def _changes(self) -> Mapping[str, Callable[[str], str]]:
        """Commands that show no octabyte. Each returns the text that it has not used."""
        table = {"@": self._go, "t": self._trace, "u": self._trace, "b": self._break}
        return table | {"B": self._list_marks} | dict.fromkeys(_SEGMENTS, self._choose_segment)

    def _check_end(self, rest: str) -> None:
        if not rest:
            self._console.write("Syntax error: Incomplete command!\n")
        elif rest != "\n":
            self._console.write(f"Syntax error; I'm ignoring `{rest[:-1]}'!\n")

    def _display(self, command: str) -> None:
        cursor = self._cursor
        if (parsed := cursor.parse(command, self._segment)) is None:
            quoted = command.removesuffix("\n") if len(command) < 10 else command[:9] + "..."
            self._console.write(f"Eh? Sorry, I don't understand `{quoted}'. (Type h for help)\n")
            return
        count, rest = parsed
        self._check_end(rest)
        cursor.show(count)
        if cursor.kind != "M" and not self._stepper.booted and self._console.is_terminal:
            self._console.warn("hint: the registers get their first values with the first `n`")

    def _option(self, option: str) -> None:
        options = self._stepper.options
        if not options.apply(_file_name(option)):
            self._console.write(_table(SUMMARY))
        elif option.startswith("-f"):
            self._console.take_input_from(options.input_file or "")

    def _address(self, text: str) -> tuple[int, str]:
        offset, rest = scan_hex(text)
        return offset + self._segment & MASK, rest

    def _go(self, command: str) -> str:
        machine = self._stepper.machine
        (machine.pc, rest), machine.halted = self._address(command[1:]), False
        return rest

    def _trace(self, command: str) -> str:
        address, rest = self._address(command[1:])
        if address < DATA_SEGMENT:
            self._stepper.mark(address, Mark.TRACE, Mark.TRACE if command[0] == "t" else Mark(0))
        return rest

    def _break(self, command: str) -> str:
        letters = re.split("[0-9a-fA-F]", command[1:], maxsplit=1)[0]
        address, rest = self._address(command[1 + len(letters) :])
        if address < SIGN:
            wanted = Mark(sum(_LETTERS[letter] for letter in "rwx" if letter in letters))
            self._stepper.mark(address, ~Mark.TRACE, wanted)
        return rest

    def _choose_segment(self, command: str) -> str:
        self._segment = _SEGMENTS[command[0]]
        return command[1:]

    def _list_marks(self, command: str) -> str:
        for address, mark in sorted(self._stepper.marks.items()):
            letters = "".join(letter if mark & bit else "-" for letter, bit in _LETTERS.items())
            before = f" break {self._views.where(address)}" if mark & Mark.BEFORE else ""
            self._console.write(f"  {address:016x} {letters}{before}\n".encode(errors="replace"))
        return command[1:]
