"""`mmix count`, on built-in programs and on users' own, sound and faulty."""

import json

import pytest

import mmix
from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.graphbase.graph import Graph


def test_json_has_the_documented_keys_and_its_parts_add_up():
    report = json.loads(json.dumps(mmix.count("T", "pi").to_dict()))
    assert (report["schema"], report["program"], report["verified"]) == (1, "T", True)
    assert report["graph"] == {"id": "pi", "n": 10, "m": 21}
    assert {"r": 2, "s": 5}.items() <= report["parameters"].items()
    assert {"formula": "5m+17n", "value": 275, "holds": True}.items() <= report["bound"].items()
    assert report["fields"]["TIP"] == {"reads": 21, "writes": 0}
    assert sum(use["reads"] + use["writes"] for use in report["fields"].values()) == report["mems"]
    assert sum(step["mems"] for step in report["steps"].values()) == report["mems"]
    assert sum(step["oops"] for step in report["steps"].values()) == report["oops"]
    assert "other" not in report["steps"]


def test_a_user_s_program_gets_the_same_report(degrees):
    report = mmix.count(degrees(), "pi")
    assert report.fields == {"ARCS": (10, 0), "IN": (21, 31), "TIP": (21, 0), "NEXT": (21, 0)}
    assert {name: step[:2] for name, step in report.steps.items()} == {
        "Main": (1, 0),
        "I1": (11, 10),
        "I2": (11, 10),
        "I3": (31, 84),
    }
    assert (report.verified, report.ok) == (None, True)


def test_accesses_that_name_no_field_are_placed_by_their_addresses(degrees):
    changes = ("u,a,TIP", "u,a,0", "x,u,IN", "x,u,8", "Done     TRAP", "Done LDO x,x,0\n TRAP")
    fields = mmix.count(degrees(*changes), "pi").fields
    assert (fields["TIP"], fields["IN"], fields["other"]) == ((21, 0), (21, 31), (1, 0))


def test_the_halt_is_charged_to_the_step_that_jumps_to_it(degrees):
    # I2: 11 CMPU, 10 BZ not taken and one taken (3), 10 LDOU, 10 ADDU; and the TRAP (5).
    assert mmix.count(degrees(), "pi").steps["I2"].oops == 11 + 13 + 20 + 5


def test_equal_labels_under_two_prefixes_are_two_steps(degrees):
    steps = mmix.count(
        degrees("Done     TRAP  0,Halt,0", "Done SWYM\n PREFIX A:\nI1 TRAP"), "pi"
    ).steps
    assert (steps["I1"].entries, steps["A:I1"].entries) == (11, 1)


def test_work_fields_start_as_garbage(altered):
    report = mmix.count(altered("D", "STCO  0,w,PARENT ", "SWYM  0,0,0      "), "pi")
    assert report.verified is False


def test_a_bound_on_the_command_line_replaces_the_declared_one():
    assert mmix.count("Q", "pi", bound="3m+5n-r").ok
    assert not mmix.count("Q", "pi", bound="3m+5n-r-1").ok


def test_a_program_that_loops_for_ever_is_stopped_at_its_line(cli, degrees):
    result = cli("mmix", "count", degrees("         JMP   I3", "Spin     JMP   Spin"), "pi")
    assert result.returncode == 1
    assert "degrees.mms:34:" in result.stderr
    assert "Spin     JMP   Spin" in result.stderr


@pytest.mark.parametrize("ending", ["Done     SWYM", "Done     GO    x,v,64\n TRAP 0,Halt,0"])
def test_a_program_that_leaves_its_code_is_not_taken_to_have_halted(degrees, ending):
    with pytest.raises(mmix.Fault, match=r"degrees.mms:35: error: (control left|privileged)"):
        mmix.count(degrees("Done     TRAP  0,Halt,0", ending), "pi")


def test_the_loader_fills_names_lengths_and_registers_above_the_program_s_data(degrees):
    path = degrees(
        "vertex ARCS IN", "vertex ARCS IN NAME",
        "arc TIP NEXT", "arc TIP NEXT LEN",
        "VSIZE    IS    16", "NAME IS 16\nVSIZE IS 24",
        "ASIZE    IS    16", "LEN IS 16\nASIZE IS 24\nN GREG 0\nM GREG 0",
        "         LOC   #100", " LOC Data_Segment\nTable OCTA 7\n LOC @+3000000\n LOC #100",
    )  # fmt: skip
    runner = Runner(load(path))
    runner.load(Graph.from_arcs(2, [(1, 0)], names=["é", "two"]))
    memory = runner.machine.memory
    first, sent, n, m = (
        runner.machine.register(runner.program.register(name))
        for name in ("Vertices", "Sent", "N", "M")
    )
    assert (sent - first, n, m) == (48, 2, 1)
    assert first >= 2**61 + 3000008 + 2**30
    assert memory.load(2**61, 8) == 7
    assert memory.read(memory.load(first + 16, 8), 3) == "é\0".encode()
    assert memory.read(memory.load(first + 40, 8), 4) == b"two\0"
    arc = memory.load(first + 24, 8)
    assert [memory.load(at, 8) for at in (first, arc, arc + 8, arc + 16)] == [0, first, 0, 1]
    assert memory.read(sent, 24) == bytes(24)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("%! vertex ARCS IN\n", "", "must declare the fields of each vertex"),
        ("%! bound", "%! bounds", ":4:4: error: no directive is called `bounds`"),
        ("4m+2n", "4m+2q", ":4:14: error: the formula knows no `q`"),
        ("ARCS IN", "ARCS IN OUT", ":2:19: error: OUT is not defined"),
        ("IN       IS    8", "IN IS 4", "not a multiple of 8"),
        ("IN       IS    8", "IN IS 16", "outside a record"),
        ("IN       IS    8", "IN IS 0", "IN and ARCS are both 0"),
        ("ASIZE    IS    16", "", "ASIZE is not defined"),
        ("arc TIP NEXT", "arc NEXT", "every arc needs the field TIP"),
        ("%! bound 4m+2n", "%! computes strong-component", "did you mean `strong-components`"),
        ("%! bound 4m+2n", "%! computes strong-components", "the vertex field REP"),
        ("%! bound 4m+2n", "%! count k Nowhere", "knows no `Nowhere`"),
        ("%! bound 4m+2n", "%! count n I1", "the name n is taken"),
        ("%! bound 4m+2n", "%! bound m\n%! bound n", "second `%! bound`"),
        ("Sent", "SENT", "nothing sets SENT"),
        ("Sent     GREG  0", "Sent IS $9", "write `Sent GREG 0`"),
    ],
)
def test_a_bad_directive_is_told_where_and_why(degrees, old, new, complaint):
    with pytest.raises(mmix.InputError) as caught:
        mmix.count(degrees(old, new), "pi")
    assert complaint in str(caught.value)


def test_emit_never_replaces_the_source(degrees):
    path = degrees()
    before = path.read_bytes()
    with pytest.raises(mmix.InputError, match="being read"):
        mmix.count(path, "pi", emit=path)
    assert path.read_bytes() == before


def test_the_emitted_file_runs_to_the_same_counts(cli, tmp_path):
    report = mmix.count("W", "whirlpool", emit=tmp_path / "w.mmo")
    totals = f"{report.instructions} instructions, {report.mems} mems, {report.oops} oops"
    assert totals in cli("mmix", "-s", "w.mmo").stdout


@pytest.mark.parametrize("name", "QDTW")
def test_both_engines_give_the_same_report(name):
    slow, fast = (
        mmix.count(name, "uniform(300,700,1)", engine=e) for e in ("interpreter", "native")
    )
    assert slow.to_dict() == fast.to_dict()
    assert slow.verified


def test_t_eager_breaks_its_bound_on_thirteen_vertices_where_t_keeps_it():
    eager = mmix.count("T-eager", "eager").to_dict()
    assert (eager["graph"]["n"], eager["bound"]["slack"], eager["verified"]) == (13, -1, True)
    assert mmix.count("T", "eager").ok


def test_a_program_may_print_with_the_library_whose_unused_steps_are_left_out():
    source = "%! integers u\nu GREG 0\n LOC #100\nMain SET $1,u\n PUSHJ $0,PrintInt\n TRAP 0,Halt,0"
    report = mmix.count(mmix.assemble(source, with_files=["io"]), "u=-42")
    assert report.output == "-42"
    assert ("PrintInt" in report.steps, "PrintFloat" in report.steps) == (True, False)


def test_the_report_says_how_a_file_was_read(tmp_path):
    (path := tmp_path / "g.txt").write_bytes("а б в\n".encode("cp1251"))
    options = {"input_format": "adjacency", "encoding": "cp1251"}
    report = mmix.count("T", path, **options)
    note = report.to_dict()["graph"]["read_as"]
    assert sorted(report.result["strong"]) == [["а"], ["б"], ["в"]]
    assert "adjacency lists" in note
    assert note in str(report)
    assert note in str(mmix.compare("T", path, **options))
