"""Follows docs/security.md and docs/production.md on the lab's ONOS, through a restart with Karaf's cache kept."""
import json
import os
import re
import subprocess
from contextlib import suppress

import pytest

import jetty_race
from guide import Guide
from onos_trill import connection, rest
from trill_lab import karaf, prometheus
from trill_lab.controller import START_SECONDS
from trill_lab.system import ROOT, LabError, listens, wait_for

NODE = "127.0.0.1"
URL = f"https://{NODE}:8443"
CONNECT = "3. Secure the nodes"

#: The tenant of the page has port 3 of each switch.
TOPOLOGY = """
    switches: [s1, s2]
    trunks: [[s1, s2]]
    hosts:
      other1: {at: s1, tenant: none}
      other2: {at: s2, tenant: none}
      red1: {at: s1, tenant: red}
      red2: {at: s2, tenant: red}
"""

READING = {"trill-show": "rbridges", "trill-trace": "leaf1/3", "trill-history": "1",
           "trill-ping": "leaf1 leaf2", "trill-verify": "red", "trill-counters": "trunks", "trill-events": "red"}
CHANGING = {"trill-drain": "leaf1", "trill-tenant": "blue leaf1/2:20", "trill-withdraw": "red", "trill-rollback": "0",
            "trill-confirm": "1", "trill-undo": "1", "trill-dismiss": "leaf1/1", "trill-mirrors": "",
            "trill-mirror": "--dry-run ids leaf1/3 leaf1/2", "trill-unmirror": "ids", "trill-capture": "leaf1/3"}


class Site:
    """The operator's folder, and the node and the switches that the pages set up."""

    def __init__(self, campus, folder):
        self.campus = campus
        self.node = campus.controller.nodes[0]
        self.ovs = campus.network.ovs
        self.folder = folder
        for name in ("bin", "release", "prometheus", "foreign"):
            (folder / name).mkdir()
        (folder / "bin/trillctl").symlink_to(ROOT / "tools/trillctl")
        (folder / "release/onos-trill.oar").symlink_to(karaf.OAR)
        (folder / "release/monitoring").symlink_to(ROOT / "monitoring")
        variables = {"nodes": NODE, "switches": "leaf1 leaf2", "etc": self.node.folder / "etc", "bridge": "s1",
                     "trunks": "s1-eth1", "release": folder / "release", "prometheus": folder / "prometheus",
                     "OVS_RUNDIR": self.ovs.folder,
                     "PATH": f"{folder / 'bin'}:{prometheus.prepare()}:{os.environ['PATH']}"}
        self.security = Guide("security.md", variables)
        self.production = Guide("production.md", variables)

    def step(self, heading, **options):
        self.production.run(heading, self.folder, self.production.script(CONNECT), **options)

    def login(self, user):
        return connection.read_credentials(self.folder / f"{user}.login")

    def request(self, method, path, user="operator", body=None):
        login = self.login(user) if isinstance(user, str) else user
        client = rest.Client(URL, login, 60, ca_file=str(self.folder / "controller-ca.pem"))
        return client.request(method, path, body)

    def get(self, path):
        response = self.request("GET", path)
        assert response.ok, response.text
        return response.json()

    def answers(self, path):
        self.node.check()
        with suppress(rest.NoAnswer):
            return self.request("GET", path).ok

    def trillctl(self, *words, user="reviewer", ca_file="controller-ca.pem"):
        return subprocess.run([ROOT / "tools/trillctl", *words, "--url", URL, "--ca-file", ca_file,
                               "--credentials", f"{user}.login"], cwd=self.folder, capture_output=True, text=True,
                              timeout=120)

    def shell(self, command, user):
        return self.node.execute(command, check=False, login=self.login(user))

    def version(self):
        return self.request("GET", "campus").headers["ETag"]

    def connected(self):
        return [device["id"] for device in self.get(rest.ONOS + "devices")["devices"] if device["available"]]

    def assert_red_forwards(self):
        for sender, receiver in (("red1", "red2"), ("red2", "red1")):
            self.campus.fence(sender, timeout=90)
            frame = self.campus.frame(sender)
            assert self.campus.exchange(sender, frame) == {receiver: [frame]}


class Log:
    """What a file gains from now on."""

    def __init__(self, path):
        self._path = path
        self._start = path.stat().st_size

    def read(self):
        return self._path.read_bytes()[self._start:].decode(errors="replace")

    def wait(self, text):
        wait_for(lambda: text in self.read(), lambda: f"'{text}' in {self._path}, which has: {self.read()[-2000:]}", 90)


class TestFromStockToMonitored:
    """The tests are in the order of the pages. Those of refused switches must come before any that connects them."""

    @pytest.fixture(scope="class")
    def site(self, controller, start_shared_campus, tmp_path_factory):
        if len(controller.nodes) > 1:
            pytest.skip("the lab's nodes share an address, and the guide gives each the port 8443")
        campus = start_shared_campus(TOPOLOGY, switch="ovs")
        site = Site(campus, tmp_path_factory.mktemp("site"))
        site.security.run("Logins and roles", site.folder)
        site.security.run("Certificates", site.folder)
        site.security.run("Certificates", site.folder / "foreign", "touch users.properties\n")
        try:
            jetty_race.install(site.node, site.folder)
            site.node.stop()
            site.security.run("On each node", site.folder / NODE)
            jetty_race.arm(site.node)
            site.since_restart = Log(site.node.log)
            site.node.resume()
            wait_for(lambda: site.answers("status") and site.answers(rest.ONOS + "devices")
                     and listens(site.node.openflow_port),
                     f"the application and ONOS to answer over TLS; see {site.node.log}", START_SECONDS, 0.5)
            yield site
        finally:
            # A launch writes the node's settings anew, and erases Karaf's cache.
            site.node.kill()
            controller.up()
            controller.rest.request("DELETE", "tenants/red")
            # Switches that speak TLS cannot connect any more, so ONOS does not list them for the campus to remove.
            for switch in campus.switches:
                controller.rest.request("DELETE", f"rbridges/{campus.device(switch)}")

    @pytest.fixture(scope="class")
    def in_service(self, site):
        site.step("6. Describe the campus",
                  replace={f"of:{number}:": f"{site.campus.device(f's{number}')}:" for number in (1, 2)})
        # The lab's switches share one Open vSwitch, which has one certificate.
        for switch in site.campus.switches:
            site.security.run("On each switch", site.folder / "leaf1", bridge=switch, trunks=f"{switch}-eth1")
        site.step("8. Check the campus")
        return site

    @pytest.mark.long
    def test_the_web_bundle_comes_back_after_jetty_has_lost_it(self, site):
        log = site.since_restart.read()
        assert jetty_race.SYMPTOM in log
        assert "Restarting org.onosproject.trill.web" in log
        assert site.request("GET", "/onos/trill/ui/").ok

    def test_rest_takes_only_tls_and_only_the_new_logins(self, site):
        site.security.run("Check the nodes", site.folder)
        assert not listens(site.node.rest.port)
        for stock in (("onos", "rocks"), ("guest", "guest")):
            assert site.request("GET", "status", stock).status == 401

    def test_trillctl_refuses_a_node_that_another_ca_has_signed(self, site):
        done = site.trillctl("show", "rbridges", ca_file="foreign/controller-ca.pem")
        assert done.returncode == 3 and "certificate is refused" in done.stderr

    def test_a_switch_without_tls_is_refused(self, site):
        site.since_restart.wait("not an SSL/TLS record")
        assert site.connected() == []

    @pytest.mark.parametrize("identity, authority, symptom", [
        ("leaf1", "foreign/controller-ca.pem", "certificate verify failed"),
        ("foreign/leaf1", "controller-ca.pem", "alert")])
    def test_a_switch_and_a_node_refuse_each_other_with_a_foreign_certificate(self, site, identity, authority, symptom):
        log = Log(site.ovs.vswitchd.output)
        keys = site.folder / identity
        site.ovs.vsctl("set-ssl", keys / "key.pem", keys / "cert.pem", site.folder / authority)
        site.campus.switches["s1"].connect([f"ssl:{NODE}:{site.node.openflow_port}"])
        log.wait(symptom)
        assert site.connected() == []

    def test_the_tenant_forwards_and_nothing_leaks(self, in_service):
        site = in_service
        site.assert_red_forwards()
        assert set(re.findall(r"^\w+", site.ovs.vsctl("--bare", "--columns=target", "list", "Controller"),
                              re.MULTILINE)) == {"ssl"}
        wait_for(lambda: site.trillctl("show", "status").returncode == 0, lambda: f"health: {site.get('status')}", 90)

    def test_the_codec_for_our_rules_is_back(self, in_service):
        flows = in_service.get(rest.ONOS + "flows")["flows"]
        assert any(flow["appId"] == karaf.APPLICATION for flow in flows)

    def test_a_viewer_can_diff_and_cannot_apply(self, in_service):
        site = in_service
        version = site.version()
        (site.folder / "blue.yaml").write_text("tenants: {blue: {endpoints: [{port: leaf1/2, vlan: 20}]}}")

        difference = site.trillctl("diff", "-f", "blue.yaml", "--prune")
        assert difference.returncode == 1 and "blue" in difference.stdout, difference.stderr
        assert site.trillctl("drain", "leaf1", "--dry-run").returncode == 0
        refusal = site.trillctl("apply", "-f", "blue.yaml")
        assert refusal.returncode == 3 and "needs the role admin" in refusal.stderr
        assert site.version() == version

    def test_a_viewers_dry_run_shows_no_secret(self, in_service):
        site = in_service
        secrets = [site.get("admin/backup")["records"]["secret"], site.get("admin/adapter-tokens/leaf1/1")["token"]]
        for method, path, body in [("PUT", "campus", site.get("campus")), ("PATCH", "config", {"trees": 1}),
                                   ("DELETE", "tenants/red", None), ("POST", "rbridges/leaf1/drain", None)]:
            preview = site.request(method, path + "?dryRun=true", "reviewer", body)
            assert preview.ok and preview.json()["dryRun"], preview.text
            assert not any(secret in preview.text for secret in secrets)
        assert site.request("PUT", "admin/backup?dryRun=true", "reviewer", {}).status == 403

    def test_the_wire_login_opens_its_own_routes_and_nothing_else(self, in_service):
        site = in_service
        for path in ("wire", "ports", "rbridges", "admin/adapter-tokens/leaf1/1"):
            assert site.request("GET", path, "wire").status == 200, path
        for method, path in [("GET", "status"), ("GET", "admin/backup"), ("GET", "/onos/trill/ui/"),
                             ("DELETE", "tenants/red"), ("DELETE", "tenants/red?dryRun=true"),
                             ("GET", rest.ONOS + "devices"), ("GET", rest.ONOS + "network/configuration"),
                             ("DELETE", f"{rest.ONOS}applications/{karaf.APPLICATION}/active")]:
            assert site.request(method, path, "wire").status == 403, path
        with pytest.raises(LabError, match="(?i)authentication"):
            site.node.execute("trill-show", login=site.login("wire"))

    def test_over_ssh_a_viewer_reads_and_only_an_administrator_changes(self, in_service):
        site = in_service
        sources = "".join(file.read_text() for file in ROOT.glob("app/src/main/**/shell/*Command.java"))
        assert set(re.findall(r'name = "(trill-[\w-]+)"', sources)) == READING.keys() | CHANGING.keys()
        version = site.version()

        reads = [f"{command} {arguments}" for command, arguments in READING.items()]
        # An error would end the line.
        said = site.shell("; ".join([*reads, "trill-withdraw --dry-run red", "echo finished"]), "reviewer")
        assert "leaf2" in said and "finished" in said, said
        for command, arguments in CHANGING.items():
            assert "needs the role admin" in site.shell(f"{command} {arguments}", "reviewer"), command
        assert site.version() == version

        said = site.shell("trill-drain leaf1; trill-drain --restore leaf1", "operator")
        assert said.count("Confirmed by the switches") == 2, said

    def test_prometheus_scrapes_the_node(self, in_service):
        site = in_service
        site.step("9. Monitor it")
        with prometheus.running(site.folder / "prometheus/prometheus.yml") as server:
            series = wait_for(lambda: server.query("trill_leader_reachable"), "a scrape", 120, 0.5)
        assert [(labels["instance"], value) for labels, value in series] == [(f"{NODE}:8443", 1)]

    def test_the_backup_has_the_tenant(self, in_service):
        in_service.step("10. Take a backup")
        backup = in_service.folder / "backup.json"
        assert "leaf1/3" in json.dumps(json.loads(backup.read_text()))
        assert backup.stat().st_mode & 0o077 == 0

    def test_the_application_installs_over_tls(self, in_service):
        site = in_service
        application = f"{rest.ONOS}applications/{karaf.APPLICATION}"
        assert site.request("DELETE", application + "/active").ok and site.request("DELETE", application).ok
        wait_for(lambda: not (site.node.home / "apps" / karaf.APPLICATION).exists() and not site.answers("status"),
                 "ONOS to drop the application", 120)

        site.step("5. Install the application")
        site.step("8. Check the campus")
        site.assert_red_forwards()
