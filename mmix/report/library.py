"""The report of `mmix list`: the programs, graphs and generators that come with mmix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from textwrap import wrap
from typing import Any

from mmix.analysis.count import SCHEMA
from mmix.analysis.preparation import load
from mmix.graphbase.registry import GENERATORS, Generator
from mmix.graphbase.sources import describe_builtin, load_graph
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.integers.kind import IntegerKind
from mmix.library import SOURCES, builtin_graphs, builtin_programs, first_programs

_WIDTH, _LONGEST = 79, 25
_ARRAYS = ArrayKind("Keys", ("K",)).generators
_INTEGERS = IntegerKind(("u",)).generators


def _described(generators: Mapping[str, Generator[Any]]) -> list[dict[str, Any]]:
    return [
        {"name": name, "parameters": list(made.parameters), "title": made.description}
        for name, made in generators.items()
    ]


def _opening_words(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].removeprefix("% ").removesuffix(".")


def contents() -> dict[str, Any]:
    """What `mmix list --json` prints."""
    programs = {path: load(name) for name, path in builtin_programs().items()}
    graphs = {path: load_graph(name) for name, path in builtin_graphs().items()}
    return {
        "schema": SCHEMA,
        "programs": [
            {
                "name": program.name,
                "title": program.title,
                "bound": program.bound and program.bound.text,
                "computes": list(program.computes),
                "input": program.kind.noun,
                "source": path.parent.name,
                "path": str(path),
            }
            for path, program in sorted(programs.items(), key=lambda item: item[1].name.lower())
        ],
        "first_programs": [
            {"name": name, "title": _opening_words(path), "path": str(path)}
            for name, path in first_programs().items()
        ],
        "graphs": [
            {"name": path.stem, "n": g.n, "m": g.m, "title": describe_builtin(path)}
            for path, g in graphs.items()
        ],
        "generators": _described(GENERATORS),
        "array_generators": _described(_ARRAYS),
        "integer_generators": _described(_INTEGERS),
    }


def _section(heading: str, rows: Sequence[Sequence[str]]) -> str:
    """Rows in columns, of which the last is folded. A very long name has a line of its own."""
    columns = list(zip(*rows, strict=True))[:-1]
    widths = [max(len(cell) for cell in column if len(cell) <= _LONGEST) for column in columns]
    indent, lines = " " * (2 + sum(width + 2 for width in widths)), [heading]
    for *cells, description in rows:
        start = "  " + "".join(f"{cell:{w}}  " for cell, w in zip(cells, widths, strict=True))
        if len(start) > len(indent):
            lines.append(start.rstrip())
            start = indent
        lines += wrap(description, _WIDTH, initial_indent=start, subsequent_indent=indent)
    return "\n".join(lines)


def _calls(generators: Mapping[str, Generator[Any]]) -> list[tuple[str, str]]:
    return [(made.signature, made.description) for made in generators.values()]


def _row(program: Mapping[str, Any]) -> tuple[str, str, str]:
    """A title ends with its source, which the heading already gives for all but the classics."""
    title = program["title"]
    if program["source"] != "classics":
        title = title.rpartition(": ")[0] or title
    return program["name"], program["bound"] or "", title.removesuffix(".")


def print_contents() -> None:
    """Print the programs by source, then the graphs and the generators, on standard output."""
    found = contents()
    groups: dict[str, list[Sequence[str]]] = {source: [] for source in SOURCES}
    groups["first-week"] = [(p["name"], p["title"]) for p in found["first_programs"]]
    for program in found["programs"]:
        groups[program["source"]].append(_row(program))
    graphs = [(g["name"], f"n = {g['n']}, m = {g['m']}", g["title"]) for g in found["graphs"]]
    sections = [
        *(_section(SOURCES[source], rows) for source, rows in groups.items()),
        _section("Graphs", graphs),
        _section("Graph generators", _calls(GENERATORS)),
        _section("Array generators", _calls(_ARRAYS)),
        _section("Integer generators", _calls(_INTEGERS)),
        "The formula beside a program is its bound on mems.\n"
        "`mmix list NAME` prints a program or a graph, to read or to start from.\n"
        "`mmix list io` prints the input and output routines that `--with io` adds.",
    ]
    print(*sections, sep="\n\n")
