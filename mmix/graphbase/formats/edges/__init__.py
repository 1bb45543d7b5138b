"""Edge lists: a line is `tail tip`, perhaps with further fields, or the name of a vertex.

`table` cuts a file into lines of fields: by the rules of CSV (`comma_separated`), as pairs in
`brackets`, or at whatever separator people use (`splitting`). `bulk` takes the plain end of a long
file in one go. `header` says which column is which, and `building` makes the graph.
`counts` reads the sizes above a list, and `reading` puts all these together.
"""

import re

EXACT = "#! exact"
"""As a first line: nothing is guessed, and the vertices are in order of first appearance."""

OWN = re.compile(
    rf"[ \t]*{EXACT}[ \t]*$|# .*: n = (\d{{1,20}}), m = (\d{{1,20}})[ \t]*$", re.MULTILINE
)
"""How the lists that mmix writes begin."""
