"""Which interfaces have an adapter: a folder with one record for each, shared by the commands and the agent."""
import dataclasses
import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from . import cause, libbpf
from .application import Application
from .settings import Maps, View


@dataclasses.dataclass(frozen=True)
class Programs:
    """The kernel's IDs of one adapter's interface, XDP program and maps."""

    ifindex: int
    xdp_id: int
    map_ids: dict[str, int]

    def are_attached(self) -> bool:
        """Whether both programs are. With XDP alone, a marked port would send MPLS on a TRILL trunk."""
        return libbpf.xdp_program_id(self.ifindex) == self.xdp_id and libbpf.has_tc_egress(self.ifindex)

    def detach(self) -> None:
        """Removes whichever programs are left. The XDP program goes first, because it writes the mark."""
        if libbpf.xdp_program_id(self.ifindex) == self.xdp_id:
            libbpf.detach_xdp(self.ifindex)
        libbpf.detach_tc_egress(self.ifindex)


@dataclasses.dataclass
class Adapter:
    interface: str
    port: str
    application: Application
    programs: Programs
    #: The port's secret, or None once it is withdrawn.
    mark: str | None
    #: In Mbit/s.
    mark_above: float | None
    #: If the service has attached the adapter, the digest of its programs' sources.
    service_digest: str | None = None

    @property
    def maps(self) -> Maps:
        return Maps(self.programs.map_ids)

    def update(self, view: View | None) -> None:
        self.maps.update(view, self.mark, self.mark_above)


def _serialize(adapter: Adapter) -> dict[str, Any]:
    """It leaves out the later keys unless they are used, because an agent of release 1.0.0 may still be running."""
    return dataclasses.asdict(adapter, dict_factory=lambda pairs: {
        key: value for key, value in pairs if value is not None or key not in ("ca_file", "service_digest")})


def _parse(record: Any) -> Adapter:
    adapter = Adapter(**record | {"application": Application(**record["application"]),
                                  "programs": Programs(**record["programs"])})
    # These serve all the adapters of an application together, so one bad value would stop them all.
    if not all(isinstance(each, str) for each in (adapter.interface, adapter.port, *record["application"].values())):
        raise TypeError("the interface, port, URLs and login must be text")
    if not isinstance(adapter.programs.ifindex, int):
        raise TypeError("the interface's index must be a number")
    return adapter


class State:
    """The records hold a login, so only root can read the folder."""

    def __init__(self, folder: Path | None) -> None:
        # Interface names mean something in one network namespace only.
        self.folder = (folder or Path(f"/run/trill-wire/net-{os.stat('/proc/self/ns/net').st_ino}")).resolve()

    def create(self) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Held while a record or its maps change."""
        with (self.folder / "state.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def claim(self, name: str) -> IO[str] | None:
        """Takes a lock by which a process shows that it runs. Returns None if another process has it."""
        with self.locked():
            return self._try_lock(name)

    def is_claimed(self, name: str) -> bool:
        with self.locked():
            if lock := self._try_lock(name):
                lock.close()
        return lock is None

    def _try_lock(self, name: str) -> IO[str] | None:
        lock = (self.folder / name).open("w")
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return lock
        except BlockingIOError:
            lock.close()
            return None

    def read(self) -> tuple[dict[str, Adapter], dict[str, str]]:
        """Returns the adapters, and why each other record cannot be read. Both are by interface."""
        adapters, unreadable = {}, {}
        for file in sorted(self.folder.glob("*.json")):
            try:
                adapters[file.stem] = _parse(json.loads(file.read_text()))
            except FileNotFoundError:
                pass  # Another process has just removed the adapter.
            except OSError as error:
                unreadable[file.stem] = cause(error)
            except (ValueError, TypeError, KeyError, RecursionError) as error:
                unreadable[file.stem] = f"{file} is damaged ({cause(error)}): delete it, and attach again"
        return adapters, unreadable

    def adapters(self) -> dict[str, Adapter]:
        """By interface, those whose records can be read."""
        return self.read()[0]

    def is_empty(self) -> bool:
        return not any(self.folder.glob("*.json"))

    def save(self, adapter: Adapter) -> None:
        draft = self.folder / "draft"
        with open(draft, "w", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            json.dump(_serialize(adapter), file)
        draft.replace(self._record(adapter))

    def remove(self, adapter: Adapter) -> None:
        adapter.programs.detach()
        self._record(adapter).unlink(missing_ok=True)

    def _record(self, adapter: Adapter) -> Path:
        return self.folder / f"{adapter.interface}.json"
