"""`mmix demo` and `demo()`: what they write, and what they refuse."""

import json
import re

import pytest

from mmix import InputError, assemble, count, demo
from mmix.analysis.preparation import load
from mmix.demonstration.counted import examples
from mmix.library import builtin_programs

FOREVER = " LOC #100\nMain JMP Main\n"


def page_data(html):
    """What is known of the run, with its first stretch."""
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])
    return data["run"] | data["stretches"][0]


def last_values(html):
    """The last value of each timeline of a page."""
    data = page_data(html)
    return {key: data["values"][ids[-1]] for key, (_, ids) in data["timelines"].items() if ids}


@pytest.mark.parametrize("name", builtin_programs())
def test_the_page_of_every_built_in_program_ends_with_the_counts_of_its_report(name):
    image = assemble(builtin_programs()[name])
    kind = load(image).kind
    input, options = "path(2)", {"undirected": True}
    if kind.noun != "graph":
        input, options = examples(kind)[0], {}
    page, report = (
        demo(image, input, **options),
        count(image, input, engine="interpreter", **options),
    )
    last = last_values(page.html)
    assert (page.instructions, last["mems"], last["oops"]) == (
        report.instructions,
        report.mems,
        report.oops,
    )
    for field, (reads, writes) in report.fields.items():
        assert last.get(f"mems:{field}", [0, 0]) == [reads, writes], field


def test_the_command_writes_the_same_page_as_the_function(cli, tmp_path):
    result = cli("mmix", "demo", "Q", "diamond")
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith("Wrote Q-diamond.html")
    assert (tmp_path / "Q-diamond.html").read_text("utf-8") == demo("Q", "diamond").html


def test_arguments_and_piped_input_reach_a_program(cli, factorial):
    result = cli("mmix", "demo", factorial, "--arg", "a", "--arg", "-b", "-o", "-", input="héllo\n")
    last = last_values(result.stdout)
    assert page_data(result.stdout)["transcript"] == [["héllo\n", "in"], ["héllo\n", "out"]]
    assert int(last["memory:2000000000000000"], 16) == 120


def test_a_program_may_be_given_as_an_image_with_text_for_its_input(factorial):
    page = demo(assemble(factorial.read_text()), stdin="héllo\n")
    assert page_data(page.html)["transcript"][-1] == ["héllo\n", "out"]


def test_the_marks_of_a_cache_add_up_to_the_misses_of_the_report():
    cache = "64:2:16,256:2:32"
    html, levels = (
        demo("T", "pi", cache=cache).html,
        count("T", "pi", cache=cache).to_dict()["cache"],
    )
    data = page_data(html)
    missed = [data["values"][k] for k in data["timelines"]["found"][1]]
    for k, level in enumerate(levels):
        assert last_values(html)[f"cache:{k}"] == [level["accesses"], level["misses"]]
        assert 0 < sum(depth > k for depth in missed) == level["misses"]


def test_a_problem_of_ones_own_gives_the_verdict_and_the_answer(cli, tmp_path):
    (tmp_path / "least.py").write_text(
        "import mmix\n"
        "def verify(run):\n"
        "    if run.array('Keys')[0] < 0: raise mmix.WrongAnswer('a key is negative')\n"
        "    return {'least': int(run.array('Keys')[0])}\n"
    )
    result = cli("mmix", "demo", "insertion", "[5,3]", "--problem", "least.py", "-o", "-")
    assert "least: 3" in page_data(result.stdout)["answer"]
    page = demo("insertion", [5, -3], problem=tmp_path / "least.py")
    assert page.failures == ("WRONG ANSWER: a key is negative",)


def test_a_graph_file_is_read_as_the_options_say(tmp_path):
    (path := tmp_path / "g.txt").write_bytes("да нет может\n".encode("cp1251"))
    data = page_data(demo("Q", path, input_format="adjacency", encoding="cp1251").html)
    assert (data["graph"]["names"], data["graph"]["ends"]) == (
        ["да", "нет", "может"],
        [[0, 1], [0, 2]],
    )


def test_a_library_can_be_appended(program):
    mine = program(" LOC #100\nMain SET $1,42\n PUSHJ $0,PrintInt\n TRAP 0,Halt,0\n")
    assert page_data(demo(mine, with_files=["io"]).html)["transcript"] == [["42", "out"]]


def test_a_fault_is_reported_and_the_page_is_written_all_the_same(cli, program, tmp_path):
    result = cli("mmix", "demo", program(" LOC #100\nMain SET $1,1\n PUT rN,$1\n"), "-o", "x.html")
    assert result.returncode == 1
    assert "mine.mms:3: error: illegal instruction" in result.stderr
    assert "a program cannot change rN" in (tmp_path / "x.html").read_text("utf-8")


def test_a_file_that_was_not_named_as_the_output_is_never_replaced(cli, tmp_path):
    (tmp_path / "Q-pi.html").write_text("my notes")
    result = cli("mmix", "demo", "Q", "pi")
    assert result.returncode == 2
    assert "name the output with -o" in result.stderr
    assert (tmp_path / "Q-pi.html").read_text() == "my notes"


def test_the_page_is_never_written_over_its_program_or_graph(factorial, tmp_path):
    graph = tmp_path / "g.txt"
    graph.write_text("1 2\n")
    with pytest.raises(InputError, match="would replace"):
        demo(factorial.with_suffix(""), output=factorial)
    with pytest.raises(InputError, match="would replace"):
        demo("T", graph, output=graph)
    assert graph.read_text() == "1 2\n"


def test_an_endless_run_gets_its_page_and_is_reported(program):
    (failure,) = demo(program(FOREVER)).failures
    assert failure.startswith("The run is endless: a loop of 1 instruction in line 2 ")


def test_a_page_can_be_limited_to_the_first_instructions():
    page = demo("T", "pi", first=200)
    assert (page.instructions, page.failures) == (200, ())
    assert "the program goes on" in page.html


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("T", "path(301)"), {}, "a page can show 300 vertices and 1,500 arcs"),
        (("T", "complete(40)"), {}, "this graph has 40 vertices and 1,560 arcs"),
        (("T",), {}, "T needs a graph"),
        (("heapsort",), {}, "heapsort needs an array"),
        (("heapsort", "ascending(301)"), {}, "a page can show 300 keys"),
        (("T", "pi"), {"cache": "32K"}, "is not a cache"),
        (("T", "pi"), {"first": 0}, "from 1 to 100,000 instructions"),
        (("T", "pi"), {"args": ["x"]}, "takes no arguments"),
        (("x.mms",), {"bound": "m"}, "needs a graph"),
        (("bicomponents", "pi"), {}, "--undirected"),
    ],
)
def test_bad_input_is_explained(arguments, options, message):
    with pytest.raises(InputError, match=message):
        demo(*arguments, **options)


def test_a_graph_program_with_no_graph_is_shown_with_a_warning():
    assert "was given no graph" in demo(builtin_programs()["Q"]).warnings[0]


def test_a_program_that_loses_its_way_is_shown_up_to_there(program):
    page = demo(program("Q", "TRAP  0,Halt,0", "SWYM"), "pi")
    assert "control left the program" in page.failures[0]


def test_without_files_a_line_directive_brings_no_file_into_the_page(program, tmp_path):
    (tmp_path / "notes.txt").write_text("marmalade\n" * 3)
    mine = program(f' LOC #100\n# 1 "{tmp_path}/notes.txt"\nMain TRAP 0,Halt,0\n')
    assert "marmalade" in demo(mine).html
    assert "marmalade" not in demo(mine, files=False).html
