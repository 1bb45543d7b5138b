"""A machine with a program loaded, which runs it within limits on either engine."""

from __future__ import annotations

import time
from array import array
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from mmix.errors import InputError, LimitExceeded
from mmix.image import Image
from mmix.isa import MASK
from mmix.machine import loader
from mmix.machine import special as r
from mmix.machine.cache import Cache, CacheLevel
from mmix.machine.counts import Counts, Totals
from mmix.machine.io.system import System
from mmix.machine.memory import Memory
from mmix.machine.processor import Processor
from mmix.machine.registers import SPILLS_IN, SPILLS_OUT
from mmix.machine.watch import Watch
from mmix.native.delays import AUTO, EAGER
from mmix.native.engine import SLICE, Engine

ENGINES = ("auto", "interpreter", "native")
LARGEST_RING = 1 << 24

_TICK = 0.1  # seconds between calls of `progress`
_STEPS = 2000  # that Python does between looks at the clock
_NOTHING = Watch()


@dataclass(frozen=True)
class Limits:
    """How many instructions a run may take, and how many bytes of memory it may store into."""

    instructions: int | None = None
    memory: int = 4 << 30


class Machine(Processor):
    """Loads `image` and `argv` as MMIXware does; argv[0] is by custom the program's name."""

    def __init__(
        self,
        image: Image,
        argv: Sequence[str | bytes] = (),
        *,
        engine: str = "auto",
        limits: Limits = Limits(),
        system: System | None = None,
        ring: int = 256,
        cache: Sequence[CacheLevel] = (),
    ) -> None:
        if engine not in ENGINES:
            raise InputError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
        if not 256 <= ring <= LARGEST_RING or ring & ring - 1:
            hint = f"choose a power of 2 from 256 to {LARGEST_RING}"
            raise InputError(f"the ring cannot have {ring} local registers; {hint}")
        super().__init__(image, Memory(limits.memory), system or System(), ring)
        self.engine = engine
        self.cache = Cache(cache) if cache else None
        self._engine = (
            None if engine == "interpreter" else Engine(AUTO if engine == "auto" else EAGER)
        )
        self._limits = limits
        context = loader.context(image, len(argv))
        self._chunks = (*image.chunks, context, loader.arguments(argv))
        self.memory.reload(self._chunks)
        self._main = image.globals[-1]
        if self.memory.load(loader.LIBRARY_START, 4):
            self._main = loader.LIBRARY_START
        self.pc = self._main
        for number, value in loader.CONSTANTS.items():
            self.g[number] = value
        self.g[r.G], self.g[255] = image.first_global, context.address + len(context.data) - 8
        self._unbooted = self.g[:], self.ring[:256]
        self.boot()
        self._booted = self.g[:], self.ring[:256]

    @property
    def limits(self) -> Limits:
        return self._limits

    @limits.setter
    def limits(self, limits: Limits) -> None:
        self._limits = limits
        self.memory.limit = limits.memory

    def boot(self) -> None:
        """Do the `UNSAVE $255` that gives the registers their first values. It is not counted."""
        self.location = self.pc - 4 & MASK
        self.unsave(self.g[255])
        self.clear_counts()

    def restart(self, *, boot: bool = True) -> None:
        """Go back to the state just after loading, or just before `boot`. Translations are kept."""
        if self._engine:
            self._engine.before_restart(self)
        self.memory.reload(self._chunks)
        if self._engine:
            self._engine.after_restart(self)
        self.system.reset()
        self.g[:], first_locals = self._booted if boot else self._unbooted
        self.ring[:] = first_locals + array("Q", bytes(8 * (len(self.ring) - 256)))
        self.pc, self.halted, self.resuming = self._main, False, False
        self.clear_counts()

    def run(
        self,
        progress: Callable[[int], None] | None = None,
        *,
        stop_at: Collection[int] = (),
        steps: int | None = None,
    ) -> None:
        """Run to the Halt, or for so many `steps`, or until pc is one of `stop_at`.

        `progress` is told the number of instructions so far a few times a second. It may raise
        an exception, and the run can be taken up again afterwards.
        """
        limit = self._limits.instructions
        goal = None if steps is None else self.instructions + steps
        end = min((n for n in (goal, limit) if n is not None), default=1 << 62)
        watch = Watch(frozenset(stop_at)) if stop_at else _NOTHING
        next_tick = time.monotonic() + _TICK
        try:
            while not (self.halted or self.instructions == goal or self._stops(watch)):
                if self.instructions >= end:
                    noun = "instruction" if limit == 1 else "instructions"
                    message = f"the program is still running after {limit:,} {noun}"
                    hint = "look for a loop that never ends, or raise --max-instructions"
                    raise LimitExceeded(self.image.blame(self.pc, message, hint))
                self._advance(end, watch)
                if time.monotonic() >= next_tick:
                    self.system.flush()
                    if progress:
                        progress(self.instructions)
                    next_tick = time.monotonic() + _TICK
        finally:
            self.system.flush()

    def skip(self, watch: Watch, steps: int | None = None) -> None:
        """Run natively for a moment, if that can be done, and stop short of any instruction that
        `watch` is about. No observer is told of anything."""
        limit, before = self._limits.instructions, self.instructions
        most = SLICE if limit is None else max(0, limit - before)
        if self._engine:
            self._engine.run(self, min(most, steps or most), watch)
        if self.instructions - before > _STEPS:
            self.system.flush()

    def frequency(self, address: int) -> int:
        """How often the instruction at `address` has run."""
        if self._engine and self._engine.code:
            return self._engine.code.frequency(self, address)
        return self.executed.get(address & ~3, 0)

    def totals(self) -> Totals:
        if self._engine and self._engine.code:
            self._engine.code.settle(self)
        return super().totals()

    def counts(self) -> Counts:
        """The counts so far, which later running does not change."""
        code, cache = self._engine and self._engine.code, self.cache
        profile = code.frequencies(self) if code else (dict(self.executed), dict(self.taken))
        traffic = cache.counts(code.depths(cache) if code else cache.at) if cache else None
        spills = self.g[SPILLS_OUT], self.g[SPILLS_IN]
        return Counts(*self.totals(), *spills, *profile, traffic, dict(self.called))

    def _stops(self, watch: Watch) -> bool:
        return self.pc & ~3 in watch.addresses and not self.resuming

    def _advance(self, end: int, watch: Watch) -> None:
        """Run for a moment, and not past `end` instructions, a Halt or a stop."""
        pause = min(end, self.instructions + SLICE)
        for _ in range(_STEPS):
            if self._engine and self.observer is None:
                self._engine.run(self, pause - self.instructions, watch)
                if self.instructions >= pause or self._stops(watch):
                    return
            self.step()
            if self.halted or self.instructions >= pause or self._stops(watch):
                return
