"""Putting a page together from its HTML, CSS and JavaScript files and the data of a run."""

from __future__ import annotations

from html import escape
from pathlib import Path
from string import Template

from mmix.demonstration.page_data import PageData

_SIGNATURE = '<meta name="generator" content="mmix demo">'
_ASSETS = Path(__file__).parent / "assets"
_STYLES = ("controls", "page", "graph", "findings", "source", "panels")
_SCRIPTS = (
    *("dom", "page_data", "narration", "source", "registers", "costs", "memory"),
    *("graph", "legend", "records", "findings", "player", "controls", "main"),
)


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text("utf-8")


def make_page(data: PageData) -> str:
    """The whole page; it refers to nothing outside itself."""
    return Template(_asset("page.html")).substitute(
        signature=_SIGNATURE,
        title=escape(data.facts["title"]),
        style="\n".join(_asset(f"{name}.css") for name in _STYLES),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
        data=data.to_json(),
    )


def is_page(path: Path) -> bool:
    """Whether a file is one that `make_page` made."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _SIGNATURE.encode() in file.read(1000)
