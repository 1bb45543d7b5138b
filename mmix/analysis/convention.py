"""Reading a graph program: find it, assemble it, and check its `%!` directives."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from mmix.assembler import assemble, assemble_file
from mmix.errors import Diagnostic, InputError, suggest
from mmix.image import Image
from mmix.inputs.graphs.layout import LOADER_REGISTERS, needed_fields
from mmix.library import builtin_graphs, builtin_programs
from mmix.problems import PROBLEMS
from mmix.program.directives import Span, directives
from mmix.program.formula import Formula, parse_formula
from mmix.program.program import GRAPH_PARAMETERS, Program, RecordType

MAX_RECORD_SIZE = 4096

_COUNT = re.compile(r"([A-Za-z_][A-Za-z_0-9]*)(?:\s*=\s*|\s+)(.+)")
_FORMS = ("undirected", "packed", "sequential", "reverse")
_SINGLE = ("vertex", "arc", "bound", *_FORMS)
_KEYWORDS = (*_SINGLE, "computes", "count")
_SIZE = {"vertex": "VSIZE", "arc": "ASIZE"}
_OPTIONAL = {"vertex": "NAME", "arc": "LEN"}


def _clashes(record: RecordType) -> Iterator[tuple[str, str]]:
    """Fields that lie where they may not, and why. Only work fields may share their space."""
    for (other, place), (name, offset) in combinations(record.fields.items(), 2):
        together = place // 8 == offset // 8
        if {other, name} == set(record.tetras):
            if not together or place == offset:
                yield name, "packed TIP and NEXT must be the two halves of one octabyte"
        elif together and (other in record.inputs or name in record.inputs):
            clash = f"are both {offset}" if place == offset else "share an octabyte"
            yield name, f"{name} and {other} {clash}"


class _Reader:
    """Checks the directives of one program, and gathers all their errors."""

    def __init__(self, image: Image) -> None:
        self.image = image
        self.errors: list[Diagnostic] = []
        self.found: dict[str, list[Span]] = {keyword: [] for keyword in _KEYWORDS}
        for keyword, rest in directives(image):
            if keyword.text not in _KEYWORDS:
                hint = suggest(keyword.text, _KEYWORDS, f"there are {', '.join(_KEYWORDS)}")
                self.errors.append(keyword.error(f"no directive is called `{keyword.text}`", hint))
            elif keyword.text in _SINGLE and self.found[keyword.text]:
                self.errors.append(keyword.error(f"this is the second `%! {keyword.text}`"))
            else:
                self.found[keyword.text].append(rest)

    def forms(self) -> frozenset[str]:
        """The directives that are a single word."""
        forms = {form: self.found[form][0] for form in _FORMS if self.found[form]}
        for form, rest in forms.items():
            if rest.text:
                self.errors.append(rest.error(f"nothing may follow `%! {form}`"))
        if "packed" in forms and "sequential" in forms:
            self.errors.append(forms["packed"].error("sequential arcs have no NEXT to be packed"))
        return frozenset(forms)

    def number(self, name: str, where: Span, example: int, unit: int = 8) -> int | None:
        """The value of a symbol that must be a multiple of `unit`."""
        symbol = self.image.symbols.get(name)
        if symbol is None or symbol.is_register:
            cause = "is not defined" if symbol is None else "is a register, not a number"
            self.errors.append(where.error(f"{name} {cause}", f"write `{name} IS {example}`"))
        elif symbol.value % unit or symbol.value > MAX_RECORD_SIZE:
            message = f"{name} is {symbol.value}, not a multiple of {unit} up to {MAX_RECORD_SIZE}"
            hint = "every field is an octabyte, except TIP and NEXT under `%! packed`"
            self.errors.append(where.error(message, hint))
        else:
            return symbol.value
        return None

    def record(self, kind: str, forms: frozenset[str]) -> RecordType:
        needed = needed_fields(kind, forms)
        if not self.found[kind]:
            hint = f"add the line `%! {kind} {' '.join(needed)}`, naming any further fields"
            message = f"a graph program must declare the fields of each {kind}"
            self.errors.append(Diagnostic(message, self.image.name, hint=hint))
            return RecordType(0, {})
        span = self.found[kind][0]
        words = {word.text: word for word in span.words()}
        tetras = ("TIP", "NEXT") if kind == "arc" and "packed" in forms else ()
        inputs = tuple(name for name in (*needed, _OPTIONAL[kind]) if name in words)
        fields: dict[str, int] = {}
        free = 0
        for name, word in words.items():
            width = 4 if name in tetras else 8
            if (offset := self.number(name, word, free, width)) is not None:
                fields[name] = offset
            free += width
        size = self.number(_SIZE[kind], span, free)
        record = RecordType(size or 0, fields, inputs, tetras)
        for name, offset in fields.items():
            if size is not None and offset >= size:
                message = f"{name} is {offset}, outside a record of {_SIZE[kind]} = {size} bytes"
                self.errors.append(words[name].error(message))
        self.errors += (words[name].error(message) for name, message in _clashes(record))
        if kind == "arc" and "sequential" in forms and "NEXT" in words:
            hint = "the arc after a is a+ASIZE, up to ARCS(v+1)"
            self.errors.append(words["NEXT"].error("sequential arcs have no NEXT", hint))
        for name in needed:
            if name not in words:
                self.errors.append(span.error(f"every {kind} needs the field {name}"))
        return record

    def formula(self, span: Span, known: Iterable[str]) -> Formula | None:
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
                    hint = suggest(word.text, PROBLEMS, f"there are {', '.join(PROBLEMS)}")
                    self.errors.append(word.error(f"no problem is called `{word.text}`", hint))
        return tuple(dict.fromkeys(names))

    def check_needs(self, word: Span, vertex: RecordType, arc: RecordType) -> None:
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

    def check_spelling(self) -> None:
        """`SENT GREG 0`, which nothing sets, was surely meant for the loader."""
        image = self.image
        absent = {name.lower(): name for name in LOADER_REGISTERS if name not in image.symbols}
        for statement in image.statements:
            label = statement.label
            if statement.opcode != "GREG" or statement.operands not in ("", "0"):
                continue
            close = difflib.get_close_matches(label.lower().lstrip(":"), absent, 1)
            if close and label not in LOADER_REGISTERS and _is_only_read(image, label):
                message = f"nothing sets {label}: the loader's register is {absent[close[0]]}"
                hint = f"write `{absent[close[0]]} GREG 0`"
                text = image.text(statement.place)
                self.errors.append(Diagnostic(message, *statement.place, text=text, hint=hint))


def _is_only_read(image: Image, register: str) -> bool:
    """Whether instructions name this register, but none could change it and it has no alias."""
    uses = [s for s in image.statements if register in s.symbols and s.label != register]
    changes = (s for s in uses if not s.opcode.startswith(("ST", "B", "PB")))
    return bool(uses) and all(s.operands.split(",")[0].lstrip(":") != register for s in changes)


def read_title(lines: Iterable[str]) -> str:
    """The first line of a source, where that is a comment."""
    first = next(iter(lines), "").strip()
    return first.lstrip("%#/* \t") if first[:1] in "%#/*" and first[:2] != "%!" else ""


def read_program(image: Image, name: str) -> Program:
    """The graph program in an assembled image."""
    reader = _Reader(image)
    forms = reader.forms()
    vertex, arc = reader.record("vertex", forms), reader.record("arc", forms)
    computes = reader.computes(vertex, arc)
    counts = reader.counts()
    variables = dict.fromkeys((*GRAPH_PARAMETERS, *counts))
    bound = next((reader.formula(span, variables) for span in reader.found["bound"]), None)
    reader.check_registers()
    reader.check_spelling()
    if reader.errors:
        raise InputError(*sorted(reader.errors, key=lambda error: error.line or 0))
    title = read_title(image.sources.get(image.name, ()))
    return Program(name, title, image, vertex, arc, bound, computes, counts, forms)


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
        hint = suggest(path.stem, builtins, "`mmix list` shows the built-in programs")
        if str(spec) in builtin_graphs():
            hint = f"{spec} is a graph, but a program is wanted here"
        raise InputError(Diagnostic("no such file or built-in program", str(spec), hint=hint))
    return read_program(assemble_file(path), path.stem)


def with_bound(program: Program, bound: str | None) -> Program:
    """The program with `bound`, if there is one, in place of its own claim."""
    if bound is None:
        return program
    return replace(program, bound=parse_formula(bound, program.variables))
