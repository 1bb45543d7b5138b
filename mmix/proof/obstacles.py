"""Why a proof failed: the goal in its way, a state that defeats it, and what would help."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from mmix.isa import DATA_SEGMENT, POOL_SEGMENT
from mmix.machine.integer import signed
from mmix.proof.deriving.blocks import uses
from mmix.proof.deriving.facts import Fact
from mmix.proof.invariants.attempt import applications, names_in
from mmix.proof.invariants.evaluation import ValuationRows
from mmix.proof.invariants.induction import Defeat
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.memory import GRAPH
from mmix.proof.trusted.paths import START, Event, Goal, Model
from mmix.proof.trusted.terms import Term, all_of, symbols
from mmix.proof.wording import Names, line_list

_WHEN_IMPOSSIBLE = "If no run can reach this state, say why in a `%! invariant`"
_NEAR = 1 << 12  # bytes outside the input, within which an address is told from its start
_HUGE = 1 << 48
_AREAS = {
    "vertex": "at a field of a vertex",
    "arc": "at a field of an arc",
    "key": "within the array",
    "cell": "within the workspace",
    "data": "at one variable",
    "table": "within the program's own data",
}
_ADVICE = {
    "vertex": f"{_WHEN_IMPOSSIBLE}, such as that the pointer is a vertex. If one can, set or test "
    "the pointer before it is used.",
    "arc": f"{_WHEN_IMPOSSIBLE}, such as that the pointer is an arc. If one can, set or test the "
    "pointer before it is used.",
    "key": f"Test the index against the ends of the array, by < and not =. {_WHEN_IMPOSSIBLE}.",
    "cell": "A stack or queue needs a reason to stay short, such as that each vertex enters once. "
    "Name that line in a `%! fact ... once per vertex`, and say in a `%! invariant` what keeps a "
    "vertex from coming again.",
    "data": f"{_WHEN_IMPOSSIBLE}, giving the value of the base register.",
    "table": "The program's own data has a fixed size, which a large enough input would overrun. "
    "Keep an array that grows with the input in Workspace.",
}


class Scene(NamedTuple):
    """A state at a line (None for the start), and the lines that control takes from there."""

    line: int | None
    state: dict[str, str]
    route: list[int]


class Obstacle(NamedTuple):
    """What could not be shown, and at which lines; the states that defeat it; what would help."""

    reason: str
    lines: Sequence[int] = ()
    scenes: Sequence[Scene] = ()
    advice: str | None = None

    def to_dict(self) -> dict[str, Any]:
        states = [scene._asdict() for scene in self.scenes]
        return {"lines": list(self.lines), "states": states, "advice": self.advice}


class _State:
    """The part of a solver's state that matters on one path, in the program's own names."""

    def __init__(self, defeat: Defeat, model: Model, names: Names) -> None:
        self._path, self._model, self._names = defeat.path, model, names
        self._rows = ValuationRows(defeat.state, {})
        self._aim = aim = defeat.aim
        if isinstance(aim, Goal):
            said = [*aim.given, aim.claim]
            self.addresses = self._path.addresses[
                : self._path.addresses.index(aim.site.address) + 1
            ]
        else:
            said = [*self._path.conditions, self._path.now(aim.term)]
            self.addresses = [*self._path.addresses, self._path.target or 0]
        for definition in reversed(self._path.definitions):
            if isinstance(definition, tuple) and definition[1] in names_in(all_of(*said)):
                said.append(definition)
        self._said = all_of(*said)

    def _value(self, term: Term) -> int:
        return int(self._rows.column(term)[0])

    def _text(self, x: int) -> str:
        """A pointer by what it points to; a number in decimal, unless it is huge."""
        memory = self._model.memory
        sent, end, workspace = map(self._value, ("Sent", "End", "Workspace"))
        tables = {
            "vertex": (memory.start, sent),
            "arc": (sent + memory.sizes.get("vertex", 0), end),
        }
        for kind, record in memory.records.items():
            if x in (table := range(*tables[kind], record.size)):
                return f"{kind} {table.index(x)}"
        if memory.records and x == sent:
            return "Sent"
        if workspace <= x <= POOL_SEGMENT and memory.uses_workspace:
            return f"Workspace{x - workspace:+}".removesuffix("+0")
        if memory.start - _NEAR <= x <= end + _NEAR:
            first = "Vertices" if memory.records else self._names.program.fields[0]
            return f"{first}{x - memory.start - 8 * (not memory.records):+}".removesuffix("+0")
        defined = self._names.program.image.symbols.items()
        labels = [(s.value, name) for name, s in defined if DATA_SEGMENT <= s.value <= x]
        if labels and x < memory.start:
            address, label = max(labels, key=lambda pair: (pair[0], pair[1] != "Data_Segment"))
            return f"{label}{x - address:+}".removesuffix("+0")
        return str(signed(x)) if abs(signed(x)) < _HUGE else f"#{x:x}"

    def _field(self, function: str, record: int) -> str | None:
        """Such as MARK(vertex 3), or M[Workspace+8] as the book writes memory."""
        program = self._names.program
        slot = next((s for s in self._model.memory.slots if s.name == function), None)
        if slot is None:
            name = next(
                (x for x, y in GRAPH.items() if y == function and x in program.fields), None
            )
        elif slot.kind in self._model.memory.records:
            name = program.kind.records[slot.kind].field_at(slot.offset)
        else:
            return f"M[{self._text(record + slot.offset)}]"
        return name and f"{name}({self._text(record)})"

    def items(self) -> Iterator[tuple[str, str]]:
        model, names, near = self._model, self._names, names_in(self._said)
        yield from ((x, str(self._value(x.upper()))) for x in names.program.kind.sizes[::-1])
        live = uses(model).registers.get(self._path.source, ())
        for k in (k for k in model.registers if f"${k}" in near and (k in live or not live)):
            yield names.register(k, self.addresses[0]), self._text(self._value(f"${k}"))
        for function, argument in sorted(applications(self._said), key=lambda x: x[0][:3] == "ran"):
            record, value = self._value(argument), self._value((function, argument))
            if name := self._field(function, record):
                yield name, self._text(value)
            elif function.startswith("saved") and 0 <= record < self._value("depth"):
                call = self._value(("site", record)) - 4
                caller = call if call in model.flow.instructions else model.flow.entry
                name = names.register(int(function.removeprefix("saved")), caller)
                yield f"saved({name}, {record})", self._text(value)
            elif function.removeprefix("ran").isdigit() and value:
                sites = [site for site, _ in model.events[int(function[3:])].keys]
                yield f"runs of {names.either(sites)} for {self._text(record)}", "1"
        for k, counter in enumerate(model.counters):
            if f"times{k}" in near:
                when = " in this round" if counter.outer else ""
                yield f"runs of {names.either(counter.sites)}{when}", str(self._value(f"times{k}"))
        yield from self._address()

    def _address(self) -> Iterator[tuple[str, str]]:
        """That of the access which goes astray, if that is the goal."""
        aim, places = self._aim, self._model.memory.places
        if isinstance(aim, Goal) and aim.event is None and aim.site.address in places:
            record = next(
                (x for x in symbols(aim.claim) if x in self._path.names or "$" in x), None
            )
            if record is not None:
                address = self._value(record) + places[aim.site.address].offset
                yield "the address", self._text(address)


def _scenes(defeat: Defeat | None, model: Model, names: Names) -> Iterator[Scene]:
    """The earlier state will do alone, if it leads straight to the goal."""
    if defeat is None:
        return
    is_at_cut = isinstance(defeat.aim, Goal) and defeat.aim.site == Site(defeat.path.source)
    for step in filter(None, (defeat.earlier, None if defeat.earlier and is_at_cut else defeat)):
        state, source = _State(step, model, names), step.path.source
        line = None if source == START else names.line(source)
        yield Scene(line, dict(state.items()), list(map(names.line, state.addresses)))


def _unset_field(defeat: Defeat | None, model: Model) -> str | None:
    """A work field that steers the program on the way, although nothing ever stores into it."""
    memory, matter = model.memory, uses(model).places
    for step in filter(None, (defeat, defeat and defeat.earlier)):
        for place in (memory.places[at] for at in step.path.addresses if at in memory.places):
            record = memory.records.get(place.kind)
            name = record and record.field_at(place.offset)
            is_unset = all(x in matter and x not in model.slots for x, _ in memory.pieces(place))
            if record and name and name not in record.inputs and is_unset:
                return name
    return None


def _unsafe(goal: Goal, model: Model, names: Names) -> tuple[str, str]:
    at = goal.site.address
    if model.flow.instructions[at].opcode.is_return:
        advice = "A subroutine that calls another must save rJ, and put it back before its POP."
        return f"the POP at {names.place(at)} returns to its caller", advice
    if (place := model.memory.places.get(at)) is None:
        advice = f"No run came here, so mmix cannot tell what it touches. {_WHEN_IMPOSSIBLE}."
        return f"the access at {names.place(at)} is never reached", advice
    return f"the access at {names.place(at)} stays {_AREAS[place.kind]}", _ADVICE[place.kind]


def _unbounded(goal: Goal, model: Model, names: Names) -> tuple[str, str]:
    ghost = model.ghosts[goal.event or 0]
    if isinstance(ghost, Event):
        claim = names.fact(Fact(ghost.inequality(), 0, ghost))
        advice = f"{_WHEN_IMPOSSIBLE}. Usually a field marks each {ghost.kind} that has been here."
        return claim, advice if ghost.kind in model.memory.records else f"{_WHEN_IMPOSSIBLE}."
    advice = f"A test of the loop's index against its limit would help. {_WHEN_IMPOSSIBLE}."
    return names.fact(Fact(ghost.inequality(), 0, counter=ghost)), advice


def _endless(goal: Goal, model: Model, bounded: set[Site]) -> list[int]:
    """A loop through the goal's site that has no other site to bound it; or else nothing."""
    ways = [[goal.site.address]]
    for way in ways:
        for there in model.flow.successors(way[-1], bounded - {goal.site}):
            if there == way[0]:
                return way
            if all(there != other[-1] for other in ways):
                ways.append([*way, there])
    return []


def explain(
    unmet: Mapping[Goal, Defeat | None], model: Model, halting: Sequence[Fact], names: Names
) -> Obstacle:
    """The goal that is most in the way: one of safety, or of halting, or else the first."""
    for_halting = {site for fact in halting for site in fact.inequality.counts}
    goal = min(
        unmet, key=lambda g: (g.event is not None, g.site not in for_halting, g.site.address)
    )
    claim, advice = (_unsafe if goal.event is None else _unbounded)(goal, model, names)
    lines = [names.line(goal.site.address)]
    if goal.event is not None and goal.site in for_halting:
        bounded = {site for ghost in model.ghosts for site in ghost.inequality().counts}
        if loop := _endless(goal, model, bounded):
            claim, lines = f"{names.loop(loop)} ends", names.lines(map(Site, loop))
            advice = f"{_WHEN_IMPOSSIBLE}. If one can, the loop needs a test that ends it."
    if field := _unset_field(unmet[goal], model):
        advice = f"Nothing sets {field}, and a work field may start with any value. Set it first."
    scenes = list(_scenes(unmet[goal], model, names))
    return Obstacle(
        f"it could not be shown that {claim}", lines, scenes, advice if scenes else None
    )


def scene_text(scene: Scene) -> str:
    """Such as "at line 30: n = 1, t = 0; then line 30"."""
    where = "at the start" if scene.line is None else f"at line {scene.line}"
    values = ", ".join(f"{name} = {value}" for name, value in scene.state.items())
    return f"{where}: {values}; then {line_list(scene.route)}"
