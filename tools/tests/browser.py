"""Drives the view in Chromium. The page redraws itself, so no element is kept, and every step waits."""
import shutil
from contextlib import contextmanager

import pytest
from canned import LIBRARY

from trill_lab.system import wait_for

ENTER, ESCAPE, TAB, RIGHT, DOWN = "\ue007", "\ue00c", "\ue004", "\ue014", "\ue015"
#: Control-A, and then Backspace.
ERASE = "\ue009a\ue000\ue003"
HOSTILE = "<script><img src=x onerror=alert(1)>"

#: One script finds the button, checks that nothing covers it and presses it, so that no redraw comes in between.
PRESS = """
    const found = document.evaluate(arguments[0], document, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
    const button = found.snapshotItem(Math.max(0, found.snapshotLength - 1));
    if (!button) return false;
    button.scrollIntoView({block: 'nearest'});
    const {x, y, width, height} = button.getBoundingClientRect();
    if (!button.contains(document.elementFromPoint(x + width / 2, y + height / 2))) return false;
    button.focus();
    button.click();
    return true;
"""


class Element:
    """The last match of a selector, which is looked up again for each action."""

    def __init__(self, page, selector):
        self.page, self.selector = page, selector

    def click(self):
        self._act(lambda element: element.click())

    def send_keys(self, *keys):
        self._act(lambda element: element.send_keys(*keys))

    def type(self, text):
        """Replaces an input's text by keys, as a user does. WebDriver's own `clear` sends the page no input event."""
        self.send_keys(ERASE + text)

    def _act(self, action):
        from selenium.common import exceptions
        refusals = []

        def done():
            try:
                action(self.page.element(self.selector))
            except (exceptions.StaleElementReferenceException, exceptions.ElementNotInteractableException,
                    exceptions.ElementClickInterceptedException) as refusal:
                refusals.append(refusal.msg)
                return False
            return True

        wait_for(done, lambda: f"{self.selector} to take the action: {refusals[-1:]}")


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, url):
        self.driver.get("about:blank")
        self.errors()
        self.driver.get(url)

    def each(self, selector, expression="each.textContent"):
        return self.driver.execute_script(
            f"return [...document.querySelectorAll(arguments[0])].map(each => {expression})", selector)

    def text(self, selector):
        return " ".join(self.each(selector, "each.innerText ?? each.textContent"))

    def shows(self, selector, text):
        wait_for(lambda: text in self.text(selector), lambda: f"{text!r} in {selector}: {self.text(selector)!r}")

    def has(self, selector, count):
        wait_for(lambda: len(self.each(selector)) == count, lambda: f"{count} of {selector}: {self.each(selector)}")

    def lists(self, selector, values, expression="each.textContent"):
        wait_for(lambda: self.each(selector, expression) == values,
                 lambda: f"{values} as {selector}: {self.each(selector, expression)}")

    def element(self, selector):
        """WebDriver's own element, for one action at once."""
        return wait_for(lambda: self.driver.find_elements("css selector", selector), selector)[-1]

    def find(self, selector):
        self.element(selector)
        return Element(self, selector)

    def press(self, name, within="//body"):
        path = f"{within}//button[(@aria-label='{name}' or text()='{name}') and not(@disabled)]"
        wait_for(lambda: self.driver.execute_script(PRESS, path),
                 lambda: f"the button {name}, in: {self.text('#banner, #panel, dialog')!r}")

    def fill(self, within="#panel", **values):
        for name, value in values.items():
            Element(self, f"{within} [name={name}]").type(value)

    def keys(self, *keys):
        for key in keys:
            self.driver.switch_to.active_element.send_keys(key)

    def lit_ports(self):
        return {port for ports in self.each(".lit[data-ports]", "each.dataset.ports") for port in ports.split()}

    def errors(self):
        """What scripts threw, and what the content security policy blocked, since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE" and entry["source"] != "network"]


@contextmanager
def chromium():
    webdriver = pytest.importorskip("selenium.webdriver")
    if not shutil.which("chromedriver") or not LIBRARY.exists():
        pytest.skip("this needs chromium-driver, and the build")
    options = webdriver.ChromeOptions()
    for argument in ["--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-proxy-server",
                     "--disable-background-networking", "--disable-component-update",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=webdriver.chrome.service.Service(shutil.which("chromedriver")), options=options)
    try:
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                               {"width": 1600, "height": 900, "deviceScaleFactor": 1, "mobile": False})
        yield Page(driver)
    finally:
        driver.quit()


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


def view(owner, login="onos:rocks"):
    """The view's URL on a node, or on a campus's controller."""
    return owner.rest.url.replace("//", f"//{login}@") + "/onos/trill/ui/"
