"""Reading the `%!` lines of a source, and pointing at their words when something is wrong."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from mmix.errors import Diagnostic, InputError, suggest
from mmix.image import Image, Place
from mmix.isa import BY_NAME
from mmix.program.formula import Formula, parse_formula

_DIRECTIVE = re.compile(r"\s*%!\s*([^\s%]*)\s*([^%]*)")
_COUNT = re.compile(r"([A-Za-z_][A-Za-z_0-9]*)(?:\s*=\s*|\s+)(.+)")
_CONTINUATION = re.compile(r"\s*%!\s{3,}([^%]*)")
ANNOTATIONS = ("fact", "invariant", "proof", "at", "let", "ghost", "tokens", "induction")
"""The directives that only `mmix prove` reads."""
_REPEATABLE = ("computes", "count", *ANNOTATIONS)


@dataclass(frozen=True)
class Span:
    """A stretch of a directive's line."""

    place: Place
    line: str
    start: int
    text: str

    def error(self, message: str = "", hint: str | None = None) -> Diagnostic:
        return Diagnostic(message, *self.place, self.start + 1, len(self.text), self.line, hint)

    def part(self, match: re.Match[str], group: int = 0) -> Span:
        return replace(self, start=self.start + match.start(group), text=match[group].rstrip())

    def words(self) -> list[Span]:
        return [self.part(match) for match in re.finditer(r"[^\s,]+", self.text)]


def proof_start(lines: Sequence[str]) -> int:
    """The index of the line `%! proof`, where a listing may stop; or else the number of lines."""
    matches = enumerate(map(_DIRECTIVE.match, lines))
    return next((k for k, match in matches if match and match[1] == "proof"), len(lines))


def _joined(lines: Sequence[str]) -> dict[int, str]:
    """The lines by number. In a proof, a `%!` and three blanks continue the line before."""
    joined: dict[int, str] = {}
    start, last = proof_start(lines), 0
    for number, line in enumerate(lines, 1):
        more = _CONTINUATION.match(line) if number > start + 2 else None
        if more and (before := _DIRECTIVE.match(joined[last])):
            joined[last] = f"{before[0].rstrip()} {more[1]}"
        else:
            joined[number], last = line, number
    return joined


def directives(image: Image) -> Iterator[tuple[Span, Span]]:
    """The keyword and the rest of each directive; a further `%` begins a remark."""
    for file, lines in image.sources.items():
        for number, line in _joined(lines).items():
            if match := _DIRECTIVE.match(line):
                whole = Span(Place(file, number), line, 0, line)
                yield whole.part(match, 1), whole.part(match, 2)


class Directives:
    """The directives of one program, by keyword, and all the errors found in them so far."""

    def __init__(self, image: Image, keywords: Collection[str]) -> None:
        self.image = image
        self.errors: list[Diagnostic] = []
        self.found: dict[str, list[Span]] = {keyword: [] for keyword in keywords}
        for keyword, rest in directives(image):
            if keyword.text not in keywords:
                hint = suggest(keyword.text, keywords, f"there are {', '.join(keywords)}")
                self.errors.append(keyword.error(f"no directive is called `{keyword.text}`", hint))
            elif keyword.text not in _REPEATABLE and self.found[keyword.text]:
                self.errors.append(keyword.error(f"this is the second `%! {keyword.text}`"))
            else:
                self.found[keyword.text].append(rest)

    def formula(self, span: Span, known: Iterable[str]) -> Formula | None:
        try:
            return parse_formula(span.text, list(known), span.error())
        except InputError as error:
            self.errors += error.diagnostics
            return None

    def counts(self, taken: Collection[str]) -> dict[str, Formula]:
        code = {statement.address for statement in self.image.statements if statement.size}
        labels = [n for n, s in self.image.symbols.items() if not s.is_register and s.value in code]
        counts = {}
        for span in self.found["count"]:
            match = _COUNT.fullmatch(span.text)
            if match is None:
                hint = "`%! count t6 Lower` calls t6 the number of times that Lower is reached"
                self.errors.append(span.error("a count needs a name and a label", hint))
            elif match[1] in taken or match[1] in counts:
                self.errors.append(span.part(match, 1).error(f"the name {match[1]} is taken"))
            elif formula := self.formula(span.part(match, 2), labels):
                counts[match[1]] = formula
        return counts

    def registers(self, keyword: str, taken: Collection[str]) -> tuple[str, ...]:
        """The registers that a directive names, for the loader to set."""
        names: list[str] = []
        for span in self.found[keyword]:
            if not span.text:
                self.errors.append(span.error(f"`%! {keyword}` must name a register"))
            for word in span.words():
                if word.text in (*names, *taken):
                    self.errors.append(word.error(f"the name {word.text} is taken"))
                elif word.text not in self.image.symbols:
                    hint = f"write `{word.text} GREG 0`"
                    self.errors.append(word.error(f"{word.text} is not defined", hint))
                else:
                    names.append(word.text)
        return tuple(names)

    def check_registers(self, registers: Collection[str], essential: Collection[str]) -> None:
        """The loader sets these global registers; the `essential` names mean nothing else."""
        self._check_spelling(registers)
        for statement in self.image.statements:
            symbol = self.image.symbols.get(statement.label)
            if statement.label not in registers or symbol is None:
                continue
            number = symbol.value - self.image.first_global
            is_global = symbol.is_register and 0 <= number < len(self.image.globals) - 1
            if statement.label in essential and not is_global:
                message = f"the loader cannot set {statement.label}, which is no global register"
            elif is_global and self.image.globals[number]:
                message = f"the loader sets {statement.label}, so it may have no value of its own"
            else:
                continue
            hint = f"write `{statement.label} GREG 0`"
            text = self.image.text(statement.place)
            self.errors.append(Diagnostic(message, *statement.place, text=text, hint=hint))

    def _check_spelling(self, registers: Collection[str]) -> None:
        """`SENT GREG 0`, which nothing sets, was surely meant for the loader."""
        image = self.image
        absent = {name.lower(): name for name in registers if name not in image.symbols}
        for statement in image.statements:
            label = statement.label
            if statement.opcode != "GREG" or statement.operands not in ("", "0"):
                continue
            close = difflib.get_close_matches(label.lower().lstrip(":"), absent, 1)
            if close and label not in registers and _is_only_read(image, label):
                message = f"nothing sets {label}: the loader's register is {absent[close[0]]}"
                hint = f"write `{absent[close[0]]} GREG 0`"
                text = image.text(statement.place)
                self.errors.append(Diagnostic(message, *statement.place, text=text, hint=hint))


def _is_only_read(image: Image, register: str) -> bool:
    """Whether instructions name this register, but none could change it and it has no alias."""
    uses = [s for s in image.statements if register in s.symbols and s.label != register]
    changes = (s for s in uses if s.opcode not in BY_NAME or BY_NAME[s.opcode].sets_x)
    return bool(uses) and all(s.operands.split(",")[0].lstrip(":") != register for s in changes)
