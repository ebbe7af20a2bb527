"""TCP across three switches with the wire adapter on both trunks, beside the same campus without it."""
from collections.abc import Iterator

from trill_lab import packages, wire
from trill_lab.checks import tcp
from trill_lab.controller import Controller

from .campuses import LINE, running
from .report import Figure, Row


def adapter(controller: Controller, quick: bool) -> Iterator[Row]:
    """The two campuses are measured in turn, so that a change in the machine's load affects both."""
    packages.install(wire.PACKAGES)
    carriage, trill = [], []
    with running(controller, LINE) as campus:
        def mbits() -> float:
            return tcp(campus, "h1", "h2", "--omit", 1, "--time", 3)["bits_per_second"] / 1e6

        # Every data segment then has an options area, which is the adapter's most costly ordinary case.
        campus.run("h1", "sysctl", "-qw", "net.ipv4.tcp_ecn=1")
        for _ in range(1 if quick else 7):
            carriage.append(mbits())
            adapters = wire.real_trill(campus)
            trill.append(mbits())
            adapters.detach()
            campus.wait_converged(trunks=len(campus.topology.trunks))
            campus.wait_ready()
    yield Row("One ECN-capable TCP flow over two trunks, with the wire adapter", Figure(trill, "Mbit/s"),
              "the carriage", Figure(carriage, "Mbit/s"), at_least=0.85)
