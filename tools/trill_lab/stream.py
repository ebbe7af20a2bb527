"""Numbered frames at a steady rate, and what became of them."""
import threading
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from . import frames
from .frames import Tap
from .system import wait_for

MAX_SECONDS = 3600


@dataclass(frozen=True)
class Reception:
    """What one receiver saw of a stream."""

    sent_at: list[float]
    copies: Counter[int]

    @property
    def received(self) -> int:
        return len(self.copies)

    @property
    def lost(self) -> int:
        return len(self.sent_at) - self.received

    @property
    def duplicates(self) -> int:
        return sum(self.copies.values()) - self.received

    @property
    def outage(self) -> float:
        """The seconds from the first frame of the longest run of lost ones to the next frame that arrived."""
        longest, first_lost = 0.0, None
        for number, sent in enumerate(self.sent_at):
            if first_lost is not None:
                longest = max(longest, sent - first_lost)
            if number in self.copies:
                first_lost = None
            elif first_lost is None:
                first_lost = sent
        return longest

    def __repr__(self) -> str:
        return (f"<{len(self.sent_at)} sent, {self.lost} lost, {self.duplicates} duplicated, "
                f"outage {self.outage * 1000:.0f} ms>")


class Stream:
    """Sends from a thread until `stop`. `stream["h2"]` is what h2 has seen so far."""

    def __init__(self, sender: Tap, receivers: Mapping[str, Tap], source: str, destination: str, rate: float,
                 tags: Sequence[int] = (), flows: int = 1) -> None:
        self.token = frames.new_token()
        self._sender = sender
        self._receivers = receivers
        self._header = (source, destination, tags, flows)
        self._interval = 1 / rate
        self._sent_at: list[float] = []
        self._copies: dict[str, Counter[int]] = {name: Counter() for name in receivers}
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._send, daemon=True)
        self._thread.start()

    @property
    def sent(self) -> int:
        return len(self._sent_at)

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join()

    def wait_flowing(self, *receivers: str, count: int = 20, timeout: float = 30) -> None:
        """Waits until each receiver has had `count` of the frames that are sent from now on."""
        first = self.sent
        for name in receivers:
            wait_for(lambda: sum(number >= first for number in self[name].copies) >= count,
                     lambda: f"the stream to reach {name}: {self[name]}", timeout, 0.05)

    def __getitem__(self, receiver: str) -> Reception:
        with self._lock:
            self.collect()
            return Reception(list(self._sent_at), self._copies[receiver].copy())

    def together(self, *receivers: str) -> Reception:
        """What several receivers have seen as one, such as the legs of a bond."""
        seen = [self[name] for name in receivers]
        return Reception(seen[-1].sent_at, sum((each.copies for each in seen), Counter()))

    def collect(self) -> None:
        for name, tap in self._receivers.items():
            for frame in tap.read():
                _, found, rest = frame.partition(self.token)
                if found:
                    self._copies[name][int.from_bytes(rest[:4], "big")] += 1

    def detach(self) -> None:
        """Takes the final count, after which the taps may be closed."""
        self.collect()
        self._receivers = {}

    def _send(self) -> None:
        source, destination, tags, flows = self._header
        due = time.monotonic()
        end = due + MAX_SECONDS
        while due < end and not self._stopped.wait(max(0.0, due - time.monotonic())):
            number = self.sent
            packet = frames.udp(self.token + number.to_bytes(4, "big"), port=10000 + number % flows)
            with self._lock:
                self._sent_at.append(time.monotonic())
                # A frame that cannot leave, because the sender's own cable is cut, counts as lost.
                with suppress(OSError):
                    self._sender.send(frames.ethernet(source, destination, frames.IPV4, packet, tags))
                if number % 256 == 0:
                    self.collect()
            # After a stall, carry on at the rate: a burst would overflow the switch's receive buffer.
            due = max(due + self._interval, time.monotonic() - 10 * self._interval)
