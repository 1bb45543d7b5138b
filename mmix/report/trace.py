"""`mmix count --trace`: the run step by step, in the book's notation."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from textwrap import wrap
from typing import Any

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.graph import Graph
from mmix.inputs.garbage import NOISE
from mmix.program.program import Program
from mmix.replay.annotate import annotate
from mmix.replay.annotated_run import AnnotatedRun
from mmix.replay.values import Phrase
from mmix.report.answers import vertex_name
from mmix.report.text import page_width

MOST_INSTRUCTIONS = 200_000
MOST_RECORDS = 20_000
"""Vertices and arcs together, or keys."""

_GUTTER = 8


def _text(phrase: Phrase, graph: Graph) -> str:
    return "".join(vertex_name(graph.name(p)) if isinstance(p, int) else p for p in phrase)


def trace_lines(annotated: AnnotatedRun, width: int) -> Iterator[str]:
    """A sentence for each step, after the mems up to its end. Lines break between clauses."""
    recording, clauses = annotated.recording, annotated.narrator.clauses
    times = [clause.time for clause in clauses]
    yield f"{'mems':>{_GUTTER - 2}}  step"
    for label, _, first, last in annotated.names.passages:
        line = f"{recording.moments[last].mems:>{_GUTTER - 2}}  {label and f'{label}: '}"
        for _, link, phrase in clauses[bisect(times, first - 1) : bisect(times, last)]:
            words = link[2:] + _text(phrase, annotated.recorded.layout.input)
            if link and len(line) + len(words) + 3 > width:
                yield line + link[0]
                line = " " * (_GUTTER + len(label) + 2) + words
            else:
                line += link[:2] + words
        yield line + "."
    if recording.loop:
        yield from wrap(f"(The trace stops here: {annotated.narrator.why_cut()}.)", width)
    elif not (recording.halted or recording.fault):
        yield f"(The trace stops here, after {recording.end:,} instructions.)"


def print_trace(program: Program, input: Any, garbage: str = NOISE) -> None:
    """Print the trace on standard output, up to the Halt, a fault, or a loop that goes on."""
    kind = program.kind
    if (size := kind.size(input)) > MOST_RECORDS:
        parts = "vertices and arcs together" if isinstance(input, Graph) else "keys"
        message = f"a trace takes at most {MOST_RECORDS:,} {parts}, and there are {size:,}"
        hint = f"trace a smaller {kind.noun}"
        raise InputError(Diagnostic(message, input.id, hint=hint))
    annotated = annotate(program, input, MOST_INSTRUCTIONS, garbage, cut_loop=True)
    print(*trace_lines(annotated, page_width()), "", sep="\n", flush=True)
