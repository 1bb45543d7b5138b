"""The kinds of input. To add one, write a Kind and list it here."""

from typing import Any

from mmix.inputs.graphs.kind import GraphKind
from mmix.program.directives import Directives
from mmix.program.kind import Kind

KINDS: tuple[type[Kind[Any]], ...] = (GraphKind,)
KEYWORDS = tuple(keyword for kind in KINDS for keyword in kind.keywords)


def declared_kind(reader: Directives) -> Kind[Any]:
    """The kind whose directives the program has; failing any, the first."""
    kinds = (kind for kind in KINDS if any(reader.found[keyword] for keyword in kind.keywords))
    return next(kinds, KINDS[0]).declared(reader)
