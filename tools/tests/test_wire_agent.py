"""The wire adapter's agent among failing nodes, bad answers and wrong ports. It needs root, and no ONOS."""
import json
import os
import shutil
from pathlib import Path

import pytest

import fake_node
from fake_node import answers
from onos_trill.wire.object_file import build
from onos_trill.wire.settings import Maps
from trill_lab.system import run, wait_for
from wire_bench import MAC, PORT, VIEW, mark_of, open_bench

pytestmark = pytest.mark.lab

OTHER_PORT, OTHER_MAC = "of:0000000000000001/4", "02:00:00:00:01:04"


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    file = tmp_path_factory.mktemp("wire") / "adapter.o"
    build(file)
    return ["--programs", file]


@pytest.fixture
def bench(tmp_path):
    with open_bench(tmp_path / "state") as opened:
        yield opened


def attach_other(bench, *options):
    """Attaches a second interface, whose name sorts before the first's, and returns that name."""
    other, _ = bench.add_cable("0", OTHER_MAC)
    bench.views = [VIEW | {"port": OTHER_PORT, "mac": OTHER_MAC}]
    assert bench.tool("attach", *options, other).stdout == f"{other}: attached as {OTHER_PORT}\n"
    return other


def record(bench, interface):
    return bench.folder / f"{interface}.json"


def edit_record(bench, interface, change):
    draft = bench.folder / "edited"
    draft.write_text(change(json.loads(record(bench, interface).read_text())))
    draft.replace(record(bench, interface))


def settings(bench, interface=None):
    return Maps(json.loads(record(bench, interface or bench.near).read_text())["programs"]["map_ids"]).settings()


def wait_renewals(bench, count, interface=None):
    """Waits for so many renewals. An agent that waits out a node's timeout in each poll cannot make ten."""
    leases = {settings(bench, interface).lease}
    wait_for(lambda: leases.add(settings(bench, interface).lease) or len(leases) > count, "renewed leases", 25, 0.02)


def wait_following(bench):
    nickname = bench.view["nickname"] + 1
    bench.view = bench.view | {"nickname": nickname}
    wait_for(lambda: settings(bench).nickname == nickname, "the agent to follow the application")
    wait_renewals(bench, 10)


def wait_logged(bench, text):
    log = bench.folder / "agent.log"
    wait_for(lambda: text in log.read_text(), lambda: f"'{text}' in the log: {log.read_text()}")


@pytest.mark.parametrize("fault", [
    fake_node.paused, fake_node.trickles_body, fake_node.unavailable_after_10_s, answers({}, 401), answers([])],
    ids=["paused", "trickling", "late 503", "refusing", "malformed"])
def test_one_healthy_node_is_enough(bench, programs, fault):
    failing = bench.add_node()
    bench.attach(*programs, "--url", f"{failing.url},{bench.node.url}")
    failing.behaviour = fault
    wait_following(bench)
    assert bench.report()["trouble"] is None


def test_a_cluster_that_hangs_holds_up_no_other_adapter_and_keeps_its_own_leases(bench, programs):
    hanging = bench.add_node()
    bench.attach(*programs)
    other = attach_other(bench, *programs, "--url", hanging.url)
    hanging.behaviour = fake_node.trickles_headers
    wait_following(bench)
    wait_logged(bench, f"{other}: the TRILL application does not answer ({hanging.url}: timed out)")
    wait_renewals(bench, 1, other)


def test_a_token_that_never_comes_holds_up_no_other_port(bench, programs):
    bench.attach(*programs)
    attach_other(bench, *programs)
    bench.node.behaviour = lambda request: (fake_node.paused if OTHER_PORT in request.path else bench.answer)(request)
    bench.secret = "ab" * 8
    wait_for(lambda: mark_of(bench) == bench.secret, "the new secret")


def test_the_agent_reports_a_malformed_answer_and_goes_on(bench, programs):
    bench.attach(*programs)
    for fault, cause in [(answers({}), "KeyError: 'items'"), (answers({"items": [7]}), "TypeError"),
                         (answers(b"[" * 100_000), "RecursionError"), (answers(b'{"items": ['), "JSONDecodeError"),
                         (fake_node.truncated, "IncompleteRead"), (fake_node.not_http, r"\x1b[2Jhello")]:
        bench.node.behaviour = fault
        wait_logged(bench, cause)
        wait_renewals(bench, 2)
    bench.node.behaviour = bench.answer
    wait_following(bench)
    wait_logged(bench, "current again")


def test_a_malformed_secret_is_not_recorded(bench, programs):
    bench.attach(*programs)
    good, bench.secret = bench.secret, "no secret"
    wait_logged(bench, "not 16 hexadecimal digits")
    wait_following(bench)
    assert mark_of(bench) == good


def test_a_malformed_view_is_reported_and_starves_no_port(bench, programs):
    bench.attach(*programs)
    other = attach_other(bench, *programs)
    for change in ({"format": None}, {"neighbours": ["nobody"]}, {"ethertypes": [1 << 16]}):
        bench.views = [VIEW | {"port": OTHER_PORT, "mac": OTHER_MAC, "nickname": 99} | change]
        assert "malformed" in json.loads(bench.tool("status", "--json").stdout)[other]["trouble"]
    wait_logged(bench, f"{other}: the application's view of the port is malformed")
    wait_following(bench)
    wait_renewals(bench, 2, other)
    assert settings(bench, other).nickname == VIEW["nickname"]


@pytest.mark.parametrize("damage, cause", [
    (lambda record: "{", "is damaged"),
    (lambda record: json.dumps(record | {"application": record["application"] | {"urls": []}}), "is damaged"),
    (lambda record: json.dumps(record | {"mark_above": "fast"}), "TypeError"),
    (lambda record: json.dumps(record | {"programs": record["programs"] | {"map_ids": {}}}), "KeyError")],
    ids=["not JSON", "URLs", "rate", "maps"])
def test_a_damaged_record_is_reported_and_starves_no_port(bench, programs, damage, cause):
    bench.attach(*programs)
    other = attach_other(bench, *programs)
    edit_record(bench, other, damage)
    wait_logged(bench, cause)
    wait_following(bench)
    report = json.loads(bench.tool("status", "--json").stdout)
    assert cause in report[other]["trouble"] and report[bench.near]["trouble"] is None
    record(bench, other).unlink()


def test_the_agent_outlives_an_interface_and_an_error_of_the_file_system(bench, programs):
    bench.attach(*programs)
    other = attach_other(bench, *programs)
    run("ip", "link", "del", other)
    wait_for(lambda: not record(bench, other).exists(), "the record to go")
    lock, unusable = bench.folder / "state.lock", bench.folder / "unusable"
    unusable.symlink_to(bench.folder)
    unusable.replace(lock)
    wait_logged(bench, "Is a directory")
    lock.unlink()
    wait_following(bench)


def test_the_agent_ends_when_its_folder_is_gone(bench, programs):
    bench.attach(*programs)
    with (bench.folder / "agent.lock").open() as lock:
        moved = bench.folder.rename(bench.folder.with_name("moved"))
        shutil.rmtree(moved)
        held = f":{os.fstat(lock.fileno()).st_ino} "
        wait_for(lambda: held not in Path("/proc/locks").read_text(), "the agent to release its lock")


@pytest.mark.parametrize("port, cause", [
    ("of:0000000000000001/33", "the campus has no port of:0000000000000001/33"),
    ("of:0000000000000001/03", "the campus has no port of:0000000000000001/03"),
    ("of:0000000000000011/3", f"{PORT} has the address of"),
    ("of:1:3", "is not a port such as"),
    (OTHER_PORT, f"{OTHER_PORT} has the address {OTHER_MAC}")])
@pytest.mark.parametrize("other_is_up", [True, False])
def test_a_mistyped_port_is_refused(bench, programs, port, cause, other_is_up):
    if other_is_up:
        bench.views = [VIEW | {"port": OTHER_PORT, "mac": OTHER_MAC}]
    else:
        bench.down = {OTHER_PORT: OTHER_MAC}
    done = bench.tool("attach", *programs, f"{bench.near}={port}")
    assert (done.returncode, done.stdout) == (1, "") and cause in done.stderr
    assert not bench.folder.exists() and "xdp" not in run("ip", "link", "show", bench.near)


def test_a_port_that_is_down_can_be_named_but_not_mistyped_later(bench, programs):
    bench.view, bench.down = None, {PORT: MAC}
    assert bench.tool("attach", *programs, f"{bench.near}={PORT}").returncode == 0
    assert "has no port" in bench.tool("attach", f"{bench.near}={OTHER_PORT}").stderr
    assert (bench.report()["port"], bench.report()["trouble"]) == (PORT, None)


def test_a_port_that_becomes_wrong_is_reported(bench, programs):
    bench.attach(*programs)
    bench.view = VIEW | {"mac": OTHER_MAC}
    assert f"{PORT} has the address {OTHER_MAC}" in bench.report()["trouble"]
    bench.view = VIEW | {"port": OTHER_PORT}
    assert f"the campus has no port {PORT}" in bench.report()["trouble"]
    wait_logged(bench, f"the campus has no port {PORT}")
