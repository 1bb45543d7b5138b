"""Benchmarks and comparisons, run from a checkout."""
