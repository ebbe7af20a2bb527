"""The types of the configuration document."""
from typing import Literal, TypedDict

PortMode = Literal["auto", "access", "trunk", "p2p", "hybrid", "disabled"]
Direction = Literal["in", "out", "both"]


class StormControl(TypedDict, total=False):
    broadcast: int
    multicast: int
    unknownUnicast: int


class RBridgeConfig(TypedDict, total=False):
    nickname: int
    name: str
    treeRootPriority: int
    singleTag: bool
    ecn: bool
    flowId: bool
    drained: bool


class PortConfig(TypedDict, total=False):
    mode: PortMode
    vlans: str
    untagged: int
    designatedVlan: int
    drbPriority: int
    labels: dict[str, str]
    priorityMap: dict[str, int]
    cost: int
    multicastRouter: bool
    rootChangeInhibition: float
    maxStations: int
    trusted: bool
    peering: bool
    loopGuard: bool
    edge: bool
    lag: str
    lacp: bool
    stormControl: StormControl


class _Appointment(TypedDict):
    port: str
    vlans: str


class Appointment(_Appointment, total=False):
    nickname: int


class StaticStation(TypedDict):
    port: str
    vlan: int
    mac: str


class _MirrorConfig(TypedDict):
    port: str
    to: str


class MirrorConfig(_MirrorConfig, total=False):
    vlan: int
    direction: Direction


class CampusConfig(TypedDict, total=False):
    profile: Literal["draft", "rfc"]
    holdingTime: int
    rootChangeInhibition: float
    handover: Literal["confirmed", "timers"]
    probeInterval: float
    settleTime: float
    fenceAfter: float
    trees: int
    serialUnicast: int
    ethertypes: list[str]
    snooping: bool
    arpSuppression: list[str]
    membershipTime: float
    stationAge: float
    stationMtu: int
    isisKey: int
    isisKeyRequired: bool
    maxStations: int
    maxRules: int
    switches: list[str]
    ignoredApps: list[str]
    publishHosts: bool
    rbridges: dict[str, RBridgeConfig]
    ports: dict[str, PortConfig]
    portDefaults: PortConfig
    appointments: list[Appointment]
    stations: list[StaticStation]
    mirrors: dict[str, MirrorConfig]
