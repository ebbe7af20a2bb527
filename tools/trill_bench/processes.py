"""What the kernel and the JVM say of a running process."""
import os
import re
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from trill_lab.daemon import Daemon
from trill_lab.system import LabError, run, wait_for

TICKS_A_SECOND = os.sysconf("SC_CLK_TCK")

#: Processes are idle when together they use less than this share of a core for this long.
IDLE_SHARE = 0.25
IDLE_SECONDS = 0.4


@dataclass(frozen=True)
class Task:
    """A process or a thread."""

    #: At most 15 characters, as the kernel shortens it.
    name: str
    processor_ticks: int
    #: In seconds of `time.CLOCK_BOOTTIME`.
    started: float


def _task(folder: Path) -> Task:
    name, _, rest = (folder / "stat").read_text().partition("(")[2].rpartition(")")
    fields = rest.split()
    return Task(name, int(fields[11]) + int(fields[12]), int(fields[19]) / TICKS_A_SECOND)


def threads(pid: int) -> Iterator[Task]:
    for folder in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):
            yield _task(folder)


def pid_of(daemon: Daemon) -> int:
    """Fails with the end of its output if it has ended."""
    daemon.check()
    return daemon.pid or 0


def processor_seconds(daemon: Daemon) -> float:
    """Since it started, with its threads that have ended."""
    return _task(Path(f"/proc/{pid_of(daemon)}")).processor_ticks / TICKS_A_SECOND


def seconds_by_pool(daemon: Daemon) -> dict[str, float]:
    """The processor time of its live threads. Those whose names differ only in a number count together."""
    pools: dict[str, float] = defaultdict(float)
    for thread in threads(pid_of(daemon)):
        pools[re.sub(r"[-#\d ]+$", "", thread.name)] += thread.processor_ticks / TICKS_A_SECOND
    return dict(pools)


def wait_idle(daemons: Sequence[Daemon]) -> None:
    """Waits until they have finished what the last change started, so that the next figure does not include that."""
    def used() -> float:
        return sum(map(processor_seconds, daemons))

    def idle() -> bool:
        before = used()
        time.sleep(IDLE_SECONDS)
        return used() - before < IDLE_SHARE * IDLE_SECONDS

    wait_for(idle, f"{', '.join(daemon.name for daemon in daemons)} to go idle", 300, 0)


def live_heap_mib(jvm: Daemon) -> float:
    """The size of the objects that remain after a full collection, which the class histogram begins with."""
    home = os.environ.get("JAVA_HOME")
    return histogram_mib(run(f"{home}/bin/jcmd" if home else "jcmd", pid_of(jvm), "GC.class_histogram", timeout=300))


def histogram_mib(histogram: str) -> float:
    total = re.search(r"^Total +\d+ +(\d+)$", histogram, re.MULTILINE)
    if not total:
        raise LabError(f"jcmd gave no total of the heap: {histogram[-500:]}")
    return int(total[1]) / (1 << 20)
