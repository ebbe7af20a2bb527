"""The client of ONOS's REST API and the application's. It needs only the standard library, as a switch may."""
import base64
import http.client
import io
import json
import os
import socket
import time
import urllib.parse
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

ONOS = "/onos/v1/"
TRILL = "/onos/trill/v1/"
DEFAULT_URL = "http://127.0.0.1:8181"
DEFAULT_LOGIN = ("onos", "rocks")


def url_from_environment() -> str:
    return os.environ.get("ONOS_URL", DEFAULT_URL)


def login_from_environment() -> tuple[str, str]:
    return os.environ.get("ONOS_WEB_USER", DEFAULT_LOGIN[0]), os.environ.get("ONOS_WEB_PASS", DEFAULT_LOGIN[1])


def segment(text: str) -> str:
    """Quotes text as one segment of a path."""
    return urllib.parse.quote(text, safe=":")


class NoAnswer(Exception):
    """No complete response arrived in time. The message gives the cause."""


@dataclass(frozen=True)
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def ok(self) -> bool:
        return self.status < 300

    @property
    def text(self) -> str:
        return self.body.decode(errors="replace")

    def json(self) -> Any:
        return json.loads(self.body) if self.body else None


@dataclass(frozen=True)
class Client:
    """Calls one node. It follows no redirect, which would carry the password to another server."""

    url: str
    login: tuple[str, str] | None
    #: The seconds that the whole response may take, however slowly its bytes arrive.
    timeout: float
    #: Whether to use the web proxy that the environment names.
    use_proxy: bool = False

    def request(self, method: str, path: str, body: object = None, headers: Mapping[str, str] | None = None,
                query: Mapping[str, object] | None = None) -> Response:
        """Returns the response, whatever its status.

        A path is relative to the application's API unless it starts with a slash. A body of bytes is sent as it is,
        and any other as JSON. A parameter of `query` whose value is None is left out, and one whose value is a list is
        repeated.
        """
        with self.open(method, path, body, headers, query) as response:
            return Response(response.status, response.headers, response.read())

    @contextmanager
    def open(self, method: str, path: str, body: object = None, headers: Mapping[str, str] | None = None,
             query: Mapping[str, object] | None = None) -> Iterator[http.client.HTTPResponse]:
        """Like `request`, for a body that is read as it arrives. The block should do nothing but read."""
        sent = {}
        if self.login:
            sent["Authorization"] = "Basic " + base64.b64encode(":".join(self.login).encode()).decode()
        if body is not None:
            sent["Content-Type"] = "application/json"
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        parameters = urllib.parse.urlencode({name: value for name, value in (query or {}).items() if value is not None},
                                            doseq=True)
        url = self.url.rstrip("/") + (path if path.startswith("/") else TRILL + path)
        opener = urllib.request.OpenerDirector()
        opener.add_handler(urllib.request.ProxyHandler(None if self.use_proxy else {}))
        opener.add_handler(_DeadlineHandler(time.monotonic() + self.timeout))
        opener.add_handler(urllib.request.UnknownHandler())
        try:
            request = urllib.request.Request(f"{url}?{parameters}" if parameters else url, data,
                                             sent | dict(headers or {}), method=method)
            with opener.open(request, timeout=self.timeout) as response:
                yield response
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise NoAnswer(str(getattr(error, "reason", error))) from None


class _DeadlineReader(io.RawIOBase):
    """A socket's own timeout starts again with every byte, so each read gets only the time that is left."""

    def __init__(self, connection: socket.socket, deadline: float) -> None:
        self._connection = connection
        self._deadline = deadline
        self._file = connection.makefile("rb", buffering=0)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int | None:
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError("timed out")
        self._connection.settimeout(left)
        return self._file.readinto(buffer)

    def close(self) -> None:
        self._file.close()
        super().close()


class _DeadlineHandler(urllib.request.AbstractHTTPHandler):
    """Opens HTTP and HTTPS connections whose responses must be complete by a deadline."""

    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

    def __init__(self, deadline: float) -> None:
        super().__init__()
        self._deadline = deadline

    def http_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self._open(http.client.HTTPConnection, request)

    def https_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self._open(http.client.HTTPSConnection, request)

    def _open(self, kind: Any, request: urllib.request.Request) -> http.client.HTTPResponse:
        def connect(*arguments: Any, **options: Any) -> Any:
            connection = kind(*arguments, **options)
            connection.response_class = self._response
            return connection

        return self.do_open(connect, request)

    def _response(self, connection: socket.socket, **options: Any) -> http.client.HTTPResponse:
        response = http.client.HTTPResponse(connection, **options)
        response.fp.close()
        response.fp = io.BufferedReader(_DeadlineReader(connection, self._deadline))
        return response
