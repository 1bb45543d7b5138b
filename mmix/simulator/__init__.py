"""A machine that chooses its engine, keeps to its limits, and says where a fault happened."""

from mmix.simulator.machine import ENGINES, Limits, Machine

__all__ = ["ENGINES", "Limits", "Machine"]
