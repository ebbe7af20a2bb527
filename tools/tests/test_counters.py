"""The counters of ports, trunks and tenants, against frames that were sent and received.

Counts follow ONOS's polls, so one fixture sends every frame, and each test waits for its own figures.
"""
import re
from collections import Counter

import pytest

from isolation import give, send
from trill_lab import frames
from trill_lab.switches import OvsSwitch
from trill_lab.system import wait_for

CAMPUS = """
    switches: [s1, s2]
    trunks: [[s1, s2]]
    lans: {lan: {switches: [s1, s2]}}
    hosts: {mux: s1, near: s1, far: s2, blue: s2, guest: {at: s2, tap: vnet3}, evil: s1, good: s1, idle: s1, onlan: lan}
    config:
      ports: {s1/idle: {mode: disabled}}
"""
RED, BLUE, GREEN = 10, 20, 30
PPPOE = 0x8864
LARGE = 1400

# Seconds. After a burst of writes ONOS polls no rules for about 20 s.
PATIENCE = 90


def tenant(campus, name):
    return campus.rest.items(f"counters/tenants?name=counted-{name}")[0]


def port(campus, name):
    return campus.rest.items(f"counters/ports?port={campus.port(name)}")[0]


def drops(item):
    """What Linux counts as dropped on a veth depends on its version, so that is left out."""
    return {(each["reason"], each.get("vlan")): each["frames"] for each in item["drops"]
            if each["reason"] != "receive-drop"}


def wait_equal(read, expected):
    wait_for(lambda: read() == expected, lambda: f"{expected}, and not {read()}", PATIENCE, 0.3)


def metric(campus, sample):
    return float(re.search(rf"^{re.escape(sample)} (.*)", campus.rest.request("GET", "metrics").text, re.MULTILINE)[1])


class Traffic:
    """Sends frames, waits for their copies, and keeps both for each tenant."""

    def __init__(self, campus, seen):
        self.campus, self.seen = campus, seen
        self.sent = {"red": [], "blue": [], "green": []}
        self.received = {"red": [], "blue": [], "green": []}
        #: The lengths with which the received frames came to their last switch, which is what a P4 switch counts.
        self.arriving_bytes = Counter()

    def carry(self, name, sender, receivers, count=1, source=None, to=frames.BROADCAST, **shape):
        sent = [self.campus.frame(source or sender, to, **shape) for _ in range(count)]
        self.seen.taps[sender].send(*sent)
        self.sent[name] += sent
        for host in receivers:
            wait_for(lambda: len(self.seen.copies(host, *sent)) == count, f"{count} frames at {host}", interval=0.005)
            self.received[name] += self.seen.copies(host, *sent)
            start, end = (self.campus.topology.attachments(each)[0].node for each in (sender, host))
            came = sent if start == end else self.seen.copies(f"{end}/{start}", *sent)
            self.arriving_bytes[name] += sum(map(len, came))


class TestCounters:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        campus.wait_converged(trunks=1)
        give(campus, "counted-red", RED, tagged=["s1/mux", "s2/guest"], untagged=["s1/near", "s2/far"])
        give(campus, "counted-blue", BLUE, tagged=["s1/mux", "s2/blue"])
        give(campus, "counted-green", GREEN, tagged=["s1/evil", "s1/good"])
        campus.rest.put(f"tenants/counted-blue/endpoints/{campus.port('s2/blue')}?wait=true", {
            "vlan": BLUE, "macs": [campus.mac("blue")], "stormControl": {"multicast": 0}})
        campus.settle()
        return campus

    @pytest.fixture(scope="class")
    def traffic(self, campus):
        with campus.watch("s1/s2", "s2/s1") as seen:
            traffic = Traffic(campus, seen)
            traffic.carry("red", "far", ["mux", "near", "guest"], 3)
            traffic.carry("red", "near", ["mux", "far", "guest"], 5)
            traffic.carry("red", "mux", ["near", "far", "guest"], 7, tags=[RED])
            traffic.carry("red", "mux", ["near", "far", "guest"], 2, tags=[RED], ethertype=PPPOE)
            traffic.carry("blue", "mux", ["blue"], 11, tags=[BLUE])
            wait_for(lambda: all(campus.rest.items(f"stations?mac={campus.mac(host)}") for host in ("near", "far")),
                     "red's stations to be learned")
            campus.settle()
            traffic.carry("red", "mux", ["near"], 13, to="near", tags=[RED])
            for _ in range(10):
                traffic.carry("red", "mux", ["far"], 20, to="far", tags=[RED], size=LARGE)

            # Green's own frames between the others show that the switch has read those.
            foreign = [campus.frame("evil", tags=[vlan]) for vlan in range(1, 4095) if vlan != GREEN]
            for start in range(0, len(foreign), 100):
                seen.taps["evil"].send(*foreign[start:start + 100])
                traffic.carry("green", "evil", ["good"], tags=[GREEN])

            traffic.stranger = frames.new_mac()
            traffic.refused = [*(campus.frame(traffic.stranger, tags=[11]) for _ in range(25)),
                               *(campus.frame(traffic.stranger) for _ in range(4))]
            seen.taps["guest"].send(*traffic.refused)
            seen.taps["blue"].send(*(campus.frame(traffic.stranger, tags=[BLUE]) for _ in range(6)))
            traffic.carry("blue", "blue", [], 8, to="01:00:5e:00:00:fb", tags=[BLUE])
            seen.taps["idle"].send(*(campus.frame("idle") for _ in range(9)))
            seen.taps["onlan"].send(*(campus.frame("onlan") for _ in range(5)))
            send(campus, "s2/s1", *(campus.frame(traffic.stranger) for _ in range(3)))
            traffic.carry("green", "good", ["evil"], 17, tags=[GREEN])
            # Open vSwitch credits its cache's hits to a rule up to half a second later, and never to a removed one.
            gate = f"table=1,in_port={campus.topology.port('s1/good').number},dl_vlan={GREEN}"
            if isinstance(switch := campus.switches["s1"], OvsSwitch):
                wait_for(lambda: "n_packets=17," in switch.ovs.ofctl("dump-flows", "s1", gate),
                         "the gate's rule to have counted its frames")
            campus.rest.delete(f"tenants/counted-green/endpoints/{campus.port('s1/good')}?wait=true")
            yield traffic

    @pytest.mark.parametrize("name", ["red", "blue"])
    def test_tenants_that_share_a_port_each_count_their_own_frames_and_every_copy_of_a_flood(
            self, campus, traffic, name):
        def counted():
            item = tenant(campus, name)
            return item["in"]["frames"], item["in"]["bytes"], item["out"]["frames"]

        sent, received = traffic.sent[name], traffic.received[name]
        wait_equal(counted, (len(sent), sum(map(len, sent)), len(received)))
        if isinstance(campus.switches["s1"], OvsSwitch):
            two_tags = 8 * (len(received) + len(sent))
            assert tenant(campus, name)["out"]["bytes"] == pytest.approx(sum(map(len, received)), abs=two_tags)
        else:
            assert tenant(campus, name)["out"]["bytes"] == traffic.arriving_bytes[name]
        assert metric(campus, f'trill_tenant_frames_total{{tenant="counted-{name}",direction="out"}}') == len(received)

    def test_an_endpoint_that_goes_before_the_next_poll_leaves_its_count(self, campus, traffic):
        wait_equal(lambda: tenant(campus, "green")["in"]["frames"], len(traffic.sent["green"]))

    def test_a_guest_in_the_wrong_vlan_is_named_and_neither_forwarded_nor_learned(self, campus, traffic):
        expected = {("vlan-not-enabled", 11): 25, ("untagged-not-enabled", None): 4}
        wait_equal(lambda: drops(port(campus, "s2/guest")), expected)
        assert drops(tenant(campus, "red")) == expected
        first = port(campus, "s2/guest")["drops"][0]
        assert (first["message"], first["expected"]) == ("port vnet3 gets VLAN 11, which is not enabled", False)
        wait_equal(lambda: [port(campus, "s2/guest").get("in", {}).get(unit) for unit in ("frames", "bytes")],
                   [len(traffic.refused), sum(map(len, traffic.refused))])
        assert not any(traffic.seen.copies(host, *traffic.refused) for host in campus.hosts)
        assert campus.rest.items(f"stations?mac={traffic.stranger}") == []

    def test_every_vlan_at_once_is_counted_exactly_in_a_few_rows_and_reaches_no_leader(self, campus, traffic):
        wait_equal(lambda: sum(drops(port(campus, "s1/evil")).values()), 4093)
        rows = drops(port(campus, "s1/evil"))
        assert len(rows) <= 17 and {reason for reason, _ in rows} == {"vlan-not-enabled"}
        assert "gate_shut" not in campus.rest.get(f"ports/{campus.port('s1/evil')}")["counters"]

    def test_guards_a_disabled_port_and_a_trunk_each_give_their_reason(self, campus, traffic):
        wait_equal(lambda: drops(tenant(campus, "blue")), {("unbound-source", BLUE): 6, ("storm-multicast", BLUE): 8})
        wait_equal(lambda: drops(port(campus, "s1/idle")), {("port-disabled", None): 9})
        wait_equal(lambda: drops(campus.rest.items("counters/trunks")[0]), {("native-on-trunk", None): 3})

    def test_a_standby_forwarders_drops_are_expected(self, campus, traffic):
        def standing_by():
            return [each for name in ("s1/lan", "s2/lan") for each in port(campus, name)["drops"]
                    if each["reason"] == "standby" and each["frames"] >= 5]

        [drop] = wait_for(standing_by, lambda: f"a standby in {campus.rest.items('counters/ports')}", PATIENCE)
        assert drop["expected"] and campus.rest.get(f"ports/{drop['port']}")["forwarding"] == ""

    def test_a_trunk_counts_each_direction(self, campus, traffic):
        def surplus():
            [trunk] = campus.rest.items(f"counters/trunks?port={campus.port('s2/s1')}")
            assert (trunk["port"], trunk["peer"]) == (campus.port("s1/s2"), campus.port("s2/s1"))
            return "out" in trunk and trunk["out"]["bytes"] - trunk["in"]["bytes"]

        wait_for(lambda: surplus() > 180 * LARGE, lambda: f"200 large frames one way: {surplus()} bytes", PATIENCE)

    def test_rates_follow_the_traffic_and_fall_to_zero(self, campus, traffic):
        def rates():
            blue = tenant(campus, "blue")
            return [count[rate] for count in (blue["in"], blue["out"], port(campus, "s1/mux")["in"])
                    for rate in ("frameRate", "byteRate")]

        def all_risen():
            traffic.carry("blue", "mux", ["blue"], 5, tags=[BLUE])
            return all(rates())

        wait_for(all_risen, lambda: f"every rate to rise: {rates()}", PATIENCE, 0.3)
        wait_equal(lambda: (tenant(campus, "blue")["out"]["frames"], rates()), (len(traffic.received["blue"]), [0] * 6))

    def test_a_cut_trunk_is_one_repair_and_keeps_its_counters(self, campus, traffic):
        repairs, confirmations = (metric(campus, f"trill_{name}_seconds_count") for name in ("repair", "confirm"))
        campus.cut("s1/s2")
        try:
            wait_equal(lambda: metric(campus, "trill_repair_seconds_count"), repairs + 1)
            assert metric(campus, "trill_confirm_seconds_count") > confirmations
            assert [each["port"] for each in campus.rest.items("counters/trunks")] == [campus.port("s1/s2")]
        finally:
            campus.restore("s1/s2")
