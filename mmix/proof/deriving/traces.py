"""Runs on small inputs, recorded instruction by instruction. All guesses begin from these."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import cycle
from random import Random
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from mmix.analysis.runner import Run, Runner
from mmix.errors import MmixError
from mmix.graphbase.graph import Graph
from mmix.inputs.garbage import NOISE, PLAUSIBLE
from mmix.inputs.graphs.layout import GraphLayout
from mmix.inputs.graphs.lists import as_graph
from mmix.isa import POOL_SEGMENT
from mmix.program.kind import Layout
from mmix.program.program import Program
from mmix.proof.trusted.flow import Flow, Site, Unmodelled
from mmix.simulator import Machine
from mmix.simulator.watching import Watcher, follow

Numbers: TypeAlias = NDArray[Any]
T = TypeVar("T")

MOST_VERTICES, MOST_ARCS, MOST_KEYS, MOST_STEPS = 12, 40, 17, 4000
_OWN = "a small random digraph"
_VARIED = 100  # runs that are taken as they come
_ENOUGH = 30  # runs through each site, where there are so many


@dataclass
class SampleRun:
    """For each step: where it was, which way it went, and the registers before it, with rJ last."""

    layout: Layout[Any]
    memory: bytes
    sites: list[Site] = field(default_factory=list)
    registers: list[tuple[int, ...]] = field(default_factory=list)
    accesses: dict[int, tuple[int, int]] = field(default_factory=dict)
    """The address and the value, by step."""

    @cached_property
    def values(self) -> dict[str, int]:
        """Those of the model's constants."""
        layout, workspace = self.layout, self.layout.workspace
        if isinstance(layout, GraphLayout):
            m, sent, end = layout.graph.m, layout.sent, layout.names
        else:
            m, sent, end = 0, workspace - 8, workspace
        return {"N": layout.input.n, "M": m, "Sent": sent, "End": end, "Workspace": workspace}

    @cached_property
    def tables(self) -> dict[str, range]:
        """The addresses of the records of the input, with SENT and the spare keys."""
        layout = self.layout
        if not isinstance(layout, GraphLayout):
            return {"key": range(layout.start, layout.workspace, 8)}
        vertices = range(layout.start, layout.arcs, layout.vertex.size)
        return {"vertex": vertices, "arc": range(layout.arcs, layout.names, layout.arc.size)}

    @cached_property
    def workspace_used(self) -> int:
        """How many bytes of the workspace lie below the highest access."""
        top = max((address for address, _ in self.accesses.values()), default=0)
        return max(top - self.layout.workspace, 0)

    def records(self, kind: str) -> range:
        """The addresses of the vertices, without SENT, or of the arcs."""
        table = self.tables.get(kind, range(0))
        return table[:-1] if kind == "vertex" else table

    def locate(self, address: int, cell_size: int = 8) -> tuple[str, int] | None:
        """The kind of record that holds this address, and the offset in it."""
        for kind, table in self.tables.items():
            if table.start <= address < table.stop:
                return kind, (address - table.start) % table.step
        if self.layout.workspace <= address < POOL_SEGMENT:
            return "cell", (address - self.layout.workspace) % cell_size
        return None


class Steps:
    """The steps of all the traces, end to end."""

    def __init__(self, traces: Sequence[SampleRun]) -> None:
        self.traces = traces
        self.trace = np.repeat(np.arange(len(traces)), [len(trace.sites) for trace in traces])
        """The number of the trace that each step belongs to."""
        self.n, self.m = (np.array([trace.values[x] for trace in traces]) for x in "NM")
        registers = [registers for trace in traces for registers in trace.registers]
        self.registers = np.array(registers, np.uint64).view(np.int64)
        self.at: dict[Site, list[int]] = defaultdict(list)
        for step, site in enumerate(site for trace in traces for site in trace.sites):
            self.at[site].append(step)
            if site.taken is not None:
                self.at[Site(site.address)].append(step)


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


def in_turn(things: Sequence[T], sort: Callable[[T], Hashable]) -> list[T]:
    """The first thing of each sort, then the second of each, and so on."""
    seen, turns = Counter[Hashable](), []
    for thing in things:
        turns.append(seen[sort(thing)])
        seen[sort(thing)] += 1
    return [things[k] for k in np.argsort(turns, kind="stable")]


def _graphs_in_turn(runs: Sequence[Run]) -> list[Run]:
    """Those on `small_graphs` come first, so that other runs change the choice little."""
    small = [run for run in runs if run.input.n <= MOST_VERTICES and run.input.m <= MOST_ARCS]
    tiny = [run for run in small if run.input.n + run.input.m <= 3]
    Random(0).shuffle(small)
    small.sort(key=lambda run: run.input.n < 4)
    return [*tiny[:20], *(run for run in runs if run.input.id == _OWN), *small]


def _arrays_in_turn(runs: Sequence[Run]) -> list[Run]:
    """One of each length, then a second of each, and so on."""
    small = [run for run in runs if run.input.n <= MOST_KEYS]
    Random(0).shuffle(small)
    return in_turn(small, lambda run: run.input.n)


def _chosen(runs: Sequence[Run]) -> Iterator[Run]:
    """Small runs that go every way that any small run does, and each way often."""
    short = [run for run in runs if run.counts.instructions <= MOST_STEPS]
    is_graph = all(isinstance(run.input, Graph) for run in short)
    seen = Counter[tuple[int, bool, int]]()
    ordered = _graphs_in_turn(short) if is_graph else _arrays_in_turn(short)
    for k, run in enumerate(dict.fromkeys(ordered)):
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
