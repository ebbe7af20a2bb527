"""The view in Chromium: against the running lab, and against canned campuses for size and for failures."""
import itertools
from urllib.parse import quote

import pytest
from browser import canned_campus, canned_server, chromium, device

from trill_lab.system import ROOT, wait_for

pytestmark = pytest.mark.slow

ENTER, ESCAPE, TAB, RIGHT, DOWN = "\ue007", "\ue00c", "\ue004", "\ue014", "\ue015"
HOSTILE = "<script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    with chromium() as page:
        yield page


@pytest.fixture
def page(browser):
    yield browser
    errors = browser.errors()
    browser.open("about:blank")
    assert errors == []


def view(campus, login="onos:rocks"):
    return campus.rest.url.replace("//", f"//{login}@") + "/onos/trill/ui/"


class TestLab:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(ROOT / "examples/demo.yaml")

    def test_it_draws_the_campus_from_its_own_files(self, campus, page):
        page.open(view(campus))
        for selector, count in {".node.rbridge": 4, ".node.lan": 1, ".edge.trunk": 5, ".stub.forwarding": 4,
                                ".edge.forwarding": 1, ".edge.standby": 1}.items():
            page.has(selector, count)
        hosts = page.driver.execute_script("return performance.getEntriesByType('resource').map(each => each.name)")
        assert hosts and all(f"127.0.0.1:{campus.rest.port}/onos/trill/" in each for each in hosts)

    def test_a_label_lights_its_pruned_tree_and_endpoints(self, campus, page):
        page.open(view(campus))
        page.find("#chooser option[value='100.2']").click()
        label = campus.rest.get("labels/100.2")
        expected = {port for branch in label["branches"] for port in branch.values()}
        expected |= {campus.port("s1/blue1"), campus.port("s3/blue2")}
        wait_for(lambda: page.lit_ports() == expected, lambda: f"{expected}, not {page.lit_ports()}")

    def test_stations_are_searched(self, campus, page):
        page.open(view(campus))
        page.find(".node")
        page.keys("/", campus.mac("blue2")[-5:])
        page.has("#panel tbody tr", 1)
        page.shows("#panel tbody", "100.2")
        page.keys("x")
        page.shows("#panel", "No station matches")

    def test_a_trace_is_drawn(self, campus, page):
        page.open(view(campus) + "#tab=trace")
        page.fill(port=campus.port("s1/red1"), vlan="10", destination=campus.mac("red2") + ENTER)
        page.shows("#panel", "delivered to")
        assert page.lit_ports() == {campus.port(name) for name in ("s1/red1", "s1/s3", "s3/s1", "s3/red2")}
        page.fill(vlan="11" + ENTER)
        page.shows("#panel", "VLAN 11 is not enabled")
        page.shows("#notes", "✕")
        page.fill(vlan="5000" + ENTER)
        page.shows("#panel [role=alert]", "vlan = 5000")

    def test_the_forms_take_names_and_patterns(self, campus, page):
        red1, red2, trunk = (campus.topology.port(name).interface for name in ("s1/red1", "s3/red2", "s1/s3"))
        entry = f"config/rbridges/{campus.device('s1')}?wait=true"
        campus.rest.call("PATCH", entry, {"name": "leaf1"})
        try:
            page.open(view(campus) + "#tab=trace")
            page.fill(port=f"leaf1/{red1}", vlan="10", down=f"leaf*/{trunk}", destination=campus.mac("red2") + ENTER)
            page.shows("#panel", "delivered to")
            assert {red1, red2} <= set(page.each(".steps .port-name"))
            assert f"leaf1/{red1}" in page.each("#edge-ports option", "each.value")
            page.has(f".edge.down[data-ports~='{campus.port('s1/s3')}']", 1)

            page.press("Stations")
            page.find("#panel input").send_keys(f"leaf1/{red1}")
            page.has("#panel tbody tr", 1)
            page.shows("#panel tbody", campus.mac("red1"))

            page.press("Tenants")
            page.press("New tenant")
            page.fill(name="named", port=f"leaf1/{red1}", vlan="40" + ENTER)
            page.press("Create", "//dialog")
            page.shows("#panel .chips", f"● leaf1/{red1} VLAN 40")
        finally:
            campus.rest.request("DELETE", "tenants/named?wait=true")
            campus.rest.call("PATCH", entry, {"name": None})

    def test_a_tenant_is_previewed_then_made_and_its_name_stays_text(self, campus, page):
        page.open(view(campus) + "#tab=tenants")
        page.press("New tenant")
        page.fill(name=HOSTILE, port=campus.port("s1/red1"), vlan="10" + ENTER)
        page.shows("#preview", "the configuration maps this VLAN")
        page.press("Cancel", "//dialog")
        page.fill(vlan="20" + ENTER)
        page.shows("#preview", "Rules added")
        assert campus.rest.items("tenants") == []
        page.press("Create", "//dialog")
        page.shows("#panel", "INSTALLED")
        page.shows("#panel", "healthy")
        assert page.each("#panel h2") == [HOSTILE] == [tenant["name"] for tenant in campus.rest.items("tenants")]
        page.shows("#chooser", HOSTILE)
        assert page.each("body script, main img, dialog img") == []
        page.has("dialog[open]", 0)
        page.press("Withdraw")
        page.press("Withdraw", "//dialog")
        page.shows("#panel", "No tenants")

    def test_editing_a_tenant_keeps_its_guards_and_gives_a_new_endpoint_none(self, campus, page):
        guarded = {"port": campus.port("s1/red1"), "vlan": 30, "untagged": False, "macs": ["02:00:00:00:00:01"],
                   "stormControl": {"broadcast": 0}, "maxStations": 0, "metadata": {"vm": HOSTILE}}
        added = {"port": campus.port("s3/red2"), "vlan": 30, "untagged": False}
        campus.rest.put("tenants/green", {"label": "300.1", "metadata": {"owner": HOSTILE}, "endpoints": [guarded]})
        page.open(view(campus) + "#tab=tenants")
        page.press("Edit")
        page.shows("#panel form", "1 bound MAC, storm control, at most 0 stations")
        page.press("Add endpoint")
        page.keys(added["port"], ENTER)
        page.press("Change", "//dialog")
        page.has("#panel form", 0)
        assert campus.rest.get("campus")["tenants"]["green"] == {
            "label": "300.1", "metadata": {"owner": HOSTILE}, "endpoints": [guarded, added]}
        page.has("#panel tbody .pill.good", 2)
        assert page.each("#panel .metadata") == [f"owner={HOSTILE}", f"vm={HOSTILE}"]

        page.press("Edit")
        campus.rest.delete(f"tenants/green/endpoints/{added['port']}")
        page.press("Preview")
        page.shows("#preview", "another writer has changed")
        campus.rest.delete("tenants/green?wait=true")

    def test_a_failed_request_is_shown_apart_from_what_is_in_force(self, campus, page):
        campus.rest.put("tenants/green", {"endpoints": [{"port": f"{campus.device('s1')}/unplugged", "vlan": 30}]})
        taken = {"endpoints": [{"port": campus.port("s1/red1"), "vlan": 10}]}
        assert campus.rest.request("PUT", "tenants/green", taken).status == 409
        page.open(view(campus) + "#tab=tenants")
        page.shows("#panel .refused", "the configuration maps this VLAN")
        page.shows("#panel .chips", "unplugged VLAN 30")
        page.press("Show states")
        page.shows("#panel tbody", "ABSENT")
        campus.rest.delete("tenants/green?wait=true")

    def test_many_tenants_are_paged_and_searched(self, campus, page):
        names = [f"t{number:03}" for number in range(230)]
        campus.rest.call("PATCH", "tenants", {name: {"endpoints": [], "metadata": {"id": name}} for name in names})
        try:
            page.open(view(campus) + "#tab=tenants")
            page.has("#panel h2", 50)
            page.press("Next")
            page.shows("#panel h2", "t050")
            for text, name in [("t229", "t229"), ("id=t228", "t228"), ("199", "t199")]:
                page.find("#panel input").clear()
                page.find("#panel input").send_keys(text)
                wait_for(lambda: page.each("#panel h2") == [name], f"{text} to find {name}")
        finally:
            campus.rest.call("PATCH", "tenants", dict.fromkeys(names))

    def test_the_history_confirms_and_undoes_changes(self, campus, page):
        page.open(view(campus) + "#tab=history")
        for button, age in [("Confirm", 298), ("Undo", 297)]:
            campus.rest.call("PATCH", f"config?confirmWithin=600&comment={quote(HOSTILE)}", {"stationAge": age})
            page.shows("#panel .chosen", HOSTILE)
            page.shows("#panel .chosen", "by onos")
            page.press("Differences", "//section[contains(@class, 'chosen')]")
            page.shows("#panel .chosen .differences", str(age))
            page.press(button)
            page.has("#panel .chosen", 0)
            assert campus.rest.get("config")["stationAge"] == 298
        assert page.each("body script, main img") == []

    def test_a_drain_is_shown_again_if_the_campus_has_changed(self, campus, page):
        [lan] = [link for link in campus.rest.items("links") if link["kind"] == "lan"]
        switch = lan["forwarders"][0]["port"].rpartition("/")[0]
        page.open(view(campus))
        page.find(f".node[data-id='{switch}']").click()
        page.press("Drain")
        page.shows("#preview", "Forwarder now")
        campus.rest.call("PATCH", "config", {"stationAge": 299})
        page.press("Drain", "//dialog")
        page.shows("#preview", "Someone else has changed")
        assert not campus.rest.get(f"rbridges/{switch}")["drained"]
        page.press("Drain", "//dialog")
        page.shows("#notes", "drained")
        assert campus.rest.post(f"rbridges/{switch}/restore?wait=true")["confirmed"]

    def test_a_page_from_another_origin_cannot_drain(self, campus, page):
        page.open(view(campus))
        page.find(".node")
        drain = f"{campus.rest.url}/onos/trill/v1/rbridges/{campus.device('s1')}/drain"
        with canned_server({}) as elsewhere:
            page.open(elsewhere + "page.css")
            page.driver.execute_script("const form = document.body.appendChild(document.createElement('form'));"
                                       "form.method = 'POST'; form.action = arguments[0]; form.submit()", drain)
            page.shows("body", "another origin")
        assert not campus.rest.get("rbridges/" + campus.device("s1"))["drained"]

    def test_failures_and_countdowns_appear_live(self, campus, page):
        page.open(view(campus))
        page.has(".edge.trunk", 5)
        campus.rest.call("PATCH", "config", {"holdingTime": 30})
        campus.cut("s1/s3")
        campus.cut("s1/red1")
        page.has(".edge.down", 1)
        page.open(view(campus))
        page.has(".edge.down", 1)
        page.has(".stub.forwarding", 3)
        campus.restore("s1/red1")
        page.shows("#panel", "DRB timer")
        first = page.text(".countdown")
        wait_for(lambda: page.text(".countdown") not in (first, ""), "the countdown to move")
        page.press("Events")
        page.shows("#panel", "trunk")

    def test_a_viewer_can_only_look(self, campus, page):
        with chromium() as guest:
            guest.open(view(campus, "guest:guest") + "#tab=rbridges")
            guest.shows("#summary", "Read only")
            assert guest.each("#panel button:not(.link)", "each.disabled") == [True] * 4


LEAF_SPINE = [(spine, leaf) for spine in range(1, 9) for leaf in range(9, 201)]
GRID = [(n, n + 1) for n in range(1, 201) if n % 20] + [(n, n + 20) for n in range(1, 181)]


@pytest.mark.parametrize("trunks, leaves", [(LEAF_SPINE, range(9, 201)), (GRID, range(1, 201))], ids=["fabric", "grid"])
def test_200_switches_fit_without_overlap_and_can_be_read(page, trunks, leaves):
    with canned_server(canned_campus(200, trunks, leaves)) as url:
        page.open(url)
        page.has(".node", 200)
        [frame] = page.each("#map", "each.getBoundingClientRect().toJSON()")
        boxes = page.each(".node .box", "each.getBoundingClientRect().toJSON()")

    def overlap(a, b):
        return a["left"] < b["right"] and b["left"] < a["right"] and a["top"] < b["bottom"] and b["top"] < a["bottom"]

    assert not any(overlap(a, b) for a, b in itertools.combinations(boxes, 2))
    assert all(overlap(frame, box) for box in boxes)
    assert min(box["height"] for box in boxes) >= 19, "a box of this height has a name in 9 px type"


def test_it_says_when_it_is_empty_and_when_it_is_stale(page):
    answers = canned_campus(0, [], [])
    with canned_server(answers) as url:
        page.open(url)
        page.shows("#map-note", "No switch has connected")
        answers["links"] = 503
        page.shows("#banner", "there is no leader. This is the campus as of")
        answers.update(canned_campus(2, [(1, 2)], [1]))
        page.has(".node", 2)
        assert page.text("#banner") == page.text("#map-note") == ""
    page.shows("#banner", "ONOS does not answer")


def test_the_keyboard_reaches_the_map_and_the_tabs(page):
    with canned_server(canned_campus(5, [(spine, leaf) for spine in (1, 2) for leaf in (3, 4, 5)], [3, 4, 5])) as url:
        page.open(url)
        page.has(".node", 5)
        page.find("#zoom-fit").send_keys(TAB)
        page.keys(RIGHT, DOWN, ENTER)
        page.shows("#panel h2", device(5))
        page.keys(TAB, RIGHT)
        page.shows("[role=tab][aria-selected=true]:focus", "RBridges")
        page.keys(ESCAPE)
        page.has(".node.selected", 0)


def with_bond(answers, name, states, partner=None):
    """Gives the switches from 3 on a port each, whose name is hostile, and makes those ports a bond."""
    ports = [f"{device(switch)}/{90 + len(answers.get('lags', []))}" for switch in range(3, 3 + len(states))]
    answers.setdefault("ports", []).extend({"port": port, "name": HOSTILE, "lag": name} for port in ports)
    answers.setdefault("lags", []).append({"name": name, "forwarding": "10", "partner": partner, "members": [
        {"port": port, "state": state, "designated": port == ports[0]} for port, state in zip(ports, states)]})
    return answers


def test_bonds_are_drawn_and_listed_and_their_names_stay_text(page):
    answers = canned_campus(5, [(spine, leaf) for spine in (1, 2) for leaf in (3, 4, 5)], [3, 4, 5])
    with_bond(answers, "whole", ["distributing", "distributing"], "02:00:00:00:00:09")
    with_bond(answers, HOSTILE, ["distributing", "standby", "down"])
    with canned_server(answers) as url:
        page.open(url + "#tab=lags")
        for selector, count in {".node.bond": 2, ".member.forwarding": 3, ".member.standby": 1,
                                ".member.down": 1}.items():
            page.has(selector, count)
        assert page.each("#panel h2") == [HOSTILE, "whole"]
        assert page.each("#panel .port-name") == [HOSTILE] * 5
        assert page.each("body script, main img") == []
        page.find(".node[data-id='lag whole']").click()
        page.has("#panel tbody tr", 2)

        answers["rbridges"][2]["name"] = "leaf1"
        page.shows(f".node[data-id='{device(3)}'] .name", "leaf1")
        page.shows("#panel tbody", "leaf1/90")

        for number in range(23):
            with_bond(answers, f"more{number}", ["distributing"])
        page.has(".node.bond", 0)
        page.has(".stub.member", 28)


def test_an_endpoint_is_shown_as_open_however_it_names_its_port(page):
    answers = canned_campus(1, [], [1])
    answers["rbridges"][0]["name"] = "leaf1"
    answers["ports"] = [{"port": f"{device(1)}/7", "name": "vnet0"}]
    right = [f"{device(1)}/7", "leaf1/5-10", "leaf1/vnet0", "leaf1/(vnet0)", "of:*/v*t*", "l*1/*0"]
    wrong = [f"{device(2)}/7", "leaf1/70-71", "leaf1/vnet", "leaf1/(vnet*)", "device:*/7", "*/vnet0*0"]
    answers["tenants"] = [{"name": "red", "state": "INSTALLED", "open": [{"port": f"{device(1)}/7", "vlan": 5}],
                           "endpoints": [{"port": port, "vlan": 5} for port in right + wrong]}]
    with canned_server(answers) as url:
        page.open(url + "#tab=tenants")
        page.has(".chips .pill", 12)
        assert page.each(".chips .pill", "each.classList.contains('good')") == [True] * 6 + [False] * 6


def test_the_theme_changes_and_is_remembered(page):
    def background():
        return page.each("body", "getComputedStyle(each).backgroundColor")

    with canned_server(canned_campus(1, [], [1])) as url:
        page.open(url)
        light = background()
        page.press("Dark")
        page.open(url)
        page.shows("#theme", "Light")
        assert background() != light
