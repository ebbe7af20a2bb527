"""tools/lab as a user runs it."""
import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from trill_lab.capture import tshark
from trill_lab.daemon import identity
from trill_lab.rest import Rest
from trill_lab.system import ROOT, run, state_dir, wait_for


def lab(*arguments, prefix=(), **environment):
    return subprocess.run([*prefix, ROOT / "tools/lab", *map(str, arguments)], capture_output=True, text=True,
                          timeout=900, env={**os.environ, **environment})


def succeed(*arguments, **options):
    done = lab(*arguments, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def footprint():
    """Every interface and process of this network namespace, and every file that a lab keeps."""
    here = os.readlink("/proc/self/ns/net")
    processes = run("ps", "-e", "-o", "netns=,stat=,comm=").splitlines()
    return (run("ip", "-brief", "link"), sorted(path.name for path in state_dir().iterdir()),
            sorted(name for netns, state, name in (line.split(None, 2) for line in processes)
                   if here == f"net:[{netns}]" and state[0] != "Z"))


def test_the_demo_passes_and_leaves_nothing_behind(controller, tmp_path):
    before, config = footprint(), controller.rest.get("config")
    output = succeed("demo", "--no-build", "--pcap", tmp_path / "trunks.pcap")
    assert "The campus works." in output and "FAILED" not in output
    assert {"100,1", "100,2"} <= {row["vlan.id"] for row in tshark(tmp_path / "trunks.pcap", "vlan.id")}
    assert controller.rest.get("config") == config
    wait_for(lambda: footprint() == before, lambda: f"{footprint()} to be {before}", 5)


def test_up_exec_and_down_with_a_lan_that_runs_stp(controller):
    before = footprint()
    try:
        assert "tools/lab down" in succeed("up", "--no-build", ROOT / "examples/shared-lan.yaml")
        for host, address in (("a10", "10.0.10.2"), ("a20", "10.0.20.2")):
            succeed("exec", host, "ping", "-c", 1, "-w", 30, address)
        assert "goto_table" in succeed("exec", "s1", "ovs-ofctl -O OpenFlow13 dump-flows s1 | head")
        assert lab("exec", "a10", "exit 7").returncode == 7
        assert "there is no node 'h9'" in lab("exec", "h9", "true").stderr
        assert "a lab is up already" in lab("up", "--no-build", ROOT / "examples/triangle.yaml").stderr
    finally:
        succeed("down")
    wait_for(lambda: footprint() == before, lambda: f"{footprint()} to be {before}", 5)


@pytest.mark.lab
@pytest.mark.long
def test_the_controller_listens_on_loopback_keeps_its_state_and_is_started_once(tmp_path):
    namespace = f"trill-controller-{os.getpid()}"
    inside = ["ip", "netns", "exec", namespace]
    options = {"prefix": inside, "TRILL_LAB_STATE": str(tmp_path / "lab state")}

    def call(*arguments):
        return run(*inside, "/usr/bin/python3", "-c",
                   f"import sys; sys.path[0] = {str(ROOT / 'tools')!r}; from trill_lab.rest import Rest; "
                   f"print(Rest(8181).call(*{arguments!r}))")

    run("ip", "netns", "add", namespace)
    try:
        run(*inside, "ip", "link", "set", "lo", "up")
        (node,) = json.loads(succeed("controller", "up", "--json", **options))
        assert node == {"rest": Rest(8181).url, "openflow": "tcp:127.0.0.1:6653", "pid": node["pid"]}
        assert Path(f"/proc/{node['pid']}/comm").read_text() == "java\n"
        listeners = [line.split()[4] for line in run(*inside, "ss", "-Hltun").splitlines()]
        assert "127.0.0.1:6653" in listeners and all(each.startswith("127.0.0.1:") for each in listeners)
        assert json.loads(succeed("controller", "up", "--json", **options)) == [node]
        assert "--purge" in lab("controller", "up", "--nodes", 3, **options).stderr

        call("PUT", "config", {"holdingTime": 7})
        os.kill(node["pid"], signal.SIGKILL)
        wait_for(lambda: not identity(node["pid"]), "ONOS to die")
        (node,) = json.loads(succeed("controller", "up", "--json", **options))
        assert "'holdingTime': 7" in call("GET", "config")
    finally:
        succeed("controller", "down", "--purge", **options)
        run("ip", "netns", "delete", namespace)
    assert not identity(node["pid"]) and not list((tmp_path / "lab state").iterdir())


@pytest.mark.parametrize("arguments, message", [
    (["check", "/nonexistent.yaml"], "/nonexistent.yaml: No such file"),
    (["check", ROOT / "pom.xml"], "pom.xml: "),
])
def test_a_bad_file_is_named_without_a_traceback(arguments, message):
    done = lab(*arguments)
    assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr
