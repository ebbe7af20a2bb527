"""What a switch does for ARP suppression on each datapath: it releases requests unchanged, and its lease ends.

A request that the campus has handed to a controller that stalls is lost, so the tests ask until one gets through.
"""
import ipaddress
import itertools
from contextlib import ExitStack

import pytest

from trill_lab import addresses, faults, frames
from trill_lab.karaf import APPLICATION
from trill_lab.rest import ONOS
from trill_lab.system import wait_for

pytestmark = pytest.mark.long

CAMPUS = """
    switches: [s1, s2]
    trunks: [[s1, s2]]
    hosts: {asker: s1, near: s1, far: s2}
    config: {arpSuppression: ["vlan:1"]}
"""
PRIORITY_TAG = 5 << 13
PATIENCE = 90

_numbers = itertools.count(1)


def new_request(campus, version, tags=()):
    """For an address that no station has."""
    sender = ipaddress.ip_address("192.0.2.1" if version == 4 else "2001:db8::1")
    request = addresses.request(campus.mac("asker"), str(sender), str(sender + 255 + next(_numbers)))
    return frames.retagged(request, tags)


def released(campus):
    return campus.rest.get(f"ports/{campus.port('s1/asker')}")["counters"].get("arp_flooded", 0)


def wait_flooded(campus, version, tags=()):
    """Sends new requests until one has reached both other hosts, and holds them to at most one copy of each."""
    sent = []
    with campus.watch() as watch:
        def flooded():
            counts = [[watch[host].count(frames.retagged(each, [])) for host in ("near", "far")] for each in sent]
            assert all(max(each) <= 1 for each in counts)
            if [1, 1] not in counts:
                sent.append(new_request(campus, version, tags))
                watch.taps["asker"].send(sent[-1])
            return [1, 1] in counts

        wait_for(flooded, "a request to be flooded", PATIENCE, 0.2)


def wait_released(campus, version, tags=()):
    """Until the controller has released one request, and that one has arrived unchanged."""
    def arrived():
        request, before = new_request(campus, version, tags), released(campus)
        plain = frames.retagged(request, [])
        with campus.watch() as watch:
            watch.taps["asker"].send(request)
            wait_for(lambda: plain in watch["near"] and plain in watch["far"], "the request to be flooded")
            campus.fence("asker", watch=watch)
            assert [watch[host].count(plain) for host in ("asker", "near", "far")] == [0, 1, 1]
        return released(campus) > before

    wait_for(arrived, "the controller to release a request", PATIENCE)


def lease(campus):
    return "hard_timeout" in campus.switches["s1"].ovs.ofctl("dump-flows", "s1", "table=47")


class TestLease:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(CAMPUS)

    @pytest.mark.parametrize("tags", [[], [1], [PRIORITY_TAG]])
    @pytest.mark.parametrize("version", [4, 6])
    def test_a_released_request_reaches_each_other_host_once_and_unchanged(self, campus, version, tags):
        wait_released(campus, version, tags)

    @pytest.mark.needs_ovs("it reads ONOS's flow store")
    def test_onos_reads_back_each_rule_and_does_not_list_the_lease(self, campus):
        def rules():
            listed = campus.rest.get(f"{ONOS}flows/{campus.device('s1')}")["flows"]
            return [(each["state"], each["priority"]) for each in listed
                    if int(each["tableId"]) == 47 and each["priority"] > 50001]

        wait_for(lambda: lease(campus), "the lease")
        wait_for(lambda: sorted(rules()) == [("ADDED", 50002), ("ADDED", 50004), ("ADDED", 50004)],
                 lambda: f"a poll to find the rules: {rules()}", PATIENCE)

    def test_requests_are_flooded_while_the_controller_stands_still(self, campus):
        wait_released(campus, 4)
        with ExitStack() as stopped:
            for node in campus.controller.running:
                stopped.enter_context(faults.paused(node))
            for version in (4, 6):
                wait_flooded(campus, version)
        campus.settle()
        wait_released(campus, 4)

    def test_requests_are_flooded_while_the_application_is_stopped(self, campus):
        wait_released(campus, 4)
        active = f"{ONOS}applications/{APPLICATION}/active"
        campus.rest.delete(active)
        try:
            wait_for(lambda: campus.rest.request("GET", "status").status == 404, "the application to stop")
            for version in (4, 6):
                wait_flooded(campus, version)
        finally:
            campus.rest.request("POST", active)
        campus.settle()
        wait_released(campus, 4)
