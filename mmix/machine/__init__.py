"""The definition of MMIX. To learn the machine, read these in order:

    registers, special    the local, global and special registers, and the register stack
    state                 all else that an instruction can see or change
    decoding              how a tetrabyte is taken apart
    instructions          what each instruction means
    integer, floating     the arithmetic, as pure functions
    processor             fetching, executing and tripping
    loader                what is in memory when a program starts

`counts`, `cache` and `watch` measure a run, and change nothing in it. `memory/` and `io/` join the
machine to the host.
"""

from mmix.machine.counts import Counts, Totals
from mmix.machine.processor import IllegalInstruction
from mmix.machine.watch import Observer

__all__ = ["Counts", "IllegalInstruction", "Observer", "Totals"]
