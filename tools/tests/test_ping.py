"""Ping and tree verification on real switches: their frames go where stations' frames go, and to no station."""
import re

import pytest

from test_real_frames import TRILL, behind_our_back, dropping
from trill_lab.rest import VIEWER, Rest

# Two equal-cost paths, one of them through a patch port and a tunnel if the switches have those.
CAMPUS = """
switches: [leaf, left, right, edge]
trunks: [[leaf, left], [left, edge], {between: [leaf, right], over: patch}, {between: [right, edge], over: vxlan}]
hosts: {a: leaf, near: leaf, b: edge, c: left, guest: {at: edge, tenant: other}, peer: {at: leaf, tenant: other}}
config:
  ports:
    leaf/a: {untagged: 10, labels: {10: "100.1"}}
    leaf/near: {untagged: 10, labels: {10: "100.1"}}
    edge/b: {untagged: 20, labels: {20: "100.1"}}
    left/c: {untagged: 10, labels: {10: "100.1"}}
    edge/guest: {untagged: 10, labels: {10: "100.2"}}
    leaf/peer: {untagged: 10, labels: {10: "100.2"}}
"""
OAM_SOURCE = "03:54:52:49:4c:50"
TENANT = "bound"
ROUTE = 97


def ping(campus, start, end, **more):
    ends = {key: campus.port(name) if "/" in name else campus.device(name)
            for key, name in {"from": start, "to": end}.items()}
    return campus.rest.call("POST", "ping", ends | more)


def verify(campus, **request):
    return campus.rest.call("POST", "verify", request)


def places(answer):
    return [(each.get("port"), each.get("peer")) for each in answer["differences"]]


def arrivals(path):
    return [hop["peer"] for hop in path["hops"]]


def is_oam(frame):
    return int.from_bytes(frame[6:12], "big") & ~7 == int(OAM_SOURCE.replace(":", ""), 16)


class TestPing:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus, on_bmv2):
        campus = start_shared_campus(re.sub("patch|vxlan", "cable", CAMPUS) if on_bmv2 else CAMPUS)
        for host in campus.hosts:
            campus.teach(host, campus.mac(host))
        campus.settle(trunks=4)
        return campus

    @pytest.fixture
    def campus(self, shared):
        """No host may get a frame of a ping or a verification, in any test."""
        shared.settle()
        with shared.watch() as seen:
            yield shared
            shared.fence("a", watch=seen)
            assert {host: frame for host in shared.hosts for frame in seen[host] if is_oam(frame)} == {}

    def test_a_ping_takes_the_path_of_its_flow(self, campus):
        taken = set()
        for port in range(20000, 20016, 2):
            frame = campus.frame("a", "b", port=port)
            answer = ping(campus, "leaf/a", "edge/b", count=1, source=campus.mac("a"), destination=campus.mac("b"),
                          sourcePort=int.from_bytes(frame[34:36], "big"),
                          destinationPort=int.from_bytes(frame[36:38], "big"))
            [path] = answer["paths"]
            by_left = "left/leaf" in campus.exchange("a", frame, ports=["left/leaf"])
            expected = ["left/leaf", "edge/left"] if by_left else ["right/leaf", "edge/right"]
            assert answer["ok"] and arrivals(path) == [campus.port(name) for name in expected], answer
            taken.add(by_left)
        assert taken == {True, False}

    @pytest.mark.parametrize("source, target, more", [
        ("leaf", "edge", {}), ("edge", "leaf", {"priority": 5}), ("leaf/a", "edge/b", {"protocol": "tcp"}),
        ("edge/b", "leaf/a", {"priority": 5})])
    def test_all_paths_carry_frames_of_full_size(self, campus, source, target, more):
        answer = ping(campus, source, target, allPaths=True, size=1500, count=1, **more)
        assert answer["ok"] and answer["sent"] == answer["answered"] == 8, answer
        assert [len(path["hops"]) for path in answer["paths"]] == [2, 2]
        assert {hop["peer"] for hop in answer["planned"]} == {
            port for path in answer["paths"] for port in arrivals(path)}

    def test_a_ping_within_one_switch_crosses_no_trunk(self, campus):
        answer = ping(campus, "leaf/a", "leaf/near")
        assert answer["ok"] and [path["hops"] for path in answer["paths"]] == [[]], answer

    def test_a_flood_from_each_switch_reaches_every_other_endpoint_once(self, campus):
        answer = verify(campus, label="100.1", size=1500)
        endpoints = {campus.port(name) for name in ("leaf/a", "leaf/near", "edge/b", "left/c")}
        assert answer["ok"] and len(answer["floods"]) == 3, answer
        for flood in answer["floods"]:
            assert {each["port"]: each["copies"] for each in flood["endpoints"]} == dict.fromkeys(
                endpoints - {flood["port"]}, 1)

    def test_a_bound_and_tagged_tenant_is_verified_by_its_name(self, campus):
        endpoints = [{"port": campus.port(f"{switch}/{host}"), "vlan": 30, "macs": [campus.mac(host)]}
                     for switch, host in (("edge", "guest"), ("leaf", "peer"))]
        campus.rest.put(f"tenants/{TENANT}?wait=true", {"endpoints": endpoints})
        try:
            campus.settle()
            assert verify(campus, tenant=TENANT)["summary"] == "2 of 2 floods reached every other endpoint once"
            assert ping(campus, "edge/guest", "leaf/peer", vlan=30)["ok"]
        finally:
            campus.rest.delete(f"tenants/{TENANT}?wait=true")

    def test_a_rule_that_drops_one_label_on_one_trunk_is_found(self, campus):
        into = campus.topology.port("edge/left").number
        # The first tag follows the outer header, a TRILL header with no options, and the inner addresses.
        with (dropping(campus, ["left/edge"], f"{TRILL} @ll,276,12 100") if campus.switches["left"].speaks_trill else
              behind_our_back(campus, "edge", f"in_port={into},dl_vlan=100")):
            campus.switches["edge"].settle()
            answer = ping(campus, "leaf/a", "edge/b", allPaths=True, count=1)
        assert not answer["ok"] and 0 < answer["answered"] < answer["sent"]
        assert places(answer) == [(campus.port("left/edge"), campus.port("edge/left"))]
        assert "the rules at one of its ends" in answer["summary"]

    @pytest.mark.parametrize("neighbour, copies, cause", [
        ("left", 2, "crosses this trunk 2 times"), ("right", 1, "the plan does not send them there")])
    @pytest.mark.needs_ovs("it adds an OpenFlow rule")
    def test_a_rule_that_doubles_or_diverts_frames_is_found(self, campus, neighbour, copies, cause):
        outputs = ",".join([f"output:{campus.topology.port(f'leaf/{neighbour}').number}"] * copies)
        with behind_our_back(campus, "leaf", f"table={ROUTE},in_port=controller,dl_src={OAM_SOURCE}", outputs):
            campus.switches["leaf"].settle()
            answer = ping(campus, "leaf", "left", count=1)
        assert places(answer) == [(campus.port(f"leaf/{neighbour}"), campus.port(f"{neighbour}/leaf"))]
        assert not answer["ok"] and cause in answer["summary"]

    def test_a_size_that_the_trunks_drop_is_found(self, campus):
        answer = ping(campus, "leaf", "left", size=4000, count=1)
        assert places(answer) == [(campus.port("leaf/left"), campus.port("left/leaf"))]
        assert "drops packets of 4000 bytes, and carries small ones" in answer["summary"]

    def test_a_station_cannot_send_such_a_frame(self, campus):
        forged = campus.frame(OAM_SOURCE, "c")
        assert campus.exchange("a", forged, ports=["left/leaf"]) == {}

    def test_a_viewer_may_ping_and_bad_input_names_its_field(self, campus):
        request = {"from": campus.device("leaf"), "to": campus.device("edge")}
        assert Rest(campus.rest.port, VIEWER).call("POST", "ping", request)["ok"]
        refused = campus.rest.request("POST", "ping", request | {"size": 10, "allpaths": True})
        assert refused.status == 400 and [each["path"] for each in refused.json()["errors"]] == ["size", "allpaths"]
