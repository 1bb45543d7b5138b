"""The commands that a user of gdb reaches for: break, next, finish, print, backtrace and others."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from mmix.debugger import frames
from mmix.debugger.disassembler import pops
from mmix.debugger.stepper import Mark, Stepper
from mmix.debugger.views import Views, count
from mmix.errors import Diagnostic, InputError
from mmix.files import decode
from mmix.isa import DATA_SEGMENT, STACK_SEGMENT
from mmix.machine import special as r

Motion: TypeAlias = Callable[[], None]

GDB_HELP = (
    ("break PLACE", "Pause before a label, line or #address (short: b LABEL)."),
    ("watch PLACE", "Pause after the octabyte there is written."),
    ("delete [PLACE]", "Remove that breakpoint or watchpoint, or all of them."),
    ("step [N]", "Do N instructions (1), going into subroutines."),
    ("next [N]", "The same, but a whole subroutine call counts as one."),
    ("finish", "Go on until this subroutine returns."),
    ("until [PLACE]", "Go on to there, or to the instruction below this one."),
    ("run", "Start again from the beginning."),
    ("print[/dxfcs] NAME", "Show a symbol, register or #address (short: p)."),
    ("set NAME=VALUE", "Change it."),
    ("x[/Ndxfc] NAME", "Show N octabytes from an address, or from the one in a register."),
    ("registers", "Show the registers that are in use."),
    ("backtrace [N]", "Show the calls that are open (short: bt)."),
    ("disassemble [PLACE [N]]", "Show N instructions."),
    ("list [PLACE]", "Show the source around there."),
)
_ALIASES = {
    **dict.fromkeys(("si", "stepi"), "step"),
    **dict.fromkeys(("ni", "nexti"), "next"),
    **dict.fromkeys(("bt", "where"), "backtrace"),
    "p": "print",
    "disas": "disassemble",
    "advance": "until",
    "clear": "delete",
    "fin": "finish",
}
# Words of gdb that would otherwise be taken for one of Knuth's letters, and set something off.
_ABSENT = {
    "tbreak": "`until PLACE` goes there once",
    "start": "`break Main` and `run` start again",
    **dict.fromkeys(("call", "catch", "commands", "condition"), "`help` lists the commands"),
}
_KNUTHS_BREAK = re.compile(r"[rwx ]*[0-9a-fA-F]*")


class GdbCommands:
    """A command gets the rest of its line, and may return a Motion."""

    def __init__(self, stepper: Stepper, views: Views) -> None:
        self._stepper, self._machine, self._views = stepper, stepper.machine, views
        self.commands: dict[str, Callable[[str], Motion | None]] = {
            "break": self._break,
            "watch": self._watch,
            "delete": self._delete,
            "step": partial(self._repeat, stepper.step),
            "next": partial(self._repeat, self._step_over),
            "finish": self._finish,
            "until": self._until,
            "run": self._run,
            "print": views.show,
            "x": views.examine,
            "set": views.assign,
            "registers": views.registers,
            "backtrace": views.backtrace,
            "disassemble": views.disassemble,
            "list": views.source,
        }

    def parse(self, command: str) -> Callable[[], Motion | None] | None:
        """What to do for this line, or None if the line is for Knuth's commands."""
        match = re.fullmatch(r"([a-z]+)([ \t/].*)?\n?", decode(command.encode("latin-1")))
        if not match:
            return None
        word, rest = _ALIASES.get(match[1], match[1]), (match[2] or "").strip()
        if word in _ABSENT:
            raise InputError(Diagnostic(f"there is no `{word}` here", hint=_ABSENT[word]))
        if word == "b" and not _KNUTHS_BREAK.fullmatch(rest):
            word = "break"
        elif word == "b":
            self._warn_of_knuths_break(rest)
        if word not in self.commands or (word == "x" and not rest):
            return None
        return partial(self.commands[word], rest)

    def _warn_of_knuths_break(self, text: str) -> None:
        if text.isdigit() or text in self._machine.image.symbols:
            hint = f"hint: `b {text}` removes Knuth's breakpoints at an address; try `break {text}`"
            self._stepper.console.warn(hint)

    def _break(self, text: str) -> None:
        address = self._views.place(text) & ~3
        if address >= DATA_SEGMENT:
            hint = f"`watch {text}` pauses when it is written"
            raise InputError(Diagnostic(f"{text} is not in the text segment", hint=hint))
        self._stepper.mark(address, Mark.BEFORE, Mark.BEFORE)
        self._views.say(f"Will pause before {self._views.where(address)}")

    def _watch(self, text: str) -> None:
        address = self._views.place(text) & ~7
        for tetra in (address, address + 4):
            self._stepper.mark(tetra, Mark.WRITE, Mark.WRITE)
        self._views.say(f"Will pause after a write to M8[#{address:x}]")

    def _delete(self, text: str) -> None:
        stepper = self._stepper
        if not text:
            stepper.marks.clear()
            return
        address, before = self._views.place(text) & ~3, dict(stepper.marks)
        stepper.mark(address, ~Mark(0), Mark(0))
        stepper.mark(address ^ 4, Mark.WRITE, Mark(0))
        if stepper.marks == before:
            raise InputError(f"there is no breakpoint at {self._views.where(address)}")

    def _running(self) -> None:
        self._stepper.boot()
        if self._machine.halted:
            hint = "`run` starts it again, and `q` quits"
            raise InputError(Diagnostic("the program has halted", hint=hint))

    def _then_announce(self, motion: Motion) -> Motion:
        def move() -> None:
            motion()
            if not (self._machine.halted or self._stepper.waits_at_breakpoint()):
                self._views.announce("Next: ")

        return move

    def _repeat(self, motion: Motion, text: str) -> Motion:
        times, stepper = count(text, 1), self._stepper
        self._running()

        def move() -> None:
            for _ in range(times):
                motion()
                if stepper.is_held():
                    return

        return self._then_announce(move)

    def _step_over(self) -> None:
        m = self._machine
        if not frames.is_call(m, m.pc):
            self._stepper.step()
            return
        frame, skips = m.g[r.O], {m.memory.load(pop + 2, 2) for pop in pops(m.image)}
        returns = [(m.pc & ~3) + 4 + 4 * skip for skip in skips | {0}]
        self._stepper.proceed(returns, lambda: m.g[r.O] <= frame)

    def _finish(self, text: str) -> Motion:
        self._running()
        m = self._machine
        if (frame := m.g[r.O]) == STACK_SEGMENT:
            raise InputError("no subroutine call is open")
        return self._proceed(pops(m.image), lambda: m.g[r.O] < frame)

    def _until(self, text: str) -> Motion:
        self._running()
        m = self._machine
        goal = self._views.place(text or "@+4") & ~3
        return self._proceed([goal], lambda: m.pc & ~3 == goal)

    def _proceed(self, checkpoints: list[int], arrived: Callable[[], bool]) -> Motion:
        return self._then_announce(partial(self._stepper.proceed, checkpoints, arrived))

    def _run(self, text: str) -> Motion:
        self._stepper.restart()
        return self._stepper.proceed
