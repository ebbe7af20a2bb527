"""TCP over several shaped cables at once, beside what uses only one of them."""
import itertools
import json
from collections.abc import Iterable, Iterator

from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.system import wait_for
from trill_lab.topology import Port

from .campuses import SHORT_TIMERS, leaf_spine, running, wait_members
from .report import Figure, Row

#: Slow enough that the cables are the limit, and not the processor that all the switches share.
CABLE_MBITS = 20
FLOWS = 32

#: Open vSwitch sends on all ports through one socket. Longer queues would fill its buffer, and starve each other.
QUEUE = "24k"

_tcp_ports = itertools.count(5201)


def bisection(controller: Controller, quick: bool) -> Iterator[Row]:
    figures = []
    for rstp in (False, True):
        with running(controller, leaf_spine(4, 2) | {"config": SHORT_TIMERS}, rstp) as campus:
            _shape(campus, (near for near, _ in campus.topology.trunks))
            figures.append(_throughput(campus, "h1", "h2", quick))
    yield Row(f"{FLOWS} TCP flows between leaves over four spines, trunks of {CABLE_MBITS} Mbit/s", figures[0], "RSTP",
              figures[1], at_least=3.5)


def over_a_bond(controller: Controller, quick: bool) -> Iterator[Row]:
    source = {"switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s1"]],
              "hosts": {"far": "s3", "server": {"at": ["s1", "s2"], "bond": "lacp"}}, "config": SHORT_TIMERS}
    directions = {"to": ("far", "server"), "from": ("server", "far")}
    with running(controller, source) as campus:
        _shape(campus, campus.topology.ports("server"))
        wait_members(campus, 1, 2)
        campus.settle()
        both = {name: _throughput(campus, *ends, quick) for name, ends in directions.items()}
        campus.cut("s2/server")
        wait_members(campus, 1)
        campus.settle()
        for name, ends in directions.items():
            yield Row(f"{FLOWS} TCP flows {name} an LACP bond on two switches, legs of {CABLE_MBITS} Mbit/s",
                      both[name], "One leg", _throughput(campus, *ends, quick), at_least=1.8)


def _shape(campus: Campus, ports: Iterable[Port]) -> None:
    """Limits both directions of these ports' cables."""
    for port in ports:
        for end in (port, campus.topology.far_end(port)):
            campus.run(end.node, "tc", "qdisc", "replace", "dev", end.interface, "root", "tbf",
                       "rate", f"{CABLE_MBITS}mbit", "burst", "32k", "limit", QUEUE)


def _throughput(campus: Campus, client: str, server: str, quick: bool) -> Figure:
    return Figure([_mbits(campus, client, server) for _ in range(1 if quick else 3)], "Mbit/s")


def _mbits(campus: Campus, client: str, server: str) -> float:
    port = next(_tcp_ports)
    campus.spawn(server, "iperf3", "--server", "--one-off", "--interval", 0, "--port", port)
    wait_for(lambda: campus.run(server, "ss", "-Hltn", f"sport = {port}"), "iperf3 to listen")
    result = campus.run(client, "iperf3", "--client", campus.hosts[server].address(), "--port", port,
                        "--parallel", FLOWS, "--omit", 1, "--time", 4, "--json")
    return float(json.loads(result)["end"]["sum_received"]["bits_per_second"]) / 1e6
