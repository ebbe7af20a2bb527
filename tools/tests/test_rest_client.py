"""The REST client, and trillctl's use of it, against a stand-in for ONOS."""
import os
import subprocess

import pytest

import fake_node
from fake_node import FakeNode, answers
from onos_trill.rest import Client, NoAnswer
from trill_lab.system import ROOT

PROBLEM = {"Content_Type": "application/problem+json"}


def trillctl(url, *words, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    return subprocess.run([ROOT / "tools/trillctl", *words], capture_output=True, text=True, timeout=60,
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
    (fake_node.not_http, 30, "hello")])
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
    (answers(b'{"deta', 503, **PROBLEM), 3, "no answer from"),
    (answers(b"", 401), 3, "ONOS_WEB_USER"),
    (answers(b"<html>", 404), 3, "Is org.onosproject.trill active?"),
    (answers(b"<html>"), 3, "no answer from"),
    (fake_node.not_http, 3, r"\x1b[2Jhello")])
def test_trillctl_gives_each_failure_its_exit_code(behaviour, code, message):
    with FakeNode(behaviour) as node:
        done = trillctl(node.url, "show")
    assert done.returncode == code and message in done.stderr and "Traceback" not in done.stderr
