"""The two questions that the adapter asks of the application's REST API."""
import base64
import http.client
import json
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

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
        login = base64.b64encode(f"{self.user}:{self.password}".encode()).decode()
        # The controller is never behind the machine's web proxy.
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        failures = []
        for url in self.urls.split(","):
            try:
                request = urllib.request.Request(f"{url.rstrip('/')}/onos/trill/v1/{path}")
                request.add_unredirected_header("Authorization", "Basic " + login)
                with opener.open(request, timeout=TIMEOUT_SECONDS) as response:
                    return json.load(response)
            except urllib.error.HTTPError as error:
                if error.code in (401, 403):
                    raise Refused(f"{url} refuses {self.user} (HTTP {error.code}): the adapter needs an "
                                  "administrator's login") from None
                failures.append(f"{url}: HTTP {error.code}")
            except (OSError, ValueError, http.client.HTTPException) as error:
                failures.append(f"{url}: {getattr(error, 'reason', error)}")
        raise WireError(f"the TRILL application does not answer ({'; '.join(failures)})")
