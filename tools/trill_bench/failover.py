"""Traffic lost when the trunk between two hosts' switches fails and returns, beside RSTP."""
import itertools
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from onos_trill.switch.bfd_option import KERNEL_MILLISECONDS, USER_SPACE_MILLISECONDS
from trill_lab import bfd, frames
from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.stream import Reception
from trill_lab.system import wait_for

from .campuses import SHORT_TIMERS, names, running
from .report import Figure, Row

RATE = 1000
#: It leads to RSTP's root and to the root of our tree, so it carries the unicast and the floods of both.
TRUNK = "s1/s2"

#: How long each state lasts once traffic flows again, so that the controller's own repair falls inside it.
HOLD_SECONDS = 0.7
#: By then RSTP's topology change has ended, and its bridges may send a full burst of BPDUs again.
SETTLED_SECONDS = 10
#: A BFD session that has come up sends once more at its slow rate, of one frame a second.
BFD_SECONDS = 2


@dataclass
class Losses:
    """For each failure, the milliseconds of traffic that were lost in each of the two directions."""

    failing: list[list[float]]
    returning: list[list[float]]
    duplicates: int


@dataclass
class CarrierLosses:
    settled: Losses
    flapping: Losses


def mesh(controller: Controller, quick: bool) -> Iterator[Row]:
    source = _source(4, list(itertools.combinations(names("s", 4), 2)))
    with running(controller, source) as campus:
        ours = _carrier(campus, quick)
        silent = [("probes alone", _silent(campus, 1 if quick else 3), 0.25)]
        for milliseconds, count, at_most in (USER_SPACE_MILLISECONDS, 3, 0.25), (KERNEL_MILLISECONDS, 9, 0.025):
            bfd.turn_on(campus, bfd.ends(campus), milliseconds)
            bfd.wait_watching(campus, bfd.ends(campus))
            found = _silent(campus, count // 3 if quick else count, BFD_SECONDS)
            silent.insert(0, (f"BFD at {milliseconds} ms", found, at_most))
    with running(controller, source, rstp=True) as campus:
        theirs = _carrier(campus, quick)
        rstp = _silent(campus, 1 if quick else 3)
    yield from _carrier_rows("a mesh of four", ours, theirs, at_most=1)
    for how, found, at_most in silent:
        for traffic in found:
            yield Row(f"{traffic} lost when a trunk fails silently, with {how}", found[traffic], "RSTP", rstp[traffic],
                      at_most=at_most)


def ring(controller: Controller, quick: bool) -> Iterator[Row]:
    switches = names("s", 6)
    source = _source(6, list(zip(switches, switches[1:] + switches[:1])))
    losses = []
    for rstp in (False, True):
        with running(controller, source, rstp) as campus:
            losses.append(_carrier(campus, quick))
    yield from _carrier_rows("a ring of six", *losses, at_most=5)


def _source(switches: int, trunks: Sequence[tuple[str, str]]) -> dict[str, Any]:
    return {"switches": names("s", switches), "trunks": [list(pair) for pair in trunks],
            "hosts": {"h1": "s1", "h2": "s2"},
            "config": SHORT_TIMERS | {"trees": 1, "rbridges": {"s1": {"treeRootPriority": 65535}}}}


def _carrier(campus: Campus, quick: bool) -> CarrierLosses:
    return CarrierLosses(_flap(campus, 1 if quick else 7, rest=SETTLED_SECONDS), _flap(campus, 3 if quick else 15))


def _silent(campus: Campus, count: int, rest: float = HOLD_SECONDS) -> dict[str, Figure]:
    """The two directions are cut one after the other, so the one that loses more counts."""
    return {traffic: Figure([max(both) for both in _flap(campus, count, rest, silent=True, flood=flood).failing], "ms")
            for traffic, flood in (("Unicast", False), ("Floods", True))}


def _carrier_rows(where: str, *losses: CarrierLosses, at_most: float) -> Iterator[Row]:
    def row(work: str, samples: Sequence[Sequence[float]], unit: str = "ms", bound: float | None = None) -> Row:
        return Row(work, Figure(samples[0], unit), "RSTP", Figure(samples[1], unit), at_most=bound)

    yield row(f"Traffic lost when a trunk's carrier drops in a settled network, {where}",
              [list(map(fmean, each.settled.failing)) for each in losses], bound=at_most)
    yield row("Lost as that trunk returns", [list(map(fmean, each.settled.returning)) for each in losses])
    yield row(f"RSTP's worst case: lost in each drop and return of a root trunk that flaps fast, {where}",
              [[fmean(down) + fmean(up) for down, up in zip(each.flapping.failing, each.flapping.returning)]
               for each in losses], bound=at_most)
    yield row("Frames duplicated in all those failures",
              [[each.settled.duplicates + each.flapping.duplicates] for each in losses], "frames")


def _flap(campus: Campus, count: int, rest: float = HOLD_SECONDS, silent: bool = False, flood: bool = False) -> Losses:
    """Before each failure, the trunk has carried the traffic for `rest` seconds."""
    campus.ping("h1", "h2")
    moments = []
    with (campus.stream("h1", frames.BROADCAST if flood else "h2", RATE) as there,
          campus.stream("h2", frames.BROADCAST if flood else "h1", RATE) as back):
        def settle(seconds: float) -> None:
            there.wait_flowing("h2")
            back.wait_flowing("h1")
            time.sleep(seconds)

        _wait_in_use(campus)
        settle(rest)
        before = there["h2"].duplicates + back["h1"].duplicates
        for _ in range(count):
            moments.append(time.monotonic())
            campus.cut(TRUNK, silent)
            settle(HOLD_SECONDS)
            moments.append(time.monotonic())
            campus.restore(TRUNK)
            _wait_in_use(campus)
            settle(rest)
        moments.append(time.monotonic())
    seen = [there["h2"], back["h1"]]
    lost = [[lost_milliseconds(one, start, end) for one in seen] for start, end in itertools.pairwise(moments)]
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
