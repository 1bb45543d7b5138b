"""The page's data for memory: its blocks by label, their contents, and the accesses to them.

Addresses and contents are in hexadecimal, since JavaScript's numbers have only 53 bits.
"""

from __future__ import annotations

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from mmix.demonstration.page_data import PageData
from mmix.image import IO_FILE
from mmix.isa import DATA_SEGMENT, MASK
from mmix.replay.console import MOST_INPUT
from mmix.replay.names import DATA_UNITS, SourceNames, data_labels
from mmix.replay.recording import Access, Recording

PAGE = 1 << 12

_MOST_PAGES = 12
_MOST_BLOCKS = 100
_REACH = 1 << 28  # how far the data of the last label may go
_GAP = 1 << 12  # what is farther from other unlabelled data begins a block of its own


@dataclass
class _Block:
    """`unit` is the size of its declared items, and `sizes` are those of the accesses to it."""

    name: str
    address: int
    size: int = 0
    unit: int = 8
    sizes: Counter[int] = field(default_factory=Counter)

    def cover(self, address: int, size: int) -> None:
        self.size = max(self.size, address + size - self.address)


def _labelled_blocks(names: SourceNames, pages: Mapping[int, bytes]) -> list[_Block]:
    """Each goes as far as what is declared or written after its label."""
    image = names.program.image
    blocks = [_Block(name, at) for at, name in sorted(data_labels(image).items())]
    starts = [block.address for block in blocks]
    for statement in image.statements:
        is_own_data = statement.opcode in DATA_UNITS and statement.place.file != IO_FILE
        if is_own_data and (k := bisect(starts, statement.address)):
            block = blocks[k - 1]
            if statement.address == block.address:
                block.unit = DATA_UNITS[statement.opcode]
            if statement.address - block.address - block.size < 8:
                block.cover(statement.address, statement.size)
    for block, following in zip(blocks, [*starts[1:], MASK], strict=False):
        if block.address >= DATA_SEGMENT:
            limit = min(following, block.address + _REACH)
            for page in (page for page in pages if block.address - PAGE < page < limit):
                block.cover(page, len(pages[page][: limit - page].rstrip(b"\0")))
    return blocks


def _blocks(names: SourceNames, recording: Recording, accesses: Iterable[Access]) -> list[_Block]:
    """Those that have labels, and then the other places that are touched."""
    labelled, others = _labelled_blocks(names, recording.pages), list[_Block]()
    starts = [block.address for block in labelled]
    for (address, size), times in sorted(Counter(access[:2] for access in accesses).items()):
        reach = _REACH if address >= DATA_SEGMENT else _GAP
        if (k := bisect(starts, address)) and address - starts[k - 1] < reach:
            block = labelled[k - 1]
        elif others and address - others[-1].address - others[-1].size < _GAP:
            block = others[-1]
        else:
            others.append(block := _Block(names.address(address & ~7), address & ~7))
        block.cover(address, size)
        block.sizes[size if size in DATA_UNITS.values() else 1] += times
    return [*labelled, *others][:_MOST_BLOCKS]


def _accesses(recording: Recording, names: SourceNames) -> Iterator[tuple[int, Access]]:
    """All but those to the library's own data. Input is followed only so far."""
    room = MOST_INPUT
    for time, moment in recording:
        is_input = moment.operation == "TRAP"
        for access in moment.free_stores + moment.accesses:
            room -= access.size if is_input else 0
            is_private = moment.pc in names.library and names.is_in_library(access.address)
            if not is_private and (room >= 0 or not is_input):
                yield time, access


def _octabytes(
    pages: Mapping[int, bytes], accesses: Iterable[tuple[int, Access]]
) -> dict[int, list[tuple[int, str]]]:
    """What each octabyte that is touched holds at the start, and after each store."""
    timelines, contents = defaultdict[int, list[tuple[int, str]]](list), dict[int, bytearray]()
    for time, (address, size, is_write, value) in accesses:
        stored = value.to_bytes(size) if is_write else b""
        for octa in range(address & ~7, address + size, 8):
            if octa not in contents:
                page = pages.get(octa & -PAGE, bytes(PAGE))
                contents[octa] = bytearray(page[octa % PAGE : octa % PAGE + 8])
                timelines[octa].append((0, contents[octa].hex()))
            low, high = max(address, octa), min(address + size, octa + 8)
            if is_write:
                contents[octa][low - octa : high - octa] = stored[low - address : high - address]
                timelines[octa].append((time, contents[octa].hex()))
    return timelines


def page_texts(pages: Iterable[tuple[int, bytes]]) -> dict[str, str]:
    """Pages of memory by address, without their final zeros."""
    return {f"{address:x}": data.rstrip(b"\0").hex() for address, data in pages}


def add_memory(data: PageData, recording: Recording, names: SourceNames) -> None:
    """Of a large memory, the page gets only the beginnings of blocks, and what is touched."""
    accesses, pages = list(_accesses(recording, names)), recording.pages
    blocks = _blocks(names, recording, (access for _, access in accesses))
    data.facts["blocks"] = [
        {
            "name": block.name,
            "address": f"{block.address:x}",
            "size": max(block.size, block.unit),
            "unit": block.sizes.most_common(1)[0][0] if block.sizes else block.unit,
        }
        for block in blocks
    ]
    data.facts["has_all_pages"] = has_all = len(pages) <= _MOST_PAGES
    wanted = [block.address for block in blocks] + [access.address for _, access in accesses]
    chosen = pages if has_all else list(dict.fromkeys(at & -PAGE for at in wanted))[:_MOST_PAGES]
    data.facts["pages"] = page_texts((at, pages.get(at, b"")) for at in chosen)
    for octa, timeline in _octabytes(pages, accesses).items():
        data.timeline(f"memory:{octa:x}", timeline)
    data.events(
        "access",
        ((t, (f"{a.address:x}", a.size, "write" if a.is_write else "read")) for t, a in accesses),
    )
