"""Reading a graph program: find it, assemble it, and check its `%!` directives."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from mmix.analysis.formula import Formula, parse_formula
from mmix.analysis.layout import ARC_INPUTS, LOADER_REGISTERS, VERTEX_INPUTS
from mmix.analysis.problems import PROBLEMS
from mmix.analysis.program import GRAPH_PARAMETERS, Program, RecordType
from mmix.assembler import assemble, assemble_file
from mmix.errors import Diagnostic, InputError
from mmix.image import Image, Place
from mmix.library import builtin_programs

MAX_RECORD_SIZE = 4096

_DIRECTIVE = re.compile(r"\s*%!\s*([^\s%]*)\s*([^%]*?)\s*(?:%.*)?")
_COUNT = re.compile(r"([A-Za-z_][A-Za-z_0-9]*)(?:\s*=\s*|\s+)(.+)")
_SINGLE = ("vertex", "arc", "bound", "undirected")
_KEYWORDS = (*_SINGLE, "computes", "count")


def _suggest(word: str, choices: Iterable[str], otherwise: str) -> str:
    by_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_case, 1)
    return f"did you mean `{by_case[close[0]]}`?" if close else otherwise


@dataclass(frozen=True)
class _Span:
    """A stretch of a directive's line."""

    place: Place
    line: str
    start: int
    text: str

    def error(self, message: str = "", hint: str | None = None) -> Diagnostic:
        return Diagnostic(message, *self.place, self.start + 1, len(self.text), self.line, hint)

    def part(self, match: re.Match[str], group: int = 0) -> _Span:
        return replace(self, start=self.start + match.start(group), text=match[group])

    def words(self) -> list[_Span]:
        return [self.part(match) for match in re.finditer(r"[^\s,]+", self.text)]


def _directives(image: Image) -> Iterator[tuple[_Span, _Span]]:
    """The keyword and the rest of each directive."""
    for file, lines in image.sources.items():
        for number, line in enumerate(lines, 1):
            if line.lstrip().startswith("%!") and (
                match := _DIRECTIVE.fullmatch(line.rstrip()[:1000])
            ):
                whole = _Span(Place(file, number), line, 0, line)
                yield whole.part(match, 1), whole.part(match, 2)


class _Reader:
    """Checks the directives of one program, and gathers all their errors."""

    def __init__(self, image: Image) -> None:
        self.image = image
        self.errors: list[Diagnostic] = []
        self.found: dict[str, list[_Span]] = {keyword: [] for keyword in _KEYWORDS}
        for keyword, rest in _directives(image):
            if keyword.text not in _KEYWORDS:
                hint = _suggest(keyword.text, _KEYWORDS, f"there are {', '.join(_KEYWORDS)}")
                self.errors.append(keyword.error(f"no directive is called `{keyword.text}`", hint))
            elif keyword.text in _SINGLE and self.found[keyword.text]:
                self.errors.append(keyword.error(f"this is the second `%! {keyword.text}`"))
            else:
                self.found[keyword.text].append(rest)

    def number(self, name: str, where: _Span, example: int) -> int | None:
        """The value of a symbol that must be a whole number of octabytes."""
        symbol = self.image.symbols.get(name)
        if symbol is None or symbol.is_register:
            cause = "is not defined" if symbol is None else "is a register, not a number"
            self.errors.append(where.error(f"{name} {cause}", f"write `{name} IS {example}`"))
        elif symbol.value % 8 or symbol.value > MAX_RECORD_SIZE:
            message = f"{name} is {symbol.value}, not a multiple of 8 up to {MAX_RECORD_SIZE}"
            self.errors.append(where.error(message, "every field is an octabyte"))
        else:
            return symbol.value
        return None

    def record(self, kind: str, size_name: str, inputs: Iterable[str], needed: str) -> RecordType:
        if not self.found[kind]:
            hint = f"add the line `%! {kind} {needed}`, naming any further fields; see `mmix list`"
            message = f"a graph program must declare the fields of each {kind}"
            self.errors.append(Diagnostic(message, self.image.name, hint=hint))
            return RecordType(0, {})
        span = self.found[kind][0]
        words = span.words()
        size = self.number(size_name, span, 8 * len(words))
        fields: dict[str, int] = {}
        for k, word in enumerate(words):
            offset = self.number(word.text, word, 8 * k)
            if offset is None:
                continue
            if size is not None and offset >= size:
                message = f"{word.text} is {offset}, outside a record of {size_name} = {size} bytes"
                self.errors.append(word.error(message))
            for other, place in fields.items():  # only work fields may share their space
                if place == offset and other != word.text and {other, word.text} & set(inputs):
                    self.errors.append(word.error(f"{word.text} and {other} are both {offset}"))
            fields[word.text] = offset
        for name in needed.split():
            if name not in (word.text for word in words):
                self.errors.append(span.error(f"every {kind} needs the field {name}"))
        return RecordType(size or 0, fields)

    def formula(self, span: _Span, known: Iterable[str]) -> Formula | None:
        try:
            return parse_formula(span.text, list(known), span.error())
        except InputError as error:
            self.errors += error.diagnostics
            return None

    def counts(self) -> dict[str, Formula]:
        code = {statement.address for statement in self.image.statements if statement.size}
        labels = [n for n, s in self.image.symbols.items() if not s.is_register and s.value in code]
        counts = {}
        for span in self.found["count"]:
            match = _COUNT.fullmatch(span.text)
            if match is None:
                hint = "`%! count t6 Lower` calls t6 the number of times that Lower is reached"
                self.errors.append(span.error("a count needs a name and a label", hint))
            elif match[1] in ("m", "n") or match[1] in counts:
                self.errors.append(span.part(match, 1).error(f"the name {match[1]} is taken"))
            elif formula := self.formula(span.part(match, 2), labels):
                counts[match[1]] = formula
        return counts

    def computes(self, vertex: RecordType, arc: RecordType) -> tuple[str, ...]:
        names = []
        for span in self.found["computes"]:
            if not span.text:
                self.errors.append(span.error("computes what?", f"try {', '.join(PROBLEMS)}"))
            for word in span.words():
                if word.text in PROBLEMS:
                    names.append(word.text)
                    self.check_needs(word, vertex, arc)
                else:
                    hint = _suggest(word.text, PROBLEMS, f"there are {', '.join(PROBLEMS)}")
                    self.errors.append(word.error(f"no problem is called `{word.text}`", hint))
        return tuple(dict.fromkeys(names))

    def check_needs(self, word: _Span, vertex: RecordType, arc: RecordType) -> None:
        problem = PROBLEMS[word.text]
        registers = [name for name, symbol in self.image.symbols.items() if symbol.is_register]
        for kind, needed, present in (
            ("vertex field", problem.vertex_fields, vertex.fields),
            ("arc field", problem.arc_fields, arc.fields),
            ("register", problem.registers, registers),
        ):
            for name in needed:
                if name not in present:
                    message = f"this answer is read from the {kind} {name}, which is not declared"
                    self.errors.append(word.error(message))

    def check_registers(self) -> None:
        """Vertices and Sent are useless unless the loader can set them."""
        for statement in self.image.statements:
            symbol = self.image.symbols.get(statement.label)
            if statement.label not in LOADER_REGISTERS or symbol is None:
                continue
            number = symbol.value - self.image.first_global
            is_global = symbol.is_register and 0 <= number < len(self.image.globals) - 1
            if statement.label in ("Vertices", "Sent") and not is_global:
                message = f"the loader cannot set {statement.label}, which is no global register"
            elif is_global and self.image.globals[number]:
                message = f"the loader sets {statement.label}, so it may have no value of its own"
            else:
                continue
            hint = f"write `{statement.label} GREG 0`"
            text = self.image.text(statement.place)
            self.errors.append(Diagnostic(message, *statement.place, text=text, hint=hint))


def read_title(lines: Iterable[str]) -> str:
    """The first line of a source, where that is a comment."""
    first = next(iter(lines), "").strip()
    return first.lstrip("%#/* \t") if first[:1] in "%#/*" and first[:2] != "%!" else ""


def read_program(image: Image, name: str) -> Program:
    """The graph program in an assembled image."""
    reader = _Reader(image)
    vertex = reader.record("vertex", "VSIZE", VERTEX_INPUTS, "ARCS")
    arc = reader.record("arc", "ASIZE", ARC_INPUTS, "TIP NEXT")
    computes = reader.computes(vertex, arc)
    counts = reader.counts()
    variables = dict.fromkeys((*GRAPH_PARAMETERS, *counts))
    bound = next((reader.formula(span, variables) for span in reader.found["bound"]), None)
    reader.check_registers()
    if reader.errors:
        raise InputError(*sorted(reader.errors, key=lambda error: error.line or 0))
    title = read_title(image.sources.get(image.name, ()))
    undirected = bool(reader.found["undirected"])
    return Program(name, title, image, vertex, arc, bound, computes, counts, undirected)


def load_graph_program(spec: str | Path) -> Program:
    """The built-in program called `spec`, or the one in that file (`.mms` may be left out)."""
    builtins = builtin_programs()
    if isinstance(spec, str) and spec in builtins:
        return read_program(assemble(builtins[spec].read_bytes(), f"{spec}.mms"), spec)
    path = Path(spec)
    exists = os.path.exists  # unlike Path.exists, it never raises
    if not exists(path) and exists(f"{path}.mms"):
        path = Path(f"{path}.mms")
    if path.suffix == ".mmo":
        message = "an object file has lost the `%!` directives of its source"
        raise InputError(Diagnostic(message, str(path), hint="give the .mms file instead"))
    if not exists(path):
        hint = _suggest(path.stem, builtins, "`mmix list` shows the built-in programs")
        raise InputError(Diagnostic("no such file or built-in program", str(spec), hint=hint))
    return read_program(assemble_file(path), path.stem)


def with_bound(program: Program, bound: str | None) -> Program:
    """The program with `bound`, if there is one, in place of its own claim."""
    if bound is None:
        return program
    return replace(program, bound=parse_formula(bound, program.variables))
