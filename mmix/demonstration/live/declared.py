"""The live page's jobs for a program that declares its input: a graph, an array or integers."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any

from mmix.analysis.options import Options
from mmix.analysis.preparation import load
from mmix.demonstration.counted import CountedSession, check_size, examples
from mmix.demonstration.digraph import arc_lengths
from mmix.demonstration.session import Json, Session
from mmix.errors import Diagnostic, InputError, suggest
from mmix.graphbase.drawing import MAX_DRAWN_ARCS
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from mmix.graphbase.read_options import ReadOptions
from mmix.graphbase.registry import parse_call
from mmix.image import Image
from mmix.inputs.garbage import NOISE
from mmix.library import builtin_graphs
from mmix.program.kind import Kind

_FARTHEST = 10_000  # that a vertex may be drawn from the origin
_FILE_NAME = re.compile(r"[\w~:./\\-]*[./\\][^\W\d][\w-]*")
_WORD_AND_NUMBER = re.compile(r"([A-Za-z_]\w*)(?:\s*([(\[{])|[\s,]+\d)")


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


def _refuse_bad_call(kind: Kind[Any], text: str) -> None:
    """Refuse a call of a generator that is mistyped, or that might fill the memory.

    A mistyped one, such as `uniform(10,20`, would be read as an arc between two vertices.
    """
    if not (start := _WORD_AND_NUMBER.match(text)):
        return
    name, bracket = start.groups()
    is_one_line = "\n" not in text
    if call := is_one_line and parse_call(text, kind.generators):
        for parameter, value in zip(call[0].parameters, call[1], strict=False):
            is_size = parameter not in ("seed", "range")
            is_bits = (name, parameter) == ("subtournament", "k")
            is_large = isinstance(value, int) and value > MAX_DRAWN_ARCS
            if is_large and is_size and not is_bits and kind.noun != "integers":
                message = f"{parameter} = {value:,} is too large for a page"
                raise InputError(Diagnostic(message, call[0].signature))
    elif name in kind.generators and (bracket or is_one_line):
        hint = f"write {kind.generators[name].signature}, and nothing else"
        raise InputError(Diagnostic(f"this is not a complete call of {name}", hint=hint))
    elif bracket == "(" and is_one_line:
        hint = suggest(name, kind.generators, "`mmix list` shows the generators")
        raise InputError(Diagnostic("this is not a complete call of a generator", hint=hint))


def _refuse_unknown_name(kind: Kind[Any], text: str) -> None:
    """A slip in a name, or the name of a file, would be read as a graph of one vertex."""
    if not text and kind.noun != "array":
        raise InputError(Diagnostic("there is no input", hint="type one, or choose an example"))
    if _FILE_NAME.fullmatch(text):
        hint = "choose “From a file…” in the list beside the input"
        raise InputError(Diagnostic("the page cannot open files by name", text, hint=hint))
    if kind.noun == "graph" and text.isidentifier() and text not in builtin_graphs():
        hint = suggest(text, builtin_graphs(), "type a graph's arcs, one to a line")
        raise InputError(Diagnostic("no built-in graph has this name", text, hint=hint))


def _report(text: str, ok: bool) -> Json:
    """Part a report into its verdict, which is the last block, and the details."""
    details, _, verdict = text.rpartition("\n\n")
    return {"ok": ok, "verdict": verdict.rstrip("\n"), "details": details}


class DeclaredProgram:
    """A program and its input in a request. What the toolbar shows of them is put in `found`."""

    def __init__(self, image: Image, request: Json, options: Options, found: Json) -> None:
        self._image, self._request, self._options, self._found = image, request, options, found
        self._claims: Json = {
            "bound": request["bound"].strip() or None,
            "computes": options.computes,
            "problem": options.problem,
        }
        self._program = load(image, **self._claims)

    def session(self, first: int | None) -> Session:
        input, places = self._input(), None
        if isinstance(input, Graph):
            names = [input.name(v) for v in range(input.n)]
            self._found["given"] = names, arc_lengths(input)
            places = self._places(names)
        cache, garbage = self._options.levels, self._request["garbage"]
        return CountedSession(
            self._program, input, cache=cache, garbage=garbage, places=places, first=first
        )

    def _input(self) -> Any:
        """What was typed or drawn for this kind of input, or else an example."""
        kind = self._program.kind
        needs_symmetry = getattr(kind, "undirected", False)
        self._found.update(kind=kind.noun, examples=examples(kind), needs_symmetry=needs_symmetry)
        given = self._request["texts"].get(kind.noun, examples(kind)[0])
        if isinstance(given, dict):
            given = input_text(kind, _drawn_graph(**given))
        self._found["input"] = given
        _refuse_bad_call(kind, given.strip())
        _refuse_unknown_name(kind, given.strip())
        input = kind.parse(given, ReadOptions(sgb_data=self._options.sgb_data))
        check_size(input)
        is_symmetric = isinstance(input, Graph) and (needs_symmetry or self._request["undirected"])
        return undirected(input) if is_symmetric else input

    def _places(self, names: list[str]) -> dict[int, complex]:
        """Those of the vertices that were in the last drawing, if most of them were."""
        known = {name: complex(x, y) for name, x, y in self._request["places"]}
        places = {v: known[name] for v, name in enumerate(names) if name in known}
        is_near = all(abs(place) < _FARTHEST for place in places.values())
        return places if is_near and 2 * len(places) >= len(names) else {}

    def check(self) -> Json:
        import mmix.report.check  # noqa: F401 - says how findings are printed
        from mmix.checking import check

        findings = check(self._image, **self._claims)
        answer = _report(str(findings), findings.ok)
        if findings.failure:
            answer |= self._offer(findings.witness, findings.failure.garbage)
        return answer

    def prove(self) -> Json:
        import mmix.report.proof  # noqa: F401 - says how a proof is printed
        from mmix.proof.prove import prove

        proof = prove(self._image, **self._claims)
        answer = _report(str(proof), proof.ok)
        if proof.witness is not None:
            answer |= self._offer(proof.witness)
        return answer

    def _offer(self, witness: Any, garbage: str = NOISE) -> Json:
        try:
            check_size(witness)
        except InputError as error:
            return {"note": f"The witness is not loaded: {error.diagnostics[0].message}."}
        return {
            "witness": input_text(self._program.kind, witness),
            "garbage": garbage,
            "note": "The witness is now in the page. Undo brings the earlier input back.",
        }
