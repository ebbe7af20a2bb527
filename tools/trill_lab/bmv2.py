"""BMv2, the P4 reference switch, driven by ONOS over P4Runtime."""
import json
import socket
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import karaf, p4runtime, packages
from .daemon import Daemon
from .rest import ONOS, Rest
from .switches import Switch
from .system import LabError, listens, run, wait_for
from .topology import Port

if TYPE_CHECKING:
    from .network import Network

PROGRAM = "simple_switch_grpc"
PIPECONF = "org.onosproject.trill"
CPU_PORT = 255
PRIORITY_QUEUES = 8
# ONOS loads none of the drivers in the last bundle unless it has all those that they extend.
DRIVER_BUNDLES = [f"onos-drivers-{name}" for name in ("p4runtime", "gnmi", "gnoi", "stratum", "bmv2")]


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Bmv2Switch(Switch):
    programs = (PROGRAM,)
    speaks_trill = True
    # BMv2's one receiving thread would block on an interface that is down, and read no other.
    tolerates_down_interfaces = False
    carries_tags = 8
    # It queues some 2,000 frames ahead of its pipeline, and a busy machine lets them fill.
    settle_time = 2.5
    # It interprets its program for each copy of a flood.
    stream_rate = 4
    # A queue holds 64 frames, and the ingress pipeline can fill it faster than the egress pipeline empties it.
    longest_burst = 48
    changes_ports = False

    def __init__(self, network: "Network", name: str, number: int) -> None:
        super().__init__(network, name, number)
        self.daemon = Daemon(network.state.folder, f"bmv2-{name}")
        #: Where it listens for P4Runtime, once it has been started. A restart keeps the port.
        self.grpc_port = 0
        self._reported: dict[str, Any] | None = None
        self._numbers = {port: port.number for port in network.topology.ports(name)}

    @classmethod
    def prepare(cls) -> None:
        packages.install(p4runtime.PACKAGES)

    @classmethod
    def check_southbound(cls, folder: Path | None) -> None:
        present = set(map(karaf.symbolic_name, karaf.southbound_bundles(folder)))
        absent = [name for name in DRIVER_BUNDLES if f"org.onosproject.{name}" not in present]
        if absent:
            raise LabError(f"a bmv2 switch needs ONOS's P4Runtime bundles, with {', '.join(absent)} among them. Give "
                           f"their folder as --southbound DIR or ${karaf.SOUTHBOUND_VARIABLE}; docs/p4.md lists them")

    @property
    def device(self) -> str:
        return f"device:bmv2-{self.number:x}"

    @property
    def runtime(self) -> p4runtime.P4Runtime:
        return p4runtime.P4Runtime(self.grpc_port, self.number)

    def start(self) -> None:
        for port in self._numbers:
            # With any of these on, libpcap gives each slot of its ring 64 KB, and holds only 32 frames.
            run("ethtool", "-K", port.interface, "tso", "off", "gso", "off", "gro", "off")
        # After a restart ONOS connects at once, and must not go by the ports of the last run.
        self._report_ports()
        self.grpc_port = self.grpc_port or _free_port()
        # If BMv2 was built with a Thrift server, each switch needs its own port for that server.
        thrift = ["--thrift-port", _free_port()] if "--thrift-port" in run(PROGRAM, "--help", check=False) else []
        self.daemon.start_high_priority([
            PROGRAM, "--no-p4", "--device-id", self.number, "--log-console", "-L", "warn", *thrift,
            *(word for port, number in self._numbers.items() for word in ("-i", f"{number}@{port.interface}")),
            "--", "--grpc-server-addr", f"127.0.0.1:{self.grpc_port}", "--cpu-port", CPU_PORT,
            "--priority-queues", PRIORITY_QUEUES])

        def listening() -> bool:
            self.daemon.check()
            return listens(self.grpc_port)

        wait_for(listening, f"{self.name} to listen for P4Runtime", 30, 0.05)
        if self._reported is None:
            self._reported = self._ports()
            self._configure(self.controller.rest, ports=self._reported, basic={
                "managementAddress": f"grpc://127.0.0.1:{self.grpc_port}?device_id={self.number}",
                "name": self.name, "driver": "bmv2", "pipeconf": PIPECONF})

    def stop(self) -> None:
        self.daemon.kill()

    def check_running(self) -> None:
        self.daemon.check()

    def carrier_changed(self) -> None:
        """BMv2 has no gNMI to report its ports, so the lab tells ONOS as a management system would."""
        if self.daemon.pid:
            self._report_ports()

    def remove_port(self, port: Port) -> int:
        return self._numbers[port]

    def add_port(self, port: Port, number: int | None) -> int:
        """The command line gives the numbers, so they change only while the switch is stopped."""
        if number and not self.daemon.pid:
            self._numbers[port] = number
        return self._numbers[port]

    def dump(self) -> str:
        return self.runtime.dump()

    def _report_ports(self) -> None:
        """Only a change is posted. An operator does not repeat the configuration when a switch restarts."""
        awake = [node for node in self.controller.running if not node.paused]
        if self._reported is not None and awake and (ports := self._ports()) != self._reported:
            self._configure(awake[0].rest, ports=ports)
            self._reported = ports

    def _ports(self) -> dict[str, Any]:
        macs = {link["ifname"]: link.get("address") for link in json.loads(run("ip", "-json", "link"))}
        return {str(number): {
            "number": number, "enabled": port not in self.network.unplugged, "type": "copper",
            "speed": 10_000, "annotations": {"portName": port.interface, "portMac": macs[port.interface]}}
            for port, number in self._numbers.items()}

    def _configure(self, rest: Rest, **configs: Any) -> None:
        rest.call("POST", ONOS + "network/configuration", {"devices": {self.device: configs}})
