"""An Open vSwitch of the lab's own. The system's is never touched."""
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path

from .daemon import Daemon
from .system import run, wait_for


class OpenVSwitch(ABC):
    datapath_type: str

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @abstractmethod
    def command(self, *words: object) -> list[str]:
        """The command line that runs one of Open vSwitch's tools against this one."""

    def tool(self, *words: object, check: bool = True, stdin: str = "") -> str:
        return run(*self.command(*words), check=check, stdin=stdin)

    def vsctl(self, *words: object) -> str:
        return self.tool("ovs-vsctl", "--timeout=50", *words)

    def ofctl(self, *words: object, stdin: str = "") -> str:
        return self.tool("ovs-ofctl", "-O", "OpenFlow13", *words, stdin=stdin)

    def appctl(self, *words: object) -> str:
        return self.tool("ovs-appctl", "-t", self.folder / "vswitchd.ctl", *words)

    def add_bridge(self, name: str, interfaces: dict[int, str], *settings: str,
                   columns: Mapping[int, list[str]] | None = None) -> None:
        """`columns` are further settings of the interfaces."""
        self.vsctl(*self.bridge_words(name, interfaces, *settings, columns=columns))

    def bridge_words(self, name: str, interfaces: dict[int, str], *settings: str,
                     columns: Mapping[int, list[str]] | None = None) -> list[str]:
        """What `add_bridge` tells ovs-vsctl."""
        # Without fail_mode=secure a bridge that has no controller becomes a learning switch, and loops.
        words = ["add-br", name, "--", "set", "Bridge", name, f"datapath_type={self.datapath_type}",
                 "fail_mode=secure", "protocols=OpenFlow13", "other_config:disable-in-band=true", *settings]
        for number, interface in interfaces.items():
            words += ["--", "add-port", name, interface, "--", "set", "Interface", interface,
                      f"ofport_request={number}", *(columns or {}).get(number, [])]
        return words

    def set_controllers(self, bridge: str, targets: list[str]) -> None:
        self.vsctl(*self.controller_words(bridge, targets))

    @staticmethod
    def controller_words(bridge: str, targets: list[str]) -> list[str]:
        """What `set_controllers` tells ovs-vsctl."""
        records = [f"@{bridge}-{index}" for index in range(len(targets))]
        words = ["set", "Bridge", bridge, f"controller=[{','.join(records)}]"]
        for record, target in zip(records, targets):
            words += ["--", f"--id={record}", "create", "Controller", f'target="{target}"', "max_backoff=1000"]
        return words


class UserSpaceDatapath(OpenVSwitch):
    datapath_type = "netdev"
    options: tuple[str, ...] = ()

    def __init__(self, folder: Path, enter: Sequence[str] = ()) -> None:
        """`enter` are the words before a command that run it in the network namespace of the interfaces."""
        super().__init__(folder)
        self._enter = enter
        self.database = Daemon(folder, "ovsdb-server")
        self.vswitchd = Daemon(folder, "ovs-vswitchd")
        self.environment = {f"OVS_{kind}DIR": str(folder) for kind in ("RUN", "LOG", "DB", "SYSCONF")}

    def start(self) -> None:
        self.folder.mkdir(parents=True)
        run("ovsdb-tool", "create", self.folder / "conf.db")
        self.database.start(["ovsdb-server", "conf.db", "--remote=punix:db.sock"], self.environment)
        wait_for((self.folder / "db.sock").exists, f"ovsdb-server; see {self.database.output}", interval=0.02)
        # Two tags must be allowed before the first bridge exists, or cached flows ignore rule changes.
        self.vsctl("--no-wait", "init", "--", "set", "Open_vSwitch", ".", "other_config:vlan-limit=2",
                   "other_config:n-handler-threads=1", "other_config:n-revalidator-threads=1")
        self.start_vswitchd()

    def start_vswitchd(self) -> None:
        self.vswitchd.start_high_priority(
            [*self._enter, "ovs-vswitchd", "--disable-system", "--unixctl=vswitchd.ctl", *self.options],
            self.environment)

    def stop(self) -> None:
        """Works from any process, and does nothing if there is nothing to stop."""
        if self.vswitchd.pid:
            # --cleanup also deletes the bridges' tap interfaces.
            self.tool("ovs-appctl", "-T", "10", "-t", self.folder / "vswitchd.ctl", "exit", "--cleanup", check=False)
        self.vswitchd.stop()
        self.database.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def command(self, *words: object) -> list[str]:
        return ["env", f"OVS_RUNDIR={self.folder}", *map(str, words)]


class DummyDatapath(UserSpaceDatapath):
    """Forwards as in user space, but its ports are not the kernel's interfaces, so it holds hundreds of bridges."""

    datapath_type = "dummy"
    options = ("--enable-dummy",)
