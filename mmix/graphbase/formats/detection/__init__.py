"""Decides the format of a file: by its `marks`, or else by its `sizes` and `shapes`.

`rivals` then tells of the other readings that would fit.
"""
