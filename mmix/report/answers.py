"""An answer as lines of text: whole if it is short or asked for, else its beginning."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from mmix.errors import printable
from mmix.problems.answer_parts import (
    AnswerPart,
    Arcs,
    Groups,
    Items,
    Numbers,
    Pairs,
    Scalar,
    Values,
    Vertices,
)
from mmix.program.wording import plural
from mmix.report.text import page_width

_MOST_ITEMS = 40
_MOST_GROUPS = 10
_MOST_MEMBERS = 12


def vertex_name(name: str) -> str:
    """A name that can be told from its neighbours in a list."""
    name = printable(name)
    return f'"{name}"' if not name or re.search(r"[\s{}:→]", name) else name


def _words(items: list[Any] | dict[str, Any]) -> Iterator[str]:
    if isinstance(items, dict):
        return (f"{printable(key)}:{_plain(value)}" for key, value in items.items())
    return map(_plain, items)


def _plain(value: Any) -> str:
    if isinstance(value, list | dict):
        return f"[{' '.join(_words(value))}]"
    if isinstance(value, str):
        return printable(value) if value[:1] == "@" and " " not in value else vertex_name(value)
    return str(value).lower()


def _wrap(first: str, words: Iterable[str]) -> Iterator[str]:
    """Lines that begin with `first` and never break inside a word."""
    width, line = page_width(), first
    for word in words:
        if len(line) + len(word) >= width and line.strip():
            yield line
            line = "   "
        line += " " + word
    yield line


class AnswerText:
    """Writes listings out; `shortened` says whether anything was left out."""

    def __init__(self, graph: Any, everything: bool) -> None:
        self.graph = graph
        self.everything = everything
        self.shortened = False

    def lines(self, listing: AnswerPart) -> Iterator[str]:
        if isinstance(listing, Groups):
            return self._groups(listing)
        words = self._some(self._items(listing), len(listing), _MOST_ITEMS)
        size = f" ({len(listing):,})" if isinstance(listing, Arcs) and len(listing) else ""
        return _wrap(f"{printable(listing.title)}{size}:", words if len(listing) else ["none"])

    def _name(self, v: int) -> str:
        return vertex_name(self.graph.name(v))

    def _some(self, words: Iterable[str], total: int, most: int) -> Iterator[str]:
        if self.everything or total <= most:
            yield from words
        else:
            self.shortened = True
            yield from islice(words, most // 2)
            yield f"... and {total - most // 2:,} more"

    def _items(self, listing: Vertices | Arcs | Values | Numbers | Scalar | Items) -> Iterator[str]:
        name = self._name
        if isinstance(listing, Scalar):
            return iter(
                [
                    printable(listing.value)
                    if isinstance(listing.value, str)
                    else _plain(listing.value)
                ]
            )
        if isinstance(listing, Numbers):
            return map(str, listing.values)
        if isinstance(listing, Pairs):
            return (f"{printable(name)}:{_plain(value)}" for name, value in listing.items)
        if isinstance(listing, Items):
            return _words(listing.items)
        if isinstance(listing, Vertices):
            return map(name, listing.vertices)
        if isinstance(listing, Arcs):
            return (
                f"{name(v)}→{name(w)}" for v, w in zip(listing.tails, listing.tips, strict=True)
            )
        values = (listing.show(int(value)) for value in listing.values)
        shown = ("none" if value is None else vertex_name(str(value)) for value in values)
        return (f"{name(v)}:{value}" for v, value in enumerate(shown))

    def _braces(self, groups: Groups, k: int, most: int) -> list[str]:
        members = groups.group(k)
        words = list(self._some(map(self._name, members), len(members), most)) or [""]
        words[0] = "{" + words[0]
        words[-1] += "}"
        return words

    def _groups(self, groups: Groups) -> Iterator[str]:
        total = len(groups)
        note = f", {groups.note}" if groups.note and total > 1 else ""
        heading = plural(total, groups.title) + note + (":" if total else "")
        if len(groups.vertices) <= _MOST_ITEMS:
            words = (word for k in range(total) for word in self._braces(groups, k, _MOST_ITEMS))
            yield from _wrap(heading, words)
            return
        yield heading
        shown = total if self.everything or total <= _MOST_GROUPS else _MOST_GROUPS // 2
        for k in range(shown):
            size = plural(len(groups.group(k)), "vertex")
            yield from _wrap(f"  {size}:", self._braces(groups, k, _MOST_MEMBERS))
        if shown < total:
            self.shortened = True
            sizes = groups.starts[shown + 1 :] - groups.starts[shown:-1]
            least, most = int(sizes.min()), int(sizes.max())
            span = ("" if least == most else f"{least:,} to ") + plural(most, "vertex")
            yield f"  ... and {total - shown:,} more, of {span} each"
