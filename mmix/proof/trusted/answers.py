"""What it means for an answer to be right, for each problem whose answer can be proved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mmix.problems.graphs.marks import QuickSearch
from mmix.problems.graphs.strong import StrongComponents
from mmix.program.problem import Problem
from mmix.proof.trusted.memory import FieldPlace, MemoryModel
from mmix.proof.trusted.terms import Clause, Term, all_of, implication, negation

ALGORITHM_VARIABLES: Mapping[Term, Term] = {
    "Q.w": "Sent",
    "Q.a": 0,
    "Q.s": "Sent",
    ("Q.MARK", "x"): 0,
}
"""Those of the algorithms below, with their first values. F(x) stands for a whole field."""


class Specification(NamedTuple):
    """`at_halt` must be true when the program halts.

    A problem that prescribes an order is specified by an algorithm. At each `step` its variables
    get new values, all at once. A proof says only when the steps are taken.
    """

    at_halt: Sequence[Clause]
    step: Mapping[Term, Term] = {}


def _strong_components(rep: str) -> Specification:
    """REP(x) is SENT plus a vertex with the same REP. REPs agree just within a component."""
    leader = ("-", (rep, "x"), "Sent")
    same_rep = ("=", (rep, "x"), (rep, "y"))
    reach_each_other = all_of(("reach", "x", "y"), ("reach", "y", "x"))
    return Specification(
        [
            implication(("vertex", "x"), ("vertex", leader)),
            implication(("vertex", "x"), ("=", (rep, leader), (rep, "x"))),
            implication(("vertex", "x"), ("vertex", "y"), ("=", same_rep, reach_each_other)),
        ]
    )


def _quick_search(mark: str, memory: MemoryModel) -> Specification:
    """Algorithm Q. A step visits an arc; or else pops the stack; or else tries the next root."""
    w, a, s = "Q.w", "Q.a", "Q.s"
    visits = negation(("=", a, 0))
    pops = all_of(("=", a, 0), negation(("=", s, "Sent")))
    tries = all_of(("=", a, 0), ("=", s, "Sent"), negation(("=", w, memory.start)))
    is_done = all_of(("=", a, 0), ("=", s, "Sent"), ("=", w, memory.start))
    u = ("ite", visits, ("tip", a), ("-", w, memory.vertex.size))
    marks_u = all_of(("or", visits, tries), ("=", ("Q.MARK", u), 0))
    return Specification(
        [implication(is_done), implication(("vertex", "x"), ("=", (mark, "x"), ("Q.MARK", "x")))],
        step={
            w: ("ite", tries, u, w),
            a: ("ite", visits, ("next", a), ("ite", pops, ("first", s), 0)),
            s: ("ite", marks_u, u, ("ite", pops, ("Q.MARK", s), s)),
            ("Q.MARK", "x"): ("ite", all_of(marks_u, ("=", "x", u)), s, ("Q.MARK", "x")),
        },
    )


def specification(problem: Problem, memory: MemoryModel) -> Specification | None:
    """None if the problem has none, or unless its field is an octabyte that is accessed whole."""
    fields = {}
    for name, offset in memory.vertex.fields.items():
        place = FieldPlace("vertex", offset, 8)
        if memory.vertex.width(name) == 8 and place in memory.slots:
            fields[name] = place.name
    if problem is StrongComponents and "REP" in fields:
        return _strong_components(fields["REP"])
    if problem is QuickSearch and "MARK" in fields and "sequential" not in memory.forms:
        return _quick_search(fields["MARK"], memory)
    return None
