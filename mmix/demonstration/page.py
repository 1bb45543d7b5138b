"""Putting a page together from its HTML, CSS and JavaScript files and the data of a run."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template

from mmix.demonstration.page_data import PageData

_SIGNATURE = '<meta name="generator" content="mmix demo">'
_HERE = Path(__file__).parent
_STYLES = ("controls", "page", "graph", "findings", "source", "panels", "arrays")
_SCRIPTS = (
    *("dom", "page_data", "narration", "source", "registers", "costs", "memory", "arrays"),
    *("camera", "labels", "graph", "legend", "records", "findings"),
    *("panels", "player", "controls", "main"),
)
_LIVE_SCRIPTS = ("mmixal", "editor", "graph_editor", "work", "live")


def _read(paths: Iterable[str]) -> str:
    return "\n".join((_HERE / path).read_text("utf-8") for path in paths)


def _fill(title: str, data: object, styles: list[str], scripts: list[str], toolbar: str) -> str:
    """The data is in ASCII and has no `<`, so that nothing in it can end its script element."""
    return Template(_read(["assets/page.html"])).substitute(
        signature=_SIGNATURE,
        connect="'self'" if toolbar else "'none'",
        title=escape(title),
        toolbar=toolbar,
        style=_read([*(f"assets/{name}.css" for name in _STYLES), *styles]),
        script=_read([*(f"assets/{name}.js" for name in _SCRIPTS), *scripts]),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def make_page(data: PageData) -> str:
    """The page that holds one run; it refers to nothing outside itself."""
    return _fill(data.facts["title"], data.to_dict(), [], ["assets/offline.js"], "")


def make_live_page(data: object) -> str:
    """The page that asks its server for runs."""
    scripts = ["live/vendor/codemirror.min.js", *(f"live/assets/{n}.js" for n in _LIVE_SCRIPTS)]
    toolbar = _read(["live/assets/toolbar.html"])
    return _fill("mmix demo", data, ["live/assets/live.css"], scripts, toolbar)


def page_name(words: str) -> str:
    """Such as T-pi.html."""
    return re.sub(r"[^\w.]+", "-", words).strip("-")[:60] + ".html"


def is_page(path: Path) -> bool:
    """Whether a file is one that `make_page` made."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _SIGNATURE.encode() in file.read(1000)
