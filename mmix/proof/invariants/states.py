"""The states that the traces pass through at each cut, ghosts and register stack included."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from mmix.inputs.graphs.layout import GraphLayout
from mmix.isa import MASK
from mmix.proof.deriving.blocks import uses
from mmix.proof.deriving.traces import SampleRun, in_turn
from mmix.proof.invariants.evaluation import Column, Rows, is_predicate, value_of
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.memory import GRAPH, FieldPlace
from mmix.proof.trusted.paths import Model
from mmix.proof.trusted.terms import VARIABLES, Term

KIND_OF = {name: kind for kind, names in VARIABLES.items() for name in names}
_MOST_STATES = 2500
_MOST_ROWS = 60_000
_MOST_CELLS, _MOST_FRAMES = 128, 64


class State(NamedTuple):
    """A function is a list, with an entry for each record of its kind. None is ever changed."""

    values: dict[str, int]
    functions: dict[str, list[int]]
    trace: SampleRun
    arrival: int
    """Stands for the path that led here."""


def domains(model: Model) -> dict[str, str]:
    """The kind of record that each function applies to."""
    kinds = {function: "vertex" if "first" in function else "arc" for function in GRAPH.values()}
    kinds |= {slot.name: slot.kind for slot in model.memory.slots}
    kinds |= {"vertex": "vertex", "arc": "arc", "site": "frame"}
    kinds |= {f"saved{k}": "frame" for k in model.locals}
    for k, event in enumerate(model.events):
        kinds |= dict.fromkeys((f"ran{k}", f"rank{k}"), event.kind)
    return kinds


def _addresses(model: Model, trace: SampleRun, kind: str) -> range:
    """Of the records of a kind, SENT included."""
    if kind == "cell":
        first, size = trace.layout.workspace, model.memory.cell_size
        return range(first, first + size * _MOST_CELLS, size)
    return trace.tables.get(kind, range({"frame": _MOST_FRAMES, "run": 1, "data": 1}.get(kind, 0)))


def _scramble(model: Model, trace: SampleRun, functions: dict[str, list[int]], rng: Random) -> None:
    """Garbage that the run never reads might as well be of the most misleading sort."""
    first_is_load: dict[tuple[FieldPlace, int], bool] = {}
    for step, (address, _) in trace.accesses.items():
        at = trace.sites[step].address
        if place := model.memory.places.get(at):
            for slot, _ in model.memory.pieces(place):
                is_load = model.flow.instructions[at].opcode.is_load
                first_is_load.setdefault((slot, address - place.offset), is_load)
    given = {slot for place in model.memory.inputs for slot, _ in model.memory.pieces(place)}
    for slot in (
        slot for slot in model.slots if slot.kind in model.memory.records and slot not in given
    ):
        for k, record in enumerate(trace.records(slot.kind)):
            if not first_is_load.get((slot, record)):
                some = [rng.choice(table or [1]) for table in trace.tables.values()]
                value = rng.choice((0, 0, MASK - 1, record, trace.values["Sent"], *some))
                value += rng.random() < 0.25
                functions[slot.name][k] = value & (1 << 8 * slot.size) - 1


def _first_functions(model: Model, trace: SampleRun) -> dict[str, list[int]]:
    layout, functions = trace.layout, {}

    def read(kind: str, offset: int, size: int) -> list[int]:
        if kind == "data":
            return [int.from_bytes(map(model.memory.image, range(offset, offset + size)))]
        places = (address + offset - layout.start for address in _addresses(model, trace, kind))
        return [int.from_bytes(trace.memory[at : at + size]) for at in places]

    for name, kind in domains(model).items():
        functions[name] = [] if kind == "frame" else [0] * len(_addresses(model, trace, kind))
    functions |= {slot.name: read(*slot) for slot in model.memory.slots}
    if not isinstance(layout, GraphLayout):
        return functions
    for place, field in model.memory.inputs.items():
        values = read(*place)
        if place.kind == "arc" and field in layout.arc.tetras:
            values = [x + layout.start if x or field == "TIP" else 0 for x in values]
        functions[GRAPH[field]] = values
    functions["tail"] = [trace.records("vertex")[v] for v in layout.graph.tails]
    return functions | {"vertex": [1] * layout.graph.n + [0], "arc": [1] * layout.graph.m}


class Samples:
    """`stored` has the values that were put in each slot, with their traces.

    `saved` has those of each register that calls have saved, by the address that they return to.
    """

    def __init__(self, model: Model, traces: Sequence[SampleRun]) -> None:
        self.model, self.traces = model, traces
        self._rng, self._live = Random(0), uses(model).registers
        self.stored: dict[str, list[tuple[SampleRun, int]]] = defaultdict(list)
        self.saved: dict[int, dict[int, list[tuple[SampleRun, int]]]] = {
            k: defaultdict(list) for k in model.locals
        }
        self._states: dict[int, list[State]] = {cut: [] for cut in model.cuts}
        self._events: dict[Site, list[tuple[int, Term]]] = defaultdict(list)
        for k, event in enumerate(model.events):
            for site, term in event.keys:
                ways = (site.taken,) if site.taken is not None else (None, True, False)
                for way in ways:
                    self._events[Site(site.address, way)].append((k, term))
        for trace in traces:
            self._replay(trace)
        self.at = {cut: States(model, _varied(states)) for cut, states in self._states.items()}

    def _replay(self, trace: SampleRun) -> None:
        model, layout, arrival = self.model, trace.layout, 0
        functions = _first_functions(model, trace)
        arcs = trace.records("arc").start
        _scramble(model, trace, functions, self._rng)
        values = trace.values | {"depth": 0} | {f"count{k}": 0 for k in range(len(model.events))}
        values |= {name: value_of(first, values) for name, first in model.counted.items()}
        names = [*(f"${k}" for k in model.registers), "rJ"]

        def put(function: str, kind: str, address: int, value: int) -> None:
            if address in (addresses := _addresses(model, trace, kind)):
                k, old = addresses.index(address), functions[function]
                functions[function] = [*old[:k], value, *old[k + 1 :]]
                self.stored[function].append((trace, value))

        for step, (site, registers) in enumerate(zip(trace.sites, trace.registers, strict=True)):
            at, i = site.address, model.flow.instructions[site.address]
            if at in self._states:
                now = values | dict(zip(names, registers, strict=True))
                self._states[at].append(State(now, dict(functions), trace, arrival))
                arrival = 0
            arrival = arrival * 3 + at + bool(site.taken)
            for k, term in self._events.get(site, ()):
                now = values | dict(zip(names, registers, strict=True))
                kind, key = model.events[k].kind, value_of(term, now)
                values[f"count{k}"] += 1
                put(f"ran{k}", kind, key, 1)
                put(f"rank{k}", kind, key, values[f"count{k}"])
            for counted in dict.fromkeys((Site(at), site)) if model.counters else ():
                values |= _counted(model, counted, values)
            if i.opcode.is_store and (place := model.memory.places.get(at)):
                address, value = trace.accesses[step]
                for slot, shift in model.memory.pieces(place):
                    piece = value >> shift & (1 << 8 * slot.size) - 1
                    put(slot.name, slot.kind, address - place.offset, piece)
            elif i.opcode.is_call:
                put("site", "frame", values["depth"], at + 4)
                for k in model.locals:
                    if k < i.X and k in self._live[at + 4]:
                        put(f"saved{k}", "frame", values["depth"], registers[k])
                        self.saved[k][at + 4].append((trace, registers[k]))
                    else:  # nothing can rest on it
                        junk = self._rng.choice((0, 1, MASK, layout.start, arcs))
                        functions[f"saved{k}"] = [*functions[f"saved{k}"][: values["depth"]], junk]
                values["depth"] += 1
            elif i.opcode.is_return:
                values["depth"] -= 1


def _counted(model: Model, site: Site, values: Mapping[str, int]) -> dict[str, int]:
    """The numbers of the counters that change at a site."""
    changes: dict[str, Term] = {}
    for k, counter in enumerate(model.counters):
        if site in counter.sites:
            changes |= counter.next_values(k)
        if counter.outer and site in counter.outer.sites:
            changes |= counter.first_values(k)
    return {name: value_of(term, values) for name, term in changes.items()}


def _varied(states: list[State]) -> list[State]:
    """Not too many, and those that come by rare paths first."""
    Random(0).shuffle(states)
    return in_turn(states, lambda state: state.arrival)[:_MOST_STATES]


class States:
    """The states at one cut, as arrays."""

    def __init__(self, model: Model, states: Sequence[State]) -> None:
        self.model, self.states, self.domains = model, states, domains(model)
        self._arrays: dict[str, Column] = {}
        self._spans: dict[str, Column] = {}
        self._rows: dict[tuple[str, ...], SampleRows] = {}

    def span(self, kind: str) -> Column:
        """For each state: the first address of a kind, the step, and how many there are."""
        if kind not in self._spans:
            spans = (_addresses(self.model, state.trace, kind) for state in self.states)
            rows = np.array([(r.start, r.step, len(r)) for r in spans], np.uint64).reshape(-1, 3)
            if kind == "frame":
                rows[:, 2] = self.values("depth")
            self._spans[kind] = rows
        return self._spans[kind]

    def values(self, name: str) -> Column:
        if name not in self._arrays:
            values = [state.values.get(name, 0) & MASK for state in self.states]
            self._arrays[name] = np.array(values, np.uint64)
        return self._arrays[name]

    def table(self, function: str) -> Column:
        """The last column is for arguments that are no records; nothing can rest on its values."""
        if function not in self._arrays:
            lists = [state.functions[function] for state in self.states]
            width = max(map(len, lists), default=0) + 1
            table = np.array([x + [0] * (width - len(x)) for x in lists], np.uint64)
            table = table.reshape(-1, width)
            if not is_predicate(function) and not function.startswith("rank"):
                table[1::4, -1], table[2::4, -1] = MASK, self.span("vertex")[2::4, 0]
                table[3::4, -1] = self.span("arc")[3::4, 0]
            self._arrays[function] = table
        return self._arrays[function]

    def rows(self, variables: tuple[str, ...]) -> SampleRows:
        if variables not in self._rows:
            self._rows[variables] = SampleRows(self, variables)
        return self._rows[variables]


class SampleRows(Rows):
    """Every choice of records for the variables, in as many of the states as there is room for."""

    def __init__(self, states: States, variables: Sequence[str]) -> None:
        state = np.arange(len(states.states))
        columns: Mapping[str, Column] = {}
        for name in variables:
            first, step, count = states.span(KIND_OF[name])[state].T
            if KIND_OF[name] == "cell":  # those beyond what is used are all alike
                used = np.array([s.trace.workspace_used for s in states.states], np.uint64)
                count = np.minimum(count, used[state] // step + 2)
            ends = np.cumsum(count.astype(np.int64))[
                : np.searchsorted(np.cumsum(count), _MOST_ROWS)
            ]
            old = np.repeat(np.arange(len(ends)), count[: len(ends)].astype(np.int64))
            number = (np.arange(len(old)) - ends[old]).astype(np.uint64) + count[old]
            columns = {x: column[old] for x, column in columns.items()}
            columns, state = {**columns, name: first[old] + step[old] * number}, state[old]
        super().__init__(len(state), columns)
        self._states, self._state = states, state
        self._numbers: dict[tuple[str, Term], Column] = {}

    def column(self, term: Term) -> Column:
        """Arithmetic wraps around here, so a sum that is compared with 0 is read with a sign."""
        match term:
            case ("<=", 0, ("+", *_) as total):
                return self.column(total).view(np.int64) >= 0
        return super().column(term)

    def _leaf(self, term: int | str) -> Column:
        if isinstance(term, int):
            return np.full(self.count, term & MASK, np.uint64)
        return self._states.values(term)[self._state]

    def _applied(self, function: str, argument: Term) -> Column:
        kind = self._states.domains[function]
        if (kind, argument) not in self._numbers:
            first, step, count = self._states.span(kind)[self._state].T
            number, offset = np.divmod(self.column(argument) - first, step)
            inside = (number < count) & (offset == 0)
            self._numbers[kind, argument] = np.where(inside, number.astype(np.int64), -1)
        values = self._states.table(function)[self._state, self._numbers[kind, argument]]
        return values != 0 if is_predicate(function) else values
