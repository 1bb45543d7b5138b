"""Where the mems of a run went: by instruction, by step and by field.

All of it follows from how often each instruction ran. A load or store is charged to the field
that it names. For one that names none the run is repeated with its addresses watched: all of a
short run, and samples of a long one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from mmix.analysis.runner import REPLAY_LIMIT, Run, Runner
from mmix.image import IO_FILE
from mmix.isa import OPCODES, Opcode
from mmix.machine.counts import oops_of
from mmix.program.areas import Areas
from mmix.program.program import Program
from mmix.simulator.watching import Watcher, follow

OTHER = "other"
"""Stands for the accesses, and the instructions, that belong to no field or step."""

Misses: TypeAlias = dict[str, tuple[int, ...]]
"""For each step or field, its misses at each level of the cache."""

_SAMPLES = 100
_SAMPLE_LENGTH = 300  # instructions


class FieldCount(NamedTuple):
    """How often a field was fetched, and stored into."""

    reads: int
    writes: int


class StepCount(NamedTuple):
    """How often a step began, and what all of its instructions cost."""

    entries: int
    mems: int
    oops: int


def opcodes(program: Program) -> dict[int, Opcode]:
    """The opcode of each instruction of the program, by address."""
    return {
        address: OPCODES[chunk.data[address - chunk.address]]
        for chunk in program.image.chunks
        for address in program.code
        if 0 <= address - chunk.address < len(chunk.data)
    }


def reads_and_writes(opcode: Opcode) -> FieldCount:
    if opcode.is_swap:
        return FieldCount(1, 1)
    if opcode.is_store or opcode.operation == "SAVE":
        return FieldCount(0, opcode.mems)
    return FieldCount(opcode.mems, 0)


def by_step(run: Run) -> dict[str, StepCount]:
    """The cost of each step, in source order."""
    program, counts = run.program, run.counts
    mems, oops = Counter[str](), Counter[str]()
    for address, opcode in opcodes(program).items():
        label, times = program.step_at[address].label, counts.executed.get(address, 0)
        mems[label] += opcode.mems * times
        oops[label] += oops_of(opcode, times, counts.taken.get(address, 0))
    steps = {
        label: StepCount(counts.executed.get(address, 0), mems[label], oops[label])
        for label, _, address in program.steps
        if oops[label]
        or program.code[address].place.file != IO_FILE  # not the library's unused parts
    }
    rest = StepCount(0, counts.mems - mems.total(), counts.oops - oops.total())
    return {**steps, OTHER: rest} if any(rest) else steps  # code that the program wrote itself


class _FieldWatcher(Watcher):
    """Loads the input of a run again, and notes what some instructions touch."""

    def __init__(self, runner: Runner, run: Run, unnamed: Mapping[int, Opcode]) -> None:
        self._areas = Areas(runner.load(run.input, run.garbage))
        self._machine, self._unnamed = runner.machine, unnamed
        self._machine.limits = replace(self._machine.limits, instructions=run.counts.instructions)
        self.touched = Counter[tuple[int, str]]()
        self.misses = Counter[tuple[int, str, int]]()
        """By instruction, field and level of the cache."""

    def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
        if pc not in self._unnamed:
            return
        name, cache = self._areas.name(address) or OTHER, self._machine.cache
        if not (is_write and self._unnamed[pc].is_swap):
            self.touched[pc, name] += 1
        for level in range(cache.depth if cache else 0):
            self.misses[pc, name, level] += 1

    def follow(self, steps: int) -> None:
        follow(self._machine, self, steps)

    def sample(self, instructions: int) -> dict[int, str]:
        """The field of each instruction that touched only one, in samples of the run."""
        unseen = set(self._unnamed)
        while not self._machine.halted:
            self.follow(_SAMPLE_LENGTH)
            unseen -= {at for at, _ in self.touched}
            self._machine.run(steps=instructions // _SAMPLES, stop_at=unseen)
        fields = Counter(at for at, _ in self.touched)
        return {at: name for at, name in self.touched if fields[at] == 1}


def watch(runner: Runner, run: Run, unnamed: Mapping[int, Opcode]) -> Counter[tuple[int, str]]:
    """How often each of these instructions touches each field, or OTHER, found by running again."""
    watcher = _FieldWatcher(runner, run, unnamed)
    watcher.follow(run.counts.instructions)
    return watcher.touched


def _misses_at(run: Run) -> Iterator[tuple[int, int, int]]:
    """An instruction, a level of the cache, and its misses there."""
    for at, traffic in run.counts.cache.at.items() if run.counts.cache else ():
        yield from ((at, level, misses) for level, misses in enumerate(traffic.misses))


def _by_level(run: Run, names: Iterable[str], misses: Counter[tuple[str, int]]) -> Misses:
    """The misses of each name, by level. Those that `misses` lacks are charged to OTHER."""
    if run.counts.cache is None:
        return {}
    whole = run.counts.cache.program.misses
    for level, total in enumerate(whole):
        misses[OTHER, level] += total - sum(k for (_, at), k in misses.items() if at == level)
    return {name: tuple(misses[name, level] for level in range(len(whole))) for name in names}


def misses_by_step(run: Run, steps: Iterable[str]) -> Misses:
    misses, step_at = Counter[tuple[str, int]](), run.program.step_at
    for at, level, times in _misses_at(run):
        misses[step_at[at].label if at in step_at else OTHER, level] += times
    return _by_level(run, steps, misses)


class FieldCounts(NamedTuple):
    """By field, in the order declared; then by area, such as Workspace; and lastly OTHER."""

    counts: dict[str, FieldCount]
    misses: Misses
    sampled: list[int]
    """The instructions of a long run that were charged by a sample of their accesses."""


def by_field(runner: Runner, run: Run) -> FieldCounts:
    """The reads and writes of each field. This may use the machine."""
    program, executed = run.program, run.counts.executed
    accesses = {at: op for at, op in opcodes(program).items() if op.mems and executed.get(at)}
    named = {at: field for at in accesses if (field := program.field_named_at(at))}
    unnamed = {at: op for at, op in accesses.items() if at not in named and op.size}
    touched, misses, sampled = Counter[tuple[int, str]](), Counter[tuple[str, int]](), []
    if unnamed and run.counts.instructions > REPLAY_LIMIT:
        named |= _FieldWatcher(runner, run, unnamed).sample(run.counts.instructions)
        sampled = list(unnamed)
    elif unnamed:
        (watcher := _FieldWatcher(runner, run, unnamed)).follow(run.counts.instructions)
        touched = watcher.touched
        for (_, name, level), times in watcher.misses.items():
            misses[name, level] += times
    seen = {at for at, _ in touched}
    touched.update({(at, named.get(at, OTHER)): executed[at] for at in accesses if at not in seen})
    for at, level, times in _misses_at(run):
        if at in named:
            misses[named[at], level] += times
    reads, writes = Counter[str](), Counter[str]()
    for (at, field), times in sorted(touched.items()):
        each = reads_and_writes(accesses[at])
        reads[field] += each.reads * times
        writes[field] += each.writes * times
    reads[OTHER] += run.counts.mems - reads.total() - writes.total()
    areas = sorted((name for name in reads if reads[name] or writes[name]), key=OTHER.__eq__)
    counts = {name: FieldCount(reads[name], writes[name]) for name in (*program.fields, *areas)}
    return FieldCounts(counts, _by_level(run, counts, misses), sampled)
