"""CSV by its own rules: a field in quotes may hold anything, and `#` and `%` are text."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from mmix.graphbase.formats.edges.splitting import SplitLine

_COMMENT = re.compile(r"\s*+(?:\#(?!N/A|[A-Z/0]++[!?])|%|//|```|sep=.$|[-=_*]{3})")
_SURELY_COMMENT = re.compile(r"\s*+(?:(?:\#++|%++|//) |sep=.$|[-=_*\s,;]++$)")
_NUMBER_AND_COMMENT = re.compile(r"(-?[\d.]++)\s++(?:#|//).*")
_MARK = re.compile(r"^(?:#(?!N/A)|%|//)|\s(?:#|%|//)(?!\S)")
_QUOTED = re.compile(r'"[^"]*+"?')
_STAND_IN = "\0"  # for a separator of several characters; no text has it
_OTHER_QUOTES = re.compile(r"'([^']*+)'|“([^“”]*+)”")


def _bare(field: str, record: str) -> str:
    """Spaces round a field are no part of it, unless they are inside its quotes."""
    quoted = _OTHER_QUOTES.fullmatch(bare := field.strip())
    bare = quoted[quoted.lastindex or 0] if quoted else bare
    return field if bare != field and '"' in record and f'"{field}"' in record else bare


def first_mark(lines: list[str], rows: list[SplitLine]) -> int | None:
    """The first line with text, not in quotes, that would be a comment in other edge lists."""
    for row in rows:
        kept = ",".join(row.fields)
        if _MARK.search(kept) and _MARK.search(_QUOTED.sub('""', lines[row.line - 1])):
            return row.line
    return None


def _records(lines: list[str], separator: str, quotes: bool) -> Iterator[tuple[int, list[str]]]:
    """The fields of each record, and the number of lines before it."""
    if separator == " ":
        lines = [text.replace("\t", " ").strip() for text in lines]
    if not quotes:
        yield from enumerate(text.split(None if separator == " " else separator) for text in lines)
        return
    delimiter = separator if len(separator) == 1 else _STAND_IN
    texts = (text.replace(separator, delimiter) + "\n" for text in lines)
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=True)
    before = 0
    for fields in reader:
        yield before, [field.replace(delimiter, separator) for field in fields]
        before = reader.line_num


def csv_rows(lines: list[str], separator: str, quotes: bool) -> tuple[list[SplitLine], list[int]]:
    """The records, and the lines among them that have comments. Quotes may raise csv.Error.

    CSV has no comments, but people write them: a line with # and a space, or with # and no
    separator, is one.
    """
    rows: list[SplitLine] = []
    comments = []
    for before, fields in _records(lines, separator, quotes):
        line, text = before + 1, lines[before]
        if _COMMENT.match(text) and (len(fields) == 1 or _SURELY_COMMENT.match(text)):
            comments += [line] if rows else []
        elif any(fields := [_bare(field, text) for field in fields]):
            while not fields[-1]:
                fields.pop()
            cut = _NUMBER_AND_COMMENT.fullmatch(fields[-1])
            if cut and not text.rstrip().endswith('"'):
                fields[-1] = cut[1]
                comments.append(line)
            rows.append(SplitLine(line, fields))
    return rows, comments
