"""tools/wire and its programs on one veth pair, with a stand-in for the application. It needs root, and no ONOS."""
import json
import os
import random
import shutil

import pytest
from scapy.layers.l2 import Ether

from onos_trill.wire import WireError
from onos_trill.wire.settings import Maps
from onos_trill.wire.state import State
from trill_lab import frames
from trill_lab.frames import Tap
from trill_lab.system import run, wait_for
from trill_scapy import ALL_RBRIDGES, STRANGER, Trill, bits, ecn_bits, flow_id, packet, tag
from wire_bench import MAC, PEER, SECRET, VIEW, mark_of, open_bench, probe

pytestmark = pytest.mark.lab


@pytest.fixture
def bench(tmp_path):
    with open_bench(tmp_path / "state") as opened:
        yield opened


def trill(tags, payload, source=PEER, to=MAC, **header):
    inner = frames.mac(STRANGER) + frames.mac("02:cc:dd:ee:ff:01") + tags + payload
    return bytes(Ether(dst=ALL_RBRIDGES if header.get("multi") else to, src=source) / Trill(**header) / inner)


def test_a_frame_in_transit_comes_back_from_the_carriage_as_it_was(bench):
    bench.attach()
    draw = random.Random(1)
    shapes = []
    for _ in range(150):
        multi, ecn = draw.random() < 0.3, draw.randrange(4)
        options = [b"", ecn_bits("draft", ecn), ecn_bits("draft", ecn) + flow_id(draw.getrandbits(48))]
        tags = tag(draw.randrange(1, 4095), draw.randrange(8)) + draw.choice([b"", tag(draw.randrange(4096), 3)])
        payload = packet(draw.choice([4, 6]), ecn).ljust(draw.randrange(1503), b"x")
        shapes.append((tags, payload, {
            "multi": multi, "egress": draw.choice([7, 8]) if multi else draw.randrange(2, 0xFFC0),
            "ingress": draw.randrange(1, 0xFFC0), "hops": draw.randrange(1, 64),
            "options": draw.choice(options[:2] if multi else options)}))
    carried = bench.receive(*(trill(tags, payload, **header) for tags, payload, header in shapes))
    assert {(frame[12:14], frame[16:18], frame[20:22]) for frame in carried} == {(b"\x81\0", b"\x81\0", b"\x88\x47")}
    assert bench.send(*carried) == [trill(tags, payload, MAC, PEER, **header) for tags, payload, header in shapes]
    assert bench.report()["counters"] == {"from_wire": 150, "to_wire": 150}


def test_a_flow_id_changes_a_stations_address_in_transit_but_not_a_pings(bench):
    """The switch knows an OAM frame by its source, and drops a frame from any other group address."""
    bench.attach()
    sources = [frames.mac("02:cc:dd:ee:ff:01"), frames.mac("03:54:52:49:4c:50")]
    transit = trill(tag(1), packet(), egress=9, options=bits() + flow_id(0x1234))
    sent = [transit.replace(sources[0], source) for source in sources]
    carried = bench.receive(*sent)
    assert [frame[6:12] == source for frame, source in zip(carried, sources)] == [False, True]
    assert [frame[12:] for frame in bench.send(*carried)] == [frame[12:] for frame in sent]


def test_unicast_of_priority_0_crosses_the_switch_in_the_lane_of_its_flow(bench):
    bench.view["outerVlan"] = 5
    bench.attach()

    def carried(payloads, priority=0, egress=9, **header):
        sent = [trill(tag(1, priority), payload, egress=egress, **header) for payload in payloads]
        return bench.receive(*(frame[:12] + tag(5) + frame[12:] for frame in sent))

    def slots_and_lanes(arrived):
        return [(frame[22] >> 4 & 7, frame[14] >> 5) for frame in arrived]

    flows = [packet(port=1000 + flow) for flow in range(100)]
    first = slots_and_lanes(carried(flows))
    assert set(first) == {(0, lane) for lane in range(8)}
    assert slots_and_lanes(carried([packet(port=1000 + flow) for flow in range(100)])) == first
    assert len(set(slots_and_lanes(carried(flows, options=bits() + flow_id(5))))) == 1
    assert set(slots_and_lanes(carried(flows, priority=3))) == {(1, 3)}
    assert set(slots_and_lanes(carried(flows, egress=VIEW["nickname"]))) == {(1, 0)}
    assert {(frame[12:16], frame[36:40]) for frame in bench.send(*carried(flows))} == {(tag(5), tag(1))}

    bench.view["nickname"] = 2
    bench.report()
    assert sum(a == b for a, b in zip(first, slots_and_lanes(carried(flows)))) < 30


def test_programs_that_were_built_before_need_no_compiler(bench, tmp_path, monkeypatch):
    programs = tmp_path / "adapter.o"
    assert "there is no file" in bench.tool("attach", "--programs", programs, bench.near).stderr
    assert bench.tool("build", programs).returncode == 0
    for name in ("ip", "ethtool"):
        (tmp_path / name).symlink_to(shutil.which(name))
    with monkeypatch.context() as patch:
        patch.setenv("PATH", str(tmp_path))
        assert "clang is not installed" in bench.tool("attach", bench.near).stderr
        assert bench.tool("attach", "--programs", programs, bench.near).returncode == 0
    assert mark_of(bench) == SECRET


def test_a_frame_cut_anywhere_is_translated_whole_or_not_at_all(bench):
    bench.attach()
    whole = trill(tag(100) + tag(7), packet(), egress=9, options=bits(8) + flow_id(5))
    cuts = [whole[:length] for length in range(14, 60)]
    arrived = bench.receive(*cuts)
    carried = [frame for frame in arrived if frame not in cuts]
    assert [frame[12:] for frame in bench.send(*carried)] == [cut[12:] for cut in cuts if len(cut) >= 54]
    assert bench.report()["counters"]["trill_truncated"] == len(cuts) - len(arrived) == 6


def test_native_frames_pass_untouched_but_mpls_is_hidden_from_the_switch(bench):
    bench.attach()
    native = [frames.frame(STRANGER, ethertype=kind, tags=tags) for kind in (frames.IPV4, frames.LLC, 0x8848)
              for tags in ([], [5], [5, 6], [5, 6, 7])]
    mpls = [frames.frame(STRANGER, ethertype=0x8847, tags=tags) for tags in ([], [5], [5, 6])]
    assert bench.receive(*native) == native
    assert bench.send(*native, *mpls[:2]) == native + mpls[:2]
    assert bench.receive(*mpls) == [frame.replace(b"\x88\x47", b"\xff\xff", 1) for frame in mpls]
    assert bench.receive(frames.frame(STRANGER, ethertype=0xFFFF)) == []


def test_only_a_probe_that_must_go_to_the_controller_is_marked(bench):
    bench.attach()
    assert mark_of(bench) == SECRET
    assert bench.receive(probe("01:80:c2:00:00:41", [5]))[0][20:28].hex() == SECRET
    others = [probe(to) for to in ("03:54:52:49:4c:4c", frames.BROADCAST, MAC, "01:80:c2:00:00:10")]
    assert bench.receive(*others) == others


def test_the_probe_for_the_adapter_returns_with_the_mark_and_never_leaves(bench):
    bench.attach()
    sent, *others = [frames.ethernet(MAC, to, 0x88B6, bytes([1, kind]) + bytes(48), tags) for to, kind, tags in (
        ("01:80:c2:00:00:0e", 10, []), ("01:80:c2:00:00:0e", 0, []), ("01:80:c2:00:00:0e", 10, [5]), (PEER, 10, []))]

    def returned():
        arrived = []
        with Tap(os.getpid(), bench.near) as switch:
            assert bench.send(sent, *others) == others
            wait_for(lambda: arrived.extend(switch.read()) or arrived, "the probe to return")
        return arrived

    assert returned() == [sent[:16] + bytes.fromhex(SECRET) + sent[24:]]
    bench.tool("detach", "--timeout", "0", bench.near)
    assert returned() == [sent]


def test_on_a_lan_a_tree_takes_each_ingress_rbridge_from_one_sender(bench):
    senders = [{"root": root, "ingress": ingress, "mac": PEER if (root + ingress) % 2 else STRANGER}
               for root in range(7, 13) for ingress in range(2, 1002)]
    bench.view |= {"neighbours": [PEER, STRANGER], "checksSenders": True, "senders": senders,
                   "nextHops": {str(nickname): PEER for nickname in range(2, 1002)}}
    bench.attach()

    def passes(source, egress, ingress, multi=1):
        arrived = bench.receive(trill(tag(1), packet(), source, multi=multi, egress=egress, ingress=ingress))
        return [frame[20:22] for frame in arrived] == [b"\x88\x47"]

    for root, ingress, right, wrong in ((7, 2, PEER, STRANGER), (8, 2, STRANGER, PEER), (8, 1001, PEER, STRANGER)):
        assert passes(right, root, ingress) and not passes(wrong, root, ingress)
    assert not passes(PEER, 7, 1002)
    assert passes(STRANGER, 7, 2, multi=0)
    assert bench.report()["counters"] == {"from_wire": 4, "trill_reverse_path": 4}

    bench.view |= {"checksSenders": False, "senders": []}
    wait_for(lambda: passes(STRANGER, 7, 2), "the check to end")


def test_programs_without_a_map_of_senders_keep_working_and_are_reported(bench):
    bench.attach()
    older = Maps({name: number for name, number in State(bench.folder).adapters()[bench.near].programs.map_ids.items()
                  if name != "senders"})
    older.update(VIEW, SECRET, None)
    with pytest.raises(WireError, match="checks no sender"):
        older.update(VIEW | {"checksSenders": True, "senders": []}, SECRET, None)
    assert mark_of(bench) == SECRET


@pytest.mark.parametrize("outer_vlan, accepted", [(0, [0, 5]), (5, [5])])
def test_a_neighbour_may_tag_an_untagged_designated_vlan(bench, outer_vlan, accepted):
    bench.view |= {"outerVlan": outer_vlan, "designatedVlan": 5}
    bench.attach()
    frame = trill(tag(1), packet(), egress=9)
    assert [vlan for vlan in (0, 5, 6) if bench.receive(frame[:12] + tag(vlan) + frame[12:])] == accepted


def test_the_agent_follows_the_application(bench):
    bench.attach()
    carried = bench.receive(trill(tag(1, 6), packet(), egress=9), trill(tag(1, 6), packet(), egress=8, multi=1))
    bench.view |= {"outerVlan": 5, "neighbours": [PEER, STRANGER], "nextHops": {"9": STRANGER},
                   "treeRoots": {"1": 7, "2": 30}}
    wait_for(lambda: bench.send(carried[0])[0][12:16] == tag(5, 6), "the new Designated VLAN")
    unicast, multi = map(Ether, bench.send(*carried))
    assert (unicast.dst, multi[Trill].egress) == (STRANGER, 30)


def test_the_carriage_never_leaks_onto_a_lan(bench):
    bench.attach()
    carried = bench.receive(trill(tag(1), packet(), egress=9))
    bench.view |= {"neighbours": [PEER, STRANGER]}
    bench.report()
    assert bench.send(*carried) == []
    assert bench.report()["counters"]["dropped_no_next_hop"] == 1


def test_an_adapter_whose_lease_has_run_out_stops_marking(bench, monkeypatch):
    bench.attach()
    bench.status = 401
    state = State(bench.folder)
    wait_for(lambda: "HTTP 401" in (bench.folder / "agent.log").read_text(), "the agent to be refused")
    monkeypatch.setattr("onos_trill.wire.settings.LEASE_SECONDS", -1)
    state.adapters()[bench.near].update(VIEW)
    assert mark_of(bench) == "00" * 8
    bench.status = 503
    wait_for(lambda: mark_of(bench) == SECRET, "an agent that only lacks a controller to renew the lease")


def test_an_adapter_that_has_lost_one_program_is_removed_whole(bench):
    bench.attach()
    run("tc", "qdisc", "del", "dev", bench.near, "clsact")
    wait_for(lambda: mark_of(bench) == "00" * 8, "the mark to stop")
    assert bench.report() is None


def test_detach_withdraws_the_mark_and_waits_for_the_controller(bench):
    bench.attach()
    refused = bench.tool("detach", "--timeout", "0", bench.near)
    assert refused.returncode == 1 and "--force" in refused.stderr
    assert (bench.report()["state"], mark_of(bench)) == ("withdrawn", "00" * 8)

    bench.view["marked"] = False
    assert bench.tool("detach", bench.near).returncode == 0
    assert bench.report() is None and "xdp" not in run("ip", "link", "show", bench.near)
    assert run("tc", "filter", "show", "dev", bench.near, "egress") == ""


@pytest.mark.parametrize("fault, message", [
    (lambda bench: run("ip", "link", "set", bench.near, "mtu", 1500), "needs 1540"),
    (lambda bench: run("ip", "link", "del", bench.near), "there is no interface"),
    (lambda bench: bench.view.update(mac=STRANGER), "name the port"),
    (lambda bench: setattr(bench, "status", 403), "administrator's login"),
    (lambda bench: setattr(bench, "status", 503), "does not answer"),
], ids=["MTU", "interface", "port", "login", "no leader"])
def test_a_refusal_names_its_cause_and_changes_nothing(bench, fault, message):
    fault(bench)
    done = bench.tool("attach", bench.near)
    assert done.returncode == 1 and message in done.stderr
    assert not bench.folder.exists()


def test_the_records_are_for_root_alone(bench):
    bench.attach()
    assert {file.stat().st_mode & 0o777 for file in bench.folder.glob("*.json")} == {0o600}


def test_an_agent_of_the_first_release_can_read_the_record(bench):
    bench.attach()
    record = json.loads((bench.folder / f"{bench.near}.json").read_text())
    assert {*record, *record["application"]} == {"interface", "port", "application", "programs", "mark", "mark_above",
                                                 "urls", "user", "password"}
