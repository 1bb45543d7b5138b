"""Numbers and nouns in sentences."""

from mmix.program.formula import Number, plain_number


def number(value: Number | float) -> str:
    """1,234,567 or 12.5."""
    plain = value if isinstance(value, float) else plain_number(value)
    return f"{plain:,}" if isinstance(plain, int) else f"{plain:,.6g}"


def plural(count: int, noun: str) -> str:
    """Such as "1 arc" or "10 vertices"."""
    if count != 1:
        noun = noun.removesuffix("ex") + "ices" if noun.endswith("vertex") else noun + "s"
    return f"{count:,} {noun}"
