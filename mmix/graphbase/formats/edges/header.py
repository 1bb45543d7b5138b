"""Tells the titles and the header of an edge list from its data, and which column is which."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from mmix.graphbase.formats.arcs import are_consecutive
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.weights import INTEGER, NUMBER, WEIGHT

MAX_HEADING = 30  # lines

_ROLES = (
    re.compile("source|src|from|tail|start|origin|parent|predecessor|caller|von|1"),
    re.compile("target|tgt|dst|dest|destination|to|tip|head|end|child|successor|callee|nach|2"),
    WEIGHT,
    re.compile("type|directed"),
)
_FILLER = re.compile(r"node|vertex|name|id|\(.*|[\W_]")
_R_NAMES = {"V1": "from", "V2": "to", "X1": "from", "X2": "to"}
_NO_NAME = re.compile(r"|#|Unnamed: 0|\.\.\.1")
_INDEX = re.compile("id|index|idx|no|nr|row|edge|edge_?id|x", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """Where a line has what. `direction` may say that an edge is undirected."""

    tail: int = 0
    tip: int = 1
    weight: int | None = None
    direction: int | None = None
    header: tuple[str, ...] = ()
    are_named: bool = False
    """Whether the header has known words for tail and tip."""

    @classmethod
    def at(cls, places: list[int]) -> Columns:
        """The columns with the tail, the tip and perhaps the weight."""
        return cls(places[0], places[1], places[2] if len(places) > 2 else None)

    def ends(self, row: SplitLine) -> list[str]:
        """The tail and the tip, as far as the row has them."""
        return [row.fields[k] for k in (self.tail, self.tip) if k < len(row.fields)]

    def numbers(self, weighted: bool = True) -> str:
        """The value of --columns that chooses these."""
        places = (self.tail, self.tip, self.weight if weighted else None)
        return ",".join(str(k + 1) for k in places if k is not None)

    def title(self, place: int) -> str:
        """What a report calls a column."""
        name = self.header[place] if place < len(self.header) else ""
        return f"`{name[:40]}`" if name else f"column {place + 1}"


def column_places(chosen: list[int | str], header: list[str]) -> list[int]:
    """The places of the columns that --columns gives; none, if the header lacks a name."""
    folded = [name.lstrip("#% ").casefold() for name in header]
    places = []
    for column in chosen:
        if isinstance(column, int):
            places.append(column)
        elif column in header:
            places.append(header.index(column))
        elif column.lstrip("#% ").casefold() in folded:
            places.append(folded.index(column.lstrip("#% ").casefold()))
        else:
            return []
    return places


def _roles(fields: list[str]) -> list[int | None]:
    fields = [_R_NAMES.get(field, field) for field in fields]
    words = [_FILLER.sub("", f.lower()) if any(map(str.isalpha, f)) else "" for f in fields]
    return [next((k for k, w in enumerate(words) if role.fullmatch(w)), None) for role in _ROLES]


def is_header(row: SplitLine) -> bool:
    """Whether the line has known names of columns, those of R, or an unnamed index."""
    fields = row.fields
    tail, tip, weight, _ = _roles(fields)
    return (
        (tail is not None and tip is not None)
        or (weight == 2 and len(fields) == 3 and not any(map(NUMBER.fullmatch, fields)))
        or (len(fields) > 2 and bool(_NO_NAME.fullmatch(fields[0])))
    )


def is_default_header(row: SplitLine) -> bool:
    """Whether this is what pandas or R writes for want of names. It may as well be an arc."""
    return is_numeric(row) or all(field in _R_NAMES for field in row.fields[:2])


def has_weights(rows: list[SplitLine], column: int) -> bool:
    return any(NUMBER.fullmatch(field) for row in rows for field in row.fields[column : column + 1])


def are_counted(rows: list[SplitLine]) -> bool:
    """Whether the first column counts the lines."""
    return are_consecutive([row.fields[0] for row in rows])


def columns_of(header: SplitLine, rows: list[SplitLine]) -> Columns:
    """Columns in unknown words are tail, tip and weight, after any index."""
    fields = header.fields
    if rows and all(len(row.fields) == len(fields) + 1 for row in rows) and are_counted(rows):
        fields = ["", *fields]  # as R's write.table has it
    tail, tip, weight, direction = _roles(fields)
    are_named = tail is not None and tip is not None
    if tail is None or tip is None:
        index = _NO_NAME.fullmatch(fields[0]) or (_INDEX.fullmatch(fields[0]) and are_counted(rows))
        tail = 1 if index and len(fields) > 2 and weight != 2 else 0
        tip = tail + 1
        if weight is None or weight <= tip:
            weight = tip + 1 if tip + 1 < len(fields) and has_weights(rows, tip + 1) else None
    elif weight is None and "V3" in fields and has_weights(rows, fields.index("V3")):
        weight = fields.index("V3")
    return Columns(tail, tip, weight, direction, tuple(fields), are_named)


def is_numeric(row: SplitLine) -> bool:
    """Whether the row begins with two integers, or is one."""
    return all(map(INTEGER.fullmatch, row.fields[:2]))


def _shape(row: SplitLine) -> tuple[int, bool]:
    return len(row.fields), has_weights([row], 2)


def _well_formed(row: SplitLine, last: SplitLine) -> bool:
    shapes = ((1, False), (2, False), (3, True), _shape(last))
    return row.whole is None and _shape(row) in shapes


def _unrelated_rows(rows: list[SplitLine]) -> list[SplitLine]:
    """The first lines, as far as they share no names with the others."""
    uses = Counter(field for row in rows for field in set(row.fields))
    for k, row in enumerate(rows[:MAX_HEADING]):
        shared = [uses[field] > 1 for field in row.fields]
        if _well_formed(row, rows[-1]):
            belongs = any(shared[:2])
        else:
            belongs = all(shared[:2]) or all(shared[1:])
        if not is_header(row) and (is_numeric(row) or belongs):
            return rows[:k]
    return rows[:MAX_HEADING]


def _names_recur(row: SplitLine, rest: list[SplitLine]) -> bool:
    """Whether its words name vertices; for `node1 node2`, `node3` shows that too."""

    def stem(name: str) -> str:
        return re.sub(r"(?<=\D)\d+$", "0", name)

    columns = columns_of(row, rest)
    ends = {stem(columns.header[k]) for k in (columns.tail, columns.tip)}
    others = (other.fields[:2] for other in rest if other.fields != row.fields)
    could_be_arc = row.whole is None and _shape(row) in ((2, False), (3, True))
    return could_be_arc and bool(row.fields[0]) and any(stem(f) in ends for o in others for f in o)


def find_header(rows: list[SplitLine], separator: str) -> int | None:
    """The place of a header in known words, or of the 0,1 that pandas puts above names."""
    for k, row in enumerate(_unrelated_rows(rows)):
        has_empty_column = not row.fields[0] and not rows[-1].fields[0]  # and so no index
        if is_header(row) and (not has_empty_column or columns_of(row, []).are_named):
            is_only_arc = is_default_header(row) and all(len(r.fields) < 2 for r in rows[k + 1 :])
            return None if is_only_arc or _names_recur(row, rows[k + 1 :]) else k
    if len(rows) > 1 and separator in ",;\t" and len(fields := rows[0].fields) > 1:
        named = not any(INTEGER.fullmatch(name) for row in rows[1:] for name in row.fields[:2])
        if named and fields == list(map(str, range(len(fields)))):
            return 0
    return None


def count_titles(rows: list[SplitLine]) -> int:
    """Lines are titles if they cannot be data, or are words while all the data are integers."""
    if not rows or is_header(rows[0]):
        return 0
    count = len(_unrelated_rows(rows))
    if len(rows) - count > 1 and all(map(is_numeric, rows[count:])):
        return count
    return next((k for k, row in enumerate(rows[: count + 1]) if _well_formed(row, rows[-1])), 0)
