"""The command watch, which follows the stream of changes and events."""
import itertools
import json
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from ..terminal import printable
from . import text
from .api import Api, Exit, Failure

#: The node ends each connection after this time, so one that lasts much longer has been lost.
CONNECTION_SECONDS = 30
RETRY_SECONDS = 1


class _Follower:
    """Gives each item once, over as many connections as that takes."""

    def __init__(self, api: Api, since: str | None) -> None:
        self._api = api
        self._position = since
        self._has_connected = False
        self._is_lost = False

    def items(self) -> Iterator[dict[str, Any]]:
        while True:
            earliest_retry = time.monotonic() + RETRY_SECONDS
            try:
                yield from self._read()
            except Failure as failure:
                if failure.status == 410:
                    raise Failure(failure.code, f"{failure}\nchanges were missed: read the campus again, and watch "
                                                "without --since") from None
                if failure.code != Exit.UNREACHABLE or failure.status in (401, 403) or not self._has_connected:
                    raise
                if not self._is_lost:
                    print(printable(f"trillctl: {failure}; trying again"), file=sys.stderr)
                self._is_lost = True
            time.sleep(max(0, earliest_retry - time.monotonic()))

    def _read(self) -> Iterator[dict[str, Any]]:
        """An item counts only at the empty line that ends it, so one that was cut short comes again."""
        fields: dict[str, str] = {}
        for line in self._api.lines("stream", {"since": self._position, "timeout": CONNECTION_SECONDS}):
            self._has_connected, self._is_lost = True, False
            if line:
                name, _, value = line.partition(":")
                fields[name] = value.removeprefix(" ")
                continue
            if fields.get("event") in ("change", "event"):
                yield {"id": fields["id"], fields["event"]: self._parse(fields["data"])}
            self._position = fields.get("id", self._position)
            fields = {}

    def _parse(self, data: str) -> Any:
        try:
            return json.loads(data)
        except ValueError as error:
            raise self._api.no_answer(error) from None


def watch(api: Api, options: Namespace) -> Exit:
    for item in itertools.islice(_Follower(api, options.since).items(), options.count):
        print(json.dumps(item) if options.json else printable(text.stream_item(item)), flush=True)
    return Exit.OK
