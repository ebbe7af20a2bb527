"""trillctl's calls to the application, and the exit code of each way in which a call can fail."""
import enum
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import rest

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
    etag: str | None
    body: Any


@dataclass(frozen=True)
class Api:
    url: str
    user: str
    password: str

    def call(self, method: str, path: str, query: Mapping[str, Any] | None = None, body: object = None,
             etag: str | None = None) -> Answer:
        if not self.url.startswith(("http://", "https://")):
            raise Failure(Exit.REFUSED, f"'{self.url}' is not a URL such as {rest.DEFAULT_URL}")
        timeout = ANSWER_SECONDS + float((query or {}).get("timeout", 0))
        client = rest.Client(self.url, (self.user, self.password), timeout, use_proxy=True)
        try:
            response = client.request(method, path, body, {"If-Match": etag} if etag else {}, query)
            if not response.ok:
                raise self._failure(response)
            return Answer(response.headers["ETag"], json.loads(response.body))
        except (rest.NoAnswer, ValueError) as error:
            raise Failure(Exit.UNREACHABLE, f"no answer from {self.url}: {error}") from None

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

    def _failure(self, response: rest.Response) -> Failure:
        if response.status == 401:
            return Failure(Exit.UNREACHABLE, f"{self.url} refuses the login of '{self.user}': "
                                             "set ONOS_WEB_USER and ONOS_WEB_PASS")
        if response.headers.get_content_type() != "application/problem+json":
            return Failure(Exit.UNREACHABLE,
                           f"{self.url} answers HTTP {response.status}. Is org.onosproject.trill active?")
        problem = json.loads(response.body)
        lines = [_bad_field(field) for field in problem.get("errors", [])] or [problem["detail"]]
        refused = response.status < 500 and response.status != 403
        return Failure(Exit.RACED if response.status == 412 else Exit.REFUSED if refused else Exit.UNREACHABLE,
                       "\n".join(lines))


def _bad_field(field: dict[str, str]) -> str:
    where = " = ".join(part for part in (field["path"], field.get("value")) if part)
    return f"{where}: {field['cause']}" if where else field["cause"]
