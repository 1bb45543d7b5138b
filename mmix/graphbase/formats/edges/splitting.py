"""Cuts the lines of an edge list into fields.

Comments go first, and whatever is in quotes or parentheses is hidden behind a NUL and a number,
so that the rest can be split without regard to it.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import INTEGER, NUMBER
from mmix.graphbase.read_options import ReadOptions

MIXED = "this line is not separated as the others are, so its names are unclear"
QUOTE_HINT = 'put a name that has spaces or separators in "quotes"'

_BEGINS = r"(?<![^\s,;|>→])"
_ENDS = r"(?=[\s,;|→]|-+>|=>|$)"
# `#N/A` and its kin are a spreadsheet's errors, and must not vanish as comments.
_SPECIAL = re.compile(
    rf"""(?P<comment> ^[^\S\n]*+ (?: \#(?!N/A|[A-Z/0]++[!?]) | % | // | ``` | sep=.$
                                  | [-=_*][-=_*+| ]{{2,}}+$ ) .*
                    | (?<=\s) (?:\#|%|//) (?!\S) .*
                    | (?<=\d\s) \#(?!\d) .* )
      | (?<=\s) \{{ (?P<data> (?: '\w++':\ [^{{}}\n]*+ )? ) \}} [ ]*+ $
      | {_BEGINS} (?: " (?P<double> (?:[^"\n]|"")*+ ) "
                    | ' (?P<single> [^'\n]*+ ) '
                    | “ (?P<curly> [^“”\n]*+ ) ” ) {_ENDS}
      | (?P<group> \( [^()"\n]*+ \) )
      | {_BEGINS} (?P<unclosed> " )
    """,
    re.VERBOSE | re.MULTILINE,
)
_CUT = "\0cut"  # stands for a comment
_HIDDEN = re.compile(r"\0(\d+)\0")
_ARROW = re.compile(r"--?>|=>|→")
ANY_SEPARATOR = re.compile(r"(?:--?>|=>|[→,;|\s])++")
_STRONG_SEPARATOR = re.compile(r"->|=>|[→,;]")
_SEPARATORS = {  # in order of preference
    "->": _ARROW,
    "\t": re.compile(r"[^,;|\s] *+\t\s*+[^,;|\s]"),
    ";": re.compile(";"),
    ",": re.compile(","),
    "|": re.compile(r"\|"),
}
_SPACED_PAIR = re.compile(r"\d++\s++\d++")  # as in `1 2,5`, an arc and its weight
_AFTER_TIP = re.compile(r"[,;\t]|: ")
_EXACT_FIELD = re.compile(r'"(?:[^"\\]|\\.)*+"(?!\S)|\S+')
_AS_AN_ARC = re.compile(r"\s*+(?:#|%|//)[^\s#%!][^\s,;]*+(?:[,;\t].*+| \S++\s*+)")
_WEIGHT_ITEM = re.compile(r"'weight': ([^{},\s]++)")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff]")
_SAMPLE = 2000  # lines that decide on the separator


def normalized(text: str) -> str:
    """Text in which names that look the same are the same."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text).replace("\xa0", " "))


@dataclass(slots=True)
class SplitLine:
    """A line's fields. `whole` is its text, if it is not separated as the other lines are."""

    line: int
    fields: list[str]
    whole: str | None = None


class Splitter:
    """`comments` gets the lines with a comment that is among the data, or looks like an arc."""

    def __init__(self, file: GraphFile, text: str) -> None:
        self.file, self.text = file, text
        self.separator = " "
        self.comments: list[int] = []
        self._hidden: list[str] = []

    def exact_rows(self) -> list[SplitLine]:
        """The rows where only spaces separate, and a name in quotes is a JSON string."""
        rows = []
        for line, text in enumerate(self.text.split("\n"), 1):
            if (fields := _EXACT_FIELD.findall(text)) and not fields[0].startswith("#"):
                if any(f[0] != '"' and _STRONG_SEPARATOR.search(f) for f in fields):
                    raise self.file.error("in an exact file only spaces separate", line, QUOTE_HINT)
                try:
                    rows.append(
                        SplitLine(line, [json.loads(f) if f[0] == '"' else f for f in fields])
                    )
                except ValueError:
                    raise self.file.error("a name in quotes is not a JSON string", line) from None
        return rows

    def rows(self, separator: str | None = None) -> list[SplitLine]:
        """The rows, cut at the separator; by default, the one that most of them use."""
        lines = _SPECIAL.sub(self._hide, self.text).split("\n")
        written = self.text.split("\n")
        rows: list[SplitLine] = []
        commented = {k for k, text in enumerate(lines, 1) if text.endswith(_CUT)}
        for line in commented:
            lines[line - 1] = lines[line - 1].removesuffix(_CUT)
        self.separator = separator or usual_separator(lines)
        for line, text in enumerate(lines, 1):
            if (row := self._row(line, text, self.separator)).fields:
                rows.append(row)
            if line in commented and (rows or _AS_AN_ARC.fullmatch(written[line - 1])):
                self.comments.append(line)
        return tidied(rows, lines, self.separator)

    def _hide(self, match: re.Match[str]) -> str:
        match kind := match.lastgroup or "":
            case "comment":
                return _CUT
            case "data":
                weight = _WEIGHT_ITEM.search(match[kind])
                if match[kind] not in ("", weight and weight[0]):
                    self.file.assume("of what is between braces, only `weight` is read")
                return weight[1] if weight else ""
            case "unclosed":
                line = self.text.count("\n", 0, match.start()) + 1
                message = "a quote is not closed, or its name goes on after it"
                separator = ReadOptions(separator=usual_separator(self.text.split("\n")))
                advice = 'inside quotes, write "" for a quote'
                raise self.file.refusal(message, line, separator, advice=advice)
        self._hidden.append(match[kind].replace('""', '"') if kind == "double" else match[kind])
        return f"\0{len(self._hidden) - 1}\0"

    def _shown(self, text: str) -> str:
        return _HIDDEN.sub(lambda match: self._hidden[int(match[1])], text)

    def _row(self, line: int, text: str, separator: str) -> SplitLine:
        text = _trimmed(text)
        if separator == "->" and _is_chain(text):
            message = "this may be a path of two arcs, or one arc with a weight"
            raise self.file.error(
                message, line, "write one arc on a line, as `a -> b` or `a -> b, 5`"
            )
        whole = None
        if (fields := _split(text, separator)) is None:
            fields, whole = ANY_SEPARATOR.split(text.strip()), self._shown(text.strip())
        if "\0" in text:
            fields = [self._shown(field) for field in fields]
        while fields and not fields[-1]:
            fields.pop()
        return SplitLine(line, fields, whole)


def _trimmed(text: str) -> str:
    return text.rstrip().rstrip(",;| \t")


def _is_chain(text: str) -> bool:
    parts = _ARROW.split(text)
    return len(parts) > 2 and all(NUMBER.fullmatch(part.strip()) for part in parts)


def usual_separator(lines: list[str]) -> str:
    """The separator on most lines that have any; a space unless another is on half of them."""
    divided: Iterator[str] = filter(ANY_SEPARATOR.search, (_trimmed(t).strip() for t in lines))
    sample = list(islice(divided, _SAMPLE))
    votes = {s: sum(bool(p.search(text)) for text in sample) for s, p in _SEPARATORS.items()}
    best = max(votes, key=votes.__getitem__)
    return best if sample and 2 * votes[best] >= len(sample) else " "


def _split(text: str, separator: str) -> list[str] | None:
    """The fields of a line, or None if it seems to be separated in another way."""
    if separator == " ":
        return None if _STRONG_SEPARATOR.search(text) else text.split()
    fields = _split_at_arrow(text) if separator == "->" else text.split(separator)
    fields = [field.strip() for field in fields]
    if len(fields) == 1:
        return None if ANY_SEPARATOR.search(fields[0]) else fields
    has_spaced_pair = len(fields) == 2 and any(map(_SPACED_PAIR.fullmatch, fields))
    return None if has_spaced_pair and any(map(INTEGER.fullmatch, fields)) else fields


def _split_at_arrow(text: str) -> list[str]:
    """`a -> b`, where a weight may follow after some other separator."""
    fields = _ARROW.split(text)
    if len(fields) != 2:
        return fields
    tail, rest = fields[0].split(), fields[1].split()
    parts = _AFTER_TIP.split(fields[1].strip(), 1)
    if INTEGER.fullmatch(fields[0].strip()) and len(parts) == 1:
        parts = parts[0].split(":")  # as Rosalind has it
    if len(parts) == 2 and NUMBER.fullmatch(parts[1].strip()):
        return [fields[0], *parts]
    if len(tail) == 1 and len(rest) == 2 and NUMBER.fullmatch(rest[1]):
        return tail + rest
    return [fields[0], *re.split("[,;]", fields[1])]


def tidied(rows: list[SplitLine], lines: list[str], separator: str) -> list[SplitLine]:
    """The rows without empty columns. An odd row is accepted if its names are known or integers."""
    if not all(all(row.fields) for row in rows):
        # Tabs that differ in number from line to line only align; they mark no empty cells.
        aligned = separator == "\t" and len({t.count("\t") for t in lines if "\t" in t}) > 1
        used = {k for row in rows for k, field in enumerate(row.fields) if field}
        for row in rows:
            row.fields = [f for k, f in enumerate(row.fields) if f or (k in used and not aligned)]
    if odd := [row for row in rows if row.whole is not None]:
        known = {name for row in rows if row.whole is None for name in row.fields}
        for row in odd:
            if row.whole in known:
                row.fields, row.whole = [row.whole or ""], None
            elif len(row.fields) <= 3 and all(
                f in known or INTEGER.fullmatch(f) for f in row.fields
            ):
                row.whole = None
    return [row for row in rows if row.fields]
