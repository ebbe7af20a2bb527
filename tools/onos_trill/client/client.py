"""The calls that a script makes."""
import os
import time
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, Generic, TypeVar, cast

from .. import connection
from . import model, once, paging, paths
from .capture import Capture, take
from .changes import Change
from .errors import NotConfirmed, Unavailable
from .nodes import Answer, Nodes, Request
from .stream import Follower

T = TypeVar("T")
#: An item must have each key, and each value that is not None.
MetadataFilter = Mapping[str, str | None]

POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Versioned(Generic[T]):
    value: T
    #: Give it as `if_match`, and a change is refused if another writer has come in between.
    etag: str


class Client:
    """Calls whichever node of a cluster answers. Several threads may share it.

    The settings that are not given come from the environment, as for trillctl.
    """

    def __init__(self, urls: str | Iterable[str] | None = None, *, ca_file: str | os.PathLike[str] | None = None,
                 credentials: str | os.PathLike[str] | None = None, login: tuple[str, str] | None = None,
                 timeout: float = 30, use_proxy: bool = True) -> None:
        """`timeout` is the seconds that one node may take to answer, beyond any wait for the switches."""
        if not timeout > 0:
            raise connection.SettingsError("the timeout must be more than 0 seconds")
        settings = connection.load(urls, ca_file=ca_file, credentials=credentials, login=login)
        self._nodes = Nodes(settings, timeout, use_proxy)

    @property
    def url(self) -> str:
        """The node that is asked first, which is the one that answered last."""
        return self._nodes.urls[0]

    def status(self) -> model.Status:
        return cast(model.Status, self.call("GET", "status").body)

    def version(self) -> int:
        """The campus's version, which every change raises."""
        return self._nodes.version()

    def config(self) -> Versioned[model.CampusConfig]:
        return _versioned(self.call("GET", "config"))

    def campus(self) -> Versioned[model.Campus]:
        """The configuration and all tenants."""
        return _versioned(self.call("GET", "campus"))

    def tenant(self, name: str) -> Versioned[model.TenantView]:
        return _versioned(self.call("GET", f"tenants/{paths.name(name)}"))

    def endpoint(self, tenant: str, port: str) -> Versioned[model.EndpointView]:
        return _versioned(self.call("GET", paths.endpoint(tenant, port)))

    def tenants(self, *, label: str | None = None, device: str | None = None, port: str | None = None,
                metadata: MetadataFilter | None = None, search: str | None = None) -> list[model.TenantView]:
        """`search` is part of a name."""
        return self.items("tenants", {"label": label, "device": device, "port": port, "metadata": _filter(metadata),
                                      "search": search})

    def endpoints(self, *, tenant: str | None = None, label: str | None = None, device: str | None = None,
                  port: str | None = None, metadata: MetadataFilter | None = None) -> list[model.EndpointView]:
        return self.items("endpoints", {"tenant": tenant, "label": label, "device": device, "port": port,
                                        "metadata": _filter(metadata)})

    def rbridges(self) -> list[model.RBridgeView]:
        return self.items("rbridges")

    def ports(self, *, device: str | None = None, port: str | None = None) -> list[model.PortView]:
        return self.items("ports", {"device": device, "port": port})

    def links(self, *, device: str | None = None, port: str | None = None,
              include_down: bool = False) -> list[model.LinkView]:
        """Trunks that are down are always listed. `include_down` adds the edge ports that are."""
        return self.items("links", {"device": device, "port": port, "includeDown": "true" if include_down else None})

    def stations(self, *, label: str | None = None, device: str | None = None, port: str | None = None,
                 mac: str | None = None) -> list[model.StationView]:
        return self.items("stations", {"label": label, "device": device, "port": port, "mac": mac})

    def bindings(self, *, label: str | None = None, device: str | None = None, port: str | None = None,
                 mac: str | None = None) -> list[model.BindingView]:
        """The IP addresses of the labels that have ARP suppression."""
        return self.items("bindings", {"label": label, "device": device, "port": port, "mac": mac})

    def events(self, *, kind: model.EventKind | None = None, since: int | None = None, about: str | None = None,
               action: str | None = None, login: str | None = None,
               version: int | None = None) -> list[model.EventView]:
        """Newest first. `since` is in milliseconds since 1970. `about` is an object: TYPE:NAME, TYPE or NAME."""
        return self.items("events", {"kind": kind, "since": since, "object": about, "action": action, "login": login,
                                     "version": version})

    def history(self, *, tenant: str | None = None, unconfirmed: bool = False) -> list[model.ChangeView]:
        """Newest first."""
        return self.items("history", {"tenant": tenant, "unconfirmed": "true" if unconfirmed else None})

    def history_of(self, version: int, *, tenant: str | None = None) -> model.ChangeDetails:
        """One change, with each value before and after."""
        path = f"history/{version:d}"
        return cast(model.ChangeDetails, self.call("GET", path, {"limit": 0}).body
                    | {"differences": self.items(path, {"tenant": tenant}, "differences")})

    def trace(self, port: str, *, vlan: int | str | None = None, priority: int | str | None = None,
              source: str | None = None, destination: str | None = None, ethertype: str | None = None,
              down: Iterable[str] = ()) -> model.TraceView:
        """Where a frame that arrives on the port would go, supposing that the ports in `down` are down."""
        query = {"port": port, "vlan": vlan, "priority": priority, "source": source, "destination": destination,
                 "ethertype": ethertype, "down": down if isinstance(down, str) else ",".join(down)}
        return cast(model.TraceView, self.call("GET", "trace", query).body)

    def ping(self, origin: str, target: str, *, vlan: int | None = None, to_vlan: int | None = None,
             source: str | None = None, destination: str | None = None, protocol: model.Protocol | None = None,
             source_port: int | None = None, destination_port: int | None = None, priority: int | None = None,
             size: int | None = None, count: int | None = None, all_paths: bool = False) -> model.PingView:
        """Sends real frames between two switches, or from a port to another or to a MAC address.

        Lost frames raise no error: `ok` tells whether all arrived by a path of the plan.
        """
        return cast(model.PingView, self._ask("ping", {
            "from": origin, "to": target, "vlan": vlan, "toVlan": to_vlan, "source": source, "destination": destination,
            "protocol": protocol, "sourcePort": source_port, "destinationPort": destination_port, "priority": priority,
            "size": size, "count": count, "allPaths": all_paths}))

    def verify(self, *, tenant: str | None = None, label: str | None = None, origin: str | None = None,
               vlan: int | None = None, destination: str | None = None, size: int | None = None) -> model.VerifyView:
        """Floods real frames from the port `origin`, or from each switch, and counts their copies at each endpoint."""
        return cast(model.VerifyView, self._ask("verify", {"tenant": tenant, "label": label, "from": origin,
                                                           "vlan": vlan, "destination": destination, "size": size}))

    def port_counters(self, *, device: str | None = None, port: str | None = None,
                      only_drops: bool = False) -> list[model.PortCounters]:
        """`only_drops` leaves out the ports that have dropped nothing."""
        return self.items("counters/ports", {"device": device, "port": port, "drops": "true" if only_drops else None})

    def trunk_counters(self, *, device: str | None = None, port: str | None = None) -> list[model.TrunkCounters]:
        return self.items("counters/trunks", {"device": device, "port": port})

    def tenant_counters(self, *, name: str | None = None) -> list[model.TenantCounters]:
        return self.items("counters/tenants", {"name": name})

    def isis_neighbours(self, *, device: str | None = None, port: str | None = None) -> list[model.NeighbourView]:
        return self.items("isis/neighbours", {"device": device, "port": port})

    def isis_database(self, *, device: str | None = None) -> list[model.LspView]:
        """`device` is one of our switches, or a foreign RBridge such as isis:0000.0000.00aa."""
        return self.items("isis/database", {"device": device})

    def isis_routes(self, *, device: str | None = None) -> list[model.ForeignRouteView]:
        """The routes from each of our switches, or from `device`, to foreign RBridges."""
        return self.items("isis/routes", {"device": device})

    def isis_keys(self) -> list[model.IsisKeyView]:
        return self.items("isis/keys")

    def put_isis_key(self, key_id: int, secret: str, algorithm: model.Algorithm = "hmac_sha_256") -> model.IsisKeyView:
        """Stores a key, in place of any with this ID. The secret's UTF-8 bytes are the key."""
        body = {"algorithm": algorithm, "secret": secret}
        return self._change_key(Request("PUT", f"isis/keys/{key_id:d}", body=body))

    def remove_isis_key(self, key_id: int) -> model.IsisKeyView:
        return self._change_key(Request("DELETE", f"isis/keys/{key_id:d}"))

    def mirrors(self) -> list[model.MirrorView]:
        return self.items("mirrors")

    def capture(self, port: str, *, vlan: int | None = None, direction: model.Direction | None = None,
                count: int | None = None, seconds: float | None = None,
                on_start: Callable[[], None] | None = None) -> Capture:
        """Returns after `count` frames or `seconds`. It calls `on_start` once the switch copies frames."""
        wanted = {"port": port, "vlan": vlan, "direction": direction, "count": count, "seconds": seconds}
        return take(self._nodes, _given(wanted), on_start)

    def dry_run(self, change: Change[object]) -> Versioned[model.DryRun]:
        """What the change would do. With this ETag as `if_match`, `apply` does exactly that."""
        return _versioned(self.call(change.method, change.path, {"dryRun": "true"}, change.body))

    def apply(self, change: Change[T], *, wait: float = 30, comment: str | None = None,
              confirm_within: int | None = None, if_match: str | None = None,
              create_only: bool = False) -> Versioned[T]:
        """Stores the change, and waits up to `wait` seconds for the switches. With 0 it does not wait."""
        query = {"wait": "true" if wait else None, "timeout": wait or None, "comment": comment,
                 "confirmWithin": confirm_within}
        answer = self.call(change.method, change.path, query, change.body, if_match=if_match, create_only=create_only)
        if answer.status == 202:
            body = answer.body
            awaited = body.get("reason") or "; ".join(body.get("waitingFor") or body.get("unconfirmed", []))
            raise NotConfirmed(f"stored, but not confirmed: {awaited}", body, answer.etag)
        return _versioned(answer)

    def wait_until_installed(self, tenant: str, timeout: float = 30) -> model.TenantView:
        """Returns the tenant once it is INSTALLED. If it is FAILED, the wait ends at once."""
        def is_settled(view: model.TenantView) -> bool:
            return view["state"] != "INSTALLING"

        view = _poll(lambda: self.tenant(tenant).value, is_settled, timeout)
        if view["state"] != "INSTALLED":
            raise NotConfirmed(f'tenant "{tenant}" is {view["state"]}: {view.get("reason")}', view)
        return view

    def wait_until_converged(self, timeout: float = 30) -> model.Status:
        """Returns the status once the campus has converged. It may still have problems."""
        status = _poll(self.status, itemgetter("converged"), timeout)
        if not status["converged"]:
            raise NotConfirmed("the campus has not converged: " + "; ".join(status["waitingFor"]), status)
        return status

    def stream(self, since: int | str | None = None,
               on_lost: Callable[[Unavailable], None] | None = None) -> Generator[model.StreamItem, None, None]:
        """Changes and events without end, after a version or an item's ID, or from when the iteration starts.

        Once it has begun, it outlasts the loss of every node. It calls `on_lost` at the start of each such time.
        """
        return Follower(self._nodes, None if since is None else str(since), on_lost).items()

    def call(self, method: str, path: str, query: Mapping[str, object] | None = None, body: object = None, *,
             if_match: str | None = None, create_only: bool = False, idempotent: bool = False) -> Answer:
        """Any route that answers with JSON, without types.

        If an answer is lost, a change has succeeded when the campus is as it asks. A change with a precondition has
        not, since another writer may have done the same, unless it is `idempotent`.
        """
        headers = ({} if if_match is None else {"If-Match": if_match}) | ({"If-None-Match": "*"} if create_only else {})
        request = Request(method, path, query or {}, body, headers)
        if request.changes:
            return once.store(self._nodes, request, idempotent or not headers)
        return self._read(request)

    def items(self, path: str, query: Mapping[str, object] | None = None, key: str | None = None) -> list[Any]:
        """Every page of any list, without types. The list is the answer, or its value under a key."""
        return paging.items(self._nodes, path, query or {}, key)

    def _change_key(self, request: Request) -> model.IsisKeyView:
        """Keys have no version that could tie a second copy to the first, so a lost answer is not asked for again."""
        if len(self._nodes.urls) > 1:
            # A node that hangs is passed over by this read, and never gets the change.
            self.version()
        return cast(model.IsisKeyView, self._nodes.write(request).body)

    def _ask(self, path: str, question: Mapping[str, object]) -> Any:
        return self._read(Request("POST", path, body=_given(question), only_asks=True)).body

    def _read(self, request: Request) -> Answer:
        if request.method != "GET" and len(self._nodes.urls) > 1:
            # A dry run or a ping is costly, so it is not sent to several nodes at once. This read finds one that works.
            self.version()
        return self._nodes.read(request, lambda answer: answer)


def _given(values: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def _versioned(answer: Answer) -> Versioned[Any]:
    return Versioned(answer.body, answer.etag or "")


def _filter(metadata: MetadataFilter | None) -> list[str]:
    return [key if value is None else f"{key}={value}" for key, value in (metadata or {}).items()]


def _poll(read: Callable[[], T], is_done: Callable[[T], bool], timeout: float) -> T:
    """The first value that is done, or the last one. It outlasts a time without a leader."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            value = read()
            if is_done(value) or time.monotonic() >= deadline:
                return value
        except Unavailable as error:
            if error.status == 401 or time.monotonic() >= deadline:
                raise
        time.sleep(POLL_SECONDS)
