"""Open vSwitch's BFD on a campus's trunks, with the settings of `trillctl switch setup`."""
from collections.abc import Iterable

from onos_trill.switch.bfd import setting

from . import virtual_trunks
from .campus import Campus
from .switches import OvsSwitch
from .system import LabError, wait_for


def ends(campus: Campus) -> list[str]:
    """The ports of all trunks."""
    return [str(end) for trunk in campus.topology.trunks for end in trunk]


def vsctl(campus: Campus, end: str, verb: str, *words: str) -> str:
    """Runs a command of ovs-vsctl on the port's interface."""
    port = campus.topology.port(end)
    switch = campus.network.switches[port.node]
    if not isinstance(switch, OvsSwitch):
        raise LabError(f"{port.node} cannot run BFD, which only Open vSwitch has")
    return switch.ovs.vsctl(verb, "Interface", virtual_trunks.port_name(campus.topology, port), *words).strip('"\n')


def turn_on(campus: Campus, ports: Iterable[str], milliseconds: int) -> None:
    """Does not wait."""
    for end in ports:
        vsctl(campus, end, "set", setting(milliseconds))


def wait_watching(campus: Campus, ports: Iterable[str], timeout: float = 60) -> None:
    """Waits until each port's session is up, and the leader uses its trunk and knows that BFD watches it."""
    names = list(ports)
    for end in names:
        wait_for(lambda: "state=up" in vsctl(campus, end, "get", "bfd_status").strip("{}").split(", "),
                 f"BFD to come up at {end}", timeout)

    def unwatched() -> set[str]:
        return set(map(campus.port, names)) - {port for link in campus.rest.items("links") for port in link["ports"]
                                               if link["carriesTrill"] and "bfd" in link["watchedBy"]}

    wait_for(lambda: not unwatched(), lambda: f"BFD to watch {', '.join(sorted(unwatched()))}", timeout)


def failures(campus: Campus, ports: Iterable[str]) -> dict[str, int]:
    """How often each port has stopped being live, by its switch's own count, which is of changes either way."""
    return {end: int(vsctl(campus, end, "get", "bfd_status:flap_count")) // 2 for end in ports}
