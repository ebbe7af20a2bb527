"""What the adapter reads from the application's REST API, through whichever node answers."""
import json
import queue
import re
import threading
import time
import urllib.parse
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .. import connection, rest
from . import WireError, cause
from .settings import View

T = TypeVar("T")

#: How long one node may take to answer.
TIMEOUT_SECONDS = 5
#: If a node has not answered after this long, the next one is asked too.
FAILOVER_SECONDS = 1

_LARGEST_PAGE = 100_000

# By `Application.urls`: the node that gave the last good answer, which is asked first.
_preferred: dict[str, str] = {}


class Refused(WireError):
    """The application answered, and will not take the login."""


@dataclass(frozen=True)
class Application:
    #: The nodes of the cluster, separated by commas. Any one will do.
    urls: str
    user: str
    password: str = field(repr=False)
    #: The certificates that HTTPS trusts in place of the system's.
    ca_file: str | None = None

    @staticmethod
    def of(settings: connection.Settings) -> "Application":
        return Application(",".join(settings.urls), settings.user, settings.password, settings.ca_file)

    def views(self, ports: Iterable[str] = ()) -> dict[str, View]:
        """By port, for the ports that are up. If the given ports are all on one switch, it reads only that switch's."""
        devices = {port.rpartition("/")[0] for port in ports}
        query = {"limit": _LARGEST_PAGE, "device": devices.pop() if len(devices) == 1 else None}
        return self._get("wire", query, lambda page: {view["port"]: view for view in page["items"]})

    def addresses(self) -> dict[str, str]:
        """The MAC address of every port of the campus, also of those that are down."""
        return self._get("ports", {"limit": _LARGEST_PAGE},
                         lambda page: {view["port"]: str(view.get("mac")).lower() for view in page["items"]})

    def ports_with_address(self, address: str) -> dict[str, str | None]:
        """The name of each port that has this MAC address, also of those that are down."""
        return self._get("ports", {"limit": _LARGEST_PAGE}, lambda page: {
            view["port"]: view.get("name") for view in page["items"] if str(view.get("mac")).lower() == address})

    def spellings(self) -> dict[str, str]:
        """Every port as the API writes it, by each way to write it with a short ID, a switch's name or its own name."""
        query = {"limit": _LARGEST_PAGE}
        switches = self._get("rbridges", query, lambda page: {one["device"]: one.get("name") for one in page["items"]})
        names = self._get("ports", query, lambda page: {one["port"]: one.get("name") for one in page["items"]})
        spellings: dict[str, str] = {}
        for port, name in names.items():
            device, _, number = port.rpartition("/")
            for switch in (device, re.sub("^of:0+", "of:", device), switches.get(device) or device):
                spellings |= {f"{switch}/{end}": port for end in ([name, f"({name})", number] if name else [number])}
        return spellings

    def token(self, port: str) -> str:
        """The secret with which the port's adapter marks probes."""
        return self._get("admin/adapter-tokens/" + urllib.parse.quote(port, safe=":/"), {}, _token)

    def _get(self, path: str, query: Mapping[str, object], parse: Callable[[Any], T]) -> T:
        """Returns the first answer that `parse` accepts. It ends within twice the timeout, whatever the nodes do."""
        nodes = sorted(dict.fromkeys(self.urls.split(",")), key=lambda url: url != _preferred.get(self.urls))
        results: queue.SimpleQueue[tuple[str, T | WireError]] = queue.SimpleQueue()

        def ask(url: str) -> None:
            try:
                results.put((url, parse(self._read(url, path, query))))
            except WireError as error:
                results.put((url, error))
            except Exception as error:
                results.put((url, WireError(f"{url}: a malformed answer: {cause(error)}")))

        failures: dict[str, WireError] = {}
        unasked = list(nodes)
        # The client's timeout does not cover the look-up of a host's name, but this deadline does.
        deadline = time.monotonic() + 2 * TIMEOUT_SECONDS
        while len(failures) < len(nodes) and (left := deadline - time.monotonic()) > 0:
            if unasked:
                threading.Thread(target=ask, args=[unasked.pop(0)], daemon=True).start()
            try:
                url, result = results.get(
                    timeout=min(FAILOVER_SECONDS, TIMEOUT_SECONDS / len(nodes)) if unasked else left)
            except queue.Empty:
                continue
            if not isinstance(result, WireError):
                _preferred[self.urls] = url
                return result
            failures[url] = result
        errors = [failures.get(url, WireError(f"{url}: timed out")) for url in nodes]
        for error in errors:
            if isinstance(error, Refused):
                raise error
        raise WireError(f"the TRILL application does not answer ({'; '.join(map(cause, errors))})")

    def _read(self, url: str, path: str, query: Mapping[str, object]) -> Any:
        client = rest.Client(url, (self.user, self.password), TIMEOUT_SECONDS, ca_file=self.ca_file)
        try:
            response = client.request("GET", path, query=query)
        except rest.NoAnswer as error:
            raise WireError(f"{url}: {str(error).strip()}") from None
        if response.status in (401, 403):
            raise Refused(f"{url} refuses {self.user} (HTTP {response.status}): the adapter needs a login with "
                          "the role trill-wire, or an administrator's login")
        if not response.ok:
            raise WireError(f"{url}: HTTP {response.status}")
        return json.loads(response.body)


def _token(answer: Any) -> str:
    if not re.fullmatch("[0-9a-f]{16}", answer["token"]):
        raise ValueError("the token is not 16 hexadecimal digits")
    return str(answer["token"])
