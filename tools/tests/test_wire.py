"""The wire adapter in a campus: LANs with stations, one end only, and coming and going under traffic."""
import struct

import pytest
from scapy.layers.l2 import Dot1Q, Ether

from trill_lab import frames
from trill_lab.capture import tshark
from trill_lab.system import LabError, run, wait_for
from trill_lab.wire import TOOL, Wire
from trill_scapy import CE, ECT0, Trill, bits, ecn_bits, flow_id, packet, tag

pytestmark = pytest.mark.usefixtures("open_vswitch")

MPLS = 0x8847


@pytest.fixture(scope="module")
def open_vswitch(request):
    if request.config.getoption("switch") not in ("ovs", "kernel"):
        pytest.skip("the adapter is for Open vSwitch")


def problems(campus):
    return [problem["code"] for problem in campus.rest.get("status")["problems"]]


def carriage(source, label, route):
    """A station's MPLS frame that looks like the carriage of a frame in a label."""
    stack = struct.pack("!3I", route << 12 | 20, 0x10001 << 12 | 64, 0x10800 << 12 | 0x140)
    return frames.ethernet(source, frames.BROADCAST, MPLS, stack + packet()[2:], label)


@pytest.mark.needs_ovs("only it needs the wire adapter")
class TestLan:
    """Three RBridges that only a LAN joins. The LAN has a station, and VLAN 5 is the Designated VLAN."""

    ENDS = ("s1/lan", "s2/lan", "s3/lan")

    @pytest.fixture(scope="class")
    def wire(self, start_shared_campus):
        secret = {"vlans": "1", "labels": {"1": "100.7"}}
        campus = start_shared_campus({
            "switches": ["s1", "s2", "s3"], "lans": {"lan": {"switches": ["s1", "s2", "s3"]}},
            "hosts": {"h1": "s1", "h2": "s2", "h3": "s3", "h4": "lan",
                      "x1": {"at": "s1", "tenant": "x"}, "x2": {"at": "s2", "tenant": "x"}},
            "config": {"rbridges": {f"s{n}": {"nickname": n} for n in (1, 2, 3)},
                       "ports": {end: {"mode": "hybrid", "vlans": "1,5", "untagged": 1, "designatedVlan": 5}
                                 for end in self.ENDS} | {"s1/x1": secret, "s2/x2": secret}
                       | {"s1/h1": {"vlans": "1,5", "untagged": 1}}}}, wait=False)
        campus.wait_converged()
        wire = Wire(campus)
        wire.attach(*self.ENDS)
        wire.wait_sending(trunks=1)
        campus.wait_ready()
        return wire

    @pytest.mark.parametrize("sender", ["h1", "h2", "h3", "h4", "x1"])
    def test_each_station_gets_one_native_copy(self, wire, sender):
        campus = wire.campus
        sent = [campus.frame(sender, ethertype=kind) for kind in (frames.IPV4, frames.LLC, MPLS)]
        natives = {host: sorted(copy for copy in copies if Trill not in Ether(copy))
                   for host, copies in campus.exchange(sender, *sent).items()}
        assert {host: copies for host, copies in natives.items() if copies} == {
            peer: sorted(sent) for peer in campus.topology.peers(sender)}

    def test_unicast_goes_to_the_next_hop_in_the_designated_vlan(self, wire, tmp_path):
        campus = wire.campus
        for a, b in (("h1", "h2"), ("h1", "h3"), ("h1", "h4"), ("h2", "h4"), ("h3", "h4"), ("x1", "x2")):
            assert campus.ping(a, b, "-s", 1472, "-M", "do")
        campus.settle()
        macs = {view["port"]: view["mac"].lower() for view in campus.rest.items("ports")}
        for host, egress in (("h2", 2), ("h3", 3)):
            frame = campus.frame("h1", host)
            arrived = campus.exchange("h1", frame, ports=["lan/s1"])
            assert arrived.keys() == {host, "lan/s1"} and arrived[host] == [frame]
            on_lan = Ether(*arrived["lan/s1"])
            assert (on_lan.dst, on_lan[Dot1Q].vlan, on_lan[Trill].egress) == (
                macs[campus.port(f"s{egress}/lan")], 5, egress)
            assert tshark(arrived["lan/s1"], "vlan.id", where="trill && !_ws.malformed") == [{"vlan.id": "5,1"}]

    def test_a_station_cannot_forge_the_carriage(self, wire):
        campus = wire.campus
        routes = [0x80000 | slot << 16 | nickname for slot in (1, 2, 3) for nickname in (1, 2, 3)]
        sent = [carriage(campus.mac("h4"), tags, route) for route in routes for tags in ([100, 7], [1, 100, 7], [])]
        arrived = campus.exchange("h4", *sent)
        assert not arrived.keys() & {"x1", "x2"}
        assert [copy[12:14] for copy in arrived["h1"]] == [b"\x88\x47"] * 2 * len(routes)

    def test_mpls_that_is_egressed_with_a_tag_is_not_made_into_trill(self, wire):
        campus = wire.campus
        sent = [carriage(campus.mac("h1"), tags, 0x90002) for tags in ([5], [5, 100, 7])]
        arrived = campus.exchange("h1", *sent)
        assert arrived.keys() == {"h4"}
        assert sorted(arrived["h4"]) == sorted(frame[:16] + frame[frame.index(b"\x88\x47"):] for frame in sent)

    def test_no_station_sees_a_secret(self, wire):
        campus = wire.campus
        secrets = [bytes.fromhex(campus.rest.get(f"admin/adapter-tokens/{campus.port(end)}")["token"])
                   for end in self.ENDS]
        probes = [frames.ethernet(campus.mac("h4"), to, 0x88B6, b"\1\1" + bytes(8) + frames.new_token())
                  for to in ("03:54:52:49:4c:4c", frames.BROADCAST, campus.mac("h1"))]
        with campus.watch() as watch:
            watch.taps["h4"].send(*probes)
            campus.fence("h4", watch=watch)
            assert len(watch.copies("h4", probes[0])) == 3, "each switch reflects an echo request"
            assert not [frame for host in campus.hosts for frame in watch[host] if any(s in frame for s in secrets)]


@pytest.mark.needs_ovs("only it needs the wire adapter")
class TestCables:
    """A triangle, with a fourth switch on a stalk."""

    @pytest.fixture(scope="class")
    def wire(self, start_shared_campus):
        return Wire(start_shared_campus({
            "switches": ["s1", "s2", "s3", "s4"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s1"], ["s2", "s4"]],
            "hosts": {"h1": "s1", "h2": "s2", "h4": "s4"},
            "config": {"rbridges": {f"s{n}": {"nickname": n} for n in (1, 2, 3, 4)}}}))

    @pytest.fixture(autouse=True)
    def no_adapter_is_left(self, wire):
        yield
        wire.detach()
        wire.wait_sending()

    def test_one_end_alone_is_reported_and_carries_nothing(self, wire):
        campus = wire.campus
        wire.attach("s1/s2")
        campus.settle(trunks=3)
        assert problems(campus) == ["adapter-mismatch"]
        sent = [campus.frame("h1"), campus.frame("h1", "h2")]
        arrived = campus.exchange("h1", *sent, ports=["s2/s1"])
        assert sorted(arrived["h2"]) == sorted(sent) and "s2/s1" not in arrived

        wire.attach("s2/s1")
        wire.wait_sending()
        assert problems(campus) == []

    def test_a_port_that_is_down_can_be_named_and_a_mistyped_one_cannot(self, wire):
        campus = wire.campus
        interface = campus.topology.port("s1/s2").interface

        def attach(port):
            return run(TOOL, "--state", campus.network.state.folder / "wire", "attach", "--url", campus.rest.url,
                       f"{interface}={port}", timeout=120)

        if campus.network.on_kernel:
            pytest.skip("a kernel switch's interfaces are on its machine")
        campus.cut("s1/s2")
        try:
            campus.wait_converged(trunks=3)
            for port, cause in [(campus.device("s1") + "/99", "has no port"),
                                (campus.device("s1") + "/eth99", "has no port"),
                                (campus.port("s1/s3"), f", and {interface} has ")]:
                with pytest.raises(LabError, match=cause):
                    attach(port)
            attach(f"{campus.device('s1')}/{interface}")
            assert wire.status()[interface]["trouble"] is None
        finally:
            campus.restore("s1/s2")

    def test_traffic_goes_on_through_attaching_and_detaching_and_none_is_duplicated(self, wire):
        campus = wire.campus
        assert campus.ping("h1", "h2")
        with campus.stream("h1", "h2") as unicast, campus.stream("h2") as broadcast:
            unicast.wait_flowing("h2")
            for end in ("s1/s2", "s2/s1"):
                wire.attach(end)
            wire.wait_sending()
            unicast.wait_flowing("h2")
            assert wire.counters("s1/s2")["to_wire"] and wire.counters("s2/s1")["from_wire"]
            for end in ("s1/s2", "s2/s1"):
                wire.detach(end)
            wire.wait_sending()
            unicast.wait_flowing("h2")
        assert broadcast["h1"].received and unicast["h2"].duplicates == broadcast["h1"].duplicates == 0

    def test_a_trunk_that_returns_carries_trill_again_and_loses_nothing(self, wire):
        campus = wire.campus
        wire.attach()
        wire.wait_sending()
        assert campus.ping("h1", "h2")
        campus.cut("s1/s2")
        wire.wait_sending(trunks=3)
        before = wire.counters("s1/s2")
        with campus.stream("h1", "h2") as stream:
            stream.wait_flowing("h2")
            campus.restore("s1/s2")
            campus.wait_converged(trunks=4)
            stream.wait_flowing("h2")
        after = wire.counters("s1/s2")
        assert (stream["h2"].lost, stream["h2"].duplicates) == (0, 0)
        assert after["to_wire"] > before["to_wire"] and after.get("carriage_passed") == before.get("carriage_passed")

    @pytest.mark.parametrize("options", [b"", flow_id(7), bits(31)], ids=["ECN", "a Flow ID", "the slow path"])
    def test_a_mark_survives_a_trunk_without_the_adapter(self, wire, options):
        campus = wire.campus
        wire.attach("s1/s2", "s2/s1")
        wire.wait_sending()
        mac = {view["port"]: view["mac"] for view in campus.rest.items("ports")}
        area = bits(8, 9, 31) if options == bits(31) else ecn_bits("draft", CE) + options
        addresses, token = frames.mac(campus.mac("h4")) + frames.mac(campus.mac("h1")), frames.new_token()
        frame = bytes(Ether(dst=mac[campus.port("s2/s1")], src=mac[campus.port("s1/s2")])
                      / Trill(egress=4, ingress=1, options=area) / (addresses + tag(1) + packet(4, ECT0, token)))
        with campus.watch("s1/s2") as watch:
            watch.taps["s1/s2"].send(frame)
            assert wait_for(lambda: watch.copies("h4", frame), "the frame") == [addresses + packet(4, CE, token)]
