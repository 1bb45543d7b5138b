"""Symbols used before they have a value.

Whether such a symbol is misspelt or merely defined too late shows only at the end of the source,
so its uses are gathered, and each symbol gets one error then.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from mmix.assembler.hints import closest
from mmix.assembler.includes import option_for
from mmix.assembler.report import Reporter, SourceSpan, Span, quoted
from mmix.assembler.symbols import BROKEN, FUTURE, REGISTER, Entry, SymbolTable
from mmix.errors import did_you_mean
from mmix.image import IO_FILE

IO_ROUTINES = (
    *("PrintInt", "PrintHex", "PrintChar", "PrintString", "PrintFloat", "ReadInt", "ReadLine"),
)
_MAX_SUGGESTIONS = 30
"""Each suggestion searches the whole table."""
_LIKE_MAIN = re.compile(r"(.*:)?_?main:?", re.IGNORECASE)


def is_private(name: str, entry: Entry) -> bool:
    """Whether a symbol is one that the io library keeps to itself."""
    is_in_library = entry.defined_at is not None and entry.defined_at.line.part == IO_FILE
    return is_in_library and name not in IO_ROUTINES


class _Uses(NamedTuple):
    """The places that use a symbol, and the PREFIX in force at the first of them."""

    sites: list[SourceSpan]
    prefix: str


class Undefined:
    """The uses of symbols that had no value at the time. `includes` may have defined them."""

    def __init__(self, symbols: SymbolTable, report: Reporter, includes: list[str]) -> None:
        self._symbols, self._report, self._includes = symbols, report, includes
        self._awaited: dict[Entry, _Uses] = {}
        self._needed: dict[Entry, list[SourceSpan]] = {}
        self._suggestions = 0
        self.ignored: dict[str, SourceSpan] = {}
        """Labels that were written but define nothing, by full name."""

    def awaited(self, entry: Entry, site: SourceSpan) -> None:
        """Note a proper future reference."""
        self._awaited.setdefault(entry, _Uses([], self._symbols.prefix)).sites.append(site)

    def needed(self, entry: Entry, span: Span) -> None:
        """Note a use that cannot wait."""
        site = self._report.here(span)
        self._needed.setdefault(entry, []).append(site)
        self.awaited(entry, site)

    def conclude(self) -> None:
        """Report each symbol that never got a value, or got it too late."""
        main = self._symbols.main
        for entry, uses in self._awaited.items():
            if entry.value.kind is FUTURE:
                what = f"{quoted(entry.name)} is not defined"
                if entry.is_local:
                    what = f"no `{entry.name[0]}H` follows this `{entry.name}`"
                sites = uses.sites
                self._report.error(what + _others(sites), sites[0], self._advice(entry, uses))
            elif entry in self._needed and entry.defined_at:
                self._too_late(entry, self._needed[entry], entry.defined_at)
        if main.value.kind is FUTURE and main not in self._awaited:
            self._no_main()

    def _too_late(self, entry: Entry, sites: list[SourceSpan], definition: SourceSpan) -> None:
        name = quoted(entry.name)
        if definition.line is sites[0].line and entry.value.kind is BROKEN:
            self._report.error(f"{name} is defined in terms of itself", sites[0])
            return
        rule = "only a branch, JMP, PUSHJ, GETA or OCTA can refer ahead, and only to a bare symbol"
        is_movable = definition.line.part == sites[0].line.part
        self._report.error(
            f"{name} is used before its definition on {definition.seen_from(sites[0])}"
            + _others(sites),
            sites[0],
            f"move the definition up; {rule}" if is_movable else f"`--with` appends; {rule}",
        )

    def _no_main(self) -> None:
        message = "the program has no `Main`"
        for name, entry in self._symbols.entries.items():
            if entry.defined_at and (found := _LIKE_MAIN.fullmatch(name)):
                spelling = ":Main" if found[1] else "Main"
                remedy = "a PREFIX is in force, so write `{}`" if found[1] else "write `{}`"
                hint = did_you_mean(spelling, f"this is {quoted(name)}; {remedy}")
                self._report.error(message, entry.defined_at, hint)
                return
        for name, site in self.ignored.items():
            if _LIKE_MAIN.fullmatch(name):
                self._report.error(message, site, "put `Main` on the line of the first instruction")
                return
        self._report.error(message, None, "label the first instruction `Main`, in column 1")

    def _advice(self, entry: Entry, uses: _Uses) -> str:
        name, entries, use = entry.name, self._symbols.entries, uses.sites[0]
        if entry.is_local:
            last = self._symbols.find(f"{name[0]}B", use.span).defined_at
            if last and last.line is not use.line:
                wording = f"did you mean `{{}}`, which refers back to the last `{name[0]}H`?"
                return did_you_mean(f"{name[0]}B", wording)
            return f"put the label `{name[0]}H` on the line that is meant"
        if site := self.ignored.get(name):
            return f"the label on {site.seen_from(use)} needs an instruction on its line"
        if (other := entries.get(name + ":")) and other.defined_at:
            line = other.defined_at.seen_from(use)
            return f"a colon is part of a name; take it off the label on {line}"
        plain = name.rpartition(":")[2]
        if plain != name and (other := entries.get(plain)) and self._would_do(other, entry, use):
            return did_you_mean(f":{plain}", "a PREFIX is in force; did you mean `{}`?")
        if plain in IO_ROUTINES and not (plain in entries and entries[plain].defined_at):
            also = f", and write `:{plain}`" if plain != name else ""
            return f"it is in the io library; put `--with io` before the file's name{also}"
        if plain not in IO_ROUTINES and (routine := self._io_routine_like(plain)):
            spelling = routine if plain == name else f":{routine}"
            return did_you_mean(spelling, "did you mean `{}`, of the io library?")
        if (register := re.fullmatch("[rR]([0-9]{1,3})", plain)) and int(register[1]) < 256:
            return did_you_mean(f"${register[1]}", "did you mean the register `{}`?")
        if self._includes:
            return f"if {self._includes[0]} defines it, run with {option_for(self._includes[0])}"
        self._suggestions += 1
        if self._suggestions <= _MAX_SUGGESTIONS and (guess := self._guess(entry, uses)):
            return guess
        return "define it with IS or GREG, or as a label in column 1"

    def _io_routine_like(self, name: str) -> str | None:
        """The routine that a name is a slip for, unless one of the program's own is nearer."""
        if closest(name, IO_ROUTINES) is None:
            return None
        defined = (n for n, entry in self._symbols.entries.items() if entry.defined_at)
        nearest = closest(name, [*IO_ROUTINES, *defined])
        return nearest if nearest in IO_ROUTINES else None

    def _guess(self, entry: Entry, uses: _Uses) -> str | None:
        """The same name under another prefix, or else a similar name."""
        (use, *_), prefix = uses
        defined = {
            n: e
            for n, e in self._symbols.entries.items()
            if e.value.kind is not FUTURE and not is_private(n, e)
        }
        if entry.references:  # an address is wanted
            defined = {n: e for n, e in defined.items() if e.value.kind is not REGISTER}
        plain = entry.name.rpartition(":")[2]
        guess = next((n for n in defined if n.endswith(":" + plain)), None)
        if not (guess := guess or closest(entry.name, defined) or closest(plain, defined)):
            return None
        is_inside = guess.startswith(prefix) and guess[len(prefix) :][:1] > ":"
        spelling = guess[len(prefix) :] if is_inside else f":{guess}"
        wording = f"did you mean {quoted(spelling)}?"
        if not self._would_do(defined[guess], entry, use):
            wording += " Then move its definition above this line"
        return did_you_mean(spelling, wording)

    def _would_do(self, other: Entry, entry: Entry, use: SourceSpan) -> bool:
        """Whether `other` has a value in time to stand where `entry` does."""
        is_late = other.defined_at and other.defined_at.line.position >= use.line.position
        return other.value.kind is not FUTURE and not (is_late and entry in self._needed)


def _others(sites: list[SourceSpan]) -> str:
    """The further lines that use a symbol, in the file of the first."""
    file = sites[0].line.place.file
    places = (site.line.place for site in sites)
    lines = list(dict.fromkeys(place.line for place in places if place.file == file))[1:]
    if not lines:
        return ""
    shown = ", ".join(map(str, lines[:8])) + (", ..." if len(lines) > 8 else "")
    return f" (also used on line{'s' if len(lines) > 1 else ''} {shown})"
