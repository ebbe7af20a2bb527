"""Translates between IS-IS for IP, which FRR speaks, and TRILL IS-IS.

It changes the framing, and those TLVs of a Hello that the two spell differently. It keeps no state of the protocol,
and leaves the IDs, sequence numbers, lifetimes and checksums of LSPs and sequence-number PDUs as they are.
"""
import struct
from collections.abc import Callable

from . import foreign, frames
from .foreign import CSNP, LAN_HELLO, LSP, MTU_PROBE, P2P_HELLO, PSNP, tlv, tlvs
from .frames import Tap

_ALL_LEVEL_1_SYSTEMS = "01:80:c2:00:00:14"
_LLC = b"\xfe\xfe\x03"
_IS_NEIGHBOURS, _PADDING, _PROTOCOLS, _IP_ADDRESS, _PORT_CAPABILITIES, _TRILL_NEIGHBOURS = 6, 8, 129, 132, 143, 145
_TRILL, _IPV4 = b"\xc0", b"\xcc"
_NEIGHBOURS_ADDRESS = bytes([198, 51, 100, 254])
_TRUNK_PORT = 0x8000
_SMALLEST_AND_LARGEST = b"\xc0"
_FIRST_CHECKED_BYTE = 12


class Shim:
    """Joins one interface of FRR to a link whose Designated VLAN is 1, untagged."""

    def __init__(self, inside: Tap, outside: Tap, mac: str, system_id: bytes, port_id: int) -> None:
        self._inside = inside
        self._outside = outside
        self._mac = mac
        self._system_id = system_id
        self._port_id = port_id
        #: Whether to drop a PDU. It gets the PDU in its TRILL form, and whether that is on its way to FRR.
        self.drops: Callable[[bytes, bool], bool] = lambda pdu, to_frr: False
        #: Every IS-IS frame that has come from the link, as it came.
        self.heard: list[bytes] = []

    def relay(self) -> None:
        """Passes on the frames that are waiting on either side."""
        for frame in self._inside.read():
            if frame[14:17] == _LLC:
                self._from_frr(foreign.trimmed(frame[17:]))
        for frame in self._outside.read():
            pdu = foreign.pdu_of(frame)
            if pdu and frame[:6].hex(":") in (foreign.ALL_IS_IS_RBRIDGES, self._mac):
                self.heard.append(frame)
                self._from_link(frame[6:12].hex(":"), pdu)

    def discard(self) -> None:
        """Drops the frames that FRR has sent since the last `relay`."""
        self._inside.read()

    def _from_frr(self, pdu: bytes) -> None:
        if pdu[4] in (LAN_HELLO, P2P_HELLO):
            pdu = _trill_hello(pdu, self._port_id)
        elif pdu[4] == LSP:
            pdu = _original_lsp(pdu)
        pdu = _with_maximum_areas(pdu, 1)
        if not self.drops(pdu, False):
            self._outside.send(frames.ethernet(self._mac, foreign.ALL_IS_IS_RBRIDGES, foreign.IS_IS, pdu))

    def _from_link(self, source: str, pdu: bytes) -> None:
        if self.drops(pdu, True):
            return
        if pdu[4] == MTU_PROBE:
            self._outside.send(frames.ethernet(self._mac, source, foreign.IS_IS, foreign.mtu_ack(pdu, self._system_id)))
        elif pdu[4] in (LAN_HELLO, P2P_HELLO, LSP, CSNP, PSNP):
            if pdu[4] in (LAN_HELLO, P2P_HELLO):
                pdu = _ip_hello(pdu)
            elif pdu[4] == LSP:
                pdu = _ip_lsp(pdu)
            payload = _LLC + _with_maximum_areas(pdu, 0)
            self._inside.send(frames.ethernet(source, _ALL_LEVEL_1_SYSTEMS, len(payload), payload))


def _with_maximum_areas(pdu: bytes, number: int) -> bytes:
    return pdu[:7] + bytes([number]) + pdu[8:]


def _trill_hello(pdu: bytes, port_id: int) -> bytes:
    parts = list(tlvs(pdu[pdu[1]:]))
    body = b"".join(tlv(kind, value) for kind, value in parts if kind not in (_IS_NEIGHBOURS, _PROTOCOLS, _IP_ADDRESS))
    vlan_flags = tlv(1, struct.pack("!4H", port_id, 0, 1, _TRUNK_PORT | 1))
    body += tlv(_PROTOCOLS, _TRILL) + tlv(_PORT_CAPABILITIES, bytes(2) + vlan_flags)
    if pdu[4] == LAN_HELLO:
        macs = sorted(value[at:at + 6] for kind, value in parts if kind == _IS_NEIGHBOURS
                      for at in range(0, len(value), 6))
        body += tlv(_TRILL_NEIGHBOURS, _SMALLEST_AND_LARGEST + b"".join(bytes(3) + mac for mac in macs))
    return foreign.with_tlvs(pdu, body)


def _ip_hello(pdu: bytes) -> bytes:
    body = tlv(_IP_ADDRESS, _NEIGHBOURS_ADDRESS)
    for kind, value in tlvs(pdu[pdu[1]:]):
        if kind == _TRILL_NEIGHBOURS:
            body += tlv(_IS_NEIGHBOURS, b"".join(value[at + 3:at + 9] for at in range(1, len(value), 9)))
        else:
            body += tlv(kind, value.replace(_TRILL, _IPV4) if kind == _PROTOCOLS else value)
    return foreign.with_tlvs(pdu, body)


def _protocol_offset(lsp: bytes, protocol: bytes) -> int | None:
    at = lsp[1]
    for kind, value in tlvs(lsp[at:]):
        if kind == _PROTOCOLS and value == protocol:
            return at + 2
        at += 2 + len(value)
    return None


def _ip_lsp(lsp: bytes) -> bytes:
    """FRR computes paths only through systems that speak IP, so this says IPv4 where the LSP says TRILL.

    Two bytes in a last padding TLV cancel the change in both Fletcher sums. So a checksum keeps its value, and is right
    afterwards only if it was right before.
    """
    at = _protocol_offset(lsp, _TRILL)
    if at is None:
        return lsp
    change = bytearray(len(lsp)) + bytes([_PADDING, 2])
    change[at] = _IPV4[0] - _TRILL[0]
    padding = tlv(_PADDING, foreign.check_bytes(bytes(change[_FIRST_CHECKED_BYTE:]), b""))
    return foreign.with_tlvs(lsp, lsp[lsp[1]:at] + _IPV4 + lsp[at + 1:] + padding)


def _original_lsp(lsp: bytes) -> bytes:
    """Undoes `_ip_lsp`. FRR's own LSPs have no padding."""
    at = _protocol_offset(lsp, _IPV4)
    if at is None or list(tlvs(lsp[lsp[1]:]))[-1][0] != _PADDING:
        return lsp
    return foreign.with_tlvs(lsp, lsp[lsp[1]:at] + _TRILL + lsp[at + 1:-4])
