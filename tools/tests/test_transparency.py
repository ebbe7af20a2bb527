"""With no configuration, a looped campus is one plain Ethernet."""
import pytest

from trill_lab import frames
from trill_lab.campus import CONTROL_CHANNEL
from trill_lab.frames import BROADCAST, LLC
from trill_lab.rest import ONOS
from trill_lab.system import wait_for

# h1 to h3 is two hops, so that frames are also carried in transit; h0 shares h1's switch.
RING = """
    switches: [s1, s2, s3, s4]
    trunks: [[s1, s2], [s2, s3], [s3, s4], [s4, s1]]
    hosts: {h0: s1, h1: s1, h2: s2, h3: s3}
"""
OTHERS = ["h0", "h2", "h3"]
ARP, IPV6, MPLS, LLDP, BDDP = 0x0806, 0x86dd, 0x8847, 0x88cc, 0x8942


def everywhere(*sent):
    return {name: list(sent) for name in OTHERS}


def wait_in_switches(campus, sender, destination):
    """Waits until both stations' rules are installed, when a frame reaches its destination alone."""
    def installed():
        frame = campus.frame(sender, destination)
        return campus.exchange(sender, frame, ports=[CONTROL_CHANNEL]).keys() == {destination}

    wait_for(installed, f"the switches to know {sender} and {destination}")


class TestPlainCampus:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(RING)
        for sender in campus.hosts:
            wait_in_switches(campus, sender, "h2" if sender == "h3" else "h3")
        return campus

    @pytest.mark.parametrize("size", [64, 1500])
    @pytest.mark.parametrize("ethertype", [frames.IPV4, ARP, IPV6, 0x8035, 0x0600, 0x8864, 0x88f7, 0x9000, MPLS, 0x8848,
                                           LLC], ids=lambda value: f"{value:04x}")
    def test_any_ethertype_arrives_once_and_unchanged(self, campus, ethertype, size):
        broadcast, unicast = (campus.frame("h1", to, ethertype=ethertype, size=size) for to in (BROADCAST, "h3"))
        assert campus.exchange("h1", broadcast) == everywhere(broadcast)
        assert campus.exchange("h1", unicast) == {"h3": [unicast]}

    @pytest.mark.parametrize("ttl", [0, 1, 2, 255])
    def test_the_ip_ttl_is_neither_read_nor_changed(self, campus, ttl):
        broadcast, unicast = campus.frame("h1", ttl=ttl), campus.frame("h1", "h3", ttl=ttl)
        assert campus.exchange("h1", broadcast) == everywhere(broadcast)
        assert campus.exchange("h1", unicast) == {"h3": [unicast]}

    def test_hosts_ping_with_full_packets_and_ttl_1(self, campus):
        assert campus.ping("h1", "h3", "-t", 1, "-s", 1472, "-M", "do")

    @pytest.mark.parametrize("destination", ["01:00:5e:00:00:05", "33:33:00:00:00:01", "01:00:0c:cc:cc:cc",
                                             "02:99:99:99:99:99"])
    def test_multicast_and_unknown_unicast_are_flooded(self, campus, destination):
        frame = campus.frame("h1", destination, ethertype=0x88b5)
        assert campus.exchange("h1", frame) == everywhere(frame)

    def test_link_local_control_frames_stay_on_their_link(self, campus):
        addresses = [f"01:80:c2:00:00:{last:02x}" for last in [*range(0x10), 0x21]]
        sent = [campus.frame("h1", address, ethertype=kind) for address in addresses for kind in (frames.IPV4, LLC)]
        assert campus.exchange("h1", *sent, ports=["s2/s1", "s4/s1"]) == {}

    @pytest.mark.parametrize("ethertype", [0x22f3, 0x22f4])
    def test_a_stations_trill_frames_go_nowhere(self, campus, ethertype):
        sent = [campus.frame("h1", to, ethertype=ethertype) for to in (BROADCAST, "h3", "01:80:c2:00:00:40")]
        assert campus.exchange("h1", *sent) == {}

    def test_the_controller_sees_only_the_broadcast_arp_of_a_known_station(self, campus):
        sent = [campus.frame("h1", to, ethertype=kind) for to in (BROADCAST, "h0", "h3")
                for kind in (frames.IPV4, IPV6, ARP)]
        announcement = sent[2]
        with campus.watch(CONTROL_CHANNEL) as seen:
            arrived = campus.exchange("h1", *sent)
            wait_for(lambda: seen.copies(CONTROL_CHANNEL, announcement), "the copy for learning")
            assert len(seen.copies(CONTROL_CHANNEL, *sent)) == 1
        assert {name: len(copies) for name, copies in arrived.items()} == {"h0": 6, "h2": 3, "h3": 6}

    @pytest.mark.parametrize("ethertype", [frames.IPV4, ARP, LLC])
    @pytest.mark.parametrize("destination", [BROADCAST, "h3"])
    def test_a_stations_first_frame_is_not_lost(self, campus, ethertype, destination):
        frame = campus.frame(frames.new_mac(), destination, ethertype=ethertype)
        arrived = campus.exchange("h1", frame)
        assert arrived == (everywhere(frame) if destination == BROADCAST else {"h3": [frame]})

    def test_a_new_station_does_show_on_the_control_channel(self, campus):
        frame = campus.frame(frames.new_mac())
        wait_for(lambda: CONTROL_CHANNEL in campus.exchange("h1", frame, ports=[CONTROL_CHANNEL]), "a packet-in")

    @pytest.mark.needs_ovs("these punts are OpenFlow rules")
    def test_forwarding_and_link_discovery_survive_the_punts_of_a_stock_onos(self, campus):
        campus.rest.post(ONOS + "flows?appId=test", {"flows": [
            {"deviceId": campus.device(switch), "tableId": 0, "priority": 40000, "isPermanent": True,
             "selector": {"criteria": [{"type": "ETH_TYPE", "ethType": hex(ethertype)}]},
             "treatment": {"clearDeferred": True, "instructions": [{"type": "OUTPUT", "port": "CONTROLLER"}]}}
            for switch in campus.switches for ethertype in (ARP, LLDP, BDDP)]})
        wait_for(lambda: all(switch.dump().count("priority=40000,") >= 3 for switch in campus.switches.values()),
                 "the punts to be installed")

        arp = campus.frame("h1", ethertype=ARP)
        assert campus.exchange("h1", arp) == everywhere(arp)
        # ONOS's probes, as they leave s1: each must reach ONOS from s2, and go no further.
        for ethertype, destination in ((LLDP, "01:80:c2:00:00:0e"), (BDDP, BROADCAST)):
            probe = campus.frame("02:eb:00:00:00:01", destination, ethertype=ethertype)
            with campus.watch("s1/s2", "s3/s2", CONTROL_CHANNEL) as seen:
                seen.taps["s1/s2"].send(probe)
                wait_for(lambda: seen.copies(CONTROL_CHANNEL, probe), "the probe to reach ONOS")
                campus.fence("h1")
                assert [name for name in seen.taps if seen.copies(name, probe)] == [CONTROL_CHANNEL]


def test_a_frame_from_an_edge_port_cannot_pass_for_carriage(start_campus):
    campus = start_campus("""
        switches: [s1, s2]
        trunks: [[s1, s2]]
        hosts:
          red1: {at: s1, tenant: red}
          red2: {at: s2, tenant: red}
          blue1: {at: s1, tenant: blue}
          blue2: {at: s2, tenant: blue}
        config:
          ports:
            s1/red1: {vlans: "10", untagged: 10}
            s2/red2: {vlans: "10", untagged: 10}
    """)
    # What really crosses the trunk for red is the best forgery that blue could make.
    genuine = campus.exchange("red1", campus.frame("red1"), campus.frame("red1", "red2"), ports=["s2/s1"])["s2/s1"]
    assert len(genuine) == 2
    forged = [frame[:12] + tag + frame[12:] for frame in genuine for tag in (b"", b"\x81\0\0\1", b"\x81\0\0\0")]
    for sender in ("blue1", "blue2"):
        assert not campus.exchange(sender, *forged).keys() & {"red1", "red2"}

    # The same bytes do reach red from the trunk.
    with campus.watch("s1/s2") as seen:
        seen.taps["s1/s2"].send(*genuine)
        wait_for(lambda: len(seen.copies("red2", *genuine)) == 2, "the replayed frames to arrive")
