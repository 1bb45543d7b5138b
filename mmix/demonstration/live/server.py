"""The server of the live page. It answers only the page that it served, on this computer.

It listens on the loopback address. Every request must bear its token and name it as the Host, so
that neither another user nor a web site that has borrowed the address can use it; one that names
another Origin is refused. It never writes a file: what is saved, the browser downloads.
"""

from __future__ import annotations

import json
import secrets
import socketserver
import sys
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any
from urllib.parse import parse_qs

from mmix.demonstration.live.jobs import MOST_REQUEST_BYTES, Json, Settings
from mmix.demonstration.live.page import make_live_page
from mmix.demonstration.live.worker import Worker
from mmix.errors import Diagnostic, InputError

RUN_SECONDS, RUN_BYTES = 20, 2 << 30
ANALYSIS_SECONDS, ANALYSIS_BYTES = 600, 8 << 30
USUAL_PORT = 8256
"""A browser keeps edits by port, so the same one is used whenever it is free."""

_MOST_DISCARDED = 1 << 26
_HOST = "127.0.0.1"
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _Refusal(Exception):
    """Its arguments are a status and a reason."""


class _Handler(BaseHTTPRequestHandler):
    server: LiveServer
    timeout = 30
    _unread = 0

    def do_GET(self) -> None:
        self._respond("text/html", self._page)

    def do_POST(self) -> None:
        self._respond("application/json", self._job)

    def log_message(self, format: str, *args: Any) -> None:
        """Requests are not logged, since their addresses hold the token."""

    def _respond(self, kind: str, make: Callable[[], str]) -> None:
        try:
            status, text = HTTPStatus.OK, make()
        except _Refusal as refusal:
            status, text = refusal.args
            if self.command == "POST":
                text = json.dumps({"error": text})
            else:
                kind = "text/plain"
        body = text.encode(errors="replace")
        self.send_response(status)
        own = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(body))}
        for name, value in (_HEADERS | own).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
        # A browser that is cut off while it is still sending does not read the refusal.
        while self._unread > 0 and (discarded := self.rfile.read(min(self._unread, 1 << 16))):
            self._unread -= len(discarded)

    def _admit(self, token: str) -> None:
        port, host = self.server.port, self.headers.get_all("Host", [])
        endings = (":80", "") if port == 80 else (f":{port}",)  # a browser leaves out :80
        if host not in ([name + end] for name in (_HOST, "localhost") for end in endings):
            raise _Refusal(HTTPStatus.FORBIDDEN, f"This server answers only as {_HOST}:{port}.")
        if self.headers.get_all("Origin") not in (None, [f"http://{host[0]}"]):
            raise _Refusal(HTTPStatus.FORBIDDEN, "This server answers only its own page.")
        if not secrets.compare_digest(token.encode(errors="replace"), self.server.token.encode()):
            reason = "Open the address that `mmix demo --serve` printed last, with its token."
            raise _Refusal(HTTPStatus.FORBIDDEN, reason)

    def _page(self) -> str:
        path, _, query = self.path.partition("?")
        self._admit(parse_qs(query).get("token", [""])[0])
        if path != "/":
            raise _Refusal(HTTPStatus.NOT_FOUND, "There is only one page here.")
        return make_live_page(self.server.page_data())

    def _request(self) -> bytes:
        length = self.headers.get("Content-Length", "")
        if not (length.isascii() and length.isdigit() and len(length) < 20):
            raise _Refusal(HTTPStatus.LENGTH_REQUIRED, "A request must say how long it is.")
        if int(length) > MOST_REQUEST_BYTES:
            self._unread = min(int(length), _MOST_DISCARDED)
            reason = f"Program and input may have at most {MOST_REQUEST_BYTES:,} bytes together."
            raise _Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, reason)
        return self.rfile.read(int(length))

    def _job(self) -> str:
        self._admit(self.headers.get("Authorization", "").removeprefix("Bearer "))
        job, request, server = self.path[1:], self._request(), self.server
        if job == "files":
            return json.dumps(server.files())
        if job in ("run", "page", "read"):
            return server.runs.do(job, request)
        if job not in ("check", "prove", "stop"):
            raise _Refusal(HTTPStatus.NOT_FOUND, "There is no such job.")
        server.analyses.stop()
        return "{}" if job == "stop" else server.analyses.do(job, request)


class LiveServer(socketserver.ThreadingTCPServer):
    """`page_data` is asked at each load of the page, and `files` every second or so after that.

    With no `port`, a free one is found.
    """

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would let two servers share a port

    def __init__(
        self,
        page_data: Callable[[], Json],
        files: Callable[[], Json],
        settings: Settings,
        port: int | None,
    ) -> None:
        self.page_data, self.files = page_data, files
        self.token = secrets.token_urlsafe(24)
        self.runs = Worker(settings, RUN_SECONDS, RUN_BYTES)
        self.analyses = Worker(settings, ANALYSIS_SECONDS, ANALYSIS_BYTES)
        for tried in (USUAL_PORT, 0) if port is None else (port,):
            try:
                super().__init__((_HOST, tried), _Handler)
                break
            except OSError as error:
                cause = f"cannot listen on port {tried}: {(error.strerror or '').lower()}"
        else:
            raise InputError(Diagnostic(cause, hint="choose another with --port"))
        self.port: int = self.server_address[1]
        self.address = f"http://{_HOST}:{self.port}/?token={self.token}"
        self.runs.start()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # a browser may hang up at any time
            super().handle_error(request, client_address)

    def server_close(self) -> None:
        super().server_close()
        self.runs.close()
        self.analyses.close()
