"""trillctl's calls to the application, and the exit code of each way in which a call can fail."""
import enum
import json
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from .. import connection, rest

PAGE = 5000
ANSWER_SECONDS = 30
#: How often a request is repeated after 429, and the longest pause before each time.
BUSY_RETRIES = 5
BUSY_SECONDS = 2


class Exit(enum.IntEnum):
    OK = 0
    NO = 1  # There is a difference, the frame is dropped, or the campus has not converged.
    REFUSED = 2
    UNREACHABLE = 3
    UNCONFIRMED = 4
    RACED = 5


class Failure(Exception):
    def __init__(self, code: Exit, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.code = code
        #: That of HTTP, if the application has answered or the login was refused.
        self.status = status


@dataclass(frozen=True)
class Answer:
    etag: str | None
    body: Any


@dataclass(frozen=True)
class Api:
    settings: connection.Settings

    @property
    def url(self) -> str:
        return self.settings.urls[0]

    def call(self, method: str, path: str, query: Mapping[str, Any] | None = None, body: object = None,
             etag: str | None = None) -> Answer:
        client = self._client(query)
        try:
            for retries_left in range(BUSY_RETRIES, -1, -1):
                response = client.request(method, path, body, {"If-Match": etag} if etag else {}, query)
                if response.status != 429 or not retries_left:
                    break
                asked = response.headers.get("Retry-After", "")
                time.sleep(min(int(asked), BUSY_SECONDS) if asked.isdecimal() else BUSY_SECONDS)
            if not response.ok:
                raise self._failure(response)
            return Answer(response.headers["ETag"], json.loads(response.body))
        except (rest.NoAnswer, ValueError) as error:
            raise self.no_answer(error) from None

    def lines(self, path: str, query: Mapping[str, Any]) -> Iterator[str]:
        """The whole lines of a stream of Server-Sent Events, as they arrive."""
        try:
            with self._client(query).open("GET", path, query=query) as response:
                if response.status != 200 or response.headers.get_content_type() != "text/event-stream":
                    raise self._failure(rest.Response(response.status, response.headers, response.read()))
                yield from (line.decode().rstrip("\r\n") for line in response if line.endswith(b"\n"))
        except rest.NoAnswer as error:
            raise self.no_answer(error) from None

    def get(self, path: str, query: Mapping[str, Any] | None = None) -> Any:
        return self.call("GET", path, query).body

    def items(self, path: str, query: Mapping[str, Any], key: str | None = None) -> list[Any]:
        """Every page of a list, which is the answer or its value under a key."""
        items: list[Any] = []
        while True:
            page = self.get(path, {**query, "offset": len(items), "limit": PAGE})
            page = page[key] if key else page
            items += page["items"]
            if not page["items"] or len(items) >= page["total"]:
                return items

    def no_answer(self, cause: object) -> Failure:
        return Failure(Exit.UNREACHABLE, f"no answer from {self.url}: {cause}")

    def _client(self, query: Mapping[str, Any] | None) -> rest.Client:
        timeout = ANSWER_SECONDS + float((query or {}).get("timeout", 0))
        return self.settings.client(self.url, timeout, use_proxy=True)

    def _failure(self, response: rest.Response) -> Failure:
        if response.status == 401:
            return Failure(Exit.UNREACHABLE, f"{self.url} refuses the login of '{self.settings.user}': "
                                             "set ONOS_WEB_USER and ONOS_WEB_PASS", response.status)
        if response.headers.get_content_type() != "application/problem+json":
            return Failure(Exit.UNREACHABLE,
                           f"{self.url} answers HTTP {response.status}. Is org.onosproject.trill active?")
        problem = json.loads(response.body)
        lines = [_bad_field(field) for field in problem.get("errors", [])] or [problem["detail"]]
        refused = response.status < 500 and response.status not in (403, 429)
        return Failure(Exit.RACED if response.status == 412 else Exit.REFUSED if refused else Exit.UNREACHABLE,
                       "\n".join(lines), response.status)


def _bad_field(field: dict[str, str]) -> str:
    where = " = ".join(part for part in (field["path"], field.get("value")) if part)
    return f"{where}: {field['cause']}" if where else field["cause"]
