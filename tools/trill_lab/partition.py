"""Partitions between ONOS nodes, and between them and the switches. Only the lab's ports on loopback are touched."""
from collections.abc import Iterator
from contextlib import contextmanager

from .controller import Controller
from .karaf import Node
from .switches import OvsSwitch, Switch
from .system import LabError, run

TABLE = "ip trill_lab"

# Open vSwitch erases its rules when it has no controller at all, so it is given one where nothing listens.
NOWHERE = "tcp:127.0.0.1:6652"


def heal() -> None:
    run("nft", f"add table {TABLE}; delete table {TABLE}")


@contextmanager
def _dropping(*matches: str) -> Iterator[None]:
    rules = "".join(f"ip daddr 127.0.0.0/8 {match} drop\n" for match in matches)
    # What kernel switches send comes from their machine, and passes only the input hook.
    chains = "".join(f"chain at_{hook} {{\ntype filter hook {hook} priority 0\n{rules}}}\n"
                     for hook in ("input", "output"))
    run("nft", "-f", "-", stdin=f"table {TABLE} {{\n{chains}}}\n")
    try:
        yield
    finally:
        heal()


@contextmanager
def from_cluster(controller: Controller, node: Node) -> Iterator[None]:
    """The node keeps its switches and its REST API, and silently loses the other nodes and the storage."""
    others = ",".join(map(str, [controller.storage.port, *(each.cluster_port for each in controller.nodes)]))
    with _dropping(f"tcp dport {node.cluster_port}", f"tcp sport {node.cluster_port}",
                   f"meta skgid {node.group} tcp dport {{{others}}}"):
        yield


@contextmanager
def from_switches(node: Node) -> Iterator[None]:
    """The node's connections to all switches go silent, and stay open."""
    with _dropping(f"tcp dport {node.openflow_port}", f"tcp sport {node.openflow_port}"):
        yield


@contextmanager
def from_controllers(controller: Controller, switch: Switch, *lost: Node) -> Iterator[None]:
    """A switch closes its connections to these nodes, or to all, and goes on forwarding."""
    if not isinstance(switch, OvsSwitch):
        raise LabError(f"{switch.name} cannot be cut off from its controllers: only Open vSwitch can")
    everyone = [node.openflow for node in controller.nodes]
    gone = [node.openflow for node in lost] or everyone
    switch.connect([target for target in everyone if target not in gone] or [NOWHERE])
    try:
        yield
    finally:
        switch.connect(everyone)
