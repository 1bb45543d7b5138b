"""The page's data for arrays: their elements, their indices, and the stacks and heaps in them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterator
from typing import Any

from mmix.demonstration.page_data import STACK_HEIGHT, PageData, compact
from mmix.errors import printable
from mmix.machine.integer import signed
from mmix.replay.annotated_run import AnnotatedRun
from mmix.replay.arrays import ArrayHistory
from mmix.replay.indices import ArrayStack, Indices
from mmix.replay.values import Phrase, ValueText, joined

MOST_ELEMENTS = 300
_LEAST_BAR = 4  # percent
_LEAST_SPREAD = 20  # half of the keys should span a twentieth of the picture


def add_arrays(data: PageData, annotated: AnnotatedRun) -> None:
    data.facts |= {"bars": [], "arrays": []}
    for number, array in enumerate(annotated.arrays):
        indices = Indices(array, annotated.recording, annotated.names)
        if stack := indices.stack():
            tops = _stack_tops(array, stack, annotated.values)
            data.add_stack(stack.name, f"in {printable(array.name)}", "stack", tops)
        elif array.elements:
            facts = _add_array(data, number, array, indices, annotated.values)
            data.facts["bars" if array.is_input else "arrays"].append(facts)


def _stack_tops(
    array: ArrayHistory, stack: ArrayStack, values: ValueText
) -> Iterator[tuple[int, Hashable]]:
    def shown(item: range, time: int) -> Phrase:
        helds = (array.elements[k].at(time) for k in item if 0 <= k < len(array.elements))
        return compact(joined(values.show(held) if held else ("?",) for held in helds))

    for time in sorted({*stack.items.times, *(time for time, _ in array.accesses)}):
        items = stack.items.at(time)
        top = tuple(shown(item, time) for item in items[: -STACK_HEIGHT - 1 : -1])
        yield time, (len(items), top, "")


def _add_array(
    data: PageData, number: int, array: ArrayHistory, indices: Indices, values: ValueText
) -> dict[str, Any]:
    """The bars are scaled to the keys that were given; a value beyond them is cut off.

    If a few far keys would make the others look alike, the heights are ranks instead.
    """
    elements = array.elements[:MOST_ELEMENTS]
    keys = sorted({signed(held.value) for element in elements if (held := element.at(0))})
    low, high = min([0, *keys]), max([0, *keys])
    spans = (last - first for first, last in zip(keys, keys[len(keys) // 2 :], strict=False))
    by_rank = len(keys) > 1 and min(spans) * _LEAST_SPREAD < high - low

    def height(value: int) -> float:
        if by_rank:
            share = (bisect_left(keys, signed(value)) + 1) / len(keys)
        else:
            share = max(signed(value) - low, 0) / max(high - low, 1)
        return round(_LEAST_BAR + (100 - _LEAST_BAR) * min(share, 1), 1)

    for k, element in enumerate(elements):
        known = ((time, held) for time, held in element if held)
        shown = ((time, (height(held.value), compact(values.show(held)))) for time, held in known)
        data.timeline(f"array:{number}:{k}", shown)
    touches = (
        (time, (array.position(access.address), "write" if access.is_write else "read"))
        for time, access in array.accesses
    )
    data.events(f"touch:{number}", touches)
    data.timeline(f"marks:{number}", indices.marks())
    notes = ["heights by rank"] if by_rank else []
    if heap := indices.heap():
        data.timeline(f"heap:{number}", heap.size)
        notes.append("a heap")
    if len(array.elements) > len(elements):
        notes.append(f"the first {len(elements)} elements")
    return {
        "number": number,
        "name": printable(array.name),
        "note": "; ".join(notes),
        "first": array.first_index,
        "length": len(elements),
        "root": heap.root if heap else None,
    }
