"""Campuses to measure: under the application, or as the same switches running RSTP."""
import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from trill_lab import kinds, switches, topology
from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.system import wait_for

#: Shortens only the wait for new ports, which no row but the handover measures.
SHORT_TIMERS = {"holdingTime": 3}

LINE: dict[str, Any] = {"switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"]],
                        "hosts": {"h1": "s1", "h2": "s3"}, "config": SHORT_TIMERS}

# No campus inherits what ONOS keeps of an earlier one's switches.
_first_numbers = itertools.count(1, 1 << 12)


class RstpSwitch(switches.OvsSwitch):
    """A learning bridge with default timers and no controller. The topology's first switch is the root."""

    def start(self) -> None:
        network = self.network
        ports = network.topology.ports(self.name)
        priority = 4096 if self.name == network.topology.switches[0] else 32768
        network.ovs.add_bridge(self.name, {port.number: port.interface for port in ports}, "rstp_enable=true",
                               f"other_config:rstp-priority={priority}")
        for port in ports:
            if network.topology.far_end(port).node in network.topology.hosts:
                network.ovs.vsctl("set", "Port", port.interface, "other_config:rstp-port-admin-edge=true")
        network.ovs.ofctl("add-flow", self.name, "actions=normal")


kinds.KINDS["rstp"] = RstpSwitch


@contextmanager
def running(controller: Controller, source: dict[str, Any], rstp: bool = False,
            down: Sequence[str] = ()) -> Iterator[Campus]:
    """Yields once the first host's broadcasts reach all the others. The trunks at the ports `down` are unplugged."""
    campus = Campus(topology.load(source), controller, "rstp" if rstp else "ovs", next(_first_numbers))
    try:
        campus.start(down)
        if not rstp:
            campus.wait_converged(60 + 3 * len(campus.switches), len(campus.topology.trunks) - len(down))
        campus.fence(next(iter(campus.hosts)), timeout=60)
        yield campus
    finally:
        campus.stop()


def wait_members(campus: Campus, *legs: int) -> None:
    """Waits until the campus sends to the host "server" on just these legs. If they are all, so does the server."""
    members = campus.members("server")
    wanted = {campus.port(members[leg - 1]) for leg in legs}
    wait_for(lambda: wanted == {member["port"] for lag in campus.rest.items("lags") for member in lag["members"]
                                if member["state"] == "distributing"}, f"the members {wanted} to distribute")
    if len(legs) == len(members):
        campus.bonds["server"].wait_sending(*legs)
        campus.bonds["server"].spread()


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def leaf_spine(spines: int, leaves: int) -> dict[str, Any]:
    """With one host on each leaf."""
    return {"switches": names("s", spines) + names("l", leaves),
            "trunks": [list(pair) for pair in itertools.product(names("s", spines), names("l", leaves))],
            "hosts": dict(zip(names("h", leaves), names("l", leaves)))}
