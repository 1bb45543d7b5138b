"""Decides the format of a file: by its `marks`, or else by its `sizes` and `shapes`."""
