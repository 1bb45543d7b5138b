"""An assembler and simulator for Knuth's MMIX that counts the mems of graph algorithms."""

__version__ = "1.0.0"
