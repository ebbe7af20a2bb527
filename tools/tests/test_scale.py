"""10,000 tenants on two real switches and three nodes, through the leader's death. It runs only with --scale."""
import os
import re
import struct
import threading
import time
from collections import Counter
from contextlib import ExitStack, contextmanager

import pytest

from trill_lab import faults, frames
from trill_lab.controller import substitute
from trill_lab.system import run, wait_for

pytestmark = pytest.mark.scale

TENANTS = 10_000
PORTS = 3
#: These tenants send all the time, and their stations are learned. The others send one frame at a time.
SPREAD = range(0, TENANTS, 250)
FRAMES_PER_SECOND = 400
TIMEOUT_SECONDS = 400
#: The lab's usual collector stops a node for seconds when its heap grows, and the cluster then replaces that node.
JVM = "-XX:TieredStopAtLevel=1 -XX:+UseG1GC -Xms2g -Xmx2g"
NUMBERS = struct.Struct("!HBI")

HOSTS = {f"{side}{port}": {"at": switch} for side, switch in (("a", "s1"), ("b", "s2")) for port in range(PORTS)}
CAMPUS = {
    "switches": ["s1", "s2"], "trunks": [["s1", "s2"]], "hosts": HOSTS,
    "config": {"holdingTime": 9,
               "ports": {f"{host['at']}/{name}": {"edge": True, "vlans": ""} for name, host in HOSTS.items()}}}


@pytest.fixture(scope="module")
def controller(request):
    with substitute("scale") as cluster, pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRILL_LAB_JAVA_OPTS", os.environ.get("TRILL_LAB_JAVA_OPTS", JVM))
        cluster.up(3, request.config.getoption("southbound"))
        yield cluster


def endpoints(tenant):
    """A tenant's two hosts and VLANs. They differ at the two ends, so a frame that keeps its tag is a leak."""
    index, port = divmod(tenant, PORTS)
    return [(f"a{port}", 2 + index), (f"b{(port + 1) % PORTS}", 4000 - index)]


def document(campus, tenant):
    return {"endpoints": [{"port": campus.port(f"{HOSTS[host]['at']}/{host}"), "vlan": vlan,
                           **({} if tenant in SPREAD else {"maxStations": 0})} for host, vlan in endpoints(tenant)]}


class Frames:
    """Numbered frames between the endpoints of tenants. Each must arrive once, at the other endpoint only."""

    def __init__(self, taps):
        self._taps = taps
        self._token = frames.new_token()
        self._lock = threading.Lock()
        self._sent = 0
        self._missing = {}
        self.wrong = Counter()

    def send(self, tenant, side, broadcast):
        """All tenants use the same two addresses."""
        host, vlan = endpoints(tenant)[side]
        source, destination = (f"02:00:00:00:5c:0{each}" for each in (side, 1 - side))
        with self._lock:
            self._sent += 1
            self._missing[self._sent] = tenant
            payload = frames.udp(self._token + NUMBERS.pack(tenant, side, self._sent))
            self._taps[host].send(frames.ethernet(source, frames.BROADCAST if broadcast else destination,
                                                  frames.IPV4, payload, [vlan]))

    def read(self):
        with self._lock:
            for host, tap in self._taps.items():
                for frame in tap.read():
                    _, found, rest = frame.partition(self._token)
                    if found:
                        self._arrived(host, int.from_bytes(frame[14:16], "big") & 0xfff, *NUMBERS.unpack_from(rest))

    def _arrived(self, host, vlan, tenant, side, number):
        if (host, vlan) != endpoints(tenant)[1 - side]:
            self.wrong[f"tenant {tenant} leaked to VLAN {vlan} of {host}"] += 1
        elif self._missing.pop(number, None) is None:
            self.wrong[f"tenant {tenant} got a frame twice"] += 1

    def count(self):
        """Gives how many frames were sent since the start, and each tenant's losses among them."""
        def missing():
            self.read()
            with self._lock:
                return Counter(tenant for number, tenant in self._missing.items() if number <= sent)

        sent = self._sent
        deadline = time.monotonic() + 10
        wait_for(lambda: not missing() or time.monotonic() > deadline, "the last frames")
        return sent, dict(missing())


@contextmanager
def counted(campus):
    with ExitStack() as stack:
        yield Frames({host: stack.enter_context(campus.tap(host)) for host in HOSTS})


def paced(items, stopped):
    for item in items:
        if stopped.wait(1 / FRAMES_PER_SECOND):
            return
        yield item


@contextmanager
def streaming(campus, tenants):
    """Sends unicast and broadcasts both ways in each of these tenants, while the block runs."""
    def send():
        while not stopped.is_set():
            for stream in paced(streams, stopped):
                traffic.send(*stream)
            traffic.read()

    streams = [(tenant, side, broadcast) for tenant in tenants for side in (0, 1) for broadcast in (True, False)]
    stopped = threading.Event()
    with counted(campus) as traffic:
        thread = threading.Thread(target=send, daemon=True)
        thread.start()
        try:
            yield traffic
        finally:
            stopped.set()
            thread.join()


def assert_every_tenant_forwards(campus, side):
    with counted(campus) as traffic:
        for tenant in paced(range(TENANTS), threading.Event()):
            traffic.send(tenant, side, broadcast=True)
        assert (traffic.count(), traffic.wrong) == ((TENANTS, {}), {})


def assert_none_lost(traffic, stage, began):
    sent, lost = traffic.count()
    print(f"{stage}: {time.monotonic() - began:.0f} s; {sent} frames so far, {sum(lost.values())} lost", flush=True)
    assert sent > 0
    assert (lost, traffic.wrong) == ({}, {})


def connections(nodes):
    """The switches' TCP connections to these nodes. A switch that connects again does so from another port."""
    return {node.name: sorted(line.split()[-1] for line in run(
        "ss", "-Htn", "state", "established", f"sport = :{node.openflow_port}").splitlines()) for node in nodes}


def rules(campus):
    """For each rule in each switch, a time that is not later than when it was last written."""
    written = {}
    for switch in campus.switches:
        now = time.monotonic()
        dump = campus.network.ovs.ofctl("dump-flows", switch)
        for cookie, age, rest in re.findall(r"cookie=(\w+), duration=([\d.]+)s, (.*)", dump):
            written[switch, cookie, re.sub(r"n_(packets|bytes)=\d+, ", "", rest)] = now - float(age)
    return written


def test_ten_thousand_tenants_forward_through_a_change_of_leader(start_campus):
    campus = start_campus(CAMPUS, switch="ovs", wait=False)
    campus.wait_converged(trunks=1)
    leader = faults.leader(campus)
    survivors = [node for node in campus.controller.nodes if node.name != leader.name]
    for switch in campus.switches:
        faults.make_master(leader, campus.device(switch))
    campus.rest.put("tenants/t0?wait=true", document(campus, 0))
    campus.settle()
    connected = connections(campus.controller.nodes)
    assert [len(each) for each in connected.values()] == [2, 2, 2]

    with streaming(campus, [0]) as traffic:
        began = time.monotonic()
        campus.rest.call("PATCH", "tenants", {f"t{tenant}": document(campus, tenant) for tenant in range(1, TENANTS)})
        wait_for(lambda: (campus.rest.poll(f"tenants/t{TENANTS - 1}") or {}).get("state") == "INSTALLED",
                 "the tenants to be installed", TIMEOUT_SECONDS, 1)
        campus.wait_converged(TIMEOUT_SECONDS)
        assert_none_lost(traffic, "Loading", began)

    with streaming(campus, SPREAD) as traffic:
        began = time.monotonic()
        assert_every_tenant_forwards(campus, side=0)
        wait_for(lambda: campus.rest.get("status")["stations"] == 2 * len(SPREAD), "the stations to be learned")
        campus.wait_converged(TIMEOUT_SECONDS)
        before = rules(campus)
        assert len(before) > 2 * 6 * TENANTS
        assert connections(campus.controller.nodes) == connected
        assert_none_lost(traffic, f"Before the leader's death, with {len(before)} rules", began)

        killed = time.monotonic()
        leader.kill()
        faults.wait_replaced(survivors[0], leader)
        assert_none_lost(traffic, "Until the campus has converged again", killed)

        began = time.monotonic()
        assert_every_tenant_forwards(campus, side=1)
        after = rules(campus)
        assert_none_lost(traffic, "Afterwards", began)

    assert [each["written"] for each in campus.rest.items("installations")] == [0, 0]
    assert after.keys() == before.keys()
    assert [rule for rule, written in after.items() if written > killed] == []
    assert connections(survivors) == {node.name: connected[node.name] for node in survivors}
    # The tenants that may learn no station have sent frames.
    assert {problem["code"] for problem in campus.rest.get("status")["problems"]} <= {"station-limit"}
    assert not any("OutOfMemoryError" in node.log.read_text(errors="replace") for node in campus.controller.nodes)
