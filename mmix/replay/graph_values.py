"""The values of a graph program as a reader wants them: 3, 9→7, Λ, SENT, SENT+6.

An address in the graph names its record. Whether 0 is Λ, or a small number is a packed pointer,
depends on where it came from. Fields and instructions that copy values to each other form a
group, and 0 is Λ in a group that holds pointers and no other numbers.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from mmix.inputs.graphs.layout import GraphLayout
from mmix.program.records import Cell
from mmix.replay.names import SourceNames
from mmix.replay.recording import Held, Recording
from mmix.replay.records import Content, RecordHistory
from mmix.replay.values import Phrase, ValueText, copied, joined

_INFINITY = "Infinity"
_LINK_FIELDS = ("ARCS", "NEXT", "TIP", "RARCS", "RNEXT", "TAIL")


class DisjointSets:
    """A partition that grows coarser. None stays alone."""

    def __init__(self) -> None:
        self._parents: dict[Hashable, Hashable] = {}

    def find(self, member: Hashable) -> Hashable:
        while member in self._parents:
            member = self._parents[member]
        return member

    def join(self, one: Hashable, other: Hashable) -> None:
        if None not in (one, other) and self.find(one) != self.find(other):
            self._parents[self.find(one)] = self.find(other)


class GraphValueText(ValueText):
    """Shows the values of a graph program."""

    def __init__(self, recording: Recording, names: SourceNames, records: RecordHistory) -> None:
        super().__init__(recording, names, records.garbage)
        self.layout: GraphLayout = records.layout
        self._records = records
        groups = DisjointSets()
        self._group, self._join = groups.find, groups.join
        offsets = self._join_groups(recording)
        self._packed = set(map(self._group, offsets))
        self._pointing = self._pointing_groups(recording)
        self._infinities = {
            (self._group(touch.cell.field), moment.x.held.value)
            for time, moment in recording
            for touch in records.touches[time]
            if touch.is_write and moment.x.slot and names.operand(moment.x.slot, time) == _INFINITY
        }

    def _site(self, held: Held) -> Hashable:
        """The instruction that computed a value; None for the loader."""
        return self._moments[held.origin].pc if held.origin else None

    def _join_groups(self, recording: Recording) -> Iterable[Hashable]:
        """Follow every copy, and return the members that hold an address less Vertices."""
        for time, moment in recording:
            if source := copied(moment):
                self._join(moment.pc, self._site(source.held))
            if len(touches := self._records.touches[time]) == 1:
                stores_x = touches[0].is_write and not moment.opcode.stores_constant
                self._join(
                    self._site(moment.x.held) if stores_x else moment.pc, touches[0].cell.field
                )
        return self.layout.arc.tetras

    def _pointing_groups(self, recording: Recording) -> set[Hashable]:
        records = self._records
        samples: set[tuple[Hashable, int]] = {
            (moment.pc, moment.result.value)
            for time, moment in recording
            if moment.result and time not in records.garbage.results
        }
        samples |= {
            (cell.field, content.value)
            for touches in records.touches
            for cell, _, content in touches
            if not content.is_garbage
        }
        pointing, counting = set(map(self._group, _LINK_FIELDS)), set[Hashable]()
        for member, value in samples:
            if value:
                group = self._group(member)
                is_pointer = self.layout.locate(self._address(value, group)) is not None
                (pointing if is_pointer else counting).add(group)
        return pointing - counting

    def _address(self, value: int, group: Hashable) -> int:
        is_offset = group in self._packed and value < self.layout.size
        if is_offset and (value or group in (self._group("TIP"), self._group("TAIL"))):
            return value + self.layout.vertices
        return value

    def address(self, held: Held) -> int:
        """The value, made whole if it is a packed pointer."""
        return self._address(held.value, self._group(self._site(held)))

    def field_address(self, cell: Cell, value: int) -> int:
        return self._address(value, self._group(cell.field))

    def record(self, address: int) -> Cell | None:
        """The vertex (n for SENT) or arc that begins at `address`."""
        cell = self.layout.locate(address)
        return cell._replace(field=None) if cell and self._records.start(cell) == address else None

    def vertex(self, held: Held) -> int | None:
        """The vertex that a register points to."""
        cell = self.record(self.address(held))
        return cell.number if cell and self._records.is_vertex(cell) else None

    def name(self, cell: Cell) -> Phrase:
        """The vertex or arc that a cell belongs to."""
        graph = self.layout.graph
        if cell.kind == "arc":
            return int(graph.tails[cell.number]), "→", int(graph.tips[cell.number])
        return ("SENT",) if cell.number == graph.n else (cell.number,)

    def show(self, held: Held) -> Phrase:
        fields = self._records.touches[held.origin]
        if len(fields) > 1 and not fields[-1].is_write:
            return "(", *joined(self.show_field(cell, content) for cell, _, content in fields), ")"
        return super().show(held)

    def _value(self, held: Held) -> Phrase:
        return self._show(held.value, self._site(held)) or super()._value(held)

    def show_field(self, cell: Cell, content: Content) -> Phrase:
        if cell.field == "NAME" and content.value and content == self._records.cells[cell].at(0):
            return "“", cell.number, "”"
        shown = self._show(content.value, cell.field) or (self.plain(content.value),)
        return self._marked(shown) if content.is_garbage else shown

    def _show(self, value: int, member: Hashable) -> Phrase:
        layout, group = self.layout, self._group(member)
        if (group, value) in self._infinities:
            return ("∞",)
        address = self._address(value, group)
        if address == 0:
            return ("Λ",) if group in self._pointing else ()
        if cell := layout.locate(address):
            past, name = address - self._records.start(cell), self.name(cell)
            if past and cell.kind == "arc":
                name = ("(", *name, ")")
            return (*name, f"+{past}") if past else name
        if (leader := self.record(address - layout.sent)) and leader.kind == "vertex":
            return "SENT+", *self.name(leader)
        return ("end",) if address == layout.names and "sequential" in layout.forms else ()
