"""Putting a page together from its HTML, CSS and JavaScript files and the data of a run."""

from __future__ import annotations

import json
import posixpath
import re
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from mmix.manual import ENTRIES

_SIGNATURE = '<meta name="generator" content="mmix demo">'
_HERE = Path(__file__).parent
_STYLES = ("controls", "page", "graph", "findings", "source", "panels", "machine", "arrays")
_SCRIPTS = (
    *("dom", "costs", "arrays", "camera", "labels", "graph"),
    *("legend", "records", "findings", "panels"),
)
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
        for relative in _IMPORT.findall(text):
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
        manual=_json({name: entry._asdict() for name, entry in ENTRIES.items()}),
        data=_json(data),
    )


def make_page(saved: Mapping[str, Any]) -> str:
    """The page that holds what a session has `saved`; it refers to nothing outside itself."""
    return fill_page(saved["run"]["title"], saved, entry="assets/modules/offline.js")


def page_name(words: str) -> str:
    """Such as T-pi.html."""
    return re.sub(r"[^\w.]+", "-", words).strip("-")[:60] + ".html"


def is_page(path: Path) -> bool:
    """Whether a file is one that `make_page` made."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _SIGNATURE.encode() in file.read(1000)
