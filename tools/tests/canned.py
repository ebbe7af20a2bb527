"""A server of canned campuses, for the sizes and failures of the view that a lab cannot give cheaply."""
import json
import mimetypes
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from trill_lab.system import ROOT

SOURCES = ROOT / "web/src/main/resources/ui"
LIBRARY = ROOT / "web/target/classes/ui/d3.min.js"
TOPICS = ["status", "rbridges", "ports", "links", "labels", "stations", "tenants", "config", "events"]


def device(number):
    return f"of:{number:016x}"


def canned_campus(switches, trunks, leaves):
    """The answers of a campus whose switches count from 1, with one edge port on each leaf."""
    used = dict.fromkeys(range(1, switches + 1), 0)

    def port(switch):
        used[switch] += 1
        return f"{device(switch)}/{used[switch]}"

    def link(kind, ports):
        forwarders = [{"vlans": "10", "state": "forwarding", "port": ports[0]}] if kind == "edge" else []
        members = [{"port": each, "state": "forwarding" if forwarders else "trunk", "vlans": "", "reason": ""}
                   for each in ports]
        return {"id": ports[0], "kind": kind, "ports": ports, "foreign": [], "carriesTrill": kind == "trunk",
                "mappedVlans": [], "forwarders": forwarders, "members": members}

    return {
        "user": {"name": "onos", "admin": True},
        "status": {"converged": True, "waitingFor": [], "problems": [], "rbridges": switches, "trunks": len(trunks),
                   "labels": 0, "stations": 0},
        "links": [link("trunk", [port(a), port(b)]) for a, b in trunks] + [link("edge", [port(n)]) for n in leaves],
        "rbridges": [{"device": device(n), "nickname": n, "state": "up", "drained": False, "trunks": used[n],
                      "labels": 0} for n in used],
    }


def page_of(items, query):
    found = [item for item in items if "label" not in query or item.get("label") == query["label"]]
    offset = int(query.get("offset", 0))
    return {"items": found[offset:offset + int(query.get("limit", 1000))], "total": len(found)}


class _Handler(BaseHTTPRequestHandler):
    def serve(self):
        url = urlsplit(self.path)
        folder, name = url.path[1:].split("/", 1) if url.path.count("/") > 1 else ("ui", "missing")
        if folder == "ui":
            file = LIBRARY if name == LIBRARY.name else SOURCES / (name or "index.html")
            found = file.parent in (SOURCES, LIBRARY.parent) and file.is_file()
            self.answer(200 if found else 404, mimetypes.guess_type(file)[0], file.read_bytes() if found else b"")
            return
        name, query = unquote(name), dict(parse_qsl(url.query))
        self.server.requests.append((name, query))
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = self.server.answers.get(name, [])
        if callable(body):
            body = body(self.command, query, json.loads(sent or "null"))
        if isinstance(body, int):
            self.answer(body, "application/problem+json", b'{"detail": "there is no leader"}')
        elif name == "stream":
            self.stream()
        elif isinstance(body, bytes):
            self.answer(200, "application/octet-stream", body)
        else:
            body = page_of(body, query) if isinstance(body, list) else body
            self.answer(200, "application/json", json.dumps(body).encode())

    do_GET = do_POST = do_PUT = do_DELETE = serve

    def stream(self):
        self.answer(200, "text/event-stream", b"")
        told = None
        while not self.server.closed.wait(0.2 if told else 0):
            answers = dict(self.server.answers)
            mode, present = answers.get("stream"), repr(answers)
            if isinstance(mode, int):
                return
            block = {"changed": TOPICS if present != told else []} | ({} if mode == "leaderless" else {"leader": "n1"})
            told = present
            if mode != "silent":
                self.wfile.write(f"event: views\ndata: {json.dumps(block)}\n\n".encode())

    def answer(self, status, kind, body):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.end_headers()
        self.wfile.write(body)

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def log_message(self, *_):
        pass


class _Server(ThreadingHTTPServer):
    request_queue_size = 64  # The page asks for all its lists at once.

    def __init__(self, answers, requests):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answers, self.requests, self.closed = answers, requests, threading.Event()


@contextmanager
def canned_server(answers, requests=None):
    """Yields the view's URL, and adds the path and query of each request for the API to `requests`.

    A list in `answers` is served as a page, a number as that HTTP error, and bytes as they are. A function gets the
    method, the query and the body, and returns one of those. The stream tells of each change of `answers`, unless
    `answers["stream"]` is an error, "silent" or "leaderless".
    """
    with _Server(answers, [] if requests is None else requests) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/ui/"
        finally:
            server.closed.set()
            server.shutdown()
