"""Gathers the errors and warnings of a source, to be shown together and in order."""

from __future__ import annotations

from typing import Literal, NamedTuple

from mmix.assembler.listing import AssemblyListing
from mmix.assembler.source import SourceLine, characters, readable
from mmix.errors import AssemblyError, Diagnostic, Suggestion, did_you_mean

MAX_DIAGNOSTICS = 1000
"""Assembly stops after so many errors, and keeps no more warnings than that."""

Span = tuple[int, int]

# What word processors and web pages put in place of plain characters.
_LOOKALIKES = (
    ("\xa0\u2002\u2003\u2009\u202f\u3000", "a special space", "an ordinary space"),
    ("\u200b\ufeff", "an invisible character", "nothing"),
    ("“”„", "a curly quote", 'a straight one, "'),
    ("‘’´", "a curly quote", "a straight one, '"),
    ("–—−", "a dash", "a hyphen, -"),
    ("×∗", "a multiplication sign", "an asterisk, *"),
    ("，", "a full-width comma", "an ordinary comma"),
)


class SourceSpan(NamedTuple):
    """Some characters of a line."""

    line: SourceLine
    span: Span

    def seen_from(self, other: SourceSpan) -> str:
        """How a message about `other` refers to this line: with its file, if that is another."""
        file, number = self.line.place
        spelling = file.encode(errors="surrogateescape").decode("latin-1")
        return f"line {number}" + ("" if file == other.line.place.file else f" of {spelling}")


class Mistake(Exception):
    """Ends the assembly of one statement."""

    def __init__(self, message: str, span: Span, hint: str | None = None) -> None:
        super().__init__(message)
        self.message, self.span, self.hint = message, span, hint


def quoted(text: str) -> str:
    """Source text for a message, cut short if it is long."""
    text = text.replace("\t", " ")
    return f"`{text}`" if len(text) <= 60 else f"`{text[:57]}...`"


def _lookalike_hint(culprit: str) -> str | None:
    for lookalikes, what, remedy in _LOOKALIKES:
        for character in lookalikes:
            if character in culprit:
                return f"there is {what} (U+{ord(character):04X}) here; replace it by {remedy}"
    return None


def has_lookalike(text: str) -> bool:
    """Whether source text holds what a word processor puts in place of a plain character."""
    return _lookalike_hint(readable(text)) is not None


def _readable_hint(hint: str) -> str:
    if isinstance(hint, Suggestion):
        return did_you_mean(readable(hint.replacement), readable(hint))
    return readable(hint)


class Reporter:
    """The diagnostics so far. `line` is the line being assembled."""

    line: SourceLine

    def __init__(self, name: str, listing: AssemblyListing | None) -> None:
        self._name, self._listing = name, listing
        self._found: list[tuple[SourceSpan | None, Diagnostic]] = []
        self._texts: dict[int, str] = {}
        self.errors = self._warnings = 0

    def here(self, span: Span) -> SourceSpan:
        """Part of the current line."""
        return SourceSpan(self.line, span)

    def error(self, message: str, site: SourceSpan | None, hint: str | None = None) -> None:
        """Note an error; one without a site concerns the whole file."""
        if self.errors == MAX_DIAGNOSTICS:
            last = Diagnostic(f"giving up after {MAX_DIAGNOSTICS:,} errors", self._name)
            raise AssemblyError(*self.diagnostics(), last)
        self.errors += 1
        self._add("error", message, site, hint)

    def warn(
        self,
        message: str,
        where: Span | SourceSpan,
        hint: str | None = None,
        listed: str | None = None,
    ) -> None:
        """Note a warning. `listed` is the wording in the listing, if MMIXware warns too."""
        if listed and self._listing:
            self._listing.warning(listed)
        self._warnings += 1
        if self._warnings <= MAX_DIAGNOSTICS:
            site = where if isinstance(where, SourceSpan) else self.here(where)
            self._add("warning", message, site, hint)

    def _add(
        self,
        severity: Literal["error", "warning"],
        message: str,
        site: SourceSpan | None,
        hint: str | None,
    ) -> None:
        message, hint = readable(message), hint and _readable_hint(hint)
        if site is None:
            self._found.append((None, Diagnostic(message, self._name, hint=hint)))
            return
        (raw, (file, number), position, *_), (start, end) = site
        if position not in self._texts:  # a long line may draw many diagnostics
            self._texts[position] = readable(raw)
        text = self._texts[position]
        if len(text) != len(raw):  # UTF-8, where a column is not a byte
            start, end = characters(raw, start), characters(raw, end)
        length = max(1, end - start)
        hint = _lookalike_hint(text[start : start + length]) or hint
        diagnostic = Diagnostic(message, file, number, start + 1, length, text, hint, severity)
        self._found.append((site, diagnostic))

    def raise_errors(self) -> None:
        """Raise an AssemblyError with all the diagnostics, if any of them is an error."""
        if self.errors:
            raise AssemblyError(*self.diagnostics())

    def located(self) -> list[tuple[SourceSpan | None, Diagnostic]]:
        """Each diagnostic with its site, in the order of the source. Those with none come last."""

        def order(found: tuple[SourceSpan | None, Diagnostic]) -> tuple[float, int]:
            site, diagnostic = found
            return site.line.position if site else float("inf"), diagnostic.column or 0

        return sorted(self._found, key=order)

    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Everything, in the order of the source."""
        diagnostics = tuple(diagnostic for _, diagnostic in self.located())
        if self._warnings > MAX_DIAGNOSTICS:
            message = f"only the first {MAX_DIAGNOSTICS:,} of {self._warnings:,} warnings are shown"
            diagnostics += (Diagnostic(message, self._name, severity="warning"),)
        return diagnostics
