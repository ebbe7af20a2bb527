"""`tools/lab campaign`: seeded faults under traffic and writes, counting duplicates, leaks and lost writes."""
import argparse
import shutil
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from . import faults, packages, partition, session, topology
from .campus import Campus
from .karaf import Node, Storage
from .statuses import Statuses
from .storage_faults import StorageFaults
from .system import ROOT, LabError, say, wait_for
from .traffic import Traffic

TOPOLOGY = ROOT / "examples/campaign.yaml"


class Writes:
    """Keeps changing the configuration through each node in turn, and remembers what was acknowledged.

    Each write gives a rising number to one of some switches that do not exist.
    """

    SWITCHES = 512
    INTERVAL = 1.0

    def __init__(self, campus: Campus) -> None:
        self._campus = campus
        self._latest: dict[str, int] = {}
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._write, daemon=True)
        self.acknowledged = 0
        self.lost: set[int] = set()

    def __enter__(self) -> "Writes":
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._stopped.set()
        self._thread.join()

    def _write(self) -> None:
        nodes = self._campus.controller.nodes
        for number in range(1, 0x10000):
            if self._stopped.wait(self.INTERVAL):
                return
            device = f"of:ffff{number % self.SWITCHES:012x}"
            with suppress(LabError):
                replace(nodes[number % len(nodes)].rest, timeout=2).call(
                    "PATCH", "config", {"rbridges": {device: {"treeRootPriority": number}}})
                self._latest[device] = number
                self.acknowledged += 1

    def check(self) -> None:
        """Every node must have every write that was acknowledged before now."""
        expected = dict(self._latest)
        for node in self._campus.controller.nodes:
            config: dict[str, Any] = wait_for(lambda: dict(node.rest.poll("config") or {}),
                                              f"{node.name} to give the configuration", 60)
            stored = config.get("rbridges", {})
            self.lost |= {number for device, number in expected.items()
                          if stored.get(device, {}).get("treeRootPriority", 0) < number}


@dataclass
class Result:
    faults: Counter[str] = field(default_factory=Counter)
    frames: int = 0
    duplicates: int = 0
    leaks: int = 0
    writes: int = 0
    writes_lost: int = 0
    #: Frames that did not arrive although the campus had recovered.
    undelivered: int = 0
    #: How often frames were counted under a healthy status.
    healthy_samples: int = 0
    #: Why the campaign ended early.
    failure: str = ""

    @property
    def passed(self) -> bool:
        return not (self.duplicates or self.leaks or self.writes_lost or self.undelivered or self.failure)

    def counting(self, traffic: Traffic) -> "Result":
        """This result with the final counts of the traffic."""
        return replace(self, frames=traffic.sent, duplicates=traffic.duplicates.total(), leaks=traffic.leaks.total())


def wait_recovered(campus: Campus, traffic: Traffic) -> None:
    """Waits until traffic flows, and every node says that the campus has converged with all its trunks."""
    seen: dict[str, Any] = {}

    def recovered() -> bool:
        for node in campus.controller.nodes:
            seen.clear()
            seen.update(faults.status(node), asked=node.name)
            if not (seen.get("converged") and seen["trunks"] == len(campus.topology.trunks)):
                return False
        return True

    for _ in range(2):
        wait_for(recovered, lambda: f"the campus to converge: {seen}", faults.TIMEOUT_SECONDS, 0.2)
        traffic.wait_flowing(faults.TIMEOUT_SECONDS)


def inject(drawn: Iterable[Callable[[], str]], traffic: Traffic, recover: Callable[[], list[str]]) -> Result:
    """Prints a line for each fault, once `recover` has returned after it. That gives further lines, for any harm."""
    result = Result()
    try:
        recover()
        for number, fault in enumerate(drawn, 1):
            started = time.monotonic()
            duplicates, leaks = traffic.duplicates.copy(), traffic.leaks.copy()
            result.failure = f"fault {number}, {faults.name_of(fault)}"
            what = fault()
            result.failure = f"fault {number}, {what}"
            harm = recover()
            result.faults[faults.name_of(fault)] += 1
            print(f"{number:4} {time.monotonic() - started:5.1f} s  {what}", flush=True)
            for kind, new in (("duplicated", traffic.duplicates - duplicates), ("leaked", traffic.leaks - leaks)):
                harm += [f"{kind.upper()}: {frames} from {path}" for path, frames in new.items()]
            for line in harm:
                print(f"              {line}", flush=True)
        result.failure = ""
    except LabError as error:
        result.failure = f"{result.failure or 'before the first fault'}: {error}"
    return result


def run(campus: Campus, count: int, seed: int, only: str = "") -> Result:
    faults.require_cluster(campus)
    if campus.settle_time():
        faults.patch(campus.rest, campus.settle_time())
    storage_fails = len(campus.controller.storage_nodes) >= 3
    with Traffic(campus) as traffic, Writes(campus) as writes:
        statuses = Statuses(campus, traffic)

        def recover() -> list[str]:
            lost = writes.lost.copy()
            wait_recovered(campus, traffic)
            if storage_fails:
                statuses.check("after the fault")
            writes.check()
            return statuses.take() + ([f"LOST: writes {sorted(writes.lost - lost)}"] if writes.lost != lost else [])

        seeded = StorageFaults(campus, seed, traffic, statuses) if storage_fails else faults.Faults(campus, seed)
        seeded.keep_only(only)
        result = inject(seeded.draw(count), traffic, recover)
    for switch in campus.switches.values() if result.failure else []:
        try:
            switch.check_running()
        except LabError as error:
            result.failure += f"\n{error}"
    return replace(result.counting(traffic), writes=writes.acknowledged, writes_lost=len(writes.lost),
                   healthy_samples=statuses.samples, undelivered=statuses.undelivered)


def keep_logs(nodes: Iterable[Node], storage: Iterable[Storage] = ()) -> None:
    folder = Path(tempfile.mkdtemp(prefix="trill-campaign-"))
    for node in nodes:
        shutil.copytree(node.log.parent, folder / node.name)
    for each in storage:
        shutil.copy(each.output, folder)
    say(f"The nodes' logs are kept in {folder}")


def summarize(result: Result, count: int, further: str) -> int:
    """Prints the totals with one further line, and returns the command's exit status."""
    kinds = ", ".join(f"{times} {name}" for name, times in sorted(result.faults.items()))
    print(f"Converged after {result.faults.total()} of {count} faults: {kinds}")
    print(f"{result.frames} frames sent: {result.duplicates} duplicates, {result.leaks} leaks")
    print(further)
    if result.failure:
        print(f"FAILED at {result.failure}")
    return 0 if result.passed else 1


def main(options: argparse.Namespace) -> int:
    packages.install(["nftables"])
    if not options.no_build:
        packages.build()
    partition.heal()
    with session.session(topology.load(TOPOLOGY), False, options.switch, options.nodes or 3,
                         options.southbound, options.storage_nodes) as campus:
        say(f"Running {options.faults} faults with seed {options.seed}")
        result = run(campus, options.faults, options.seed, options.only)
        if not result.passed:
            keep_logs(campus.controller.nodes, campus.controller.storage_nodes)
    further = f"{result.writes} writes acknowledged: {result.writes_lost} lost"
    if result.healthy_samples:
        further += f"\n{result.healthy_samples} samples under a healthy status: {result.undelivered} frames lost"
    return summarize(result, options.faults, further)
