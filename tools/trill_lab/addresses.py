"""ARP and neighbour discovery: building the messages, and finding them in a frame of any encapsulation."""
import ipaddress
import re
import struct
from dataclasses import dataclass

from . import frames

IPV6 = 0x86dd
#: The source of the campus's own queries.
QUERIER = "02:54:52:49:4c:4e"

_ARP = re.compile(rb"\0\x01\x08\0\x06\x04\0([\x01\x02])(.{6})(.{4}).{6}(.{4})", re.DOTALL)
_ND = re.compile(rb"[\x60-\x6f]...\0.\x3a\xff(.{16})(.{16})([\x87\x88])\0..(.)\0\0\0(.{16})(?:[\x01\x02]\x01(.{6}))?",
                 re.DOTALL)
_SOLICITED_NODE = ipaddress.ip_address("ff02::1:ff00:0").packed[:13]


@dataclass(frozen=True)
class Message:
    is_request: bool
    #: The address that the sender claims, and the MAC address that it gives for that, if any.
    sender: str
    mac: str | None
    #: The address that a request asks for, or the one to which a reply goes.
    target: str
    router: bool = False


def find(frame: bytes) -> Message | None:
    if arp := _ARP.search(frame, 14):
        return Message(arp[1] == b"\x01", _text(arp[3]), arp[2].hex(":"), _text(arp[4]))
    if nd := _ND.search(frame, 14):
        mac = nd[6].hex(":") if nd[6] else None
        if nd[3] == b"\x87":
            return Message(True, _text(nd[1]), mac, _text(nd[5]))
        return Message(False, _text(nd[5]), mac, _text(nd[2]), bool(nd[4][0] & 0x80))
    return None


def request(mac: str, sender: str, target: str) -> bytes:
    """With the sender 0.0.0.0, this is the probe of duplicate-address detection."""
    wanted = _packed(target)
    if len(wanted) == 4:
        return _arp(1, mac, frames.BROADCAST, sender, target)
    body = struct.pack("!B7x16sBB6s", 135, wanted, 1, 1, frames.mac(mac))
    return _icmp(mac, "33:33:ff:" + wanted[13:].hex(":"), _packed(sender), _SOLICITED_NODE + wanted[13:], body)


def reply(mac: str, own: str, to_mac: str, to: str) -> bytes:
    if ":" not in own:
        return _arp(2, mac, to_mac, own, to)
    flags = 0x20 if ipaddress.ip_address(to).is_multicast else 0x60
    body = struct.pack("!B3xB3x16sBB6s", 136, flags, _packed(own), 2, 1, frames.mac(mac))
    return _icmp(mac, to_mac, _packed(own), _packed(to), body)


def announcement(mac: str, own: str) -> bytes:
    return reply(mac, own, "33:33:00:00:00:01", "ff02::1") if ":" in own else request(mac, own, own)


def _arp(operation: int, mac: str, to_mac: str, sender: str, target: str) -> bytes:
    body = struct.pack("!HHBBH6s4s6s4s", 1, frames.IPV4, 6, 4, operation, frames.mac(mac), _packed(sender),
                       frames.mac(to_mac) if operation == 2 else b"", _packed(target))
    return frames.ethernet(mac, to_mac, frames.ARP, body)


def _icmp(mac: str, to_mac: str, source: bytes, destination: bytes, body: bytes) -> bytes:
    summed = source + destination + struct.pack("!II", len(body), 58) + body
    checksum = -sum(struct.unpack(f"!{len(summed) // 2}H", summed)) % 0xffff
    header = struct.pack("!IHBB", 6 << 28, len(body), 58, 255) + source + destination
    return frames.ethernet(mac, to_mac, IPV6, header + body[:2] + struct.pack("!H", checksum) + body[4:])


def _packed(address: str) -> bytes:
    return ipaddress.ip_address(address).packed


def _text(packed: bytes) -> str:
    return str(ipaddress.ip_address(packed))
