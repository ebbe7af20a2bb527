"""Priority queues on real switches, counted in frames: a congested trunk loses those of the lower priority."""
import json
import re
from pathlib import Path

import pytest
import yaml

from trill_lab import machine
from trill_lab.frames import BROADCAST, label_of, token
from trill_lab.system import ROOT, wait_for
from trill_lab.wire import real_trill

CAMPUS = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3]]
    hosts: {near: s1, mapped: s1, far: s3}
    config:
      ports:
        s1/near: {vlans: "1,10,20", labels: {"10": "100.7"}}
        s1/mapped: {vlans: "1,10", labels: {"10": "100.7"}, priorityMap: {"2": 6, "6": 2}}
        s3/far: {vlans: "1,10,20", labels: {"10": "100.7"}}
"""
LABELLED, PLAIN = 10, 20
TRANSIT, INGRESS = "s2/s3", "s1/s2"
#: In Mbit/s. A burst of `BURST` frames would take almost a second.
RATE, BURST = 0.1, 50
#: A fence of the lowest priority passes only when every queue has emptied.
FENCE = [1 << 13 | 1]


class Trunks:
    """Sets a campus's queues as an operator would, and sends frames from s1 to s3."""

    def __init__(self, campus, adapter, etc):
        self.campus = campus
        self.adapter = adapter
        self._etc = etc
        self._queued = None

    def queue_at(self, port):
        """Only that port has queues, or none."""
        if port != self._queued:
            option = f"{self._interface(port)}={RATE}" if port else "none"
            answer = json.loads(self.campus.run(
                "s1", "env", f"TRILL_SYSCONFDIR={self._etc}", ROOT / "tools/trillctl", "switch", "setup", "s1", "s2",
                "--queues", option, "--yes", "--json", "--timeout=60", timeout=180))
            assert [each for bridge in answer["bridges"] for each in bridge["queues"]] == ([option] if port else [])
            self._queued = port
            if port:
                depths = re.findall(r"limit (\d+)p", self.tc(port, "qdisc", "show"))
                assert min(map(int, depths)) >= 7, "these tests need Linux's default net.core.wmem_default, or more"

    def _interface(self, port):
        return self.campus.topology.port(port).interface

    def tc(self, port, *words, after=""):
        return self.campus.run(port.partition("/")[0], "tc", *words, "dev", self._interface(port), *after.split())

    def frames(self, count, priority, sender="near", destination="far", vlan=LABELLED, size=200, flows=1):
        return [self.campus.frame(sender, destination, tags=[priority << 13 | vlan], size=size, port=2 * (n % flows))
                for n in range(count)]

    def losses(self, low, high, sender="near", **shape):
        """How many frames of each priority are lost in three bursts of the low, each around four of the high."""
        # The kernel may lose the first frames of a flow that it has not cached.
        self.campus.exchange(sender, *(frame for priority in (low, high) for frame in self.frames(
            shape.get("flows", 1), priority, sender, **shape)), tags=FENCE)
        lost = [0, 0]
        for _ in range(3):
            lows, highs = self.frames(2 * BURST, low, sender, **shape), self.frames(4, high, sender, **shape)
            arrived = self.campus.exchange(sender, *lows[:BURST], *highs, *lows[BURST:], tags=FENCE)["far"]
            tokens = set(map(token, arrived))
            assert len(tokens) == len(arrived)
            for index, sent in enumerate((lows, highs)):
                lost[index] += sum(token(frame) not in tokens for frame in sent)
        return lost

    def order(self, sent, sender="near"):
        """The frames, in the order in which they arrive if all wait behind large ones of the highest priority.

        Each queue may send one frame a minute out of turn, so the place of its first frame tells nothing.
        """
        first = self.frames(6, 7, sender, size=1400)
        if self.campus.network.on_kernel:
            # A flow that the kernel has not cached would reach its queue late.
            self.campus.exchange(sender, first[0], *sent, tags=FENCE)
        with self.campus.watch() as watch:
            watch.taps[sender].send(*first, *sent)
            wait_for(lambda: len(watch.copies("far", *sent)) == len(sent), "every frame to arrive")
            by_token = {token(frame): frame for frame in sent}
            return [by_token[token(copy)] for copy in watch.copies("far", *sent)]


@pytest.fixture(scope="class", params=[
    pytest.param(("ovs", False), id="userspace"),
    pytest.param(("ovs", True), id="userspace-adapter", marks=pytest.mark.long),
    pytest.param(("kernel", False), id="kernel", marks=pytest.mark.long),
    pytest.param(("kernel", True), id="kernel-adapter", marks=pytest.mark.long)])
def trunks(request, start_shared_campus, tmp_path_factory):
    kind, adapter = request.param
    if kind == "kernel" and not isinstance(machine.machine(), machine.Guest):
        pytest.skip("setup would list a module in this machine's own /etc")
    campus = start_shared_campus(CAMPUS, kind)
    # With the lab's larger MTU, the user-space datapath would have room for queues of only three frames.
    for port in TRANSIT, INGRESS:
        campus.set_mtu(port, 1540)
    if adapter:
        real_trill(campus)
    if kind == "kernel":
        campus.network.kernel.machine.copy_in(ROOT / "tools/trillctl", ROOT / "tools/onos_trill",
                                              Path(yaml.__file__).parent)
    # With the fences' VLAN 1, the hosts are eight stations.
    for host, vlans in ("near", (LABELLED, PLAIN)), ("mapped", (LABELLED,)), ("far", (LABELLED, PLAIN)):
        campus.exchange(host, *(campus.frame(host, tags=[vlan]) for vlan in vlans))
    wait_for(lambda: len(list(campus.rest.items("stations"))) == 8, "the hosts to be learned")
    campus.settle()
    return Trunks(campus, adapter, tmp_path_factory.mktemp("etc"))


@pytest.mark.needs_ovs("it sets Open vSwitch's queues. test_p4.py has those of BMv2")
class TestCongestion:
    @pytest.mark.parametrize("destination, vlan", [("far", LABELLED), ("far", PLAIN), (BROADCAST, LABELLED)])
    def test_transit_loses_only_the_lower_priority(self, trunks, destination, vlan):
        trunks.queue_at(TRANSIT)
        low, high = trunks.losses(3, 4, destination=destination, vlan=vlan)
        assert low > 0 and high == 0

    def test_the_first_tag_counts_and_not_the_second(self, trunks):
        trunks.queue_at(TRANSIT)
        frame, = trunks.frames(1, 2, "mapped")
        copy, = trunks.campus.exchange("mapped", frame, ports=["s3/s2"], tags=FENCE)["s3/s2"]
        assert [tag >> 13 for tag in label_of(copy)] == [6, 2]
        low, high = trunks.losses(6, 2, "mapped")
        assert low > 0 and high == 0
        # Separate queues would give that result by either tag. The order shows which queue is served first.
        lowered, raised = trunks.frames(3, 6, "mapped"), trunks.frames(3, 2, "mapped")
        assert trunks.order([*lowered, *raised], "mapped")[-2:] == lowered[1:]

    def test_priorities_are_served_strictly_and_1_is_below_0(self, trunks):
        trunks.queue_at(TRANSIT)
        pairs = {priority: trunks.frames(2, priority) for priority in (1, 0, 2, 3, 4, 5, 6)}
        arrived = trunks.order([frame for pair in pairs.values() for frame in pair])
        assert sorted(pairs, key=lambda priority: arrived.index(pairs[priority][1])) == [6, 5, 4, 3, 2, 0, 1]

    def test_the_flow_hash_gives_priority_0_no_advantage(self, trunks):
        trunks.queue_at(TRANSIT)
        flows = trunks.frames(32, 0, flows=32)
        copies = trunks.campus.exchange("near", *flows, ports=["s2/s1"], tags=FENCE)["s2/s1"]
        # An adapter takes the hash out before the frame is queued.
        assert trunks.adapter or max(label_of(copy)[0] >> 13 for copy in copies) > 2
        hashed, higher = trunks.frames(6, 0, flows=6), trunks.frames(2, 2)
        # A switch need not keep different flows in order.
        assert set(trunks.order([*hashed, *higher])[-5:]) <= set(hashed)
        low, high = trunks.losses(0, 2, flows=6)
        assert low > 0 and high == 0

    def test_the_campuss_own_frames_take_the_control_queue(self, trunks):
        trunks.queue_at(TRANSIT)

        def counts():
            shown = trunks.tc(TRANSIT, "-s", "class", "show")
            found = re.findall(r":(\d) parent .*\n Sent \d+ bytes (\d+)", shown)
            return {int(queue): int(sent) for queue, sent in found}

        before, left = counts(), []
        with trunks.campus.tap(TRANSIT, outgoing=True, incoming=False) as tap:
            def each_kind_has_left():
                left.extend(tap.read())
                return all(any(sign in frame[:40] for frame in left)
                           for sign in (b"\x22\xf4", b"\x88\xb6", bytes.fromhex("035452494c4d")))

            wait_for(each_kind_has_left, "a Hello, a probe and a test frame", 60)
        assert [queue for queue, sent in counts().items() if sent > before[queue]] == [9]

    def test_ingress_queues_by_the_mapped_priority_too(self, trunks):
        trunks.queue_at(INGRESS)
        low, high = trunks.losses(6, 2, "mapped")
        assert low > 0 and high == 0

    def test_without_the_queues_the_higher_priority_is_lost_too(self, trunks):
        trunks.queue_at(None)
        trunks.tc(TRANSIT, "qdisc", "add", after=f"root tbf rate {RATE}mbit burst 1600 limit 3200")
        try:
            low, high = trunks.losses(3, 4)
        finally:
            trunks.tc(TRANSIT, "qdisc", "del", after="root")
        assert low > 0 and high > 0
