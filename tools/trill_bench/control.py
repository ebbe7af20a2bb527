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
from trill_lab.frames import Tap
from trill_lab.system import LabError, wait_for

from . import processes
from .campuses import leaf_spine, running
from .report import Figure, Row

SPINES = 2
STATIONS = 200

#: The first release gave a station a rule on each of these 48 leaves, and two more on its own.
FIRST_RELEASE_RULES = 50
#: A station's rules on its own switch.
LOCAL_RULES = 3

#: Rounds that are not measured, because the JVM is still compiling the code and competes for the cores.
WARMING_ROUNDS = 8
ROUNDS = 25
WORST_CASE_ROUNDS = 3

#: A port's meter for learning passes so many copies at once.
BURST = 100
RESEND_SECONDS = 1

#: Frames prove so many of each round's stations.
PROVED = 4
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
    # Even the small campus has enough leaves for its stations to be given on demand.
    switches = 20 if quick else 50
    with running(controller, leaf_spine(SPINES, switches - SPINES)) as campus:
        warming, measured = (1, 1) if quick else (WARMING_ROUNDS, ROUNDS)
        rounds = [_round(campus) for _ in range(warming + measured)][warming:]
        rules, raw = rounds[0].rules, [each.raw for each in rounds]
        baseline = "ONOS's flow service", Figure(raw, "s")
        yield Row(f"From plan to confirmed: {rules:,} rules on {switches} switches",
                  Figure([each.installed for each in rounds], "s"), *baseline, at_most=1.3)
        yield Row("The same change, from its PUT to the confirmed answer",
                  Figure([each.answered for each in rounds], "s"), *baseline)
        rate = (f"the flow service's rate, divided by {FIRST_RELEASE_RULES}",
                Figure([each.rules / each.raw / FIRST_RELEASE_RULES for each in rounds], "a second"))
        yield Row("Stations learned and installed", _rate([each.learned for each in rounds]), *rate, at_least=1)
        worst = [_learn(campus, all_send=True) for _ in range(1 if quick else WORST_CASE_ROUNDS)]
        yield Row("The same, when every switch in turn then sends to every station", _rate(worst), *rate)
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
    """The three take turns, so that whatever else the machine does meets each as often."""
    rest = campus.rest
    _wait_only_hosts(campus)
    rest.post("/bench/mark")
    homes = _new_stations(campus)
    static = _static(campus, homes)
    _wait_quiet(campus)
    clock = rest.get("status")["installingMillis"]
    answered = _configure(campus, static)
    installed = (rest.get("status")["installingMillis"] - clock) / 1000
    rules = int(rest.post("/bench/copy")["rules"])
    _prove(campus, homes, flooded=False)
    _configure(campus, {})

    _wait_only_hosts(campus)
    _wait_quiet(campus)
    raw = rest.post("/bench/push")["seconds"]
    return Round(rules, installed, answered, raw, _learn(campus, all_send=False))


def _learn(campus: Campus, all_send: bool) -> float:
    """The seconds from the first frames of new stations until each switch that needs their rules has them."""
    # New addresses, since the bare flow service can leave a rule behind, which would make its station seem known.
    homes = _new_stations(campus)
    _wait_only_hosts(campus)
    wanted = _installed(campus)
    for host in homes.values():
        wanted[_leaf(campus, host)] += LOCAL_RULES
    with ExitStack() as stack:
        taps = {host: stack.enter_context(campus.tap(host, incoming=False)) for host in campus.hosts}
        # The stations send to their own hosts, so that their frames are not flooded.
        first_frames = [(taps[host], campus.frame(mac, host)) for mac, host in homes.items()]
        requests = {host: [campus.frame(host, mac) for mac, home in homes.items() if home != host]
                    for host in campus.hosts if all_send}
        _wait_quiet(campus)
        start = time.monotonic()
        for tap, frame in first_frames:
            tap.send(frame)
        wait_for(lambda: _installed(campus) >= wanted, "the new stations' rules", 60, 0.02)
        for host, sent in requests.items():
            for first in range(0, len(sent), BURST):
                burst = sent[first:first + BURST]
                wanted[_leaf(campus, host)] += len(burst)
                _send_until(campus, taps[host], burst, wanted)
        seconds = time.monotonic() - start
    if not all_send:
        _prove(campus, homes, flooded=True)
    _prove(campus, homes, flooded=False)
    # A static entry replaces a learned one, and then takes it away.
    _configure(campus, _static(campus, homes))
    _configure(campus, {})
    return seconds


def _send_until(campus: Campus, tap: Tap, sent: list[bytes], wanted: Counter[str]) -> None:
    """A copy that its meter drops asks for nothing, so the frames are repeated."""
    due = 0.0

    def done() -> bool:
        nonlocal due
        if time.monotonic() >= due:
            tap.send(*sent)
            due = time.monotonic() + RESEND_SECONDS
        return _installed(campus) >= wanted

    wait_for(done, "a switch to get the stations that it sends to", 60, 0.02)


def _prove(campus: Campus, homes: dict[str, str], flooded: bool) -> None:
    """A host sends a frame to each of the last few stations. Its own host gets it once, and no other unless flooded."""
    sender = next(iter(campus.hosts))
    stations = [(mac, home) for mac, home in homes.items() if home != sender][-PROVED:]
    sent = [campus.frame(sender, mac) for mac, _ in stations]
    before = _installed(campus)[_leaf(campus, sender)]
    campus.wait_caches()
    with campus.watch() as watch:
        watch.taps[sender].send(*sent)
        campus.fence(sender, watch=watch)
        for frame, (mac, home) in zip(sent, stations):
            got = [host for host in campus.hosts for _ in watch.copies(host, frame)]
            if got != ([host for host in campus.hosts if host != sender] if flooded else [home]):
                raise LabError(f"a frame from {sender} to {mac} at {home} reached {', '.join(got) or 'no host'}")
    if flooded:
        wait_for(lambda: _installed(campus)[_leaf(campus, sender)] >= before + len(sent),
                 f"the switch of {sender} to get the stations that it has sent to")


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


def _leaf(campus: Campus, host: str) -> str:
    return campus.device(host.replace("h", "l"))


def _installed(campus: Campus) -> Counter[str]:
    """The rules that each switch has confirmed."""
    return Counter({switch["device"]: switch["rules"] - switch["pending"] - switch["failed"]
                    for switch in campus.rest.items("installations")})


def _wait_only_hosts(campus: Campus) -> None:
    """Waits until the campus knows each host, and no other station."""
    for host in campus.hosts:
        with campus.tap(host) as tap:
            tap.send(campus.frame(host, host))
    hosts = len(campus.hosts)
    wait_for(lambda: int(campus.rest.get("status")["stations"]) == hosts, f"the campus to know {hosts} stations")
    campus.wait_converged()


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
