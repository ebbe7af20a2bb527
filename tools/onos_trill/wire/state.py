"""Which interfaces have an adapter: a folder with one record for each, shared by the commands and the agent."""
import dataclasses
import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import libbpf
from .application import Application
from .settings import Maps, View


@dataclasses.dataclass(frozen=True)
class Programs:
    """How the kernel knows one adapter."""

    ifindex: int
    xdp_id: int
    map_ids: dict[str, int]

    def are_attached(self) -> bool:
        """Both of them: with XDP alone, a marked port would send the carriage."""
        return libbpf.xdp_program_id(self.ifindex) == self.xdp_id and libbpf.has_tc_egress(self.ifindex)

    def detach(self) -> None:
        """Takes away whatever is left of them, the mark first."""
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

    @property
    def maps(self) -> Maps:
        return Maps(self.programs.map_ids)

    def update(self, view: View | None) -> None:
        self.maps.update(view, self.mark, self.mark_above)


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

    def adapters(self) -> dict[str, Adapter]:
        """By interface."""
        records = [json.loads(file.read_text()) for file in sorted(self.folder.glob("*.json"))]
        return {record["interface"]: Adapter(**record | {"application": Application(**record["application"]),
                                                         "programs": Programs(**record["programs"])})
                for record in records}

    def save(self, adapter: Adapter) -> None:
        draft = self.folder / "draft"
        with open(draft, "w", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            json.dump(dataclasses.asdict(adapter), file)
        draft.replace(self._record(adapter))

    def remove(self, adapter: Adapter) -> None:
        adapter.programs.detach()
        self._record(adapter).unlink(missing_ok=True)

    def _record(self, adapter: Adapter) -> Path:
        return self.folder / f"{adapter.interface}.json"
