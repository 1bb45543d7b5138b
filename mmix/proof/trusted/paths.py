"""What each path through the code does, and what it is obliged to show.

The loops are cut at chosen instructions, and a path runs from one cut to the next. Its terms
speak of the state at its start: the registers $k and rJ, the slots of the records, the register
stack (`depth` frames, each with its `site` of return and its `saved` registers), and the ghosts.

A ghost keeps account of an Event. It notes for which records the event has happened (`ran`), in
what order (`rank`, from 1), and for how many (`count`). The program cannot see it.
A Counter is a ghost that only counts.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

from mmix.isa import MASK, SPECIAL_REGISTERS
from mmix.machine.decoding import Instruction
from mmix.program.polynomial import ONE
from mmix.proof.trusted import operations
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.counters import Counter
from mmix.proof.trusted.flow import Edge, Flow, Site, Unmodelled, is_halt
from mmix.proof.trusted.memory import CONSTANTS, GRAPH, SIZES, FieldPlace, MemoryModel, is_a
from mmix.proof.trusted.operations import WORD, holds
from mmix.proof.trusted.terms import (
    ALL_VARIABLES,
    FALSE,
    VARIABLES,
    Clause,
    Function,
    Term,
    all_of,
    any_of,
    implication,
    negation,
    substituted,
    symbols,
    within,
)

START = -1
"""The cut that stands before the first instruction."""
MOST_PATHS = 400

_RJ, _RD = map(SPECIAL_REGISTERS.index, ("rJ", "rD"))
_UNREAD = [SPECIAL_REGISTERS.index(name) for name in ("rD", "rE", "rH", "rM", "rP", "rR")]
_UNUSUAL_ACCESSES = ("LDSF", "STSF", "LDHT", "STHT")
_LIMITS = {"vertex": {"n": 1}, "arc": {"m": 1}, "run": {ONE: 1}, "nothing": {}}


class Event(NamedTuple):
    """Something that is said to happen at most once for each thing of a kind; see SIZES.

    It happens at each of some sites, to the thing that a term of the registers then gives.
    """

    kind: str
    keys: tuple[tuple[Site, Term], ...]

    def inequality(self, sites: Collection[Site] | None = None) -> Inequality:
        """What follows if, at these of its sites, it has never happened before."""
        counts = {site: 1 for site, _ in self.keys if sites is None or site in sites}
        return Inequality(counts, _LIMITS[self.kind])


class Goal(NamedTuple):
    """`claim` is to follow from `given`. It is about safety, or a site of `Model.ghosts[event]`."""

    given: tuple[Term, ...]
    claim: Term
    site: Site
    event: int | None = None


@dataclass
class Path:
    """`target` is None if it halts, or cannot go on. `definitions` give names to values."""

    source: int
    values: dict[str, Term]
    functions: dict[str, Function]
    target: int | None = None
    addresses: list[int] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    definitions: list[Term] = field(default_factory=list)
    conditions: list[Term] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)

    def now(self, term: Term) -> Term:
        """A term about the present state, in terms of the state at the start."""
        return substituted(term, self.values, self.functions)

    def fork(self) -> Path:
        """A copy without the goals, for it is enough that one of the two should meet them."""
        return Path(**{name: copy(x) for name, x in vars(self).items() if name != "goals"})

    def named(self, value: Term | None, past: int | None = None) -> Term:
        """A name for a value; None is any value. It is known to lie from 0 up to `past`."""
        if value is None or isinstance(value, tuple):
            self.names.append(name := f"t{len(self.names)}")
            if value is not None:
                self.definitions.append(("=", name, value))
            if past is not None:
                self.definitions.append(within(0, name, past))
            return name
        return value

    def function(self, name: str) -> Function:
        return self.functions.get(name, lambda x: (name, x))

    def update(self, name: str, where: Term, value: Term) -> None:
        old = self.function(name)
        self.functions[name] = lambda x: ("ite", ("=", x, where), value, old(x))

    def require(self, claim: Term, at: int) -> None:
        """An obligation of safety. What comes after may assume it."""
        self.goals.append(Goal(tuple(self.conditions), claim, Site(at)))
        self.conditions.append(claim)


@dataclass(frozen=True)
class Model:
    """A program on any input. `loaded` has the first value of every register.

    That of a register which may start with any value is its own name.
    """

    flow: Flow
    memory: MemoryModel
    first_global: int
    loaded: Mapping[int, Term]
    events: Sequence[Event]
    cuts: Collection[int]
    counters: Sequence[Counter] = ()

    def __post_init__(self) -> None:
        for _, key in (pair for event in self.events for pair in event.keys):
            self._require_state(key)

    def _require_state(self, term: Term, variables: Sequence[str] = ()) -> None:
        """If a ghost could depend on x, what is shown of one x would pass as true of every x."""
        state = self.sorts.keys() - ALL_VARIABLES
        if not all(name in state or name in variables for name in symbols(term)):
            raise ValueError("a term speaks of more than the state")

    @property
    def ghosts(self) -> list[Event | Counter]:
        return [*self.events, *self.counters]

    @cached_property
    def counted(self) -> dict[str, Term]:
        """The numbers of all the counters, each with its first value."""
        return {x: y for k, c in enumerate(self.counters) for x, y in c.first_values(k).items()}

    @cached_property
    def locals(self) -> range:
        """Those beyond are never named and never given a result, so that they matter to nobody."""
        instructions = self.flow.instructions.values()
        named = [i.X for i in instructions if i.opcode.sets_x or i.opcode.is_store]
        named += [i.X for i in instructions if i.opcode.is_branch]
        named += [i.y for i in instructions if i.y_is_register]
        named += [i.z for i in instructions if i.z_is_register]
        results = [i.X for i in instructions if i.opcode.is_return]
        count = max((k for k in named if k < self.first_global), default=0) + 1
        return range(min(max(count, 2) + max(results, default=0), self.first_global))

    @cached_property
    def registers(self) -> list[int]:
        """Those that may change. The other globals keep the values that they were loaded with."""
        written = {i.X for i in self.flow.instructions.values() if i.opcode.sets_x}
        written |= {k for k, x in self.loaded.items() if x == f"${k}"}
        return [*self.locals, *sorted(k for k in written if k >= self.first_global)]

    @cached_property
    def slots(self) -> list[FieldPlace]:
        """Those that may change."""
        stores = [at for at, i in self.flow.instructions.items() if i.opcode.is_store]
        places = [self.memory.places[at] for at in stores if at in self.memory.places]
        written = {slot for place in places for slot, _ in self.memory.pieces(place)}
        return [slot for slot in self.memory.slots if slot in written]

    @cached_property
    def sorts(self) -> dict[str, str]:
        """The symbols that an invariant may use, and how each is declared."""
        ghosts = range(len(self.events))
        numbers = [*CONSTANTS, "rJ", "depth", *self.counted, *(f"${k}" for k in self.registers)]
        numbers += [*(f"count{k}" for k in ghosts), *(x for xs in VARIABLES.values() for x in xs)]
        functions = [*GRAPH.values(), *(slot.name for slot in self.memory.slots), "site"]
        functions += [*(f"rank{k}" for k in ghosts), *(f"saved{k}" for k in self.locals)]
        predicates = ["vertex", "arc", *(f"ran{k}" for k in ghosts)]
        sorts = dict.fromkeys(numbers, "() Int") | dict.fromkeys(functions, "(Int) Int")
        return sorts | dict.fromkeys(predicates, "(Int) Bool")

    @cached_property
    def axioms(self) -> list[Clause]:
        """What is true in every state. `missing` is a record that an event has yet to reach."""
        axioms = list(self.memory.axioms())
        axioms += (implication(within(0, f"${k}", WORD)) for k in self.registers)
        axioms += [implication(within(0, "rJ", WORD)), implication(("<=", 0, "depth"))]
        for k, event in enumerate(self.events):
            x, y = VARIABLES.get(event.kind, ("x", "y"))
            ran, rank, count, size = f"ran{k}", f"rank{k}", f"count{k}", SIZES[event.kind]
            missing = all_of(is_a(event.kind, f"missing{k}"), negation((ran, f"missing{k}")))
            axioms += [
                implication(all_of(("<=", 0, count), ("<=", count, size))),
                implication((ran, x), is_a(event.kind, x)),
                implication((ran, x), ("<=", 1, count)),
                implication(negation((ran, x)), ("=", (rank, x), 0)),
                implication((ran, x), all_of(("<=", 1, (rank, x)), ("<=", (rank, x), count))),
                implication((ran, x), (ran, y), ("=", (rank, x), (rank, y)), ("=", x, y)),
                implication(is_a(event.kind, x), negation((ran, x)), ("<", count, size)),
                implication(("<", count, size), missing),
            ]
        return axioms

    def declarations(self, path: Path) -> str:
        names = [*path.names, *(f"missing{k}" for k in range(len(self.events)))]
        sorts = self.sorts | dict.fromkeys(names, "() Int")
        return "".join(f"(declare-fun {name} {sort})\n" for name, sort in sorts.items())

    @cached_property
    def paths(self) -> list[Path]:
        """Every path from a cut. Raises Unmodelled."""
        for at, place in self.memory.places.items():
            if place.size != self.flow.instructions[at].opcode.size or not self.memory.fits(place):
                raise Unmodelled(at, "this access is not aligned within a record")
        paths: list[Path] = []
        pending = [(self._begin(cut), cut) for cut in self.cuts]
        pending.append((self._begin(START), self.flow.entry))
        while pending:
            path, at = pending.pop()
            if at in path.addresses or len(paths) > MOST_PATHS:
                raise Unmodelled(at, "there are too many paths through this instruction")
            path.addresses.append(at)
            for onward, there in self._step(path, at):
                if there is None or there in self.cuts:
                    onward.target = there
                    paths.append(onward)
                else:
                    pending.append((onward, there))
        return paths

    def _begin(self, cut: int) -> Path:
        values = {f"${k}": x for k, x in self.loaded.items()}
        constant = [slot for slot in self.memory.slots if slot not in self.slots]
        slots = self.memory.slots if cut == START else constant
        functions: dict[str, Function] = {s.name: partial(self.memory.initial, s) for s in slots}
        if cut != START:
            return Path(cut, values | {f"${k}": f"${k}" for k in self.registers}, functions)
        for k in range(len(self.events)):
            functions |= {f"ran{k}": lambda x: FALSE, f"rank{k}": lambda x: 0}
            values[f"count{k}"] = 0
        return Path(cut, values | self.counted | {"depth": 0}, functions)

    def _happen(self, path: Path, site: Site) -> None:
        for k, event in enumerate(self.events):
            for term in (term for where, term in event.keys if where == site):
                key = path.named(path.now(term))
                ran, rank, count = f"ran{k}", f"rank{k}", path.now(f"count{k}")
                new = all_of(is_a(event.kind, key), negation(path.function(ran)(key)))
                path.goals.append(Goal(tuple(path.conditions), new, site, k))
                path.values[f"count{k}"] = more = path.named(("ite", new, ("+", count, 1), count))
                path.update(rank, key, ("ite", new, more, path.function(rank)(key)))
                path.update(ran, key, is_a(event.kind, key))

    def _count(self, path: Path, site: Site) -> None:
        """Count the site; then start afresh the counters for which it begins a round."""
        for k, counter in enumerate(self.counters):
            if site in counter.sites:
                rounds = f"times{self.counters.index(counter.outer)}" if counter.outer else 0
                claim = path.now(counter.claim(k, rounds))
                path.goals.append(Goal(tuple(path.conditions), claim, site, len(self.events) + k))
        for k, counter in enumerate(self.counters):
            if site in counter.sites:
                values = counter.next_values(k)
                path.values |= {name: path.named(path.now(x)) for name, x in values.items()}
            if counter.outer and site in counter.outer.sites:
                path.values |= counter.first_values(k)

    def _step(self, path: Path, at: int) -> Iterator[tuple[Path, int | None]]:
        """Execute one instruction, and give each way on."""
        i, edges = self.flow.instructions[at], self.flow.leaving[at]
        self._happen(path, Site(at))
        self._count(path, Site(at))
        if i.opcode.is_branch:
            test = holds(i.opcode.condition, path.values[f"${i.X}"])
            for onward, edge in zip((path, path.fork()), edges, strict=True):
                onward.conditions.append(test if edge.taken else negation(test))
                self._happen(onward, Site(at, edge.taken))
                self._count(onward, Site(at, edge.taken))
                yield onward, edge.target
        elif i.opcode.operation == "PUSHJ":
            self._push(path, at, i.X)
            yield path, edges[0].callee
        elif i.opcode.is_return:
            yield from self._pop(path, at, i.X)
        elif i.opcode.size and at not in self.memory.places:
            path.require(FALSE, at)
            yield path, None
        else:
            self._execute(path, at, i)
            yield path, edges[0].target

    @cached_property
    def _sets_dividend(self) -> bool:
        """Whether rD, the high half of what DIVU divides, can be other than zero."""
        instructions = self.flow.instructions.values()
        return any(i.opcode.operation == "PUT" and i.X == _RD for i in instructions)

    def _execute(self, path: Path, at: int, i: Instruction) -> None:
        operation, x = i.opcode.operation, f"${i.X}"
        y = path.values[f"${i.y}"] if i.y_is_register else i.y
        z = path.values[f"${i.z}"] if i.z_is_register else i.z
        if operations.is_arithmetic(operation):
            value = operations.result(operation, y, z)
            if operation == "DIVU" and isinstance(z, int) and z > 0 and not self._sets_dividend:
                value = ("div", y, z)
            path.values[x] = path.named(value, WORD if value is None else None)
        elif i.opcode.condition:
            otherwise = path.values[x] if i.opcode.keeps_x else 0
            path.values[x] = path.named(("ite", holds(i.opcode.condition, y), z, otherwise))
        elif (i.opcode.is_load or i.opcode.is_store) and operation not in _UNUSUAL_ACCESSES:
            self._access(path, at, i, y, z)
        elif operation == "GETA":
            path.values[x] = at + i.z & MASK
        elif operation == "GET" and i.Y == 0 and len(SPECIAL_REGISTERS) > i.Z:
            path.values[x] = path.now("rJ") if i.Z == _RJ else path.named(None, WORD)
        elif operation == "PUT" and i.Y == 0 and i.X in (_RJ, *_UNREAD):
            path.values |= {"rJ": z} if i.X == _RJ else {}
        elif operation not in ("JMP", "SWYM") and not is_halt(i):
            raise Unmodelled(at, f"the solver has no model of this {operation}")

    def _access(self, path: Path, at: int, i: Instruction, y: Term, z: Term) -> None:
        """The address is y+z, modulo 2^64; so is that of the place in the record."""
        place = self.memory.places[at]
        rest = operations.result("SUBU", z, place.offset) if place.offset else z
        record = path.named(operations.result("ADDU", y, path.named(rest)))
        path.require(self.memory.allows(place, record), at)
        parts: list[Term] = []
        for slot, shift in self.memory.pieces(place):
            if i.opcode.is_store:
                value = i.X if i.opcode.stores_constant else path.values[f"${i.X}"]
                piece = path.named(operations.bits(value, shift, 8 * slot.size))
                path.update(slot.name, record, piece)
            else:
                piece = path.named(path.function(slot.name)(record))
                path.conditions.append(within(0, piece, 1 << 8 * slot.size))
                parts.append(("*", 1 << shift, piece) if shift else piece)
        if i.opcode.is_load:
            parts = parts or [path.named(None, 1 << 8 * place.size)]  # a table may hold anything
            value = path.named(("+", *parts) if len(parts) > 1 else parts[0])
            if i.opcode.is_signed and place.size < 8:
                value = path.named(operations.unsigned(operations.signed(value, 8 * place.size)))
            path.values[f"${i.X}"] = value

    def _push(self, path: Path, at: int, hole: int) -> None:
        """A marginal register reads as zero, so the values do not depend on rL."""
        if hole >= self.first_global:
            raise Unmodelled(at, "the solver has no model of a call with a global register")
        depth, old = path.now("depth"), [path.values[f"${k}"] for k in self.locals]
        for k in range(hole):
            path.update(f"saved{k}", depth, old[k])
        path.update("site", depth, at + 4)
        for k in self.locals:
            path.values[f"${k}"] = old[hole + 1 + k] if hole + 1 + k in self.locals else 0
        path.values |= {"depth": path.named(("+", depth, 1)), "rJ": at + 4}

    def _pop(self, path: Path, at: int, results: int) -> Iterator[tuple[Path, int | None]]:
        calls: list[Edge] = [c for c in self.flow.calls if at in self.flow.exits(c.callee or 0)]
        site, back = path.now(("site", ("-", "depth", 1))), path.now("rJ")
        known = any_of(*[("=", back, call.source + 4) for call in calls])
        path.require(all_of(("<", 0, path.now("depth")), ("=", back, site), known), at)
        path.values["depth"] = path.named(("-", path.now("depth"), 1))
        old = [path.values[f"${k}"] for k in self.locals]
        for onward, call in zip([path, *(path.fork() for _ in calls[1:])], calls, strict=True):
            hole = self.flow.instructions[call.source].X
            if hole + results > len(self.locals):
                raise Unmodelled(at, "the results of this POP do not fit in the local registers")
            onward.conditions.append(("=", back, call.source + 4))
            kept = [onward.named(onward.now((f"saved{k}", "depth"))) for k in range(hole)]
            onward.conditions += (within(0, value, WORD) for value in kept)
            given = [old[results - 1], *old[: results - 1]] if results else []
            new = [*kept, *given, *[0] * len(self.locals)]
            onward.values |= {f"${k}": new[k] for k in self.locals}
            yield onward, call.source + 4
