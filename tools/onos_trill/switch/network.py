"""The machine's interfaces, routes and sockets, as Linux has them."""
import json
import re
import socket
from dataclasses import dataclass

from .programs import ProgramFailed, run


@dataclass(frozen=True)
class Link:
    index: int
    up: bool
    mtu: int
    #: 0 if the driver states no limit.
    max_mtu: int
    has_xdp: bool
    #: Without the link-local ones, which an interface gives itself.
    addresses: tuple[str, ...]


@dataclass(frozen=True)
class Route:
    interface: str
    #: That of the route itself, which may have been learned from the path.
    mtu: int | None


def links() -> dict[str, Link]:
    addresses = {link["ifname"]: tuple(each["local"] for each in link["addr_info"] if each.get("scope") != "link")
                 for link in json.loads(run("ip", "-json", "address"))}
    return {link["ifname"]: Link(link["ifindex"], "UP" in link["flags"], link["mtu"], link.get("max_mtu", 0),
                                 "xdp" in link, addresses.get(link["ifname"], ()))
            for link in json.loads(run("ip", "-json", "-details", "link"))}


def route(host: str, source: str | None = None) -> Route | None:
    """How the machine would send to an address or a name. None if it cannot."""
    try:
        address = str(socket.getaddrinfo(host, None)[0][4][0])
        found = json.loads(run("ip", "-json", "route", "get", address, *(["from", source] if source else [])))[0]
    except (ProgramFailed, OSError, UnicodeError):
        return None
    limits = [each["mtu"] for each in found.get("metrics", []) if "mtu" in each]
    return Route(found["dev"], min(limits, default=None))


def send_buffer() -> int:
    """The bytes that a packet socket of ovs-vswitchd may have in queues, now and after its next start."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as new:
        default = new.getsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF)
    sockets = run("ss", "--packet", "--all", "--memory", "--processes", "--oneline")
    return min([default, *map(int, re.findall(r'"ovs-vswitchd".*\btb(\d+)', sockets))])
