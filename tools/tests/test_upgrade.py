"""An upgrade from the first release, which stored format 1 and had other rules in other tables, under traffic."""
import subprocess

import pytest
from isolation import give, wait_forwarding

from trill_lab import karaf
from trill_lab.controller import substitute
from trill_lab.system import ROOT, run, wait_for
from trill_lab.traffic import Traffic

RELEASE = "a9efa19"
RETIRED_TABLES = set(range(6, 45))

# Frames between s2 and s4 cross a third switch, by either of two paths. The release keeps VLAN 1 open on a tenant's
# port, which the empty LAN shows.
CAMPUS = """
    switches: [s1, s2, s3, s4]
    trunks: [[s1, s2], [s2, s3], [s3, s4], [s4, s1], [s1, s3]]
    lans:
      lan1: {switches: [s2, s4]}
      guest: {switches: [s1]}
    hosts:
      red1: {at: s1, tenant: red}
      red2: {at: lan1, tenant: red}
      green1: {at: s2, tenant: green}
      green2: {at: s4, tenant: green}
      amber1: {at: s2, tenant: amber}
      amber2: {at: s4, tenant: amber}
      blue1: {at: s1, tenant: blue}
      blue2: {at: s3, tenant: blue}
      blue3: {at: s3, tenant: blue}
    config:
      ports:
        s1/red1: {labels: {1: "100.1"}}
        s2/lan1: {labels: {1: "100.1"}}
        s4/lan1: {labels: {1: "100.1"}}
        s2/green1: {vlans: "20", untagged: 20}
        s4/green2: {vlans: "20", untagged: 20}
"""


@pytest.fixture
def controller():
    """The release cannot read what a later one has stored, so it gets an ONOS of its own."""
    with substitute("upgrade") as onos:
        yield onos


@pytest.fixture
def released(tmp_path):
    """The release's application, built from the repository's history."""
    if subprocess.run(["git", "-C", ROOT, "cat-file", "-e", RELEASE], capture_output=True).returncode:
        pytest.skip(f"this checkout does not have the commit {RELEASE}")
    run("git", "-C", ROOT, "archive", "--output", tmp_path / "source.tar", RELEASE)
    run("tar", "-C", tmp_path, "-xf", tmp_path / "source.tar")
    run("mvn", "-B", "-q", "--offline", "-f", tmp_path, "-Dmaven.test.skip", "-pl", "web", "-am", "package",
        timeout=900)
    return tmp_path / karaf.OAR.relative_to(ROOT)


def make_tenants(campus):
    """Some have allocated labels. One has failed, and another is in force although a change to it has failed."""
    def request(name, vlan, *ports, **keys):
        campus.cleanup.callback(campus.rest.request, "DELETE", f"tenants/{name}")
        endpoints = [{"port": campus.port(port), "vlan": vlan, "untagged": True} for port in ports]
        return campus.rest.request("PUT", f"tenants/{name}", {"endpoints": endpoints, **keys}).status

    give(campus, "guests", 30, ["s1/guest"])
    give(campus, "amber", 40, untagged=["s2/amber1", "s4/amber2"])
    assert request("blue", 50, "s1/blue1", "s3/blue2", "s3/blue3", label="100.2") < 300
    assert request("blue", 40, "s2/amber1", label="100.2") == 409
    assert request("grey", 40, "s4/amber2") == 409


def objects(campus):
    """What is stored, as both releases show it."""
    return {
        "document": campus.rest.get("config"),
        "in force": {name: (tenant.get("label"), [(each["port"], each["vlan"]) for each in tenant["endpoints"]])
                     for name, tenant in campus.rest.get("campus")["tenants"].items()},
        "tenants": {each["name"]: (each["state"], each.get("label"), each.get("reason"))
                    for each in campus.rest.items("tenants")},
        "nicknames": {each["device"]: each["nickname"] for each in campus.rest.items("rbridges")}}


def version(campus):
    return campus.rest.request("GET", "config").headers["ETag"]


def tables(campus):
    return {int(word[len("table="):]) for switch in campus.switches.values()
            for word in switch.dump().replace(",", " ").split() if word.startswith("table=")}


def test_no_frame_and_no_object_is_lost_and_none_of_the_old_rules_stays(released, start_campus, controller):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(karaf, "OAR", released)
        campus = start_campus(CAMPUS, switch="ovs", wait=False)
    make_tenants(campus)
    campus.wait_ready()
    wait_forwarding(campus, "1,30", "s1/guest")
    assert tables(campus) & RETIRED_TABLES
    stored, stored_version, backup = objects(campus), version(campus), campus.rest.get("admin/backup")
    assert {name: state for name, (state, _, _) in stored["tenants"].items()} == {
        "amber": "INSTALLED", "blue": "FAILED", "grey": "FAILED", "guests": "INSTALLED"}
    assert backup["format"] == 1

    with Traffic(campus, rate=100) as traffic:
        first = traffic.wait_flowing()
        controller.reinstall()
        wait_for(lambda: not tables(campus) & RETIRED_TABLES, "the old rules to go", 90, 0.5)
        campus.wait_converged(trunks=len(campus.topology.trunks))
        lost = traffic.lost(first, traffic.wait_flowing())
    print(f"Lost {sum(lost.values())} copies of {traffic.sent} frames")

    assert (lost, traffic.duplicates, traffic.leaks) == ({}, {}, {})
    assert campus.rest.get("status")["problems"] == []
    wait_forwarding(campus, 30, "s1/guest")
    assert (objects(campus), version(campus)) == (stored, stored_version)
    closed = [event["subject"] for event in campus.rest.items("events") if "closed for VLAN 1," in event["message"]]
    assert closed == [campus.port("s1/guest")]

    for name in stored["tenants"]:
        campus.rest.delete(f"tenants/{name}")
    campus.configure({})
    campus.rest.put("admin/backup", backup)
    campus.wait_ready()
    assert objects(campus) == stored
