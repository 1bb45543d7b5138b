"""The model of a program, read from a machine that has just been loaded with it."""

from __future__ import annotations

from collections.abc import Mapping

from mmix.analysis.runner import Runner
from mmix.inputs.arrays.kind import ArrayKind
from mmix.inputs.graphs.kind import GraphKind
from mmix.isa import POOL_SEGMENT
from mmix.program.formula import Number
from mmix.program.polynomial import ONE, Polynomial, combination, expanded, variables
from mmix.program.program import Program
from mmix.proof.trusted.flow import Flow, Site, Unmodelled
from mmix.proof.trusted.memory import FieldPlace, MemoryModel
from mmix.proof.trusted.paths import Model
from mmix.proof.trusted.terms import Term


def flow_graph(program: Program) -> Flow:
    """Raises Unmodelled."""
    machine, code = Runner(program, "interpreter").machine, program.code
    return Flow(machine.pc, lambda at: machine.memory.load(at, 4) if at in code else None)


def program_model(
    program: Program, flow: Flow, places: Mapping[int, FieldPlace], cell_size: int = 8
) -> Model:
    """The model of a program on graphs or arrays, as yet without ghosts. Raises Unmodelled."""
    kind, image, start = program.kind, program.image, program.input_address
    machine = Runner(program, "interpreter").machine
    given: dict[str, Term]
    if isinstance(kind, GraphKind):
        records, forms = kind.records, kind.forms
        given = {"Vertices": start, "Sent": "Sent", "N": "N", "M": "M", "Workspace": "Workspace"}
    else:
        assert isinstance(kind, ArrayKind)
        records, forms = {}, frozenset()
        given = {kind.label: start + 8, "N": "N", "Workspace": "Workspace"}
        given |= {name: f"${program.register(name)}" for name in kind.names}
    loaded: dict[int, Term] = {k: machine.register(k) for k in range(256)}
    for name, value in given.items():
        if image.first_global <= (number := program.register(name) or 0) < 255:
            loaded[number] = value

    def byte(address: int) -> int:
        return machine.memory.load(address, 1)

    memory = MemoryModel(start, records, forms, flow.instructions, byte, places, cell_size)
    if any(c.address < POOL_SEGMENT and start < c.address + len(c.data) for c in image.chunks):
        raise Unmodelled(flow.entry, "the program has data where the input may lie")
    return Model(flow, memory, image.first_global, loaded, (), ())


def split_claim(
    program: Program, claim: Polynomial
) -> tuple[Polynomial, dict[Site, Number]] | None:
    """A claim as a polynomial in the input's parameters, plus multiples of some frequencies.

    None unless it is linear in the named counts, and they are linear in their labels.
    """
    parts: list[tuple[Number, Polynomial]] = []
    sites: dict[Site, Number] = {}
    for term, coefficient in claim.items():
        if term not in program.counts:
            if any(name in program.counts for name in variables(term)):
                return None
            parts.append((coefficient, {term: 1}))
        elif (labels := expanded(program.counts[term])) is None:
            return None
        else:
            for label, x in labels.items():
                if label == ONE:
                    parts.append((coefficient, {ONE: x}))
                elif label in program.image.symbols:
                    site = Site(program.image.symbols[label].value)
                    sites[site] = sites.get(site, 0) + coefficient * x
                else:
                    return None
    return combination(parts), sites
