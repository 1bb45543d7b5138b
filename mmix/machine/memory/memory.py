"""The former home of Memory."""

from mmix.machine.memory import Memory as Memory
