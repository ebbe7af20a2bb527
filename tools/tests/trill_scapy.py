"""TRILL frames built with Scapy from the specifications alone, and a campus into whose trunk they are sent."""
import struct
from collections import Counter
from contextlib import ExitStack

from scapy.fields import BitField, ShortField, StrLenField
from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import Dot1Q, Ether
from scapy.packet import Packet, Raw, bind_layers

from trill_lab import frames, wire
from trill_lab.campus import Watch
from trill_lab.system import wait_for

ALL_RBRIDGES = "01:80:c2:00:00:40"
NOT_ECT, ECT1, ECT0, CE = range(4)
STRANGER = "02:bb:00:00:00:01"


class Trill(Packet):
    """RFC 6325 section 3.1."""

    fields_desc = [
        BitField("version", 0, 2), BitField("reserved", 0, 2), BitField("multi", 0, 1), BitField("op_length", None, 5),
        BitField("hops", 20, 6), ShortField("egress", 0), ShortField("ingress", 0),
        StrLenField("options", b"", length_from=lambda header: 4 * header.op_length)]

    def self_build(self):
        if self.op_length is None:
            self.op_length = len(self.options) // 4
        return super().self_build()


bind_layers(Ether, Trill, type=0x22F3)
bind_layers(Dot1Q, Trill, type=0x22F3)


def bits(*numbers):
    """The first word of an options area. Bit 0 is the highest."""
    return struct.pack("!I", sum(1 << 31 - number for number in numbers))


def ecn_bits(profile, codepoint):
    first = {"draft": 8, "rfc": 12}[profile]
    return bits(*(first + place for place in (0, 1) if codepoint >> 1 - place & 1))


def tlv(kind, value=b"", ie=0, nc=1, mt=0, length=None, padding=b"\0"):
    """Section 2.3.2 of the options draft."""
    option = bytes([ie << 7 | nc << 6 | kind, mt << 7 | (len(value) if length is None else length)]) + value
    return option + padding * (-len(option) % 4)


def flow_id(number, **flags):
    return tlv(0x08, number.to_bytes(6, "big"), **{"mt": 1} | flags)


def packet(version=4, ecn=NOT_ECT, token=None, port=9):
    """The Ethertype and all after it. The DSCP and flow label are there to be left alone."""
    ip = (IP(src="192.0.2.1", dst="192.0.2.2", tos=0xB8 | ecn) if version == 4 else
          IPv6(src="2001:db8::1", dst="2001:db8::2", tc=0xB8 | ecn, fl=0xABCDE))
    body = bytes(ip / UDP(sport=port, dport=9) / Raw((token or frames.new_token()).ljust(40, b".")))
    return struct.pack("!H", 0x0800 if version == 4 else 0x86DD) + body


def tag(vlan, priority=0, kind=0x8100):
    return struct.pack("!HH", kind, priority << 13 | vlan)


class Line:
    """s1 - s2 = s3, with a host on each, in real TRILL. Frames are sent to s2 as if by s1.

    VLAN 1 is untagged at the hosts, and their VLAN 10 is the label 100.7. The nicknames are 1, 2 and 3, and s1
    roots the only tree. It asks nothing of the switches but that their trunks speak TRILL.
    """

    TOPOLOGY = {"switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s2", "s3"]],
                "hosts": {"h1": "s1", "h2": "s2", "h3": "s3"}}
    TRUNKS = {"s1/1": "s2/1", "s2/1": "s1/1", "s2/2": "s3/1", "s2/3": "s3/2", "s3/1": "s2/2", "s3/2": "s2/3"}
    ONWARD = ("s2/2", "s2/3")

    def __init__(self, start_campus, profile):
        self.profile = profile
        self.label_type = {"draft": 0x8100, "rfc": 0x893B}[profile]
        self.campus = start_campus(self.TOPOLOGY | {"config": self.config()}, wait=False)
        self.wire = wire.real_trill(self.campus)
        known = {view["port"]: view["mac"].lower() for view in self.campus.rest.items("ports")}
        self.macs = {port: known[self.campus.port(port)] for port in self.TRUNKS}

    def config(self, **rbridges):
        return {"profile": self.profile, "trees": 1,
                "rbridges": {f"s{n}": {"nickname": n, "treeRootPriority": 100 - n} | rbridges.get(f"s{n}", {})
                             for n in (1, 2, 3)},
                "ports": {f"s{n}/h{n}": {"vlans": "1,10", "untagged": 1, "labels": {"10": "100.7"}} for n in (1, 2, 3)}}

    def configure(self, **rbridges):
        answer = self.campus.rest.request("PUT", "config?wait=true", self.campus.resolve(self.config(**rbridges)))
        assert answer.status == 200, answer.text
        self.wire.wait_sending()

    def trill(self, egress, payload, tags=tag(1), to=STRANGER, outer=None, **header):
        """To one nickname, or with egress="tree" to all."""
        multi = egress == "tree"
        addresses = {"dst": ALL_RBRIDGES if multi else self.macs["s2/1"], "src": self.macs["s1/1"]} | (outer or {})
        inner = frames.mac(to) + frames.mac(self.campus.mac("h1")) + tags + payload
        fields = {"multi": int(multi), "egress": 1 if multi else egress, "ingress": 1} | header
        return bytes(Ether(**addresses) / Trill(**fields) / Raw(inner))

    def native(self, payload, tags=b"", to=STRANGER):
        return frames.mac(to) + frames.mac(self.campus.mac("h1")) + tags + payload

    def onward(self, frame, port):
        """What s2 must make of a frame in transit."""
        parsed = Ether(frame)
        parsed.src = self.macs[port]
        parsed.dst = ALL_RBRIDGES if parsed[Trill].multi else self.macs[self.TRUNKS[port]]
        parsed[Trill].hops -= 1
        return bytes(parsed)

    def watch(self, stack: ExitStack) -> Watch:
        """What the hosts receive, and what each end of a trunk sends."""
        taps = {host: self.campus.tap(host) for host in self.campus.hosts}
        taps |= {port: self.campus.tap(port, outgoing=True, incoming=False) for port in self.TRUNKS}
        return Watch({name: stack.enter_context(tap) for name, tap in taps.items()})

    def inject(self, *sent):
        """For each frame, its copies by the host that received them or the trunk port that sent them.

        Two frames on the tree follow, one for the switches and one for the slow path, so nothing is still on its way.
        """
        fences = [self.trill("tree", packet(), options=options) for options in (b"", bits(31))]
        with ExitStack() as stack:
            watch = self.watch(stack)
            watch.taps["s1/1"].send(*sent, *fences)
            wait_for(lambda: all(watch.copies(host, fence) for host in ("h2", "h3") for fence in fences),
                     "the fences to pass", 20, 0.01)
            return [{name: copies for name in watch.taps if (copies := watch.copies(name, frame))} for frame in sent]

    def counters(self, port="s2/1"):
        """Those of the controller and of any adapter, which use the same names."""
        view, = self.campus.rest.items(f"ports?port={self.campus.port(port)}")
        return Counter(view["counters"]) + Counter(self.wire.counters(port))

    def slow_path_frames(self):
        return sum(count for name, count in self.campus.rest.get("status")["counters"].items()
                   if name.startswith(("trill_", "slow_path")))
