"""The directives of a graph program: the fields of its records, and the form of its arcs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from mmix.errors import Diagnostic
from mmix.program.directives import Directives, Span
from mmix.program.records import RecordType

MAX_RECORD_SIZE = 4096
FORMS = ("undirected", "packed", "sequential", "reverse")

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


def _needed_fields(kind: str, forms: frozenset[str]) -> list[str]:
    """The fields of each vertex, or arc, that hold the graph in a program with these forms."""
    if kind == "vertex":
        return ["ARCS", "RARCS"] if "reverse" in forms else ["ARCS"]
    fields = ["TIP"] if "sequential" in forms else ["TIP", "NEXT"]
    return [*fields, "TAIL", "RNEXT"] if "reverse" in forms else fields


def read_forms(reader: Directives) -> frozenset[str]:
    """The directives that are a single word."""
    forms = {form: reader.found[form][0] for form in FORMS if reader.found[form]}
    for form, rest in forms.items():
        if rest.text:
            reader.errors.append(rest.error(f"nothing may follow `%! {form}`"))
    if "packed" in forms and "sequential" in forms:
        reader.errors.append(forms["packed"].error("sequential arcs have no NEXT to be packed"))
    return frozenset(forms)


def _number(reader: Directives, name: str, where: Span, example: int, unit: int = 8) -> int | None:
    """The value of a symbol that must be a multiple of `unit`."""
    symbol = reader.image.symbols.get(name)
    if symbol is None or symbol.is_register:
        cause = "is not defined" if symbol is None else "is a register, not a number"
        reader.errors.append(where.error(f"{name} {cause}", f"write `{name} IS {example}`"))
    elif symbol.value % unit or symbol.value > MAX_RECORD_SIZE:
        message = f"{name} is {symbol.value}, not a multiple of {unit} up to {MAX_RECORD_SIZE}"
        hint = "every field is an octabyte, except TIP and NEXT under `%! packed`"
        reader.errors.append(where.error(message, hint))
    else:
        return symbol.value
    return None


def read_record(reader: Directives, kind: str, forms: frozenset[str]) -> RecordType:
    needed = _needed_fields(kind, forms)
    if not reader.found[kind]:
        hint = f"add the line `%! {kind} {' '.join(needed)}`, naming any further fields"
        message = f"a graph program must declare the fields of each {kind}"
        reader.errors.append(Diagnostic(message, reader.image.name, hint=hint))
        return RecordType(0, {})
    span = reader.found[kind][0]
    words = {word.text: word for word in span.words()}
    tetras = ("TIP", "NEXT") if kind == "arc" and "packed" in forms else ()
    inputs = tuple(name for name in (*needed, _OPTIONAL[kind]) if name in words)
    fields: dict[str, int] = {}
    free = 0
    for name, word in words.items():
        width = 4 if name in tetras else 8
        if (offset := _number(reader, name, word, free, width)) is not None:
            fields[name] = offset
        free += width
    size = _number(reader, _SIZE[kind], span, free)
    record = RecordType(size or 0, fields, inputs, tetras)
    for name, offset in fields.items():
        if size is not None and offset >= size:
            message = f"{name} is {offset}, outside a record of {_SIZE[kind]} = {size} bytes"
            reader.errors.append(words[name].error(message))
    reader.errors += (words[name].error(message) for name, message in _clashes(record))
    if kind == "arc" and "sequential" in forms and "NEXT" in words:
        hint = "the arc after a is a+ASIZE, up to ARCS(v+1)"
        reader.errors.append(words["NEXT"].error("sequential arcs have no NEXT", hint))
    for name in needed:
        if name not in words:
            reader.errors.append(span.error(f"every {kind} needs the field {name}"))
    return record
