"""What trillctl sends and prints for IS-IS neighbours, LSPs, routes and keys, on stand-ins and on ONOS."""
import json
import os
import subprocess

import pytest

from fake_node import FakeNode, answers, hangs_up, problem, routes
from trill_lab.capture import tshark
from trill_lab.system import ROOT

S1 = "of:0000000000000001"
PEER = "0000.0000.00aa"
KEY = {"id": 7, "algorithm": "hmac_sha_256", "signs": False}


def page(*items):
    return answers({"items": items, "total": len(items)})


def run(behaviours, *words, stdin=b""):
    """Gives the outcome, with the requests that the node got."""
    with FakeNode(routes({"rbridges": page({"device": S1, "name": "leaf1"})} | behaviours)) as node:
        done = subprocess.run([ROOT / "tools/trillctl", *words], input=stdin, capture_output=True, timeout=90,
                              env={"PATH": os.environ["PATH"], "ONOS_URL": node.url})
    done.stdout, done.stderr, done.requests = done.stdout.decode(), done.stderr.decode(), node.requests
    return done


@pytest.mark.parametrize("view, item, row", [
    ("neighbours", {"port": f"{S1}/3", "systemId": PEER, "mac": "02:00:00:00:00:AA", "state": "two_way", "drb": True,
                    "mtu": 0, "carriesData": False, "reason": "untested"},
     f"leaf1/3 {PEER} - 02:00:00:00:00:AA two_way yes 0 no untested"),
    ("database", {"id": f"{PEER}.00-00", "scope": "level-1", "own": False, "sequence": 4, "lifetime": 0,
                  "overloaded": False, "reachable": True, "nicknames": [5, 6], "interests": ["10-20", "1.1-1.9"],
                  "neighbours": {"0000.0000.0001.00": 2000, "0000.0000.0002.01": 0}},
     f"{PEER}.00-00 level-1 no 4 0 no yes 5, 6 0000.0000.0001.00=2000, 0000.0000.0002.01=0 10-20, 1.1-1.9"),
    ("routes", {"device": S1, "systemId": PEER, "nickname": 5, "distance": 2000, "nextHops": [f"{S1}/3", f"{S1}/4"],
                "overloaded": False, "singleTag": True}, f"leaf1 {PEER} 5 2000 leaf1/3, leaf1/4 no yes")])
def test_a_view_is_a_table(view, item, row):
    done = run({f"isis/{view}": page(item)}, "show", f"isis-{view}")
    assert done.stdout.splitlines()[1].split() == row.split()


def test_a_trace_names_a_foreign_rbridge_as_it_is():
    steps = [{"action": "forward", "device": S1, "port": f"{S1}/3", "peer": f"isis:{PEER}/1", "alternative": False},
             {"action": "egress", "device": f"isis:{PEER}", "parent": 0, "alternative": False}]
    done = run({"trace": answers({"steps": steps, "delivered": [], "summary": "it leaves"})}, "trace", "leaf1/1")
    assert done.stdout.splitlines()[:2] == [f"forward leaf1/3 > isis:{PEER}/1", f"  egress isis:{PEER}"]


@pytest.mark.parametrize("written", [b" s\xc3\xa9 ", b" s\xc3\xa9 \n", b"\xef\xbb\xbf s\xc3\xa9 \r\n"])
@pytest.mark.parametrize("from_file", [False, True])
def test_the_secret_is_the_line_without_its_end(tmp_path, written, from_file):
    file = tmp_path / "secret"
    file.write_bytes(written)
    done = run({"isis/keys/7": answers(KEY)}, "isis-key", "add", "7", "--algorithm", "HMAC-SHA-512",
               *(["-f", file] if from_file else []), stdin=b"" if from_file else written)
    [request] = done.requests
    assert (request.command, json.loads(request.body)) == ("PUT", {"algorithm": "hmac_sha_512", "secret": " s\xe9 "})
    assert done.returncode == 0 and done.stdout.startswith("Stored key 7")


@pytest.mark.parametrize("words, stdin, cause", [
    ([], b"\n", "one line of 1 to 256 bytes"), ([], b"hunter2\nmore\n", "one line"), ([], b"hunter2" * 37, "256 bytes"),
    ([], b"hunter2\xff", "not text in UTF-8"), (["-f", "/"], b"", "Is a directory")])
def test_a_bad_secret_is_neither_sent_nor_quoted(words, stdin, cause):
    done = run({}, "isis-key", "add", "7", *words, stdin=stdin)
    assert (done.returncode, done.requests) == (2, [])
    assert cause in done.stderr and "hunter2" not in done.stderr


def test_keys_are_listed():
    assert run({"isis/keys": page(KEY)}, "isis-key", "list").stdout.split()[3:] == ["7", "hmac_sha_256", "no"]


@pytest.mark.parametrize("behaviour, code, said", [
    (answers(KEY), 0, "Removed key 7"), (problem(409, "key 7 signs"), 2, "key 7 signs"),
    (hangs_up, 3, "see trillctl events key:7")])
def test_a_removal_is_sent_once(behaviour, code, said):
    done = run({"isis/keys/7": behaviour}, "isis-key", "remove", "7")
    assert [request.command for request in done.requests] == ["DELETE"]
    assert done.returncode == code and said in done.stdout + done.stderr


@pytest.mark.long
def test_a_key_is_rolled_on_a_running_campus_whose_metrics_follow_its_ports_speeds(start_campus, tmp_path):
    campus = start_campus(ROOT / "examples/triangle.yaml")

    def trillctl(*words, code=0):
        done = subprocess.run([ROOT / "tools/trillctl", *map(str, words), "--url", campus.rest.url], input="hunter2\n",
                              capture_output=True, text=True, timeout=120)
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout + done.stderr

    assert "no key with this ID" in campus.rest.request("PATCH", "config", {"isisKey": 1}).text
    try:
        for key in (1, 2):
            trillctl("isis-key", "add", key)
            campus.change({"isisKey": key})
        assert "change isisKey first" in trillctl("isis-key", "remove", 2, code=2)
        trillctl("isis-key", "remove", 1)
        campus.wait_ready()
        shell = campus.controller.running[0].execute("; ".join(
            f"trill-show isis-{view}" for view in ("keys", "neighbours", "routes", "database")))
        assert "hmac_sha_256 | true" in shell and "No isis-neighbours" in shell
        trillctl("doctor", "--bundle", tmp_path / "bundle")
        assert "hunter2" not in (tmp_path / "bundle").read_text() + campus.rest.request("GET", "admin/backup").text
        assert "was removed by onos" in trillctl("events", "key:1")

        (tmp_path / "lsps").write_bytes(campus.rest.request("GET", "lsps").body)
        metric = "isis.lsp.ext_is_reachability.metric"
        # A veth has 10 Gbit/s.
        assert tshark(tmp_path / "lsps", metric) == [{metric: "2000,2000"}] * 3
    finally:
        campus.change({})
        for key in campus.rest.items("isis/keys"):
            trillctl("isis-key", "remove", key["id"])
