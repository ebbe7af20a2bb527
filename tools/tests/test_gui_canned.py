"""The view in Chromium, against canned campuses: its sizes, its failures and its redrawing."""
# flake8: noqa: F811
import itertools
import struct

import pytest
from browser import DOWN, ENTER, ESCAPE, HOSTILE, RIGHT, TAB, browser, page  # noqa: F401
from canned import canned_campus, canned_server, device

from trill_lab.system import wait_for

pytestmark = pytest.mark.slow

GREEN = "#summary .pill.good"
FABRIC = [(spine, leaf) for spine in (1, 2) for leaf in (3, 4, 5)]


def tenant(name, **more):
    return {"name": name, "version": 1, "state": "INSTALLED", "health": "healthy", "label": "1.1", "open": [],
            "stations": 0, "endpoints": [{"port": f"{device(1)}/1", "vlan": 5}]} | more


@pytest.mark.parametrize("name, fault, message", [
    ("links", 503, "there is no leader"), ("stream", 429, "there is no leader"),
    ("stream", "leaderless", "The campus has no leader"), ("stream", "silent", "ONOS does not answer")])
def test_it_is_never_green_while_it_is_out_of_date_and_then_it_catches_up(page, name, fault, message):
    answers = canned_campus(0, [], [])
    with canned_server(answers) as url:
        page.open(url)
        page.shows("#map-note", "No switch has connected")
        page.has(GREEN, 1)
        answers[name] = fault
        page.shows("#banner", f"{message}. This is the campus as of")
        assert page.each(GREEN) == []
        answers.update(canned_campus(2, [(1, 2)], [1]), stream=None)
        page.has(GREEN, 1)
        page.has(".node", 2)
        assert page.text("#banner") == page.text("#map-note") == ""
    page.shows("#banner", "ONOS does not answer")


def test_while_nothing_changes_it_reads_only_counters(page):
    requests = []
    with canned_server(canned_campus(2, [(1, 2)], [1]), requests) as url:
        page.open(url + "#tab=counters")
        wait_for(lambda: [name for name, _ in requests].count("counters/ports") >= 3, "three readings of the counters")
    assert [name for name, _ in requests].count("links") == 1


def test_a_redraw_keeps_the_focus_the_caret_and_the_text(page):
    """The elements around an input come, go and change places."""
    with canned_server(canned_campus(0, [], [])) as url:
        page.open(url)
        kept = page.driver.execute_async_script("""
          import('./dom.js').then(({h, render}) => {
            const parent = document.body.appendChild(document.createElement('div'));
            const parts = {
              i: () => h('div.row', h('input', {name: 'typed', value: 'old'})), p: () => h('p'), r: () => h('div.row'),
              o: () => h('div.row', h('input', {name: 'other', value: ''}))};
            const draw = (order) => render(parent, [...order].map((name) => parts[name]()));
            draw('pip');
            const input = parent.querySelector('input');
            input.focus();
            input.value = 'being typed';
            input.setSelectionRange(3, 3);
            const shape = (order) => [...order].map((name) => parts[name]().outerHTML).join('');
            arguments[0](['ip', 'ri', 'oip', 'pio', 'i'].map((order) => {
              draw(order);
              const isDrawn = parent.innerHTML === shape(order);
              return [document.activeElement === input, input.value, input.selectionStart, isDrawn];
            }));
          });
        """)
    assert kept == [[True, "being typed", 3, True]] * 5


def test_a_half_typed_form_outlasts_other_forms_tabs_and_changes(page):
    answers = canned_campus(1, [], [1]) | {"tenants": [tenant("red"), tenant("blue")]}
    with canned_server(answers) as url:
        page.open(url + "#tab=tenants")
        page.press("New tenant")
        page.keys("hal")
        answers["tenants"].insert(0, tenant("amber"))
        page.has("#panel .tenant", 3)
        page.keys("f")
        page.press("Edit red")
        page.fill("[aria-label='Tenant red']", vlan="77")
        for button in ("Edit blue", "Edit red", "New tenant", "Links", "Tenants"):
            page.press(button)
        page.lists("#panel [name=name]", ["blue", "red", "half"], "each.value")
        assert page.each("#panel [name=vlan]", "each.value") == ["5", "77", ""]


def test_a_form_with_many_endpoints_turns_to_the_one_that_is_wrong(page):
    endpoints = [{"port": f"{device(1)}/{number}", "vlan": 5} for number in range(1, 2001)]
    warning = {"path": "tenants[red].endpoints[1234].port", "cause": "it is down"}
    answers = canned_campus(1, [], [1]) | {"tenants": [tenant("red", endpoints=endpoints)]}
    answers["tenants/red"] = {"changed": False, "warnings": [warning]}
    with canned_server(answers) as url:
        page.open(url + "#tab=tenants")
        page.press("Edit red")
        page.has("#panel .endpoint", 50)
        page.press("Preview")
        page.lists("#panel [aria-invalid]", ["of:1/1235"], "each.value")


def test_a_bad_name_gets_a_message_at_its_field_and_is_not_sent(page):
    requests = []
    with canned_server(canned_campus(1, [], [1]), requests) as url:
        page.open(url + "#tab=tenants")
        page.press("New tenant")
        page.fill(port="of:1/1", vlan="5")
        for name, message in [("..", 'cannot be "." or ".."'), ("   ", "only spaces"), (" . ", 'cannot be "."'),
                              ("", "Give it a name"), ("a/b", "cannot have /"), ("n" * 65, "this has 65"),
                              ("100%", "cannot have /"), ("\u00a0", "only spaces"), ("a\u200bb", "control character")]:
            page.fill(name=name + ENTER)
            page.shows(".field:has([name=name][aria-invalid]:focus) .field-error", message)
    assert [query for _, query in requests if "dryRun" in query] == []


def test_the_longest_names_overlap_nothing(page):
    name, switch = "W" * 64, "w" * 63
    answers = canned_campus(2, [(1, 2)], [1]) | {"tenants": [tenant(name)]}
    answers["rbridges"][0]["name"] = switch
    answers["counters/ports"] = [{"port": f"{device(1)}/1", "portName": name, "drops": []}]
    answers["mirrors"] = [{"name": name, "port": f"{device(1)}/1", "to": f"{device(1)}/2", "direction": "in"}]
    with canned_server(answers) as url:
        page.open(url + "#label=1.1")
        for tab, text in [("Links", switch), ("RBridges", switch), ("Counters", name), ("Mirrors", name),
                          ("Tenants", name)]:
            page.press(tab)
            page.shows("#panel", text)
            spilt = page.each("#panel, #panel :is(.card, .row, td, h2), #map-tools, body",
                              "each.scrollWidth > each.clientWidth + 1 && each.outerHTML")
            assert set(spilt) == {False}
        boxes = page.each(".tenant :is(h2, button, .pill)", "each.getBoundingClientRect().toJSON()")
    for a, b in itertools.combinations(boxes, 2):
        assert a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]


def test_100000_tenants_and_their_ports_are_paged_searched_and_chosen(page):
    def label(number):
        return f"{1 + number // 4096}.{number % 4096}"

    def tenants(_, query, __):
        found = [number for number in range(100_000) if query["search"] in f"t{number:05}"] if "search" in query \
            else [number for number in range(100_000) if label(number) == query["label"]] if "label" in query \
            else range(100_000)
        offset = int(query.get("offset", 0))
        numbers = found[offset:offset + int(query.get("limit", 1000))]
        return {"items": [tenant(f"t{number:05}", label=label(number)) for number in numbers], "total": len(found)}

    ports = [{"port": f"{device(1)}/{number}", "name": f"vnet{number}", "role": "edge"} for number in range(1, 10_001)]
    requests = []
    answers = canned_campus(1, [], [1]) | {"tenants": tenants, "ports": lambda *_: ports}
    with canned_server(answers, requests) as url:
        page.open(url + "#tab=tenants")
        page.press("Last")
        page.shows("#panel .pager", "99,951 to 100,000 of 100,000")
        page.shows("#panel h2", "t99999")
        page.fill(search="98765")
        page.lists("#panel h2", ["t98765"])
        page.fill("#chooser", search="87654")
        page.find(f"#chooser option[value='{label(87654)}']").click()
        page.fill("#chooser", search="")
        page.shows("#chooser select", "t00049")
        page.lists("#chooser option:checked", [f"{label(87654)} · t87654"])
        page.press("New tenant")
        page.fill(port="net9876")
        page.lists("#panel datalist option", ["of:1/vnet9876"], "each.value")
    assert max(int(query.get("limit", 1)) for name, query in requests if name == "tenants") == 50


def test_the_lists_find_a_switch_in_any_spelling(page):
    answers = canned_campus(52, [(3, 48)], [3, 48])
    answers["rbridges"][47]["name"] = "leaf3"
    with canned_server(answers) as url:
        page.open(url + "#tab=rbridges")
        for text in ["of:3", "OF:0003", device(3), device(3)[3:], "0x3", "00:00:00:00:00:00:00:03"]:
            page.fill(search="f3")
            page.lists("#panel .link", ["leaf3"])
            page.fill(search=text)
            page.lists("#panel .link", ["of:3"])
        page.press("Links")
        page.fill(search="LEAF3/2")
        page.lists("#panel code", ["leaf3/2"])


def test_counters_show_rates_and_reasons_and_a_dash_for_what_is_not_counted(page):
    counted = {"frames": 1234, "bytes": 1_500_000, "frameRate": 10, "byteRate": 125_000}
    drop = {"reason": "vlan-not-enabled", "frames": 7, "frameRate": 0, "secondsAgo": 12, "message": HOSTILE}
    answers = canned_campus(1, [], [1])
    answers["counters/ports"] = [{"port": f"{device(1)}/1", "in": counted, "speed": 10 ** 7, "drops": [drop]}]
    with canned_server(answers) as url:
        page.open(url + "#tab=counters")
        page.lists("#panel td:not(:first-child)", ["1 Mbit/s · 10 %10 frames/s1,234 frames · 1.5 MB", "–"])
        page.shows("#panel .drop", f"vlan-not-enabled {HOSTILE} · 7 frames, the last 12 s ago")
        answers["counters/ports"] = 503
        page.shows("#panel [role=alert]", "there is no leader")
        assert page.each("#panel td") == []


def test_a_capture_that_is_cut_short_is_not_offered(page):
    frame = struct.pack("<4I", 0, 0, 60, 60) + bytes(60)
    pcap = struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1) + 2 * frame
    answers = canned_campus(1, [], [1])
    with canned_server(answers) as url:
        page.open(url + "#tab=mirrors")
        for file, message, links in [(pcap[:23], "cut short", 0), (pcap, "2 frames", 1), (pcap[:-1], "cut short", 0)]:
            answers["capture"] = file
            page.fill(".capture", port="of:1/1" + ENTER)
            page.shows(".capture", message)
            assert len(page.each(".capture a")) == links


def test_the_keyboard_reaches_the_map_and_the_tabs(page):
    with canned_server(canned_campus(5, FABRIC, [3, 4, 5])) as url:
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


def test_bonds_are_listed_and_their_names_stay_text(page):
    answers = canned_campus(5, FABRIC, [3, 4, 5])
    with_bond(answers, "whole", ["distributing", "distributing"], "02:00:00:00:00:09")
    with_bond(answers, HOSTILE, ["distributing", "standby", "down"])
    with canned_server(answers) as url:
        page.open(url + "#tab=lags")
        page.lists("#panel h2", [HOSTILE, "whole"])
        assert page.each("#panel .port-name") == [HOSTILE] * 5
        assert page.each("body script, main img") == []
        page.fill(search="0200.0000.0009")
        page.lists("#panel h2", ["whole"])
        page.find(f".node[data-id='lag {HOSTILE}']").click()
        page.has("#panel tbody tr", 3)
        answers["rbridges"][2]["name"] = "leaf1"
        page.shows("#panel tbody", "leaf1/91")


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


PEER = "0000.0000.00aa"


def peering_campus():
    """Port 3 of switch 1 has a cable to a foreign RBridge, which is the root of a tree."""
    answers = canned_campus(2, [(1, 2)], [1])
    port = f"{device(1)}/3"
    other = {"systemId": PEER, "mac": "02:00:00:00:00:AA", "nickname": 170}
    answers["links"].append(answers["links"][0] | {"id": port, "ports": [port], "foreign": [other], "members": []})
    return answers | {
        "trees": [{"number": 1, "root": 170, "rootDevice": f"isis:{PEER}", "branches": []}],
        "isis/neighbours": [other | {"port": port, "state": "two_way", "mtu": 0, "reason": HOSTILE}],
        "isis/routes": [other | {"device": device(2), "distance": 4000, "nextHops": [f"{device(2)}/1"]}],
        "isis/database": [{"id": f"{PEER}.00-{number:02x}", "scope": "level-1", "sequence": 3, "lifetime": number,
                           "reachable": True, "nicknames": [], "neighbours": {"0000.0000.0001.00": 2000},
                           "interests": [str(vlan) for vlan in range(1, 21)]} for number in range(60)]}


def test_the_peers_panel_lists_neighbours_routes_and_lsps(page):
    answers = peering_campus()
    with canned_server(answers) as url:
        page.open(url + "#tab=peers")
        page.shows("#panel .neighbours", HOSTILE)
        page.shows("#panel .routes", "4,000")
        for text in ("purged", "0000.0000.0001.00 (2,000)", "7, 8 and 12 more", "1 to 50 of 60"):
            page.shows("#panel .database", text)
        page.press("Next")
        page.shows("#panel .database", f"{PEER}.00-3b")
        answers["isis/neighbours"] = []
        page.shows("#panel .neighbours", "No port hears a foreign RBridge")


def test_a_trace_lights_a_foreign_neighbour_and_lists_the_rbridges_behind_it(page):
    near, far = f"isis:{PEER}", "isis:0000.0000.00bb"
    steps = [{"action": "ingress", "device": device(1), "port": f"{device(1)}/2"},
             {"action": "forward", "device": device(1), "port": f"{device(1)}/3", "peer": f"{near}/1", "parent": 0},
             {"action": "forward", "device": near, "port": f"{near}/2", "peer": f"{far}/1", "parent": 1},
             {"action": "egress", "device": far, "port": f"{far}/0", "parent": 2}]
    trace = {"steps": steps, "delivered": [{"port": f"{far}/0", "vlan": 10}], "label": "1.1", "summary": "delivered"}
    with canned_server(peering_campus() | {"trace": trace}) as url:
        page.open(url + "#tab=trace")
        page.fill(port="of:1/2")
        page.press("Trace")
        page.shows("#panel .steps", f"{far}/0")
        page.lists(".node.lit", [device(1), near], "each.dataset.id")
        assert page.lit_ports() == {f"{device(1)}/2", f"{device(1)}/3"}
        assert page.each(".node.lan") == [] and "root 1" in page.text("#notes text")
        assert "Verify it" not in page.text("#panel")
