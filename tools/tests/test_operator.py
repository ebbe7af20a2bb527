"""REST, tenants, intents, trillctl and Karaf's commands on a real ONOS, checked by the frames that then flow."""
import json
import os
import pty
import select
import subprocess
import time
from dataclasses import replace

import pytest

from fake_node import refusing_address
from trill_lab.capture import tshark
from trill_lab.rest import ONOS, VIEWER
from trill_lab.system import ROOT, wait_for

# Without a tenant, a and b are in VLAN 1. t tags its frames, and no port has its VLAN.
CAMPUS = """
switches: [s1, s2]
trunks: [[s1, s2]]
lans: {lan: {switches: [s1, s2]}}
hosts: {a: s1, b: s2, c: s2, l: lan, t: {at: s2, vlan: 30, tenant: tagged}}
"""
APPLICATION = "org.onosproject.trill"


@pytest.fixture(scope="class")
def shared(start_shared_campus):
    return start_shared_campus(CAMPUS)


@pytest.fixture
def campus(shared):
    yield shared
    shared.rest.put("campus?wait=true", {"config": shared.resolve({}), "tenants": {}})
    for name in ("s1/a", "s2/t"):
        reopen(shared, name)


def reopen(campus, name):
    """Gives a port that a tenant has left its defaults again."""
    campus.rest.put(f"config/ports/{campus.port(name)}?wait=true", {})


def green(campus):
    """Joins a, untagged, to t, on another VLAN."""
    return {"endpoints": [{"port": campus.port("s1/a"), "vlan": 20, "untagged": True},
                          {"port": campus.port("s2/t"), "vlan": 30}]}


def receivers(campus, sender, witness):
    return set(campus.exchange(sender, campus.frame(sender), witnesses=[witness]))


def assert_withdrawn(campus):
    """Green's untagged port is shut in both directions, while VLAN 1 works."""
    campus.settle()
    frame = campus.frame("a")
    with campus.watch() as seen:
        seen.taps["a"].send(frame)
        campus.fence("l", ["b", "c"], watch=seen)
        assert [host for host in campus.hosts if seen.copies(host, frame)] == []
    assert receivers(campus, "b", "c") == {"c", "l"}


def intent_state(campus, name):
    intents = campus.rest.get(ONOS + "intents")["intents"]
    return next((intent["state"] for intent in intents if intent["key"] == f"tenant:{name}"), None)


def wait_intent(campus, name, state):
    """In a cluster, tenants are not ONOS's intents."""
    if len(campus.controller.nodes) == 1:
        wait_for(lambda: intent_state(campus, name) == state, lambda: f"{state}, not {intent_state(campus, name)}")


def trillctl(campus, *words, stdin="", **environment):
    return subprocess.run([ROOT / "tools/trillctl", *words], input=stdin, capture_output=True, text=True, timeout=90,
                          env=os.environ | {"ONOS_URL": campus.rest.url} | environment)


def karaf(campus, *commands):
    return campus.controller.running[0].execute("; ".join(commands), check=False)


class TestOperator:
    def test_logins_and_roles(self, campus):
        viewer = replace(campus.rest, login=VIEWER)
        for path in ("status", "/onos/trill/ui/"):
            assert replace(campus.rest, login=None).request("GET", path).status == 401
            assert replace(campus.rest, login=("onos", "wrong")).request("GET", path).status == 401
            assert viewer.request("GET", path).status == 200
        assert viewer.get("trace?port=" + campus.port("s1/a"))["delivered"]
        before = campus.rest.get("config")
        assert viewer.request("PUT", "config", {}).status == 403
        assert viewer.request("GET", "admin/backup").status == 403
        assert campus.rest.request("PUT", "config", {}, {"Origin": "http://127.0.0.1:1"}).status == 403
        assert campus.rest.get("config") == before

    def test_files_as_people_send_them(self, campus):
        wanted = campus.resolve({"trees": 3})
        form = {"Content-Type": "application/x-www-form-urlencoded"}  # What curl -d says of any file.
        campus.rest.call("PUT", "config", json.dumps(wanted, indent=1).replace("\n", "\r\n").encode("utf-16"), form)
        refused = campus.rest.request("PATCH", "config", b'{"trees": 7, "holdingtime": 1}', form)
        assert (refused.status, refused.headers["Content-Type"]) == (400, "application/problem+json")
        assert [error["path"] for error in refused.json()["errors"]] == ["trees", "holdingtime"]
        # Refused by its header alone: a server that waited for the rest would not answer in time.
        hasty = replace(campus.rest, timeout=20)
        assert hasty.request("PUT", "config", b"{", {"Content-Length": str(1 << 30)}).status == 413
        assert campus.rest.call("GET", "config", None, {"Content-Type": "application/json"}) == wanted

    def test_a_bad_network_configuration_is_shown_and_the_good_one_stays(self, campus):
        good = campus.rest.get("config")
        campus.rest.post(f"{ONOS}network/configuration/apps/{APPLICATION}/campus", {"tress": 3})
        wait_for(lambda: 'did you mean "trees"' in " ".join(
            problem["message"] for problem in campus.rest.get("status")["problems"]), "the problem")
        assert campus.rest.get("config") == good
        campus.configure({"trees": 1})
        wait_for(lambda: not campus.rest.get("status")["problems"], "the problem to end")

    def test_a_drain_does_what_its_dry_run_said(self, campus):
        def forwarder():
            return campus.rest.items("links?port=" + campus.port("s1/lan"))[0]["forwarders"][0]["port"]

        old = forwarder()
        drain = f"rbridges/{old.rpartition('/')[0]}/drain"
        preview = campus.rest.request("POST", drain + "?dryRun=true")
        [move] = preview.json()["forwarders"]
        assert move["from"] == old == forwarder()
        assert preview.json()["rules"]
        etag = {"If-Match": preview.headers["ETag"]}
        assert campus.rest.call("POST", drain + "?wait=true", None, etag)["confirmed"]
        assert forwarder() == move["to"] != old
        assert receivers(campus, "l", "a") == {"a", "b", "c"}
        assert campus.rest.request("PUT", "config", {}, etag).status == 412
        assert campus.rest.items("events?kind=forwarder")

    def test_metrics_and_lsps(self, campus, tmp_path):
        assert 'trill_rbridges{state="up"} 2' in campus.rest.request("GET", "metrics").text.splitlines()
        assert campus.rest.get("status")["installingMillis"] > 0
        (tmp_path / "lsps.pcap").write_bytes(campus.rest.request("GET", "lsps").body)
        assert len(tshark(tmp_path / "lsps.pcap", "isis.lsp.lsp_id", where="isis.lsp")) == 2

    def test_a_tenant_is_isolated_from_the_moment_that_it_is_installed(self, campus):
        tenant = campus.rest.put("tenants/green?wait=true", green(campus))
        assert (tenant["state"], len(tenant["open"])) == ("INSTALLED", 2)
        frame = campus.frame("a")
        assert campus.exchange("a", frame, witnesses=["t"]) == {"t": [frame]}
        assert receivers(campus, "b", "c") == {"c", "l"}
        wait_intent(campus, "green", "INSTALLED")

        assert campus.rest.request("PUT", "tenants/grey", green(campus)).status == 409
        assert 'tenant "green" has this endpoint' in campus.rest.get("tenants/grey")["reason"]
        wait_intent(campus, "grey", "FAILED")

        assert campus.rest.delete("tenants/green?wait=true")["confirmed"]
        assert_withdrawn(campus)
        wait_intent(campus, "green", None)
        assert campus.rest.get("tenants/grey")["state"] == "FAILED"
        reopen(campus, "s1/a")
        assert receivers(campus, "a", "b") == {"b", "c", "l"}

    def test_a_tenant_waits_for_its_switch(self, campus):
        absent = {"endpoints": [{"port": "of:abcdef/1", "vlan": 5}]}
        answer = campus.rest.request("PUT", "tenants/early?wait=true&timeout=1", absent)
        assert (answer.status, answer.json()["state"]) == (202, "INSTALLING")
        assert "not an RBridge" in answer.json()["reason"]
        wait_intent(campus, "early", "INSTALLING")

    def test_an_application_submits_and_withdraws_an_intent(self, campus):
        if len(campus.controller.nodes) > 1:
            pytest.skip("test_cluster.py has the intents of a cluster")
        # Karaf's shell can call Java, so it stands in for the application.
        tenant = json.dumps(green(campus) | {"name": "green"})
        output = karaf(
            campus,
            "service = { $.context getService ($.context getServiceReference $1) }",
            "intents = (service org.onosproject.net.intent.IntentService)",
            "app = ((service org.onosproject.core.CoreService) registerApplication org.example.billing)",
            "api = (($.context getServiceReference org.onosproject.trill.api.TenantService) bundle)",
            "mapper = (($api loadClass org.onosproject.trill.api.TrillJson) mapper)",
            f"tenant = (($mapper readerFor ($api loadClass {APPLICATION}.api.config.Tenant)) readValue '{tenant}')",
            "$intents submit (new ($api loadClass org.onosproject.trill.api.TenantIntent) $app $tenant)")
        print(output)
        wait_intent(campus, "green", "INSTALLED")
        assert receivers(campus, "a", "t") == {"t"}
        campus.rest.delete(ONOS + "intents/org.example.billing/tenant:green")
        wait_intent(campus, "green", None)
        assert campus.rest.items("tenants") == []
        assert_withdrawn(campus)

    def test_trillctl_escapes_what_the_terminal_cannot_show(self, campus):
        file = json.dumps({"tenants": {"gr\u00fcn": green(campus)}})
        done = trillctl(campus, "diff", "-f", "-", stdin=file, PYTHONIOENCODING="ascii")
        assert (done.returncode, done.stderr) == (1, "") and r"gr\xfcn" in done.stdout

    def test_trillctl_exit_codes(self, campus):
        file = json.dumps({"tenants": {"green": green(campus)}})
        absent = "tenants: {early: {endpoints: [{port: of:abcdef/1, vlan: 5}]}}"
        for code, words, stdin in [
                (1, "diff -f -", file), (0, "apply -f -", file), (0, "diff -f -", file), (2, "apply -f -", "trees: 9"),
                (2, "apply -f -", ""), (2, "drain of:abcdef", ""), (4, "apply -f - --timeout 1", absent),
                (1, "trace of:abcdef/1", "")]:
            done = trillctl(campus, *words.split(), stdin=stdin)
            assert (done.returncode, bool(done.stderr)) == (code, code in (2, 3)), done
        with refusing_address() as nobody:
            done = trillctl(campus, "show", "--url", f"http://{nobody}")
        assert done.returncode == 3 and "no answer" in done.stderr
        assert trillctl(campus, "withdraw", "green", ONOS_WEB_USER="guest", ONOS_WEB_PASS="guest").returncode == 3
        assert campus.rest.get("config") == campus.resolve({})
        assert [each["name"] for each in json.loads(trillctl(campus, "show", "tenants", "--json").stdout)] == [
            "early", "green"]

    def test_applying_a_file_keeps_a_drain_and_prunes_only_when_told(self, campus):
        campus.rest.put("tenants/green", green(campus))
        campus.rest.post(f"rbridges/{campus.device('s2')}/drain")
        file = json.dumps(campus.resolve({"trees": 1}))
        assert trillctl(campus, "apply", "-f", "-", stdin=file).returncode == 0
        assert campus.rest.get("rbridges/" + campus.device("s2"))["drained"] and campus.rest.items("tenants")
        assert trillctl(campus, "apply", "--prune", "-f", "-", stdin=file).returncode == 0
        assert not campus.rest.items("tenants")

    def test_karaf_commands(self, campus):
        endpoints = f"{campus.port('s1/a')}:20:untagged {campus.port('s2/t')}:30"
        views = "status config rbridges ports links forwarders trees labels tenants stations groups conflicts events"
        output = karaf(campus, f"trill-tenant --label 77.10 green {endpoints}", f"trill-trace {campus.port('s1/a')}",
                       *(f"trill-show {view}" for view in views.split()),
                       f"trill-drain --dry-run {campus.device('s1')}", "trill-show statoins")
        print(output)
        for expected in ["green is INSTALLED with label 77.10", f"delivered to {campus.port('s2/t')}", "No conflicts",
                         "| INSTALLED | 77.10", 'did you mean "stations"?']:
            assert expected in output
        assert receivers(campus, "a", "t") == {"t"}
        assert "Confirmed" in karaf(campus, "trill-withdraw green")
        assert_withdrawn(campus)

    def test_karaf_keeps_metadata_and_uses_the_history(self, campus):
        a, t = (campus.port(name) for name in ("s1/a", "s2/t"))
        tenant = green(campus) | {"metadata": {"port": "p", "vlan": "v"}}
        tenant["endpoints"][0]["metadata"] = {"vm": "web"}
        first = campus.rest.put("tenants/green", tenant)["version"]
        output = karaf(campus, f"trill-tenant --comment 'new VLAN' --confirm-within 3600 green {a}:21:untagged {t}:30",
                       "trill-show --metadata port=p tenants", "trill-show --metadata vm=web endpoints",
                       "trill-show --tenant green history", f"trill-history {first + 1}", "trill-withdraw green")
        for expected in [f"trill-confirm {first + 1}", "port=p, vlan=v", "vm=web", "new VLAN",
                         f"+ tenants.green.endpoints[{a}].vlan: 21", f"nothing was changed: version {first + 1} by"]:
            assert expected in output, output
        assert campus.rest.get(f"history/{first + 1}")["author"] == "onos"

        output = karaf(campus, f"trill-confirm {first + 1}", "trill-withdraw --confirm-within 3600 green",
                       f"trill-undo {first + 3}", f"trill-rollback {first}", "trill-rollback latest")
        assert "is kept" in output and output.count("Confirmed by") == 3 and "expected a number" in output, output
        assert campus.rest.get("tenants/green")["endpoints"][0]["vlan"] == 20
        assert receivers(campus, "a", "t") == {"t"}

    def test_the_commands_carry_the_guards(self, campus):
        word = f"{campus.port('s1/a')}:20:untagged,mac={campus.mac('a').upper()},broadcast=500,maxStations=3"
        output = karaf(campus, f"trill-tenant green {word} {campus.port('s2/t')}:30", "trill-show tenants")
        assert "green is INSTALLED" in output and word in output, output
        assert word.partition("/")[2] in trillctl(campus, "show", "tenants").stdout
        assert receivers(campus, "a", "t") == {"t"}
        campus.rest.call("PATCH", "config", {"portDefaults": {"loopGuard": False, "stormControl": {"multicast": 900}},
                                             "stations": [{"port": campus.port("s2/t"), "vlan": 30,
                                                           "mac": "12:34:56:12:34:56"}]})
        before, file = campus.rest.get("campus"), trillctl(campus, "show", "config").stdout
        assert trillctl(campus, "diff", "-f", "-", stdin=file).returncode == 0
        campus.rest.put("campus", {"config": campus.resolve({}), "tenants": {}})
        assert trillctl(campus, "apply", "-f", "-", stdin=file).returncode == 0
        assert campus.rest.get("campus") == before
        assert campus.rest.items("stations?mac=12:34:56:12:34:56")[0]["label"] == campus.rest.get(
            "tenants/green")["label"]

    @pytest.mark.long
    def test_the_commands_take_and_show_names(self, campus):
        a, b, c, t = (campus.topology.port(name).interface for name in ("s1/a", "s2/b", "s2/c", "s2/t"))
        rbridges = {campus.device("s1"): {"name": "leaf1"}, campus.device("s2"): {"name": "leaf2"}}
        endpoints = [{"port": f"leaf1/{a}", "vlan": 20, "untagged": True}, {"port": f"leaf*/{t}", "vlan": 30}]
        file = json.dumps(campus.resolve({}) | {
            "rbridges": rbridges, "ports": {f"leaf2/{b}": {"lag": "<srv>"}, f"*/({c})": {"lag": "<srv>"}},
            "tenants": {"green": {"endpoints": endpoints}}})
        done = trillctl(campus, "apply", "-f", "-", stdin=file)
        assert done.returncode == 0, done
        assert receivers(campus, "a", "t") == {"t"}
        assert trillctl(campus, "diff", "-f", "-", stdin=trillctl(campus, "show", "config").stdout).returncode == 0
        assert "in quotes" in trillctl(campus, "diff", "-f", "-", stdin="ports: {*/vnet*: {edge: true}}").stderr

        number = campus.topology.port("s1/a").number
        for words, shell, expected in [
                (f"trace leaf1/{a}", f"trill-trace leaf1/{a}", [f"ingress leaf1/{number} ({a})", f"({t})"]),
                ("show rbridges", "trill-show rbridges", ["leaf1", "leaf2"]),
                (f"show ports --port leaf*/{b}", f"trill-show --port 'leaf*/{b}' ports", [b, "<srv>"]),
                ("show lags --device leaf2", "trill-show --device leaf2 lags", ["<srv>", "distributing", "leaf2/"]),
                (f"show stations --port leaf1/{a}", f"trill-show --port leaf1/{a} stations", [a]),
                ("show tenants --device leaf1", "trill-show --device leaf1 tenants", [f"leaf1/{a}:20:untagged"]),
                ("drain --dry-run leaf2", "trill-drain --dry-run leaf2", ["added"]),
                ("drain laef2", "trill-drain laef2", ['did you mean "leaf2"']),
                (f"dismiss leaf1/{a}", f"trill-dismiss leaf1/{a}", ["no trunk is down"]),
                ("dismiss leaf1/(a/b;c)", "trill-dismiss 'leaf1/(a/b;c)'", ["/(a/b;c)"])]:
            done = trillctl(campus, *words.split())
            for output in (done.stdout + done.stderr, karaf(campus, shell)):
                assert all(text in output for text in expected), (words, output)

        assert trillctl(campus, "drain", "leaf2").returncode == 0
        assert trillctl(campus, "diff", "-f", "-", stdin=file).returncode == 0
        assert trillctl(campus, "restore", "leaf2").returncode == 0
        assert "green is INSTALLED" in karaf(campus, f"trill-tenant green leaf1/{a}:21:untagged 'leaf*/{t}:30'")
        assert receivers(campus, "a", "t") == {"t"}

    def test_karaf_completes(self, campus):
        campus.rest.put("tenants/greengrocer", green(campus))
        campus.rest.put(f"config/rbridges/{campus.device('s1')}?wait=true", {"name": "leafy"})
        ours, theirs = pty.openpty()
        client = subprocess.Popen(campus.controller.running[0].shell("")[:-1], stdin=theirs, stdout=theirs,
                                  stderr=theirs, start_new_session=True, env=os.environ | {"TERM": "xterm"})
        try:
            for typed, completed in [("", "root"), ("onos:trill-show forw\t", "arders"),
                                     ("\x15onos:trill-withdraw green\t", "grocer"),
                                     ("\x15onos:trill-drain le\t", "afy"),
                                     ("\x15onos:trill-trace leafy/s1-\t", "eth"),
                                     (f"\x15onos:trill-drain {campus.device('s1')[:2]}\t", campus.device("s1")[3:-1])]:
                os.write(ours, typed.encode())
                seen, deadline = b"", time.monotonic() + 60
                while completed.encode() not in seen:
                    assert select.select([ours], [], [], max(0, deadline - time.monotonic()))[0], seen
                    seen += os.read(ours, 4096)
        finally:
            client.kill()
            client.wait()
            os.close(ours)
            os.close(theirs)

    def test_tenants_and_their_intents_outlast_a_restart(self, campus):
        label = campus.rest.put("tenants/green?wait=true", green(campus))["label"]
        southbound = campus.controller.settings["southbound"]
        campus.controller.down()
        campus.controller.up(southbound=southbound and ROOT / southbound)
        wait_for(lambda: (campus.rest.poll("tenants/green") or {}).get("state") == "INSTALLED", "the tenant", 90)
        assert campus.rest.get("tenants/green")["label"] == label
        wait_intent(campus, "green", "INSTALLED")
        assert receivers(campus, "a", "t") == {"t"}
