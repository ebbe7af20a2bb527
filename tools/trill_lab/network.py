"""A topology built on Mininet: namespaces for hosts and LANs, veth pairs for cables."""
import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import bonds, daemon, virtual_trunks
from .controller import Controller
from .kernel import KernelDatapath, KernelSwitch
from .kinds import assign, kind_of
from .machine import machine
from .ovs import OpenVSwitch, UserSpaceDatapath
from .switches import Switch
from .system import LabError, require_root, run, state_dir
from .topology import Host, Port, Topology

# Room for two tags and three MPLS labels, or a TRILL header with options, around a host's 1500 bytes.
MTU = 1700


class NetworkState:
    """The files in which a network records its nodes and daemons, so that another process can use or remove it."""

    def __init__(self, state: Path | None = None) -> None:
        self.folder = (state or state_dir()) / "network"
        self.ovs = UserSpaceDatapath(self.folder / "ovs")
        self.kernel = KernelDatapath(machine(state))
        self._file = self.folder / "network.json"

    def read(self) -> dict[str, Any]:
        return dict(json.loads(self._file.read_text())) if self._file.exists() else {}

    def write(self, **facts: Any) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self._file.with_suffix(".new")
        draft.write_text(json.dumps(self.read() | facts))
        draft.replace(self._file)

    def command(self, node: str, *words: object) -> list[str]:
        """The command line that runs a command on a node, with the lab's Open vSwitch within reach."""
        nodes = self.read().get("nodes", {})
        if node not in nodes:
            raise LabError(f"there is no node '{node}'; there are: {', '.join(nodes)}" if nodes else
                           "no lab is up: start one with 'tools/lab up FILE'")
        if node in self.read().get("on_machine", []):
            self.kernel.machine.daemon.check()
            return self.kernel.command(*words)
        pid = int(nodes[node].split()[0])
        if daemon.identity(pid) != nodes[node]:
            raise LabError(f"{node} has ended: clear the lab away with 'tools/lab down'")
        own = self.host_ovs(node)
        return (own if own.folder.exists() else self.ovs).command(*_enter(pid), *words)

    def host_ovs(self, host: str, pid: int | None = None) -> UserSpaceDatapath:
        """The Open vSwitch of a bonded host. Only starting it needs a process in the host's namespace."""
        return UserSpaceDatapath(self.folder / f"ovs-{host}", _enter(pid) if pid else ())

    def clear(self) -> None:
        facts = self.read()
        # Other kinds of switch, captures and agents also keep their process IDs in this folder.
        for record in self.folder.glob("*.pid"):
            daemon.Daemon(self.folder, record.stem).stop()
        for folder in [self.ovs.folder, *self.folder.glob("ovs-*")]:
            UserSpaceDatapath(folder).stop()
        if facts.get("namespace") == _namespace():
            _delete_interfaces(facts["interfaces"])
        if "on_machine" in facts:
            self.kernel.stop()
        shutil.rmtree(self.folder, ignore_errors=True)


class Network:
    """The cables of every switch end in the caller's network namespace, where ONOS listens on loopback."""

    def __init__(self, topology: Topology, controller: Controller, kind: str | Mapping[str, str] = "ovs",
                 first_number: int = 1, second: Controller | None = None) -> None:
        """`kind` is a value of --switch, or a kind by name. A switch that it omits is an Open vSwitch.

        `second` controls the switches of the topology's second campus.
        """
        self.topology = topology
        #: By switch.
        self.controllers = dict.fromkeys(topology.switches, controller)
        if topology.campuses:
            if second is None:
                raise LabError("this topology has two campuses, and only one cluster is there to run it")
            self.controllers |= dict.fromkeys(list(topology.campuses.values())[1], second)
        self.state = NetworkState(controller.state.parent)
        self.kernel = self.state.kernel
        kinds = assign(kind, topology) if isinstance(kind, str) else {
            name: kind_of(kind.get(name, "ovs")) for name in topology.switches}
        self.switches: dict[str, Switch] = {
            name: kinds[name](self, name, topology.datapath_id(name, first_number)) for name in topology.switches}
        self.on_kernel = [name for name, switch in self.switches.items() if isinstance(switch, KernelSwitch)]
        #: The switches' Open vSwitch. If they use both datapaths, this is the one in user space.
        self.ovs: OpenVSwitch = self.kernel if len(self.on_kernel) == len(self.switches) else self.state.ovs
        self.bonds = {name: bonds.DRIVERS[host.driver](self, host) for name, host in topology.hosts.items()
                      if host.driver}
        #: The ports outside the switches that have a card on the kernel's machine.
        self.other_cards = [port for bond in self.bonds.values() for port in bond.cards]
        self.unplugged: set[Port] = set()
        self._nodes: dict[str, Any] = {}
        self._built = False

    def build(self) -> None:
        """Makes everything but the switches themselves, which their `start` adds."""
        require_root("the lab")
        from mininet.node import Node  # Imported here, so that tools/lab can install Mininet first.

        virtual_trunks.check(self)
        self._reserve_names()
        self._built = True
        # Mininet's own network object would tune machine-wide limits and clean up by process name.
        for name in self.topology.nodes:
            self._nodes[name] = Node(name, inNamespace=name not in self.switches)
        self.state.write(nodes={name: daemon.identity(node.pid) for name, node in self._nodes.items()})
        if self.ovs is self.state.ovs or any(host.vlan for host in self.topology.hosts.values()):
            self.state.ovs.start()
        for name in [*self.topology.lans, *self.topology.hosts]:
            self.run(name, "sysctl", "-qew", "net.ipv6.conf.default.disable_ipv6=1")
        for a, b in self.topology.cables:
            if self.topology.medium(a) != "patch":
                self._add_cable(a, b)
        for name, stp in self.topology.lans.items():
            self._make_lan(name, stp)
        for bond in self.bonds.values():
            bond.add_interface()
        for host in self.topology.hosts.values():
            self._make_host(host)
        if self.on_kernel or self.other_cards:
            self._start_machine()
        for bond in self.bonds.values():
            bond.start()
        virtual_trunks.build_underlay(self, _macs())

    def destroy(self) -> None:
        if not self._built:
            return
        self._built = False
        self.state.clear()
        for node in self._nodes.values():
            node.terminate()
        self._nodes.clear()

    def detach(self) -> None:
        """Lets the network outlive this process. Mininet's nodes last as long as someone holds their terminals."""
        terminals = [node.master for node in self._nodes.values()]
        daemon.Daemon(self.state.folder, "terminals").start(["sleep", "infinity"], descriptors=terminals)

    def pid(self, node: str) -> int:
        """A process in the node's network namespace."""
        return int(self._nodes[node].pid)

    def holder(self, port: Port) -> str:
        """The node in whose network namespace the port's interface is."""
        return self.topology.switches[0] if port in self.other_cards else port.node

    def command(self, node: str, *words: object) -> list[str]:
        return self.state.command(node, *words)

    def run(self, node: str, *words: object, check: bool = True, timeout: float = 60, stdin: str = "") -> str:
        return run(*self.command(node, *words), check=check, timeout=timeout, stdin=stdin)

    def _run_at_cables(self, node: str, *words: object, check: bool = True, stdin: str = "") -> None:
        """Runs a command where the node's cables end, which for a kernel switch is outside its machine."""
        run(*_enter(self.pid(node)), *words, check=check, stdin=stdin)

    def _ip(self, node: str, *lines: str) -> None:
        self._run_at_cables(node, "ip", "-batch", "-", stdin="".join(f"{line}\n" for line in lines))

    def _reserve_names(self) -> None:
        if self.state.read():
            raise LabError("a lab is up already, or was not cleared away: run 'tools/lab down'")
        names = ["ovs-netdev", virtual_trunks.UNDERLAY, *self.switches]
        names += [port.interface for switch in self.switches for port in self.topology.ports(switch)]
        names += [f"{host.name}-{part}" for host in self.topology.hosts.values() if host.vlan
                  for part in ("tag", "in", "out")]
        names += [port.interface for port in self.other_cards]
        taken = set(names) & _interfaces()
        if taken:
            raise LabError(f"these interfaces exist already: {', '.join(sorted(taken))}. Is another lab running in "
                           "this network namespace?")
        self.state.write(namespace=_namespace(), interfaces=names,
                         devices=[switch.device for switch in self.switches.values()])

    def _add_cable(self, a: Port, b: Port) -> None:
        host = self.topology.hosts.get(b.node)
        if host is None or host.vlan is None:
            self.add_veth(a.node, a.interface, self.holder(b), b.interface)
            return
        # Not every kernel has 8021q, so a bridge with two rules adds and removes the host's tag.
        here = self.topology.switches[0]
        bridge, inside, outside = (f"{host.name}-{part}" for part in ("tag", "in", "out"))
        self.add_veth(a.node, a.interface, here, outside)
        self.add_veth(here, inside, b.node, b.interface)
        self.state.ovs.add_bridge(bridge, {1: inside, 2: outside})
        self.state.ovs.ofctl("add-flows", bridge, "-", stdin=(
            f"in_port=1,actions=push_vlan:0x8100,set_field:{0x1000 | host.vlan}->vlan_vid,output:2\n"
            f"in_port=2,dl_vlan={host.vlan},actions=pop_vlan,output:1\n"))

    def add_veth(self, node: str, interface: str, far_node: str, far_interface: str) -> None:
        self._ip(node, f"link add {interface} mtu {MTU} type veth peer name {far_interface} mtu {MTU} "
                       f"netns {self.pid(far_node)}")
        for owner, name in ((node, interface), (far_node, far_interface)):
            if owner in self.switches:
                # The kernel also sees what a user-space switch sees, and must not answer or send anything.
                with suppress(FileNotFoundError):
                    Path(f"/proc/sys/net/ipv6/conf/{name}/disable_ipv6").write_text("1")
                self._ip(owner, f"link set {name} arp off up")

    def _make_lan(self, name: str, stp: bool) -> None:
        # The shortest times that STP allows, in hundredths of a second.
        self._ip(name, f"link add {name} type bridge mcast_snooping 0 forward_delay 200 hello_time 100 max_age 600 "
                       f"stp_state {int(stp)}",
                 *(f"link set {port.interface} master {name} up" for port in self.topology.ports(name)),
                 f"link set {name} up")
        # Netfilter would drop malformed IP packets, which a plain bridge passes.
        self.run(name, "sysctl", "-qew",
                 *(f"net.bridge.bridge-nf-call-{kind}tables=0" for kind in ("ip", "ip6", "arp")))

    def _make_host(self, host: Host) -> None:
        interface = Port(host.name, 0).interface
        if not self._has_offloads(host.name):
            # A user-space switch would forward frames whose checksums the kernel has left to the hardware.
            self.run(host.name, "ethtool", "-K", interface, "tx", "off")
        if any(address.version == 6 for address in host.addresses):
            self.run(host.name, "sysctl", "-qw", *(f"net.ipv6.conf.{interface}.{setting}" for setting in
                                                   ("accept_dad=0", "router_solicitations=0", "disable_ipv6=0")))
        self._ip(host.name, "link set lo up", f"link set {interface} address {host.mac} mtu 1500 up",
                 *(f"address add {address} dev {interface}" for address in host.addresses))

    def _has_offloads(self, node: str) -> bool:
        host = self.topology.hosts.get(node)
        return bool(host and not host.vlan and not host.bond
                    and self.topology.far_end(Port(node, 0)).node in self.on_kernel)

    def _start_machine(self) -> None:
        self.state.write(on_machine=self.on_kernel)
        ports = [port for name in self.on_kernel for port in self.topology.wired_ports(name)]
        for port in ports:
            if not self._has_offloads(self.topology.far_end(port).node):
                # As on a real cable, frames are whole and no longer than the MTU.
                run("ethtool", "-K", port.interface, "tx", "off")
        for port in self.other_cards:
            run("ethtool", "-K", port.interface, "tx", "off")
        macs = _macs()
        self.kernel.add_ports({port: macs[port.interface] for port in ports + self.other_cards}, MTU)
        if self.on_kernel:
            self.kernel.start()

    def interface(self, port: Port) -> str:
        if self.topology.medium(port) == "patch":
            raise LabError(f"{port} is a patch port, which has no interface")
        return port.interface

    def set_mtu(self, port: Port, mtu: int) -> None:
        """Sets the MTU at both ends of the cable."""
        for end in (port, self.topology.far_end(port)):
            self._ip(self.holder(end), f"link set {self.interface(end)} mtu {mtu}")
            if end.node in self.on_kernel or end in self.other_cards:
                self.kernel.set_mtu(end, mtu)

    def set_carrier(self, port: Port, up: bool) -> None:
        ends = [port, self.topology.far_end(port)]
        self.unplugged = self.unplugged - set(ends) if up else self.unplugged | set(ends)
        able = [end for end in ends
                if end.node not in self.switches or self.switches[end.node].tolerates_down_interfaces]
        if self.topology.medium(port) == "patch":
            pass  # The switches disconnect the pair in carrier_changed.
        elif able:
            self._ip(self.holder(able[0]), f"link set {able[0].interface} {'up' if up else 'down'}")
        else:
            for end in ends:
                self.set_sending(end, up)
        for node in {end.node for end in ends} & self.switches.keys():
            self.switches[node].carrier_changed()
        for end in set(ends) & set(self.other_cards):
            self.kernel.set_carrier(end, up)

    def remove_tap(self, host: str) -> int:
        """Takes a guest's tap out of its switch, and returns the number that it had. The guest loses its carrier."""
        tap = self._tap(host)
        self.set_carrier(tap, False)
        return self.switches[tap.node].remove_port(tap)

    def add_tap(self, host: str, number: int | None = None) -> int:
        """Returns the tap's port number, once the switch has the port. By default it is one that was never used."""
        tap = self._tap(host)
        self.set_carrier(tap, True)
        return self.switches[tap.node].add_port(tap, number)

    def _tap(self, host: str) -> Port:
        port = self.topology.attachments(host)[0]
        if not port.name:
            raise LabError(f"{host} has no tap")
        return port

    def set_sending(self, port: Port, sending: bool) -> None:
        """A port that does not send keeps its carrier, and reports no error."""
        if sending and self.topology.medium(port) == "patch":
            return
        change = ["del"] if sending else ["replace"]
        self._run_at_cables(self.holder(port), "tc", "qdisc", *change, "dev", self.interface(port), "root",
                            *([] if sending else ["blackhole"]), check=not sending)

    def set_loss(self, port: Port, percent: int) -> None:
        """Drops that share of the frames that leave the port, at random."""
        self.drop_leaving(port, f"numgen random mod 100 < {percent}" if percent else None)

    def set_size_limit(self, port: Port, size: int | None) -> None:
        """Drops the encapsulated frames of more bytes that leave the port. Probes of any size still pass."""
        # The Ethertype of TRILL follows the addresses, and that of MPLS two tags more.
        encapsulated = "@ll,96,16 0x22f3" if self.switches[port.node].speaks_trill else "@ll,160,16 0x8847"
        self.drop_leaving(port, f"meta length > {size} {encapsulated}" if size else None)

    def drop_leaving(self, port: Port, match: str | None) -> None:
        """Replaces the port's filter with one that drops what matches in nftables, or with none."""
        if port.node in self.on_kernel or port in self.other_cards:
            raise LabError(f"{port} cannot lose some of its frames: tc sends them past nftables")
        table = f"netdev trill_lab_{self.interface(port)}"
        chain = f'type filter hook egress device "{port.interface}" priority 0\n{match} drop'
        self._run_at_cables(port.node, "nft", "-f", "-", stdin=f"add table {table}\ndelete table {table}\n" + (
            f"table {table} {{\nchain loss {{\n{chain}\n}}\n}}\n" if match else ""))


def _enter(pid: int) -> list[str]:
    return ["nsenter", f"--net=/proc/{pid}/ns/net", "--"]


def _namespace() -> str:
    return os.readlink("/proc/self/ns/net")


def _macs() -> dict[str, str]:
    return {link["ifname"]: link.get("address", "") for link in json.loads(run("ip", "-json", "link"))}


def _interfaces() -> set[str]:
    return set(_macs())


def _delete_interfaces(names: list[str]) -> None:
    # Deleting one end of a pair deletes the other, so some of these lines fail.
    run("ip", "-force", "-batch", "-", stdin="".join(f"link del {name}\n" for name in _interfaces() & set(names)),
        check=False)
