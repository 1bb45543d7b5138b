"""A small editor, which speaks the protocol to a real `mmix lsp`."""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

URI = "file:///nowhere/p.mms"


class Editor:
    def __init__(self, folder, encoding="utf-16"):
        self.server = subprocess.Popen(
            [sys.executable, "-P", "-m", "mmix", "lsp"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])},
        )
        self.numbers = itertools.count(1)
        self.call("initialize", capabilities={"general": {"positionEncodings": [encoding]}})
        self.send("initialized", {})
        opened = {"uri": URI, "languageId": "mmixal", "version": 0, "text": ""}
        self.send("textDocument/didOpen", {"textDocument": opened})

    def send(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self):
        header = b"".join(iter(self.server.stdout.readline, b"\r\n"))
        message = json.loads(self.server.stdout.read(int(header.split()[1])))
        assert "error" not in message and message.get("method") != "window/showMessage", message
        return message

    def call(self, method, **params):
        number = next(self.numbers)
        self.send(method, params, id=number)
        return next(m for m in iter(self.receive, None) if m.get("id") == number)["result"]

    def type(self, text):
        """Replace the text, and give the diagnostics."""
        version = next(self.numbers)
        changed = {"uri": URI, "version": version}
        self.send(
            "textDocument/didChange", {"textDocument": changed, "contentChanges": [{"text": text}]}
        )
        notices = (message.get("params", {}) for message in iter(self.receive, None))
        return next(n for n in notices if n.get("version") == version)["diagnostics"]

    def ask(self, what, line=0, character=0, **more):
        position = {"line": line, "character": character}
        return self.call(
            f"textDocument/{what}", textDocument={"uri": URI}, position=position, **more
        )

    def close(self):
        self.send("shutdown", None, id=0)
        self.send("exit", None)
        self.server.communicate(timeout=60)
        assert self.server.returncode == 0


@pytest.fixture(scope="module")
def start_editor(tmp_path_factory):
    pytest.importorskip("pygls")
    started = []

    def start(encoding="utf-16", folder=None):
        started.append(Editor(folder or tmp_path_factory.mktemp("workspace"), encoding))
        return started[-1]

    yield start
    for editor in started:
        editor.close()


@pytest.fixture(scope="module")
def editor(start_editor):
    return start_editor()
