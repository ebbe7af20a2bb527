"""`trill-wire serve` on veth pairs, with a stand-in for the application. It needs root, and no ONOS."""
import base64
import json
import os
import signal
import subprocess
from contextlib import contextmanager

import pytest

from fake_node import FakeNode, answers, refusing_address
from onos_trill.wire.state import State
from trill_lab.system import ROOT, run, wait_for
from wire_bench import MAC, PORT, SECRET, VIEW, mark_of, open_bench

pytestmark = pytest.mark.lab

OTHER_PORT, OTHER_MAC = "of:0000000000000001/4", "02:00:00:00:01:04"


class Service:
    def __init__(self, bench, folder):
        self.bench, self.file, self.log = bench, folder / "trill-wire.conf", folder / "log"
        self.process = None
        self.set_login("wire:first")
        self.configure(bench.near)

    def set_login(self, login):
        file = self.file.with_name("credentials")
        file.write_text(login)
        file.chmod(0o600)

    def configure(self, *interfaces, url=None, more=""):
        self.file.write_text(f"interfaces = {' '.join(interfaces)}\nurl = {url or self.bench.node.url}\n{more}")

    @contextmanager
    def running(self):
        command = [ROOT / "tools/wire", "--state", self.bench.folder, "serve", "--config", self.file]
        with self.log.open("w") as log, subprocess.Popen(command, stderr=log) as self.process:
            try:
                yield
            finally:
                self.process.terminate()
        assert self.process.returncode == 0

    def reload(self):
        self.process.send_signal(signal.SIGHUP)

    def wait_logged(self, text):
        wait_for(lambda: text in self.log.read_text(), lambda: f"'{text}' in the log: {self.log.read_text()}")

    def wait_status(self, state, trouble=None, interface=None):
        def status():
            return json.loads(self.bench.tool("status", "--json").stdout).get(interface or self.bench.near, {})

        def matches(facts):
            return facts.get("state") == state and (trouble in (facts["trouble"] or "") if trouble
                                                    else not facts.get("trouble"))

        wait_for(lambda: matches(status()), lambda: f"{state}, {trouble}: {status()}\n{self.log.read_text()}", 60)


@pytest.fixture
def bench(tmp_path):
    with open_bench(tmp_path / "state") as opened:
        yield opened


@pytest.fixture
def service(bench, tmp_path):
    return Service(bench, tmp_path)


def test_it_waits_for_the_controller_and_for_a_late_interface_and_says_so(bench, service):
    late = f"tw{os.getpid()}0n"
    bench.status, bench.views = 503, [VIEW | {"port": OTHER_PORT, "mac": OTHER_MAC}]
    service.configure(late, bench.near)
    with service.running():
        service.wait_status("absent", "does not answer")
        bench.status = 200
        service.wait_status("sending")
        service.wait_status("absent", "there is no interface", late)
        bench.add_cable("0", OTHER_MAC)
        service.wait_status("sending", interface=late)
    service.wait_status("sending", "start the service")
    assert mark_of(bench) == SECRET


def test_it_restores_a_program_that_a_restart_of_open_vswitch_has_removed(bench, service):
    with service.running():
        service.wait_status("sending")
        run("tc", "qdisc", "del", "dev", bench.near, "clsact")
        wait_for(lambda: run("tc", "filter", "show", "dev", bench.near, "egress"), "the tc program")
        service.wait_status("sending")
        assert mark_of(bench) == SECRET


def test_it_does_not_take_the_port_of_a_bridge_that_has_borrowed_the_address(bench, service):
    bridge = VIEW | {"port": "of:0000000000000001/LOCAL", "name": "lo"}
    bench.view, bench.views = None, [bridge]
    with service.running():
        service.wait_status("absent", f"no port of the campus has the address of {bench.near}, {MAC}")
        bench.view = VIEW | {"name": bench.near}
        service.wait_logged(f"attached as {PORT}")


def test_a_reload_detaches_what_is_no_longer_listed_and_leaves_what_was_attached_by_hand(bench, service):
    other, _ = bench.add_cable("0", OTHER_MAC)
    bench.views = [VIEW | {"port": OTHER_PORT, "mac": OTHER_MAC}]
    assert bench.tool("attach", other).returncode == 0
    with service.running():
        service.wait_status("sending")
        refused = bench.tool("detach", "--all", "--force")
        assert refused.returncode == 1 and f"the service would attach {bench.near} again" in refused.stderr
        service.configure()
        service.reload()
        wait_for(lambda: mark_of(bench) == "00" * 8, "the mark to be withdrawn")
        assert "xdp" in run("ip", "link", "show", bench.near)
        bench.view["marked"] = False
        service.wait_logged(f"{bench.near}: detached")
        assert list(json.loads(bench.tool("status", "--json").stdout)) == [other]


def test_a_bad_file_changes_no_adapter_at_a_reload_or_a_restart(bench, service):
    with service.running():
        service.wait_status("sending")
        service.file.write_text("interface = eth1")
        service.reload()
        service.wait_status("sending", f"{service.file}:1: expected KEY = VALUE")
    with service.running():
        service.wait_logged("the configuration was not taken")
        bench.view["nickname"] = 2
        maps = State(bench.folder).adapters()[bench.near].maps
        wait_for(lambda: maps.settings().nickname == 2, "the adapter to be kept current")
        service.configure(bench.near)
        service.reload()
        service.wait_status("sending")
    assert bench.tool("detach", "--all", "--force").returncode == 0
    refused = bench.tool("serve", "--config", service.file.with_name("absent"))
    assert refused.returncode == os.EX_CONFIG and "absent: No such file" in refused.stderr


def test_a_reload_takes_a_new_password_only_once_it_works(bench, service):
    valid = ["wire:first"]

    def check_login(request):
        login = base64.b64decode(request.headers["Authorization"].split()[1]).decode()
        (bench.answer if login in valid else answers({}, 401))(request)

    bench.node.behaviour = check_login
    with service.running():
        service.wait_status("sending")
        service.set_login("wire:second")
        service.reload()
        service.wait_status("sending", "HTTP 401")
        assert json.loads((bench.folder / f"{bench.near}.json").read_text())["application"]["password"] == "first"
        valid[:] = ["wire:second"]
        service.wait_status("sending")
    assert "second" not in service.log.read_text()


def test_it_fails_over_among_nodes_that_speak_tls_and_trusts_only_its_ca_file(bench, service, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "ca.pem"
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
        "-subj", "/CN=node", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate)
    key.write_text(key.read_text() + certificate.read_text())
    with refusing_address() as dead, FakeNode(bench.answer, tls=key) as node:
        urls = f"https://{dead}, {node.url}"
        service.configure(bench.near, url=urls)
        with service.running():
            service.wait_status("absent", "its certificate is refused")
            assert not node.requests
            service.configure(bench.near, url=urls, more="ca-file = ca.pem")
            service.reload()
            service.wait_status("sending")
            assert "running already" in bench.tool("serve", "--config", service.file).stderr
