"""Fine-grained labels, counted in frames: mappings, priorities, forged tags, pruning and single-tag RBridges.

Every host but "plain" is also in VLAN 1, untagged, which carries the fences that end each count.
"""
import json
import struct

import pytest

from trill_lab import foreign, frames
from trill_lab.frames import label_of, retagged
from trill_lab.system import wait_for

CAMPUS = """
    switches: [s1, s2, s3, s4]
    trunks: [[s1, s2], [s2, s3], [s2, s4]]
    hosts: {sender: s1, beside: s1, middle: s2, far: s3, plain: {at: s3, tenant: apart}, aside: s4}
    config:
      ports:
        s1/sender:
          vlans: "1,7,10,20-22,30,100"
          labels: {"10": "100.7", "20-22": "200.4094", "30": "100.0"}
          priorityMap: {"5": 2}
        s1/beside: {vlans: "1,7,11", labels: {"11": "100.7"}}
        s2/middle: {vlans: "1,7"}
        s3/far: {vlans: "1,12,40-42", labels: {"12": "100.7", "40-42": "200.4094"}}
        s3/plain: {vlans: "5", untagged: 5, labels: {"5": "100.7"}}
        s4/aside: {vlans: "1,13,40,100", labels: {"13": "100.0", "40": "200.4094"}}
"""
#: Each trunk, at its end that is further from the sender.
TRUNKS = ["s2/s1", "s3/s2", "s4/s2"]

#: For each VLAN of the sender, who shares its label, and under which VLAN; None is untagged.
RECEIVERS = {
    0: {"beside": None, "middle": None, "far": None, "aside": None},
    7: {"beside": 7, "middle": 7},
    10: {"beside": 11, "far": 12, "plain": None},
    20: {"far": 40, "aside": 40},
    21: {"far": 41},
    22: {"far": 42},
    30: {"aside": 13},
    100: {"aside": 100},
}


def expected(vlan, *sent, priority=0, receivers=None):
    return {host: sorted(retagged(frame, [] if tag is None else [priority << 13 | tag]) for frame in sent)
            for host, tag in (receivers or RECEIVERS[vlan]).items()}


def exchange(campus, *sent, sender="sender", ports=()):
    """The switches and the slow path need not keep the frames in order."""
    return {name: sorted(copies) for name, copies in campus.exchange(sender, *sent, ports=ports).items()}


def check_every_vlan(campus, vlans=RECEIVERS):
    for vlan in vlans:
        sent = [campus.frame("sender", ethertype=kind, tags=[vlan]) for kind in (frames.IPV4, frames.LLC)]
        assert exchange(campus, *sent) == expected(vlan, *sent), f"VLAN {vlan}"


def single_tag(switch):
    return {"rbridges": {switch: {"singleTag": True}}}


@pytest.fixture(scope="class")
def shared(start_shared_campus):
    return start_shared_campus(CAMPUS)


class TestLabels:
    @pytest.fixture(scope="class", params=["draft", "rfc"])
    def profile(self, request):
        return request.param

    @pytest.fixture
    def campus(self, shared, profile):
        shared.change({"profile": profile})
        return shared

    def test_vlans_labels_and_ranges_share_a_port_and_stay_apart(self, campus):
        """Among them VLAN 100, (100.0) and (100.7); (200.4095) and (201.0); and a priority tag."""
        check_every_vlan(campus)

    def test_a_vlan_that_is_not_enabled_goes_nowhere(self, campus):
        sent = [campus.frame("sender", tags=[vlan]) for vlan in (11, 12, 200, 4095)]
        assert exchange(campus, *sent, ports=TRUNKS) == {}

    def test_an_untagged_port_sends_into_its_label(self, campus):
        frame = campus.frame("plain")
        with campus.watch() as seen:
            seen.taps["plain"].send(frame)
            campus.fence("plain", ["sender", "beside", "far"], watch=seen)
            arrived = {host: seen.copies(host, frame) for host in campus.hosts if seen.copies(host, frame)}
        assert arrived == expected(10, frame, receivers={"sender": 10, "beside": 11, "far": 12})

    @pytest.mark.parametrize("priority, mapped", [(5, 2), (6, 6)])
    def test_the_first_tag_has_the_mapped_priority_and_egress_restores_the_original(self, campus, priority, mapped):
        frame = campus.frame("sender", tags=[priority << 13 | 10])
        arrived = exchange(campus, frame, ports=["s2/s1", "s3/s2"])

        for trunk in ("s2/s1", "s3/s2"):
            assert [label_of(copy) for copy in arrived.pop(trunk)] == [[mapped << 13 | 100, priority << 13 | 7]]
        assert arrived == expected(10, frame, priority=priority)

    def test_a_plain_vlan_keeps_its_priority_on_trunks(self, campus):
        copy, = exchange(campus, campus.frame("sender", tags=[5 << 13 | 100]), ports=["s4/s2"])["s4/s2"]
        assert label_of(copy)[0] == 5 << 13 | 100

    @pytest.mark.parametrize("vlan", [0, 10, 100])
    def test_forged_tags_are_removed_right_after_ordinary_traffic(self, campus, vlan):
        """Each round starts with the frame whose cache entry the forged ones would hit."""
        source = frames.new_mac()
        for _ in range(2):
            sent = [campus.frame(source, tags=[vlan, *extra])
                    for extra in ([], [7], [0], [100], [100, 7], [7, 7, 7], [100, 7, 1, 1, 1], [])]
            assert exchange(campus, *sent) == expected(vlan, *sent)

    def test_an_s_tag_over_a_c_tag_is_not_a_label(self, campus):
        """Open vSwitch may see VLAN 100 here, or an untagged frame; never (100.7).

        A P4 switch sees an untagged frame, which cannot leave untagged with an S-tag in front.
        """
        frame = campus.frame("sender", tags=[100, 7])
        arrived = exchange(campus, frame[:12] + b"\x88\xa8" + frame[14:])
        if campus.switches["s1"].speaks_trill:
            assert arrived == {}
        else:
            assert arrived.keys() in (RECEIVERS[100].keys(), RECEIVERS[0].keys())

    def test_a_station_cannot_pass_its_frame_off_as_one_from_a_trunk(self, campus):
        genuine = campus.frame("sender", tags=[10])
        copy, = exchange(campus, genuine, ports=["s2/s1"])["s2/s1"]

        arrived = exchange(campus, copy, sender="aside")
        assert arrived.keys() <= {"sender"}, "at most as a frame of VLAN 100"
        assert all(frame[12:16] == struct.pack("!HH", frames.C_TAG, 100) for frame in arrived.get("sender", []))

    def test_known_unicast_goes_to_one_port_and_unknown_to_those_of_the_label(self, campus):
        station = frames.new_mac()
        frame = campus.frame("sender", station, tags=[10])
        assert exchange(campus, frame) == expected(10, frame)

        for host, vlan, trunks in (("far", 12, ["s2/s1", "s3/s2"]), ("beside", 11, [])):
            campus.teach(host, station, tags=[vlan])
            campus.settle()
            frame = campus.frame("sender", station, tags=[5 << 13 | 10])
            arrived = exchange(campus, frame, ports=TRUNKS)
            assert [len(arrived.pop(trunk)) for trunk in trunks] == [1] * len(trunks)
            assert arrived == expected(10, frame, priority=5, receivers={host: vlan})

    @pytest.mark.parametrize("vlan, used", [(7, ["s2/s1"]), (10, ["s2/s1", "s3/s2"]), (30, ["s2/s1", "s4/s2"])])
    def test_trunk_counters_show_pruning_by_the_whole_label(self, campus, vlan, used):
        def counter(trunk):
            port = campus.topology.port(trunk)
            link, = json.loads(campus.run(port.node, "ip", "-json", "-statistics", "link", "show", port.interface))
            return link["stats64"]["rx"]["bytes"]

        before = {trunk: counter(trunk) for trunk in TRUNKS}
        for _ in range(5):
            exchange(campus, *(campus.frame("sender", tags=[vlan], size=1400) for _ in range(20)))
        # Hellos, probes and fences are a small part of one load.
        loads = {trunk: round((counter(trunk) - before[trunk]) / (100 * 1440)) for trunk in TRUNKS}
        assert loads == {trunk: int(trunk in used) for trunk in TRUNKS}

    def test_serial_unicast_sends_one_copy_for_each_egress_rbridge(self, campus, profile):
        for threshold, on_first_trunk in ((1, 1), (2, 2)):
            campus.change({"profile": profile, "serialUnicast": threshold})
            frame = campus.frame("sender", tags=[20])
            arrived = exchange(campus, frame, ports=TRUNKS)
            assert [len(arrived.pop(trunk)) for trunk in TRUNKS] == [on_first_trunk, 1, 1]
            assert arrived == expected(20, frame)


class TestSingleTagRBridges:
    def wait_conflicts(self, campus, count):
        wait_for(lambda: len(campus.rest.items("conflicts")) == count, f"{count} conflicts")
        campus.settle()
        return campus.rest.items("conflicts")

    def egressed(self, campus, carried):
        """The hosts that get frames which s3 receives from s2."""
        with campus.watch("s2/s3") as seen:
            seen.taps["s2/s3"].send(*carried)
            campus.fence("sender", watch=seen)
            return sorted(host for host in campus.hosts for _ in seen.copies(host, *carried))

    def on_the_last_trunk(self, campus):
        """A flood and a known unicast frame of (100.7), which s3 egresses for as long as there is no conflict."""
        station = frames.new_mac()
        campus.teach("far", station, tags=[12])
        campus.settle()
        sent = [campus.frame("sender", to, tags=[10]) for to in (frames.BROADCAST, station)]
        carried = exchange(campus, *sent, ports=["s3/s2"])["s3/s2"]
        assert self.egressed(campus, carried) == ["far", "far", "plain"]
        return carried

    def check_out_of_service(self, campus, conflict, carried):
        assert (conflict["vlan"], conflict["labels"]) == (100, ["100.0", "100.7"])
        assert {"port": campus.port("s1/sender"), "vlan": 10} in conflict["endpoints"]
        sent = [campus.frame("sender", ethertype=kind, tags=[vlan])
                for kind in (frames.IPV4, frames.LLC) for vlan in (10, 30)]
        assert exchange(campus, *sent, ports=TRUNKS) == {}
        assert self.egressed(campus, carried) == []
        check_every_vlan(campus, [20])

    @pytest.mark.long_on_kernel
    def test_ours_carries_labels_in_transit_until_it_serves_their_high_part(self, shared):
        shared.change(single_tag("s2"))
        check_every_vlan(shared)
        carried = self.on_the_last_trunk(shared)

        shared.change(single_tag("s2") | {"ports": {"s2/middle": {"vlans": "1,7,100"}}})
        conflict, = self.wait_conflicts(shared, 1)
        assert conflict["announcedBy"] == [shared.device("s2")]
        self.check_out_of_service(shared, conflict, carried)
        forged = shared.frame("middle", tags=[100, 7])
        assert exchange(shared, forged, sender="middle") == expected(
            100, forged, receivers={"sender": 100, "aside": 100})

        shared.change(single_tag("s2"))
        self.wait_conflicts(shared, 0)
        check_every_vlan(shared)

    def test_a_foreign_one_is_known_by_its_lsps(self, shared):
        shared.change({})
        carried = self.on_the_last_trunk(shared)
        neighbour = shared.mac("middle")
        with shared.tap("middle") as tap:
            tap.send(foreign.hello(neighbour, holding=60), foreign.lsp(neighbour, 1, vlans=[(100, 100)]))
            conflict, = self.wait_conflicts(shared, 1)
            assert [name.replace(".", "") for name in conflict["announcedBy"]] == [foreign.SYSTEM_ID.hex()]
            self.check_out_of_service(shared, conflict, carried)

            tap.send(foreign.lsp(neighbour, 2, vlans=[(101, 101)]))
            self.wait_conflicts(shared, 0)
            check_every_vlan(shared)
            tap.send(foreign.hello(neighbour, holding=1))

    @pytest.mark.long_on_kernel
    def test_an_edge_tells_one_of_its_labels_and_of_vlan_x_with_both_router_flags(self, shared):
        shared.change({})
        s3, = (each for each in shared.rest.items("rbridges") if each["device"] == shared.device("s3"))
        neighbour, edge = shared.mac("middle"), bytes.fromhex(s3["systemId"].replace(".", ""))
        port, = shared.rest.items(f"ports?port={shared.port('s2/middle')}")
        with shared.watch() as seen:
            def lsps():
                return [pdu for pdu in map(foreign.pdu_of, seen["middle"])
                        if pdu and pdu[4] == foreign.LSP and pdu[12:20] == edge + bytes(2)]

            seen.taps["middle"].send(foreign.hello(neighbour, hears=[port["mac"]], holding=60))
            lsp = wait_for(lsps, "the LSP of s3")[-1]
            seen.taps["middle"].send(foreign.hello(neighbour, holding=1))

        capabilities = [each for kind, value in foreign.tlvs(lsp[lsp[1]:]) if kind == 242
                        for each in foreign.tlvs(value[5:])]
        # INT-VLAN and INT-LABEL, from the flags to the end of the range.
        assert {value[2:6].hex() for kind, value in capabilities if kind == 10} == {"c0010001", "c0640064", "c0c800c9"}
        assert {value[2:9].hex() for kind, value in capabilities if kind == 15} == {"c0064007064007", "c00c8ffe0c9000"}

    def test_the_rfc_profile_has_no_conflict_and_all_24_bits(self, shared):
        labels = {"10": "100.7", "20": "0.0", "21": "4095.4095"}
        shared.change(single_tag("s4") | {"profile": "rfc", "ports": {
            "s1/sender": {"vlans": "1,10,20,21,100", "labels": labels},
            "s3/far": {"vlans": "1,12,40,41", "labels": dict(zip(["12", "40", "41"], labels.values()))},
            "s4/aside": {"vlans": "1,100"}}})

        assert shared.rest.items("conflicts") == []
        check_every_vlan(shared, [10, 21, 100])
        frame = shared.frame("sender", tags=[20])
        assert exchange(shared, frame) == expected(20, frame, receivers={"far": 40})

    @pytest.mark.long_on_kernel
    def test_the_rfc_profile_sends_no_label_through_one(self, shared):
        shared.change(single_tag("s2") | {"profile": "rfc"})
        check_every_vlan(shared, [7, 100])
        frame = shared.frame("sender", tags=[10])
        assert exchange(shared, frame, ports=TRUNKS) == expected(10, frame, receivers={"beside": 11})


@pytest.mark.long
def test_in_the_rfc_profile_a_label_takes_the_longer_way_around_a_single_tag_rbridge(start_campus):
    port = {"vlans": "1,10", "labels": {"10": "100.7"}}
    campus = start_campus({
        "switches": ["s1", "s2", "s3", "s4", "s5"],
        "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s4"], ["s4", "s5"], ["s5", "s1"]],
        "hosts": {"sender": "s1", "far": "s3"},
        "config": single_tag("s2") | {"profile": "rfc", "ports": {"s1/sender": port, "s3/far": port}}})

    def way(to):
        frame = campus.frame("sender", to, tags=[10])
        arrived = exchange(campus, frame, ports=["s2/s1", "s2/s3", "s5/s1"])
        assert arrived.pop("far") == [frame]
        return list(arrived)

    campus.teach("far", campus.mac("far"), tags=[10])
    campus.settle()
    assert way("far") == way(frames.BROADCAST) == ["s5/s1"]
    campus.change({"rbridges": {}})
    assert way("far") == ["s2/s1"]


@pytest.mark.long
def test_five_thousand_labels_work_at_once_on_four_switches(start_campus, emulated):
    """Each host shares 1,250 labels with the next on the ring, and as many with the one before."""
    if emulated:
        pytest.skip("four switches on one emulated processor do not confirm so many rules in four minutes")
    count = 1250
    hosts = ["h1", "h2", "h3", "h4"]
    onward, back = range(2, 2 + count), range(2000, 2000 + count)

    def text(vlans):
        return f"{vlans[0]}-{vlans[-1]}"

    campus = start_campus({
        "switches": ["s1", "s2", "s3", "s4"],
        "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s4"], ["s4", "s1"]],
        "hosts": {host: f"s{host[1]}" for host in hosts},
        "config": {"holdingTime": 9, "maxStations": 10, "ports": {
            f"s{i + 1}/{host}": {"vlans": f"1,{text(onward)},{text(back)}",
                                 "labels": {text(onward): f"{i + 1}.0", text(back): f"{(i - 1) % 4 + 1}.0"}}
            for i, host in enumerate(hosts)}}}, wait=False)
    campus.wait_ready(timeout=240)
    assert campus.rest.get("status")["labels"] == 4 * count + 1

    for sender, receiver in zip(hosts, hosts[1:] + hosts[:1]):
        # A burst, its fence and a round of Hellos must fit a port's queue, which on BMv2 holds 64 frames.
        for start in range(0, count, 25):
            sent = [campus.frame(sender, tags=[vlan]) for vlan in onward[start:start + 25]]
            assert exchange(campus, *sent, sender=sender) == {
                receiver: sorted(retagged(frame, [vlan]) for frame, vlan in zip(sent, back[start:]))}
