"""Where kernel switches run: a network namespace if this kernel has the module, and otherwise a QEMU guest.

Either machine has a network card for each switch port, whose other end is an interface on the host. It reaches ONOS
at 127.0.0.1.
"""
import json
import os
import shlex
import shutil
import socket
import sys
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from . import guest_image, packages, remote
from .daemon import Daemon
from .system import LabError, run, state_dir, wait_for

#: The host's end of the link that carries OpenFlow and the lab's commands.
MANAGEMENT = "trill-machine"
BOOT_SECONDS = 300


def outer_end(card: int) -> str:
    """Cards are numbered from 1."""
    return f"trill-card{card}"


class Machine(ABC):
    """The machine outlives this object, and serves one network after another until `stop`."""

    def __init__(self, folder: Path, name: str) -> None:
        self.folder = folder
        self.daemon = Daemon(folder, name)

    @property
    @abstractmethod
    def scratch(self) -> Path:
        """A folder as the machine's commands see it, which lasts as long as a network."""

    @abstractmethod
    def launch(self, cards: int = 0) -> None:
        """Starts the machine unless it is running with enough cards. Does not wait."""

    @abstractmethod
    def _wait_ready(self) -> None:
        pass

    @abstractmethod
    def _enter(self) -> list[object]:
        """The words before a command that run it on the machine."""

    @abstractmethod
    def _add_cards(self, names: Sequence[str]) -> None:
        pass

    def copy_in(self, *paths: Path) -> None:
        """Makes these files and folders available on the machine, at the same absolute paths."""

    @abstractmethod
    def set_carrier(self, card: int, up: bool) -> None:
        pass

    @abstractmethod
    def clear(self) -> None:
        """Ends what a network has started, and takes its cards away. Does nothing if it is not running."""

    def command(self, *words: object) -> list[str]:
        """The command line that runs a command there, with the machine's Open vSwitch within reach."""
        folders = (f"OVS_{kind}DIR={self.scratch}" for kind in ("RUN", "LOG", "DB", "SYSCONF"))
        return [str(word) for word in (*self._enter(), "env", *folders, *words)]

    def run(self, *words: object, check: bool = True, stdin: str = "", timeout: float = 120) -> str:
        return run(*self.command(*words), check=check, stdin=stdin, timeout=timeout)

    def script(self, *lines: str) -> str:
        return self.run("sh", "-ec", "\n".join(lines))

    def start(self, names: Sequence[str]) -> None:
        """Returns when the machine has a card of each name. The cards are down."""
        self.launch(len(names))
        self._wait_ready()
        _disable_ipv6(MANAGEMENT)
        Path(f"/proc/sys/net/ipv4/conf/{MANAGEMENT}/route_localnet").write_text("1")
        run("ip", "-batch", "-", stdin=f"link set {MANAGEMENT} up\n"
            f"route replace {remote.ADDRESS} dev {MANAGEMENT} src 127.0.0.1 table local\n")
        self.run("mkdir", "-p", self.scratch)
        self._add_cards(names)
        for card in range(1, len(names) + 1):
            _disable_ipv6(outer_end(card))

    def stop(self) -> None:
        self.daemon.kill()
        shutil.rmtree(self.folder, ignore_errors=True)


def _disable_ipv6(interface: str) -> None:
    with suppress(FileNotFoundError):
        Path(f"/proc/sys/net/ipv6/conf/{interface}/disable_ipv6").write_text("1")


class Namespace(Machine):
    """Datapaths belong to a network namespace, so the system's own is out of reach. Each network has a new one."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder, "namespace")

    @property
    def scratch(self) -> Path:
        return self.folder / "scratch"

    def launch(self, cards: int = 0) -> None:
        if not self.daemon.pid:
            # In a PID namespace, every process ends when the first one does.
            self.daemon.start(["unshare", "--net", "--pid", "--kill-child", "sh", "-c", "echo ready; sleep infinity"])

    def _wait_ready(self) -> None:
        def ready() -> bool:
            self.daemon.check()
            return "ready" in self.daemon.output.read_text()

        wait_for(ready, "a network namespace", interval=0.02)
        self._add_pair(MANAGEMENT, "eth0")
        self.run("sh", Path(__file__).with_name("join_host.sh"))

    def _enter(self) -> list[object]:
        spaces = f"/proc/{self.daemon.pid}/ns"
        return ["nsenter", f"--net={spaces}/net", f"--pid={spaces}/pid_for_children", "--"]

    def _add_pair(self, outer: str, inner: str) -> None:
        run("ip", "link", "add", outer, "type", "veth", "peer", "name", inner, "netns", self.daemon.pid)

    def _add_cards(self, names: Sequence[str]) -> None:
        for card, name in enumerate(names, 1):
            self._add_pair(outer_end(card), name)

    def set_carrier(self, card: int, up: bool) -> None:
        run("ip", "link", "set", outer_end(card), "up" if up else "down")

    def clear(self) -> None:
        self.stop()

    def stop(self) -> None:
        was_running = self.daemon.pid
        super().stop()
        if was_running:
            wait_for(lambda: not any(name == MANAGEMENT or name.startswith("trill-card")
                                     for _, name in socket.if_nameindex()), "the namespace's interfaces to go")


class Guest(Machine):
    """A QEMU guest. It has no disk, and sees no file of the host."""

    #: A campus that needs more cards boots a new guest.
    USUAL_CARDS = 63
    # Each card takes two interrupt vectors, and the guest's one processor has about 200.
    MOST_CARDS = 95

    def __init__(self, folder: Path) -> None:
        super().__init__(folder, "qemu")
        self._cards = folder / "cards"
        self._plugged = folder / "plugged"

    @property
    def scratch(self) -> Path:
        return Path("/run/lab")

    def launch(self, cards: int = 0) -> None:
        if cards > self.MOST_CARDS:
            raise LabError(f"the kernel switches have {cards} ports, and the guest takes {self.MOST_CARDS}")
        if self.daemon.pid and cards <= int(self._cards.read_text()):
            return
        self.stop()
        kernel, initramfs = guest_image.prepare()
        cards = max(cards, self.USUAL_CARDS)
        words: list[object] = [
            "qemu-system-x86_64", "-accel", "tcg", "-m", 768, "-nodefaults", "-no-user-config", "-display", "none",
            "-no-reboot", "-serial", "stdio", "-qmp", "unix:qmp,server=on,wait=off", "-kernel", kernel, "-initrd",
            # QEMU translates a program's code once if it is always at the same address.
            initramfs, "-append", "console=ttyS0 quiet panic=-1 norandmaps mitigations=off cryptomgr.notests "
            "no_timer_check tsc=reliable"]
        for card in range(cards + 1):
            slot, function = divmod(card, 8)
            words += ["-netdev", f"tap,id=tap{card},ifname={outer_end(card) if card else MANAGEMENT},script=no,"
                      "downscript=no", "-device", f"virtio-net-pci,id=card{card},netdev=tap{card},ctrl_vlan=off,"
                      f"vectors=2,romfile=,addr={slot + 2:x}.{function},multifunction=on"]
        self.daemon.start_high_priority(words)
        self._cards.write_text(str(cards))

    def _wait_ready(self) -> None:
        def booted() -> bool:
            self.daemon.check()
            return {"ready", "old enough"} <= set(self.daemon.output.read_text(errors="replace").splitlines())

        wait_for(booted, f"the guest to boot; see {self.daemon.output}", BOOT_SECONDS)

    def _enter(self) -> list[object]:
        return [sys.executable, "-IS", remote.__file__]

    def _add_cards(self, names: Sequence[str]) -> None:
        self._plugged.touch()
        self._set_links({card: True for card in range(1, len(names) + 1)})
        self.script(*(f"echo virtio{card} > /sys/bus/virtio/drivers/virtio_net/bind"
                      for card in range(1, len(names) + 1)))
        self.run("ip", "-batch", "-", stdin="".join(
            f"link set eth{card} name {name}\n" for card, name in enumerate(names, 1)))

    def copy_in(self, *paths: Path) -> None:
        run("sh", "-c", f"tar -cC / {shlex.join(str(path.relative_to('/')) for path in paths)} | "
            + shlex.join(self.command("tar", "-xC", "/")))

    def set_carrier(self, card: int, up: bool) -> None:
        self._set_links({card: up})

    def _set_links(self, states: dict[int, bool]) -> None:
        folder = os.open(self.folder, os.O_PATH)
        with socket.socket(socket.AF_UNIX) as monitor:
            try:
                monitor.settimeout(60)
                # The folder's own path may be too long for a socket's address.
                monitor.connect(f"/proc/self/fd/{folder}/qmp")
            finally:
                os.close(folder)
            answers = (answer for answer in map(json.loads, monitor.makefile()) if answer.keys() & {"return", "error"})
            for request in [{"execute": "qmp_capabilities"}, *(
                    {"execute": "set_link", "arguments": {"name": f"card{card}", "up": up}}
                    for card, up in states.items())]:
                monitor.sendall(json.dumps(request).encode())
                answer = next(answers, {"error": "QEMU has ended"})
                if "error" in answer:
                    raise LabError(f"QEMU refuses {request}: {answer['error']}")

    def clear(self) -> None:
        if not (self.daemon.pid and self._plugged.exists()):
            return
        try:
            # Without a link, a card also drops the frames that wait for it.
            self._set_links({card: False for card in range(1, int(self._cards.read_text()) + 1)})
            self.run("sh", "/guest_clear.sh", self.scratch)
            self._plugged.unlink()
        except (LabError, OSError):
            self.stop()


def _has_module() -> bool:
    return Path("/sys/module/openvswitch").exists()


def prepare() -> None:
    """Fetches and builds what the machine needs, after which it starts without a network."""
    packages.install(["kmod"])
    run("modprobe", "openvswitch", check=False)
    if not _has_module():
        guest_image.prepare()


def machine(state: Path | None = None) -> Machine:
    """The lab's machine, running or not. Call `prepare` before it is first launched."""
    folder = (state or state_dir()) / "machine"
    guest = Guest(folder)
    return Namespace(folder) if _has_module() and not guest.daemon.pid else guest
