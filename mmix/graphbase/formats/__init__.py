"""The files in which graphs are kept.

`graph_file` turns bytes into text. `detection` decides the format, and is the only module that
weighs one reading against another. The format's reader then accounts for every line, or refuses.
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
