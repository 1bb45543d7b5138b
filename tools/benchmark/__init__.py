"""Timings beside MMIXware."""
