"""The REST client as the lab uses it: on loopback, and with every failure as a LabError."""
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from onos_trill import rest

from .system import LabError

ONOS = rest.ONOS
VIEWER = ("guest", "guest")


@dataclass(frozen=True)
class Rest:
    """Paths are relative to the application's API unless they start with a slash."""

    port: int
    login: tuple[str, str] | None = rest.DEFAULT_LOGIN
    timeout: float = 60

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def request(self, method: str, path: str, body: object = None,
                headers: Mapping[str, str] | None = None) -> rest.Response:
        """Returns the response whatever its status. A body of bytes is sent as it is, any other as JSON."""
        try:
            return rest.Client(self.url, self.login, self.timeout).request(method, path, body, headers)
        except rest.NoAnswer as error:
            raise LabError(f"{method} {path}: no answer from {self.url}: {error}") from None

    def call(self, method: str, path: str, body: object = None, headers: Mapping[str, str] | None = None) -> Any:
        """Returns the JSON of a successful response, and fails on any other."""
        response = self.request(method, path, body, headers)
        if not response.ok:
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
