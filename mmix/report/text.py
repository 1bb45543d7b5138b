"""Plain text for a terminal: tables, numbers and wrapped lists, with users' text kept as text."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from mmix.errors import printable
from mmix.program.formula import Number, plain_number

_PAGE_WIDTH = 100


def page_width() -> int:
    """The width that running text is wrapped to."""
    return min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else _PAGE_WIDTH


def number(value: Number | float) -> str:
    """1,234,567 or 12.5."""
    plain = value if isinstance(value, float) else plain_number(value)
    return f"{plain:,}" if isinstance(plain, int) else f"{plain:,.6g}"


def plural(count: int, noun: str) -> str:
    """Such as "1 arc" or "10 vertices"."""
    if count != 1:
        noun = noun.removesuffix("ex") + "ices" if noun.endswith("vertex") else noun + "s"
    return f"{count:,} {noun}"


def styled(text: str, style: str = "") -> Text:
    """Text in which neither markup nor control characters have any effect."""
    return Text(printable(text), style)


def table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], total: Sequence[str] | None = None
) -> Table:
    """A table with a rule under its headings. A heading that begins with > is set flush right."""
    grid = Table(
        box=box.SIMPLE,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
        show_footer=bool(total),
    )
    for k, heading in enumerate(headings):
        right = heading.startswith(">")
        grid.add_column(
            styled(heading.removeprefix(">")),
            styled(total[k] if total else ""),
            justify="right" if right else "left",
            no_wrap=right,
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*map(styled, row))
    return grid


def show(blocks: Iterable[RenderableType]) -> None:
    """Print blocks on standard output, with a blank line between them."""
    # Into a file or a pipe, nothing is folded to fit a screen that is not there.
    console = Console(markup=False, highlight=False, width=None if sys.stdout.isatty() else 10_000)
    for k, block in enumerate(blocks):
        with console.capture() as capture:
            console.print(block)
        lines = [line.rstrip() for line in capture.get().splitlines()]
        sys.stdout.write("\n" * (k > 0) + "\n".join(lines) + "\n")
