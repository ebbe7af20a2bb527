"""IGMP and MLD snooping (RFC 4541), counted in frames. Scapy builds the messages."""
import ipaddress
import itertools

import pytest
from scapy.contrib.igmp import IGMP
from scapy.contrib.igmpv3 import IGMPv3, IGMPv3gr, IGMPv3mr
from scapy.layers import inet6
from scapy.layers.inet import IP, UDP, IPOption_Router_Alert

from trill_lab import frames
from trill_lab.system import wait_for

PORT = {"vlans": "1,10-29", "labels": {"10-29": "100.10"}}
PLACES = {"source": "s1", "beside": "s1", "router": "s2", "listener": "s3", "deaf": "s3", "aside": "s4"}
CAMPUS = {
    "switches": ["s1", "s2", "s3", "s4"],
    "trunks": [["s1", "s2"], ["s2", "s3"], ["s2", "s4"]],
    "hosts": PLACES,
    "config": {"ports": {f"{switch}/{host}": PORT for host, switch in PLACES.items()}},
}
EVERYONE = {*PLACES, "s4/s2"} - {"source"}
GROUPS = {4: "239.1.2.3", 6: "ff0e::1:2:3"}

#: OSPF, mDNS and VRRP; all nodes, OSPFv3, mDNS, DHCPv6 and a solicited-node address.
LINK_LOCAL = {4: ["224.0.0.5", "224.0.0.251", "224.0.0.18"],
              6: ["ff02::1", "ff02::5", "ff02::fb", "ff02::1:2", "ff02::1:ff00:1"]}

_vlans = itertools.count(10)


def igmp(to, message):
    return IP(src="192.0.2.1", dst=to, ttl=1, proto=2, options=[IPOption_Router_Alert()]) / message


def mld(to, message):
    return inet6.IPv6(src="fe80::1", dst=to, hlim=1) / inet6.IPv6ExtHdrHopByHop(options=[inet6.RouterAlert()]) / message


#: General queries, to be answered within a tenth of a second.
QUERIES = {4: igmp("224.0.0.1", IGMP(type=0x11, mrcode=1)), 6: mld("ff02::1", inet6.ICMPv6MLQuery(mrd=100))}
TO_EXCLUDE = 4
JOINS = {
    "IGMPv1": lambda group: igmp(group, IGMP(type=0x12, mrcode=0, gaddr=group)),
    "IGMPv2": lambda group: igmp(group, IGMP(type=0x16, mrcode=0, gaddr=group)),
    "IGMPv3": lambda group: igmp("224.0.0.22", IGMPv3(type=0x22, mrcode=0) / IGMPv3mr(
        records=[IGMPv3gr(rtype=TO_EXCLUDE, maddr=group)])),
    "MLDv1": lambda group: mld(group, inet6.ICMPv6MLReport(mladdr=group)),
    "MLDv2": lambda group: mld("ff02::16", inet6.ICMPv6MLReport2(
        records=[inet6.ICMPv6MLDMultAddrRec(rtype=TO_EXCLUDE, dst=group)])),
}
LEAVES = {4: igmp("224.0.0.2", IGMP(type=0x17, mrcode=0, gaddr=GROUPS[4])),
          6: mld("ff02::2", inet6.ICMPv6MLDone(mladdr=GROUPS[6]))}
USUAL_JOIN = {4: JOINS["IGMPv2"], 6: JOINS["MLDv1"]}


class Tenant:
    """One label that no other test has used."""

    def __init__(self, campus):
        self.campus = campus
        self.vlan = next(_vlans)

    def send(self, host, packet, ports=()):
        """Returns who got the packet, having checked that each got it once, and each host unchanged."""
        address = ipaddress.ip_address(packet.dst).packed
        to = b"\x33\x33" + address[-4:] if packet.version == 6 else bytes([1, 0, 0x5e, address[1] & 127, *address[2:]])
        ethertype = 0x86dd if packet.version == 6 else frames.IPV4
        frame = frames.ethernet(frames.new_mac(), to.hex(":"), ethertype, bytes(packet), [self.vlan])
        arrived = self.campus.exchange(host, frame, ports=ports)
        assert all(len(copies) == 1 and (name in ports or copies == [frame]) for name, copies in arrived.items())
        return set(arrived)

    def receivers(self, group):
        header = inet6.IPv6(src="fe80::2", dst=group) if ":" in group else IP(src="192.0.2.2", dst=group)
        return self.send("source", header / UDP(sport=9, dport=9) / frames.new_token(), ["s4/s2"])

    def wait_receivers(self, group, wanted):
        wait_for(lambda: self.receivers(group) == wanted, lambda: f"{wanted}, not {self.receivers(group)}")


class TestSnooping:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(CAMPUS)

    @pytest.mark.parametrize("protocol", JOINS)
    def test_a_group_is_flooded_until_there_is_a_querier_and_then_pruned(self, campus, protocol):
        tenant, version = Tenant(campus), 6 if "MLD" in protocol else 4
        group = GROUPS[version]
        assert tenant.send("listener", JOINS[protocol](group)) == PLACES.keys() - {"listener"}
        campus.settle()
        assert tenant.receivers(group) == EVERYONE

        assert tenant.send("router", QUERIES[version]) == PLACES.keys() - {"router"}
        assert tenant.send("listener", JOINS[protocol](group)) == {"router"}
        tenant.wait_receivers(group, {"listener", "router"})
        assert Tenant(campus).receivers(group) == EVERYONE, "another label's frames"

    @pytest.mark.parametrize("version", GROUPS)
    def test_a_leave_prunes_and_link_local_groups_are_never_pruned(self, campus, version):
        tenant, group = Tenant(campus), GROUPS[version]
        tenant.send("router", QUERIES[version])
        for each in [*LINK_LOCAL[version], group]:
            tenant.send("listener", USUAL_JOIN[version](each))
        tenant.send("aside", USUAL_JOIN[version](group))
        tenant.wait_receivers(group, {"listener", "router", "aside", "s4/s2"})

        tenant.send("aside", LEAVES[version])
        tenant.wait_receivers(group, {"listener", "router"})
        assert [tenant.receivers(each) for each in LINK_LOCAL[version]] == [EVERYONE] * len(LINK_LOCAL[version])

    @pytest.mark.long
    def test_serial_unicast_goes_only_to_listeners_and_routers(self, campus):
        campus.change({"serialUnicast": 3})
        tenant, group = Tenant(campus), GROUPS[4]
        tenant.send("router", QUERIES[4])
        tenant.send("listener", USUAL_JOIN[4](group))

        def copies():
            frame = campus.frame("source", "01:00:5e:01:02:03", tags=[tenant.vlan])
            return {name: len(each) for name, each in campus.exchange("source", frame, ports=["s2/s1"]).items()}

        wait_for(lambda: copies() == {"router": 1, "listener": 1, "s2/s1": 2}, lambda: f"two copies, not {copies()}")
        campus.change({})

    def test_flooding_returns_when_the_querier_and_the_memberships_expire(self, campus):
        campus.change({"membershipTime": 4})
        tenant = Tenant(campus)

        def pruned(version):
            tenant.send("router", QUERIES[version])
            tenant.send("listener", USUAL_JOIN[version](GROUPS[version]))
            return tenant.receivers(GROUPS[version]) == {"listener", "router"}

        for version in GROUPS:
            wait_for(lambda: pruned(version), "the group to be pruned")
        for version, group in GROUPS.items():
            tenant.wait_receivers(group, EVERYONE)
            assert all(tenant.receivers(each) == EVERYONE for each in LINK_LOCAL[version])
