"""Asks one node for a capture, and reads its file."""
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from .. import rest
from . import pcap
from .errors import CutShort
from .nodes import BUSY_RETRIES, NodeFailure, Nodes, no_answer, unavailable

#: No capture lasts longer.
MAX_SECONDS = 60


@dataclass(frozen=True)
class Capture:
    #: A whole file in the classic pcap format.
    pcap: bytes = field(repr=False)
    frames: int
    #: The time of the first frame by the leader's clock, in milliseconds since 1970.
    since: int | None


def take(nodes: Nodes, wanted: Mapping[str, object], on_start: Callable[[], None] | None) -> Capture:
    """A capture that has begun is never repeated on another node, which would show other frames."""
    if len(nodes.urls) > 1:
        # This read soon passes over a node that hangs.
        nodes.version()
    failures: dict[str, NodeFailure] = {}
    urls = list(nodes.urls)
    for retries_left in range(BUSY_RETRIES, -1, -1):
        for url in urls:
            try:
                return _take_from(nodes, url, wanted, on_start)
            except NodeFailure as failure:
                failures[url] = failure
                nodes.avoid(url)
        urls = [url for url in urls if failures[url].status == 429]
        if retries_left:
            time.sleep(min((failures[url].pause for url in urls), default=0))
    raise unavailable(failures)


def _take_from(nodes: Nodes, url: str, wanted: Mapping[str, object], on_start: Callable[[], None] | None) -> Capture:
    has_begun = False
    try:
        with nodes.client(url, nodes.timeout + MAX_SECONDS).open("POST", "capture", wanted) as opened:
            if opened.status != 200:
                raise nodes.failure(url, rest.Response(opened.status, opened.headers, opened.read()))
            has_begun = True
            nodes.prefer(url)
            if on_start:
                on_start()
            file = opened.read()
        times = pcap.frame_times(file)
        return Capture(file, len(times), min(times, default=None))
    except (rest.NoAnswer, ValueError) as error:
        if not has_begun:
            raise no_answer(url, error) from None
        raise CutShort(f"the capture on {url} was cut short, as happens if the leader changes or the switch is lost: "
                       f"{error}") from None
