"""Bridges as Open vSwitch makes them get only `trillctl switch setup`, and then carry a tenant's largest frames."""
import json
import subprocess

import pytest

from isolation import give, wait_forwarding
from trill_lab.switches import OvsSwitch
from trill_lab.system import ROOT

TOPOLOGY = """
switches: [s1, s2]
trunks: [[s1, s2]]
hosts: {near: s1, far: s2, other: {at: s2, tenant: none}}
"""


def start_as_made(switch):
    ports = switch.network.topology.ports(switch.name)
    switch.ovs.vsctl("remove", "Open_vSwitch", ".", "other_config", "vlan-limit")
    switch.ovs.vsctl("add-br", switch.name, "--", "set", "Bridge", switch.name, "datapath_type=netdev", *(
        word for port in ports for word in ("--", "add-port", switch.name, port.interface, "--", "set", "Interface",
                                            port.interface, f"ofport_request={port.number}")))
    for port in ports:
        switch.network.run(switch.name, "ip", "link", "set", port.interface, "mtu", 1500)
    switch.number = int(switch.ovs.vsctl("get", "Bridge", switch.name, "datapath_id").strip('"\n'), 16)


def switch_command(campus, *words):
    done = subprocess.run(campus.network.command("s1", ROOT / "tools/trillctl", "switch", *words, "--json"),
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, timeout=120)
    return done.returncode, json.loads(done.stdout)


@pytest.fixture
def campus(start_campus, monkeypatch):
    monkeypatch.setattr(OvsSwitch, "start", start_as_made)
    return start_campus(TOPOLOGY, "ovs", wait=False)


def test_a_tenant_forwards_full_size_frames_after_setup_alone(campus):
    nodes = ",".join(node.openflow for node in campus.controller.nodes)
    options = ["s1", "s2", "--controller", nodes, "--trunk", "s1-eth1,s2-eth1"]
    assert switch_command(campus, "check", *options)[0] == 1
    code, answer = switch_command(campus, "setup", *options, "--yes", "--timeout=60")
    assert code == 0, answer
    assert [bridge["device"] for bridge in answer["bridges"]] == [campus.device("s1"), campus.device("s2")]

    give(campus, "red", 10, untagged=["s1/near", "s2/far"])
    campus.wait_converged(trunks=1)
    wait_forwarding(campus, 10, "s1/near", "s2/far")
    campus.wait_ready()
    for sender, receiver in ("near", "far"), ("far", "near"):
        sent = [campus.frame(sender, size=1500), campus.frame(sender, receiver, size=1500)]
        assert {len(frame) for frame in sent} == {1514}
        arrived = campus.exchange(sender, *sent)
        assert {host: sorted(frames) for host, frames in arrived.items()} == {receiver: sorted(sent)}
    assert campus.rest.get("status")["problems"] == []

    # With no record of the trunks, the check finds them in the switches' rules.
    campus.network.ovs.vsctl("clear", "Bridge", "s1", "external_ids", "--", "clear", "Bridge", "s2", "external_ids")
    code, answer = switch_command(campus, "check")
    assert code == 0 and [bridge["trunks"] for bridge in answer["bridges"]] == [["s1-eth1"], ["s2-eth1"]]
