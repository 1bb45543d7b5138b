"""Digraphs as input: laid out in memory, measured, enumerated, mutated and shrunk."""
