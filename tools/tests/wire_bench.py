"""tools/wire on veth pairs, with a stand-in for the application."""
import fcntl
import json
import os
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from fake_node import FakeNode
from trill_lab import frames
from trill_lab.frames import Tap
from trill_lab.system import ROOT, run, wait_for
from trill_scapy import STRANGER

PORT, MAC, PEER, SECRET = "of:0000000000000001/3", "02:00:00:00:01:03", "02:00:00:00:02:01", "0123456789abcdef"
VIEW = {"port": PORT, "mac": MAC, "nickname": 1, "ecn": True, "flowId": False, "ethertypes": [0x0800, 0x86DD],
        "format": {"labelEthertype": 0x8100, "tlvOptions": True, "ecnShift": 22, "criticalCongestionFlag": 0,
                   "mergesEcn": False, "flagsEveryIpFrame": False},
        "treeRoots": {"1": 7, "2": 8}, "allTrunksSpeakTrill": True, "cable": False, "probed": True, "marked": True,
        "settled": True, "outerVlan": 0, "neighbours": [PEER], "nextHops": {}}


class Bench:
    """The adapter goes on `near`, where the test plays the switch. `far` is the other end of the wire.

    The application has `view` for that port, `views` for other ports that are up, and the addresses of `down` ones.
    """

    def __init__(self, folder, cleanup):
        self.folder, self.cleanup = folder, cleanup
        self.view, self.views, self.down, self.status, self.secret = dict(VIEW), [], {}, 200, SECRET
        self.node = self.add_node()
        self.near, self.far = self.add_cable("a", MAC)

    def answer(self, request):
        views = [self.view, *self.views] if self.view else self.views
        path = urlsplit(request.path).path
        down = [{"port": port, "mac": mac} for port, mac in self.down.items() if path.endswith("/ports")]
        request.reply({"token": self.secret} if "adapter-tokens" in path else {"items": views + down}, self.status)

    def add_node(self):
        return self.cleanup.enter_context(FakeNode(self.answer))

    def add_cable(self, name, mac):
        near, far = (f"tw{os.getpid()}{name}{end}" for end in "nf")
        run("ip", "link", "add", near, "address", mac, "mtu", 1700, "type", "veth", "peer", "name", far, "mtu", 1700)
        self.cleanup.callback(run, "ip", "link", "del", near, check=False)
        for end in (near, far):
            for setting in Path("/proc/sys/net/ipv6/conf").glob(f"{end}/disable_ipv6"):
                setting.write_text("1")
            run("ip", "link", "set", end, "arp", "off", "up")
        return near, far

    def tool(self, *words):
        return subprocess.run([ROOT / "tools/wire", "--state", self.folder, *words], capture_output=True, text=True,
                              env=os.environ | {"ONOS_URL": self.node.url}, timeout=120)

    def attach(self, *options):
        done = self.tool("attach", *options, self.near)
        assert (done.stderr, done.stdout) == ("", f"{self.near}: attached as {PORT}\n")

    def report(self):
        return json.loads(self.tool("status", "--json").stdout).get(self.near)

    def cross(self, source, target, sent):
        """What arrives of the frames: all that comes before a last frame, which no program touches."""
        last = frames.frame(STRANGER)
        with Tap(os.getpid(), source) as sender, Tap(os.getpid(), target) as receiver:
            sender.send(*sent, last)
            arrived = []
            wait_for(lambda: arrived.extend(receiver.read()) or last in arrived, "the last frame", 10, 0.01)
        return arrived[:-1]

    def receive(self, *sent):
        return self.cross(self.far, self.near, sent)

    def send(self, *sent):
        return self.cross(self.near, self.far, sent)

    def agent_has_ended(self):
        with (self.folder / "agent.lock").open() as lock:
            try:
                return fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB) is None
            except BlockingIOError:
                return False


@contextmanager
def open_bench(folder):
    with ExitStack() as cleanup:
        bench = Bench(folder, cleanup)
        yield bench
    if (folder / "agent.lock").exists():
        wait_for(bench.agent_has_ended, "the agent to end with the last interface")


def probe(to, tags=()):
    return frames.ethernet(PEER, to, 0x88B6, b"\1\1" + bytes(48), tags)


def mark_of(bench):
    return bench.receive(probe("01:80:c2:00:00:0e"))[0][16:24].hex()
