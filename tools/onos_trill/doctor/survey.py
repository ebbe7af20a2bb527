"""Reads the campus within a time, and keeps what could not be read apart from what was left out."""
import re
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ..client import Client, NotFound, TrillError
from .findings import counted

PAGE = 2000
#: A switch that learns a station, or a new tenant, is awaited for a moment. Only what outlasts this time is reported.
PATIENCE_SECONDS = 3
POLL_SECONDS = 0.25
#: The most tenants that are read again, to see whether they are still being installed.
REREAD = 20
#: The most problems that the status lists.
STATUS_LIMIT = 100


class Survey:
    def __init__(self, client: Client, seconds: float) -> None:
        self.client = client
        self._seconds = seconds
        self._began = time.monotonic()
        #: Each answer by its route. That of a list is its items.
        self.answers: dict[str, Any] = {}
        #: The length of each list, of which `answers` may have only a part.
        self.totals: dict[str, int] = {}
        #: Why each check could not run, by what it needs.
        self.failures: dict[str, str] = {}
        #: Phrases for what there was no time or no room for.
        self.left_out: list[str] = []
        #: What the campus has waited for throughout `PATIENCE_SECONDS`.
        self.waits: list[str] = []

    def has_time(self, share: float = 1) -> bool:
        return time.monotonic() < self._began + share * self._seconds

    def items(self, route: str) -> list[Any]:
        return list(self.answers.get(route, []))

    def read_campus(self, tenant: str | None) -> None:
        """Raises the client's error if there is no status, or no such tenant. Any other failure is recorded."""
        self._read_status()
        self._read_views(tenant)
        # The routes are read one after another. If a problem began or ended meanwhile, they contradict each other.
        if self.has_time(0.25) and _problems(self._get("status", None) or {}) != _problems(self.answers["status"]):
            self.answers, self.totals, self.failures, self.left_out = {}, {}, {}, []
            self._read_status()
            self._read_views(tenant)

    def _read_views(self, tenant: str | None) -> None:
        if tenant is not None:
            self.answers["tenants"] = [self.client.tenant(tenant).value]
        self.read("config")
        self._read_list("rbridges", "switches")
        self._read_list("links", "links", includeDown="true")
        self._read_list("ports", "ports")
        self._read_list("lags", "bonds")
        self._read_list("installations", "switches' installations")
        self._read_list("counters/ports", "ports that have drops", drops="true")
        if tenant is None:
            self._read_list("tenants", "tenants")
            # A tenant's view says all that is needed of its label, so one page is enough to find the other labels.
            self.read_page("labels", {"limit": PAGE})
        elif label := self.answers["tenants"][0].get("label"):
            self.read_page("labels", {"label": label})
        self._await_tenants(may_vanish=tenant is None)

    def read(self, route: str, query: Mapping[str, object] | None = None) -> Any:
        answer = self._get(route, query)
        if answer is not None:
            self.answers[route] = answer
        return answer

    def read_page(self, route: str, query: Mapping[str, object]) -> bool:
        """Adds a page to what has been read of a list. Returns whether the list has more."""
        page = self._get(route, query)
        if page is None:
            return False
        if not isinstance(page.get("items"), list) or not isinstance(page.get("total"), int):
            self.failures[route] = "the answer is not a list"
            return False
        self.answers.setdefault(route, []).extend(page["items"])
        self.totals[route] = page["total"]
        return bool(page["items"]) and len(self.answers[route]) < page["total"]

    def _get(self, route: str, query: Mapping[str, object] | None) -> Any:
        if not self.has_time():
            self.failures[route] = f"the {self._seconds:g} s of --timeout had passed"
            return None
        try:
            return self.client.call("GET", route, query).body
        except TrillError as error:
            self.failures[route] = str(error)
            return None

    def _read_list(self, route: str, noun: str, **query: str) -> None:
        """Further pages get only the first half of the time, which leaves the other half to the frames."""
        while self.read_page(route, {**query, "offset": len(self.answers.get(route, [])), "limit": PAGE}):
            if not self.has_time(0.5):
                total = self.totals[route]
                self.left_out.append(f"the last {total - len(self.answers[route]):,} of {total:,} {noun}")
                return

    def _read_status(self) -> None:
        status = self.answers["status"] = self.client.status()
        if not {"waitingFor", "problems"} <= status.keys():
            raise TrillError(f"{self.client.url} answers, but not with the status of org.onosproject.trill")
        self.waits = status["waitingFor"]
        while self.waits and self._pause():
            lasting = set(map(_without_time, self.waits))
            status = self.answers["status"] = self.client.status()
            self.waits = [wait for wait in status["waitingFor"] if _without_time(wait) in lasting]
        if len(status["problems"]) >= STATUS_LIMIT:
            self.left_out.append(f"any problems beyond the {counted(len(status['problems']), 'problem')} of the status")

    def _await_tenants(self, may_vanish: bool) -> None:
        tenants = self.answers.get("tenants", [])
        while True:
            installing = [tenant for tenant in tenants if tenant["state"] == "INSTALLING"]
            if not 0 < len(installing) <= REREAD:
                return
            for tenant in installing:
                if not self.has_time():
                    return
                try:
                    tenants[tenants.index(tenant)] = self.client.tenant(tenant["name"]).value
                except NotFound:
                    if not may_vanish:
                        raise
                    tenants.remove(tenant)
                except TrillError:
                    return  # The first reading stands, and is reported.
            if not self._pause():
                return

    def _pause(self) -> bool:
        """Waits before another reading. Returns false, at once, if the time for that is over."""
        patient = time.monotonic() < self._began + PATIENCE_SECONDS and self.has_time(0.25)
        if patient:
            time.sleep(POLL_SECONDS)
        return patient


def _problems(status: Any) -> set[tuple[str, str]]:
    return {(each["code"], each["subject"]) for each in status.get("problems", [])}


def _without_time(wait: str) -> str:
    return re.sub(r"\d+ s left", "", wait)


def silent_nodes(clients: Mapping[str, Client]) -> dict[str, str]:
    """Asks each node by itself, since any one of them would answer for the cluster. Gives each failure by its URL."""
    def failure(client: Client) -> str | None:
        try:
            client.status()
            return None
        except TrillError as error:
            return str(error)

    with ThreadPoolExecutor() as pool:
        return {url: cause for url, cause in zip(clients, pool.map(failure, clients.values())) if cause}
