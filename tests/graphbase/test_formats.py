"""GraphBase, Matrix Market and DOT files."""

import io
from contextlib import suppress

import numpy as np
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st

from mmix.errors import InputError
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph, render_graph

# Every type of field, spare records, and both kinds of continuation.
# The GraphBase's restore_graph accepts this file, and so vouches for its checksum.
SAMPLE = """\
* GraphBase graph (util_types IVAZZSZVZZZZSA,3V,4A)
"a \\
sample",2,
3,"pi",A3
* Vertices
"left, right",A2,-15,V2,A1,"x"
"lo\\
ng",A1,9,1,0,""
"",0,0,0,0,"spare"
* Arcs
V0,0,3,V1
V1,0,5,0
V1,A0,-8,1
V2,0,0,0
* Checksum 199982654
"""
UNCHECKED = SAMPLE[: SAMPLE.rindex(" ")] + " -1"
MARKET = "%%MatrixMarket matrix coordinate integer symmetric\n% c\n\n3 3 3\n2 1 5\n3 3 2\n3 1 7\n"


def written(graph, format="gb"):
    return b"".join(render_graph(graph, format, "g"))


@pytest.mark.parametrize(
    "data",
    [
        SAMPLE.encode(),
        SAMPLE.replace("\n", "\r\n").encode(),
        SAMPLE.replace("\n", "  \n").encode("utf-16"),
        f"* a comment\n{SAMPLE}> and a remark".encode(),
    ],
)
def test_a_gb_file_gives_its_first_n_vertices_and_their_lists(read, data):
    graph = read(data)
    assert (graph.id, graph.names) == ("a sample", ["left, right", "long"])
    assert (graph.successors(), graph.lengths.tolist()) == ([[1, 0], [1]], [-8, 3, 5])
    assert graph.records.vertices["u"].tolist() == [-15, 9, 0]


def test_writing_keeps_the_utility_fields_and_spare_records(read):
    joined = SAMPLE.replace("\\\n", "").replace(",\n", ",")
    assert written(read(SAMPLE)).decode().splitlines()[:-1] == joined.splitlines()[:-1]


def test_the_graphbases_own_files_are_written_back_byte_for_byte(sgb):
    paths = sorted((sgb / "graphs").glob("*.gb"))
    assert len(paths) >= 10
    for path in paths:
        assert path.read_bytes().startswith(written(load_graph(path)))


@given(st.lists(st.text('* ,a"\\\né😀', max_size=3), min_size=2, max_size=2), st.integers(0, 170))
def test_any_names_fit_the_lines_that_the_graphbase_reads(read, parts, length):
    name = parts[0] * length + parts[1]
    data = written(Graph.from_arcs(2, [(1, 0)], name, [name, "b"]))
    lines = data.decode().split("\n")
    assert max(len(line.encode()) for line in lines) <= 79
    assert '"' in lines[2] or '"' in lines[1][1:]  # the id takes two lines at most
    assert read(data).names == [name.translate(dict.fromkeys(b'"\\\n', "?")), "b"]


def test_a_name_that_a_gb_file_cannot_hold_brings_a_warning(caplog):
    written(Graph.from_arcs(1, [], names=['say "a"']))
    assert 'first `say "a"`' in caplog.text


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("field", [int, float])
def test_matrix_market_files_from_scipy_give_their_matrices(read, symmetry, kind, field):
    matrix = np.array([[0, 2, 0, 0], [0, 4, 0, 0], [7, 1, 0, 0], [0, 0, 0, 0]], field)
    matrix += {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry] * matrix.T
    scipy.io.mmwrite(file := io.BytesIO(), kind(matrix), symmetry=symmetry)
    graph = read(file.getvalue())
    assert list(graph.names) == ["1", "2", "3", "4"]
    assert dict(zip(graph.arcs(), graph.lengths, strict=True)) == {
        place: value for place, value in np.ndenumerate(matrix) if value
    }
    assert graph.m == np.count_nonzero(matrix)


def test_a_pattern_matrix_keeps_the_order_of_its_entries(read):
    text = "%%MatrixMarket matrix coordinate pattern general\r\n3 3 2\r\n1 3\r\n1 2"
    assert read(text).successors() == [[2, 1], [], []]


BAD_GB = [
    ("Checksum -1", "Checksum 5", 15, "changed or damaged"),
    ("3V,4A", "99999999999V,4A", 1, "the limit is"),
    ("3V,4A", "3V,4000000A", 1, "cannot fit"),
    ("3V,4A", "4V,4A", 10, "fewer records"),
    ("3V,4A", "2V,4A", 6, "V2 points past"),
    ("IVAZ", "GVAZ", 1, "begins with"),
    ("-15", "x", 6, "`u` should be an integer"),
    ("-15", "9" * 19, 6, "64 bits"),
    ("V1,0,5,0", "V1,0,5", 12, "ends before its field `b`"),
    ("V1,0,5,0", "V1,0,5,0,0", 12, "more than its 4"),
    ("V0,0,3", "V0,A2,3", 6, "already in a list"),
    ("V0,0,3", "V2,0,3", 11, "does not lead"),
    ('sample",2', 'sample",4', 2, "n is 4"),
    ("\n* Checksum -1", "", 14, "file ends"),
]
BAD_MARKET = [
    ("3 3 3", "3 4 3", 4, "square"),
    ("3 3 3", "3 3 4", 4, "4 entries, but there are 3"),
    ("3 3 3", "9999999999 9999999999 3", 4, "the limit is"),
    ("3 3 3", "3 3", 4, "expected the size"),
    ("3 1 7", "4 1 7", 7, "from 1 to 3"),
    ("3 3 2", "3 3", 6, "row column value"),
    ("integer", "natural", 1, "begins with"),
]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        pytest.param(good.replace(old, new), line, cause, id=cause)
        for good, changes in ((UNCHECKED, BAD_GB), (MARKET, BAD_MARKET))
        for old, new, line, cause in changes
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(read, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.diagnostics[0].line == line


EDITS = st.tuples(
    st.integers(0, 250),
    st.integers(0, 4),
    st.sampled_from([b"", b"9" * 20, b"\xff", *(bytes([c]) for c in b'0123AV,"\\\n*- .')]),
)


@settings(max_examples=400)
@given(
    st.sampled_from([UNCHECKED, MARKET]),
    st.lists(EDITS, min_size=1, max_size=3),
)
def test_a_mutated_file_gives_a_sound_graph_or_a_clear_error(read, text, edits):
    data = bytearray(text.encode())
    for at, length, new in edits:
        at = -at % len(data)
        data[at : at + length] = new
    with suppress(InputError):
        graph = read(bytes(data))
        assert read(written(graph)).arcs() == graph.arcs()


def test_dot_keeps_names_as_text_and_lengths_as_labels(read):
    assert written(read('"a""];" b\\ 2\n"&lt;"'), "dot").decode().splitlines() == [
        'digraph "g" {',
        '  "a\\"];";',
        '  "b\\\\";',
        '  "&amp;lt;";',
        '  "a\\"];" -> "b\\\\" [label="2"];',
        "}",
    ]
