"""The kinds of switch that a lab can be made of."""
import shutil
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from .system import LabError

if TYPE_CHECKING:
    from .network import Network


class Switch(ABC):
    """One RBridge. Its interfaces, `network.topology.ports(name)`, exist and are up when `start` is called."""

    #: Debian has no package for these, so tests of this kind are skipped when one is not on PATH.
    programs: tuple[str, ...] = ()

    def __init__(self, network: "Network", name: str, number: int) -> None:
        self.network = network
        self.name = name
        self.number = number

    @property
    @abstractmethod
    def device(self) -> str:
        """ONOS's ID for the switch."""

    @abstractmethod
    def start(self) -> None:
        """Starts the switch with no rules, and connects it to every ONOS node."""

    @abstractmethod
    def stop(self) -> None:
        """Stops it dead, leaving the carrier of its cables up."""

    @abstractmethod
    def dump(self) -> str:
        """What the switch holds, a rule a line."""

    def settle(self) -> None:
        """Returns when frames follow the rules that the switch has acknowledged."""


class OvsSwitch(Switch):
    @property
    def device(self) -> str:
        return f"of:{self.number:016x}"

    def start(self) -> None:
        ports = {port.number: port.interface for port in self.network.topology.ports(self.name)}
        self.network.ovs.add_bridge(self.name, ports, f"other_config:datapath-id={self.number:016x}",
                                    f"other_config:dp-desc={self.name}")
        self.connect([node.openflow for node in self.network.controller.nodes])

    def connect(self, targets: list[str]) -> None:
        """Changes the controllers. Open vSwitch erases its rules when the list becomes or stops being empty."""
        self.network.ovs.set_controllers(self.name, targets)

    def stop(self) -> None:
        self.network.ovs.vsctl("--if-exists", "del-br", self.name)

    def dump(self) -> str:
        return "".join(self.network.ovs.ofctl(what, self.name) for what in ("dump-flows", "dump-groups", "dump-meters"))

    def settle(self) -> None:
        """A barrier does not wait for the datapath's cache. The first round may have begun before the change."""
        for _ in range(2):
            self.network.ovs.appctl("revalidator/wait")


KINDS: dict[str, type[Switch]] = {"ovs": OvsSwitch}


def kind_of(name: str) -> type[Switch]:
    """Fails with the remedy unless this kind of switch can run here."""
    if name not in KINDS:
        raise LabError(f"unknown kind of switch '{name}'; there are: {', '.join(KINDS)}")
    absent = [program for program in KINDS[name].programs if not shutil.which(program)]
    if absent:
        raise LabError(f"a {name} switch needs {' and '.join(absent)} on PATH")
    return KINDS[name]
