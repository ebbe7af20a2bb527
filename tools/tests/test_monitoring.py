"""A real Prometheus watches the lab's campus, with the shipped configuration, rules and dashboard.

Three TLS relays in front of one ONOS stand for three nodes, since every node gives the same answers. Every duration of
the shipped files is divided by SPEED.
"""
import json
import re
import select
import socket
import socketserver
import ssl
import threading
from contextlib import ExitStack, contextmanager, suppress

import pytest
import yaml

from trill_lab import prometheus
from trill_lab.rest import VIEWER
from trill_lab.system import ROOT, run, wait_for

SHIPPED = ROOT / "monitoring"
RULES = (SHIPPED / "trill-alerts.yml").read_text()
DASHBOARD = json.loads((SHIPPED / "trill-dashboard.json").read_text())
PANELS = [panel for panel in DASHBOARD["panels"] if panel["type"] != "row"]
SPEED = 15

# A triangle, with s4 behind a single trunk.
CAMPUS = """
    switches: [s1, s2, s3, s4]
    trunks: [[s1, s2], [s2, s3], [s3, s1], [s3, s4]]
    hosts: {red1: {at: s1, tenant: red}, red4: {at: s4, tenant: red}}
"""


def faster(text):
    seconds = {"s": 1, "m": 60, "h": 3600, "d": 86400}
    return re.sub(r"(\[|(?:for|interval|timeout): )(\d+)([smhd])\b",
                  lambda found: f"{found[1]}{int(found[2]) * seconds[found[3]] * 1000 // SPEED}ms", text)


class Relay(socketserver.ThreadingTCPServer):
    """Ends TLS on loopback, and passes the bytes on to ONOS. While it is not `up` it closes every connection."""

    daemon_threads = True

    def __init__(self, tls, port):
        super().__init__(("127.0.0.1", 0), None)
        self.tls, self.port, self.up = tls, port, True
        self.target = f"127.0.0.1:{self.server_address[1]}"

    def finish_request(self, request, address):
        with (suppress(OSError), self.tls.wrap_socket(request, server_side=True) as client,
              socket.create_connection(("127.0.0.1", self.port)) as onos):
            while True:
                source = select.select([client, onos], [], [])[0][0]
                data = source.recv(1 << 16)
                if not data or not self.up:
                    return
                (onos if source is client else client).sendall(data)


@contextmanager
def serving(relay):
    with relay:
        threading.Thread(target=relay.serve_forever, args=[0.05]).start()
        try:
            yield relay
        finally:
            relay.shutdown()


def write_configuration(folder, targets):
    """Changes only the targets, the viewer's name and the durations."""
    config = yaml.safe_load(faster((SHIPPED / "prometheus.yml").read_text()))
    [job] = config["scrape_configs"]
    job["static_configs"][0]["targets"] = targets
    job["basic_auth"]["username"] = VIEWER[0]
    (folder / "trill-password").write_text(VIEWER[1] + "\n")
    (folder / "trill-alerts.yml").write_text(faster(RULES))
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    return folder / "prometheus.yml"


def wait_alerts(server, *names):
    """Waits until just these alerts fire, once each, and no other is pending."""
    alerts = []

    def reached():
        alerts[:] = server.get("alerts")["alerts"]
        return (sorted(each["labels"].get("code", each["labels"]["alertname"]) for each in alerts) == sorted(names)
                and all(each["state"] == "firing" for each in alerts))

    wait_for(reached, lambda: f"the alerts {names}: {alerts}\n{server.get('targets')['activeTargets']}", 120)
    return {each["labels"].get("code", each["labels"]["alertname"]): each for each in alerts}


def wait_data(server, expression):
    """A single scrape may fail on a busy machine, so this waits for the next."""
    return wait_for(lambda: server.query(expression), f"a result of {expression}")


def panel_query(target):
    return target["expr"].replace("$campus", "main").replace("$__rate_interval", "1m")


def figure_query(title):
    [panel] = [panel for panel in PANELS if panel["title"] == title]
    return panel_query(panel["targets"][0])


def assert_figures(server, figures):
    for title, value in figures.items():
        wait_data(server, f"({figure_query(title)}) == {value}")


def assert_every_panel_has_its_labels(server):
    for panel in PANELS:
        columns = {column for step in panel.get("transformations", []) for column in step["options"]["renameByName"]}
        for target in panel["targets"]:
            shown = set(re.findall(r"{{(\w+)}}", target.get("legendFormat", ""))) | columns - {"Value"}
            assert shown == {key for labels, _ in wait_data(server, panel_query(target)) for key in labels}, target


def assert_every_selector_finds_series(server, expression):
    """A misspelt metric or label would otherwise only keep its alert quiet, or leave a gap in a panel."""
    selectors = re.findall(r"\b(?:trill_\w+|up|ALERTS)\b(?:{.*?})?", expression.replace(', campus=""', ""))
    assert selectors
    found = {key for selector in selectors for labels, _ in wait_data(server, selector) for key in labels}
    named = {label for labels in re.findall(r"\b(?:by|on) \((.*?)\)", expression) for label in labels.split(", ")}
    assert named <= found, expression


class TestMonitoring:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        campus.change({"rbridges": {"s1": {"name": "leaf1"}}})
        endpoints = [{"port": campus.port(port), "vlan": 10, "untagged": True} for port in ("s1/red1", "s4/red4")]
        campus.rest.put("campus", {"tenants": {"red": {"endpoints": endpoints}}})
        campus.wait_ready()
        # A port has a series of drops only once it has dropped a frame.
        with campus.tap("red1") as tap:
            tap.send(campus.frame("red1", tags=[11]))
        yield campus
        campus.rest.put("campus", {"tenants": {}})

    @pytest.fixture(scope="class")
    def folder(self, tmp_path_factory):
        return tmp_path_factory.mktemp("prometheus")

    @pytest.fixture(scope="class")
    def nodes(self, campus, folder):
        run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", 1,
            "-subj", "/CN=onos", "-addext", "subjectAltName=IP:127.0.0.1",
            "-keyout", folder / "key.pem", "-out", folder / "trill-ca.pem")
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(folder / "trill-ca.pem", folder / "key.pem")
        with ExitStack() as stack:
            yield [stack.enter_context(serving(Relay(tls, campus.rest.port))) for _ in range(3)]

    @pytest.fixture(scope="class")
    def server(self, nodes, folder):
        with prometheus.running(write_configuration(folder, [node.target for node in nodes])) as server:
            wait_for(lambda: len(server.query("trill_converged == 1")) == len(nodes),
                     lambda: f"a scrape of each node: {server.get('targets')['activeTargets']}", 120)
            yield server

    def test_a_sound_campus_is_quiet_and_every_rule_runs(self, server):
        def health():
            return {rule["health"] for group in server.get("rules")["groups"] for rule in group["rules"]}

        # A problem would fire at its third scrape.
        wait_data(server, "count_over_time(trill_converged[1m]) > 4")
        wait_for(lambda: health() == {"ok"}, lambda: f"every rule to be evaluated: {server.get('rules')}")
        wait_alerts(server)

    def test_a_cut_trunk_fires_shows_on_the_dashboard_and_clears(self, campus, server):
        wait_for(lambda: server.query("trill_port_drops_total") and server.query("trill_trunk_bytes_total"),
                 "ONOS's polls of the switches", 90)
        campus.cut("s3/s4")
        try:
            alerts = wait_alerts(server, "trunk-down", "campus-partitioned", "TrillTenantsDown")
            trunk = alerts["trunk-down"]
            assert trunk["labels"] == {"alertname": "TrillProblem", "campus": "main", "code": "trunk-down",
                                       "subject": campus.port("s3/s4"), "severity": "warning"}
            assert trunk["annotations"]["description"].startswith("Repair the trunk. If it is gone")
            assert alerts["campus-partitioned"]["labels"]["severity"] == "critical"
            # Only now does every metric have a series.
            for expression in [*(rule["expr"] for group in yaml.safe_load(RULES)["groups"] for rule in group["rules"]),
                               *(panel_query(target) for panel in PANELS for target in panel["targets"])]:
                assert_every_selector_finds_series(server, expression)
            assert_every_panel_has_its_labels(server)
            assert_figures(server, {"Nodes down": 0, "Problems": 2, "Switches up": 4, "Trunks down": 1,
                                    "Tenants down": 1, "Tenants degraded": 0})
            run(prometheus.prepare() / "promtool", "check", "metrics", stdin=campus.rest.request("GET", "metrics").text)
        finally:
            campus.restore("s3/s4")
        wait_alerts(server)

    def test_the_dashboard_offers_the_campus(self, server):
        [variable] = [each for each in DASHBOARD["templating"]["list"] if each["name"] == "campus"]
        selector, label = re.fullmatch(r"label_values\((.*), (\w+)\)", variable["query"]).groups()
        assert server.get(f"label/{label}/values", **{"match[]": selector}) == ["main"]

    def test_the_manual_lists_every_metric(self, campus):
        manual = (ROOT / "docs/monitoring.md").read_text().partition("\n## Metrics\n")[2].partition("\n#")[0]
        listed = {name for row in re.findall(r"^\| (`.*?) \|", manual, re.MULTILINE) for name in row.split(", ")}
        given = re.findall(r"# TYPE trill_(\w+)", campus.rest.request("GET", "metrics").text)
        assert "`converged`" in listed and listed == {f"`{name}`" for name in given}

    def test_one_node_that_does_not_answer_warns_and_all_are_critical(self, nodes, server):
        nodes[0].up = False
        assert wait_alerts(server, "TrillNodeDown")["TrillNodeDown"]["labels"]["instance"] == nodes[0].target
        assert_figures(server, {"Nodes down": 1, "Switches up": 4})
        for node in nodes:
            node.up = False
        wait_alerts(server, "TrillNoNodeAnswers")
        assert_figures(server, {"Nodes down": 3})
        wait_for(lambda: not server.query(figure_query("Problems")), "the dashboard to show no old figure")
