"""Sentences about a run: one for each instruction, and one for each passage through a step.

The sentence of a step is made of clauses, one for each test and each assignment, such as
"a ≠ Λ, so u ← 3". A register that receives comparisons is scratch; what is loaded into it only
to be tested is named in the test.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from mmix.debugger.disassembler import handle_name
from mmix.isa import SPECIAL_REGISTERS, TRAPS, Form
from mmix.machine import IllegalInstruction
from mmix.machine import special as r
from mmix.program.wording import plural
from mmix.replay.names import SourceNames
from mmix.replay.recording import GLOBAL, Access, Held, Moment, OperandValue, Recording, Slot
from mmix.replay.values import Phrase, ValueText, copied, joined, status_letters

if TYPE_CHECKING:
    from mmix.program.records import Cell
    from mmix.replay.arrays import ArrayHistory

_RELATIONS = {
    "N": "<≥",
    "Z": "=≠",
    "P": ">≤",
    "NN": "≥<",
    "NZ": "≠=",
    "NP": "≤>",
    "OD": "≠=",
    "EV": "=≠",
}
"""For each condition, the relation if it holds and the relation if it does not."""
_OPERATORS = {
    **dict.fromkeys(("ADD", "ADDU", "FADD"), "+"),
    **dict.fromkeys(("SUB", "SUBU", "FSUB", "NEG", "NEGU"), "−"),
    **dict.fromkeys(("MUL", "MULU", "FMUL"), "×"),
    **dict.fromkeys(("DIV", "DIVU"), "div"),
    **dict.fromkeys(("SL", "SLU"), "≪"),
    **dict.fromkeys(("SR", "SRU"), "≫"),
    "FDIV": "/",
    "AND": "&",
    "OR": "|",
    "XOR": "⊕",
}
_SUBSCRIPTS = {1: "₁", 2: "₂", 4: "₄", 8: "₈"}
_MOST_ARGUMENTS = 4
_EXCEPTIONS = {
    0x80: "division by zero, D in rA",
    0x40: "overflow, V in rA",
    0x20: "too large for an integer, W in rA",
    0x10: "invalid floating point operation, I in rA",
    0x08: "floating point overflow, O in rA",
    0x04: "floating point underflow, U in rA",
    0x02: "floating point division by zero, Z in rA",
}
"""By their bits in rA. An inexact result is too common to be remarked on."""


def exception_names(bits: int) -> list[str]:
    """The arithmetic exceptions in the low byte of `bits`."""
    return [name for bit, name in _EXCEPTIONS.items() if bits & bit]


class SentencePart(NamedTuple):
    """A part of a step's sentence, with the words that tie it to the part before."""

    time: int
    link: str
    phrase: Phrase


class Narrator:
    """Describes the run of any program."""

    def __init__(
        self,
        recording: Recording,
        names: SourceNames,
        values: ValueText,
        arrays: Sequence[ArrayHistory] = (),
    ) -> None:
        self._arrays = arrays
        self.recording, self.names, self.values = recording, names, values
        self._scratch = {
            names.operand(moment.x.slot, time)
            for time, moment in recording
            if moment.x.slot and moment.is_comparison
        }
        self._used = {
            operand.held.origin
            for _, moment in recording
            if not moment.is_comparison and not moment.opcode.is_branch
            for operand in (moment.y, moment.z, moment.x)[: 2 if moment.result else 3]
        }

    def sentence(self, time: int) -> Phrase:
        """What the instruction at `time` did."""
        moment = self.recording.moments[time]
        destination = self.names.destination(moment.next_pc)
        if moment.opcode.is_branch:
            action = f"go to {destination}" if moment.taken else "go on"
            return *self._test(time, moment), f", so {action}"
        parts = list(self._effects(time, moment, in_full=True))
        if moment.next_pc != moment.pc + 4 and not (moment.hidden or moment.opcode.is_return):
            parts.append((f"go to {destination}",))
        return (*joined(parts or [("go on",)]), *self._exceptions(moment))

    def _exceptions(self, moment: Moment) -> Phrase:
        names = "; ".join(exception_names(moment.exceptions))
        return (f" ({names})",) if names else ()

    def why_cut(self) -> str:
        """What is known of the rest of a run that was not recorded to its end."""
        if (loop := self.recording.loop) is None:
            return "the program goes on"
        places = self.names.program.image.places
        lines = sorted({places[pc].line for pc in loop.addresses if pc in places})
        where = ""
        if lines:
            first, last = lines[0], lines[-1]
            where = f" in line {first}" if first == last else f" in lines {first} to {last}"
        return (
            f"the program repeats a loop of {plural(len(loop.addresses), 'instruction')}{where}, "
            f"and is still in it after {loop.end:,} instructions"
        )

    @cached_property
    def clauses(self) -> list[SentencePart]:
        """Those of all steps. The first of each step has no link."""
        clauses: list[SentencePart] = []
        for _, _, first, last in self.names.passages:
            clauses += list(self._clauses(first, last)) or [
                SentencePart(last, "", self.sentence(last))
            ]
        return clauses

    def _clauses(self, first: int, last: int) -> Iterator[SentencePart]:
        link = ""
        for time in range(first, last + 1):
            moment = self.recording.moments[time]
            if moment.pc in self.names.library:
                if moment.opcode.is_return and moment.next_pc not in self.names.library:
                    routine = self.recording.moments[time - 1].frame.routine
                    subject = "which" if link else self.names.routine(routine)
                    phrase: Phrase = (f"{subject} returns", *self._given(time, moment))
                    yield SentencePart(time, link and ", ", phrase)
                    link = "; "
                continue
            phrase, remark = self._clause(time, moment), self._remark(time)
            phrase = (*phrase, " (", *remark, ")") if phrase and remark else phrase or remark
            if moment.opcode.is_branch:
                yield SentencePart(time, link and "; ", phrase)
                link = "; " if self._skips(moment) else ", so "
            elif phrase:
                yield SentencePart(time, link, phrase)
                link = ", "

    def _skips(self, branch: Moment) -> bool:
        """Whether a branch went ahead to code that is also reached from the line before it."""
        before = self.names.program.code.get(branch.next_pc - 4)
        ahead = branch.next_pc > branch.pc + 4
        return ahead and before is not None and before.opcode not in ("JMP", "POP", "GO")

    def _clause(self, time: int, moment: Moment) -> Phrase:
        if moment.opcode.is_branch:
            return self._test(time, moment)
        if moment.is_comparison or self._only_tested(time):
            return ()
        return *joined(self._effects(time, moment, in_full=False)), *self._exceptions(moment)

    def _remark(self, time: int) -> Phrase:
        """What became known at this time."""
        if self.values.garbage and (cell := self.values.garbage.unwritten.get(time)):
            extent = "only partly" if time in self.values.garbage.partly_written else "never"
            return *self._unwritten(time, cell), f" was {extent} written and holds garbage"
        return ()

    def _unwritten(self, time: int, cell: Cell) -> Phrase:
        return self._place(time, self.recording.moments[time].accesses[0])

    def _only_tested(self, time: int) -> bool:
        moment = self.recording.moments[time]
        if not (moment.x.slot and moment.result and moment.accesses) or time in self._used:
            return False
        return self.names.operand(moment.x.slot, time) in self._scratch

    def _place(self, time: int, access: Access) -> Phrase:
        for array in self._arrays:
            if (k := array.position(access.address)) is not None and access.size == array.width:
                return (f"{array.name}[{array.first_index + k}]",)
        return (f"M{_SUBSCRIPTS[access.size]}[{self.names.address(access.address)}]",)

    def _term(self, time: int, operand: OperandValue) -> Phrase:
        if operand.slot is None:
            return (self.values.plain(operand.held.value),)
        return (self.names.operand(operand.slot, time),)

    def _tested_term(self, time: int, operand: OperandValue) -> Phrase:
        """What is tested: a variable, or the cell that was fetched for the purpose."""
        origin = operand.held.origin
        if operand.slot and self._only_tested(origin):
            return self._place(origin, self.recording.moments[origin].accesses[0])
        return self._term(time, operand)

    def _test(self, time: int, moment: Moment) -> Phrase:
        condition = moment.opcode.condition
        relation = _RELATIONS[condition][not moment.taken]
        left = moment.x
        if compare := self.recording.comparison(left):
            time, left = left.held.origin, compare.y
            right, value = self._tested_term(time, compare.z), self.values.show(compare.z.held)
        elif condition in ("OD", "EV"):
            return *self._tested_term(time, left), " is odd" if relation == "≠" else " is even"
        else:
            right = value = self.values.show(Held(0, left.held.origin if relation in "=≠" else 0))
        claim = (*self._tested_term(time, left), f" {relation} ", *right)
        if relation in "=≠":
            return claim
        return *claim, " (", *self.values.show(left.held), f" {relation} ", *value, ")"

    def _effects(self, time: int, moment: Moment, in_full: bool) -> Iterator[Phrase]:
        operation, i = moment.operation, moment.instruction
        if time == self.recording.end and isinstance(self.recording.fault, IllegalInstruction):
            yield (f"this {operation} is not allowed",)
            return
        places = self.names.program.image.places
        if not i.tetra and places and moment.pc not in places:
            yield (f"control falls into empty memory at #{moment.pc:x}, where 0 means halt",)
            return
        for access in moment.accesses:
            if access.is_write:
                yield *self._place(time, access), " ← ", *self._stored(time, moment, access)
        if moment.result:
            yield self._assignment(time, moment, moment.result, in_full)
        if moment.opcode.is_call:
            yield self._call(time, moment)
        elif moment.opcode.is_return:
            yield f"return to {self.names.destination(moment.next_pc)}", *self._given(time, moment)
        elif operation == "TRAP" and not i.X and len(TRAPS) > i.Y:
            result = self.values.plain(self.recording.held(Slot(GLOBAL, 255), time).value)
            call = f"{TRAPS[i.Y]} on {handle_name(i.Z)} returns {result}"
            yield (call if i.Y else "warn of a trip" if i.Z else "halt",)
        elif operation == "PUT" and len(SPECIAL_REGISTERS) > i.X:
            now = self.recording.held(Slot(GLOBAL, i.X), time).value
            shown = self.values.show(moment.z.held if now == moment.z.held.value else Held(now))
            if i.X == r.A:
                shown = (status_letters(now),)
            yield f"{SPECIAL_REGISTERS[i.X]} ← ", *shown
        elif operation in ("SAVE", "UNSAVE"):
            yield ("save all registers" if operation == "SAVE" else "restore all registers",)

    def _stored(self, time: int, moment: Moment, access: Access) -> Phrase:
        whole = not moment.opcode.stores_constant and access.value == moment.x.held.value
        return self.values.show(moment.x.held if whole else Held(access.value))

    def _assignment(self, time: int, moment: Moment, result: Held, in_full: bool) -> Phrase:
        target, value = self._term(time, moment.x), self.values.show(result)
        if moment.accesses and not moment.opcode.is_swap:
            source = self._place(time, moment.accesses[0])
        elif moment.is_comparison:
            relation = "=><"[min(result.value, 2)]
            terms = self._tested_term(time, moment.y), self._tested_term(time, moment.z)
            return *target, " ← ", *value, ", as ", *joined(terms, f" {relation} ")
        else:
            source = self._formula(time, moment) if in_full else ()
        return *target, " ← ", *((*source, " = ") if source else ()), *value

    def _formula(self, time: int, moment: Moment) -> Phrase:
        if (
            (source := copied(moment))
            and moment.result
            and moment.result.value == source.held.value
        ):
            return self._term(time, source)
        if moment.opcode.form is Form.GET:
            return (SPECIAL_REGISTERS[moment.instruction.Z],)
        if operator := _OPERATORS.get(moment.operation):
            return *self._term(time, moment.y), f" {operator} ", *self._term(time, moment.z)
        return ()

    def _call(self, time: int, moment: Moment) -> Phrase:
        return f"call {self.names.routine(moment.next_pc)}", *self._given(time, moment)

    def _given(self, time: int, moment: Moment) -> Phrase:
        """The arguments of a call, or its results. What the library left behind is no argument."""
        library, moments = self.names.library, self.recording.moments
        left_over = library if moment.hidden and moment.pc not in library else ()
        given = [
            (self.names.register(slot, time), " = ", *self.values.show(held))
            for slot, held in moment.changes
            if slot.depth == moment.frame.depth and moments[held.origin].pc not in left_over
        ]
        return (" with ", *joined(given[:_MOST_ARGUMENTS])) if given else ()
