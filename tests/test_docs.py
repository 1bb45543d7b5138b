"""The commands shown in the manual run, and print what is shown.

The `console` blocks of a page run in order in one empty folder. A line `...` in the output
stands for any lines. A block after `<!-- file: name -->` is first saved under that name.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:^<!-- file: (\S+) -->\s*)?^```(\w*)\n(.*?)^```$", re.M | re.S)


def page_name(page):
    return page.name


@pytest.fixture
def shell(tmp_path):
    """Run a line of bash in which our commands, and `python`, are the ones under test."""
    if os.name != "posix" or not shutil.which("bash"):
        pytest.skip("the manual's commands are written for bash")
    programs, work = tmp_path / "bin", tmp_path / "work"
    programs.mkdir()
    work.mkdir()
    for name, entry in (
        ("mmix", "main"),
        ("mmixal", "mmixal"),
        ("mmotype", "mmotype"),
        ("python", ""),
    ):
        start = f"-c 'from mmix.cli import {entry}; {entry}()'" if entry else ""
        (programs / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" {start} "$@"\n')
        (programs / name).chmod(0o755)
    env = {**os.environ, "PATH": f"{programs}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT)}
    env.update(PYTHONUTF8="1", COLUMNS="80")
    env.pop("SGB_DATA", None)

    def run(command, status):
        return subprocess.run(
            ["bash", "-c", f"(exit {status}); {command}"],
            cwd=work,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            timeout=300,
        )

    return run, work


def matches(shown, printed):
    lines = (line.rstrip() for line in shown.strip("\n").split("\n"))
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in lines)
    tidy = "".join(line.rstrip() + "\n" for line in printed.strip("\n").split("\n"))
    return re.fullmatch(pattern, tidy) is not None


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```console" in p.read_text("utf-8")], ids=page_name
)
def test_the_commands_of_a_page_print_what_it_shows(page, shell):
    run, folder = shell
    status = 0
    for name, language, text in BLOCK.findall(page.read_text("utf-8")):
        if name:
            (folder / name).write_text(text, "utf-8")
        elif language == "console":
            for exchange in re.split(r"^\$ ", text, flags=re.M)[1:]:
                command, shown = re.split(r"(?<!\\)\n", exchange, maxsplit=1)
                result = run(command, status)
                status = result.returncode
                if shown.strip():
                    assert matches(shown, result.stdout), f"$ {command}\n{result.stdout}"
                else:
                    assert status == 0, f"$ {command}\n{result.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_the_links_of_a_page_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text("utf-8"))
    broken = []
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub("`.*?`", "", text)
    ):
        path = page.parent / target if target else page
        if not path.exists():
            broken.append(target)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            if anchor not in (
                re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings
            ):
                broken.append(f"{target}#{anchor}")
    assert broken == []
