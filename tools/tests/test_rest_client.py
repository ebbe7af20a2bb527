"""The REST client, and trillctl's use of it, against a stand-in for ONOS."""
import json
import os
import subprocess
from urllib.parse import parse_qs, urlsplit

import pytest

import fake_node
from fake_node import FakeNode, answers, in_turn
from onos_trill.rest import Client, NoAnswer
from trill_lab.system import ROOT

PROBLEM = {"Content_Type": "application/problem+json"}
BUSY = answers({"detail": "too many wait"}, 429, Retry_After="0", **PROBLEM)


def trillctl(url, *words, stdin="", **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    return subprocess.run([ROOT / "tools/trillctl", *words], input=stdin, capture_output=True, text=True, timeout=60,
                          env=inherited | {"ONOS_URL": url} | environment)


def test_a_request_has_its_login_query_and_body():
    with FakeNode(answers({"a": 1}, 409, ETag="7")) as node:
        response = Client(node.url + "/", ("me", "p:w"), 30).request(
            "PUT", "config", {"trees": 2}, {"If-Match": "6"}, {"port": "of:1/3", "label": None})
    assert (response.ok, response.status, response.headers["ETag"], response.json()) == (False, 409, "7", {"a": 1})
    [request] = node.requests
    assert (request.command, request.path) == ("PUT", "/onos/trill/v1/config?port=of%3A1%2F3")
    assert (request.headers["Authorization"], request.headers["If-Match"]) == ("Basic bWU6cDp3", "6")
    assert (request.headers["Content-Type"], request.body) == ("application/json", b'{"trees": 2}')


@pytest.mark.parametrize("fault, timeout, cause", [
    (fake_node.paused, 0.3, "timed out"), (fake_node.trickles_headers, 0.3, "timed out"),
    (fake_node.trickles_body, 0.3, "timed out"), (fake_node.truncated, 30, "IncompleteRead"),
    (fake_node.not_http, 30, "hello"),
    (lambda request: request.wfile.write(b"\x15\x03\x03\x00\x02\x02P"), 30, "use https://")])
def test_a_response_that_is_never_complete_is_no_answer(fault, timeout, cause):
    with FakeNode(fault) as node, pytest.raises(NoAnswer, match=cause):
        Client(node.url, None, timeout).request("GET", "status")


def test_a_redirect_is_not_followed():
    with FakeNode(answers({})) as other, FakeNode(answers({}, 302, Location=other.url)) as node:
        assert Client(node.url, ("me", "secret"), 30).request("GET", "status").status == 302
    assert other.requests == []


def test_only_trillctl_uses_the_web_proxy(monkeypatch):
    with FakeNode(answers({})) as node, FakeNode(answers({"items": [], "total": 0})) as proxy:
        assert trillctl(node.url, "show", "trees", http_proxy=proxy.url).stdout == "No trees\n"
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", proxy.url)
        Client(node.url, None, 30).request("GET", "status")
    assert (len(proxy.requests), len(node.requests)) == (1, 1)


@pytest.mark.parametrize("behaviour, code, message", [
    (answers({"detail": "no such filter"}, 400, **PROBLEM), 2, "no such filter"),
    (answers({"detail": "changed meanwhile"}, 412, **PROBLEM), 5, "changed meanwhile"),
    (answers({"detail": "no leader"}, 503, **PROBLEM), 3, "no leader"),
    (BUSY, 3, "too many wait"),
    (answers({"detail": "no longer has"}, 410, **PROBLEM), 2, "no longer has"),
    (answers(b'{"deta', 503, **PROBLEM), 3, "no answer from"),
    (answers(b"", 401), 3, "ONOS_WEB_USER"),
    (answers(b"<html>", 404), 3, "Is org.onosproject.trill active?"),
    (answers(b"<html>"), 3, "no answer from"),
    (fake_node.not_http, 3, r"\x1b[2Jhello")])
def test_trillctl_gives_each_failure_its_exit_code(behaviour, code, message):
    with FakeNode(behaviour) as node:
        done = trillctl(node.url, "show")
    assert done.returncode == code and message in done.stderr and "Traceback" not in done.stderr


def test_trillctl_repeats_a_request_that_found_the_node_busy():
    with FakeNode(in_turn(BUSY, BUSY, answers({"version": 4}))) as node:
        done = trillctl(node.url, "withdraw", "red")
    assert (done.returncode, done.stdout, len(node.requests)) == (0, "Stored\n", 3)


@pytest.mark.parametrize("stored, code", [(answers({"version": 10}), 0),
                                          (answers({"detail": "changed meanwhile"}, 412, **PROBLEM), 5)])
def test_apply_names_only_its_own_tenants_and_the_version_that_it_read(stored, code):
    wanted = {"config": {"trees": 1}, "tenants": {"red": {"endpoints": []}}}
    no_tenant = answers({"detail": "no tenant"}, 404, **PROBLEM)
    with FakeNode(in_turn(answers({}, ETag='"7"'), answers(wanted, ETag='"8"'), no_tenant,
                          stored, no_tenant)) as node:
        done = trillctl(node.url, "apply", "--timeout", "0", "-f", "-",
                        stdin="{trees: 1, tenants: {red: {endpoints: []}}}")
    assert done.returncode == code, done
    assert {(each.command, urlsplit(each.path).path.partition("v1/")[2]) for each in node.requests} == {
        ("GET", "config"), ("PATCH", "campus"), ("GET", "tenants/red")}
    assert [(each.headers["If-Match"], json.loads(each.body)) for each in node.requests if each.body] == [
        ('"7"', wanted)] * 2


def test_applying_a_configuration_again_still_waits_for_it():
    def outcome(*waiting_for):
        return answers({"confirmed": not waiting_for, "unconfirmed": [], "waitingFor": waiting_for})

    with FakeNode(in_turn(answers({"trees": 1}), answers({"config": {"trees": 1}, "tenants": {}}),
                          outcome(), outcome("of:1 is lost"))) as node:
        done = trillctl(node.url, "apply", "-f", "-", stdin="trees: 1")
    assert (done.returncode, done.stdout) == (4, "Unchanged, but not confirmed: of:1 is lost\n")
    assert [each.body for each in node.requests] == [b"", b"{}", b"{}", b"{}"]


def stream(text):
    return answers(text.encode(), Content_Type="text/event-stream")


def change(version):
    data = json.dumps({"version": version, "time": 0, "author": "a\x1b[2J", "summary": "added tenant red"})
    return f"event: change\nid: {version}-0\ndata: {data}\n\n"


def test_watch_gives_each_item_once_although_connections_are_lost():
    with FakeNode(in_turn(stream("id: 3-0\n\n"), stream(change(4) + change(5)[:-1]),
                          answers({"detail": "stopped"}, 503, **PROBLEM), stream(change(5) + change(6)))) as node:
        done = trillctl(node.url, "watch", "--count", "3")
    assert [line.split()[0] for line in done.stdout.splitlines()] == ["4-0", "5-0", "6-0"]
    assert [parse_qs(urlsplit(each.path).query).get("since") for each in node.requests] == [
        None, ["3-0"], ["4-0"], ["4-0"]]
    assert done.returncode == 0 and "stopped; trying again" in done.stderr and r"a\x1b[2J: added" in done.stdout


@pytest.mark.parametrize("behaviour, code, message", [
    (in_turn(stream(change(4)), answers({"detail": "gone"}, 410, **PROBLEM)), 2, "changes were missed"),
    (in_turn(stream(change(4)), answers(b"", 401)), 3, "ONOS_WEB_USER"),
    (answers(b"<html>"), 3, "Is org.onosproject.trill active?")])
def test_watch_ends_when_it_cannot_go_on(behaviour, code, message):
    with FakeNode(behaviour) as node:
        done = trillctl(node.url, "watch")
    assert done.returncode == code and message in done.stderr


def test_the_status_shows_the_release():
    status = {"converged": True, "waitingFor": [], "problems": [], "release": "9.8.7"}
    with FakeNode(in_turn(answers(status), answers({"items": [], "total": 0}))) as node:
        heading, row = trillctl(node.url, "show", "status").stdout.splitlines()
    assert (heading.split()[-1], row.split()[-1]) == ("release", "9.8.7")
