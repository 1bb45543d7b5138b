"""Finding the `%!` lines of a source, and pointing at their words when something is wrong."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from mmix.errors import Diagnostic
from mmix.image import Image, Place

_DIRECTIVE = re.compile(r"\s*%!\s*([^\s%]*)\s*([^%]*)")


def suggest(word: str, choices: Iterable[str], otherwise: str) -> str:
    """A hint that names the choice nearest to a misspelled word, if one is near."""
    by_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_case, 1)
    return f"did you mean `{by_case[close[0]]}`?" if close else otherwise


@dataclass(frozen=True)
class Span:
    """A stretch of a directive's line."""

    place: Place
    line: str
    start: int
    text: str

    def error(self, message: str = "", hint: str | None = None) -> Diagnostic:
        return Diagnostic(message, *self.place, self.start + 1, len(self.text), self.line, hint)

    def part(self, match: re.Match[str], group: int = 0) -> Span:
        return replace(self, start=self.start + match.start(group), text=match[group].rstrip())

    def words(self) -> list[Span]:
        return [self.part(match) for match in re.finditer(r"[^\s,]+", self.text)]


def directives(image: Image) -> Iterator[tuple[Span, Span]]:
    """The keyword and the rest of each directive; a further `%` begins a remark."""
    for file, lines in image.sources.items():
        for number, line in enumerate(lines, 1):
            if match := _DIRECTIVE.match(line):
                whole = Span(Place(file, number), line, 0, line)
                yield whole.part(match, 1), whole.part(match, 2)
