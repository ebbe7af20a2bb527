"""Topology files: what they mean, and what is said about bad ones."""
import pytest

from trill_lab import topology
from trill_lab.system import ROOT, LabError

EXAMPLES = sorted((ROOT / "examples").glob("*.*"))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_example_means_the_same_as_windows_saves_it(example, encoding, tmp_path):
    saved = tmp_path / example.name
    saved.write_text(example.read_text(), encoding=encoding, newline="\r\n")
    assert topology.load(saved) == topology.load(example)
    assert topology.load(saved).hosts


def test_ports_are_numbered_trunks_first_and_named_by_their_far_end():
    lab = topology.load("""
        switches: [s1, s2]
        hosts: {h1: s1}
        lans: {lan: {switches: [s1, s1]}}
        trunks: [[s1, s2], [s1, s2], [s2, s2]]
    """)
    assert [f"{a} {b}" for a, b in lab.cables] == [
        "s1/1 s2/1", "s1/2 s2/2", "s2/3 s2/4", "s1/3 lan/1", "s1/4 lan/2", "s1/5 h1/0"]
    assert [str(lab.port(name)) for name in ("s1/s2", "s1/2", "s1/h1", "h1")] == ["s1/1", "s1/2", "s1/5", "h1/0"]


def test_a_trunk_is_a_cable_unless_it_says_otherwise():
    lab = topology.load("""
        switches: [s1, s2]
        trunks: [[s1, s2], {between: [s1, s2]}, {between: [s1, s2], over: patch}, {between: [s2, s1], over: gre}]
    """)
    for switch in lab.switches:
        assert [lab.medium(port) for port in lab.ports(switch)] == ["cable", "cable", "patch", "gre"]
        assert [port.number for port in lab.wired_ports(switch)] == [1, 2, 4]


def test_a_bond_has_a_cable_for_each_leg_and_a_tap_goes_by_its_name():
    lab = topology.load("""
        switches: [s1, s2]
        hosts: {srv: {at: [s1, s2, s1], bond: lacp}, vm: {at: s2, tap: vnet0}}
        config: {ports: {s2/vm: {}, s2/srv: {}, s1/1-2: {}, "s1/vnet*": {}}}
    """)
    assert [f"{a.interface} {b.interface}" for a, b in lab.cables] == [
        "s1-eth1 srv-eth1", "s2-eth1 srv-eth2", "s1-eth2 srv-eth3", "vnet0 vm-eth0"]
    assert lab.port("srv").interface == "srv-eth0"
    assert list(lab.resolve(lab.config, lambda name: name)["ports"]) == ["s2/vnet0", "s2/1", "s1/1-2", "s1/vnet*"]


def test_names_in_the_configuration_become_onos_names_and_labels_stay_text():
    lab = topology.load("""
        switches: [s1]
        hosts: {h1: {at: s1, mac: 12:34:56:12:34:56}}
        config:
          probeInterval: 0.5
          rbridges: {s1: {nickname: 7}}
          ports: {s1/h1: {labels: {10: 100.10, 11: 100.1}}, "of:0000000000000009/1": {}}
          appointments: [{port: s1/1, vlans: 10}]
    """)
    assert lab.hosts["h1"].mac == "12:34:56:12:34:56"
    assert lab.resolve(lab.config, lambda name: f"of:{name}") == {
        "probeInterval": 0.5,
        "rbridges": {"of:s1": {"nickname": 7}},
        "ports": {"of:s1/1": {"labels": {"10": "100.10", "11": "100.1"}}, "of:0000000000000009/1": {}},
        "appointments": [{"port": "of:s1/1", "vlans": 10}]}


def test_two_campuses_have_their_own_datapath_ids_and_shares_of_the_configuration():
    lab = topology.load("""
        campuses: {a: [a1, a2], b: [b1]}
        trunks: [[a2, b1]]
        config:
          trees: 1
          rbridges: {a1: {nickname: 7}, b1: {nickname: 7}}
          ports: {a2/b1: {mode: trunk}, b1/a2: {mode: p2p}}
          appointments: [{port: a2/1, vlans: 10}]
    """)
    assert [lab.datapath_id(name) for name in lab.switches] == [1, 2, 0x100000001]
    assert lab.share(lab.config, lab.campuses["b"]) == {
        "trees": 1, "rbridges": {"b1": {"nickname": 7}}, "ports": {"b1/a2": {"mode": "p2p"}}, "appointments": []}
    assert lab.share(lab.config, lab.switches) == lab.config


@pytest.mark.parametrize("text, message", [
    ("campuses: {a: [s1]}", "campuses: name two"),
    ("campuses: {a: [s1], b: []}", "campuses.b: name at least one"),
    ("campuses: {a: [s1], b: [s1]}", "campuses.b: the name 's1' is taken"),
    ("{switches: [s3], campuses: {a: [s1], b: [s2]}}", "a topology with 'campuses' lists its switches there"),
    ("", "switches: name at least one"),
    ("swiches: [s1]", "unknown key 'swiches'; did you mean 'switches'?"),
    ("switches: s1", "switches: expected a list"),
    ("switches: [s1", "line 1, column 14"),
    ("switches: [s1]\n---\nhosts: {h1: s1}", "line 3: a topology is one document"),
    ("switches: [s1, s1]", "the name 's1' is taken"),
    ("switches: ['s1; reboot']", "'s1; reboot' is not a name"),
    ("{switches: [s1], switches: [s2]}", "the key 'switches' appears twice"),
    ('{"switches": ["s1"], "switches": ["s2"]}', "the key 'switches' appears twice"),
    ("{switches: [s1], trunks: [[s1]]}", "trunks[0]: a trunk joins two switches"),
    ("{switches: [s1], trunks: [[s1, x]]}", "trunks[0]: unknown switch 'x'; there are: s1"),
    ("{switches: [s1], trunks: [{over: gre}]}", "trunks[0]: a trunk joins two switches"),
    ("{switches: [s1], trunks: [{between: [s1, s1], over: vxlam}]}", "unknown medium 'vxlam'; did you mean 'vxlan'?"),
    ("{switches: [s1], lans: {lan: {stp: maybe}}}", "lans.lan.stp: expected true or false"),
    ("{switches: [s1], hosts: {h1: {}}}", "hosts.h1.at: name a switch or LAN"),
    ("{switches: [s1], hosts: {h1: {at: s1, vlan: 4095}}}", "hosts.h1.vlan: expected 1 to 4094"),
    ("{switches: [s1], hosts: {h1: {at: s1, ip: 10.0.0.1}}}", "hosts.h1.ip: '10.0.0.1' is not an address with a"),
    ("{switches: [s1], hosts: {h1: {at: s1, mac: 01:00:00:00:00:01}}}", "is not a unicast address"),
    ("{switches: [s1], hosts: {h1: {at: [s1, s1]}}}", "hosts.h1: a bond needs 'bond' and a list in 'at'"),
    ("{switches: [s1], hosts: {h1: {at: s1, bond: lacp}}}", "hosts.h1: a bond needs 'bond' and a list in 'at'"),
    ("{switches: [s1], hosts: {h1: {at: [s1], bond: lcap}}}", "hosts.h1.bond: unknown mode 'lcap'"),
    ("{switches: [s1], hosts: {h1: {at: [s1], bond: slb, driver: linux}}}", "only Open vSwitch has the mode"),
    ("{switches: [s1], hosts: {h1: {at: [s1], bond: lacp, vlan: 5}}}", "cannot tag the frames of a bonded host"),
    ("{switches: [s1], hosts: {h1: {at: s1, driver: linux}}}", "only a host with a 'bond' has one"),
    ("{switches: [s1], hosts: {h1: {at: [s1], bond: lacp, tap: t}}}", "a tap is on one switch"),
    ("{switches: [s1], hosts: {h1: {at: s1, tap: t}, h2: {at: s1, tap: t}}}", "the name 't' is taken"),
    ("{switches: [s1], config: {ports: {s1/h9: {}}}}", "there is no port 's1/h9'"),
    ("{switches: [s1], hosts: {h1: s1}, config: {ports: {s1/h1: {}, s1/1: {}}}}", "two keys name the same thing"),
])
def test_a_mistake_is_named(text, message):
    with pytest.raises(LabError) as error:
        topology.load(text)
    assert message in str(error.value)
