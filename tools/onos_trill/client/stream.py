"""Follows the stream of changes and events, over as many connections and nodes as that takes."""
import json
import time
from collections.abc import Callable, Generator, Iterator

from .. import rest
from .errors import LoginRefused, Unavailable
from .model import StreamItem
from .nodes import NodeFailure, Nodes, malformed, no_answer, unavailable

#: The node ends each connection after this time, so one that lasts much longer has been lost.
CONNECTION_SECONDS = 10
RETRY_SECONDS = 1


class Follower:
    """Gives each item once."""

    def __init__(self, nodes: Nodes, since: str | None, on_lost: Callable[[Unavailable], None] | None) -> None:
        self._nodes = nodes
        self._position = since
        self._on_lost = on_lost
        #: How many blocks have arrived whole. A node that works starts each connection with one.
        self._blocks = 0

    def items(self) -> Generator[StreamItem, None, None]:
        is_lost = False
        while True:
            earliest_retry = time.monotonic() + RETRY_SECONDS
            try:
                yield from self._read_any()
                is_lost = False
            except Unavailable as error:
                if isinstance(error, LoginRefused) or not self._blocks:
                    raise
                if self._on_lost and not is_lost:
                    self._on_lost(error)
                is_lost = True
            time.sleep(max(0, earliest_retry - time.monotonic()))

    def _read_any(self) -> Iterator[StreamItem]:
        """One connection, to the first node that gives a stream."""
        if len(self._nodes.urls) > 1:
            # This read soon passes over a node that hangs.
            self._nodes.version()
        failures = {}
        before = self._blocks
        for url in self._nodes.urls:
            try:
                yield from self._read(url)
                failures[url] = no_answer(url, "the stream ends before it has begun")
            except NodeFailure as failure:
                failures[url] = failure
                self._nodes.avoid(url)
            if self._blocks > before:
                return
        raise unavailable(failures)

    def _read(self, url: str) -> Iterator[StreamItem]:
        """An item counts only at the empty line that ends it, so one that was cut short comes again."""
        fields: dict[str, str] = {}
        for line in self._lines(url):
            if line:
                name, _, value = line.partition(":")
                fields[name] = value.removeprefix(" ")
                continue
            try:
                item = _item(fields)
            except (ValueError, KeyError):
                raise malformed(url) from None
            self._blocks += 1
            self._position = fields.get("id", self._position)
            fields = {}
            if item:
                yield item

    def _lines(self, url: str) -> Iterator[str]:
        client = self._nodes.client(url, CONNECTION_SECONDS + min(CONNECTION_SECONDS, self._nodes.timeout))
        try:
            with client.open("GET", "stream", query={"since": self._position, "timeout": CONNECTION_SECONDS}) as opened:
                if opened.status != 200 or opened.headers.get_content_type() != "text/event-stream":
                    raise self._nodes.failure(url, rest.Response(opened.status, opened.headers, opened.read()))
                self._nodes.prefer(url)
                yield from (line.decode().rstrip("\r\n") for line in opened if line.endswith(b"\n"))
        except rest.NoAnswer as error:
            raise no_answer(url, error) from None


def _item(fields: dict[str, str]) -> StreamItem | None:
    if fields.get("event") == "change":
        return {"id": fields["id"], "change": json.loads(fields["data"])}
    if fields.get("event") == "event":
        return {"id": fields["id"], "event": json.loads(fields["data"])}
    return None
