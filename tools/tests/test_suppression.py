"""ARP suppression (RFC 8302) among Linux hosts, counted in frames.

The campus may flood any request, and does so if the machine stalls. So every resolution must give the right answer, and
a test waits for one that has crossed no trunk.
"""
import ipaddress
import itertools
import json
from contextlib import ExitStack

import pytest

from trill_lab import addresses, faults
from trill_lab.system import wait_for

RED = {"asker": "s1", "owner": "s2", "other": "s2", "left": "lan", "right": "lan"}
CAMPUS = {
    "switches": ["s1", "s2"],
    "trunks": [["s1", "s2"]],
    "lans": {"lan": {"switches": ["s1"]}},
    "hosts": {name: {"at": at, "ip": [f"10.0.0.{number}/16", f"fd00::{number}/64"],
                     "tenant": "red" if name in RED else "blue"}
              for number, (name, at) in enumerate((RED | {"blue1": "s1", "blue2": "s2"}).items(), 1)},
    "config": {"arpSuppression": ["100.2"], "ports": {
        "s1/blue1": {"labels": {"1": "100.2"}}, "s2/blue2": {"labels": {"1": "100.2"}}}},
}
TRUNK = ("s1/s2", "s2/s1")
both_versions = pytest.mark.parametrize("version", [4, 6])

_numbers = itertools.count(1)


def new_address(version):
    return str(ipaddress.ip_address("10.0.1.0" if version == 4 else "fd00::1:0") + next(_numbers))


def address(campus, host, verb, ip, *options):
    campus.run(host, "ip", "address", verb, f"{ip}/{64 if ':' in ip else 16}", "dev", f"{host}-eth0", *options)


def add(campus, host, ip):
    """Linux announces no such address, and the host does not send from it unless it is asked."""
    address(campus, host, "add", ip, *(["nodad", "preferred_lft", 0] if ":" in ip else []))


def about(watch, name, ip):
    """The requests for an address, and the answers for it, that have arrived somewhere."""
    found = filter(None, map(addresses.find, watch[name]))
    return [each for each in found if ip == (each.target if each.is_request else each.sender)]


def neighbour(campus, host, ip):
    entries = json.loads(campus.run(host, "ip", "-json", "neighbour", "show", ip))
    return entries[0] if entries and "lladdr" in entries[0] else None


def resolve(campus, host, ip):
    """What Linux makes of the answer to a new request."""
    campus.run(host, "ip", "neighbour", "flush", "to", ip)
    assert campus.ping(host, ip, seconds=20)
    return neighbour(campus, host, ip)


def wait_suppressed(campus, host, ip, owner):
    """Returns the host's entry from an answer for which no frame has crossed the trunk."""
    def suppressed():
        with campus.watch(*TRUNK) as watch:
            entry = resolve(campus, host, ip)
            assert entry["lladdr"] == campus.mac(owner)
            # Without an answer, the host has learned the address from a request of the owner's.
            answered = any(not each.is_request for each in about(watch, host, ip))
            # The ping's reply has come over the same trunk as any of these, and later.
            return answered and not any(about(watch, name, ip) for name in TRUNK) and entry

    return wait_for(suppressed, lambda: f"an answer for {ip} without a flood: {campus.rest.items('bindings')}")


def binding(campus, ip):
    return next((each for each in campus.rest.items("bindings") if each["ip"] == ip), {})


def start(start_campus):
    campus = start_campus(CAMPUS, wait=False)
    ports = ["s1/asker", "s2/owner", "s2/other", "s1/lan"]
    campus.wait_converged()
    campus.cleanup.callback(campus.rest.request, "DELETE", "tenants/red")
    campus.rest.put("tenants/red?wait=true", {"arpSuppression": True, "endpoints": [
        {"port": campus.port(port), "vlan": 1, "untagged": True} for port in ports]})
    campus.wait_ready()
    return campus


class TestSuppression:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start(start_shared_campus)

    @both_versions
    def test_a_known_address_is_answered_in_its_own_label_and_no_frame_crosses_the_trunk(self, campus, version):
        ip = new_address(version)
        add(campus, "owner", ip)
        add(campus, "blue2", ip)
        wait_suppressed(campus, "asker", ip, "owner")
        wait_suppressed(campus, "blue1", ip, "blue2")
        assert campus.rest.get("status")["counters"]["arp_answered"] >= 2
        assert campus.rest.get("tenants/red")["arpSuppression"]

    @both_versions
    def test_the_first_request_after_a_silent_move_gets_only_the_new_owner(self, campus, version):
        ip = new_address(version)
        add(campus, "owner", ip)
        wait_suppressed(campus, "asker", ip, "owner")
        address(campus, "owner", "del", ip)
        add(campus, "other", ip)
        with campus.watch() as watch:
            assert resolve(campus, "asker", ip)["lladdr"] == campus.mac("other")
            assert {each.mac for each in about(watch, "asker", ip) if not each.is_request} == {campus.mac("other")}

    def test_the_answer_has_the_owners_router_flag(self, campus):
        ip = new_address(6)
        add(campus, "owner", ip)
        for router in (1, 0):
            campus.run("owner", "sysctl", "-qw", f"net.ipv6.conf.owner-eth0.forwarding={router}")
            assert ("router" in wait_suppressed(campus, "asker", ip, "owner")) == bool(router)

    def test_duplicate_address_detection_finds_the_owner(self, campus):
        ip4, ip6 = new_address(4), new_address(6)
        for ip in (ip4, ip6):
            add(campus, "owner", ip)
        for ip in (ip4, ip6):
            wait_suppressed(campus, "left", ip, "owner")
        with campus.watch() as watch:
            watch.taps["asker"].send(addresses.request(campus.mac("asker"), "0.0.0.0", ip4))
            wait_for(lambda: addresses.Message(False, ip4, campus.mac("owner"), "0.0.0.0")
                     in about(watch, "asker", ip4), "the owner to answer the probe")
        campus.run("asker", "sysctl", "-qw", *(f"net.ipv6.conf.asker-eth0.{each}"
                                               for each in ("accept_dad=1", "dad_transmits=20")))
        address(campus, "asker", "add", ip6)
        wait_for(lambda: ip6 in campus.run("asker", "ip", "address", "show", "dadfailed"), "Linux to give it up")
        address(campus, "asker", "del", ip6)

    @both_versions
    def test_an_announcement_reaches_the_other_hosts(self, campus, version):
        ip = new_address(version)
        add(campus, "owner", ip)
        wait_suppressed(campus, "asker", ip, "owner")
        announcement = addresses.announcement(campus.mac("other"), ip)
        with campus.watch() as watch:
            watch.taps["other"].send(announcement)
            wait_for(lambda: all(announcement in watch[host] for host in RED if host != "other"), "the announcement")

    @both_versions
    def test_a_station_that_claims_first_does_not_hide_the_owner(self, campus, version):
        ip = new_address(version)
        add(campus, "owner", ip)
        add(campus, "left", ip)
        asker = "asker"
        both = {campus.mac("owner"), campus.mac("left")}
        with campus.watch() as watch:
            watch.taps["left"].send(addresses.announcement(campus.mac("left"), ip))
            wait_for(lambda: binding(campus, ip), "the claim to be heard")

            def reported():
                watch[asker].clear()
                watch.taps[asker].send(addresses.request(campus.mac(asker), campus.hosts[asker].address(version), ip))
                wait_for(lambda: both == {each.mac for each in about(watch, asker, ip) if not each.is_request},
                         "both stations to answer")
                found = binding(campus, ip)
                return found["state"] == "conflict" and {found["mac"].lower(), found["rival"].lower()} == both

            wait_for(reported, lambda: f"a conflict: {binding(campus, ip)}")

    @both_versions
    def test_an_owner_on_the_askers_lan_answers_for_itself(self, campus, version):
        ip = new_address(version)
        add(campus, "right", ip)
        wait_suppressed(campus, "asker", ip, "right")
        with campus.tap("s1/lan", outgoing=True, incoming=False) as to_lan:
            before = campus.rest.get("status")["counters"].get("arp_local", 0)
            wait_for(lambda: resolve(campus, "left", ip)["lladdr"] == campus.mac("right")
                     and campus.rest.get("status")["counters"].get("arp_local", 0) > before, "a local answer")
            assert campus.mac("right") not in {frame[6:12].hex(":") for frame in to_lan.read()}

    def test_a_host_that_ignores_other_subnets_gets_the_request_itself(self, campus):
        ip = new_address(4)
        campus.run("other", "sysctl", "-qw", "net.ipv4.conf.other-eth0.arp_ignore=2")
        add(campus, "other", ip)

        def relayed():
            with campus.watch(*TRUNK) as watch:
                assert resolve(campus, "asker", ip)["lladdr"] == campus.mac("other")
                return [each.is_request for name in TRUNK for each in about(watch, name, ip)] == [False]

        wait_for(relayed, lambda: f"only the answer to cross the trunk: {binding(campus, ip)}")


@pytest.mark.long
def test_the_switches_flood_while_no_controller_runs(start_campus):
    campus = start(start_campus)
    known = [campus.hosts["owner"].address(version) for version in (4, 6)]
    for ip in known:
        wait_suppressed(campus, "asker", ip, "owner")
    with ExitStack() as stopped:
        for node in campus.controller.running:
            stopped.enter_context(faults.paused(node))
        for ip in known:
            with campus.watch(*TRUNK) as watch:
                assert resolve(campus, "asker", ip)["lladdr"] == campus.mac("owner")
                assert any(each.is_request for each in about(watch, "s2/s1", ip))
    for ip in known:
        wait_suppressed(campus, "asker", ip, "owner")
