"""The wire adapter in a lab, driven through tools/wire as an operator would."""
import json
from typing import Any

from .campus import Campus
from .switches import OvsSwitch
from .system import ROOT, run, wait_for

PACKAGES = ["clang", "libbpf-dev"]


class Wire:
    """Ports are the topology's. The agent ends by itself when the network is cleared away."""

    def __init__(self, campus: Campus) -> None:
        self.campus = campus

    def tool(self, *words: object) -> str:
        return run(ROOT / "tools/wire", "--state", self.campus.network.remains.folder / "wire", *words, timeout=120)

    def _interfaces(self, ports: tuple[str, ...]) -> list[str]:
        """With no ports named, both ends of every trunk, but for switches that speak TRILL by themselves."""
        topology = self.campus.topology
        named = [topology.port(port) for port in ports] or [end for trunk in topology.trunks for end in trunk]
        return [port.interface for port in named if isinstance(self.campus.switches[port.node], OvsSwitch)]

    def attach(self, *ports: str, mark_above: float | None = None) -> None:
        """Call it once the application knows the ports."""
        for far in (self.campus.topology.far_end(self.campus.topology.port(port)) for port in ports):
            if far.node in self.campus.topology.lans:
                # A Linux bridge would hand the outer tag over beside the frame, where XDP cannot see it.
                self.campus.run(far.node, "ethtool", "-K", far.interface, "txvlan", "off")
        if self._interfaces(ports):
            self.tool("attach", "--url", ",".join(node.rest.url for node in self.campus.controller.nodes),
                      *(["--mark-above", mark_above] if mark_above else []), *self._interfaces(ports))

    def detach(self, *ports: str) -> None:
        self.tool("detach", *self._interfaces(ports))

    def status(self) -> dict[str, Any]:
        """By interface. It also brings every adapter up to date with the application."""
        return dict(json.loads(self.tool("status", "--json")))

    def counters(self, port: str) -> dict[str, int]:
        return dict(self.status().get(self.campus.topology.port(port).interface, {}).get("counters", {}))

    def wait_sending(self, trunks: int | None = None) -> None:
        """Waits until the trunks, by default all the cables, carry, and every adapter sends TRILL."""
        self.campus.wait_converged(trunks=len(self.campus.topology.trunks) if trunks is None else trunks)
        wait_for(lambda: all(each["state"] == "sending" for each in self.status().values()),
                 lambda: f"every adapter to send: {self.status()}")


def real_trill(campus: Campus) -> Wire:
    """Makes every trunk of a new campus carry real TRILL, whatever its switches are."""
    wire = Wire(campus)
    campus.wait_converged()
    wire.attach()
    wire.wait_sending()
    campus.wait_ready()
    return wire
