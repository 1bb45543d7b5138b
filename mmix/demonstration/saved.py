"""A page that holds its run, and needs no Python to be read."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any, BinaryIO

from mmix.analysis.options import CLAIMS, READING, Options, takes
from mmix.analysis.preparation import ProgramSpec, load, spec_text
from mmix.demonstration.counted import CountedSession, examples
from mmix.demonstration.ordinary import OrdinarySession
from mmix.demonstration.page import make_page
from mmix.demonstration.session import Session, check_first
from mmix.errors import Diagnostic, InputError
from mmix.files import refuse_overwriting, write_atomically
from mmix.image import Image
from mmix.inputs.kinds import declares_input
from mmix.library import builtin_programs
from mmix.loading import load_program, spellings
from mmix.program.wording import plural
from mmix.replay.console import Tape

_NEED_INPUT = [name for name in (*CLAIMS, *READING) if name not in ("with_files", "sgb_data")]


@dataclass(frozen=True)
class Demonstration:
    """A page, and the number of instructions in its run."""

    html: str = field(repr=False)
    instructions: int
    failures: tuple[str, ...]
    """A fault, a wrong answer, a broken bound or an endless loop. The page shows it."""
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join((f"A page of {plural(self.instructions, 'instruction')}.", *self.failures))

    def _repr_html_(self) -> str:
        """For notebooks. The frame's sandbox keeps the page apart from the notebook."""
        style = "width:100%;height:min(720px,75vh);border:0"
        attributes = f'sandbox="allow-scripts" style="{style}" srcdoc="{escape(self.html)}"'
        return f"<iframe {attributes}></iframe>"


def _plain_image(program: ProgramSpec, files: bool, with_files: Sequence[str | Path]) -> Image:
    if isinstance(program, Image):
        if with_files:
            raise InputError("an Image is already assembled; give `with_files` to mmix.assemble")
        return program
    if program in builtin_programs() and not Path(program).is_file():
        kind = load(program).kind
        needs = {"graph": "a graph", "array": "an array"}.get(kind.noun, kind.noun)
        hint = f"name it after the program, as in `mmix demo {program} '{examples(kind)[0]}'`"
        raise InputError(Diagnostic(f"{program} needs {needs}", hint=hint))
    return load_program(program, find_sources=files, with_files=with_files)


def _demonstration(session: Session, *notes: Diagnostic) -> Demonstration:
    html, ending = make_page(session.saved()), session.ending()
    warnings = [str(d) for d in (*session.diagnostics, *notes) if d.severity == "warning"]
    if ending.status == "running":
        warnings.append(f"warning: {ending.text} The page stops there.")
    return Demonstration(html, session.scout.instructions, tuple(ending.failures), tuple(warnings))


@takes(*CLAIMS, *READING, "cache")
def demo(
    program: ProgramSpec,
    graph: Any = None,
    *,
    output: str | Path | None = None,
    first: int | None = None,
    args: Sequence[str] = (),
    stdin: bytes | str | BinaryIO = b"",
    input: bytes | BinaryIO = b"",
    files: bool = True,
    **keywords: Any,
) -> Demonstration:
    """Make a page that steps through a run, or through its `first` instructions.

    `graph` is the input that the program declares: a graph, an array or integers, as for `count`.
    Without it the program is any MMIX program, which is given `args` and `stdin` (also called
    `input`), and may open files unless `files` is false. The page is written to `output`, if that
    is given. Bad input and too large an input raise InputError.
    """
    check_first(first)
    options = Options(**keywords)
    levels = options.levels
    stdin = (stdin.encode() if isinstance(stdin, str) else stdin) or input
    if output is not None:
        named = (graph, getattr(stdin, "name", None), *args, *options.files)
        paths = [name for name in named if isinstance(name, str | Path)]
        refuse_overwriting(output, *spellings(spec_text(program)), *paths)
    if graph is not None:
        if args or stdin:
            raise InputError("a program that declares its input takes no arguments and no --input")
        loaded = load(program, **options.claims)
        given = loaded.kind.read(graph, options)
        page = _demonstration(CountedSession(loaded, given, levels, first=first))
    elif flags := options.flags(_NEED_INPUT):
        raise InputError(f"{flags[0]} needs a graph, an array or integers after the program")
    else:
        image, notes = _plain_image(program, files, options.with_files), []
        if declares_input(image):
            message = "this program was given no graph, array or integers, though it declares some"
            notes.append(
                Diagnostic(message, image.name, hint="name them after it", severity="warning")
            )
        typed = io.BytesIO(stdin) if isinstance(stdin, bytes) else stdin
        argv = [spec_text(program), *args]
        session = OrdinarySession(image, argv, Tape(typed), levels, first, files)
        page = _demonstration(session, *notes)
    if output is not None:
        write_atomically(output, page.html)
    return page
