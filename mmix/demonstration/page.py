"""Putting a page together from its HTML, CSS and JavaScript files and the data of a run."""

from __future__ import annotations

import json
import posixpath
import re
from base64 import b64encode
from collections.abc import Iterable, Sequence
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
_LIVE_SCRIPTS = ("mmixal", "editor", "graph_editor", "work")
_IMPORT = re.compile(r'\b(?:from|import) "(\.\.?/[^"]+)";')


def _read(paths: Iterable[str]) -> str:
    return "\n".join((_HERE / path).read_text("utf-8") for path in paths)


def _import_map(entry: str) -> dict[str, str]:
    """The module `entry` and all that it imports, as data: URLs by their paths.

    A module at such a URL has no folder, so each relative import is changed to a path.
    """
    urls: dict[str, str] = {}
    pending = [entry]
    while pending:
        if (path := pending.pop()) in urls:
            continue
        text = _read([path])
        for relative in set(_IMPORT.findall(text)):
            pending.append(posixpath.normpath(posixpath.join(posixpath.dirname(path), relative)))
            text = text.replace(f'"{relative}"', f'"{pending[-1]}"')
        urls[path] = "data:text/javascript;base64," + b64encode(text.encode()).decode()
    return urls


def _json(data: object) -> str:
    """In ASCII and without `<`, so that nothing in it can end its script element."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def fill_page(
    title: str,
    data: object,
    *,
    entry: str,
    styles: Sequence[str] = (),
    scripts: Sequence[str] = (),
    toolbar: str = "",
    policy: str = "",
) -> str:
    """The page, which runs its plain scripts and then the ES module `entry`.

    Paths start in this package. `policy` adds directives to the content security policy.
    """
    return Template(_read(["assets/page.html"])).substitute(
        signature=_SIGNATURE,
        policy=policy,
        title=escape(title),
        toolbar=toolbar,
        style=_read([*(f"assets/{name}.css" for name in _STYLES), *styles]),
        script=_read([*(f"assets/{name}.js" for name in _SCRIPTS), *scripts]),
        imports=_json({"imports": _import_map(entry)}),
        entry=entry,
        data=_json(data),
    )


def make_page(data: PageData) -> str:
    """The page that holds one run; it refers to nothing outside itself."""
    return fill_page(data.facts["title"], data.to_dict(), entry="assets/offline.js")


def make_live_page(data: object) -> str:
    """The page that asks its server for runs."""
    return fill_page(
        "mmix demo",
        data,
        entry="live/assets/live.js",
        styles=["live/assets/live.css"],
        scripts=["live/vendor/codemirror.min.js", *(f"live/assets/{n}.js" for n in _LIVE_SCRIPTS)],
        toolbar=_read(["live/assets/toolbar.html"]),
        policy="connect-src 'self'",
    )


def page_name(words: str) -> str:
    """Such as T-pi.html."""
    return re.sub(r"[^\w.]+", "-", words).strip("-")[:60] + ".html"


def is_page(path: Path) -> bool:
    """Whether a file is one that `make_page` made."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _SIGNATURE.encode() in file.read(1000)
