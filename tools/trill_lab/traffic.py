"""Numbered broadcasts and unicasts from every host at once, for as long as a campaign lasts."""
import struct
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Collection
from contextlib import ExitStack, suppress

from . import frames
from .campus import Testbed
from .system import wait_for

NUMBERS = struct.Struct("!HI")


class Traffic:
    """Each host has a broadcast stream, and a unicast stream to the next host of its tenant."""

    def __init__(self, campus: Testbed, rate: float = 40) -> None:
        """`rate` is the frames a second of each stream, unless a switch cannot forward so many."""
        self._campus = campus
        self.rate = min([rate, *(each.stream_rate for each in campus.switches.values() if each.stream_rate)])
        self._interval = 1 / self.rate
        self._token = frames.new_token()
        self._streams: list[tuple[str, str]] = []
        for host in campus.hosts:
            tenant = sorted([host, *campus.topology.peers(host)])
            self._streams += [(host, frames.BROADCAST), (host, tenant[(tenant.index(host) + 1) % len(tenant)])]
        self._round = 0
        self._seen: dict[tuple[int, str], set[int]] = defaultdict(set)
        self._latest: dict[tuple[int, str], int] = defaultdict(lambda: -1)
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._stack = ExitStack()
        #: By "sender to destination at receiver". A frame that comes back to its sender is a duplicate.
        self.duplicates: Counter[str] = Counter()
        #: Frames that reached a host of another tenant.
        self.leaks: Counter[str] = Counter()

    def __enter__(self) -> "Traffic":
        self._taps = {host: self._stack.enter_context(self._campus.tap(host)) for host in self._campus.hosts}
        self._readers = {host: [tap] for host, tap in self._taps.items()}
        for name, host in self._campus.hosts.items():
            if host.bond in ("lacp", "static"):
                # A bond may discard a second copy, or its own frame.
                self._readers[f"{name}/legs"] = [self._stack.enter_context(self._campus.tap(leg))
                                                 for leg in self._campus.legs(name)]
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._stopped.set()
        self._thread.join()
        self._read()
        self._stack.close()

    @property
    def sent(self) -> int:
        return self._round * len(self._streams)

    def _paths(self, among: Collection[str] | None) -> list[tuple[int, str]]:
        return [(stream, receiver) for stream, (sender, destination) in enumerate(self._streams)
                for receiver in self._campus.topology.peers(sender) if destination in (frames.BROADCAST, receiver)
                and (among is None or sender in among and receiver in among)]

    def _name(self, stream: int, receiver: str) -> str:
        sender, destination = self._streams[stream]
        return f"{sender} to {'all' if destination == frames.BROADCAST else destination} at {receiver}"

    def wait_flowing(self, timeout: float = 60, among: Collection[str] | None = None) -> int:
        """Waits until every stream has delivered a frame that is sent from now on, and gives a mark for `lost`.

        With `among`, only the frames between these hosts count.
        """
        mark = self._round + 1

        def stalled() -> list[str]:
            return [self._name(*path) for path in self._paths(among) if self._latest[path] < mark]

        wait_for(lambda: not stalled(), lambda: f"frames from {', '.join(stalled())}", timeout, 0.05)
        return max(self._latest[path] for path in self._paths(among))

    def lost(self, first: int, end: int, among: Collection[str] | None = None) -> dict[str, int]:
        """How many frames each stream failed to deliver between two marks."""
        self.wait_flowing(among=among)
        missing = {path: sum(number not in self._seen[path] for number in range(first, end))
                   for path in self._paths(among)}
        return {self._name(*path): count for path, count in missing.items() if count}

    def sample(self, rounds: int, among: Collection[str] | None = None) -> dict[str, int]:
        """How many of its next frames each stream fails to deliver."""
        first = self._round + 1
        wait_for(lambda: self._round >= first + rounds, f"{rounds} frames of each stream to be sent", 60, 0.05)
        return self.lost(first, first + rounds, among)

    def missed(self, rounds: int, seconds: float) -> dict[str, int]:
        """Like `sample`, but also for streams that have stopped: a frame is lost if it is so many seconds late."""
        first = self._round + 1

        def missing() -> dict[str, int]:
            counts = {path: sum(number not in self._seen[path] for number in range(first, first + rounds))
                      for path in self._paths(None)}
            return {self._name(*path): count for path, count in counts.items() if count}

        wait_for(lambda: not missing() or self._round >= first + rounds + seconds * self.rate,
                 f"{rounds} frames of each stream to be sent", 60 + seconds, 0.05)
        return missing()

    def _run(self) -> None:
        while not self._stopped.is_set():
            due = time.monotonic() + self._interval
            for stream, (sender, destination) in enumerate(self._streams):
                packet = frames.udp(self._token + NUMBERS.pack(stream, self._round), port=10000 + self._round % 16)
                with suppress(OSError):
                    self._taps[sender].send(frames.ethernet(
                        self._campus.mac(sender), self._campus.mac(destination), frames.IPV4, packet))
            self._round += 1
            self._read()
            self._stopped.wait(max(0.0, due - time.monotonic()))

    def _read(self) -> None:
        hosts = self._campus.hosts
        for receiver, taps in self._readers.items():
            host = receiver.partition("/")[0]
            for frame in (frame for tap in taps for frame in tap.read()):
                _, found, rest = frame.partition(self._token)
                if not found:
                    continue
                stream, number = NUMBERS.unpack_from(rest)
                sender = self._streams[stream][0]
                if hosts[sender].tenant != hosts[host].tenant:
                    self.leaks[self._name(stream, receiver)] += 1
                elif sender == host or number in self._seen[stream, receiver]:
                    self.duplicates[self._name(stream, receiver)] += 1
                self._seen[stream, receiver].add(number)
                self._latest[stream, receiver] = max(number, self._latest[stream, receiver])
