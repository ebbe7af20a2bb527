"""Two campuses with an ONOS each, which peer over two trunks and share a LAN. Their frames are counted at the hosts."""
from contextlib import contextmanager
from urllib.parse import urlencode

import pytest
from scapy.contrib.igmp import IGMP
from scapy.layers.inet import IP, UDP, IPOption_Router_Alert

from onos_trill import document
from trill_lab import frames, peer_campaign
from trill_lab.capture import tshark
from trill_lab.peer_campaign import TOPOLOGY
from trill_lab.system import wait_for
from trill_lab.traffic import Traffic

LAN = ["a1/lan", "a2/lan", "b1/lan"]
RED = {"labels": {"1": "100.1"}}
GROUP, GROUP_MAC = "239.1.2.3", "01:00:5e:01:02:03"

long_in_rfc = pytest.mark.parametrize("profile", ["draft", pytest.param("rfc", marks=pytest.mark.long)], scope="class")


def trunk_ports(pair):
    return [f"{near.node}/{far.node}" for trunk in pair.topology.trunks for near, far in (trunk, trunk[::-1])]


def rbridge(pair, switch):
    return next(each for each in pair.campus_of(switch).rest.items("rbridges") if each["device"] == pair.device(switch))


def problems(campus):
    return sorted((problem["code"], problem["subject"]) for problem in campus.rest.get("status")["problems"])


def wait_problems(campus, *wanted):
    wait_for(lambda: problems(campus) == sorted(wanted), lambda: f"{wanted}, not {campus.rest.get('status')}", 60)


def trees(pair, campus):
    """Each tree's number, root and branches, with the topology's names for both campuses' switches."""
    names = {pair.device(name): name for name in campus.switches}
    names |= {"isis:" + rbridge(pair, name)["systemId"]: name for name in pair.other(campus).switches}
    return [(tree["number"], names[tree["rootDevice"]],
             {tuple(names[each[end].partition("/")[0]] for end in ("parent", "child")) for each in tree["branches"]})
            for tree in campus.rest.items("trees")]


def forwarders(pair):
    return [name for name in LAN for port in pair.campus_of(name).rest.items("ports")
            if port["port"] == pair.port(name) and port["forwarding"]]


def natives(arrived):
    """A station of a LAN that carries TRILL Data also sees that."""
    found = {host: sorted(copy for copy in copies if frames.retagged(copy, [])[12:14] != b"\x22\xf3")
             for host, copies in arrived.items()}
    return {host: copies for host, copies in found.items() if copies}


def assert_floods_arrive_once(pair, *senders):
    """Every host is watched, so a copy in another label fails this too."""
    for sender in senders or pair.hosts:
        sent = [pair.frame(sender), pair.frame(sender, frames.new_mac()), pair.frame(sender, GROUP_MAC),
                pair.frame(sender, size=1500), pair.frame(sender, ethertype=frames.LLC)]
        assert natives(pair.exchange(sender, *sent)) == dict.fromkeys(pair.topology.peers(sender), sorted(sent)), sender


def teach(pair, host, station):
    """Unless both campuses know a station, it sends from the host until they have confirmed it."""
    def known():
        return all(campus.rest.items(f"stations?mac={pair.mac(station)}") for campus in pair.campuses)

    if not known():
        wait_for(lambda: pair.exchange(host, pair.frame(station)) and known(), f"both campuses to learn {station}")
        for campus in pair.campuses:
            campus.settle()


def unicast(pair, sender, receiver):
    """Checks that a frame reaches only its receiver, and returns the trunks' ports at which it arrived."""
    teach(pair, receiver, receiver)
    frame = pair.frame(sender, receiver)
    arrived = pair.exchange(sender, frame, ports=trunk_ports(pair))
    assert natives({host: arrived[host] for host in arrived.keys() & pair.hosts}) == {receiver: [frame]}
    assert all(len(copies) == 1 for copies in arrived.values())
    return arrived.keys() - pair.hosts.keys()


@contextmanager
def cut(pair, *ports, **how):
    for port in ports:
        pair.cut(port, **how)
    try:
        pair.wait_ready(cut=ports)
        yield
    finally:
        for port in ports:
            pair.restore(port)
    pair.wait_ready()


@contextmanager
def no_duplicate_and_no_leak(pair):
    with Traffic(pair, peer_campaign.RATE) as traffic:
        traffic.wait_flowing()
        yield traffic
        traffic.wait_flowing()
    assert (traffic.duplicates, traffic.leaks) == ({}, {})


def forwarding_at(port):
    return {"ports": {port: RED | {"drbPriority": 100}}, "appointments": [{"port": port, "vlans": "1"}]}


class TestTwoCampuses:
    @pytest.fixture(scope="class")
    def shared(self, start_two_campuses):
        pair = start_two_campuses(TOPOLOGY, {"profile": "draft"})
        pair.wait_ready()
        return pair

    @pytest.fixture(scope="class", params=["draft", "rfc"])
    def profile(self, request):
        return request.param

    @pytest.fixture
    def pair(self, shared):
        shared.change({})
        return shared

    @pytest.fixture
    def profiled(self, shared, profile):
        shared.change({"profile": profile})
        return shared

    @pytest.mark.needs_ovs("only datapath IDs make both campuses allocate the same nicknames")
    def test_of_two_switches_that_allocated_one_nickname_just_one_keeps_it(self, pair):
        nicknames = {name: rbridge(pair, name)["nickname"] for name in pair.switches}
        assert len(set(nicknames.values())) == len(nicknames)
        for first, second in zip(pair.a.switches.values(), pair.b.switches.values()):
            allocated = first.number & 0xFFFF
            assert allocated == second.number & 0xFFFF
            # Both have the same priority to hold it, so the higher system ID wins.
            assert nicknames[second.name] == allocated != nicknames[first.name]
        for campus in pair.campuses:
            wait_problems(campus)

    def test_floods_reach_each_host_of_their_label_once_and_no_other(self, profiled):
        assert_floods_arrive_once(profiled)

    def test_both_compute_the_same_trees_and_floods_follow_one(self, profiled):
        pair = profiled
        computed = trees(pair, pair.a)
        assert computed == trees(pair, pair.b)
        assert [len(branches) for _, _, branches in computed] == [5, 5]
        for sender in ("reda1", "redb3"):
            arrived = pair.exchange(sender, pair.frame(sender), ports=trunk_ports(pair))
            crossed = [set(port.split("/")) for port in arrived.keys() - pair.hosts.keys() for _ in arrived[port]]
            assert len(crossed) == 4
            assert any(all(trunk in map(set, branches) for trunk in crossed) for _, _, branches in computed)

    def test_unicast_takes_a_shortest_path_into_the_other_campus(self, profiled):
        pair = profiled
        assert unicast(pair, "reda2", "redb3") == {"b2/a2", "b3/b2"}
        assert unicast(pair, "redb1", "reda1") == {"a1/b1"}
        assert unicast(pair, "blueb1", "bluea2") in ({"a1/b1", "a2/a1"}, {"b2/b1", "a2/b2"})
        assert unicast(pair, "greya3", "greyb2") in ({"a1/a3", "b1/a1", "b2/b1"}, {"a1/a3", "a2/a1", "b2/a2"})
        assert pair.ping("reda1", "redb3", "-s", 1472, "-M", "do")

    @long_in_rfc
    def test_the_peering_trunks_carry_only_well_formed_frames(self, profiled, profile, tmp_path):
        pair, file = profiled, tmp_path / "peering.pcap"
        # A wire adapter translates arriving frames before a tap sees them, so this captures departing ones.
        with pair.capture(file):
            pair.change({"profile": profile, "rbridges": dict.fromkeys(("a3", "b3"), {"treeRootPriority": 7})})
            assert_floods_arrive_once(pair, "reda1", "blueb1", "greyb2")
            unicast(pair, "reda2", "redb3")
        # tshark takes the stations' LLC frames for IPX, which they are not.
        assert tshark(file, "frame.number", "frame.protocols", where="_ws.malformed && !llc") == []
        assert tshark(file, "isis.lsp.lsp_id", where="isis.lsp.checksum.status == 0") == []
        seen = {layer for each in tshark(file) for layer in each["frame.protocols"].split(":")}
        assert seen >= {"trill", "isis.hello", "isis.lsp"}

    @pytest.mark.parametrize("sender, host, switch", [("reda1", "redb3", "b3"), ("redb3", "reda2", "a2")])
    def test_a_station_is_flooded_to_until_it_is_learned(self, pair, sender, host, switch):
        station = frames.new_mac()
        assert pair.exchange(sender, pair.frame(sender, station)).keys() == set(pair.topology.peers(sender))
        teach(pair, host, station)
        frame = pair.frame(sender, station)
        assert pair.exchange(sender, frame) == {host: [frame]}
        learned = pair.other(pair.campus_of(switch)).rest.items(f"stations?mac={station}")
        assert [(each["label"], each["nickname"]) for each in learned] == [("100.1", rbridge(pair, switch)["nickname"])]

    @pytest.mark.long
    def test_a_station_that_moves_to_the_other_campus_is_followed(self, pair):
        station = frames.new_mac()
        for host in ("reda2", "redb3", "reda2"):
            def followed():
                pair.exchange(host, pair.frame(station))
                return all(pair.exchange(sender, pair.frame(sender, station)).keys() == {host}
                           for sender in ("reda1", "redb1"))

            wait_for(followed, f"frames to follow the station to {host}")

    def test_an_address_in_another_label_is_not_reached(self, pair):
        teach(pair, "redb3", "redb3")
        frame = pair.frame("bluea2", "redb3")
        assert pair.exchange("bluea2", frame) == {"blueb1": [frame]}

    @long_in_rfc
    def test_a_label_goes_only_towards_the_switches_that_serve_it(self, profiled):
        pair = profiled

        def entered(sender):
            arrived = pair.exchange(sender, pair.frame(sender), ports=trunk_ports(pair))
            return {port.partition("/")[0] for port in arrived.keys() - pair.hosts.keys()}

        assert entered("greena1") == {"a3"}
        assert entered("bluea2") in ({"a1", "b1"}, {"b2", "b1"})
        assert entered("blueb1") in ({"a1", "a2"}, {"b2", "a2"})

    @pytest.mark.long
    def test_a_label_reaches_the_other_campus_while_that_serves_it(self, pair):
        def reached():
            frame = pair.frame("greena1")
            return set(pair.exchange("greena1", frame, ports=["b3/b2"]))

        pair.change({"ports": {"b3/redb3": {"labels": {"1": "100.3"}}}}, ready=False)
        wait_for(lambda: reached() == {"greena3", "b3/b2", "redb3"}, lambda: f"green to reach b3, not {reached()}")
        pair.change({})
        assert reached() == {"greena3"}

    @pytest.mark.parametrize("sender", ["reda1", "redb3", "redlan"])
    def test_frames_of_the_slow_path_arrive_once(self, pair, sender):
        report = IP(src="192.0.2.1", dst=GROUP, ttl=1, options=[IPOption_Router_Alert()]) / IGMP(type=0x16, gaddr=GROUP)
        sent = [frames.ethernet(frames.new_mac(), GROUP_MAC, frames.IPV4, bytes(report)),
                pair.frame(sender, ethertype=frames.LLC), pair.frame(sender, ethertype=0x1234)]
        arrived = pair.exchange(sender, *sent)
        assert natives(arrived) == dict.fromkeys(pair.topology.peers(sender), sorted(sent))

        teach(pair, "reda2", "reda2")
        frame = pair.frame(sender, "reda2", ethertype=frames.LLC)
        assert pair.exchange(sender, frame) == {"reda2": [frame]}

    @pytest.mark.long
    def test_a_listener_gets_its_group_from_the_other_campus_when_there_is_a_querier(self, pair):
        def send(host, to, packet):
            frame = frames.ethernet(frames.new_mac(), to, frames.IPV4, bytes(packet))
            return {name: len(copies) for name, copies in pair.exchange(host, frame).items()}

        def igmp(to, message):
            return IP(src="192.0.2.1", dst=to, ttl=1, options=[IPOption_Router_Alert()]) / message

        def receivers(sender):
            return send(sender, GROUP_MAC, IP(src="192.0.2.2", dst=GROUP) / UDP(sport=9, dport=9) / frames.new_token())

        query = igmp("224.0.0.1", IGMP(type=0x11, mrcode=1))
        assert send("reda1", "01:00:5e:00:00:01", query) == dict.fromkeys(pair.topology.peers("reda1"), 1)
        assert send("redb3", GROUP_MAC, igmp(GROUP, IGMP(type=0x16, gaddr=GROUP)))["reda1"] == 1
        pair.wait_ready()
        for sender in ("reda2", "redb1"):
            assert receivers(sender).items() >= {"reda1": 1, "redb3": 1}.items()
        # This makes both campuses forget the querier.
        pair.change({"snooping": False})

    def test_a_trace_crosses_by_the_trunk_that_frames_take(self, pair):
        for sender, receiver, port in (("reda2", "redb3", "a2/b2"), ("redb1", "reda1", "b1/a1")):
            crossed = unicast(pair, sender, receiver)
            edge = str(pair.topology.attachments(sender)[0])
            answer = pair.campus_of(edge).rest.get("trace?" + urlencode(
                {"port": pair.port(edge), "source": pair.mac(sender), "destination": pair.mac(receiver)}))
            hops = [step for step in answer["steps"] if step["action"] == "forward"]
            last = rbridge(pair, pair.topology.attachments(receiver)[0].node)
            assert hops[0]["port"] == pair.port(port) and "/".join(port.split("/")[::-1]) in crossed
            assert len(hops) == len(crossed) and hops[-1]["peer"].startswith(f"isis:{last['systemId']}/")

    @long_in_rfc
    def test_a_switch_reaches_the_rest_of_its_campus_through_the_other(self, profiled):
        pair = profiled
        with cut(pair, "a1/a2"):
            assert unicast(pair, "reda1", "reda2") == {"b1/a1", "b2/b1", "a2/b2"}
            assert_floods_arrive_once(pair, "reda1", "reda2", "bluea2", "redlan")
            assert "campus-partitioned" not in dict(problems(pair.a))

    @pytest.mark.parametrize("port, how", [
        ("a1/b1", {}),
        *(pytest.param(*case, marks=pytest.mark.long) for case in [
            ("a2/b2", {}), ("a1/b1", {"silent": True}), ("a2/b2", {"silent": True}),
            ("a1/b1", {"one_way": True}), ("b2/a2", {"one_way": True})])])
    def test_a_cut_peering_trunk_is_reported_avoided_and_taken_back(self, pair, port, how):
        ends = [port, "/".join(port.split("/")[::-1])]
        with no_duplicate_and_no_leak(pair), cut(pair, port, **how):
            for end in ends:
                wait_problems(pair.campus_of(end), ("peer-down", pair.port(end)))
            assert unicast(pair, "reda1", "redb1").isdisjoint(ends)
            assert_floods_arrive_once(pair, "reda1", "blueb1")
        for campus in pair.campuses:
            wait_problems(campus)
        assert (unicast(pair, "reda1", "redb1"), unicast(pair, "redb3", "reda2")) == ({"b1/a1"}, {"b2/b3", "a2/b2"})

    @pytest.mark.parametrize("port", [*(pytest.param(port, marks=pytest.mark.long) for port in LAN[:2]), "b1/lan"])
    def test_the_lan_has_one_forwarder_in_either_campus(self, shared, port):
        with no_duplicate_and_no_leak(shared):
            shared.change(forwarding_at(port))
        assert forwarders(shared) == [port]
        assert_floods_arrive_once(shared, "redlan", "reda1", "redb3")
        unicast(shared, "reda1", "redlan")
        unicast(shared, "redb3", "redlan")
        for campus in shared.campuses:
            wait_problems(campus)

    @pytest.mark.parametrize("lost, fault, forwarder", [
        ("b", peer_campaign.paused, "b1/lan"),
        *(pytest.param(*case, marks=pytest.mark.long) for case in [
            ("a", peer_campaign.paused, "b1/lan"), ("a", peer_campaign.killed, "a2/lan"),
            ("b", peer_campaign.killed, "a2/lan")])])
    def test_the_loss_of_a_cluster_leaves_the_other_campus_whole(self, shared, lost, fault, forwarder):
        pair, headless = shared, getattr(shared, lost)
        survivor = pair.other(headless)
        keeps_lan = pair.campus_of(forwarder) is survivor
        pair.change(forwarding_at(forwarder))
        near, far = {"a": ("greena1", "greena3"), "b": ("redb1", "redb3")}[lost]
        with no_duplicate_and_no_leak(pair) as traffic:
            with fault(headless):
                peer_campaign.wait_alone(survivor)
                hosts = [*pair.hosts_of(survivor), "redlan"]
                traffic.wait_flowing(among=hosts)
                assert traffic.sample(10, among=hosts) == {}
                codes = {"peer-down"} if keeps_lan else {"peer-down", "peer-unheard"}
                wait_for(lambda: dict(problems(survivor)).keys() == codes, lambda: f"{codes}: {problems(survivor)}")
                with pair.watch() as seen:
                    frame = pair.frame(near, far)
                    seen.taps[near].send(frame)
                    wait_for(lambda: seen.copies(far, frame), "the switches without a controller to forward")
            pair.wait_ready()
            assert traffic.sample(10) == {}
        assert forwarders(pair) == [forwarder]
        for campus in pair.campuses:
            wait_problems(campus)

    @pytest.mark.long
    def test_a_configured_nickname_that_is_lost_is_reported(self, pair):
        pair.change({"rbridges": dict.fromkeys(("a1", "b2"), {"nickname": 700})})
        loser, winner = sorted(("a1", "b2"), key=lambda name: rbridge(pair, name)["systemId"])
        assert rbridge(pair, winner)["nickname"] == 700 != rbridge(pair, loser)["nickname"]
        wait_problems(pair.campus_of(loser), ("nickname-in-use", pair.device(loser)))
        assert_floods_arrive_once(pair)
        unicast(pair, "redb3", "reda1")

    @pytest.mark.long
    def test_campuses_peer_only_while_they_share_a_key(self, pair):
        def store(campus, number, secret):
            campus.rest.put(f"isis/keys/{number}", {"algorithm": "hmac_sha_256", "secret": secret})

        for campus in pair.campuses:
            store(campus, 1, "the secret that both campuses have")
            store(campus, 2, f"the secret of only {campus.rest.port}")
        pair.change({"isisKey": 1})
        assert_floods_arrive_once(pair, "reda1", "redb3")

        with no_duplicate_and_no_leak(pair):
            for campus in pair.campuses:
                campus.configure(pair.topology.config | {"isisKey": 2})
            for campus in pair.campuses:
                wait_for(lambda: {"isis-authentication", "peer-down"} <= dict(problems(campus)).keys()
                         and not any(each["carriesData"] for each in campus.rest.items("isis/neighbours")),
                         lambda: f"the adjacencies to end: {problems(campus)}")
            pair.change({})
        for campus in pair.campuses:
            for number in (1, 2):
                campus.rest.delete(f"isis/keys/{number}")

    @pytest.mark.long
    def test_a_short_campaign(self, pair):
        result = peer_campaign.run(pair, 9, seed=1)
        assert result.passed and len(result.faults) == 9, result


@pytest.mark.long
class TestPeeringLan:
    """The LAN also carries TRILL Data, in a Designated VLAN of its own. With three RBridges it has a pseudonode."""

    @pytest.fixture(scope="class")
    def pair(self, start_two_campuses):
        source = document.read(TOPOLOGY)[0].plain()
        source["config"]["ports"] |= dict.fromkeys(
            LAN, RED | {"mode": "hybrid", "peering": True, "vlans": "1,5", "untagged": 1, "designatedVlan": 5})
        pair = start_two_campuses(source)
        pair.wait_ready()
        return pair

    def test_floods_arrive_once_over_the_trunks_and_the_lan(self, pair):
        assert trees(pair, pair.a) == trees(pair, pair.b)
        assert_floods_arrive_once(pair)

    def test_the_lan_alone_joins_the_campuses(self, pair):
        with cut(pair, "a1/b1", "a2/b2"):
            assert_floods_arrive_once(pair)
            assert unicast(pair, "reda2", "redb1") == set()
            assert unicast(pair, "redb3", "reda1") == {"b2/b3", "b1/b2"}
