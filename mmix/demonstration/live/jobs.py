"""What the live page may ask of Python: a run, an offline page, a check, a proof, or a file's text.

A request holds only text and numbers. None of it names a file to be read, and the only Python
that is loaded is a problem named on the command line. Ordinary programs need only pure Python, so
that they run in Pyodide.
"""

from __future__ import annotations

import gc
import json
from base64 import b64decode
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mmix.analysis.options import Options
from mmix.assembler import assemble_with_io
from mmix.demonstration.ordinary import declares_input, plain_session
from mmix.demonstration.page import make_page, page_name
from mmix.demonstration.session import BEGINNING, Session
from mmix.errors import Diagnostic, InputError, MmixError
from mmix.files import clean_lines, decode
from mmix.image import Image
from mmix.mmo.format import SIGNATURE

if TYPE_CHECKING:
    from mmix.demonstration.live.declared import DeclaredProgram

MOST_REQUEST_BYTES = 1 << 20
MOST_FILE_BYTES = MOST_REQUEST_BYTES // 2

_KEPT_RUNS = 2  # so that two tabs do not keep starting each other's runs afresh
_SHAPE = {
    "name": str,
    "source": str,
    "own": bool,
    "bound": str,
    "garbage": str,
    "texts": dict,
    "ended": bool,
    "places": list,
    "undirected": bool,
}

Json = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    """What the command line said. The claims and `args` hold only for the program that it named."""

    options: Options = field(default_factory=Options)
    args: Sequence[str] = ()
    first: int | None = None


def editable_text(data: bytes, name: str) -> str:
    """The contents of a file, as the page shows them."""
    if data.startswith(SIGNATURE):
        hint = "give the .mms file instead"
        raise InputError(Diagnostic("an object file cannot be edited", name, hint=hint))
    if len(data) > MOST_FILE_BYTES:
        raise InputError(Diagnostic(f"the page takes at most {MOST_FILE_BYTES:,} bytes", name))
    text = decode(clean_lines(data, name))
    if "\0" in text:
        raise InputError(Diagnostic("this is not a text file", name))
    return text


class _Work:
    """One program with one input. `found` has what the toolbar shows, even after an error."""

    def __init__(self, request: Json, settings: Settings) -> None:
        self.request = request
        self.found: Json = {}
        self.name = request["name"].removesuffix(".mms") + ".mms"
        self._first = settings.first
        self._args = settings.args if request["own"] else ()
        self._options = settings.options if request["own"] else settings.options.without_claims()

    @cached_property
    def _image(self) -> Image:
        files = self._options.with_files
        return assemble_with_io(self.request["source"], self.name, with_files=files)

    @cached_property
    def declared(self) -> DeclaredProgram:
        from mmix.demonstration.live.declared import DeclaredProgram

        return DeclaredProgram(self._image, self.request, self._options, self.found)

    def _declares_input(self) -> bool:
        try:
            return declares_input(self._image)
        except ModuleNotFoundError:  # a site has no numpy
            message = "this site cannot run a program that has %! lines"
            hint = "install mmix, and run `mmix demo --serve`"
            raise InputError(Diagnostic(message, self.name, hint=hint)) from None

    def _new_session(self, first: int | None) -> Session:
        if self._declares_input():
            return self.declared.session(first)
        text, ended = self.request["texts"].get("text", ""), self.request["ended"]
        self.found |= {"kind": "text", "input": text, "examples": []}
        argv = [self.name, *self._args]
        return plain_session(self._image, argv, text, ended, self._options.levels, first)

    @cached_property
    def session(self) -> Session:
        return self._new_session(self._first)

    def do(self, job: str, view: Json) -> Json:
        if job == "check":
            return self.declared.check()
        if job == "prove":
            return self.declared.prove()
        if job == "page":
            session = self._new_session(BEGINNING if view.get("unfinished") else self._first)
            name = page_name(session.title.replace(".mms", "").replace(" on ", " ", 1))
            return {"page": make_page(session.saved()), "name": name}
        data = self.session.answer(view)
        return {"data": data, "diagnostics": self.placed(self.session.diagnostics)}

    def placed(self, diagnostics: Sequence[Diagnostic]) -> list[Json]:
        """Those of the diagnostics that belong to a line of the editor."""
        return [
            {
                **{key: getattr(d, key) for key in ("line", "column", "length", "severity")},
                "words": d.message + (f"\nhint: {d.hint}" if d.hint else ""),
            }
            for d in diagnostics
            if d.file == self.name and d.line
        ]


class Jobs:
    """Does the page's jobs. It keeps the latest runs, since the page asks more about them."""

    def __init__(self) -> None:
        self._recent: deque[_Work] = deque(maxlen=_KEPT_RUNS)

    def do(self, job: str, request: str | bytes, settings: Settings | None = None) -> str:
        """The request and the answer are JSON. The answer has an `error` if the job failed."""
        try:
            answer = self._answer(job, _parse(request), settings or Settings())
        except MmixError as error:
            answer = {"error": str(error)}
        except MemoryError:
            self._recent.clear()
            answer = {"error": "error: this needs more memory than the page may use"}
        except Exception as error:  # the page must stay usable, whatever it was given
            self._recent.clear()
            answer = {"error": f"error: mmix could not do this ({type(error).__name__}: {error})"}
        return json.dumps(answer, separators=(",", ":"))

    def _answer(self, job: str, request: Json, settings: Settings) -> Json:
        if job == "read":
            return {"text": editable_text(b64decode(request["base64"]), request["name"])}
        if not all(isinstance(request.get(key), kind) for key, kind in _SHAPE.items()):
            raise InputError("this is not a request that the page makes")
        view = request.pop("view", {})
        work = self._work(request, settings)
        try:
            answer = work.do(job, view)
        except MmixError as error:
            errors_first = sorted(error.diagnostics, key=lambda d: d.severity != "error")
            answer = {"error": str(MmixError(*errors_first))}
            answer["diagnostics"] = work.placed(error.diagnostics)
        return answer if view else work.found | answer

    def _work(self, request: Json, settings: Settings) -> _Work:
        for work in self._recent:
            if work.request == request:
                return work
        self._recent.append(_Work(request, settings))
        gc.collect()  # the machines of a dropped run hold much memory that Python does not count
        return self._recent[-1]


def _parse(request: str | bytes) -> Json:
    try:
        parsed = json.loads(request)
    except (ValueError, RecursionError):
        parsed = None
    if not isinstance(parsed, dict):
        raise InputError("this is not a request that the page makes")
    return parsed
