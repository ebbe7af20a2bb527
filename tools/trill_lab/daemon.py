"""Processes that outlive the command that started them."""
import os
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from .system import LabError, wait_for

#: Switches get the processor before ONOS does, because a starved switch goes on using rules that were removed.
NICENESS = -10


def identity(pid: int) -> str | None:
    """Text that identifies a live process even if its ID is reused, or None if the process has ended."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    state, threads, start_time = fields[0], fields[17], fields[19]
    # The first thread of a dying process is a zombie while the others still hold its sockets.
    if state == "Z" and threads == "1":
        return None
    return f"{pid} {start_time} {Path('/proc/sys/kernel/random/boot_id').read_text().strip()}"


class Daemon:
    """A process known by NAME.pid in a folder, with its output in NAME.out."""

    def __init__(self, folder: Path, name: str) -> None:
        self.name = name
        self.folder = folder
        #: A group ID for the process, by which a firewall rule can tell its connections. Only root can give one.
        self.group: int | None = None
        self.output = folder / f"{name}.out"
        self._record = folder / f"{name}.pid"

    @property
    def pid(self) -> int | None:
        """None unless the very process that was started is still running."""
        try:
            record = self._record.read_text()
            pid = int(record.split()[0])
        except (FileNotFoundError, IndexError, ValueError):
            return None
        return pid if identity(pid) == record else None

    @property
    def paused(self) -> bool:
        with suppress(OSError):
            return Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()[0] == "T"
        return False

    def start(self, command: Sequence[object], environment: Mapping[str, str] | None = None,
              descriptors: Sequence[int] = ()) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        with self.output.open("wb") as output:
            try:
                process = subprocess.Popen(
                    [str(word) for word in command], cwd=self.folder, env={**os.environ, **(environment or {})},
                    stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True,
                    pass_fds=descriptors, group=self.group if os.geteuid() == 0 else None)
            except FileNotFoundError:
                raise LabError(f"{command[0]} is not installed") from None
        self._record.write_text(identity(process.pid) or "")

    def start_high_priority(self, command: Sequence[object], environment: Mapping[str, str] | None = None) -> None:
        self.start(["nice", "-n", NICENESS, *command], environment)
        with suppress(OSError):
            # Where the kernel schedules by session, a process's own niceness counts only within that.
            Path(f"/proc/{self.pid}/autogroup").write_text(str(NICENESS))

    def check(self) -> None:
        """Fails with the end of the process's output if it has ended."""
        if self.pid is None:
            tail = self.output.read_text(errors="replace").strip().splitlines()[-15:] if self.output.exists() else []
            raise LabError("\n".join([f"{self.name} has ended; see {self.output}", *tail]))

    def signal(self, number: int) -> None:
        pid = self.pid
        if pid is not None:
            with suppress(ProcessLookupError):
                os.kill(pid, number)

    def kill(self) -> None:
        self.signal(signal.SIGKILL)
        wait_for(lambda: self.pid is None, f"{self.name} to die", interval=0.02)
        self._record.unlink(missing_ok=True)

    def stop(self, grace: float = 10) -> None:
        self.signal(signal.SIGTERM)
        self.signal(signal.SIGCONT)
        with suppress(LabError):
            wait_for(lambda: self.pid is None, f"{self.name} to end", grace, interval=0.02)
        self.kill()
