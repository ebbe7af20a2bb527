"""What the slow path drops is counted, and named in the status."""
import time

import pytest

from trill_lab.system import wait_for

PPPOE = 0x8864
SLOW_PATH_COOKIE = "0x7a1200000000/0xffff00000000"
LOST = ("slow_path_metered", "slow_path_queue_full", "slow_path_rate_limited")


def send_at(rate, tap, sent):
    """In steps that the switch's socket can hold."""
    for start in range(0, len(sent), 30):
        tap.send(*sent[start:start + 30])
        time.sleep(30 / rate)


@pytest.mark.long
@pytest.mark.needs_ovs("a P4 switch carries every Ethertype")
def test_pppoe_beyond_the_slow_path_is_counted_and_named_and_learning_copies_are_only_counted(start_campus):
    campus = start_campus("""
        switches: [s1, s2]
        trunks: [[s1, s2]]
        hosts: {modem: s1, server: s2, stranger: s2}
        config:
          ports: {s2/stranger: {maxStations: 0}}
    """)

    def counters(port):
        return campus.rest.get(f"ports/{campus.port(port)}")["counters"]

    def named():
        return [each for each in campus.rest.get("status")["problems"] if each["code"] == "slow-path-drops"]

    def lost():
        return sum(count for name, count in counters("s1/modem").items() if name in LOST)

    def metered():
        """On all ports, also those of this leader's earlier campuses."""
        return campus.rest.get("status")["counters"].get("slow_path_metered", 0)

    def punted():
        """By the switch's own count, which leaves out what it was too busy to read."""
        port = campus.port("s1/modem").partition("/")[2]
        rules = campus.switches["s1"].ovs.ofctl("dump-flows", "s1", f"in_port={port},cookie={SLOW_PATH_COOKIE}")
        return int(rules.partition("n_packets=")[2].partition(",")[0])

    campus.settle()
    before, metered_before = punted(), metered()
    pppoe = [campus.frame("modem", "server", ethertype=PPPOE) for _ in range(4500)]
    with campus.watch() as seen:
        # It is never learned, so the controller is sent a copy of each frame.
        send_at(5000, seen.taps["stranger"], [campus.frame("stranger", "server") for _ in range(6000)])
        send_at(1500, seen.taps["modem"], pppoe)
        wait_for(lambda: counters("s2/stranger").get("learning_metered"), "dropped copies to be counted")
        wait_for(lambda: lost() and len(seen.copies("server", *pppoe)) + lost() == punted() - before,
                 lambda: f"each of {punted() - before} frames to arrive or be counted: "
                         f"{len(seen.copies('server', *pppoe))} arrived, {counters('s1/modem')}")
    problem, = named()
    assert problem["subject"] == campus.port("s1/modem") and "Ethertype 0x8864" in problem["message"]
    assert metered() - metered_before == counters("s1/modem")["slow_path_metered"] > 0

    wait_for(lambda: not named(), "the problem to go", 60, 0.5)
    frame = campus.frame("modem", "server", ethertype=PPPOE)
    assert campus.exchange("modem", frame) == {"server": [frame]}
