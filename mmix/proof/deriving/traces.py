"""Runs on small graphs, recorded instruction by instruction. All guesses begin from these."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle
from random import Random

from mmix.analysis.runner import Run, Runner
from mmix.errors import MmixError
from mmix.graphbase.graph import Graph
from mmix.inputs.garbage import NOISE, PLAUSIBLE
from mmix.inputs.graphs.layout import GraphLayout
from mmix.inputs.graphs.lists import as_graph
from mmix.isa import DATA_SEGMENT, POOL_SEGMENT
from mmix.program.program import Program
from mmix.proof.trusted.flow import Flow, Site, Unmodelled
from mmix.proof.trusted.memory import FieldPlace
from mmix.simulator import Machine
from mmix.simulator.watching import Watcher, follow

MOST_VERTICES, MOST_ARCS, MOST_STEPS = 12, 40, 4000
_OWN = "a small random digraph"
_VARIED = 100  # runs that are taken as they come
_ENOUGH = 30  # runs through each site, where there are so many


@dataclass
class SampleRun:
    """For each step: where it was, which way it went, and the registers before it, with rJ last."""

    layout: GraphLayout
    memory: bytes
    sites: list[Site] = field(default_factory=list)
    registers: list[tuple[int, ...]] = field(default_factory=list)
    accesses: dict[int, tuple[int, int]] = field(default_factory=dict)
    """The address and the value, by step."""

    def records(self, kind: str) -> range:
        """The addresses of the vertices, without SENT, or of the arcs."""
        layout = self.layout
        if kind == "vertex":
            return range(layout.start, layout.sent, layout.vertex.size)
        return range(layout.arcs, layout.names, layout.arc.size)

    def locate(self, address: int) -> tuple[str, int] | None:
        """The kind of record that holds this address, and the offset in it."""
        layout = self.layout
        if layout.start <= address < layout.arcs:
            return "vertex", (address - layout.start) % layout.vertex.size
        if layout.arcs <= address < layout.names:
            return "arc", (address - layout.arcs) % layout.arc.size
        return ("cell", address % 8) if layout.workspace <= address < POOL_SEGMENT else None


def small_graphs(count: int) -> Iterator[Graph]:
    """Random graphs of a few vertices. A third of them have no cycles."""
    rng = Random(0)
    for _ in range(count):
        n = rng.randint(2, 9)
        order, acyclic = rng.sample(range(n), n), rng.random() < 1 / 3
        lists: list[list[int]] = [[] for _ in range(n)]
        for _ in range(rng.randint(n // 2, 2 * n + 1)):
            j, k = sorted(rng.sample(range(n), 2)) if acyclic else rng.choices(range(n), k=2)
            lists[order[j]].append(order[k])
        yield as_graph(lists, _OWN)


def _chosen(runs: Sequence[Run]) -> Iterator[Run]:
    """Small runs that go every way that any small run does, and each way often.

    Those on `small_graphs` come first, so that the choice depends little on what else was run.
    """
    small = [
        run
        for run in runs
        if run.input.n <= MOST_VERTICES
        and run.input.m <= MOST_ARCS
        and run.counts.instructions <= MOST_STEPS
    ]
    tiny = [run for run in small if run.input.n + run.input.m <= 3]
    Random(0).shuffle(small)
    small.sort(key=lambda run: run.input.n < 4)
    own = [run for run in runs if run.input.id == _OWN and run.counts.instructions <= MOST_STEPS]
    seen = Counter[tuple[int, bool, int]]()
    for k, run in enumerate(dict.fromkeys([*tiny[:20], *own, *small])):
        executed, taken = run.counts.executed, run.counts.taken
        ways = [(at, True, min(times, 2)) for at, times in taken.items()]
        ways += (
            (at, False, min(x, 2)) for at, n in executed.items() if (x := n - taken.get(at, 0))
        )
        if k < _VARIED or any(seen[way] < _ENOUGH for way in ways):
            seen.update(ways)
            yield run


class _Tracer(Watcher):
    """Fills in the trace of a machine that stands at the start of its program."""

    def __init__(
        self, machine: Machine, flow: Flow, numbers: Sequence[int], trace: SampleRun
    ) -> None:
        self._machine, self._flow, self._numbers, self._trace = machine, flow, numbers, trace
        self._column = {number: k for k, number in enumerate(numbers)}
        self._registers = self._all_registers()

    def _all_registers(self) -> list[int]:
        return [*map(self._machine.register, self._numbers), self._machine.special("rJ")]

    def before(self) -> None:
        self._at = self._machine.pc
        if self._at not in self._flow.instructions:
            raise Unmodelled(self._trace.sites[-1].address, "control does not return to the caller")
        self._trace.registers.append(tuple(self._registers))

    def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
        if is_write and address & ~3 in self._trace.layout.program.code:
            raise Unmodelled(pc, "this instruction stores into the code")
        self._trace.accesses[len(self._trace.sites)] = address, value

    def after(self) -> None:
        machine, at, i = self._machine, self._at, self._flow.instructions[self._at]
        self._trace.sites.append(Site(at, machine.pc != at + 4 if i.opcode.is_branch else None))
        if i.opcode.moves_stack:
            self._registers = self._all_registers()
        elif i.opcode.sets_x:
            self._registers[self._column[i.X]] = machine.register(i.X)


def record(
    program: Program, flow: Flow, numbers: Sequence[int], runs: Sequence[Run]
) -> list[SampleRun]:
    """Traces of some of these runs, with the registers that have these numbers."""
    runner = Runner(program, "interpreter")
    machine, traces = runner.machine, []
    for run, garbage in zip(_chosen(runs), cycle((NOISE, *PLAUSIBLE))):
        layout = runner.load(run.input, garbage)
        trace = SampleRun(layout, bytes(machine.memory.view(layout.start, layout.size)))
        with suppress(MmixError):  # it depends on the garbage, which the proof will not overlook
            follow(machine, _Tracer(machine, flow, numbers, trace), MOST_STEPS)
        traces += [trace] if machine.halted else []
    return traces


def _refuse_stores_into_code(program: Program, flow: Flow, unseen: Iterable[int]) -> None:
    """A store that no run has reached may still be aimed at the code."""
    image = program.image
    pointers = {i.X for i in flow.instructions.values() if i.opcode.operation == "GETA"}
    pointers |= {
        k for k, x in enumerate(image.globals[:-1], image.first_global) if 0 < x < DATA_SEGMENT
    }
    for at in unseen:
        i = flow.instructions[at]
        if i.opcode.is_store and i.y in pointers:
            raise Unmodelled(at, "this instruction may store into the code")


def places(
    program: Program, flow: Flow, traces: Iterable[SampleRun]
) -> tuple[dict[int, FieldPlace], list[int]]:
    """Where each access goes; and those that go to no record, or to more than one field."""
    seen: dict[int, set[tuple[str, int] | None]] = defaultdict(set)
    for trace in traces:
        for step, (address, _) in trace.accesses.items():
            seen[trace.sites[step].address].add(trace.locate(address))
    unseen = [at for at, i in flow.instructions.items() if i.opcode.size and at not in seen]
    _refuse_stores_into_code(program, flow, unseen)
    for at in unseen:
        name = program.field_named_at(at)
        for kind, shape in program.kind.records.items():
            if name is not None and name in shape.fields:
                seen[at] = {(kind, shape.fields[name])}
    found, stray = {}, []
    for at, spots in sorted(seen.items()):
        if len(spots) == 1 and (spot := spots.pop()):
            found[at] = FieldPlace(*spot, flow.instructions[at].opcode.size)
        else:
            stray.append(at)
    return found, stray
