"""Plain text for a terminal: tables and wrapped lists, with users' text kept as text."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any, NamedTuple, TypeVar

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from mmix.analysis.printing import document
from mmix.errors import as_written, printable

_PAGE_WIDTH = 100

_Writer = TypeVar("_Writer", bound=Callable[..., Iterable[RenderableType]])


def page_width() -> int:
    """The width that running text is wrapped to."""
    return min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else _PAGE_WIDTH


def styled(text: str, style: str = "") -> Text:
    """Text in which neither markup nor control characters have any effect."""
    return Text(as_written(printable(text), sys.stdout), style)


def caveat_lines(caveats: Iterable[str]) -> list[Text]:
    """The qualifications of a verdict, to stand just under it."""
    return [styled(f"Caveat: {caveat}", "yellow") for caveat in caveats]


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


class Blocks(NamedTuple):
    """A report, with a blank line between its blocks. A block that is a str is shown as it is."""

    blocks: Iterable[RenderableType]

    def text(self, terminal: bool = False) -> str:
        # Into a file or a pipe, nothing is folded to fit a screen that is not there.
        settings: dict[str, Any] = {} if terminal else {"width": 10_000, "color_system": None}
        console = Console(markup=False, highlight=False, force_jupyter=False, **settings)
        return "\n\n".join(_rendered(console, block) for block in self.blocks)

    def html(self) -> str:
        return "\n".join(
            _html_table(block)
            if isinstance(block, Table)
            else f'<pre style="margin: 0.8em 0">{escape(Blocks([block]).text())}</pre>'
            for block in self.blocks
        )


def _html_table(grid: Table) -> str:
    """Cells are marked as code, or a notebook would take `$1,$2` for mathematics."""

    def row(tag: str, cells: Iterable[RenderableType]) -> str:
        return "<tr>{}</tr>".format(
            "".join(
                f'<{tag} style="text-align: {column.justify}">'
                f'<code style="white-space: pre; background: none">{escape(str(cell))}</code>'
                f"</{tag}>"
                for column, cell in zip(grid.columns, cells, strict=True)
            )
        )

    columns = grid.columns
    rows = [row("td", cells) for cells in zip(*(column.cells for column in columns), strict=True)]
    if grid.show_footer:
        rows.append(row("th", (column.footer for column in columns)))
    heading = row("th", (column.header for column in columns))
    return f"<table><thead>{heading}</thead><tbody>{''.join(rows)}</tbody></table>"


def _rendered(console: Console, block: RenderableType) -> str:
    if isinstance(block, str):
        return block
    with console.capture() as capture:
        console.print(block)
    return "\n".join(line.rstrip() for line in capture.get().splitlines())


def show(blocks: Iterable[RenderableType]) -> None:
    """Print blocks on standard output."""
    print(Blocks(blocks).text(sys.stdout.isatty()))


def prints(result: type) -> Callable[[_Writer], _Writer]:
    """Marks the function that gives the blocks which printing such a result shows."""

    def register(write: _Writer) -> _Writer:
        document.register(result, lambda found: Blocks(write(found)))
        return write

    return register
