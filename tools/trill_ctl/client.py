"""The REST API, and the exit code of each way in which a call can fail."""
import base64
import enum
import http.client
import json
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

PAGE = 5000
ANSWER_SECONDS = 30


class Exit(enum.IntEnum):
    OK = 0
    NO = 1  # There is a difference, the frame is dropped, or the campus has not converged.
    REFUSED = 2
    UNREACHABLE = 3
    UNCONFIRMED = 4
    RACED = 5


class Failure(Exception):
    def __init__(self, code: Exit, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Answer:
    status: int
    etag: str | None
    body: Any


class _NoRedirect(urllib.request.HTTPRedirectHandler):
    """A redirect would carry the password to another server."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


@dataclass(frozen=True)
class Client:
    url: str
    user: str
    password: str

    def call(self, method: str, path: str, query: Mapping[str, Any] | None = None, body: object = None,
             etag: str | None = None) -> Answer:
        given = {name: value for name, value in (query or {}).items() if value is not None}
        headers = {"Authorization": "Basic " + base64.b64encode(f"{self.user}:{self.password}".encode()).decode(),
                   "Content-Type": "application/json"} | ({"If-Match": etag} if etag else {})
        if not self.url.startswith(("http://", "https://")):
            raise Failure(Exit.REFUSED, f"'{self.url}' is not a URL such as http://127.0.0.1:8181")
        url = f"{self.url.rstrip('/')}/onos/trill/v1/{path}?{urllib.parse.urlencode(given)}"
        try:
            request = urllib.request.Request(url, None if body is None else json.dumps(body).encode(), headers,
                                             method=method)
            with urllib.request.build_opener(_NoRedirect).open(
                    request, timeout=ANSWER_SECONDS + float(given.get("timeout", 0))) as response:
                return Answer(response.status, response.headers["ETag"], json.load(response))
        except urllib.error.HTTPError as error:
            raise self._failure(error) from None
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise Failure(Exit.UNREACHABLE, f"no answer from {self.url}: {getattr(error, 'reason', error)}") from None

    def get(self, path: str, query: Mapping[str, Any] | None = None) -> Any:
        return self.call("GET", path, query).body

    def items(self, path: str, query: Mapping[str, Any]) -> list[Any]:
        """Every page of a list."""
        items: list[Any] = []
        while True:
            page = self.get(path, {**query, "offset": len(items), "limit": PAGE})
            items += page["items"]
            if not page["items"] or len(items) >= page["total"]:
                return items

    def _failure(self, error: urllib.error.HTTPError) -> Failure:
        if error.code == 401:
            return Failure(Exit.UNREACHABLE, f"{self.url} refuses the login of '{self.user}': "
                                             "set ONOS_WEB_USER and ONOS_WEB_PASS")
        if error.headers.get_content_type() != "application/problem+json":
            return Failure(Exit.UNREACHABLE, f"{self.url} answers HTTP {error.code}. Is org.onosproject.trill active?")
        problem = json.load(error)
        lines = [_bad_field(field) for field in problem.get("errors", [])] or [problem["detail"]]
        refused = error.code < 500 and error.code != 403
        return Failure(Exit.RACED if error.code == 412 else Exit.REFUSED if refused else Exit.UNREACHABLE,
                       "\n".join(lines))


def _bad_field(field: dict[str, str]) -> str:
    where = " = ".join(part for part in (field["path"], field.get("value")) if part)
    return f"{where}: {field['cause']}" if where else field["cause"]


def segment(text: str) -> str:
    return urllib.parse.quote(text, safe=":")
