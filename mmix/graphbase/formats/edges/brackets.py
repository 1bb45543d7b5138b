"""Lists as Python, JSON, C and numpy print them: `[(0, 1), (1, 2)]`, or `[0, 1],` on each line."""

from __future__ import annotations

import ast
import re

from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.graph_file import GraphFile

_STRING = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'"""
_OPEN, _CLOSE = r"[\[({]", r"[\])}]"
_INSIDE = rf"""(?:{_STRING}|[^\[\](){{}}"':#])*+"""
_GAP = r"(?:[\s,;]++|(?:#|//|```).*+)*+"
_START = re.compile(rf"{_GAP}(?:\w++\s*+=\s*+)?(?P<outer>{_OPEN}{_GAP}(?={_OPEN}|\]{_GAP}\Z))?")
_ITEM = re.compile(rf"{_OPEN}({_INSIDE}){_CLOSE}{_GAP}")
_END = re.compile(rf"{_CLOSE}{_GAP}\Z")
_FIELD = re.compile(rf"{_STRING}|[^\s,]++")
_PHRASE = re.compile(rf"{_STRING}|[^\s,][^,\n]*+")
# In these, each pair in parentheses is the name of one vertex, as networkx has it in grids.
_TUPLE_ARC = re.compile(r"^[ \t]*+\([^()\n]*+\)[^()\n]*+\([^()\n]*+\)(?:[^(),\n]|,\s*\d)*+$", re.M)


def is_bracketed(text: str) -> bool:
    start = _START.match(text)
    if not start or start["outer"]:
        return bool(start)
    item = _ITEM.match(text, start.end())
    if not item or not ("," in item[1] or re.fullmatch(r"[\s\d.-]+", item[1])):
        return False
    return (item.end() == len(text) or text[item.end()] in "[({") and not _TUPLE_ARC.search(text)


def _name(field: str, file: GraphFile, line: int) -> str:
    if field[0] not in "\"'":
        return field.strip()
    try:
        text: str = ast.literal_eval(field) if "\\" in field else field[1:-1]
        return text.encode("utf-16", "surrogatepass").decode("utf-16")  # JSON splits some letters
    except (SyntaxError, ValueError):
        raise file.error(f"the string {field[:40]} is not well formed", line) from None


def bracketed_rows(file: GraphFile, text: str) -> list[SplitLine]:
    """The fields of each innermost pair of brackets."""
    start = _START.match(text)
    assert start is not None
    at, rows = start.end(), []
    line = text.count("\n", 0, at) + 1
    while item := _ITEM.match(text, at):
        fields = (_PHRASE if "," in item[1] else _FIELD).findall(item[1])
        if not fields:
            raise file.error("these brackets are empty, so this is no list of pairs", line)
        rows.append(SplitLine(line, [_name(field, file, line) for field in fields]))
        line, at = line + item[0].count("\n"), item.end()
    if not (_END.match(text, at) if start["outer"] else at == len(text)):
        message = "expected a pair such as (1, 2)" if at < len(text) else "the list is not closed"
        raise file.error(message, min(line, text.count("\n")))
    return rows
