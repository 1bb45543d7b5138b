"""The package as a whole: its API, what it ships, and `mmix list`."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import mmix.cli

ROOT = Path(__file__).parent.parent


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs/reference/api.md").read_text("utf-8")
    assert [name for name in mmix.__all__ if getattr(mmix, name).__name__ != name] == []
    assert [name for name in mmix.__all__ if f"`{name}" not in manual] == []


def test_list_has_every_program_and_graph(cli):
    found = json.loads(cli("mmix", "list", "--json").stdout)
    programs = {entry["name"]: entry for entry in found["programs"]}
    names = {*programs, *(entry["name"] for entry in found["first_programs"])}
    assert names == {path.stem for path in (ROOT / "programs").glob("*/*.mms")}
    assert programs["T"]["bound"] == "5m+17n"
    assert all(entry["title"] for entry in found["programs"] + found["graphs"])
    assert {"n": 10, "m": 21}.items() <= next(
        g for g in found["graphs"] if g["name"] == "pi"
    ).items()
    assert "broom(k)" in cli("mmix", "list").stdout


def test_a_listed_program_is_its_source_and_a_slip_gets_a_hint(cli):
    assert cli("mmix", "list", "Q").stdout == (ROOT / "programs" / "knuth" / "Q.mms").read_text()
    slip = cli("mmix", "list", "tz-t")
    assert (slip.returncode, "did you mean `TZ-T`?" in slip.stderr) == (2, True)


def test_no_arguments_give_help_and_the_status_of_mmixware(cli):
    result = cli("mmix")
    assert (result.returncode, result.stdout) == (255, "")
    assert "mmix count T pi" in result.stderr


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    builder = pytest.importorskip("hatchling.builders.wheel")
    [wheel] = builder.WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    subprocess.run([sys.executable, "-m", "zipfile", "-e", wheel, tmp_path / "site"], check=True)
    script = """if True:
        import sys; sys.path.insert(0, "site")
        import mmix
        assert "site" in mmix.__file__ and "site-packages" not in mmix.__file__
        print(mmix.count("T", "pi", engine="native").ok, "<script" in mmix.demo("Q", "pi").html)
    """
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert (result.stdout, result.stderr) == ("True True\n", "")


def test_ctrl_c_is_told_apart_from_a_wrong_answer(monkeypatch):
    def interrupted(*args, **kwargs):
        raise KeyboardInterrupt

    monkeypatch.setattr("mmix.analysis.count.count", interrupted)
    result = CliRunner().invoke(mmix.cli.group, ["count", "T", "pi"])
    assert (result.exit_code, result.stdout) == (130, "")
