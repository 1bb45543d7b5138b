"""Guesses the format of a file: by its `marks`, or else by the `shapes` of its lines.

`signs` then looks at what came out, and warns if that is unlike a list of arcs. The table
"What a file is taken for" in graph-files.md has the same rules, in the same order.
"""
