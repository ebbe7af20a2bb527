"""A leaf-spine campus on Open vSwitch's dummy datapath. Its trunks are patch ports, and its hosts are dummy ports."""
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from trill_lab import frames
from trill_lab.ovs import DummyDatapath
from trill_lab.system import LabError, wait_for

from .campuses import names

SPINES = 2

#: The same at every size, so that the stations' rules do not grow with the square of the switches.
SENDERS = 4
PATIENCE_SECONDS = 30


class DummyCampus:
    """Each leaf has one host, which is known by the leaf's name."""

    def __init__(self, folder: Path, switches: int) -> None:
        self.ovs = DummyDatapath(folder)
        self.spines, self.leaves = names("s", SPINES), names("l", switches - SPINES)
        self.switches = self.spines + self.leaves
        self.trunks = len(self.spines) * len(self.leaves)

    def build(self) -> None:
        """The switches have no controller yet, and so forward nothing."""
        self.ovs.start()
        self._transact(self._bridge(number, name) for number, name in enumerate(self.switches, 1))
        for name in self.switches:
            # A bridge's own port is down on the other datapaths.
            self.ovs.appctl("netdev-dummy/set-admin-state", name, "down")

    def _bridge(self, number: int, name: str) -> list[str]:
        neighbours = self.leaves if name in self.spines else self.spines
        ports = {f"{name}-{other}": ["type=patch", f"options:peer={other}-{name}"] for other in neighbours}
        if name in self.leaves:
            ports[f"{name}-host"] = ["type=dummy", f"options:tx_pcap={self._capture(name)}"]
        return self.ovs.bridge_words(name, dict(enumerate(ports, 1)), f"other_config:datapath-id={number:016x}",
                                     columns=dict(enumerate(ports.values(), 1)))

    def connect(self, targets: list[str]) -> None:
        """Gives all switches their controllers at one moment."""
        self._transact(self.ovs.controller_words(name, targets) for name in self.switches)

    def _transact(self, commands: Iterable[list[str]]) -> None:
        self.ovs.vsctl(*(word for command in commands for word in ["--", *command]))

    def _capture(self, host: str) -> Path:
        return self.ovs.folder / f"{host}.pcap"

    def send(self, host: str, frame: bytes) -> None:
        self.ovs.appctl("netdev-dummy/receive", f"{host}-host", frame.hex())

    def received(self, host: str) -> Counter[bytes]:
        """The tokens of all frames that have reached the host."""
        return Counter(frames.tokens(self._capture(host).read_bytes()))

    def prove(self) -> None:
        """Fails unless some hosts' broadcasts reach every other host once, and their unicast its destination.

        Each frame is sent only once, so a campus that says too early that it has converged fails.
        """
        senders = self.leaves[::-1][::max(1, len(self.leaves) // SENDERS)][:SENDERS]
        address = {host: f"02:00:00:00:00:{number:02x}" for number, host in enumerate(senders, 1)}
        broadcasts = [(host, frames.frame(address[host])) for host in senders]
        self._exchange([(host, frame, [leaf for leaf in self.leaves if leaf != host]) for host, frame in broadcasts])
        self._exchange([(host, frames.frame(address[host], address[other]), [other])
                        for host, other in itertools.permutations(senders, 2)])

    def _exchange(self, sent: list[tuple[str, bytes, list[str]]]) -> None:
        """Takes each frame with its sender and the hosts that must get it."""
        def arrivals() -> dict[str, Counter[bytes]]:
            return {host: self.received(host) for host in self.leaves}

        def missing() -> list[str]:
            seen = arrivals()
            return [f"{sender} to {host}" for sender, frame, hosts in sent for host in hosts
                    if not seen[host][frames.tokens(frame)[0]]]

        for sender, frame, _ in sent:
            self.send(sender, frame)
        wait_for(lambda: not missing(), lambda: f"{len(missing())} frames, such as that from {missing()[0]}",
                 PATIENCE_SECONDS)
        for host, seen in arrivals().items():
            for sender, frame, _ in sent:
                if (copies := seen[frames.tokens(frame)[0]]) > (host != sender):
                    raise LabError(f"a frame from {sender} reached {host} {copies} time(s)")


@contextmanager
def dummy_campus(folder: Path, switches: int) -> Iterator[DummyCampus]:
    campus = DummyCampus(folder, switches)
    try:
        campus.build()
        yield campus
    finally:
        campus.ovs.stop()
