"""What is particular to Open vSwitch's kernel datapath. The other lab tests run on it with "--datapath=kernel"."""
import re
from contextlib import contextmanager

import pytest
from scapy.layers.inet import IP, UDP

from test_commands import succeed
from test_snooping import GROUPS, QUERIES, USUAL_JOIN, Tenant
from trill_lab import frames, machine
from trill_lab.capture import tshark
from trill_lab.checks import tcp
from trill_lab.demo_wire import NOT_TRILL
from trill_lab.frames import label_of, retagged
from trill_lab.kernel import KernelDatapath, KernelSwitch
from trill_lab.system import ROOT, wait_for
from trill_lab.topology import MEDIA
from trill_lab.wire import real_trill

STEADY_FRAMES = 1000
BURST = 50
TCP_BYTES = 4 << 20
SEGMENT = 1448
#: No frame on a cable of the lab is longer.
LONGEST_FRAME = 1700
TUNNELS = ("vxlan", "gre", "geneve")


def assert_stream_stays_in_the_kernel(campus, sender, receivers, **shape):
    """Sends bursts, each when the last has arrived, so that no queue overflows however slow the machine is."""
    kernel, frame = campus.network.kernel, campus.frame(sender, **shape)
    with campus.watch() as seen:
        arrived = dict.fromkeys(receivers, 0)

        def have(count):
            for host in receivers:
                arrived[host] += sum(frames.token(each) == frames.token(frame) for each in seen.taps[host].read())
            return min(arrived.values()) >= count

        def send(count):
            wanted = max(arrived.values()) + count
            seen.taps[sender].send(*[frame] * count)
            wait_for(lambda: have(wanted), lambda: f"{wanted} frames: {arrived}", interval=0.002)

        send(1)
        before, cached = kernel.lookups(), kernel.flows()
        for _ in range(STEADY_FRAMES // BURST):
            send(BURST)
        busy = [flow for match, flow in kernel.flows().items()
                if flow.packets - (cached[match].packets if match in cached else 0) >= STEADY_FRAMES * 0.9]
        counted = kernel.lookups() - before
    assert arrived == dict.fromkeys(receivers, 1 + STEADY_FRAMES)
    # A flow that the kernel refuses costs a miss for each frame. Hellos and probes cause a few.
    assert counted.hit >= STEADY_FRAMES and counted.missed < STEADY_FRAMES / 2 and counted.lost == 0
    # A flow can also be a hit that hands each frame to ovs-vswitchd.
    assert busy and [flow for flow in busy if "userspace" in flow.actions] == []
    assert kernel.refused() == []


def bulk_tcp(campus, client, server):
    """Returns the share of segments that were sent again. The window fits every queue on the way."""
    result = tcp(campus, client, server, "--bytes", TCP_BYTES, "--window", "64K")
    assert result["bytes"] > TCP_BYTES / 2
    return result["retransmits"] / (TCP_BYTES / SEGMENT)


@contextmanager
def labelling_unsegmented_frames(campus):
    """Fails unless, in the block, a flow that pushes labels has taken frames too long for any cable.

    TCP sizes those frames by its rate. On a slow machine most of them hold only two segments.
    """
    before = campus.network.kernel.flows()
    yield
    pushing = {match: flow for match, flow in campus.network.kernel.flows().items() if "push_mpls" in flow.actions}
    assert any(flow.bytes > LONGEST_FRAME * flow.packets and flow != before.get(match)
               for match, flow in pushing.items()), pushing


def star(mixed):
    """For each medium: the hub, one trunk, a switch in transit, two trunks, and a switch with a host of that name.

    In a mixed campus the switches in transit are in user space. So is the end of the patch ports, behind a cable.
    """
    labels = {"10-29": "100.10"}
    topology = {"switches": ["hub"], "trunks": [], "hosts": {"source": "hub"},
                "config": {"ports": {"hub/source": {"vlans": "1,10-35", "labels": labels, "priorityMap": {"5": 2}}}}}
    kinds = {"hub": "kernel"}
    for number, medium in enumerate(MEDIA, 1):
        transit, end = f"t{medium}", f"e{medium}"
        topology["switches"] += [transit, end]
        apart = mixed and medium == "patch"
        topology["trunks"] += [{"between": ["hub", transit], "over": "cable" if apart else medium},
                               *[{"between": [transit, end], "over": medium}] * 2]
        topology["hosts"][medium] = end
        # Each also shares a label with the source alone.
        labels[str(30 + number)] = f"200.{number}"
        topology["config"]["ports"][f"{end}/{medium}"] = {
            "vlans": "1,10-29,40", "labels": {"10-29": "100.10", "40": f"200.{number}"}}
        kinds |= {transit: "ovs" if mixed else "kernel", end: "ovs" if apart else "kernel"}
    return topology, kinds


def own_vlan(medium):
    return 31 + MEDIA.index(medium)


class TestTrunks:
    @pytest.fixture(scope="class", params=["kernel", pytest.param("mixed", marks=pytest.mark.long)])
    def campus(self, request, start_shared_campus):
        campus = start_shared_campus(*star(request.param == "mixed"))
        campus.wait_converged(trunks=3 * len(MEDIA))
        for medium in MEDIA:
            campus.teach(medium, campus.mac(medium), tags=[40])
            campus.teach("source", campus.mac("source"), tags=[own_vlan(medium)])
        campus.settle()
        return campus

    @staticmethod
    def assert_each_frame_arrives_once(campus):
        broadcasts = [campus.frame("source", ethertype=kind, size=1500) for kind in (frames.IPV4, 0x88B5, frames.LLC)]
        unicasts = {medium: campus.frame("source", medium, size=1500) for medium in MEDIA}
        arrived = campus.exchange("source", *broadcasts, *unicasts.values())
        assert {host: sorted(copies) for host, copies in arrived.items()} == {
            medium: sorted([*broadcasts, unicasts[medium]]) for medium in MEDIA}

    @staticmethod
    def trunks_used(campus, *sent):
        """The media over which the hub sends frames of 1,400 bytes, by OpenFlow's counters."""
        def counters():
            campus.settle()
            ports = dict(re.findall(r"port +(\d+):.*\n.*tx pkts=\d+, bytes=(\d+)",
                                    campus.switches["hub"].ovs.ofctl("dump-ports", "hub")))
            return {medium: int(ports[str(campus.topology.port(f"hub/t{medium}").number)]) for medium in MEDIA}

        before = counters()
        for _ in range(8):
            campus.exchange("source", *sent * BURST)
        # Hellos, probes and fences are a small part of the load.
        return {medium for medium, count in counters().items() if count - before[medium] > 8 * BURST * 1400}

    def test_unicasts_and_floods_of_full_size_arrive_once_both_ways(self, campus):
        self.assert_each_frame_arrives_once(campus)
        for medium in MEDIA:
            unicast, broadcast = campus.frame(medium, "source", size=1500), campus.frame(medium, size=1500)
            assert campus.exchange(medium, unicast) == {"source": [unicast]}
            assert campus.exchange(medium, broadcast) == {host: [broadcast] for host in campus.topology.peers(medium)}

    @pytest.mark.parametrize("medium", MEDIA)
    def test_a_label_keeps_to_its_ports_and_its_frames_keep_their_priority(self, campus, medium):
        ports = [] if campus.topology.medium(campus.topology.port(f"t{medium}/hub")) == "patch" else [f"t{medium}/hub"]
        for destination in (frames.BROADCAST, medium):
            frame = campus.frame("source", destination, tags=[5 << 13 | own_vlan(medium)])
            arrived = campus.exchange("source", frame, ports=ports)
            for port in ports:
                copy, = arrived.pop(port)
                carriage = copy[copy.index(frame[:12]):]
                assert label_of(carriage) == [2 << 13 | 200, 5 << 13 | own_vlan(medium) - 30]
                if medium in TUNNELS:
                    assert len(tshark([copy], where=medium)) == 1
            assert arrived == {medium: [retagged(frame, [5 << 13 | 40])]}

    @pytest.mark.long
    def test_a_multicast_group_is_pruned_to_the_trunks_of_its_listeners(self, campus):
        tenant, group = Tenant(campus), GROUPS[4]

        def packet():
            return IP(src="192.0.2.2", dst=group) / UDP(sport=9, dport=9) / frames.new_token().ljust(1400)

        def used():
            return self.trunks_used(campus, frames.ethernet(
                campus.mac("source"), "01:00:5e:01:02:03", frames.IPV4, bytes(packet()), [tenant.vlan]))

        tenant.send("source", QUERIES[4])
        listeners = set()
        for joining in (MEDIA[:1], MEDIA[1:]):
            for medium in joining:
                tenant.send(medium, USUAL_JOIN[4](group))
                listeners.add(medium)
            wait_for(lambda: tenant.send("source", packet()) == listeners, f"the group to reach {listeners} alone")
            assert used() == listeners

    @pytest.mark.parametrize("tagged", [False, True], ids=["untagged", "tagged"])
    def test_steady_streams_cause_no_miss_for_each_frame(self, campus, tagged):
        assert_stream_stays_in_the_kernel(campus, "source", MEDIA, tags=[29] if tagged else [])
        for medium in MEDIA:
            assert_stream_stays_in_the_kernel(campus, "source", [medium], destination=medium,
                                              tags=[own_vlan(medium)] if tagged else [])

    @pytest.mark.parametrize("medium", MEDIA)
    def test_tcp_with_offloads_is_labelled_whole_and_is_not_sent_again(self, campus, medium):
        with labelling_unsegmented_frames(campus):
            assert bulk_tcp(campus, "source", medium) < 0.1

    @pytest.mark.long
    def test_frames_take_the_other_trunk_when_either_fails(self, campus):
        trunks = len(campus.topology.trunks)
        for number in (1, 2):
            for medium in MEDIA:
                campus.cut(f"e{medium}/{number}")
            campus.settle(trunks=trunks - len(MEDIA))
            self.assert_each_frame_arrives_once(campus)
            for medium in MEDIA:
                campus.restore(f"e{medium}/{number}")
            campus.wait_converged(trunks=trunks)


class TestReadme:
    """Open vSwitch as it is installed, and for each switch the README's lines and nothing else but its ports."""

    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        lines = re.search(r"A switch needs.*?^```sh\n(.*?)^```", (ROOT / "README.md").read_text(), re.S | re.M)[1]

        def start(switch):
            # The first has them as printed. The others share its machine, and so need other names.
            switch.ovs.machine.script(lines.replace("br0", switch.name))
            switch.ovs.vsctl(*(word for port in switch.network.topology.ports(switch.name) for word in (
                "--", "add-port", switch.name, port.interface,
                "--", "set", "Interface", port.interface, f"ofport_request={port.number}")))
            switch.number = int(switch.ovs.vsctl("get", "Bridge", switch.name, "datapath_id").strip('"\n'), 16)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(KernelDatapath, "start", KernelDatapath.start_as_installed)
            patch.setattr(KernelSwitch, "start", start)
            return start_shared_campus("""
                switches: [br0, br1, br2]
                trunks: [[br0, br1], [br1, br2]]
                hosts: {h0: br0, h1: br1, h2: br2}
            """, "kernel")

    def test_frames_cross_from_the_kernels_cache(self, campus):
        unicast, broadcast = campus.frame("h0", "h2", size=1500), campus.frame("h2", size=1500)
        assert campus.exchange("h0", unicast) == {"h2": [unicast]}
        assert campus.exchange("h2", broadcast) == {"h0": [broadcast], "h1": [broadcast]}
        assert_stream_stays_in_the_kernel(campus, "h0", ["h2"], destination="h2")

    def test_tcp_with_offloads_crosses(self, campus):
        with labelling_unsegmented_frames(campus):
            assert bulk_tcp(campus, "h0", "h2") < 0.1


class TestWireAdapter:
    """Real TRILL from s1 to s3, with two trunks after s2. s4 is in user space."""

    ONWARD = ("s3/1", "s3/2")

    @pytest.fixture(scope="class")
    def wire(self, start_shared_campus):
        port = {"vlans": "1,10", "labels": {"10": "100.7"}}
        return real_trill(start_shared_campus({
            "switches": ["s1", "s2", "s3", "s4"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s2", "s3"], ["s2", "s4"]],
            "hosts": {"h1": "s1", "h3": "s3", "h4": "s4"},
            "config": {"rbridges": {f"s{n}": {"nickname": n} for n in (1, 2, 3, 4)},
                       "ports": {f"s{n}/h{n}": port for n in (1, 3, 4)}}},
            dict.fromkeys(["s1", "s2", "s3"], "kernel"), wait=False))

    @pytest.fixture(scope="class")
    def campus(self, wire):
        for host in wire.campus.hosts:
            wire.campus.teach(host, wire.campus.mac(host), tags=[10])
        wire.campus.settle()
        wire.wait_sending()
        return wire.campus

    @pytest.mark.parametrize("priority", [0, 5])
    def test_frames_arrive_unchanged_and_tshark_reads_them_as_trill(self, campus, priority):
        for destination, receivers in (("h3", ["h3"]), ("h4", ["h4"]), (frames.BROADCAST, ["h3", "h4"])):
            frame = campus.frame("h1", destination, tags=[priority << 13 | 10], size=1500)
            arrived = campus.exchange("h1", frame, ports=["s2/s1", *self.ONWARD])
            on_trunks = [copy for port in ("s2/s1", *self.ONWARD) for copy in arrived.pop(port, [])]
            assert arrived == {host: [frame] for host in receivers}
            read = tshark(on_trunks, "trill.ingress_nick", "trill.hop_cnt", "vlan.id", "vlan.priority", "udp.length",
                          where="trill && !_ws.malformed")
            assert [tuple(row.values()) for row in read] == [
                ("1", hops, "100,7", f"{priority},{priority}", "1480")
                for hops in (["63", "62"] if "h3" in receivers else ["63"])]
        frame = campus.frame("h4", "h1", tags=[priority << 13 | 10], size=1500)
        assert campus.exchange("h4", frame) == {"h1": [frame]}

    def test_flows_spread_in_transit_and_each_keeps_to_one_trunk(self, campus):
        flows = [[campus.frame("h1", "h3", port=20000 + flow) for _ in range(2)] for flow in range(64)]
        with campus.watch(*self.ONWARD) as seen:
            for flow in flows:
                seen.taps["h1"].send(*flow)
                wait_for(lambda: len(seen.copies("h3", *flow)) == 2, "a flow to arrive", interval=0.002)
            ways = [tuple(len(seen.copies(port, *flow)) for port in self.ONWARD) for flow in flows]
        assert set(ways) == {(2, 0), (0, 2)} and 12 <= ways.count((2, 0)) <= 52

    def test_steady_streams_cause_no_miss_for_each_frame(self, campus):
        assert_stream_stays_in_the_kernel(campus, "h1", ["h3"], destination="h3", tags=[10])
        assert_stream_stays_in_the_kernel(campus, "h1", ["h3", "h4"])

    @pytest.mark.parametrize("server", ["h3", "h4"])
    def test_tcp_with_offloads_leaves_as_trill_segments_with_their_checksums(self, campus, server, tmp_path):
        campus.run("h1", "sysctl", "-qw", "net.ipv4.tcp_ecn=1")
        file = tmp_path / "trunks.pcap"
        with campus.capture(file), labelling_unsegmented_frames(campus):
            assert bulk_tcp(campus, "h1", server) < 0.1
        assert tshark(file, where=f"{NOT_TRILL} || frame.len > 1554") == []
        options = [row["trill.op_len"] for row in tshark(file, "trill.op_len", where="ip.dsfield.ecn == 2")]
        assert set(options) == {"1"} and len(options) > TCP_BYTES / SEGMENT

    def test_the_carriage_crosses_again_when_the_adapters_are_gone(self, wire, campus):
        counters = wire.counters("s2/s1")
        assert counters["to_wire"] and counters["from_wire"] and not any("dropped" in name for name in counters)
        wire.detach()
        wire.wait_sending()
        campus.wait_ready()
        frame = campus.frame("h1", "h3", tags=[10])
        arrived = campus.exchange("h1", frame, ports=["s2/s1"])
        assert [copy[20:22] for copy in arrived.pop("s2/s1")] == [b"\x88\x47"] and arrived == {"h3": [frame]}


@pytest.mark.long
def test_the_demo_passes_and_ends_its_machine(controller):
    output = succeed("demo", "--no-build", "--datapath", "kernel")
    assert "no flow was refused" in output and "The campus works." in output
    assert not machine.machine().daemon.pid
