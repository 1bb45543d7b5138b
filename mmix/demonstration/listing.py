"""The source as the page lists it, and the row of each instruction that ran."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mmix.debugger.disassembler import disassemble
from mmix.errors import printable
from mmix.image import Place, code_labels
from mmix.program.program import Source
from mmix.replay.recording import Recording

_LONG_SOURCE = 3000  # of a longer file, only the lines near those that ran are listed
_CONTEXT = 3
_LONGEST_LINE = 300


class ListedLine(NamedTuple):
    """`place` is a line number or an address; `step` is the step whose code the row holds."""

    place: str
    code: str
    comment: str = ""
    step: str = ""
    line: int = 0
    """Its number, if it is a line of the main source."""


def _shown(text: str) -> str:
    return printable(text[:_LONGEST_LINE].expandtabs())


def _lines(lines: Sequence[str], ran: set[int]) -> Sequence[int]:
    if len(lines) <= _LONG_SOURCE:
        return range(1, len(lines) + 1)
    near = {line + k for line in ran for k in range(-_CONTEXT, _CONTEXT + 1)}
    return sorted(line for line in near if 0 < line <= len(lines))


def _source_rows(program: Source, ran: set[Place]) -> Iterator[tuple[Place | None, ListedLine]]:
    image = program.image
    comments = {statement.place: statement.comment for statement in image.statements}
    steps = {program.code[pc].place: step.label for pc, step in program.step_at.items()}
    files = {place.file for place in ran}
    for file in (file for file in image.sources if file in files):
        if len(files) > 1:
            yield None, ListedLine("", "", _shown(file))
        lines = image.sources[file]
        for number in _lines(lines, {place.line for place in ran if place.file == file}):
            place, text = Place(file, number), lines[number - 1].rstrip()
            comment = comments.get(place, text if text.startswith(("%", "#", "/", "*")) else "")
            code = text.removesuffix(comment)
            row = ListedLine(str(number), _shown(code), _shown(text[len(code) :]))
            yield (
                place,
                row._replace(
                    step=printable(steps.get(place, "")), line=number if file == image.name else 0
                ),
            )


def make_listing(program: Source, recording: Recording) -> tuple[list[ListedLine], dict[int, int]]:
    """The rows, and the row of each address. Code that has no source is disassembled."""
    image = program.image
    ran = {moment.pc: moment.instruction.tetra for _, moment in recording}
    places = {pc: image.places[pc] for pc in ran if pc in image.places}
    listed = list(_source_rows(program, set(places.values())))
    rows = [row for _, row in listed]
    numbers = {place: k for k, (place, _) in enumerate(listed) if place}
    row_at = {pc: numbers[place] for pc, place in places.items() if place in numbers}
    labels = code_labels(image)
    for pc in sorted(ran.keys() - row_at.keys()):
        row_at[pc] = len(rows)
        text = f"{labels.get(pc, ''):8} {disassemble(ran[pc], pc, labels)}"
        rows.append(ListedLine(f"#{pc:x}", _shown(text)))
    return rows, row_at
