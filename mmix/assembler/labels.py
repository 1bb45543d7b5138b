"""Gives labels their values, and completes the future references that were waiting for them."""

from __future__ import annotations

from mmix.assembler import hints
from mmix.assembler.encoding import Encoder, out_of_reach
from mmix.assembler.output import Output, distance
from mmix.assembler.report import Reporter, SourceSpan, quoted
from mmix.assembler.symbols import (
    BROKEN,
    FUTURE,
    REGISTER,
    Entry,
    ExpressionValue,
    Mention,
    Reference,
    SymbolTable,
)
from mmix.image import IO_FILE
from mmix.isa import DATA_SEGMENT


class Labels:
    """Defines symbols. An error here is noted, and does not stop the statement."""

    def __init__(
        self, symbols: SymbolTable, output: Output, encoder: Encoder, report: Reporter
    ) -> None:
        self._symbols, self._output, self._encoder, self._report = symbols, output, encoder, report

    def define(self, label: str, at: int, value: ExpressionValue) -> Entry:
        """Give the label in column `at` of the current line its value."""
        site = self._report.here((at, at + len(label)))
        entry = self._symbols.find(label, site.span)
        if self._symbols.mentions is not None:
            self._symbols.mentions.append(Mention(entry, site))
        if entry.value.kind is not FUTURE and not self._may_redefine(entry, value, site):
            return entry
        if entry.references and value.kind is not BROKEN:
            self._resolve(entry, value, site)
        self._symbols.settle(entry, value.number, value.kind, site)
        return entry

    def _may_redefine(self, entry: Entry, value: ExpressionValue, site: SourceSpan) -> bool:
        is_same = entry.value[:2] == value[:2]
        if entry.serial:
            if not is_same and BROKEN not in (value.kind, entry.value.kind) and entry.defined_at:
                hint = "choose another name; only the local labels 0H to 9H can be used again"
                line = entry.defined_at.seen_from(site)
                message = f"{quoted(entry.name)} is already defined, on {line}"
                if site.line.part == IO_FILE:  # it is the user's line that can be changed
                    message, site = (
                        f"`--with io` defines {quoted(entry.name)} too",
                        entry.defined_at,
                    )
                self._report.error(message, site, hint)
            return False
        if entry in self._symbols.used:
            if is_same:
                return False
            label = site.line.text[slice(*site.span)]
            self._report.warn(
                f"the predefined symbol {quoted(entry.name)} is redefined after it has been used",
                site,
                "choose another name",
                f"redefinition of predefined symbol `{label}'",
            )
        entry.serial = self._symbols.next_serial()
        return True

    def _resolve(self, entry: Entry, value: ExpressionValue, site: SourceSpan) -> None:
        if value.kind is REGISTER:
            line = site.seen_from(entry.references[0].site)
            message = f"{quoted(entry.name)} must be an address, but {line} makes it a register"
            self._report.error(message, entry.references[0].site)
            return
        if self._output.special is not None:
            message = "fixing up the references to this label cuts the special data short"
            self._report.warn(message, site, "define it outside BSPEC and ESPEC")
        self._output.approach(value.number)
        for reference in reversed(entry.references):
            if reference.bits == 64 or self._reaches(reference, value.number, site):
                self._output.fix(reference, value.number)

    def _reaches(self, reference: Reference, target: int, label: SourceSpan) -> bool:
        address, bits, site = reference
        if target & 3:
            listed = f"relative address in location #{address:016x} not divisible by 4"
            self._report.warn(hints.unaligned(target), site, hints.ALIGN, listed)
        mistake = out_of_reach(distance(address, target), bits, site.span)
        if mistake and not self._encoder.is_unsure:
            hint = mistake.hint
            if label.line.part != site.line.part and address < DATA_SEGMENT <= target:
                hint = "an appended file goes on from @; put the data before the instructions here"
            self._report.error(mistake.message, site, hint)
        return mistake is None
