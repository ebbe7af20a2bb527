"""Edge ports open at once and follow stations that move. What could loop through such ports does not."""
import time

import pytest

from attachment import EDGE, FOREVER, counts, floods, once_each, wait_station
from isolation import port_view, problems, wait_problem
from trill_lab import frames
from trill_lab.system import wait_for

DHCP_TO_SERVER = bytes.fromhex("00440043")


class TestOpenAtOnce:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus({
            "switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s1"]],
            "hosts": {"pc": "s1", "far": "s3",
                      "old": {"at": "s1", "tap": "vnet1"}, "new": {"at": "s2", "tap": "vnet2"}},
            "config": {"holdingTime": FOREVER,
                       "ports": dict.fromkeys(["s1/pc", "s3/far", "s1/vnet*", "s2/vnet*"], EDGE)}})

    @pytest.fixture(scope="class")
    def dhcp_server(self, campus, tmp_path_factory):
        folder = tmp_path_factory.mktemp("dhcp")
        (folder / "leases").touch()
        (folder / "conf").write_text(f"interface far-eth0\nstart 10.0.9.1\nend 10.0.9.99\nlease_file {folder}/leases\n"
                                     f"pidfile {folder}/pid\n")
        campus.spawn("far", "busybox", "udhcpd", "-f", "-a", 1, folder / "conf")
        wait_for(lambda: campus.run("far", "ss", "-Hlun", "sport", "67"), "the DHCP server to listen")

    def wait_one_down(self, campus):
        wait_for(lambda: sum(bool(port["forwarding"]) for port in campus.rest.items("ports")) == len(campus.hosts) - 1,
                 lambda: f"a port to go: {campus.rest.items('ports')}")
        campus.settle()

    @pytest.mark.parametrize("host", [
        pytest.param("pc", id="existing port", marks=pytest.mark.needs_ovs("BMv2 does not detect a carrier")),
        pytest.param("new", id="new port")])
    def test_a_host_gets_a_lease_at_the_first_try(self, campus, dhcp_server, host):
        if host == "new":
            campus.network.remove_tap(host)
        else:
            campus.cut(host)
        self.wait_one_down(campus)
        with campus.watch() as seen:
            if host == "new":
                campus.network.add_tap(host)
            output = campus.run(host, "sh", "-c", f"ip link set {host}-eth0 up && busybox udhcpc -i {host}-eth0 "
                                "-f -q -n -t 1 -T 20 -s /bin/true 2>&1", check=False)
            campus.fence(host, watch=seen)
            asked = [frame for frame in seen["far"] if frame[34:38] == DHCP_TO_SERVER]
        assert "lease of 10.0.9." in output and output.count("discover") == 1
        # One DISCOVER and one REQUEST.
        assert len(asked) == 2

    def test_the_frames_that_come_with_the_carrier_arrive_once(self, campus):
        campus.cut("pc")
        self.wait_one_down(campus)
        sent = floods(campus, "pc")
        with campus.watch() as seen:
            campus.network.set_carrier(campus.topology.port("pc"), True)
            seen.taps["pc"].send(*sent)
            wait_for(lambda: len(seen.copies("far", *sent)) >= len(sent), "the first frames")
            campus.fence("pc", watch=seen)
            assert {host: sorted(seen.copies(host, *sent)) for host in campus.hosts} == {
                "pc": [], **dict.fromkeys(["far", "old", "new"], sorted(sent))}

    def test_a_vlan_that_is_newly_enabled_is_open_when_the_change_is_confirmed(self, campus):
        campus.change({"ports": dict.fromkeys(["s1/pc", "s3/far"], EDGE | {"vlans": "1,10"})})
        frame = campus.frame("pc", tags=[10])
        assert campus.exchange("pc", frame) == {"far": [frame]}
        campus.change({})

    def test_one_rarp_from_a_new_tap_brings_a_migrated_guest_its_frames(self, campus):
        guest = frames.new_mac()
        campus.network.remove_tap("new")
        campus.teach("old", guest)
        self.wait_one_down(campus)
        assert counts(campus, "far", campus.frame("far", guest), witnesses=["old"]) == {"old": 1}
        rarp = frames.announcement(guest)
        with campus.watch() as seen:
            campus.network.add_tap("new")
            seen.taps["new"].send(rarp)
            wait_station(campus, guest, "s2/new")
            campus.fence("new", watch=seen)
            assert seen.copies("far", rarp) == [rarp]
        for sender in ("far", "pc"):
            assert counts(campus, sender, campus.frame(sender, guest)) == {"new": 1}

    @pytest.mark.parametrize("other", ["new", "old"], ids=["another switch", "the same switch"])
    def test_a_virtual_router_that_moves_and_moves_back_gets_its_frames(self, campus, other):
        for number, gap in enumerate([0, 0.002, 0.01, 0.04, 0.15], 16 * (other == "old") + 1):
            router = f"00:00:5e:00:01:{number:02x}"
            campus.teach("pc", router)
            with campus.watch() as seen:
                seen.taps[other].send(frames.announcement(router, frames.ARP))
                time.sleep(gap)
                seen.taps["pc"].send(frames.announcement(router, frames.ARP))
                for speaker in (other, "pc"):
                    campus.fence(speaker, watch=seen)
            # The first move may show for a moment, but it must not be the one that lasts.
            wait_for(lambda: "pc" in counts(campus, "far", campus.frame("far", router)), f"the move back after {gap} s")
            campus.settle()
            assert counts(campus, "far", campus.frame("far", router)).get("pc") == 1, gap
        assert campus.rest.get("status")["problems"] == []


class TestLoops:
    """Each test plugs in something that joins s1 and s2 behind their station ports."""

    PATCH = ("s1/2", "s2/2")
    UPLINKS = ("s1/stp", "s2/stp")
    MEMBERS = ("s1/plain", "s2/plain")

    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus({
            "switches": ["s1", "s2"], "trunks": [["s1", "s2"], ["s1", "s2"]],
            "lans": {"stp": {"switches": ["s1", "s2"], "stp": True}, "plain": {"switches": ["s1", "s2"]}},
            "hosts": {"h1": "s1", "h2": "s2", "behind": {"at": "stp", "tenant": "apart"}},
            "config": {"ports": {**dict.fromkeys(["s1/h1", "s2/h2"], EDGE),
                                 **dict.fromkeys(self.PATCH, EDGE | {"mode": "access"}),
                                 **dict.fromkeys(self.MEMBERS, {"lag": "wrong"})}}},
            down=[self.PATCH[0], *self.UPLINKS, *self.MEMBERS])
        campus.wait_converged(trunks=1)
        return campus

    def assert_no_loop(self, campus):
        campus.settle()
        for sender in ("h1", "h2"):
            for frame in floods(campus, sender):
                arrived = counts(campus, sender, frame)
                assert {host: arrived[host] for host in arrived.keys() - {"behind"}} == once_each(campus, sender)

    def test_a_patch_cable_between_two_edge_ports_is_reported_and_leaves_no_loop(self, campus):
        campus.restore(self.PATCH[0])
        for port in self.PATCH:
            wait_problem(campus, "edge-conflict", port)
        # The drafts' timers end with one forwarder.
        wait_for(lambda: sorted(port_view(campus, port)["forwarding"] for port in self.PATCH) == ["", "1"],
                 "one of the two ports to forward")
        assert [port_view(campus, port)["edge"] for port in self.PATCH] == [False, False]
        self.assert_no_loop(campus)
        campus.cut(self.PATCH[0])
        wait_for(lambda: not any(problems(campus, "edge-conflict", port) for port in self.PATCH), "the problem to end")

    def test_a_static_aggregation_that_leads_to_a_plain_bridge_is_shut(self, campus):
        for port in self.MEMBERS:
            campus.restore(port)
        wait_for(lambda: any(problems(campus, "loop-detected", port) for port in self.MEMBERS),
                 lambda: f"loop-detected: {campus.rest.get('status')}")
        self.assert_no_loop(campus)
        frame = campus.frame("h1")
        assert counts(campus, "h1", frame, ports=self.MEMBERS).keys().isdisjoint(self.MEMBERS)
        for port in self.MEMBERS:
            campus.cut(port)

    def test_a_bridge_that_starts_to_forward_after_the_ports_have_listened_duplicates_nothing(self, campus):
        # It listens and learns for this long each, and the Holding Time is 3 s.
        campus.run("stp", "ip", "link", "set", "stp", "type", "bridge", "forward_delay", 300)
        with campus.stream("h1", rate=500) as first, campus.stream("h2", rate=500) as second:
            for port in self.UPLINKS:
                campus.restore(port)
            wait_for(lambda: campus.run("stp", "bridge", "link").count("state forwarding") == 3, "it to forward")
            wait_for(lambda: len(campus.rest.items(f"links?port={campus.port(self.UPLINKS[0])}")[0]["ports"]) == 2,
                     "the uplinks to hear each other")
            campus.wait_converged()
            for stream in (first, second):
                stream.wait_flowing("behind")
        assert [stream[host].duplicates for stream in (first, second) for host in campus.hosts] == [0] * 6
        assert (first["h1"].received, second["h2"].received) == (0, 0)
