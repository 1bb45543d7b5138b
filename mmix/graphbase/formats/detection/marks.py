"""Formats that show themselves by how a file begins, or by its suffix."""

from __future__ import annotations

import re
from itertools import islice

from mmix.graphbase.formats import adjacency
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.graph_file import GraphFile

DOT_SPACE = r"(?:\s++|//.*+|\#.*+|/\*(?s:.*?)\*/)*+"

_DOT_NAME = r'"(?:[^"\\]|\\.)*+"|<[^{]*>'
_MARKS = {
    "mtx": r"(?i)\s*+%%?MatrixMarket",
    "gb": r"(?s:.{0,10000}?)(?m:^) ?\* GraphBase graph \(",
    # An edge list from networkx may begin `graph x {}`.
    "dot": rf"(?i){DOT_SPACE}(strict\s++)?(di)?graph\b{DOT_SPACE}"
    rf"(?:(?:{_DOT_NAME})(?:\s*+\+\s*+(?:{_DOT_NAME}))*+|[\w.-]*+){DOT_SPACE}"
    rf"\{{(?!'|\}}\s*+[^\s;])",
    "graphml": r"\s*+<(?s:.{0,100000}?)(?<=<)(\w+:)?graphml\b",
    "gml": r'(?i)(?:\s++|#.*+|(?!graph)[a-z]\w*+\s++(?:"[^"]*+"|[\d.]++)){0,99}+graph\s*+\[',
    "pajek": r"(?i)(?:.*+\n){0,100}?[ \t]*+\*vertices\s+\d",
    "dimacs": r"(?:\s++|[c%#].*+)*+(?:.*+\n){0,3}?p[ \t]++[A-Za-z]++(?:[ \t]++\d++){2}\s",
}
_SUFFIXES = {  # each with what the text must also have, since an edge list may be called anything
    ".gb": ("gb", ""),
    ".mtx": ("mtx", ""),
    ".adjlist": ("adjacency", ""),
    ".dot": ("dot", "{\n"),
    ".gv": ("dot", "{\n"),
    ".gml": ("gml", "["),
    ".graphml": ("graphml", "<"),
}
_DATA_LINE = re.compile(r"^[ \t]*+[^\s#%/].*", re.MULTILINE)
_WITH_ARROW = re.compile(r"\s*+\d++\s*+(?:--?>|→)[\d\s,]*+")
_GRAPHBASE_DATA = re.compile(r'(?:.*+\n){0,9}?\* File "\w+\.dat"')


def _has_lists(text: str) -> bool:
    """Whether the lines are like `0: 1 2`, `0 1,7 2,5` or `0 -> 1 2 3`."""
    lines = [line[0] for line in islice(_DATA_LINE.finditer(text), 100)]
    lines = [line for line in lines if not line.strip().isdigit()]
    if all(map(_WITH_ARROW.fullmatch, lines)):
        return any(len(re.findall(r"\d+", line)) > 3 for line in lines)
    lists = list(filter(adjacency.WITH_LENGTHS.match, lines))
    if not any("\t" in line or line.count(",") > 1 for line in lists):
        lists = list(filter(adjacency.WITH_COLON.match, lines))
    return 2 * len(lists) > len(lines)


def marked_format(file: GraphFile) -> str | None:
    """The format, or None for a plain table."""
    text = file.text if file.text.endswith("\n") else file.text + "\n"
    options = file.options
    if OWN.match(text):
        return "edges"
    for format, pattern in _MARKS.items():
        if re.match(pattern, text):
            return format
    if options.columns is not None or options.separator:
        return None
    if _GRAPHBASE_DATA.match(text):
        hint = "use roget() or words() with --sgb-data FOLDER"
        raise file.error(
            "the file is GraphBase data, from which generators make graphs", None, hint
        )
    format, sign = _SUFFIXES.get(file.suffix, ("", ""))
    if format and sign in text and (format == "adjacency" or not options.skip):
        return format
    return "adjacency" if _has_lists(text) else None
