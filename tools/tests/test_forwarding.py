"""Paths and trees, and how they follow ports, trunks and switches that come and go."""
import re
from collections import Counter

import pytest

from trill_lab import frames
from trill_lab.capture import tshark
from trill_lab.rest import ONOS
from trill_lab.system import ROOT, wait_for

# Two equal paths from s1 to s4, a longer one through s5 and s6, and a LAN on s2 and s3.
MESH = """
    switches: [s1, s2, s3, s4, s5, s6]
    trunks: [[s1, s2], [s1, s3], [s2, s4], [s3, s4], [s1, s5], [s5, s6], [s6, s4]]
    lans: {lan: {switches: [s2, s3]}}
    hosts: {h1: s1, h4: s4, h6: s6, hlan: lan}
"""
# ONOS polls groups every 10 s, and rules more often.
TWO_POLLS = 21


def trunk_ends(campus):
    return [str(end) for trunk in campus.topology.trunks for end in trunk]


def path(campus, sender, receiver):
    """The switches at which a unicast frame arrived over a trunk, or None if it went to any other host."""
    frame = campus.frame(sender, receiver)
    arrived = campus.exchange(sender, frame, ports=trunk_ends(campus))
    if {name: copies for name, copies in arrived.items() if name in campus.hosts} != {receiver: [frame]}:
        return None
    return sorted(name.partition("/")[0] for name, copies in arrived.items() if "/" in name for _ in copies)


def assert_one_copy_of_each_broadcast(campus, hosts):
    for sender in hosts:
        frame = campus.frame(sender)
        others = [name for name in hosts if name != sender]
        assert campus.exchange(sender, frame, witnesses=others) == {name: [frame] for name in others}


class TestMesh:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(MESH)

    def test_rest_shows_what_the_hellos_found(self, campus):
        rbridges = campus.rest.items("rbridges")
        assert {each["device"] for each in rbridges} == {campus.device(name) for name in campus.switches}
        assert len({each["nickname"] for each in rbridges}) == 6

        links = campus.rest.items("links")
        assert Counter(link["kind"].lower() for link in links) == {"trunk": 7, "lan": 1, "edge": 3}
        lan = next(link for link in links if link["kind"].lower() == "lan")
        assert set(lan["ports"]) == {campus.port("s2/lan"), campus.port("s3/lan")}
        assert lan["drb"] in lan["ports"]
        assert [each["state"].lower() for each in lan["forwarders"]] == ["forwarding"]

        trees = campus.rest.items("trees")
        assert len({tree["root"] for tree in trees}) == len(trees) > 1
        assert {len(tree["branches"]) for tree in trees} == {5}
        assert len(campus.rest.items("labels")) == 1
        stations = {each["mac"].lower(): each["port"] for each in campus.rest.items("stations")}
        assert stations[campus.mac("h4")] == campus.port("s4/h4")
        assert stations[campus.mac("hlan")] == lan["forwarders"][0]["port"]

    def test_tshark_reads_the_hellos_of_both_rbridges_on_the_lan(self, campus):
        with campus.watch() as seen:
            def hellos():
                return [frame for frame in seen["hlan"] if frame[12:14] == b"\x22\xf4" or frame[16:18] == b"\x22\xf4"]

            wait_for(lambda: len({frame[6:12] for frame in hellos()}) == 2, "Hellos from both")
            read = tshark(hellos(), "isis.hello.source_id", "isis.hello.holding_timer", "_ws.malformed")
        assert len({row["isis.hello.source_id"] for row in read}) == 2
        assert {(row["isis.hello.holding_timer"], row["_ws.malformed"]) for row in read} == {("3", "")}

    def test_a_broadcast_reaches_each_station_once_and_never_returns(self, campus):
        assert_one_copy_of_each_broadcast(campus, list(campus.hosts))

    def test_a_tree_is_pruned_where_no_station_is_behind(self, campus):
        arrived = campus.exchange("h1", campus.frame("h1"), ports=trunk_ends(campus))
        reached = Counter(name.partition("/")[0] for name, copies in arrived.items() if "/" in name for _ in copies)
        assert set(reached.values()) == {1}
        senders = {campus.topology.far_end(campus.topology.port(name)).node for name in arrived if "/" in name}
        assert "s5" in senders or "s5" not in reached

    def test_the_reverse_path_check_drops_a_tree_frame_on_any_other_trunk(self, campus):
        into_s4 = ["s4/s2", "s4/s3", "s4/s6"]
        arrived = campus.exchange("h1", campus.frame("h1"), ports=into_s4)
        (right,) = arrived.keys() & into_s4
        for port in into_s4:
            far = str(campus.topology.far_end(campus.topology.port(port)))
            with campus.watch(far) as seen:
                seen.taps[far].send(*arrived[right])
                campus.fence("h1")
                assert len(seen.copies("h4", *arrived[right])) == (port == right)

    def test_unicast_takes_a_shortest_path(self, campus):
        assert wait_for(lambda: path(campus, "h1", "h4"), "h4 to be known") in (["s2", "s4"], ["s3", "s4"])
        assert wait_for(lambda: path(campus, "h1", "h6"), "h6 to be known") == ["s5", "s6"]
        assert wait_for(lambda: path(campus, "h6", "h4"), "h4 to be known") == ["s4"]

    def test_flows_spread_over_equal_paths_and_each_keeps_to_one(self, campus):
        wait_for(lambda: path(campus, "h1", "h4"), "h4 to be known")
        flows = [[campus.frame("h1", "h4", port=20000 + flow) for _ in range(2)] for flow in range(64)]
        with campus.watch("s2/s1", "s3/s1", "s5/s1") as seen:
            for flow in flows:
                seen.taps["h1"].send(*flow)
                wait_for(lambda: len(seen.copies("h4", *flow)) == 2, "a flow to arrive", interval=0.002)
            ways = Counter(tuple(len(seen.copies(port, *flow)) for port in ("s2/s1", "s3/s1", "s5/s1"))
                           for flow in flows)
        assert ways.keys() == {(2, 0, 0), (0, 2, 0)}
        assert min(ways.values()) >= 12

    @pytest.mark.long_on_kernel
    @pytest.mark.needs_ovs("it reads the ages of OpenFlow rules")
    def test_every_rule_and_group_is_added_and_none_is_rewritten_over_two_polls(self, campus):
        def states():
            return {kind: Counter(entry["state"] for name in campus.switches
                                  for entry in campus.rest.get(f"{ONOS}{kind}/{campus.device(name)}")[kind])
                    for kind in ("flows", "groups", "meters")}

        def youngest():
            lines = [line for name in campus.switches for what in ("dump-flows", "dump-group-stats")
                     for line in campus.network.ovs.ofctl(what, name).splitlines() if "duration=" in line]
            return min((float(re.search(r"duration=([0-9.]+)s", line)[1]), line) for line in lines)

        def all_added():
            return all(counts.keys() == {"ADDED"} for counts in states().values())

        wait_for(all_added, lambda: f"everything to be ADDED: {states()}", 60, 1)
        # Writing a rule again resets its age in the switch.
        wait_for(lambda: youngest()[0] > TWO_POLLS, lambda: f"every rule to stay: {youngest()}", 2 * TWO_POLLS, 2)
        assert all_added()

    @pytest.mark.parametrize("silent", [False, True], ids=["carrier", "silent"])
    def test_paths_follow_trunks_that_go_and_come(self, campus, silent):
        for trunk in ("s1/s2", "s1/s3"):
            campus.cut(trunk, silent=silent)
        campus.settle(trunks=5)
        assert path(campus, "h1", "h4") == ["s4", "s5", "s6"]
        assert_one_copy_of_each_broadcast(campus, list(campus.hosts))

        for trunk in ("s1/s2", "s1/s3"):
            campus.restore(trunk)
        campus.settle(trunks=7)
        assert path(campus, "h1", "h4") in (["s2", "s4"], ["s3", "s4"])
        assert_one_copy_of_each_broadcast(campus, list(campus.hosts))

    @pytest.mark.long_on_kernel
    def test_paths_follow_a_switch_that_dies_and_returns_with_its_nickname(self, campus):
        def nicknames():
            return {each["device"]: each["nickname"] for each in campus.rest.items("rbridges")}

        before = nicknames()
        campus.switches["s5"].stop()
        wait_for(lambda: campus.rest.get("status")["trunks"] == 5, "the trunks of s5 to go")
        wait_for(lambda: len(path(campus, "h1", "h6") or []) == 3, "a way round s5")
        assert_one_copy_of_each_broadcast(campus, list(campus.hosts))

        campus.switches["s5"].start()
        campus.settle(trunks=7)
        assert path(campus, "h1", "h6") == ["s5", "s6"]
        assert_one_copy_of_each_broadcast(campus, list(campus.hosts))
        assert nicknames() == before


def test_a_new_port_passes_nothing_until_its_drb_timer_has_expired(start_campus):
    campus = start_campus("{switches: [s1, s2], trunks: [[s1, s2]], hosts: {h1: s1, h2: s2, h3: s1}}",
                          wait=False, down=["s2/h2"])
    campus.wait_converged(trunks=1)
    campus.fence("h1", witnesses=["h3"])
    with campus.stream("h1") as inward:
        campus.restore("s2/h2")
        plugged = inward.sent
        with campus.stream("h2") as outward:
            inward.wait_flowing("h2")
            outward.wait_flowing("h1")
    # The timer starts when ONOS hears of the port, which is never before `restore` began.
    holding_time = campus.holding_time()
    for seen in (inward["h2"], outward["h1"]):
        assert seen.sent_at[min(seen.copies)] - inward["h2"].sent_at[0] >= holding_time - 0.1
    assert plugged < min(inward["h2"].copies)


class TestStations:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(ROOT / "examples/triangle.yaml")

    @staticmethod
    def receivers(campus, mac):
        return set(campus.exchange("h1", campus.frame("h1", mac)))

    @staticmethod
    def where(campus, mac):
        return [each["port"] for each in campus.rest.items(f"stations?mac={mac}")]

    def test_a_station_is_learned_and_followed_when_it_moves(self, campus):
        mac = frames.new_mac()
        assert self.receivers(campus, mac) == {"h2", "h3"}
        for host, port in (("h2", "s2/h2"), ("h3", "s3/h3"), ("h2", "s2/h2")):
            frame = campus.frame(mac, "h1")
            assert campus.exchange(host, frame)["h1"] == [frame]
            wait_for(lambda: self.receivers(campus, mac) == {host}, f"frames to go to {host} alone")
            assert self.where(campus, mac) == [campus.port(port)]

    def test_bad_configuration_gets_400_with_the_field_and_changes_nothing(self, campus):
        before = campus.rest.get("config")
        port = campus.port("s2/h2")
        for bad, named in [({"vlans": "10,5000"}, "5000"), ({"vlnas": "10"}, "vlnas"), ({"mode": "sideways"}, "mode"),
                           ({"vlans": "10", "labels": {"10": "100.9999"}}, "labels")]:
            ports = {port: bad, campus.port("s3/h3"): {"vlans": "7"}}
            response = campus.rest.request("PUT", "config", {"ports": ports})
            assert response.status == 400
            assert named in response.text and port in response.text.replace("~1", "/")
        assert campus.rest.request("PUT", "config", b'{"ports": ').status == 400
        assert campus.rest.get("config") == before
        assert_one_copy_of_each_broadcast(campus, list(campus.hosts))

    @pytest.mark.long_on_kernel
    def test_a_silent_station_ages_out_and_a_talking_one_stays(self, campus):
        # The controller sees a station talk in its rule's counter, which ONOS polls every 5 s.
        # But a switch's first rules pause its polls, so wait for a poll that has found a later rule.
        campus.teach("h2", frames.new_mac())
        flows = f"{ONOS}flows/{campus.device('s2')}"
        if campus.device("s2").startswith("of:"):
            wait_for(lambda: {each["state"] for each in campus.rest.get(flows)["flows"]} == {"ADDED"},
                     "a poll", 60, 0.5)
        campus.configure({"stationAge": 12})
        silent, talking = frames.new_mac(), frames.new_mac()
        campus.exchange("h2", campus.frame(talking, "h1"))
        campus.exchange("h2", campus.frame(silent, "h1"))
        wait_for(lambda: self.receivers(campus, silent) == {"h2"}, "the station to be learned")

        def aged():
            assert self.where(campus, talking)
            campus.exchange("h2", campus.frame(talking, "h1"))
            return not self.where(campus, silent)

        wait_for(aged, "the silent station to age out", 60, 0.5)
        wait_for(lambda: self.receivers(campus, silent) == {"h2", "h3"}, "frames for it to be flooded again")
        assert self.receivers(campus, talking) == {"h2"}


def test_one_address_in_two_labels_is_two_stations_and_the_label_crosses_as_two_tags(start_campus):
    campus = start_campus("""
        switches: [s1, s2]
        trunks: [[s1, s2]]
        hosts:
          red1: {at: s1, tenant: red, vlan: 10, mac: "02:00:00:00:00:01"}
          red2: {at: s2, tenant: red, vlan: 20, mac: "02:00:00:00:00:02"}
          blue1: {at: s2, tenant: blue, vlan: 10, mac: "02:00:00:00:00:01"}
          blue2: {at: s1, tenant: blue, vlan: 10, mac: "02:00:00:00:00:02"}
        config:
          ports:
            s1/red1: {vlans: "10", labels: {10: "100.7"}}
            s2/red2: {vlans: "20", labels: {20: "100.7"}}
            s2/blue1: {vlans: "10", labels: {10: "100.8"}}
            s1/blue2: {vlans: "10", labels: {10: "100.8"}}
    """)
    for sender, receiver, trunk, tags in (("red1", "red2", "s2/s1", "100,7"), ("blue1", "blue2", "s1/s2", "100,8")):
        frame = campus.frame(sender, receiver)
        arrived = campus.exchange(sender, frame, ports=[trunk])
        assert tshark(arrived.pop(trunk), "vlan.id") == [{"vlan.id": tags}]
        assert arrived == {receiver: [frame]}
    assert len(campus.rest.items("stations?mac=02:00:00:00:00:01")) == 2
