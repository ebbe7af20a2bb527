"""Storm control, MAC bindings and the meters on frames to the controller, counted in frames.

The host `mux` sends for both tenants, red in VLAN 10 and blue in VLAN 20.
"""
import itertools
import re
import signal
import socket
import time
from collections import Counter
from contextlib import contextmanager

import pytest
from scapy.contrib.igmp import IGMP
from scapy.layers.inet import IP, IPOption_Router_Alert

from trill_lab import frames, partition
from trill_lab.switches import OvsSwitch
from trill_lab.system import wait_for

CAMPUS = """
    switches: [s1, s2]
    trunks: [[s1, s2]]
    hosts:
      mux: {at: s1, tenant: both}
      red: {at: s2, tenant: red}
      blue: {at: s2, tenant: blue}
      noisy: {at: s1, tenant: plain}
      quiet: {at: s1, tenant: plain}
"""
VLANS = {"red": 10, "blue": 20}
FLOODED = {"broadcast": frames.BROADCAST, "multicast": "01:00:5e:00:00:fb", "unknownUnicast": "02:bb:00:00:00:01"}
COUNTERS = {"broadcast": "broadcast_metered", "multicast": "multicast_metered",
            "unknownUnicast": "unknown_unicast_metered"}
LEAST_BURST = 10
NEAREST_BRIDGE = "01:80:c2:00:00:0e"
EXPERIMENTAL = 0x88b5
LLDP = 0x88cc

# Seconds. ONOS polls the meters every 10 s, and after a burst of writes it polls no rules for about 20 s.
PATIENCE = 60

_groups = (f"239.1.1.{number}" for number in itertools.count(1))


def give(campus, tenant, **guards):
    """Gives the tenant its two endpoints, with these settings on the shared port."""
    campus.rest.put(f"tenants/{tenant}?wait=true", {"endpoints": [
        {"port": campus.port("s1/mux"), "vlan": VLANS[tenant], **guards},
        {"port": campus.port(f"s2/{tenant}"), "vlan": VLANS[tenant]}]})


def frame(campus, tenant, destination=None, source="mux", **shape):
    """From the shared port, and by default to the tenant's known station."""
    return campus.frame(source, destination or tenant, tags=[VLANS[tenant]], **shape)


def counters(campus, host="mux"):
    return Counter(campus.rest.get(f"ports/{campus.port(f's1/{host}')}")["counters"])


def wait_problem(campus, code):
    def subjects():
        return [each["subject"] for each in campus.rest.get("status")["problems"] if each["code"] == code]

    assert all(subject.startswith(campus.port("s1/mux")) for subject in wait_for(subjects, f"the problem {code}"))


def send(campus, seen, *sent, forwarded=True):
    """Returns when the switch has read the frames, so that its socket never overflows. Blue's unicast shows that.

    Frames that are `forwarded` go in parts that fit the trunk's queue.
    """
    part = forwarded and campus.switches["s1"].longest_burst or len(sent)
    for first in range(0, len(sent), part):
        marker = frame(campus, "blue")
        seen.taps["mux"].send(*sent[first:first + part], marker)
        wait_for(lambda: marker in seen["blue"], "blue's known unicast", interval=0.001)
    return list(sent)


def wait_delivered(seen, host, sent):
    wait_for(lambda: len(seen.copies(host, *sent)) >= len(sent),
             lambda: f"{len(sent)} frames to reach {host}, and not only {len(seen.copies(host, *sent))}")
    assert Counter(seen.copies(host, *sent)) == Counter(sent)


def wait_accounted(campus, seen, before, sent):
    """Until each of red's frames has arrived or is in its counter. Returns how many arrived, by counter."""
    def arrived():
        return {name: len(seen.copies("red", *each)) for name, each in sent.items()}

    def unaccounted():
        counted = counters(campus) - before
        left = {name: len(sent[name]) - count - counted[name] for name, count in arrived().items()}
        return {name: count for name, count in left.items() if count}

    wait_for(lambda: not unaccounted(), lambda: f"each frame to arrive or be counted once: {unaccounted()}", PATIENCE,
             0.3)
    return arrived()


def metered(campus, kind):
    """How many frames the meters of s1 have dropped. Only ONOS can read those of a P4 switch, which it does by kind."""
    if not isinstance(campus.switches["s1"], OvsSwitch):
        return counters(campus)[f"{kind}_metered"]
    statistics = campus.switches["s1"].ovs.ofctl("meter-stats", "s1")
    return sum(map(int, re.findall(r"^0: packet_count:(\d+)", statistics, re.MULTILINE)))


def storm_rules(campus):
    rules = campus.switches["s1"].ovs.ofctl("dump-flows", "s1")
    return re.findall(r"table=5[3-6],.*in_port=.* actions=(\w+)", rules)


@contextmanager
def without_master(campus, switch):
    if not isinstance(switch, OvsSwitch):
        with partition.from_controllers(campus.controller, switch):
            yield
        return
    with socket.create_server(("127.0.0.1", 0)) as silent:
        switch.connect([f"tcp:127.0.0.1:{silent.getsockname()[1]}"])
        yield
    switch.connect([node.openflow for node in campus.controller.nodes])


def join(campus, group):
    message = IP(src="192.0.2.1", dst=group, ttl=1, options=[IPOption_Router_Alert()]) / IGMP(type=0x16, gaddr=group)
    address = "01:00:5e:" + bytes(map(int, group.split(".")[1:])).hex(":")
    return frames.ethernet(campus.mac("mux"), address, frames.IPV4, bytes(message), [VLANS["blue"]]), address


@contextmanager
def paused(controller):
    for node in controller.nodes:
        node.signal(signal.SIGSTOP)
    try:
        yield
    finally:
        for node in controller.nodes:
            node.signal(signal.SIGCONT)


@pytest.mark.long_on_kernel
class TestStorms:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS)
        for tenant in VLANS:
            give(campus, tenant)
        campus.settle()
        for tenant, vlan in VLANS.items():
            for host in (tenant, "mux"):
                campus.teach(host, campus.mac(host), tags=[vlan])
        return campus

    @pytest.fixture
    def campus(self, shared):
        shared.change({})
        give(shared, "red")
        shared.settle()
        return shared

    @staticmethod
    def storm(campus, rates, blue_floods):
        """Red floods with every kind of frame, and must get what the rates allow. All else must arrive."""
        campus.settle()
        before = counters(campus)
        floods = {COUNTERS[kind]: [] for kind in FLOODED}
        known, blue = [], []
        with campus.watch() as seen:
            start = time.monotonic()
            for _ in range(3):
                for kind, address in FLOODED.items():
                    flood = [frame(campus, "red", address) for _ in range(70)]
                    behind = [frame(campus, "blue", address) for _ in range(blue_floods)]
                    send(campus, seen, *flood, *behind)
                    floods[COUNTERS[kind]] += flood
                    blue += behind
                known += send(campus, seen, *(frame(campus, "red") for _ in range(30)))
            lasted = time.monotonic() - start
            wait_delivered(seen, "red", known)
            wait_delivered(seen, "blue", blue)
            arrived = wait_accounted(campus, seen, before, floods)
        for kind in FLOODED:
            count, rate = arrived[COUNTERS[kind]], rates.get(kind)
            if rate is None:
                assert count == len(floods[COUNTERS[kind]]), kind
            else:
                assert (LEAST_BURST <= count <= LEAST_BURST + 1 + rate * lasted) if rate else count == 0, kind
        wait_problem(campus, "storm-control")

    def test_an_endpoints_limits_drop_only_its_own_floods_and_spare_those_of_its_port(self, campus):
        """The port's burst of 50 has room for what red's limits let through, and for blue's frames behind."""
        rates = {"broadcast": 1, "multicast": 2, "unknownUnicast": 3}
        campus.change({"ports": {"s1/mux": {"stormControl": dict.fromkeys(FLOODED, 500)}}})
        give(campus, "red", stormControl=rates)
        self.storm(campus, rates, blue_floods=3)

    def test_a_ports_limits_drop_no_known_unicast(self, campus):
        rates = {"broadcast": 3, "multicast": 1, "unknownUnicast": 2}
        campus.change({"ports": {"s1/mux": {"stormControl": rates}}})
        self.storm(campus, rates, blue_floods=0)

    def test_a_limit_of_zero_drops_all_frames_of_its_kind_and_no_others(self, campus):
        campus.change({"ports": {"s1/mux": {"stormControl": {"unknownUnicast": 0}}}})
        give(campus, "red", stormControl={"multicast": 0})
        self.storm(campus, {"multicast": 0, "unknownUnicast": 0}, blue_floods=0)

    def test_limits_change_on_a_live_gate_and_leave_no_rule_behind(self, campus):
        def multicasts_that_pass():
            campus.settle()
            sent = [frame(campus, "red", FLOODED["multicast"]) for _ in range(30)]
            return len(campus.exchange("mux", *sent, witnesses=["red"], tags=[10]).get("red", []))

        def entries():
            return [line.partition(" n_packets")[0] for line in campus.switches["s1"].dump().splitlines()]

        on_ovs = isinstance(campus.switches["s1"], OvsSwitch)
        before = entries()
        with campus.stream("mux", rate=50, tags=[10], witnesses=["red"]) as broadcasts:
            for limit, rules, passing in [(1, ["meter"], range(10, 30)), (1000, ["meter"], [30]), (0, ["drop"], [0]),
                                          (None, [], [30])]:
                give(campus, "red", stormControl={} if limit is None else {"multicast": limit})
                assert multicasts_that_pass() in passing, limit
                assert storm_rules(campus) == rules if on_ovs else (entries() == before) == (not rules)
        assert (broadcasts["red"].lost, broadcasts["red"].duplicates) == (0, 0)

    def test_a_bound_endpoint_drops_and_counts_other_sources_also_while_its_switch_has_no_master(self, campus):
        def strangers():
            return [frame(campus, "red", to, stranger, ethertype=kind)
                    for to in ("red", frames.BROADCAST) for kind in (frames.IPV4, frames.LLC)] * 5

        stranger, second = frames.new_mac(), frames.new_mac()
        give(campus, "red", macs=[campus.mac("mux"), second, stranger])
        give(campus, "red", macs=[campus.mac("mux"), second])
        campus.settle()
        before = counters(campus)
        with campus.watch() as seen:
            dropped = send(campus, seen, *strangers())
            wait_delivered(seen, "red", send(campus, seen, frame(campus, "red"), frame(campus, "red", source=second)))
            wait_delivered(seen, "blue", send(campus, seen, frame(campus, "blue", source=stranger)))
            wait_accounted(campus, seen, before, {"unbound_source_filtered": dropped})
            wait_problem(campus, "unbound-source")

            # No poll can show these to the session that now ends.
            with without_master(campus, campus.switches["s1"]):
                dropped += send(campus, seen, *strangers())
            assert wait_accounted(campus, seen, before, {"unbound_source_filtered": dropped}) == {
                "unbound_source_filtered": 0}
        assert [each["vlan"] for each in campus.rest.items(f"stations?mac={stranger}")] == [20]

    def test_reds_frames_to_the_controller_cost_blue_none_of_its_own(self, campus):
        give(campus, "red", maxStations=1)
        campus.settle()
        floods = {"slow_path": campus.slow_frame("mux", "red", [VLANS["red"]]),
                  "learning": frame(campus, "red", source=frames.new_mac()),
                  "control": frame(campus, "red", NEAREST_BRIDGE, ethertype=EXPERIMENTAL)}
        before = counters(campus)
        slow, stations, groups = [], [], []

        def flood_until_metered(kind, flood):
            start = metered(campus, kind)

            def overflows():
                for _ in range(3):
                    send(campus, seen, *[flood] * 100, forwarded=kind == "learning")
                return metered(campus, kind) > start

            wait_for(overflows, "red to exceed its meter", interval=0)

        with campus.watch() as seen:
            for kind, flood in floods.items():
                flood_until_metered(kind, flood)
                for _ in range(5):
                    report, group = join(campus, next(_groups))
                    stations.append(frames.new_mac())
                    groups.append(group)
                    slow.append(campus.slow_frame("mux", "blue", [VLANS["blue"]]))
                    send(campus, seen, *[flood] * 100, report, slow[-1], frame(campus, "blue", source=stations[-1]),
                         forwarded=kind == "learning")
            wait_delivered(seen, "blue", [frames.retagged(each, [VLANS["blue"]]) for each in slow])
        for station in stations:
            wait_for(lambda: campus.rest.items(f"stations?mac={station}"), f"blue's {station} to be learned")
        wait_for(lambda: all(group in str(campus.rest.items("groups")).lower() for group in groups),
                 lambda: f"all of blue's joins: {campus.rest.items('groups')}")
        wait_for(lambda: all((counters(campus) - before)[f"{kind}_metered"] for kind in floods),
                 lambda: f"red's drops to be counted: {counters(campus) - before}", PATIENCE, 0.3)

    @pytest.mark.needs_ovs("BMv2 stops sending on every port once a paused master's connection is full")
    def test_one_ports_burst_leaves_room_for_another_ports_frames_to_the_controller(self, campus):
        """ONOS stands still, as in a long garbage collection, so the queues alone must hold what the meters pass."""
        large = 1400
        step = [campus.slow_frame("noisy", "quiet", size=large)] * 32
        if not campus.network.on_kernel:
            # A connection over the loopback interface holds five times as much, so all three classes must flood.
            step[4:] = ([campus.frame("noisy", NEAREST_BRIDGE, ethertype=EXPERIMENTAL, size=large)] * 20
                        + [campus.frame(frames.new_mac(), "quiet", size=large)] * 8)
        sent = [campus.slow_frame("quiet", "noisy") for _ in range(20)]
        with campus.watch() as seen:
            with paused(campus.controller):
                # The meters also pass their rates, which no queue holds for long.
                end = time.monotonic() + 0.25
                while time.monotonic() < end:
                    marker = campus.frame("noisy", "quiet")
                    seen.taps["noisy"].send(*step, marker)
                    wait_for(lambda: marker in seen.taps["quiet"].read(), "the switch to read the flood", interval=0)
                marker = campus.frame("quiet", "noisy")
                seen.taps["quiet"].send(*sent, marker)
                wait_for(lambda: marker in seen["noisy"], "the switch to read the other port", interval=0)
            wait_delivered(seen, "noisy", [frames.retagged(each, []) for each in sent])

    def test_malformed_frames_do_not_make_onos_write_its_log(self, campus):
        """A stack trace for each would keep it from the frames of the switch's other ports."""
        def complaints():
            return sum(node.log.read_text().count("Packet deserialization problem") for node in campus.controller.nodes)

        before = complaints()
        truncated = frames.ethernet(campus.mac("noisy"), NEAREST_BRIDGE, LLDP, b"\xff\xff")
        behind = campus.slow_frame("noisy")
        assert campus.exchange("noisy", *[truncated] * 20, behind) == {"quiet": [frames.retagged(behind, [])]}
        assert complaints() == before
