"""Running a program for a page, and gathering all that the page shows."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from mmix.analysis.breakdown import OTHER, reads_and_writes
from mmix.analysis.diagnosis import diagnose
from mmix.analysis.runner import Runner
from mmix.demonstration.arrays import MOST_ELEMENTS, add_arrays
from mmix.demonstration.digraph import add_graph
from mmix.demonstration.machine import add_caches, add_calls, add_history, add_memory, add_run
from mmix.demonstration.page_data import PageData
from mmix.errors import Diagnostic, InputError, printable
from mmix.graphbase.drawing import MAX_DRAWN_ARCS, MAX_DRAWN_VERTICES, draw
from mmix.graphbase.graph import Graph
from mmix.image import Image
from mmix.inputs.arrays.array import Array
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.garbage import NOISE
from mmix.library import builtin_graphs
from mmix.machine.cache import CacheLevel
from mmix.program.areas import Areas
from mmix.program.kind import Input, Kind
from mmix.program.program import Program
from mmix.program.wording import plural
from mmix.replay.annotate import annotate
from mmix.replay.annotated_run import AnnotatedRun
from mmix.replay.graph_run import GraphRun
from mmix.replay.narration import Narrator
from mmix.replay.plain import MOST_OUTPUT, transcribe
from mmix.replay.recording import MOST_MEMORY
from mmix.replay.search import Order
from mmix.report.answers import AnswerText


@dataclass(frozen=True)
class Extent:
    """How much of a run to record, and what to do if there is more."""

    most: int
    must_end: bool = False
    cut_loop: bool = False


class Contents(NamedTuple):
    """`failures` are a fault, a wrong answer or a broken bound."""

    data: PageData
    failures: list[str]
    diagnostics: Sequence[Diagnostic]
    """The assembler's warnings, and any fault."""


def _check_length(narrator: Narrator, extent: Extent, smaller: str) -> None:
    recording = narrator.recording
    if extent.must_end and not (recording.halted or recording.fault):
        message = f"the run is longer than the {extent.most:,} instructions that a page can hold"
        hint = f"{smaller}, or show only its beginning with --first 5000"
        if recording.loop:
            hint = f"{narrator.why_cut()}; --first {recording.end} shows how that begins"
        raise InputError(Diagnostic(message, narrator.names.program.image.name, hint=hint))


def examples(kind: Kind[Any]) -> list[str]:
    """Inputs that suit a page, as they are typed. The first is the usual one."""
    if kind.noun == "graph":
        calls: tuple[str, ...] = (
            "uniform(8,14,1)",
            "dag(8,12,1)",
            "path(6)",
            "cycle(6)",
            "complete(4)",
            "broom(3)",
        )
        return [*sorted(builtin_graphs(), key=lambda name: name != "pi"), *calls]
    if isinstance(kind, ArrayKind) and kind.names:
        return ["lookup(16,1)", "lookup(16,2)", "lookup(100,1)"]
    if isinstance(kind, ArrayKind):
        calls = ("permutation(10,1)", "keys(12,4,1)", "ascending(10)", "descending(10)")
        return ["[503,87,512,61,908,170,897,275,653,426,154,509,612,677,765,703]", *calls]
    values = zip(kind.sizes, cycle((544, 119, 68)))
    return [",".join(f"{name}={value}" for name, value in values), "integers(1000,1)"]


def check_size(input: Input) -> None:
    if isinstance(input, Graph) and (input.n > MAX_DRAWN_VERTICES or input.m > MAX_DRAWN_ARCS):
        message = (
            f"a page can show {MAX_DRAWN_VERTICES} vertices and {MAX_DRAWN_ARCS:,} arcs, "
            f"and this graph has {plural(input.n, 'vertex')} and {plural(input.m, 'arc')}"
        )
        hint = "take a smaller one, such as whirlpool, 'uniform(20,40,1)' or 'roget(40,0,0,0)'"
        raise InputError(Diagnostic(message, input.id, hint=hint))
    if isinstance(input, Array) and input.n > MOST_ELEMENTS:
        message = f"a page can show {MOST_ELEMENTS} keys, and this array has {input.n:,}"
        hint = "take a smaller one, such as 'permutation(16,1)'"
        raise InputError(Diagnostic(message, input.id, hint=hint))


def _answer(annotated: AnnotatedRun) -> list[str]:
    """The parts of the answer in words, less those that the page has shown as they grew."""
    if (run := annotated.run) is None:
        return []
    shown: tuple[str, ...] = ()
    if isinstance(annotated, GraphRun) and annotated.components:
        shown = ("strong", "weak", "connected")
    elif isinstance(annotated, GraphRun) and annotated.search.order is Order.DEPTH_FIRST:
        shown = () if run.flaw else ("preorder", "postorder")
    text, parts = AnswerText(run.input, everything=False), run.answer_parts()
    return [" ".join(map(str.strip, text.lines(parts[key]))) for key in parts if key not in shown]


def _add_fields(data: PageData, annotated: AnnotatedRun) -> None:
    """Each mem is charged as `mmix count` charges it."""
    layout, counts = annotated.recorded.layout, dict[str, tuple[int, int]]()
    areas = Areas(layout)
    timelines: dict[str, list[tuple[int, Hashable]]] = {name: [] for name in layout.program.fields}
    for time, moment in annotated.recording:
        if moment.opcode.mems:
            touched = (areas.name(access.address) for access in moment.accesses)
            field = layout.program.field_named_at(moment.pc) or next(touched, None) or OTHER
            (reads, writes), more = counts.get(field, (0, 0)), reads_and_writes(moment.opcode)
            counts[field] = reads + more.reads, writes + more.writes
            timelines.setdefault(field, []).append((time, counts[field]))
    for field, samples in timelines.items():
        data.events(f"mems:{field}", samples)
    data.facts["fields"] = list(timelines)
    data.facts["bound"] = annotated.run and annotated.run.verdict.to_dict()["bound"]


def _finish(data: PageData, narrator: Narrator, annotated: AnnotatedRun | None = None) -> Contents:
    """Say how the run ends: with a verdict and its caveats, or with why there is none."""
    recording, image = narrator.recording, narrator.names.program.image
    failures, caveats, text = list[str](), list[str](), "The program has halted."
    if recording.fault:
        failures = [text := str(recording.fault)]
    elif not recording.halted:
        text = f"The page stops here, but {narrator.why_cut()}."
    elif annotated and annotated.run:
        verdict = annotated.run.verdict
        claims = {
            verdict.answer_line: verdict.verified is not None,
            verdict.bound_line: verdict.bound,
        }
        text = (
            printable(
                " ".join(
                    f"{line.removesuffix('.')}." for line, claimed in claims.items() if claimed
                )
            )
            or text
        )
        failures, caveats = verdict.failures, list(verdict.caveats)
    if annotated and (recording.fault or recording.loop or (annotated.run and annotated.run.flaw)):
        layout = annotated.recorded.layout
        runner = Runner(layout.program, "interpreter", max_memory=MOST_MEMORY)
        flaw = annotated.run.flaw if annotated.run else None
        caveats[:0] = (f"{line}." for line in diagnose(runner, layout.input, layout.garbage, flaw))
    status = "bad" if failures else "good" if recording.halted else "cut"
    data.facts["ending"] = {
        "text": text,
        "status": status,
        "caveats": list(map(printable, caveats)),
    }
    faults = recording.fault.diagnostics if recording.fault else ()
    return Contents(data, failures, (*image.warnings, *faults))


def counted_contents(
    program: Program,
    input: Input,
    extent: Extent,
    cache: Sequence[CacheLevel] = (),
    garbage: str = NOISE,
    places: dict[int, complex] | None = None,
) -> Contents:
    """For a program that declares its input. Vertices that have `places` are drawn there."""
    check_size(input)
    kind = program.kind
    annotated = annotate(
        program, input, extent.most, garbage, cut_loop=extent.cut_loop, cache=cache
    )
    _check_length(
        annotated.narrator,
        extent,
        "take a smaller input" if kind.noun == "integers" else f"take a smaller {kind.noun}",
    )
    size = kind.describe(input)
    is_in_title = size.replace(" ", "") == input.id
    about = ("" if is_in_title else size, program.title, kind.note(input))
    data = PageData(
        title=printable(f"{program.name} on {input.id}"),
        subtitle=printable(" · ".join(filter(None, about))),
        answer=_answer(annotated),
    )
    add_run(data, annotated.narrator, whole_machine=False)
    add_calls(data, annotated.narrator)
    add_caches(data, annotated.recording, cache)
    _add_fields(data, annotated)
    if isinstance(annotated, GraphRun):
        add_graph(data, annotated, draw(annotated.events.graph, compact=True, fixed=places))
        data.facts["graph"]["edited"] = bool(places)
    add_arrays(data, annotated)
    if kind.noun == "integers":
        add_history(
            data, annotated.narrator, [(name, program.register(name) or 0) for name in kind.sizes]
        )
    if annotated.run and annotated.run.output:
        data.facts["prints"] = True
        data.events(
            "output", [(annotated.recording.end, (annotated.run.output[:MOST_OUTPUT], "out"))]
        )
    return _finish(data, annotated.narrator, annotated)


def plain_contents(
    image: Image,
    argv: Sequence[str],
    stdin: BinaryIO,
    files: bool,
    extent: Extent,
    cache: Sequence[CacheLevel] = (),
) -> Contents:
    """For any other program."""
    transcript = transcribe(
        image, argv, stdin, files, extent.most, cut_loop=extent.cut_loop, cache=cache
    )
    narrator = transcript.narrator
    _check_length(narrator, extent, "give the program less to do")
    data = PageData(
        title=printable(" ".join([Path(image.name).name, *argv[1:]])),
        subtitle=printable(narrator.names.program.title),
    )
    add_run(data, narrator, whole_machine=True)
    add_caches(data, narrator.recording, cache)
    add_memory(data, transcript)
    return _finish(data, narrator)
