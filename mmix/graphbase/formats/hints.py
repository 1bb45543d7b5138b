"""Errors and warnings whose hints offer other options. Each is tried first, so that it works."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol, TypeVar

from mmix.errors import InputError
from mmix.graphbase.formats.arcs import oddity
from mmix.graphbase.formats.graph_file import Concern, GraphFile, Unreadable
from mmix.graphbase.formats.notes import note
from mmix.graphbase.read_options import ReadOptions

_TRIED_LINES = 5000  # of a longer file only so many are tried, or as far as the line in question
_LAST_RESORT = "write a tail and a tip on each line, with a space or a comma between them"


class _Input(Protocol):
    """A graph or an array."""

    @property
    def n(self) -> int: ...


_T = TypeVar("_T", bound=_Input)
_Reader = Callable[[GraphFile], _Input]


class _Outcome(NamedTuple):
    """Enough of a reading to tell it from the others."""

    sizes: tuple[int, int | None]
    first_item: str | None
    has_caveat: bool
    has_odd_name: bool


def _try(read: _Reader, data: bytes, name: str, options: ReadOptions) -> _Outcome | None:
    """What reading with these options gives; None if it is refused."""
    try:
        found = read(file := GraphFile(data, name, options))
    except InputError:
        return None
    has_caveat = any(concern.is_caveat for concern in file.concerns)
    sizes = found.n, getattr(found, "m", None)
    return _Outcome(sizes, file.first_item, has_caveat, any(map(oddity, file.first_ends)))


def _hint(concern: Concern, file: GraphFile, read: _Reader) -> str | None:
    """The concern's advice, and the first of its remedies that reads the file without a caveat."""
    if not (concern.remedies or concern.is_caveat):
        return concern.advice
    count = max(_TRIED_LINES, concern.line or 0)
    data = "\n".join(file.text.split("\n", count)[:count]).encode()
    given = replace(file.options, encoding="utf-8")
    present = _try(read, data, file.name, given)
    offer = confirmation = None
    for remedy in concern.remedies:
        found = _try(read, data, file.name, replace(given, **remedy.of_table()))
        if not found or found.has_caveat or not found.first_item:
            continue
        if present and found == present._replace(has_caveat=False):
            confirmation = confirmation or f"if it is read right, say so with {remedy.as_flags()}"
        elif not offer and not found.has_odd_name:
            is_news = not present or found.first_item != present.first_item
            effect = f"(then {found.first_item})" if is_news else "for the other reading"
            offer = f"give {remedy.as_flags()} {effect}"
    advice = concern.advice or (_LAST_RESORT if concern.is_caveat and not offer else None)
    remedies = "; or ".join(filter(None, (offer, advice)))
    return "; ".join(filter(None, (remedies, confirmation))) or _LAST_RESORT


def read_with_hints(file: GraphFile, read: Callable[[GraphFile], _T]) -> _T:
    """What `read` makes of the file. Its warnings are given, and they or its refusal get hints."""
    try:
        found = read(file)
    except Unreadable as error:
        fault = error.concern
        raise file.error(fault.message, fault.line, _hint(fault, file, read)) from None
    for concern in file.concerns:
        is_outweighed = file.caveats and concern.remedies and not concern.is_caveat
        if not is_outweighed:  # beside a caveat, only its own remedies are worth offering
            note(concern.message, file.name, concern.line, _hint(concern, file, read))
    return found
