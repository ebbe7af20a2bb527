"""The view's map and its Trace panel in Chromium: on canned campuses of each size and shape, and on the lab."""
# flake8: noqa: F811
import threading
from contextlib import ExitStack

import pytest
from browser import ENTER, ESCAPE, HOSTILE, browser, page, view  # noqa: F401
from campus_shapes import full_mesh, grid, irregular, leaf_spine, measure, picture, ring, shuffled, three_tiers
from canned import canned_campus, canned_server, device

from trill_lab.system import ROOT, wait_for

pytestmark = pytest.mark.slow

SQUARE = [(1, 2), (2, 3), (3, 4), (1, 4)]


def port(switch, number):
    return f"{device(switch)}/{number}"


def node(switch):
    return f".node[data-id='{device(switch)}']"


def link(kind, *ports, down=(), forwarder=None):
    states = {each: "down" if each in down else "forwarding" if each == forwarder else "standby" for each in ports}
    is_down = len(down) == len(ports)
    return {"id": ports[0], "kind": kind, "ports": list(ports), "foreign": [], "mappedVlans": [], "down": is_down,
            "carriesTrill": kind == "trunk" and not is_down,
            "forwarders": [{"vlans": "10", "state": "forwarding", "port": forwarder}] if forwarder else [],
            "members": [{"port": each, "state": state, "vlans": "", "reason": ""} for each, state in states.items()]}


def pull(answers, index):
    old = answers["links"][index]
    answers["links"][index] = link(old["kind"], *old["ports"], down=old["ports"])


def bond(name, *members):
    return {"name": name, "forwarding": "10", "members": [{"port": at, "state": state} for at, state in members]}


def load(trunk, there, back, speed=None):
    return {"port": trunk["ports"][0], "peer": trunk["ports"][1], "out": {"byteRate": there / 8},
            "in": {"byteRate": back / 8}, "drops": [], **({"speed": speed} if speed else {})}


@pytest.fixture
def show(page):
    """Opens canned answers in a browser that remembers nothing, as on another node, and gives the URL."""
    with ExitStack() as servers:
        def open_campus(answers, address=""):
            url = servers.enter_context(canned_server(answers))
            page.driver.execute_cdp_cmd(
                "Storage.clearDataForOrigin", {"origin": url.removesuffix("/ui/"), "storageTypes": "local_storage"})
            page.open(url + address)
            page.has(".node.rbridge", len(answers["rbridges"]))
            return url

        yield open_campus


def assert_legible(page, lines=False):
    found = measure(page, lines)
    assert (found["overlaps"], found["outside"], found["spilled"]) == (0, 0, 0) and found["type"] >= 9, found
    return found


def assert_unmoved(page, before):
    """Returns the picture, which may have more than the one before."""
    wait_for(lambda: picture(page).items() >= before.items(),
             lambda: f"these to stay: {sorted(before.items() - picture(page).items())}")
    return picture(page)


def rows_of(page):
    """The switches' numbers in each row, from the top."""
    heights = {int(name[3:], 16): int(at.split()[1]) for name, at in picture(page).items() if "/" not in name}
    return [{n for n in heights if heights[n] == y} for y in sorted(set(heights.values()))]


@pytest.mark.parametrize("size", [20, pytest.param(50, marks=pytest.mark.long), 200])
@pytest.mark.parametrize("shape", [ring, grid, irregular, full_mesh, leaf_spine, three_tiers])
def test_each_size_and_shape_is_legible(page, show, shape, size):
    trunks = shape(size)
    is_flat = shape in (ring, grid, irregular)
    answers = canned_campus(size, shuffled(size, trunks) if is_flat else trunks, range(size // 2, size + 1))
    pull(answers, len(trunks) // 2)
    pull(answers, -1)
    show(answers)
    page.has(".edge.down, .stub.down, .mark.cut", 3)
    found = assert_legible(page, lines=shape is not full_mesh and len(trunks) < 1000)
    if is_flat:
        assert found["crossings"] <= (len(trunks) // 3 if shape is irregular else 0)
    assert found["through"] <= (len(trunks) // 100 if shape is irregular else 0)
    if shape is leaf_spine:
        assert rows_of(page)[0] == {spine for spine, _ in trunks}
    if shape is three_tiers:
        assert rows_of(page)[0] == {1, 2}
    if shape is full_mesh:
        page.driver.execute_script("document.querySelector(arguments[0]).focus()", node(7))
        page.has(".edge.near", size - 1)


def test_a_tree_has_its_root_on_top(page, show):
    show(canned_campus(15, [(n // 2, n) for n in range(2, 16)], []))
    assert rows_of(page) == [{1}, {2, 3}, {*range(4, 8)}, {*range(8, 16)}]


@pytest.mark.parametrize("shape, size, neighbours", [
    (ring, 20, [4]), pytest.param(irregular, 50, [4, 9], marks=pytest.mark.long), (leaf_spine, 20, [1, 2, 3, 4]),
    pytest.param(grid, 200, [85, 86], marks=pytest.mark.long)])
def test_the_picture_stays_still(page, show, shape, size, neighbours):
    answers = canned_campus(size, shape(size), range(5, 15))
    show(answers)
    first = picture(page)

    pull(answers, 3)
    answers["links"].reverse()
    answers["rbridges"].reverse()
    page.has(".edge.down", 1)
    assert_unmoved(page, first)
    url = show(answers)
    assert_unmoved(page, first)

    answers["links"] += [link("edge", port(5, 0), down=[port(5, 0)]),
                         link("lan", port(6, 90), port(7, 90), forwarder=port(6, 90))]
    answers["rbridges"][-1]["name"] = "a-much-longer-name"
    page.has(".stub.down, .node.lan", 2)
    page.shows(node(1), "name")
    grown = assert_unmoved(page, first)

    new = size + 1
    answers["rbridges"].append({**answers["rbridges"][0], "device": device(new), "nickname": new})
    page.has(node(new), 1)
    assert_unmoved(page, grown)
    answers["links"] += [link("trunk", port(other, 99), port(new, other)) for other in neighbours]
    page.has(f".edge[data-ports*='{device(new)}']", len(neighbours))
    joined = assert_unmoved(page, grown)
    assert_legible(page)
    if shape is leaf_spine:
        assert int(joined[device(new)].split()[1]) == int(joined[device(size)].split()[1])

    page.open(url)
    assert_unmoved(page, joined)


def test_what_is_dragged_stays_until_the_map_is_arranged(page, show):
    from selenium.webdriver import ActionChains
    answers = canned_campus(20, ring(20), [])
    url = show(answers)
    first = picture(page)
    ActionChains(page.driver, duration=0).drag_and_drop_by_offset(page.element(node(1)), 30, 150).perform()
    wait_for(lambda: picture(page)[device(1)] != first[device(1)], "the switch to move")
    dragged = picture(page)
    assert {name for name in first if first[name] != dragged[name]} == {device(1)}

    switches, answers["rbridges"] = answers["rbridges"], []
    page.has(".node", 0)
    answers["rbridges"] = switches
    page.open(url)
    assert_unmoved(page, dragged)
    page.press("Arrange")
    assert_unmoved(page, first)
    page.open(url)
    assert_unmoved(page, first)


def test_a_campus_that_starts_or_is_rewired_is_laid_out_again(page, show):
    answers = canned_campus(20, ring(20)[:7], [])
    answers["status"]["converged"] = False
    url = show(answers)
    for seen, trunks in enumerate([ring(20), shuffled(20, ring(20))]):
        answers.update(canned_campus(20, trunks, range(1, seen + 2)))
        page.has(".stub", seen + 1)
        page.has(".edge", 20)
        wait_for(lambda: measure(page)["crossings"] == 0, "a ring without crossings")
    arranged = picture(page)

    page.driver.execute_script("for (const key of Object.keys(localStorage)) localStorage[key] = '[1]'")
    page.open(url)
    assert_unmoved(page, arranged)


@pytest.mark.parametrize("shape, size", [(ring, 20), (leaf_spine, 200)])
def test_long_names_are_told_apart_without_overlap(page, show, shape, size):
    answers = canned_campus(size, shape(size), [])
    patterns = ["rack{}-" + "w" * 64, "leaf-" + "w" * 25 + "-{}-" + "w" * 64, "spine-" + "w" * 24 + "-{}-" + "w" * 64]
    for number, switch in enumerate(answers["rbridges"]):
        switch["name"] = patterns[number % 3].format(number // 3)[:64]
    show(answers)
    assert_legible(page)
    captions = page.each(".node .name")
    assert len(set(captions)) == size and all(str(n // 3) in captions[n] and "#" not in captions[n] for n in range(size))
    assert page.text(f"{node(1)} title").startswith(answers["rbridges"][0]["name"])


def test_lans_and_bonds_are_drawn_and_marked_down(page, show):
    answers = canned_campus(5, [(spine, leaf) for spine in (1, 2) for leaf in (3, 4, 5)], [3])
    lan = [port(4, 80), port(5, 80)]
    answers["links"].append(link("lan", *lan, forwarder=lan[0]))
    answers["lags"] = [bond("whole", (port(3, 90), "distributing"), (port(4, 90), "distributing")),
                       bond(HOSTILE, (port(3, 91), "distributing"), (port(4, 91), "standby"), (port(5, 91), "down"))]
    show(answers)
    for selector, count in {".node.bond": 2, ".member.forwarding": 3, ".member.standby": 1, ".member.down": 1}.items():
        page.has(selector, count)
    assert_legible(page)
    assert page.each("body script, main img") == []
    before = picture(page)

    answers["links"][-1] = link("lan", *lan, down=lan[:1], forwarder=lan[1])
    page.has(f".edge.down[data-ports='{lan[0]}'], .edge.forwarding[data-ports='{lan[1]}']", 2)
    pull(answers, -1)
    page.has(".node.lan.down", 1)
    assert_unmoved(page, before)

    answers["lags"] += [bond(f"more{n}", (port(3 + n % 3, 100 + n), "distributing")) for n in range(23)]
    page.has(".stub.member", 28)
    page.has(".node.bond", 0)
    assert_legible(page)


def test_trunks_show_their_load_and_never_an_old_one(page, show):
    answers = canned_campus(4, SQUARE, [])
    first, second, third, fourth = answers["links"]
    uncounted = {"port": fourth["ports"][0], "peer": fourth["ports"][1], "drops": []}
    answers["counters/trunks"] = [load(first, 1e6, 9e8, 1e9), load(second, 2e7, 0), load(third, 900, 900), uncounted]
    show(answers)
    page.lists("#notes .load", ["90%", "20 Mbit/s"])
    assert page.each(".edge.full", "each.dataset.ports.split(' ')") == [first["ports"]]
    assert "1 Mbit/s to of:2, 900 Mbit/s to of:1, of 1 Gbit/s" in page.text(".edge.full title")
    page.has(".edge.busy", 2)
    answers["counters/trunks"] = 503
    page.shows("#legend", "Load unknown")
    page.has(".edge.busy, #notes .load", 0)


def traced(*steps, summary="delivered"):
    """A trace from of:1/3 over these trunks to of:3/3."""
    all_steps = [{"action": "ingress", "port": port(1, 3)},
                 *({"action": "forward", "port": out, "peer": peer} for out, peer in steps),
                 {"action": "egress", "port": port(3, 3)}]
    return {"label": "100.1", "summary": summary, "delivered": [{"port": port(3, 3), "vlan": 10}], "steps": [
        {**step, "device": step["port"].split("/")[0], **({"parent": index - 1} if index else {})}
        for index, step in enumerate(all_steps)]}


EAST = [(port(1, 1), port(2, 1)), (port(2, 2), port(3, 1))]
WEST = [(port(1, 2), port(4, 2)), (port(4, 1), port(3, 2))]


def test_a_trace_that_cannot_run_again_is_marked_as_old(page, show):
    answers = canned_campus(4, SQUARE, [1, 3]) | {"trace": traced(*EAST)}
    show(answers, "#tab=trace")
    page.fill(port="of:1/3" + ENTER)
    page.has(".edge.lit", 2)
    answers["trace"] = 503
    pull(answers, 0)
    page.shows(".card.plan.old", "could not run again: there is no leader")
    page.has("#map.old-plan .edge.down", 1)
    answers["trace"] = traced(*WEST)
    page.shows(".card.plan:not(.old)", "changed this path")
    assert page.lit_ports() == {port(1, 3), port(3, 3), *WEST[0], *WEST[1]}


def test_a_late_answer_does_not_replace_a_newer_one(page, show):
    asked, release = threading.Event(), threading.Event()

    def trace(method, query, body):
        if query["vlan"] == "1":
            asked.set()
            release.wait(60)
        return traced(*EAST, summary=f"about VLAN {query['vlan']}")

    show(canned_campus(4, SQUARE, [1, 3]) | {"trace": trace}, "#tab=trace")
    page.driver.execute_script("""
        window.seen = [];
        new MutationObserver(() => seen.push(document.querySelector('.card.plan h2')?.textContent))
          .observe(document.getElementById('panel'), {subtree: true, childList: true, characterData: true});
        new PerformanceObserver((list) => { window.late ||= list.getEntries().some(({name}) => /vlan=1/.test(name)); })
          .observe({type: 'resource'});""")
    page.fill(port="of:1/3", vlan="1" + ENTER)
    wait_for(asked.is_set, "the first request")
    page.fill(vlan="2" + ENTER)
    page.shows(".card.plan", "about VLAN 2")
    release.set()
    wait_for(lambda: page.driver.execute_script("return window.late"), "the late answer")
    page.fill(vlan="3" + ENTER)
    page.shows(".card.plan", "about VLAN 3")
    assert "about VLAN 1" not in page.driver.execute_script("return seen")


def test_frames_are_drawn_beside_the_plan_until_the_campus_changes(page, show):
    def hops(trunks):
        return [{"port": out, "peer": peer, "copies": 1} for out, peer in trunks]

    bodies = []
    answer = {"ok": False, "summary": "no frame arrived", "size": 80, "sent": 3, "answered": 0, "planned": hops(EAST),
              "paths": [{"origin": device(1), "hops": hops(WEST[:1]), "sent": 3, "answered": 0}],
              "differences": [{"device": device(1), "port": WEST[0][0], "peer": WEST[0][1], "message": HOSTILE},
                              {"device": device(4), "message": "the frames were lost"}]}
    answers = canned_campus(4, SQUARE, [1, 3]) | {"ping": lambda method, query, body: bodies.append(body) or answer}
    show(answers, "#tab=trace")
    page.press("Ping")
    page.fill(**{"from": "0x1/3", "to": "020000000002", "size": "1500" + ENTER})
    page.shows(".card.frames", "last seen at of:4/2")
    assert bodies == [{"from": "of:1/3", "to": "02:00:00:00:00:02", "size": "1500"}]
    page.lists("#frames g", [" ".join(WEST[0])], "each.dataset.hop")
    page.lists(".mark.difference", [WEST[0][0], device(4)], "each.dataset.at")
    assert page.lit_ports() == {*EAST[0], *EAST[1]}
    assert HOSTILE in page.text(".card.frames .difference") and page.each("body script, main img") == []
    assert page.each(".card.old") == []

    pull(answers, 0)
    page.shows(".card.frames.old", "The campus has changed")
    assert page.lit_ports() == set() and len(bodies) == 1
    page.press("Send again")
    page.has(".card.frames:not(.old)", 1)
    page.keys(ESCAPE)
    page.has(".card.frames, #frames g, .mark.difference", 0)


class TestLab:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(ROOT / "examples/demo.yaml")

    @pytest.fixture
    def panel(self, campus, page):
        for host in ("red1", "red2"):
            campus.teach(host, campus.mac(host), tags=[10])
        page.open(view(campus) + "#tab=trace")
        return page

    @staticmethod
    def lights(page, campus, names):
        expected = {campus.port(name) for name in names.split()}
        wait_for(lambda: page.lit_ports() == expected, lambda: f"{expected}, not {page.lit_ports()}")

    def test_it_draws_the_campus_and_a_labels_pruned_tree(self, campus, panel):
        for selector, count in {".node.rbridge": 4, ".node.lan": 1, ".edge.trunk": 5, ".stub.forwarding": 4,
                                ".edge.forwarding": 1, ".edge.standby": 1}.items():
            panel.has(selector, count)
        assert_legible(panel)
        panel.find("#chooser option[value='100.2']").click()
        expected = {end for branch in campus.rest.get("labels/100.2")["branches"] for end in branch.values()}
        expected |= {campus.port("s1/blue1"), campus.port("s3/blue2")}
        wait_for(lambda: panel.lit_ports() == expected, lambda: f"{expected}, not {panel.lit_ports()}")

    @pytest.mark.needs_ovs("it names OpenFlow devices")
    def test_a_trace_takes_names_and_says_what_is_wrong(self, campus, panel):
        red1, red2, trunk = (campus.topology.port(name).interface for name in ("s1/red1", "s3/red2", "s1/s3"))
        panel.fill(port=f"{campus.device('s1')}/{red1}", vlan="10", ethertype="ARP",
                   destination=campus.mac("red2").replace(":", "") + ENTER)
        self.lights(panel, campus, "s1/red1 s1/s3 s3/s1 s3/red2")
        assert {red1, red2} <= set(panel.each(".steps .port-name"))
        panel.fill(ethertype="88CC", destination=ENTER)
        panel.shows("#notes", "slow path")
        panel.fill(ethertype="", down=f"of:*/{trunk}" + ENTER)
        panel.has(f".edge.down[data-ports~='{campus.port('s1/s3')}']", 1)
        panel.fill(vlan="11" + ENTER)
        panel.shows("#panel", "VLAN 11 is not enabled")
        panel.shows("#notes", "✕")
        panel.fill(vlan="5000", ethertype="ARPA" + ENTER)
        panel.lists("#panel [aria-invalid]", ["vlan", "ethertype"], "each.name")

    def test_real_frames_follow_a_trace_and_a_tree(self, campus, panel):
        panel.fill(port=campus.port("s1/red1"), vlan="10", destination=campus.mac("red2") + ENTER)
        panel.press("Ping it")
        panel.has(".card.frames .path .pill.good", 1)
        panel.lists("#frames g", [f"{campus.port('s1/s3')} {campus.port('s3/s1')}"], "each.dataset.hop")
        self.lights(panel, campus, "s1/red1 s1/s3 s3/s1 s3/red2")
        panel.has(".mark", 0)

        panel.press("Verify a tree")
        panel.fill(label="100.2" + ENTER)
        panel.has(".card.frames h3", 2)
        panel.lists(".stub.reached", sorted(map(campus.port, ("s1/blue1", "s3/blue2"))), "each.dataset.ports")
        panel.has(".card.frames .pill.bad, .mark", 0)

    def test_the_hop_that_loses_frames_is_marked(self, campus, panel):
        trunk = campus.port("s1/s3")
        panel.press("Ping")
        panel.fill(**{"from": campus.port("s1/red1"), "to": campus.port("s3/red2"), "size": "9000" + ENTER})
        panel.has(".card.frames .difference", 1)
        wait_for(lambda: panel.each(".mark.difference", "each.dataset.at") == [trunk], "a mark on the trunk")

    def test_a_trace_follows_a_pulled_trunk_and_both_its_branches_end(self, campus, panel):
        panel.fill(port=campus.port("s1/red1"), vlan="10", destination=campus.mac("red2") + ENTER)
        self.lights(panel, campus, "s1/red1 s1/s3 s3/s1 s3/red2")
        before = picture(panel)
        campus.cut("s1/s3")
        self.lights(panel, campus, "s1/red1 s1/s2 s2/s1 s2/s3 s3/s2 s1/s4 s4/s1 s4/s3 s3/s4 s3/red2")
        panel.has(".edge.down", 1)
        panel.shows(".card.plan", "changed this path")
        panel.lists(".steps ol > li > :last-child > li:last-child .pill", ["egress", "egress"])
        assert_unmoved(panel, before)
