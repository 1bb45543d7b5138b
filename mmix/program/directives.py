"""Finding the `%!` lines of a source, and pointing at their words when something is wrong."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mmix.errors import Diagnostic
from mmix.image import Image, Place

_DIRECTIVE = re.compile(r"\s*%!\s*([^\s%]*)\s*([^%]*)")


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
