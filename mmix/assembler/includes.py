"""MMIXAL has no include. Lines that attempt one are recognised, to point to `--with` instead."""

from __future__ import annotations

import re
from pathlib import PurePath

from mmix.assembler.operations import OPERATIONS
from mmix.assembler.report import Reporter, quoted
from mmix.assembler.source import BLANKS, statements
from mmix.image import IO_FILE

_ATTEMPT = re.compile(
    rf"""[{BLANKS}]*+([#.%]?(?:include|import))[{BLANKS}]++(?:["<']([^">']++)|([-\w./\\]++))""",
    re.IGNORECASE,
)


class Includes:
    """`missing` lists the files that the source asked for and `--with` did not give."""

    def __init__(self, given: list[str], report: Reporter) -> None:
        self._given = {"io" if name == IO_FILE else PurePath(name).name for name in given}
        self._report = report
        self.missing: list[str] = []

    def handle(self, text: str) -> bool:
        """Report the line if it attempts an include, and say whether it does."""
        found = _ATTEMPT.match(text)
        if not found or (name := found[2] or found[3]) in OPERATIONS:
            return False
        fields = next(statements(text), None)
        if not (fields or found[2] or name.lower().endswith(".mms") or name == "io"):
            return False  # a comment such as `%include the root`
        is_given, option = PurePath(name).name in self._given, option_for(name)
        if not is_given:
            self.missing.append(name)
        message, site = "MMIXAL has no include", self._report.here(found.span(1))
        hint = "remove this line" if is_given else f"remove this line, and run with {option}"
        if fields and fields.opcode:
            self._report.error(message, site, hint)
        elif fields:
            listed = f"no opcode; label `{fields.label}' will be ignored"
            self._report.warn(f"{message}, so this line is ignored", site, hint, listed)
        elif not is_given:
            self._report.warn(f"{message}, so this line is a comment", site, hint)
        return True


def option_for(name: str) -> str:
    """The option that brings in a file, as it is typed."""
    return quoted(f'--with "{name}"' if " " in name else f"--with {name}")
