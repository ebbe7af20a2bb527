"""TCP across three user-space switches, beside the same switches as plain bridges."""
import re
from collections.abc import Iterator

from trill_lab.campus import Campus
from trill_lab.checks import tcp
from trill_lab.controller import Controller

from .campuses import LINE, running
from .report import Figure, Row

SWITCHES = len(LINE["switches"])


def forwarding(controller: Controller, quick: bool) -> Iterator[Row]:
    """The two campuses are measured in turn, so that a change in the machine's load affects both."""
    mbits: dict[bool, list[float]] = {False: [], True: []}
    passes: dict[bool, list[float]] = {False: [], True: []}
    for _ in range(1 if quick else 4):
        for bridged in (False, True):
            with running(controller, LINE, bridged) as campus:
                for _ in range(2):
                    campus.network.ovs.appctl("dpif-netdev/pmd-stats-clear")
                    mbits[bridged].append(tcp(campus, "h1", "h2", "--omit", 1, "--time", 3)["bits_per_second"] / 1e6)
                    passes[bridged].append(SWITCHES * _passes_in_a_switch(campus))
    yield Row("One TCP flow over three switches", Figure(mbits[False], "Mbit/s"), "plain bridging",
              Figure(mbits[True], "Mbit/s"), at_least=0.85)
    yield Row("Datapath passes for each of its frames", Figure(passes[False], "passes"), "plain bridging",
              Figure(passes[True], "passes"), at_most=2)


def _passes_in_a_switch(campus: Campus) -> float:
    shown = campus.network.ovs.appctl("dpif-netdev/pmd-stats-show")
    received, again = (sum(map(int, re.findall(rf"{counter}: (\d+)", shown)))
                       for counter in ("packets received", "packet recirculations"))
    return (received + again) / received
