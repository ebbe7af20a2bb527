"""A small client for ONOS's REST API and the application's."""
import base64
import http.client
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .system import LabError

ADMIN = ("onos", "rocks")
VIEWER = ("guest", "guest")
ONOS = "/onos/v1/"
TRILL = "/onos/trill/v1/"


@dataclass(frozen=True)
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self) -> str:
        return self.body.decode(errors="replace")

    def json(self) -> Any:
        return json.loads(self.body) if self.body else None


@dataclass(frozen=True)
class Rest:
    """Paths are relative to the application's API unless they start with a slash."""

    port: int
    login: tuple[str, str] | None = ADMIN
    timeout: float = 60

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def request(self, method: str, path: str, body: object = None,
                headers: Mapping[str, str] | None = None) -> Response:
        """Returns the response whatever its status. A body of bytes is sent as it is, any other as JSON."""
        sent = {}
        if self.login:
            sent["Authorization"] = "Basic " + base64.b64encode(":".join(self.login).encode()).decode()
        if body is not None:
            sent["Content-Type"] = "application/json"
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=self.timeout)
        try:
            connection.request(method, path if path.startswith("/") else TRILL + path, data, sent | dict(headers or {}))
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())
        except (OSError, http.client.HTTPException) as error:
            raise LabError(f"{method} {path}: no answer from {self.url}: {error}") from None
        finally:
            connection.close()

    def call(self, method: str, path: str, body: object = None, headers: Mapping[str, str] | None = None) -> Any:
        """Returns the JSON of a successful response, and fails on any other."""
        response = self.request(method, path, body, headers)
        if response.status >= 300:
            raise LabError(f"{method} {path}: HTTP {response.status}: {response.text[:2000]}")
        return response.json()

    def get(self, path: str) -> Any:
        return self.call("GET", path)

    def put(self, path: str, body: object) -> Any:
        return self.call("PUT", path, body)

    def post(self, path: str, body: object = None) -> Any:
        return self.call("POST", path, body)

    def delete(self, path: str) -> Any:
        return self.call("DELETE", path)

    def items(self, path: str) -> list[Any]:
        """One of the application's lists: the first page, unless the path asks for another."""
        answer = self.get(path)
        return list(answer["items"] if isinstance(answer, dict) else answer)

    def poll(self, path: str) -> Any:
        """Like `get`, but None while the server is down or not ready."""
        try:
            return self.get(path)
        except LabError:
            return None
