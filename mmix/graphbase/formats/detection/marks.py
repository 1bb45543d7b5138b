"""Formats that show themselves by how a file begins, or by its suffix."""

from __future__ import annotations

import re
from itertools import islice

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.formats import adjacency
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.graph_file import GraphFile

DOT_SPACE = r"(?:\s++|//.*+|\#.*+|/\*(?s:.*?)\*/)*+"

_BINARY = (
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\x1f\x8b", "compressed, but not by gzip alone"),
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "a spreadsheet workbook or a zip archive"),
    (rb"(?s:.{257})ustar[ \0]", "a tar archive"),
    (rb"\{\\rtf|%PDF-", "a formatted document"),
)
_COMMENTS = r"(?:\s++|[#%].*+)*+"
_NAME = r"[^\s{,;]++[ ,;\t]"  # with the separator after it
_MARKS = {
    "mtx": r"(?i)\s*+%%?MatrixMarket",
    "gb": r"(?s:.{0,10000}?)(?m:^) ?\* GraphBase graph \(",
    # An edge list from networkx may begin `graph x {}`.
    "dot": rf"(?i){DOT_SPACE}(strict\s++)?(di)?graph\b{DOT_SPACE}"
    rf'("(?:[^"\\]|\\.)*+"|[\w.-]*+){DOT_SPACE}\{{(?!\'|\}}\s*+[^\s;])',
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
_FOREIGN = (  # the name of a format, its suffixes, and how it begins
    ("UCINET's DL format", (".dl",), r"(?i)\s*+dl[\s,]++(n[rcm]?|format|type)[\s=]++\w++[\s,]"),
    (
        "the LGL format",
        (".lgl",),
        r"(?:# \S++\n++(?:(?:[\w.]++|[^#\d\s]\w*+ [\d.]++)\n++)*+){2,}+\Z",
    ),
    ("the Trivial Graph Format", (".tgf",), r"(?:\d++(?: [^\d\s].*+)?\n)++#\n\d"),
    (
        "networkx's multiline form of adjacency lists",
        (),
        rf"{_COMMENTS}(?:{_NAME}0\n)*+{_NAME}\d++\n{_NAME}\{{['}}]",
    ),
    ("Cytoscape's SIF format", (".sif",), None),
    ("the graph6 format", (".g6", ".s6", ".d6"), r">>(di)?(graph|sparse)6<<"),
    ("the GDF format", (), r"(?i)\s*+nodedef>"),
    ("the LEDA format", (), rf"{_COMMENTS}LEDA\.GRAPH"),
    ("the TSPLIB format", (), r"NAME ?:.*+\n(?:.*+\n){0,9}?DIMENSION ?:"),
    ("the DGS format", (), r"DGS00\d\n"),
    ("Tulip's format", (), r"\s*+\(tlp "),
    ("the GEXF format", (), r"\s*+<(?s:.{0,1000}?)(?<=<)gexf\b"),
    ("a kind of XML or HTML", (), r"\s*+<(\?xml|svg|!DOCTYPE|!--|html)"),
    (
        "JSON with objects, or a Python dictionary",
        (),
        rf"""{_COMMENTS}(\w++\s*+=\s*+)?(\[\s*+)?\{{\s*+("[^"]*+"|'[^']*+'|\w++)\s*+:""",
    ),
    ("Cytoscape's form of a table", (), r'(?i)"?SUID"?,(?!.*source)'),
    ("the GraphBase's .dat format", (), r'(?:.*+\n){0,9}?\* File "\w+\.dat"'),
    ("KONECT's bipartite format", (), r"% ?bip\s"),
)
_DATA_LINE = re.compile(r"^[ \t]*+[^\s#%/].*", re.MULTILINE)
_WITH_ARROW = re.compile(r"\s*+\d++\s*+(?:--?>|→)[\d\s,]*+")
_CONVERT = "save the arcs as an edge list, or as CSV with the columns source and target"


def refuse_foreign(data: bytes, name: str) -> None:
    """Raise InputError for a file that is known not to be text."""
    for pattern, what in _BINARY:
        if re.match(pattern, data):
            hint = "unpack it first" if "compressed" in what or "tar" in what else _CONVERT
            raise InputError(Diagnostic(f"the file is {what}", name, hint=hint))


def _is_metis(file: GraphFile) -> bool:
    """Its first line gives n, and each vertex then has a line, perhaps an empty one."""
    if file.suffix not in (".graph", ".metis"):
        return False
    first, *rest = re.sub(r"(?m)^%.*\n?", "", file.text).lstrip().split("\n")
    sizes = re.fullmatch(r"(\d{1,20})(\s+\d+){1,3}\s*", first)
    return bool(sizes and sum(map(bool, rest)) <= int(sizes[1]) <= len(rest))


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
    """The format, or None for a plain table. Raises InputError for one that is not read."""
    text = file.text if file.text.endswith("\n") else file.text + "\n"
    if OWN.match(text):
        return "edges"
    for format, pattern in _MARKS.items():
        if re.match(pattern, text):
            return format
    for what, suffixes, begins in _FOREIGN:
        if file.suffix in suffixes or (begins and re.match(begins, text)):
            hint = "use roget() or words() with --sgb-data FOLDER" if ".dat" in what else _CONVERT
            raise file.error(f"the file is in {what}, which is not read", None, hint)
    if _is_metis(file):
        raise file.error("the file is in the METIS format, which is not read", None, _CONVERT)
    format, sign = _SUFFIXES.get(file.suffix, ("", ""))
    if format and sign in text:
        return format
    return "adjacency" if _has_lists(text) else None
