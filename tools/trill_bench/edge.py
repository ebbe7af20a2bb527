"""How soon an edge port passes frames, and how long it can loop them, beside a plain port. The timers are default."""
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from trill_lab import frames
from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.frames import Tap
from trill_lab.system import wait_for

from .campuses import running
from .report import Figure, Row

PATCH = ("s1/2", "s2/2")
REPEAT_SECONDS = 0.1

#: What is measured, how, and the target in milliseconds.
Measure = tuple[str, Callable[[Campus], float], float | None]


def edge(controller: Controller, quick: bool) -> Iterator[Row]:
    measures: list[Measure] = [
        ("From a host's carrier to the arrival of its first frame", _first_frame, None),
        ("From a guest's RARP to its first frame, on a tap made 2 s before", partial(_migration, 2), 500),
        ("The same, on a tap made at that moment", partial(_migration, 0), 500),
        ("Frames loop after a patch cable is plugged into two ports", partial(_loop, False), None),
        ("Frames loop after two open ports are joined with no change of carrier", partial(_loop, True), None)]
    figures = []
    for is_edge, count in ((True, 9), (False, 3)):
        with running(controller, _source(is_edge), down=PATCH[:1]) as campus:
            figures.append([Figure([measure(campus) for _ in range(1 if quick else count)], "ms")
                            for _, measure, _ in measures])
    for (work, _, limit), ours, plain in zip(measures, *figures):
        yield Row(work, ours, "Plain ports", plain, limit=limit)


def _source(is_edge: bool) -> dict[str, Any]:
    return {"switches": ["s1", "s2"], "trunks": [["s1", "s2"], ["s1", "s2"]],
            "hosts": {"far": "s1", "pc": "s2", "guest": {"at": "s2", "tap": "vnet0"}},
            "config": {"ports": {port: {"edge": is_edge, "mode": "access"}
                                 for port in ("s1/far", "s2/pc", "s2/guest", *PATCH)}}}


def _wait_open(campus: Campus, count: int) -> None:
    """Waits until this many ports pass frames."""
    wait_for(lambda: sum(bool(port["forwarding"]) for port in campus.rest.items("ports")) == count,
             f"{count} ports to be open", 60)
    campus.settle()


def _until_arrival(speaker: Tap, speech: bytes, listener: Tap, token: bytes | None) -> float:
    """Repeats a frame, and returns the milliseconds from the first until a frame with the token has arrived."""
    def arrival() -> int | None:
        speaker.send(speech)
        return next((at for at, frame in listener.read_timed() if frames.token(frame) == token), None)

    listener.read()
    started = time.time()
    return wait_for(arrival, "the first frame", 60, REPEAT_SECONDS) / 1000 - started * 1000


def _first_frame(campus: Campus) -> float:
    campus.cut("pc")
    _wait_open(campus, 2)
    frame = campus.frame("pc")
    with campus.tap("pc") as pc, campus.tap("far") as far:
        campus.network.set_carrier(campus.topology.port("pc"), True)
        return _until_arrival(pc, frame, far, frames.token(frame))


def _migration(age: float, campus: Campus) -> float:
    address = frames.new_mac()
    campus.network.remove_tap("guest")
    campus.teach("pc", address)
    _wait_open(campus, 2)
    with campus.stream("far", address, rate=500) as stream, campus.tap("guest") as guest:
        stream.wait_flowing("pc", count=100)
        campus.network.add_tap("guest")
        time.sleep(age)
        return _until_arrival(guest, frames.announcement(address), guest, stream.token)


def _loop(open_first: bool, campus: Campus) -> float:
    """The milliseconds from the first repeated copy of a broadcast to the last."""
    if open_first:
        campus.cut(PATCH[0], silent=True)
        campus.network.set_carrier(campus.topology.port(PATCH[0]), True)
        _wait_open(campus, 5)
    with campus.tap("pc") as tap, campus.stream("far", rate=500) as stream:
        stream.wait_flowing("pc")
        campus.restore(PATCH[0])
        wait_for(lambda: any(len(link["ports"]) == 2 for link in campus.rest.items(
            f"links?port={campus.port(PATCH[0])}")), "the two ports to hear each other")
        _wait_open(campus, 4)
        copies: Counter[bytes] = Counter()
        repeated = []
        for at, frame in tap.read_timed():
            copies[frame] += 1
            if copies[frame] > 1 and frames.token(frame) == stream.token:
                repeated.append(at)
    campus.cut(PATCH[0])
    _wait_open(campus, 3)
    return (repeated[-1] - repeated[0]) / 1000 if repeated else 0
