"""What the tests of isolation share: tenants made by REST, and stations that misbehave."""
import threading
import time
from collections import Counter
from contextlib import ExitStack, contextmanager

from trill_lab.system import wait_for

RED, BLUE = 10, 20
RATE = 50
HELLO, PROBE = b"\x22\xf4", b"\x88\xb6"
RELAY_SECONDS = 120


def give(campus, tenant, vlan, tagged=(), untagged=()):
    """Makes or replaces a tenant, which is withdrawn when the campus ends. Does not wait."""
    path = f"tenants/{tenant}"
    answer = campus.rest.request("PUT", path, {"endpoints": [
        *({"port": campus.port(port), "vlan": vlan} for port in tagged),
        *({"port": campus.port(port), "vlan": vlan, "untagged": True} for port in untagged)]})
    campus.cleanup.callback(campus.rest.request, "DELETE", path)
    # A tenant on another tenant's LAN is stored too. Its answer tells of the mismatch if the leader has found that yet.
    assert answer.ok or (answer.status == 409 and "label-mismatch" in answer.text), answer.text


def port_view(campus, port):
    return campus.rest.items(f"ports?port={campus.port(port)}")[0]


def wait_forwarding(campus, vlans, *ports):
    """Waits until each port passes just these VLANs, and its switch follows."""
    def actual():
        return {port: port_view(campus, port)["forwarding"] for port in ports}

    wait_for(lambda: set(actual().values()) == {str(vlans)}, lambda: f"the VLANs '{vlans}' to be open: {actual()}")
    campus.settle()


def problems(campus, code, subject):
    """The problems of one kind whose subject is this port or switch, or one VLAN of it."""
    name = campus.port(subject) if "/" in subject else campus.device(subject)
    return [problem for problem in campus.rest.get("status")["problems"]
            if problem["code"] == code and problem["subject"].split()[0] == name]


def wait_problem(campus, code, subject, timeout=30):
    return wait_for(lambda: problems(campus, code, subject),
                    lambda: f"{code} at {subject}: {campus.rest.get('status')}", timeout)[0]


def send(campus, host, *sent):
    with campus.tap(host) as tap:
        tap.send(*sent)


def reach(campus, sender, *sent, fence):
    """Counts the copies of frames by host, where the sender's port may be shut, so that it cannot end the count.

    `fence` is a host on the same switch, and one that it reaches on the farthest switch. Both are untagged.
    """
    with campus.watch() as seen:
        seen.taps[sender].send(*sent)
        campus.fence(fence[0], fence[1:], watch=seen)
        return dict(+Counter({host: len(seen.copies(host, *sent)) for host in campus.hosts}))


def both_paths(campus, sender, **shape):
    """Two broadcasts: one that the switches carry, and one that takes the slow path."""
    return [campus.frame(sender, **shape), campus.frame(sender, ethertype=0x88b5, **shape)]


@contextmanager
def relay(campus, routes, wanted):
    """While the block runs, what arrives at one host is sent again at another. Yields the frames that were."""
    relayed, stopped = [], threading.Event()

    def run():
        end = time.monotonic() + RELAY_SECONDS
        while time.monotonic() < end and not stopped.wait(0.005):
            for source, destination in routes.items():
                for frame in filter(wanted, taps[source].read()):
                    taps[destination].send(frame)
                    relayed.append(frame)

    with ExitStack() as stack:
        taps = {host: stack.enter_context(campus.tap(host)) for host in {*routes, *routes.values()}}
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(stopped.set)
        yield relayed
