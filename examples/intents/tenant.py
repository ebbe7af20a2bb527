#!/usr/bin/python3
"""Submits or withdraws a tenant through ONOS's own intent API, and waits for the result.

    tenant.py submit green 20 of:1/4 of:3/4
    tenant.py withdraw green

It reads the first node of ONOS_URL, ONOS_WEB_USER and ONOS_WEB_PASS, and needs only Python's standard library.
"""
import argparse
import base64
import json
import os
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable
from typing import Any, TypeVar

APPLICATION = "org.onosproject.trill"
URL = os.environ.get("ONOS_URL", "http://127.0.0.1:8181").split(",")[0]
LOGIN = f"{os.environ.get('ONOS_WEB_USER', 'onos')}:{os.environ.get('ONOS_WEB_PASS', 'rocks')}"
TIMEOUT_SECONDS = 60

T = TypeVar("T")


def call(method: str, path: str, body: object = None) -> Any:
    request = urllib.request.Request(f"{URL}/onos/{path}", method=method)
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    request.add_unredirected_header("Authorization", "Basic " + base64.b64encode(LOGIN.encode()).decode())
    return urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS)


def path_of(name: str) -> str:
    return f"v1/intents/{APPLICATION}/tenant:{urllib.parse.quote(name, safe='')}"


def find(name: str) -> dict[str, Any]:
    """The tenant's intent, which is empty if this node has none."""
    try:
        return dict(json.load(call("GET", path_of(name))))
    except urllib.error.HTTPError as error:
        # ONOS tries to read a key that it does not know as a number, and then answers 400.
        if error.code in (400, 404):
            return {}
        raise


def wait_for(answer: Callable[[], T], what: str) -> T:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not (found := answer()):
        if time.monotonic() > deadline:
            sys.exit(f"still waiting for {what}")
        time.sleep(0.2)
    return found


def submit(name: str, vlan: int, ports: list[dict[str, str]]) -> None:
    created = call("POST", "v1/intents", {
        "type": "MultiPointToSinglePointIntent", "appId": APPLICATION, "key": f"tenant:{name}",
        "selector": {"criteria": [{"type": "VLAN_VID", "vlanId": vlan}]},
        "ingressPoint": ports[:-1], "egressPoint": ports[-1]})
    # For a moment the key may still have an earlier intent, which has another ID.
    intent_id = hex(int(created.headers["Location"].rpartition("/")[2]))

    def outcome() -> str:
        intent = find(name)
        state = str(intent.get("state"))
        return state if intent.get("id") == intent_id and state in ("INSTALLED", "FAILED") else ""

    if wait_for(outcome, "the intent to be installed") == "FAILED":
        events = json.load(call("GET", "trill/v1/events?kind=config"))["items"]
        sys.exit(next((event["message"] for event in events if event["message"].startswith(f"intent {intent_id} ")),
                      f"intent {intent_id} has failed; the tenant's reason says why"))
    print("INSTALLED")


def withdraw(name: str) -> None:
    if not find(name):
        sys.exit(f"there is no intent tenant:{name}")
    call("DELETE", path_of(name))
    wait_for(lambda: find(name).get("state") in (None, "WITHDRAWN"), "the intent to be withdrawn")
    print("WITHDRAWN")


def vlan_id(text: str) -> int:
    if text != "untagged" and not 1 <= int(text) <= 4094:
        raise ValueError(text)
    return -1 if text == "untagged" else int(text)


def port(text: str) -> dict[str, str]:
    device, number = text.rsplit("/", 1)
    return {"device": device, "port": str(int(number))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    adding = commands.add_parser("submit")
    adding.add_argument("name")
    adding.add_argument("vlan", type=vlan_id, help="1 to 4094, or untagged")
    adding.add_argument("port", type=port, help="SWITCH/NUMBER")
    adding.add_argument("others", type=port, nargs="+", metavar="port")
    commands.add_parser("withdraw").add_argument("name")
    given = parser.parse_args()
    try:
        if given.command == "submit":
            submit(given.name, given.vlan, [given.port, *given.others])
        else:
            withdraw(given.name)
    except urllib.error.HTTPError as error:
        sys.exit(f"{error}: {error.read().decode(errors='replace')}")
    except OSError as error:
        sys.exit(f"no answer from {URL}: {error}")


if __name__ == "__main__":
    main()
