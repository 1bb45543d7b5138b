"""The source as the page lists it, and the row of each instruction."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mmix.debugger.disassembler import disassemble
from mmix.demonstration.memory import PAGE
from mmix.errors import printable
from mmix.image import IO_FILE, Place, code_labels
from mmix.program.directives import proof_start
from mmix.program.program import Source
from mmix.replay.recording import Recording

_LONG_SOURCE = 3000  # of a longer file, only the lines near those that ran are listed
_CONTEXT = 3
_LONGEST_LINE = 300


@dataclass
class Row:
    """`place` is a line number or an address; `step` is the step whose code the row holds."""

    place: str
    code: str
    comment: str = ""
    step: str = ""
    line: int = 0
    """Its number, if it is a line of the main source."""
    library: bool = False
    address: str = ""
    tetra: str = ""
    """Its first instruction, if it has any."""
    before: int = 0
    """How often it had run when the recording began."""


def _shown(text: str) -> str:
    return printable(text[:_LONGEST_LINE].expandtabs())


def _lines(file: str, lines: Sequence[str], ran: set[int]) -> Sequence[int]:
    """A written proof, which follows the program, is left out."""
    end = proof_start(lines)
    if end <= _LONG_SOURCE and file != IO_FILE:
        return range(1, max([end, *ran]) + 1)
    near = {line + k for line in ran for k in range(-_CONTEXT, _CONTEXT + 1)}
    return sorted(line for line in near if 0 < line <= len(lines))


def _source_rows(program: Source, ran: set[Place]) -> Iterator[tuple[Place, Row]]:
    """The main file, and others that have run, each of those under its name as line 0."""
    image = program.image
    statements = {statement.place: statement for statement in image.statements}
    steps = {program.code[pc].place: step.label for pc, step in program.step_at.items()}
    files = {image.name, *(place.file for place in ran)}
    for file, lines in image.sources.items():
        if file not in files:
            continue
        is_main, is_library = file == image.name, file == IO_FILE
        if not is_main:
            yield Place(file, 0), Row("", "", _shown(file), library=is_library)
        for number in _lines(file, lines, {place.line for place in ran if place.file == file}):
            if number > len(lines):
                break
            place, text = Place(file, number), lines[number - 1].rstrip()
            comment = text if text.lstrip().startswith(("%", "#", "/", "*")) else ""
            code = text.removesuffix(statements[place].comment if place in statements else comment)
            row = Row(str(number), _shown(code), _shown(text[len(code) :]), library=is_library)
            row.step, row.line = printable(steps.get(place, "")), number if is_main else 0
            if place in statements and statements[place].size:
                row.address = f"#{statements[place].address:x}"
            yield place, row


def make_listing(program: Source, recording: Recording) -> tuple[list[Row], dict[int, int]]:
    """The rows, and the row of each address. Code that has no source is disassembled."""
    image = program.image

    def loaded(pc: int) -> int:
        return int.from_bytes(recording.pages.get(pc & -PAGE, b"")[pc % PAGE : pc % PAGE + 4])

    ran = {moment.pc: moment.instruction.tetra for _, moment in recording}
    if not recording.halted:
        following = recording.moments[-1].next_pc & ~3
        ran.setdefault(following, loaded(following))
    listed = dict(_source_rows(program, {image.places[pc] for pc in ran if pc in image.places}))
    rows, numbers = list(listed.values()), {place: k for k, place in enumerate(listed)}
    row_at = {
        pc: numbers[image.places[pc]]
        for pc in (*program.code, *ran)
        if image.places.get(pc) in numbers
    }
    labels = code_labels(image)
    for pc in sorted(ran.keys() - row_at.keys()):
        row_at[pc] = len(rows)
        text = f"{labels.get(pc, ''):8} {disassemble(ran[pc], pc, labels)}"
        rows.append(Row(f"#{pc:x}", _shown(text)))
    addresses, executed = defaultdict[int, list[int]](list), recording.before.executed
    for pc, number in sorted(row_at.items()):
        addresses[number].append(pc)
    for number, (first, *others) in addresses.items():
        rows[number].address, rows[number].tetra = f"#{first:x}", f"{loaded(first):08x}"
        rows[number].before = sum(executed.get(pc, 0) for pc in (first, *others))
    return rows, row_at
