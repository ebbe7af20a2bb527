"""The frames of a foreign RBridge, bridge or bond, laid out by RFC 7176, IEEE 802.1D and 802.1AX."""
import struct
from collections.abc import Iterable, Sequence

from . import frames

SYSTEM_ID = bytes.fromhex("f00000000001")
NICKNAME = 999

_ALL_IS_IS_RBRIDGES = "01:80:c2:00:00:41"
_BRIDGES = "01:80:c2:00:00:00"
_SLOW_PROTOCOLS = "01:80:c2:00:00:02"
_IS_IS = 0x22f4
_LACP = 0x8809
_HEADER_LENGTH = 27


def _tlv(kind: int, value: bytes) -> bytes:
    return bytes([kind, len(value)]) + value


def hello(source: str, priority: int = 0, claims: bool = False, appoints: Sequence[tuple[int, int, int]] = (),
          hears: Iterable[str] = (), holding: int = 3, vlan: int = 1) -> bytes:
    """An untagged LAN Hello that says it was sent on `vlan`. An appointment is a nickname, a first and a last VLAN."""
    capabilities = _tlv(1, struct.pack("!4H", 1, NICKNAME, claims << 15 | vlan, vlan))
    if appoints:
        capabilities += _tlv(3, b"".join(struct.pack("!3H", *appointment) for appointment in appoints))
    tlvs = (_tlv(1, b"\1\0") + _tlv(129, b"\xc0") + _tlv(143, b"\0\0" + capabilities)
            + _tlv(145, b"\xc0" + b"".join(b"\0\0\0" + frames.mac(mac) for mac in hears)))
    header = (bytes.fromhex("831b01000f01000101") + SYSTEM_ID
              + struct.pack("!HHB", holding, _HEADER_LENGTH + len(tlvs), priority) + SYSTEM_ID + b"\1")
    return frames.ethernet(source, _ALL_IS_IS_RBRIDGES, _IS_IS, header + tlvs)


def lsp(source: str, sequence: int, vlans: Iterable[tuple[int, int]]) -> bytes:
    """The LSP of a single-tag RBridge that has stations in these VLANs, each range given by its first and last."""
    interests = b"".join(_tlv(10, struct.pack("!3HI", NICKNAME, first, last, 0)) for first, last in vlans)
    before = SYSTEM_ID + struct.pack("!HI", 0, sequence)
    after = b"\1" + _tlv(242, bytes(5) + interests)
    # ISO 8473's checksum: the two bytes that make both Fletcher sums zero.
    covered = (before + b"\0\0" + after)[::-1]
    total, weighted = sum(covered), sum(place * byte for place, byte in enumerate(covered, 1))
    first = ((len(after) + 1) * total - weighted) % 255
    checksum = bytes([first or 255, (-total - first) % 255 or 255])
    header = bytes.fromhex("831b010012010001") + struct.pack("!HH", _HEADER_LENGTH + len(after) - 1, 1200)
    return frames.ethernet(source, _ALL_IS_IS_RBRIDGES, _IS_IS, header + before + checksum + after)


def bpdu(source: str, root: str) -> bytes:
    """A configuration BPDU from the root bridge, which has the address `root`."""
    bridge = b"\x80\0" + frames.mac(root)
    body = b"\x42\x42\x03" + bytes(5) + bridge + bytes(4) + bridge + bytes.fromhex("8001 0000 1400 0200 0f00")
    return frames.ethernet(source, _BRIDGES, len(body), body)


def lacpdu(source: str, actor: bytes, partner: bytes) -> bytes:
    """Each party is 15 bytes: the system's priority and address, the key, the port's priority and number, the state."""
    body = b"\1\1" + b"\1\x14" + actor + bytes(3) + b"\2\x14" + partner + bytes(3) + b"\3\x10" + bytes(66)
    return frames.ethernet(source, _SLOW_PROTOCOLS, _LACP, body)


def lacp_actor(frame: bytes) -> bytes | None:
    """What the sender of an LACPDU says of itself."""
    return frame[18:33] if frame[12:15] == struct.pack("!HB", _LACP, 1) else None
