"""The indices, stacks and heaps that are found in a run are those of its algorithm."""

import heapq

import pytest

from mmix import Graph
from mmix.analysis.preparation import load
from mmix.program.kind import ReadOptions
from mmix.replay.annotate import annotate
from mmix.replay.indices import Indices

KEYS = [503, 87, 512, 61, 908, 170, 897, 275, 653, 426, 154, 509, 612, 677, 765, 703]


def arrays(program, input):
    """The run, and by name each of its arrays with its indices."""
    loaded = load(program)
    run = annotate(loaded, loaded.kind.read(input, ReadOptions()), 100_000)
    return run, {a.name: (a, Indices(a, run.recording, run.names)) for a in run.arrays}


def starts(run, label):
    return [passage.first - 1 for passage in run.names.passages if passage.label == label]


def values(array, time):
    return [held and held.value for held in (element.at(time) for element in array.elements)]


def test_the_indices_of_binary_search_are_those_of_the_book():
    """Section 6.2.1 searches these keys for 653, with l, i, u as below."""
    run, found = arrays("binary-search", {"Keys": sorted(KEYS), "K": 653})
    array, indices = found["K"]
    marks = [dict(indices.marks().at(time)) for time in starts(run, "B3")]
    assert [tuple(each[name] + array.first_index for name in "liu") for each in marks] == [
        (1, 8, 16),
        (9, 12, 16),
        (9, 10, 11),
        (11, 11, 11),
    ]
    assert indices.heap() is None and indices.stack() is None


def test_keys_are_never_taken_for_indices():
    _, found = arrays("insertion", [8, 24, 16, 0])
    assert {name for marks in found["K"][1].marks().values for name, _ in marks} == {"i", "j", "n"}


def test_the_heap_of_heapsort_shrinks_as_the_sorted_part_grows():
    run, found = arrays("heapsort", KEYS)
    array, indices = found["K"]
    heap = indices.heap()
    assert heap.root == 0
    for time in starts(run, "H2")[9:]:
        keys, size = values(array, time), heap.size.at(time)
        assert all(keys[k] < keys[(k - 1) // 2] for k in range(1, size))
        assert keys[size:] == sorted(KEYS)[size:]
    assert {heap.size.at(time) for time in starts(run, "H2")} == set(range(2, 17))


def test_the_heap_of_dijkstra_holds_the_vertices_that_are_seen_but_not_known():
    lengths = [5, 3, 9, 1, 7]
    run, found = arrays("Dijkstra", Graph.from_arcs(6, [(5, v) for v in range(5)], lengths=lengths))
    array, indices = found["H"]
    time, heap, expected = starts(run, "D7")[0], indices.heap(), []
    for v, length in enumerate(lengths):
        heapq.heappush(expected, (length, v))
    members = array.elements[heap.root : heap.root + heap.size.at(time)]
    assert [run.values.vertex(member.at(time)) for member in members] == [v for _, v in expected]


def test_the_stack_of_quicksort_holds_the_ends_of_the_parts_that_wait():
    """Six keys are less than 503, so the longer part, which waits, is K[8] to K[16]."""
    _, found = arrays("quicksort", KEYS)
    (keys, _), (array, indices) = found["Keys"], found["Workspace"]
    stack = indices.stack()
    time, [pair] = next((time, items) for time, items in stack.items if items)
    ends = [keys.position(array.elements[k].at(time + 2).value) + 1 for k in pair]
    assert (stack.name, sorted(ends), stack.items.last) == ("sp", [8, 16], ())


def test_two_stacks_in_workspace_are_told_apart():
    run, found = arrays("Gabow", "cycle(3)")
    array, indices = found["F"]
    time, items = max(indices.stack().items, key=lambda entry: len(entry[1]))
    assert [run.values.vertex(array.elements[k].at(time + 1)) for [k] in items] == [2, 0, 1]
    assert found["L"][1].stack()


DOWNWARD = """\
%! array Keys
Keys GREG 0
N GREG 0
 LOC Data_Segment
 GREG @
Count OCTA 0
Stack TETRA 0
k IS $0;x IS $1;p IS $2
 LOC #100
Main LDA p,Stack+40; SET k,0
1H 8ADDU x,k,Keys; LDO x,x,0; SUBU p,p,4; STT x,p,0; ADD k,k,1; CMP x,k,N; BN x,1B
 STO k,Count
2H LDT x,p,0; ADDU p,p,4; SUB k,k,1; BP k,2B
 TRAP 0,Halt,0
"""


def test_a_stack_of_tetrabytes_may_grow_downward_and_a_variable_is_no_array(program):
    _, found = arrays(program(DOWNWARD), [4, 5, 6])
    assert list(found) == ["Keys", "Stack"]
    array, indices = found["Stack"]
    time, items = max(indices.stack().items, key=lambda entry: len(entry[1]))
    assert [array.elements[k].at(time + 1).value for [k] in items] == [4, 5, 6]
    assert ("k", 2) in found["Keys"][1].marks().at(time)


@pytest.mark.parametrize("name", ["maximum", "insertion", "heapsort", "quicksort"])
@pytest.mark.parametrize("keys", [[], [7], [2, -1, 2]])
def test_the_recorded_array_ends_as_the_answer(name, keys):
    run, _ = arrays(name, keys)
    final = [value - (value >> 63 << 64) for value in values(run.arrays[0], run.recording.end)]
    assert final == (keys if name == "maximum" else sorted(keys))
