"""Debian's Prometheus, run from its unpacked package so that no service starts."""
import socket
import urllib.parse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import packages
from .daemon import Daemon
from .rest import Rest
from .system import LabError, wait_for


def prepare() -> Path:
    """The folder of `prometheus` and `promtool`. The first call on a machine needs the network."""
    return packages.unpacked("prometheus") / "usr/bin"


class Prometheus:
    """The HTTP API of a Prometheus on loopback."""

    def __init__(self, port: int) -> None:
        self._rest = Rest(port, login=None)

    def get(self, path: str, **parameters: str) -> Any:
        return self._rest.get(f"/api/v1/{path}?{urllib.parse.urlencode(parameters)}")["data"]

    def query(self, expression: str) -> list[tuple[dict[str, str], float]]:
        """The labels and the present value of each series."""
        return [(each["metric"], float(each["value"][1])) for each in self.get("query", query=expression)["result"]]


@contextmanager
def running(config: Path) -> Iterator[Prometheus]:
    """Runs Prometheus on a free port, with its data and its log beside the configuration."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    daemon = Daemon(config.parent, "prometheus")
    server = Prometheus(port)

    def is_ready() -> bool:
        daemon.check()
        try:
            return bool(server.query("vector(1)"))
        except LabError:
            return False

    daemon.start([prepare() / "prometheus", f"--config.file={config}", f"--web.listen-address=127.0.0.1:{port}",
                  f"--storage.tsdb.path={config.parent / 'data'}"])
    try:
        wait_for(is_ready, "Prometheus to start", 120)
        yield server
    finally:
        daemon.kill()
