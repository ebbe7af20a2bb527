"""An upgrade from the first release, whose switches held other rules in other tables, under traffic."""
import subprocess

import pytest
from isolation import give, wait_forwarding

from onos_trill import document
from trill_lab import karaf
from trill_lab.controller import substitute
from trill_lab.system import ROOT, run, wait_for
from trill_lab.traffic import Traffic

RELEASE = "a9efa19"


@pytest.fixture
def controller():
    """The release cannot read what a later one has stored, so it gets an ONOS of its own."""
    with substitute("upgrade") as onos:
        yield onos


@pytest.fixture
def released(tmp_path):
    """The release's source with its application, built from the repository's history."""
    if subprocess.run(["git", "-C", ROOT, "cat-file", "-e", RELEASE], capture_output=True).returncode:
        pytest.skip(f"this checkout does not have the commit {RELEASE}")
    run("git", "-C", ROOT, "archive", "--output", tmp_path / "source.tar", RELEASE)
    run("tar", "-C", tmp_path, "-xf", tmp_path / "source.tar")
    run("mvn", "-B", "-q", "--offline", "-f", tmp_path, "-Dmaven.test.skip", "-pl", "web", "-am", "package",
        timeout=900)
    return tmp_path


def with_a_tenants_port(file):
    """The release keeps VLAN 1 open on a tenant's port. An empty LAN takes no part in the traffic."""
    campus = document.read(file)
    return campus | {"lans": campus["lans"] | {"guest": {"switches": ["s1"]}}}


def test_no_frame_loops_or_leaks_and_none_of_the_old_rules_stays(released, start_campus, controller):
    def tables():
        return {int(word[len("table="):]) for switch in campus.switches.values()
                for word in switch.dump().replace(",", " ").split() if word.startswith("table=")}

    old_only = set(range(6, 45))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(karaf, "OAR", released / karaf.OAR.relative_to(ROOT))
        campus = start_campus(with_a_tenants_port(released / "examples/campaign.yaml"), switch="ovs")
    give(campus, "guests", 30, ["s1/guest"])
    wait_forwarding(campus, "1,30", "s1/guest")
    assert tables() & old_only
    nicknames = [each["nickname"] for each in campus.rest.items("rbridges")]

    with Traffic(campus, rate=100) as traffic:
        first = traffic.wait_flowing()
        controller.reinstall()
        wait_for(lambda: not tables() & old_only, "the old rules to go", 90, 0.5)
        campus.wait_converged(trunks=len(campus.topology.trunks))
        print("Lost, at 100 frames a second:", traffic.lost(first, traffic.wait_flowing()))

    assert (traffic.duplicates, traffic.leaks) == ({}, {})
    assert campus.rest.get("status")["problems"] == []
    assert [each["nickname"] for each in campus.rest.items("rbridges")] == nicknames
    wait_forwarding(campus, 30, "s1/guest")
    closed = [event["subject"] for event in campus.rest.items("events") if "closed for VLAN 1," in event["message"]]
    assert closed == [campus.port("s1/guest")]
