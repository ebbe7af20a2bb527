"""What a lab is made of: switches, trunks, LANs, hosts and the campus's configuration."""
import copy
import difflib
import ipaddress
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from onos_trill import document

from .system import LabError

# "-eth" and a number must follow within the kernel's 15 characters.
NAME = re.compile("[a-z][a-z0-9]{0,7}")

_NUMBERS_OR_PATTERN = re.compile(r"[0-9]+(-[0-9]+)?|.*[*?].*")

#: What a trunk can be made of.
MEDIA = ("cable", "patch", "vxlan", "gre", "geneve")

#: How a host with several cables can use them, and what can do that for it.
BONDS = ("lacp", "static", "active-backup", "slb")
DRIVERS = ("ovs", "linux")

Address = ipaddress.IPv4Interface | ipaddress.IPv6Interface


@dataclass(frozen=True)
class Port:
    node: str
    number: int
    #: The name of an interface that is not called after its node, such as a guest's tap.
    name: str = ""

    @property
    def interface(self) -> str:
        return self.name or f"{self.node}-eth{self.number}"

    def __str__(self) -> str:
        return f"{self.node}/{self.number}"


@dataclass(frozen=True)
class Host:
    name: str
    mac: str
    addresses: tuple[Address, ...]
    vlan: int | None
    tenant: str
    bond: str | None = None
    driver: str | None = None

    def address(self, version: int = 4) -> str:
        for address in self.addresses:
            if address.version == version:
                return str(address.ip)
        raise LabError(f"{self.name} has no IPv{version} address")


@dataclass
class Topology:
    switches: list[str] = field(default_factory=list)
    lans: dict[str, bool] = field(default_factory=dict)  # whether each runs STP
    hosts: dict[str, Host] = field(default_factory=dict)
    cables: list[tuple[Port, Port]] = field(default_factory=list)
    media: dict[Port, str] = field(default_factory=dict)  # both ends of each trunk that is not a plain cable
    config: dict[str, Any] = field(default_factory=dict)
    campuses: dict[str, list[str]] = field(default_factory=dict)  # the switches of each, if there are two

    @property
    def nodes(self) -> list[str]:
        return [*self.switches, *self.lans, *self.hosts]

    @property
    def trunks(self) -> list[tuple[Port, Port]]:
        return [cable for cable in self.cables if all(end.node in self.switches for end in cable)]

    def datapath_id(self, switch: str, first: int = 1) -> int:
        """Each campus numbers its switches from `first`, so that both allocate the same nicknames."""
        index, switches = next((index, switches) for index, switches in enumerate(
            self.campuses.values() or [self.switches]) if switch in switches)
        return (index << 32) + first + switches.index(switch)

    def ports(self, node: str) -> list[Port]:
        return [end for cable in self.cables for end in cable if end.node == node]

    def medium(self, port: Port) -> str:
        return self.media.get(port, "cable")

    def wired_ports(self, node: str) -> list[Port]:
        """The ports that have an interface, which patch ports lack. A tunnel uses that of the cable under it."""
        return [port for port in self.ports(node) if self.medium(port) != "patch"]

    def attachments(self, host: str) -> list[Port]:
        """The ports that a host's cables lead to."""
        return [self.far_end(port) for port in self.ports(host)]

    def guests(self, switch: str) -> list[str]:
        """The hosts that have a tap on a switch."""
        return [self.far_end(port).node for port in self.ports(switch) if port.name]

    def peers(self, host: str) -> list[str]:
        """The other hosts of the tenant of a host, or of one of its legs."""
        host = host.partition("/")[0]
        return [name for name, other in self.hosts.items() if name != host and other.tenant == self.hosts[host].tenant]

    def far_end(self, port: Port) -> Port:
        return next(b if a == port else a for a, b in self.cables if port in (a, b))

    def port(self, name: str) -> Port:
        """Takes "s1/3", "s1/h1" for the first port of s1 that leads to h1, or "h1" for a host's own port.

        A bonded host's own port is above its legs, which are "h1/1" and so on.
        """
        node, _, which = name.partition("/")
        if not which and node in self.hosts:
            return Port(node, 0)
        for port in self.ports(node):
            if which in (str(port.number), self.far_end(port).node, port.interface):
                return port
        raise LabError(f"there is no port '{name}'")

    def share(self, config: dict[str, Any], switches: Collection[str]) -> dict[str, Any]:
        """The configuration without the entries that name any of the topology's other switches."""
        others = set(self.switches) - set(switches)

        def kept(entry: Any) -> bool:
            name = entry.get("port") if isinstance(entry, dict) else entry
            return str(name).partition("/")[0] not in others

        result = dict(config)
        for key, value in config.items():
            if key in ("rbridges", "ports", "mirrors") and isinstance(value, dict):
                result[key] = {name: entry for name, entry in value.items()
                               if kept(entry if key == "mirrors" else name)}
            elif key in ("appointments", "stations") and isinstance(value, list):
                result[key] = list(filter(kept, value))
        return result

    def resolve(self, config: dict[str, Any], device: Callable[[str], str]) -> dict[str, Any]:
        """Replaces the lab's names for switches and ports with ONOS's, wherever the configuration takes them."""
        def switch(name: str) -> str:
            return name if ":" in name else device(_known(name, self.switches, "config", "switch"))

        def port(name: Any) -> Any:
            if not isinstance(name, str) or ":" in name:
                return name
            node, _, which = name.partition("/")
            if _NUMBERS_OR_PATTERN.fullmatch(which):
                return f"{switch(node)}/{which}"
            return f"{switch(node)}/{self.port(name).name or self.port(name).number}"

        result = copy.deepcopy(config)
        for key, rename in (("rbridges", switch), ("ports", port)):
            if isinstance(result.get(key), dict):
                named = result[key]
                result[key] = {rename(name): value for name, value in named.items()}
                if len(result[key]) < len(named):
                    raise LabError(f"config.{key}: two keys name the same thing")
        for mapping in _mappings(result):
            if "port" in mapping:
                mapping["port"] = port(mapping["port"])
            if isinstance(mapping.get("labels"), dict):
                mapping["labels"] = {k: str(v) if isinstance(v, float) else v for k, v in mapping["labels"].items()}
        return result

    def connect(self, a: str, b: str, tap: str = "") -> None:
        """`tap` names the interface at `a`."""
        first, second = (len(self.ports(node)) + (node not in self.hosts or bool(self.hosts[node].bond))
                         for node in (a, b))
        self.cables.append((Port(a, first, tap), Port(b, second + (a == b))))


def _mappings(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _mappings(item)


def load(source: Path | str | dict[str, Any]) -> Topology:
    """Takes a file, the text of one, or its parsed form."""
    value = source if isinstance(source, dict) else _parse(source)
    try:
        return _topology(value)
    except LabError as error:
        raise LabError(f"{source}: {error}" if isinstance(source, Path) else str(error)) from None


def _parse(source: Path | str) -> Any:
    try:
        documents = document.read(source) if isinstance(source, Path) else document.parse(source.encode(), "topology")
    except document.DocumentError as error:
        raise LabError(str(error)) from None
    if len(documents) > 1:
        raise LabError(f"{documents[1].place}: a topology is one document, and a second starts here")
    return documents[0].plain() if documents else None


def _topology(value: Any) -> Topology:
    top = _mapping(value, "the topology", ["switches", "campuses", "trunks", "lans", "hosts", "config"])
    result = Topology(config=_mapping(top.get("config"), "config"))

    def new(name: Any, where: str) -> str:
        if not isinstance(name, str) or not NAME.fullmatch(name):
            raise LabError(f"{where}: {name!r} is not a name: use 1 to 8 lower-case letters and digits, a letter first")
        if name in result.nodes:
            raise LabError(f"{where}: the name '{name}' is taken")
        return name

    for where, names in _switch_lists(top, result).items():
        for name in names:
            result.switches.append(new(name, where))
        if not names:
            raise LabError(f"{where}: name at least one")
    for index, trunk in enumerate(_list(top.get("trunks"), "trunks")):
        where = f"trunks[{index}]"
        long = _mapping(trunk if isinstance(trunk, dict) else {"between": trunk}, where, ["between", "over"])
        ends = _list(long.get("between"), where)
        if len(ends) != 2:
            raise LabError(f"{where}: a trunk joins two switches, not {ends!r}")
        result.connect(*(_known(end, result.switches, where, "switch") for end in ends))
        if (medium := _known(long.get("over", "cable"), MEDIA, f"{where}.over", "medium")) != "cable":
            result.media |= dict.fromkeys(result.cables[-1], medium)
    for name, settings in _mapping(top.get("lans"), "lans").items():
        where = f"lans.{name}"
        lan = _mapping(settings, where, ["switches", "lans", "stp"])
        if not isinstance(lan.get("stp", False), bool):
            raise LabError(f"{where}.stp: expected true or false, not {lan['stp']!r}")
        earlier = list(result.lans)
        result.lans[new(name, "lans")] = lan.get("stp", False)
        for key, choices, kind in (("switches", result.switches, "switch"), ("lans", earlier, "earlier LAN")):
            for other in _list(lan.get(key), f"{where}.{key}"):
                result.connect(_known(other, choices, f"{where}.{key}", kind), name)
    for name, settings in _mapping(top.get("hosts"), "hosts").items():
        where = f"hosts.{name}"
        host = _mapping({"at": settings} if isinstance(settings, str) else settings, where,
                        ["at", "ip", "mac", "vlan", "tenant", "bond", "driver", "tap"])
        result.hosts[name] = _host(new(name, "hosts"), len(result.hosts) + 1, host)
        _attach(result, name, host)
    result.resolve(result.config, lambda switch: switch)
    return result


def _switch_lists(top: dict[str, Any], result: Topology) -> dict[str, list[Any]]:
    """The names of the switches, by where they are written. It also records the campuses in the result."""
    if "campuses" not in top:
        return {"switches": _list(top.get("switches"), "switches")}
    if "switches" in top:
        raise LabError("switches: a topology with 'campuses' lists its switches there")
    result.campuses = {str(name): _list(names, f"campuses.{name}")
                       for name, names in _mapping(top["campuses"], "campuses").items()}
    if len(result.campuses) != 2:
        raise LabError("campuses: name two, as in {a: [a1, a2], b: [b1, b2]}")
    return {f"campuses.{name}": names for name, names in result.campuses.items()}


def _attach(result: Topology, name: str, settings: dict[str, Any]) -> None:
    where, at = f"hosts.{name}", settings.get("at")
    if isinstance(at, list) != bool(result.hosts[name].bond) or at == []:
        raise LabError(f"{where}: a bond needs 'bond' and a list in 'at', as in {{at: [s1, s2], bond: lacp}}")
    tap = settings.get("tap")
    if tap is not None:
        if not isinstance(tap, str) or not NAME.fullmatch(tap):
            raise LabError(f"{where}.tap: {tap!r} is not a name such as vnet0")
        if tap in [*result.switches, *(end.name for cable in result.cables for end in cable)]:
            raise LabError(f"{where}.tap: the name '{tap}' is taken")
        if at not in result.switches:
            raise LabError(f"{where}.tap: a tap is on one switch, not on {at!r}")
    for each in at if isinstance(at, list) else [at]:
        result.connect(_known(each, [*result.switches, *result.lans], f"{where}.at", "switch or LAN"), name, tap or "")


def _host(name: str, number: int, settings: dict[str, Any]) -> Host:
    where = f"hosts.{name}"
    high, low = divmod(number, 256)
    mac = str(settings.get("mac", f"02:00:00:00:{high:02x}:{low:02x}")).lower()
    if not re.fullmatch("[0-9a-f][02468ace](:[0-9a-f]{2}){5}", mac) or mac == "00:00:00:00:00:00":
        raise LabError(f"{where}.mac: '{mac}' is not a unicast address such as 02:00:00:00:00:01")
    vlan = settings.get("vlan")
    if vlan is not None and not (re.fullmatch("[0-9]{1,4}", str(vlan)) and 1 <= int(vlan) <= 4094):
        raise LabError(f"{where}.vlan: expected 1 to 4094, not {vlan!r}")
    addresses = []
    written = settings.get("ip", f"10.0.{high}.{low}/16")
    for text in written if isinstance(written, list) else [written]:
        try:
            addresses.append(ipaddress.ip_interface(text if isinstance(text, str) and "/" in text else ""))
        except ValueError:
            raise LabError(f"{where}.ip: {text!r} is not an address with a prefix length, as in 10.0.0.1/24") from None
    return Host(name, mac, tuple(addresses), None if vlan is None else int(vlan), str(settings.get("tenant", "")),
                *_bond(settings, where))


def _bond(settings: dict[str, Any], where: str) -> tuple[str | None, str | None]:
    if settings.get("bond") is None:
        if "driver" in settings:
            raise LabError(f"{where}.driver: only a host with a 'bond' has one")
        return None, None
    mode = _known(settings["bond"], BONDS, f"{where}.bond", "mode")
    driver = _known(settings.get("driver", "ovs"), DRIVERS, f"{where}.driver", "driver")
    if (mode, driver) == ("slb", "linux"):
        raise LabError(f"{where}.bond: only Open vSwitch has the mode 'slb'")
    if settings.get("vlan") is not None:
        raise LabError(f"{where}.vlan: the lab cannot tag the frames of a bonded host")
    return mode, driver


def _mapping(value: Any, where: str, keys: Collection[str] | None = None) -> dict[str, Any]:
    if value is None:
        return {}
    if not isinstance(value, dict):
        raise LabError(f"{where}: expected keys and values, not {value!r:.60}")
    for key in value if keys is not None else []:
        _known(key, keys or [], where, "key")
    return value


def _list(value: Any, where: str) -> list[Any]:
    if value is not None and not isinstance(value, list):
        raise LabError(f"{where}: expected a list such as [s1, s2], not {value!r:.60}")
    return value or []


def _known(name: Any, choices: Collection[str], where: str, kind: str) -> str:
    if isinstance(name, str) and name in choices:
        return name
    if name is None:
        raise LabError(f"{where}: name a {kind}")
    close = difflib.get_close_matches(str(name).lower(), list(choices), 1, 0.7)
    hint = f"did you mean '{close[0]}'?" if close else "there are: " + (", ".join(choices) or "none")
    raise LabError(f"{where}: unknown {kind} {name!r}; {hint}")
