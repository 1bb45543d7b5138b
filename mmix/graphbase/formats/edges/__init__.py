"""Edge lists: a line is `tail tip`, perhaps with a weight, or the name of a vertex.

People save these in many ways. `splitting` cuts the lines into fields, `heading` tells a title
and a header from data, `bulk` takes the plain end of a long file in one go, and `reading` makes
the graph. Where two readings are plausible, the reader stops or warns.
"""

EXACT = "#! exact"
"""As a first line: nothing is guessed, and the vertices are in order of first appearance."""
