"""Source lines among traced instructions, and the profile and statistics at the end of a run."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from mmix.debugger.console import Console
from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines, read_bytes
from mmix.image import Image, Place
from mmix.isa import MASK, OPCODES
from mmix.simulator import Machine

_LARGEST_SOURCE = 1 << 26


def _plural(count: int, noun: str, ending: str = "s") -> str:
    return f"{count} {noun}{'' if count == 1 else ending}"


def statistics(machine: Machine, with_location: bool) -> str:
    """The cost so far, and perhaps a second line that says where the machine is."""
    instructions, mems, oops, good, bad = machine.totals()
    text = (
        f"  {_plural(instructions, 'instruction')}, {_plural(mems, 'mem')}, {_plural(oops, 'oop')};"
        f" {_plural(good, 'good guess', 'es')}, {bad} bad\n"
    )
    if not with_location:
        return text
    state, location = ("halted", machine.pc - 4 & MASK) if machine.halted else ("now", machine.pc)
    return f"{text}  ({state} at location #{location:016x})\n"


class Listing:
    """Shows source lines, remembering the last one so as to fill small gaps and mark large ones."""

    def __init__(self, image: Image, console: Console, width: int) -> None:
        self._image, self._console, self._width = image, console, width
        self._files: dict[str, list[bytes] | None] = {}
        self._file: str | None = None
        self._begun = False
        self._line = 0
        """The last line shown; 0 at the top of a file, and less where no gap is to be filled."""

    def lines(self, file: str) -> list[bytes] | None:
        """The lines of a source as its bytes are, if it can be had."""
        if file not in self._files:
            self._files[file] = self._read(file)
        return self._files[file]

    def interrupt(self, gap: int) -> None:
        """Let the next line stand alone."""
        self._line = -gap - 1

    def show(self, place: Place, gap: int) -> bool:
        """List what leads up to `place`, unless it was the last shown; say if any line appeared."""
        lines = self.lines(place.file) or []
        if not (lines or self._begun):  # later on, MMIXware names even a file that is missing
            return False
        self._begun = True
        if place.file != self._file:
            self._console.write(b'"%s"\n' % os.fsencode(place.file))
            self._file, self._line = place.file, 0
        last, self._line, first = self._line, place.line, place.line
        if last <= place.line <= max(last, last + gap + 1):
            first = last + 1
        elif last > 0:
            self._console.write("--------\n" if place.line < last else "     ...\n")
        numbers = range(max(first, 1), min(place.line, len(lines)) + 1)
        for k in numbers:
            self._console.write(b"line %-6.6s %s\n" % (b"%d:" % k, lines[k - 1][: self._width - 1]))
        return bool(numbers)

    def profile(self, machine: Machine, gap: int | None) -> None:
        """How often each instruction ran; with source lines, unless `gap` is None."""
        self._console.write("\nProgram profile:\n")
        self._file, expected = None, None
        for address, frequency in sorted(machine.counts().executed.items()):
            place = self._image.places.get(address)
            listed = gap is not None and place is not None and self.show(place, gap)
            if not listed and expected not in (None, address):
                self._console.write("         0.        ...\n")
            tetra = machine.memory.load(address, 4)
            name = OPCODES[tetra >> 24].name
            self._console.write(f"{frequency:10}. {address:016x}: {tetra:08x} ({name})\n")
            expected = address + 4

    def _read(self, file: str) -> list[bytes] | None:
        if file not in self._image.sources:
            message = "the source is not at hand, so its lines are not shown"
            self._console.warn(Diagnostic(message, file, severity="warning"))
            return None
        with suppress(InputError, OSError, ValueError):  # the image has forgotten the encoding
            if Path(file).is_file():
                data = clean_lines(read_bytes(file, _LARGEST_SOURCE, "a source file"), file)
                return data.removesuffix(b"\n").split(b"\n")
        return [line.encode(errors="replace") for line in self._image.sources[file]]
