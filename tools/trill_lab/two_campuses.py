"""Two campuses on one network, each with an ONOS of its own, which peer as ordinary RBridges."""
from collections.abc import Iterable, Mapping
from typing import Any

from .campus import Campus, Testbed, forget
from .controller import Controller
from .network import Network
from .system import LabError, wait_for
from .topology import Port, Topology
from .wire import attach_when_listed


class TwoCampuses(Testbed):
    """`a` and `b` are the topology's first and second campus. Each gets its own share of the configuration."""

    def __init__(self, topology: Topology, first: Controller, second: Controller, first_number: int = 1,
                 defaults: Mapping[str, Any] | None = None, kind: str = "ovs") -> None:
        if not topology.campuses:
            raise LabError("this topology has one campus: list the switches of two under 'campuses'")
        if "kernel" in kind.split(","):
            raise LabError("the lab cannot run two campuses on the kernel datapath")
        super().__init__(Network(topology, first, kind, first_number, second))
        self.a, self.b = self.campuses = [Campus(topology, each, defaults=defaults, network=self.network)
                                          for each in (first, second)]
        #: The ports that the topology configures for peering.
        self.peering = [topology.port(name) for name, settings in topology.config.get("ports", {}).items()
                        if settings.get("peering")]

    def start(self) -> None:
        """Starts both campuses, and puts a wire adapter on each peering port of Open vSwitch."""
        self.network.build()
        for campus in self.campuses:
            campus.configure(self.topology.config)
        for switch in self.switches.values():
            switch.start()
        for campus in self.campuses:
            attach_when_listed(campus, [str(port) for port in self.peering if port.node in campus.switches])

    def stop(self) -> None:
        try:
            self.cleanup.close()
        finally:
            self.network.destroy()
        for campus in self.campuses:
            forget(campus.controller, [switch.device for switch in campus.switches.values()])

    def campus_of(self, name: str) -> Campus:
        """The campus of a switch, or of one of its ports."""
        return self.a if name.partition("/")[0] in self.a.switches else self.b

    def other(self, campus: Campus) -> Campus:
        return self.b if campus is self.a else self.a

    def hosts_of(self, campus: Campus) -> list[str]:
        """The hosts that are cabled to this campus's switches and to nothing else."""
        return [host for host in self.hosts
                if all(port.node in campus.switches for port in self.topology.attachments(host))]

    def change(self, changes: dict[str, Any], ready: bool = True) -> None:
        """As `Campus.change`, for both. Unless the hosts will no longer be `ready`, it waits for their frames too."""
        changed = [campus for campus in self.campuses if campus.merged(changes) != campus.rest.get("config")]
        for campus in changed:
            campus.rest.put("config", campus.merged(changes))
        if changed and ready:
            self.wait_ready()
        elif changed:
            self.wait_agreed()

    def wait_agreed(self, cut: Iterable[str] = (), timeout: float = 90) -> None:
        """Waits until both campuses have converged on one link-state database, with all trunks but those `cut`.

        Neither status can know of an LSP that the other campus has yet to send, so this compares the two.
        """
        down = {end for port in map(self.topology.port, cut) for end in (port, self.topology.far_end(port))}
        obstacle = ""

        def agreed() -> bool:
            nonlocal obstacle
            try:
                obstacle = self._unconverged() or self._wrong_trunk(down) or self._difference() or self._unconverged()
            except LabError as error:
                obstacle = str(error)
            return not obstacle

        wait_for(agreed, lambda: f"the campuses to agree: {obstacle}", timeout, 0.3)

    def wait_ready(self, cut: Iterable[str] = ()) -> None:
        """Waits until the campuses agree, and every host's broadcasts reach its tenant's other hosts."""
        self.wait_agreed(cut)
        with self.watch() as watch:
            for host in self.hosts:
                self.fence(host, watch=watch, timeout=90)
        self.wait_agreed(cut)
        for switch in {type(each): each for each in self.switches.values()}.values():
            switch.settle()

    def _unconverged(self) -> str:
        for campus in self.campuses:
            status = campus.rest.get("status")
            if not status["converged"] or status["rbridges"] < len(campus.switches):
                return f"{campus.rest.url} says {status}"
        return ""

    def _wrong_trunk(self, down: set[Port]) -> str:
        for campus in self.campuses:
            neighbours = campus.rest.items("isis/neighbours")
            peered = {each["port"] for each in neighbours if each["carriesData"]}
            trunks = {port for link in campus.rest.items("links") if link["carriesTrill"] for port in link["ports"]}
            for port in {*self.peering, *(end for trunk in self.topology.trunks for end in trunk)}:
                carries = self.port(str(port)) in (peered if port in self.peering else trunks)
                if port.node in campus.switches and carries == (port in down):
                    heard = [each for each in neighbours if each["port"] == self.port(str(port))]
                    return f"{port} {'still carries' if carries else 'carries no'} TRILL Data, and hears {heard}"
        return ""

    def _difference(self) -> str:
        first, second = ({(lsp["id"], lsp["scope"], lsp["sequence"]) for lsp in campus.rest.items("isis/database")
                          if lsp["lifetime"]} for campus in self.campuses)
        return f"only one of them has the LSPs {sorted(first ^ second)}" if first != second else ""
