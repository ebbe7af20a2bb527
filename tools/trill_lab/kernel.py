"""Open vSwitch on the Linux kernel's datapath, as a kind of switch."""
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import machine
from .daemon import NICENESS
from .machine import Machine, outer_end
from .ovs import OpenVSwitch
from .switches import OvsSwitch
from .system import LabError, run
from .topology import Port

if TYPE_CHECKING:
    from .network import Network

_FAILED = re.compile(r"\|dpif\b.*(failed to put|execute .* failed \()")
# The flow or the port had just gone, or another thread had just put the same flow.
_RACES = ("(No such file or directory)", "(No such device)", "(File exists)")
# The application sends test frames to this address to find the Ethertypes that a switch cannot carry.
_TRIAL = re.compile("execute .* on packet .*dl_dst=03:54:52:49:4c:4d")


@dataclass(frozen=True)
class Lookups:
    """The datapath's lookups: those that found a flow, upcalls to ovs-vswitchd, and upcalls that were lost."""

    hit: int
    missed: int
    lost: int

    def __sub__(self, earlier: "Lookups") -> "Lookups":
        return Lookups(self.hit - earlier.hit, self.missed - earlier.missed, self.lost - earlier.lost)


@dataclass(frozen=True)
class CachedFlow:
    """The kernel counts a frame that is yet to be segmented as one packet."""

    packets: int
    bytes: int
    actions: str


def load(module: str, *parameters: str) -> str:
    """The shell command that loads a module. In a container, it may be loaded although its file is absent."""
    return f"[ -e /sys/module/{module} ] || modprobe {module} {' '.join(parameters)}"


def join(*pairs: tuple[str, str]) -> str:
    """The lines of tc that pass whatever one interface of a pair receives out of the other."""
    # tc mirrors each frame, because a redirected one would bypass the XDP program at the cable's far end.
    return "".join(
        f"qdisc add dev {a} ingress\n"
        f"filter add dev {a} ingress protocol all u32 match u32 0 0 action mirred egress mirror dev {b} drop\n"
        for pair in pairs for a, b in (pair, pair[::-1]))


class KernelDatapath(OpenVSwitch):
    """The Open vSwitch of all the kernel switches of a network. Its daemons and tools run on their machine."""

    datapath_type = "system"

    def __init__(self, on: Machine) -> None:
        super().__init__(on.scratch)
        self.machine = on
        self._cards: dict[Port, int] = {}

    def add_ports(self, ports: dict[Port, str], mtu: int) -> None:
        """Gives each port, with its address, a card of the same name, and joins that to the port's cable."""
        self.machine.start([port.interface for port in ports])
        self._cards = {port: card for card, port in enumerate(ports, 1)}
        self.machine.run("ip", "-batch", "-", stdin="".join(
            f"link set {port.interface} address {mac} mtu {mtu} up\n" for port, mac in ports.items()))
        pairs = [(port.interface, outer_end(card)) for port, card in self._cards.items()]
        run("ip", "-batch", "-", stdin="".join(f"link set {outer} mtu {mtu} arp off up\n" for _, outer in pairs))
        # A guest's card may have served an earlier network.
        run("tc", "-force", "-batch", "-", check=False,
            stdin="".join(f"qdisc del dev {outer} ingress\n" for _, outer in pairs))
        run("tc", "-batch", "-", stdin=join(*pairs))

    def set_carrier(self, port: Port, up: bool) -> None:
        self.machine.set_carrier(self._cards[port], up)

    def set_mtu(self, port: Port, mtu: int) -> None:
        run("ip", "link", "set", outer_end(self._cards[port]), "mtu", mtu)
        self.machine.run("ip", "link", "set", port.interface, "mtu", mtu)

    def start(self) -> None:
        self.start_as_installed()
        self.machine.script(load("mpls_gso"), "ovs-vsctl set Open_vSwitch . other_config:vlan-limit=2")

    def start_as_installed(self) -> None:
        """Starts Open vSwitch with an empty database, as Debian's package does."""
        self.machine.script(load("openvswitch"), f"cd {self.folder}", "ovsdb-tool create",
                            "ovsdb-server --remote=punix:db.sock --pidfile --detach", "ovs-vsctl --no-wait init")
        self.start_vswitchd()

    def start_vswitchd(self) -> None:
        self.machine.run("nice", "-n", NICENESS, "ovs-vswitchd", f"--unixctl={self.folder}/vswitchd.ctl", "--pidfile",
                         "--detach", "--log-file", "-vconsole:off", "-vsyslog:off")

    def stop(self) -> None:
        self.machine.clear()

    def command(self, *words: object) -> list[str]:
        return self.machine.command(*words)

    def lookups(self) -> Lookups:
        """The counts for all kernel switches together, since the first was started."""
        shown = self.appctl("dpctl/show")
        found = re.search(r"lookups: hit:(\d+) missed:(\d+) lost:(\d+)", shown)
        if not found:
            raise LabError(f"the kernel has no datapath: {shown}")
        return Lookups(*map(int, found.groups()))

    def flows(self) -> dict[str, CachedFlow]:
        """What the kernel has cached, by match."""
        found = re.findall(r"^(.*), packets:(\d+), bytes:(\d+), .*?actions:(.*)", self.appctl("dpctl/dump-flows"), re.M)
        return {match: CachedFlow(int(packets), int(size), actions) for match, packets, size, actions in found}

    def refused(self) -> list[str]:
        """The lines of the log that tell of a flow or a frame whose actions the kernel would not take."""
        lines = self.machine.run("cat", self.folder / "ovs-vswitchd.log").splitlines()
        return [line for line in lines
                if _FAILED.search(line) and not _TRIAL.search(line) and not any(race in line for race in _RACES)]


class KernelSwitch(OvsSwitch):
    def __init__(self, network: "Network", name: str, number: int) -> None:
        super().__init__(network, name, number)
        self.ovs = network.kernel

    @classmethod
    def prepare(cls) -> None:
        machine.prepare()

    def carrier_changed(self) -> None:
        super().carrier_changed()
        for port in self.network.topology.wired_ports(self.name):
            self.network.kernel.set_carrier(port, port not in self.network.unplugged)
