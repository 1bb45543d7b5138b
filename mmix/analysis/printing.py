"""Printing a result prints its report, although results know nothing of reports.

Each module of `mmix.report` registers how its result is written (see `report.text.prints`),
and `mmix/__init__.py` imports that module along with the function that gives the result.
"""

from __future__ import annotations

from functools import singledispatch
from typing import Any, Protocol


class Document(Protocol):
    """A report, ready to be shown."""

    def text(self) -> str: ...

    def html(self) -> str: ...


@singledispatch
def document(result: object) -> Document | None:
    """The report of a result, if one is registered."""
    return None


class Printable:
    """A result that has a report. A notebook shows the report too."""

    def __init_subclass__(cls) -> None:
        """IPython prefers a dataclass's own __repr__ to a _repr_pretty_ that it inherits."""
        super().__init_subclass__()
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def __str__(self) -> str:
        report = document(self)
        return repr(self) if report is None else report.text()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str | None:
        report = document(self)
        return None if report is None else report.html()
