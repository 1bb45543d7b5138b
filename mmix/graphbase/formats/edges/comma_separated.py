"""CSV by its own rules: a field in quotes may hold anything, and `#` and `%` are text."""

from __future__ import annotations

import csv
import re

from mmix.graphbase.formats.edges.splitting import ANY_SEPARATOR, SPACED_INTEGERS, SplitLine

_COMMENT = re.compile(r"\s*+(?:\#(?!N/A|[A-Z/0]++[!?])|%|//|```|sep=.$|[-=_*]{3})")
_SURELY_COMMENT = re.compile(r"\s*+(?:(?:\#++|%++|//) |sep=.$|[-=_*\s,;]++$)")
_NUMBER_AND_COMMENT = re.compile(r"(-?[\d.]++)\s++(?:#|//).*")
_MARK = re.compile(r"^(?:#(?!N/A)|%|//)|\s(?:#|%|//)(?!\S)")
_QUOTED = re.compile(r'"[^"]*+"?')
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


def csv_rows(lines: list[str], start: int, delimiter: str) -> tuple[list[SplitLine], list[int]]:
    """The records from line `start` on, and the lines with comments. Raises csv.Error.

    CSV has no comments, but people write them: a line with # and a space, or with # and no
    delimiter, is one.
    """
    rows, comments = [], []
    reader = csv.reader(
        (f"{text}\n" for text in lines[start - 1 :]),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    line = start
    for fields in reader:
        text = lines[line - 1]
        if _COMMENT.match(text) and (len(fields) == 1 or _SURELY_COMMENT.match(text)):
            comments.append(line)
        elif any(fields := [_bare(field, text) for field in fields]):
            while not fields[-1]:
                fields.pop()
            cut = _NUMBER_AND_COMMENT.fullmatch(fields[-1])
            if cut and not text.rstrip().endswith('"'):
                fields[-1] = cut[1]
                comments.append(line)
            odd = ANY_SEPARATOR.search if len(fields) == 1 else SPACED_INTEGERS.fullmatch
            if '"' not in text and any(map(odd, fields[:2])):
                whole = text.strip().rstrip(delimiter)
                rows.append(SplitLine(line, ANY_SEPARATOR.split(whole), whole))
            else:
                rows.append(SplitLine(line, fields))
        line = start + reader.line_num
    return rows, comments
