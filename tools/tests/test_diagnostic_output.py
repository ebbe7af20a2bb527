"""What ping, verify, counters, mirror, capture and events send, print and exit with, on stand-ins for nodes."""
import json
import os
import pty
import struct
import subprocess
import time
from contextlib import ExitStack
from urllib.parse import parse_qs, urlsplit

import pytest

from fake_node import FakeNode, answers, hangs_up, in_turn, problem, routes
from onos_trill.client import Client, CutShort
from onos_trill.ctl.counters_text import scaled
from trill_lab.system import ROOT

S1, S2, S3, S4 = (f"of:{number:016x}" for number in range(1, 5))


def page(*items):
    return answers({"items": items, "total": len(items)})


ALWAYS = {"rbridges": page({"device": S1, "name": "leaf1"}, {"device": S2, "name": "spine1"}, {"device": S3},
                           {"device": S4, "name": "leaf2"}), "history": page(), "events": page()}


@pytest.fixture
def start():
    with ExitStack() as stack:
        yield lambda behaviours: stack.enter_context(FakeNode(routes(ALWAYS | behaviours)))


def trillctl(nodes, *words, text=True, stdout=subprocess.PIPE):
    urls = ",".join(node.url for node in (nodes if isinstance(nodes, list) else [nodes]))
    return subprocess.run([ROOT / "tools/trillctl", *words], stdout=stdout, stderr=subprocess.PIPE, text=text,
                          timeout=90, env={"PATH": os.environ["PATH"], "ONOS_URL": urls, "TZ": "UTC"})


def asked(node, route):
    return [request for request in node.requests if urlsplit(request.path).path.endswith("/v1/" + route)]


def query(node, route):
    found = parse_qs(urlsplit(asked(node, route)[-1].path).query)
    return {key: value for key, [value] in found.items() if key not in ("offset", "limit")}


def hop(port, peer, copies=1, **names):
    return {"port": port, "peer": peer, "copies": copies, **names}


UPPER = [hop(f"{S1}/1", f"{S2}/1", 3, portName="eth1", peerName="eth1"), hop(f"{S2}/2", f"{S4}/1", 3)]
LOWER = [hop(f"{S1}/2", f"{S3}/1", 3), hop(f"{S3}/2", f"{S4}/2", 3)]
SOUND = {"ok": True, "summary": f"{S4} answered", "differences": [], "planned": UPPER + LOWER,
         "paths": [{"origin": S1, "hops": UPPER, "sent": 3, "answered": 3, "millis": 4}]}


class TestPing:
    def test_each_hop_has_its_names_and_json_keeps_the_ids(self, start):
        node = start({"ping": answers(SOUND)})
        done = trillctl(node, "ping", "leaf1", "leaf2")
        assert (done.returncode, done.stdout.splitlines()) == (0, [
            "Path 1 from leaf1: 3 of 3 answered, 4 ms",
            "  1  leaf1/1 (eth1) > spine1/1 (eth1)  3 frames",
            "  2  spine1/2 > leaf2/1                3 frames",
            "OK: leaf2 answered"])
        assert json.loads(asked(node, "ping")[0].body) == {"from": "leaf1", "to": "leaf2", "allPaths": False}
        assert json.loads(trillctl(node, "ping", "leaf1", "leaf2", "--json").stdout) == SOUND

    def test_each_flag_reaches_the_node_even_as_zero(self, start):
        node = start({"ping": answers(SOUND)})
        trillctl(node, *"ping a/1 b/2 --vlan 10 --to-vlan 20 --source m --destination n --protocol tcp --source-port 0 "
                        "--destination-port 443 --priority 0 -s 1500 -c 5 --all-paths".split())
        assert json.loads(asked(node, "ping")[0].body) == {
            "from": "a/1", "to": "b/2", "vlan": 10, "toVlan": 20, "source": "m", "destination": "n", "protocol": "tcp",
            "sourcePort": 0, "destinationPort": 443, "priority": 0, "size": 1500, "count": 5, "allPaths": True}

    def test_a_lost_or_stray_frame_fails_and_names_its_hop(self, start):
        stray = hop(f"{S1}/9", f"{S4}/9", portName="\x1b[2J")
        node = start({"ping": answers(SOUND | {
            "ok": False, "summary": "1 of 5 answered", "planned": LOWER,
            "paths": [{"origin": S1, "hops": LOWER[:1], "sent": 3, "answered": 0},
                      {"origin": S1, "hops": [], "sent": 1, "answered": 0},
                      {"origin": S1, "hops": [stray], "sent": 1, "answered": 1, "millis": 0}],
            "differences": [{"device": S3, "port": f"{S3}/2", "peer": f"{S4}/2",
                             "message": f"{S3}/2 to {S4}/2: lost"},
                            {"device": S1, "message": "leaf1: no frame left"}]})})
        done = trillctl(node, "ping", "leaf1", "leaf2")
        assert (done.returncode, done.stdout.splitlines()) == (1, [
            "Path 1 from leaf1: 0 of 3 answered", "  1  leaf1/2 > of:3/1  3 frames", "  *  last seen at of:3",
            "Path 2 from leaf1: 0 of 1 answered", "  *  last seen at leaf1",
            "Path 3 from leaf1: 1 of 1 answered, 0 ms",
            r"  1  leaf1/9 (\x1b[2J) > leaf2/9  1 frame  <- not in the plan",
            "The plan, with every equal-cost choice:",
            "  leaf1/2 > of:3/1  crossed", "  of:3/2 > leaf2/2  no frame seen",
            "Difference at of:3/2 to leaf2/2: lost", "Difference at leaf1: no frame left",
            "FAILED: 1 of 5 answered"])
        assert trillctl(node, "ping", "leaf1", "leaf2", "--json").returncode == 1

    def test_a_node_that_fails_during_a_ping_is_passed_over_since_nothing_is_stored(self, start):
        nodes = [start({"ping": hangs_up}), start({"ping": answers(SOUND)})]
        assert trillctl(nodes, "ping", "leaf1", "leaf2").returncode == 0
        assert [len(asked(node, "ping")) for node in nodes] == [1, 1]
        alone = trillctl(nodes[0], "ping", "leaf1", "leaf2")
        assert alone.returncode == 3 and "no answer from" in alone.stderr and "stored" not in alone.stderr


def flood(port, hops, *endpoints):
    return {"port": port, "vlan": 10, "hops": hops,
            "endpoints": [{"port": at, "vlan": 10, "expected": expected, "copies": copies}
                          for at, expected, copies in endpoints]}


class TestVerify:
    GOOD = flood(f"{S4}/3", [hop(f"{S4}/1", f"{S2}/2")], (f"{S2}/3", 1, 1))
    ANSWER = {"ok": True, "summary": "sound", "differences": [], "floods": [GOOD]}

    def test_a_flood_that_loops_is_shown_in_full_and_a_sound_one_on_request(self, start):
        hops = [hop(f"{S2}/2", f"{S4}/1", 2), hop(f"{S1}/1", f"{S2}/1", 2), hop(f"{S4}/2", f"{S1}/2"),
                hop(f"{S3}/1", f"{S4}/7")]
        bad = flood(f"{S1}/3", hops, (f"{S4}/3", 1, 2), (f"{S3}/3", 1, 0), (f"{S2}/3", 1, 1), (f"{S1}/3", 0, 1))
        node = start({"verify": answers({
            "ok": False, "summary": "a loop", "floods": [self.GOOD, bad],
            "differences": [{"device": S4, "port": f"{S4}/2", "peer": f"{S1}/2", "message": "leaf2/2: astray"}]})})
        done = trillctl(node, "verify", "red")
        assert (done.returncode, done.stdout.splitlines()) == (1, [
            "Flood from leaf2/3, VLAN 10: 1 of 1 endpoint got it once",
            "Flood from leaf1/3, VLAN 10: 1 of 3 endpoints got it once, and 1 got it in error",
            "  leaf1/1 > spine1/1     2 frames",
            "    spine1/2 > leaf2/1   2 frames",
            "      leaf2/2 > leaf1/2  1 frame   <- differs",
            "  of:3/1 > leaf2/7       1 frame",
            "  endpoint  vlan  expected  copies",
            "  leaf2/3     10         1       2  <- duplicated",
            "  of:3/3      10         1       0  <- missing",
            "  spine1/3    10         1       1",
            "  leaf1/3     10         0       1  <- not expected",
            "Difference at leaf2/2: astray", "FAILED: a loop"])
        assert "  leaf2/1 > spine1/2  1 frame\n" in trillctl(node, "verify", "red", "-v").stdout

    @pytest.mark.parametrize("words, body", [
        (["red", "--from", "a/1", "--vlan", "7"], {"tenant": "red", "from": "a/1", "vlan": 7}),
        (["100.1"], {"label": "100.1"}), (["vlan:5"], {"label": "vlan:5"}),
        (["7.7"], {"tenant": "7.7"}), (["--label", "7.7"], {"label": "7.7"})])
    def test_a_word_is_a_tenant_if_one_has_that_name_and_else_a_label(self, start, words, body):
        node = start({"verify": answers(self.ANSWER), "tenants/7.7": answers({})})
        assert trillctl(node, "verify", *words).returncode == 0
        assert json.loads(asked(node, "verify")[0].body) == body


def count(frames, rate):
    return {"frames": frames, "bytes": 1000 * frames, "frameRate": rate, "byteRate": 1000 * rate}


class TestCounters:
    DROPS = [{"reason": "standby", "expected": True, "port": f"{S1}/3", "frames": 5, "frameRate": 0.0,
              "secondsAgo": 1.5, "message": f"{S4}/3 forwards"},
             {"reason": "vlan-not-enabled", "expected": False, "port": f"{S1}/3", "portName": "vnet3", "frames": 1200,
              "frameRate": 2.0, "secondsAgo": 200.0, "message": "port vnet3 gets VLAN 11, which is not enabled"}]
    PORTS = [{"port": f"{S1}/3", "portName": "vnet3", "in": count(1234567, 12500.0), "out": count(0, 0.0),
              "speed": 10 ** 9, "drops": DROPS}, {"port": f"{S3}/1", "drops": []}]

    def test_rates_and_load_are_shown_and_what_is_not_counted_is_no_zero(self, start):
        done = trillctl(start({"counters/ports": page(*self.PORTS)}), "counters")
        assert (done.returncode, done.stdout.splitlines()) == (0, [
            "port                     frames  bytes  frames/s  bit/s   load  dropped",
            "leaf1/3 (vnet3)  in   1,234,567  1.23G     12.5k   100M  10.0%    1,205",
            "                 out          0      0         0      0   0.0%",
            "of:3/1           in           -      -         -      -      -        -",
            "                 out          -      -         -      -      -",
            "",
            "dropped at       frames  frames/s       last  reason              message",
            "leaf1/3 (vnet3)   1,200         2  3 min ago  vlan-not-enabled    " + self.DROPS[1]["message"],
            "leaf1/3               5         0    1 s ago  standby (expected)  leaf2/3 forwards"])

    @pytest.mark.parametrize("words, route, filters", [
        ("ports leaf1", "ports", {"device": "leaf1"}), ("leaf1", "ports", {"device": "leaf1"}),
        ("of:3", "ports", {"device": "of:3"}), ("leaf1/vnet*", "ports", {"port": "leaf1/vnet*"}),
        ("drops", "ports", {"drops": "true"}), ("trunks leaf1/1", "trunks", {"port": "leaf1/1"}),
        ("red", "tenants", {"name": "red"}), ("tenants leaf1", "tenants", {"name": "leaf1"})])
    def test_a_name_selects_what_it_names(self, start, words, route, filters):
        node = start({"counters/ports": page(*self.PORTS),
                      "counters/tenants": page({"name": "red", "drops": []}),
                      "counters/trunks": page({"port": f"{S1}/1", "peer": f"{S2}/1", "drops": []})})
        assert trillctl(node, "counters", *words.split()).returncode == 0
        assert query(node, f"counters/{route}") == filters

    def test_a_port_without_drops_differs_from_one_that_does_not_exist(self, start):
        known = start({"counters/ports": in_turn(page(), page(*self.PORTS))})
        done = trillctl(known, "counters", "drops", "leaf1/3")
        assert (done.returncode, done.stdout) == (0, "No drops\n")
        done = trillctl(start({"counters/ports": page()}), "counters", "drops", "leaf1/33")
        assert (done.returncode, done.stderr) == (2, 'trillctl: no port matches "leaf1/33"\n')

    @pytest.mark.parametrize("value, text", [(0, "0"), (0.004, "<0.01"), (0.126, "0.13"), (999.4, "999"), (999.5, "1k"),
                                             (999.497, "999"), (999_600, "1M"), (2 ** 63, "9.22E")])
    def test_a_figure_has_three_digits_and_a_prefix(self, value, text):
        assert scaled(value) == text


class TestMirror:
    MIRROR = {"name": "ids", "port": f"{S1}/3", "portName": "vnet3", "vlan": 10, "to": f"{S1}/9", "toName": "tap0",
              "direction": "in", "active": False, "cause": f"{S1}/9 is down"}

    def test_a_mirror_that_copies_nothing_is_no_success(self, start):
        stored = {"version": 2, "confirmed": True, "unconfirmed": [], "waitingFor": []}
        node = start({"mirrors/ids": lambda request: request.reply(stored if request.body else self.MIRROR),
                      "mirrors": page(self.MIRROR)})
        done = trillctl(node, *"mirror add ids leaf1/3 leaf1/9 --vlan 10 --direction in".split())
        assert done.returncode == 4 and "not active: leaf1/9 is down" in done.stderr
        assert json.loads(asked(node, "mirrors/ids")[0].body) == {"port": "leaf1/3", "to": "leaf1/9", "vlan": 10,
                                                                  "direction": "in"}
        assert trillctl(node, "mirror", "list").stdout.splitlines() == [
            "name  port             vlan  direction  to              active  cause",
            "ids   leaf1/3 (vnet3)  10    in         leaf1/9 (tap0)  no      leaf1/9 is down"]


HEADER = struct.pack(">IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1)
PCAP = HEADER + 2 * (struct.pack(">IIII", 1, 0, 60, 60) + bytes(range(60)))


class TestCapture:
    def test_the_file_replaces_a_longer_one_or_goes_to_a_pipe(self, start, tmp_path):
        node, file = start({"capture": answers(PCAP)}), tmp_path / "frames.pcap"
        done = trillctl(node, "capture", "leaf1/3", "-w", file, "-c", "2", "--seconds", "0.5", "--vlan", "10")
        assert (done.returncode, done.stdout) == (0, f"2 frames captured in {file}\n")
        assert file.stat().st_mode & 0o077 == 0
        assert json.loads(node.requests[0].body) == {"port": "leaf1/3", "vlan": 10, "direction": "both", "count": 2,
                                                     "seconds": 0.5}
        file.write_bytes(2 * PCAP)
        assert json.loads(trillctl(node, "capture", "leaf1/3", "-w", file, "--json").stdout)["frames"] == 2
        assert file.read_bytes() == PCAP
        assert trillctl(node, "capture", "leaf1/3", text=False).stdout == PCAP

    def test_it_warns_if_the_switch_has_left_frames_out_and_keeps_the_file_if_it_cannot_tell(self, start):
        for events, warning in ((page(), None), (page({}), b"left some out"), (hangs_up, b"could not be read")):
            node = start({"capture": answers(PCAP), "events": events})
            done = trillctl(node, "capture", "leaf1/3", text=False)
            assert (done.returncode, done.stdout) == (0, PCAP)
            assert warning in done.stderr if warning else b"left" not in done.stderr
            assert query(node, "events") == {"object": "port:leaf1/3", "action": "capture-limited", "since": "1000"}

    def test_no_frame_gives_a_valid_file_and_exit_code_1(self, start):
        done = trillctl(start({"capture": answers(HEADER)}), "capture", "leaf1/3", text=False)
        assert (done.returncode, done.stdout) == (1, HEADER)

    @pytest.mark.parametrize("behaviour", [answers(b""), answers(PCAP[:-1]), answers(PCAP[:30]), answers(b"<" * 40),
                                           answers(HEADER, Content_Length=len(PCAP))])
    def test_a_capture_that_is_cut_short_is_not_repeated(self, start, behaviour):
        nodes = [start({"capture": behaviour}), start({"capture": answers(PCAP)})]
        client = Client([node.url for node in nodes], login=("me", "secret"), use_proxy=False)
        with pytest.raises(CutShort):
            client.capture("leaf1/3")
        assert sum(len(asked(node, "capture")) for node in nodes) == 1

    def test_a_failure_leaves_an_old_file_whole_and_makes_no_new_one(self, start, tmp_path):
        node = start({"capture": in_turn(answers(b""), problem(403, "this needs the role admin"))})
        (tmp_path / "old").write_bytes(PCAP)
        for name, cause in (("old", "cut short"), ("new", "needs the role admin")):
            done = trillctl(node, "capture", "leaf1/3", "-w", tmp_path / name)
            assert done.returncode == 3 and cause in done.stderr
        assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {"old": PCAP}

    def test_a_busy_node_is_asked_again(self, start):
        node = start({"capture": in_turn(problem(429, "busy", Retry_After=0), answers(PCAP))})
        started = []
        client = Client(node.url, login=("me", "secret"), use_proxy=False)
        assert client.capture("leaf1/3", on_start=lambda: started.append(len(node.requests))).frames == 2
        assert started == [2]

    def test_nothing_is_captured_that_could_not_be_saved(self, start, tmp_path):
        node = start({})
        terminal, inner = pty.openpty()
        with open(terminal), open(inner):
            assert "not text" in trillctl(node, "capture", "leaf1/3", stdout=inner).stderr
        assert "No such file" in trillctl(node, "capture", "leaf1/3", "-w", tmp_path / "no/file").stderr
        assert "--json needs -w" in trillctl(node, "capture", "leaf1/3", "--json").stderr
        assert node.requests == []


class TestEvents:
    EVENTS = [{"time": 2000, "kind": "tenant", "object": f"endpoint:{S1}@{S1}/4", "action": "removed", "login": S1,
               "subject": "red", "message": f"lost {S1}/4"},
              {"time": 1000, "kind": "port", "object": f"port:{S3}/1", "action": "down", "subject": f"{S3}/1",
               "message": "is down"}]

    def test_a_switch_gets_its_name_but_a_tenant_or_a_login_that_looks_like_one_does_not(self, start):
        node = start({"events": page(*self.EVENTS)})
        older, newer = (line.split()[1:] for line in trillctl(node, "events").stdout.splitlines()[1:])
        assert older == ["00:00:01", "port", "port:of:3/1", "down", "-", "of:3/1", "is", "down"]
        assert newer == ["00:00:02", "tenant", f"endpoint:{S1}@leaf1/4", "removed", S1, "red", "lost", "leaf1/4"]
        assert [each["time"] for each in json.loads(trillctl(node, "events", "-n", "1", "--json").stdout)] == [2000]

    @pytest.mark.parametrize("command", ["events red", "events --object red", "show events --object red"])
    def test_the_filters_reach_the_node(self, start, command):
        node = start({"events": page(*self.EVENTS)})
        trillctl(node, *command.split(), *"--action added --login me --kind tenant --version 7".split(),
                 "--since", "1970-01-01 00:01")
        assert query(node, "events") == {"object": "red", "action": "added", "login": "me", "kind": "tenant",
                                         "version": "7", "since": "60000"}

    def test_an_age_counts_back_from_now(self, start):
        node, before = start({"events": page(*self.EVENTS)}), time.time()
        trillctl(node, "events", "--since", "2h")
        assert before - 1 <= int(query(node, "events")["since"]) / 1000 + 7200 <= time.time() + 1


def test_a_dry_run_prints_its_warnings(start):
    warning = {"path": "port", "value": f"{S3}/44", "cause": "the switch has no such port"}
    node = start({"tenants/red/endpoints/of:3/44": answers({"forwarders": [], "rules": [], "conflicts": [],
                                                            "warnings": [warning]})})
    done = trillctl(node, "attach", "red", "of:3/44", "10", "--dry-run")
    assert done.stdout.endswith("Warning: port = of:3/44: the switch has no such port\n")


@pytest.mark.parametrize("words, cause", [
    ("ping a b --size 79", "--size: expected bytes from 80 to 9216"), ("verify", "TENANT|LABEL --label is required"),
    ("ping a b --vlan 4095", "--vlan: expected a VLAN from 1 to 4094"), ("counters prots a", '"prots" has no counters'),
    ("capture a/1 --seconds nan", "expected seconds from 0.1 to 60"), ("events --since soon", "an age such as 10m"),
    ("events a --object b", "not both"), ("mirror remove ..", '".." is no name')])
def test_bad_input_is_refused_with_its_cause_before_any_request(start, words, cause):
    node = start({})
    done = trillctl(node, *words.split())
    assert (done.returncode, node.requests) == (2, []) and cause in done.stderr, done.stderr
