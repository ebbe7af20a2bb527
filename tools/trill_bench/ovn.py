"""Debian's OVN as a baseline: a central node, and two chassis that Geneve joins, each in a network namespace."""
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from trill_lab.daemon import Daemon, identity
from trill_lab.frames import Tap
from trill_lab.ovs import UserSpaceDatapath
from trill_lab.system import run, wait_for

from .processes import pid_of

PACKAGES = ["ovn-common", "ovn-central", "ovn-host"]

#: On each chassis, the interface of the integration bridge that leads to a station, and the station's own.
STATION_PORT = "station"
_STATION_INTERFACE = "eth0"

#: One command of ovn-nbctl or ovs-vsctl.
Command = Sequence[object]


@contextmanager
def running(root: Path) -> Iterator["Ovn"]:
    """Yields an OVN with no logical switch, once its chassis have their tunnel. `root` holds the packages' files."""
    with tempfile.TemporaryDirectory(prefix="trill-bench-") as folder, ExitStack() as cleanup:
        yield Ovn(root, Path(folder), cleanup)


def _transaction(commands: Iterable[Command]) -> list[object]:
    return [word for command in commands for word in ("--", *command)]


class _SelfDetaching(Daemon):
    def detach(self, *command: object) -> None:
        """Runs one of OVN's programs that forks, and takes the ID that it writes."""
        file = self.folder / f"{self.name}.detached"
        run(*command, "--detach", f"--pidfile={file}")
        self._record.write_text(identity(int(file.read_text())) or "")


class _DatapathWithDummies(UserSpaceDatapath):
    """A dummy interface stands for a guest that sends nothing, and costs the switch no socket to poll."""

    def start_vswitchd(self) -> None:
        self.vswitchd.start_high_priority(
            [*self._enter, "ovs-vswitchd", "--disable-system", "--enable-dummy", "--unixctl=vswitchd.ctl"],
            self.environment)


class Chassis:
    def __init__(self, folder: Path, number: int, cleanup: ExitStack) -> None:
        self.number = number
        self.name = f"chassis{number}"
        namespace = Daemon(folder, self.name)
        cleanup.callback(namespace.kill)
        namespace.start(["unshare", "--net", "sleep", "infinity"])
        self.pid = pid_of(namespace)
        wait_for(lambda: os.readlink(f"/proc/{self.pid}/ns/net") != os.readlink("/proc/self/ns/net"),
                 f"the network namespace of {self.name}", interval=0.02)
        self._enter = ["nsenter", f"--net=/proc/{self.pid}/ns/net", "--"]
        run(*self._enter, "sysctl", "-qew", "net.ipv6.conf.default.disable_ipv6=1")
        self.ovs = _DatapathWithDummies(folder / self.name, self._enter)
        self.controller = Daemon(self.ovs.folder, "ovn-controller")
        cleanup.callback(self.ovs.stop)
        cleanup.callback(self.controller.kill)

    def ip(self, *lines: str) -> None:
        run(*self._enter, "ip", "-batch", "-", stdin="".join(f"{line}\n" for line in lines))

    def start(self, program: Path, southbound: str) -> None:
        """Needs the interface "wire", which leads to the other chassis."""
        address = f"192.0.2.{self.number}"
        settings = {"system-id": self.name, "ovn-remote": southbound, "ovn-encap-type": "geneve",
                    "ovn-encap-ip": address, "ovn-bridge-datapath-type": "netdev"}
        self.ovs.start()
        self.vsctl([["set", "Open_vSwitch", ".", *(f"external_ids:{key}={value}" for key, value in settings.items())],
                    ["add-br", "underlay"], ["set", "Bridge", "underlay", "datapath_type=netdev"],
                    ["add-port", "underlay", "wire"]])
        self.ip("link set wire arp off up", f"address add {address}/24 dev underlay", "link set underlay up",
                f"link add {STATION_PORT} type veth peer name {_STATION_INTERFACE}",
                f"link set {STATION_PORT} up", f"link set {_STATION_INTERFACE} up")
        directories = {f"OVN_{kind}DIR": str(self.ovs.folder) for kind in ("RUN", "LOG", "SYSCONF")}
        self.controller.start([*self._enter, program], self.ovs.environment | directories)

    def wait_tunnel(self) -> None:
        def exists() -> bool:
            self.controller.check()
            return bool(self.ovs.vsctl("--bare", "--columns=name", "find", "Interface", "type=geneve").strip())

        wait_for(exists, f"the tunnel of {self.name}", 120)
        self.ovs.vsctl("add-port", "br-int", STATION_PORT)

    def vsctl(self, commands: Iterable[Command]) -> None:
        self.ovs.vsctl(*_transaction(commands))

    def tap(self) -> Tap:
        """Sends and receives as the station."""
        return Tap(self.pid, _STATION_INTERFACE)


class Ovn:
    def __init__(self, root: Path, folder: Path, cleanup: ExitStack) -> None:
        """Starts everything, and leaves its end to `cleanup`."""
        self._programs = root / "usr/bin"
        self._nbctl_socket = folder / "nbctl.ctl"
        #: The processes that work when the configuration changes, except for the switches themselves.
        self.daemons: list[Daemon] = []
        directories = {f"{project}_{kind}DIR": str(folder) for project in ("OVS", "OVN") for kind in ("RUN", "LOG")}

        def start(name: str, *command: object) -> None:
            daemon = Daemon(folder, name)
            cleanup.callback(daemon.kill)
            daemon.start(command, directories)
            self.daemons.append(daemon)

        for name in ("nb", "sb"):
            run("ovsdb-tool", "create", folder / f"{name}.db", root / f"usr/share/ovn/ovn-{name}.ovsschema")
            start(f"ovsdb-{name}", "ovsdb-server", f"{name}.db", f"--remote=punix:{name}.sock")
            wait_for((folder / f"{name}.sock").exists, f"OVN's database {name}", interval=0.02)
        northbound, southbound = (f"unix:{folder}/{name}.sock" for name in ("nb", "sb"))
        start("ovn-northd", self._programs / "ovn-northd", f"--ovnnb-db={northbound}", f"--ovnsb-db={southbound}")

        # As a daemon, ovn-nbctl keeps a copy of the database, and does not fetch it for each command.
        nbctl = _SelfDetaching(folder, "ovn-nbctl")
        cleanup.callback(nbctl.kill)
        nbctl.detach(self._programs / "ovn-nbctl", f"--db={northbound}", "-u", self._nbctl_socket)

        self.chassis = [Chassis(folder, number, cleanup) for number in (1, 2)]
        self.chassis[0].ip(f"link add wire mtu 1600 type veth peer name wire mtu 1600 netns {self.chassis[1].pid}")
        for chassis in self.chassis:
            chassis.start(self._programs / "ovn-controller", southbound)
            self.daemons += [chassis.ovs.database, chassis.controller]
        for chassis in self.chassis:
            chassis.wait_tunnel()

    def _nbctl(self, *words: object) -> str:
        return run(self._programs / "ovn-nbctl", "-u", self._nbctl_socket, *words, timeout=600)

    def change(self, commands: Iterable[Command]) -> None:
        """Makes one transaction, and returns when every chassis has caught up with it."""
        self._nbctl("--wait=hv", *_transaction(commands))

    def wait_ports_up(self, count: int) -> None:
        """Waits until chassis have claimed and installed just so many logical ports."""
        def up() -> int:
            return len(self._nbctl("--bare", "--columns=name", "find", "Logical_Switch_Port", "up=true").split())

        wait_for(lambda: up() == count, lambda: f"{count} of OVN's ports to be up, not {up()}", 300)
