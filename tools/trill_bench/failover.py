"""Traffic lost when the trunk between two hosts' switches fails and returns, beside RSTP."""
import itertools
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from trill_lab import frames
from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.stream import Reception
from trill_lab.system import wait_for

from .campuses import SHORT_TIMERS, names, running
from .report import Figure, Row

RATE = 1000
TRUNK = "s1/s2"

#: How long each state lasts once traffic flows again, so that the controller's own repair falls inside it.
HOLD_SECONDS = 0.7


@dataclass
class Losses:
    """For each failure, the milliseconds of traffic that were lost, as the mean of the two directions."""

    failing: list[float] = field(default_factory=list)
    returning: list[float] = field(default_factory=list)
    duplicates: int = 0

    @property
    def total(self) -> Figure:
        return Figure([down + up for down, up in zip(self.failing, self.returning)], "ms")


def mesh(controller: Controller, quick: bool) -> Iterator[Row]:
    source = _source(4, list(itertools.combinations(names("s", 4), 2)))
    carrier, silent = [], []
    for rstp in (False, True):
        with running(controller, source, rstp) as campus:
            carrier.append(_flap(campus, 3 if quick else 15))
            silent.append(_flap(campus, 1 if quick else 3, silent=True))
    yield from _carrier_rows("a mesh of four", *carrier, at_most=1)
    yield Row("Traffic lost when a trunk fails silently", Figure(silent[0].failing, "ms"), "RSTP",
              Figure(silent[1].failing, "ms"), at_most=0.25)


def ring(controller: Controller, quick: bool) -> Iterator[Row]:
    switches = names("s", 6)
    source = _source(6, list(zip(switches, switches[1:] + switches[:1])))
    losses = []
    for rstp in (False, True):
        with running(controller, source, rstp) as campus:
            losses.append(_flap(campus, 3 if quick else 15))
    yield from _carrier_rows("a ring of six", *losses, at_most=5)


def _source(switches: int, trunks: Sequence[tuple[str, str]]) -> dict[str, Any]:
    return {"switches": names("s", switches), "trunks": [list(pair) for pair in trunks],
            "hosts": {"h1": "s1", "h2": "s2"}, "config": SHORT_TIMERS}


def _carrier_rows(where: str, *losses: Losses, at_most: float) -> Iterator[Row]:
    ours, rstp = losses
    yield Row(f"Traffic lost when a trunk's carrier drops and returns, {where}", ours.total, "RSTP", rstp.total,
              at_most=at_most)
    yield Row("Of that, lost as the trunk returns", Figure(ours.returning, "ms"), "RSTP", Figure(rstp.returning, "ms"))
    yield Row("Frames duplicated in all those failures", Figure([ours.duplicates], "frames"), "RSTP",
              Figure([rstp.duplicates], "frames"))


def _flap(campus: Campus, count: int, silent: bool = False) -> Losses:
    campus.ping("h1", "h2")
    moments = []
    with campus.stream("h1", "h2", RATE) as there, campus.stream("h2", "h1", RATE) as back:
        def settle() -> None:
            there.wait_flowing("h2")
            back.wait_flowing("h1")
            time.sleep(HOLD_SECONDS)

        settle()
        before = there["h2"].duplicates + back["h1"].duplicates
        for _ in range(count):
            moments.append(time.monotonic())
            campus.cut(TRUNK, silent)
            settle()
            moments.append(time.monotonic())
            campus.restore(TRUNK)
            _wait_in_use(campus)
            settle()
        moments.append(time.monotonic())
    seen = [there["h2"], back["h1"]]
    lost = [sum(lost_milliseconds(one, start, end) for one in seen) / len(seen)
            for start, end in itertools.pairwise(moments)]
    return Losses(lost[0::2], lost[1::2], sum(one.duplicates for one in seen) - before)


def _wait_in_use(campus: Campus) -> None:
    """Also proves that the next cut hits the path of the traffic."""
    for end in (TRUNK, str(campus.topology.far_end(campus.topology.port(TRUNK)))):
        with campus.tap(end) as tap:
            wait_for(lambda: any(map(frames.token, tap.read())), "the traffic to return to the trunk", 60)


def lost_milliseconds(seen: Reception, start: float, end: float) -> float:
    """Each lost frame stands for the time until the next was sent, so a sender that stalls hides nothing."""
    return 1000 * sum(following - sent for number, (sent, following) in enumerate(itertools.pairwise(seen.sent_at))
                      if start <= sent < end and number not in seen.copies)
