"""The types of the routes under isis/."""
from typing import Literal, TypedDict

Algorithm = Literal["hmac_sha_1", "hmac_sha_224", "hmac_sha_256", "hmac_sha_384", "hmac_sha_512"]


class LspView(TypedDict):
    id: str
    scope: Literal["level-1", "e-l1fs"]
    own: bool
    sequence: int
    lifetime: int
    checksum: int
    length: int
    overloaded: bool
    reachable: bool
    nicknames: list[int]
    neighbours: dict[str, int]
    interests: list[str]


class _NeighbourView(TypedDict):
    port: str
    mac: str
    systemId: str
    state: Literal["detect", "two_way", "report"]
    pointToPoint: bool
    drb: bool
    holdingTime: int
    mtu: int
    carriesData: bool


class NeighbourView(_NeighbourView, total=False):
    nickname: int
    reason: str


class _ForeignRouteView(TypedDict):
    device: str
    systemId: str
    distance: int
    nextHops: list[str]
    overloaded: bool
    singleTag: bool


class ForeignRouteView(_ForeignRouteView, total=False):
    nickname: int


class IsisKeyView(TypedDict):
    id: int
    algorithm: Algorithm
    signs: bool
