"""The lesson and the `%%mmix` cell, in a real kernel."""

import re
from html import unescape
from pathlib import Path

import pytest

from mmix.library import builtin_programs
from mmix.notebook import _cell

nbformat = pytest.importorskip("nbformat")
nbclient = pytest.importorskip("nbclient")

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
HALT = "\n LOC #100\nMain TRAP 0,Halt,0"
ECHO = " LOC #100\nMain LDOU $255,$1,8\n TRAP 0,Fputs,StdOut\n TRAP 0"
TWICE = re.search(r"```\n(.*?)```", (DOCS / "reference/notebooks.md").read_text("utf-8"), re.S)[1]
CELLS = {
    "twice": TWICE,
    "again": 'mmix.run(twice, stdin="5").stdout',
    "arguments": "%%mmix echo -- -x\n" + ECHO,
    "braces": "%%mmix echo '{1+1} $echo'\n" + ECHO,
    "kept": "%%mmix --no-run" + HALT,
    "slip": "%%mmix\n LOC #100\nMain JMP Nowhere",
    "gone": '"program" in dir()',
    "option": "%%mmix --of pi" + HALT,
    "name": "%%mmix T-eager" + HALT,
    "runaway": "%%mmix --max-instructions 99\n LOC #100\nMain JMP Main",
    "markup": 'mmix.count("D", mmix.Graph.from_arcs(1, [], id="<i>", names=["<b>"]))',
    "large": 'mmix.load_graph("cycle(5000)")',
}


def shown(cell, form="text/plain"):
    """All that a cell put out in this form."""
    return "".join(
        out.get("data", {}).get(form, "") + out.get("text", "") + "".join(out.get("traceback", ()))
        for out in cell.outputs
    )


@pytest.fixture
def execute(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))

    def run(notebook, **settings):
        nbclient.execute(notebook, cwd=tmp_path, kernel_name="python3", **settings)
        return [cell for cell in notebook.cells if cell.cell_type == "code"]

    return run


def test_the_lesson_runs_and_shows_what_its_text_says(execute):
    cells = execute(nbformat.read(DOCS / "guides/lesson.ipynb", 4))
    graph, q, _, page, experiment, broom, weak, own, check, proof = cells
    assert shown(graph, "image/svg+xml").count('class="arc"') == 21
    assert "111 mems ≤ 3m+5n = 113" in shown(q, "text/html")
    assert shown(q).startswith("Q on pi: n = 10")
    assert "<table>" in shown(experiment, "text/html")
    assert shown(page, "text/html").startswith("<iframe")
    assert re.search(r"T-eager +926", shown(broom))
    assert shown(weak).count("[") == 4
    assert "93 mems > 3m+2n = 83" in unescape(shown(own, "text/html"))
    assert "mems = 3m+3n" in shown(check)
    assert "PROVED" in shown(proof)


def test_a_cell_runs_is_kept_and_explains_its_mistakes(execute):
    sources = ["%load_ext mmix", *CELLS.values()]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    cells = dict(zip(CELLS, execute(notebook, allow_errors=True)[1:], strict=True))
    text = {name: shown(cell) for name, cell in cells.items()}
    assert text["twice"].startswith("42\n")
    assert text["again"] == "b'10'"
    assert text["arguments"].startswith("-x\n")
    assert text["braces"].startswith("{1+1} $echo\n")
    assert text["kept"] == "Assembled, and kept as `program`.\n"
    assert text["slip"].startswith("program.mms:2:10: error:")
    assert text["gone"] == "False"
    assert text["option"].startswith("error: %%mmix: No such option")
    assert "cannot be the name of a Python variable" in text["name"]
    assert "instruction-limit" in text["runaway"]
    assert "&lt;b&gt;" in shown(cells["markup"], "text/html")
    assert not re.search("<[bi]>", shown(cells["markup"], "text/html"))
    assert "5,000" in text["large"] or "5000" in text["large"]
    assert shown(cells["large"], "image/svg+xml") == ""


def test_a_cell_reads_its_input_as_the_options_say(tmp_path):
    (path := tmp_path / "roads.txt").write_text("Roads\nr7/elm/oak\nr9/oak/ash\n")
    line = f"--on '{path}' --skip 1 --separator / --columns 2,3 --undirected"
    report = _cell({}, line, builtin_programs()["T"].read_text("utf-8"))
    assert "n = 3 vertices, m = 4 arcs" in str(report)
    assert 'line 2 is the arc "elm" → "oak"' in str(report)
