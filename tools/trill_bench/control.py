"""What the controller costs on fifty switches: at rest, installing a plan, and learning stations."""
import os
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

from trill_lab import frames
from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.system import LabError, wait_for

from .campuses import leaf_spine, running
from .report import Figure, Row

SPINES = 2
STATIONS = 200

#: As the kernel shortens it.
LEADER_THREAD = "onos-trill-camp"

#: Two of ONOS's polls of every switch's rules.
IDLE_SECONDS = 10


def control(controller: Controller, quick: bool) -> Iterator[Row]:
    switches = 10 if quick else 50
    with running(controller, leaf_spine(SPINES, switches - SPINES)) as campus:
        # The first round warms the JVM.
        rounds = [_round(campus) for _ in range(2 if quick else 6)][1:]
        rules, planned, raw, learned = (list(column) for column in zip(*rounds))
        yield Row(f"From a change to confirmed: {rules[0]:,.0f} rules on {switches} switches", Figure(planned, "s"),
                  "ONOS's flow service", Figure(raw, "s"), at_most=1.5)
        yield Row(f"Stations learned and installed, {rules[0] / STATIONS:.0f} rules each", _rate(learned),
                  "the flow service's rate", _rate(raw), at_least=0.5)
        yield from _idle(campus, 1 if quick else 3)


def _rate(seconds: list[float]) -> Figure:
    return Figure([STATIONS / each for each in seconds], "a second")


def _round(campus: Campus) -> tuple[float, float, float, float]:
    """The rules of some stations, and the seconds to install them: configured, pushed raw, and learned."""
    rest = campus.rest
    hosts = list(campus.hosts)
    homes = {frames.new_mac(): hosts[number % len(hosts)] for number in range(STATIONS)}
    stations = [{"port": campus.port(f"{host.replace('h', 'l')}/{host}"), "vlan": 1, "mac": mac}
                for mac, host in homes.items()]
    # The learned stations send to these, so that their frames are not flooded.
    for host in hosts:
        with campus.tap(host) as tap:
            tap.send(campus.frame(host, host))
    _wait_installed(campus, len(hosts))

    rest.post("/bench/mark")
    planned = _configure(campus, {"stations": stations})
    rules = int(rest.post("/bench/copy")["rules"])
    _configure(campus, {})
    _wait_installed(campus, len(hosts))
    raw = rest.post("/bench/push")["seconds"]

    before = _wait_installed(campus, len(hosts))
    with ExitStack() as stack:
        taps = {host: stack.enter_context(campus.tap(host)) for host in hosts}
        start = time.monotonic()
        for mac, host in homes.items():
            taps[host].send(campus.frame(mac, host))
        wait_for(lambda: _installed(campus) >= before + rules, "the new stations' rules", 60, 0.05)
        learned = time.monotonic() - start
    # A static entry replaces a learned one, and then takes it away.
    _configure(campus, {"stations": stations})
    _configure(campus, {})
    return rules, planned, raw, learned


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
        percent = 100 / os.sysconf("SC_CLK_TCK") / seconds
        leader.append(used[LEADER_THREAD] * percent)
        onos.append(used.total() * percent)
    where = f"At rest, {len(campus.switches)} switches and {len(campus.topology.trunks)} trunks"
    yield Row(f"{where}: Hellos and probes received", Figure(handled, "a second"))
    yield Row(f"{where}: the leader's thread", Figure(leader, "% of a core"), "all of ONOS", Figure(onos, "%"))


def _frames(campus: Campus) -> int:
    return int(sum(campus.rest.get("status")["counters"].values()))


def _processor_ticks(pid: int) -> Counter[str]:
    """By thread name."""
    ticks: Counter[str] = Counter()
    for task in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):
            name, _, rest = (task / "stat").read_text().partition("(")[2].rpartition(")")
            ticks[name] += sum(map(int, rest.split()[11:13]))
    return ticks
