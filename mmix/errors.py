"""What goes wrong, said so that a person can put it right: where, what, and what to do."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TextIO

SPELLING = "mmix.spell"
"""The error handler of a stream that spells in ASCII what its encoding lacks."""

_EXCERPT_WIDTH = 120


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def as_written(text: str, stream: TextIO | None) -> str:
    """`text` as it will come out of `stream`, so that columns can be measured beforehand."""
    if stream is None or getattr(stream, "errors", None) != SPELLING:
        return text
    return text.encode(stream.encoding, SPELLING).decode(stream.encoding)


class Suggestion(str):
    """A hint that an editor can follow, by putting `replacement` in place of the culprit."""

    replacement: str


def did_you_mean(replacement: str, wording: str = "did you mean `{}`?") -> Suggestion:
    """The hint that proposes a replacement, which stands for the braces of `wording`."""
    hint = Suggestion(wording.replace("{}", replacement, 1))
    hint.replacement = replacement
    return hint


def suggest(word: str, choices: Iterable[str], otherwise: str) -> str:
    """A hint that names the choice nearest to a misspelled word, if one is near."""
    from difflib import get_close_matches

    by_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_case, 1)
    return did_you_mean(by_case[close[0]]) if close else otherwise


def _width(text: str) -> int:
    """The number of terminal cells that `text` fills."""
    return sum(
        2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
        if not unicodedata.combining(c)
    )


def _shown(text: str) -> str:
    return as_written(printable(text.expandtabs()), sys.stderr)


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning. `line` and `column` count from 1; `text` is the line itself."""

    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    length: int = 1
    text: str | None = None
    hint: str | None = None
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        place = "".join(f"{p}:" for p in (self.file, self.line, self.column) if p is not None)
        lines = [printable(f"{place} {self.severity}: {self.message}".lstrip())]
        if self.text is not None:
            lines += self._excerpt(self.text)
        if self.hint:
            lines.append(printable(f"hint: {self.hint}"))
        return "\n".join(lines)

    def _excerpt(self, text: str) -> list[str]:
        """The line, cut down to the part that matters, and carets under the culprit."""
        at = (self.column or 1) - 1
        if at > _EXCERPT_WIDTH - 20:
            text, at = "..." + text[at - 40 :], 43
        if len(text) > _EXCERPT_WIDTH:
            text = text[:_EXCERPT_WIDTH] + "..."
        gutter = f"{self.line or '':>5}"
        lines = [f"{gutter} | {_shown(text)}".rstrip()]
        if self.column is not None:
            start = _width(_shown(text[:at]))
            end = _width(_shown(text[: at + self.length]))
            lines.append(f"{'':{len(gutter)}} | {' ' * start}{'^' * max(1, end - start)}")
        return lines


class MmixError(Exception):
    """The base of every error that mmix reports. `str()` of one is fit to show a user."""

    def __init__(self, *diagnostics: Diagnostic | str) -> None:
        self.diagnostics = tuple(Diagnostic(d) if isinstance(d, str) else d for d in diagnostics)
        super().__init__(*self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [str(self)]


class InputError(MmixError):
    """A file, formula or argument is unreadable, malformed or past a stated limit."""


class AssemblyError(InputError):
    """An MMIXAL source has errors; `diagnostics` holds all of them, and its warnings."""


class Fault(MmixError):
    """The simulated program did something that MMIX does not allow."""


class LimitExceeded(MmixError):
    """The simulated program was stopped at its instruction or memory limit."""
