"""TCP between two leaves over four spines, beside RSTP, which blocks three of them."""
import json
from collections.abc import Iterator

from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.system import wait_for

from .campuses import SHORT_TIMERS, leaf_spine, running
from .report import Figure, Row

#: Slow enough that the trunks are the limit, and not the processor that all the switches share.
TRUNK_MBITS = 20
FLOWS = 32

#: Open vSwitch sends on all ports through one socket. Longer queues would fill its buffer, and starve each other.
QUEUE = "24k"


def bisection(controller: Controller, quick: bool) -> Iterator[Row]:
    figures = []
    for rstp in (False, True):
        with running(controller, leaf_spine(4, 2) | {"config": SHORT_TIMERS}, rstp) as campus:
            for cable in campus.topology.trunks:
                for end in cable:
                    campus.run(end.node, "tc", "qdisc", "replace", "dev", end.interface, "root", "tbf",
                               "rate", f"{TRUNK_MBITS}mbit", "burst", "32k", "limit", QUEUE)
            figures.append(Figure([_mbits(campus, 5201 + trial) for trial in range(1 if quick else 3)], "Mbit/s"))
    yield Row(f"{FLOWS} TCP flows between leaves over four spines, trunks of {TRUNK_MBITS} Mbit/s", figures[0], "RSTP",
              figures[1], at_least=3.5)


def _mbits(campus: Campus, port: int) -> float:
    campus.spawn("h2", "iperf3", "--server", "--one-off", "--interval", 0, "--port", port)
    wait_for(lambda: campus.run("h2", "ss", "-Hltn", f"sport = {port}"), "iperf3 to listen")
    result = campus.run("h1", "iperf3", "--client", campus.hosts["h2"].address(), "--port", port, "--parallel", FLOWS,
                        "--omit", 1, "--time", 4, "--json")
    return float(json.loads(result)["end"]["sum_received"]["bits_per_second"]) / 1e6
