"""Running the model of a written proof, ghosts and all, on a small graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

from mmix.inputs.graphs.layout import GraphLayout
from mmix.proof.trusted.paths import START, Goal, Model, Path
from mmix.proof.trusted.terms import VARIABLES, Clause, Term, all_of, implication
from mmix.proof.written.compiled import State, Table, counterexamples, evaluator, variables_in

_CELLS = 32  # and frames, that an invariant is tried on
_MOST_PATHS = 150  # a field's value is worked out from the state before, and that recursively


def _reachable(vertices: Collection[int], arcs: Collection[tuple[int, int]]) -> Table:
    pairs = {(x, x) for x in vertices}
    while more := {(x, tip) for x, y in pairs for tail, tip in arcs if tail == y} - pairs:
        pairs |= more
    return Table(lambda pair: pair in pairs or pair[0] == pair[1])


def first_state(model: Model, layout: GraphLayout) -> State:
    """The graph as it is laid out. Every other function is garbage."""
    graph = layout.graph
    vertices = range(layout.start, layout.sent, layout.vertex.size)
    arcs = range(layout.arcs, layout.names, layout.arc.size)
    state: State = defaultdict(int, N=graph.n, M=graph.m, Sent=layout.sent, End=layout.names)
    state |= {"Workspace": layout.workspace, "Octas": layout.workspace // 8}
    for name in (name for name, sort in model.sorts.items() if not sort.startswith("()")):
        state[name] = Table(lambda x: 1 + x % 251)
    state |= {"vertex": Table(vertices.__contains__), "arc": Table(arcs.__contains__)}
    for first, after, owner, ends in (
        ("first", "next", "tail", graph.tails.tolist()),
        ("rfirst", "rnext", "tip", graph.tips.tolist()),
    ):
        state[owner] = defaultdict(int, {a: vertices[k] for a, k in zip(arcs, ends, strict=True)})
        lists = {v: [*(a for a in arcs if state[owner][a] == v), 0] for v in vertices}
        state[first] = defaultdict(int, {v: own[0] for v, own in lists.items()})
        state[after] = defaultdict(int, (x for own in lists.values() for x in pairwise(own)))
    if "sequential" in layout.forms:
        starts = [layout.arcs + layout.arc.size * k for k in graph.starts.tolist()]
        state["first"].update(zip([*vertices, layout.sent], starts, strict=True))
    state["reach"] = _reachable(vertices, [(state["tail"][a], state["tip"][a]) for a in arcs])
    return state


def _with_names(path: Path, state: State) -> State | None:
    """The state, with the values that the path computes; None if one has no formula."""
    state = defaultdict(int, state)
    defined = {
        term[1]: term[2] for term in path.definitions if isinstance(term, tuple) and term[0] == "="
    }
    for name in path.names:
        if name not in defined:
            return None
        state[name] = evaluator(defined[name])(state)
    return state


def _after(path: Path, before: State) -> State:
    state: State = defaultdict(int, before)
    state |= {name: evaluator(value)(before) for name, value in path.values.items()}
    for name, function in path.functions.items():
        state[name] = Table(partial(_value_at, function("x"), before))
    return state


def _value_at(term: Term, state: State, x: int) -> int:
    return evaluator(term)(state, *[x for _ in variables_in(term)])


def false_claims(
    model: Model, invariants: Mapping[int, Sequence[Clause]], layout: GraphLayout
) -> Iterator[tuple[Path, Goal | Clause]]:
    """The goals and invariants that fail in a run, each with the path that led to it."""
    state, cut = first_state(model, layout), START
    vertices = range(layout.start, layout.sent, layout.vertex.size)
    arcs = range(layout.arcs, layout.names, layout.arc.size)
    cells = range(layout.workspace, layout.workspace + 8 * _CELLS, 8)
    records = {"vertex": vertices, "arc": arcs, "cell": cells, "frame": range(_CELLS)}
    choices = {name: records[kind] for kind in records for name in VARIABLES[kind]}

    def is_false(clause: Clause, state: State) -> bool:
        return next(counterexamples(clause)(state, choices), None) is not None

    for _ in range(_MOST_PATHS):
        taken = None
        for path in (path for path in model.paths if path.source == cut):
            if (named := _with_names(path, state)) is None:
                return
            for goal in path.goals:
                if is_false(implication(*goal.given, goal.claim), named):
                    yield path, goal
            if evaluator(all_of(*path.conditions))(named):
                taken = path, named
        if taken is None or taken[0].target is None:
            return
        state, cut = _after(*taken), taken[0].target
        yield from ((taken[0], clause) for clause in invariants[cut] if is_false(clause, state))
