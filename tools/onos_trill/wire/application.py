"""The two questions that the adapter asks of the application's REST API."""
import json
import urllib.parse
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .. import rest
from . import WireError
from .settings import View

TIMEOUT_SECONDS = 5


class Refused(WireError):
    """The application answered, and will not take the login."""


@dataclass(frozen=True)
class Application:
    #: The nodes of the cluster, separated by commas. Any one will do.
    urls: str
    user: str
    password: str

    def views(self, ports: Iterable[str] = ()) -> dict[str, View]:
        """By port, in one request: those of one switch if the ports are all its own, and otherwise of all."""
        devices = {port.rpartition("/")[0] for port in ports}
        query = {"limit": "100000"} | ({"device": devices.pop()} if len(devices) == 1 else {})
        return {view["port"]: view for view in self._get("wire?" + urllib.parse.urlencode(query))["items"]}

    def token(self, port: str) -> str:
        return str(self._get("admin/adapter-tokens/" + urllib.parse.quote(port, safe=":/"))["token"])

    def _get(self, path: str) -> Any:
        failures = []
        for url in self.urls.split(","):
            try:
                response = rest.Client(url, (self.user, self.password), TIMEOUT_SECONDS).request("GET", path)
                if response.ok:
                    return json.loads(response.body)
                if response.status in (401, 403):
                    raise Refused(f"{url} refuses {self.user} (HTTP {response.status}): the adapter needs an "
                                  "administrator's login")
                failures.append(f"{url}: HTTP {response.status}")
            except (rest.NoAnswer, ValueError) as error:
                failures.append(f"{url}: {error}")
        raise WireError(f"the TRILL application does not answer ({'; '.join(failures)})")
