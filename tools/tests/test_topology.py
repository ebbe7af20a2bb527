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


@pytest.mark.parametrize("text, message", [
    ("", "switches: name at least one"),
    ("swiches: [s1]", "unknown key 'swiches'; did you mean 'switches'?"),
    ("switches: s1", "switches: expected a list"),
    ("switches: [s1", "line 1, column 14"),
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
    ("{switches: [s1], config: {ports: {s1/h9: {}}}}", "there is no port 's1/h9'"),
    ("{switches: [s1], hosts: {h1: s1}, config: {ports: {s1/h1: {}, s1/1: {}}}}", "two keys name the same thing"),
])
def test_a_mistake_is_named(text, message):
    with pytest.raises(LabError) as error:
        topology.load(text)
    assert message in str(error.value)
