"""Arrays: their directives, their generators, and files of numbers."""

import gzip
from collections import Counter

import numpy as np
import pytest

import mmix
from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.inputs.arrays.kind import ArrayKind
from mmix.program.kind import ReadOptions

KEYS = [503, -87, 1512]


def read(spec, *names):
    return ArrayKind("Keys", names).read(spec, ReadOptions())


def program(head="%! array Keys\nKeys GREG 0\nN GREG 0", code=""):
    return mmix.assemble(f"{head}\n LOC #100\nMain SWYM\n{code}\n TRAP 0,Halt,0\n")


@pytest.mark.parametrize(
    ("contents", "assumed"),
    [
        (b"503\n-87\n1512", None),
        (b"\xef\xbb\xbf503\r\n-87\r\n1512\r\n\r\n", None),
        ("503\t−87\t1512\n".encode("utf-16"), None),
        (gzip.compress(b"503 -87 1512"), None),
        (b"503,-87,1512\n", None),
        (b"sep=;\r\n503;-87;1512\r\n", None),
        (b"[503, -87,\n 1512]\n", None),
        (b"# keys\n503; -87; 1512 % three\n", None),
        (b"5.030000000000000000e+02\n-8.700000000000000000e+01\n1512.0\n", None),
        (b'"503"\n"-87"\n"1,512"\n', None),
        (b"3\n503 -87 1512\n", "number of keys"),
        (b"503 -87\n1512\n", "row by row"),
        (b"cl\xe9\n503\n-87\n1512\n", "heading"),
        (b",0\n0,503\n1,-87\n2,1512\n", "numbers of the rows"),
        (b'"","x"\n"1",503\n"2",-87\n"3",1512\n', "numbers of the rows"),
    ],
)
def test_files_are_read_as_people_save_them(tmp_path, contents, assumed):
    (path := tmp_path / "keys.csv").write_bytes(contents)
    array = read(path)
    assert list(array) == KEYS
    *assumptions, first = array.read_as.split("; ")[1:]
    assert assumed in "; ".join(assumptions) if assumed else not assumptions
    assert first.startswith("the first key is 503, on line")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("name,score\nAnn,503\nBob,-87\nCy,1512", {"columns": "score"}),
        ("name,score\nAnn,503\nBob,-87\nCy,1512", {"columns": 2}),
        ('Scores\n\nname,score\n"A, B",503\nBob,-87\nCy,"1,512"', {"columns": "Score"}),
        ("a 503 1\nb -87 2\nc 1512 3", {"columns": "2"}),
        ("3\n503\n-87\n1512", {"skip": 1}),
        ("503\n-87\n1,512", {"separator": ";"}),
        ("503|-87\n1512", {"separator": "|"}),
        ("9 9\nx::503\ny::-87\nz::1512", {"skip": 1, "separator": "::", "columns": [2]}),
    ],
)
def test_options_say_where_the_keys_are(tmp_path, caplog, text, options):
    (path := tmp_path / "keys.csv").write_text(text)
    array = ArrayKind("Keys").read(path, ReadOptions(**options))
    assert (list(array), caplog.text) == (KEYS, "")


def test_a_short_first_line_is_a_caveat(tmp_path, caplog):
    (path := tmp_path / "keys.txt").write_text("5\n40 -7 12 3 25\n2\n")
    assert any("misread at line 1" in caveat for caveat in mmix.count(program(), path).caveats)
    assert "--skip 1" in caplog.text


def test_a_first_line_that_could_be_a_count_is_kept_and_noted(tmp_path):
    (path := tmp_path / "keys.txt").write_text("2\n1\n0\n")
    report = mmix.count(program(), path)
    assert report.to_dict()["array"]["n"] == 3
    assert "line 1 is a key, unless --skip 1" in report.to_dict()["array"]["read_as"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("1\n2.5\n", ":2: error: 2.5 is not a whole number"),
        ("1\nx\n", ":2: error: `x` is not a number"),
        ("NA\n1\n", ":1: error: `NA` is not a number"),
        ("1\n#N/A\n2\n", ":2: error: `#N/A` is not a number"),
        ("1,,2\n", "a value is missing"),
        ('score\n503\n""\n87\n', ":3: error: a value is missing"),
        ("a,b\nx,2\ny,4\n", r"give --columns 2 \(then the first key is 2, on line 2\);"),
        ("array([5, 3, 9])\n", "hint: write the keys"),
        ("[1] 5 3 9 1\n[5] 7 2\n", "(?s)not a number(?!.*--columns)"),
        ("1,512\n87\n", ":1: error: this could be one number or several"),
        ("a,b\n5,2\n3,4\n", "several columns"),
        ("9223372036854775808\n", "does not fit"),
        ("1.23457E+17\n", "has been rounded"),
        ("keys\n", "no numbers"),
        ("", "no numbers"),
        ("PK\x03\x04\0\0", "not text"),
    ],
)
def test_a_file_that_cannot_be_read_right_is_refused(tmp_path, text, complaint):
    (path := tmp_path / "keys.csv").write_text(text)
    with pytest.raises(mmix.InputError, match=complaint):
        read(path)


@pytest.mark.parametrize("spec", ["[503,-87,1512]", "503 -87 1512", KEYS, np.array(KEYS)])
def test_an_array_may_be_typed_or_given_from_python(spec):
    assert (read(spec).id, list(read(spec))) == ("[503,-87,1512]", KEYS)


@pytest.mark.parametrize(
    "spec", ["pi", "missing.txt", "uniform(3,4,1)", "[1,2", [1.5], 7, "keys(3,0)"]
)
def test_anything_else_is_refused(spec):
    with pytest.raises(mmix.InputError):
        read(spec)


def test_generators_make_what_they_are_called():
    assert (list(read("ascending(3)")), list(read("descending(3)"))) == ([1, 2, 3], [3, 2, 1])
    assert set(read("keys(200,4,1)")) == {1, 2, 3, 4}
    orders = Counter(tuple(read(f"permutation(3,{seed})")) for seed in range(600))
    assert all(sorted(order) == [1, 2, 3] and 70 < k < 130 for order, k in orders.items())


@pytest.mark.parametrize("keys", [[], [1], [-(2**63), 2**63 - 1] * 30])
def test_a_written_array_reads_back_with_its_integers(tmp_path, keys):
    array = read({"Keys": keys, "K": -5}, "K")
    ArrayKind("Keys", ("K",)).write(array, path := tmp_path / "witness.txt")
    back = read(path, "K")
    assert (list(back), back.values, back.caveats) == (keys, {"K": -5}, ())
    assert read(f"{path},K=7", "K").values == read("ascending(2), K=7", "K").values == {"K": 7}
    with pytest.raises(mmix.InputError, match="no value is given for K"):
        read(keys, "K")


def test_the_keys_lie_between_two_octabytes_of_garbage_below_workspace():
    runner = Runner(load(program("%! array Keys\nKeys GREG 0\nN GREG 0\nWorkspace GREG 0")))
    runner.load(read(KEYS))
    keys, n, free = (runner.machine.register(r) for r in (254, 253, 252))
    octas = [runner.machine.memory.load(keys + 8 * k, 8) for k in range(-1, 5)]
    assert (n, free, octas[1:4], octas[5]) == (3, keys + 32, [503, 2**64 - 87, 1512], 0)
    assert octas[0] and octas[4]


def test_reading_past_the_end_is_named_after_a_wrong_answer():
    report = mmix.count(program(code=" LDO $0,Keys,24"), KEYS, problem=lambda run: False)
    assert report.diagnosis[0].startswith("The octabyte just after the array was read")


def test_a_changed_array_is_a_caveat_unless_it_is_the_answer():
    image = program(code=" STCO 0,Keys,0")
    assert "overwrote Keys" in mmix.count(image, KEYS, problem=lambda run: None).caveats[0]
    assert mmix.count(image, KEYS, problem=lambda run: {"now": run.array("Keys")}).caveats == []


@pytest.mark.parametrize(
    ("head", "complaint"),
    [
        ("%! array Keys", "write `Keys GREG 0`"),
        ("%! array", "must name a register"),
        ("%! array Keys\nKeys IS $1", "no global register"),
        ("%! array Keys\nKeys GREG 5", "no value of its own"),
        ("%! array A B\nA GREG 0\nB GREG 0", "the input is one array"),
        ("%! array A\n%! packed\n%! integers K\nA GREG 0\nK GREG 0", "`%! packed` does not go"),
        ("%! array A\n%! computes periods\nA GREG 0", "not a problem about the program's array"),
        ("%! array A\n%! bound m\nA GREG 0", "knows no `m`"),
    ],
)
def test_a_faulty_declaration_is_explained(head, complaint):
    with pytest.raises(mmix.InputError, match=complaint):
        load(program(head))


def test_options_and_programs_for_graphs_do_not_mix_with_arrays():
    with pytest.raises(mmix.InputError, match="--undirected is for graphs"):
        mmix.count(program(), KEYS, undirected=True)
    with pytest.raises(mmix.InputError, match="one kind of input"):
        mmix.compare(["T", program()], "pi")
    with pytest.raises(mmix.InputError, match="takes a graph"):
        mmix.count("T", KEYS)
