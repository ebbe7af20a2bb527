"""Three tiers of switches: flows use every path, and the status names whatever loses frames on one."""
from collections import Counter
from contextlib import contextmanager

import pytest

from trill_lab import frames
from trill_lab.campus import CONTROL_CHANNEL
from trill_lab.system import wait_for

TIERS = """
    switches: [leaf, agg1, agg2, core1, core2, edge, stub]
    trunks: [[leaf, agg1], [leaf, agg2], [agg1, core1], [agg1, core2], [agg2, core1], [agg2, core2],
             [core1, edge], [core2, edge], [edge, stub]]
    hosts: {h1: leaf, h2: edge, h3: stub}
"""
#: Where a frame arrives that a transit switch has chosen to send that way.
INTO_CORES = ["core1/agg1", "core2/agg1", "core1/agg2", "core2/agg2"]
FLOWS = 32
TEST_ADDRESS = "03:54:52:49:4c:4d"
BASIC = ["0x0800", "0x0806", "0x8035", "0x86DD"]
EXPERIMENTAL, PPPOE = 0x88b5, 0x8864
#: TRILL Data, for nftables.
TRILL = "@ll,96,16 0x22f3"


def problems(campus):
    return campus.rest.get("status")["problems"]


def wait_problem(campus, code, subject):
    """Waits until it is the only one, and the routes have followed. Returns its message."""
    wait_for(lambda: [(each["code"], each["subject"]) for each in problems(campus)] == [(code, subject)],
             lambda: f"{code} at {subject}: {problems(campus)}")
    campus.settle()
    return problems(campus)[0]["message"]


def flows(campus, receiver="h2", **shape):
    return [campus.frame("h1", receiver, port=20000 + flow, **shape) for flow in range(FLOWS)]


def spread(campus, sent, **fence):
    """Checks that each frame arrives once, and counts them on the ways into the cores."""
    arrived = campus.exchange("h1", *sent, ports=INTO_CORES, **fence)
    assert sorted(arrived.pop("h2")) == sorted(sent)
    return Counter({port: len(copies) for port, copies in arrived.items()})


@contextmanager
def behind_our_back(campus, switch, match, actions="drop"):
    """A rule that outranks ours, which stay as they are."""
    ofctl = campus.switches[switch].ovs.ofctl
    ofctl("add-flow", switch, f"priority=65535,{match},actions={actions}")
    try:
        yield
    finally:
        ofctl("--strict", "del-flows", switch, f"priority=65535,{match}")


@contextmanager
def dropping(campus, ports, match):
    """The cables lose these frames as they leave the ports, since only ONOS can write to a P4 switch."""
    try:
        for port in ports:
            campus.network.drop_leaving(campus.topology.port(port), match)
        yield
    finally:
        for port in ports:
            campus.network.drop_leaving(campus.topology.port(port), None)


def needed_mtu(campus):
    return 1540 if campus.switches["agg1"].speaks_trill else 1520


class TestThreeTiers:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        # The last test has the kernel refuse flows.
        return start_shared_campus(TIERS, refusals=True)

    @pytest.fixture
    def campus(self, shared):
        wait_for(lambda: not problems(shared), lambda: f"the last test's problems to end: {problems(shared)}")
        shared.settle()
        return shared

    def test_the_flows_of_one_pair_of_stations_use_every_path(self, campus, on_bmv2):
        counted = spread(campus, flows(campus))
        # The OpenFlow rules deal consecutive ports out evenly. A P4 switch hashes them.
        assert counted.keys() == set(INTO_CORES)
        assert on_bmv2 or counted == {port: FLOWS // 4 for port in INTO_CORES}

    def test_so_do_many_stations_that_send_no_ip(self, campus):
        stations = [frames.new_mac() for _ in range(FLOWS)]
        campus.teach("h1", *stations)
        campus.settle()
        sent = [campus.frame(station, "h2", ethertype=0x0806) for station in stations]
        assert spread(campus, sent).keys() == set(INTO_CORES)

    def test_every_ethertype_arrives_and_each_switch_shows_those_that_it_carries(self, campus):
        on_kernel = "leaf" in campus.network.on_kernel
        campus.change({"ethertypes": [PPPOE]})
        expected = [sorted(BASIC + ([] if on_kernel else ["0x8864", "0x88B5"]))] * len(campus.switches)
        wait_for(lambda: [each["ethertypes"] for each in campus.rest.items("rbridges")] == expected,
                 lambda: f"{expected[0]}: {campus.rest.items('rbridges')}")
        campus.settle()

        for ethertype in (EXPERIMENTAL, PPPOE):
            frame = campus.frame("h1", "h2", ethertype=ethertype)
            arrived = campus.exchange("h1", frame, ports=[CONTROL_CHANNEL])
            assert arrived["h2"] == [frame]
            assert (CONTROL_CHANNEL in arrived) == on_kernel
        assert problems(campus) == []

    def test_no_station_receives_a_test_frame(self, campus):
        def tested():
            return campus.rest.get("status")["counters"]["test_frame"]

        with campus.watch() as seen:
            # Two rounds, with three frames for each end of a trunk.
            enough = tested() + 2 * 3 * 2 * len(campus.topology.trunks)
            wait_for(lambda: tested() >= enough, "two rounds of test frames")
            campus.fence("h1", watch=seen)
            assert [frame for host in campus.hosts for frame in seen[host]
                    if frame.startswith(frames.mac(TEST_ADDRESS))] == []

    def test_a_trunk_that_shrinks_is_named_and_avoided(self, campus):
        campus.set_mtu("agg1/core1", 1500)
        try:
            message = wait_problem(campus, "trunk-mtu", campus.port("agg1/core1"))
            assert f"needs an MTU of {needed_mtu(campus)}" in message
            assert "core1/agg1" not in spread(campus, flows(campus, size=1500))
        finally:
            campus.set_mtu("agg1/core1", needed_mtu(campus))
        wait_for(lambda: not problems(campus), "that MTU to be enough")
        campus.settle()
        assert spread(campus, flows(campus, size=1500)).keys() == set(INTO_CORES)

    def test_an_only_trunk_that_is_too_small_is_named_and_still_carries_what_fits(self, campus):
        campus.set_mtu("edge/stub", 1500)
        try:
            wait_problem(campus, "trunk-mtu", campus.port("edge/stub"))
            small, full = (campus.frame("h1", "h3", size=size) for size in (64, 1500))
            assert campus.exchange("h1", small, full) == {"h3": [small]}
        finally:
            campus.set_mtu("edge/stub", needed_mtu(campus))

    @pytest.mark.needs_ovs("it adds an OpenFlow rule")
    def test_a_switch_that_holds_our_rules_and_drops_the_carriage_is_named_and_avoided(self, campus):
        with behind_our_back(campus, "agg1", "table=0,mpls"):
            wait_problem(campus, "not-forwarding", campus.device("agg1"))
            assert spread(campus, flows(campus)).keys() == {"core1/agg2", "core2/agg2"}

    def test_a_trunk_that_passes_only_probes_is_named_and_avoided(self, campus):
        port = campus.topology.port("core2/agg2").number
        with (dropping(campus, ["agg2/core2"], TRILL) if campus.switches["agg2"].speaks_trill else
              behind_our_back(campus, "core2", f"table=0,in_port={port},mpls")):
            wait_problem(campus, "trunk-not-forwarding", campus.port("agg2/core2"))
            assert "core2/agg2" not in spread(campus, flows(campus))

    @pytest.mark.long
    def test_a_trunk_that_loses_most_frames_one_way_is_named_and_stays_in_use(self, campus):
        if "edge" in campus.network.on_kernel:
            pytest.skip("the lab cannot drop a share of a kernel switch's frames")
        campus.set_loss("edge/stub", 60)
        try:
            wait_problem(campus, "trunk-lossy", campus.port("edge/stub"))
            sent = [campus.frame("h1", "h3") for _ in range(2 * FLOWS)]
            into_edge = ["edge/core1", "edge/core2"]
            with campus.watch(*into_edge) as seen:
                # One at a time: when the cable drops a frame, Open vSwitch gives up the rest of its batch.
                for frame in sent:
                    seen.taps["h1"].send(frame)
                    wait_for(lambda: any(seen.copies(port, frame) for port in into_edge), "a frame", interval=0.002)
                campus.fence("h1", watch=seen)
                assert 0 < len(seen.copies("h3", *sent)) < len(sent)
        finally:
            campus.set_loss("edge/stub", 0)

    def test_labels_that_are_pushed_under_a_tag_are_refused_by_linux_and_the_switch_is_named(self, campus):
        if "leaf" not in campus.network.on_kernel:
            pytest.skip("only the kernel's datapath refuses that order")
        assert campus.network.kernel.refused() == []
        ours, = (line for line in campus.switches["leaf"].dump().splitlines()
                 if ",ip,dl_vlan_pcp=0 " in line and "push_mpls" in line)
        table = next(word for word in ours.split(", ") if word.startswith("table="))
        labels_first = ours.partition(" actions=")[2].replace("pop_vlan,", "").replace("push_vlan:0x8100,", "")
        before = campus.frame("h1", "h2")
        assert campus.exchange("h1", before) == {"h2": [before]}

        with behind_our_back(campus, "leaf", f"{table},ip,dl_vlan_pcp=0", labels_first):
            # The kernel refuses to change a cached flow too, and that keeps its old actions until it is idle.
            campus.network.kernel.appctl("revalidator/purge")
            assert "not encapsulated (Ethertype 0x0800)" in wait_problem(campus, "not-forwarding",
                                                                         campus.device("leaf"))
            lost, other = campus.frame("h1", "h2"), campus.frame("h1", "h2", ethertype=0x0806)
            with campus.watch() as seen:
                seen.taps["h1"].send(lost, other)
                wait_for(lambda: seen.copies("h2", other), "a frame that still has our rule")
                assert seen.copies("h2", lost) == []
            assert any("failed to put" in line for line in campus.network.kernel.refused())
