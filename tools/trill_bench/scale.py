"""How the controller's work grows with the number of switches: from the start, at rest, and for a new leader."""
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from trill_lab.controller import Controller
from trill_lab.karaf import Node
from trill_lab.rest import ONOS
from trill_lab.system import LabError, say, wait_for

from . import processes
from .controllers import new_controller
from .dummy_campus import DummyCampus, dummy_campus
from .report import Figure, Row

SIZES = (50, 200)
QUICK_SIZES = (4, 16)
SMALLEST, LARGEST = 4, 1000

#: The targets are for a campus that is this many times as large as the first.
GROWTH = 4

#: At every size. One thread of Open vSwitch serves all bridges, and cannot carry the default probes of 200.
PROBE_SECONDS = 2

HEAP_GIB = 4
NODES = 3
TIMEOUT_SECONDS = 420
POLL_SECONDS = 0.25

#: The longest time between two polls of a switch's rules, so that each sample has all kinds of periodic work.
REST_SECONDS = 60
REST_SAMPLES = 2
QUICK_REST_SECONDS = 10
PROFILED_POOLS = 8

START = "From the switches' first connection to converged"
REST = f"ONOS's processor time at rest, with probes every {PROBE_SECONDS} s"
LEADER = "From the leader's death to converged"
TARGETS = {START: 5, REST: 4.5, LEADER: 5}


@dataclass
class Results:
    """Of one size."""

    switches: int
    figures: dict[str, Figure] = field(default_factory=dict)
    #: The percent of a core that each pool of threads takes at rest.
    profile: Counter[str] = field(default_factory=Counter)


def scale(quick: bool, sizes: Sequence[int] | None = None) -> Iterator[Row]:
    results = [Results(size) for size in sizes or (QUICK_SIZES if quick else SIZES)]
    for each in results:
        measure_one_node(each, quick)
        yield from rows(each, results[0], list(each.figures))
        yield from profile_rows(each, results[0])
    for each in results:
        measure_new_leader(each)
        yield from rows(each, results[0], [LEADER])


def rows(results: Results, first: Results, works: list[str]) -> Iterator[Row]:
    for work in works:
        name, figure = f"{work}, {results.switches} switches", results.figures[work]
        if results is first:
            yield Row(name, figure)
        else:
            yield Row(name, figure, f"{first.switches} switches", first.figures[work],
                      at_most=TARGETS.get(work) if results.switches == GROWTH * first.switches else None)


def profile_rows(results: Results, first: Results) -> Iterator[Row]:
    for pool, percent in results.profile.most_common(PROFILED_POOLS):
        yield Row(f"At rest, {results.switches} switches: the threads `{pool}`", Figure([percent], "% of a core"),
                  f"{first.switches} switches", None if results is first else Figure([first.profile[pool]], "%"))


@contextmanager
def _lab(switches: int, nodes: int) -> Iterator[tuple[Controller, DummyCampus]]:
    """Each size gets new JVMs, so that none is warmer than another."""
    say(f"Starting {switches} switches under {nodes} node(s)")
    with (new_controller(nodes, heap_gib=HEAP_GIB) as controller,
          dummy_campus(controller.state.parent / "ovs", switches) as campus):
        controller.rest.put("config", {"probeInterval": PROBE_SECONDS})
        processes.wait_idle(controller.running)
        yield controller, campus


def _converge(controller: Controller, campus: DummyCampus) -> float:
    start = time.monotonic()
    campus.connect([node.openflow for node in controller.nodes])
    return _wait_forwarding(controller, campus) - start


def _wait_forwarding(controller: Controller, campus: DummyCampus) -> float:
    """Gives the time at which the status said converged, under nodes that run. Frames then prove it."""
    status: dict[str, Any] = {}
    alive = {node.name for node in controller.running}

    def converged() -> bool:
        campus.ovs.vswitchd.check()
        status.update(controller.rest.poll("status") or {"converged": False})
        if not (status["converged"] and status["leader"] in alive
                and (status["rbridges"], status["trunks"]) == (len(campus.switches), campus.trunks)):
            return False
        return all(switch.get("master") in alive for switch in _installations(controller))

    wait_for(converged, lambda: f"the campus to converge: {str(status)[:2000]}", TIMEOUT_SECONDS, POLL_SECONDS)
    reached = time.monotonic()
    campus.prove()
    return reached


def _installations(controller: Controller) -> list[Any]:
    return controller.rest.items(f"installations?limit={LARGEST}")


def measure_one_node(results: Results, quick: bool) -> None:
    with _lab(results.switches, 1) as (controller, campus):
        node, figures = controller.nodes[0], results.figures
        before = processes.processor_seconds(node)
        figures[START] = Figure([_converge(controller, campus)], "s")
        figures["ONOS's processor time until then"] = Figure([processes.processor_seconds(node) - before], "s")
        say(f"Converged after {figures[START]}")

        seconds, samples = (QUICK_REST_SECONDS, 1) if quick else (REST_SECONDS, REST_SAMPLES)
        # The first polls still confirm what was written, and the JVM still compiles.
        time.sleep(seconds)
        written = _written(controller)
        rests = [_rest(node, seconds) for _ in range(samples)]
        if _written(controller) != written or not controller.rest.get("status")["converged"]:
            raise LabError(f"the campus of {results.switches} switches was not at rest while it was measured")
        campus.prove()
        figures[REST] = Figure([total for total, _ in rests], "% of a core")
        for _, pools in rests:
            results.profile.update({pool: percent / samples for pool, percent in pools.items()})
        figures["Rules in all"] = Figure([sum(switch["rules"] for switch in _installations(controller))], "rules")
        figures["ONOS's heap after a full collection"] = Figure([processes.live_heap_mib(node)], "MiB")


def _written(controller: Controller) -> int:
    return sum(switch["written"] for switch in _installations(controller))


def _rest(node: Node, seconds: float) -> tuple[float, dict[str, float]]:
    """The percent of a core that the node takes, in all and by pool of threads."""
    start, total, pools = time.monotonic(), processes.processor_seconds(node), processes.seconds_by_pool(node)
    time.sleep(seconds)
    percent = 100 / (time.monotonic() - start)
    return ((processes.processor_seconds(node) - total) * percent,
            {pool: (used - pools.get(pool, 0)) * percent for pool, used in processes.seconds_by_pool(node).items()})


def measure_new_leader(results: Results) -> None:
    """The nodes share the switches equally, so a third of them also get a new master."""
    with _lab(results.switches, NODES) as (controller, campus):
        _converge(controller, campus)
        controller.rest.request("GET", ONOS + "mastership")

        def balanced() -> bool:
            shares = Counter(switch.get("master") for switch in _installations(controller))
            return all(shares[node.name] >= results.switches // NODES for node in controller.nodes)

        wait_for(balanced, "the nodes to share the switches", TIMEOUT_SECONDS, 1)
        _wait_forwarding(controller, campus)
        name = controller.rest.get("status")["leader"]
        leader = next(node for node in controller.nodes if node.name == name)
        start = time.monotonic()
        leader.kill()
        results.figures[LEADER] = Figure([_wait_forwarding(controller, campus) - start], "s")
