"""The arrays that a run used: the input, Workspace, and the program's own labelled data."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from mmix.inputs.arrays.layout import ArrayLayout
from mmix.isa import MASK
from mmix.program.areas import Areas
from mmix.program.kind import Layout
from mmix.replay.names import SourceNames
from mmix.replay.recording import Access, Held, Recording
from mmix.replay.timeline import Timeline

MOST_ELEMENTS = 20_000

Accesses = list[tuple[int, Access]]


@dataclass(frozen=True, eq=False)
class ArrayHistory:
    """Elements of `width` bytes from `start` on. Their positions count from 0."""

    name: str
    first_index: int
    """What the program calls position 0."""
    start: int
    width: int
    is_input: bool
    elements: list[Timeline[Held | None]]
    """Each is None until it is known."""
    accesses: Accesses

    def position(self, address: int) -> int | None:
        """The input has a spare element at each end."""
        k, spare = (address - self.start) // self.width, int(self.is_input)
        return k if -spare <= k < len(self.elements) + spare else None


def _by_area(layout: Layout[Any], recording: Recording) -> dict[str, Accesses]:
    """The accesses to each area, as `mmix count` names them. Those to a graph are left out."""
    names, found = Areas(layout), defaultdict[str, Accesses](list)
    if isinstance(layout, ArrayLayout):
        found[layout.label] = []
    for time, moment in recording:
        for access in moment.accesses:
            is_record = layout.locate(access.address) and not isinstance(layout, ArrayLayout)
            if not is_record and (name := names.name(access.address)):
                found[name].append((time, access))
    return found


def _start(layout: Layout[Any], name: str) -> int:
    if name == "Workspace":
        return layout.workspace
    image = layout.program.image
    symbol = image.symbols[name]
    return image.globals[symbol.value - image.first_global] if symbol.is_register else symbol.value


def _parts(start: int, accesses: Accesses, recording: Recording) -> dict[int, Accesses]:
    """An area holds several arrays if fixed registers point to parts that do not overlap."""
    parts = defaultdict[int, Accesses](list)
    for time, access in accesses:
        moment = recording.moments[time]
        fixed = (
            o.held.value
            for o in (moment.y, moment.z)
            if o.slot and o.slot not in recording.variables
        )
        parts[next((at for at in fixed if start <= at <= access.address), start)].append(
            (time, access)
        )
    overlap = any(a.address > later for at, later in pairwise(sorted(parts)) for _, a in parts[at])
    return {start: accesses} if overlap else dict(sorted(parts.items()))


def _base(
    start: int, width: int, accesses: Accesses, recording: Recording, names: SourceNames
) -> tuple[str, int] | None:
    """The named register through which most loads go, if it makes them count from 0 or 1.

    A register such as K0 or K1 is taken for the address of K[0] or K[1].
    """
    bases = Counter(
        (names.operand(operand.slot, time), (start - operand.held.value) // width)
        for time, access in accesses
        for operand in (recording.moments[time].y, recording.moments[time].z)
        if not access.is_write
        and operand.slot
        and operand.held.value in (start, start - width)
        and operand.slot not in recording.variables
    )
    for (name, first_index), _ in bases.most_common():
        if not name.startswith("$"):
            numbered = re.fullmatch(r"(\D+)([01])", name)
            return (
                (numbered[1], first_index + int(numbered[2])) if numbered else (name, first_index)
            )
    return None


def _elements(
    start: int, width: int, first: Sequence[Held | None], accesses: Accesses, recording: Recording
) -> list[Timeline[Held | None]]:
    elements = [Timeline(value) for value in first]
    for time, access in accesses:
        moment = recording.moments[time]
        if access.size == width and 0 <= (k := (access.address - start) // width) < len(elements):
            if access.is_write:
                is_register = (
                    not moment.opcode.stores_constant
                    and (moment.x.held.value - access.value) % 256**width == 0
                )
                elements[k].set(time, moment.x.held if is_register else Held(access.value))
            elif elements[k].last is None:
                elements[k].set(time, moment.result)
    return elements


def find_arrays(
    layout: Layout[Any], recording: Recording, names: SourceNames
) -> list[ArrayHistory]:
    """An element is as wide as most accesses are. A label with one element is a variable."""

    def history(
        name: str, start: int, accesses: Accesses, given: list[Held] | None
    ) -> ArrayHistory:
        sizes = Counter(access.size for _, access in accesses)
        width = 8 if given is not None else sizes.most_common(1)[0][0]
        last = max((access.address - start for _, access in accesses), default=0) // width
        first = given if given is not None else [None] * min(last + 1, MOST_ELEMENTS)
        base = _base(start, width, accesses, recording, names)
        # On a short input, a pointer that starts at the first key may happen never to move.
        keeps_name = given is not None and base is not None and base[1] == 0
        name, first_index = base if base and not keeps_name else (name, 0)
        elements = _elements(start, width, first, accesses, recording)
        return ArrayHistory(name, first_index, start, width, given is not None, elements, accesses)

    arrays = []
    for name, accesses in _by_area(layout, recording).items():
        if isinstance(layout, ArrayLayout) and name == layout.label:
            keys = [Held(key & MASK) for key in layout.input.keys.tolist()]
            arrays.append(history(name, layout.first, accesses, keys))
            continue
        for start, part in _parts(_start(layout, name), accesses, recording).items():
            array = history(names.address(start), start, part, None)
            if len(array.elements) > 1 or name == "Workspace":
                arrays.append(array)
    return arrays
