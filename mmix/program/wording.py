"""Numbers and nouns in sentences."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # it needs lark, which a page in a browser may do without
    from mmix.program.formula import Number


def number(value: Number | float) -> str:
    """1,234,567 or 12.5: six significant digits, but never fewer than the whole part has."""
    if not isinstance(value, float) and value.denominator == 1:
        return f"{int(value):,}"
    size = max(value, -value)
    if size < 10**5 or (isinstance(value, float) and not 10**6 - 1 < size < 10**15):
        return f"{float(value):,.6g}"
    whole, cents = divmod(round(size * 100), 100)
    return f"{'-' if value < 0 else ''}{whole:,}.{cents:02}".rstrip("0").rstrip(".")


def plural(count: int, noun: str) -> str:
    """Such as "1 arc" or "10 vertices"."""
    if count != 1:
        noun = noun.removesuffix("ex") + "ices" if noun.endswith("vertex") else noun + "s"
    return f"{count:,} {noun}"
