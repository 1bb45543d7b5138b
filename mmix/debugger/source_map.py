"""Symbols and source lines to addresses and back, for the commands that are words."""

from __future__ import annotations

import re
from difflib import get_close_matches
from pathlib import PurePath

from mmix.errors import Diagnostic, InputError, printable
from mmix.image import CodeNames, Image, Symbol
from mmix.isa import MASK

_NUMBER = r"(?:#|0x)[0-9a-fA-F]{1,16}|[0-9]{1,20}"
_LINE = re.compile(r"(?:(?P<file>.+):)?(?P<line>[0-9]{1,9})")
_WIDTHS = {"BYTE": 1, "WYDE": 2, "TETRA": 4}
_SUM = re.compile(rf"\*?(?P<base>[^-+ ]+)(?:(?P<sign>[-+])(?P<offset>{_NUMBER}))?")


def _number(text: str) -> int:
    return int(text) if text.isdigit() else int(text.removeprefix("#"), 16)


class SourceMap:
    """What the image knows about its addresses."""

    def __init__(self, image: Image) -> None:
        self._image = image
        self.names = CodeNames(image)
        self.labels = self.names.labels

    def symbol(self, name: str, near: int) -> Symbol:
        """A name may lack its prefix, if it is unique so or has that of the code at `near`."""
        symbols, name = self._image.symbols, name.removeprefix(":")
        label = self.names.label_before(near)
        prefix = (
            "" if label is None else self.labels[label].rpartition(":")[0] or self.labels[label]
        )
        endings = [full for full in symbols if full.endswith(":" + name)]
        for full in (name, f"{prefix}:{name}", *(endings if len(endings) == 1 else ())):
            if full in symbols:
                return symbols[full]
        similar = endings or get_close_matches(name[:100], list(symbols))
        hint = f"did you mean {' or '.join(similar[:3])}?" if similar else None
        raise InputError(Diagnostic(f"there is no symbol {name[:100]}", hint=hint))

    def value(self, text: str, here: int) -> Symbol:
        """The value of a symbol, a number or `@`, with perhaps a number added or taken away."""
        match = _SUM.fullmatch(re.sub(r" ?([-+]) ?", r"\1", text).replace("$pc", "@"))
        if not match:
            hint = "write a symbol or a #hex address, with perhaps an offset, as in Loop+8"
            raise InputError(Diagnostic(f"cannot make sense of `{text[:100]}`", hint=hint))
        base = match["base"]
        if re.fullmatch(r"\$[0-9]+", base):
            hint = f"`print {base}` shows a register, and `x {base}` what it points to"
            raise InputError(Diagnostic(f"cannot use `{text[:100]}` here", hint=hint))
        if base == "@" or re.fullmatch(_NUMBER, base):
            symbol = Symbol(here if base == "@" else _number(base))
        else:
            symbol = self.symbol(base, here)
        offset = _number(match["offset"] or "0") * (-1 if match["sign"] == "-" else 1)
        return symbol._replace(value=symbol.value + offset & MASK)

    def width(self, text: str) -> int:
        """The size of what the source has at the label that `text` begins with; by default 8."""
        label = re.escape(re.split("[-+ ]", text)[0].rpartition(":")[2])
        statement = re.compile(rf"(?:\S*:)?{label}\s+(\w+)")
        lines = (line for source in self._image.sources.values() for line in source)
        widths = {_WIDTHS.get(found[1], 8) for found in map(statement.match, lines) if found}
        return widths.pop() if label and len(widths) == 1 else 8

    def address(self, text: str, here: int) -> int:
        """Like `value`, but a decimal number is a source line, and a register will not do."""
        if match := _LINE.fullmatch(text):
            return self._line_address(match["file"], int(match["line"]), here)
        symbol = self.value(text, here)
        if symbol.is_register:
            raise InputError(f"{text[:100]} is the register ${symbol.value}, not an address")
        return symbol.value

    def where(self, address: int) -> str:
        """An address for people: `Loop+8 at sum.mms:12`."""
        text = self.names.name(address) or f"#{address:x}"
        place = self._image.places.get(address & ~3)
        return printable(f"{text} at {place.file}:{place.line}" if place else text)

    def _line_address(self, file: str | None, line: int, here: int) -> int:
        """The first instruction on that line, or on the next line that has one."""
        places = self._image.places
        if file is None:
            current = places.get(here & ~3) or next(iter(places.values()), None)
            file = current.file if current else self._image.name
        later = [
            (place.line, address)
            for address, place in places.items()
            if place.line >= line and file in (place.file, PurePath(place.file).name)
        ]
        if not later:
            raise InputError(f"{file[:100]} has no instruction at or after line {line}")
        return min(later)[1]
