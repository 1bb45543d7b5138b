"""`mmix demo`: one page that replays a run.

All that the page shows is worked out here, from a recording of the real run. Its JavaScript, in
assets/, only looks values up by time and puts them on the screen.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any, BinaryIO

from mmix.analysis.options import CLAIMS, READING, Options, takes
from mmix.analysis.preparation import ProgramSpec, load, spec_text
from mmix.demonstration.contents import Contents, Extent, counted_contents, examples, plain_contents
from mmix.demonstration.page import make_page
from mmix.errors import Diagnostic, InputError
from mmix.files import refuse_overwriting, write_atomically
from mmix.image import Image
from mmix.inputs.kinds import declares_input
from mmix.library import builtin_programs
from mmix.loading import load_program, spellings
from mmix.program.wording import plural

MOST_INSTRUCTIONS = 100_000

_NEED_INPUT = [name for name in (*CLAIMS, *READING) if name not in ("with_files", "sgb_data")]


@dataclass(frozen=True)
class Demonstration:
    """A page, and the number of instructions that it shows."""

    html: str = field(repr=False)
    instructions: int
    failures: tuple[str, ...]
    """A fault, a wrong answer or a broken bound. The page shows the run all the same."""
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join((f"A page of {plural(self.instructions, 'instruction')}.", *self.failures))

    def _repr_html_(self) -> str:
        """For notebooks. The frame's sandbox keeps the page apart from the notebook."""
        style = "width:100%;height:720px;border:0"
        attributes = f'sandbox="allow-scripts" style="{style}" srcdoc="{escape(self.html)}"'
        return f"<iframe {attributes}></iframe>"


def check_first(first: int | None) -> None:
    if first is not None and not 0 < first <= MOST_INSTRUCTIONS:
        raise InputError(f"a page can show from 1 to {MOST_INSTRUCTIONS:,} instructions")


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


def _demonstration(contents: Contents, *more: Diagnostic) -> Demonstration:
    data, failures, diagnostics = contents
    warnings = tuple(str(d) for d in (*diagnostics, *more) if d.severity == "warning")
    return Demonstration(make_page(data), data.facts["end"], tuple(failures), warnings)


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
    is given. Bad input, too long a run and too large an input raise InputError.
    """
    check_first(first)
    extent = Extent(first) if first else Extent(MOST_INSTRUCTIONS, must_end=True, cut_loop=True)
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
        page = _demonstration(counted_contents(loaded, given, extent, levels))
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
        page = _demonstration(plain_contents(image, argv, typed, files, extent, levels), *notes)
    if output is not None:
        write_atomically(output, page.html)
    return page
