"""The view inside ONOS's classic GUI, in Chromium. These tests need an ONOS that has that GUI; the lab's has none."""
import json
import urllib.request
from contextlib import suppress

import pytest
from browser import chromium

from trill_lab.system import ROOT, wait_for

pytestmark = pytest.mark.slow

CLASSIC, GUI2 = "/onos/v1/applications/org.onosproject.gui", "/onos/v1/applications/org.onosproject.gui2"
ENTRY = "#nav a[href='#/trill']"
ENTER = "\ue007"


def classic_menu(controller):
    """Empty unless the classic GUI runs, since no other has this page."""
    answer = controller.rest.request("GET", "/onos/ui/nav.html")
    return answer.text if answer.ok else ""


def gui2_menu(controller):
    """The IDs of the views that GUI2 lists, or None unless it runs."""
    client = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
    url = controller.rest.url + "/onos/ui/"
    with suppress(OSError, ValueError):
        client.open(url + "rs/nav/uiextensions", timeout=60).close()
        # The login leads back to the page that has asked for it.
        with client.open(url + "j_security_check", b"j_username=onos&j_password=rocks", timeout=60) as answer:
            return [view["id"] for view in json.load(answer)]


@pytest.fixture(scope="module")
def gui(controller):
    if not classic_menu(controller):
        pytest.skip("the ONOS under test does not run the classic GUI, org.onosproject.gui")
    wait_for(lambda: "TRILL Campus" in classic_menu(controller), "our entry in the menu")
    return controller.rest.url + "/onos/ui/"


@pytest.fixture(scope="module")
def browser(gui):
    with chromium() as page:
        yield page


@pytest.fixture
def page(browser):
    yield browser
    browser.driver.switch_to.default_content()
    errors = browser.errors()
    browser.open("about:blank")
    browser.driver.execute_cdp_cmd("Network.clearBrowserCookies", {})
    # The GUI opens on its own topology view, which logs errors while its links have no position.
    assert [each for each in errors if "/onos/ui/vendor/d3/" not in each] == []


def log_in(page, gui, user, password):
    page.open(gui)
    page.find("#username").send_keys(user)
    page.find("#password").send_keys(password + ENTER)
    wait_for(lambda: page.driver.find_elements("css selector", "#mast") or "403" in page.driver.title, "the login")
    if "403" in page.driver.title:
        # The GUI refuses a viewer its index.html, but serves the same page at its own address.
        page.open(gui)
    page.shows("#mast", user)


def choose_the_entry(page):
    page.has(ENTRY, 1)
    page.find(".nav-menu-button").click()
    wait_for(lambda: page.element(ENTRY).is_displayed(), "the menu")
    page.find(ENTRY).click()


def enter_the_view(page):
    page.driver.switch_to.frame(page.element("#ov-trill iframe"))
    page.has(".node.rbridge", 4)


def open_the_view(page, gui, user="onos", password="rocks"):
    log_in(page, gui, user, password)
    choose_the_entry(page)
    enter_the_view(page)


def ask(page, method, route, body=None):
    """The status of a request that the view's own page sends."""
    return page.driver.execute_script(
        "return fetch('../v1/' + arguments[1], {method: arguments[0], body: arguments[2]}).then(each => each.status)",
        method, route, body and json.dumps(body))


def follow(page):
    """Opens the stream in the view's page. `heard` gathers its text, and `ended` tells of its end."""
    page.driver.execute_script("""
        Object.assign(window, {heard: '', ended: false});
        return fetch('../v1/stream').then(answer => {
            answer.body.pipeThrough(new TextDecoderStream())
                .pipeTo(new WritableStream({write: text => { heard += text; }})).finally(() => { ended = true; });
        })""")


class TestInside:
    @pytest.fixture(scope="class")
    def campus(self, gui, start_shared_campus):
        return start_shared_campus(ROOT / "examples/demo.yaml")

    @pytest.fixture
    def tenant(self, campus):
        yield "inside"
        campus.rest.request("DELETE", "tenants/inside?wait=true")

    def test_one_login_opens_the_view_and_signs_its_changes(self, gui, campus, page, tenant):
        open_the_view(page, gui)
        page.press("Tenants")
        page.press("New tenant")
        page.fill(name=tenant, port=campus.port("s1/red1"), vlan="20" + ENTER)
        page.press("Create", "//dialog")
        page.shows("#panel", "INSTALLED")
        assert campus.rest.items(f"history?tenant={tenant}")[0]["author"] == "onos"
        asked = page.driver.execute_script("return performance.getEntriesByType('resource').map(each => each.name)")
        assert asked and all(each.startswith(gui + "trill/") for each in asked)

    def test_a_viewer_stays_a_viewer_and_sees_changes(self, gui, campus, page, tenant):
        open_the_view(page, gui, "guest", "guest")
        assert ask(page, "PUT", f"tenants/{tenant}", {"endpoints": []}) == 403
        page.press("Tenants")
        follow(page)
        campus.rest.put(f"tenants/{tenant}", {"endpoints": []})
        wait_for(lambda: tenant in page.driver.execute_script("return heard"), "the change in the stream")
        page.shows("#panel", tenant)
        assert "New tenant" not in page.each("#panel button:enabled")

    def test_a_logout_in_another_tab_ends_access(self, gui, campus, page, tenant):
        open_the_view(page, gui)
        follow(page)
        first = page.driver.current_window_handle
        page.driver.switch_to.new_window("tab")
        page.driver.get(gui + "rs/logout")
        page.find("#username")
        page.driver.close()
        page.driver.switch_to.window(first)
        page.driver.switch_to.frame(page.element("#ov-trill iframe"))

        campus.rest.put(f"tenants/{tenant}", {"endpoints": []})
        wait_for(lambda: page.driver.execute_script("return ended"), "the end of the stream")
        assert tenant not in page.driver.execute_script("return heard")
        assert ask(page, "DELETE", f"tenants/{tenant}") == 401
        page.shows("#banner", "not logged in")

        page.driver.switch_to.default_content()
        page.driver.execute_script("location.hash = '#/device'")
        page.has("#ov-trill", 0)
        choose_the_entry(page)
        page.shows("#ov-trill [role=alert]", "reload the page to log in")

    def test_it_follows_the_theme_of_the_gui(self, gui, campus, page):
        open_the_view(page, gui)
        wait_for(lambda: not page.element("#theme").is_displayed(), "the view to hide its own button")
        page.driver.switch_to.default_content()
        # The GUI stores the theme, so the second change puts it back.
        for _ in range(2):
            other = "light" if "dark" in page.each("body", "each.className")[0] else "dark"
            page.find("body").send_keys("t")
            page.has(f"body.{other}", 1)
            wait_for(lambda: page.each("#ov-trill iframe", "each.contentDocument.documentElement.dataset.theme")
                     == [other], f"the {other} theme in the view")


def test_gui2_gets_no_entry_and_the_classic_gui_gets_it_back(gui, controller, page):
    rest = controller.rest
    if not rest.request("GET", GUI2).ok:
        pytest.skip("the ONOS under test does not have GUI2, org.onosproject.gui2")
    try:
        rest.request("DELETE", CLASSIC + "/active")
        wait_for(lambda: not classic_menu(controller), "the classic GUI to stop")
        rest.post(GUI2 + "/active")
        views = wait_for(lambda: gui2_menu(controller), "GUI2's menu", timeout=180)
        assert "device" in views and "trill" not in views
    finally:
        rest.request("DELETE", GUI2 + "/active")
        rest.post(CLASSIC + "/active")
    wait_for(lambda: "TRILL Campus" in classic_menu(controller), "our entry in the menu", timeout=180)
    log_in(page, gui, "onos", "rocks")
    choose_the_entry(page)
    page.driver.switch_to.frame(page.element("#ov-trill iframe"))
    page.shows("h1", "TRILL campus")
    assert ask(page, "GET", "user") == 200
