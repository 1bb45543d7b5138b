"""A progress line on standard error, for work that turns out to be long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from rich.progress import Progress as Display

Progress: TypeAlias = Callable[[str, float | None], None]
"""Told what is going on, and what fraction of it is done where that is known."""

_DELAY = 0.3  # seconds before anything is shown


def silent(activity: str, fraction: float | None) -> None:
    """The Progress that shows nothing."""


def _start_display() -> Display:
    from rich import progress
    from rich.console import Console

    display = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )
    display.add_task("", total=None)
    display.start()
    return display


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """A Progress that draws on a terminal, and erases itself at the end."""
    if not sys.stderr.isatty():
        yield silent
        return
    began = time.monotonic()
    display: Display | None = None

    def show(activity: str, fraction: float | None) -> None:
        nonlocal display
        if display is None:
            if time.monotonic() - began < _DELAY:
                return
            display = _start_display()
        total = None if fraction is None else 1
        display.update(display.task_ids[0], description=activity, total=total, completed=fraction)

    try:
        yield show
    finally:
        if display is not None:
            display.stop()
