"""What the live page may ask for: a run, an offline page, a check or a proof.

A request holds only text and numbers. None of it names a file to be read, and the only Python
that is loaded is a problem named on the command line.
"""

from __future__ import annotations

import io
import re
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mmix.analysis.options import Options
from mmix.analysis.preparation import load
from mmix.assembler import assemble
from mmix.demonstration.contents import (
    Contents,
    Extent,
    check_size,
    counted_contents,
    examples,
    plain_contents,
)
from mmix.demonstration.digraph import arc_lengths
from mmix.demonstration.page import make_page, page_name
from mmix.errors import AssemblyError, Diagnostic, InputError, MmixError, suggest
from mmix.graphbase.drawing import MAX_DRAWN_ARCS
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from mmix.graphbase.registry import parse_call
from mmix.image import Image
from mmix.inputs.garbage import NOISE
from mmix.inputs.kinds import declares_input
from mmix.library import builtin_graphs
from mmix.machine.cache import CacheLevel
from mmix.program.kind import Kind, ReadOptions
from mmix.program.program import Program

MOST_INSTRUCTIONS = 20_000
"""Unless --first says otherwise; a run of this length is shown in a second or two."""

_FARTHEST = 10_000  # that a vertex may be drawn from the origin

Answer = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    """What the command line said. The claims among the `options` hold for the program `name`."""

    name: str = ""
    options: Options = field(default_factory=Options)
    args: Sequence[str] = ()
    cache: Sequence[CacheLevel] = ()
    first: int | None = None


def input_text(kind: Kind[Any], input: Any) -> str:
    """The input as its file would hold it."""
    with tempfile.TemporaryDirectory() as folder:
        kind.write(input, path := Path(folder, "input.txt"))
        return path.read_text("utf-8")


def _drawn_graph(names: list[str], arcs: list[list[Any]]) -> Graph:
    try:
        lengths = [int(length) for _, _, length in arcs]
    except ValueError:
        raise InputError("the length of an arc must be an integer") from None
    ends = [(tail, tip) for tail, tip, _ in arcs]
    return Graph.from_arcs(len(names), ends, "edited", list(map(str, names)), lengths=lengths)


def _refuse_large_call(kind: Kind[Any], text: str) -> None:
    """A generator could fill the memory before its input was found too large to show."""
    if kind.noun != "integers" and (
        call := parse_call(text.partition(")")[0] + ")", kind.generators)
    ):
        for name, value in zip(call[0].parameters, call[1], strict=False):
            is_size = (
                name != "seed"
                and name != "range"
                and (name, call[0].name) != ("k", "subtournament")
            )
            if is_size and isinstance(value, int) and value > MAX_DRAWN_ARCS:
                message = f"{name} = {value:,} is too large for a page"
                raise InputError(Diagnostic(message, call[0].signature))


def _refuse_stray_name(kind: Kind[Any], text: str) -> None:
    """A slip in a name, or the name of a file, would be read as a graph of one vertex."""
    if not text and kind.noun != "array":
        raise InputError(Diagnostic("there is no input", hint="type one, or choose an example"))
    if re.fullmatch(r"[\w~:./\\-]*[./\\][^\W\d][\w-]*", text):
        hint = "paste its text here, or name it in the command: mmix demo --serve PROGRAM FILE"
        raise InputError(Diagnostic("the page cannot open files", text, hint=hint))
    if kind.noun == "graph" and text.isidentifier() and text not in builtin_graphs():
        hint = suggest(text, builtin_graphs(), "type a graph's arcs, one to a line")
        raise InputError(Diagnostic("no built-in graph has this name", text, hint=hint))


class _Job:
    """One request. `answer` grows as the work goes on, so an error leaves what was known."""

    def __init__(self, request: dict[str, Any], settings: Settings) -> None:
        self.request, self.settings = request, settings
        self.answer: Answer = {}
        self.name = str(request["name"]).removesuffix(".mms") + ".mms"
        self.is_own = request["name"] == settings.name

    @cached_property
    def image(self) -> Image:
        """The page has no --with, so the io library comes whenever the program lacks it."""
        source = str(self.request["source"])
        files = self.settings.options.with_files if self.is_own else ()
        try:
            return assemble(source, self.name, with_files=files)
        except AssemblyError as error:
            without_io = error
        try:
            return assemble(source, self.name, with_files=[*files, "io"])
        except AssemblyError as with_io:
            raise min(without_io, with_io, key=lambda error: len(error.diagnostics)) from None

    @cached_property
    def claims(self) -> dict[str, Any]:
        bound = str(self.request["bound"]).strip() or None
        given = self.settings.options if self.is_own else Options()
        return {"bound": bound, "computes": given.computes, "problem": given.problem}

    @cached_property
    def program(self) -> Program:
        return load(self.image, **self.claims)

    def _input(self) -> Any:
        """What was typed or drawn for this kind of input, or else an example."""
        kind = self.program.kind
        given = self.request["texts"].get(kind.noun, examples(kind)[0])
        self.answer["examples"] = examples(kind)
        if isinstance(given, dict):
            given = input_text(kind, _drawn_graph(**given))
        self.answer["input"] = given
        _refuse_large_call(kind, given)
        _refuse_stray_name(kind, given.strip())
        input = kind.parse(given, ReadOptions(sgb_data=self.settings.options.sgb_data))
        check_size(input)
        needs_symmetry = self.answer["needs_symmetry"] = getattr(kind, "undirected", False)
        is_symmetric = isinstance(input, Graph) and (needs_symmetry or self.request["undirected"])
        return undirected(input) if is_symmetric else input

    def _places(self, graph: Graph) -> dict[int, complex]:
        """Those of the vertices that were in the last drawing, if most of them were."""
        known = {name: complex(x, y) for name, x, y in self.request["places"]}
        places = {v: known[name] for v in range(graph.n) if (name := graph.name(v)) in known}
        is_near = all(abs(place) < _FARTHEST for place in places.values())
        return places if is_near and 2 * len(places) >= graph.n else {}

    def _contents(self) -> Contents:
        settings, extent = (
            self.settings,
            Extent(self.settings.first or MOST_INSTRUCTIONS, cut_loop=True),
        )
        if not declares_input(self.image):
            text = self.request["texts"].get("text", "")
            self.answer |= {"kind": "text", "input": text, "examples": []}
            argv = [self.name, *(settings.args if self.is_own else ())]
            stdin = io.BytesIO(text.encode(errors="replace"))
            return plain_contents(self.image, argv, stdin, False, extent, settings.cache)
        self.answer["kind"] = self.program.kind.noun
        input = self._input()
        places = self._places(input) if isinstance(input, Graph) else None
        garbage = self.request["garbage"]
        contents = counted_contents(self.program, input, extent, settings.cache, garbage, places)
        if isinstance(input, Graph):
            names = [input.name(v) for v in range(input.n)]
            contents.data.facts["graph"]["given"] = names, arc_lengths(input)
        return contents

    def report(self, diagnostics: Sequence[Diagnostic]) -> None:
        """Those that belong to a line of the editor."""
        self.answer["diagnostics"] = [
            {
                **{key: getattr(d, key) for key in ("line", "column", "length", "severity")},
                "words": d.message + (f"\nhint: {d.hint}" if d.hint else ""),
            }
            for d in diagnostics
            if d.file == self.name and d.line
        ]

    def run(self) -> None:
        contents = self._contents()
        self.answer["data"] = contents.data.to_dict()
        self.report(contents.diagnostics)

    def page(self) -> None:
        data = self._contents().data
        self.answer |= {
            "page": make_page(data),
            "name": page_name(data.facts["title"].replace(" on ", " ", 1)),
        }

    def _offer(self, witness: Any, garbage: str = NOISE) -> None:
        try:
            check_size(witness)
        except InputError as error:
            self.answer["note"] = f"The witness is not loaded: {error.diagnostics[0].message}."
        else:
            note = "The witness is now in the page. Undo brings the earlier input back."
            text = input_text(self.program.kind, witness)
            self.answer |= {"witness": text, "garbage": garbage, "note": note}

    def check(self) -> None:
        import mmix.report.check  # noqa: F401 - says how findings are printed
        from mmix.checking import check

        findings = check(self.image, **self.claims)
        self.answer["report"] = str(findings)
        if findings.failure:
            self._offer(findings.witness, findings.failure.garbage)

    def prove(self) -> None:
        import mmix.report.proof  # noqa: F401 - says how a proof is printed
        from mmix.proof.prove import prove

        proof = prove(self.image, **self.claims)
        self.answer["report"] = str(proof)
        if proof.witness is not None:
            self._offer(proof.witness)


_JOBS: dict[str, Callable[[_Job], None]] = {
    "run": _Job.run,
    "page": _Job.page,
    "check": _Job.check,
    "prove": _Job.prove,
}
_SHAPE = {
    "name": str,
    "source": str,
    "bound": str,
    "garbage": str,
    "texts": dict,
    "places": list,
    "undirected": bool,
}


def do_job(name: str, request: object, settings: Settings) -> Answer:
    """The answer has an `error` if there is no other."""
    if not (
        isinstance(request, dict) and all(isinstance(request.get(k), t) for k, t in _SHAPE.items())
    ):
        return {"error": "error: this is not a request that the page makes"}
    job = _Job(request, settings)
    try:
        _JOBS[name](job)
    except MmixError as error:
        job.answer["error"] = str(error)
        job.report(error.diagnostics)
    except MemoryError:
        job.answer["error"] = "error: this needs more memory than the page may use"
    except Exception as error:  # the page must stay usable, whatever it was given
        job.answer["error"] = f"error: mmix could not do this ({type(error).__name__}: {error})"
    return job.answer
