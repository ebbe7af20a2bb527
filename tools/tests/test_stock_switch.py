"""A bridge as Open vSwitch makes it: its own interface, and the OpenFlow versions that it offers."""
import os
import re
from urllib.parse import urlencode

import pytest

from trill_lab import frames
from trill_lab.campus import forget
from trill_lab.rest import ONOS
from trill_lab.system import wait_for

# Two trunks, so that each switch needs groups.
TOPOLOGY = """
switches: [s1, s2]
trunks: [[s1, s2], [s1, s2]]
hosts: {near: s1, far: s2, red: {at: s2, tenant: red}}
config:
  ports:
    s2/red: {untagged: 9, labels: {9: "100.7"}}
"""
ADDRESS = "10.0.0.99"


def unsupported(campus):
    return {each["subject"]: each["message"] for each in campus.rest.get("status")["problems"]
            if each["code"] == "unsupported-switch"}


def apply_remedy(ovs, message):
    """Runs the commands that the message prints."""
    search = re.search(r"printed by: ovs-vsctl ([^)]+)\)", message)
    remedy = re.search(r"ovs-vsctl (set bridge [^)]+)\)", message)[1]
    if search:
        remedy = remedy.replace("NAME", ovs.vsctl(*search[1].split()).strip())
    ovs.vsctl(*remedy.split())


def assert_forwards(campus):
    campus.wait_converged(trunks=2)
    campus.wait_ready()
    sent = [campus.frame("near", "far", port=port) for port in range(1000, 1020)]
    assert sorted(campus.exchange("near", *sent)["far"]) == sorted(sent)
    assert campus.rest.get("status")["problems"] == []


@pytest.mark.needs_ovs("it runs ovs-vsctl")
class TestStockSwitch:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(TOPOLOGY)

    @pytest.fixture(scope="class")
    def local(self, campus):
        """The port of s1's own interface, which is up and has an address."""
        port = campus.device("s1") + "/LOCAL"
        assert campus.rest.items(f"ports?port={port}") == []
        campus.run("s1", "ip", "address", "add", ADDRESS + "/16", "dev", "s1")
        campus.run("s1", "ip", "link", "set", "s1", "up")
        wait_for(lambda: [each for each in campus.rest.items(f"ports?port={port}") if each["forwarding"] == "1"],
                 "the bridge's own interface to serve VLAN 1")
        campus.settle()
        return port

    def test_an_address_on_the_bridge_answers_and_is_learned(self, campus, local):
        assert campus.ping("far", ADDRESS) and campus.ping("near", ADDRESS)
        assert not campus.ping("red", ADDRESS, seconds=1)
        station, = wait_for(lambda: campus.rest.items(f"stations?port={local}"), "the bridge to be learned")
        campus.settle()
        trace = campus.rest.get("trace?" + urlencode({"port": campus.port("s2/far"), "destination": station["mac"]}))
        assert [each["port"] for each in trace["delivered"]] == [local]
        assert campus.rest.get(f"ports/{local}")["port"] == local

    def test_the_bridges_own_interface_gets_the_floods_of_its_labels_once(self, campus, local):
        if campus.network.on_kernel:
            pytest.skip("the interface is out of a tap's reach")
        campus.rest.put(f"config/ports/{local}?wait=true", {"vlans": "1,7", "labels": {"7": "100.7"}})
        campus.settle()
        plain = [campus.frame("far"), campus.frame("far", ethertype=frames.LLC)]
        labelled = campus.frame("red")
        answer = campus.frame(frames.new_mac(), tags=[7])
        with frames.Tap(os.getpid(), "s1") as bridge, campus.watch() as seen:
            seen.taps["far"].send(*plain)
            seen.taps["red"].send(labelled)
            bridge.send(answer)
            wait_for(lambda: seen.copies("red", answer), "the bridge's frame to reach its label")
            campus.fence("far")
            tokens = {frames.token(each) for each in [*plain, labelled, answer]}
            arrived = [each for each in bridge.read() if frames.token(each) in tokens]
            assert sorted(arrived) == sorted([*plain, frames.retagged(labelled, [7])])
            assert {host: seen.copies(host, answer) for host in campus.hosts} == {
                "near": [], "far": [], "red": [frames.retagged(answer, [])]}

    def test_a_tenant_can_have_the_bridges_own_interface(self, campus, local):
        endpoints = [{"port": local, "vlan": 20}, {"port": campus.port("s2/far"), "vlan": 21}]
        campus.rest.put("tenants/host?wait=true", {"endpoints": endpoints})
        assert campus.rest.get("tenants/host")["open"] == endpoints
        campus.rest.delete("tenants/host")
        campus.rest.put(f"config/ports/{campus.port('s2/far')}?wait=true", {})

    @pytest.mark.long
    def test_a_restart_right_after_convergence_writes_no_rule(self, campus, local):
        """The last station is learned a moment before the controller is killed."""
        campus.settle()
        station = frames.new_mac()
        southbound = campus.controller.southbound(None)
        campus.teach("far", station)
        campus.controller.down()
        campus.controller.up(southbound=southbound)
        campus.settle(trunks=2)
        assert campus.rest.items(f"stations?mac={station}") and campus.rest.items(f"stations?port={local}")
        assert [each["written"] for each in campus.rest.items("installations")] == [0, 0]
        assert campus.ping("far", ADDRESS)

    def test_openflow_14_works(self, campus):
        switch = campus.switches["s2"]
        switch.stop()
        wait_for(lambda: not campus.rest.get(f"{ONOS}devices/{switch.device}")["available"], "s2 to leave")
        switch.start()
        switch.ovs.vsctl("set", "Bridge", "s2", "protocols=OpenFlow13,OpenFlow14")
        wait_for(lambda: campus.rest.get(f"{ONOS}devices/{switch.device}")["annotations"]["protocol"] == "OF_14",
                 "s2 to connect by OpenFlow 1.4")
        assert_forwards(campus)

    def test_other_versions_are_named_and_join_after_the_remedy(self, campus):
        """ONOS lists a switch of 1.0. It does not finish the handshake in 1.5, so it never lists a new one."""
        ovs = campus.switches["s1"].ovs
        new = "of:0000ffff" + campus.device("s1")[-8:]
        ovs.vsctl("set", "Bridge", "s1", "protocols=OpenFlow10", "--", "clear", "Bridge", "s2", "protocols")
        ovs.add_bridge("new", {}, "protocols=[]", "other_config:datapath-id=" + new.removeprefix("of:"))
        try:
            ovs.set_controllers("new", [node.openflow for node in campus.controller.nodes])
            named = wait_for(lambda: len(found := unsupported(campus)) == 3 and found, "three switches to be named")
            assert "set bridge s2 protocols=OpenFlow13" in named[campus.device("s2")]
            for device, version in (campus.device("s1"), "1.0"), (campus.device("s2"), "1.5"), (new, "1.5"):
                assert f"OpenFlow {version}" in named[device]
                apply_remedy(ovs, named[device])
            wait_for(lambda: not unsupported(campus) and campus.rest.get("status")["rbridges"] == 3, "all to join")
            assert_forwards(campus)
        finally:
            ovs.vsctl("del-br", "new")
            forget(campus.controller, [new])
