"""The digest by which saved trials are known to belong to a program.

It covers the text of the source, comments and all. So that better comments in a built-in program
do not orphan its trials, `release-1.0.json.gz` has the text that release 1.0 hashed. That stands in
for today's while the directives agree. The assembled bytes are hashed too, so a change of code
still begins a new series.
"""

from __future__ import annotations

import gzip
import json
from collections.abc import Iterable
from pathlib import Path

from mmix.analysis.experiments.point import digest
from mmix.analysis.own_problem import OwnProblem
from mmix.inputs.kinds import KEYWORDS
from mmix.library import builtin_programs
from mmix.program.program import Program

_RELEASED = Path(__file__).with_name("release-1.0.json.gz")
_AFFECT_A_TRIAL = (*KEYWORDS, "computes", "count")  # unlike bounds and annotations


def _directives(lines: Iterable[str]) -> list[list[str]]:
    found = (line[2:].split() for line in lines if line.startswith("%!"))
    return sorted(words for words in found if words and words[0] in _AFFECT_A_TRIAL)


def _sources(program: Program) -> list[list[str]]:
    sources = [list(lines) for lines in program.image.sources.values()]
    texts = ["\n".join(lines).rstrip() for lines in sources]
    builtin = builtin_programs().get(program.name)
    if builtin and texts == [builtin.read_text("utf-8").rstrip()]:
        released = json.loads(gzip.decompress(_RELEASED.read_bytes())).get(program.name)
        if released and _directives(released) == _directives(sources[0]):
            return [released]
    return sources


def fingerprint(program: Program) -> str:
    """A digest of all in the program that could change a trial, which its bound cannot."""
    parts: list[object] = [
        program.name,
        _sources(program),
        [(address, bytes(data).hex()) for address, data in program.image.chunks],
        {name: count.text for name, count in program.counts.items()},
    ]
    if imposed := sorted(program.imposed - {"bound"}):
        problems = [p.digest if isinstance(p, OwnProblem) else p.name for p in program.problems]
        parts += [imposed, problems]
    return digest(*parts)
