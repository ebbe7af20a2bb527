"""The application's JSON as types. Each has the name and the keys that openapi.json gives it.

Python 3.10 cannot mark one key as optional, so the keys that are always present are in a private base class.
"""
from typing import Literal, TypedDict

from .config import (  # noqa: F401
    Appointment as Appointment, CampusConfig as CampusConfig, Direction as Direction, MirrorConfig as MirrorConfig,
    PortConfig as PortConfig, PortMode as PortMode, RBridgeConfig as RBridgeConfig, StaticStation as StaticStation,
    StormControl as StormControl)
from .isis import (  # noqa: F401
    Algorithm as Algorithm, ForeignRouteView as ForeignRouteView, IsisKeyView as IsisKeyView, LspView as LspView,
    NeighbourView as NeighbourView)

Metadata = dict[str, str]
EventKind = Literal["rbridge", "trunk", "drb", "forwarder", "inhibition", "conflict", "move", "flap", "limit", "config",
                    "leader", "port", "tenant", "problem", "capture", "isis"]
Protocol = Literal["udp", "tcp"]


class Endpoint(TypedDict):
    port: str
    vlan: int


class _EndpointSettings(TypedDict, total=False):
    untagged: bool
    macs: list[str]
    stormControl: StormControl
    maxStations: int
    metadata: Metadata


class TenantEndpoint(Endpoint, _EndpointSettings):
    pass


class _EndpointRequest(_EndpointSettings):
    vlan: int


class EndpointRequest(_EndpointRequest, total=False):
    port: str


class _EndpointView(TenantEndpoint):
    tenant: str
    state: Literal["INSTALLING", "INSTALLED", "ABSENT", "FAILED"]
    open: list[Endpoint]


class EndpointView(_EndpointView, total=False):
    reason: str


class _TenantRequest(TypedDict):
    endpoints: list[TenantEndpoint]


class TenantRequest(_TenantRequest, total=False):
    label: str
    metadata: Metadata
    arpSuppression: bool
    name: str
    allocatedLabel: str


class _TenantView(TypedDict):
    name: str
    state: Literal["INSTALLING", "INSTALLED", "FAILED"]
    endpoints: list[TenantEndpoint]
    open: list[Endpoint]
    stations: int
    version: int


class TenantView(_TenantView, total=False):
    reason: str
    health: Literal["healthy", "degraded", "down"]
    healthReason: str
    label: str
    allocatedLabel: str
    metadata: Metadata
    arpSuppression: bool
    failedRequest: TenantRequest


class Campus(TypedDict):
    config: CampusConfig
    tenants: dict[str, TenantRequest]


class CampusPatch(TypedDict, total=False):
    config: CampusConfig
    tenants: dict[str, TenantRequest | None]


class Problem(TypedDict):
    code: str
    subject: str
    message: str


class _Status(TypedDict):
    converged: bool
    waitingFor: list[str]
    problems: list[Problem]
    rbridges: int
    trunks: int
    labels: int
    stations: int
    installingMillis: int
    counters: dict[str, int]


class Status(_Status, total=False):
    leader: str
    release: str


class _RBridgeView(TypedDict):
    device: str
    nickname: int
    systemId: str
    state: Literal["up", "syncing", "lost", "fenced"]
    drained: bool
    singleTag: bool
    treeRootPriority: int
    trunks: int
    labels: int
    ethertypes: list[str]


class RBridgeView(_RBridgeView, total=False):
    name: str


class _PortView(TypedDict):
    port: str
    mac: str
    mode: PortMode
    role: Literal["edge", "trunk", "hybrid", "blocked", "down"]
    link: str
    vlans: str
    forwarding: str
    speaksTrill: bool
    edge: bool
    stations: int
    counters: dict[str, int]


class PortView(_PortView, total=False):
    reason: str
    rootBridge: str
    name: str
    lag: str


class _ForeignView(TypedDict):
    mac: str
    systemId: str
    drbPriority: int
    twoWay: bool


class ForeignView(_ForeignView, total=False):
    nickname: int


class _ForwarderView(TypedDict):
    vlans: str
    state: Literal["forwarding", "inhibited", "waiting", "conflict", "foreign", "unserved"]


class ForwarderView(_ForwarderView, total=False):
    port: str
    nickname: int
    timer: Literal["drb", "root_change", "vlan"]
    secondsLeft: float
    reason: str


class _LinkMemberView(TypedDict):
    port: str
    state: Literal["forwarding", "standby", "shut", "trunk", "down"]
    vlans: str


class LinkMemberView(_LinkMemberView, total=False):
    reason: str


class _LinkView(TypedDict):
    id: str
    kind: Literal["edge", "lan", "trunk"]
    ports: list[str]
    foreign: list[ForeignView]
    carriesTrill: bool
    watchedBy: list[str]
    down: bool
    designatedVlan: int
    mappedVlans: list[str]
    members: list[LinkMemberView]
    forwarders: list[ForwarderView]


class LinkView(_LinkView, total=False):
    drb: str


class _StationView(TypedDict):
    mac: str
    label: str
    port: str
    vlan: int
    nickname: int
    confidence: int
    damped: bool
    moves: int


class StationView(_StationView, total=False):
    secondsLeft: float
    portName: str
    lag: str


class _BindingView(TypedDict):
    label: str
    ip: str
    mac: str
    port: str
    vlan: int
    state: Literal["verified", "unverified", "conflict"]


class BindingView(_BindingView, total=False):
    reason: str
    rival: str


class _EventView(TypedDict):
    id: str
    time: int
    kind: EventKind
    subject: str
    message: str
    object: str
    action: str


class EventView(_EventView, total=False):
    login: str
    version: int


class _ChangeView(TypedDict):
    version: int
    time: int
    author: str
    summary: str
    config: bool
    tenants: list[str]
    tenantCount: int


class ChangeView(_ChangeView, total=False):
    comment: str
    confirmBy: int
    confirms: int
    undoes: int


class _Difference(TypedDict):
    path: str


class Difference(_Difference, total=False):
    before: object
    after: object


class _TraceStep(TypedDict):
    action: Literal["ingress", "forward", "egress", "punt", "drop"]
    device: str
    alternative: bool


class TraceStep(_TraceStep, total=False):
    parent: int
    port: str
    peer: str
    portName: str
    peerName: str
    header: str
    reason: str


class _TraceView(TypedDict):
    steps: list[TraceStep]
    delivered: list[Endpoint]
    summary: str


class TraceView(_TraceView, total=False):
    label: str


class _OnPort(TypedDict):
    port: str


class _OnNamedPort(_OnPort, total=False):
    portName: str


class _OnTrunk(_OnNamedPort):
    peer: str


class _OnNamedTrunk(_OnTrunk, total=False):
    peerName: str


class HopView(_OnNamedTrunk):
    copies: int


class _Deviation(TypedDict):
    device: str
    message: str


class Deviation(_Deviation, total=False):
    port: str
    portName: str
    peer: str
    peerName: str


class _PingPath(TypedDict):
    origin: str
    hops: list[HopView]
    sent: int
    answered: int


class PingPath(_PingPath, total=False):
    millis: int


class _Tested(TypedDict):
    ok: bool
    summary: str
    size: int
    differences: list[Deviation]


class _PingView(_Tested):
    sent: int
    answered: int
    paths: list[PingPath]
    planned: list[HopView]


class PingView(_PingView, total=False):
    label: str


class FloodReceipt(_OnNamedPort):
    vlan: int
    expected: int
    copies: int


class FloodView(_OnNamedPort):
    vlan: int
    hops: list[HopView]
    endpoints: list[FloodReceipt]


class VerifyView(_Tested):
    label: str
    floods: list[FloodView]


class Count(TypedDict):
    frames: int
    bytes: int
    frameRate: float
    byteRate: float


class _DropView(_OnNamedPort):
    reason: str
    expected: bool
    frames: int
    frameRate: float
    secondsAgo: float
    message: str


class DropView(_DropView, total=False):
    vlan: int


# A class cannot have a key that is named "in".
_Counts = TypedDict("_Counts", {"in": Count, "out": Count, "since": int}, total=False)


class _Counted(_Counts):
    drops: list[DropView]


class PortCounters(_OnNamedPort, _Counted, total=False):
    speed: int


class TrunkCounters(_OnNamedTrunk, _Counted, total=False):
    speed: int


class _TenantCounters(_Counted):
    name: str


class TenantCounters(_TenantCounters, total=False):
    label: str


class _MirrorView(_OnNamedPort):
    name: str
    to: str
    direction: Direction
    active: bool


class MirrorView(_MirrorView, total=False):
    vlan: int
    toName: str
    cause: str


class _ForwarderMove(TypedDict):
    link: str
    vlans: str


# A class cannot have a key that is named "from".
_ForwarderEnds = TypedDict("_ForwarderEnds", {"from": str, "to": str}, total=False)


class ForwarderMove(_ForwarderMove, _ForwarderEnds):
    pass


class RuleChange(TypedDict):
    device: str
    added: int
    removed: int


class ConflictView(TypedDict):
    vlan: int
    announcedBy: list[str]
    labels: list[str]
    endpoints: list[Endpoint]


class _BadField(TypedDict):
    path: str
    cause: str


class BadField(_BadField, total=False):
    value: str


class _DryRun(TypedDict):
    dryRun: bool
    changed: bool
    forwarders: list[ForwarderMove]
    rules: list[RuleChange]
    conflicts: list[ConflictView]


class DryRun(_DryRun, total=False):
    warnings: list[BadField]
    label: str
    config: CampusConfig
    tenants: dict[str, TenantRequest]


class _Stored(TypedDict):
    version: int


class Stored(_Stored, total=False):
    confirmed: bool
    unconfirmed: list[str]
    waitingFor: list[str]
    confirmBy: int


# The types below have no name in openapi.json.


class StoredTenant(TenantView, total=False):
    confirmBy: int


class StoredEndpoint(EndpointView, total=False):
    version: int
    confirmBy: int


class ChangeDetails(ChangeView):
    differences: list[Difference]


class _StreamItem(TypedDict):
    #: The stream resumes after this, on any node.
    id: str


class StreamItem(_StreamItem, total=False):
    """It has either a change or an event."""

    change: ChangeView
    event: EventView
