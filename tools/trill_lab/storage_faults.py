"""The faults of a cluster with several storage nodes. Each proves from Raft's own state that it took effect."""
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace

from . import partition
from .campus import Campus
from .checks import require
from .faults import TIMEOUT_SECONDS, Faults, paused, status
from .karaf import Node, Storage
from .statuses import Statuses
from .system import LabError, wait_for
from .traffic import Traffic

Failure = Callable[[Storage], AbstractContextManager[None]]

#: The longest that a majority stays away once it is known to be lost. ONOS gives up on the storage after 15 s.
OUTAGE_SECONDS = 20
WRITE_SECONDS = 3


def wait_agreed(nodes: Sequence[Storage]) -> dict[str, str]:
    """Waits until one of these nodes leads each partition, and all have committed what it had. Gives the leaders."""
    goals: dict[str, int] = {}

    def agreed() -> dict[str, str]:
        reports = {node.name: node.replicas() for node in nodes}
        leaders = {name: node for node, report in reports.items() for name in report if report[name].role == "LEADER"}
        if any(report.keys() != leaders.keys() for report in reports.values()):
            return {}
        for name, leader in leaders.items():
            led = reports[leader][name]
            goal = goals.setdefault(name, led.commit_index)
            if any(report[name].term != led.term or report[name].commit_index < goal for report in reports.values()):
                return {}
        return leaders

    return wait_for(agreed, lambda: f"the storage nodes to agree: {({node.name: node.replicas() for node in nodes})}",
                    TIMEOUT_SECONDS)


def _wait_commit(node: Storage, name: str) -> int:
    """Waits until the node reports a further entry of a partition as committed, and gives its commit index."""
    before = node.replicas()[name].commit_index
    wait_for(lambda: node.replicas()[name].commit_index > before, f"{node.name} to commit in {name}", TIMEOUT_SECONDS)
    return node.replicas()[name].commit_index


class StorageFaults(Faults):
    """All faults of `Faults`, and the loss of a follower, of a partition's leader, and of a majority."""

    def __init__(self, campus: Campus, seed: int, traffic: Traffic, statuses: Statuses) -> None:
        super().__init__(campus, seed)
        self._traffic = traffic
        self._statuses = statuses
        self._storage = campus.controller.storage_nodes
        self.kinds |= dict.fromkeys([
            self.kill_storage_follower, self.kill_storage_leader, self.kill_storage_majority,
            self.pause_storage_follower, self.pause_storage_leader, self.pause_storage_majority,
            self.isolate_storage_follower, self.isolate_storage_leader, self.isolate_storage_majority], 1)

    def kill_storage_follower(self) -> str:
        return f"kill {self._lose_one(self._killed, leading=False)}"

    def kill_storage_leader(self) -> str:
        return f"kill {self._lose_one(self._killed, leading=True)}"

    def kill_storage_majority(self) -> str:
        return f"kill {self._lose_majority(self._killed)}"

    def pause_storage_follower(self) -> str:
        return f"pause {self._lose_one(paused, leading=False)}"

    def pause_storage_leader(self) -> str:
        return f"pause {self._lose_one(paused, leading=True)}"

    def pause_storage_majority(self) -> str:
        return f"pause {self._lose_majority(paused)}"

    def isolate_storage_follower(self) -> str:
        failure, rest = self._choose_partition()
        return f"partition from {rest}: {self._lose_one(failure, leading=False)}"

    def isolate_storage_leader(self) -> str:
        failure, rest = self._choose_partition()
        return f"partition from {rest}: {self._lose_one(failure, leading=True)}"

    def isolate_storage_majority(self) -> str:
        failure, rest = self._choose_partition()
        return f"partition from {rest}: {self._lose_majority(failure)}"

    @contextmanager
    def _killed(self, node: Storage) -> Iterator[None]:
        node.kill()
        yield
        self.campus.controller.start_storage()

    def _choose_partition(self) -> tuple[Failure, str]:
        cut, rest = self.random.choice([(partition.storage_from_cluster, "every node"),
                                        (partition.storage_from_storage, "the other storage nodes")])
        return lambda node: cut(self.campus.controller, node), rest

    def _lose_one(self, failure: Failure, leading: bool) -> str:
        """Fails the leader of one of the stores' partitions, or that follower which leads the fewest others.

        Forwarders move just before, and again while the node is away.
        """
        chosen = f"raft-{self.random.randint(1, len(self._storage))}"
        witness = self.random.choice(self.nodes)
        leaders = wait_agreed(self._storage)
        target = min((node for node in self._storage if (node.name == leaders[chosen]) == leading),
                     key=lambda node: list(leaders.values()).count(node.name))
        others = [node for node in self._storage if node is not target]
        self._appoint(witness.rest)
        self._sleep_up_to(0.3)
        with failure(target):
            self._appoint(witness.rest)
            wait_agreed(others)
            for node in self.nodes:
                wait_for(lambda: bool(status(node).get("converged")),
                         lambda: f"{node.name} to converge without {target.name}: {status(node)}", TIMEOUT_SECONDS, 0.3)
            self._statuses.check(f"without {target.name}")
            # A report may be a moment old, so two more follow the one that counts, and one goes before it.
            _, since, _, latest = [_wait_commit(others[0], chosen) for _ in range(4)]
            stopped_at = target.replicas()[chosen].commit_index
            require(stopped_at <= since, f"{target.name} still commits in {chosen}")
        wait_agreed(self._storage)
        led = " and ".join(name for name, leader in sorted(leaders.items()) if leader == target.name)
        return f"{target.name}, which led {led or 'no partition'} and missed {latest - stopped_at} entries of {chosen}"

    def _lose_majority(self, failure: Failure) -> str:
        """Half of the time a LAN's forwarder loses its cable meanwhile. Otherwise no frame may be lost."""
        targets = self.random.sample(self._storage, len(self._storage) // 2 + 1)
        unplug = self.random.random() < 0.5
        lan = self.random.choice(list(self.campus.topology.lans))
        wait_agreed(self._storage)
        self._wait_bonded()
        forwarder = self._forwarder(lan)
        first = self._traffic.wait_flowing()
        with ExitStack() as outage:
            for target in targets:
                outage.enter_context(failure(target))
            with ThreadPoolExecutor(len(self.nodes)) as pool:
                acknowledged = list(pool.map(self._acknowledges, self.nodes))
            require(not any(acknowledged), "a write was acknowledged without a majority")
            committed = self._committed()
            if unplug:
                self.campus.cut(forwarder)
                outage.callback(self.campus.restore, forwarder)
            self._sleep_up_to(OUTAGE_SECONDS)
            require(not self._statuses.healthy(), "a node calls the campus healthy without a majority")
            require(self._committed() == committed, "the storage commits without a majority")
            lost = {} if unplug else self._traffic.lost(first, self._traffic.wait_flowing())
            require(not lost, f"frames were lost although only the storage had failed: {lost}")
        wait_agreed(self._storage)
        return " and ".join(sorted(node.name for node in targets)) + (f", and unplug {forwarder}" if unplug else "")

    def _wait_bonded(self) -> None:
        """After a flap, LACP takes a leg back when the campus has long converged. That may lose frames of its own."""
        campus = self.campus
        settings = wait_for(lambda: dict(campus.rest.poll("config") or {}), "the configuration", TIMEOUT_SECONDS)
        drained = {device for device, each in settings.get("rbridges", {}).items() if each.get("drained")}
        for host, bond in campus.bonds.items():
            devices = {campus.device(port.node) for port in campus.topology.attachments(host)}
            if campus.hosts[host].bond == "lacp" and not devices & drained:
                bond.wait_sending(*(leg.number for leg in bond.legs), timeout=TIMEOUT_SECONDS)
        wait_for(lambda: bool(status(self.nodes[0]).get("converged")), "the campus to converge", TIMEOUT_SECONDS, 0.2)

    def _committed(self) -> dict[str, int]:
        reports = [node.replicas() for node in self._storage]
        return {name: max(report[name].commit_index for report in reports) for name in reports[0]}

    def _forwarder(self, lan: str) -> str:
        ports = {self.campus.port(port): port for port in self._ports_on(lan)}

        def forwarding() -> str | None:
            listed = (self.campus.rest.poll("ports") or {}).get("items", [])
            return next((ports[each["port"]] for each in listed if each["port"] in ports and each["forwarding"]), None)

        return wait_for(forwarding, f"a forwarder on {lan}", TIMEOUT_SECONDS)

    def _acknowledges(self, node: Node) -> bool:
        """The write is to a switch that does not exist, since it may yet be stored later."""
        change = {"rbridges": {"of:fffe000000000000": {"treeRootPriority": 1 + self._traffic.sent % 0xFFFE}}}
        try:
            return replace(node.rest, timeout=WRITE_SECONDS).request("PATCH", "config", change).ok
        except LabError:
            return False
