"""Red's stations send control frames and use up limits, and blue loses no frame, also on a port that both share."""
import ipaddress
import threading
import time
from contextlib import contextmanager

import pytest
from isolation import (BLUE, HELLO, RATE, RED, give, port_view, problems, relay, send, wait_forwarding, wait_problem)
from scapy.contrib.igmp import IGMP
from scapy.contrib.igmpv3 import IGMPv3, IGMPv3gr, IGMPv3mr
from scapy.layers.inet import IP, UDP, IPOption_Router_Alert

from trill_lab import foreign, frames
from trill_lab.switches import OvsSwitch
from trill_lab.system import wait_for

#: What a station can put in a Hello to take a link. Each has a port in either mode, so no test sees another's problem.
HELLOS = {
    "drb": lambda source, port: foreign.hello(source, priority=127, holding=65535, vlan=RED, hears=[port]),
    "claim": lambda source, port: foreign.hello(source, claims=True, holding=65535, vlan=BLUE),
    "twin": lambda source, port: foreign.hello(port, priority=127, holding=65535, vlan=RED),
}
MODES = ("auto", "access")
SHARED = {host: "s1" for host in ["both1", "small", "trusting", "claimant",
                                  *(f"{kind}{mode[:2]}" for kind in HELLOS for mode in MODES)]} | {"both2": "s2"}
CAMPUS = {
    "switches": ["s1", "s2"],
    "trunks": [["s1", "s2"]],
    "hosts": SHARED | {"bridge": "s1", "red1": "s1", "blue1": "s1", "red2": "s2", "blue2": "s2"},
    "config": {"rootChangeInhibition": 30, "ports": {
        "s1/small": {"maxStations": 20}, "s1/trusting": {"trusted": True},
        **{f"s1/{kind}ac": {"mode": "access"} for kind in HELLOS}}},
}
BOTH = f"{RED},{BLUE}"


def reaches(campus, sender, vlan, receiver):
    """Whether a broadcast from red2 or blue2 gets there, once."""
    frame = campus.frame(sender, tags=[vlan])
    witness = sender.replace("2", "1")
    return len(campus.exchange(sender, frame, witnesses=[witness], tags=[vlan]).get(receiver, [])) == 1


@contextmanager
def blue_unharmed(campus, host):
    """Blue's frames pass a host's port in both directions, from before the block until the campus has settled."""
    with campus.stream(host, rate=RATE, tags=[BLUE], witnesses=["blue2"]) as outbound, \
            campus.stream("blue2", rate=RATE, tags=[BLUE], witnesses=[host]) as inbound:
        yield
        campus.settle()
        outbound.wait_flowing("blue2", count=10)
    assert [(each.lost, each.duplicates) for each in (outbound["blue2"], inbound[host])] == [(0, 0)] * 2
    assert campus.rest.get("tenants/blue")["health"] == "healthy"


@contextmanager
def new_addresses(campus, host, destination):
    """Red sends from 900 new addresses a second, for a minute at most."""
    stopped = threading.Event()

    def run():
        start = time.monotonic()
        for step in range(6000):
            if stopped.wait(max(0, start + step / 100 - time.monotonic())):
                return
            tap.send(*(campus.frame(frames.new_mac(), destination, tags=[RED]) for _ in range(9)))

    with campus.tap(host) as tap:
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        try:
            yield
        finally:
            stopped.set()
            thread.join()


def neighbour_with_lsp(campus, host, holding):
    """It has a system ID of its own, because the shared ONOS keeps the LSPs of earlier tests for their lifetime."""
    source = campus.mac(host)
    system, ours = frames.mac(source), port_view(campus, f"s1/{host}")["mac"]
    hello = foreign.hello(source, holding=holding, vlan=RED, hears=[ours], system=system)
    return [frames.retagged(frame, [RED]) for frame in (hello, foreign.lsp(source, 1, [(2, 4094)], system))]


def multicast(campus, host, vlan, group, payload, **header):
    to = ipaddress.ip_address(group).packed
    return frames.ethernet(campus.mac(host), bytes([1, 0, 0x5e, to[1] & 127, *to[2:]]).hex(":"), frames.IPV4,
                           bytes(IP(src="192.0.2.1", dst=group, **header) / payload), [vlan])


def send_igmp(campus, host, vlan, to, message):
    send(campus, host, multicast(campus, host, vlan, to, message, ttl=1, proto=2, options=[IPOption_Router_Alert()]))


def join(campus, host, vlan, *groups):
    send_igmp(campus, host, vlan, "224.0.0.22", IGMPv3(type=0x22, mrcode=0) / IGMPv3mr(
        records=[IGMPv3gr(rtype=4, maddr=group) for group in groups]))


def wait_listeners(campus, sender, vlan, group, wanted):
    def listeners():
        frame = multicast(campus, sender, vlan, group, UDP(sport=9, dport=9) / frames.new_token())
        arrived = campus.exchange(sender, frame, witnesses=["both1"], tags=[vlan])
        return {host: len(copies) for host, copies in arrived.items()}

    wait_for(lambda: listeners() == dict.fromkeys(wanted, 1), lambda: f"{group} to reach {wanted}, not {listeners()}")


class TestService:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        shared = [f"{switch}/{host}" for host, switch in SHARED.items()]
        give(campus, "red", RED, ["s1/red1", "s2/red2", *shared], untagged=["s1/bridge"])
        give(campus, "blue", BLUE, ["s1/blue1", "s2/blue2", "s1/bridge", *shared])
        campus.wait_converged(trunks=1)
        wait_forwarding(campus, BOTH, "s1/bridge", *shared)
        return campus

    def test_an_lsp_that_announces_every_vlan_shuts_no_label(self, campus):
        with blue_unharmed(campus, "blue1"):
            sent = neighbour_with_lsp(campus, "red1", 65535)
            send(campus, "red1", *sent, *(frames.retagged(frame, []) for frame in sent))
            wait_problem(campus, "foreign-control", "s1/red1")
            campus.fence("red1", ["red2"], [RED])
        assert campus.rest.items("conflicts") == []

    @pytest.mark.parametrize("mode", MODES)
    @pytest.mark.parametrize("kind", HELLOS)
    def test_one_hello_takes_nothing_from_blue(self, campus, kind, mode):
        host = kind + mode[:2]
        hello = HELLOS[kind](campus.mac(host), port_view(campus, f"s1/{host}")["mac"])
        with blue_unharmed(campus, host):
            send(campus, host, frames.retagged(hello, [RED]))
            problem = wait_problem(campus, "foreign-control", f"s1/{host}")
        assert problem["subject"].endswith(f" VLAN {RED}")

    def test_two_bpdus_shut_only_the_untagged_vlan(self, campus):
        with blue_unharmed(campus, "bridge"):
            send(campus, "bridge", *(foreign.bpdu(campus.mac("bridge"), frames.new_mac()) for _ in range(2)))
            wait_problem(campus, "foreign-control", "s1/bridge")
            wait_forwarding(campus, BLUE, "s1/bridge")
            assert not reaches(campus, "red2", RED, "bridge")

    def test_a_claim_shuts_its_own_vlan_for_a_bounded_time(self, campus):
        hello = foreign.hello(campus.mac("claimant"), claims=True, holding=65535, vlan=RED)
        with blue_unharmed(campus, "claimant"):
            send(campus, "claimant", frames.retagged(hello, [RED]))
            wait_forwarding(campus, BLUE, "s1/claimant")
            assert not reaches(campus, "red2", RED, "claimant")
            wait_forwarding(campus, BOTH, "s1/claimant")
        assert reaches(campus, "red2", RED, "claimant")

    def test_1100_groups_leave_blue_its_joins_and_its_pruning(self, campus):
        for querier, vlan in (("red2", RED), ("blue2", BLUE)):
            send_igmp(campus, querier, vlan, "224.0.0.1", IGMP(type=0x11, mrcode=1))
        for block in range(11):
            join(campus, "both1", RED, *(f"239.1.{block}.{last}" for last in range(100)))
        # Past its limit, red's endpoint gets groups that it has not joined.
        join(campus, "red1", RED, "239.2.0.1")
        wait_listeners(campus, "red2", RED, "239.2.0.1", ["red1", "both1"])

        join(campus, "both1", BLUE, "239.2.0.2")
        join(campus, "blue1", BLUE, "239.2.0.3")
        wait_listeners(campus, "blue2", BLUE, "239.2.0.2", ["both1"])
        wait_listeners(campus, "blue2", BLUE, "239.2.0.3", ["blue1"])
        assert campus.rest.get("tenants/blue")["health"] == "healthy"

    def test_blue_still_learns_on_a_port_where_red_has_its_limit_of_stations(self, campus):
        send(campus, "small", *(campus.frame(frames.new_mac(), tags=[RED]) for _ in range(30)))
        assert wait_problem(campus, "station-limit", "s1/small")["subject"].endswith(f" VLAN {RED}")

        stations = [frames.new_mac() for _ in range(20)]
        campus.teach("small", *stations, tags=[BLUE])
        campus.settle()
        sent = [campus.frame("blue2", station, tags=[BLUE]) for station in stations]
        arrived = campus.exchange("blue2", *sent, witnesses=["blue1", "small"], tags=[BLUE])
        assert {host: sorted(copies) for host, copies in arrived.items()} == {"small": sorted(sent)}
        assert campus.rest.get("tenants/blue")["health"] == "healthy"

    def test_our_hellos_repeated_on_another_port_join_the_two_only_in_reds_vlan(self, campus):
        def is_reds_hello(frame):
            return frame[16:18] == HELLO and int.from_bytes(frame[14:16], "big") & 0xfff == RED

        def open_vlans():
            return sorted(port_view(campus, port)["forwarding"] for port in ("s1/both1", "s2/both2"))

        with blue_unharmed(campus, "both1"), blue_unharmed(campus, "both2"), \
                relay(campus, {"both1": "both2", "both2": "both1"}, is_reds_hello) as relayed:
            wait_for(lambda: open_vlans() == [BOTH, str(BLUE)] and len(relayed) >= 6,
                     lambda: f"one forwarder for red: {open_vlans()}")
            campus.settle()
            assert sorted(reaches(campus, "red2", RED, host) for host in ("both1", "both2")) == [False, True]

    def test_a_port_that_returns_only_reds_frames_is_shut_only_for_red(self, campus):
        def is_reds(frame):
            return frame[12:14] == b"\x81\0" and int.from_bytes(frame[14:16], "big") & 0xfff == RED

        with blue_unharmed(campus, "drbau"), relay(campus, {"drbau": "drbau"}, is_reds):
            assert wait_problem(campus, "loop-detected", "s1/drbau")["subject"].endswith(f" VLAN {RED}")
            wait_forwarding(campus, BLUE, "s1/drbau")
            assert not reaches(campus, "red2", RED, "drbau")

    def test_on_a_trusted_port_the_same_frames_count_as_the_drafts_say(self, campus):
        send(campus, "trusting", *neighbour_with_lsp(campus, "trusting", 60))
        wait_for(lambda: campus.rest.items("conflicts"), "the LSP to put the labels out of service")
        wait_forwarding(campus, "", "s1/blue1", "s2/blue2")
        with campus.watch() as seen:
            seen.taps["blue2"].send(lost := campus.frame("blue2", tags=[BLUE]))
            # The neighbour leaves, and the fence waits for the labels to return.
            send(campus, "trusting", neighbour_with_lsp(campus, "trusting", 1)[0])
            campus.fence("blue2", ["blue1"], [BLUE], seen)
            assert seen.copies("blue1", lost) == []
        assert problems(campus, "foreign-control", "s1/trusting") == []

    def test_900_new_addresses_a_second_stall_no_switch_and_others_still_learn_and_open(self, campus):
        codes, station = set(), frames.new_mac()

        def port():
            codes.update(problem["code"] for problem in campus.rest.get("status")["problems"])
            return port_view(campus, "s1/both1")

        def is_learned():
            send(campus, "both1", campus.frame(station, tags=[BLUE]))
            if not isinstance(switch := campus.switches["s2"], OvsSwitch):
                # Once the other switch knows the station, it floods no frame for it.
                frame = campus.frame("blue2", station, tags=[BLUE])
                return campus.exchange("blue2", frame, witnesses=["blue1"], tags=[BLUE]) == {"both1": [frame]}
            return station in switch.ovs.ofctl("dump-flows", "s2", f"dl_dst={station}")

        wait_for(lambda: not campus.rest.items("conflicts"), "the labels to be in service")
        wait_forwarding(campus, BOTH, "s1/both1")
        campus.teach("red2", campus.mac("red2"), tags=[RED])
        trunk_events = campus.rest.items("events?kind=trunk")
        with blue_unharmed(campus, "both1"), new_addresses(campus, "both1", "red2"):
            wait_for(lambda: port()["stations"] > 1000, "red's stations")
            give(campus, "green", 30, ["s1/both1", "s2/both2"])
            wait_for(is_learned, "blue's station to reach the other switch")
            wait_for(lambda: port()["forwarding"] == f"{BOTH},30", "green's gate to open")
            campus.fence("both1", ["both2"], [30])
        assert not codes & {"channel-stalled", "trunk-down"}
        assert campus.rest.items("events?kind=trunk") == trunk_events
