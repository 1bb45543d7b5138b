"""The shape of a flow graph: its straight stretches, its loops, and the registers that matter."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from mmix.machine.decoding import Instruction
from mmix.proof.trusted.flow import Flow, Site
from mmix.proof.trusted.memory import FieldPlace
from mmix.proof.trusted.paths import Model
from mmix.proof.trusted.terms import Term, symbols


def stretches(flow: Flow) -> dict[Site, list[Site]]:
    """The sites that always run together, under the first of them. These cover all edges."""
    ways_in = Counter(
        [flow.entry, *(there for at in flow.leaving for there in flow.successors(at))]
    )
    found: dict[Site, list[Site]] = {}
    current: list[Site] = []
    for at, i in flow.instructions.items():
        if not current or ways_in[at] > 1:
            current = found[Site(at)] = []
        current.append(Site(at))
        if i.opcode.is_branch:
            joins = (e for e in flow.leaving[at] if e.target is not None and ways_in[e.target] > 1)
            found |= {edge.sites[1]: [edge.sites[1]] for edge in joins}
        if i.opcode.is_branch or not i.opcode.falls_through or not i.tetra:
            current = []
    return found


def steps(flow: Flow) -> dict[int, list[int]]:
    """What runs next after each instruction: a call goes to its subroutine, and POP goes back."""
    after = {
        at: [there for edge in edges if (there := edge.callee or edge.target) is not None]
        for at, edges in sorted(flow.leaving.items())
    }
    for call in flow.calls:
        for at in flow.exits(call.callee or 0):
            after[at].append(call.source + 4)
    return after


def nests(flow: Flow) -> dict[int, int]:
    """A number for each instruction, the same for those that lie on a loop together."""
    after = steps(flow)
    row = {at: k for k, at in enumerate(after)}
    matrix = np.zeros((len(row), len(row)), bool)
    for at, targets in after.items():
        matrix[row[at], [row[there] for there in targets]] = True
    labels = connected_components(csr_array(matrix), connection="strong")[1]
    return dict(zip(after, labels.tolist(), strict=True))


def _paths(after: Mapping[int, list[int]], cuts: Collection[int], entry: int) -> int | None:
    """How many paths these cuts leave; None if they leave a loop."""
    onward: dict[int, int | None] = {}

    def count(at: int) -> int | None:
        run = [at]
        while len(after[at]) == 1 and (at := after[run[-1]][0]) not in (*cuts, *onward, *run):
            run.append(at)
        onward.update(dict.fromkeys(run))
        ways = [1 if x in cuts else onward[x] if x in onward else count(x) for x in after[run[-1]]]
        total = None if None in ways else max(sum(filter(None, ways)), 1)
        onward.update(dict.fromkeys(run, total))
        return total

    ways = [onward[at] if at in onward else count(at) for at in (entry, *cuts)]
    return None if None in ways else sum(filter(None, ways))


def cut_points(flow: Flow, often: Mapping[int, int]) -> list[int]:
    """Few instructions that cut every loop, and leave few paths. Busy ones are preferred."""
    after = steps(flow)
    ways_in = Counter([flow.entry, *(there for targets in after.values() for there in targets)])
    cuts = [at for at in flow.instructions if ways_in[at] > 1]
    for at in sorted(cuts, key=lambda at: (often.get(at, 0), -at)):
        fewer = [cut for cut in cuts if cut != at]
        before, now = _paths(after, cuts, flow.entry), _paths(after, fewer, flow.entry)
        if before is not None and now is not None and now <= before + 6:
            cuts = fewer
    return cuts


def is_step(i: Instruction) -> bool:
    """Whether it adds or subtracts a constant."""
    return i.opcode.operation[:3] in ("ADD", "SUB", "INC") and not i.z_is_register


def stepped_registers(flow: Flow) -> dict[int, set[int]]:
    """For each instruction, the registers that its loops step by a constant."""
    nest, stepped = nests(flow), defaultdict[int, set[int]](set)
    for at, i in flow.instructions.items():
        if is_step(i) and i.y == i.X:
            stepped[nest[at]].add(i.X)
    return {at: stepped[nest[at]] for at in nest}


def registers_in(term: Term) -> set[int]:
    return {int(name[1:]) for name in symbols(term) if name[0] == "$"}


class Uses(NamedTuple):
    """For each instruction the registers whose values matter there; and the places that matter."""

    registers: dict[int, set[int]]
    places: set[FieldPlace]


def _operands(i: Instruction) -> set[int]:
    if i.opcode.ignores_x or not i.tetra:
        return set()
    return {k for k, is_read in ((i.y, i.y_is_register), (i.z, i.z_is_register)) if is_read}


def _before(model: Model, at: int, uses: Uses, later: set[int], branches: bool) -> set[int]:
    i, place = model.flow.instructions[at], model.memory.places.get(at)
    opcode, globals_ = i.opcode, {k for k in later if k >= model.first_global}
    if opcode.is_call:
        kept = {k for k in uses.registers[at + 4] if k < i.X}
        return kept | globals_ | {k + i.X + 1 for k in later if k + i.X + 1 < model.first_global}
    if opcode.is_return:
        return set(range(i.X)) | globals_
    slots = {slot for slot, _ in model.memory.pieces(place)} if place else set()
    if opcode.is_store:
        stored = {i.X} if slots & uses.places and not opcode.stores_constant else set()
        return later | _operands(i) | stored
    if opcode.is_load:
        uses.places.update(slots if i.X in later else ())
        return later - {i.X} | _operands(i)
    if opcode.sets_x:
        old = later if opcode.keeps_x else later - {i.X}
        return old | _operands(i) if i.X in later else later
    if not branches:
        return later
    return later | ({i.X} if opcode.is_branch else _operands(i))


def uses(model: Model, branches: bool = True) -> Uses:
    """What may yet affect an address or an event; or, with `branches`, the course of the run."""
    after = steps(model.flow)
    keys = [(site.address, term) for event in model.events for site, term in event.keys]
    found = Uses({at: set() for at in after}, set())
    size = -1
    while size < (size := len(found.places) + sum(map(len, found.registers.values()))):
        for at in reversed(after):
            later = set().union(*[found.registers[there] for there in after[at]])
            found.registers[at] |= _before(model, at, found, later, branches)
            found.registers[at] |= {k for there, x in keys if there == at for k in registers_in(x)}
    return found
