"""Holds the answers of a trace against real frames: where they arrive, and which trunks they cross."""
import re
from urllib.parse import urlencode

import pytest

from trill_lab import frames
from trill_lab.frames import BROADCAST
from trill_lab.system import wait_for

# A ring with a diagonal. d is in another label, and s4 has no host, so its branch is pruned.
CAMPUS = """
switches: [s1, s2, s3, s4]
trunks: [[s1, s2], [s2, s3], [s3, s4], [s4, s1], [s1, s3]]
hosts: {a: s1, b: s2, c: s3, d: {at: s3, tenant: other}}
config:
  ports:
    s1/a: {untagged: 10, labels: {10: "100.1"}}
    s2/b: {untagged: 20, labels: {20: "100.1"}}
    s3/c: {untagged: 10, labels: {10: "100.1"}}
    s3/d: {untagged: 10, labels: {10: "100.2"}}
"""
EDGES = {"a": "s1/a", "b": "s2/b", "c": "s3/c", "d": "s3/d"}


def trace(campus, sender, destination=BROADCAST, **more):
    return campus.rest.get("trace?" + urlencode({"port": campus.port(EDGES[sender]), "source": campus.mac(sender),
                                                 "destination": campus.mac(destination), **more}))


def predicted(answer):
    """The ports where a copy leaves the campus, and the trunk ports where one arrives."""
    return (sorted(end["port"] for end in answer["delivered"]),
            {step["peer"] for step in answer["steps"] if step["action"] == "forward"})


def observed(campus, sender, *sent):
    trunk_ports = [str(end) for trunk in campus.topology.trunks for end in trunk]
    arrived = campus.exchange(sender, *sent, ports=trunk_ports)
    assert all(len(arrived[host]) == len(sent) for host in arrived.keys() & EDGES)
    return (sorted(campus.port(EDGES[name]) for name in arrived if name in EDGES),
            {campus.port(name) for name in arrived if name not in EDGES})


class TestTrace:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS)
        wait_for(lambda: {campus.mac(host) for host in "abc"} <= {
            station["mac"].lower() for station in campus.rest.items("stations")}, "the hosts to be learned")
        campus.settle()
        return campus

    @pytest.mark.parametrize("sender, destination, receivers", [
        ("a", BROADCAST, "bc"), ("b", BROADCAST, "ac"), ("c", "02:99:00:00:00:01", "ab"), ("a", "c", "c"),
        ("b", "a", "a"), ("a", "d", "bc")])
    def test_frames_go_where_the_trace_says(self, campus, sender, destination, receivers):
        answer = trace(campus, sender, destination)
        assert predicted(answer)[0] == [campus.port(EDGES[name]) for name in receivers]
        assert observed(campus, sender, campus.frame(sender, destination)) == predicted(answer)

    @pytest.mark.needs_ovs("a P4 switch carries every Ethertype")
    def test_the_slow_path_crosses_no_trunk(self, campus):
        answer = trace(campus, "a", ethertype="0x1234")
        assert "punt" in [step["action"] for step in answer["steps"]]
        assert observed(campus, "a", campus.frame("a", ethertype=0x1234)) == predicted(answer)

    @pytest.mark.parametrize("destination, vlan, reason", [
        (BROADCAST, 99, "VLAN 99 is not enabled"), ("01:80:c2:00:00:0e", 0, "link-local")])
    def test_a_drop_has_its_reason(self, campus, destination, vlan, reason):
        assert reason in trace(campus, "a", destination, vlan=vlan)["summary"]
        assert observed(campus, "a", campus.frame("a", destination, tags=[vlan] if vlan else [])) == ([], set())

    def test_what_if_comes_true(self, campus):
        unicast, broadcast = (predicted(trace(campus, "a", to, down=campus.port("s1/s3"))) for to in ("c", BROADCAST))
        assert len(unicast[1]) == 4, "two paths of two hops"
        assert predicted(trace(campus, "a", "c"))[1] == {campus.port("s3/s1")}, "asking changes nothing"
        campus.cut("s1/s3")
        campus.settle(trunks=4)
        assert observed(campus, "a", *(campus.frame("a", "c", port=port) for port in range(1000, 1040))) == unicast
        assert observed(campus, "a", campus.frame("a")) == broadcast

    def test_an_inhibited_port_says_how_long(self, campus):
        campus.rest.call("PATCH", "config", {"rootChangeInhibition": 30})
        with campus.watch() as watch:
            def inhibited():
                # A configuration BPDU that names a new root each time.
                root = b"\x10\x00" + frames.mac(frames.new_mac())
                bpdu = b"\x42\x42\x03" + bytes(5) + root + bytes(4) + root + bytes.fromhex("8001 0000 1400 0200 0f00")
                watch.taps["b"].send(frames.ethernet(campus.mac("b"), "01:80:c2:00:00:00", len(bpdu), bpdu))
                return "inhibited: root change" in trace(campus, "b")["summary"]

            wait_for(inhibited, "the port to be inhibited", interval=0.5)
            assert re.search(r"root change, \d+ s left", trace(campus, "b")["summary"])
            wait_for(lambda: not any(each["pending"] for each in campus.rest.items("installations")), "the gate")
            out, back = campus.frame("b"), campus.frame("a")
            watch.taps["b"].send(out)
            watch.taps["a"].send(back)
            campus.fence("a", ["c"], watch=watch)
            assert [name for name in EDGES if watch.copies(name, out, back)] == ["c"]
        assert predicted(trace(campus, "a"))[0] == [campus.port("s3/c")]
