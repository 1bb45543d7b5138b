"""Verdicts with their qualifications, imposed problems, and help with finding a bug."""

import json

import pytest

import mmix
from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.graphbase.graph import Graph

OWN_S = ("%! count t6", "%! count s T4\n%! count t6")


@pytest.mark.parametrize("name", ["Q", "D", "T", "W", "T-packed", "TZ-B", "D-recursive"])
def test_a_clean_run_has_no_caveat(name):
    assert mmix.count(name, "pi").to_dict()["caveats"] == []


def test_a_run_without_a_problem_says_once_that_no_answer_is_verified(degrees):
    (caveat,) = mmix.count(degrees(), "pi").caveats
    assert caveat.startswith("No answer is verified")
    assert str(mmix.count(degrees(), "pi")).count(caveat) == 1


def test_spills_are_a_caveat_and_a_variable():
    caveats = mmix.count("D-recursive", "cycle(300)").caveats
    assert ["spills are not charged" in caveat for caveat in caveats] == [True]
    report = mmix.count("D-recursive", "cycle(300)", bound="3m+5n-spills")
    assert report.bound_value == 2400 - report.spills < report.mems


def test_a_program_s_own_s_is_a_caveat_until_the_problem_is_imposed(altered):
    path = altered("T", *OWN_S)
    own = mmix.count(path, "pi", bound="100s")
    assert own.caveats == ["s is the program's own count, not the number of strong components."]
    imposed = mmix.count(path, "pi", bound="100s", computes="strong-components")
    assert (imposed.bound_value, imposed.parameters["s"], imposed.caveats) == (500, 5, [])
    assert own.bound_value > 500


@pytest.mark.parametrize(("name", "bound", "value"), [("mn", "mn", 210), ("lg", "n lg n", 40)])
def test_a_count_cannot_change_the_meaning_of_an_imposed_bound(altered, name, bound, value):
    path = altered("T", "%! count t6", f"%! count {name} 1000T1\n%! count t6")
    assert mmix.count(path, "pi", bound=bound).caveats[0].startswith(f"{name} is the program's own")
    assert mmix.count(path, "pi", bound=bound, computes="strong-components").bound_value == value


def test_overwriting_the_graph_is_said_beside_the_verified_answer(altered):
    path = altered("D", "STOU  a,v,ARC ", "STOU  a,v,ARCS", "LDOU  a,v,ARC ", "LDOU  a,v,ARCS")
    lines = str(mmix.count(path, "pi")).splitlines()
    assert lines[-3] == "Answer verified."
    assert lines[-1] == "Caveat: The input was changed: the program overwrote ARCS."


def test_compare_gives_each_caveat_once_with_its_programs(degrees):
    names = ["D-recursive", "T", "T-recursive", degrees()]
    found = mmix.compare(names, "cycle(300)").to_dict()
    assert [len(row["caveats"]) for row in found["programs"]] == [1, 0, 1, 1]
    assert [line.split(":")[0] for line in found["caveats"]] == [
        "D-recursive, T-recursive",
        "degrees",
    ]


def test_a_flood_fill_passes_only_on_symmetric_graphs_and_cannot_ask_for_them(case):
    report = mmix.count(case("flood"), "pi", undirected=True)
    assert report.verified
    assert report.caveats[0].startswith("Only symmetric graphs")
    assert mmix.count(case("flood"), "pi", computes="strong-leaders").verified is False


def test_an_imposed_problem_replaces_the_declared_one_and_needs_its_fields(degrees):
    with pytest.raises(mmix.InputError, match="vertex field REP, which is not declared"):
        mmix.count(degrees(), "pi", computes="strong-components")
    assert list(mmix.count("D", "pi", computes="depth-first-orders").program.computes) == [
        "depth-first-orders"
    ]
    with pytest.raises(mmix.InputError, match="did you mean `strong-leaders`"):
        mmix.count("T", "pi", computes="strong-leader")


def test_a_cheaper_layout_is_a_caveat_under_an_imposed_problem():
    assert "packed" in mmix.count("T-packed", "pi", computes="strong-components").caveats[0]
    assert "reverse" in mmix.count("TZ-B", "pi", computes=load("TZ-B").computes).caveats[0]


def test_a_wrong_answer_names_the_first_read_of_an_unwritten_field(cli, altered):
    path = altered("W", "STCO  0,w,HIT ", "SWYM  0,0,0   ")
    line = 1 + next(k for k, s in enumerate(path.read_text().split("\n")) if "LDOU  x,u,HIT" in s)
    done = cli("mmix", "count", path, "dag(4,3,0)", "--json")
    (sentence,) = json.loads(done.stdout)["diagnosis"]
    assert sentence.startswith("HIT(")
    assert f"before it was ever written, at line {line}: LDOU x,u,HIT" in sentence
    assert sentence in done.stderr


def test_so_does_a_run_that_never_halts(degrees):
    path = degrees("STCO  0,v,IN", "SWYM", "ADDU  x,x,1", "BNZ x,@")
    with pytest.raises(mmix.LimitExceeded, match=r"IN\(\d\) was read before .* line 30"):
        mmix.count(path, "pi", max_instructions=1000)


def test_a_wrong_answer_with_another_cause_blames_no_field(altered):
    assert (
        mmix.count(altered("T", "STCO  0,u,LINK ", "STOU  u,u,LINK "), "pi").to_dict()["diagnosis"]
        == []
    )


@pytest.mark.parametrize("after", ["", "\n OCTA 0"])
def test_falling_into_empty_memory_is_no_halt(degrees, after):
    with pytest.raises(mmix.Fault, match=r"mms:3[56]: .* fell into empty memory"):
        mmix.count(degrees("Done     TRAP  0,Halt,0", "Done SWYM" + after), "pi")


def test_tetrabyte_fields_are_charged_and_verified_once_declared(case):
    with pytest.raises(mmix.InputError, match="as in RANK:4"):
        mmix.count(case("topo-tetra"), "pi")
    path = case("topo-tetra", "COUNT QLINK RANK", "COUNT:4 QLINK RANK:4", "x,u,COUNT", "x,u,8")
    report = mmix.count(path, "dag(30,50,1)", computes="topological-order")
    assert (report.verified, report.caveats) == (True, [])
    assert (report.fields["COUNT"], report.fields["RANK"]) == ((130, 130), (0, 30))


def test_the_instruction_limit_follows_the_bound(case):
    graph = Graph.from_arcs(2000, [(0, 0)] * 10_000)
    usual, bound = 50_000_000 + 12_000_000, 5 * 10_000 * 2000 + 2 * 2000**2 + 1
    assert Runner(load(case("bellman"))).instruction_limit(graph) == 20 * bound
    assert Runner(load(case("bellman"), bound="m")).instruction_limit(graph) == usual
    assert Runner(load(case("bellman")), max_instructions=9).instruction_limit(graph) == 9
    submitted = load(case("bellman"), computes="shortest-paths")
    assert Runner(submitted).instruction_limit(graph) == usual
    report = mmix.count(case("bellman"), "uniform(2000,10000,1)", bound="5mn+2n²+1")
    assert report.ok
    assert report.instructions > usual


def test_cache_misses_add_up_by_step_and_by_field(degrees):
    found = mmix.count(degrees("x,u,IN", "x,u,8"), "uniform(50,200,1)", cache="128:2:16,1K:2:64")
    report = found.to_dict()
    first, second = report["cache"]
    assert (first["accesses"], second["accesses"]) == (report["mems"], first["misses"])
    for part in ("steps", "fields"):
        by_level = zip(*(row["misses"] for row in report[part].values()), strict=True)
        assert list(map(sum, by_level)) == [first["misses"], second["misses"]]
    # An arc is one line of 16 bytes, first met at TIP; only one other line comes before NEXT.
    assert [report["fields"][name]["misses"][0] for name in ("TIP", "NEXT")] == [200, 0]
    assert "cache" not in mmix.count("Q", "pi").to_dict()


def test_compare_shows_the_misses_of_spills_apart():
    assert "L1 spill misses" in str(mmix.compare("D-recursive", "cycle(300)", cache="1K:2:64"))
    with pytest.raises(mmix.InputError, match="not a cache"):
        mmix.count("T", "pi", cache="1K:2")


def test_other_counts_need_no_caveat(altered):
    path = altered("T", "%! bound 5m+17n", "%! bound H\n%! count H 1000T1")
    assert mmix.count(path, "pi").caveats == mmix.count(path, "pi", bound="999-t6").caveats == []
