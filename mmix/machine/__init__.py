"""The simulated computer: memory, registers, the meaning of each instruction, and the counts."""

from mmix.machine.counts import Counts, Totals
from mmix.machine.processor import IllegalInstruction
from mmix.machine.registers import Observer

__all__ = ["Counts", "IllegalInstruction", "Observer", "Totals"]
