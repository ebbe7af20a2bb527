"""No tag that a station sends puts its frame in another tenant's VLAN. These tests run on both datapaths."""
import itertools
import os

import pytest
from isolation import BLUE, RED, both_paths, give, wait_forwarding, wait_problem

from trill_lab import frames
from trill_lab.frames import Tap
from trill_lab.system import wait_for

#: Each guest is in VLAN 20 of a bridge. The port of "guest" has red untagged, that of "lodger" has VLAN 1 untagged,
#: and that of "visitor" is only blue's.
CAMPUS = """
    switches: [s1, s2]
    trunks: [[s1, s2]]
    hosts:
      red1: s1
      bare: s1
      blue1: s1
      plain1: s1
      red2: s2
      blue2: s2
      plain2: s2
      guest: {at: s2, vlan: 20}
      lodger: {at: s2, vlan: 20}
      visitor: {at: s2, vlan: 20}
    config:
      ports: {s2/lodger: {vlans: "1"}}
"""
GUESTS = ("guest", "lodger", "visitor")
BLUES = {"blue1", "blue2", *GUESTS}
S_TAGS = ("88a8", "9100", "9200", "9300")
#: Few enough that the slow path's meter drops none.
AT_ONCE = 24


def stacked(frame, *tags):
    """Takes tags such as "88a8:20", outermost first."""
    return frame[:12] + b"".join(bytes.fromhex(tag[:4]) + int(tag[5:]).to_bytes(2, "big") for tag in tags) + frame[12:]


def inner_stacks(own):
    """Stacks that end in a tag of blue's VLAN."""
    last = [f"{kind}:{BLUE}" for kind in ("8100", *S_TAGS)]
    before = [f"8100:{BLUE}", f"8100:{own}", "8100:0", "88a8:0"]
    return [*([tag] for tag in last), *itertools.product(before, last[:2]), ["8100:0", "8100:0", last[0]]]


def bridge_tap(guest):
    """The port of a guest's bridge that leads to the campus."""
    return Tap(os.getpid(), f"{guest}-out")


class TestTags:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        for guest in GUESTS:
            # The lab's two rules give way to Open vSwitch's own VLAN-aware bridging.
            ovs = campus.network.state.ovs
            ovs.vsctl("set", "Port", f"{guest}-in", f"tag={BLUE}")
            ovs.ofctl("replace-flows", f"{guest}-tag", "-", stdin="actions=NORMAL\n")
        give(campus, "red", RED, ["s1/red1", "s2/red2"], untagged=["s1/bare", "s2/guest"])
        give(campus, "blue", BLUE, ["s1/blue1", "s2/blue2", *(f"s2/{guest}" for guest in GUESTS)])
        campus.wait_converged()
        campus.fence("red1", ["red2", "bare"], [RED])
        campus.fence("blue1", sorted(BLUES - {"blue1"}), [BLUE])
        campus.fence("plain1", ["plain2"])
        campus.settle()
        return campus

    @pytest.mark.parametrize("tags", [[], [0], [1], [BLUE]], ids=str)
    def test_a_frame_outside_its_tenants_vlan_reaches_nobody(self, campus, tags):
        sent = both_paths(campus, "red1", tags=tags)
        assert campus.exchange("red1", *sent, witnesses=["red2"], tags=[RED]) == {}

    def test_vlan_1_does_not_reach_a_port_that_only_tenants_use(self, campus):
        sent = both_paths(campus, "plain1")
        arrived = campus.exchange("plain1", *sent, witnesses=["plain2"])
        assert {host: sorted(copies) for host, copies in arrived.items()} == {"plain2": sorted(sent)}
        wait_forwarding(campus, RED, "s1/red1", "s1/bare")

    @pytest.mark.parametrize("kind", ["8100", "88a8"])
    def test_the_bridges_read_either_tag_as_their_guests_vlan(self, campus, kind):
        frame = campus.frame(frames.new_mac())
        with campus.watch() as seen, campus.tap("s2/guest") as port:
            port.send(stacked(frame, f"{kind}:{BLUE}"))
            assert wait_for(lambda: seen.copies("guest", frame), "the guest to get the frame") == [frame]

    def test_fifty_frames_with_three_tags_miss_the_guests(self, campus):
        sent = [stacked(campus.frame("red1"), "8100:1", "8100:20", "88a8:20") for _ in range(50)]
        assert campus.exchange("red1", *sent, witnesses=["red2"], tags=[RED]) == {}

    @pytest.mark.parametrize("sender, outer, own, witness", [
        ("red1", ["8100:10"], RED, "red2"), ("bare", [], RED, "red2"), ("bare", ["8100:0"], RED, "red2"),
        ("plain1", ["8100:1"], 1, "plain2")], ids=["tagged", "untagged", "priority-tagged", "VLAN 1"])
    def test_no_stack_of_tags_is_read_as_blues_vlan(self, campus, sender, outer, own, witness):
        sent = [stacked(frame, *outer, *inner) for inner in inner_stacks(own) for frame in both_paths(campus, sender)]
        received = set()
        with bridge_tap("guest") as shared, bridge_tap("lodger") as plain:
            for first in range(0, len(sent), AT_ONCE):
                received |= campus.exchange(sender, *sent[first:first + AT_ONCE], witnesses=[witness],
                                            tags=[own]).keys()
            tokens = {frames.token(frame) for frame in sent}
            on_cables = [frame for frame in shared.read() + plain.read() if frames.token(frame) in tokens]

        assert witness in received and not received & BLUES
        # This bridge takes 9100 for an Ethertype, but others take it for a tag.
        assert [frame.hex() for frame in on_cables if frame[12:14].hex() in S_TAGS] == []

    def test_an_s_tag_reaches_only_the_tenants_tagged_ports_and_the_loss_is_reported(self, campus):
        frame = campus.frame("red1")
        arrived = campus.exchange("red1", stacked(frame, "8100:10", "8100:20", "88a8:20"),
                                  witnesses=["red2", "bare"], tags=[RED])
        assert arrived == {"red2": [stacked(frame, "8100:10", "88a8:20")]}
        wait_problem(campus, "nested-tag", "s1/red1")
        assert campus.rest.get("tenants/blue")["health"] == "healthy"
