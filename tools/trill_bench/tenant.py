"""How long one new tenant takes from its request to the confirmed answer, beside OVN."""
import itertools
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from trill_lab import frames, packages
from trill_lab.frames import Tap
from trill_lab.system import LabError, say, wait_for

from . import ovn
from .campuses import running
from .controllers import new_controller
from .report import Figure, Row
from .tenant_networks import MACS, OvnNetwork, OvnWithInterfaces, OvnWithVlans, TenantNetwork, TrillNetwork

#: The numbers of standing tenants, each with the target for the ratio.
TARGETS = {100: 0.5, 1000: 0.1}
QUICK_TARGETS = {10: 0.5, 30: 0.1}
ROUNDS = 9

#: Tenants that come and go untimed, while the JVM compiles the code.
WARMING_ROUNDS = 200

#: Standing tenants have the numbers from the first, and those that come and go have the numbers from the second.
FIRST_STANDING = 2
FIRST_PASSING = 2000

RESEND_SECONDS = 0.1
PATIENCE_SECONDS = 30


class Round(NamedTuple):
    milliseconds: float
    #: Whether the first frame that each station sent after the answer reached the other.
    ready: bool


#: By the number of standing tenants.
Rounds = dict[int, list[Round]]


def tenant(quick: bool) -> Iterator[Row]:
    targets = QUICK_TARGETS if quick else TARGETS
    count = 2 if quick else ROUNDS
    root = packages.unpacked(*ovn.PACKAGES)
    default, unsettled = _measure_trill(targets, count, 2 if quick else WARMING_ROUNDS)
    interfaces, vlans = (_measure_ovn(root, kind, targets, count) for kind in (OvnWithInterfaces, OvnWithVlans))
    for size, target in targets.items():
        baseline = "OVN", _times(interfaces[size])
        yield Row(f"One new tenant among {size:,}, with the default `settleTime`", _times(default[size]), *baseline,
                  at_most=target)
        yield Row('The same, with `"settleTime": 0`', _times(unsettled[size]), *baseline)
        yield Row("With the default, beside OVN with VLANs", _times(default[size]), "OVN with VLANs",
                  _times(vlans[size]))
    yield Row("Timed tenants whose first frames arrived, with the default `settleTime`", _ready(default), "OVN",
              _ready(interfaces))
    yield Row('The same, with `"settleTime": 0`', _ready(unsettled), "OVN with VLANs", _ready(vlans))


def _times(rounds: list[Round]) -> Figure:
    return Figure([each.milliseconds for each in rounds], "ms")


def _ready(rounds: Rounds) -> Figure:
    ready = [each.ready for among in rounds.values() for each in among]
    return Figure([sum(ready)], f"of {len(ready)}")


def _measure_trill(sizes: Iterable[int], count: int, warming: int) -> tuple[Rounds, Rounds]:
    """Returns the rounds with the default `settleTime`, and those with none."""
    default: Rounds = {}
    unsettled: Rounds = {}
    numbers = itertools.count(FIRST_PASSING)
    with new_controller() as controller, running(controller, TrillNetwork.TOPOLOGY) as campus:
        network = TrillNetwork(campus)
        network.set_settle_time(0)
        for index, size in enumerate(_grow(network, sizes)):
            for number in itertools.islice(numbers, 0 if index else warming):
                network.add(number)
                network.remove(number)
            for rounds, settle_time in ((default, None), (unsettled, 0)):
                network.set_settle_time(settle_time)
                rounds[size] = [measure(network, next(numbers)) for _ in range(count)]
    return default, unsettled


def _measure_ovn(root: Path, kind: type[OvnNetwork], sizes: Iterable[int], count: int) -> Rounds:
    numbers = itertools.count(FIRST_PASSING)
    with ovn.running(root) as system:
        network = kind(system)
        # The tunnel loses its first frames, while each chassis asks for the other's MAC address.
        measure(network, next(numbers))
        return {size: [measure(network, next(numbers)) for _ in range(count)] for size in _grow(network, sizes)}


def _grow(network: TenantNetwork, sizes: Iterable[int]) -> Iterator[int]:
    """Yields each size when that many tenants stand."""
    for present, size in itertools.pairwise([0, *sizes]):
        say(f"{type(network).__name__}: {size:,} tenants")
        network.add_standing(range(FIRST_STANDING + present, FIRST_STANDING + size))
        yield size


def measure(network: TenantNetwork, number: int) -> Round:
    """Times a tenant and removes it again. Fails unless its stations reach each other, and did not before."""
    network.plug(number)
    with ExitStack() as stack:
        stations = _Stations([stack.enter_context(tap) for tap in network.taps()], network.tags(number))
        early = stations.send()
        network.wait_idle()
        start = time.monotonic()
        network.add(number)
        seconds = time.monotonic() - start
        first = stations.send()
        stations.wait_reaching(f"the frames of tenant {number} in {type(network).__name__}")
        if any(stations.arrived(early)):
            raise LabError(f"{type(network).__name__} carried the frames of tenant {number} before it was requested")
        ready = all(stations.arrived(first))
    network.remove(number)
    return Round(seconds * 1000, ready)


class _Stations:
    """A tenant's two stations. A pair of frames has one from each to the other."""

    def __init__(self, taps: Sequence[Tap], tags: Sequence[int]) -> None:
        self._taps = taps
        self._tags = tags
        self._received: list[set[bytes]] = [set(), set()]

    def send(self) -> list[bytes]:
        pair = [frames.frame(source, destination, tags=self._tags) for source, destination in (MACS, MACS[::-1])]
        for tap, frame in zip(self._taps, pair):
            tap.send(frame)
        return pair

    def arrived(self, pair: Sequence[bytes]) -> list[bool]:
        """Whether each frame has reached the other station, unchanged."""
        for tap, received in zip(self._taps, self._received):
            received.update(tap.read())
        return [frame in received for frame, received in zip(pair, reversed(self._received))]

    def wait_reaching(self, what: str) -> None:
        """Sends pairs until one has arrived. Earlier frames have then arrived too, or are lost."""
        pairs = []

        def reached() -> bool:
            pairs.append(self.send())
            return any(all(self.arrived(pair)) for pair in pairs)

        wait_for(reached, what, PATIENCE_SECONDS, RESEND_SECONDS)
