"""Which instructions to translate, and when.

There are two tiers. Code that is busy in the native interpreter gets a *baseline* translation,
which is quick to make. Code that is busy in a baseline region gets an *optimised* one. The rule is
the same for both: the busy instructions are translated together, when the time that they have spent
in the tier below would pay for it. No region is remade.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from heapq import nlargest

from mmix.machine.decoding import decode
from mmix.machine.processor import Processor
from mmix.machine.watch import Watch
from mmix.native import words as w
from mmix.native.code import Code
from mmix.native.delays import Delays, Price
from mmix.native.regions.installed import Installed
from mmix.native.regions.selection import Mode, Profile, is_translatable

_CODE_LIMIT = 1 << 28  # the map of translated code and the table of entries must reach this far
_MOST_BASELINE, _MOST_OPTIMISED = 32_000, 8_000  # instructions, of some 3 KB each
_EXTRA, _LESS_BUSY = 16, 64
"""So many more instructions are taken along, if they are at most so many times less busy. Thus a
small loop gets its rarer paths too."""
_PAGE_COST = 16  # searching a page takes as long as considering so many busy instructions
_DELAY_SHARE = 32  # each one considered puts the next review off by this part of its price


@dataclass(frozen=True)
class Tier:
    optimised: bool
    price: Price
    plane: int
    """That of the cells in which the tier below counts."""
    most: int
    """The most instructions that it may hold."""
    doublings: Counter[int] = field(default_factory=Counter)
    """An instruction's price doubles each time that it is chosen, in case that does no good."""


class Scheduler:
    def __init__(self, code: Code, delays: Delays) -> None:
        self.installed = Installed(code)
        self._code = code
        self._tiers = (
            Tier(False, delays.baseline, w.INTERPRETED, _MOST_BASELINE),
            Tier(True, delays.optimised, w.IN_BASELINE, _MOST_OPTIMISED),
        )
        self._rewritten: set[int] = set()
        """An instruction that has been stored into is never again taken to be constant."""

    def review(self, m: Processor) -> int:
        """Translate whatever is due. Returns by how much work to put off the next review, so that
        reviews take little of the time even if there is much code."""
        self.drop_unfit(m, self._code.watch)
        self._code.settle(m)
        considered = _PAGE_COST * self._code.cells.pages
        for tier in self._tiers:
            held = (len(r.code) for r in self.installed.regions if r.optimised == tier.optimised)
            room = tier.most - sum(held)
            counts = self._counts(tier, tier.price.busy) if room else {}
            considered += len(counts)
            if tier.price.is_paid(len(counts), sum(counts.values()), self._code.done):
                more = self._counts(tier, max(1, tier.price.busy // _LESS_BUSY))
                size = min(len(counts) + _EXTRA, room)
                self._translate(m, tier, nlargest(size, more, more.__getitem__))
        return considered * self._tiers[0].price.each // _DELAY_SHARE

    def drop_unfit(self, m: Processor, watch: Watch) -> None:
        """Drop the regions if they have been rewritten, or would pass what is to be watched."""
        addresses, rewritten = self.installed.addresses, m.memory.rewritten
        wants_more = watch.sees_events or watch.times > self._code.watch.times
        is_watched = wants_more or not addresses.isdisjoint(watch.addresses)
        if addresses and (rewritten or is_watched):
            self.installed.drop(m)
        self._rewritten |= rewritten
        rewritten.clear()

    def drop_changed(self, m: Processor) -> None:
        """After a restart, drop the regions if the program had written them for itself."""
        if any(m.memory.read(at, len(data)) != data for at, data in self.installed.stretches):
            self.installed.drop(m)

    def _translate(self, m: Processor, tier: Tier, busy: Collection[int]) -> None:
        if addresses := [address for address in busy if self._suits(m, address)]:
            for region in self._profile(m, addresses).regions(addresses, tier.optimised):
                self.installed.add(m, region)
        tier.doublings.update(busy)
        self._code.cells.clear(tier.plane, busy)

    def _counts(self, tier: Tier, least: int) -> dict[int, int]:
        """How often the tier below has run each instruction, if at least so often."""
        counts = self._code.cells.nonzero(tier.plane, least)
        for address in counts.keys() & tier.doublings.keys():
            counts[address] >>= tier.doublings[address]
            if counts[address] < least:
                del counts[address]
        return counts

    def _suits(self, m: Processor, address: int) -> bool:
        code = self._code
        if address >= _CODE_LIMIT or address in self._rewritten:
            return False
        times_run = code.frequency(m, address) if code.watch.times else 0
        if code.watch.stops_at(address, times_run):
            return False
        return is_translatable(decode(m.memory.load(address, 4)))

    def _profile(self, m: Processor, addresses: Collection[int]) -> Profile:
        mode = Mode.of(m, (decode(m.memory.load(address, 4)) for address in addresses))
        return Profile(m.memory, mode, *self._code.frequencies(m), self._code.cells.least_locals())
