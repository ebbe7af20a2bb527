"""Which tenant a port or a LAN belongs to, as tenants come and go and as ports, LANs and switches fail."""
from contextlib import contextmanager

import pytest
from isolation import (BLUE, HELLO, PROBE, RATE, RED, both_paths, give, port_view, problems, reach, relay,
                       wait_forwarding, wait_problem)

from trill_lab import frames
from trill_lab.system import wait_for

LINE = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3]]
    lans:
      bare: {switches: [s1, s2]}
      tagged: {switches: [s1, s2]}
      claimed: {switches: [s1, s2]}
      desk: {switches: [s1]}
      office: {switches: [s1]}
    hosts:
      {red1: s1, blue1: s1, plain1: s1, red3: s3, blue3: s3, plain3: s3,
       green1: s1, grey1: s1, green3: s3, grey3: s3, left: s1, right: s3,
       onbare: bare, ontagged: tagged, onclaim: claimed, atdesk: desk, atoffice: office}
"""
FENCE = ("plain1", "plain3")
REDS, BLUES = ["s1/red1", "s3/red3"], ["s1/blue1", "s3/blue3"]
#: Unplugged until their tests, so that they are in no other test's counts.
LATER = ["s1/left", "s3/right", "s1/office"]


def from_host(campus, host, **shape):
    """How many of two broadcasts each host gets."""
    return reach(campus, host, *both_paths(campus, host, **shape), fence=FENCE)


@contextmanager
def loop_in(campus, lan):
    """A cable between two ports of the LAN's bridge. Its rate is limited, so that the storm leaves the lab running."""
    campus.network.run(lan, "ip", "-batch", "-", stdin="link add name end1 type veth peer name end2\n")
    try:
        for end in ("end1", "end2"):
            campus.run(lan, "tc", "qdisc", "add", "dev", end, "root", "tbf", "rate", "40kbit", "burst", 1600,
                       "limit", 3200)
            campus.run(lan, "ip", "link", "set", end, "master", lan, "up")
        yield
    finally:
        campus.run(lan, "ip", "link", "del", "end1")


@contextmanager
def hairpin_in(campus, lan):
    """The LAN's bridge sends floods back to the campus."""
    mode = ["ip", "link", "set", campus.topology.port(f"{lan}/s1").interface, "type", "bridge_slave", "hairpin"]
    campus.run(lan, *mode, "on")
    try:
        yield
    finally:
        campus.run(lan, *mode, "off")


class TestPorts:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(LINE, wait=False, down=LATER)
        campus.wait_converged(trunks=2)
        give(campus, "red", RED, ["s1/tagged"],
             untagged=[*REDS, "s1/bare", "s1/claimed", "s1/desk", "s1/left", "s3/right"])
        give(campus, "blue", BLUE, untagged=BLUES)
        give(campus, "green", 30, untagged=["s1/green1", "s3/green3"])
        give(campus, "grey", 40, untagged=["s1/grey1", "s3/grey3"])
        wait_forwarding(campus, RED, *REDS, "s1/bare", "s1/tagged", "s1/claimed", "s1/desk")
        wait_forwarding(campus, BLUE, *BLUES)
        return campus

    def test_withdrawn_tenants_reach_nobody_until_their_ports_are_configured_or_given_again(self, campus):
        wait_forwarding(campus, 40, "s1/grey1", "s3/grey3")
        assert (from_host(campus, "green1"), from_host(campus, "grey1")) == ({"green3": 2}, {"grey3": 2})

        for tenant in ("green", "grey"):
            campus.rest.delete(f"tenants/{tenant}?wait=true")
        # These two open after a Holding Time, and the others would have opened by then.
        campus.rest.put(f"config/ports/{campus.port('s3/grey3')}", {"vlans": "1"})
        give(campus, "olive", 50, untagged=["s3/green3"])
        wait_forwarding(campus, 1, "s3/grey3")
        wait_forwarding(campus, 50, "s3/green3")
        assert (from_host(campus, "green1"), from_host(campus, "grey1")) == ({}, {})
        assert from_host(campus, "plain1") == {"plain3": 2, "grey3": 2}
        assert [port_view(campus, port)["role"] for port in ("s1/green1", "s1/grey1")] == ["blocked"] * 2

        give(campus, "olive", 50, untagged=["s1/green1", "s3/green3"])
        campus.rest.put(f"config/ports/{campus.port('s3/grey3')}", {"mode": "disabled"})
        wait_forwarding(campus, 50, "s1/green1")
        assert from_host(campus, "green1") == {"green3": 2}

    def test_a_static_station_works_in_a_tenants_vlan(self, campus):
        silent = frames.new_mac()
        campus.rest.call("PATCH", "config?wait=true", {
            "stations": [{"port": campus.port("s3/red3"), "vlan": RED, "mac": silent}]})
        try:
            # Another station cannot take the address, and another tenant cannot reach it.
            campus.exchange("atdesk", campus.frame(silent), witnesses=["red3"])
            campus.settle()
            for sender, receiver in (("red1", "red3"), ("blue1", "blue3")):
                frame = campus.frame(sender, silent)
                assert campus.exchange(sender, frame, witnesses=[receiver]) == {receiver: [frame]}
        finally:
            campus.rest.call("PATCH", "config?wait=true", {"stations": None})

    def test_stations_that_pass_our_probes_between_their_ports_make_no_trunk(self, campus):
        def is_ours(frame):
            return frames.retagged(frame, [])[12:14] in (HELLO, PROBE)

        with relay(campus, {"left": "right", "right": "left"}, is_ours) as relayed:
            campus.restore("s1/left")
            campus.restore("s3/right")
            wait_for(lambda: len(relayed) >= 12, "some rounds of Hellos to be passed on")
            campus.settle()
            # As a trunk, the two stations would be the shortest path between blue's.
            campus.fence("blue3", ["blue1"])
            sent = [campus.frame("blue1", "blue3"), campus.frame("blue1")]
            arrived = campus.exchange("blue1", *sent, witnesses=["blue3"])
            assert {host: sorted(copies) for host, copies in arrived.items()} == {"blue3": sorted(sent)}
            assert campus.rest.get("status")["trunks"] == 2
        campus.cut("s1/left")
        campus.cut("s3/right")

    @pytest.mark.parametrize("fault, lan, vlan, near, far", [
        (loop_in, "desk", RED, "red1", "red3"), (hairpin_in, "office", 1, "plain1", "plain3")],
        ids=["a loop behind a tenant's port", "a hairpin behind another port"])
    def test_a_desk_switch_that_returns_frames_is_shut_until_it_stops(self, campus, fault, lan, vlan, near, far):
        port = f"s1/{lan}"
        campus.restore(port)
        wait_forwarding(campus, vlan, port)
        with campus.stream("blue1", rate=RATE, witnesses=["blue3"]) as blue:
            with fault(campus, lan):
                # The desk switch returns this broadcast, so that its sender seems to be behind the port.
                campus.fence(far, [near])
                wait_problem(campus, "loop-detected", port)
                wait_forwarding(campus, "", port)
                campus.teach(far, campus.mac(far))
                campus.settle()
                unicast, broadcast = campus.frame(near, far), campus.frame(near)
                assert campus.exchange(near, unicast, witnesses=[far]) == {far: [unicast]}
                arrived = campus.exchange(near, broadcast, witnesses=[far])
                assert arrived[far] == [broadcast] and not arrived.keys() & {near, f"at{lan}"}
                assert port_view(campus, port)["stations"] == 0
                assert campus.rest.get("tenants/blue")["health"] == "healthy"
            wait_forwarding(campus, vlan, port)
        assert (blue["blue3"].lost, blue["blue3"].duplicates) == (0, 0)
        assert problems(campus, "loop-detected", port) == []
        assert campus.exchange(near, frame := campus.frame(near), witnesses=[far])[f"at{lan}"] == [frame]
        campus.cut(port)

    def test_a_failover_moves_no_lan_to_vlan_1_or_to_another_tenant(self, campus):
        """Red lists one port of each LAN. The other port is unlisted, or later given to a second tenant."""
        hosts = {"bare": ("onbare", []), "tagged": ("ontagged", [RED]), "claimed": ("onclaim", [])}
        others = {"plain1", "plain3", "blue1", "blue3"}
        give(campus, "blue", RED, untagged=[*BLUES, "s2/claimed"])
        wait_forwarding(campus, RED, *BLUES)
        for lan, (host, tags) in hosts.items():
            wait_problem(campus, "label-mismatch", f"s2/{lan}")
            arrived = campus.exchange(host, *both_paths(campus, host, tags=tags), witnesses=["red3"], tags=tags)
            assert len(arrived["red3"]) == 2 and not arrived.keys() & others

        with campus.stream("plain1", rate=RATE, witnesses=["plain3"]) as plain, \
                campus.stream("blue1", rate=RATE, witnesses=["blue3"]) as blue:
            for lan in hosts:
                campus.cut(f"s1/{lan}")
            # Any timer that could end in a failover has run out after two Holding Times.
            plain.wait_flowing("plain3", count=RATE * (2 * campus.holding_time() + 1))
            campus.settle()
        assert [stream[host].received for stream in (plain, blue) for host, _ in hosts.values()] == [0] * 6
        for lan, (host, _) in hosts.items():
            assert from_host(campus, host) == from_host(campus, host, tags=[RED]) == {}
            assert problems(campus, "label-mismatch", f"s2/{lan}")

        # The operator says that one port now leads elsewhere, and gives the other to the LAN's tenant.
        campus.rest.delete(f"links/{campus.port('s2/bare')}")
        give(campus, "red", RED, ["s1/tagged", "s2/tagged"], untagged=REDS)
        wait_forwarding(campus, 1, "s2/bare")
        wait_forwarding(campus, RED, "s2/tagged")
        assert from_host(campus, "onbare") == {"plain1": 2, "plain3": 2}
        assert from_host(campus, "ontagged", tags=[RED]) == {"red1": 2, "red3": 2}


CLOUD = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3], [s3, s1]]
    lans: {lan: {switches: [s2, s3]}}
    hosts:
      {red1: s1, blue1: s1, plain1: s1, spare1: s1, closed: s1, red2: s2, blue2: s2, plain2: s2, spare2: s2,
       red3: s3, blue3: s3, onlan: lan}
    config:
      portDefaults: {mode: disabled}
      ports: {s1/plain1: {mode: access}, s2/plain2: {mode: access}, s1/closed: {mode: disabled, vlans: "1"}}
"""


class TestUnlistedPortsShut:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CLOUD, wait=False)
        give(campus, "red", RED, untagged=["s1/red1", "s2/red2", "s3/red3", "s2/lan", "s3/lan"])
        give(campus, "blue", BLUE, untagged=["s1/blue1", "s2/blue2", "s3/blue3"])
        campus.settle(trunks=3)
        campus.fence("red1", ["red2", "red3", "onlan"])
        campus.fence("blue1", ["blue2", "blue3"])
        campus.fence("plain1", ["plain2"])
        campus.settle()
        return campus

    def from_host(self, campus, host):
        return reach(campus, host, *both_paths(campus, host), fence=("plain1", "plain2"))

    def test_trunks_form_and_only_listed_ports_and_tenants_pass_frames(self, campus):
        assert {host: self.from_host(campus, host) for host in ("plain1", "blue1", "spare1", "closed")} == {
            "plain1": {"plain2": 2}, "blue1": {"blue2": 2, "blue3": 2}, "spare1": {}, "closed": {}}
        assert [port_view(campus, port)["role"] for port in ("s1/spare1", "s1/closed", "s1/s2")] == [
            "blocked", "blocked", "trunk"]
        assert campus.rest.get("status")["problems"] == []

    @pytest.mark.needs_ovs("only it has a fail mode")
    def test_a_switch_that_falls_back_to_learning_is_shut_out_and_named(self, campus):
        switch = campus.switches["s3"]
        switch.connect(["unix:no-controller"])
        switch.ovs.vsctl("set", "Bridge", "s3", "fail_mode=standalone")
        problem = wait_problem(campus, "switch-standalone", "s3", 60)
        assert "fail_mode" in problem["message"]
        wait_for(lambda: campus.rest.get("status")["trunks"] == 1 and not port_view(campus, "s2/lan")["forwarding"],
                 lambda: f"the neighbours to shut it out: {campus.rest.get('status')}")
        wait_for(lambda: not any(each["pending"] for each in campus.rest.items("installations")), "the switches")
        campus.switches["s1"].settle()

        # The switch joins its own ports, which nothing can prevent. No frame passes between it and the rest.
        assert self.from_host(campus, "blue3") == {"red3": 2, "onlan": 2}
        assert self.from_host(campus, "blue1") == {"blue2": 2}
        assert self.from_host(campus, "red1") == {"red2": 2}

        switch.ovs.vsctl("set", "Bridge", "s3", "fail_mode=secure")
        switch.connect([node.openflow for node in campus.controller.nodes])
        campus.settle(trunks=3)
        campus.fence("red1", ["red2", "red3", "onlan"])
        campus.fence("blue1", ["blue2", "blue3"])
        assert self.from_host(campus, "blue1") == {"blue2": 2, "blue3": 2}
        assert problems(campus, "switch-standalone", "s3") == []
