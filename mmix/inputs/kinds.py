"""The kinds of input. To add one, write a Kind and list it here."""

from typing import Any

from mmix.image import Image
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.graphs.kind import GraphKind
from mmix.inputs.integers.kind import IntegerKind
from mmix.program.directives import Directives, directives
from mmix.program.kind import Kind

KINDS: tuple[type[Kind[Any]], ...] = (GraphKind, IntegerKind, ArrayKind)
KEYWORDS = tuple(dict.fromkeys(keyword for kind in KINDS for keyword in kind.keywords))


def declares_input(image: Image) -> bool:
    return any(keyword.text in KEYWORDS for keyword, _ in directives(image))


def declared_kind(reader: Directives) -> Kind[Any]:
    """The first of the kinds that have the most of the program's directives."""
    used = {keyword for keyword in KEYWORDS if reader.found[keyword]}
    kind = max(KINDS, key=lambda kind: len(used.intersection(kind.keywords)))
    for keyword in sorted(used.difference(kind.keywords)):
        message = f"`%! {keyword}` does not go with the program's {kind.noun}"
        reader.errors.append(reader.found[keyword][0].error(message))
    return kind.declared(reader)
