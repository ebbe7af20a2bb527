"""The frames of a foreign RBridge, bridge or bond, laid out by RFC 7176, IEEE 802.1D and 802.1AX."""
import struct
from collections.abc import Iterable, Iterator, Sequence

from . import frames

SYSTEM_ID = bytes.fromhex("f00000000001")
NICKNAME = 999

ALL_IS_IS_RBRIDGES = "01:80:c2:00:00:41"
IS_IS = 0x22f4
LAN_HELLO, P2P_HELLO, LSP, MTU_PROBE, CSNP, PSNP, MTU_ACK = 15, 17, 18, 23, 24, 26, 28

_BRIDGES = "01:80:c2:00:00:00"
_SLOW_PROTOCOLS = "01:80:c2:00:00:02"
_LACP = 0x8809
_HEADER_LENGTH = 27


def tlv(kind: int, value: bytes) -> bytes:
    return bytes([kind, len(value)]) + value


def tlvs(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The type and value of each TLV or sub-TLV."""
    while data:
        yield data[0], data[2:2 + data[1]]
        data = data[2 + data[1]:]


def length_offset(pdu: bytes) -> int:
    """Where an IS-IS PDU has its length."""
    return 17 if pdu[4] in (LAN_HELLO, P2P_HELLO) else 8


def trimmed(pdu: bytes) -> bytes:
    """An IS-IS PDU without the padding of its frame."""
    return pdu[:struct.unpack_from("!H", pdu, length_offset(pdu))[0]]


def with_tlvs(pdu: bytes, body: bytes) -> bytes:
    """The PDU's header with its length corrected, and then `body`."""
    at, header = length_offset(pdu), pdu[1]
    return pdu[:at] + struct.pack("!H", header + len(body)) + pdu[at + 2:header] + body


def pdu_of(frame: bytes) -> bytes | None:
    """The PDU in a TRILL IS-IS frame, or None for any other frame."""
    untagged = frames.retagged(frame, [])
    return trimmed(untagged[14:]) if untagged[12:14] == struct.pack("!H", IS_IS) else None


def check_bytes(before: bytes, after: bytes) -> bytes:
    """ISO 8473's checksum: the two bytes between these parts that make both Fletcher sums zero."""
    covered = (before + b"\0\0" + after)[::-1]
    total, weighted = sum(covered), sum(place * byte for place, byte in enumerate(covered, 1))
    first = ((len(after) + 1) * total - weighted) % 255
    return bytes([first or 255, (-total - first) % 255 or 255])


def mtu_ack(probe: bytes, system_id: bytes) -> bytes:
    """The PDU that answers an MTU-probe, and has its size."""
    return probe[:4] + bytes([MTU_ACK]) + probe[5:22] + system_id + probe[28:]


def hello(source: str, priority: int = 0, claims: bool = False, appoints: Sequence[tuple[int, int, int]] = (),
          hears: Iterable[str] = (), holding: int = 3, vlan: int = 1, system: bytes = SYSTEM_ID) -> bytes:
    """An untagged LAN Hello that says it was sent on `vlan`. An appointment is a nickname, a first and a last VLAN."""
    capabilities = tlv(1, struct.pack("!4H", 1, NICKNAME, claims << 15 | vlan, vlan))
    if appoints:
        capabilities += tlv(3, b"".join(struct.pack("!3H", *appointment) for appointment in appoints))
    tlvs = (tlv(1, b"\1\0") + tlv(129, b"\xc0") + tlv(143, b"\0\0" + capabilities)
            + tlv(145, b"\xc0" + b"".join(b"\0\0\0" + frames.mac(mac) for mac in hears)))
    header = (bytes.fromhex("831b01000f01000101") + system
              + struct.pack("!HHB", holding, _HEADER_LENGTH + len(tlvs), priority) + system + b"\1")
    return frames.ethernet(source, ALL_IS_IS_RBRIDGES, IS_IS, header + tlvs)


def lsp(source: str, sequence: int, vlans: Iterable[tuple[int, int]], system: bytes = SYSTEM_ID) -> bytes:
    """The LSP of a single-tag RBridge that has stations in these VLANs, each range given by its first and last."""
    interests = b"".join(tlv(10, struct.pack("!3HI", NICKNAME, first, last, 0)) for first, last in vlans)
    before = system + struct.pack("!HI", 0, sequence)
    after = b"\1" + tlv(242, bytes(5) + interests)
    header = bytes.fromhex("831b010012010001") + struct.pack("!HH", _HEADER_LENGTH + len(after) - 1, 1200)
    return frames.ethernet(source, ALL_IS_IS_RBRIDGES, IS_IS, header + before + check_bytes(before, after) + after)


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
