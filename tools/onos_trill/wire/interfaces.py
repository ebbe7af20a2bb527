"""The machine's interfaces, and which of the campus's ports each one is."""
import json
import re
import socket
import subprocess
from collections.abc import Collection, Mapping
from typing import Any

from . import WireError
from .application import Application
from .settings import View

# 1,500 bytes of payload, behind a TRILL header with ECN and a Flow ID, the inner addresses and a label.
MIN_MTU = 1540

_PORT = re.compile("of:[0-9a-f]{16}/[0-9]+")

#: An interface as `ip -json link` describes it.
Link = Mapping[str, Any]


def run(*command: object, package: str) -> "subprocess.CompletedProcess[str]":
    try:
        return subprocess.run([str(word) for word in command], capture_output=True, text=True)
    except FileNotFoundError:
        raise WireError(f"{command[0]} is not installed: apt-get install {package}") from None


def read(interface: str) -> Link:
    found = run("ip", "-json", "-details", "link", "show", "dev", interface, package="iproute2")
    if found.returncode != 0:
        raise WireError(f"there is no interface '{interface}'")
    return dict(json.loads(found.stdout)[0])


def by_index() -> dict[int, Link]:
    listed = run("ip", "-json", "link", package="iproute2")
    return {link["ifindex"]: link for link in json.loads(listed.stdout)}


def is_on_kernel_datapath(link: Link) -> bool:
    return bool(link.get("linkinfo", {}).get("info_slave_kind") == "openvswitch")


def require_usable(link: Link) -> None:
    """Fails unless an adapter can go on the interface."""
    interface = link["ifname"]
    if link["mtu"] < MIN_MTU:
        raise WireError(f"{interface} has an MTU of {link['mtu']}, and TRILL needs {MIN_MTU} on the whole link")
    if "master" in link and not is_on_kernel_datapath(link):
        raise WireError(f"{interface} belongs to {link['master']}: the adapter goes on a port of Open vSwitch")
    if "xdp" in link:
        raise WireError(f"{interface} has an XDP program that is in none of our records: if it is an adapter "
                        f"whose records were lost, run 'ip link set dev {interface} xdpgeneric off'")


def port_addresses(application: Application, views: Mapping[str, View], ports: Collection[str]) -> dict[str, str]:
    """MAC addresses by port. It asks for the list of all ports only if one of `ports` is not among the `views`."""
    up = {port: str(view.get("mac")).lower() for port, view in views.items()}
    return up if up.keys() >= set(ports) else application.addresses() | up


def find_port(application: Application, link: Link) -> str:
    """Finds the port by its address. A bridge or a VLAN may have borrowed that address, so the name decides."""
    interface, address = link["ifname"], link.get("address", "")
    names = application.ports_with_address(address)
    local = {name for _, name in socket.if_nameindex()}
    ports = ([port for port, name in names.items() if name == interface]
             or [port for port, name in names.items() if name not in local])
    if not ports:
        raise WireError(f"no port of the campus has the address of {interface}, {address}: add the interface to a "
                        f"switch that is connected, or name the port, as in {interface}=of:0000000000000001/3")
    if len(ports) > 1:
        raise WireError(f"{len(ports)} ports have the address of {interface}, {address}: name the port, as in "
                        f"{interface}={ports[0]}")
    return ports[0]


def numbered(application: Application, port: str) -> str:
    """The port as the API writes it, if it is given by a name. Anything else stays as it is."""
    if _PORT.fullmatch(port) or "/" not in port:
        return port
    if found := application.spellings().get(port):
        return found
    raise WireError(f"the campus has no port {port}: it is mistyped, or its switch is not connected")


def port_mismatch(link: Link, port: str, addresses: Mapping[str, str]) -> str | None:
    """Says why the interface is not that port, or returns None if it is."""
    if not _PORT.fullmatch(port):
        return f"'{port}' is not a port such as of:0000000000000001/3"
    if port not in addresses:
        reason = f"the campus has no port {port}: it is mistyped, or its switch is not connected"
    elif addresses[port] != link.get("address"):
        reason = f"{port} has the address {addresses[port]}, and {link['ifname']} has {link.get('address')}"
    else:
        return None
    return "; ".join([reason, *(f"{other} has the address of {link['ifname']}"
                                for other, mac in addresses.items() if mac == link.get("address"))])
