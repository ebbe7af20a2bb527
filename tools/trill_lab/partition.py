"""Partitions between ONOS nodes, storage nodes and switches. Only the lab's ports on loopback are touched."""
import itertools
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from .bmv2 import Bmv2Switch
from .controller import Controller
from .karaf import Node, Storage
from .switches import OvsSwitch, Switch
from .system import run

TABLE = "ip trill_lab"

# Open vSwitch erases its rules when it has no controller at all, so it is given one where nothing listens.
NOWHERE = "tcp:127.0.0.1:6652"

_numbers = itertools.count()
#: The numbers of the partitions that are in force.
_active: set[int] = set()


def heal() -> None:
    run("nft", f"add table {TABLE}; delete table {TABLE}")


@contextmanager
def _dropping(*matches: str, verdict: str = "drop") -> Iterator[None]:
    number = next(_numbers)
    rules = "".join(f"ip daddr 127.0.0.0/8 {match} {verdict}\n" for match in matches)
    # What kernel switches send comes from their machine, and passes only the input hook.
    hooks = ("input", "output")
    chains = "".join(f"chain {hook}_{number} {{\ntype filter hook {hook} priority 0\n{rules}}}\n" for hook in hooks)
    run("nft", "-f", "-", stdin=f"table {TABLE} {{\n{chains}}}\n")
    _active.add(number)
    try:
        yield
    finally:
        _active.remove(number)
        if _active:
            run("nft", "; ".join(f"flush chain {TABLE} {hook}_{number}" for hook in hooks))
        else:
            heal()


def _p4runtime(node: Node, switches: Iterable[Switch]) -> list[str]:
    """Matches all that a node sends to the P4 switches among these, and what they send on its open connections."""
    matches = []
    for port in (switch.grpc_port for switch in switches if isinstance(switch, Bmv2Switch)):
        matches.append(f"meta skgid {node.group} tcp dport {port}")
        connections = run("ss", "-Htnp", "state", "established", f"dport = :{port}")
        matches += [f"tcp sport {port} tcp dport {own}"
                    for own in re.findall(rf":(\d+) +\S+:{port} .*pid={node.pid},", connections)]
    return matches


@contextmanager
def from_cluster(controller: Controller, node: Node) -> Iterator[None]:
    """The node keeps its switches and its REST API, and silently loses the other nodes and the storage."""
    with _dropping(*_cluster_messages(controller, node.cluster_port, node.group)):
        yield


def _cluster_messages(controller: Controller, port: int, group: int | None) -> list[str]:
    """Matches all that passes between one node, of ONOS or of the storage, and the others."""
    ports = [*(each.port for each in controller.storage_nodes), *(each.cluster_port for each in controller.nodes)]
    return [f"tcp dport {port}", f"tcp sport {port}", f"meta skgid {group} tcp dport {{{','.join(map(str, ports))}}}"]


@contextmanager
def storage_from_cluster(controller: Controller, node: Storage) -> Iterator[None]:
    """The storage node silently loses every other node."""
    with _dropping(*_cluster_messages(controller, node.port, node.group)):
        yield


@contextmanager
def storage_from_storage(controller: Controller, node: Storage) -> Iterator[None]:
    """The storage node silently loses the other storage nodes. ONOS still reaches it, and it may answer reads."""
    others = [each for each in controller.storage_nodes if each.name != node.name]
    with _dropping(*(f"meta skgid {sender.group} tcp dport {receiver.port}"
                     for other in others for sender, receiver in ((node, other), (other, node)))):
        yield


@contextmanager
def from_switches(node: Node, switches: Iterable[Switch]) -> Iterator[None]:
    """The node's connections to all switches go silent, and stay open."""
    with _dropping(f"tcp dport {node.openflow_port}", f"tcp sport {node.openflow_port}",
                   *_p4runtime(node, switches)):
        yield


@contextmanager
def from_controllers(controller: Controller, switch: Switch, *lost: Node) -> Iterator[None]:
    """A switch closes its connections to these nodes, or to all, and goes on forwarding."""
    if not isinstance(switch, OvsSwitch):
        # A P4 switch is the server. Each end of a connection is reset when it next sends.
        with _dropping(*(f"{match} tcp flags & rst == 0" for node in lost or controller.nodes
                         for match in _p4runtime(node, [switch])), verdict="reject with tcp reset"):
            yield
        return
    everyone = [node.openflow for node in controller.nodes]
    gone = [node.openflow for node in lost] or everyone
    switch.connect([target for target in everyone if target not in gone] or [NOWHERE])
    try:
        yield
    finally:
        switch.connect(everyone)
