"""Naming the lines of a program, which may come from several files."""

from __future__ import annotations

from collections.abc import Collection
from itertools import groupby

from mmix.program.program import Source

_MOST_STRETCHES = 8


def line_number(program: Source, address: int) -> str:
    """Such as "12", or "lib.mms:12" in a file other than the first."""
    file, line = program.code[address].place
    return str(line) if file == program.image.name else f"{file}:{line}"


def line_ranges(program: Source, addresses: Collection[int]) -> str:
    """Such as "lines 7, 12-15", where these instructions are."""
    chosen, stretches = set(addresses), []
    for (inside, _), group in groupby(
        program.code, lambda at: (at in chosen, program.code[at].place.file)
    ):
        if inside:
            first, *rest = group
            last = program.code[rest[-1] if rest else first].place
            end = "" if last == program.code[first].place else f"-{last.line}"
            stretches.append(line_number(program, first) + end)
    stretches = list(dict.fromkeys(stretches))
    several = len({program.code[at].place for at in chosen}) > 1
    more = " and others" if len(stretches) > _MOST_STRETCHES else ""
    return f"{'lines' if several else 'line'} {', '.join(stretches[:_MOST_STRETCHES])}{more}"
