"""Integers in registers."""

import pytest

import mmix

SUM = mmix.assemble(
    "%! integers u v\n%! bound lg v\nu GREG 0\nv GREG 0\n"
    " LOC #100\nMain ADD u,u,v\n TRAP 0,Halt,0\n"
)


def count(spec):
    return mmix.count(SUM, spec, problem=lambda run: {"u": [run.given("u"), run.register("u")]})


@pytest.mark.parametrize(
    "spec", ["u=-544,v=119", "v = 119, u = −544", "-544 119", {"v": 119, "u": -544}, (-544, 119)]
)
def test_the_loader_sets_the_registers_and_a_bound_may_use_them(spec):
    report = count(spec).to_dict()
    assert report["integers"] == {"id": "u=-544,v=119", "u": -544, "v": 119}
    assert (report["result"]["u"], report["bound"]["value"]) == ([-544, -425], 7)


@pytest.mark.parametrize("text", ["\ufeffu=3\r\nv=4 # last\r\n", "v,u\n4,3\n", "3\n4\n"])
def test_they_may_come_from_a_file(tmp_path, text):
    (path := tmp_path / "pair.csv").write_text(text, encoding="utf-8")
    assert count(path).input.values == {"u": 3, "v": 4}


def test_random_ones_lie_in_their_range():
    assert {count(f"integers(3,{seed})").input["v"] for seed in range(20)} == {1, 2, 3}


@pytest.mark.parametrize(
    ("spec", "complaint"),
    [
        ("u=1", "no value is given for v"),
        ("u=1,v=2,w=3", "no integer called w"),
        ("u=1,u=2", "u is given twice"),
        ("u=1,000,v=2", "`000` is not of the form"),
        ("u=2^63,v=1", "does not fit"),
        ("1 2 3", "the values are 3"),
        ("missing.txt", "no such file"),
    ],
)
def test_bad_ones_are_refused(spec, complaint):
    with pytest.raises(mmix.InputError, match=complaint):
        count(spec)
