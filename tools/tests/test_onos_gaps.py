"""Where ONOS's OpenFlow providers report less, or later, than an application might expect.

They run on two nodes, with the lab's provider or with ONOS's own.
"""
import re
import time
from contextlib import ExitStack

import pytest

from openflow_relay import FLOW_POLL, MASTER_ROLE, NEW_METER, Relay
from trill_lab.controller import Controller, substitute
from trill_lab.karaf import Node
from trill_lab.rest import ONOS
from trill_lab.system import wait_for

# Seconds. After a burst of writes, ONOS polls no rules for about 20 of them.
PATIENCE = 60

# The Ethertypes and ports put 1,100 rules in the very first plan, and 1,000 in 2 s pause ONOS's polls. The VLANs add
# 9,000 more.
LARGE = {
    "switches": ["s1"],
    "hosts": {f"h{number}": "s1" for number in range(1, 33)},
    "config": {"ethertypes": list(range(0x7000, 0x7040)),
               "ports": {"s1/h1": {"vlans": "1-1000"}, "s1/h2": {"vlans": "1-1000"}}},
}


@pytest.fixture(scope="module")
def controller(request):
    """A cluster that is running is used. A single node makes way for one, since they need the same ports."""
    found = Controller()
    if found.running and len(found.nodes) > 1:
        yield found
        return
    with substitute("pair") as pair:
        pair.up(2, request.config.getoption("southbound"))
        yield pair


@pytest.fixture(scope="class")
def relays(controller):
    """By the node's name. The switch of a campus that starts now reaches each node through its relay."""
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        by_node = {node.name: stack.enter_context(Relay(node.openflow_port)) for node in controller.nodes}
        patch.setattr(Node, "openflow", property(lambda node: by_node[node.name].target))
        yield by_node


def roles(campus):
    return {"master": None, "backups": []} | campus.rest.get(f"{ONOS}mastership/{campus.device('s1')}/role")


def is_healthy(campus):
    status = campus.rest.get("status")
    return status["converged"] and not status["problems"]


def punt_meters(campus, host):
    """The meter of each rule by which the switch limits this host's frames to the controller."""
    port = campus.topology.port(f"s1/{host}").number
    return re.findall(rf"in_port={port} actions=meter:(\d+),CONTROLLER", campus.switches["s1"].dump())


def wait_metered(campus, host):
    """Until its port has as many such rules as that of h1, which no test disturbs."""
    wanted = len(wait_for(lambda: punt_meters(campus, "h1"), "the metered rules of h1's port", PATIENCE))
    wait_for(lambda: len(punt_meters(campus, host)) == wanted, f"the metered rules of {host}'s port")


def assert_unhealthy_until_polled(campus, relay, polls):
    last = relay.seen[FLOW_POLL] + polls

    def polled():
        assert not is_healthy(campus), "the status is healthy, and the switch lacks a port's rule"
        return relay.seen[FLOW_POLL] >= last

    wait_for(polled, "ONOS to poll the switch's rules", PATIENCE)


class TestMeters:
    @pytest.fixture(scope="class")
    def campus(self, relays, start_shared_campus):
        campus = start_shared_campus("{switches: [s1], hosts: {h1: s1, h2: s1, h3: s1, h4: s1, h5: s1}}",
                                     switch="ovs", wait=False, down=["s1/h3", "s1/h4", "s1/h5"])
        campus.wait_converged()
        wait_metered(campus, "h2")
        return campus

    @pytest.fixture
    def relay(self, campus, relays):
        """The master's."""
        return relays[roles(campus)["master"]]

    @staticmethod
    def assert_repaired_without_a_poll(campus, relay, fault, host):
        with relay.holding(FLOW_POLL):
            fault.close()
            wait_metered(campus, host)
        wait_for(lambda: is_healthy(campus), lambda: f"a healthy status: {campus.rest.get('status')}", PATIENCE)

    @pytest.mark.parametrize("host, withhold", [
        pytest.param("h3", lambda relay: relay.holding(NEW_METER), id="late"),
        pytest.param("h4", Relay.refusing_meters, id="refused")])
    def test_a_new_port_is_not_healthy_until_it_has_its_meters_and_rules(self, campus, relay, host, withhold):
        with ExitStack() as fault:
            fault.enter_context(withhold(relay))
            asked = relay.seen[NEW_METER]
            campus.restore(f"s1/{host}")
            wait_for(lambda: relay.seen[NEW_METER] > asked and not is_healthy(campus), "the port to be noticed")
            # Two polls are 5 s apart, which outlasts the port's first Holding Time.
            assert_unhealthy_until_polled(campus, relay, 2)
            assert punt_meters(campus, host) == []
            self.assert_repaired_without_a_poll(campus, relay, fault, host)

    def test_a_lost_meter_shows_in_the_status_until_its_rules_are_back(self, campus, relay):
        meter = punt_meters(campus, "h2")[0]
        with ExitStack() as fault:
            fault.enter_context(relay.refusing_meters())
            # The switch deletes the meter's rules with it, and tells nobody. Only a poll shows the loss.
            campus.switches["s1"].ovs.ofctl("del-meter", "s1", f"meter={meter}")
            polls = relay.seen[FLOW_POLL]
            wait_for(lambda: relay.seen[FLOW_POLL] > polls and not is_healthy(campus), "the status to show the loss",
                     PATIENCE)
            assert_unhealthy_until_polled(campus, relay, 1)
            assert meter not in punt_meters(campus, "h2")
            self.assert_repaired_without_a_poll(campus, relay, fault, "h2")

    def test_a_new_port_gets_its_meters_after_the_switch_has_left_a_standby(self, campus, relay):
        master = wait_for(lambda: roles(campus)["backups"] and roles(campus)["master"], "a standby")
        campus.switches["s1"].connect([relay.target])
        wait_for(lambda: not roles(campus)["backups"], "the standbys to give the switch up")
        campus.restore("s1/h5")
        wait_metered(campus, "h5")
        assert campus.wait_converged()["problems"] == []
        assert roles(campus)["master"] == master


class TestLargePlan:
    def test_a_new_switch_is_read_and_keeps_its_master(self, relays, start_campus):
        with ExitStack() as delay:
            for relay in relays.values():
                delay.enter_context(relay.holding(MASTER_ROLE))
            campus = start_campus(LARGE, switch="ovs", wait=False)
            master = wait_for(lambda: next((name for name in relays if relays[name].seen[MASTER_ROLE]), None),
                              "a node to claim the switch")
            # The switch is slow to accept its master, so that the first poll, 1 s after it has connected, is skipped.
            time.sleep(3)

        def installed():
            status = campus.rest.get("status")
            assert "switch-unread" not in [problem["code"] for problem in status["problems"]]
            assert roles(campus)["master"] == master
            return status["converged"] and status["labels"] == 1000

        wait_for(installed, "the plan to be installed", 2 * PATIENCE, 0.2)
        assert roles(campus)["backups"]
        frame = campus.frame("h1", tags=[1000])
        campus.settle()
        assert campus.exchange("h1", frame) == {"h2": [frame]}


@pytest.mark.scale
class TestManyMeters:
    def test_onos_adds_no_meter_again_when_the_answer_to_a_poll_has_several_parts(self, relays, start_campus):
        campus = start_campus("{switches: [s1], hosts: {h1: s1, h2: s1}}", switch="ovs")
        relay, device = relays[roles(campus)["master"]], campus.device("s1")
        for _ in range(1200):
            campus.rest.post(f"{ONOS}meters/{device}", {
                "deviceId": device, "unit": "PKTS_PER_SEC", "burst": True,
                "bands": [{"type": "DROP", "rate": 100, "burstSize": 100}]})

        def meters():
            return campus.rest.get(f"{ONOS}meters/{device}")["meters"]

        def wait_polled():
            age = max(each["life"] for each in meters())
            wait_for(lambda: max(each["life"] for each in meters()) > age, "a poll of the meters", 3 * PATIENCE, 2)

        wait_for(lambda: {each["state"] for each in meters()} == {"ADDED"}, "the meters", 5 * PATIENCE, 2)
        wait_polled()
        added = relay.seen[NEW_METER]
        wait_polled()
        wait_polled()
        assert relay.seen[NEW_METER] == added
        assert len(meters()) > 1200
