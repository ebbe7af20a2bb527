"""What the controller costs on fifty switches: at rest, installing a plan, and learning stations."""
import itertools
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from typing import NamedTuple

from trill_lab import frames
from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.system import LabError, wait_for

from . import processes
from .campuses import leaf_spine, running
from .report import Figure, Row

SPINES = 2
STATIONS = 200

#: Rounds that are not measured, because the JVM is still compiling the code and competes for the cores.
WARMING_ROUNDS = 5
ROUNDS = 15
QUIET_SECONDS = 1.2

#: The name of the leader's event loop, as the kernel shortens it.
LEADER_THREAD = "onos-trill-even"

#: Two of ONOS's polls of every switch's rules.
IDLE_SECONDS = 10


class Round(NamedTuple):
    """The rules of some stations, and the seconds that they took each way."""

    rules: int
    #: By the leader's clock, from its first update to the last switch's confirmation.
    installed: float
    #: With the storing and planning of the change, and REST.
    answered: float
    raw: float
    learned: float


def control(controller: Controller, quick: bool) -> Iterator[Row]:
    switches = 10 if quick else 50
    with running(controller, leaf_spine(SPINES, switches - SPINES)) as campus:
        warming, measured = (1, 1) if quick else (WARMING_ROUNDS, ROUNDS)
        rounds = [_round(campus) for _ in range(warming + measured)][warming:]
        rules, raw = rounds[0].rules, [each.raw for each in rounds]
        baseline = "ONOS's flow service", Figure(raw, "s")
        yield Row(f"From plan to confirmed: {rules:,} rules on {switches} switches",
                  Figure([each.installed for each in rounds], "s"), *baseline, at_most=1.5)
        yield Row("The same change, from its PUT to the confirmed answer",
                  Figure([each.answered for each in rounds], "s"), *baseline)
        yield Row(f"Stations learned and installed, {rules / STATIONS:.0f} rules each",
                  _rate([each.learned for each in rounds]), "the flow service's rate", _rate(raw), at_least=0.5)
        yield from _idle(campus, 1 if quick else 3)


def _rate(seconds: list[float]) -> Figure:
    return Figure([STATIONS / each for each in seconds], "a second")


def _new_stations(campus: Campus) -> dict[str, str]:
    """Each address with the host that it lives on."""
    return {frames.new_mac(): host for host in itertools.islice(itertools.cycle(campus.hosts), STATIONS)}


def _static(campus: Campus, homes: dict[str, str]) -> dict[str, object]:
    return {"stations": [{"port": campus.port(f"{host.replace('h', 'l')}/{host}"), "vlan": 1, "mac": mac}
                         for mac, host in homes.items()]}


def _round(campus: Campus) -> Round:
    rest = campus.rest
    hosts = list(campus.hosts)
    # The learned stations send to these, so that their frames are not flooded.
    for host in hosts:
        with campus.tap(host) as tap:
            tap.send(campus.frame(host, host))
    _wait_installed(campus, len(hosts))

    rest.post("/bench/mark")
    _wait_quiet(campus)
    clock = rest.get("status")["installingMillis"]
    answered = _configure(campus, _static(campus, _new_stations(campus)))
    installed = (rest.get("status")["installingMillis"] - clock) / 1000
    rules = int(rest.post("/bench/copy")["rules"])
    _configure(campus, {})
    _wait_installed(campus, len(hosts))
    _wait_quiet(campus)
    raw = rest.post("/bench/push")["seconds"]

    # New addresses, since the bare flow service can leave a rule behind, which would make its station seem known.
    homes = _new_stations(campus)
    before = _wait_installed(campus, len(hosts))
    with ExitStack() as stack:
        taps = {host: stack.enter_context(campus.tap(host)) for host in hosts}
        first_frames = [(taps[host], campus.frame(mac, host)) for mac, host in homes.items()]
        _wait_quiet(campus)
        start = time.monotonic()
        for tap, frame in first_frames:
            tap.send(frame)
        wait_for(lambda: _installed(campus) >= before + rules, "the new stations' rules", 60, 0.02)
        learned = time.monotonic() - start
    # A static entry replaces a learned one, and then takes it away.
    _configure(campus, _static(campus, homes))
    _configure(campus, {})
    return Round(rules, installed, answered, raw, learned)


def _wait_quiet(campus: Campus) -> None:
    """Waits until no more rules are written. The application repeats its removals after a second."""
    def written() -> int:
        return sum(switch["written"] for switch in campus.rest.items("installations"))

    def quiet() -> bool:
        before = written()
        time.sleep(QUIET_SECONDS)
        return written() == before

    wait_for(quiet, "the switches to be left alone")


def _configure(campus: Campus, config: object) -> float:
    start = time.monotonic()
    response = campus.rest.request("PUT", "config?wait=true&timeout=50", config)
    if response.status != 200:
        raise LabError(f"the switches did not confirm a change: HTTP {response.status}: {response.text[:500]}")
    return time.monotonic() - start


def _installed(campus: Campus) -> int:
    return sum(switch["rules"] - switch["pending"] - switch["failed"] for switch in campus.rest.items("installations"))


def _wait_installed(campus: Campus, stations: int) -> int:
    wait_for(lambda: int(campus.rest.get("status")["stations"]) == stations, f"the campus to know {stations} stations")
    campus.wait_converged()
    return _installed(campus)


def _idle(campus: Campus, samples: int) -> Iterator[Row]:
    campus.wait_converged()
    pid = campus.controller.running[0].pid
    assert pid
    leader, onos, handled = [], [], []
    for _ in range(samples):
        counted, used, start = _frames(campus), _processor_ticks(pid), time.monotonic()
        time.sleep(IDLE_SECONDS)
        used, seconds = _processor_ticks(pid) - used, time.monotonic() - start
        handled.append((_frames(campus) - counted) / seconds)
        percent = 100 / processes.TICKS_A_SECOND / seconds
        if LEADER_THREAD not in _processor_ticks(pid):
            raise LabError(f"ONOS has no thread named {LEADER_THREAD}")
        leader.append(used[LEADER_THREAD] * percent)
        onos.append(used.total() * percent)
    where = f"At rest, {len(campus.switches)} switches and {len(campus.topology.trunks)} trunks"
    yield Row(f"{where}: Hellos, probes and test frames received", Figure(handled, "a second"))
    yield Row(f"{where}: the leader's thread", Figure(leader, "% of a core"), "all of ONOS", Figure(onos, "%"))


def _frames(campus: Campus) -> int:
    return int(sum(campus.rest.get("status")["counters"].values()))


def _processor_ticks(pid: int) -> Counter[str]:
    """By thread name."""
    ticks: Counter[str] = Counter()
    for thread in processes.threads(pid):
        ticks[thread.name] += thread.processor_ticks
    return ticks
