"""The network namespace in which kernel switches run where the host has the module."""
import os

import pytest

from trill_lab import machine, network
from trill_lab.kernel import KernelDatapath
from trill_lab.system import run, wait_for


@pytest.fixture
def in_a_namespace(monkeypatch, tmp_path):
    """So that this runs on any host, the namespace's Open vSwitch forwards in user space and loads no module."""
    (tmp_path / "modprobe").symlink_to("/bin/true")
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    machine.machine().stop()
    monkeypatch.setattr(machine, "_has_module", lambda: True)
    monkeypatch.setattr(KernelDatapath, "datapath_type", "netdev")
    monkeypatch.setattr(network.Network, "_has_offloads", lambda self, node: False)


def test_its_switches_reach_onos_and_their_cables_and_end_with_it(controller, in_a_namespace, start_campus):
    before = run("ip", "-brief", "link")
    campus = start_campus("{switches: [s1, s2], trunks: [[s1, s2], [s1, s2]], hosts: {h1: s1, h2: s2}}", "kernel",
                          refusals=True)
    inside = campus.run("s1", "readlink", "/proc/self/ns/net").strip()
    assert inside != os.readlink("/proc/self/ns/net")

    def processes():
        return [line.split()[1] for line in run("ps", "-e", "-o", "netns=,comm=").splitlines()
                if inside == f"net:[{line.split()[0]}]"]

    assert "ovs-vswitchd" in processes()
    campus.cut("s1/1")
    assert "NO-CARRIER" in campus.run("s2", "ip", "link", "show", "s2-eth1")
    campus.settle(trunks=1)
    frame = campus.frame("h1", size=1500)
    assert campus.exchange("h1", frame, ports=["s2/2"]).keys() == {"h2", "s2/2"}

    campus.stop()
    wait_for(lambda: not processes() and run("ip", "-brief", "link") == before,
             lambda: f"{processes()} and the interfaces to go")
