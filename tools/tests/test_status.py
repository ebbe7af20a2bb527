"""What the status says when frames are lost, held against the frames. docs/problems.md lists the codes."""
import os
import subprocess
from dataclasses import replace

import pytest

from trill_lab import faults
from trill_lab.rest import ONOS, VIEWER
from trill_lab.system import ROOT, wait_for
from trill_lab.traffic import Traffic

# A triangle, with s4 behind a single trunk. No host tags its frames.
CAMPUS = """
    switches: [s1, s2, s3, s4]
    trunks: [[s1, s2], [s2, s3], [s3, s1], [s3, s4]]
    lans: {lan: {switches: [s1, s2]}, lan2: {switches: [s2, s3]}}
    hosts:
      red1: {at: s1, tenant: red}
      red2: {at: s2, tenant: red}
      red4: {at: s4, tenant: red}
      blue1: {at: s1, tenant: blue}
      blue2: {at: s2, tenant: blue}
      near: lan
      other: lan2
      plain: s2
"""
APPLICATION = ONOS + "applications/org.onosproject.trill/active"


def tenants(campus, *names):
    """Each tenant gets the hosts whose names start with its own, and end with their switch's number."""
    return {name: {"endpoints": [{"port": campus.port(f"s{host[-1]}/{host}"), "vlan": 10, "untagged": True}
                                 for host in campus.hosts if host.startswith(name)]} for name in names}


def problems(campus):
    return campus.rest.get("status")["problems"]


def wait_problems(campus, *codes):
    """Waits for a converged campus with just these problems, and returns their messages."""
    status = {}

    def reached():
        status.update(campus.rest.poll("status") or {})
        return status.get("converged") and sorted(each["code"] for each in status["problems"]) == sorted(codes)

    wait_for(reached, lambda: f"the problems {codes}: {status}", 60)
    return {each["code"]: each["message"] for each in status["problems"]}


def health(campus):
    return {each["name"]: (each["state"], each["health"]) for each in campus.rest.items("tenants")}


def down_trunks(campus):
    return [link["ports"] for link in campus.rest.items("links") if link["down"]]


def copies(campus, sender, *witnesses):
    """How many copies of one broadcast each host gets."""
    campus.settle()
    arrived = campus.exchange(sender, campus.frame(sender), witnesses=witnesses or None)
    return {host: len(frames) for host, frames in arrived.items()}


def trillctl(campus, *words):
    return subprocess.run([ROOT / "tools/trillctl", *words], capture_output=True, text=True, timeout=90,
                          env=os.environ | {"ONOS_URL": campus.rest.url})


def restart_application(campus):
    campus.rest.delete(APPLICATION)
    wait_for(lambda: not campus.rest.poll("status"), "the application to stop")
    campus.rest.post(APPLICATION)


HEALTHY = {"red": ("INSTALLED", "healthy"), "blue": ("INSTALLED", "healthy")}


class TestFaults:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        campus.rest.put("campus", {"tenants": tenants(campus, "red", "blue")})
        campus.wait_ready()
        yield campus
        campus.rest.put("campus", {"tenants": {}})

    @pytest.fixture
    def campus(self, shared):
        """Each test starts from a sound campus, and leaves one."""
        wait_problems(shared)
        yield shared
        wait_problems(shared)
        shared.wait_ready()
        assert (health(shared), down_trunks(shared)) == (HEALTHY, [])
        assert copies(shared, "red1") == {"red2": 1, "red4": 1}

    @pytest.mark.parametrize("silent", [False, True], ids=["carrier", "silent"])
    def test_the_only_trunk_to_a_switch_cuts_a_tenant_and_both_are_named(self, campus, silent):
        campus.cut("s3/s4", silent=silent)
        message = wait_problems(campus, "campus-partitioned", "trunk-down")["campus-partitioned"]
        assert "[{}, {}, {}], [{}]".format(*map(campus.device, campus.switches)) in message
        assert 'the tenant "red"' in message and "blue" not in message
        assert health(campus) == HEALTHY | {"red": ("INSTALLED", "degraded")}
        assert copies(campus, "red1", "red2") == {"red2": 1}
        assert copies(campus, "blue1") == {"blue2": 1}
        assert 'trill_tenant_health{state="degraded"} 1' in campus.rest.request("GET", "metrics").text
        campus.restore("s3/s4")

    def test_one_of_several_trunks_is_listed_through_a_restart_until_it_is_dismissed(self, campus):
        ends = [campus.port("s1/s2"), campus.port("s2/s1")]
        campus.cut("s1/s2")
        wait_problems(campus, "trunk-down")
        for end in ends:
            wait_for(lambda: "is down" in [event["message"] for event in campus.rest.items("events?kind=port")
                                           if event["subject"] == end], f"the event of {end}")
        restart_application(campus)
        assert ends[1] in wait_problems(campus, "trunk-down")["trunk-down"]
        assert down_trunks(campus) == [ends] and campus.rest.get("status")["trunks"] == 3
        assert [campus.rest.get("ports/" + end)["role"] for end in ends] == ["down", "down"]
        assert health(campus) == HEALTHY
        assert copies(campus, "blue1") == {"blue2": 1}

        assert replace(campus.rest, login=VIEWER).request("DELETE", "links/" + ends[0]).status == 403
        refused = trillctl(campus, "dismiss", campus.port("s2/s3"))
        assert refused.returncode == 2 and "no trunk is down" in refused.stderr
        assert trillctl(campus, "dismiss", ends[1]).returncode == 0
        assert (problems(campus), down_trunks(campus)) == ([], [])
        restart_application(campus)
        wait_problems(campus)
        campus.restore("s1/s2")
        campus.wait_converged(trunks=4)

    @pytest.mark.needs_ovs("BMv2 cannot remove or renumber a port while it runs")
    def test_a_port_that_is_deleted_is_not_one_that_is_down(self, campus):
        ovs, port = campus.switches["s1"].ovs, campus.topology.port("s1/blue1")
        name = campus.port("s1/blue1")

        def wait_reason(state, reason):
            wait_for(lambda: campus.rest.get("tenants/blue").get("healthReason") == reason,
                     lambda: f"{reason}: {campus.rest.get('tenants/blue')}")
            assert health(campus) == HEALTHY | {"blue": (state, "down")}
            assert campus.rest.get("tenants/blue")["reason"] == reason

        campus.cut("s1/blue1")
        wait_reason("INSTALLED", f"{name} is down")
        assert campus.rest.get("ports/" + name)["role"] == "down"
        assert "is down" in trillctl(campus, "show", "tenants").stdout
        ovs.vsctl("del-port", port.interface)
        wait_reason("INSTALLING", f"{name} does not exist on its switch")
        assert campus.rest.request("GET", "ports/" + name).status == 404
        ovs.vsctl("add-port", "s1", port.interface, "--", "set", "Interface", port.interface,
                  f"ofport_request={port.number}")
        campus.restore("s1/blue1")
        wait_for(lambda: health(campus) == HEALTHY, "blue to be healthy")
        assert copies(campus, "blue1") == {"blue2": 1}

    def test_karaf_dismisses_a_trunk(self, campus):
        campus.cut("s1/s3")
        wait_problems(campus, "trunk-down")
        output = campus.controller.running[0].execute(
            "; ".join(["trill-show tenants", *[f"trill-dismiss {campus.port('s3/s1')}"] * 2]), check=False)
        assert "healthy" in output and "Dismissed" in output and "no trunk is down" in output
        assert problems(campus) == []
        campus.restore("s1/s3")
        campus.wait_converged(trunks=4)

    @pytest.mark.needs_ovs("only it has a datapath ID")
    def test_a_bridge_whose_datapath_id_changes_rejoins_with_no_loop_and_no_leak(self, campus):
        switch = campus.switches["s2"]
        old, former_port = switch.device, campus.port("s2/red2")
        faults.patch(campus.rest, {"appointments": [{"port": campus.port(port), "vlans": "1"}
                                                    for port in ("s2/lan", "s2/lan2")]})
        campus.wait_ready()
        with Traffic(campus) as traffic:
            traffic.wait_flowing()
            switch.number += 0x100
            switch.ovs.vsctl("set", "bridge", "s2", f"other_config:datapath-id={switch.number:016x}")
            assert former_port in wait_problems(campus, "switch-renamed")["switch-renamed"]
            assert old not in [each["device"] for each in campus.rest.items("rbridges")]
            assert campus.rest.get("status")["trunks"] == 4
            assert copies(campus, "plain") == {"near": 1, "other": 1}
            assert copies(campus, "red1", "red4") == {"red4": 1}
            assert [campus.rest.get(f"tenants/{name}")["health"] for name in ("red", "blue")] == ["degraded", "down"]

            campus.rest.put("campus", {"config": campus.resolve({}), "tenants": tenants(campus, "red", "blue")})
            traffic.wait_flowing()
        assert (traffic.duplicates, traffic.leaks) == ({}, {})


def test_switches_that_only_a_plain_switch_joins_are_told_what_to_change(start_campus):
    campus = start_campus("""
        switches: [s1, s2]
        trunks: [[s1, s2]]
        lans: {lan: {switches: [s1, s2]}}
        hosts:
          red1: {at: s1, tenant: red}
          redb1: {at: s1, tenant: red}
          red2: {at: s2, tenant: red}
          plain1: s1
          plain2: s2
          near: lan
    """, wait=False, down=["s1/s2"])
    campus.rest.put("campus", {"tenants": tenants(campus, "red")})
    campus.cleanup.callback(campus.rest.put, "campus", {"tenants": {}})
    campus.wait_converged()
    message = wait_problems(campus, "campus-partitioned")["campus-partitioned"]
    for words in ('"red"', "vlan:1", campus.port("s1/lan"), campus.port("s2/lan"), "direct cable", "wire adapter"):
        assert words in message
    assert campus.rest.get("ports/" + campus.port("s1/s2"))["role"] == "down"
    assert health(campus) == {"red": ("INSTALLED", "degraded")}
    assert copies(campus, "red1", "redb1") == {"redb1": 1}
    # The LAN has one forwarder for VLAN 1, so that VLAN reaches only the forwarder's switch.
    lan, = campus.rest.items("links?port=" + campus.port("s1/lan"))
    served = "plain1" if lan["forwarders"][0]["port"] == campus.port("s1/lan") else "plain2"
    assert copies(campus, "near", served) == {served: 1}

    campus.restore("s1/s2")
    campus.wait_converged(trunks=1)
    wait_problems(campus)
    assert health(campus) == {"red": ("INSTALLED", "healthy")}
    assert copies(campus, "red1") == {"redb1": 1, "red2": 1}
