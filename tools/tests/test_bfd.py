"""Open vSwitch's BFD on the trunks of a running campus."""
import struct

import pytest

from trill_lab import bfd, frames
from trill_lab.system import wait_for

pytestmark = pytest.mark.needs_ovs("only it runs BFD")

#: No stall of the machine lasts as long, so a session fails only when a test makes it.
PATIENT = 25_000
NEAR, FAR = "s1/s2", "s2/s1"
TRIANGLE = """
switches: [s1, s2, s3]
trunks: [[s1, s2], [s2, s3], [s3, s1]]
hosts: {h1: s1, h2: s2}
config: {trees: 1, rbridges: {s1: {treeRootPriority: 65535}}}
"""


def trunk(campus):
    return next((link for link in campus.rest.items("links") if campus.port(NEAR) in link["ports"]), {})


def wait_down(campus, cause):
    def messages():
        return [each["message"] for each in campus.rest.get("status")["problems"] if each["code"] == "trunk-down"]

    wait_for(lambda: any(cause in message for message in messages()), lambda: f"'{cause}' in {messages()}")
    campus.settle(trunks=2)


def wait_in_use(campus, watchers):
    def is_in_use():
        link = trunk(campus)
        return link.get("carriesTrill") and link["watchedBy"] == watchers

    wait_for(is_in_use, lambda: f"{watchers} to watch {trunk(campus)}")
    campus.settle()


def assert_delivered(campus, across_the_trunk):
    for sender, receiver, entry in ("h1", "h2", FAR), ("h2", "h1", NEAR):
        sent = [campus.frame(sender), campus.frame(sender, receiver)]
        arrived = {name: len(copies) for name, copies in campus.exchange(sender, *sent, ports=[entry]).items()}
        assert arrived == {receiver: 2} | ({entry: 2} if across_the_trunk else {})


def bfd_frame(campus, sender, receiver):
    """It says that the session is down, and any session would believe it."""
    message = struct.pack("!BBBBIIIII", 0x20, 0x40, 3, 24, 1, 0, 10 ** 6, 10 ** 6, 0) + frames.new_token()
    udp = struct.pack("!HHHH", 49152, 3784, 8 + len(message), 0) + message
    header = struct.pack("!BBHIBBH4s4s", 0x45, 0, 20 + len(udp), 0, 255, 17, 0, b"\xa9\xfe\1\1", b"\xa9\xfe\1\0")
    return frames.ethernet(campus.mac(sender), campus.mac(receiver), frames.IPV4, header + udp)


class TestRunningCampus:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(TRIANGLE)

    def test_a_trunk_is_used_with_bfd_at_both_ends_or_at_neither(self, campus):
        wait_in_use(campus, ["probes"])
        bfd.turn_on(campus, [NEAR], PATIENT)
        wait_down(campus, f"BFD is on at {campus.port(NEAR)} and off at {campus.port(FAR)}")
        assert_delivered(campus, across_the_trunk=False)

        bfd.turn_on(campus, [FAR], PATIENT)
        bfd.wait_watching(campus, [NEAR, FAR])
        campus.settle()
        assert_delivered(campus, across_the_trunk=True)

        for end in NEAR, FAR:
            bfd.vsctl(campus, end, "clear", "bfd")
        wait_in_use(campus, ["probes"])

    def test_a_tenant_cannot_end_a_session_and_its_far_end_can(self, campus):
        bfd.turn_on(campus, [NEAR, FAR], PATIENT)
        bfd.wait_watching(campus, [NEAR, FAR])
        campus.settle()
        sent = bfd_frame(campus, "h1", "h2")
        arrived = campus.exchange("h1", sent, ports=[FAR])
        assert arrived["h2"] == [sent] and FAR in arrived
        assert bfd.failures(campus, [NEAR, FAR]) == {NEAR: 0, FAR: 0}

        # The far end says that the path has failed, while the cable still carries every probe.
        bfd.vsctl(campus, FAR, "set", "bfd:cpath_down=true")
        cause = f"BFD is down at {campus.port(NEAR)}"
        wait_down(campus, cause)
        assert_delivered(campus, across_the_trunk=False)
        wait_for(lambda: any(cause in each["message"] for each in campus.rest.items("events?kind=trunk")),
                 "an event that names BFD")


@pytest.mark.long
@pytest.mark.parametrize("medium", ["cable", "vxlan"])
def test_a_one_way_failure_ends_the_session_at_both_ends(start_campus, medium):
    campus = start_campus(TRIANGLE.replace("[[s1, s2],", f"[{{between: [s1, s2], over: {medium}}},"))
    bfd.turn_on(campus, [NEAR, FAR], 3000)
    bfd.wait_watching(campus, [NEAR, FAR])
    campus.cut(NEAR, one_way=True)
    wait_down(campus, f"BFD is down at {campus.port(NEAR)} and {campus.port(FAR)}")
    assert_delivered(campus, across_the_trunk=False)
    campus.restore(NEAR)
    wait_in_use(campus, ["bfd", "probes"])
    assert_delivered(campus, across_the_trunk=True)
