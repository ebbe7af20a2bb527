"""A stand-in for one ONOS node's web server, on loopback, and the ways in which a node can fail."""
import json
import socket
import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        node = self.server
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        node.requests.append(self)
        try:
            node.behaviour(self)
        except ConnectionError:
            pass  # The client has given up.

    do_PUT = do_POST = do_PATCH = do_DELETE = do_GET

    def reply(self, document, status=200, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(document if isinstance(document, bytes) else json.dumps(document).encode())

    def log_message(self, *unused):
        pass


class FakeNode(ThreadingHTTPServer):
    """Calls `behaviour` with each request, and keeps the requests. `tls` is a file with a key and a certificate."""

    def __init__(self, behaviour, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        if tls:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(tls)
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.behaviour, self.requests, self.ended = behaviour, [], threading.Event()
        threading.Thread(target=self.serve_forever, args=[0.05]).start()

    def __exit__(self, *unused):
        self.ended.set()
        self.shutdown()
        self.server_close()


@contextmanager
def refusing_address():
    """An address on loopback that refuses connections, and that no other program can take meanwhile."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


@contextmanager
def silent_address():
    """An address on loopback that accepts connections and sends nothing, as that of a stopped process does."""
    with socket.create_server(("127.0.0.1", 0)) as held:
        yield f"127.0.0.1:{held.getsockname()[1]}"


def hangs_up(request):
    pass


def paused(request):
    request.server.ended.wait()


def _trickle(request, start):
    request.wfile.write(start)
    while not request.server.ended.wait(0.05):
        request.wfile.write(b" ")


def trickles_headers(request):
    _trickle(request, b"HTTP/1.0 200 OK\r\nServer:")


def trickles_body(request):
    _trickle(request, b"HTTP/1.0 200 OK\r\n\r\n")


def unavailable_after_10_s(request):
    request.server.ended.wait(10)
    request.reply({}, 503)


def truncated(request):
    request.reply(b'{"items": [', Content_Length=100)


def not_http(request):
    request.wfile.write(b"\x1b[2Jhello\r\n")


def answers(document, status=200, **headers):
    return lambda request: request.reply(document, status, **headers)


def problem(status, detail, **headers):
    return answers({"detail": detail}, status, Content_Type="application/problem+json", **headers)


def in_turn(*behaviours):
    """One behaviour for each request. The last serves all further requests."""
    return lambda request: behaviours[min(len(request.server.requests), len(behaviours)) - 1](request)


def routes(behaviours):
    """One behaviour for each path of the application's API. Any other path is not found."""
    def behave(request):
        path = urlsplit(request.path).path.removeprefix("/onos/trill/v1/")
        behaviours.get(path, problem(404, f"there is no {path}"))(request)

    return behave
