"""`tools/lab peer-campaign`: seeded faults in two campuses that peer, counting duplicates, leaks and losses."""
import argparse
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from . import campaign, faults, packages, session, topology, wire
from .campus import Campus
from .system import ROOT, say, wait_for
from .traffic import Traffic
from .two_campuses import TwoCampuses

TOPOLOGY = ROOT / "examples/two-campuses.yaml"

#: The frames a second of each stream.
RATE = 20
#: How many frames in a row each stream must deliver after a fault.
SAMPLE = 10


@contextmanager
def paused(campus: Campus) -> Iterator[None]:
    with ExitStack() as stack:
        for node in campus.controller.nodes:
            stack.enter_context(faults.paused(node))
        yield


@contextmanager
def killed(campus: Campus) -> Iterator[None]:
    campus.controller.down()
    try:
        yield
    finally:
        campus.controller.up()


def wait_alone(campus: Campus) -> None:
    """Waits until a campus has given up all its foreign neighbours, and has converged without them."""
    wait_for(lambda: not any(each["carriesData"] for each in campus.rest.items("isis/neighbours")),
             lambda: f"{campus.rest.url} to give up {campus.rest.items('isis/neighbours')}", 90, 0.2)
    campus.settle()


class PeerFaults(faults.SeededFaults):
    """The faults of two campuses. It also counts the frames that are lost when none should be."""

    def __init__(self, pair: TwoCampuses, traffic: Traffic, seed: int) -> None:
        super().__init__(pair, seed)
        self.pair = pair
        self.traffic = traffic
        self.undelivered = 0
        self._losses: list[str] = []
        self._holding_time = pair.a.holding_time()
        self.kinds = {self.kill_cluster: 1, self.lose_cluster: 2, self.pause_cluster: 3, self.restart_switch: 4,
                      self.flap_trunk: 7, self.cut_peering_trunk: 5, self.drain_switch: 4, self.move_root: 5,
                      self.move_forwarder: 4}

    def recover(self) -> list[str]:
        """Waits until the campuses agree and every stream flows. Returns a line for each loss since the last call."""
        self._check_delivery()
        losses, self._losses = self._losses, []
        return losses

    def _check_delivery(self, *cut: str) -> None:
        for _ in range(2):
            self.pair.wait_agreed(cut, faults.TIMEOUT_SECONDS)
            self.traffic.wait_flowing(faults.TIMEOUT_SECONDS)
        self._sample()

    def _sample(self, among: list[str] | None = None) -> None:
        for path, count in self.traffic.sample(SAMPLE, among).items():
            self.undelivered += count
            self._losses.append(f"LOST: {count} of {SAMPLE} from {path}")

    def _choose_campus(self) -> tuple[Campus, str]:
        return self.random.choice(list(zip(self.pair.campuses, self.pair.topology.campuses)))

    def _check_survivor(self, lost: Campus) -> None:
        survivor = self.pair.other(lost)
        wait_alone(survivor)
        self.traffic.wait_flowing(faults.TIMEOUT_SECONDS, self.pair.hosts_of(survivor))
        self._sample(self.pair.hosts_of(survivor))

    def kill_cluster(self) -> str:
        campus, name = self._choose_campus()
        with killed(campus):
            self._check_survivor(campus)
        return f"kill the cluster of {name}"

    def lose_cluster(self) -> str:
        campus, name = self._choose_campus()
        with paused(campus):
            self._check_survivor(campus)
        return f"pause the cluster of {name} until the other campus has given it up"

    def pause_cluster(self) -> str:
        campus, name = self._choose_campus()
        seconds = self.random.uniform(0, 1.5 * self._holding_time)
        with paused(campus):
            time.sleep(seconds)
        return f"pause the cluster of {name} for {seconds:.1f} s"

    def restart_switch(self) -> str:
        switch = self.pair.switches[self.random.choice(self.pair.topology.switches)]
        switch.stop()
        self._sleep_up_to(1.5 * self._holding_time)
        switch.start()
        return f"restart {switch.name} empty"

    def cut_peering_trunk(self) -> str:
        """Everything must be delivered over the other trunk, before this one is repaired."""
        port = str(self.random.choice(self.pair.peering))
        how = self.random.choice(["carrier", "silent", "one way"])
        self.pair.cut(port, silent=how == "silent", one_way=how == "one way")
        self._check_delivery(port)
        self.pair.restore(port)
        return f"cut the peering trunk at {port} until both campuses avoid it ({how})"

    def _set(self, switch: str, key: str, value: object) -> None:
        faults.patch(self.pair.campus_of(switch).rest, {"rbridges": {self.pair.device(switch): {key: value}}})

    def drain_switch(self) -> str:
        switch = self.random.choice(self.pair.topology.switches)
        self._set(switch, "drained", True)
        self._check_delivery()
        self._set(switch, "drained", False)
        return f"drain {switch}, and restore it"

    def move_root(self) -> str:
        switch, priority = self.random.choice(self.pair.topology.switches), self.random.randrange(0x8000, 0xFFFF)
        self._set(switch, "treeRootPriority", priority)
        return f"set treeRootPriority of {switch} to {priority}"

    def move_forwarder(self) -> str:
        """The campus that has a LAN's DRB also has its forwarder."""
        lab = self.pair.topology
        lan = self.random.choice(list(lab.lans))
        ports = [str(port) for port in lab.attachments(lan) if port.node in lab.switches]
        chosen = self.random.choice(ports)
        for port in ports:
            faults.patch(self.pair.campus_of(port).rest,
                         {"ports": {self.pair.port(port): {"drbPriority": 100 if port == chosen else 64}}})
        faults.patch(self.pair.campus_of(chosen).rest,
                     {"appointments": [{"port": self.pair.port(chosen), "vlans": "1"}]})
        return f"make {chosen} the DRB and the forwarder of {lan}"


def run(pair: TwoCampuses, count: int, seed: int) -> campaign.Result:
    with Traffic(pair, RATE) as traffic:
        seeded = PeerFaults(pair, traffic, seed)
        result = campaign.inject(seeded.draw(count), traffic, seeded.recover)
    return replace(result.counting(traffic), undelivered=seeded.undelivered)


def main(options: argparse.Namespace) -> int:
    packages.install(wire.PACKAGES)
    if not options.no_build:
        packages.build()
    with session.of_two_campuses(topology.load(TOPOLOGY), False, options.switch, options.nodes,
                                 options.southbound) as pair:
        say(f"Running {options.faults} faults with seed {options.seed}")
        result = run(pair, options.faults, options.seed)
        if not result.passed:
            campaign.keep_logs(node for campus in pair.campuses for node in campus.controller.nodes)
    return campaign.summarize(result, options.faults, f"{result.undelivered} frames lost after a recovery")
