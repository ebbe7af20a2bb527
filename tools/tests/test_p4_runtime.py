"""The driver of P4 switches on BMv2: it keeps what it finds, repairs what is lost, and guesses nothing."""
import signal
from contextlib import contextmanager, suppress

import pytest

from test_upgrade import released  # noqa: F401
from trill_lab import karaf, p4runtime
from trill_lab.controller import substitute
from trill_lab.rest import ONOS
from trill_lab.system import LabError, wait_for
from trill_lab.traffic import Traffic

BDDP = 0x8942
ALL_ISIS_RBRIDGES = "01:80:c2:00:00:41"
L2_ISIS = 0x22F4
LABELLED = {"labels": {"1": "2.0"}}

TRIANGLE = {
    "switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s1"]],
    "hosts": {"h1": {"at": "s1"}, "h2": {"at": "s2"}, "h3": {"at": "s3"}},
    # The trunk from s1 to s2 is on no tree. A tree that moves pauses its floods, on any switch.
    "config": {"trees": 1, "rbridges": {"s3": {"treeRootPriority": 65000}},
               "ports": {f"s{n}/h{n}": LABELLED for n in (1, 2, 3)}}}


def installations(campus, key):
    return {each["device"]: each[key] for each in campus.rest.items("installations")}


def problems(campus):
    return {(each["code"], each["subject"]) for each in (campus.rest.poll("status") or {}).get("problems", [])}


def held(campus):
    """Every entry and group, without the counters."""
    return {name: [line.partition(" n_packets")[0] for line in switch.dump().splitlines()]
            for name, switch in campus.switches.items()}


def admitted(switch):
    """What the gates have counted. An entry that is deleted and inserted counts from 0 again."""
    return sum(each.table_entry.counter_data.packet_count for each in switch.runtime.entries("gates"))


@contextmanager
def losing_nothing(campus):
    with Traffic(campus) as traffic:
        traffic.wait_flowing()
        wait_for(lambda: campus.rest.get("status")["stations"] >= len(campus.hosts), "every host to be learned")
        campus.wait_converged()
        first = traffic.wait_flowing()
        yield
        lost = traffic.lost(first, traffic.wait_flowing())
    assert (lost, traffic.duplicates, traffic.leaks) == ({}, {}, {})


class TestTriangle:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(TRIANGLE, switch="bmv2")

    @pytest.mark.parametrize("event", ["restart", "reinstall"])
    def test_a_new_controller_loses_no_frame_and_writes_nothing(self, campus, event):
        with losing_nothing(campus):
            before, counted = held(campus), admitted(campus.switches["s1"])
            getattr(campus.controller, event)()
            campus.wait_converged(trunks=3)

        assert set(installations(campus, "written").values()) == {0}
        assert held(campus) == before
        assert admitted(campus.switches["s1"]) > counted > 0

    def test_lost_groups_sessions_and_entries_come_back(self, campus):
        runtime, before = campus.switches["s1"].runtime, held(campus)
        assert {line.split()[0] for line in before["s1"]} >= {"multicast_group_entry", "clone_session_entry"}

        runtime.write(p4runtime.DELETE, runtime.groups() + runtime.entries("gates"))
        wait_for(lambda: held(campus) == before, "s1 to be repaired")

        campus.settle()
        broadcast = campus.frame("h1")
        assert campus.exchange("h1", broadcast) == {"h2": [broadcast], "h3": [broadcast]}

    def test_a_changed_route_or_gate_is_modified_in_place(self, campus):
        s1 = campus.switches["s1"]
        with losing_nothing(campus):
            for cost in [10, 1] * 3:
                before, counted = held(campus)["s1"], admitted(s1)
                campus.change({"ports": {"s1/s2": {"cost": cost},
                                         "s1/h1": LABELLED | {"priorityMap": {"0": cost % 8}}}})
                changed = {line.partition("(")[0] for line in set(held(campus)["s1"]) - set(before)}
                assert changed >= {"gates", "routes"} and admitted(s1) >= counted > 0
        campus.change({})

    def test_a_switch_that_answers_no_read_confirms_nothing(self, campus):
        s1 = campus.switches["s1"]
        assert s1.runtime.entries("gates")
        s1.daemon.signal(signal.SIGSTOP)
        try:
            wait_for(lambda: ("session-failed", s1.device) in problems(campus), "the read to fail", 60)
            campus.rest.put("config", campus.merged({"ports": {"s1/h1": {"mode": "disabled"}}}))
            answer = campus.rest.request("PUT", "config?wait=true&timeout=15", campus.rest.get("config"))
            assert answer.status != 200 and not campus.rest.get("status")["converged"]
        finally:
            s1.daemon.signal(signal.SIGCONT)

        campus.wait_converged(trunks=3)
        assert not s1.runtime.entries("gates")
        campus.change({})
        campus.wait_ready()


def test_a_flood_of_frames_for_the_controller_costs_no_other_port_anything(start_campus):
    campus = start_campus(TRIANGLE | {
        "hosts": TRIANGLE["hosts"] | {host: {"at": "s1", "tenant": "other"} for host in ("loud", "quiet")},
        "config": {"ports": TRIANGLE["config"]["ports"] | {
            f"s1/{host}": {"labels": {"1": "3.0"}} for host in ("loud", "quiet")}}}, switch="bmv2")
    # Each kind has a budget of its own. At this rate, a read of the storage for each frame stops the traffic of h1.
    flood = [campus.frame("loud", ALL_ISIS_RBRIDGES, ethertype=L2_ISIS), campus.frame("loud", ethertype=BDDP),
             campus.slow_frame("loud")]
    events = len(campus.rest.items("events?kind=trunk"))
    rounds = 4 * campus.holding_time() * 10

    with campus.stream("h1", rate=10) as stream, campus.tap("loud") as tap:
        for _ in range(rounds):
            tap.send(*flood * 20, *flood[:1] * 180)
            stream.wait_flowing("h2", "h3", count=1)

    assert [(stream[host].lost, stream[host].duplicates) for host in ("h2", "h3")] == [(0, 0)] * 2
    assert len(campus.rest.items("events?kind=trunk")) == events
    assert {subject for _, subject in problems(campus)} <= {campus.port("s1/loud")}
    assert campus.rest.get("status")["trunks"] == 3


@pytest.mark.usefixtures("with_bmv2")
class TestUpgrade:
    # The LAN would loop if a reloaded switch opened its gate beside one that waits. The last switch waits for longer
    # than fenceAfter.
    CAMPUS = TRIANGLE | {
        "lans": {"lan1": {"switches": ["s1", "s2", "s3"]}},
        "hosts": TRIANGLE["hosts"] | {"h4": {"at": "lan1"}},
        "config": {"fenceAfter": 3,
                   "ports": TRIANGLE["config"]["ports"] | {f"s{n}/lan1": LABELLED for n in (1, 2, 3)}}}

    @pytest.fixture
    def controller(self):
        """The release cannot read what a later one has stored, so it gets an ONOS of its own."""
        with substitute("upgrade") as onos:
            yield onos

    @staticmethod
    def state(switch):
        """Whether the switch still has the old program, has the new one with its gate open, or is between them."""
        with suppress(LabError):
            switch.runtime.entries("multipath_routes")
            return "old"
        return "new" if switch.runtime.entries("gates") else "between"

    def test_the_first_releases_program_is_replaced_one_switch_at_a_time(
            self, start_campus, controller, released):  # noqa: F811
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(karaf, "OAR", released)
            campus = start_campus(self.CAMPUS, switch="bmv2")
        assert campus.rest.get(ONOS + "flows")["flows"] and campus.rest.get(ONOS + "groups")["groups"]
        assert set(map(self.state, campus.switches.values())) == {"old"}
        seen, codes = [], set()

        def upgraded():
            states = {name: self.state(switch) for name, switch in campus.switches.items()}
            codes.update(code for code, _ in problems(campus))
            if states not in seen:
                seen.append(states)
            return set(states.values()) == {"new"}

        with Traffic(campus) as traffic:
            first = traffic.wait_flowing()
            controller.reinstall()
            wait_for(upgraded, lambda: f"every switch to be refilled: {seen}", 180, 0.3)
            campus.wait_converged(trunks=3)
            lost = traffic.lost(first, traffic.wait_flowing())
            assert traffic.sample(8) == {}
        print(f"Lost {lost} at {traffic.rate} frames a second")

        assert max(list(states.values()).count("between") for states in seen) == 1
        assert "program-outdated" in codes
        assert [each for each in campus.rest.items("events") if each["kind"] in ("trunk", "forwarder")] == []
        assert (traffic.duplicates, traffic.leaks, problems(campus)) == ({}, {}, set())
        assert campus.rest.get(ONOS + "flows")["flows"] == campus.rest.get(ONOS + "groups")["groups"] == []
