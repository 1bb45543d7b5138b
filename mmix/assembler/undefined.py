"""Symbols used before they have a value.

Whether such a symbol is misspelt or merely defined too late shows only at the end of the source,
so its uses are gathered, and each symbol gets one error then.
"""

from __future__ import annotations

import re

from mmix.assembler.hints import closest
from mmix.assembler.report import Reporter, Site, Span, quoted
from mmix.assembler.symbols import BROKEN, FUTURE, Entry, SymbolTable

_MAX_SUGGESTIONS = 30
"""Each suggestion searches the whole table."""
_LIKE_MAIN = re.compile(r"(.*:)?_?main:?", re.IGNORECASE)


class Undefined:
    """The uses of symbols that had no value at the time."""

    def __init__(self, symbols: SymbolTable, report: Reporter) -> None:
        self._symbols, self._report = symbols, report
        self._awaited: dict[Entry, list[Site]] = {}
        self._needed: dict[Entry, list[Site]] = {}
        self._suggestions = 0
        self.ignored: dict[str, Site] = {}
        """Labels that were written but define nothing, by full name."""

    def awaited(self, entry: Entry, site: Site) -> None:
        """Note a proper future reference."""
        self._awaited.setdefault(entry, []).append(site)

    def needed(self, entry: Entry, span: Span) -> None:
        """Note a use that cannot wait."""
        site = self._report.here(span)
        self._needed.setdefault(entry, []).append(site)
        self.awaited(entry, site)

    def conclude(self) -> None:
        """Reporter each symbol that never got a value, or got it too late."""
        main = self._symbols.main
        for entry, sites in self._awaited.items():
            if entry.value.kind is FUTURE:
                what = f"{quoted(entry.name)} is not defined"
                if entry.is_local:
                    what = f"no `{entry.name[0]}H` follows this `{entry.name}`"
                self._report.error(what + _others(sites), sites[0], self._advice(entry))
            elif entry in self._needed and entry.defined_at:
                self._too_late(entry, self._needed[entry], entry.defined_at)
        if main.value.kind is FUTURE and main not in self._awaited:
            self._no_main()

    def _too_late(self, entry: Entry, sites: list[Site], definition: Site) -> None:
        line = definition.line
        if line is sites[0].line and entry.value.kind is BROKEN:
            self._report.error(f"{quoted(entry.name)} is defined in terms of itself", sites[0])
            return
        self._report.error(
            f"{quoted(entry.name)} is used before its definition on line {line.place.line}"
            + _others(sites),
            sites[0],
            "move the definition up; only a branch, JMP, PUSHJ, GETA or OCTA can refer ahead, "
            "and only to a bare symbol",
        )

    def _no_main(self) -> None:
        message = "the program has no `Main`"
        for name, entry in self._symbols.entries.items():
            if entry.defined_at and (found := _LIKE_MAIN.fullmatch(name)):
                remedy = "a PREFIX is in force, so write `:Main`" if found[1] else "write `Main`"
                self._report.error(message, entry.defined_at, f"this is {quoted(name)}; {remedy}")
                return
        for name, site in self.ignored.items():
            if _LIKE_MAIN.fullmatch(name):
                self._report.error(message, site, "put `Main` on the line of the first instruction")
                return
        self._report.error(message, None, "label the first instruction `Main`, in column 1")

    def _advice(self, entry: Entry) -> str | None:
        name, entries = entry.name, self._symbols.entries
        if entry.is_local:
            return f"`{name[0]}B` refers back to the last `{name[0]}H`"
        if site := self.ignored.get(name):
            return f"the label on line {site.line.place.line} needs an instruction on its line"
        if (other := entries.get(name + ":")) and other.defined_at:
            line = other.defined_at.line.place.line
            return f"a colon is part of a name; take it off the label on line {line}"
        plain = name.rpartition(":")[2]
        if plain != name and (other := entries.get(plain)) and other.value.kind is not FUTURE:
            return f"a PREFIX is in force; did you mean `:{plain}`?"
        if register := re.fullmatch("[rR]([0-9]{1,3})", plain):
            return f"did you mean the register `${register[1]}`?"
        self._suggestions += 1
        if self._suggestions <= _MAX_SUGGESTIONS:
            known = [name for name, entry in entries.items() if entry.value.kind is not FUTURE]
            if guess := closest(name, known):
                return f"did you mean {quoted(guess)}?"
        return "define it with IS or GREG, or as a label in column 1"


def _others(sites: list[Site]) -> str:
    lines = list(dict.fromkeys(site.line.place.line for site in sites))[1:]
    if not lines:
        return ""
    shown = ", ".join(map(str, lines[:8])) + (", ..." if len(lines) > 8 else "")
    return f" (also used on line{'s' if len(lines) > 1 else ''} {shown})"
