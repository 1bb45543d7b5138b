"""Turns arcs, in the order of their making, into the records that the GraphBase would hold.

There a new arc goes to the front of its tail's list, and an edge is two neighbouring records,
of which the first leaves the lesser vertex.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.graph import Column, Graph, Ints, Records
from mmix.graphbase.limits import MAX_SGB_ARCS, MAX_SGB_VERTICES
from mmix.graphbase.records import NULL

_SPARE_VERTICES = 4
_ARCS_PER_BLOCK = 102


def check_sgb_size(n: int, m: int) -> None:
    """Raise InputError unless a generator of the GraphBase may make so many vertices and arcs."""
    if n > MAX_SGB_VERTICES or m > MAX_SGB_ARCS:
        raise InputError(
            f"the graph is too large: the limit for the GraphBase's generators is "
            f"{MAX_SGB_VERTICES:,} vertices and {MAX_SGB_ARCS:,} arcs"
        )


@dataclass(frozen=True)
class Links:
    """Arcs, or edges if not `directed`, in the order of their making."""

    tails: Ints
    tips: Ints
    lengths: Ints
    directed: bool
    utilities: Mapping[str, Ints] = field(default_factory=dict)

    def as_arcs(self) -> Links:
        """An entry for each arc record."""
        if self.directed:
            return self
        ends = np.sort(np.column_stack((self.tails, self.tips)))
        utilities = {name: column.repeat(2) for name, column in self.utilities.items()}
        return Links(ends.ravel(), ends[:, ::-1].ravel(), self.lengths.repeat(2), True, utilities)


def _padded(columns: Mapping[str, Ints], spare: int) -> dict[str, Column]:
    return {
        name: np.pad(column, (0, spare), constant_values=NULL * (name in ("arcs", "tip", "next")))
        for name, column in columns.items()
    }


def build(id: str, names: list[str], links: Links, **utilities: Ints) -> Graph:
    """The graph, with its records; `utilities` are integer fields u to z of the vertices."""
    arcs = links.as_arcs()
    n, m = len(names), len(arcs.tips)
    # Newest first; but the two records of a loop stay in order.
    newest = np.arange(m)[::-1] ^ int(not links.directed)
    order = newest[np.argsort(arcs.tails[newest], kind="stable")]
    starts = arcs.tails[order].searchsorted(np.arange(n + 1))
    first, past = starts[:-1], starts[1:]
    heads, following = np.full(n, NULL), np.full(m, NULL)
    heads[past > first] = order[first[past > first]]
    following[order[:-1]] = order[1:]
    following[order[past[past > first] - 1]] = NULL
    used = {*utilities, *arcs.utilities}
    records = Records(
        "".join("I" if name in used else "Z" for name in "uvwxyzab") + "Z" * 6,
        {"id": [id], "n": np.array([n]), "m": np.array([m])},
        {
            "name": names + [""] * _SPARE_VERTICES,
            **_padded({"arcs": heads, **utilities}, _SPARE_VERTICES),
        },
        _padded(
            {"tip": arcs.tips, "next": following, "len": arcs.lengths, **arcs.utilities},
            -m % _ARCS_PER_BLOCK,
        ),
    )
    return Graph(id, starts, arcs.tips[order], names, arcs.lengths[order], records)
