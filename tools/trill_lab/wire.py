"""The wire adapter in a lab, driven through tools/wire as an operator would."""
import json
from typing import Any

from . import packages
from .campus import Campus
from .switches import OvsSwitch
from .system import ROOT, LabError, run, wait_for

PACKAGES = ["clang", "libbpf-dev"]
TOOL = ROOT / "tools/wire"


class Wire:
    """Ports have the topology's names. The agent ends by itself when the network is cleared away."""

    def __init__(self, campus: Campus) -> None:
        self.campus = campus
        self._programs = campus.network.state.folder / "adapter.o"

    def _tool(self, on_kernel: bool, *words: object) -> str:
        """Kernel switches have a machine, and so an agent, of their own."""
        network = self.campus.network
        if not on_kernel:
            return run(TOOL, "--state", network.state.folder / "wire", *words, timeout=120)
        return network.kernel.machine.run(TOOL, "--state", network.kernel.folder / "wire", *words)

    def _interfaces(self, ports: tuple[str, ...]) -> dict[bool, list[str]]:
        """The ports' interfaces, grouped by whether their switch is on the kernel datapath.

        With no ports named, it takes each end of a cable between switches that does not speak TRILL by itself.
        """
        topology = self.campus.topology
        named = [topology.port(port) for port in ports] or [
            end for trunk in topology.trunks for end in trunk if topology.medium(end) == "cable"]
        found: dict[bool, list[str]] = {}
        for port in named:
            if topology.medium(port) != "cable":
                raise LabError(f"{port} is a {topology.medium(port)} port, and the adapter needs a cable")
            if isinstance(self.campus.switches[port.node], OvsSwitch):
                found.setdefault(port.node in self.campus.network.on_kernel, []).append(port.interface)
        return found

    def attach(self, *ports: str, mark_above: float | None = None) -> None:
        """Call it once the application knows the ports."""
        for far in (self.campus.topology.far_end(self.campus.topology.port(port)) for port in ports):
            if far.node in self.campus.topology.lans:
                # A Linux bridge would hand the outer tag over beside the frame, where XDP cannot see it.
                self.campus.run(far.node, "ethtool", "-K", far.interface, "txvlan", "off")
        for on_kernel, interfaces in self._interfaces(ports).items():
            if on_kernel and not self._programs.exists():
                self._tool(False, "build", self._programs)
                self.campus.network.kernel.machine.copy_in(TOOL, ROOT / "tools/onos_trill", self._programs)
            self._tool(on_kernel, "attach", "--url", ",".join(node.rest.url for node in self.campus.controller.nodes),
                       *(["--programs", self._programs] if on_kernel else []),
                       *(["--mark-above", mark_above] if mark_above else []), *interfaces)

    def detach(self, *ports: str) -> None:
        """With no ports named, every adapter."""
        attached = self._interfaces(ports) if ports else {side: list(self._status(side)) for side in (False, True)}
        for on_kernel, interfaces in attached.items():
            if interfaces:
                self._tool(on_kernel, "detach", *interfaces)

    def _status(self, on_kernel: bool) -> dict[str, Any]:
        if on_kernel and not self._programs.exists():
            return {}
        return dict(json.loads(self._tool(on_kernel, "status", "--json")))

    def status(self) -> dict[str, Any]:
        """By interface. It also brings every adapter up to date with the application."""
        return self._status(False) | self._status(True)

    def counters(self, port: str) -> dict[str, int]:
        return dict(self.status().get(self.campus.topology.port(port).interface, {}).get("counters", {}))

    def wait_sending(self, trunks: int | None = None) -> None:
        """Waits until the trunks, by default all the cables, carry, and every adapter sends TRILL."""
        self.campus.settle(trunks=len(self.campus.topology.trunks) if trunks is None else trunks)
        wait_for(lambda: all(each["state"] == "sending" for each in self.status().values()),
                 lambda: f"every adapter to send: {self.status()}")


def attach_when_listed(campus: Campus, ports: list[str]) -> None:
    """Puts an adapter on each of these ports that needs one, as soon as the application knows them all."""
    wanted = set(map(campus.port, ports))
    wait_for(lambda: wanted <= {each["port"] for each in (campus.rest.poll("ports") or {}).get("items", [])},
             f"the application to list {', '.join(ports)}", 90, 0.2)
    if ports:
        Wire(campus).attach(*ports)


def join_kinds(campus: Campus) -> None:
    """Puts an adapter on each port of Open vSwitch whose trunk leads to a switch that speaks TRILL."""
    facing = [str(near) for trunk in campus.topology.trunks for near, far in (trunk, trunk[::-1])
              if campus.switches[far.node].speaks_trill and not campus.switches[near.node].speaks_trill]
    if facing:
        packages.install(PACKAGES)
        attach_when_listed(campus, facing)


def real_trill(campus: Campus) -> Wire:
    """Makes every trunk of a new campus carry real TRILL, whatever its switches are."""
    wire = Wire(campus)
    campus.wait_converged()
    wire.attach()
    wire.wait_sending()
    campus.wait_ready()
    return wire
