"""The generators of the Stanford GraphBase, against what its own library makes."""

from itertools import product

import pytest

from mmix.errors import InputError
from mmix.graphbase.checksum import checksum
from mmix.graphbase.sgb.flip import Flip
from mmix.graphbase.sources import load_graph, render_graph

# The checksums that end the files of the GraphBase's save_graph, with the data of `made_up`.
RECORDED = {
    "roget(0,0,0,0)": 514561041,
    "roget(700,40,20000,-7)": 487329469,
    "words(0,0,0,0)": 1001647219,
    "words(90,{5,-3,1,2,3,4,5,6,7},1,69)": 702450909,
    "board(0,0,0,0,0,0,0)": 396255195,
    "board(8,8,0,0,5,0,0)": 404481108,
    "board(3,4,-3,0,-2,5,1)": 421021923,
    "board(4,6,0,0,-5,-1,0)": 1061787936,
    "board(2,-5,0,0,3,0,0)": 691185900,
    "board(1,2,3,2,1,-1,0)": 859747661,
    "board(5,0,0,0,4,1,1)": 767209242,
    "random_graph(9,30,0,0,0,0,0,1,1,1)": 85484078,
    "random_graph(9,60,-1,1,0,0,0,-5,50,2)": 33602922,
    "random_graph(9,60,0,1,1,0,0,0,2000000000,3)": 387038894,
    "random_graph(5,99,1,0,1,{536870912,0,268435456,268435455,1},"
    "{107374182,322122547,214748365,429496730,0},1,9,4)": 954346289,
}


def data_file(name, lines):
    total = checksum(line.encode() for line in lines)
    heading = [f'* File "{name}"', "*", "*", f"* (Checksum parameters {len(lines)},{total})"]
    return "\n".join([*heading, *lines, f'* End of file "{name}"', ""])


def make_up_data(folder):
    """Files of our own in the forms of roget.dat and words.dat."""
    categories = []
    for k in range(1, 1023):
        others = " ".join(str((k * k + 7 * j**3) % 1022 + 1) for j in range(k % 6))
        categories += [f"{k}c {k}:{others}\\", f" {k}"] if k % 6 == 5 else [f"{k}c {k}:{others}"]
    words = [
        "".join(letters) + ["", f"*{k % 3}", "+", f" 1,,{k % 4},0,0,0,2"][k % 7 % 4]
        for k, letters in enumerate(product("abz", repeat=5))
    ]
    (folder / "roget.dat").write_text(data_file("roget.dat", categories))
    (folder / "words.dat").write_text(data_file("words.dat", words))


@pytest.fixture
def made_up(tmp_path):
    make_up_data(tmp_path)
    return tmp_path


def test_gb_flip_passes_knuths_validation():
    flip = Flip(-314159)
    assert flip.next() == 119318998
    for _ in range(133):
        flip.next()
    assert flip.below(0x55555555) == 748103812


@pytest.mark.parametrize("call", RECORDED)
def test_a_call_gives_the_file_that_the_graphbase_saves(call, made_up):
    data = b"".join(render_graph(load_graph(call, made_up), "gb", "g.gb"))
    assert data.endswith(b"* Checksum %d\n" % RECORDED[call])


@pytest.mark.parametrize(
    "name", ["roget", "roget-400-3-20000-7", "words-1000", "knight", "random-200-300"]
)
def test_the_id_of_a_saved_graph_makes_that_very_file(sgb, name, spelled):
    path = sgb / "graphs" / f"{name}.gb"
    made = load_graph(load_graph(path).id, sgb / "data")
    assert b"".join(render_graph(made, "gb", "g.gb")) == path.read_bytes()
    assert spelled(made) == spelled(load_graph(path))


def test_the_lists_of_a_generated_graph_are_those_of_its_records(read):
    made = load_graph("random_graph(4,30,1,1,0,0,0,1,99,5)")
    saved = read(b"".join(render_graph(made, "gb", "g.gb")))
    assert (made.arcs(), made.lengths.tolist()) == (saved.arcs(), saved.lengths.tolist())


def test_data_is_found_through_the_option_and_then_the_environment(made_up, monkeypatch):
    monkeypatch.setenv("SGB_DATA", str(made_up))
    assert load_graph("words()").n == 243
    with pytest.raises(InputError, match=r"(?s)needs words.dat.*nowhere.*--sgb-data.*SGB_DATA"):
        load_graph("words()", made_up / "nowhere")


def test_data_with_crlf_is_read(made_up):
    before = load_graph("roget()", made_up).arcs()
    path = made_up / "roget.dat"
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert load_graph("roget()", made_up).arcs() == before


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.replace("c 5:", "d 5:"), "has been changed"),
        (lambda text: text[:999], "lines of data"),
        (lambda text: "<html>", "not the GraphBase's"),
        (lambda text: data_file("roget.dat", ["1a:2", "b"]), "roget.dat:6: .* not in the form"),
    ],
)
def test_damaged_data_is_refused(made_up, change, cause):
    path = made_up / "roget.dat"
    path.write_text(change(path.read_text()))
    with pytest.raises(InputError, match=cause):
        load_graph("roget()", made_up)
