"""The report of `mmix list`: the programs, graphs and generators that come with mmix."""

from __future__ import annotations

from collections.abc import Mapping
from textwrap import wrap
from typing import Any

from mmix.analysis.count import SCHEMA
from mmix.analysis.preparation import load
from mmix.graphbase.registry import GENERATORS, Generator
from mmix.graphbase.sources import describe_builtin, load_graph
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.integers.kind import IntegerKind
from mmix.library import SOURCES, builtin_graphs, builtin_programs
from mmix.report.text import show, styled, table

_ARRAYS = ArrayKind("Keys", ("K",)).generators
_INTEGERS = IntegerKind(("u",)).generators


def _described(generators: Mapping[str, Generator[Any]]) -> list[dict[str, Any]]:
    return [
        {"name": name, "parameters": list(made.parameters), "title": made.description}
        for name, made in generators.items()
    ]


def _calls(generators: Mapping[str, Generator[Any]]) -> list[tuple[str, str]]:
    """Rows of a table, in which a long signature takes several."""
    return [
        (part.replace(", ", ","), "" if k else made.description)
        for made in generators.values()
        for k, part in enumerate(
            wrap(made.signature.replace(",", ", "), 44, subsequent_indent="  ")
        )
    ]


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
        "graphs": [
            {"name": path.stem, "n": g.n, "m": g.m, "title": describe_builtin(path)}
            for path, g in graphs.items()
        ],
        "generators": _described(GENERATORS),
        "array_generators": _described(_ARRAYS),
        "integer_generators": _described(_INTEGERS),
    }


def print_contents() -> None:
    """Print the programs by source, then the graphs and the generators, on standard output."""
    found = contents()
    programs = []
    for source, work in SOURCES.items():
        chosen = [p for p in found["programs"] if p["source"] == source]
        rows = [(p["name"], p["bound"] or "", p["title"]) for p in chosen]
        programs.append(table(("program", "mems at most", work), rows))
    graphs = [(g["name"], str(g["n"]), str(g["m"]), g["title"]) for g in found["graphs"]]
    show(
        [
            *programs,
            table(("graph", ">n", ">m", ""), graphs),
            table(("graph generator", ""), _calls(GENERATORS)),
            table(("array generator", ""), _calls(_ARRAYS)),
            table(("integer generator", ""), _calls(_INTEGERS)),
            styled("`mmix list NAME` prints a program or a graph, to read or to start from."),
            styled("`mmix list io` prints the input and output routines that `--with io` adds."),
        ]
    )
