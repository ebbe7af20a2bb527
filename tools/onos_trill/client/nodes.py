"""Finds a node of the cluster that serves a request, and remembers it."""
import json
import queue
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .. import rest
from ..connection import Settings
from .errors import Busy, LoginRefused, OutcomeUnknown, Unavailable, refusal

T = TypeVar("T")

#: If a node has not answered a read after this long, the next one is asked too.
FAILOVER_SECONDS = 2
#: How often a request is repeated after 429, and the longest pause before each time.
BUSY_RETRIES = 5
BUSY_SECONDS = 2


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: Mapping[str, object] = field(default_factory=dict)
    body: object = None
    headers: Mapping[str, str] = field(default_factory=dict)
    #: It is true of a POST that only asks, as a ping does.
    only_asks: bool = False

    @property
    def changes(self) -> bool:
        return self.method != "GET" and not self.only_asks and self.query.get("dryRun") != "true"


@dataclass(frozen=True)
class Answer:
    etag: str | None
    body: Any
    status: int = 200


class NodeFailure(Exception):
    """One node has not served a request, and another may. The message names the node."""

    def __init__(self, message: str, *, may_have_stored: bool, status: int | None = None, pause: int = 0) -> None:
        super().__init__(message)
        self.may_have_stored = may_have_stored
        self.status = status
        #: The seconds after which a busy node may be asked again.
        self.pause = pause


def no_answer(url: str, cause: object) -> NodeFailure:
    return NodeFailure(f"no answer from {url}: {cause}",
                       may_have_stored=not isinstance(cause, rest.NoAnswer) or cause.connected)


def malformed(url: str) -> NodeFailure:
    return no_answer(url, "what it sends is not the JSON of org.onosproject.trill")


def unavailable(failures: Mapping[str, NodeFailure]) -> Unavailable:
    statuses = {failure.status for failure in failures.values()}
    status = 401 if 401 in statuses else statuses.pop() if len(statuses) == 1 else None
    kind = LoginRefused if status == 401 else Busy if status == 429 else Unavailable
    causes = {url: str(failure) for url, failure in failures.items()}
    return kind("\n".join(causes.values()), status, causes)


class Nodes:
    """Several threads may share it."""

    def __init__(self, settings: Settings, timeout: float, use_proxy: bool) -> None:
        self._settings = settings
        self._use_proxy = use_proxy
        self.timeout = timeout
        #: The order in which the nodes are asked. The one that answered last is the first.
        self.urls = settings.urls

    def client(self, url: str, timeout: float) -> rest.Client:
        return self._settings.client(url, timeout, self._use_proxy)

    def prefer(self, url: str) -> None:
        self.urls = (url, *(other for other in self.urls if other != url))

    def avoid(self, url: str) -> None:
        self.urls = (*(other for other in self.urls if other != url), url)

    def version(self) -> int:
        """The campus's version. This is a small read, so it also serves to find a node that works."""
        return self.read(Request("GET", "history", {"limit": 1}),
                         lambda answer: int(answer.body["items"][0]["version"]) if answer.body["items"] else 0)

    def read(self, request: Request, parse: Callable[[Answer], T]) -> T:
        """For a request that changes nothing. An answer that `parse` cannot use counts as that node's failure."""
        return self._first(request, parse)

    def write(self, request: Request) -> Answer:
        """Asks one node after another, but stops at one that may have stored the change."""
        return self._first(request, lambda answer: answer)

    def _first(self, request: Request, parse: Callable[[Answer], T]) -> T:
        failures: dict[str, NodeFailure] = {}
        urls = list(self.urls)
        results: queue.SimpleQueue[tuple[str, T | Exception]] = queue.SimpleQueue()

        def ask(url: str) -> None:
            try:
                results.put((url, self._ask(url, request, parse)))
            except Exception as error:
                results.put((url, error))

        unasked, retries = list(urls), 0
        pending: list[str] = []
        while unasked or pending:
            if unasked:
                pending.append(unasked.pop(0))
                threading.Thread(target=ask, args=[pending[-1]], daemon=True).start()
            try:
                url, result = results.get(timeout=FAILOVER_SECONDS if unasked and request.method == "GET" else None)
            except queue.Empty:
                continue
            pending.remove(url)
            if not isinstance(result, NodeFailure):
                for slower in pending:
                    self.avoid(slower)
                self.prefer(url)
                if isinstance(result, Exception):
                    raise result
                return result
            failures[url] = result
            self.avoid(url)
            if result.may_have_stored and request.changes:
                raise OutcomeUnknown([str(failure) for failure in failures.values()])
            if not unasked and not pending and retries < BUSY_RETRIES:
                unasked = [each for each in urls if failures[each].status == 429]
                retries += 1
                time.sleep(min((failures[each].pause for each in unasked), default=0))
        raise unavailable({url: failures[url] for url in self._settings.urls})

    def _ask(self, url: str, request: Request, parse: Callable[[Answer], T]) -> T:
        client = self.client(url, self.timeout + float(str(request.query.get("timeout") or 0)))
        try:
            response = client.request(request.method, request.path, request.body, request.headers, request.query)
        except rest.NoAnswer as error:
            raise no_answer(url, error) from None
        if not response.ok:
            raise self.failure(url, response)
        try:
            body = json.loads(response.body)
            if isinstance(body, dict):
                return parse(Answer(response.headers["ETag"], body, response.status))
        except (ValueError, LookupError, TypeError):
            pass
        raise malformed(url)

    def failure(self, url: str, response: rest.Response) -> Exception:
        """What a response means that is not the wanted one: the application's refusal, or this node's failure."""
        status = response.status
        if status == 401:
            remedy = (f"check {self._settings.credentials}" if self._settings.credentials
                      else "give --credentials, or set ONOS_WEB_USER and ONOS_WEB_PASS")
            return NodeFailure(f"{url} refuses the login of '{self._settings.user}': {remedy}",
                               may_have_stored=False, status=status)
        if response.headers.get_content_type() != "application/problem+json":
            hint = ("Redirects are not followed: give the URL of the node itself" if 300 <= status < 400
                    else "Is org.onosproject.trill active?")
            return NodeFailure(f"{url} answers HTTP {status}. {hint}", may_have_stored=status >= 500)
        try:
            problem = json.loads(response.body)
            refused = refusal(status, str(problem["detail"]), problem.get("errors", []))
        except (ValueError, LookupError, TypeError):
            return malformed(url)
        if status < 500 and status != 429:
            return refused
        asked = response.headers.get("Retry-After", "")
        return NodeFailure(f"{url}: {refused}", may_have_stored=status != 429, status=status,
                           pause=min(int(asked), BUSY_SECONDS) if asked.isdecimal() else BUSY_SECONDS)
