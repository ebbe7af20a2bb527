"""Three ONOS nodes: one answer from all, adoption through every change of controller, and a short campaign."""
import json
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from gui_cluster import following_a_change_of_leader
from test_intents import example, kryo_errors, stock_intent, submit_in_java, wait_state
from trill_lab import campaign, faults, partition
from trill_lab.bmv2 import Bmv2Switch
from trill_lab.controller import Controller, substitute
from trill_lab.karaf import APPLICATION
from trill_lab.rest import ONOS
from trill_lab.system import wait_for
from trill_lab.traffic import Traffic

#: The campaign's server, whose bond speaks LACP at the fast rate to s1 and s2.
BONDED = "redsrv"


@pytest.fixture(scope="module")
def controller(request):
    """A cluster that is running is used. A single node makes way for one, since they need the same ports."""
    if not shutil.which("nft"):
        pytest.skip("partitions need nftables")
    found = Controller()
    if found.running and len(found.nodes) == 3:
        yield found
        return
    with substitute("cluster") as cluster:
        cluster.up(3, request.config.getoption("southbound"))
        yield cluster


def rules(campus):
    """When each rule, with its actions, was written to its switch: no later than the time given."""
    written = {}
    for name, switch in campus.switches.items():
        if isinstance(switch, Bmv2Switch):
            # Its entries have no age.
            written |= {(name, line.partition(" n_packets")[0]): 0 for line in switch.dump().splitlines()}
            continue
        dump = campus.network.ovs.ofctl("dump-flows", name)
        now = time.monotonic()
        for cookie, age, rest in re.findall(r"cookie=(\w+), duration=([\d.]+)s, (.*)", dump):
            written[name, cookie, re.sub(r"n_(packets|bytes)=\d+, ", "", rest)] = now - float(age)
    return written


def expiries(campus):
    """How often each leg of the LACP bond has waited in vain for the campus's LACPDUs."""
    return re.findall(r"Link Expired: (\d+)", campus.bonds[BONDED].ovs.appctl("lacp/show-stats"))


@contextmanager
def without_lacp(campus):
    """An LACP bond cannot outlast every node, so the server does without it meanwhile, on one leg."""
    bond = campus.bonds[BONDED]

    def set_mode(partners, *settings):
        bond.ovs.vsctl("set", "Port", bond.NAME, *settings)
        wait_for(lambda: sum("partner" in lag for lag in campus.rest.items("lags")) == partners, "the bond to change")
        campus.settle()

    second = campus.members(BONDED)[1]
    campus.cut(second)
    set_mode(0, "lacp=off", "bond_mode=active-backup")
    try:
        yield
    finally:
        set_mode(1, "lacp=active", "bond_mode=balance-tcp")
        campus.restore(second)
        bond.wait_sending(1, 2)


@contextmanager
def undisturbed(campus):
    """Whatever the block does, no frame may be lost or doubled, no rule may change or be written again, and no leg of
    the bond may expire.
    """
    with Traffic(campus) as traffic:
        campaign.wait_recovered(campus, traffic)
        wait_for(lambda: campus.rest.get("status")["stations"] == len(campus.hosts), "every host to be learned")
        campaign.wait_recovered(campus, traffic)
        before, expired = rules(campus), expiries(campus)
        first = traffic.wait_flowing()
        started = time.monotonic()
        yield
        lost = traffic.lost(first, traffic.wait_flowing())
    after = rules(campus)
    assert expiries(campus) == expired
    assert len(before) > sum(30 if isinstance(each, Bmv2Switch) else 100 for each in campus.switches.values())
    assert after.keys() == before.keys()
    assert [rule for rule, written in after.items() if written > started + 1] == []
    assert (lost, traffic.duplicates, traffic.leaks) == ({}, {}, {})


def await_polls(rest, device, count):
    """A rule, here one that no frame reaches, is ADDED only once its switch's master has found it in a poll."""
    for priority in range(count):
        rule = {"deviceId": device, "tableId": 200, "priority": priority, "isPermanent": True}
        added = rest.post(ONOS + "flows?appId=test", {"flows": [rule]})["flows"][0]
        path = f"{ONOS}flows/{device}/{added['flowId']}"
        wait_for(lambda: [each["state"] for each in (rest.poll(path) or {}).get("flows", [])] == ["ADDED"],
                 "a poll", 60)
        rest.delete(path)
        wait_for(lambda: not (rest.poll(path) or {}).get("flows"), "the rule to leave the switch", 60)


@contextmanager
def not_polling(node):
    """One command is for the lab's provider and the other for ONOS's own."""
    def set_polls(stopped, interval):
        node.execute(f"system:property trill.lab.pollsStopped {stopped}; config:property-set -p "
                     f"org.onosproject.provider.of.flow.impl.OpenFlowRuleProvider flowPollFrequency {interval}")

    set_polls("true", 3600)
    try:
        yield
    finally:
        set_polls("false", 5)


@contextmanager
def provider_fault(nodes, name):
    """Sets a system property that the lab's provider reads."""
    def set_to(value):
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda node: node.execute(f"system:property trill.lab.{name} {value}"), nodes))

    set_to("true")
    try:
        yield
    finally:
        set_to("false")


def forwarder(rest, campus):
    link, = rest.items(f"links?port={campus.port('s2/lan1')}")
    return link["forwarders"][0]["port"]


def appoint(rest, campus, port):
    faults.patch(rest, {"appointments": [{"port": campus.port(port), "vlans": "1"}]})


def answers_at_rest(nodes, path):
    """Every node's answer, from a time in which the first node's did not change."""
    def read():
        *answers, again = [node.rest.get(path) for node in (*nodes, nodes[0])]
        return answers if again == answers[0] else None

    return wait_for(read, f"{path} to come to rest")


def changes_since(node, position):
    """The ID and the change of each item that a node's stream gives within a second.

    An ID also holds the position in the event log, so a change's ID rises when an event is logged before it.
    """
    text = node.rest.request("GET", f"stream?since={position}&timeout=1").text
    items = [dict(re.findall(r"^(\w+): ?(.*)", block, re.MULTILINE)) for block in text.split("\n\n")]
    return [(item["id"], json.loads(item["data"])) for item in items if item.get("event") == "change"]


def views_told(node, seconds):
    """The blocks that a node's stream of views gives in so many seconds."""
    text = node.rest.request("GET", f"stream?views=true&timeout={seconds}").text
    return [json.loads(data) for data in re.findall(r"^data: (.*)", text, re.MULTILINE)]


def changes_logged(node, since):
    """Who did what to which object, oldest first."""
    return [(each["login"], each["action"], each["object"])
            for each in reversed(node.rest.items(f"events?kind=config&since={since}&limit=100000")) if "login" in each]


def latest_events(node):
    return node.rest.items("events?limit=200")


def assert_log_kept(node, earlier):
    """The node's log still has these events with no other among them, and repeats no tenant's outcome."""
    log = node.rest.items("events?limit=100000")
    assert [each for each in log if int(earlier[-1]["id"]) <= int(each["id"]) <= int(earlier[0]["id"])] == earlier
    outcomes = [(each["object"], each["action"], each["version"]) for each in log if each["kind"] == "tenant"]
    assert len(set(outcomes)) == len(outcomes)


def reopen(campus, ports):
    """Ends what tenants have left on these ports."""
    for port in ports:
        campus.rest.put(f"config/ports/{port}?wait=true", campus.rest.get(f"config/ports/{port}"))


def tenant_names(node):
    return {tenant["name"] for tenant in node.rest.items("tenants")}


class TestCluster:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(campaign.TOPOLOGY)
        # The default: the nodes of a cluster that restarts do not all come back at once.
        faults.patch(campus.rest, {"fenceAfter": None})
        for switch, node in zip(campus.switches, campus.controller.nodes):
            campus.rest.put(ONOS + "mastership",
                            {"deviceId": campus.device(switch), "nodeId": node.name, "role": "MASTER"})
        wait_for(lambda: len({each.get("master") for each in campus.rest.items("installations")}) == 3,
                 "each node to be a master")
        campus.wait_ready()
        return campus

    @pytest.fixture(autouse=True)
    def no_tenant_left(self, campus):
        """A test that fails must not fail the later ones with its tenants."""
        yield
        for tenant in (campus.rest.poll("tenants") or {}).get("items", []):
            campus.rest.request("DELETE", f"tenants/{tenant['name']}")

    def test_every_node_gives_the_same_answers(self, campus):
        for path in ("config", "rbridges", "links", "trees", "labels", "installations"):
            answers = answers_at_rest(campus.controller.nodes, path)
            assert answers[0] and answers == [answers[0]] * 3, path
        log = latest_events(campus.controller.nodes[0])
        for node in campus.controller.nodes:
            assert_log_kept(node, log)
        assert len({node.rest.get("status")["leader"] for node in campus.controller.nodes}) == 1

    def test_every_node_pings_and_verifies_with_real_frames(self, campus):
        asked = {"ping": {"from": campus.port("s1/blue1"), "to": campus.port("s3/blue2"), "count": 1},
                 "verify": {"label": "100.2"}}
        for node in campus.controller.nodes:
            for path, request in asked.items():
                wait_for(lambda: node.rest.post(path, request)["ok"], lambda: str(node.rest.post(path, request)))

    def test_of_writers_on_three_nodes_with_one_version_one_wins(self, campus):
        version = campus.rest.request("GET", "config").headers["ETag"]

        def write(node):
            return node.rest.request("PATCH", "config", {"maxStations": node.rest.port}, {"If-Match": version}).status

        with ThreadPoolExecutor() as pool:
            answers = dict(zip(pool.map(write, campus.controller.nodes), campus.controller.nodes))
        assert sorted(answers) == [200, 412]
        assert campus.rest.get("config")["maxStations"] == answers[200].rest.port

    def test_a_tenant_is_read_at_once_on_every_node_and_the_stream_resumes_on_another(self, campus):
        nodes = campus.controller.nodes
        written = []
        for vlan, writer in enumerate(nodes, 5):
            tenant = writer.rest.put("tenants/shared", {"endpoints": [{"port": "of:fffe/1", "vlan": vlan}]})
            written.append(tenant["version"])
            assert [node.rest.get("tenants/shared")["endpoints"][0]["vlan"] for node in nodes] == [vlan] * 3
        first = changes_since(nodes[0], written[0] - 1)
        assert [change["version"] for _, change in first] == written
        assert [change for _, change in changes_since(nodes[1], first[0][0])] == [change for _, change in first[1:]]
        nodes[2].rest.delete("tenants/shared")
        assert [node.rest.request("GET", "tenants/shared").status for node in nodes] == [404] * 3

    @pytest.mark.parametrize("script", ["tenant.py", "tenant.sh"])
    def test_a_script_submits_an_intent_on_one_node_and_withdraws_it_on_another(self, campus, script):
        nodes = campus.controller.nodes
        ports = campus.port("s1/red1"), campus.port("s2/green1")
        assert example(script, nodes[0], "submit", "violet", 50, *ports) == (0, "INSTALLED")
        frame = campus.frame("red1", tags=[50])
        assert campus.exchange("red1", frame, witnesses=["green1"], tags=[50]) == {"green1": [frame]}
        wait_state(nodes, "tenant:violet", "INSTALLED")
        assert nodes[1].rest.items("history?tenant=violet")[0]["author"] == APPLICATION

        code, said = example(script, nodes[1], "submit", "rival", 50, *ports)
        assert code == 1 and "has this endpoint" in said
        wait_state(nodes, "tenant:rival", "FAILED")
        for name in ("rival", "violet"):
            assert example(script, nodes[2], "withdraw", name) == (0, "WITHDRAWN")
            assert name not in tenant_names(nodes[0])
            wait_state(nodes, f"tenant:{name}", None)
        with campus.watch() as seen:
            seen.taps["red1"].send(frame)
            campus.fence("red1", watch=seen)
            assert [host for host in campus.hosts if seen.copies(host, frame)] == []
        reopen(campus, ports)

    def test_a_tenant_intent_works_beside_a_stock_intent_of_another_application(self, campus):
        nodes = campus.controller.nodes
        ports = campus.port("s1/red1"), campus.port("s1/blue1")
        other = "org.example.billing"
        endpoints = [{"port": port, "vlan": vlan, "untagged": False} for vlan, port in enumerate(ports, 60)]
        submit_in_java(nodes[0], other, {"name": "indigo", "endpoints": endpoints})
        wait_state(nodes, "tenant:indigo", "INSTALLED", other)
        assert nodes[1].rest.get("tenants/indigo")["endpoints"] == endpoints

        nodes[1].rest.post(ONOS + "intents", stock_intent("tenant:stock", 70, *ports, application=other))
        wait_state(nodes[1:2], "tenant:stock", "INSTALLED", other)
        assert any(nodes[1].rest.get(f"{ONOS}intents/relatedflows/{other}/tenant:stock")["paths"])
        assert "stock" not in tenant_names(nodes[1])
        nodes[1].rest.delete(f"{ONOS}intents/{other}/tenant:stock")

        nodes[2].rest.delete("tenants/indigo")
        wait_state(nodes, "tenant:indigo", None, other)
        reopen(campus, ports)
        assert [kryo_errors(node) for node in nodes] == [[]] * 3

    def test_an_upgrade_adopts_the_rules(self, campus):
        with without_lacp(campus), undisturbed(campus):
            campus.controller.reinstall()
            campus.wait_converged()

    @pytest.mark.needs_ovs("it reads and changes OpenFlow tables")
    def test_a_new_master_puts_back_no_gate_that_its_predecessor_shut_last(self, campus):
        """The application is stopped and the gate is shut by hand, so that neither wins a race against ONOS."""
        device = campus.device("s1")
        old = next(node for node in campus.controller.nodes if node.name == faults.masters(node)[device])
        witness = next(node for node in campus.controller.nodes if node.name != old.name)
        active = f"{ONOS}applications/{APPLICATION}/active"
        ofctl = campus.network.ovs.ofctl
        gate = f"in_port={campus.port('s1/red1').partition('/')[2]}"
        witness.rest.delete(active)
        try:
            wait_for(lambda: all(node.rest.request("GET", "status").status == 404 for node in campus.controller.nodes),
                     "the application to stop")
            # Time enough for ONOS to make its backups.
            await_polls(old.rest, device, 3)
            old.kill()
            assert "cookie" in ofctl("dump-flows", "s1", gate)
            ofctl("del-flows", "s1", gate)
            wait_for(lambda: (witness.rest.poll(f"{ONOS}mastership/{device}/master") or {}).get("nodeId")
                     not in (None, old.name), "another master", faults.TIMEOUT_SECONDS)
            await_polls(witness.rest, device, 2)
            assert "cookie" not in ofctl("dump-flows", "s1", gate)
        finally:
            witness.rest.post(active)
            campus.controller.up()
        campus.wait_converged()
        assert "cookie" in ofctl("dump-flows", "s1", gate)

    @pytest.mark.needs_ovs("it stops the polls of the OpenFlow provider")
    def test_a_master_that_never_polls_is_named_and_gives_the_switch_up(self, campus):
        device = campus.device("s3")
        idle = next(node for node in campus.controller.nodes if node.name != faults.masters(node)[device])
        with undisturbed(campus), not_polling(idle):
            faults.make_master(idle, device)
            problem, = wait_for(lambda: [each for each in campus.rest.get("status")["problems"]
                                         if each["code"] == "switch-unread"], "the switch to be named", 60)
            assert problem["subject"] == device and idle.name in problem["message"]
            wait_for(lambda: faults.status(idle).get("converged"), "another master to read it", 60)
            assert faults.masters(idle)[device] != idle.name
            assert campus.rest.get("status")["problems"] == []

    @pytest.mark.needs_ovs("it plants a fault in the OpenFlow provider")
    def test_a_switch_that_onos_calls_offline_with_all_ports_down_is_taken_back(self, campus):
        """A node that returns from a partition leaves ONOS so, if it wins a race."""
        if campus.controller.settings["southbound"]:
            pytest.skip("it needs the lab's provider")
        # It has no member of a bond, whose unicast would move to another switch and back.
        path = f"{ONOS}devices/{campus.device('s3')}"
        master = faults.masters(campus.controller.nodes[0])[campus.device("s3")]
        old, *others = sorted(campus.controller.nodes, key=lambda node: node.name != master)
        masters = set()

        def each_was_elected():
            masters.add((old.rest.poll(f"{ONOS}mastership/{campus.device('s3')}/master") or {}).get("nodeId"))
            return masters >= {node.name for node in others}

        # The switch is kept offline for as long as the nodes' shells take.
        faults.patch(campus.rest, {"fenceAfter": 120})
        with undisturbed(campus), provider_fault(others, "probesLost"), ExitStack() as cut:
            with provider_fault(others, "keptOffline"):
                cut.enter_context(partition.from_controllers(campus.controller, campus.switches["s3"], old))
                wait_for(each_was_elected, "the master of an offline switch to step down")
                assert not old.rest.get(path)["available"]
            wait_for(lambda: faults.status(old).get("converged"), "the switch to be read", 60)
            assert {port["isEnabled"] for port in old.rest.get(f"{path}/ports")["ports"]} == {False}
            assert faults.status(old)["trunks"] == len(campus.topology.trunks)
        faults.patch(campus.rest, {"fenceAfter": None})

    def test_a_leader_that_wakes_up_deposed_opens_no_gate(self, campus):
        appoint(campus.rest, campus, "s2/lan1")
        old = faults.leader(campus)
        witness = next(node for node in campus.controller.nodes if node.name != old.name)
        with Traffic(campus) as traffic:
            campaign.wait_recovered(campus, traffic)
            with faults.paused(old):
                faults.wait_replaced(witness, old)
                appoint(witness.rest, campus, "s4/lan1")
                faults.wait_replaced(witness, old)
            campaign.wait_recovered(campus, traffic)
        assert forwarder(old.rest, campus) == campus.port("s4/lan1")
        assert (traffic.duplicates, traffic.leaks) == ({}, {})

    @pytest.mark.needs_ovs("P4Runtime takes no LACPDU from a standby")
    def test_a_bond_outlasts_a_paused_node_that_leads_and_is_the_master_of_both_its_switches(self, campus):
        old = faults.leader(campus)
        witness = next(node for node in campus.controller.nodes if node.name != old.name)
        campus.bonds[BONDED].wait_sending(1, 2)
        assert len(expiries(campus)) == 2
        with undisturbed(campus):
            for switch in ("s1", "s2"):
                faults.make_master(old, campus.device(switch))
            campus.wait_converged()
            with faults.paused(old):
                faults.wait_replaced(witness, old)
            wait_for(lambda: faults.status(old).get("converged"), f"{old.name} to rejoin", faults.TIMEOUT_SECONDS)

    def test_a_leader_that_is_cut_off_answers_nothing_and_its_successor_adopts_the_rules(self, campus):
        old = faults.leader(campus)
        witness = next(node for node in campus.controller.nodes if node.name != old.name)
        faults.make_master(old, campus.device("s2"))
        with following_a_change_of_leader(campus, witness, old), undisturbed(campus):
            with partition.from_cluster(campus.controller, old):
                faults.wait_replaced(witness, old)
                assert not faults.status(old)
                assert [block for block in views_told(old, 0) if "leader" not in block]
                assert wait_for(lambda: views_told(witness, 0)[0].get("leader"), "the stream's leader") != old.name
            wait_for(lambda: faults.status(old).get("converged"), f"{old.name} to rejoin", faults.TIMEOUT_SECONDS)

    def test_all_survives_the_death_of_the_leader_and_then_of_every_node(self, campus):
        campus.rest.put("tenants/kept?wait=true", {"endpoints": [{"port": "of:ffff/1", "vlan": 5}]})
        since = campus.rest.items("events?object=tenant:kept&action=added")[0]["time"]

        def views():
            return ([campus.rest.get(path) for path in ("config", "rbridges", "links")],
                    campus.rest.get("tenants/kept")["label"])

        campus.wait_converged()
        before = views()
        old = faults.leader(campus)
        faults.make_master(old, campus.device("s1"))
        # ONOS shares the keys out among the nodes, so there are several.
        lasting, *withdrawn = names = [f"asked{number}" for number in range(7)]
        for vlan, name in enumerate(names, 10):
            old.rest.post(ONOS + "intents", stock_intent(f"tenant:{name}", vlan, "of:ffff/2", "of:ffff/3"))
        wait_for(lambda: tenant_names(old) >= set(names), "the intents' tenants")
        witness = next(node for node in campus.controller.nodes if node.name != old.name)
        with undisturbed(campus):
            log = latest_events(old)
            # The leader has no time to log this one.
            old.rest.put("tenants/late", {"endpoints": []})
            old.kill()
            faults.wait_replaced(witness, old)
        assert_log_kept(witness, log)
        witness.rest.delete("tenants/late")
        with ThreadPoolExecutor(len(withdrawn)) as pool:
            list(pool.map(lambda name: witness.rest.delete(f"{ONOS}intents/{APPLICATION}/tenant:{name}"), withdrawn))
        wait_for(lambda: tenant_names(witness).isdisjoint(withdrawn), "the tenants to be removed", 60)
        campus.controller.up()
        wait_for(lambda: faults.status(old).get("converged"), f"{old.name} to rejoin", faults.TIMEOUT_SECONDS)
        with without_lacp(campus), undisturbed(campus):
            southbound = campus.controller.southbound(None)
            assert_log_kept(old, log)
            log = latest_events(old)
            campus.controller.down()
            campus.controller.up(southbound=southbound)
            # Not by ONOS's list of devices, on which its nodes may disagree after they have started together.
            wait_for(lambda: faults.status(old).get("converged"), lambda: str(faults.status(old)),
                     faults.TIMEOUT_SECONDS)
            assert sum(each["written"] for each in campus.rest.items("installations")) == 0
        # The bond's second leg has only just returned.
        wait_for(lambda: views() == before, lambda: f"{before}, and not {views()}")
        for node in campus.controller.nodes:
            assert_log_kept(node, log)
        assert sorted(each for each in changes_logged(old, since) if re.match("tenant:(kept|late|asked)", each[2])) \
            == sorted([("onos", "added", "tenant:kept"), ("onos", "added", "tenant:late"),
                       ("onos", "removed", "tenant:late"),
                       *((APPLICATION, "added", f"tenant:{name}") for name in names),
                       *((APPLICATION, "removed", f"tenant:{name}") for name in withdrawn)])
        campus.rest.delete("tenants/kept")
        wait_state([old], f"tenant:{lasting}", "INSTALLING")
        wait_state([old], "tenant:kept", None)
        assert tenant_names(old) == {lasting}
        campus.rest.delete(f"tenants/{lasting}")
        assert [kryo_errors(node) for node in campus.controller.nodes] == [[]] * 3

    @pytest.mark.long
    def test_a_short_campaign(self, campus):
        campus.configure(campus.topology.config)
        kinds = len(faults.Faults(campus, 0).kinds)
        result = campaign.run(campus, kinds, seed=1)
        assert result.passed, result
        assert len(result.faults) == kinds and result.frames and result.writes
