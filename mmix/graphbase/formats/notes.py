"""Warnings about a file that is read or written."""

from __future__ import annotations

import logging

from mmix.errors import Diagnostic


def note(message: str, file: str, line: int | None = None, hint: str | None = None) -> None:
    """Warn through the logger `mmix`, which prints on standard error unless told otherwise."""
    warning = Diagnostic(message, file, line, hint=hint, severity="warning")
    logging.getLogger("mmix").warning("%s", warning)
