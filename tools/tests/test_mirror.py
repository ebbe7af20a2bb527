"""A mirror and a capture show just the frames that a port's link carries, and change none of them."""
import re
import time
from collections import Counter
from contextlib import ExitStack, contextmanager, suppress

import pytest
from isolation import BLUE, RED, give, wait_forwarding

from onos_trill import rest
from trill_lab import frames
from trill_lab.campus import Watch
from trill_lab.capture import tshark
from trill_lab.rest import VIEWER, Rest
from trill_lab.switches import OvsSwitch
from trill_lab.system import wait_for

#: The triangle gives each route a fast-failover group. The server has both tenants, in tagged VLANs.
CAMPUS = {
    "switches": ["s1", "s2", "s3"],
    "trunks": [["s1", "s2"], ["s2", "s3"], ["s1", "s3"]],
    "hosts": {"server": "s1", "red1": "s1", "red2": "s2", "blue2": "s2", "blue3": "s3", "member": "s1",
              "analyser": {"at": "s1", "tap": "span0"}},
    "config": {"holdingTime": 2, "rbridges": {"s1": {"name": "leaf1"}},
               "ports": {"s1/analyser": {"mode": "disabled"}, "s1/member": {"edge": True, "lag": "bond0"}}},
}
APPLICATION = "/onos/v1/applications/org.onosproject.trill/active"
WRONG_VLAN = 11
PCAP_HEADER = 24
#: What marks the rules of any copy, and those of a capture, in OpenFlow and in P4.
COPYING, CAPTURING = "tun_id=0x[234][0-9a-f]{10}|mirror", "0x7a1f00000000|capture_budget"


def mirror(campus, port, **more):
    answer = campus.rest.put("mirrors/look?wait=true", {"port": campus.port(port), "to": "leaf1/span0", **more})
    assert answer["confirmed"]
    campus.settle()


def rules(campus):
    switch = campus.switches["s1"]
    return switch.ovs.ofctl("dump-flows", "s1") if isinstance(switch, OvsSwitch) else switch.dump()


def wait_no_copies(campus):
    wait_for(lambda: not re.search(COPYING, rules(campus)), "the rules for copies to go")


def traffic(campus):
    """By sender: floods and unicast of both tenants, on both paths, and a frame that the gate drops."""
    def kinds(sender, *destinations, tags=()):
        return [campus.frame(sender, to, ethertype=kind, tags=tags)
                for to in (frames.BROADCAST, *destinations) for kind in (frames.IPV4, frames.LLC)]

    return {"server": [*kinds("server", "red1", "red2", tags=[RED | 5 << 13]), *kinds("server", "blue2", tags=[BLUE]),
                       campus.frame("server", tags=[WRONG_VLAN])],
            "red1": kinds("red1", "server", "member"), "red2": kinds("red2", "server", "red1", "member"),
            "blue2": kinds("blue2", "server"), "member": kinds("member", "red2")}


def play(campus, port):
    """Sends the traffic. Gives its copies at each host, and as "in" and "out" those on the link of the port."""
    sent = traffic(campus)
    everything = [frame for each in sent.values() for frame in each]
    with campus.watch() as seen, campus.tap(port) as into, campus.tap(port, outgoing=True, incoming=False) as out:
        link = Watch({"in": into, "out": out})
        for sender, each in sent.items():
            seen.taps[sender].send(*each)
        campus.fence("server", ["red2", "member"], [RED], seen)
        campus.fence("server", ["blue2", "blue3"], [BLUE], seen)
        for sender, witnesses in (("red1", ["red2"]), ("member", ["red2"]), ("red2", ["red1"]), ("blue2", ["blue3"])):
            campus.fence(sender, ["server", *witnesses], watch=seen)
        return {name: watch.copies(name, *everything) for watch in (seen, link) for name in watch.taps}


def counts(arrived):
    return {host: len(arrived[host]) for host in CAMPUS["hosts"] if host != "analyser"}


def in_vlan(vlan, found):
    return [frame for frame in found if frame[12:14] == b"\x81\0" and int.from_bytes(frame[14:16]) & 0xfff == vlan]


@contextmanager
def capturing(campus, port, **more):
    """The block runs while the switch copies frames, and is given the answer to read."""
    client = rest.Client(campus.rest.url, rest.DEFAULT_LOGIN, 120)
    with client.open("POST", "capture", {"port": campus.port(port), "seconds": 60, **more}) as answer:
        assert answer.status == 200, answer.read()
        campus.switches["s1"].settle()
        yield answer


class TestMirror:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        give(campus, "red", RED, ["s1/server"], ["s1/red1", "s2/red2", "s1/member"])
        give(campus, "blue", BLUE, ["s1/server"], ["s2/blue2", "s3/blue3"])
        campus.wait_converged(trunks=3)
        wait_forwarding(campus, f"{RED},{BLUE}", "s1/server")
        wait_forwarding(campus, RED, "s1/red1", "s2/red2", "s1/member")
        wait_forwarding(campus, BLUE, "s2/blue2", "s3/blue3")
        for host in ("red1", "red2", "blue2", "member"):
            campus.teach(host, campus.mac(host))
        for vlan in (RED, BLUE):
            campus.teach("server", campus.mac("server"), tags=[vlan])
        wait_for(lambda: len(campus.rest.items(f"stations?mac={campus.mac('server')}")) == 2, "both tenants to learn")
        campus.settle()
        return campus

    @pytest.fixture(scope="class")
    def unmirrored(self, shared):
        """How many frames of the traffic each host gets while nothing is copied."""
        arrived = play(shared, "s1/server")
        assert not arrived["analyser"]
        return counts(arrived)

    @pytest.fixture
    def campus(self, shared, unmirrored):
        yield shared
        shared.rest.request("DELETE", "mirrors/look?wait=true")
        wait_no_copies(shared)

    @pytest.mark.parametrize("port", ["s1/server", "s1/s2", "s1/member"])
    def test_the_target_gets_each_frame_of_the_link_once_and_the_hosts_notice_nothing(self, campus, unmirrored, port):
        mirror(campus, port)
        assert re.search(COPYING, rules(campus))
        arrived = play(campus, port)

        assert arrived["in"] and arrived["out"]
        assert Counter(arrived["analyser"]) == Counter(arrived["in"] + arrived["out"])
        assert counts(arrived) == unmirrored

    @pytest.mark.parametrize("vlan, direction", [(BLUE, "out"), (WRONG_VLAN, "in")])
    def test_an_endpoints_mirror_has_only_its_vlan_and_direction(self, campus, vlan, direction):
        mirror(campus, "s1/server", vlan=vlan, direction=direction)
        arrived = play(campus, "s1/server")

        assert 0 < len(arrived["analyser"]) < len(arrived[direction])
        assert Counter(arrived["analyser"]) == Counter(in_vlan(vlan, arrived[direction]))

    def test_a_ping_crosses_a_mirrored_trunk_and_is_not_copied(self, campus):
        mirror(campus, "s1/s2")
        with campus.watch() as seen:
            answer = campus.rest.post("ping", {"from": campus.port("s1/red1"), "to": campus.port("s2/red2")})
            after = campus.frame("red1", "red2")
            seen.taps["red1"].send(after)
            wait_for(lambda: seen.copies("analyser", after), "the copy of a later frame")

            assert answer["ok"]
            assert not [frame for frame in seen["analyser"] if frame[6] & 1]

    def test_a_target_passes_nothing_into_the_campus_and_is_given_to_nobody(self, campus):
        mirror(campus, "s1/server")
        sent = [campus.frame("analyser", ethertype=kind, tags=tags)
                for kind in (frames.IPV4, frames.LLC) for tags in ([], [RED])]
        with campus.watch() as seen:
            seen.taps["analyser"].send(*sent)
            campus.fence("red1", ["red2", "server"], watch=seen)
            assert not [host for host in campus.hosts if seen.copies(host, *sent)]

        for target, cause in (("s1/red1", "can serve stations"), ("s1/s2", "carry a trunk"),
                              ("s1/member", "link aggregation"), ("s2/red2", "use a capture")):
            answer = campus.rest.request("PUT", "mirrors/bad", {"port": "leaf1/99", "to": campus.port(target)})
            assert answer.status == 400 and cause in answer.text
        assert "mirrors.look.to" in campus.rest.request("DELETE", "config/ports/leaf1/span0").text
        assert Rest(campus.rest.port, VIEWER).request("POST", "capture", {"port": "leaf1/1"}).status == 403

    @pytest.mark.needs_ovs("BMv2 cannot remove or renumber a port while it runs")
    def test_a_mirror_whose_target_is_gone_is_reported_and_follows_the_name(self, campus):
        def inactive():
            return [each for each in campus.rest.get("status")["problems"] if each["code"] == "mirror-inactive"]

        mirror(campus, "s1/red1")
        campus.network.remove_tap("analyser")
        try:
            wait_for(lambda: "span0 does not exist" in str(inactive()), inactive)
            wait_no_copies(campus)
        finally:
            number = campus.network.add_tap("analyser")
        wait_for(lambda: not inactive(), inactive)
        campus.settle()

        assert campus.rest.get("mirrors/look")["to"] == f"{campus.device('s1')}/{number}"
        frame = campus.frame("red1", "red2")
        assert campus.exchange("red1", frame, witnesses=["red2", "analyser"]) == {"red2": [frame], "analyser": [frame]}

    def test_tshark_reads_a_capture_of_one_endpoint_with_its_times(self, campus, tmp_path):
        began = time.time()
        sent = [("server", campus.frame("server", "red2", tags=[RED], port=1001)),
                ("blue2", campus.frame("blue2", "server", port=1002)),
                ("red2", campus.frame("red2", "server", port=1003, size=1500)),
                ("red1", campus.frame("red1", "server", ethertype=frames.LLC))]
        with capturing(campus, "s1/server", vlan=RED, count=100) as answer, campus.watch() as seen:
            assert campus.rest.request("POST", "capture", {"port": "leaf1/1"}).status == 429
            for sender, frame in sent:
                seen.taps[sender].send(frame)
                wait_for(lambda: seen.copies("red2" if sender == "server" else "server", frame), "the frame to arrive")
            campus.fence("red2", ["server"], watch=seen)
            seen.taps["server"].send(*(campus.frame("server", "red1", tags=[RED]) for _ in range(100)))
            (tmp_path / "red.pcap").write_bytes(answer.read())

        read = tshark(tmp_path / "red.pcap", "frame.time_epoch", "frame.len", "vlan.id", "eth.src", "udp.srcport")
        times = [float(each["frame.time_epoch"]) for each in read]
        assert len(read) == 100 and {each["vlan.id"] for each in read} == {str(RED)}
        assert times == sorted(times) and began <= times[0] < times[-1] <= time.time()
        assert sorted((each["udp.srcport"], each["frame.len"]) for each in read if len(each["udp.srcport"]) == 4) == [
            ("1001", "82"), ("1003", "1518")]
        assert (tmp_path / "red.pcap").read_bytes().count(frames.retagged(sent[-1][1], [RED])) == 1
        assert {event["login"] for event in campus.rest.items("events?kind=capture&limit=1000")
                if campus.port("s1/server") in event["object"]} == {rest.DEFAULT_LOGIN[0]}

    @pytest.mark.parametrize("port", ["s1/server", "s1/s2"])
    @pytest.mark.needs_ovs("it changes a meter with ovs-ofctl")
    def test_the_meter_drops_only_copies_and_the_rules_go_with_the_caller(self, campus, unmirrored, port):
        ovs = campus.switches["s1"].ovs
        with capturing(campus, port, count=10000), ExitStack() as cleanup:
            meter = re.search(r"metadata=0x7a1f00000000 actions=(meter:\d+)", rules(campus))[1].replace(":", "=")
            limit = f"{meter},pktps,burst,band=type=drop"
            ovs.ofctl("mod-meter", "s1", f"{limit},rate=1,burst_size=1")
            cleanup.callback(ovs.ofctl, "mod-meter", "s1", f"{limit},rate=1000,burst_size=250")

            assert counts(play(campus, port)) == unmirrored
            assert re.search(r"^0: packet_count:[1-9]", ovs.ofctl("meter-stats", "s1", meter), re.MULTILINE)
        wait_no_copies(campus)

    @pytest.mark.long
    def test_a_new_leader_keeps_the_mirror_and_ends_the_capture(self, campus, unmirrored):
        mirror(campus, "s1/s2")
        body = b""
        with suppress(rest.NoAnswer), capturing(campus, "s1/server", count=10000) as answer:
            campus.rest.delete(APPLICATION)
            campus.rest.post(APPLICATION)
            body = answer.read()
        assert len(body) < PCAP_HEADER
        campus.settle(trunks=3)

        assert not re.search(CAPTURING, rules(campus))
        arrived = play(campus, "s1/s2")
        assert Counter(arrived["analyser"]) == Counter(arrived["in"] + arrived["out"])
        assert counts(arrived) == unmirrored
