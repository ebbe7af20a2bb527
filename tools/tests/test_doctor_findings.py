"""Doctor against a stand-in for ONOS, for the campuses and failures that a lab cannot give cheaply."""
import itertools
import json
import os
import re
import shlex
import subprocess
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from types import SimpleNamespace
from unittest.mock import patch
from urllib.parse import parse_qs, unquote, urlsplit

import pytest

from fake_node import FakeNode, answers, hangs_up, problem, refusing_address
from onos_trill.ctl import arguments, cli
from onos_trill.doctor import problems, survey
from trill_lab.system import ROOT

PASSWORD = "pass-word-5e1f"
PASSED = {"ok": True, "summary": "all arrived", "differences": [], "floods": [{}]}
CODES = re.findall(r"^\| `([a-z-]+)` \| (\w+) \|", (ROOT / "docs/problems.md").read_text(), re.MULTILINE)


def at(switch, port=None):
    return f"of:{switch:016x}" + (f"/{port}" if port else "")


def lost(*differences):
    return {"ok": False, "summary": "frames were lost", "floods": [{}], "differences": [
        {"device": port.partition("/")[0], "port": port, "peer": peer, "message": f"lost from {port} to {peer}"}
        for port, peer in differences]}


class Campus:
    """A ring. Port 1 of each switch leads to port 2 of the next, and the tenants have port 3 of switches 1 and 3."""

    def __init__(self, switches=4, tenants=("red",)):
        numbers = range(1, switches + 1)
        self.status = {"converged": True, "waitingFor": [], "problems": [], "leader": "a", "rbridges": switches}
        self.lists = {
            "rbridges": [{"device": at(each), "state": "up"} for each in numbers],
            "links": [{"kind": "trunk", "ports": [at(each, 1), at(each % switches + 1, 2)], "carriesTrill": True,
                       "forwarders": []} for each in numbers],
            "ports": [{"port": at(each, port), "role": "edge" if port == 3 else "trunk", "mode": "auto", "vlans": "10",
                       "forwarding": "10" if port == 3 else ""} for each in numbers for port in (1, 2, 3)],
            "installations": [{"device": at(each), "rules": 300, "failed": 0} for each in numbers],
            "tenants": [{"name": name, "label": f"{100 + index // 4096}.{index % 4096}", "state": "INSTALLED",
                         "health": "healthy", "stations": 2, "endpoints": ends, "open": ends}
                        for index, name in enumerate(tenants)
                        for ends in [[{"port": at(each, 3), "vlan": 10 + index % 4000} for each in (1, 3)]]],
            "lags": [], "labels": [], "counters/ports": [], "events": [], "history": [], "trees": [], "conflicts": [],
            "counters/trunks": [], "stations": [{}], "isis/neighbours": [], "isis/database": [], "isis/routes": []}
        self.documents = {"status": self.status, "config": {}, "/onos/v1/cluster": {"nodes": []},
                          "/onos/v1/applications": {"applications": []}, "/onos/v1/devices": {"devices": []}}
        #: Behaviours by route, in place of the above.
        self.broken = {}
        self.frames = lambda request: PASSED
        self.tests = []

    def __call__(self, request):
        url = urlsplit(request.path)
        route, query = unquote(url.path).removeprefix("/onos/trill/v1/"), parse_qs(url.query)
        if route in self.broken:
            self.broken[route](request)
        elif route in ("ping", "verify"):
            self.tests.append(json.loads(request.body))
            request.reply(self.frames(json.loads(request.body)))
        elif route in self.lists:
            first, limit = int(query.get("offset", [0])[0]), int(query.get("limit", [1000])[0])
            request.reply({"items": self.lists[route][first:first + limit], "total": len(self.lists[route])})
        else:
            documents = self.documents | {f"tenants/{each['name']}": each for each in self.lists["tenants"][:10]}
            (answers(documents[route]) if route in documents else problem(404, f"there is no {route}"))(request)

    def report(self, code, subject, message="it is so. Repair it"):
        self.status["problems"].append({"code": code, "subject": subject, "message": message})

    def cut(self, switch):
        link = self.lists["links"][switch - 1]
        link["carriesTrill"] = False
        for each in self.lists["ports"]:
            each["role"] = "down" if each["port"] in link["ports"] else each["role"]
        self.report("trunk-down", link["ports"][0], "the trunk is down. Dismiss it with 'trillctl dismiss PORT'")
        return "trunk-down", *sorted(link["ports"])

    def drop(self, reason, **keys):
        self.lists["counters/ports"].append({"port": at(1, 3), "out": {"frameRate": 1e4}, "drops": [
            {"reason": reason, "expected": False, "port": at(1, 3), "frames": 7, "frameRate": 1.0, "secondsAgo": 2.0,
             "message": "it drops frames"} | keys]})


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Time passes only when doctor looks at the clock, so each run does the same on any machine."""
    ticks = itertools.count(step=0.125)
    monkeypatch.setattr(survey, "time", SimpleNamespace(monotonic=lambda: next(ticks), sleep=lambda seconds: None))


def trillctl(url, *words):
    with (patch.dict(os.environ, {"ONOS_URL": url, "ONOS_WEB_PASS": PASSWORD}, clear=True),
          patch("sys.argv", [str(ROOT / "tools/trillctl"), "doctor", *map(str, words)]),
          redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as errors):
        return SimpleNamespace(returncode=cli.main(), stdout=out.getvalue(), stderr=errors.getvalue())


def run(campus, *words):
    with FakeNode(campus) as node:
        return trillctl(node.url, *words)


def report(campus, *words):
    done = run(campus, "--json", *words)
    assert done.stdout, done.stderr
    answer = json.loads(done.stdout)
    assert done.returncode == (1 if answer["findings"] else 0)
    return answer


def found(campus, *words):
    return [(each["code"], *each["place"]["names"]) for each in report(campus, *words)["findings"]]


def test_a_sound_campus_gets_one_line_after_every_pair_was_pinged_at_full_size():
    campus = Campus()
    campus.documents["config"] = {"stationMtu": 9000}
    done = run(campus)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == ("The campus is sound. Checked 4 switches, 4 trunks, 12 ports, 1 tenant and the frames of "
                           "14 pings and 1 tree at 9000 bytes.\n")
    pairs = {(each["from"], each["to"]) for each in campus.tests if each.get("allPaths")}
    assert pairs == {*itertools.permutations(map(at, range(1, 5)), 2), *itertools.permutations([at(1, 3), at(3, 3)])}
    assert {each["size"] for each in campus.tests} == {9000}


def test_a_lost_switch_is_one_finding_and_a_fault_elsewhere_is_another():
    campus = Campus(switches=6)
    campus.lists["rbridges"][2]["state"] = "lost"
    campus.report("switch-lost", at(3))
    campus.cut(2)
    campus.cut(3)
    campus.report("campus-partitioned", "campus", f"no trunk joins the parts [{at(1)}], [{at(3)}]. Repair it")
    campus.status["waitingFor"] = [f"{at(3)} is not connected", "new routes are being rolled out"]
    campus.lists["tenants"][0] |= {"health": "down", "healthReason": f"{at(3)} has stopped answering; switch-lost at "
                                   + at(3), "state": "INSTALLING", "reason": f"{at(3)} is lost"}
    campus.report("lag-member-unused", at(5, 3))
    assert found(campus) == [("switch-lost", at(3)), ("lag-member-unused", at(5, 3))]
    assert found(campus, "red") == [("switch-lost", at(3))]


def test_each_trunk_between_two_parts_is_critical_and_gets_its_own_port_in_the_remedy():
    campus = Campus()
    cuts = [campus.cut(1), campus.cut(3)]
    campus.report("campus-partitioned", "campus", f"no trunk joins the parts [{at(1)}], [{at(3)}]")
    campus.frames = lambda test: PASSED if "label" not in test else lost() | {"differences": [
        {"device": at(each), "port": at(each, 3), "message": "no trunk leads there"} for each in (1, 3)]}
    assert found(campus) == cuts
    text = run(campus).stdout
    assert text.count("CRITICAL  trunk-down") == 2 and "'trillctl dismiss of:3/1'" in text
    assert not [each for each in campus.tests if {each.get("from"), each.get("to")} == {at(1), at(3)}]


def test_a_pulled_cable_is_not_blamed_on_the_rules_of_its_switch():
    campus = Campus()
    campus.report("foreign-rules", at(1))
    cut = campus.cut(1)
    assert found(campus) == [("foreign-rules", at(1)), cut]


def test_a_problem_in_one_vlan_does_not_hide_a_problem_in_another():
    campus = Campus()
    campus.report("loop-detected", f"{at(1, 3)} VLAN 10")
    campus.report("storm-control", f"{at(1, 3)} VLAN 20")
    assert [each[0] for each in found(campus)] == ["loop-detected", "storm-control"]
    campus.status["problems"][1]["subject"] = f"{at(1, 3)} VLAN 10"
    assert found(campus) == [("loop-detected", at(1, 3))]


def test_what_doctor_does_not_know_is_still_a_finding():
    campus = Campus(tenants=["red", "blue"])
    campus.report("brand-new", at(2))
    campus.drop("brand-new")
    campus.lists["tenants"][0] |= {"health": "degraded", "healthReason": "something is odd"}
    campus.lists["tenants"][1] |= {"health": "degraded", "healthReason": f"{at(4, 3)} is odd"}
    assert set(found(campus)) == {("brand-new", at(2)), ("dropping", at(1, 3)), ("tenant-unhealthy", "red"),
                                  ("endpoint-unserved", at(4, 3))}


def test_only_a_wait_that_lasts_is_a_finding_and_one_switchs_ports_share_it():
    campus, turns = Campus(), itertools.count()
    campus.broken["status"] = lambda request: request.reply(campus.status | {
        "waitingFor": [f"{at(1 + next(turns) % 4)} has not confirmed its latest rules"]})
    assert found(campus) == []
    campus.broken["status"] = lambda request: request.reply(campus.status | {"waitingFor": [
        f"{at(2, port)}, VLANs 1: inhibited: drb timer, {900 - next(turns)} s left (it is new)" for port in (3, 4)]})
    assert found(campus) == [("waiting", at(2, 3), at(2, 4))]


def test_a_fault_that_begins_between_two_reads_is_still_one_finding():
    campus = Campus()

    def cut_and_answer(request):
        del campus.broken["config"]
        campus.report("loop-detected", at(1, 3))
        campus.lists["tenants"][0] |= {"health": "down", "healthReason": f"{at(1, 3)} is shut, conflict: a loop"}
        request.reply({})

    campus.broken["config"] = cut_and_answer
    assert found(campus) == [("loop-detected", at(1, 3))]


@pytest.mark.parametrize("reason, keys, code", [
    ("vlan-not-enabled", {"vlan": 11}, "wrong-vlan"), ("untagged-not-enabled", {}, "wrong-vlan"),
    ("vlan-not-enabled", {"vlan": 11, "secondsAgo": 60}, "wrong-vlan"),
    ("vlan-not-enabled", {"vlan": 11, "frameRate": 0}, "wrong-vlan"),
    ("vlan-not-enabled", {"vlan": 11, "frameRate": 0, "secondsAgo": 60}, None),
    ("vlan-not-enabled", {"vlan": 10}, None),
    ("standby", {"expected": True}, None), ("gate-shut", {"vlan": 10}, None),
    ("transmit-drop", {"frameRate": 1}, None), ("transmit-drop", {"frameRate": 500}, "dropping")])
def test_a_drop_is_a_finding_only_while_it_harms(reason, keys, code):
    campus = Campus()
    campus.drop(reason, **keys)
    assert found(campus) == ([(code, at(1, 3))] if code else [])


def test_a_campus_is_not_sound_without_switches_or_with_one_that_cannot_be_pinged():
    assert found(Campus(switches=0, tenants=[])) == [("switch-absent",)]
    campus = Campus()
    campus.lists["rbridges"][1]["state"] = "syncing"
    assert found(campus) == [("waiting", at(2))]


def test_missing_rules_and_a_near_limit_are_findings():
    campus = Campus()
    campus.documents["config"] = {"maxRules": 1000}
    campus.lists["installations"][0]["rules"] = 950
    campus.lists["installations"][1]["failed"] = 2
    assert found(campus) == [("rules-missing", at(2)), ("near-limit", at(1))]


@pytest.mark.parametrize("fails, hops, finding", [
    (lambda test: True, [(at(2, 1), at(3, 2))], ("frames-lost", at(2, 1), at(3, 2))),
    (lambda test: test["size"] > 80, [(at(2, 1), at(3, 2))], ("size-lost", at(2, 1), at(3, 2))),
    (lambda test: True, [(at(2, 1), at(3, 2)), (at(4, 2), at(3, 1))], ("frames-lost", at(3))),
    (lambda test: "label" in test, [], ("frames-lost", "100.0"))], ids=["trunk", "size", "switch", "no place"])
def test_lost_frames_are_one_finding_however_many_tests_lose_them(fails, hops, finding):
    campus = Campus()
    campus.frames = lambda test: lost(*hops) if fails(test) else PASSED
    assert found(campus) == [finding]


def test_no_ping_is_flooded_and_a_label_that_may_not_flood_is_sound():
    campus = Campus()
    campus.lists["stations"] = []
    campus.frames = lambda test: lost() | {"floods": []} if "label" in test else PASSED
    assert report(campus)["sound"] and not [each for each in campus.tests if "vlan" in each]


def test_a_test_that_the_leader_has_cut_short_is_named_as_left_out():
    campus = Campus()
    campus.frames = lambda test: PASSED | {"summary": "64 of 64 floods arrived; 3 more switches sent none"}
    answer = report(campus)
    assert answer["leftOut"] and not answer["sound"]


def test_a_test_that_fails_only_once_is_mentioned():
    campus, turns = Campus(), itertools.count()
    campus.frames = lambda test: PASSED if next(turns) else lost((at(1, 1), at(2, 2)))
    done = run(campus)
    assert done.returncode == 0 and "1 test failed once, and passed when repeated" in done.stdout


@pytest.mark.parametrize("route", ["config", "rbridges", "links", "ports", "lags", "installations", "counters/ports",
                                   "tenants", "labels", "ping", "verify"])
def test_it_never_says_sound_if_a_check_could_not_run(route):
    campus = Campus()
    campus.broken[route] = problem(500, "it broke")
    done = run(campus)
    assert done.returncode == 1 and "UNCHECKED  not-checked" in done.stdout and "it broke" in done.stdout
    assert "sound" not in done.stdout


@pytest.mark.parametrize("route, behaviour", [
    ("ping", problem(400, f"{at(2)} is not connected")), ("ping", answers({})), ("verify", hangs_up),
    ("links", answers({"items": [{}], "total": 1})), ("tenants", answers({"items": [{}], "total": 1})),
    ("ports", answers({}))])
def test_neither_does_it_after_a_refusal_or_an_answer_that_it_cannot_read(route, behaviour):
    campus = Campus()
    campus.broken[route] = behaviour
    assert {each[0] for each in found(campus)} == {"not-checked"}


@pytest.mark.parametrize("behaviour, code", [(problem(503, "there is no leader"), "no-leader"),
                                             (answers(b"", 401), "login-refused"), (answers({}), "onos-unreachable"),
                                             (answers(b"", 404), "onos-unreachable")])
def test_an_onos_without_a_status_is_a_finding(behaviour, code):
    done = run(behaviour, "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["sound"], [each["code"] for each in answer["findings"]]) == (3, False, [code])


def test_a_node_that_does_not_answer_is_named_although_another_does():
    with refusing_address() as address, FakeNode(Campus()) as node:
        finding, = json.loads(trillctl(f"{node.url},http://{address}", "--json").stdout)["findings"]
    assert (finding["code"], finding["place"]["names"]) == ("node-unreachable", [f"http://{address}"])


def test_a_tenant_that_does_not_exist_is_refused():
    done = run(Campus(), "green")
    assert (done.returncode, done.stdout) == (2, "") and "green" in done.stderr


def test_with_a_tenant_only_its_label_gets_frames():
    campus = Campus(tenants=["red", "blue"])
    campus.cut(1)
    campus.report("storm-control", f"{at(1, 3)} VLAN 10")
    assert found(campus, "blue") == []
    assert {each.get("label", each.get("vlan")) for each in campus.tests} == {"100.1", 11}


def test_a_large_campus_is_sampled_and_the_rest_is_named():
    campus = Campus(switches=200, tenants=[f"t{each}" for each in range(100_000)])
    done = run(campus, "--timeout", 8)
    assert done.returncode == 0 and "sound" not in done.stdout, done.stdout
    assert re.search(r"Left out: the last [\d,]+ of 100,000 tenants, [\d,]+ of 39,800 pings between switches, "
                     r"[\d,]+ of [\d,]+ labels' trees", done.stdout)
    # Every kind of test has had its share.
    assert len({frozenset(each) for each in campus.tests}) == 3


def test_one_fault_of_many_tenants_is_one_short_finding():
    campus = Campus(tenants=[f"t{each}" for each in range(5000)])
    for tenant in campus.lists["tenants"]:
        tenant |= {"health": "down", "healthReason": f"{at(1, 3)} is down", "open": []}
    text = run(campus).stdout
    assert text.count("port-down") == 1 and "and 4,992 more" in text and len(text.splitlines()) < 10


def test_the_next_command_of_every_problem_is_one_that_trillctl_takes(tmp_path):
    subjects = {"switch": at(1), "port": f"{at(1, 3)} VLAN 10", "campus": "campus", "label": "100.*",
                "station": "02:00:00:00:00:01 in 100.0", "ONOS": "org.example.app"}
    campus = Campus(switches=len(CODES))
    for index, (code, place) in enumerate(CODES, 1):
        if code not in ("rules-removed", "fwd-active", "isis-key-missing", "lsdb-full"):
            campus.report(code, subjects[place].replace(at(1), at(index)))
    findings = report(campus, "--timeout", 5)["findings"]
    assert len(findings) >= len(CODES) - 4 > 40
    parser = arguments.parser()
    for finding in findings:
        assert parser.parse_args(shlex.split(finding["next"])[1:]).run


@pytest.mark.parametrize("name", ["a b; echo 'c' $(id) `id` \"d\"", "--json", "of:0000000000000001", "no\u00a0break"])
def test_a_tenants_name_reaches_the_next_command_as_it_is(name):
    campus = Campus(tenants=[name])
    campus.lists["tenants"][0] |= {"state": "FAILED", "reason": "it conflicts", "failedRequest": {}}
    with FakeNode(campus) as node:
        line, = re.findall(r"Next: +(.*)", trillctl("", "--url", node.url).stdout)
        assert subprocess.run(["bash", "-c", line], capture_output=True, timeout=60).returncode == 0
    assert parse_qs(urlsplit(node.requests[-1].path).query)["tenant"] == [name]


@pytest.mark.parametrize("code, subject, command", [
    ("isis-key-missing", "campus", "isis-key list"), ("lsdb-full", "campus", "show isis-database"),
    ("isis-authentication", at(1, 3), "show isis-neighbours --port of:1/3")])
def test_a_peer_that_is_down_is_folded_into_its_cause(code, subject, command):
    campus = Campus()
    campus.report("peer-down", at(1, 3))
    campus.report("foreign-forwarder", at(1, 3))
    campus.report(code, subject)
    [finding] = report(campus)["findings"]
    assert finding["code"] == code and finding["next"].endswith(command)


def test_frames_that_are_lost_towards_a_foreign_rbridge_name_both_ends():
    campus = Campus(switches=2, tenants=[])
    campus.frames = lambda request: lost((at(1, 3), "isis:0000.0000.00aa/1"))
    [finding] = report(campus)["findings"]
    assert finding["place"]["names"] == ["isis:0000.0000.00aa/1", at(1, 3)] and " ping " in finding["next"]


def test_text_from_the_campus_cannot_control_the_terminal():
    campus = Campus()
    campus.report("app-shadowed", "org.\x1b[2J", "it has \x1b[2J")
    assert "\x1b" not in run(campus).stdout


def test_the_warnings_are_those_of_the_alert_rules():
    rules = (ROOT / "monitoring/trill-alerts.yml").read_text()
    listed = re.search(r"match `\^\((.*?)\)\$` \$labels.code", rules, re.DOTALL)[1]
    assert set(re.findall(r"[a-z-]+", listed)) == problems.WARNINGS & {code for code, _ in CODES}


class TestBundle:
    def test_it_has_no_secret_and_names_the_reads_that_failed(self, tmp_path):
        campus, file = Campus(), tmp_path / "bundle.json"
        campus.lists["tenants"][0] |= {"metadata": {"secret-key": "secret-value"}, "state": "FAILED", "failedRequest": {
            "endpoints": [{"port": at(2, 3), "vlan": 5, "metadata": {"k": "secret-of-request"}}]}}
        campus.lists["history"] = [{"version": 1, "comment": "secret-comment"}]
        campus.lists["events"] = [{"message": f"see https://user:secret/in@url@127.0.0.1/, and {PASSWORD}"},
                                  {"kind": "config", "message": "was changed by onos (secret-comment)"}]
        campus.documents["/onos/v1/devices"] = {"devices": [{"id": at(1), "annotations": {"key": "secret-note"}}]}
        campus.broken["lags"] = lambda request: problem(500, f"bad {request.headers['Authorization']}")(request)
        campus.broken["trees"] = hangs_up
        with FakeNode(campus) as node:
            assert trillctl(node.url, "--bundle", file).returncode == 1
        assert not [each.path for each in node.requests if re.search("admin|wire|capture|lsps|keys", each.path)]
        text = file.read_text()
        assert not re.search(f"secret|{PASSWORD}|{node.requests[0].headers['Authorization'][6:]}", text)
        bundle = json.loads(text)
        assert bundle["failedReads"].keys() == {"lags", "trees"}
        assert bundle["answers"]["tenants"][0]["name"] == "red" and bundle["report"]["findings"]

    def test_it_is_saved_without_a_leader(self, tmp_path):
        campus = Campus()
        campus.broken["status"] = problem(503, "there is no leader")
        campus.documents["/onos/v1/cluster"] = {"nodes": [{"id": "a", "status": "READY"}]}
        assert run(campus, "--bundle", tmp_path / "b").returncode == 3
        bundle = json.loads((tmp_path / "b").read_text())
        assert "no leader" in bundle["failedReads"]["status"] and bundle["answers"]["/onos/v1/cluster"]

    @pytest.mark.parametrize("name", ["absent/b", "."])
    def test_a_file_that_cannot_be_made_is_refused_before_the_checks(self, tmp_path, name):
        campus = Campus()
        done = run(campus, "--bundle", tmp_path / name)
        assert (done.returncode, done.stdout, campus.tests) == (2, "", []) and "--bundle" in done.stderr

    def test_a_refused_run_leaves_an_earlier_file_as_it_was(self, tmp_path):
        (tmp_path / "b").write_text("earlier")
        assert run(Campus(), "green", "--bundle", tmp_path / "b").returncode == 2
        assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]
