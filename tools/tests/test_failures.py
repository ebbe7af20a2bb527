"""Switches and controllers that fail, and stations that flood. docs/failures.md says what each test expects."""
import re
import threading
import time
from contextlib import ExitStack, contextmanager

import pytest

from trill_lab import faults, frames, p4runtime, partition
from trill_lab.bmv2 import Bmv2Switch
from trill_lab.rest import ONOS
from trill_lab.system import wait_for
from trill_lab.traffic import Traffic

CAMPUS = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3], [s3, s1]]
    lans: {lan: {switches: [s1, s2]}, lan2: {switches: [s1, s2]}}
    hosts: {near: lan, other: lan2, far: s3}
    config:
      holdingTime: 2
      fenceAfter: 2
"""
GATE_TABLE = 1


def appoint(campus, *ports):
    faults.patch(campus.rest, {"appointments": [{"port": campus.port(port), "vlans": "1"} for port in ports]})
    for port in ports:
        wait_forwarding(campus, port)
    campus.wait_ready()


def forwarder(campus, port):
    link, = campus.rest.items(f"links?port={campus.port(port)}")
    return link["forwarders"][0]


def wait_forwarding(campus, port):
    expected = {"port": campus.port(port), "state": "forwarding"}
    wait_for(lambda: expected.items() <= forwarder(campus, port).items(),
             lambda: f"{port} to forward: {forwarder(campus, port)}", 60)


def problems(campus):
    return {each["code"]: each for each in campus.rest.get("status")["problems"]}


def cut_off(campus, switch):
    return partition.from_controllers(campus.controller, campus.switches[switch])


def ages(campus, switch):
    """The age and text of each rule."""
    dump = campus.network.ovs.ofctl("dump-flows", switch)
    return [(float(age), rest) for age, rest in re.findall(r"duration=([\d.]+)s, (.*)", dump)]


@contextmanager
def clean_traffic(campus):
    with Traffic(campus) as traffic:
        traffic.wait_flowing()
        yield traffic
        campus.wait_converged(trunks=len(campus.topology.trunks))
        traffic.wait_flowing()
    assert (traffic.duplicates, traffic.leaks) == ({}, {})


class TestSwitches:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(CAMPUS)

    def test_a_forwarder_that_loses_the_controller_is_fenced_and_then_replaced(self, campus):
        appoint(campus, "s1/lan", "s2/lan2")
        with clean_traffic(campus) as traffic, cut_off(campus, "s1"):
            wait_forwarding(campus, "s2/lan")
            traffic.wait_flowing()
            states = {each["device"]: each["state"] for each in campus.rest.items("rbridges")}
            assert states[campus.device("s1")] == "fenced"
            assert problems(campus)["switch-lost"]["subject"] == campus.device("s1")

    def test_one_that_forwards_for_two_lans_is_not_replaced_until_it_dies(self, campus):
        appoint(campus, "s1/lan", "s1/lan2")
        with clean_traffic(campus) as traffic:
            with cut_off(campus, "s1"):
                wait_for(lambda: "another shared LAN" in forwarder(campus, "s2/lan").get("reason", ""),
                         lambda: f"the reason for holding: {forwarder(campus, 's2/lan')}", 60)
                frame = campus.frame("near")
                # No fence, because that needs the slow path.
                with campus.watch() as seen:
                    seen.taps["near"].send(frame)
                    wait_for(lambda: seen.copies("other", frame), "the lost switch to bridge its LANs")
                assert forwarder(campus, "s2/lan2")["state"] == "waiting"
            campus.wait_converged()
            campus.switches["s1"].stop()
            wait_forwarding(campus, "s2/lan")
            wait_forwarding(campus, "s2/lan2")
            traffic.wait_flowing()
            campus.switches["s1"].start()

    @pytest.mark.needs_ovs("it reads the ages of OpenFlow rules")
    def test_a_switch_that_restarts_empty_opens_its_edge_last(self, campus):
        appoint(campus, "s1/lan", "s2/lan2")
        campus.switches["s3"].stop()
        campus.switches["s3"].start()
        wait_for(lambda: not campus.rest.get("status")["converged"], "the restart to be noticed")
        campus.wait_converged(trunks=3)
        edge = campus.topology.port("s3/far").number
        held = ages(campus, "s3")
        gates = [age for age, rule in held
                 if f"table={GATE_TABLE}," in rule and f"in_port={edge}," in rule and "write_metadata" in rule]
        hearing = [age for age, rule in held if "table=0," in rule]
        assert gates and max(gates) < min(hearing)
        campus.wait_ready()

    @pytest.mark.needs_ovs("it reads or changes OpenFlow tables")
    def test_a_switch_that_reconnects_in_the_middle_of_an_update_is_reconciled(self, campus):
        port = campus.port("s3/far")
        with clean_traffic(campus):
            faults.patch(campus.rest, {"ports": {port: {"vlans": "1-300"}}})
            wait_for(lambda: len(ages(campus, "s3")) > 500, "the update to begin", interval=0.01)
            with cut_off(campus, "s3"):
                faults.patch(campus.rest, {"ports": {port: None}})
        installation, = (each for each in campus.rest.items("installations") if each["device"] == campus.device("s3"))
        assert len(ages(campus, "s3")) == installation["rules"] < 500

    @pytest.mark.needs_ovs("it reads the datapath's cache")
    def test_a_cached_drop_of_one_carriage_label_covers_no_other(self, campus):
        """Open vSwitch could otherwise go on dropping a pair's unicast after a trunk has opened again."""
        unused = "in_port=LOCAL,dl_vlan=1,dl_type=0x8847,mpls_label=131073"
        trace = campus.network.ovs.appctl("ofproto/trace", "s1", f"{unused},dl_dst={campus.mac('near')}")
        assert "Datapath actions: drop" in trace
        assert re.search(r"^Megaflow: .*mpls_label=131073", trace, re.MULTILINE), trace

    def test_rules_that_vanish_from_a_switch_come_back(self, campus):
        if isinstance(switch := campus.switches["s3"], Bmv2Switch):
            switch.runtime.write(p4runtime.DELETE, switch.runtime.entries())
        else:
            campus.network.ovs.ofctl("del-flows", "s3")
        campus.wait_ready()

    @pytest.mark.needs_ovs("it runs ovs-vsctl")
    def test_a_full_table_is_reported_and_the_status_waits_for_the_rules(self, campus):
        vsctl = campus.network.ovs.vsctl
        port = campus.port("s3/far")
        limit = sum(f"table={GATE_TABLE}," in rule for _, rule in ages(campus, "s3")) + 2
        with clean_traffic(campus) as traffic:
            vsctl("--id=@t", "create", "Flow_Table", f"flow_limit={limit}", "overflow_policy=refuse",
                  "--", "set", "Bridge", "s3", f"flow_tables:{GATE_TABLE}=@t")
            faults.patch(campus.rest, {"ports": {port: {"vlans": "1-10"}}})
            problem = wait_for(lambda: problems(campus).get("rule-refused"), "the refusal to be reported")
            assert problem["subject"] == campus.device("s3") and "table is full" in problem["message"]
            answer = campus.rest.request("PATCH", "config?wait=true&timeout=1", {"trees": 1})
            assert answer.status == 202 and campus.device("s3") in answer.text
            traffic.wait_flowing()
            vsctl("clear", "Bridge", "s3", "flow_tables")
        assert "rule-refused" not in problems(campus)
        faults.patch(campus.rest, {"ports": {port: None}, "trees": None})

    @pytest.mark.needs_ovs("it runs ovs-vsctl")
    def test_switches_that_read_one_tag_are_named_with_the_remedy(self, campus):
        def named():
            return {each["subject"] for each in campus.rest.get("status")["problems"]
                    if each["code"] == "one-vlan-tag" and "vlan-limit=2" in each["message"]}

        def limit(tags):
            campus.network.ovs.vsctl("set", "Open_vSwitch", ".", f"other_config:vlan-limit={tags}")
            campus.network.ovs.tool("ovs-appctl", "-t", campus.network.ovs.folder / "vswitchd.ctl", "revalidator/purge")

        assert named() == set()
        limit(1)
        try:
            wait_for(lambda: named() == set(map(campus.device, campus.switches)), lambda: f"all, not {named()}")
        finally:
            limit(2)
        wait_for(lambda: not named(), "the problem to go")
        campus.wait_ready()

    def test_a_frame_that_onos_cannot_parse_does_not_cut_its_switch_off(self, campus):
        before = campus.rest.items("events?kind=rbridge")
        # An MPLS label stack with no end, and LLDP whose first TLV is longer than the frame.
        stack = frames.ethernet(campus.mac("far"), frames.BROADCAST, 0x8847, bytes(46))
        lldp = frames.ethernet(campus.mac("far"), "01:80:c2:00:00:0e", 0x88cc, b"\x03\xff" + bytes(44))
        campus.exchange("far", stack, lldp)
        campus.wait_ready()
        assert campus.rest.items("events?kind=rbridge") == before

    def test_network_configuration_is_kept_in_step_and_a_bad_one_is_shown(self, campus):
        path = ONOS + "network/configuration/apps/org.onosproject.trill/campus"
        good = campus.rest.get("config")
        wait_for(lambda: campus.rest.poll(path) == good, "the configuration to be copied")
        campus.rest.post(path, good | {"tres": 3})
        problem = wait_for(lambda: problems(campus).get("invalid-network-config"), "the mistake to be shown")
        assert "tres" in problem["message"] and campus.rest.get("config") == good
        campus.rest.post(path, good | {"trees": 3})
        wait_for(lambda: len(campus.rest.items("trees")) == 3, "the change to take effect")
        wait_for(lambda: not problems(campus), "the problem to go")

    def test_an_unsafe_setting_of_onos_is_named_with_the_remedy(self, campus):
        component = "org.onosproject.net.flow.impl.FlowRuleManager"
        campus.rest.post(f"{ONOS}configuration/{component}", {"allowExtraneousRules": "false"})
        try:
            problem = wait_for(lambda: problems(campus).get("rules-not-adopted"), "the setting to be named")
        finally:
            campus.rest.post(f"{ONOS}configuration/{component}", {"allowExtraneousRules": "true"})
        assert problem["message"].endswith(f"cfg set {component} allowExtraneousRules true")
        wait_for(lambda: not problems(campus), "the problem to go")

    def test_a_backup_brings_the_configuration_back(self, campus):
        backup, config = campus.rest.get("admin/backup"), campus.rest.get("config")
        faults.patch(campus.rest, {"maxStations": 7})
        assert campus.rest.request("PUT", "admin/backup", backup | {"format": backup["format"] + 1}).status == 400
        campus.rest.put("admin/backup?wait=true", backup)
        assert campus.rest.get("config") == config

    def test_rules_are_removed_only_when_asked_and_can_be_restored(self, campus):
        assert campus.rest.request("POST", "admin/remove-rules?wait=true").status == 200
        for name, switch in campus.switches.items():
            wait_for(lambda: not re.search("cookie=|group_id=|meter=| -> ", switch.dump()), f"{name} to be empty")
        assert "rules-removed" in problems(campus)
        campus.rest.post("admin/restore-rules")
        campus.wait_ready()


def test_with_no_controller_traffic_goes_on_and_new_cables_stay_shut(start_campus):
    campus = start_campus("""
        switches: [s1, s2, s3]
        trunks: [[s1, s2], [s2, s3], [s3, s1]]
        lans: {lan: {switches: [s1, s2]}}
        hosts: {near: lan, far: s3}
    """, down=["s3/s1", "s2/lan"])
    with clean_traffic(campus) as traffic, ExitStack() as outage:
        wait_for(lambda: campus.rest.get("status")["stations"] == 2, "the hosts to be learned")
        first = traffic.wait_flowing()
        # A switch that cannot report its carrier has it reported when ONOS is back.
        for each in campus.switches.values():
            outage.callback(each.carrier_changed)
        for node in campus.controller.nodes:
            outage.enter_context(faults.paused(node))
        for switch in campus.switches:
            outage.enter_context(cut_off(campus, switch))
        with campus.tap("s1/s3") as trunk, campus.tap("s2/lan", outgoing=True, incoming=False) as edge:
            campus.restore("s3/s1")
            campus.restore("s2/lan")
            # Longer than every timer of the protocol.
            end = first + int(3 * traffic.rate * 3)
            wait_for(lambda: traffic.wait_flowing() > end, "the traffic to go on")
            assert [frame for frame in trunk.read() + edge.read() if frames.token(frame)] == []
        assert traffic.lost(first, end) == {}


def test_a_station_that_floods_starves_neither_adjacencies_nor_another_tenant(start_campus):
    campus = start_campus("""
        switches: [s1, s2]
        trunks: [[s1, s2]]
        lans: {lan: {switches: [s1, s2]}}
        hosts: {noisy: {at: s1, tenant: red}, a: {at: s1, tenant: blue}, b: {at: lan, tenant: blue}}
        config:
          ports: {s1/noisy: {vlans: "9", untagged: 9, maxStations: 50}}
    """)
    source = campus.mac("noisy")
    igmp = bytes.fromhex("46c00020000000000102422d0a000001ef010101940400001600f9fcef010101")

    def burst():
        return [frames.frame(frames.new_mac()),
                frames.ethernet(source, "01:80:c2:00:00:41", 0x22f4, bytes.fromhex("831b01000f01000101") + bytes(40)),
                frames.ethernet(source, "01:80:c2:00:00:00", 38, bytes.fromhex("4242030000000000") + bytes(30)),
                frames.ethernet(source, "01:00:5e:01:01:01", frames.IPV4, igmp),
                campus.frame("noisy", ethertype=frames.LLC)]

    def flood(tap):
        deadline = time.monotonic() + 120
        while not stop.wait(0.004) and time.monotonic() < deadline:
            tap.send(*(frame for _ in range(3) for frame in burst()))

    stop = threading.Event()
    since = campus.rest.items("events")[0]["time"]
    with campus.tap("noisy") as tap:
        flooder = threading.Thread(target=flood, args=[tap])
        flooder.start()
        try:
            outlasted = time.monotonic() + 2 * campus.holding_time()
            wait_for(lambda: problems(campus).get("station-limit"), "the port's limit to be reached")
            while time.monotonic() < outlasted:
                newcomer = frames.new_mac()
                slow = campus.frame(newcomer, ethertype=frames.LLC)
                assert campus.exchange("a", slow) == {"b": [slow]}
                wait_for(lambda: campus.rest.items(f"stations?mac={newcomer}"), "a new station to be learned")
        finally:
            stop.set()
            flooder.join()
    assert len(campus.rest.items(f"stations?port={campus.port('s1/noisy')}")) <= 50
    upsets = [each for each in campus.rest.items("events")
              if each["time"] > since and each["subject"] != campus.port("s1/noisy")
              and each["kind"] in ("trunk", "drb", "forwarder", "rbridge")]
    assert upsets == []
