"""How long a LAN goes unserved when its forwarder changes, by confirmation and by the draft's timers."""
from collections.abc import Callable, Iterator
from typing import Any

from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.system import LabError, wait_for

from .campuses import running
from .report import Figure, Row

DRB = "s1/lan"
OTHER = "s2/lan"


def handover(controller: Controller, quick: bool) -> Iterator[Row]:
    source = {"switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s1", "s3"], ["s2", "s3"]],
              "lans": {"lan": {"switches": ["s1", "s2"]}}, "hosts": {"h1": "lan", "h2": "s3"},
              "config": _config("confirmed", DRB)}
    with running(controller, source) as campus:
        planned = [_outage(campus, lambda: campus.configure(_config("confirmed", port)))
                   for port in [OTHER, DRB] * (1 if quick else 5)]
        failed = _drb_failures(campus, 1 if quick else 3)
        campus.configure(_config("timers", DRB))
        timers = Figure(_drb_failures(campus, 1 if quick else 2), "ms")
    baseline = "`timers`, after the DRB's port fails"
    yield Row("Outage of a handover by appointment", Figure(planned, "ms"), baseline, timers, at_most=1 / 20)
    yield Row("Outage of a handover after the DRB's port fails", Figure(failed, "ms"), baseline, timers, at_most=1 / 20)


def _config(mode: str, forwarder: str) -> dict[str, Any]:
    return {"handover": mode, "ports": {DRB: {"drbPriority": 100}}, "appointments": [{"port": forwarder, "vlans": "1"}]}


def _drb_failures(campus: Campus, count: int) -> list[float]:
    outages = []
    for _ in range(count):
        _wait_forwarding(campus, DRB)
        outages.append(_outage(campus, lambda: campus.cut(DRB)))
        campus.restore(DRB)
    _wait_forwarding(campus, DRB)
    return outages


def _wait_forwarding(campus: Campus, port: str) -> None:
    def forwards() -> bool:
        return any(forwarder.get("port") == campus.port(port) and forwarder["state"] == "forwarding"
                   for link in campus.rest.items("links") for forwarder in link["forwarders"])

    wait_for(forwards, f"{port} to forward", 90, 0.2)
    campus.wait_converged()


def _outage(campus: Campus, change: Callable[[], None]) -> float:
    """The longest gap, in milliseconds, in broadcasts from the LAN."""
    with campus.stream("h1", rate=500) as stream:
        stream.wait_flowing("h2")
        change()
        stream.wait_flowing("h2", count=500, timeout=90)
        campus.wait_converged()
    if stream["h2"].duplicates:
        raise LabError(f"a handover duplicated frames: {stream['h2']}")
    return stream["h2"].outage * 1000
