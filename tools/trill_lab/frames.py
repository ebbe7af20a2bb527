"""Building Ethernet frames, and sending and receiving them on any interface of the lab."""
import ctypes
import itertools
import os
import re
import socket
import struct
from collections.abc import Sequence
from types import TracebackType

BROADCAST = "ff:ff:ff:ff:ff:ff"
IPV4 = 0x0800
ARP = 0x0806
RARP = 0x8035
C_TAG = 0x8100
LLC = 0  # As an Ethertype: an 802.3 length and an LLC header instead.

_TOKEN = re.compile(rb"<lab:[0-9]{10}>")
_serial = itertools.count(1)

_LARGEST = 65550  # A frame on the loopback interface.
_CLONE_NEWNET = 0x40000000
_ETH_P_ALL = 3
_SOL_PACKET = 263
_PACKET_AUXDATA = 8
_SO_TIMESTAMP = 29
_SO_RCVBUFFORCE = 33
_TP_STATUS_VLAN_VALID = 0x10
_AUXDATA = struct.Struct("IIIHHHH")


def mac(address: str) -> bytes:
    return bytes.fromhex(address.replace(":", ""))


def new_mac() -> str:
    """An address that no campus of this process has seen."""
    return "02:aa:" + next(_serial).to_bytes(4, "big").hex(":")


def new_token() -> bytes:
    """Bytes by which a frame is known wherever it arrives, however it was tagged or wrapped."""
    return b"<lab:%010d>" % next(_serial)


def token(frame: bytes) -> bytes | None:
    found = _TOKEN.search(frame)
    return found[0] if found else None


def tokens(packet: bytes) -> list[bytes]:
    return _TOKEN.findall(packet)


def ethernet(source: str, destination: str, ethertype: int, payload: bytes, tags: Sequence[int] = ()) -> bytes:
    """`tags` are C-tags, outermost first: a VLAN ID, with any priority in the top three of 16 bits."""
    if ethertype == LLC:
        payload = b"\xe0\xe0\x03" + payload
        ethertype = len(payload)
    header = mac(destination) + mac(source) + b"".join(struct.pack("!HH", C_TAG, tag) for tag in tags)
    return header + struct.pack("!H", ethertype) + payload.ljust(46, b"\0")


def udp(payload: bytes, port: int = 9, ttl: int = 64, ecn: int = 0) -> bytes:
    """An IPv4 packet between documentation addresses, which no host of the lab answers."""
    header = struct.pack("!BBHIBBH4B4B", 0x45, ecn, 28 + len(payload), 0, ttl, 17, 0, 192, 0, 2, 1, 192, 0, 2, 2)
    checksum = -sum(struct.unpack("!10H", header)) % 0xffff
    return header[:10] + struct.pack("!H", checksum) + header[12:] + struct.pack(
        "!4H", port, 9, 8 + len(payload), 0) + payload


def frame(source: str, destination: str = BROADCAST, ethertype: int = IPV4, tags: Sequence[int] = (), size: int = 64,
          port: int = 9, ttl: int = 64, ecn: int = 0) -> bytes:
    """A frame unlike any other, with `size` bytes after the Ethertype. An IPv4 one is UDP from `port`."""
    if ethertype == IPV4:
        payload = udp(new_token().ljust(size - 28, b"."), port, ttl, ecn)
    else:
        payload = new_token().ljust(size - 3 if ethertype == LLC else size, b".")
    return ethernet(source, destination, ethertype, payload, tags)


def announcement(source: str, ethertype: int = RARP) -> bytes:
    """What a station broadcasts when it has moved: a guest's RARP request, or a router's gratuitous ARP."""
    operation, address = (3, bytes(4)) if ethertype == RARP else (1, bytes([192, 0, 2, 1]))
    body = struct.pack("!HHBBH", 1, IPV4, 6, 4, operation) + (mac(source) + address) * 2
    return ethernet(source, BROADCAST, ethertype, body + new_token())


def retagged(original: bytes, tags: Sequence[int]) -> bytes:
    """The frame with these C-tags in place of all its own."""
    rest = original[12:]
    while rest.startswith(C_TAG.to_bytes(2, "big")):
        rest = rest[4:]
    return original[:12] + b"".join(struct.pack("!HH", C_TAG, tag) for tag in tags) + rest


def label_of(on_trunk: bytes) -> list[int]:
    """The two tags that follow the inner addresses of TRILL Data or of its MPLS form. A VLAN has only one."""
    outer = retagged(on_trunk, [])
    inner = on_trunk
    if outer[12:14] == b"\x22\xf3":
        option_words = int.from_bytes(outer[14:16], "big") >> 6 & 0x1f
        inner = outer[20 + 4 * option_words:]
    return list(struct.unpack_from("!2xH2xH", inner, 12))


def _enter(namespace: int) -> None:
    if ctypes.CDLL(None, use_errno=True).setns(namespace, _CLONE_NEWNET) != 0:
        raise OSError(ctypes.get_errno(), "cannot enter a network namespace")


class Tap:
    """A raw socket on one interface. The kernel queues what arrives until `read` is called."""

    def __init__(self, pid: int, interface: str, outgoing: bool = False, incoming: bool = True,
                 also: Sequence["Tap"] = ()) -> None:
        """`pid` is a process in the interface's namespace. With `outgoing`, what others send there is read too.

        The taps in `also` are read and closed with this one.
        """
        self._also = also
        self.interface = interface
        self._outgoing = outgoing
        self._incoming = incoming
        home, there = (os.open(f"/proc/{who}/ns/net", os.O_RDONLY) for who in ("thread-self", pid))
        try:
            _enter(there)
            # Protocol 0 receives nothing until the socket is bound to its interface.
            self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        finally:
            _enter(home)
            os.close(home)
            os.close(there)
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 64 << 20)
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
        self._socket.setsockopt(_SOL_PACKET, _PACKET_AUXDATA, 1)
        self._socket.bind((interface, _ETH_P_ALL))

    def send(self, *frames: bytes) -> None:
        # This clears the error that the socket would report once if its interface has been down.
        self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
        for each in frames:
            self._socket.send(each)

    def read(self) -> list[bytes]:
        """The frames since the last call, without waiting."""
        return [data for _, data in self.read_timed()]

    def read_timed(self) -> list[tuple[int, bytes]]:
        """Like `read`, with the time at which the kernel saw each frame, in microseconds since 1970."""
        frames = [frame for tap in self._also for frame in tap.read_timed()]
        while True:
            try:
                data, notes, _, address = self._socket.recvmsg(_LARGEST, 128, socket.MSG_DONTWAIT)
            except BlockingIOError:
                return frames
            except OSError:
                # The interface is or has been down, which the socket reports once.
                continue
            if not (self._outgoing if address[2] == socket.PACKET_OUTGOING else self._incoming):
                continue
            noted = {kind: value for _, kind, value in notes}
            seconds, microseconds = struct.unpack("ll", noted[_SO_TIMESTAMP])
            status, *_, tci, tpid = _AUXDATA.unpack(noted[_PACKET_AUXDATA])
            if status & _TP_STATUS_VLAN_VALID:
                # The kernel has taken the first tag off.
                data = data[:12] + struct.pack("!HH", tpid, tci) + data[12:]
            frames.append((seconds * 1_000_000 + microseconds, data))

    def close(self) -> None:
        self._socket.close()
        for tap in self._also:
            tap.close()

    def __enter__(self) -> "Tap":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 trace: TracebackType | None) -> None:
        self.close()
