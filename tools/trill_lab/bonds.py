"""Hosts with several cables, which Open vSwitch or Linux's bonding driver makes into one interface."""
import itertools
import json
import re
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from . import kernel
from .ovs import UserSpaceDatapath
from .system import wait_for
from .topology import Host, Port

if TYPE_CHECKING:
    from .network import Network

_bases = itertools.count(1)


class Bond(ABC):
    """The legs are numbered from 1. In the mode active-backup, the first is the primary."""

    def __init__(self, network: "Network", host: Host) -> None:
        self.network = network
        self.host = host
        self.legs = network.topology.ports(host.name)
        #: The host's interface, which has its addresses.
        self.interface = Port(host.name, 0).interface

    @property
    def cards(self) -> list[Port]:
        """The ports that need a card on the kernel's machine."""
        return []

    @abstractmethod
    def add_interface(self) -> None:
        pass

    @abstractmethod
    def start(self) -> None:
        """Puts the legs under the interface."""

    @abstractmethod
    def sending(self) -> list[int]:
        """The legs on which the host would send a frame now."""

    @abstractmethod
    def partners(self) -> set[str]:
        """The LACP system addresses that the legs in use have heard."""

    @abstractmethod
    def dump(self) -> str:
        """All that the driver says of the bond."""

    def spread(self) -> None:
        """Spreads the flows over the legs that are in use now."""

    def wait_sending(self, *legs: int, timeout: float = 30) -> None:
        wait_for(lambda: self.sending() == list(legs),
                 lambda: f"{self.host.name} to send on the legs {list(legs)}:\n{self.dump()}", timeout, 0.05)


class OvsBond(Bond):
    """The host has an Open vSwitch of its own, with one bridge whose own port is the host's interface.

    Open vSwitch has no bond for a static aggregation: balance-slb takes broadcasts from one leg only. So a SELECT
    group spreads the flows in the mode static, and filters nothing.
    """

    NAME = "bond0"
    _SETTINGS = {"lacp": ["bond_mode=balance-tcp", "lacp=active", "other_config:lacp-time=fast"],
                 "active-backup": ["bond_mode=active-backup"], "slb": ["bond_mode=balance-slb"]}

    @property
    def ovs(self) -> UserSpaceDatapath:
        return self.network.state.host_ovs(self.host.name, self.network.pid(self.host.name))

    def add_interface(self) -> None:
        self.network.run(self.host.name, "ip", "-batch", "-",
                         stdin="".join(f"link set {leg.interface} arp off up\n" for leg in self.legs))
        self.ovs.start()
        self.ovs.add_bridge(self.interface, {}, f"other_config:hwaddr={self.host.mac}", "fail_mode=standalone")

    def start(self) -> None:
        names = [leg.interface for leg in self.legs]
        if self.host.bond == "static":
            self._add_group()
        else:
            self.ovs.vsctl("add-bond", self.interface, self.NAME, *names, *self._SETTINGS[str(self.host.bond)],
                           f"other_config:bond-primary={names[0]}", "other_config:bond-rebalance-interval=0")

    def _add_group(self) -> None:
        self.ovs.vsctl("set", "Bridge", self.interface, "fail_mode=secure", "protocols=OpenFlow13,OpenFlow15", *(
            word for leg in self.legs for word in ("--", "add-port", self.interface, leg.interface, "--", "set",
                                                   "Interface", leg.interface, f"ofport_request={leg.number}")))
        # The default method leaves UDP ports out of the hash.
        self.ovs.tool("ovs-ofctl", "-O", "OpenFlow15", "add-group", self.interface,
                      "group_id=1,type=select,selection_method=dp_hash," + ",".join(
                          f"bucket=watch_port:{leg.number},output:{leg.number}" for leg in self.legs))
        self.ovs.ofctl("add-flows", self.interface, "-",
                       stdin="priority=2,in_port=LOCAL,actions=group:1\npriority=1,actions=LOCAL\n")

    def spread(self) -> None:
        """Open vSwitch moves flows to a leg that came later only under load, or when its hash changes."""
        if self.host.bond == "lacp":
            self.ovs.vsctl("set", "Port", self.NAME, f"other_config:bond-hash-basis={next(_bases)}")
            for _ in range(2):
                self.ovs.appctl("revalidator/wait")

    def sending(self) -> list[int]:
        shown = self.dump()
        if self.host.bond == "static":
            pattern = r"\({}\):.*\n.*\n +state: +LIVE"
        elif self.host.bond == "active-backup":
            pattern = r"member {}: enabled\n +active member"
        else:
            pattern = "member {}: enabled"
        return [leg.number for leg in self.legs if re.search(pattern.format(leg.interface), shown)]

    def partners(self) -> set[str]:
        return set(re.findall(r"current attached.*?partner sys_id: (\S+)", self.dump(), re.DOTALL))

    def dump(self) -> str:
        if self.host.bond == "static":
            return self.ovs.ofctl("dump-ports-desc", self.interface)
        return self.ovs.appctl("bond/show") + (self.ovs.appctl("lacp/show") if self.host.bond == "lacp" else "")


class LinuxBond(Bond):
    """The bond is on the kernel's machine, where a further card joins it to the host's interface.

    It has the host's addresses too, so that it announces them when it changes legs. It receives nothing itself.
    """

    _SETTINGS = {"lacp": "802.3ad lacp_rate fast xmit_hash_policy layer3+4",
                 "static": "balance-xor xmit_hash_policy layer3+4", "active-backup": "active-backup primary {}"}

    def __init__(self, network: "Network", host: Host) -> None:
        super().__init__(network, host)
        self.name = f"{host.name}-bond"
        self._inside = Port(host.name, 0, f"{host.name}-in")

    @property
    def cards(self) -> list[Port]:
        return [*self.legs, self._inside]

    def add_interface(self) -> None:
        self.network.add_veth(self.network.holder(self._inside), self._inside.interface, self.host.name, self.interface)

    def start(self) -> None:
        # LACP leaves out a card whose speed is unknown, as that of a guest's card is. A veth has one, and refuses.
        self.network.kernel.machine.script(kernel.load("bonding", "max_bonds=0"), *(
            f"ethtool -s {leg.interface} speed 1000 duplex full || true" for leg in self.legs))
        settings = self._SETTINGS[str(self.host.bond)].format(self.legs[0].interface)
        self._batch("ip", f"link add {self.name} address {self.host.mac} type bond miimon 100 mode {settings}",
                    *(f"link set {leg.interface} {change}" for leg in self.legs
                      for change in ("down", f"master {self.name}")))
        self.connect()

    def connect(self) -> None:
        """Joins the bond to the host, in place of any earlier bond."""
        self.network.kernel.machine.run("tc", "qdisc", "del", "dev", self._inside.interface, "ingress", check=False)
        self._batch("ip", f"link set {self.name} promisc on up", f"link set {self._inside.interface} promisc on",
                    *(f"address add {address.ip} dev {self.name}" for address in self.host.addresses
                      if address.version == 4))
        self._batch("tc", kernel.join((self.name, self._inside.interface)))

    def _batch(self, program: str, *lines: str) -> None:
        self.network.kernel.machine.run(program, "-batch", "-", stdin="".join(f"{line}\n" for line in lines))

    def _links(self) -> dict[str, Any]:
        shown = json.loads(self.network.kernel.machine.run("ip", "-json", "-details", "link"))
        return {link["ifname"]: link.get("linkinfo", {}) for link in shown}

    def sending(self) -> list[int]:
        links = self._links()
        states = {leg.number: links[leg.interface]["info_slave_data"] for leg in self.legs}
        return [number for number, state in states.items() if (state["state"], state["mii_status"]) == ("ACTIVE", "UP")
                and all("in_sync" in state.get(f"ad_{side}_oper_port_state_str", ["in_sync"])
                        for side in ("actor", "partner"))]

    def partners(self) -> set[str]:
        aggregator = self._links()[self.name]["info_data"].get("ad_info")
        return {aggregator["partner_mac"]} - {"00:00:00:00:00:00"} if aggregator else set()

    def dump(self) -> str:
        return self.network.kernel.machine.run("cat", f"/proc/net/bonding/{self.name}")


DRIVERS: dict[str, type[Bond]] = {"ovs": OvsBond, "linux": LinuxBond}
