"""Decides the format of a file: by its `marks`, or else by the `shapes` of its lines."""
