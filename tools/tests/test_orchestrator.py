"""What an orchestrator relies on: many writers, waits that concern one object, limits, the stream and the history."""
import json
import os
import subprocess
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import pytest

from isolation import port_view, wait_problem
from trill_lab import foreign, frames, partition
from trill_lab.system import ROOT, wait_for

# Tenants use a, b and far. The other hosts stay in VLAN 1.
CAMPUS = """
switches: [s1, s2, s3]
trunks: [[s1, s2], [s2, s3]]
hosts:
  a: {at: s1, tenant: a}
  b: {at: s2, tenant: b}
  far: {at: s3, tenant: far}
  c: s1
  d: s2
  bridge: {at: s1, tenant: bridge}
config:
  ports:
    s1/a: {edge: true, vlans: ""}
    s2/b: {edge: true, vlans: ""}
    s3/far: {edge: true, vlans: ""}
"""
ABSENT = 0xabc000
MAX_BPDUS = 240
MAX_WAITING_CHANGES = 512


@pytest.fixture(scope="class")
def shared(start_shared_campus):
    return start_shared_campus(CAMPUS)


@pytest.fixture
def campus(shared):
    yield shared
    for change in shared.rest.items("history?unconfirmed=true"):
        shared.rest.post(f"history/{change['version']}/confirm")
    shared.rest.put("campus", {"tenants": {}})


def joining(campus, vlan, ports=("s1/a", "s2/b")):
    return {"endpoints": [{"port": campus.port(port), "vlan": vlan} for port in ports]}


def install(campus, name, vlan):
    tenant = campus.rest.put(f"tenants/{name}?wait=true", joining(campus, vlan))
    assert tenant["state"] == "INSTALLED", tenant
    return tenant


def assert_forwards(campus, *vlans):
    """In each VLAN, a broadcast from a reaches b once, and no other host."""
    sent = [campus.frame("a", tags=[vlan]) for vlan in vlans]
    arrived = campus.exchange("a", *sent, witnesses=["b"], tags=vlans[-1:])
    # Frames of different VLANs are different flows, so a switch may reorder them.
    assert {host: sorted(copies) for host, copies in arrived.items()} == {"b": sorted(sent)}


def assert_drops(campus, vlan):
    """The switch caches this drop, so it must settle before a later frame of the VLAN can be counted."""
    campus.switches["s1"].settle()
    frame = campus.frame("a", tags=[vlan])
    with campus.watch() as seen:
        seen.taps["a"].send(frame)
        campus.fence("c", ["d"], watch=seen)
        assert [host for host in campus.hosts if seen.copies(host, frame)] == []


def at_once(work, arguments):
    start = threading.Barrier(len(arguments))

    def run(argument):
        start.wait()
        return work(argument)

    with ThreadPoolExecutor(len(arguments)) as pool:
        return list(pool.map(run, arguments))


def version(campus):
    return campus.rest.items("history?limit=1")[0]["version"]


def count(campus, path):
    return campus.rest.get(f"{path}?limit=0")["total"]


def trillctl(campus, *words, stdin="", code=0):
    done = subprocess.run([ROOT / "tools/trillctl", *map(str, words)], input=stdin, capture_output=True, text=True,
                          timeout=90, env=os.environ | {"ONOS_URL": campus.rest.url})
    assert done.returncode == code, done
    return done.stdout + done.stderr


def assert_new_tenants_forward(campus):
    install(campus, "red", 10)
    trillctl(campus, "apply", "-f", "-", stdin=json.dumps({"tenants": {"blue": joining(campus, 11)}}))
    assert_forwards(campus, 10, 11)


@contextmanager
def repeating(action, times, interval):
    """Runs an action again and again while the block runs. It gets the number of its turn."""
    stopped = threading.Event()

    def run():
        for turn in range(times):
            action(turn)
            if stopped.wait(interval):
                return

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run)
        try:
            yield
        finally:
            stopped.set()
        running.result()


@contextmanager
def slow_writer(campus, pipe):
    """Has the writers' turn while the block runs. Karaf's shell stands in for an application whose edit is slow.

    The edit reads a pipe until that is closed. It then fails, because it gives no catalog.
    """
    os.mkfifo(pipe)
    with open(pipe, "r+b", buffering=0):
        campus.controller.running[0].execute("; ".join([
            "reference = ($.context getServiceReference org.onosproject.trill.api.CatalogService)",
            "api = ($reference bundle)",
            "request = (($api loadClass org.onosproject.trill.api.ChangeRequest) by slow)",
            "edit = (($api loadClass java.beans.EventHandler) create ($api loadClass java.util.function.UnaryOperator)"
            f" (new java.io.FileInputStream '{pipe}') read)",
            "(($.context getService $reference) change $request $edit) isDone"]))
        yield


class TestOrchestrator:
    def test_20_writers_at_once_all_succeed(self, campus):
        vlans = range(100, 120)
        tenants = at_once(lambda vlan: install(campus, f"net{vlan}", vlan), vlans)
        assert len({each["label"] for each in tenants}) == len({each["version"] for each in tenants}) == 20
        assert_forwards(campus, *vlans)

    def test_writers_past_the_bound_get_429_while_the_others_wait(self, campus, tmp_path):
        admitted = MAX_WAITING_CHANGES - 1  # The slow writer counts too.
        writers = admitted + 8
        with ThreadPoolExecutor(writers) as pool, slow_writer(campus, tmp_path / "pipe"):
            sent = [pool.submit(campus.rest.request, "PATCH", "tenants", {"red": {"endpoints": []}})
                    for _ in range(writers)]
            wait_for(lambda: sum(each.done() for each in sent) >= 8, "the last writers to be refused", 45)
            refused = [each.result() for each in sent if each.done()]
            assert all(each.status == 429 and each.headers["Retry-After"] for each in refused)
            assert count(campus, "tenants") == 0
        assert Counter(each.result().status for each in sent) == {200: admitted, 429: 8}

    def test_two_writers_that_add_endpoints_to_one_tenant_lose_none(self, campus):
        campus.rest.put("tenants/red", {"endpoints": []})
        ports = {switch: [campus.port(host), *(f"{campus.device(switch)}/vnet{number}" for number in range(15))]
                 for switch, host in (("s1", "s1/a"), ("s2", "s2/b"))}
        at_once(lambda own: [campus.rest.put(f"tenants/red/endpoints/{port}?wait=true", {"vlan": 10}) for port in own],
                list(ports.values()))
        assert {each["port"] for each in campus.rest.items("tenants/red/endpoints")} == {*ports["s1"], *ports["s2"]}
        assert_forwards(campus, 10)

    def test_an_etag_belongs_to_one_tenant(self, campus):
        def rewrite(vlan):
            path = f"tenants/net{vlan}"
            assert campus.rest.request("PUT", path, joining(campus, vlan), {"If-None-Match": "*"}).ok
            for turn in range(5):
                read = campus.rest.request("GET", path)
                etag = {"If-Match": read.headers["ETag"]}
                campus.rest.call("PUT", path, read.json() | {"metadata": {"turn": str(turn)}}, etag)
            return [campus.rest.request("PUT", path, joining(campus, vlan), stale).status
                    for stale in (etag, {"If-None-Match": "*"})]

        assert at_once(rewrite, range(20, 24)) == [[412, 412]] * 4
        assert len(campus.rest.items("tenants?metadata=turn=4")) == 4

    def test_apply_is_not_disturbed_by_writers_of_other_tenants(self, campus):
        file = json.dumps(campus.rest.get("config") | {"tenants": {"red": joining(campus, 10)}})
        other = joining(campus, 11)
        with repeating(lambda turn: campus.rest.put("tenants/other", other | {"metadata": {"turn": str(turn)}}),
                       1000, 0.01):
            assert "other" not in trillctl(campus, "apply", "-f", "-", stdin=file)
            trillctl(campus, "diff", "-f", "-", stdin=file)
        assert_forwards(campus, 10)

    def test_an_endpoint_on_a_port_that_does_not_exist_has_a_reason(self, campus):
        install(campus, "red", 10)
        for port in ("987", "vnet987"):
            path = f"tenants/red/endpoints/{campus.device('s1')}/{port}"
            campus.rest.put(path, {"vlan": 10})
            wait_for(lambda: port in campus.rest.get(path).get("reason", ""),
                     lambda: f"the reason to name the port: {campus.rest.get(path)}")
            assert campus.rest.get(path)["state"] != "INSTALLED"
        assert_forwards(campus, 10)

    def test_an_endpoint_on_a_live_trunk_is_refused_and_the_trunk_loses_no_frame(self, campus):
        install(campus, "red", 10)
        with campus.stream("c", witnesses=["d"]) as stream:
            for path, body in [("tenants/blue", joining(campus, 11, ["s1/s2"])),
                               (f"tenants/red/endpoints/{campus.port('s2/s1')}", {"vlan": 10})]:
                refused = campus.rest.request("PUT", path + "?wait=true", body)
                assert refused.status == 409 and "carries a trunk" in refused.text
            assert_forwards(campus, 10)
        assert (stream["d"].lost, campus.rest.get("status")["trunks"]) == (0, 2)

    def test_what_was_read_can_be_written_back_and_changes_nothing(self, campus):
        tenant = joining(campus, 10) | {"metadata": {"project": "a  b"}}
        tenant["endpoints"][0] |= {"macs": [campus.mac("a")], "metadata": {"vm": "1.10"}}
        campus.rest.put("tenants/red?wait=true", tenant)
        campus.rest.put("tenants/blue", joining(campus, 11) | {"label": "77.10"})
        before = version(campus)
        for path in ("tenants/red", "tenants/blue", f"tenants/red/endpoints/{campus.port('s1/a')}", "config", "campus"):
            campus.rest.put(path, campus.rest.get(path))
        file = trillctl(campus, "show", "config")
        assert "Unchanged" in trillctl(campus, "apply", "-f", "-", stdin=file)
        assert version(campus) == before

    def test_a_refused_change_pins_no_label_and_leaves_what_is_in_force(self, campus):
        red = install(campus, "red", 10)
        install(campus, "blue", 11)
        assert campus.rest.request("PUT", "tenants/red", joining(campus, 11) | {"label": "77.1"}).status == 409
        failed = campus.rest.get("tenants/red")
        assert (failed["label"], failed["endpoints"]) == (red["label"], red["endpoints"])
        assert (failed["state"], failed["failedRequest"]["label"]) == ("FAILED", "77.1")
        assert "label" not in campus.rest.get("campus")["tenants"]["red"]
        assert campus.rest.put("tenants/green", joining(campus, 12) | {"label": "77.1"})["label"] == "77.1"
        assert_forwards(campus, 10)

    def test_the_stream_resumes_without_a_gap(self, campus):
        def changes(since, last):
            """Reads as many items as it takes to reach a version."""
            items = []
            while not items or items[-1].get("change", {}).get("version") != last:
                items.append(json.loads(trillctl(campus, "watch", "--json", "--count", 1, "--since", since)))
                since = items[-1]["id"]
            return since, [item["change"]["tenants"] for item in items if "change" in item]

        start = version(campus)
        position, seen = changes(start, campus.rest.put("tenants/red", {"endpoints": []})["version"])
        assert seen == [["red"]]
        campus.rest.put("tenants/blue", {"endpoints": []})
        assert changes(position, campus.rest.delete("tenants/red")["version"])[1] == [["blue"], ["red"]]

    def test_a_rollback_brings_back_the_tenant_and_its_frames(self, campus):
        red = install(campus, "red", 10)
        trillctl(campus, "detach", "red", campus.port("s2/b"), "--comment", "by mistake")
        assert_drops(campus, 10)
        assert all(text in trillctl(campus, "history", red["version"] + 1)
                   for text in ("onos", "by mistake", "- tenants.red.endpoints["))
        install(campus, "blue", 11)

        assert "rules added" in trillctl(campus, "rollback", red["version"], "--dry-run")
        assert count(campus, "tenants") == 2
        trillctl(campus, "rollback", red["version"])
        assert [(each["name"], each["label"]) for each in campus.rest.items("tenants")] == [("red", red["label"])]
        campus.switches["s1"].settle()
        assert_forwards(campus, 10)
        assert_drops(campus, 11)

    def test_a_change_undoes_itself_unless_it_is_confirmed(self, campus):
        install(campus, "red", 10)
        cut = json.loads(trillctl(campus, "withdraw", "red", "--confirm-within", 3600, "--json"))["version"]
        assert_drops(campus, 10)
        assert "removed tenant red" in trillctl(campus, "show", "history", "--unconfirmed")
        trillctl(campus, "undo", cut)
        campus.switches["s1"].settle()
        assert_forwards(campus, 10)

        cut = campus.rest.delete("tenants/red?confirmWithin=1")["version"]
        wait_for(lambda: campus.rest.items("history?limit=1")[0].get("undoes") == cut, "the change to undo itself")
        campus.fence("a", ["b"], tags=[10])
        assert_forwards(campus, 10)
        assert "not waiting" in trillctl(campus, "confirm", cut, code=2)

        output = trillctl(campus, "attach", "red", campus.port("s2/b"), 10, "--metadata", "vm=b",
                          "--confirm-within", 3600)
        trillctl(campus, *output.rpartition("trillctl ")[2].split())
        assert campus.rest.items("history?unconfirmed=true") == []
        assert "vm=b" in trillctl(campus, "show", "endpoints", "--tenant", "red", "--metadata", "vm")

    def test_a_port_that_hears_bpdus_holds_up_no_other_tenant(self, campus):
        with campus.tap("bridge") as tap, repeating(
                lambda turn: tap.send(foreign.bpdu(campus.mac("bridge"), frames.new_mac())), MAX_BPDUS, 0.25):
            wait_for(lambda: not port_view(campus, "s1/bridge")["forwarding"], "the BPDUs to shut their port")
            assert_new_tenants_forward(campus)
            assert not campus.rest.get("status")["converged"]

    def test_a_lost_switch_holds_up_only_its_own_tenants_and_300_requests_can_wait_for_it(self, campus):
        patient = replace(campus.rest, timeout=150)
        with ThreadPoolExecutor(300) as pool:
            with partition.from_controllers(campus.controller, campus.switches["s3"]):
                wait_problem(campus, "switch-lost", "s3")
                waiting = [pool.submit(patient.request, "PUT", f"tenants/net{vlan}?wait=true&timeout=120",
                                       joining(campus, vlan, ["s3/far"])) for vlan in range(1000, 1300)]
                wait_for(lambda: count(campus, "tenants") == 300, "all requests to be stored", 90)
                assert not campus.rest.get("status")["converged"]
                assert_new_tenants_forward(campus)
                assert not any(each.done() for each in waiting)
        assert {(each.result().status, each.result().json()["state"]) for each in waiting} == {(200, "INSTALLED")}

    def test_45000_tenants_on_two_switches_are_refused_by_name(self, campus):
        install(campus, "red", 10)
        before = version(campus)
        refused = campus.rest.request("PATCH", "tenants", {f"net{number}": {"endpoints": [
            {"port": f"{campus.device(switch)}/{100 + number // 4000}", "vlan": 1 + number % 4000}
            for switch in ("s1", "s2")]} for number in range(45_000)})
        assert (refused.status, refused.json()["errors"][0]["path"]) == (400, "maxRules")
        assert version(campus) == before
        assert_forwards(campus, 10)

    @pytest.mark.long
    def test_20000_tenants_with_long_names_are_stored_and_removed(self, campus):
        install(campus, "red", 10)
        tenants = {f"{number:064}": {"endpoints": [
            {"port": f"of:{ABSENT + number // 4000:x}/{port}", "vlan": 1 + number % 4000} for port in (1, 2)]}
            for number in range(20_000)}
        campus.rest.call("PATCH", "tenants", tenants)
        assert count(campus, "tenants") == 20_001
        assert campus.rest.get(f"tenants/{19_999:064}")["endpoints"][1]["vlan"] == 4000
        assert_forwards(campus, 10)
        campus.rest.call("PATCH", "tenants", dict.fromkeys(tenants))
        assert count(campus, "tenants") == 1
        install(campus, "blue", 11)
        assert_forwards(campus, 11)
