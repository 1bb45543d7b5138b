"""The libraries that are installed only on request."""

from __future__ import annotations

import importlib
import json
import shlex
from importlib import metadata
from pathlib import Path
from types import ModuleType
from urllib.parse import urlsplit
from urllib.request import url2pathname

from mmix.errors import Diagnostic, InputError


def _project_path() -> str:
    """The checkout that is running, or the folder or wheel that mmix was installed from."""
    checkout = Path(__file__).parents[3]
    if (checkout / "pyproject.toml").is_file() and (checkout / "programs").is_dir():
        return str(checkout)
    try:
        origin = json.loads(metadata.distribution("mmix").read_text("direct_url.json") or "{}")
    except (metadata.PackageNotFoundError, ValueError):
        origin = {}
    url = urlsplit(origin.get("url", ""))
    return url2pathname(url.path) if url.scheme == "file" else "/path/to/mmix"


def require(module: str, extra: str, option: str) -> ModuleType:
    """Import a module that `option` needs, or say how to install the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        message = f"{option} needs {module}, which is not installed"
        hint = f"pip install {shlex.quote(f'{_project_path()}[{extra}]')}"
        raise InputError(Diagnostic(message, hint=hint)) from None
