"""The solver's model of the machine and of a graph's layout, held to the real ones."""

from dataclasses import replace
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.assembler import assemble
from mmix.inputs.arrays.array import Array
from mmix.inputs.graphs.lists import as_graph
from mmix.isa import CONDITIONS, DATA_SEGMENT, MASK, OPCODES, SIGN
from mmix.machine import integer
from mmix.proof.deriving.places import places
from mmix.proof.deriving.traces import record
from mmix.proof.invariants.candidates import variables_of
from mmix.proof.invariants.evaluation import Valuation, ValuationRows
from mmix.proof.trusted import operations
from mmix.proof.trusted.memory import FieldPlace
from mmix.proof.trusted.model import flow_graph, program_model
from mmix.proof.trusted.terms import all_of

EDGES = [
    0,
    1,
    2,
    7,
    8,
    63,
    64,
    255,
    256,
    (1 << 31) - 1,
    1 << 31,
    1 << 32,
    SIGN - 1,
    SIGN,
    MASK - 1,
    MASK,
]
NUMBERS = EDGES + [Random(k).getrandbits(64) for k in range(4)]
PAIRS = list(product(NUMBERS, repeat=2))
GRAPH = as_graph([[1, 2, 1], [], [0, 2], [2], []], "five")


def column(term, **variables):
    return ValuationRows(Valuation({}, {}), variables).column(term).tolist()


@pytest.mark.parametrize("name", [*integer.UNSIGNED, *integer.SIGNED])
def test_an_operation_has_the_interpreters_value_or_none(name):
    meaning = (integer.UNSIGNED | integer.SIGNED)[name]
    if (term := operations.result(name, "y", "z")) is not None:
        ys, zs = zip(*PAIRS, strict=True)
        assert column(term, y=ys, z=zs) == [meaning(y, z) & MASK for y, z in PAIRS]
    for constant in NUMBERS:
        if (term := operations.result(name, "y", constant)) is not None:
            assert column(term, y=NUMBERS) == [meaning(y, constant) & MASK for y in NUMBERS]
        if (term := operations.result(name, constant, "z")) is not None:
            assert column(term, z=NUMBERS) == [meaning(constant, z) & MASK for z in NUMBERS]
    assert operations.result(name, 5, 3) == meaning(5, 3) & MASK


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_condition_is_the_interpreters(condition):
    expected = list(map(integer.HOLDS[condition], NUMBERS))
    assert column(operations.holds(condition, "y"), y=NUMBERS) == expected


HEADER = """%! vertex ARCS A B
%! arc TIP NEXT C
{form}
ARCS IS 0;A IS 8;B IS 16;VSIZE IS 24
TIP IS 0;NEXT IS {next};C IS 16;ASIZE IS 24
Vertices GREG 0;Sent GREG 0;N GREG 0;M GREG 0;Workspace GREG 0
arc GREG 0;g GREG -3
 LOC #100
Main LDOU arc,Vertices,ARCS
"""
ARITHMETIC = [
    op
    for op in OPCODES
    if operations.is_arithmetic(op.operation) and operations.result(op.operation, "y", 1)
]
ACCESSES = [f"{way}{unit}{u}" for way in ("LD", "ST") for unit in "BWTO" for u in ("", "U")]


def random_instruction(rng):
    x, y, z = (rng.choice(("$0", "$1", "$2", "$3", "$4", "$6", "g")) for _ in range(3))
    y, z = rng.choice((y, y, y, "N", "M", "Sent")), rng.choice((z, rng.randrange(256)))
    match rng.randrange(8):
        case 0 | 1 | 2:
            name = rng.choice([*ACCESSES, "STCO"])
            size = {"B": 1, "W": 2, "T": 4}.get(name[2], 8)
            base = rng.choice(("Vertices", "Vertices", "Sent", "arc", "Workspace"))
            offset = rng.randrange(0, 48 if base == "Vertices" else 24, size)
            return f" {name} {200 if name == 'STCO' else x},{base},{offset}"
        case 3:
            return f" {rng.choice(('CS', 'ZS'))}{rng.choice(CONDITIONS)} {x},{y},{z}"
        case 4:
            return f" {rng.choice(('B', 'PB'))}{rng.choice(CONDITIONS)} {x},@+8; ADDU {x},{x},1"
    opcode = rng.choice(ARITHMETIC)
    if operations.result(opcode.operation, "y", "z") is None:
        z = rng.randrange(70)
    if "YZ" in opcode.form.value:
        return f" {opcode.operation} {x},{rng.choice((1, 0x8000, 0xFFFF, 0x1234))}"
    return f" {opcode.operation} {x},{3 if opcode.operation.startswith('NEG') else y},{z}"


def random_program(rng):
    def some(count):
        return "".join(random_instruction(rng) + "\n" for _ in range(count))

    packed = rng.random() < 0.3
    text = HEADER.format(form="%! packed" if packed else "", next=4 if packed else 8)
    text += f"{some(9)} PUSHJ ${rng.randrange(4)},Sub\n{some(4)} TRAP 0,Halt,0\n"
    return text + f"Sub GET $5,rJ\n{some(5)} PUT rJ,$5\n POP {rng.randrange(4)},0\n"


ARRAY_HEADER = """%! array A
%! integers K
A GREG 0;N GREG 0;K GREG 0;Workspace GREG 0;g GREG -3
 LOC Data_Segment
Own GREG @
 OCTA #0123456789abcdef,-2,3
 LOC #100
Main SET $1,K
"""


def random_array_program(rng):
    """Its accesses go to the keys, to the workspace, and to variables that overlap."""
    lines = [random_instruction(rng) for _ in range(14)]
    text = "\n".join([*lines, f" DIVU $2,$1,{rng.randint(1, 99)}", " TRAP 0,Halt,0\n"])
    for old, new in (("Vertices", "Own"), ("arc", "Own"), ("Sent", "A"), (",M,", ",K,")):
        text = text.replace(old, new)
    return ARRAY_HEADER + text


def contents(memory, record, slot):
    start = record + slot.offset
    return int.from_bytes(bytes(memory.load(at, 1) for at in range(start, start + slot.size)))


def first_state(layout, model, memory):
    """The graph's functions, from the graph itself; and the garbage, from memory."""
    graph, size = layout.graph, layout.arc.size
    vertices = range(layout.start, layout.sent, layout.vertex.size)
    arcs = range(layout.arcs, layout.names, size)
    tails, tips = graph.tails.tolist(), graph.tips.tolist()
    tables = {"vertex": dict.fromkeys(vertices, 1), "arc": dict.fromkeys(arcs, 1)}
    for first, after, owner, ends in (
        ("first", "next", "tail", tails),
        ("rfirst", "rnext", "tip", tips),
    ):
        lists = [
            [a for a, end in zip(arcs, ends, strict=True) if end == v] + [0] for v in range(graph.n)
        ]
        tables[owner] = {a: vertices[end] for a, end in zip(arcs, ends, strict=True)}
        tables[first] = {v: own[0] for v, own in zip(vertices, lists, strict=True)}
        tables[after] = {a: b for own in lists for a, b in pairwise(own)}
    if "sequential" in layout.forms:
        starts = [layout.arcs + size * k for k in graph.starts.tolist()]
        tables["first"] = dict(zip([*vertices, layout.sent], starts, strict=True))
    for slot in model.memory.slots:
        records = {"vertex": vertices, "arc": arcs, "cell": ()}[slot.kind]
        tables[slot.name] = {x: contents(memory, x, slot) for x in records}
    values = {"N": graph.n, "M": graph.m, "Sent": layout.sent, "End": layout.names}
    values |= {"Workspace": layout.workspace, "Octas": layout.workspace // 8}
    return Valuation(values, {name: (table, 0) for name, table in tables.items()})


def value(term, state):
    return ValuationRows(state, {}).column(term)[0]


def followed(model, machine, state):
    """Run the machine, and give the path that it took, whose registers must agree with it."""
    addresses = []
    while not machine.halted:
        addresses.append(machine.pc)
        machine.step()
    [path] = [path for path in model.paths if path.addresses == addresses]
    defined = {d[1]: d[2] for d in path.definitions if d[0] == "="}
    for name in path.names:
        state.values[name] = value(defined[name], state)
    assert value(all_of(*path.definitions, *path.conditions), state)
    for k in model.registers:
        assert value(path.values[f"${k}"], state) == machine.register(k), k
    return path


@pytest.mark.parametrize("seed", range(60))
def test_a_path_ends_in_the_state_that_the_interpreter_reaches(seed):
    program = load(assemble(random_program(Random(seed)), "random.mms"))
    runner, flow = Runner(program, "interpreter"), flow_graph(program)
    model = program_model(program, flow, {})
    traces = record(program, flow, model.registers, [runner.run(GRAPH)])
    model = replace(program_model(program, flow, places(program, flow, traces)[0]), cuts=[])
    machine = runner.machine
    state = first_state(layout := runner.load(GRAPH), model, machine.memory)
    path = followed(model, machine, state)
    for slot in model.memory.slots:
        first = {"vertex": layout.start, "arc": layout.arcs, "cell": layout.workspace}[slot.kind]
        count = {"vertex": GRAPH.n + 1, "arc": GRAPH.m, "cell": 3}[slot.kind]
        for x in range(first, first + count * (step := model.memory.sizes[slot.kind]), step):
            assert value(path.now((slot.name, x)), state) == contents(machine.memory, x, slot)


@pytest.mark.parametrize("seed", range(20))
def test_a_path_on_an_array_ends_in_the_state_that_the_interpreter_reaches(seed):
    program = load(assemble(random_array_program(Random(seed)), "random.mms"))
    runner, flow = Runner(program, "interpreter"), flow_graph(program)
    array = Array("three", np.array([5, -7, 1 << 62]), {"K": -12345})
    [trace] = record(program, flow, program_model(program, flow, {}).registers, [runner.run(array)])
    model = replace(program_model(program, flow, places(program, flow, [trace]).found), cuts=[])
    runner.load(array)
    machine, keys = runner.machine, trace.tables["key"]
    garbage = {
        slot.name: ({x: contents(machine.memory, x, slot) for x in keys}, 0)
        for slot in model.memory.slots
        if slot.kind == "key"
    }
    given = {f"${program.register('K')}": -12345 & MASK, "Octas": keys.stop // 8}
    state = Valuation(trace.values | given, garbage)
    assert all(value(axiom.term, state) for axiom in model.memory.axioms())
    path = followed(model, machine, state)
    for slot in model.memory.slots:
        for x in {"key": keys, "data": [0], "cell": [keys.stop, keys.stop + 8]}[slot.kind]:
            assert value(path.now((slot.name, x)), state) == contents(machine.memory, x, slot)


@pytest.mark.parametrize("divisor", [1, 2, 24, SIGN - 1])
def test_a_signed_quotient_is_rounded_down(divisor):
    expected = [integer.signed(y) // divisor & MASK for y in NUMBERS]
    assert column(operations.result("DIV", "y", divisor), y=NUMBERS) == expected


def test_a_table_of_the_programs_own_keeps_off_its_code_its_variables_and_the_input():
    program = load(assemble(f"{ARRAY_HEADER} STT $1,Own,12\n TRAP 0,Halt,0\n", "own.mms"))
    variable = FieldPlace("data", DATA_SEGMENT + 12, 4)
    memory = program_model(program, flow_graph(program), {0x104: variable}).memory
    allowed = {0xF8: True, 0x100: False, 0x108: False, 0x110: True, 0x114: False}
    allowed |= {DATA_SEGMENT: True, DATA_SEGMENT + 8: False, DATA_SEGMENT + 16: True}
    allowed |= {memory.start - 8: True, memory.start: False}
    claim = memory.allows(FieldPlace("table", 0, 8), "y")
    assert column(claim, y=[*allowed]) == [*allowed.values()]
    assert not memory.fits(FieldPlace("data", 0x108, 1))
    assert not memory.fits(FieldPlace("data", memory.start, 8))


@pytest.mark.parametrize("name", ["Q", "Q-sequential", "T-packed", "TZ-B"])
@pytest.mark.parametrize("lists", [[], [[]], [[], [0, 0], [2, 1, 0], []]])
def test_the_axioms_are_true_of_a_real_layout(name, lists):
    program = load(name)
    runner, model = Runner(program, "interpreter"), program_model(program, flow_graph(program), {})
    layout = runner.load(as_graph(lists, "small"))
    state = first_state(layout, model, runner.machine.memory)
    addresses = [0, *range(layout.start - 48, layout.names + 48, 8)]
    for axiom in model.memory.axioms():
        names = variables_of(axiom)
        choices = zip(*product(addresses, repeat=len(names)), strict=True)
        rows = ValuationRows(state, dict(zip(names, choices, strict=True)))
        assert rows.column(axiom.term).all(), axiom
    for slot in model.memory.slots:
        size, first = (
            model.memory.sizes[slot.kind],
            getattr(layout, "arcs" if slot.kind == "arc" else "start"),
        )
        for x in range(first, layout.names if slot.kind == "arc" else layout.arcs, size):
            stored = contents(runner.machine.memory, x, slot)
            assert value(model.memory.initial(slot, x), state) == stored
