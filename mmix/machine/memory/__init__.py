"""Simulated memory, and where its pages lie in the host."""
