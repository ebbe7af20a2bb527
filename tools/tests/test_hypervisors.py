"""Runs the commands of docs/hypervisors.md, each on the machine that it names, and counts frames after each section."""
import re

import pytest

from attachment import counts, floods, lag, once_each, wait_aggregated
from isolation import wait_forwarding
from test_docs import examples_in, run_example
from trill_lab.system import ROOT, wait_for

CAMPUS = """
switches: [s1, s2, s3]
trunks: [[s1, s2], [s2, s3], [s3, s1]]
hosts:
  web: {at: s1, tap: tapweb}
  ovs: {at: [s2, s3], bond: lacp}
  linux: {at: [s2, s3], bond: lacp, driver: linux}
  stranger: {at: s1, tap: tapother, tenant: none}
"""
SECTIONS = dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", (ROOT / "docs/hypervisors.md").read_text(), re.S | re.M))


def renamed(script, **names):
    return re.sub(r"\b({})\b".format("|".join(names)), lambda found: names[found[0]], script)


def follow(campus, section, folder):
    """The lab's interfaces and switches have other names than the page's."""
    assert examples_in(SECTIONS[section])
    for script, expected in examples_in(SECTIONS[section]):
        if script.startswith("# On the hypervisor"):
            campus.run("s1", "sh", "-ec", renamed(script, br0="s1"))
        elif script.startswith("# On the Open vSwitch server"):
            campus.run("ovs", "sh", "-ec", renamed(script, br0="ovs-eth0", eth1="ovs-eth1", eth2="ovs-eth2"))
        elif script.startswith("# On the Linux server"):
            bond = campus.bonds["linux"]
            campus.network.kernel.machine.script(renamed(script, bond0=bond.name, eth1="linux-eth1", eth2="linux-eth2"))
            bond.connect()
        else:
            if "show lags" in script:
                wait_aggregated(campus, "ovs", "linux")
            run_example(campus, re.sub(r"of:([123])\b", lambda found: campus.device(f"s{found[1]}"), script), expected,
                        folder)


def assert_one_network(campus, slb=False):
    campus.wait_ready()
    for sender in ("web", "ovs", "linux"):
        for frame in floods(campus, sender):
            twice = slb and not frame[0] & 1 and sender != "ovs"
            assert counts(campus, sender, frame) == once_each(campus, sender) | ({"ovs": 2} if twice else {})
    assert campus.ping("web", "ovs") and campus.ping("web", "linux")
    wait_for(lambda: campus.rest.get("tenants/shop")["health"] == "healthy", lambda: campus.rest.get("tenants/shop"))
    assert campus.rest.get("status")["problems"] == []


@pytest.fixture
def campus(start_campus):
    """With no bond on the servers, and without the guest's tap."""
    campus = start_campus(CAMPUS, "ovs", wait=False)
    campus.cleanup.callback(campus.rest.request, "DELETE", "tenants/shop")
    campus.network.remove_tap("web")
    campus.bonds["ovs"].ovs.vsctl("del-port", "bond0")
    campus.network.kernel.machine.run("ip", "link", "del", campus.bonds["linux"].name)
    return campus


def test_the_commands_attach_a_guest_and_bonds_of_each_kind(campus, tmp_path):
    describe, guest, lacp, static = SECTIONS
    follow(campus, describe, tmp_path)
    follow(campus, guest, tmp_path)
    wait_forwarding(campus, 10, "s1/web")
    follow(campus, lacp, tmp_path)
    assert_one_network(campus)

    follow(campus, static, tmp_path)
    wait_aggregated(campus, "linux")
    wait_for(lambda: not lag(campus, "ovs")["members"], "the campus to give up the LACP partner")
    wait_forwarding(campus, 10, *campus.members("ovs"))
    assert lag(campus, "linux")["name"] == "files"
    assert_one_network(campus, slb=True)
