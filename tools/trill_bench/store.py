"""What many tenants cost a cluster of three nodes: storing one more, loading them, and starting with them."""
import itertools
import json
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from trill_lab import karaf
from trill_lab.controller import START_SECONDS, Controller
from trill_lab.karaf import Node
from trill_lab.rest import Rest
from trill_lab.system import LabError, say, wait_for

from . import processes
from .controllers import new_controller
from .report import Figure, Row

NODES = 3
HEAP_GIB = 4

#: No switch exists. With 100,000 tenants each of these would need 35,000 rules, which is within `maxRules`.
SWITCHES = 40
PORTS = 48

#: The start of the names of the application's threads.
THREADS = "onos-trill-"

POLL_SECONDS = 0.05
TIMEOUT_SECONDS = 300


class Sizes(NamedTuple):
    #: Numbers of tenants.
    few: int
    tenth: int
    many: int
    #: How often the leader is killed, at each size.
    deaths: int
    #: Timed rounds of loading and storing, after one that warms the JVMs.
    rounds: int
    #: Single tenants that a round stores, at each size.
    singles: int


FULL = Sizes(few=100, tenth=10_000, many=100_000, deaths=2, rounds=3, singles=100)
QUICK = Sizes(few=10, tenth=200, many=2000, deaths=1, rounds=1, singles=12)

#: Samples by what is measured and the number of tenants.
Samples = dict[tuple[str, int], list[float]]


def store(quick: bool) -> Iterator[Row]:
    sizes = QUICK if quick else FULL
    samples: Samples = defaultdict(list)

    def row(work: str, what: str, unit: str, baseline: int = sizes.tenth, at_most: float = 12) -> Row:
        return Row(work, Figure(samples[what, sizes.many], unit), f"{baseline:,} tenants",
                   Figure(samples[what, baseline], unit), at_most=at_most)

    with new_controller(NODES, heap_gib=HEAP_GIB) as controller:
        cluster = Cluster(controller)
        # These come first, because a node also reads the changes since the last snapshot, and the rest makes many.
        _measure_starts(cluster, sizes, samples)
        yield row(f"A new leader's first answer with {sizes.many:,} tenants, from the old one's death", "leader", "s")
        yield row("A restarted node's first answer, from the application's start", "restart", "s")
        yield row("The leader's heap after a full collection", "heap", "MiB")
        yield row("The same, less that of a leader with no tenant", "growth", "MiB")
        cluster.resize(sizes.few)
        _measure_round(cluster, sizes, defaultdict(list))
        for _ in range(sizes.rounds):
            _measure_round(cluster, sizes, samples)
        yield row(f"Loading {sizes.many:,} tenants, until they are stored", "stored", "s")
        yield row("The same, until the leader has them", "loaded", "s")
        yield row(f"Storing one tenant among {sizes.many:,}", "single", "ms", sizes.few, 1.5)


def definition(number: int) -> dict[str, Any]:
    """Tenants take turns on the pairs of switches, then on their ports, and then take the next VLAN."""
    rest, pair = divmod(number, SWITCHES // 2)
    vlan, port = divmod(rest, PORTS)
    return {"endpoints": [{"port": f"of:{2 * pair + end:016x}/{port + 1}", "vlan": vlan + 2} for end in (1, 2)]}


def _name(number: int) -> str:
    return f"tenant-{number:06}"


def _patient(node: Node) -> Rest:
    return replace(node.rest, timeout=TIMEOUT_SECONDS)


class Cluster:
    """Holds the tenants with the numbers below `size`."""

    def __init__(self, controller: Controller) -> None:
        self.controller = controller
        self.nodes = controller.nodes
        self.size = 0

    def wait_idle(self) -> None:
        processes.wait_idle([*self.controller.running, *self.controller.storage_nodes])

    def leader(self) -> Node:
        """Asks a node that runs. A leader answers only once it has every change that was stored before."""
        rest = _patient(self.controller.running[0])

        def answering() -> Node | None:
            name = (rest.poll("status") or {}).get("leader")
            return next((node for node in self.nodes if node.name == name and node.pid), None)

        return wait_for(answering, "a leader", TIMEOUT_SECONDS, POLL_SECONDS)

    def resize(self, size: int) -> tuple[float, float]:
        """Adds or removes tenants in one request. Gives the seconds until it is stored, and until the leader has it."""
        changes = {_name(number): definition(number) if number < size else None
                   for number in range(min(size, self.size), max(size, self.size))}
        body = json.dumps(changes).encode()
        if size > self.size:
            self.wait_idle()
        start = time.monotonic()
        _patient(self.nodes[0]).call("PATCH", "tenants", body)
        stored = time.monotonic() - start
        self.leader()
        self.size = size
        return stored, time.monotonic() - start

    def check_size(self, node: Node) -> None:
        total = _patient(node).get("tenants?limit=1")["total"]
        if total != self.size:
            raise LabError(f"{node.name} has {total:,} tenants, not {self.size:,}")

    def leader_heap(self) -> float:
        """A collection can outlast the election's timeout, and the figure then counts only if the node still leads."""
        def measured() -> float | None:
            self.wait_idle()
            leader = self.leader()
            heap = processes.live_heap_mib(leader)
            return heap if self.leader() is leader else None

        return wait_for(measured, "a leader that outlasts a full collection", TIMEOUT_SECONDS)

    def kill_leader(self) -> tuple[Node, float]:
        """Gives the dead node, and the seconds until its successor has answered."""
        self.wait_idle()
        old = self.leader()
        start = time.monotonic()
        old.kill()
        new = self.leader()
        seconds = time.monotonic() - start
        self.check_size(new)
        return old, seconds

    def restart(self, node: Node) -> float:
        """Gives the seconds from the application's first thread until the node answers for a tenant."""
        def answers() -> bool:
            node.check()
            return _patient(node).poll(f"tenants/{_name(self.size - 1)}") is not None

        self.wait_idle()
        node.launch([karaf.PROVIDER], self.controller.storage_nodes)
        wait_for(answers, f"{node.name} to answer for a tenant", START_SECONDS, POLL_SECONDS)
        answered = time.clock_gettime(time.CLOCK_BOOTTIME)
        starts = [each.started for each in processes.threads(processes.pid_of(node)) if each.name.startswith(THREADS)]
        if not starts:
            raise LabError(f"{node.name} has no thread whose name starts with {THREADS}")
        self.check_size(node)
        return answered - min(starts)

    def store_singly(self, numbers: range) -> list[float]:
        """Gives the milliseconds of each PUT. The nodes take turns, and each tenant is removed before the next."""
        self.wait_idle()
        times = []
        for number, node in zip(numbers, itertools.cycle(self.nodes)):
            path, body = f"tenants/{_name(number)}", definition(number)
            start = time.monotonic()
            node.rest.put(path, body)
            times.append((time.monotonic() - start) * 1000)
            node.rest.delete(path)
        return times


def _measure_starts(cluster: Cluster, sizes: Sizes, samples: Samples) -> None:
    empty = cluster.leader_heap()
    for size in (sizes.tenth, sizes.many):
        say(f"Starting with {size:,} tenants")
        cluster.resize(size)
        for _ in range(sizes.deaths):
            dead, seconds = cluster.kill_leader()
            samples["leader", size].append(seconds)
            heap = cluster.leader_heap()
            samples["heap", size].append(heap)
            samples["growth", size].append(heap - empty)
            samples["restart", size].append(cluster.restart(dead))


def _measure_round(cluster: Cluster, sizes: Sizes, samples: Samples) -> None:
    """Starts and ends with few tenants. It stores among those before and after the many, as the JVMs grow warmer."""
    say("Loading and storing")
    singles = range(sizes.many, sizes.many + sizes.singles)
    samples["single", sizes.few] += cluster.store_singly(singles[::2])
    for size in (sizes.tenth, sizes.many):
        cluster.resize(0)
        stored, loaded = cluster.resize(size)
        samples["stored", size].append(stored)
        samples["loaded", size].append(loaded)
    samples["single", sizes.many] += cluster.store_singly(singles)
    cluster.check_size(cluster.nodes[-1])
    cluster.resize(sizes.few)
    samples["single", sizes.few] += cluster.store_singly(singles[1::2])
