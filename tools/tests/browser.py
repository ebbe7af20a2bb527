"""Chromium, and a server of canned campuses for the sizes and failures that a lab cannot give cheaply."""
import json
import mimetypes
import shutil
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from trill_lab.system import ROOT, wait_for

SOURCES = ROOT / "web/src/main/resources/ui"
LIBRARY = ROOT / "web/target/classes/ui/d3.min.js"


class Page:
    """The view in a browser. It redraws itself, so every check waits for its condition."""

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

    def find(self, selector):
        return wait_for(lambda: self.driver.find_elements("css selector", selector), selector)[-1]

    def press(self, name, within="//body"):
        path = f"{within}//button[(@aria-label='{name}' or text()='{name}') and not(@disabled)]"
        wait_for(lambda: self.driver.find_elements("xpath", path), f"the button {name}")[-1].click()

    def fill(self, **values):
        for name, value in values.items():
            field = self.find(f"#panel [name={name}]")
            field.clear()
            field.send_keys(value)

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


class _Server(ThreadingHTTPServer):
    request_queue_size = 64  # The page asks for all its lists at once.


def device(number):
    return f"of:{number:016x}"


def canned_campus(switches, trunks, leaves):
    """The answers of a campus whose switches count from 1, with one edge port on each leaf."""
    used = dict.fromkeys(range(1, switches + 1), 0)

    def port(switch):
        used[switch] += 1
        return f"{device(switch)}/{used[switch]}"

    def link(kind, ports):
        forwarders = [{"vlans": "10", "state": "forwarding", "port": ports[0]}] if kind == "edge" else []
        return {"id": ports[0], "kind": kind, "ports": ports, "foreign": [], "carriesTrill": kind == "trunk",
                "mappedVlans": [], "forwarders": forwarders}

    return {
        "user": {"name": "onos", "admin": True},
        "status": {"converged": True, "waitingFor": [], "problems": [], "rbridges": switches, "trunks": len(trunks),
                   "labels": 0, "stations": 0},
        "links": [link("trunk", [port(a), port(b)]) for a, b in trunks] + [link("edge", [port(n)]) for n in leaves],
        "rbridges": [{"device": device(n), "nickname": n, "state": "up", "drained": False, "trunks": used[n],
                      "labels": 0} for n in used],
    }


@contextmanager
def canned_server(answers):
    """Yields the view's URL. A list in `answers` is served as a page, and a number as that HTTP error."""
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            folder, name = url.path[1:].split("/", 1) if url.path.count("/") > 1 else ("ui", "missing")
            if folder == "ui":
                file = LIBRARY if name == LIBRARY.name else SOURCES / (name or "index.html")
                found = file.parent in (SOURCES, LIBRARY.parent) and file.is_file()
                self.answer(200 if found else 404, mimetypes.guess_type(file)[0], file.read_bytes() if found else b"")
                return
            body = answers.get(name, [])
            if isinstance(body, int):
                self.answer(body, "application/problem+json", b'{"detail": "there is no leader"}')
                return
            if isinstance(body, list):
                wanted = parse_qs(url.query).get("label")
                body = [item for item in body if not wanted or item["label"] in wanted]
                body = {"items": body, "total": len(body)}
            self.answer(200, "application/json", json.dumps(body).encode())

        def answer(self, status, kind, body):
            self.send_response(status)
            self.send_header("Content-Type", kind)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with _Server(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/ui/"
        finally:
            server.shutdown()
