"""The rules for TRILL Data and its options, with frames from Scapy on real switches of any kind."""
from collections import Counter
from contextlib import ExitStack

import pytest
from scapy.layers.l2 import Ether

from trill_lab import frames
from trill_lab.capture import tshark
from trill_lab.checks import tcp
from trill_lab.demo_wire import NOT_TRILL
from trill_lab.system import wait_for
from trill_scapy import ALL_RBRIDGES, CE, ECT0, ECT1, NOT_ECT, STRANGER, Line, Trill
from trill_scapy import bits, ecn_bits, flow_id, packet, tag, tlv

HOP, EGRESS = "critical_hop_by_hop", "critical_ingress_to_egress"
CCE = bits(1, 26)


def everywhere(reason):
    return reason, reason


# An options area, and the reasons for which a transit and an egress RBridge discard it.
DRAFT_OPTIONS = {
    "none": (b"", None, None),
    "an empty word": (bits(), None, None),
    "unknown non-critical bits": (bits(10, 15, 24, 31), None, None),
    "a critical hop-by-hop bit": (bits(0, 2), HOP, HOP),
    "a critical ingress-to-egress bit": (bits(1, 16), None, EGRESS),
    "unknown non-critical TLVs": (bits() + tlv(1, b"a") + tlv(2, b"bcd", mt=1) + tlv(1, b"ef", ie=1), None, None),
    "a mutable ingress-to-egress TLV": (bits() + tlv(1, b"ab", ie=1, mt=1), None, None),
    "all 124 bytes": (bits() + tlv(1, b"x" * 118, ie=1), None, None),
    "a critical hop-by-hop TLV": (bits(0) + tlv(1, nc=0), HOP, HOP),
    "a critical ingress-to-egress TLV": (bits(1) + tlv(1, ie=1, nc=0), None, EGRESS),
    "a critical bit without its summary": (bits(7), *everywhere("option_summary")),
    "a critical TLV without its summary": (bits() + tlv(1, ie=1, nc=0), *everywhere("option_summary")),
    "a summary of nothing": (bits(0), *everywhere("option_summary")),
    "a reserved length": (bits() + tlv(1, length=121), *everywhere("option_length_reserved")),
    "a TLV past the end": (bits() + tlv(1, length=3), *everywhere("option_overrun")),
    "TLVs out of order": (bits() + tlv(2) + tlv(1), *everywhere("option_order")),
    "a repeated TLV": (bits() + tlv(1) + tlv(1), *everywhere("option_repeated")),
    "padding that is not zero": (bits() + tlv(1, b"a", padding=b"\1"), *everywhere("option_padding")),
    "a Flow ID": (bits() + flow_id(0xFEDCBA987654), None, None),
    "an immutable Flow ID": (bits() + flow_id(1, mt=0), *everywhere("option_flags")),
    "an ingress-to-egress Flow ID": (bits() + flow_id(1, ie=1), *everywhere("option_flags")),
    "a critical Flow ID": (bits(0) + flow_id(1, nc=0), *everywhere("option_flags")),
    "a short Flow ID": (bits() + tlv(8, b"ab", mt=1), *everywhere("option_value")),
    "non-critical Additional Flags": (bits() + tlv(0x3C, b"\x80") + tlv(0x3C, b"\0\1", ie=1), None, None),
    "a critical hop-by-hop Additional Flag": (bits(0) + tlv(0x3C, b"\x80", nc=0), HOP, HOP),
    "a critical ingress-to-egress Additional Flag": (bits(1) + tlv(0x3C, b"\x80", ie=1, nc=0), None, EGRESS),
    "mutable Additional Flags": (bits() + tlv(0x3C, b"\x80", mt=1), *everywhere("option_flags")),
    "Additional Flags that end in zero": (bits() + tlv(0x3C, b"\x80\0"), *everywhere("option_value")),
}
RFC_OPTIONS = {
    "none": (b"", None, None),
    "an empty word": (bits(), None, None),
    "unknown non-critical bits": (bits(8, 11, 17, 20, 27, 31), None, None),
    "critical bits for another class of RBridge": (bits(2, 14), None, None),
    "a critical hop-by-hop bit": (bits(0, 7), HOP, HOP),
    "a critical ingress-to-egress bit": (bits(1, 21), None, EGRESS),
    "a critical bit without its summary": (bits(3), *everywhere("option_summary")),
    "more than the flags word": (bits() + flow_id(1), *everywhere("reserved_bits")),
}

# How a frame differs from a good one, and the reason; None where a switch's rules may drop it without a name.
BASE_RULES = {
    "version 1": (2, {"version": 1}, "version"),
    "hop count 0": (2, {"hops": 0}, "hop_count"),
    "hop count 0 on a tree": ("tree", {"hops": 0}, "hop_count"),
    "M to a unicast address": (1, {"multi": 1}, "multi_destination_bit"),
    "no M to All-RBridges": (2, {"outer": {"dst": ALL_RBRIDGES}}, "multi_destination_bit"),
    "for another port": (2, {"outer": {"dst": STRANGER}}, "not_for_us"),
    "from no neighbour": (2, {"outer": {"src": STRANGER}}, "not_adjacent"),
    "a reserved egress": (0xFFC0, {}, "unknown_nickname"),
    "an unknown egress": (99, {}, None),
    "an unknown ingress on a tree": ("tree", {"ingress": 99}, None),
    "the wrong way down a tree": ("tree", {"ingress": 3}, None),
    "a tree that nobody roots": (3, {"multi": 1, "outer": {"dst": ALL_RBRIDGES}}, "reverse_path"),
    "no inner tag": (2, {"tags": b""}, "inner_label"),
    "inner VLAN 0": (2, {"tags": tag(0)}, "inner_label"),
    "inner VLAN 4095": ("tree", {"tags": tag(4095)}, "inner_label"),
    "half a label": (2, {"tags": tag(100, kind=0x893B)}, "inner_label"),
    "a VLAN that no port has": (2, {"tags": tag(10)}, None),
    "a BPDU inside": (2, {"to": "01:80:c2:00:00:00"}, "inner_control_frame"),
}

# By the packet's own codepoint, what it leaves with under a header of Not-ECT, ECT(0), ECT(1) and CE.
HEADERS = (NOT_ECT, ECT0, ECT1, CE)
DRAFT_ECN = {inner: (inner, ECT0, ECT1, CE) for inner in HEADERS}
RFC_ECN = {NOT_ECT: (NOT_ECT, NOT_ECT, NOT_ECT, None), ECT0: (ECT0, ECT0, ECT1, CE), ECT1: (ECT1, ECT1, ECT1, CE),
           CE: (CE, CE, CE, CE)}


def discards(counters):
    return Counter({name.removeprefix("trill_"): count for name, count in counters.items()
                    if name.startswith("trill_") and name not in ("trill_forwarded", "trill_egressed")})


def sent_by_s1(line, *sent):
    """The TRILL frames that s1 and s2 make of a host's frames, in order."""
    with ExitStack() as stack:
        watch = line.watch(stack)
        # A queue that is half full marks congestion.
        part = (line.campus.switches["s1"].longest_burst or 0) // 2 or len(sent)
        for some in (sent[first:first + part] for first in range(0, len(sent), part)):
            watch.taps["h1"].send(*some)
            wait_for(lambda: len(watch.copies("h3", *some)) >= len(some), "the frames to reach h3", 20, 0.01)
        return [(Ether(*watch.copies("s1/1", frame)), port, Ether(*watch.copies(port, frame)))
                for frame in sent for port in Line.ONWARD if watch.copies(port, frame)]


def learn(line, host):
    """Until a frame from h1 to the host is TRILL unicast."""
    def known():
        line.campus.fence(host)
        return not sent_by_s1(line, line.native(packet(), to=line.campus.mac(host)))[0][0][Trill].multi
    wait_for(known, f"{host} to be learned")


class Rules:
    """What holds in both profiles."""

    @pytest.fixture(scope="class")
    def line(self, start_shared_campus):
        return Line(start_shared_campus, self.PROFILE)

    @pytest.fixture
    def reconfigure(self, line):
        yield line.configure
        line.configure()

    def check_options(self, line, options, in_transit, at_egress):
        before = line.counters()
        payloads = [packet() for _ in range(3)]
        sent = [line.trill(egress, payload, options=options) for egress, payload in zip((2, 3, "tree"), payloads)]
        for frame, payload, hosts, copies in zip(sent, payloads, (["h2"], ["h3"], ["h2", "h3"]), line.inject(*sent)):
            onward = [port for port in Line.ONWARD if port in copies]
            assert len(onward) == (hosts != ["h2"] and not in_transit)
            assert copies == ({port: [line.onward(frame, port)] for port in onward}
                              | {host: [line.native(payload)] for host in hosts if not at_egress})
        if line.wire.counters("s2/1"):
            assert discards(line.counters() - before) == Counter(filter(None, (in_transit, at_egress, at_egress)))

    @pytest.mark.parametrize("rule", BASE_RULES)
    def test_a_frame_that_breaks_a_base_rule_goes_nowhere(self, line, rule):
        egress, changes, reason = BASE_RULES[rule]
        before = line.counters()
        assert line.inject(line.trill(egress, packet(), **changes)) == [{}]
        if reason and line.wire.counters("s2/1"):
            assert discards(line.counters() - before) == {reason: 1}

    def test_a_frame_outside_the_designated_vlan_goes_nowhere(self, line):
        good = line.trill(2, packet())
        assert line.inject(good[:12] + tag(10) + good[12:]) == [{}]

    def test_the_last_hop_is_egressed_and_goes_no_further(self, line):
        arrived = line.inject(*(line.trill(egress, packet(), hops=1) for egress in (2, 3, "tree")))
        assert [sorted(copies.keys() & line.campus.hosts) for copies in arrived] == [["h2"], [], ["h2"]]

    def test_the_reserved_bits_cross_unchanged(self, line):
        frame = line.trill(3, packet(), reserved=1)
        copies, = line.inject(frame)
        assert [copies[port] for port in Line.ONWARD if port in copies] in (
            [[line.onward(frame, port)]] for port in Line.ONWARD)

    @pytest.mark.parametrize("egress", [3, "tree"])
    @pytest.mark.parametrize("extra", [b"", tag(99)], ids=["plain", "an extra tag"])
    @pytest.mark.parametrize("ethertype", [b"\x08\x00", b"\x88\x47", b"\x00\x44"], ids=["IP", "MPLS", "802.3"])
    def test_a_label_leaves_as_the_vlan_of_the_port(self, line, egress, extra, ethertype):
        payload = ethertype + packet()[2:]
        tags = tag(100, 2, line.label_type) + tag(7, 5, line.label_type) + extra
        copies, = line.inject(line.trill(egress, payload, tags))
        assert copies["h3"] == [line.native(payload, tag(10, 5))]
        assert "h1" not in copies

    def test_a_label_follows_the_tree_of_a_vlan_and_passes_the_same_reverse_path_check(self, line):
        label = tag(100, 0, line.label_type) + tag(7, 0, line.label_type)
        sent = [line.trill("tree", packet(), tags, ingress=ingress) for ingress in (1, 3) for tags in (tag(1), label)]
        in_vlan, in_label, *wrong_way = line.inject(*sent)
        branch, = in_vlan.keys() & Line.ONWARD
        assert {name: len(copies) for name, copies in in_label.items()} == {"h2": 1, "h3": 1, branch: 1}
        assert in_label[branch] == [line.onward(sent[1], branch)]
        assert wrong_way == [{}, {}]

    @pytest.mark.parametrize("options", [b"", bits(31)], ids=["the switch", "the slow path"])
    def test_a_broadcast_in_trill_unicast_is_egressed_and_goes_no_further(self, line, options):
        payload, label = packet(), tag(100, 0, line.label_type) + tag(7, 0, line.label_type)
        assert line.inject(line.trill(2, payload, label, to=frames.BROADCAST, options=options)) == [
            {"h2": [line.native(payload, tag(10), to=frames.BROADCAST)]}]

    @pytest.mark.parametrize("version", [4, 6])
    @pytest.mark.parametrize("inner", HEADERS)
    def test_egress_gives_the_packet_the_ecn_of_the_header(self, line, version, inner):
        for egress in (3, "tree"):
            tokens = [frames.new_token() for _ in HEADERS]
            arrived = line.inject(*(line.trill(egress, packet(version, inner, token),
                                               options=ecn_bits(self.PROFILE, header))
                                    for header, token in zip(HEADERS, tokens)))
            assert [copies.get("h3") for copies in arrived] == [
                None if result is None else [line.native(packet(version, result, token))]
                for result, token in zip(self.ECN[inner], tokens)]

    @pytest.mark.parametrize("version", [4, 6])
    def test_ingress_copies_ecn_into_the_header(self, line, version):
        hops = sent_by_s1(line, *(line.native(packet(version, ecn)) for ecn in HEADERS))
        expected = [ecn_bits(self.PROFILE, ecn) if ecn or self.PROFILE == "rfc" else b"" for ecn in HEADERS]
        assert [(first[Trill].options, second[Trill].options) for first, _, second in hops] == list(
            zip(expected, expected))

    def test_an_rbridge_with_ecn_off_neither_adds_nor_copies_nor_loses_it(self, line, reconfigure):
        reconfigure(s1={"ecn": False}, s2={"ecn": False})
        assert sent_by_s1(line, line.native(packet(ecn=ECT0)))[0][0][Trill].options == b""
        token = frames.new_token()
        copies, = line.inject(line.trill("tree", packet(4, ECT0, token), options=ecn_bits(self.PROFILE, CE)))
        assert copies["h2"] == [line.native(packet(4, ECT0, token))]
        assert copies["h3"] == [line.native(packet(4, CE, token))]

    def test_tshark_reads_every_frame_and_none_needs_the_slow_path(self, line, tmp_path):
        campus, file = line.campus, tmp_path / "trunks.pcap"
        campus.run("h1", "sysctl", "-qw", "net.ipv4.tcp_ecn=1")
        learn(line, "h3")
        before = line.slow_path_frames()
        with campus.capture(file):
            hops = sent_by_s1(line, line.native(packet(), tag(10, 5), to=frames.BROADCAST),
                              line.native(packet(), to=campus.mac("h3")))
            assert tcp(campus, "h1", "h3", "--bytes", 1 << 18)["bytes"]
        assert line.slow_path_frames() == before

        assert tshark(file, where=NOT_TRILL) == []
        fields = ("trill.multi_dst", "trill.hop_cnt", "trill.egress_nick", "trill.ingress_nick")
        read = tshark([bytes(frame) for first, _, second in hops for frame in (first, second)], *fields, "vlan.id")
        assert [" ".join(frame[field] for field in fields) for frame in read] == [
            "1 63 1 1", "1 62 1 1", "0 63 3 1", "0 62 3 1"]
        assert bytes(hops[0][0][Trill].payload)[12:20] == tag(100, 5, line.label_type) + tag(7, 5, line.label_type)
        assert read[0]["vlan.id"] == ("100,7" if self.PROFILE == "draft" else "")
        assert {frame["trill.op_len"] for frame in tshark(file, "trill.op_len", where="ip.dsfield.ecn == 2")} == {"1"}

    def test_congestion_in_transit_marks_the_packets_that_the_receiver_gets(self, line):
        if not line.wire.counters("s2/1"):
            pytest.skip("only the wire adapter has a rate to set")
        line.wire.attach(*Line.ONWARD, mark_above=0.01)
        try:
            sent = [line.native(packet(ecn=ECT0), to=frames.BROADCAST) for _ in range(20)]
            with line.campus.watch() as watch:
                watch.taps["h1"].send(*sent)
                wait_for(lambda: all(len(watch.copies(host, *sent)) == 20 for host in ("h2", "h3")), "the frames")
                marks = {host: {Ether(copy).tos & 3 for copy in watch.copies(host, *sent)} for host in ("h2", "h3")}
        finally:
            line.wire.attach(*Line.ONWARD)
        assert marks["h2"] == {ECT0} and CE in marks["h3"]


class TestDraft(Rules):
    PROFILE, ECN = "draft", DRAFT_ECN

    @pytest.mark.parametrize("case", DRAFT_OPTIONS)
    def test_options_are_handled_where_they_apply(self, line, case):
        self.check_options(line, *DRAFT_OPTIONS[case])

    def test_ingress_names_flows_and_transit_spreads_them(self, line, reconfigure):
        reconfigure(s1={"flowId": True})
        learn(line, "h3")
        before = line.slow_path_frames()
        sent = [line.native(packet(ecn=ECT0, port=1000 + n // 2), to=line.campus.mac("h3")) for n in range(128)]
        hops = sent_by_s1(line, *sent)
        assert line.slow_path_frames() == before
        assert all(bytes(second) == line.onward(bytes(first), port) for first, port, second in hops)
        ways = [(first[Trill].options, port) for first, port, _ in hops]
        assert {options[:6] for options, _ in ways} == {ecn_bits("draft", ECT0) + flow_id(0)[:2]}
        assert ways[0::2] == ways[1::2] and len(set(ways)) == 64
        assert all(sum(way == port for _, way in set(ways)) >= 12 for port in Line.ONWARD)
        assert len({options[-1] for options, _ in ways}) > 16, "an ID that is shorter than six bytes ends in the last"

    @pytest.mark.parametrize("priority", [0, 3])
    def test_flow_ids_that_differ_in_the_last_byte_alone_take_both_paths(self, line, priority):
        arrived = line.inject(*(line.trill(3, packet(), tag(1, priority), options=bits() + flow_id(number))
                                for number in range(48)))
        assert {port for copies in arrived for port in copies} == {"h3", *Line.ONWARD}


class TestRfc(Rules):
    PROFILE, ECN = "rfc", RFC_ECN

    @pytest.mark.parametrize("case", RFC_OPTIONS)
    def test_options_are_handled_where_they_apply(self, line, case):
        self.check_options(line, *RFC_OPTIONS[case])

    def test_critical_congestion_becomes_ce_or_loss(self, line):
        token = frames.new_token()
        capable, incapable, not_ip = line.inject(*(line.trill(3, payload, options=CCE) for payload in (
            packet(4, ECT0, token), packet(), b"\x88\xb5" + packet()[2:])))
        assert capable["h3"] == [line.native(packet(4, CE, token))]
        assert "h3" not in incapable and "h3" not in not_ip

    def test_an_rbridge_with_ecn_off_cannot_egress_critical_congestion(self, line, reconfigure):
        reconfigure(s2={"ecn": False})
        copies, = line.inject(line.trill("tree", packet(ecn=ECT0), options=CCE))
        assert copies.keys() & line.campus.hosts == {"h3"}

    def test_two_c_tags_are_a_vlan_and_not_a_label(self, line):
        assert line.inject(line.trill(2, packet(), tag(100) + tag(7))) == [{}]
