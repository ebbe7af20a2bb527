"""The view in Chromium, against the running lab. test_gui_map.py has the map and the traces."""
# flake8: noqa: F811
from urllib.parse import quote

import pytest
from browser import ENTER, HOSTILE, browser, chromium, page, view  # noqa: F401
from canned import canned_server

from trill_lab.system import ROOT, wait_for

pytestmark = pytest.mark.slow

GREEN = "#summary .pill.good"
#: Makes the page's next change fail as a broken connection does, before or after ONOS has got it.
LOSE = """
    const [isSent, real] = [arguments[0], window.fetch];
    window.fetch = async (url, options) => {
      if (!String(url).includes('wait=true')) return real(url, options);
      window.fetch = real;
      if (isSent) await real(url, options);
      throw new TypeError('Failed to fetch');
    };
"""


def short(text):
    return "of:" + text.removeprefix("of:").lstrip("0") if text.startswith("of:") else text


def row(port):
    return f"#panel tr:has([title='{port}'])"


class TestLab:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        """The tenants of these tests use the red hosts' ports, on which a new VLAN then waits for no timer."""
        campus = start_shared_campus(ROOT / "examples/demo.yaml")
        for name in ("s1/red1", "s3/red2"):
            campus.rest.call("PATCH", f"config/ports/{campus.port(name)}?wait=true", {"edge": True})
        return campus

    @pytest.fixture
    def tenants(self, campus, page):
        """Opens the tenants' tab, and withdraws what the test leaves."""
        page.open(view(campus) + "#tab=tenants")
        yield campus.rest
        campus.rest.call("PATCH", "tenants?wait=true", {each["name"]: None for each in campus.rest.items("tenants")})

    def test_it_draws_the_campus_from_its_own_files(self, campus, page):
        page.open(view(campus))
        page.has(".node.rbridge", 4)
        page.has(GREEN, 1)
        hosts = page.driver.execute_script("return performance.getEntriesByType('resource').map(each => each.name)")
        assert hosts and all(f"127.0.0.1:{campus.rest.port}/onos/trill/" in each for each in hosts)

    def test_stations_are_found_in_any_spelling(self, campus, page):
        page.open(view(campus))
        page.find(".node")
        mac, digits, switch = campus.mac("blue2"), campus.mac("blue2").replace(":", ""), campus.device("s3")
        page.keys("/", mac[-5:])
        page.lists("#panel .address", [mac])
        on_switch = [campus.mac("red2"), mac]
        for text, found in [(digits, [mac]), (short(switch), on_switch),
                            (f"{digits[:4]}.{digits[4:8]}.{digits[8:]}", [mac]),
                            (switch.removeprefix("of:"), on_switch),
                            (campus.topology.port("s3/blue2").interface, [mac]), ("zz", [])]:
            page.fill(search=text)
            page.lists("#panel .address", found)
        page.shows("#panel", "No station matches")

    def test_a_form_offers_the_ports_and_takes_their_names(self, campus, page, tenants):
        red1, blue1 = (campus.topology.port(name).interface for name in ("s1/red1", "s1/blue1"))
        entry = f"config/rbridges/{campus.device('s1')}?wait=true"
        campus.rest.call("PATCH", entry, {"name": "leaf1"})
        try:
            page.press("New tenant")
            page.fill(name="named", vlan="40", port="leaf1")
            page.lists("#panel datalist option", [f"leaf1/{red1}", f"leaf1/{blue1}"], "each.value")
            page.keys(f"/{red1}", ENTER)
            page.press("Create", "//dialog")
            page.shows("#panel .chips", f"● leaf1/{red1} VLAN 40")
        finally:
            campus.rest.request("DELETE", "tenants/named?wait=true")
            campus.rest.call("PATCH", entry, {"name": None})

    def test_a_port_that_cannot_work_is_marked_with_the_cause(self, campus, page, tenants):
        page.press("New tenant")
        page.fill(name="green")
        for port, vlan, name, cause in [(short(campus.device("s1")) + "/44", "20", "port", "has no port 44"),
                                        ("of:9/4", "20", "port", "the campus has no switch of:9"),
                                        (campus.port("s1/s3"), "20", "port", "carries a trunk"),
                                        (campus.port("s1/red1"), "5000", "vlan", "a VLAN is 1 to 4094")]:
            page.fill(port=port, vlan=vlan + ENTER)
            page.shows("#preview", cause)
            page.press("Cancel", "//dialog")
            page.shows("#panel .field-error", cause)
            page.lists("#panel [aria-invalid]", [name], "each.name")
        page.fill(vlan="20")
        page.has("#panel [aria-invalid]", 0)
        assert tenants.items("tenants") == []

    def test_a_tenant_is_previewed_then_made_and_its_name_stays_text(self, campus, page, tenants):
        page.press("New tenant")
        page.fill(name=HOSTILE, port=campus.port("s1/red1"), vlan="10" + ENTER)
        page.shows("#preview", "the configuration maps this VLAN")
        page.press("Cancel", "//dialog")
        page.fill(vlan="20" + ENTER)
        page.shows("#preview", "Rules added")
        assert tenants.items("tenants") == []
        page.press("Create", "//dialog")
        page.shows("#panel", "INSTALLED")
        page.shows("#panel", "healthy")
        assert page.each("#panel h2") == [HOSTILE] == [tenant["name"] for tenant in tenants.items("tenants")]
        page.shows("#chooser", HOSTILE)
        assert page.each("body script, main img, dialog img") == []
        page.has("dialog[open]", 0)
        page.press("Withdraw")
        page.press("Withdraw", "//dialog")
        page.shows("#panel", "No tenants")
        page.has("dialog[open]", 0)

        page.press("Events")
        page.fill(search=HOSTILE + " action=removed")
        page.shows("#panel tbody", f"tenant {HOSTILE} · by onos")

    def test_editing_a_tenant_keeps_its_guards_and_gives_a_new_endpoint_none(self, campus, page, tenants):
        guarded = {"port": campus.port("s1/red1"), "vlan": 30, "untagged": False, "macs": ["02:00:00:00:00:01"],
                   "stormControl": {"broadcast": 0}, "maxStations": 0, "metadata": {"vm": HOSTILE}}
        added = {"port": campus.port("s3/red2"), "vlan": 30, "untagged": False}
        tenants.put("tenants/green", {"label": "300.1", "metadata": {"owner": HOSTILE}, "endpoints": [guarded]})
        page.press("Edit")
        page.shows("#panel form", "1 bound MAC, storm control, at most 0 stations")
        page.press("Add endpoint")
        page.keys(added["port"], ENTER)
        page.press("Change", "//dialog")
        page.has("#panel form", 0)
        assert tenants.get("campus")["tenants"]["green"] == {
            "label": "300.1", "metadata": {"owner": HOSTILE}, "endpoints": [guarded, added]}
        page.has("#panel tbody .pill.good", 2)
        assert page.each("#panel .metadata") == [f"owner={HOSTILE}", f"vm={HOSTILE}"]

    def test_a_conflict_shows_their_change_and_keeps_the_input(self, campus, page, tenants):
        ours, theirs = campus.port("s1/red1"), campus.port("s3/red2")

        def stored():
            page.has("#panel form", 0)
            return [(end["port"], end["vlan"]) for end in tenants.get("tenants/green")["endpoints"]]

        page.press("New tenant")
        page.fill(name="green", port=ours, vlan="30" + ENTER)
        page.shows("#preview", "Rules added")
        tenants.put("tenants/green", {"endpoints": [{"port": theirs, "vlan": 31}]})
        page.press("Create", "//dialog")
        page.shows(".conflict", "onos has created this tenant")
        page.shows(".conflict", "VLAN 31")
        page.press("Replace theirs")
        page.press("Preview")
        page.press("Change", "//dialog")
        assert stored() == [(ours, 30)]

        page.shows("#panel .chips", "VLAN 30")
        page.press("Edit")
        page.fill(vlan="32")
        tenants.put(f"tenants/green/endpoints/{theirs}", {"vlan": 33})
        page.press("Preview")
        page.shows(".conflict", "onos has changed this tenant")
        page.shows(".conflict", f"added: {short(theirs)}")
        assert page.each("#panel [name=vlan]", "each.value") == ["32"]
        page.press("Merge both")
        page.press("Preview")
        page.press("Change", "//dialog")
        assert stored() == [(ours, 32), (theirs, 33)]

        page.shows("#panel .chips", "VLAN 32")
        page.press("Edit")
        tenants.delete("tenants/green")
        page.has("#panel .tenant", 0)
        page.press("Preview")
        page.shows(".conflict", "onos has withdrawn this tenant")
        assert tenants.items("tenants") == []
        page.press("Create it again")
        page.press("Preview")
        page.press("Create", "//dialog")
        assert stored() == [(ours, 32), (theirs, 33)]

        page.shows("#panel .tenant", "2 endpoints")
        page.press("Withdraw")
        page.shows("#preview", "Rules removed")
        tenants.delete(f"tenants/green/endpoints/{theirs}")
        page.press("Withdraw", "//dialog")
        page.shows("#preview", "It was not withdrawn")
        assert stored() == [(ours, 32)]

    def test_the_page_finds_out_what_became_of_a_change_whose_answer_is_lost(self, campus, page, tenants):
        page.press("New tenant")
        page.fill(name="green", port=campus.port("s1/red1"), vlan="30" + ENTER)
        page.driver.execute_script(LOSE, False)
        page.press("Create", "//dialog")
        page.shows("#preview", "the change is not stored")
        assert tenants.items("tenants") == []

        for verb, names in [("Create", ["green"]), ("Withdraw", [])]:
            page.driver.execute_script(LOSE, True)
            if verb == "Withdraw":
                page.press(verb)
            page.press(verb, "//dialog")
            page.shows("#preview", "The answer was lost, but the change is stored")
            page.press("Close", "//dialog")
            page.lists("#panel h2", names)
            assert page.each("#panel form") == []
            assert [tenant["name"] for tenant in tenants.items("tenants")] == names

    def test_a_failed_request_is_shown_apart_from_what_is_in_force(self, campus, page, tenants):
        tenants.put("tenants/green", {"endpoints": [{"port": f"{campus.device('s1')}/unplugged", "vlan": 30}]})
        taken = {"endpoints": [{"port": campus.port("s1/red1"), "vlan": 10}]}
        assert tenants.request("PUT", "tenants/green", taken).status == 409
        page.shows("#panel .refused", "the configuration maps this VLAN")
        page.shows("#panel .chips", "unplugged VLAN 30")
        page.press("Show states")
        page.shows("#panel tbody", "ABSENT")

    def test_many_tenants_are_paged_and_searched(self, page, tenants):
        names = [f"t{number:03}" for number in range(230)]
        tenants.call("PATCH", "tenants", {name: {"endpoints": [], "metadata": {"id": name}} for name in names})
        page.has("#panel h2", 50)
        page.press("Next")
        page.shows("#panel h2", "t050")
        label = tenants.get("tenants/t226")["label"]
        for text, name in [("t229", "t229"), ("id=t228", "t228"), ("227", "t227"), (label, "t226")]:
            page.fill(search=text)
            page.lists("#panel h2", [name])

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

    def test_the_history_rolls_back(self, campus, page, tenants):
        version = tenants.put("tenants/green", {"endpoints": []})["version"]
        tenants.put("tenants/grey", {"endpoints": []})
        page.press("History")
        page.press(f"Roll back to version {version}")
        page.shows("#preview", "takes back 1 change")
        tenants.delete("tenants/green")
        page.press("Roll back", "//dialog")
        page.shows("#preview", "takes back 2 changes")
        page.press("Roll back", "//dialog")
        page.has("dialog[open]", 0)
        assert [tenant["name"] for tenant in tenants.items("tenants")] == ["green"]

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
        page.shows("#panel .lan", "its switch is drained")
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

    def test_a_guest_in_the_wrong_vlan_is_counted_and_captured(self, campus, page):
        """The guest tags its frames with VLAN 10, so its port is given another."""
        config, port = campus.rest.get("config"), campus.port("s1/red1")

        def sent_until_shown(selector, text):
            def shown():
                seen.taps["red1"].send(campus.frame("red1"))
                return text in page.text(selector)

            with campus.watch() as seen:
                wait_for(shown, lambda: f"{text!r} in {page.text('#panel')!r}", 60)

        campus.rest.put(f"config/ports/{port}?wait=true", {"vlans": "11", "edge": True})
        try:
            page.open(view(campus) + "#tab=mirrors")
            page.fill(".capture", port=port, vlan="10", count="1", seconds="60" + ENTER)
            sent_until_shown(".capture", "Captured 1 frame")
            page.has(".capture a[download$='.pcap']", 1)
            page.press("Counters")
            page.press("Counters of drops")
            sent_until_shown("#panel .drop", "VLAN 10, which is not enabled")
        finally:
            campus.rest.put("config?wait=true", config)

    def test_a_mirror_is_added_and_removed(self, campus, page):
        config, target = campus.rest.get("config"), campus.port("s1/blue1")
        page.open(view(campus) + "#tab=mirrors")
        try:
            page.fill(".mirror", name="tap", port=campus.port("s1/red1"), to=target + ENTER)
            page.shows(".mirror .field-error", "the mode disabled")
            page.press("Cancel", "//dialog")
            page.press(f"Disable {short(target)}")
            page.press("Disable", "//dialog")
            page.press("Preview")
            page.press("Add", "//dialog")
            page.lists("#panel section .pill", ["active"])
            assert [mirror["to"] for mirror in campus.rest.items("mirrors")] == [target]
            page.press("Remove tap")
            page.press("Remove", "//dialog")
            page.shows("#panel", "No port is mirrored")
        finally:
            campus.rest.put("config?wait=true", config)

    def test_a_viewer_can_only_look(self, campus, page):
        with chromium() as guest:
            guest.open(view(campus, "guest:guest") + "#tab=rbridges")
            guest.shows("#summary", "Read only")
            assert guest.each("#panel button:not(.link)", "each.disabled") == [True] * 4
            assert guest.each("#tab-mirrors") == []

    def test_what_is_pulled_stays_listed_as_down(self, campus, page):
        """It leaves the campus with a long Holding Time, so it comes last."""
        campus.wait_converged()
        [lan] = [link for link in campus.rest.items("links") if link["kind"] == "lan"]
        appointed = lan["forwarders"][0]["port"]
        forwarder, standby = sorted(("s2/lan", "s4/lan"), key=lambda name: campus.port(name) != appointed)
        page.open(view(campus))
        page.find(".node.lan").click()
        page.shows("#panel .chosen", "LAN")
        page.shows(row(campus.port(forwarder)), "has appointed")
        page.shows(row(campus.port(standby)), f"only one forwarder: {short(campus.port(forwarder))}")

        campus.cut("s1/s3")
        for _ in ("on the page that is open", "on one that is opened afterwards"):
            page.has(".edge.down", 1)
            page.shows("#summary", "Needs attention")
            assert page.each(GREEN) == []
            page.open(view(campus))
        page.lists(row(campus.port("s1/s3")) + " .pill", ["down"])
        page.find("#summary .pill.bad").click()
        page.shows("#panel", "trunk-down")

        page.press("Links")
        for name in (forwarder, "s1/red1", "s1/blue1"):
            campus.cut(name)
        for _ in ("on the page that is open", "on one that is opened afterwards"):
            page.shows("#summary", "3 ports down")
            page.shows(row(campus.port("s1/red1")), "no carrier")
            page.shows(".lan " + row(campus.port(forwarder)).removeprefix("#panel "), "no carrier")
            page.shows(row(campus.port(standby)), "forwarding")
            page.has(".node.lan", 1)
            page.open(view(campus))
        page.press(f"Dismiss {short(campus.port('s1/blue1'))}")
        page.shows("#summary", "2 ports down")

        campus.rest.call("PATCH", "config", {"holdingTime": 300})
        campus.restore("s1/blue1")
        page.shows("#panel", "DRB timer")
        first = page.text(".countdown")
        wait_for(lambda: page.text(".countdown") not in (first, ""), "the countdown to move")
