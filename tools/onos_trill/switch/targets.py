"""A controller's address, as Open vSwitch writes it."""
import ipaddress
import re
from dataclasses import dataclass

DEFAULT_PORT = 6653
_TARGET = re.compile(r"(tcp|ssl):(?:\[([^\]]+)\]|([^:\[\]]+))(?::([0-9]{1,5}))?")
_NAME = re.compile(r"([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)*[a-z]([a-z0-9-]*[a-z0-9])?")


@dataclass(frozen=True)
class Target:
    """Two spellings of one address are equal."""

    tls: bool
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'ssl' if self.tls else 'tcp'}:{host}:{self.port}"


def parse(text: str) -> Target:
    """Raises a ValueError that names the cause."""
    found = _TARGET.fullmatch(text)
    if not found:
        raise ValueError(f"'{text}' is not tcp:HOST[:PORT] or ssl:HOST[:PORT], with an IPv6 address in brackets")
    host, port = found[2] or found[3].lower(), int(found[4] or DEFAULT_PORT)
    if not 1 <= port <= 65535:
        raise ValueError(f"the port of '{text}' is not from 1 to 65535")
    if found[2] or not _NAME.fullmatch(host):
        try:
            address = ipaddress.ip_address(host)
        except ValueError:
            raise ValueError(f"'{host}' is neither an IP address nor a host's name") from None
        if address.is_unspecified or address.is_multicast:
            raise ValueError(f"{host} is not the address of one machine")
        host = str(address)
    return Target(found[1] == "ssl", host, port)


def parse_stored(text: str) -> Target | None:
    """None for a target that cannot be an ONOS node."""
    try:
        return parse(text)
    except ValueError:
        return None
