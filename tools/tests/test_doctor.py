"""Plants faults in one campus, one at a time. Doctor must name the place of each, and nothing else.

The sections of docs/troubleshooting.md run while the fault that they describe is planted.
"""
import base64
import json
import os
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from attachment import wait_aggregated
from fake_node import refusing_address
from guide import Guide
from isolation import HELLO, relay, send
from trill_lab.karaf import APPLICATION
from trill_lab.rest import ONOS, VIEWER
from trill_lab.system import ROOT, wait_for

# A square with s5 behind a single trunk. The LAN has a standby port, spare has never had a cable, and off is disabled.
CAMPUS = """
    switches: [s1, s2, s3, s4, s5]
    trunks: [[s1, s2], [s2, s3], [s3, s4], [s4, s1], [s4, s5]]
    lans: {lan: {switches: [s2, s4]}}
    hosts:
      red1: {at: s1, tap: vnet1, tenant: red}
      red3: {at: s3, tap: vnet3, tenant: red}
      red5: {at: s5, tenant: red}
      blue3: {at: s3, tenant: blue}
      desk: {at: lan, tenant: blue}
      srv: {at: [s1, s2], bond: lacp, tenant: blue}
      plain1: s1
      plain3: s3
      spare: {at: s5, tenant: spare}
      shut: {at: s5, tenant: shut}
    config:
      rbridges: {s1: {name: s1}, s2: {name: s2}, s3: {name: s3}, s4: {name: s4}, s5: {name: s5}}
      ports:
        s1/red1: {edge: true}
        s3/red3: {edge: true}
        s5/red5: {edge: true}
        s3/blue3: {edge: true}
        s1/srv: {edge: true}
        s2/srv: {edge: true}
        s5/shut: {mode: disabled}
"""
LABELS = {"red": "100.1", "blue": "200.1"}
PORTS = {"red": ["s1/red1", "s3/red3", "s5/red5"], "blue": ["s3/blue3", "s2/lan", "s4/lan", "s1/srv", "s2/srv"]}
OTHER = "org.example.firewall"
PATH = f"{ROOT / 'tools'}:{os.environ['PATH']}"
#: The page's commands run with `set -e`, and those that find a fault exit with 1.
FINDING_IS_NO_ERROR = 'trillctl() { command trillctl "$@" || [ $? = %d ]; }\n'


def tenant(campus, name, changes=None):
    """`changes` has further keys for the endpoints on some ports."""
    return {"label": LABELS[name], "endpoints": [
        {"port": campus.port(port), "vlan": 10, "untagged": True} | (changes or {}).get(port, {})
        for port in PORTS[name]]}


def shell(campus, line, login=VIEWER):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("ONOS_")}
    return subprocess.run(["bash", "-c", line], capture_output=True, text=True, timeout=400, env=environment | {
        "PATH": PATH, "ONOS_URL": campus.rest.url, "ONOS_WEB_USER": login[0], "ONOS_WEB_PASS": login[1]})


def doctor(campus, words=""):
    """Runs as a viewer, with time for everything."""
    done = shell(campus, f"trillctl doctor --json --timeout 300 {words}")
    assert done.stdout, done.stderr
    report = json.loads(done.stdout)
    assert done.returncode == (1 if report["findings"] else 0) and not report["leftOut"], done
    return report


def wait_findings(campus, *wanted, words=""):
    """Waits until doctor has just these findings, each given as its code and the names of its place."""
    last = []

    def agrees():
        last[:] = doctor(campus, words)["findings"]
        found = sorted((each["code"], *each["place"]["names"]) for each in last)
        print("doctor", words, "found", found)
        return found == sorted(wanted)

    wait_for(agrees, lambda: f"doctor to find {wanted}, and not {json.dumps(last, indent=1)}", 120)
    return last


def number(campus, port):
    """Doctor gives a tap by its number too."""
    return campus.rest.get(f"ports/{campus.port(port)}")["port"]


def trunk(campus, port):
    near = campus.topology.port(port)
    return sorted(campus.port(str(end)) for end in (near, campus.topology.far_end(near)))


def teach_red(campus):
    """Frames to known stations take every equal-cost path, and not only the label's tree."""
    for host in ("red1", "red3", "red5"):
        campus.teach(host, campus.mac(host))


def run_section(campus, heading, folder, failure=1, **variables):
    guide = Guide("troubleshooting.md", {"ONOS_URL": campus.rest.url, "PATH": PATH})
    guide.run(heading, folder, before=FINDING_IS_NO_ERROR % failure, **variables)


# Each fault yields the finding that it must give, and is repaired afterwards.

@contextmanager
def pulled(campus, port, *finding):
    campus.cut(port)
    try:
        yield finding
    finally:
        campus.restore(port)


@contextmanager
def changed(campus, path, body, before):
    campus.rest.request("PUT", path, body)
    try:
        yield
    finally:
        campus.rest.put(path, before)


def changed_tenant(campus, name, changes):
    return changed(campus, f"tenants/{name}", tenant(campus, name, changes), tenant(campus, name))


@contextmanager
def rule_in_switch(campus, switch, match):
    """ONOS does not list such a rule, so the status knows nothing of it."""
    ovs = campus.switches[switch].ovs
    ovs.ofctl("add-flow", switch, f"priority=60000,{match},actions=drop")
    try:
        campus.switches[switch].settle()
        yield
        assert campus.rest.get("status")["problems"] == []
    finally:
        ovs.ofctl("--strict", "del-flows", switch, f"priority=60000,{match}")
        campus.switches[switch].settle()


def one_of_several_trunks_is_pulled(campus):
    return pulled(campus, "s1/s2", "trunk-down", *trunk(campus, "s1/s2"))


def the_only_trunk_to_a_switch_is_pulled(campus):
    return pulled(campus, "s4/s5", "trunk-down", *trunk(campus, "s4/s5"))


def a_tenants_port_is_pulled(campus):
    return pulled(campus, "s3/blue3", "port-down", campus.port("s3/blue3"))


def a_leg_of_a_bond_is_pulled(campus):
    return pulled(campus, "s2/srv", "port-down", campus.port("s2/srv"))


def the_forwarder_of_a_lan_is_pulled(campus):
    port, = (each for each in ("s2/lan", "s4/lan") if campus.rest.get(f"ports/{campus.port(each)}")["forwarding"])
    return pulled(campus, port, "port-down", campus.port(port))


@contextmanager
def a_guests_tap_is_gone(campus):
    former = campus.network.remove_tap("red1")
    try:
        yield "port-absent", campus.port("s1/red1")
    finally:
        campus.network.add_tap("red1", former)


@contextmanager
def a_guest_is_in_the_wrong_vlan(campus):
    """The repair is to enable that VLAN, which doctor sees without waiting for the drops to age."""
    with campus.stream("red3", rate=5, tags=[11], witnesses=[]):
        yield "wrong-vlan", number(campus, "s3/red3")
        assert campus.rest.get("status")["problems"] == []
    campus.change({"ports": {"s3/red3": {"edge": True, "vlans": "11"}}})


@contextmanager
def a_guest_is_in_the_wrong_vlan_for_a_while(campus):
    with campus.stream("red5", rate=5, tags=[12], witnesses=[]):
        yield "wrong-vlan", campus.port("s5/red5")


@contextmanager
def a_rule_drops_one_label_on_one_trunk(campus):
    teach_red(campus)
    with rule_in_switch(campus, "s3", f"in_port={campus.topology.port('s3/s2').number},dl_vlan=100"):
        yield "frames-lost", *trunk(campus, "s2/s3")


@contextmanager
def a_trunk_drops_large_frames(campus):
    campus.set_size_limit("s3/s4", 1400)
    try:
        yield "size-lost", *trunk(campus, "s3/s4")
        assert campus.rest.get("status")["problems"] == []
    finally:
        campus.set_size_limit("s3/s4", None)


@contextmanager
def a_request_conflicts(campus):
    taken = tenant(campus, "red")
    taken["endpoints"].append({"port": campus.port("s3/blue3"), "vlan": 10, "untagged": True})
    with changed(campus, "tenants/red", taken, tenant(campus, "red")):
        yield "request-refused", "red"


@contextmanager
def a_port_is_given_twice(campus):
    by_name = f"{campus.device('s3')}/{campus.topology.port('s3/blue3').interface}"
    campus.rest.request("PUT", "tenants/green", {"endpoints": [{"port": by_name, "vlan": 10, "untagged": True}]})
    try:
        yield "port-ambiguous", campus.port("s3/blue3")
    finally:
        campus.rest.delete("tenants/green")


@contextmanager
def a_station_invents_addresses(campus):
    with changed_tenant(campus, "red", {"s5/red5": {"maxStations": 2}}):
        campus.settle()
        send(campus, "red5", *(campus.frame(f"02:00:00:00:55:0{each}") for each in range(4)))
        yield "station-limit", campus.port("s5/red5")


@contextmanager
def onos_holds_an_invalid_document(campus):
    path = f"{ONOS}network/configuration/apps/{APPLICATION}/campus"
    good = campus.rest.get("config")
    wait_for(lambda: campus.rest.poll(path) == good, "ONOS's copy of the configuration")
    campus.rest.post(path, good | {"trees": 99})
    try:
        yield "invalid-network-config", f"apps/{APPLICATION}/campus"
    finally:
        campus.rest.post(path, good)


@contextmanager
def a_port_sends_its_frames_back(campus):
    with relay(campus, {"plain1": "plain1"}, lambda frame: frame[12:14] == HELLO or frame[16:18] == HELLO):
        yield "loop-detected", campus.port("s1/plain1")


@contextmanager
def a_switch_dies(campus):
    campus.switches["s2"].stop()
    try:
        yield "switch-lost", campus.device("s2")
    finally:
        campus.switches["s2"].start()


@contextmanager
def a_trunk_fails_silently(campus):
    campus.cut("s4/s1", silent=True)
    try:
        yield "trunk-down", *trunk(campus, "s4/s1")
    finally:
        campus.restore("s4/s1")


@contextmanager
def a_trunks_mtu_is_too_small(campus):
    campus.set_mtu("s4/s5", 1500)
    try:
        yield "trunk-mtu", *trunk(campus, "s4/s5")
    finally:
        campus.set_mtu("s4/s5", 1700)


@contextmanager
def a_rule_drops_one_label_in_a_switch(campus):
    teach_red(campus)
    with rule_in_switch(campus, "s3", "table=60,dl_vlan=100"):
        yield "frames-lost", campus.device("s3")


@contextmanager
def another_application_drops_a_trunks_frames(campus):
    campus.rest.post(f"{ONOS}flows/{campus.device('s3')}?appId={OTHER}", {
        "priority": 60000, "isPermanent": True, "deviceId": campus.device("s3"), "treatment": {"instructions": []},
        "selector": {"criteria": [{"type": "IN_PORT", "port": campus.topology.port("s3/s2").number}]}})
    try:
        yield "foreign-rules", campus.device("s3")
    finally:
        campus.rest.delete(f"{ONOS}flows/application/{OTHER}")


@contextmanager
def a_lan_has_two_labels(campus):
    with changed_tenant(campus, "blue", {"s4/lan": {"vlan": 30, "untagged": False}}), ExitStack() as stack:
        campus.rest.request("PUT", "tenants/green", {"endpoints": [
            {"port": campus.port("s4/lan"), "vlan": 10, "untagged": True}]})
        stack.callback(campus.rest.delete, "tenants/green")
        yield "label-mismatch", campus.port("s4/lan")


@contextmanager
def a_station_uses_another_address(campus):
    with changed_tenant(campus, "red", {"s5/red5": {"macs": [campus.mac("red5")]}}):
        campus.settle()
        wait_findings(campus)
        send(campus, "red5", campus.frame("02:00:00:00:66:01"))
        yield "unbound-source", campus.port("s5/red5")


@contextmanager
def a_tenant_names_a_switch_that_is_not_there(campus):
    campus.rest.put("tenants/green", {"endpoints": [{"port": "of:00000000000000ff/1", "vlan": 10}]})
    try:
        yield "switch-absent", "of:00000000000000ff"
    finally:
        campus.rest.delete("tenants/green")


@contextmanager
def all_rules_are_removed(campus):
    campus.rest.post("admin/remove-rules")
    try:
        yield ("rules-removed",)
    finally:
        campus.rest.post("admin/restore-rules")


def fault(plant, tenants=None, section=None, marks=()):
    return pytest.param(plant, tenants, section, id=plant.__name__, marks=marks)


LONG = pytest.mark.long
OPENFLOW_RULE = pytest.mark.needs_ovs("it adds an OpenFlow rule")
FAULTS = [
    fault(one_of_several_trunks_is_pulled, []),
    fault(the_only_trunk_to_a_switch_is_pulled, ["red"], "Some stations are cut off from the others"),
    fault(a_leg_of_a_bond_is_pulled, ["blue"], "A bonded server uses only one leg"),
    fault(the_forwarder_of_a_lan_is_pulled, ["blue"]),
    fault(a_guests_tap_is_gone, ["red"], marks=pytest.mark.needs_ovs("BMv2 cannot remove a port while it runs")),
    fault(a_guest_is_in_the_wrong_vlan, ["red"], "One guest reaches nobody"),
    fault(a_rule_drops_one_label_on_one_trunk, ["red"], "Some flows are lost, and the status is healthy",
          OPENFLOW_RULE),
    fault(a_trunk_drops_large_frames, None, "Small packets pass, and large ones do not"),
    fault(a_request_conflicts, ["red"], "A tenant is FAILED, or stays INSTALLING"),
    fault(a_port_is_given_twice, ["blue", "green"]),
    fault(a_station_invents_addresses, ["red"]),
    fault(onos_holds_an_invalid_document, []),
    fault(a_port_sends_its_frames_back, [], "A port has carrier, but passes nothing"),
    fault(a_tenants_port_is_pulled, ["blue"], marks=LONG),
    fault(a_guest_is_in_the_wrong_vlan_for_a_while, ["red"], marks=LONG),
    fault(a_switch_dies, marks=LONG),
    fault(a_trunk_fails_silently, [], marks=LONG),
    fault(a_trunks_mtu_is_too_small, ["red"], marks=LONG),
    fault(a_rule_drops_one_label_in_a_switch, ["red"], marks=[LONG, OPENFLOW_RULE]),
    fault(another_application_drops_a_trunks_frames, marks=[LONG, OPENFLOW_RULE]),
    fault(a_lan_has_two_labels, marks=LONG),
    fault(a_station_uses_another_address, ["red"], marks=LONG),
    fault(a_tenant_names_a_switch_that_is_not_there, ["green"], marks=LONG),
    fault(all_rules_are_removed, ["blue", "red"], marks=LONG),
]


class TestDoctor:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False, down=["s5/spare"])
        campus.cleanup.callback(campus.rest.put, "campus", {"config": {}, "tenants": {}})
        campus.rest.put("campus", {"tenants": {name: tenant(campus, name) for name in PORTS}})
        campus.settle(trunks=5)
        wait_aggregated(campus, "srv")
        wait_findings(campus)
        return campus

    def test_a_sound_campus_has_no_finding(self, campus, tmp_path):
        """The frames that a standby port and a disabled port drop are no finding, and neither is a drained switch."""
        def reasons():
            return {drop["reason"] for each in campus.rest.items("counters/ports") for drop in each["drops"]}

        send(campus, "shut", campus.frame("shut"))
        arrived = campus.exchange("desk", campus.frame("desk"))
        assert {host: len(copies) for host, copies in arrived.items()} == {"blue3": 1, "srv": 1}
        teach_red(campus)
        wait_for(lambda: {"standby", "port-disabled"} <= reasons(), lambda: f"both drops: {reasons()}", 60)
        wait_findings(campus)
        run_section(campus, "Start with doctor", tmp_path, failure=0)
        campus.rest.post("rbridges/s2/drain?wait=true")
        try:
            wait_findings(campus)
        finally:
            campus.rest.post("rbridges/s2/restore?wait=true")
        wait_aggregated(campus, "srv")

    @pytest.mark.parametrize("plant, tenants, section", FAULTS)
    def test_it_names_the_place_and_nothing_else(self, campus, plant, tenants, section, tmp_path):
        with plant(campus) as wanted, ThreadPoolExecutor() as pool:
            finding, = wait_findings(campus, wanted)
            assert tenants in (None, finding["tenants"])
            # Lost frames take seconds to count as lost, so the page's commands run beside the finding's.
            page = section and pool.submit(run_section, campus, section, tmp_path)
            done = shell(campus, finding["next"])
            print(finding, done.stdout, sep="\n")
            assert done.returncode in (0, 1) and done.stdout and not done.stderr
            if page:
                page.result()
        wait_findings(campus)

    def test_two_faults_are_two_findings_and_a_tenant_sees_only_its_own(self, campus):
        with the_only_trunk_to_a_switch_is_pulled(campus) as of_red, a_tenants_port_is_pulled(campus) as of_blue:
            assert [each["code"] for each in wait_findings(campus, of_red, of_blue)] == ["trunk-down", "port-down"]
            wait_findings(campus, of_red, words="red")
            wait_findings(campus, of_blue, words="blue")
        wait_findings(campus)

    def test_the_bundle_has_no_secret(self, campus, tmp_path):
        planted = {"metadata": "tenant-token-1f9c", "key": "key-token-77ab", "endpoint": "endpoint-token-c3d1",
                   "comment": "comment-token-90ee"}
        red = tenant(campus, "red", {"s5/red5": {"metadata": {"password": planted["endpoint"]}}})
        red["metadata"] = {"token": planted["metadata"], planted["key"]: "1"}
        with changed(campus, f"tenants/red?comment={planted['comment']}", red, tenant(campus, "red")):
            assert campus.rest.get("tenants/red")["metadata"] == red["metadata"]
            run_section(campus, "Report a bug", tmp_path)
        token = campus.rest.get(f"admin/adapter-tokens/{campus.port('s1/s2')}")["token"]
        secrets = [*planted.values(), token, campus.rest.get("admin/backup")["records"]["secret"],
                   campus.rest.login[1], base64.b64encode(":".join(campus.rest.login).encode()).decode()]
        file = tmp_path / "trill-bundle.json"
        assert [secret for secret in secrets if secret in file.read_text()] == []
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
        bundle = json.loads(file.read_text())
        assert bundle["failedReads"] == {}
        assert {each["name"] for each in bundle["answers"]["tenants"]} == {"red", "blue"}
        assert bundle["answers"]["events"] and bundle["answers"]["history"]
        assert campus.device("s1") in [each["id"] for each in bundle["answers"][ONOS + "devices"]]

    def test_an_onos_that_does_not_answer_is_a_finding(self, campus, tmp_path):
        with refusing_address() as address:
            run_section(campus, "ONOS does not answer", tmp_path, failure=3, ONOS_URL=f"http://{address}")
