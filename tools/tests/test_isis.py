"""The campus beside a foreign RBridge whose PDUs Scapy builds."""
import struct
from contextlib import ExitStack, contextmanager

import pytest
from scapy.layers.l2 import Ether

from isis_scapy import (INT_VLAN, NICKNAME, Key, RBridge, assert_well_formed, capabilities, database, entries, listed,
                        mtu_probe, octets, parse, rbridge)
from isolation import port_view, problems, send, wait_forwarding, wait_problem
from trill_lab import foreign, frames
from trill_lab.foreign import CSNP, LAN_HELLO, LSP, MTU_ACK, MTU_PROBE, PSNP
from trill_lab.network import MTU
from trill_lab.system import wait_for
from trill_lab.wire import Wire
from trill_scapy import ALL_RBRIDGES, STRANGER, Trill, bits, packet, tag

LABELLED = {"vlans": "1,10", "untagged": 1, "labels": {"10": "100.7"}}
SHUT = {"mode": "disabled"}
PEERING = {"mode": "trunk", "peering": True}
CAMPUS = {
    "switches": ["s1", "s2"], "trunks": [["s1", "s2"]],
    # A foreign RBridge uses the cables of the hosts that are alone in their tenants.
    "hosts": {"h1": "s1", "h2": "s2", "near": {"at": "s1", "tenant": "near"}, "many": {"at": "s2", "tenant": "many"},
              "left": {"at": "s1", "tenant": "left"}, "right": {"at": "s2", "tenant": "right"}},
    "config": {"rbridges": {"s1": {"nickname": 1, "treeRootPriority": 40000}, "s2": {"nickname": 2}},
               "ports": {"s1/h1": LABELLED, "s2/h2": LABELLED, "s2/many": SHUT, "s1/left": SHUT, "s2/right": SHUT}}}

# The second secret is longer than its hash and shorter than a block, where RFC 5310 and RFC 2104 differ.
OLD_KEY = Key(7, "sha256", "the first secret")
NEW_KEY = Key(65535, "sha1", "the second secret, which is longer")


class SingleTagTransit(RBridge):
    """Forwards TRILL Data between two ports. It reads one inner tag, and knows only what our LSPs say."""

    def __init__(self, campus, *hosts):
        super().__init__(campus, *hosts)
        self.forwarded = []
        self.pruned = []

    def announced(self, port, kind):
        """The sub-TLVs in the LSPs of the neighbour at a port."""
        system = self.adjacent[port][1][9:15]
        return [value for lsp in self.lsps().values() if lsp[12:19] == system + b"\0"
                for value in capabilities(lsp, kind)]

    def nicknames(self, port):
        """The tree root priority of each nickname behind a port."""
        return {nickname: root for value in self.announced(port, NICKNAME)
                for _, root, nickname in struct.iter_unpack("!BHH", value)}

    def wants(self, port, vlan, destination):
        """RFC 6325 section 4.5.5, for a neighbour that announces no listeners."""
        router = 0x8000 if destination[:3] == b"\1\0\x5e" else 0x4000 if destination[:2] == b"\x33\x33" else 0
        return any(first & 0xfff <= vlan <= last & 0xfff and first & router == router
                   for first, last in (struct.unpack_from("!2xHH", value) for value in self.announced(port, INT_VLAN)))

    def receive(self, port, frame):
        if frame[12:14] != b"\x22\xf3":
            return super().receive(port, frame)
        onward, = self.macs.keys() - {port}
        outer = Ether(frame)
        header, inner = outer[Trill], bytes(outer[Trill].payload)
        if outer.src != self.adjacent[port][0] or not header.hops or inner[12:14] != b"\x81\0":
            return
        if header.multi:
            roots = self.nicknames(port) | self.nicknames(onward)
            if (outer.dst != ALL_RBRIDGES or header.ingress not in self.nicknames(port)
                    or header.egress != max(roots, key=roots.get)):
                return
            if not self.wants(onward, int.from_bytes(inner[14:16], "big") & 0xfff, inner[:6]):
                self.pruned.append(frame)
                return
        elif outer.dst == self.macs[port] and header.egress in self.nicknames(onward):
            outer.dst = self.adjacent[onward][0]
        else:
            return
        outer.src = self.macs[onward]
        header.hops -= 1
        self.forwarded.append(frame)
        self.taps[onward].send(bytes(outer))


def own_lsps(campus):
    return {name: (view["sequence"], view["checksum"]) for name, view in database(campus).items()
            if view["own"] and view["lifetime"]}


def versions(lsps):
    return {name: struct.unpack_from("!IH", pdu, 20) for name, pdu in lsps.items()}


def wait_cleared(campus, code, subject):
    wait_for(lambda: not problems(campus, code, subject), lambda: f"{problems(campus, code, subject)} to end", 60)


@contextmanager
def stored(campus, *keys):
    with ExitStack() as stack:
        for key in keys:
            campus.rest.put(f"isis/keys/{key.id}", {"algorithm": f"hmac_sha_{key.hash[3:]}", "secret": key.secret})
            stack.callback(campus.rest.request, "DELETE", f"isis/keys/{key.id}")
        stack.callback(campus.configure, campus.topology.config)
        yield


def assert_signs(peer, key):
    """The campus's Hellos, LSPs, sequence-number PDUs and MTU-acks come to verify with the key."""
    wait_for(lambda: any(map(key.verifies, peer.pdus(LAN_HELLO)[-1:])), f"a Hello that key {key.id} has signed")
    since, own = len(peer.heard), list(own_lsps(peer.campus))
    peer.send(mtu_probe(peer.system_id, b"signed", 1470))
    peer.send(peer.psnp(*own))
    wait_for(lambda: peer.pdus(MTU_ACK, since) and peer.lsps(since).keys() >= set(own), "an MTU-ack and our LSPs")
    wait_for(lambda: all(key.verifies(peer.lsps(since)[name]) for name in own), f"LSPs that key {key.id} has signed")
    assert [each.pdu.hex() for each in peer.heard[since:]
            if each.pdu[4] in (LAN_HELLO, CSNP, PSNP, MTU_PROBE, MTU_ACK) and not key.verifies(each.pdu)] == []
    assert {len(pdu) for pdu in peer.pdus(MTU_ACK, since)} == {1470}


def trill_unicast(peer, egress, tags, source=STRANGER, options=b""):
    """TRILL Data that the peer has ingressed, with a broadcast in it."""
    (port, mac), = peer.macs.items()
    header = Trill(egress=egress, ingress=peer.nickname, options=options)
    inner = frames.mac(frames.BROADCAST) + frames.mac(source) + tags + packet()
    return bytes(Ether(dst=peer.adjacent[port][0], src=mac) / header / inner)


def wait_routes(campus, count):
    wait_for(lambda: len(campus.rest.items("isis/routes")) == count,
             lambda: f"{count} routes: {campus.rest.items('isis/routes')}, {campus.rest.items('isis/neighbours')}")
    campus.settle()


def assert_believed(peer):
    """The campus takes a Hello and an LSP that the peer signs with its present key."""
    peer.holding_time += 1
    wait_for(lambda: [view["holdingTime"] for view in peer.views()] == [peer.holding_time], "a Hello to count")
    peer.announce()


class TestIsis:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS)
        for host in ("near", "many", "left", "right"):
            campus.set_mtu(host, MTU)
        return campus

    @pytest.fixture(scope="class")
    def peers(self):
        return []

    @pytest.fixture
    def join(self, campus, peers):
        """A function that starts a foreign RBridge, which leaves when the test ends."""
        campus.change({})
        with ExitStack() as stack:
            def start(*hosts, kind=RBridge, **settings):
                peers.append(stack.enter_context(kind(campus, *hosts, **settings)))
                peers[-1].wait_adjacent()
                return peers[-1]

            yield start

    def test_mtu_probes_are_answered_at_their_size(self, campus, join):
        peer = join("near")
        port = port_view(campus, "s1/near")["mac"].lower()
        peer.send(mtu_probe(peer.system_id, b"others", 1470), to=frames.new_mac())
        probes = {b"multi1": (foreign.ALL_IS_IS_RBRIDGES, 1470), b"multi2": (foreign.ALL_IS_IS_RBRIDGES, 1601),
                  b"uni--1": (port, 1470), b"uni--2": (port, 1601)}
        for probe_id, (to, size) in probes.items():
            peer.send(mtu_probe(peer.system_id, probe_id, size), to=to)
        wait_for(lambda: len(peer.pdus(MTU_ACK)) >= len(probes), lambda: f"four acks: {peer.pdus(MTU_ACK)}")
        ids = octets(peer.system_id) + octets(rbridge(campus, "s1")["systemId"])
        assert sorted((ack[10:16], ack[16:28], len(ack)) for ack in peer.pdus(MTU_ACK)) == [
            (probe_id, ids, size) for probe_id, (_, size) in probes.items()]

    def test_the_drb_sends_csnps_and_answers_a_psnp_with_the_lsps_that_it_names(self, campus, join):
        peer = join("near")
        announced = peer.announce()

        def complete():
            live = {name: (view["sequence"], view["checksum"]) for name, view in database(campus).items()
                    if view["lifetime"]}
            return [pdu for pdu in peer.pdus(CSNP)[-1:] if entries(pdu).items() >= live.items()]

        csnp, = wait_for(complete, lambda: f"a CSNP of {database(campus)}: {list(map(entries, peer.pdus(CSNP)))}")
        header, s1 = parse(csnp), rbridge(campus, "s1")["systemId"]
        assert (octets(header.sourceid), octets(header.startlspid), octets(header.endlspid)) == (
            octets(s1) + b"\0", bytes(8), b"\xff" * 8)
        assert list(entries(csnp)) == sorted(entries(csnp))

        since, behind = len(peer.heard), f"{rbridge(campus, 's2')['systemId']}.00-00"
        peer.send(peer.psnp(behind, peer.lsp_id))
        wait_for(lambda: peer.lsps(since).keys() >= {behind, peer.lsp_id}, "both LSPs")
        assert versions(peer.lsps(since))[behind] == entries(csnp)[behind]
        assert peer.lsps(since)[peer.lsp_id][12:] == announced[12:]

    def test_a_foreign_drb_is_reported_and_gets_the_lsps_that_its_csnp_lacks(self, campus, join):
        wait_forwarding(campus, "1", "s1/near")
        frame = campus.frame("h2")
        assert campus.exchange("h2", frame) == {"h1": [frame], "near": [frame]}
        with RBridge(campus, "near", priority=127) as peer:
            peer.wait_adjacent()
            wait_problem(campus, "foreign-forwarder", "s1/near")
            wait_forwarding(campus, "", "s1/near")
            assert campus.exchange("h2", frame) == {"h1": [frame]}

            since = len(peer.heard)
            peer.send(peer.csnp())
            wait_for(lambda: versions(peer.lsps(since)).items() >= own_lsps(campus).items(), "all our LSPs")
        wait_forwarding(campus, "1", "s1/near")
        wait_cleared(campus, "foreign-forwarder", "s1/near")

    def test_a_key_is_rolled_without_loss_of_the_adjacency(self, campus, join):
        with stored(campus, OLD_KEY, NEW_KEY):
            campus.change({"isisKey": OLD_KEY.id})
            peer = join("near", key=OLD_KEY)
            assert_signs(peer, OLD_KEY)
            assert_believed(peer)
            since = len(peer.heard)

            campus.change({"isisKey": NEW_KEY.id})
            assert_signs(peer, NEW_KEY)
            assert_believed(peer)
            peer.key = NEW_KEY
            assert_believed(peer)
            campus.rest.delete(f"isis/keys/{OLD_KEY.id}")
            assert_believed(peer)

            assert all(peer.macs["near"] in listed(hello) for hello in peer.pdus(LAN_HELLO, since))
            assert [view["state"] for view in peer.views()] == ["report"]
            assert problems(campus, "isis-authentication", "s1/near") == []

    def test_pdus_that_fail_authentication_are_dropped_and_reported(self, campus, join):
        with stored(campus, OLD_KEY):
            campus.change({"isisKey": OLD_KEY.id})
            peer = join("near", key=OLD_KEY)
            peer.announce()
            for key in (OLD_KEY._replace(secret="another secret"), OLD_KEY._replace(id=8), None):
                stranger = RBridge(campus, "near", key=key)
                # The LSP comes from the address of a neighbour, so only its signature is wrong.
                forged = frames.ethernet(peer.macs["near"], foreign.ALL_IS_IS_RBRIDGES, foreign.IS_IS,
                                         foreign.pdu_of(stranger.frame(stranger.lsp())))
                peer.taps["near"].send(stranger.frame(stranger.hello("near")), forged)
                peer.announce()
                assert (stranger.views(), stranger.stored()) == ([], None)
                wait_problem(campus, "isis-authentication", "s1/near")

    @pytest.mark.long
    @pytest.mark.parametrize("algorithm", ["sha224", "sha384", "sha512"])
    def test_the_other_algorithms_sign_and_verify(self, campus, join, algorithm):
        key = Key(0, algorithm, "a secret " * 8)
        with stored(campus, key):
            campus.change({"isisKey": key.id})
            peer = join("near", key=key)
            assert_signs(peer, key)
            assert_believed(peer)
            wait_for(lambda: any(map(key.verifies, peer.pdus(CSNP))), "a signed CSNP")

    def test_a_single_tag_rbridge_carries_labels_in_transit_but_not_at_the_edge(self, campus, join):
        costly = {"cost": 1000}
        campus.change({"ports": {"s1/left": PEERING, "s2/right": PEERING, "s1/s2": costly, "s2/s1": costly}})
        wire = Wire(campus)
        wire.attach("s1/left", "s2/right")
        peer = join("left", "right", kind=SingleTagTransit)
        peer.announce()
        peer.send(peer.psnp(*own_lsps(campus)))
        wait_for(lambda: [view["carriesData"] for view in peer.views()] == [True, True]
                 and len(campus.rest.items("isis/routes")) == 2
                 and versions(peer.lsps()).items() >= own_lsps(campus).items(), lambda: f"routes: {peer.views()}")
        for host in ("h1", "h2"):
            campus.teach(host, campus.mac(host), tags=[10])
        wait_for(lambda: len(campus.rest.items("stations?label=100.7")) == 2, "both stations to be learned")
        campus.settle()
        wire.status()

        def natives(sender, *sent):
            arrived = campus.exchange(sender, *sent)
            return {host: sorted(copies) for host, copies in arrived.items() if host not in peer.macs}

        for sender, receiver in (("h1", "h2"), ("h2", "h1")):
            sent = [campus.frame(sender, to, tags=[10])
                    for to in (receiver, frames.BROADCAST, frames.new_mac(), "01:00:5e:01:02:03", "33:33:00:01:02:03")]
            assert natives(sender, *sent) == {receiver: sorted(sent)}, peer.pruned
            for frame in sent:
                crossed, = (each for each in peer.forwarded if frames.token(each) == frames.token(frame))
                assert (frames.label_of(crossed), Ether(crossed)[Trill].multi) == ([100, 7], frame != sent[0])

        peer.announce(vlans=[100])
        conflict, = wait_for(lambda: campus.rest.items("conflicts"), "the conflict")
        assert conflict["announcedBy"] == [peer.system_id]
        campus.settle()
        plain, labelled = campus.frame("h1"), campus.frame("h1", tags=[10])
        with campus.watch() as watch:
            assert natives("h1", plain, labelled) == {"h2": [plain], "near": [plain]}
            assert watch.copies("left", plain) and not watch.copies("left", labelled)

        peer.announce()
        wait_for(lambda: not campus.rest.items("conflicts"), "the conflict to end")
        wait_forwarding(campus, "1,10", "s1/h1", "s2/h2")
        assert natives("h1", labelled) == {"h2": [labelled]}

    @pytest.mark.long
    def test_in_the_rfc_profile_no_label_in_transit_reaches_a_single_tag_rbridge(self, campus, join):
        campus.change({"profile": "rfc", "ports": {"s1/left": PEERING, "s2/right": PEERING}})
        Wire(campus).attach("s1/left", "s2/right")
        sender, receiver = join("left"), join("right")
        for peer in (sender, receiver):
            peer.announce()
        wait_routes(campus, 4)
        label = tag(100, 0, 0x893B) + tag(7, 0, 0x893B)
        with campus.watch("s2/s1") as seen:
            def passes(options):
                """Sends a frame of each kind. The adapters may not have the route yet."""
                labelled.append(trill_unicast(sender, receiver.nickname, label, options=options))
                plain.append(trill_unicast(sender, receiver.nickname, tag(1), options=options))
                seen.taps["left"].send(labelled[-1], plain[-1])
                return len(seen.copies("right", *plain)) >= 3

            labelled = []
            # An option sends the frame along the slow path.
            for options in (b"", bits(31)):
                plain = []
                wait_for(lambda: passes(options), "a VLAN to cross the campus")
            assert seen.copies("s2/s1", *labelled) and not seen.copies("right", *labelled)

    @pytest.mark.long
    @pytest.mark.needs_ovs("BMv2 forwards too slowly to fill the meter")
    def test_a_trunk_counts_the_copies_for_remote_learning_that_its_meter_drops(self, campus, join):
        campus.change({"ports": {"s1/left": PEERING}})
        Wire(campus).attach("s1/left")
        peer = join("left")
        peer.announce(vlans=[1])
        wait_routes(campus, 2)

        def counted():
            peer.taps["left"].send(*[trill_unicast(peer, 1, tag(1), frames.new_mac())] * 400)
            return [drop for drop in campus.rest.items(f"counters/ports?port={campus.port('s1/left')}")[0]["drops"]
                    if drop["reason"] == "learning-limit"]

        drop, = wait_for(counted, "the meter's drops", 60, 1)
        assert drop["expected"]
        assert peer.nickname in [station["nickname"] for station in campus.rest.items("stations")]

    def test_a_nickname_goes_to_the_higher_priority(self, campus, join):
        """Ours is configured, so its priority is 0xC0. The peer's system ID would win a tie."""
        peer = join("near")
        lsp_id = f"{rbridge(campus, 's2')['systemId']}.00-00"
        peer.announce(nickname=2, priority=0xbf)
        campus.settle()
        assert rbridge(campus, "s2")["nickname"] == 2 and problems(campus, "nickname-in-use", "s2") == []

        since = len(peer.heard)
        peer.announce(nickname=2, priority=0xc1)
        wait_problem(campus, "nickname-in-use", "s2")
        taken = rbridge(campus, "s2")["nickname"]
        assert taken not in (1, 2)

        def records():
            return [struct.unpack("!B2xH", value) for name, lsp in peer.lsps(since).items() if name == lsp_id
                    for value in capabilities(lsp, NICKNAME)]

        wait_for(lambda: records() == [(0x40, taken)], lambda: f"an LSP with the nickname {taken}: {records()}")
        campus.settle()
        frame = campus.frame("h2", "h1", tags=[10])
        assert campus.exchange("h2", frame) == {"h1": [frame]}

        peer.announce()
        wait_for(lambda: records() == [(0xc0, 2)], lambda: f"s2 to take its nickname back: {records()}")
        wait_cleared(campus, "nickname-in-use", "s2")

    @pytest.mark.long
    def test_a_second_drb_whose_burst_of_claims_ends_with_our_only_vlan_shuts_it(self, campus, join):
        """The switch's meter drops the one Hello that matters."""
        campus.change({"ports": dict.fromkeys(["s2/many", "s2/h2"], {"vlans": "1,1001", "untagged": 1})})
        wait_forwarding(campus, "1,1001", "s2/many")
        frame = campus.frame("h2", tags=[1001])
        assert campus.exchange("h2", frame) == {"many": [frame]}

        deaf = RBridge(campus, "many")
        send(campus, "many", *(deaf.frame(deaf.hello("many", claims=vlan), tags=[vlan]) for vlan in range(2, 1002)))
        wait_for(lambda: not campus.exchange("h2", frame), "the VLAN to shut")
        assert deaf.system_id in str(campus.rest.get("status")["waitingFor"])

    def test_claims_of_1000_vlans_past_the_rate_limit_leave_none_open(self, campus, join):
        sample = range(21, 1002, 49)
        campus.change({"ports": {"s2/many": {"vlans": "1-1001", "untagged": 1},
                                 "s2/h2": {"vlans": [1, *sample], "untagged": 1}}})
        wait_forwarding(campus, "1-1001", "s2/many")
        sent = [campus.frame("h2", tags=[vlan]) for vlan in sample]
        assert campus.exchange("h2", *sent) == {"many": sent}

        peer = join("many")
        peer.holding_time = 120
        peer.taps["many"].send(*(peer.frame(peer.hello("many", claims=vlan), tags=[vlan]) for vlan in range(2, 1002)))
        wait_for(lambda: port_view(campus, "s2/many")["forwarding"] in ("", "1"),
                 lambda: f"every claimed VLAN to shut: {port_view(campus, 's2/many')}", 90)
        campus.switches["s2"].settle()
        wait_for(lambda: not campus.exchange("h2", *sent), "the switch to shut them")

    def test_tshark_finds_nothing_malformed(self, campus, join, peers):
        """It also reads what the tests before it have made us send."""
        peer = join("near")
        peer.send(mtu_probe(peer.system_id, b"tshark", 1470))
        peer.send(peer.psnp(*own_lsps(campus)))
        kinds = {LAN_HELLO, LSP, CSNP, MTU_PROBE, MTU_ACK}
        wait_for(lambda: {heard.pdu[4] for each in peers for heard in each.heard} >= kinds, "each kind of PDU")
        assert_well_formed([heard.frame for each in peers for heard in each.heard], kinds)
