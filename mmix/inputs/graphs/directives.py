"""The directives of a graph program: the fields of its records, and the form of its arcs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations

from mmix.errors import Diagnostic
from mmix.program.directives import Directives, Span
from mmix.program.records import RecordType

MAX_RECORD_SIZE = 4096
FORMS = ("undirected", "packed", "sequential", "reverse")

_SIZE = {"vertex": "VSIZE", "arc": "ASIZE"}
_POINTERS = ("ARCS", "TIP", "NEXT", "NAME")
_OPTIONAL = {"vertex": "NAME", "arc": "LEN"}


def _clashes(record: RecordType) -> Iterator[tuple[str, str]]:
    """Fields that lie where they may not, and why. Only work fields may share an offset."""
    for (other, place), (name, offset) in combinations(record.fields.items(), 2):
        overlap = place < offset + record.width(name) and offset < place + record.width(other)
        if {other, name} == set(record.tetras):
            if place // 8 != offset // 8 or overlap:
                yield name, "packed TIP and NEXT must be the two halves of one octabyte"
        elif overlap and place != offset:
            yield name, f"{name} and {other} share an octabyte, and overlap in it"
        elif overlap and (other in record.inputs or name in record.inputs):
            yield name, f"{name} and {other} are both {offset}"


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
        if name in _SIZE.values():
            hint = "a record is a whole number of octabytes"
        elif name in _POINTERS:
            hint = "a pointer is an octabyte, except TIP and NEXT under `%! packed`"
        else:
            hint = f"a narrower field is declared with its width in bytes, as in {name}:4"
        reader.errors.append(where.error(message, hint))
    else:
        return symbol.value
    return None


def _width(reader: Directives, word: Span, fixed: int | None) -> int:
    """The bytes of a field such as COUNT:4. Those that hold pointers have a `fixed` width."""
    name, _, text = word.text.rpartition(":")
    if _field_name(word) == word.text:
        return fixed or 8
    if text not in ("1", "2", "4", "8"):
        reader.errors.append(word.error(f"a field has 1, 2, 4 or 8 bytes, not {text or 'none'}"))
    elif fixed not in (None, int(text)):
        hint = "`%! packed` makes TIP and NEXT tetrabytes"
        reader.errors.append(word.error(f"{name} is a pointer of {fixed} bytes", hint))
    else:
        return int(text)
    return fixed or 1


def _field_name(word: Span) -> str:
    """A colon may also be part of a name that has a PREFIX."""
    return re.sub(r":[0-9]*$", "", word.text)


def read_record(reader: Directives, kind: str, forms: frozenset[str]) -> RecordType:
    needed = _needed_fields(kind, forms)
    if not reader.found[kind]:
        hint = f"add the line `%! {kind} {' '.join(needed)}`, naming any further fields"
        if not any(reader.found[name] for name in _SIZE) and kind == "vertex":
            hint += "; or, for other input, `%! array Keys` or `%! integers u v`"
        message = f"a graph program must declare the fields of each {kind}"
        reader.errors.append(Diagnostic(message, reader.image.name, hint=hint))
        return RecordType(0, {})
    span = reader.found[kind][0]
    words = {_field_name(word): word for word in span.words()}
    tetras = ("TIP", "NEXT") if kind == "arc" and "packed" in forms else ()
    inputs = tuple(name for name in (*needed, _OPTIONAL[kind]) if name in words)
    pointers = {name: 4 if name in tetras else 8 for name in inputs if name != "LEN"}
    fields: dict[str, int] = {}
    widths: dict[str, int] = {}
    free = 0
    for name, word in words.items():
        width = widths[name] = _width(reader, word, pointers.get(name))
        free += -free % width
        if (offset := _number(reader, name, word, free, width)) is not None:
            fields[name] = offset
        free += width
    size = _number(reader, _SIZE[kind], span, free + -free % 8)
    narrow = {name: width for name, width in widths.items() if width < 8}
    record = RecordType(size or 0, fields, inputs, tetras, narrow)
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
