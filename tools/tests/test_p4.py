"""What is particular to P4 switches. The other lab tests run on them with "--switch=bmv2"."""
import time
from collections import Counter
from contextlib import contextmanager
from functools import partial

import pytest
from scapy.layers.l2 import Ether

from test_forwarders import appoint, wait_forwarder
from test_options import BASE_RULES, CCE, DRAFT_OPTIONS, RFC_OPTIONS
from trill_lab import frames, peer_campaign
from trill_lab.capture import tshark
from trill_lab.demo_wire import NOT_TRILL
from trill_lab.rest import ONOS
from trill_lab.system import wait_for
from trill_lab.wire import Wire, real_trill
from trill_scapy import CE, ECT0, NOT_ECT, Line, Trill, ecn_bits, packet, tag

MPLS = 0x8847
BDDP = 0x8942
#: More frames than a queue of BMv2 holds, with its buffer for sending and that of its socket.
BURST = 450


def drops(campus, switch):
    """As of the last poll."""
    return Counter(next(each["drops"] for each in campus.rest.items("installations")
                        if each["device"] == campus.device(switch)))


def check_counted(line, sender, cases):
    """Each case is a frame, and the reason for which s2 drops it if it does. The controller must see none."""
    expected = Counter(reason for _, reason in cases if reason)
    before, slow = drops(line.campus, "s2"), line.slow_path_frames()
    with line.campus.tap(sender) as tap:
        tap.send(*(frame for frame, _ in cases))

    def counted():
        since = drops(line.campus, "s2") - before
        return {reason: since[reason] for reason in expected}

    wait_for(lambda: counted() == expected, lambda: f"{expected}, not {counted()}", 30, 1)
    assert line.slow_path_frames() == slow


def native(arrived):
    """Leaves out the TRILL Data that a station on a LAN overhears."""
    copies = {host: sorted(copy for copy in seen if Trill not in Ether(copy)) for host, seen in arrived.items()}
    return {host: seen for host, seen in copies.items() if seen}


@contextmanager
def congested(line):
    """A slow link blocks the sending of s2, and its own queues fill behind that.

    Echoes then wait for over a second in the buffers after the queues, so the trunks get longer to answer.
    """
    line.campus.rest.call("PATCH", "config?wait=true", {"probeInterval": 1})
    interfaces = [line.campus.topology.port(port).interface for port in Line.ONWARD]
    try:
        for name in interfaces:
            line.campus.run("s2", "tc", "qdisc", "add", "dev", name, "root", "tbf", "rate", "2mbit", "burst", "4kb",
                            "limit", "10mb")
        yield
    finally:
        for name in interfaces:
            line.campus.run("s2", "tc", "qdisc", "del", "dev", name, "root", check=False)
        line.campus.rest.call("PATCH", "config?wait=true", {"probeInterval": None})


def marks(seen, sent):
    return {Ether(copy).tos & 3 for copy in seen.copies("h3", *sent)}


def send_until_marked(line, seen):
    """Returns the frames, by their own codepoint."""
    sent = {NOT_ECT: [], ECT0: []}

    def send():
        for ecn, earlier in sent.items():
            earlier += [line.native(packet(ecn=ecn), to=frames.BROADCAST) + bytes(1200) for _ in range(20)]
            seen.taps["h1"].send(*earlier[-20:])
        return CE in marks(seen, sent[ECT0])

    wait_for(send, "a congestion mark", 60, 0.05)
    return sent


class TestLine:
    @pytest.fixture(scope="class")
    def line(self, start_shared_campus):
        return Line(partial(start_shared_campus, switch="bmv2"), "draft")

    def test_the_switch_counts_each_drop_by_its_reason(self, line):
        cases = [(line.trill(2, packet(), options=options), reason) for options, _, reason in DRAFT_OPTIONS.values()]
        cases += [(line.trill(egress, packet(), **changes), reason) for egress, changes, reason in BASE_RULES.values()
                  if reason]
        good = line.trill(2, packet())
        cases += [(line.trill(99, packet()), "unknown_nickname"), (line.trill(1, packet()), "same_port"),
                  (line.trill("tree", packet(), ingress=3), "reverse_path"),
                  (good[:12] + b"\x81\0\0\7" + good[12:], "wrong_vlan"), (good[:18], "truncated"),
                  (line.trill(2, packet(), tag(10)), "no_receiver")]
        check_counted(line, "s1/1", cases)

    def test_the_switch_counts_what_it_refuses_from_a_station(self, line):
        campus = line.campus
        check_counted(line, "h2", [
            (campus.frame("h2", tags=[7]), "gate_shut"), (campus.frame("h2", "01:80:c2:00:00:21"), "link_local"),
            (campus.frame("03:00:00:00:00:01"), "bad_source"), (campus.frame("h2", tags=[1, 1])[:20], "runt"),
            (line.trill(2, packet()), "not_a_trunk")])

    def test_any_ethertype_and_eight_tags_stay_in_the_switch(self, line):
        campus, slow = line.campus, line.slow_path_frames()
        sent = [campus.frame("h1", ethertype=kind) for kind in (frames.LLC, MPLS, 0x893B, 0x0600, 0xFFFF)]
        # No fence, because that takes the slow path.
        with campus.watch() as seen:
            seen.taps["h1"].send(*sent)
            wait_for(lambda: all(sorted(seen.copies(host, *sent)) == sorted(sent) for host in ("h2", "h3")), "them all")

        for tags, by_controller in ((8, 0), (9, 1), (40, 2)):
            frame = campus.frame("h1", tags=[10] + [1] * (tags - 1))
            with campus.watch() as seen:
                seen.taps["h1"].send(frame)
                assert wait_for(lambda: seen.copies("h3", frame), "the frame") == [frames.retagged(frame, [10])]
            wait_for(lambda: line.slow_path_frames() - slow == by_controller, "the count of the slow path", 5)

    def test_a_flood_of_punts_is_cut_short_and_costs_other_classes_nothing(self, line):
        campus = line.campus
        needs_the_controller = campus.frame("h1", tags=[1] * 9)
        with campus.watch() as seen:
            for _ in range(20):
                seen.taps["h1"].send(*[campus.frame("h1", ethertype=BDDP)] * 100)
                campus.fence("h1", watch=seen)
            seen.taps["h1"].send(needs_the_controller)
            wait_for(lambda: seen.copies("h3", needs_the_controller), "the slow path")
        wait_for(lambda: drops(campus, "s1")["punt_rate_limited"], "punts to be refused", 30, 1)
        assert "punt_rate_limited" not in drops(campus, "s2")

    def test_a_long_queue_in_transit_marks_the_packets_that_are_capable(self, line):
        with congested(line), line.campus.watch() as seen:
            sent = send_until_marked(line, seen)
            assert [marks(seen, sent[ecn]) for ecn in (ECT0, NOT_ECT)] == [{ECT0, CE}, {NOT_ECT}]

    @pytest.mark.parametrize("low, high", [(1, 0), (0, 2), (3, 4), (6, 7)])
    def test_a_congested_trunk_loses_only_the_lower_priority_and_serves_the_higher_first(self, line, low, high):
        def frames_of(priority, count):
            return [line.campus.frame("h1", tags=[priority << 13 | 10], size=1200) for _ in range(count)]

        def overflows():
            lows, highs = frames_of(low, BURST), frames_of(high, 8)
            # A fence of the lowest priority passes only when every queue has emptied.
            arrived = line.campus.exchange("h1", *lows, *highs, tags=[1 << 13 | 1])["h3"]
            assert [frame for frame in arrived if frame in highs] == highs
            return len(arrived) < len(lows + highs) and arrived[-1] in lows

        with congested(line):
            wait_for(overflows, "frames of the lower priority to be lost, and to be overtaken", 60)


class TestRfcProfile:
    @pytest.fixture(scope="class")
    def line(self, start_shared_campus):
        return Line(partial(start_shared_campus, switch="bmv2"), "rfc")

    def test_the_switch_counts_each_drop_by_its_reason(self, line):
        cases = [(line.trill(2, packet(), options=options), reason) for options, _, reason in RFC_OPTIONS.values()]
        check_counted(line, "s1/1", [*cases, (line.trill(2, packet(), options=CCE), "congestion")])

    def test_a_long_queue_in_transit_sets_cce_which_becomes_ce_or_loss(self, line):
        def with_cce(ecn):
            crossed = [Ether(copy)[Trill] for port in ("s3/1", "s3/2") for copy in seen.copies(port, *sent[ecn])]
            return {frames.token(bytes(each)) for each in crossed
                    if int.from_bytes(each.options, "big") == int.from_bytes(CCE, "big") | ecn_word(ecn)}

        def ecn_word(ecn):
            return int.from_bytes(ecn_bits("rfc", ecn), "big")

        with line.campus.watch("s3/1", "s3/2") as seen:
            with congested(line):
                sent = send_until_marked(line, seen)
                line.campus.fence("h1", watch=seen)
            delivered = {frames.token(copy): Ether(copy).tos & 3 for copy in seen.copies("h3", *sum(sent.values(), []))}
            assert {delivered[token] for token in with_cce(ECT0)} == {CE}
            assert with_cce(NOT_ECT) and with_cce(NOT_ECT).isdisjoint(delivered)
            assert marks(seen, sent[NOT_ECT]) == {NOT_ECT}


def test_frames_for_a_controller_that_has_fallen_silent_do_not_stop_the_switch(start_campus):
    """BMv2 would wait for the full connection on the thread that serves all its ports."""
    campus = start_campus("{switches: [s1], hosts: {noisy: s1, quiet: s1}}", switch="bmv2")
    large = [campus.frame("noisy", "01:80:c2:00:00:0e", ethertype=0x88b5, size=1400)] * 32
    with campus.watch() as seen, peer_campaign.paused(campus):
        # The switch takes the controller for gone after a second without a frame from it.
        time.sleep(1.5)
        end, sent = time.monotonic() + 2, 0
        # The meter passes 2,000 of them a second, and the connection holds some 700.
        while time.monotonic() < end or sent < 3000:
            marker = campus.frame("noisy", "quiet")
            seen.taps["noisy"].send(*large, marker)
            sent += len(large)
            wait_for(lambda: marker in seen.taps["quiet"].read(), f"forwarding after {sent} frames", 10, 0.002)
    campus.wait_ready()
    wait_for(lambda: drops(campus, "s1")["no_controller"], lambda: f"the drops to be counted: {drops(campus, 's1')}")


class TestLeadingZeros:
    """s1 has two trunks to each of its neighbours."""

    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus({
            "switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s1", "s2"], ["s1", "s3"], ["s1", "s3"]],
            "hosts": {f"h{n}": {"at": f"s{n}", "mac": f"00:aa:00:00:00:0{n}"} for n in (1, 2, 3)},
            "config": {"rbridges": {f"s{n}": {"nickname": n} for n in (1, 2, 3)},
                       "ports": {f"s{n}/h{n}": {"labels": {"1": "2.0"}} for n in (1, 2, 3)}}}, switch="bmv2")

    def test_entries_and_groups_read_back_equal_poll_after_poll(self, campus):
        """BMv2 leaves out a value's leading zeros. An entry that seemed different would be written again."""
        def written():
            return [each["written"] for each in campus.rest.items("installations")]

        campus.settle()
        before = written()
        for _ in range(3):
            counted = drops(campus, "s1")["gate_shut"]
            assert campus.exchange("h1", campus.frame("h1", tags=[7])) == {}
            wait_for(lambda: drops(campus, "s1")["gate_shut"] > counted, "a poll")
        assert written() == before
        assert "mac=00:aa:00:00:00:02" in campus.switches["s1"].dump()

    @pytest.mark.parametrize("host, trunks", [("h2", ["s2/1", "s2/2"]), ("h3", ["s3/1", "s3/2"])])
    def test_each_route_spreads_flows_over_its_trunks(self, campus, host, trunks):
        sent = [campus.frame("h1", host, port=1000 + n) for n in range(48)]
        arrived = campus.exchange("h1", *sent, ports=trunks)

        assert sorted(arrived.pop(host)) == sorted(sent)
        assert sorted(arrived) == trunks and sum(map(len, arrived.values())) == len(sent)
        assert min(map(len, arrived.values())) >= 10

    def test_a_switch_that_restarts_empty_gets_everything_back(self, campus):
        campus.switches["s1"].stop()
        wait_for(lambda: not campus.rest.get(f"{ONOS}devices/{campus.device('s1')}")["available"], "s1 to leave")
        campus.switches["s1"].start()
        campus.wait_converged(trunks=4)
        campus.wait_ready()

        broadcast, unicast = campus.frame("h2"), campus.frame("h2", "h3")
        assert native(campus.exchange("h2", broadcast, unicast)) == {"h1": [broadcast],
                                                                     "h3": sorted([broadcast, unicast])}


class TestBesideOpenVSwitch:
    """s1 and s3 are P4 switches. s2 has the wire adapter, and shares a LAN with s1."""

    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        label = {"labels": {"1": "100.7"}}
        campus = start_shared_campus({
            "switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"]],
            "lans": {"lan": {"switches": ["s1", "s2"]}},
            "hosts": {"near": "lan", "local": "s1", "far": "s3", "apart": {"at": "s3", "tenant": "other"}},
            "config": {"ports": {port: label for port in ("s1/lan", "s2/lan", "s1/local", "s3/far")}}},
            switch={"s1": "bmv2", "s3": "bmv2"}, wait=False)
        real_trill(campus)
        return campus

    def test_frames_cross_all_three_as_trill_with_their_ecn(self, campus, tmp_path):
        file = tmp_path / "trunks.pcap"
        # At s2's own ends, the adapter has translated what arrives before a capture sees it.
        with campus.capture(file, "s1/s2", "s3/s2"):
            for sender, receiver in (("local", "far"), ("far", "local")):
                sent = [campus.frame(sender, receiver, ethertype=kind, ecn=ECT0) for kind in (frames.IPV4, frames.LLC)]
                assert native(campus.exchange(sender, *sent)) == {receiver: sorted(sent)}

        assert tshark(file, where=NOT_TRILL) == []
        assert [" ".join(frame.values()) for frame in tshark(
            file, "trill.hop_cnt", "trill.op_len", "vlan.id", where="ip.dsfield.ecn == 2")] == [
            "63 1 100,7", "62 1 100,7"] * 2

    def test_the_two_kinds_hand_a_lan_over_without_a_duplicate(self, campus):
        with campus.stream("near", rate=100) as outbound, campus.stream("far", rate=100) as inbound:
            for port in ("s1/lan", "s2/lan") * 5:
                appoint(campus, port, "1")
                wait_forwarder(campus, state="forwarding", port=campus.port(port))
                outbound.wait_flowing("far", "local")
                inbound.wait_flowing("near")

        assert [stream[host].duplicates for stream in (outbound, inbound) for host in campus.hosts] == [0] * 8
        assert [outbound["near"].received, inbound["far"].received, outbound["apart"].received] == [0, 0, 0]


@pytest.mark.parametrize("forwarder", ["s1/lan", "s3/lan"])
def test_trill_and_native_frames_share_a_lan(start_campus, forwarder):
    """Only the LAN joins two P4 switches and an Open vSwitch, so its forwarder must turn frames round on one port."""
    ends = ("s1/lan", "s2/lan", "s3/lan")
    campus = start_campus({
        "switches": ["s1", "s2", "s3"], "lans": {"lan": {"switches": ["s1", "s2", "s3"]}},
        "hosts": {"h1": "s1", "h2": "s2", "h3": "s3", "h4": "lan"},
        "config": {"appointments": [{"port": forwarder, "vlans": "1"}],
                   "ports": {end: {"mode": "hybrid", "vlans": "1,5", "untagged": 1, "designatedVlan": 5}
                             for end in ends}}}, switch={"s1": "bmv2", "s2": "bmv2"}, wait=False)
    campus.wait_converged()
    wire = Wire(campus)
    wire.attach(*ends)
    wire.wait_sending(trunks=1)
    campus.wait_ready()

    for sender in campus.hosts:
        broadcast = campus.frame(sender)
        unicast = {host: campus.frame(sender, host) for host in campus.topology.peers(sender)}
        assert native(campus.exchange(sender, broadcast, *unicast.values())) == {
            host: sorted([broadcast, frame]) for host, frame in unicast.items()}


def test_a_flood_is_taken_only_from_the_neighbour_that_the_tree_names(start_campus):
    """Three RBridges share a LAN, so the port alone does not tell who has sent a frame."""
    ends = ("s1/lan", "s2/lan", "s3/lan")
    campus = start_campus({
        "switches": ["s1", "s2", "s3"], "lans": {"lan": {"switches": ["s1", "s2", "s3"]}},
        "hosts": {"h1": "s1", "h2": "s2", "h3": "s3", "spy": {"at": "lan", "tenant": "apart"}},
        "config": {"trees": 1, "ports": dict.fromkeys(ends, {"mode": "trunk"})}}, switch="bmv2", wait=False)
    campus.settle(trunks=1)
    campus.fence("h1")
    genuine, = campus.exchange("h1", campus.frame("h1"))["spy"]
    s3 = frames.mac(campus.rest.get(f"ports/{campus.port('s3/lan')}")["mac"])

    def copies_at_h2(frame):
        with campus.watch() as seen:
            seen.taps["spy"].send(frame)
            campus.fence("h1", watch=seen)
            return len(seen.copies("h2", frame))

    assert [copies_at_h2(frame) for frame in (genuine, genuine[:6] + s3 + genuine[12:])] == [1, 0]
    wait_for(lambda: drops(campus, "s2")["reverse_path"], lambda: f"the drop to be counted: {drops(campus, 's2')}")
