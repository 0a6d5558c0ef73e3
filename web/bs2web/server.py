"""Serves the site, and the files that were named, to a browser on this computer alone."""

import json
import re
import secrets
import socketserver
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs

from bs2.errors import InputError
from bs2web.named_files import MOST_BYTES, ChangedMeanwhile, NamedFiles
from bs2web.site import site_files
from bs2web.work import File

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8722  # a browser keeps work by address, so it should be the same each time
_FILES, _REVISIONS = "files", "revisions"
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".mjs": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".wasm": "application/wasm",
    ".webmanifest": "application/manifest+json",
}


class Server(ThreadingHTTPServer):
    allow_reuse_address = sys.platform != "win32"  # where it would let two servers share a port

    def __init__(self, site: Path, named: NamedFiles | None, port: int) -> None:
        self.files, self.named = site_files(site), named
        policy = re.search(
            r'Security-Policy"\s+content="(.*?)"', (site / "index.html").read_text("utf-8")
        )
        assert policy
        self.policy = f"{policy[1]}; frame-ancestors 'none'"
        super().__init__((LOOPBACK, port), _Handler)
        self.port = self.server_address[1]
        self.hosts = {f"{name}:{self.port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}
        self.origin = f"http://{LOOPBACK}:{self.port}"
        # Other accounts on this computer can reach loopback, but they lack the key to the files.
        self.key = secrets.token_urlsafe(18)
        self.address = f"{self.origin}/?key={self.key}" if named else f"{self.origin}/"
        self.tickets: set[str] = set()

    def address_for_one_visit(self) -> str:
        """For a browser's command line, which any account can read. It leads to `address` once."""
        self.tickets.add(ticket := secrets.token_urlsafe(18))
        return f"{self.origin}/?ticket={ticket}" if self.named else self.address

    def server_bind(self) -> None:
        socketserver.TCPServer.server_bind(self)  # without the look-up of this computer's name

    def handle_error(self, request: object, client_address: object) -> None:
        if not isinstance(error := sys.exception(), OSError):  # a browser may leave at any time
            print(f"error: a request failed: {error!r}", file=sys.stderr)


def open_server(site: Path, named: NamedFiles | None, port: int | None) -> Server:
    """With no port given, any free one stands in for the usual one."""
    try:
        return Server(site, named, USUAL_PORT if port is None else port)
    except OSError as error:
        if port is None:
            return open_server(site, named, 0)
        raise InputError(f"cannot listen on port {port}: {error.strerror}") from None


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 60

    def do_GET(self) -> None:
        if self._is_refused():
            return
        name, named = self._name or "index.html", self.server.named
        if self._spends_ticket():
            self.send_response(HTTPStatus.SEE_OTHER)
            self.send_header("Location", self.server.address)
            self.end_headers()
        elif name in (_FILES, _REVISIONS) and named:
            try:
                self._send_json(
                    HTTPStatus.OK, named.read() if name == _FILES else named.revisions()
                )
            except InputError as error:
                self._fail(HTTPStatus.UNPROCESSABLE_ENTITY, str(error))
        elif path := self.server.files.get(name):
            kind = _TYPES.get(path.suffix, "application/octet-stream")
            self._send(HTTPStatus.OK, kind, path.read_bytes())
        else:
            self._fail(HTTPStatus.NOT_FOUND, "there is no such file")

    do_HEAD = do_GET

    def do_PUT(self) -> None:
        if self._is_refused():
            return
        if "Origin" not in self.headers:
            self._fail(HTTPStatus.FORBIDDEN, "only the page may save")
        elif self._name != _FILES or not self.server.named:
            self._fail(HTTPStatus.NOT_FOUND, "there is no such file")
        elif request := self._save_request():
            self._save(self.server.named, *request)
        else:
            self._fail(HTTPStatus.BAD_REQUEST, "a save has a name, a text and a revision")

    def _save_request(self) -> tuple[str, ...] | None:
        try:
            length = int(self.headers.get("Content-Length", ""))
            body = json.loads(self.rfile.read(length) if 0 <= length <= 2 * MOST_BYTES else b"")
            fields = (
                *(body[key] for key in ("name", "text", "revision")),
                body.get("encoding", ""),
            )
        except (ValueError, LookupError, TypeError, RecursionError):
            return None
        return fields if all(isinstance(each, str) for each in fields) else None

    def _save(self, named: NamedFiles, name: str, text: str, revision: str, encoding: str) -> None:
        """A file with no revision is a new one."""
        try:
            if revision:
                revision = named.save(name, text, revision)
            else:
                name, revision = named.create(
                    File(name=name, text=text, encoding=encoding or "utf-8")
                )
            self._send_json(HTTPStatus.OK, {"name": name, "revision": revision})
        except KeyError:
            self._fail(HTTPStatus.NOT_FOUND, "that file was not named to `bs2 web`")
        except ChangedMeanwhile as error:
            self._fail(HTTPStatus.CONFLICT, str(error))
        except InputError as error:
            self._fail(HTTPStatus.UNPROCESSABLE_ENTITY, str(error))

    @property
    def _name(self) -> str:
        return self.path.partition("?")[0].removeprefix("/")

    def _parameter(self, name: str) -> str:
        return parse_qs(self.path.partition("?")[2]).get(name, [""])[0]

    def _spends_ticket(self) -> bool:
        try:
            self.server.tickets.remove(self._parameter("ticket"))
        except KeyError:
            return False
        return True

    def _is_refused(self) -> bool:
        """Another site can reach loopback through the browser, even under a name of its own."""
        host = ",".join(self.headers.get_all("Host", [])).lower()
        is_from_page = self.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        is_visit = self.headers.get("Sec-Fetch-Dest") == "document" and not self._name
        has_key = secrets.compare_digest(self._parameter("key").encode(), self.server.key.encode())
        if host not in self.server.hosts:
            self._fail(HTTPStatus.FORBIDDEN, f"this server answers only at {self.server.origin}")
        elif self._name in (_FILES, _REVISIONS) and not has_key:
            self._fail(
                HTTPStatus.FORBIDDEN,
                "to reach its files, open the address that `bs2 web` printed last",
            )
        elif self.headers.get("Origin", f"http://{host}") != f"http://{host}" or not (
            is_from_page or is_visit
        ):
            self._fail(HTTPStatus.FORBIDDEN, "this server answers only its own page")
        else:
            return False
        return True

    def _fail(self, status: HTTPStatus, message: str) -> None:
        self._send_json(status, {"error": message})

    def _send_json(self, status: HTTPStatus, value: object) -> None:
        self._send(status, _TYPES[".json"], json.dumps(value).encode())

    def _send(self, status: HTTPStatus, kind: str, data: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(data)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("Content-Security-Policy", self.server.policy)
        self.send_header("Cross-Origin-Resource-Policy", "same-origin")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(data)

    def log_message(self, format: str, *args: object) -> None:
        """The terminal shows only the address."""
