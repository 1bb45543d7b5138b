"""--columns, --skip and --separator read any table, and the hints that offer them work."""

import re
import shlex
from pathlib import Path
from random import Random

import networkx as nx
import pytest

import mmix
from mmix.errors import InputError
from mmix.graphbase.sources import load_graph

CASES = Path(__file__).parent / "cases"
FLAG = r"--(?:input-format|skip|separator|columns) (?:'[^']*'|[^\s;]*[^\s;,]|,)"


def offers(message):
    """The sets of options in the hints of a message, as keyword arguments."""
    hints = "\n".join(re.findall(r"(?m)^hint: .*", message))
    for flags in re.findall(rf"{FLAG}(?: {FLAG})*", hints):
        words = shlex.split(flags)
        pairs = zip(words[::2], words[1::2], strict=True)
        yield {f[2:].replace("-", "_"): int(x) if f == "--skip" else x for f, x in pairs}


@pytest.fixture
def attempt(read, caplog):
    """The graph, or None if the text is refused; and the error or the warnings."""

    def outcome(text, **options):
        caplog.clear()
        try:
            return read(text, **options), caplog.text
        except InputError as error:
            return None, str(error)

    return outcome


@pytest.mark.parametrize(
    ("text", "options", "line"),
    [
        ("7,b,a,5\n8,c,b,6", {"columns": "3,2,4"}, 1),
        ("no,q,p,min\n7,b,a,5\n8,c,b,6", {"columns": "p,q,min"}, 2),
        ("Roads\n\nno;Q;P;min\n7;b;a;5\n8;c;b;6", {"columns": ("p", "q", 4)}, 4),
        ("from,to,min\na,b,5\nb,c,6", {"columns": [1, 2, 3]}, 2),
        ("# P\tQ\tmin\na\tb\t5\nb\tc\t6", {"columns": "P,Q,min"}, 2),
        (",a,,b,5\n,b,,c,6", {"columns": "2,4,5"}, 1),
        ('"a stray quote\nx y z\na b 5\nb c 6', {"skip": 2}, 3),
        ("a::b::5\nb::c::6", {"separator": "::"}, 1),
        ("a b\t5\n b   c\t6", {"separator": " "}, 1),
        ('"x" y\ta\tb\t5\nz\tb\tc\t6', {"separator": "\\t", "columns": "2,3,4"}, 1),
        ("p sp 3 2\na a b 5\na b c 6", {"skip": 1, "columns": "2,3,4"}, 2),
        ("x/y\na/5/b/?\nb/6/c", {"skip": 1, "separator": "/", "columns": "1,3,2"}, 2),
    ],
)
def test_options_read_a_table_without_a_warning(attempt, spelled, text, options, line):
    graph, said = attempt(text, **options)
    assert (spelled(graph)[1], graph.lengths.tolist()) == ([("a", "b"), ("b", "c")], [5, 6])
    assert graph.read_as.endswith(f'line {line} is the arc "a" → "b"') and not said


@pytest.mark.parametrize(
    "text", ["from to\na b", "4 4\n1 2\n2 3\n3 4\n4 1", "u v\n1 2\n2 3", "0 1 1 0\n" * 4, "[a] +"]
)
def test_under_all_three_options_every_line_is_an_arc(attempt, text):
    graph, said = attempt(text, columns="1,2", skip=0, separator=" ")
    assert (graph.m, said) == (len(text.splitlines()), "")


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("note", ["7", "x"])
def test_options_hold_to_the_end_of_a_long_file(read, separator, note):
    arcs = load_graph("uniform(500,2500,1)").arcs()
    rows = [("n", "w", "q", "p"), *((note, u + v, v, u) for u, v in arcs)]
    text = "\n".join(separator.join(map(str, row)) for row in rows)
    for options in ({"columns": "p,q,w"}, {"columns": "4,3,2", "skip": 1, "separator": separator}):
        graph = read(text, **options)
        assert [(int(graph.name(u)), int(graph.name(v))) for u, v in graph.arcs()] == arcs
        assert graph.lengths.tolist() == list(map(sum, arcs))


def test_a_separator_serves_lists_and_matrices_too(read):
    assert read("a b/c/d\nc/d", separator="/", input_format="adjacency").names == ["a b", "c", "d"]
    assert read("/a/b\na/0/1\nb/0/0", separator="/").arcs() == [(0, 1)]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("a b", {"columns": "1"}, "TAIL,TIP"),
        ("a b", {"columns": "0,1"}, "numbers from 1"),
        ("a b", {"columns": "1,3"}, "no column 3"),
        ("a b", {"columns": "a,c"}, "no header has"),
        ("a b", {"skip": -1}, "number of lines"),
        ("a b", {"skip": 10**30}, "nothing is left"),
        ("a b", {"separator": ""}, "cannot separate"),
        ("digraph { a -> b }", {"columns": "1,2"}, "are for tables"),
        ("a b", {"columns": "1,2", "input_format": "matrix"}, "is for lists of arcs"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_options_for_files_are_refused_for_other_graphs():
    with pytest.raises(InputError, match="--skip is for files"):
        load_graph("pi", skip=0)


UNLIKE_EDGE_LISTS = [
    *((CASES / name).read_text() for name in ("continued.d", "maven-tree.txt", "inline.mmd")),
    *((CASES / name).read_text() for name in ("graph6.txt", "pair-then-tab.txt", "id-column.csv")),
    *("1 First\n2 Second\n#\n1 2", '<?xml version="1.0"?>\n<gexf>', '{"nodes": []}'),
    *("graph = {0: [1],\n 1: [0]}", "% bip unweighted\n1 1", "# a\nb 2\n# b\nc 1"),
    *("0 - 1\n2 - 3", "1 pp 2\n2 pp 3", "a pp b\nb pp c", "a-b\nb-c", '"1,2"\n"2,3"'),
    *("0,1 0,2\n0,2 0,1", "New York Oslo\nSan Diego Rome", "a -> b c\nb -> c\nc -> a"),
    *(
        "source target\nsource a",
        "V1 V2",
        "person,friend\nann,bob\nbob,ann",
        "from,to\n-,-\na,b\nb,a",
    ),
    *("3 2\n2 1\n1 3", "9\n1 2\n2 3", "6 8\na b\nb a", "4\n9\n0 1\n2 3", "2\n2 1\n1 2\n3 1\n2 3"),
    *("4 3\n1 2\n2 3\n3 4\n1 4", "3 3 4\n1 2 5\n2 3 5\n3 1 5\n1 3 5", "0 1 0\n0 0 1\n1 0 0"),
    *("0 1 2\n1\n2", "1 2 3 4", "0 1\n2 3\n4 l\n6 7\n8 9", "from,to\nid,no\n1,2"),
    ",a,b\na,0,1\nb,1,0\nTotal,1,1",
]


@pytest.mark.parametrize("text", UNLIKE_EDGE_LISTS)
def test_what_is_unlike_an_edge_list_brings_a_warning_and_a_caveat(attempt, text):
    graph, said = attempt(text)
    assert re.search(r"g.txt:\d: warning: .*\nhint: ", said)
    assert graph.caveats[0].startswith("The file may be misread at line")


@pytest.mark.parametrize(
    "text", ["2\n1 3\n3 1", "1\n2\n3\n1 2", "3 -> 2\n2 -> 1\n1 -> 3", "Paris (TX),Oslo\nOslo,C++"]
)
def test_lone_vertices_and_ordinary_names_are_no_sign(attempt, text):
    assert attempt(text)[1] == ""


def test_the_caveat_stands_beside_the_verdict():
    report = mmix.count("T", CASES / "maven-tree.txt", undirected=True)
    assert "`+-` is read as a vertex" in report.caveats[-1]


@pytest.mark.parametrize(
    ("name", "facts"),
    [("pair-then-tab.txt", (4, 4, 2)), ("id-column.csv", (4, 5, 1)), ("n-m-start.txt", (4, 4, 2))],
)
def test_the_first_hint_gives_the_right_graph(attempt, network, name, facts):
    text = (CASES / name).read_text()
    graph, _ = attempt(text, **next(offers(attempt(text)[1])))
    assert (graph.n, graph.m, nx.number_strongly_connected_components(network(graph))) == facts


@pytest.mark.parametrize(
    ("text", "sizes", "first_release"),
    [
        ("3\n0 1\n1 2", (3, 2), (4, 2)),
        ("3\n2\n0 1\n1 0", (3, 2), (4, 2)),
        ("4 4\n1 2\n2 3\n3 4\n4 1", (4, 4), (4, 5)),
        ("3\n0 1 0\n0 0 1\n1 0 0", (3, 3), (3, 3)),
        ("8\n6\n" + "0 1\n" * 6, (8, 6), (4, 6)),
        ("0: 1\n1: 0", (2, 2), (4, 2)),
        ("0,1\na,b\nb,a", (2, 2), (4, 3)),
        ("V1 V2\na b", (2, 1), (4, 2)),
        ("% sym\n1 2", (2, 2), (2, 1)),
        ("Source,Target,Type\na,b,Undirected", (2, 2), (2, 1)),
    ],
)
def test_where_the_releases_differ_a_warning_offers_the_first_reading(
    attempt, text, sizes, first_release
):
    graph, said = attempt(text)
    other, _ = attempt(text, **next(offers(said)))
    assert ((graph.n, graph.m), (other.n, other.m)) == (sizes, first_release)


@pytest.mark.parametrize(
    ("text", "offer"),
    [
        ("a -- b\nb -- c", {"columns": "1,3"}),
        ("a -> b c\nb -> c\nc -> a", {"input_format": "adjacency"}),
        ("teacher,pupil\nann,bob\nbob,cy", {"skip": 1}),
        ("1 2 1 1400\n1 3 1 1401", {"columns": "1,2,3"}),
        ("from,to,weight\na,b,5\nTotal,,5", None),
        ("[INFO] app\n[INFO] +- left\n[INFO] | +- right", None),
    ],
)
def test_no_hint_offers_a_reading_that_is_plainly_wrong(attempt, text, offer):
    assert next(offers(attempt(text)[1]), None) == offer


def _damaged_table(random):
    """A small table, with some of the oddities that real ones have."""
    names = random.choice(
        ["0 1 2 3 4", "1 2 3", "a b c d", "a 1 2 + [b] x-y NA 0.5 from to"]
    ).split()
    separator, width = (
        random.choice([" ", ",", "\t", ";", " -> ", "/"]),
        random.choice([2, 2, 3, 4]),
    )
    rows = [random.choices(names, k=width) for _ in range(random.randint(1, 6))]
    lines = [separator.join(row) for row in rows]
    odd = ["3", "4 4", "4 3 1", "My graph", "from,to", "a b c", "a,,b", ",a", '"a', "# a", "% sym"]
    for _ in range(random.randint(0, 2)):
        lines.insert(random.choice([0, random.randint(0, len(lines))]), random.choice(odd))
    return "\n".join(lines)


def test_following_any_hint_leads_to_a_graph(attempt):
    random, followed = Random(1), set()
    for text in [*UNLIKE_EDGE_LISTS, *(_damaged_table(random) for _ in range(600))]:
        given = random.choice([{}, {}, {}, {"skip": 1}, {"columns": "2,3"}, {"separator": ","}])
        for options in offers(attempt(text, **given)[1]):
            graph, said = attempt(text, **given | options)
            assert graph, (text, options, said)
            followed.update(options)
    assert followed == {"input_format", "skip", "separator", "columns"}
