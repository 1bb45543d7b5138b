"""What one pass of the assembler has found in a text. Lines and characters count from 0."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from mmix.assembler import image_of, pass_over
from mmix.assembler.assembler import Assembler
from mmix.assembler.report import SourceSpan
from mmix.assembler.source import Fields, characters, statements
from mmix.assembler.symbols import Entry, Mention
from mmix.errors import Diagnostic, InputError
from mmix.image import Image, Statement


class Range(NamedTuple):
    """Some characters of a line."""

    line: int
    start: int
    end: int


def as_bytes(line: str) -> str:
    """A line as the assembler holds it, with a character for each byte of its UTF-8."""
    return line.encode(errors="replace").decode("latin-1")


class Document:
    """A source as it stands in the editor, with the io library appended if it calls that."""

    def __init__(self, text: str, name: str, with_files: Sequence[str] = ()) -> None:
        self.text, self.name = text, name
        self.lines = re.split(r"\r\n|\r|\n", text)
        self.assembler: Assembler | None = None
        """None if the text was refused as a whole."""
        self.image: Image | None = None
        """None if there are errors."""
        self._refusal: Sequence[Diagnostic] = ()
        try:
            source = "\n".join(self.lines)
            self.assembler = pass_over(source, name, with_files, adds_io=True, mentions=True)
            if not self.assembler.report.errors:
                self.image = image_of(self.assembler)
        except InputError as error:
            self.assembler, self._refusal = None, error.diagnostics

    def diagnostics(self) -> Iterator[tuple[Range, Diagnostic]]:
        """The errors and warnings. One that concerns no line of this text is put on the first."""
        located = self.assembler.report.located() if self.assembler else []
        for site, diagnostic in located:
            is_here = site and site.line.part == self.name
            yield self.range_of(site) if site and is_here else self._line(0), diagnostic
        for diagnostic in (*self._refusal, *self._directive_errors()):
            line = (diagnostic.line or 1) - 1 if diagnostic.file == self.name else 0
            if diagnostic.column is None or diagnostic.file != self.name:
                yield self._line(line), diagnostic
            else:
                start = diagnostic.column - 1
                yield Range(line, start, start + diagnostic.length), diagnostic

    def _directive_errors(self) -> Sequence[Diagnostic]:
        if self.image is None or not any(line.lstrip().startswith("%!") for line in self.lines):
            return ()
        from mmix.analysis.preparation import load
        from mmix.proof.annotations import read_annotations
        from mmix.proof.written.reading import read_proof

        try:
            program = load(self.image)
            read_annotations(program)
            read_proof(program)
        except InputError as error:
            return error.diagnostics
        return ()

    def _line(self, number: int) -> Range:
        number = min(max(number, 0), len(self.lines) - 1)
        return Range(number, 0, len(self.lines[number]))

    def range_of(self, site: SourceSpan) -> Range:
        """Where a site is in its own file, whatever line directives say."""
        line, (start, end) = site
        number = line.position if line.part == self.name else line.place.line
        return Range(number - 1, characters(line.text, start), characters(line.text, end))

    @cached_property
    def mentions(self) -> list[Mention]:
        """Every definition and use of a symbol or local label, in appended files too."""
        return (self.assembler.symbols.mentions or []) if self.assembler else []

    def mention_at(self, line: int, character: int) -> Mention | None:
        """The symbol that the cursor touches."""
        for mention in self.mentions:
            if mention.site.line.position == line + 1 and mention.site.line.part == self.name:
                _, start, end = self.range_of(mention.site)
                if start <= character <= end:
                    return mention
        return None

    def sites_of(self, entry: Entry) -> list[SourceSpan]:
        """Where a symbol is defined and used."""
        return [mention.site for mention in self.mentions if mention.entry is entry]

    def fields_at(self, line: int, character: int) -> tuple[Fields | None, int]:
        """The statement that the cursor is in or after, and the cursor's offset in bytes."""
        text = self.lines[line]
        offset = len(as_bytes(text[:character]))
        begun = [fields for fields in statements(as_bytes(text)) if fields.label_at <= offset]
        return (begun[-1] if begun else None), offset

    def statements(self) -> Iterator[tuple[int, Statement]]:
        """The statements of this text that the assembler has read, each with its line."""
        if self.assembler:
            lines = self.assembler.statement_lines
            for line, statement in zip(lines, self.assembler.statements, strict=True):
                if line.part == self.name:
                    yield line.position - 1, statement
