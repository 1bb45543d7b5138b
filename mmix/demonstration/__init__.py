"""`mmix demo`: one page that replays a run.

All that the page shows is worked out here, from a recording of the real run. Its JavaScript, in
assets/, only looks values up by time and puts them on the screen.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO

from mmix.analysis.loading import load
from mmix.analysis.runner import Run
from mmix.demonstration.digraph import add_graph
from mmix.demonstration.machine import add_memory, add_run
from mmix.demonstration.page import make_page
from mmix.demonstration.page_data import PageData
from mmix.errors import Diagnostic, InputError, printable
from mmix.files import refuse_overwriting, write_atomically
from mmix.graphbase.drawing import MAX_DRAWN_ARCS, MAX_DRAWN_VERTICES, draw
from mmix.graphbase.graph import Graph
from mmix.image import Image
from mmix.library import builtin_programs
from mmix.loading import load_program
from mmix.program.kind import ReadOptions
from mmix.program.program import Program
from mmix.program.wording import plural
from mmix.replay.annotated_run import AnnotatedRun, annotate
from mmix.replay.plain import transcribe
from mmix.replay.recording import Recording
from mmix.replay.search import Order
from mmix.report.answers import AnswerText

MOST_INSTRUCTIONS = 100_000


@dataclass(frozen=True)
class Demonstration:
    """A page, and the number of instructions that it shows."""

    html: str = field(repr=False)
    instructions: int
    failures: tuple[str, ...]
    """A fault, a wrong answer or a broken bound. The page shows the run all the same."""
    warnings: tuple[str, ...] = ()


def _check_length(recording: Recording, first: int | None, name: str, smaller: str) -> None:
    if not (recording.halted or recording.fault or first):
        message = (
            f"the run is longer than the {MOST_INSTRUCTIONS:,} instructions that a page can hold"
        )
        hint = f"{smaller}, or show only its beginning with --first 5000"
        raise InputError(Diagnostic(message, name, hint=hint))


def _check_size(graph: Graph) -> None:
    if graph.n > MAX_DRAWN_VERTICES or graph.m > MAX_DRAWN_ARCS:
        message = (
            f"a page can show {MAX_DRAWN_VERTICES} vertices and {MAX_DRAWN_ARCS:,} arcs, "
            f"and this graph has {plural(graph.n, 'vertex')} and {plural(graph.m, 'arc')}"
        )
        hint = "take a smaller one, such as whirlpool, 'uniform(20,40,1)' or 'roget(40,0,0,0)'"
        raise InputError(Diagnostic(message, graph.id, hint=hint))


def _answer(annotated: AnnotatedRun) -> list[str]:
    """The parts of the answer in words, less those that the page has shown as they grew."""
    shown: tuple[str, ...] = ()
    if annotated.components:
        shown = ("strong", "weak", "connected")
    elif annotated.search.order is Order.DEPTH_FIRST and annotated.run and not annotated.run.flaw:
        shown = ("preorder", "postorder")
    text = AnswerText(annotated.events.graph, everything=False)
    parts = annotated.run.answer_parts() if annotated.run else {}
    return [" ".join(map(str.strip, text.lines(parts[key]))) for key in parts if key not in shown]


def _finish(data: PageData, recording: Recording, run: Run | None = None) -> Demonstration:
    problems = [str(recording.fault)] if recording.fault else run.verdict.failures if run else []
    if run:
        claims = {
            run.verdict.answer_line: run.program.computes,
            run.verdict.bound_line: run.program.bound,
        }
        verdict = printable(" ".join(line for line, claimed in claims.items() if claimed))
    else:
        cut = "The page stops here, but the program goes on."
        verdict = "".join(problems) or ("" if recording.halted else cut)
    data.facts["ending"] = {"text": verdict or "The program has halted.", "ok": not problems}
    return Demonstration(make_page(data), recording.end, tuple(problems))


def _graph_page(program: Program, graph: Graph, first: int | None) -> Demonstration:
    _check_size(graph)
    annotated = annotate(program, graph, first or MOST_INSTRUCTIONS)
    _check_length(annotated.events.recording, first, program.image.name, "take a smaller graph")
    size = f"n = {graph.n}, m = {graph.m}"
    data = PageData(
        title=printable(f"{program.name} on {graph.id}"),
        subtitle=printable(" · ".join(filter(None, (size, program.title)))),
        answer=_answer(annotated),
    )
    add_run(data, annotated.narrator, whole_machine=False)
    add_graph(data, annotated, draw(graph, compact=True))
    page = _finish(data, annotated.events.recording, annotated.run)
    return replace(page, warnings=tuple(map(str, program.image.warnings)))


def _warnings(image: Image) -> Iterator[str]:
    yield from map(str, image.warnings)
    if any(re.match(r"\s*%!\s*vertex\b", line) for line in image.sources.get(image.name, ())):
        message, hint = "this graph program was given no graph", "name one after it, such as pi"
        yield str(Diagnostic(message, image.name, hint=hint, severity="warning"))


def _plain_page(
    program: str | Path | Image,
    args: Sequence[str],
    stdin: BinaryIO,
    files: bool,
    first: int | None,
) -> Demonstration:
    if isinstance(program, str) and program in builtin_programs() and not Path(program).is_file():
        hint = f"name one, as in `mmix demo {program} pi`"
        raise InputError(Diagnostic(f"{program} needs a graph", hint=hint))
    image = program if isinstance(program, Image) else load_program(program, find_sources=files)
    name = image.name if image is program else str(program)
    transcript = transcribe(image, [name, *args], stdin, files, first or MOST_INSTRUCTIONS)
    narrator = transcript.narrator
    _check_length(narrator.recording, first, image.name, "give the program less to do")
    data = PageData(
        title=printable(" ".join([Path(image.name).name, *args])),
        subtitle=printable(narrator.names.program.title),
    )
    add_run(data, narrator, whole_machine=True)
    add_memory(data, transcript)
    return replace(_finish(data, narrator.recording), warnings=tuple(_warnings(image)))


def demo(
    program: str | Path | Image,
    graph: str | Path | Graph | None = None,
    *,
    output: str | Path | None = None,
    first: int | None = None,
    bound: str | None = None,
    undirected: bool = False,
    sgb_data: Path | None = None,
    args: Sequence[str] = (),
    stdin: bytes | str | BinaryIO = b"",
    input: bytes | BinaryIO = b"",
    files: bool = True,
) -> Demonstration:
    """Make a page that steps through a run, or through its `first` instructions.

    With a graph, the program is one that follows the graph convention. Without one it is any
    MMIX program, which is given `args` and `stdin` (also called `input`), and may open files
    unless `files` is false. The page is written to `output`, if that is given. Bad input, too long
    a run and too large a graph raise InputError.
    """
    if first is not None and not 0 < first <= MOST_INSTRUCTIONS:
        raise InputError(f"a page can show from 1 to {MOST_INSTRUCTIONS:,} instructions")
    stdin = (stdin.encode() if isinstance(stdin, str) else stdin) or input
    if output is not None:
        name = program.name if isinstance(program, Image) else program
        inputs = [name, f"{name}.mms", f"{name}.mmo", getattr(stdin, "name", ""), *args]
        refuse_overwriting(
            output, *map(str, inputs), "" if isinstance(graph, Graph) else graph or ""
        )
    if graph is None:
        if bound or undirected:
            raise InputError("--bound and --undirected need a graph")
        stdin = io.BytesIO(stdin) if isinstance(stdin, bytes) else stdin
        page = _plain_page(program, args, stdin, files, first)
    else:
        if args or stdin:
            raise InputError("a graph program takes no arguments and no input")
        loaded = load(program, bound=bound)
        page = _graph_page(
            loaded, loaded.kind.read(graph, ReadOptions(undirected, sgb_data)), first
        )
    if output is not None:
        write_atomically(output, page.html)
    return page
