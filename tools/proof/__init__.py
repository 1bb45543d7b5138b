"""Slow checks of `mmix prove`."""
