"""Which instructions to translate, and when.

The *loss* is the work that regions might have spared: see Code.loss. When the loss since the last
translation would pay for translating all the busy code, all regions are made anew. The price
of much code is set so that even a run that ends just after translating it loses little. The price
doubles each time, so a program that never settles down spends ever less on it.
"""

from __future__ import annotations

from heapq import nlargest

from mmix.machine.decoding import decode
from mmix.machine.processor import Processor
from mmix.machine.watch import Watch
from mmix.native import words as w
from mmix.native.code import CROSSING_COST, Code
from mmix.native.regions.installed import Installed
from mmix.native.regions.selection import is_translatable

_CODE_LIMIT = 1 << 28  # Memory's map of translated code must reach this far
_MOST = w.SLOT_COUNT // 4  # an instruction may be written twice, with two slots each time
_SMALL = 60  # so many instructions all count as busy; each further one has three times the price
_BUSY = 256  # an instruction is busy if it runs once for so many times of the busiest


class Scheduler:
    def __init__(self, code: Code, fixed_price: int, price_per_instruction: int) -> None:
        self.installed = Installed(code)
        self._code, self._prices = code, (fixed_price, price_per_instruction)
        self._paid = self._translations = 0
        self._rewritten: set[int] = set()
        """An instruction that has been stored into is never again taken to be constant."""

    def review(self, m: Processor, recent_loss: int) -> int:
        """Translate, if that is due. Returns the loss at which to look again."""
        code, installed = self._code, self.installed
        self.drop_unfit(m, code.watch)
        code.settle(m)
        least = 1 + recent_loss // (4 * _MOST)  # a bound on how much code is looked at
        executed, unpaid = code.cells.nonzero(w.EXECUTED, least), code.loss - self._paid
        fresh = self._busy(executed)
        if CROSSING_COST * sum(map(executed.__getitem__, fresh)) < min(recent_loss, unpaid):
            fresh = []  # they are not what causes the loss
        fixed, each = self._prices
        count = len(installed.instructions) + len(fresh)
        price = fixed + each * (count + 2 * max(0, count - _SMALL)) << self._translations
        if unpaid < price:
            return self._paid + min(price, 4 * unpaid)
        chosen = {*installed.instructions, *(a for a in fresh if self._suits(m, a, executed[a]))}
        departures = sum(n for a, n in executed.items() if a not in chosen and a - 4 in chosen)
        if sum(executed.get(a, 0) for a in chosen) > CROSSING_COST * departures:
            regions = installed.plan(m, chosen, least)
            if regions != installed.regions:
                installed.replace(m, regions)
                self._paid, self._translations = code.loss, self._translations + 1
                return self._paid + (fixed << self._translations)
        return self._paid + 4 * unpaid

    def drop_unfit(self, m: Processor, watch: Watch) -> None:
        """Drop the regions if they have been rewritten, or would pass what is to be watched."""
        instructions, rewritten = self.installed.instructions.keys(), m.memory.rewritten
        if instructions and (
            rewritten
            or watch.sees_events
            or watch.times > self._code.watch.times
            or not instructions.isdisjoint(watch.addresses)
        ):
            self.installed.replace(m, [])
        self._rewritten |= rewritten
        rewritten.clear()

    def drop_changed(self, m: Processor) -> None:
        """After a restart, drop the regions if the program had written them for itself."""
        if any(m.memory.read(at, len(data)) != data for at, data in self.installed.stretches):
            self.installed.replace(m, [])

    def _busy(self, executed: dict[int, int]) -> list[int]:
        """Of the instructions that are being interpreted."""
        others = executed.keys() - self.installed.instructions.keys() - self._rewritten
        least = max(map(executed.__getitem__, others), default=0) // _BUSY
        busy = [a for a in others if executed[a] > least or len(others) <= _SMALL]
        room = _MOST - len(self.installed.instructions)
        return busy if len(busy) <= room else nlargest(room, busy, executed.__getitem__)

    def _suits(self, m: Processor, address: int, times: int) -> bool:
        if address >= _CODE_LIMIT or self._code.watch.stops_at(address, times):
            return False
        return is_translatable(decode(m.memory.load(address, 4)))
