"""Tenants as intents on a single ONOS node. test_cluster.py shares the helpers, and has the tests on three nodes."""
import json
import os
import re
import subprocess

import pytest

from trill_lab.karaf import APPLICATION
from trill_lab.rest import ONOS
from trill_lab.system import ROOT, wait_for

SERVICE = "service = { $.context getService ($.context getServiceReference $1) }"


def example(script, node, *words):
    """Gives the exit code, and all that was printed."""
    done = subprocess.run([ROOT / "examples/intents" / script, *map(str, words)], text=True, timeout=120,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          env=os.environ | {"ONOS_URL": node.rest.url})
    return done.returncode, done.stdout.strip()


def stock_intent(key, vlan, *ports, application=APPLICATION):
    points = [dict(zip(("device", "port"), port.split("/"))) for port in ports]
    return {"type": "MultiPointToSinglePointIntent", "appId": application, "key": key,
            "selector": {"criteria": [{"type": "VLAN_VID", "vlanId": vlan}]},
            "ingressPoint": points[1:], "egressPoint": points[0]}


def state(node, key, application=APPLICATION):
    return next((each["state"] for each in node.rest.get(ONOS + "intents")["intents"]
                 if (each["appId"], each["key"]) == (application, key)), None)


def wait_state(nodes, key, wanted, application=APPLICATION):
    def states():
        return [state(node, key, application) for node in nodes]

    wait_for(lambda: set(states()) == {wanted}, lambda: f"{key} to be {wanted}, not {states()}", 60)


def submit_in_java(node, application, tenant):
    """Karaf's shell can call Java, so it stands in for the application."""
    node.execute("; ".join([
        SERVICE,
        f"app = ((service org.onosproject.core.CoreService) registerApplication {application})",
        f"api = (($.context getServiceReference {APPLICATION}.api.TenantService) bundle)",
        f"reader = ((($api loadClass {APPLICATION}.api.TrillJson) mapper) readerFor "
        f"($api loadClass {APPLICATION}.api.config.Tenant))",
        f"tenant = ($reader readValue '{json.dumps(tenant)}')",
        f"intent = (new ($api loadClass {APPLICATION}.api.TenantIntent) $app $tenant)",
        "(service org.onosproject.net.intent.IntentService) submit $intent"]))


def kryo_errors(node):
    """Leaves out two faults of ONOS's own, which have nothing to do with intents.

    Atomix can fail on a heartbeat while a node starts. And a purge of the flow store does not take the lock under
    which a bucket is serialized, so a standby may reject that one backup. Standbys are meant to keep none.
    """
    errors = re.findall(r".*(?:KryoException|Class is not registered).*(?:\nSerialization trace:\n.*)?",
                        node.log.read_text(errors="replace"))
    torn_bucket = "Buffer underflow.\nSerialization trace:\nflowBucket (org.onosproject.store.flow.impl.FlowBucket)"
    return [error for error in errors
            if "io.atomix.cluster.protocol" not in error.splitlines()[0] and not error.endswith(torn_bucket)]


class TestOneNode:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus, controller):
        if len(controller.nodes) > 1:
            pytest.skip("it needs a single node")
        return start_shared_campus("{switches: [s1], hosts: {a: s1, b: s1, c: s1}}")

    def test_a_script_joins_untagged_ports_and_keeps_what_rest_has_added(self, campus):
        node, = campus.controller.nodes
        ports = campus.port("s1/a"), campus.port("s1/b")
        assert example("tenant.sh", node, "submit", "green", "untagged", *ports) == (0, "INSTALLED")
        frame = campus.frame("a")
        assert campus.exchange("a", frame, witnesses=["b"]) == {"b": [frame]}

        endpoints = campus.rest.get("tenants/green")["endpoints"]
        campus.rest.put("tenants/green", {"endpoints": endpoints, "metadata": {"rack": "7"}})
        assert example("tenant.py", node, "submit", "green", 30, *ports) == (0, "INSTALLED")
        tenant = campus.rest.get("tenants/green")
        assert (tenant["metadata"], [each["vlan"] for each in tenant["endpoints"]]) == ({"rack": "7"}, [30, 30])

        assert example("tenant.sh", node, "withdraw", "green") == (0, "WITHDRAWN")
        assert campus.rest.items("tenants") == []
        wait_state([node], "tenant:green", None)
        for script in ("tenant.py", "tenant.sh"):
            assert example(script, node, "withdraw", "green") == (1, "there is no intent tenant:green")
        for port in ports:
            campus.rest.put(f"config/ports/{port}", {})

    def test_onos_can_repeat_the_intent_of_a_tenant_that_waits(self, campus):
        """ONOS's cleanup makes this call for an intent that has been INSTALLING for two minutes."""
        node, = campus.controller.nodes
        campus.rest.put("tenants/early", {"endpoints": [{"port": "of:abcdef/1", "vlan": 5}]})
        wait_state([node], "tenant:early", "INSTALLING")
        said = node.execute("; ".join([
            SERVICE, "intents = (service org.onosproject.net.intent.IntentService)",
            "each ($intents getIntentData) { $intents addPending $it ; echo repeated ($it key) }"]))
        assert "repeated tenant:early" in said
        campus.rest.delete("tenants/early")
        wait_state([node], "tenant:early", None)
        assert kryo_errors(node) == []
