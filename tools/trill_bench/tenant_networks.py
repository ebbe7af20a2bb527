"""The systems to which `tenant` adds tenants. Tenant number N has an endpoint on each of two switches."""
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from trill_lab.campus import Campus
from trill_lab.frames import Tap
from trill_lab.system import LabError

from .ovn import STATION_PORT, Chassis, Command, Ovn
from .processes import wait_idle

#: Of the station at the first endpoint and the station at the second, in every tenant.
MACS = ("02:00:00:00:00:01", "02:00:00:00:00:02")


def _name(number: int) -> str:
    return f"t{number}"


class TenantNetwork(ABC):
    """A tenant's number is also its VLAN, so it runs from 2 to 4094."""

    @abstractmethod
    def add_standing(self, numbers: Sequence[int]) -> None:
        """Adds tenants that stay, and returns when they are installed."""

    def plug(self, number: int) -> None:
        """Attaches the stations for a tenant that is about to be added."""

    @abstractmethod
    def add(self, number: int) -> None:
        """Makes one request, and returns when the system has confirmed the tenant."""

    @abstractmethod
    def remove(self, number: int) -> None:
        """Returns when the switches have removed the tenant."""

    @abstractmethod
    def wait_idle(self) -> None:
        """Returns when the control plane has nothing to do."""

    @abstractmethod
    def taps(self) -> list[Tap]:
        """Opens a socket as each of the two stations."""

    def tags(self, number: int) -> list[int]:
        """The tags of the frames that a tenant's stations send."""
        return [number]


class TrillNetwork(TenantNetwork):
    """Every tenant is a VLAN on the same two edge ports."""

    PORTS = ("s1/h1", "s2/h2")
    TOPOLOGY: dict[str, Any] = {"switches": ["s1", "s2"], "trunks": [["s1", "s2"]], "hosts": {"h1": "s1", "h2": "s2"},
                                "config": {"ports": {port: {"edge": True} for port in PORTS}}}

    def __init__(self, campus: Campus) -> None:
        self._campus = campus
        self._rest = campus.rest
        self._ports = [campus.port(port) for port in self.PORTS]

    def _tenant(self, number: int) -> dict[str, Any]:
        return {"endpoints": [{"port": port, "vlan": number} for port in self._ports]}

    def _confirmed(self, method: str, path: str, body: object = None) -> Any:
        response = self._rest.request(method, f"{path}?wait=true&timeout=50", body)
        if not response.ok or response.status == 202:
            raise LabError(f"{method} {path} was not confirmed: HTTP {response.status}: {response.text[:500]}")
        return response.json()

    def set_settle_time(self, seconds: float | None) -> None:
        """None stands for the default."""
        self._confirmed("PATCH", "config", {"settleTime": seconds})

    def add_standing(self, numbers: Sequence[int]) -> None:
        self._confirmed("PATCH", "tenants", {_name(number): self._tenant(number) for number in numbers})
        self._campus.settle()

    def add(self, number: int) -> None:
        view = self._confirmed("PUT", f"tenants/{_name(number)}", self._tenant(number))
        if view["state"] != "INSTALLED":
            raise LabError(f"a tenant was confirmed but is not installed: {view}")

    def remove(self, number: int) -> None:
        self._confirmed("DELETE", f"tenants/{_name(number)}")

    def wait_idle(self) -> None:
        wait_idle(self._campus.controller.nodes)

    def taps(self) -> list[Tap]:
        return [self._campus.tap(host) for host in self._campus.hosts]


class OvnNetwork(TenantNetwork):
    """A tenant is a logical switch with one logical port on each chassis."""

    #: Tenants in one transaction, which keeps the command line within the kernel's limit.
    BATCH = 500

    def __init__(self, ovn: Ovn) -> None:
        self._ovn = ovn
        self._standing_ports = 0

    @staticmethod
    def _port(number: int, chassis: Chassis) -> str:
        return f"{_name(number)}p{chassis.number}"

    def _parent(self, number: int, chassis: Chassis) -> Command:
        """The further arguments of lsp-add."""
        return []

    def _plug_standing(self, numbers: Sequence[int]) -> None:
        """Gives standing tenants the interfaces that they need."""

    def _commands(self, number: int) -> list[Command]:
        commands: list[Command] = [["ls-add", _name(number)]]
        for chassis, mac in zip(self._ovn.chassis, MACS):
            port = self._port(number, chassis)
            commands += [["lsp-add", _name(number), port, *self._parent(number, chassis)],
                         ["lsp-set-addresses", port, f"{mac} 10.0.0.{chassis.number}"]]
        return commands

    def add_standing(self, numbers: Sequence[int]) -> None:
        for first in range(0, len(numbers), self.BATCH):
            batch = numbers[first:first + self.BATCH]
            self._plug_standing(batch)
            self._ovn.change(command for number in batch for command in self._commands(number))
        self._standing_ports += len(MACS) * len(numbers)
        self._ovn.wait_ports_up(self._standing_ports)

    def add(self, number: int) -> None:
        self._ovn.change(self._commands(number))

    def remove(self, number: int) -> None:
        self._ovn.change([["ls-del", _name(number)]])

    def wait_idle(self) -> None:
        wait_idle(self._ovn.daemons)

    def taps(self) -> list[Tap]:
        return [chassis.tap() for chassis in self._ovn.chassis]


class OvnWithInterfaces(OvnNetwork):
    """Each logical port has an interface of its own, as a guest's usually has."""

    def _plug_standing(self, numbers: Sequence[int]) -> None:
        for chassis in self._ovn.chassis:
            ports = [self._port(number, chassis) for number in numbers]
            chassis.vsctl(command for port in ports for command in (
                ["add-port", "br-int", port],
                ["set", "Interface", port, "type=dummy", f"external_ids:iface-id={port}"]))

    def plug(self, number: int) -> None:
        for chassis in self._ovn.chassis:
            chassis.vsctl([["set", "Interface", STATION_PORT, f"external_ids:iface-id={self._port(number, chassis)}"]])

    def tags(self, number: int) -> list[int]:
        return []


class OvnWithVlans(OvnNetwork):
    """Each logical port is a VLAN on its chassis's one interface, which is the layout of `TrillNetwork`."""

    def __init__(self, ovn: Ovn) -> None:
        super().__init__(ovn)
        for chassis in ovn.chassis:
            chassis.vsctl([["set", "Interface", STATION_PORT, f"external_ids:iface-id={chassis.name}"]])
        ovn.change([["ls-add", "parents"], *(["lsp-add", "parents", chassis.name] for chassis in ovn.chassis)])
        self._standing_ports = len(ovn.chassis)

    def _parent(self, number: int, chassis: Chassis) -> Command:
        return [chassis.name, number]
