"""The arithmetic by which tools/bench judges a figure."""
from collections import Counter

import pytest

from trill_bench.bond import interruption
from trill_bench.failover import lost_milliseconds
from trill_bench.report import Figure, Row
from trill_lab.stream import Reception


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
