"""A foreign RBridge whose IS-IS PDUs Scapy builds and reads, from the specifications alone."""
import hashlib
import itertools
import struct
import threading
import time
from collections import namedtuple
from contextlib import ExitStack

from scapy.contrib import isis

from trill_lab import foreign, frames
from trill_lab.capture import tshark
from trill_lab.foreign import LAN_HELLO, LSP, MTU_ACK, MTU_PROBE, tlv, tlvs
from trill_lab.system import wait_for

AUTHENTICATION, PADDING, PORT_CAPABILITIES, TRILL_NEIGHBOURS, ROUTER_CAPABILITY = 10, 8, 143, 145, 242
NICKNAME, TREES, INT_VLAN = 6, 7, 10
LIFE_SECONDS = 300

_serial = itertools.count(1)

Heard = namedtuple("Heard", "port frame pdu")


def octets(identifier):
    """Of a system, node or LSP ID."""
    return bytes.fromhex(identifier.replace(".", "").replace("-", ""))


def build(pdu):
    return bytes(isis.ISIS_CommonHdr(maxareaaddr=1) / pdu)


def parse(pdu):
    return isis.ISIS_CommonHdr(pdu).payload


def generic(kind, value):
    return isis.ISIS_GenericTlv(type=kind, val=value)


def values(pdu, kind):
    return [value for each, value in tlvs(pdu[pdu[1]:]) if each == kind]


def capabilities(lsp, kind):
    """The values of one sub-TLV of the Router Capability TLVs."""
    return [value for whole in values(lsp, ROUTER_CAPABILITY) for each, value in tlvs(whole[5:]) if each == kind]


def listed(hello):
    """The addresses in a Hello's TRILL Neighbor TLVs."""
    return {value[at + 3:at + 9].hex(":") for value in values(hello, TRILL_NEIGHBOURS)
            for at in range(1, len(value), 9)}


def entries(snp):
    """The sequence number and checksum of each LSP that a CSNP or PSNP lists."""
    return {entry.lspid.lower(): (entry.seqnum, entry.checksum) for each in parse(snp).tlvs
            if isinstance(each, isis.ISIS_LspEntryTlv) for entry in each.entries}


def mtu_probe(system_id, probe_id, size):
    """RFC 7176 section 3."""
    header = bytes([0x83, 28, 1, 0, MTU_PROBE, 1, 0, 1])
    pdu = header + struct.pack("!H", size) + probe_id + octets(system_id) + bytes(6)
    while len(pdu) < size:
        left = size - len(pdu)
        pdu += tlv(PADDING, bytes(left - 2 if left <= 257 else 200))
    return pdu


class Key(namedtuple("Key", "id hash secret")):
    """RFC 5310 sections 3.3 to 3.5, step by step. Its key is not prepared as that of RFC 2104 is."""

    def _hash(self, data):
        return hashlib.new(self.hash, data).digest()

    def _digest(self, pdu, at):
        size, block = len(self._hash(b"")), hashlib.new(self.hash).block_size
        secret = self.secret.encode()
        key = (self._hash(secret) if len(secret) > size else secret).ljust(block, b"\0")
        covered = bytearray(pdu)
        covered[at:at + size] = bytes.fromhex("878fe1f3") * (size // 4)
        if pdu[4] == LSP:
            covered[10:12] = covered[24:26] = bytes(2)
        inner = self._hash(bytes(byte ^ 0x36 for byte in key) + covered)
        return self._hash(bytes(byte ^ 0x5c for byte in key) + inner)

    def sign(self, pdu):
        """An MTU PDU keeps its size, and gives up the padding that the TLV needs."""
        size, body = len(self._hash(b"")), pdu[pdu[1]:]
        field = tlv(AUTHENTICATION, struct.pack("!BH", 3, self.id) + bytes(size))
        if pdu[4] in (MTU_PROBE, MTU_ACK):
            body = mtu_probe("00" * 6, bytes(6), len(pdu) - len(field))[pdu[1]:]
        signed, at = bytearray(foreign.with_tlvs(pdu, field + body)), pdu[1] + 5
        signed[at:at + size] = self._digest(signed, at)
        if pdu[4] == LSP:
            signed[24:26] = foreign.check_bytes(bytes(signed[12:24]), bytes(signed[26:]))
        return bytes(signed)

    def verifies(self, pdu):
        at = pdu[1]
        for kind, value in tlvs(pdu[at:]):
            if kind == AUTHENTICATION:
                return value == struct.pack("!BH", 3, self.id) + self._digest(pdu, at + 5)
            at += 2 + len(value)
        return False


class RBridge:
    """Has a port at each of these hosts, sends LAN Hellos and answers MTU-probes. Tests send its other PDUs.

    It knows no fine-grained labels. Each instance has a new system ID, which is higher than those of our switches.
    """

    def __init__(self, campus, *hosts, priority=0, key=None):
        self.campus = campus
        number = next(_serial)
        self.system_id = f"f100.0000.{number:04x}"
        self.lsp_id = f"{self.system_id}.00-00"
        self.nickname = 1000 + number
        self.macs = {host: frames.new_mac() for host in hosts}
        self.priority = priority
        self.key = key
        self.holding_time = 30
        self.sequence = 0
        #: Every PDU that has arrived.
        self.heard = []
        #: The address and the last Hello of the neighbour at each port.
        self.adjacent = {}
        self._cleanup = ExitStack()
        self._failure = None

    def __enter__(self):
        self.taps = {host: self._cleanup.enter_context(self.campus.tap(host)) for host in self.macs}
        self._cleanup.callback(self._leave)
        stopped = threading.Event()
        thread = threading.Thread(target=self._run, args=[stopped], daemon=True)
        thread.start()
        self._cleanup.callback(thread.join)
        self._cleanup.callback(stopped.set)
        return self

    def __exit__(self, *error):
        self._cleanup.close()
        if self._failure:
            raise self._failure

    def _run(self, stopped):
        end, next_hello = time.monotonic() + LIFE_SECONDS, 0
        try:
            while time.monotonic() < end and not stopped.wait(0.01):
                for port, tap in self.taps.items():
                    for frame in tap.read():
                        self.receive(port, frame)
                if time.monotonic() >= next_hello:
                    next_hello = time.monotonic() + 0.5
                    for port in self.taps:
                        self.send(self.hello(port), port)
        except Exception as error:
            self._failure = error

    def _leave(self):
        self.holding_time = 1
        for port in self.taps:
            self.send(self.hello(port), port)
        wait_for(lambda: not self.views(), lambda: f"the adjacencies to end: {self.views()}", 60)

    def receive(self, port, frame):
        pdu = foreign.pdu_of(frame)
        if pdu is None or frame[:6].hex(":") not in (foreign.ALL_IS_IS_RBRIDGES, self.macs[port]):
            return
        self.heard.append(Heard(port, frame, pdu))
        if pdu[4] == LAN_HELLO and frame == frames.retagged(frame, []):
            self.adjacent[port] = frame[6:12].hex(":"), pdu
        elif pdu[4] == MTU_PROBE:
            self.send(foreign.mtu_ack(pdu, octets(self.system_id)), port, frame[6:12].hex(":"))

    def frame(self, pdu, port=None, to=foreign.ALL_IS_IS_RBRIDGES, tags=()):
        key = self.key
        return frames.ethernet(self.macs[port or next(iter(self.macs))], to, foreign.IS_IS,
                               key.sign(pdu) if key else pdu, tags)

    def send(self, pdu, port=None, to=foreign.ALL_IS_IS_RBRIDGES):
        self.taps[port or next(iter(self.macs))].send(self.frame(pdu, port, to))

    def hello(self, port, claims=None):
        """For VLAN 1, or for the VLAN that it claims to forward. As the DRB it bypasses the pseudonode."""
        mac, last = self.adjacent.get(port, (None, None))
        number, is_drb = list(self.macs).index(port) + 1, last is None or self.priority > last[19]
        flags = (0x8000 | claims if claims else 1) | (0x1000 if is_drb else 0)
        return build(isis.ISIS_L1_LAN_Hello(
            circuittype="L1", sourceid=self.system_id, holdingtime=self.holding_time, priority=self.priority,
            lanid=f"{self.system_id}.{number:02x}" if is_drb else parse(last).lanid,
            tlvs=[*self._area_and_protocol(),
                  generic(PORT_CAPABILITIES, bytes(2) + tlv(1, struct.pack("!4H", number, self.nickname, flags, 1))),
                  generic(TRILL_NEIGHBOURS, b"\xc0" + (bytes(3) + frames.mac(mac) if mac else b""))]))

    @staticmethod
    def _area_and_protocol():
        return [isis.ISIS_AreaTlv(areas=[isis.ISIS_AreaEntry(areaid="00")]),
                isis.ISIS_ProtocolsSupportedTlv(nlpids=[0xc0])]

    def lsp(self, nickname=None, priority=0x40, vlans=()):
        """Its next LSP, which lists each neighbour with the metric 10. It does not want to be the root of a tree."""
        self.sequence += 1
        subs = tlv(NICKNAME, struct.pack("!BHH", priority, 1, nickname or self.nickname))
        subs += tlv(TREES, struct.pack("!3H", 1, 1, 1))
        subs += b"".join(tlv(INT_VLAN, struct.pack("!3HI", 0, 0xc000 | vlan, vlan, 0)) for vlan in vlans)
        neighbours = [isis.ISIS_ExtendedIsNeighbourEntry(neighbourid=f"{parse(hello).sourceid}.00", metric=10)
                      for _, hello in list(self.adjacent.values())]
        return build(isis.ISIS_L1_LSP(lspid=self.lsp_id, seqnum=self.sequence, typeblock="L1", tlvs=[
            *self._area_and_protocol(), generic(ROUTER_CAPABILITY, bytes(5) + subs),
            isis.ISIS_ExtendedIsReachabilityTlv(neighbours=neighbours)]))

    def announce(self, **content):
        """Sends a new LSP, and waits until the campus has it."""
        pdu = self.lsp(**content)
        self.send(pdu)
        wait_for(lambda: self.stored() == self.sequence, f"the campus to store {self.lsp_id} at {self.sequence}")
        return pdu

    def psnp(self, *lsp_ids):
        """Asks for LSPs."""
        return build(isis.ISIS_L1_PSNP(sourceid=f"{self.system_id}.00", tlvs=[isis.ISIS_LspEntryTlv(entries=[
            isis.ISIS_LspEntry(lspid=name, lifetime=0, seqnum=0, checksum=0) for name in lsp_ids])]))

    def csnp(self):
        """Says that it has no LSP at all."""
        return build(isis.ISIS_L1_CSNP(sourceid=f"{self.system_id}.00"))

    def pdus(self, kind, since=0):
        """Those of one type among `heard`, from an index on."""
        return [each.pdu for each in self.heard[since:] if each.pdu[4] == kind]

    def lsps(self, since=0):
        """The newest version that it has heard of each LSP."""
        return {parse(pdu[:27]).lspid.lower(): pdu for pdu in sorted(self.pdus(LSP, since), key=lambda pdu: pdu[20:24])}

    def stored(self):
        """The sequence number of its LSP in the campus."""
        return database(self.campus).get(self.lsp_id, {}).get("sequence")

    def views(self):
        return neighbours(self.campus, self.system_id)

    def wait_adjacent(self):
        wait_for(lambda: [view["state"] for view in self.views()] == ["report"] * len(self.macs),
                 lambda: f"an adjacency at each of {list(self.macs)}: {self.views()}")


def database(campus):
    """The campus's level 1 LSPs, by ID."""
    return {view["id"]: view for view in campus.rest.items("isis/database") if view["scope"] == "level-1"}


def neighbours(campus, system_id):
    return [view for view in campus.rest.items("isis/neighbours") if view["systemId"] == system_id]


def rbridge(campus, switch):
    return next(view for view in campus.rest.items("rbridges") if view["device"] == campus.device(switch))


def assert_well_formed(sent, kinds):
    """Tshark finds no fault in these IS-IS frames, among which is each of these types of PDU."""
    rows = tshark(set(sent), "isis.type", "isis.lsp.checksum.status", "_ws.malformed", "_ws.expert.message")
    assert {int(row["isis.type"]) for row in rows} >= set(kinds)
    assert [row for row in rows if row["_ws.malformed"] or row["isis.lsp.checksum.status"] == "0"] == []
