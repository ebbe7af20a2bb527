"""Debian's FRR isisd, unmodified, as an IS-IS neighbour of the campus. It forwards no data.

It runs from its unpacked package, so no service starts. Each router has a network namespace and a /run of its own, and
listens only on Unix sockets there.
"""
import re
import socket
import threading
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from . import packages
from .daemon import Daemon
from .frames import Tap
from .frr_shim import Shim
from .system import LabError, wait_for

HOLDING_TIME = 5

_SYSTEM_ID = r"[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}"
# FRR insists on the group frrvty, which only installing its package would make.
_PRIVATE_FILES = """
mount -t tmpfs frr /run
mount -t tmpfs frr /var/tmp
mkdir /run/frr
printf 'root:x:0:\\nfrrvty:x:0:\\n' > /run/group
mount --bind /run/group /etc/group
echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6 || true
"""


def prepare() -> Path:
    """The root of FRR's files. The first call on a machine needs the network."""
    return packages.unpacked("frr", "libyang2", "libc-ares2", "libjson-c5")


@dataclass(frozen=True)
class Circuit:
    """An interface of FRR, which sends and receives through `tap` with the address `mac`."""

    tap: Tap
    mac: str
    point_to_point: bool = False


class LspVersion(NamedTuple):
    sequence: int
    #: None for a purge, whose checksum nobody compares.
    checksum: int | None


class Frr:
    """A level 1 router in the area that TRILL uses. System IDs are written as in 0000.0000.0001."""

    def __init__(self, folder: Path, system_id: str, circuits: Mapping[str, Circuit]) -> None:
        """`folder` gets the process IDs and logs. The keys of `circuits` become the names of FRR's interfaces."""
        self.system_id = system_id
        self.shims: dict[str, Shim] = {}
        self._circuits = circuits
        self._zebra = Daemon(folder, f"zebra-{system_id}")
        self._isisd = Daemon(folder, f"isisd-{system_id}")
        self._cleanup = ExitStack()
        self._relaying = threading.Lock()
        self._failure: Exception | None = None

    def __enter__(self) -> "Frr":
        """Makes the interfaces. IS-IS does not run until `start`."""
        with ExitStack() as stack:
            stack.callback(self._zebra.kill)
            stack.callback(self._isisd.kill)
            pid = self._start_zebra()
            for number, (name, circuit) in enumerate(self._circuits.items(), 1):
                self.shims[name] = Shim(stack.enter_context(Tap(pid, f"shim{number}")), circuit.tap, circuit.mac,
                                        bytes.fromhex(self.system_id.replace(".", "")), number)
            stopped = threading.Event()
            relay = threading.Thread(target=self._relay, args=[stopped], daemon=True)
            relay.start()
            stack.callback(relay.join)
            stack.callback(stopped.set)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._cleanup.close()

    def start(self, priority: int = 0) -> None:
        """Starts IS-IS with an empty database and the shortest timers, after killing it if it runs."""
        self._isisd.kill()
        self._isisd.start(["nsenter", "--target", self._zebra.pid, "--net", "--mount", *_command("isisd")])
        self._wait_listening(self._isisd, "isisd.vty")
        # The address comes last, or FRR would wait its default 30 s before it fills its first LSP.
        self.configure("router isis trill", "is-type level-1", "metric-style wide", "no hostname dynamic",
                       "lsp-gen-interval 1", "spf-interval 1", f"net 00.{self.system_id}.00")
        with self._relaying:
            for name, circuit in self._circuits.items():
                self.configure(f"interface {name}", "ip router isis trill", "isis passive", "isis circuit-type level-1",
                               *(["isis network point-to-point"] if circuit.point_to_point else []),
                               "no isis hello padding", "isis hello-interval 1",
                               f"isis hello-multiplier {HOLDING_TIME}", "isis csnp-interval 1", "isis psnp-interval 1",
                               f"isis priority {priority}")
                # FRR has sent a Hello with its default settings.
                self.shims[name].discard()
                self.configure(f"interface {name}", "no isis passive")

    def configure(self, *lines: str) -> None:
        self.vty("configure terminal", *lines)

    def vty(self, *commands: str) -> str:
        """Runs commands in isisd's shell, and returns the output of the last."""
        self._isisd.check()
        if self._failure:
            raise LabError(f"the shim of {self.system_id} has failed: {self._failure!r}") from self._failure
        with self._connect("isisd.vty") as shell:
            for command in ("enable", *commands):
                shell.sendall(command.encode() + b"\0")
                # Three zero bytes and a status end each answer.
                answer = b""
                while answer[-4:-1] != bytes(3):
                    if not (part := shell.recv(65536)):
                        raise LabError(f"isisd closed its shell at '{command}'; see {self._isisd.output}")
                    answer += part
                if answer[-1]:
                    raise LabError(f"isisd refused '{command}': {answer[:-4].decode().strip()}")
        return answer[:-4].decode()

    def neighbours(self) -> dict[tuple[str, str], str]:
        """The state of each adjacency, such as "Up", by its interface and the neighbour's system ID."""
        rows = re.findall(rf"^ *({_SYSTEM_ID}) +(\S+) +1 +(\w+)", self.vty("show isis neighbor"), re.M)
        return {(interface, system): state for system, interface, state in rows}

    def database(self) -> dict[str, LspVersion]:
        """By LSP ID."""
        rows = re.findall(rf"^({_SYSTEM_ID}\S+)[ *]+\d+ +(0x\w+) +(0x\w+) +(\(?)", self.vty("show isis database"), re.M)
        return {name: LspVersion(int(sequence, 16), None if purged else int(checksum, 16))
                for name, sequence, checksum, purged in rows}

    def distances(self) -> dict[str, int] | None:
        """To each system that FRR has a path to, or None while it has yet to compute them from its database."""
        if "Pending" in self.vty("show isis spf-delay-ietf"):
            return None
        rows = re.findall(rf"^({_SYSTEM_ID}) +TE-IS +(\d+)", self.vty("show isis topology"), re.M)
        return {system: int(distance) for system, distance in rows}

    def _start_zebra(self) -> int:
        """Zebra tells isisd of the interfaces, and holds the namespaces."""
        script = _PRIVATE_FILES
        for number, (name, circuit) in enumerate(self._circuits.items(), 1):
            script += (f"ip link add name {name} address {circuit.mac} type veth peer name shim{number}\n"
                       f"ip address add 198.51.100.{number}/24 dev {name}\n"
                       f"ip link set dev {name} up\nip link set dev shim{number} up\n")
        self._zebra.start(["unshare", "--net", "--mount", "sh", "-ec", script + 'exec "$@"', "sh", *_command("zebra")])
        self._wait_listening(self._zebra, "zserv.api")
        return self._zebra.pid or 0

    def _connect(self, name: str) -> socket.socket:
        connection = socket.socket(socket.AF_UNIX)
        connection.settimeout(30)
        try:
            connection.connect(f"/proc/{self._zebra.pid}/root/run/frr/{name}")
        except OSError:
            connection.close()
            raise
        return connection

    def _wait_listening(self, daemon: Daemon, name: str) -> None:
        def listens() -> bool:
            daemon.check()
            # Until the daemon has its own /run, the path would lead to the sockets of an FRR of the system.
            if Path(f"/proc/{daemon.pid}/comm").read_text().strip() in ("zebra", "isisd"):
                with suppress(OSError), self._connect(name):
                    return True
            return False

        wait_for(listens, f"{daemon.name} to listen", 60, 0.05)

    def _relay(self, stopped: threading.Event) -> None:
        try:
            while not stopped.wait(0.01):
                with self._relaying:
                    for shim in self.shims.values():
                        shim.relay()
        except Exception as error:
            self._failure = error


def _command(daemon: str) -> list[object]:
    root = prepare()
    libraries = [str(folder) for own in root.glob("usr/lib/*/frr") for folder in (own, own.parent)]
    # Port 0 turns the shell's TCP listener off.
    return ["env", f"LD_LIBRARY_PATH={':'.join(libraries)}", root / "usr/lib/frr" / daemon, "--user", "root",
            "--group", "root", "--vty_port", 0, "--config_file", "/dev/null", "--log", "stdout", "--limit-fds", 1024]
