"""The faults of a campaign. Each method causes one, lets the campus react, repairs it, and describes it."""
import random
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any

from . import partition
from .campus import Campus, Testbed
from .daemon import Daemon
from .karaf import Node
from .rest import ONOS, Rest
from .system import LabError, wait_for

TIMEOUT_SECONDS = 180


@contextmanager
def paused(node: Daemon) -> Iterator[None]:
    node.signal(signal.SIGSTOP)
    try:
        yield
    finally:
        node.signal(signal.SIGCONT)


def status(node: Node) -> dict[str, Any]:
    """The node's status, which is empty while the node does not answer."""
    return dict(replace(node.rest, timeout=15).poll("status") or {})


def masters(node: Node) -> dict[str, str | None]:
    return {each["device"]: each.get("master") for each in (node.rest.poll("installations") or {}).get("items", [])}


def make_master(node: Node, device: str) -> None:
    """Repeats the request, because ONOS gives the role up if the switch has yet to reconnect to that node."""
    def taken() -> bool:
        node.rest.request("PUT", ONOS + "mastership", {"deviceId": device, "nodeId": node.name, "role": "MASTER"})
        return masters(node).get(device) == node.name

    wait_for(taken, f"{node.name} to take {device}", TIMEOUT_SECONDS, 1)


def leader(campus: Campus) -> Node:
    name = wait_for(lambda: str(status(campus.controller.running[0]).get("leader") or ""), "a leader",
                    TIMEOUT_SECONDS)
    return next(node for node in campus.controller.nodes if node.name == name)


def wait_replaced(witness: Node, gone: Node) -> None:
    """Waits until a node neither leads nor is any switch's master, and the campus has converged without it."""
    seen: dict[str, Any] = {}

    def replaced() -> bool:
        seen.clear()
        seen.update(status(witness))
        return bool(seen.get("converged") and seen["leader"] != gone.name
                    and not {gone.name, None} & set(masters(witness).values() or [None])
                    and status(witness).get("converged"))

    wait_for(replaced, lambda: f"the cluster to replace {gone.name}: {seen}", TIMEOUT_SECONDS, 0.3)


def patch(rest: Rest, change: dict[str, Any]) -> None:
    """Merges a change into the configuration. It is repeated while the cluster is unavailable."""
    wait_for(lambda: rest.request("PATCH", "config", change).status < 300, f"{change} to be stored",
             TIMEOUT_SECONDS, 0.3)


def name_of(kind: Callable[[], str]) -> str:
    return kind.__name__.replace("_", " ")


class SeededFaults:
    """Every choice is drawn before the campus is looked at, so a seed always gives the same faults."""

    def __init__(self, testbed: Testbed, seed: int) -> None:
        self.testbed = testbed
        self.random = random.Random(seed)
        #: How often each kind occurs in a round.
        self.kinds: dict[Callable[[], str], int] = {}

    def keep_only(self, text: str) -> None:
        """Leaves out the kinds that do not have the text in their name."""
        kept = {kind: times for kind, times in self.kinds.items() if text in name_of(kind)}
        if not kept:
            raise LabError(f"--only: no kind of fault has '{text}' in its name. "
                           f"The kinds are: {', '.join(map(name_of, self.kinds))}")
        self.kinds = kept

    def draw(self, count: int) -> list[Callable[[], str]]:
        """One of each kind comes first, so that a short campaign has them all."""
        drawn = self.random.sample(list(self.kinds), len(self.kinds))
        while len(drawn) < count:
            drawn += self.random.sample(list(self.kinds), sum(self.kinds.values()), counts=list(self.kinds.values()))
        return drawn[:count]

    def _sleep_up_to(self, longest: float) -> None:
        """How long a fault lasts is part of the fault: a short one ends while the campus is still reacting."""
        time.sleep(self.random.uniform(0, longest))

    def flap_trunk(self) -> str:
        near, far = self.random.choice(self.testbed.topology.trunks)
        how = self.random.choice(["carrier", "silent", "one way"])
        self.testbed.cut(str(near), silent=how == "silent", one_way=how == "one way")
        self._sleep_up_to(1.5)
        self.testbed.restore(str(near))
        return f"flap the trunk from {near.node} to {far.node} ({how})"


class Faults(SeededFaults):
    """The faults of one campus on a cluster of several nodes."""

    def __init__(self, campus: Campus, seed: int) -> None:
        super().__init__(campus, seed)
        self.campus = campus
        self.nodes = campus.controller.nodes
        self.kinds = {
            self.kill_node: 1, self.pause_node: 2, self.isolate_node: 2, self.cut_node_from_switches: 2,
            self.move_master: 2, self.cut_off_switch: 3, self.restart_switch: 3,
            self.flap_trunk: 8, self.flap_leg: 5, self.replace_taps: 5, self.change_config: 11}

    def _choose_node(self) -> tuple[Node, Node, str]:
        """Returns the node that will fail (the leader, half of the time), a healthy node, and the first's name."""
        offset = self.random.choice([0, self.random.randrange(1, len(self.nodes))])
        first = [node.name for node in self.nodes].index(leader(self.campus).name) + offset
        target, witness = (self.nodes[index % len(self.nodes)] for index in (first, first + 1))
        return target, witness, f"{target.name}{'' if offset else ', the leader'}"

    def _ports_on(self, lan: str) -> list[str]:
        topology = self.campus.topology
        return [f"{switch}/{lan}" for switch in topology.switches
                if any(topology.far_end(port).node == lan for port in topology.ports(switch))]

    def _appoint(self, rest: Rest) -> str:
        """Appoints a forwarder on each LAN."""
        ports = [self.random.choice(self._ports_on(lan)) for lan in self.campus.topology.lans]
        patch(rest, {"appointments": [{"port": self.campus.port(port), "vlans": "1"} for port in ports]})
        return f"appoint {' and '.join(ports)}"

    def _lose_node(self, fault: Callable[[Node], AbstractContextManager[None]]) -> str:
        """Fails a node while forwarders move, and moves them again before it returns with stale state."""
        target, witness, name = self._choose_node()
        self._appoint(witness.rest)
        self._sleep_up_to(0.3)
        with fault(target):
            wait_replaced(witness, target)
            self._appoint(witness.rest)
            wait_replaced(witness, target)
        return name

    def kill_node(self) -> str:
        @contextmanager
        def killed(node: Node) -> Iterator[None]:
            node.kill()
            yield
            self.campus.controller.up()

        return f"kill {self._lose_node(killed)}"

    def pause_node(self) -> str:
        return f"pause {self._lose_node(paused)}"

    def isolate_node(self) -> str:
        name = self._lose_node(lambda node: partition.from_cluster(self.campus.controller, node))
        return f"partition {name} from the cluster"

    def cut_node_from_switches(self) -> str:
        target, witness, name = self._choose_node()
        with partition.from_switches(target, self.campus.switches.values()):
            self._appoint(witness.rest)
            self._sleep_up_to(2 * self.campus.holding_time())
        return f"partition {name} from the switches"

    def move_master(self) -> str:
        switch = self.random.choice(self.campus.topology.switches)
        node = self.random.choice(self.nodes)
        self._appoint(node.rest)
        self._sleep_up_to(0.3)
        make_master(node, self.campus.device(switch))
        return f"make {node.name} the master of {switch}"

    def cut_off_switch(self) -> str:
        switch = self.random.choice(self.campus.topology.switches)
        with partition.from_controllers(self.campus.controller, self.campus.switches[switch]):
            self._appoint(self.campus.rest)
            self._sleep_up_to(3 * self.campus.holding_time())
        return f"partition {switch} from every node"

    def restart_switch(self) -> str:
        switch = self.campus.switches[self.random.choice(self.campus.topology.switches)]
        guests = self.campus.topology.guests(switch.name)
        switch.stop()
        self._exchange_numbers(guests, [self.campus.network.remove_tap(guest) for guest in guests])
        self._sleep_up_to(3 * self.campus.holding_time())
        switch.start()
        return f"restart {switch.name} empty{', with its taps renumbered' if guests else ''}"

    def _exchange_numbers(self, guests: list[str], numbers: list[int]) -> None:
        """Adds each guest's tap with the number that another had."""
        for guest, number in zip(guests, numbers[1:] + numbers[:1]):
            self.campus.network.add_tap(guest, number)

    def replace_taps(self) -> str:
        """A tap gets a new number at any moment, as Open vSwitch gives them out.

        It asks for another's number only once that port's rules are gone, because a switch keeps the rules of a
        port that has left, and no controller could stop them from applying to the next.
        """
        campus = self.campus
        switch = self.random.choice([name for name in campus.switches if campus.topology.guests(name)])
        guests = self.random.sample(campus.topology.guests(switch), 2)
        renumbers = campus.switches[switch].changes_ports
        exchange = self.random.random() < 0.5 and renumbers
        numbers = [campus.network.remove_tap(guest) for guest in guests]
        self._sleep_up_to(0.5)
        if exchange:
            ports = {f"{campus.device(switch)}/{number}" for number in numbers}
            wait_for(lambda: not any(port["forwarding"] for port in campus.rest.items("ports")
                                     if port["port"] in ports), "the taps' gates to shut", TIMEOUT_SECONDS)
            campus.settle()
            self._exchange_numbers(guests, numbers)
        else:
            for guest in guests:
                campus.network.add_tap(guest)
        numbered = "each other's" if exchange else "new" if renumbers else "the same"
        return f"replace the taps of {' and '.join(guests)}, with {numbered} numbers"

    def flap_leg(self) -> str:
        host = self.random.choice(list(self.campus.bonds))
        leg = self.random.choice(self.campus.legs(host))
        silent = self.random.random() < 0.3
        self.campus.cut(leg, silent)
        # LACP gives a silent leg up after 3 s.
        self._sleep_up_to(5 if silent else 1.5)
        self.campus.restore(leg)
        return f"flap the leg {leg} ({'silent' if silent else 'carrier'})"

    def change_config(self) -> str:
        rest = self.random.choice(self.nodes).rest
        switch = self.random.choice(self.campus.topology.switches)
        key, value = self.random.choice([
            ("appointments", None), ("appointments", None), ("trees", self.random.randint(1, 3)),
            ("treeRootPriority", self.random.randrange(1, 0xFFFF)), ("drained", self.random.random() < 0.3)])
        if key == "appointments":
            return self._appoint(rest)
        patch(rest, {key: value} if key == "trees" else {"rbridges": {self.campus.device(switch): {key: value}}})
        return f"set {key}{'' if key == 'trees' else ' of ' + switch} to {value}"


def require_cluster(campus: Campus) -> None:
    if len(campus.controller.nodes) < 2:
        raise LabError("a campaign needs a cluster: give --nodes 3")
