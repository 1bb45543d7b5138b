"""The files in which graphs are kept.

`reading` puts these steps together. `graph_file` turns bytes into text, and `detection` guesses the
format. Its reader then accounts for every line, or refuses. `hints` finds options that would help.
"""

READERS = {
    "edges": "an edge list",
    "header": "an edge list",
    "counts": "an edge list",
    "index": "an edge list",
    "csv": "CSV",
    "pairs": "a list of pairs",
    "adjacency": "adjacency lists",
    "matrix": "an adjacency matrix",
    "dimacs": "DIMACS",
    "pajek": "Pajek",
    "gml": "GML",
    "graphml": "GraphML",
    "dot": "DOT",
    "mtx": "Matrix Market",
    "gb": "a GraphBase file",
}
"""The values of --input-format, each with what a report calls it."""
