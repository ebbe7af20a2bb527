"""The application beside the other devices, applications and providers of an ONOS."""
import re
from contextlib import contextmanager

import pytest

from isolation import give, port_view
from test_intents import stock_intent, wait_state
from trill_lab.karaf import APPLICATION
from trill_lab.rest import ONOS
from trill_lab.system import wait_for

OTHER = "org.example.firewall"
FLOW_SERVICE = "org.onosproject.net.flow.impl.FlowRuleManager"
FLOW_STORE = "org.onosproject.store.flow.impl.ECFlowRuleStore"
COPY = f"{ONOS}network/configuration/apps/{APPLICATION}/campus"


def problems(campus):
    return {(each["code"], each["subject"]): each["message"] for each in campus.rest.get("status")["problems"]}


def wait_problems(campus, *wanted):
    wait_for(lambda: problems(campus).keys() == set(wanted), lambda: f"{wanted}, not {problems(campus)}", 60)
    return problems(campus)


def setting(campus, component, key):
    return str(campus.rest.get(f"{ONOS}configuration/{component}")[component][key]).lower()


def classifiers(campus, switch):
    return campus.rest.get(f"{ONOS}network/configuration/devices/{campus.device(switch)}").get("classifiers")


def listed(campus, switch):
    return campus.rest.get(f"{ONOS}flows/{campus.device(switch)}")["flows"]


def holds_ours(campus, switch):
    return re.search(r"priority=(49999|500\d\d)|group_id=|meter=", campus.switches[switch].dump())


def number(campus, port):
    return campus.topology.port(port).number


@contextmanager
def rule(campus, port, priority, output=None):
    """Another application's rule for the frames from a port. It drops them unless it has an output."""
    switch = port.partition("/")[0]
    actions = [{"type": "OUTPUT", "port": number(campus, output)}] if output else []
    campus.rest.post(f"{ONOS}flows/{campus.device(switch)}?appId={OTHER}", {
        "priority": priority, "isPermanent": True, "deviceId": campus.device(switch),
        "selector": {"criteria": [{"type": "IN_PORT", "port": number(campus, port)}]},
        "treatment": {"instructions": actions}})
    try:
        wait_for(lambda: f"priority={priority}," in campus.switches[switch].dump(), "the other application's rule")
        yield
    finally:
        campus.rest.delete(f"{ONOS}flows/application/{OTHER}")


@contextmanager
def disconnected(campus, switch):
    """The switch keeps its rules, and its master reads it again afterwards."""
    campus.switches[switch].connect(["tcp:127.0.0.1:1"])
    try:
        wait_for(lambda: ("switch-lost", campus.device(switch)) in problems(campus), f"{switch} to be lost")
        yield
    finally:
        campus.switches[switch].connect([node.openflow for node in campus.controller.nodes])
    wait_problems(campus)
    wait_for(lambda: campus.rest.get("status")["converged"], f"{switch} to be read", 60)


def assert_forwards(campus):
    frame = campus.frame("h1")
    assert campus.exchange("h1", frame) == {"h2": [frame]}


class TestNeighbours:
    """The switch s3 is outside the campus."""

    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus("""
            switches: [s1, s2, s3]
            trunks: [[s1, s2], [s2, s3]]
            hosts: {h1: s1, h2: s2, h3: {at: s3, tenant: outside}, h4: {at: s3, tenant: outside},
                    h5: {at: s1, tenant: none}}
            config: {ports: {s1/h1: {vlans: "1"}, s2/h2: {vlans: "1"}, s1/h5: {mode: disabled}}}
        """, switch="ovs", wait=False)
        campus.wait_converged(trunks=2)
        assert holds_ours(campus, "s3")
        wait_for(lambda: classifiers(campus, "s3") == [], "the classifiers to be emptied")
        campus.rest.call("PATCH", "config?wait=true", {"switches": [campus.device("s1"), campus.device("s2")]})
        wait_for(lambda: campus.rest.get("status")["rbridges"] == 2, "the campus to forget s3")
        campus.wait_converged(trunks=1, without=["s3"])
        return campus

    def test_a_switch_that_has_left_keeps_nothing_of_ours(self, campus):
        assert not holds_ours(campus, "s3")
        assert APPLICATION not in campus.rest.request("GET", f"{ONOS}flows/{campus.device('s3')}").text
        assert classifiers(campus, "s3")
        wait_problems(campus)
        wait_for(lambda: port_view(campus, "s2/s3")["forwarding"] == "1", "the former trunk to serve stations")
        assert_forwards(campus)

    def test_another_device_and_its_rules_are_left_alone_while_a_switch_is_read(self, campus):
        s3 = campus.switches["s3"]
        s3.ovs.ofctl("add-flow", "s3", "priority=7,ip,actions=drop")
        with rule(campus, "s3/h3", 50000, "s3/h4"):
            with disconnected(campus, "s1"):
                pass

            def age():
                ages = {each["appId"]: each["life"] for each in listed(campus, "s3")}
                assert OTHER in ages, s3.dump()
                return ages[OTHER]

            # ONOS would import the rule at one poll, and delete it at the next.
            for _ in range(2):
                before = age()
                wait_for(lambda: age() > before, "ONOS to poll s3", 60)
            assert "priority=7,ip" in s3.dump()
            assert 7 not in [each["priority"] for each in listed(campus, "s3")]
            with campus.watch() as watch:
                frame = campus.frame("h3")
                watch.taps["h3"].send(frame)
                wait_for(lambda: watch.copies("h4", frame), "the other application's rule to forward")
            assert problems(campus) == {}
        assert setting(campus, FLOW_SERVICE, "importExtraneousRules") == "false"
        assert setting(campus, FLOW_STORE, "backupCount") == "2"

    def test_a_rule_below_ours_does_nothing_and_its_application_is_named(self, campus):
        with rule(campus, "s1/h1", 40000):
            assert campus.device("s1") in wait_problems(campus, ("app-shadowed", OTHER)).popitem()[1]
            assert_forwards(campus)
            campus.rest.call("PATCH", "config", {"ignoredApps": [OTHER]})
            wait_problems(campus)
        campus.rest.call("PATCH", "config", {"ignoredApps": None})

    def test_a_rule_above_ours_degrades_the_switch(self, campus):
        with rule(campus, "s1/h1", 60000):
            assert OTHER in wait_problems(campus, ("foreign-rules", campus.device("s1"))).popitem()[1]
        wait_problems(campus)

    def test_a_stock_intent_is_named_by_its_application(self, campus):
        node = campus.controller.nodes[0]
        campus.rest.post(f"{ONOS}applications/{OTHER}/register")
        campus.rest.post(ONOS + "intents", stock_intent("stock", 70, campus.port("s1/h1"), campus.port("s1/h5"),
                                                        application=OTHER))
        try:
            wait_state([node], "stock", "INSTALLED", OTHER)
            assert "intent stock" in wait_problems(campus, ("app-shadowed", OTHER)).popitem()[1]
        finally:
            campus.rest.delete(f"{ONOS}intents/{OTHER}/stock")
        wait_problems(campus)

    def test_a_station_is_a_host_of_onos(self, campus):
        # ONOS's own host provider, if it runs, learns nothing from this Ethertype.
        station = "02:00:00:00:77:01"
        with campus.tap("h2") as tap:
            tap.send(campus.frame(station, ethertype=0x8035))
        path = f"{ONOS}hosts/{station}/None"
        host = wait_for(lambda: campus.rest.poll(path), "the host")
        assert host["locations"] == [{"elementId": campus.device("s2"), "port": str(number(campus, "s2/h2"))}]
        campus.rest.call("PATCH", "config", {"publishHosts": False})
        wait_for(lambda: campus.rest.request("GET", path).status == 404, "the host to be withdrawn")
        campus.rest.call("PATCH", "config", {"publishHosts": None})

    def test_our_rules_are_recognised_under_the_number_of_another_application(self, campus):
        def gates():
            return re.findall(r"table=1,.*dl_vlan=77", s1.dump())

        s1 = campus.switches["s1"]
        campus.rest.post(f"{ONOS}applications/{OTHER}/register")
        theirs = campus.rest.get(f"{ONOS}applications/ids/entry?name={OTHER}")["id"]
        give(campus, "red", 77, tagged=["s1/h1", "s2/h2"])
        wait_for(gates, "the tenant's gate")
        # A station's rules have the highest priorities.
        campus.teach("h1", campus.mac("h1"))
        with disconnected(campus, "s1"):
            rules = s1.ovs.ofctl("dump-flows", "--no-stats", "--no-names", "s1")
            s1.ovs.ofctl("add-flows", "s1", "-", stdin=re.sub(
                r"cookie=0x\w+(\w{12})(?=.*priority=(49999|500\d\d))", rf"cookie=0x{theirs:x}\1", rules))
            campus.rest.delete("tenants/red")
            assert gates()
        assert not gates()
        assert not re.search(rf"cookie=0x{theirs:x}\w{{12}},", s1.dump())
        s1.settle()
        assert_forwards(campus)

    def test_a_configuration_that_onos_cannot_copy_leaves_no_old_copy(self, campus):
        config = campus.rest.get("config")
        large = config | {"ignoredApps": [f"org.example.{'x' * 200}{each}" for each in range(6000)]}
        campus.rest.put("config", large)
        copy = wait_for(lambda: "tooLarge" in campus.rest.get(COPY) and campus.rest.get(COPY), "the copy to go")
        campus.rest.post(COPY, copy | {"trees": 3})
        wait_problems(campus, ("invalid-network-config", f"apps/{APPLICATION}/campus"))
        assert campus.rest.get("config") == large
        largest = config | {"ignoredApps": large["ignoredApps"][:4000]}
        for each in largest, config:
            campus.rest.put("config", each)
            wait_for(lambda: campus.rest.get(COPY) == each, "the copy to return")

    def test_the_settings_of_onos_are_back_while_the_rules_are_removed(self, campus):
        def state():
            logging = campus.controller.nodes[0].execute("log:get ALL")
            return (setting(campus, FLOW_SERVICE, "allowExtraneousRules"), bool(classifiers(campus, "s1")),
                    "DefaultOpenFlowPacketContext" in logging)

        assert state() == ("true", False, True)
        campus.rest.post("admin/remove-rules?wait=true")
        try:
            wait_for(lambda: state() == ("false", True, False), lambda: f"the settings to return: {state()}")
            wait_problems(campus, ("rules-removed", "campus"))
        finally:
            campus.rest.post("admin/restore-rules")
        wait_for(lambda: state() == ("true", False, True), lambda: f"the settings to be made again: {state()}")
        campus.settle(trunks=1, without=["s3"])
        assert_forwards(campus)
