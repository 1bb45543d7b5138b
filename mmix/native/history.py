"""What the interpreter has seen of a program, from which regions are chosen. Runs add to it."""

from __future__ import annotations

from collections.abc import Callable, Container

from mmix.machine import special as r
from mmix.machine.processor import Processor
from mmix.native.region import LARGEST, Mode, Region, Survey, insertion

_WARM = 4  # arrivals at a place before it is taken into a region that starts elsewhere
_MOST_VARIANTS = 64


class History:
    def __init__(self) -> None:
        self.has_run: set[int] = set()
        self.volatile: set[int] = set()
        """The instructions that have been stored into after being translated."""
        self.variants: dict[int, set[int]] = {}
        """The tetrabytes seen at each of those, and the insertions seen at each RESUME."""
        self._visits: dict[int, int] = {}
        """Arrivals that native code did not take up, by address."""
        self._locals: dict[int, int] = {}
        """The least rL seen on such an arrival."""
        self._once_hot: set[int] = set()
        self._required_entries: set[int] = set()
        self._misses: dict[int, int] = {}
        """How often a place has been interpreted since it first showed a new variant."""

    def arrive(self, m: Processor) -> int:
        """Note that control has come to m.pc, and say how often it has."""
        pc = m.pc
        self._visits[pc] = heat = self._visits.get(pc, 0) + 1
        if m.g[r.L] < self._locals.get(pc, 256):
            self._locals[pc] = m.g[r.L]
        return heat

    def note_variant(self, m: Processor, patience: int) -> bool:
        """Note what is to be done at m.pc, and say whether it is time to translate that anew."""
        pc, seen = m.pc, self.variants[m.pc]
        if len(seen) < _MOST_VARIANTS:
            value = m.memory.load(pc, 4) if pc in self.volatile else insertion(m)
            if value is not None and value not in seen:
                seen.add(value)
                self._misses.setdefault(pc, 0)
        if pc not in self._misses:
            return False
        self._misses[pc] += 1
        if due := self._misses[pc] >= patience:
            del self._misses[pc]
        return due

    def note_rewriting(self, addresses: set[int]) -> None:
        self.volatile |= addresses
        self.variants.update((address, set()) for address in addresses)

    def choose_region(
        self, m: Processor, stop_at: Container[int], is_entry: Callable[[int], bool], guesses: int
    ) -> Region:
        """It starts at m.pc, and takes in the other warm places that have no translation."""
        self.has_run.update(m.executed)
        self._required_entries.add(m.pc)
        warm = [a for a, visits in self._visits.items() if visits >= _WARM]
        warm.sort(key=self._visits.__getitem__, reverse=True)
        warm += self._once_hot | self._required_entries
        roots = [m.pc, *(a for a in warm if not m.memory.is_code(a))][:LARGEST]
        survey = Survey(
            m.memory,
            Mode.of(m),
            has_run=self.has_run,
            volatile=self.volatile,
            variants=self.variants,
            stop_at=stop_at,
            required_entries=self._required_entries,
            is_entry=is_entry,
            guesses=guesses,
        )
        return survey.region({a: self._locals[a] for a in roots if a % 4 == 0})

    def note_translation(self, region: Region) -> None:
        for address in region.code.keys() & self._visits.keys():
            if self._visits.pop(address) >= _WARM:
                self._once_hot.add(address)
        for address in region.variants:
            self.variants.setdefault(address, set())
