"""Trunks that are Open vSwitch's own ports: pairs of patch ports, and tunnels, each over a cable of its own."""
import ipaddress
from typing import TYPE_CHECKING

from .system import LabError, run
from .topology import Port, Topology

if TYPE_CHECKING:
    from .network import Network

#: The bridge that holds the addresses and cables of all tunnel ends in user space.
UNDERLAY = "trill-underlay"
_UNDERLAY_MAC = "02:ff:00:00:00:01"

# RFC 2544 reserves these for tests.
_ADDRESSES = ipaddress.ip_network("198.18.0.0/15")
_FIRST_KEY = 5000
_ROUTING_TABLE = 100


def port_name(topology: Topology, port: Port) -> str:
    """Open vSwitch's name for any port of a switch."""
    medium = topology.medium(port)
    return port.interface if medium == "cable" else f"{port.node}-{medium[:3]}{port.number}"


def settings(topology: Topology, port: Port) -> list[str]:
    """The columns of the port's record in the Interface table."""
    medium, far = topology.medium(port), topology.far_end(port)
    if medium == "cable":
        return []
    if medium == "patch":
        return ["type=patch", f"options:peer={port_name(topology, far)}"]
    return [f"type={medium}", f"options:local_ip={_address(topology, port)}",
            f"options:remote_ip={_address(topology, far)}", f"options:key={_FIRST_KEY + _index(topology, port)}"]


def _index(topology: Topology, port: Port) -> int:
    return next(index for index, cable in enumerate(topology.cables) if port in cable)


def _address(topology: Topology, port: Port) -> str:
    index = _index(topology, port)
    return str(_ADDRESSES[4 * index + 1 + topology.cables[index].index(port)])


def check(network: "Network") -> None:
    for port, medium in network.topology.media.items():
        far = network.topology.far_end(port)
        ovs, far_ovs = (getattr(network.switches[end.node], "ovs", None) for end in (port, far))
        if ovs is None:
            raise LabError(f"{port} is a {medium} port, which only Open vSwitch has")
        if medium == "patch" and far_ovs and ovs is not far_ovs:
            raise LabError(f"patch ports cannot join {port.node} and {far.node}, which are on different datapaths")


def build_underlay(network: "Network", macs: dict[str, str]) -> None:
    """Sends each tunnel's packets through its cable. `macs` are those of the cables' interfaces."""
    topology = network.topology
    ends = [port for port, medium in topology.media.items() if medium != "patch"]
    next_hops = {port: macs[far.interface] if (far := topology.far_end(port)).node in network.on_kernel
                 else _UNDERLAY_MAC for port in ends}
    for lay, on_kernel in ((_route_in_kernel, True), (_bridge_in_user_space, False)):
        if own := {port: mac for port, mac in next_hops.items() if (port.node in network.on_kernel) == on_kernel}:
            lay(network, own)


def _route_in_kernel(network: "Network", next_hops: dict[Port, str]) -> None:
    """Both ends may be addresses of one machine, which would otherwise deliver to itself."""
    topology, machine = network.topology, network.kernel.machine
    lines = [f"rule add pref 1 iif lo lookup {_ROUTING_TABLE}", "rule add pref 2 lookup local", "rule del pref 0"]
    for port, mac in next_hops.items():
        far = _address(topology, topology.far_end(port))
        lines += [f"address add {_address(topology, port)} dev {port.interface}",
                  f"neighbour add {far} lladdr {mac} dev {port.interface}",
                  f"route add {far} dev {port.interface} table {_ROUTING_TABLE}"]
    machine.run("ip", "-batch", "-", stdin="".join(f"{line}\n" for line in lines))
    machine.script("cd /proc/sys/net/ipv4/conf", "echo 0 > all/rp_filter", *(
        f"echo 0 > {port.interface}/rp_filter; echo 1 > {port.interface}/accept_local" for port in next_hops))


def _bridge_in_user_space(network: "Network", next_hops: dict[Port, str]) -> None:
    """A tunnel in user space begins and ends at a bridge's own port. Rules answer its ARP requests."""
    topology, ovs = network.topology, network.state.ovs
    numbers = {port: number for number, port in enumerate(next_hops, 1)}
    ovs.add_bridge(UNDERLAY, {number: port.interface for port, number in numbers.items()},
                   f"other_config:hwaddr={_UNDERLAY_MAC}")
    rules = []
    for port, number in numbers.items():
        far, mac = _address(topology, topology.far_end(port)), next_hops[port]
        rules += [f"in_port={number},ip,actions=LOCAL", f"in_port=LOCAL,ip,nw_dst={far},actions={number}",
                  f"in_port=LOCAL,arp,arp_op=1,arp_tpa={far},actions=set_field:2->arp_op,"
                  f"set_field:{_UNDERLAY_MAC}->eth_dst,set_field:{_UNDERLAY_MAC}->arp_tha,set_field:{mac}->arp_sha,"
                  f"set_field:{_address(topology, port)}->arp_tpa,set_field:{far}->arp_spa,IN_PORT"]
    ovs.ofctl("add-flows", UNDERLAY, "-", stdin="".join(f"{rule}\n" for rule in rules))
    run("ip", "-batch", "-", stdin=f"link set {UNDERLAY} addrgenmode none\nlink set {UNDERLAY} arp off up\n" + "".join(
        f"address add {_address(topology, port)}/30 dev {UNDERLAY}\n" for port in next_hops))
