"""What the demo's steps share."""
import json

from .campus import Campus
from .system import LabError, wait_for


def require(condition: object, failure: str) -> None:
    if not condition:
        raise LabError(failure)


def tcp(campus: Campus, client: str, server: str, *options: object, timeout: float = 60) -> dict[str, float]:
    """Runs iperf3 between two hosts, and returns what the server received: "bytes", "bits_per_second".

    "retransmits" are the client's.
    """
    # Nobody reads its reports, and a full pipe would stop it.
    campus.spawn(server, "iperf3", "--server", "--one-off", "--interval", 0)
    wait_for(lambda: campus.run(server, "ss", "-Hltn", "sport", "5201"), f"iperf3 to listen on {server}")
    report = json.loads(campus.run(client, "iperf3", "--json", "--connect-timeout", 5000, "--client",
                                   campus.hosts[server].address(), *options, check=False, timeout=timeout))
    require("error" not in report, f"TCP from {client} to {server}: {report.get('error')}")
    return dict(report["end"]["sum_received"], retransmits=report["end"]["sum_sent"].get("retransmits", 0))
