"""What the lab asks of a switch, and how Open vSwitch does it."""
from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING

from . import virtual_trunks
from .ovs import OpenVSwitch
from .topology import Port

if TYPE_CHECKING:
    from .network import Network


class Switch(ABC):
    """One RBridge. Its interfaces, `network.topology.ports(name)`, exist and are up when `start` is called."""

    #: Debian has no package for these, so tests of this kind are skipped when one is not on PATH.
    programs: tuple[str, ...] = ()
    #: Its trunks carry real TRILL with no adapter.
    speaks_trill = False
    #: Its interfaces may be set down. Otherwise a cable is unplugged at its other end.
    tolerates_down_interfaces = True
    #: An LLC frame stays in the switch, and only one with more C-tags than this needs the controller.
    carries_tags: int | None = None
    #: The `settleTime` that it needs under a stream, if its queues can delay a frame beyond the default.
    settle_time: float | None = None
    #: The frames a second of each stream of a campaign, if it cannot forward the usual number.
    stream_rate: float | None = None
    #: How many frames for one port it surely takes at once, if its queues are short.
    longest_burst: int | None = None
    #: It can remove a port, or give it another number, while it runs.
    changes_ports = True

    def __init__(self, network: "Network", name: str, number: int) -> None:
        self.network = network
        self.name = name
        self.number = number
        self.controller = network.controllers[name]

    @classmethod
    def prepare(cls) -> None:
        """Fetches and builds what it needs, after which it starts without a network."""

    @classmethod
    def check_southbound(cls, folder: Path | None) -> None:
        """Fails with the remedy unless an ONOS with these bundles can drive the switch."""

    def check_running(self) -> None:
        """Fails with the end of its output if the switch has a process of its own, and that has ended."""

    def carrier_changed(self) -> None:
        """Called when a cable is cut or restored, for a switch that cannot report that to ONOS itself."""

    @abstractmethod
    def remove_port(self, port: Port) -> int:
        """Called when a tap goes. Returns its number. A switch with fixed ports keeps it, with no carrier."""

    @abstractmethod
    def add_port(self, port: Port, number: int | None) -> int:
        """Called when a tap comes back. Returns its number, which is the one given if the switch can renumber."""

    @property
    @abstractmethod
    def device(self) -> str:
        """ONOS's ID for the switch."""

    @abstractmethod
    def start(self) -> None:
        """Starts the switch with no rules, and connects it to every ONOS node."""

    @abstractmethod
    def stop(self) -> None:
        """Stops the switch at once, and leaves the carrier of its cables up."""

    @abstractmethod
    def dump(self) -> str:
        """What the switch holds, a rule a line."""

    def settle(self) -> None:
        """Returns when frames follow the rules that the switch has acknowledged."""


class OvsSwitch(Switch):
    def __init__(self, network: "Network", name: str, number: int) -> None:
        super().__init__(network, name, number)
        self.ovs: OpenVSwitch = network.state.ovs
        self._numbers = {port: port.number for port in network.topology.ports(name)}
        self._highest = len(self._numbers)
        self._running = False

    @property
    def device(self) -> str:
        return f"of:{self.number:016x}"

    def start(self) -> None:
        topology = self.network.topology
        ports = self._numbers.items()
        self._running = True
        self.ovs.add_bridge(self.name, {number: virtual_trunks.port_name(topology, port) for port, number in ports},
                            f"other_config:datapath-id={self.number:016x}", f"other_config:dp-desc={self.name}",
                            columns={number: self._columns(port) for port, number in ports})
        self.connect([node.openflow for node in self.controller.nodes])

    def remove_port(self, port: Port) -> int:
        if self._running:
            self.ovs.vsctl("del-port", self.name, port.interface)
        return self._numbers.pop(port)

    def add_port(self, port: Port, number: int | None) -> int:
        number = number or self._highest + 1
        self._numbers[port] = number
        self._highest = max(self._highest, number)
        if self._running:
            self.ovs.vsctl("add-port", self.name, port.interface, "--", "set", "Interface", port.interface,
                           f"ofport_request={number}")
        return number

    def _columns(self, port: Port) -> list[str]:
        columns = virtual_trunks.settings(self.network.topology, port)
        unplugged = self.network.topology.medium(port) == "patch" and port in self.network.unplugged
        return [*columns, "options:peer=unplugged"] if unplugged else columns

    def carrier_changed(self) -> None:
        topology = self.network.topology
        for port in topology.ports(self.name):
            if topology.medium(port) == "patch":
                self.ovs.vsctl("--if-exists", "set", "Interface", virtual_trunks.port_name(topology, port),
                               *self._columns(port))

    def connect(self, targets: list[str]) -> None:
        """Changes the controllers. Open vSwitch erases its rules when the list becomes or stops being empty."""
        self.ovs.set_controllers(self.name, targets)

    def stop(self) -> None:
        self._running = False
        self.ovs.vsctl("--if-exists", "del-br", self.name)

    def dump(self) -> str:
        return "".join(self.ovs.ofctl(what, self.name) for what in ("dump-flows", "dump-groups", "dump-meters"))

    def settle(self) -> None:
        """A barrier does not wait for the datapath's cache. The first round may have begun before the change."""
        for _ in range(2):
            self.ovs.appctl("revalidator/wait")
