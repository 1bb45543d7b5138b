"""Knuth's one-letter options, which mean the same on the command line and at the prompt."""

from __future__ import annotations

import re
from dataclasses import dataclass

ALWAYS = 0xFFFFFFFF

SUMMARY = (
    ("-t<n>", "Trace each instruction the first n times it runs."),
    ("-e<x>", "Trace instructions that raise an exception in the hex mask x (ff, all of them)."),
    ("-r", "Trace what the register stack moves to and from memory."),
    ("-l<n>", "Show source lines in traces, filling gaps of up to n lines (3)."),
    ("-s", "Show statistics at the end, and with each traced instruction."),
    ("-P", "Show a profile at the end."),
    ("-L<n>", "Show a profile with source lines, filling gaps of up to n lines (3)."),
    ("-v", "Trace and show everything."),
    ("-q", "Cancel the options above."),
    ("-i", "Enter the debugger before the first instruction."),
    ("-I", "Enter the debugger when the program halts or faults."),
    ("-b<n>", "Cut listed source lines to n-1 bytes (72)."),
    ("-c<n>", "Use a ring of n local registers, a power of 2 (256)."),
    ("-f<file>", "Take the program's standard input from a file."),
    ("-D<file>", "Write the loaded memory to a file for other simulators, and do not run."),
)


def _number(text: str, default: int = 0) -> int:
    """The integer that `text` begins with, or 0; `default` if there is no text at all."""
    match = re.match(r"\s*[-+]?[0-9]{1,18}", text)
    return int(match[0]) if match else 0 if text else default


def _mask(text: str) -> int:
    """Exception bits. MMIXware wants them where rA has its enable bits, so either place will do."""
    match = re.match(r"\s*(?:0[xX]|#)?([0-9a-fA-F]+)", text or "ff")
    bits = int(match[1], 16) if match else 0
    return (bits | bits >> 8) & 0x1FF


@dataclass
class Options:
    """What has been asked for so far."""

    trace_times: int = 0
    trace_exceptions: int = 0
    trace_stack: bool = False
    statistics: bool = False
    list_source: bool = False
    gap: int = 0
    profile: bool = False
    profile_source: bool = False
    profile_gap: int = 0
    interact: bool = False
    interact_after_break: bool = False
    line_width: int = 72
    ring: int = 256
    input_file: str | None = None
    dump_file: str | None = None

    def apply(self, option: str) -> bool:
        """Obey one option, such as `-t2`; False if there is no such option."""
        value = option[2:]
        match option[1:2]:
            case "t":
                self.trace_times = ALWAYS if len(value) > 9 else _number(value) & ALWAYS
            case "e":
                self.trace_exceptions = _mask(value)
            case "r":
                self.trace_stack = True
            case "s":
                self.statistics = True
            case "l":
                self.list_source, self.gap = True, _number(value, 3)
            case "L":
                self.profile = self.profile_source = True
                self.profile_gap = _number(value, 3)
            case "P":
                self.profile = True
            case "v":
                for part in ("-t9999999999", "-e", "-r", "-s", "-l10", "-L10"):
                    self.apply(part)
            case "q":
                self.trace_times = self.trace_exceptions = 0
                self.trace_stack = self.statistics = self.list_source = False
                self.profile = self.profile_source = False
            case "i":
                self.interact = True
            case "I":
                self.interact_after_break = True
            case "b":
                self.line_width = max(72, _number(value))
            case "c":
                self.ring = max(256, _number(value))
            case "f":
                self.input_file = value
            case "D":
                self.dump_file = value
            case _:
                return False
        return True
