"""The client of ONOS's REST API and the application's. It needs only the standard library, as a switch may."""
import base64
import http.client
import io
import json
import os
import socket
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

ONOS = "/onos/v1/"
TRILL = "/onos/trill/v1/"
DEFAULT_URL = "http://127.0.0.1:8181"
DEFAULT_LOGIN = ("onos", "rocks")
#: The longest wait for a connection, and again for its TLS handshake.
CONNECT_SECONDS = 5
#: OpenSSL's codes for a certificate that is not valid yet or has expired, and for one that names another host.
_OUT_OF_DATE = (9, 10)
_OTHER_HOST = (62, 64)


def url_from_environment() -> str:
    return os.environ.get("ONOS_URL") or DEFAULT_URL


def login_from_environment() -> tuple[str, str]:
    return os.environ.get("ONOS_WEB_USER", DEFAULT_LOGIN[0]), os.environ.get("ONOS_WEB_PASS", DEFAULT_LOGIN[1])


def segment(text: str) -> str:
    """Quotes text as one segment of a path."""
    return urllib.parse.quote(text, safe=":")


class NoAnswer(Exception):
    """No complete response arrived in time. The message gives the cause."""

    def __init__(self, cause: str, connected: bool = True) -> None:
        super().__init__(cause)
        #: If false, the node has not seen the request.
        self.connected = connected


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
    login: tuple[str, str] | None = field(repr=False)
    #: The seconds that the whole response may take, however slowly its bytes arrive.
    timeout: float
    #: Whether to use the web proxy that the environment names.
    use_proxy: bool = False
    #: The certificates that HTTPS trusts in place of the system's.
    ca_file: str | None = None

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
        handler = _DeadlineHandler(time.monotonic() + self.timeout, self.ca_file)
        opener.add_handler(handler)
        opener.add_handler(urllib.request.UnknownHandler())
        try:
            request = urllib.request.Request(f"{url}?{parameters}" if parameters else url, data,
                                             sent | dict(headers or {}), method=method)
            with opener.open(request, timeout=min(self.timeout, CONNECT_SECONDS)) as response:
                yield response
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            raise NoAnswer(self._explain(cause), handler.connected) from None

    def _explain(self, cause: object) -> str:
        if isinstance(cause, ssl.SSLCertVerificationError):
            if cause.verify_code in _OUT_OF_DATE:
                remedy = "renew it, or correct this machine's clock"
            elif cause.verify_code in _OTHER_HOST:
                remedy = "use a name or an address that the certificate has, or add this one to it"
            elif self.ca_file:
                remedy = f"add the certificate of its CA to {self.ca_file}"
            else:
                remedy = "give the certificate of its CA as --ca-file or $ONOS_CA_FILE"
            return f"its certificate is refused ({cause.verify_message.rstrip('.')}): {remedy}"
        if isinstance(cause, ssl.SSLError) and getattr(cause, "reason", None) == "WRONG_VERSION_NUMBER":
            return "this port does not speak TLS: use the node's HTTPS port, or http://"
        if isinstance(cause, http.client.BadStatusLine) and cause.args[0].startswith("\x15\x03"):
            return "this port speaks TLS: use https://"
        return "timed out" if isinstance(cause, TimeoutError) else str(cause).strip()


def _left(deadline: float) -> float:
    left = deadline - time.monotonic()
    if left <= 0:
        raise TimeoutError
    return left


class _DeadlineReader(io.RawIOBase):
    """A socket's own timeout starts again with every byte, so each read gets only the time that is left."""

    def __init__(self, connection: socket.socket, deadline: float) -> None:
        self._connection = connection
        self._deadline = deadline
        self._file = connection.makefile("rb", buffering=0)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int | None:
        self._connection.settimeout(_left(self._deadline))
        return self._file.readinto(buffer)

    def close(self) -> None:
        self._file.close()
        super().close()


class _DeadlineHandler(urllib.request.AbstractHTTPHandler):
    """Opens HTTP and HTTPS connections whose responses must be complete by a deadline."""

    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

    def __init__(self, deadline: float, ca_file: str | None) -> None:
        super().__init__()
        self._deadline = deadline
        self._ca_file = ca_file
        self.connected = False

    def http_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self._open(http.client.HTTPConnection, request)

    def https_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        context = ssl.create_default_context(cafile=self._ca_file)
        return self._open(http.client.HTTPSConnection, request, context=context)

    def _open(self, kind: Any, request: urllib.request.Request, **tls: Any) -> http.client.HTTPResponse:
        def create(*arguments: Any, **options: Any) -> Any:
            connection = kind(*arguments, **options)

            def connect() -> None:
                kind.connect(connection)
                self.connected = True
                connection.sock.settimeout(_left(self._deadline))

            connection.connect = connect
            connection.response_class = self._response
            return connection

        return self.do_open(create, request, **tls)

    def _response(self, connection: socket.socket, **options: Any) -> http.client.HTTPResponse:
        response = http.client.HTTPResponse(connection, **options)
        response.fp.close()
        response.fp = io.BufferedReader(_DeadlineReader(connection, self._deadline))
        return response
