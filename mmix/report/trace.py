"""`mmix count --trace`: the run step by step, in the book's notation."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator

from mmix.analysis.loading import ProgramSpec, load
from mmix.errors import Diagnostic, InputError
from mmix.graphbase.graph import Graph
from mmix.inputs.garbage import NOISE
from mmix.program.program import Program
from mmix.replay.annotated_run import AnnotatedRun, annotate
from mmix.replay.values import Phrase
from mmix.report.answers import vertex_name
from mmix.report.text import page_width

MOST_INSTRUCTIONS = 200_000
MOST_RECORDS = 20_000
"""Vertices and arcs together."""

_GUTTER = 8


def _text(phrase: Phrase, graph: Graph) -> str:
    return "".join(vertex_name(graph.name(p)) if isinstance(p, int) else p for p in phrase)


def trace_lines(annotated: AnnotatedRun, width: int) -> Iterator[str]:
    """A sentence for each step, after the mems up to its end. Lines break between clauses."""
    recording, clauses = annotated.events.recording, annotated.narrator.clauses
    times = [clause.time for clause in clauses]
    yield f"{'mems':>{_GUTTER - 2}}  step"
    for label, _, first, last in annotated.events.names.passages:
        line = f"{recording.moments[last].mems:>{_GUTTER - 2}}  {label}: "
        for _, link, phrase in clauses[bisect(times, first - 1) : bisect(times, last)]:
            words = link[2:] + _text(phrase, annotated.events.graph)
            if link and len(line) + len(words) + 3 > width:
                yield line + link[0]
                line = " " * (_GUTTER + len(label) + 2) + words
            else:
                line += link[:2] + words
        yield line + "."
    if not (recording.halted or recording.fault):
        yield f"(The trace stops here, after {recording.end:,} instructions.)"


def print_trace(program: Program | ProgramSpec, graph: Graph, garbage: str = NOISE) -> None:
    """Print the trace on standard output, up to the Halt or to a fault."""
    if graph.n + graph.m > MOST_RECORDS:
        message = (
            f"a trace is for graphs of at most {MOST_RECORDS:,} vertices and arcs together, "
            f"and this one has {graph.n + graph.m:,}"
        )
        hint = "trace a small graph, such as pi or 'uniform(10,20,1)'"
        raise InputError(Diagnostic(message, graph.id, hint=hint))
    loaded = program if isinstance(program, Program) else load(program)
    annotated = annotate(loaded, graph, MOST_INSTRUCTIONS, garbage)
    print(*trace_lines(annotated, page_width()), "", sep="\n", flush=True)
