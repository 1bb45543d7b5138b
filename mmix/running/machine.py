"""`mmix.Machine`: a loaded program to step through and look into from Python."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from io import BytesIO
from numbers import Integral

from mmix import simulator
from mmix.errors import Diagnostic, InputError, suggest
from mmix.image import Image
from mmix.isa import MASK, SPECIAL_REGISTERS
from mmix.loading import load_program
from mmix.running.in_memory import Files, prepare, require, resolve
from mmix.simulator.signals import Signals


class Machine:
    """A program about to run, with the arguments of `mmix.run`. Values are unsigned.

    An address is a number or a label. `step` and `run` raise Fault and LimitExceeded.
    """

    def __init__(
        self,
        program: str | os.PathLike[str] | Image,
        args: Sequence[str] = (),
        *,
        stdin: bytes | str = b"",
        engine: str = "auto",
        max_instructions: int | None = None,
        max_memory: int = simulator.Limits().memory,
        max_output: int | None = None,
        files: Files = True,
        max_files: int | None = None,
        with_files: Sequence[str | os.PathLike[str]] = (),
    ) -> None:
        self._output, self._errors = streams = BytesIO(), BytesIO()
        system, limits = prepare(
            args, stdin, streams, engine, max_instructions, max_memory, max_output, files, max_files
        )
        found = resolve(program, with_files)
        self.image = (
            load_program(found, find_sources=files is True, with_files=with_files)
            if isinstance(found, str)
            else found
        )
        argv = (found if isinstance(found, str) else found.name, *args)
        self._machine = simulator.Machine(
            self.image, argv, engine=engine, limits=limits, system=system
        )

    def __repr__(self) -> str:
        state = "halted" if self.halted else f"at #{self.pc:x}"
        return f"<Machine {self.image.name}: {state} after {self.instructions:,} instructions>"

    def step(self, count: int = 1) -> None:
        """Execute `count` instructions, or fewer if the program halts."""
        count = _whole(count, "a count")
        if count < 0:
            raise InputError("a machine cannot step backward")
        self._run(steps=count)

    def run(self, until: int | str | None = None) -> None:
        """Go on to the Halt, or until the instruction at `until` is the next one again."""
        stops = () if until is None else (self._address(until) & ~3,)
        self.step()
        self._run(stop_at=stops)

    @property
    def halted(self) -> bool:
        return self._machine.halted

    @property
    def pc(self) -> int:
        """The address of the next instruction."""
        return self._machine.pc

    @property
    def instructions(self) -> int:
        return self._machine.totals().instructions

    @property
    def mems(self) -> int:
        return self._machine.totals().mems

    @property
    def oops(self) -> int:
        return self._machine.totals().oops

    @property
    def stdout(self) -> bytes:
        """All that the program has written there so far."""
        return self._output.getvalue()

    @property
    def stderr(self) -> bytes:
        return self._errors.getvalue()

    def register(self, name: str | int) -> int:
        """The value of "$3" or 3, of a register that the program names, or of "rJ"."""
        number = self._general(name)
        return self._machine.special(name) if number is None else self._machine.register(number)

    def set_register(self, name: str | int, value: int) -> None:
        """Set a register, modulo 2^64. A special register takes only what PUT would allow."""
        value = _whole(value, "a value")
        if (number := self._general(name)) is not None:
            self._machine.set_register(number, value)
            return
        try:
            self._machine.set_special(name, value)
        except ValueError as refusal:
            raise InputError(str(refusal)) from None

    def load(self, address: int | str, size: int = 8) -> int:
        """What LDBU, LDWU, LDTU or LDOU would load, for a size of 1, 2, 4 or 8. It costs no mem."""
        return self._machine.memory.load(self._address(address), _checked(size))

    def store(self, address: int | str, size: int, value: int) -> None:
        """Store the low `size` bytes of `value`. It costs no mem."""
        value = _whole(value, "a value")
        self._machine.memory.store(self._address(address), _checked(size), value)

    def _run(self, stop_at: Sequence[int] = (), steps: int | None = None) -> None:
        """Run, and let a signal act only when all output has been passed on."""
        if steps == 1:  # nothing stays held, and setting handlers would take longer than the step
            self._machine.run(steps=1)
            return
        signals = Signals()
        with signals.catching_interrupts():
            self._machine.run(lambda _: signals.check(), stop_at=stop_at, steps=steps)
        signals.check()

    def _general(self, name: str | int) -> int | None:
        """The number of a general register; None for a special one."""
        text = name if isinstance(name, str) else f"${name}"
        if re.fullmatch(r"\$[0-9]{1,3}", text) and int(text[1:]) < 256:
            return int(text[1:])
        named = {n: symbol.value for n, symbol in self.image.symbols.items() if symbol.is_register}
        if text not in named and text not in SPECIAL_REGISTERS:
            hint = suggest(text, (*named, *SPECIAL_REGISTERS), "write `$0` to `$255`, or `rJ`")
            raise InputError(Diagnostic(f"there is no register `{text}`", hint=hint))
        return named.get(text)

    def _address(self, address: int | str) -> int:
        if not isinstance(address, str):
            return _whole(address, "an address that is no label") & MASK
        labels = {
            n: symbol.value for n, symbol in self.image.symbols.items() if not symbol.is_register
        }
        if address not in labels:
            hint = suggest(address, labels, "an address is a number, or a label of the program")
            raise InputError(Diagnostic(f"there is no label `{address}`", hint=hint))
        return labels[address]


def _checked(size: int) -> int:
    if size not in (1, 2, 4, 8):
        raise InputError(f"a size is 1, 2, 4 or 8 bytes, not {size!r}")
    return int(size)


def _whole(number: int, what: str) -> int:
    """As Python's own int, since numpy's would overflow."""
    require(number, Integral, f"{what} is a whole number")
    return int(number)
