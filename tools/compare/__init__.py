"""Comparisons with MMIXware."""
