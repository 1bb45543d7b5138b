"""The native code of one machine: running it, and the counts that it keeps."""

from __future__ import annotations

from mmix.machine.cache import Cache
from mmix.machine.processor import Processor
from mmix.machine.watch import Watch
from mmix.native import words as w
from mmix.native.arena import Arena, host_address
from mmix.native.cells import Cells
from mmix.native.library import Library

_REGIONS_SPEED = 16  # times that of the interpreter, at best


class Code:
    """Runs a machine natively. It keeps no reference to the machine, which is thus freed sooner."""

    def __init__(self, m: Processor, library: Library) -> None:
        self.library, self.arena = library, Arena(m)
        self.cells = Cells(self.arena, library, len(m.cache.program) if m.cache else 0)
        self.watch = Watch()
        self.entries: dict[int, int] = {}
        """The numbers of the regions' entries, by address."""
        self._arguments = host_address(m.g), self.arena.address
        self._version, self._is_settled = -1, True
        self._clearings = 0
        self.done = 0
        """The instructions that native code has done, in all runs."""

    @property
    def work(self) -> int:
        """A measure of the time spent in native code, in interpreted instructions."""
        translated = self.arena.words[w.TRANSLATED]
        return self.done - translated + translated // _REGIONS_SPEED

    def add_entry(self, address: int, number: int) -> None:
        """Let the interpreter call a region at this address."""
        self.entries[address] = number
        self.cells.set_entry(address, number)

    def drop_entries(self) -> None:
        self.entries = {}
        self._write_entries()

    def set_watch(self, watch: Watch) -> None:
        self.watch = watch
        self.arena.describe_watch(watch)
        self._write_entries()

    def run(self, m: Processor, most: int) -> None:
        """Do at most `most` instructions, as far as one that the watch stops or Python must do."""
        end = m.instructions + most
        while not m.resuming:
            self._call(m, end - m.instructions)
            if self.arena.words[w.REASON] == w.UNKNOWN_PAGE:
                if not self.cells.make_room():
                    return
                if self.watch.addresses:  # there may have been no room for a stop
                    self._write_entries()
            elif self._is_outdated_stop(m):
                self.cells.set_entry(m.pc, 0)
            else:
                return

    def settle(self, m: Processor) -> None:
        """Bring the cells, and the machine's totals, up to date."""
        if self._is_settled:
            return
        words = self.arena.words
        self._is_settled = True
        if words[w.EXIT_COUNT]:
            self.library.settle(*self._arguments)
        m.mems += words[w.MEMS]
        m.oops += words[w.EXTRA_OOPS]
        m.good_guesses += words[w.GOOD_GUESSES]
        m.bad_guesses += words[w.BAD_GUESSES]
        self.arena.clear(w.MEMS, w.MEMS + len(w.COSTS))
        for pair in words[w.CALLEE_LIST : w.CALLEE_LIST + words[w.CALLEE_COUNT]]:
            address, times = words[pair] & ~3, words[pair + 1]
            if times:
                m.called[address] = m.called.get(address, 0) + times
            words[pair] = words[pair + 1] = 0
        words[w.CALLEE_COUNT] = 0

    def frequency(self, m: Processor, address: int) -> int:
        """How often an instruction has run, on any engine."""
        self.settle(m)
        return m.executed.get(address & ~3, 0) + self.cells.get(w.EXECUTED, address)

    def frequencies(self, m: Processor) -> tuple[dict[int, int], dict[int, int]]:
        """How often each instruction has run, and each branch been taken, on any engine."""
        self.settle(m)
        both = self.cells.nonzero(w.EXECUTED), self.cells.nonzero(w.TAKEN)
        for counts, interpreted in zip(both, (m.executed, m.taken), strict=True):
            for address, times in interpreted.items():
                counts[address] = counts.get(address, 0) + times
        return both

    def depths(self, cache: Cache) -> dict[int, list[int]]:
        """Cache.at, with the accesses of native code added."""
        found = {at: [*depths] for at, depths in cache.at.items()}
        count = len(cache.program)
        for depth in range(count):
            for address, times in self.cells.nonzero(w.DEPTHS + w.PLANE * depth).items():
                found.setdefault(address, [0] * count)[depth] += times
        return found

    def _write_entries(self) -> None:
        """Tell the interpreter where to call a region, and where the watch wants it to stop."""
        self.cells.set_all_entries(w.STOP if self.watch.times else 0)
        for address, entry in (self.entries | dict.fromkeys(self.watch.addresses, w.STOP)).items():
            self.cells.set_entry(address, entry)

    def _is_outdated_stop(self, m: Processor) -> bool:
        if not self.watch.times or self.cells.get(w.ENTRY, m.pc) != w.STOP:
            return False
        return not self.watch.stops_at(m.pc, self.frequency(m, m.pc))

    def _call(self, m: Processor, fuel: int) -> None:
        arena, words, memory, system = self.arena, self.arena.words, m.memory, m.system
        if self._version != memory.version:
            self._version = memory.version
            arena.describe_memory(memory)
            self.cells.forget_hosts()
        if self._clearings != memory.clearings:
            self._clearings = memory.clearings
            arena.empty_slots()
        words[w.SYSTEM] = system.handles.lend(memory.limit)
        words[w.PC], words[w.FUEL], words[w.REASON] = m.pc, fuel, w.PLAIN
        words[w.INSTRUCTIONS_AT_END] = m.instructions + fuel
        words[w.OOPS_AT_END] = m.oops + fuel
        self._is_settled = False
        try:
            self.library.interpret(*self._arguments)
        finally:  # even if Ctrl-C has come meanwhile
            done = fuel - words[w.FUEL]
            m.pc = words[w.PC]
            m.resuming = words[w.REASON] == w.RESUMING
            m.instructions += done
            m.oops += done
            self.done += done
            system.handles.drain()
