"""The way to one Open vSwitch: its database, and the daemon ovs-vswitchd."""
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from . import SwitchError
from .database import TABLES, Database
from .programs import ProgramFailed, run

DEFAULT_RUNDIR = "/var/run/openvswitch"
_READ_TIMEOUT = "--timeout=20"
_WRITE_SECONDS = 60
# The rule of table PORT that admits encapsulated frames from a trunk to table NICKNAME.
_TRUNK_RULE = re.compile(r"\bmpls,(?:\S*,)?in_port=(\d+)\b.* actions=\S*goto_table:58$", re.MULTILINE)


@dataclass(frozen=True)
class Daemon:
    """A running ovs-vswitchd."""

    socket: Path
    version: tuple[int, ...]

    def features(self, bridge: str) -> dict[str, str] | None:
        """What the bridge's datapath was found to support when it started. None if the bridge is not running."""
        try:
            shown = _appctl(self.socket, "dpif/show-dp-features", bridge)
        except ProgramFailed:
            return None
        return dict(re.findall(r"^(.+): (.*)$", shown, re.MULTILINE))

    def trunk_numbers(self, bridge: str) -> set[int]:
        """The ports that the campus now uses as trunks. A bridge that refuses OpenFlow 1.3 and later has none."""
        try:
            rules = run("ovs-ofctl", _READ_TIMEOUT, "--protocols=OpenFlow13,OpenFlow14,OpenFlow15", "--no-names",
                        "dump-flows", f"unix:{self.socket.parent / bridge}.mgmt", "table=0,mpls")
        except ProgramFailed:
            return set()
        return set(map(int, _TRUNK_RULE.findall(rules)))


def _appctl(socket: Path, *words: str) -> str:
    return run("ovs-appctl", _READ_TIMEOUT, f"--target={socket}", "--", *words)


class OpenVSwitch:
    def __init__(self, db: str | None) -> None:
        """`db` is the value of --db. With it, the default folder is not searched: it may be another Open vSwitch's."""
        named = os.environ.get("OVS_RUNDIR")
        rundir = Path(named or DEFAULT_RUNDIR).absolute()
        #: Where ovs-vswitchd may have its sockets.
        self.folders = [rundir] if named else []
        if db is not None and re.fullmatch(r"tcp:(127\.[\d.]+|\[::1\]|localhost):\d+", db):
            self.db = db
        elif db is not None and (not db or re.match(r"\w+:", db) and not db.startswith("unix:")):
            raise SwitchError(f"--db '{db}' is not a socket of this machine. Run the command on the switch's machine, "
                              "and give unix:FILE or tcp:127.0.0.1:PORT")
        else:
            # As for ovs-vsctl, what follows unix: is relative to the run folder.
            socket = Path(db).absolute() if db and not db.startswith("unix:") else (
                rundir / (db or "db.sock").removeprefix("unix:"))
            self.db = f"unix:{socket}"
            self.folders = list(dict.fromkeys([socket.parent, *self.folders]))

    def read(self) -> Database:
        try:
            return Database(run("ovs-vsctl", f"--db={self.db}", _READ_TIMEOUT, "--format=json", "--data=json",
                                *(word for table in TABLES for word in ("--", "list", table))))
        except ProgramFailed as failure:
            if "Permission denied" in str(failure):
                raise SwitchError(f"no permission to use Open vSwitch's database at {self.db}. Run the command as "
                                  "root") from None
            raise SwitchError(f"Open vSwitch's database does not answer at {self.db}. Start Open vSwitch, or give its "
                              f"place with --db or $OVS_RUNDIR. The error was: {failure}") from None

    def write(self, commands: Iterable[Sequence[str]], wait: bool) -> None:
        """Runs commands of ovs-vsctl as one transaction. With `wait`, returns when ovs-vswitchd has applied them."""
        try:
            run("ovs-vsctl", f"--db={self.db}", f"--timeout={_WRITE_SECONDS}", *([] if wait else ["--no-wait"]),
                *(word for command in commands for word in ("--", *command)))
        except ProgramFailed as failure:
            if re.search("terminating with signal|ended with status -", str(failure)):
                raise SwitchError(f"Open vSwitch did not confirm the changes in {_WRITE_SECONDS} s. They may be "
                                  "stored: run trillctl switch check") from None
            raise SwitchError(f"Open vSwitch refused the changes: {failure}") from None

    def daemon(self) -> Daemon | None:
        """None if no ovs-vswitchd answers. One that was killed leaves its socket behind."""
        for folder in self.folders:
            try:
                names = sorted(name for name in os.listdir(folder) if fnmatch(name, "*vswitchd*.ctl"))
            except FileNotFoundError:
                continue
            except OSError as error:
                raise SwitchError(f"cannot read {folder}: {error.strerror}") from None
            for name in names:
                try:
                    version = re.search(r"(\d+)\.(\d+)\.(\d+)", _appctl(folder / name, "version"))
                except ProgramFailed as failure:
                    if "Permission denied" in str(failure):
                        raise SwitchError(f"no permission to use {folder / name}. Run the command as root") from None
                    continue
                if version:
                    return Daemon(folder / name, tuple(map(int, version.groups())))
        return None
