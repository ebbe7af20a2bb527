"""What the operator asks for, and the machine's state that the checks compare it with."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from . import SwitchError, network
from .bfd_option import Times
from .database import Database, Row
from .findings import Change
from .ovs import OpenVSwitch
from .queue_option import Rates
from .targets import Target, parse_stored

#: The keys of a bridge's external_ids in which setup keeps its options start with this.
RECORD_PREFIX = "trill-"


@dataclass(frozen=True)
class TlsFiles:
    private_key: str
    certificate: str
    ca_cert: str


@dataclass(frozen=True)
class Wanted:
    """What is empty or None was not given."""

    bridges: Sequence[str] = ()
    controllers: Sequence[Target] = ()
    tls: TlsFiles | None = None
    #: An empty list says that the bridges have no trunk.
    trunks: Sequence[str] | None = None
    station_mtu: int | None = None
    wire: bool | None = None
    #: An empty mapping says that no interface has priority queues.
    queues: Rates | None = None
    #: An empty mapping says that no trunk has BFD.
    bfd: Times | None = None


class Switch:
    """The machine's Open vSwitch and interfaces at one moment, and the bridges to check."""

    def __init__(self, ovs: OpenVSwitch, wanted: Wanted, may_choose: bool) -> None:
        """Without `may_choose`, the operator must name the bridges if there are several."""
        self.ovs = ovs
        self.wanted = wanted
        self.database = ovs.read()
        self.bridges = _choose(self.database, wanted.bridges, may_choose)
        self.others = [bridge for bridge in self.database.bridges.values() if bridge not in self.bridges]
        self.daemon = ovs.daemon()
        self.links = network.links()
        #: The datapath's features, for each chosen bridge that is running.
        self.features = {bridge.name: found for bridge in self.bridges
                         if self.daemon and (found := self.daemon.features(bridge.name)) is not None}

    def link(self, interface: Row) -> network.Link | None:
        """None if Linux lacks the interface, or has it in another network namespace."""
        link = self.links.get(interface.name)
        return link if link and interface.one("ifindex") in (link.index, 0, None) else None

    def controllers(self, bridge: Row) -> Iterator[tuple[Row, Target | None]]:
        """The records by which the bridge makes connections. Those by which it listens are left out."""
        for row in self.database.referenced(bridge, "controller"):
            if not row.one("target").startswith(("ptcp:", "pssl:", "punix:")):
                yield row, parse_stored(row.one("target"))

    def targets(self, bridge: Row) -> Sequence[Target]:
        """The controllers that the bridge has once it is set up."""
        return self.wanted.controllers or [target for _, target in self.controllers(bridge) if target]

    def cut_off(self, bridge: Row) -> list[str]:
        """The warnings for a change after which the bridge may not forward the machine's own traffic."""
        return [f"This machine has the address {', '.join(link.addresses)} on {each.name}, and may be cut off there "
                "until the campus serves that interface. Work from a console, or over another interface."
                for each in self.database.own_interfaces(bridge) if (link := self.link(each)) and link.addresses]

    def forget_connections(self, bridge: Row) -> list[list[str]]:
        """Commands for a change that reconnects. For 5 s the database would still show the old connections."""
        return [["set", "Controller", row.uuid, "is_connected=false"] for row, _ in self.controllers(bridge)]


def set_bridge(bridge: Row, setting: str, *warnings: str, also: Sequence[Sequence[str]] = ()) -> Change:
    return Change(f"Set {setting}.", [["set", "Bridge", bridge.name, setting], *also], warnings)


def _choose(database: Database, names: Sequence[str], may_choose: bool) -> list[Row]:
    bridges = database.bridges
    if not bridges:
        raise SwitchError("Open vSwitch has no bridge. Make one, as in: ovs-vsctl add-br br0 -- add-port br0 eth1")
    for name in names:
        if name not in bridges:
            raise SwitchError(f"there is no bridge '{name}'. The bridges are: {', '.join(bridges)}")
    if names or len(bridges) == 1:
        return [bridge for name, bridge in bridges.items() if name in names or not names]
    if not may_choose:
        raise SwitchError(f"name the bridges that belong to the campus. The bridges are: {', '.join(bridges)}")
    return [bridge for bridge in bridges.values() if bridge.many("controller") or any(
        key.startswith(RECORD_PREFIX) for key in bridge.map("external_ids"))] or list(bridges.values())
