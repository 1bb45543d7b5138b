"""Naming the memory that holds no record: Workspace, and a program's own labelled data."""

from __future__ import annotations

from bisect import bisect
from typing import Any

from mmix.isa import DATA_SEGMENT, POOL_SEGMENT, STACK_SEGMENT
from mmix.program.kind import Layout


class Areas:
    """A label's area runs up to the next label, instruction or segment."""

    def __init__(self, layout: Layout[Any]) -> None:
        self._layout = layout
        program, image = layout.program, layout.program.image
        starts: dict[int, str | None] = dict.fromkeys(
            (0, DATA_SEGMENT, POOL_SEGMENT, STACK_SEGMENT)
        )
        data = {s.address for s in image.statements if s.size and s.address not in program.code}

        def is_data(address: int) -> bool:
            own = DATA_SEGMENT <= address < layout.start or POOL_SEGMENT <= address < STACK_SEGMENT
            return own or address in data

        labels, bases = {}, {}
        for name, symbol in reversed(list(image.symbols.items())):
            if not symbol.is_register:
                labels[symbol.value] = name
            elif symbol.value >= image.first_global:  # such as `Stack GREG @`
                bases[image.globals[symbol.value - image.first_global]] = name
        starts |= {at: name for at, name in (bases | labels).items() if is_data(at)}
        starts |= dict.fromkeys(program.code)
        starts |= {layout.start: None, **layout.areas(), layout.workspace: "Workspace"}
        self._starts = sorted(starts)
        self._names = [starts[at] for at in self._starts]

    def name(self, address: int) -> str | None:
        """The field, array or area that an access to this address is charged to."""
        if cell := self._layout.locate(address):
            return cell.field
        return self._names[bisect(self._starts, address) - 1]
