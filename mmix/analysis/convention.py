"""Transitional."""

from collections.abc import Iterable
from dataclasses import replace

from mmix.analysis.loading import load as load_graph_program  # noqa: F401
from mmix.program.formula import parse_formula
from mmix.program.program import Program


def read_title(lines: Iterable[str]) -> str:
    """The first line of a source, where that is a comment."""
    first = next(iter(lines), "").strip()
    return first.lstrip("%#/* \t") if first[:1] in "%#/*" and first[:2] != "%!" else ""


def with_bound(program: Program, bound: str | None) -> Program:
    """The program with `bound`, if there is one, in place of its own claim."""
    if bound is None:
        return program
    return replace(program, bound=parse_formula(bound, program.variables))
