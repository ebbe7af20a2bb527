"""The ARP and neighbour discovery that cross trunks among known hosts, with suppression and without."""
import ipaddress
import random
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial

from trill_lab import addresses
from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.system import LabError, wait_for

from .campuses import SHORT_TIMERS, leaf_spine, running
from .report import Figure, Row

#: Announcements or conversations a second, in the whole campus.
RATE = 100
#: The seconds for which a host waits for an answer, and for which the frames are read after the last one.
PATIENCE = 5
DRAIN = 1


@dataclass(eq=False)
class Address:
    """One address of a host that this process plays behind one of the campus's ports."""

    port: str
    mac: str
    ip: str
    neighbours: set[str] = field(default_factory=set)


class Hosts:
    """Hosts that answer requests, and that ask for a neighbour unless they have learned it from its own request."""

    def __init__(self, campus: Campus, count: int, stack: ExitStack) -> None:
        ports = list(campus.hosts)
        self.all = [Address(ports[number % len(ports)], "02:bb:" + number.to_bytes(4, "big").hex(":"),
                            str(ipaddress.ip_address(first) + number))
                    for number in range(count) for first in ("10.1.0.1", "fd00::1")]
        self._by_ip = {each.ip: each for each in self.all}
        self._taps = {port: stack.enter_context(campus.tap(port)) for port in ports}
        self._trunks = [stack.enter_context(campus.tap(str(end))) for trunk in campus.topology.trunks for end in trunk]
        self._asked_at: dict[tuple[Address, Address], float] = {}
        self._crossings = 0
        #: Milliseconds from each request to its answer.
        self.delays: list[float] = []

    def announce(self, own: Address) -> None:
        self._taps[own.port].send(addresses.announcement(own.mac, own.ip))

    def ask(self, asker: Address, owner: Address) -> None:
        if owner.ip not in asker.neighbours and (asker, owner) not in self._asked_at:
            self._asked_at[asker, owner] = time.time()
            self._taps[asker.port].send(addresses.request(asker.mac, asker.ip, owner.ip))

    def run(self, steps: Sequence[Callable[[], None]]) -> int:
        """Returns how often a message crossed a trunk. It fails unless each request, sent once, has its answer."""
        self._crossings = 0
        self.delays = []
        for step in steps:
            step()
            self._serve(1 / RATE)
        self._serve(DRAIN)
        deadline = time.monotonic() + PATIENCE
        while self._asked_at and time.monotonic() < deadline:
            self._serve(DRAIN)
        if self._asked_at:
            asker, owner = next(iter(self._asked_at))
            raise LabError(f"{len(self._asked_at)} requests got no answer, such as {asker.ip}'s for {owner.ip}")
        return self._crossings

    def _serve(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            time.sleep(0.001)
            for port, tap in self._taps.items():
                for arrival, frame in tap.read_timed():
                    self._receive(port, frame, arrival / 1e6)
        self._crossings += sum(addresses.find(frame) is not None for tap in self._trunks for frame in tap.read())

    def _receive(self, port: str, frame: bytes, arrival: float) -> None:
        message = addresses.find(frame)
        own = self._by_ip.get(message.target) if message else None
        if not message or not own or own.port != port or not (frame[0] & 1 or frame[:6].hex(":") == own.mac):
            return
        if message.is_request:
            own.neighbours.add(message.sender)
            self._taps[port].send(addresses.reply(own.mac, own.ip, frame[6:12].hex(":"), message.sender))
            return
        owner = self._by_ip[message.sender]
        if message.mac != owner.mac or frame[6:12].hex(":") != owner.mac:
            raise LabError(f"{own.ip} was told that {owner.ip} is at {message.mac}, and not at {owner.mac}")
        if (asked_at := self._asked_at.pop((own, owner), None)) is not None:
            self.delays.append(1000 * (arrival - asked_at))
            own.neighbours.add(owner.ip)
            self.ask(owner, own)

    def conversations(self) -> list[Callable[[], None]]:
        """Each address calls one behind another port. Every run has the same pairs."""
        chance = random.Random(8302)
        return [partial(self.ask, asker, chance.choice(
            [each for each in self.all if each.port != asker.port and (":" in each.ip) == (":" in asker.ip)]))
            for asker in chance.sample(self.all, len(self.all))]


def suppression(controller: Controller, quick: bool) -> Iterator[Row]:
    count = 100 if quick else 1000
    learning, talking, delays = {}, {}, {}
    for on in (False, True):
        config = SHORT_TIMERS | ({"arpSuppression": ["vlan:1"]} if on else {})
        with running(controller, leaf_spine(2, 4) | {"config": config}) as campus, ExitStack() as stack:
            campus.settle()
            if on:
                wait_for(lambda: "on" in [each.get("arpSuppression") for each in campus.rest.items("labels")],
                         "suppression to begin")
            hosts = Hosts(campus, count, stack)
            learning[on] = Figure([hosts.run([partial(hosts.announce, each) for each in hosts.all])], "frames")
            campus.settle()
            talking[on] = Figure([hosts.run(hosts.conversations())], "frames")
            delays[on] = Figure(hosts.delays, "ms")
    off = "suppression off"
    yield Row(f"ARP and neighbour discovery that cross trunks, among {count:,} known hosts", talking[True], off,
              talking[False], at_most=0.05)
    yield Row("From one of those requests to its answer", delays[True], off, delays[False])
    yield Row("The same frames while those hosts first announce themselves", learning[True], off, learning[False])
