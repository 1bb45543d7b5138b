"""Octabytes as a reader wants them: 3, Table+16, 2.5."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from mmix.isa import DATA_SEGMENT, Form
from mmix.machine import special as r
from mmix.machine.integer import signed
from mmix.replay.names import SourceNames
from mmix.replay.recording import Held, Moment, OperandValue, Recording

if TYPE_CHECKING:  # these need numpy, which an ordinary program does without
    from mmix.replay.arrays import ArrayHistory
    from mmix.replay.garbage import GarbageFlow

Phrase: TypeAlias = tuple[str | int, ...]
"""Text, in which an integer stands for the name of the vertex with that number."""

_LARGEST_DECIMAL = 1 << 53
_FLOATING_FORMS = (Form.FLOATING, Form.ROUNDED, Form.CONVERT)
_INTEGER_RESULTS = ("FCMP", "FUN", "FEQL", "FIX")
_EXCEPTIONS = "DVWIOUZX"
_ROUNDINGS = ("", "ROUND_OFF", "ROUND_UP", "ROUND_DOWN")


def joined(phrases: Iterable[Phrase], separator: str = ", ") -> Phrase:
    return tuple(part for phrase in phrases for part in (separator, *phrase))[1:]


def status_letters(status: int) -> str:
    """rA as the letters of its events, then those that would trip, and its rounding mode."""
    events, trips = (
        "".join(letter for k, letter in enumerate(_EXCEPTIONS) if bits & 0x80 >> k)
        for bits in (status, status >> 8)
    )
    parts = (events or "clear", trips and f"trips on {trips}", _ROUNDINGS[status >> 16 & 3])
    return ", ".join(filter(None, parts))


def copied(moment: Moment) -> OperandValue | None:
    """The register that an instruction such as `SET v,u` copies."""
    if moment.opcode.condition and not moment.opcode.is_branch:
        return moment.z if moment.z.slot else None
    adds_nothing = moment.z.slot is None and moment.z.held.value == 0
    return moment.y if adds_nothing and moment.operation in ("OR", "ADD", "ADDU") else None


class ValueText:
    """Shows the values of any program.

    For one whose input is numbers, `arrays` holds that input's array, if it has one. A pointer into
    it is then written with its subscript, and a huge number in decimal, not in hexadecimal.
    """

    def __init__(
        self,
        recording: Recording,
        names: SourceNames,
        garbage: GarbageFlow | None = None,
        arrays: Sequence[ArrayHistory] | None = None,
    ) -> None:
        self._arrays = arrays
        self._moments, self._names, self.garbage = recording.moments, names, garbage
        self._floats: set[int] = set()  # the instructions whose results are floating point numbers
        for _, moment in recording:
            form = moment.opcode.form
            if form is Form.FLOATING or form is Form.ROUNDED:
                origins = (operand.held.origin for operand in (moment.y, moment.z))
                self._floats.update(self._moments[origin].pc for origin in origins if origin)
            if form in _FLOATING_FORMS and not moment.operation.startswith(_INTEGER_RESULTS):
                self._floats.add(moment.pc)

    def show(self, held: Held) -> Phrase:
        is_garbage = self.garbage and held.origin in self.garbage.results
        return self._marked(self._value(held)) if is_garbage else self._value(held)

    def _marked(self, garbage: Phrase) -> Phrase:
        """Noise is a bare question mark. Garbage that looks like data is shown before the mark."""
        return ("?",) if self.garbage and self.garbage.is_noise else (*garbage, "?")

    def _value(self, held: Held) -> Phrase:
        source = self._moments[held.origin]
        if source.result == held and source.pc in self._floats:
            return (repr(struct.unpack(">d", held.value.to_bytes(8))[0]).replace("-", "−"),)
        if held.origin and held.value in self._code_addresses(source):
            return (self._names.address(held.value),)
        return (self.plain(held.value),)

    @staticmethod
    def _code_addresses(source: Moment) -> list[int]:
        """Those of the values that an instruction computed which are places in the program."""
        operation, i = source.operation, source.instruction
        if operation == "GO" or source.opcode.is_call:
            return [source.pc + 4]
        if operation == "GETA" or (operation, i.Z) == ("GET", r.J):
            return [source.result.value] if source.result else []
        return [source.z.held.value] if (operation, i.X) == ("PUT", r.J) else []

    def plain(self, value: int) -> str:
        if abs(signed(value)) >= _LARGEST_DECIMAL:
            for array in self._arrays or ():
                if (k := array.position(value)) is not None and value % array.width == 0:
                    return f"@{array.name}[{array.first_index + k}]"
            name = self._names.address(value) if value >= DATA_SEGMENT else f"#{value:x}"
            if self._arrays is None or not name.startswith("#"):
                return name
        return str(signed(value)).replace("-", "−")
