"""Debian's Prometheus, run from its unpacked package so that no service starts."""
import json
import socket
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import packages
from .daemon import Daemon
from .system import LabError, wait_for


def prepare() -> Path:
    """The folder of `prometheus` and `promtool`. The first call on a machine needs the network."""
    return packages.unpacked("prometheus") / "usr/bin"


class Prometheus:
    """The HTTP API of a Prometheus on loopback."""

    def __init__(self, address: str) -> None:
        self._url = f"http://{address}/api/v1/"
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(self, path: str, **parameters: str) -> Any:
        try:
            with self._opener.open(f"{self._url}{path}?{urllib.parse.urlencode(parameters)}", timeout=60) as answer:
                return json.load(answer)["data"]
        except urllib.error.HTTPError as error:
            raise LabError(f"Prometheus refused {path} {parameters}: {error.read().decode()}") from None
        except OSError as error:
            raise LabError(f"Prometheus does not answer: {error}") from None

    def query(self, expression: str) -> list[tuple[dict[str, str], float]]:
        """The labels and the present value of each series."""
        return [(each["metric"], float(each["value"][1])) for each in self.get("query", query=expression)["result"]]


@contextmanager
def running(config: Path) -> Iterator[Prometheus]:
    """Runs Prometheus on a free port, with its data and its log beside the configuration."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    daemon = Daemon(config.parent, "prometheus")
    server = Prometheus(address)

    def is_ready() -> bool:
        daemon.check()
        try:
            return bool(server.query("vector(1)"))
        except LabError:
            return False

    daemon.start([prepare() / "prometheus", f"--config.file={config}", f"--web.listen-address={address}",
                  f"--storage.tsdb.path={config.parent / 'data'}"])
    try:
        wait_for(is_ready, "Prometheus to start", 120)
        yield server
    finally:
        daemon.kill()
