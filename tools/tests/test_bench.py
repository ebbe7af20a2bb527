"""The arithmetic by which tools/bench judges a figure, and the checks that it makes of what it times."""
from collections import Counter
from contextlib import AbstractContextManager

import pytest

from trill_bench import dummy_campus, scale, store, tenant
from trill_bench.bond import interruption
from trill_bench.failover import lost_milliseconds
from trill_bench.processes import histogram_mib
from trill_bench.report import Figure, Row
from trill_bench.tenant_networks import TenantNetwork
from trill_lab import frames
from trill_lab.stream import Reception
from trill_lab.system import LabError


@pytest.mark.parametrize("ours, theirs, target, ratio, verdict", [
    ([1, 2, 90], [10], {"at_most": 0.25}, "1/5", "≤ 1/4: met"),
    ([11], [10], {"at_most": 1}, "1.1", "≤ 1: MISSED"),
    ([30], [10], {"at_least": 3.5}, "3", "≥ 3.5: MISSED"),
    ([300], [9000], {"limit": 200}, "1/30", "≤ 200 ms: MISSED"),
    ([0], [10], {"limit": 0}, "0", "≤ 0 ms: met"),
    ([1], [0], {"at_most": 5}, "inf", "≤ 5: MISSED"),
])
def test_a_target_bounds_the_ratio_of_the_medians(ours, theirs, target, ratio, verdict):
    row = Row("work", Figure(ours, "ms"), "peer", Figure(theirs, "ms"), **target)
    assert row.cells()[3:] == [ratio, verdict]


def test_a_lost_frame_counts_until_the_next_is_sent():
    seen = Reception([0, 1, 2, 5, 6, 7], Counter([0, 3, 5]))
    assert lost_milliseconds(seen, 0, 6) == 4000
    assert lost_milliseconds(seen, 6, 8) == 1000


def test_an_interruption_lasts_from_the_first_lost_frame_to_the_last_although_other_flows_arrive():
    seen = Reception([0, 1, 2, 3, 4, 5, 6], Counter([0, 2, 4, 5, 6]))
    assert interruption(seen, 0, 6) == 3000
    assert interruption(seen, 4, 6) == 0


class FakeTap(AbstractContextManager):
    def __init__(self, network, side):
        self.network, self.side, self.waiting = network, side, []

    def send(self, frame):
        if self.network.passes(self.network.sent_since_added, self.side):
            self.network.ends[1 - self.side].waiting.append(frame)
        if self.network.sent_since_added is not None:
            self.network.sent_since_added += 1

    def read(self):
        frames, self.waiting = self.waiting, []
        return frames

    def __exit__(self, *error):
        pass


class FakeNetwork(TenantNetwork):
    """`passes` takes the number of frames since the tenant was added, which is None before, and the sender."""

    def __init__(self, passes):
        self.passes = passes
        self.sent_since_added = None
        self.ends = [FakeTap(self, 0), FakeTap(self, 1)]

    def add_standing(self, numbers):
        raise NotImplementedError

    def add(self, number):
        self.sent_since_added = 0

    def remove(self, number):
        self.sent_since_added = None

    def wait_idle(self):
        pass

    def taps(self):
        return self.ends


@pytest.mark.parametrize("lost, ready", [(0, True), (1, False), (2, False)])
def test_a_tenant_was_ready_only_if_both_first_frames_arrived(lost, ready):
    assert tenant.measure(FakeNetwork(lambda sent, side: sent is not None and sent >= lost), 2).ready == ready


@pytest.mark.parametrize("passes, failure", [
    (lambda sent, side: sent is not None and side == 0, "waited 0 s for the frames of tenant 2"),
    (lambda sent, side: sent is not None and side == 1, "waited 0 s for the frames of tenant 2"),
    (lambda sent, side: sent is not None or side == 1, "before it was requested"),
])
def test_a_tenant_that_its_frames_do_not_prove_gives_no_time(passes, failure, monkeypatch):
    monkeypatch.setattr(tenant, "PATIENCE_SECONDS", 0)
    with pytest.raises(LabError, match=failure):
        tenant.measure(FakeNetwork(passes), 2)


def test_the_stored_tenants_share_no_endpoint_and_fit_the_default_limit_of_rules():
    endpoints = [(endpoint["port"], endpoint["vlan"]) for number in range(store.FULL.many + store.FULL.singles)
                 for endpoint in store.definition(number)["endpoints"]]
    assert len(set(endpoints)) == len(endpoints)
    assert all(2 <= vlan <= 4094 for _, vlan in endpoints)
    assert 7 * max(Counter(port.partition("/")[0] for port, _ in endpoints).values()) <= 100_000


def test_the_heap_is_the_total_of_the_histogram():
    assert histogram_mib("   1:   9   1048576  [B (java.base@17)\nTotal       20      3145728\n") == 3
    with pytest.raises(LabError, match="no total"):
        histogram_mib("java.io.IOException: No such process")


class FakeCampus(dummy_campus.DummyCampus):
    """`copies` takes a frame's sender, a host and whether it is a broadcast, and gives how many that host gets."""

    def __init__(self, folder, copies):
        super().__init__(folder, 10)
        self.copies = copies
        self.seen = {host: Counter() for host in self.leaves}

    def send(self, host, frame):
        for other, seen in self.seen.items():
            seen[frames.token(frame)] += self.copies(host, other, frame.startswith(frames.mac(frames.BROADCAST)))

    def received(self, host):
        return self.seen[host]


@pytest.mark.parametrize("copies, failure", [
    (lambda sender, host, broadcast: host not in (sender, "l1"), "4 frames, such as that from l8 to l1"),
    (lambda sender, host, broadcast: broadcast and host != sender, "12 frames"),
    (lambda sender, host, broadcast: 2 * (host != sender), "reached l1 2 time"),
    (lambda sender, host, broadcast: 1, "from l2 reached l2 1 time"),
])
def test_a_large_campus_is_proved_only_by_frames_that_arrive_once(copies, failure, tmp_path, monkeypatch):
    monkeypatch.setattr(dummy_campus, "PATIENCE_SECONDS", 0)
    FakeCampus(tmp_path, lambda sender, host, broadcast: host != sender).prove()
    with pytest.raises(LabError, match=failure):
        FakeCampus(tmp_path, copies).prove()


@pytest.mark.parametrize("switches, verdict", [(50, ""), (100, ""), (200, "≤ 4.5: MISSED")])
def test_the_targets_of_scale_are_for_four_times_the_switches(switches, verdict):
    first = scale.Results(50, {scale.REST: Figure([10], "%")})
    other = first if switches == 50 else scale.Results(switches, {scale.REST: Figure([46], "%")})
    assert [row.cells()[4] for row in scale.rows(other, first, [scale.REST])] == [verdict]
