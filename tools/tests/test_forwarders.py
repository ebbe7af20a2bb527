"""Appointed Forwarders and inhibition, counted in frames on a LAN that two switches share."""
import struct

import pytest

from trill_lab import frames
from trill_lab.capture import tshark
from trill_lab.system import wait_for

CAMPUS = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3], [s3, s1]]
    lans: {lan: {switches: [s1, s2]}}
    hosts: {near: lan, beside: lan, far: s3, local: s1}
    config:
      ports: {s1/lan: {vlans: "1-4"}, s2/lan: {vlans: "1-4"}}
"""
LAN_PORTS = ("s1/lan", "s2/lan")
ALL_IS_IS_RBRIDGES = "01:80:c2:00:00:41"
FOREIGN_NICKNAME = 999


def foreign_hello(campus, priority=0, claims=False, appoints=(), hears=(), holding=3):
    """A LAN Hello on VLAN 1 from the host "beside", laid out by RFC 7176 and not by the application."""
    def tlv(kind, value):
        return bytes([kind, len(value)]) + value

    system = bytes.fromhex("f00000000001")
    capabilities = tlv(1, struct.pack("!4H", 1, FOREIGN_NICKNAME, claims << 15 | 1, 1))
    if appoints:
        capabilities += tlv(3, b"".join(struct.pack("!3H", *appointment) for appointment in appoints))
    tlvs = (tlv(1, b"\1\0") + tlv(129, b"\xc0") + tlv(143, b"\0\0" + capabilities)
            + tlv(145, b"\xc0" + b"".join(b"\0\0\0" + frames.mac(mac) for mac in hears)))
    header = bytes.fromhex("831b01000f01000101") + system + struct.pack("!HHB", holding, 27 + len(tlvs), priority)
    return frames.ethernet(campus.mac("beside"), ALL_IS_IS_RBRIDGES, 0x22f4, header + system + b"\1" + tlvs)


def send(campus, host, *sent):
    with campus.tap(host) as tap:
        tap.send(*sent)


def port_view(campus, name):
    return campus.rest.items(f"ports?port={campus.port(name)}")[0]


def nickname(campus, switch):
    return next(each["nickname"] for each in campus.rest.items("rbridges") if each["device"] == campus.device(switch))


def forwarder(campus, port="s2/lan"):
    """What the link says of VLAN 1."""
    link, = campus.rest.items(f"links?port={campus.port(port)}")
    return link["forwarders"][0]


def wait_forwarder(campus, **expected):
    wait_for(lambda: expected.items() <= forwarder(campus).items(), lambda: f"{expected}: {forwarder(campus)}", 30)


def appoint(campus, port, vlans="1-4", **more):
    campus.rest.put("config?wait=true", campus.resolve(campus.topology.config | {
        "appointments": [{"port": port, "vlans": vlans} | more]}))


def wait_installed(campus):
    wait_for(lambda: not any(each["pending"] for each in campus.rest.items("installations")), "the switches", 30)


class TestOneLan:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        return start_shared_campus(CAMPUS)

    @pytest.fixture
    def campus(self, shared):
        appoint(shared, "s1/lan")
        wait_forwarder(shared, state="forwarding", port=shared.port("s1/lan"))
        wait_for(lambda: not shared.rest.items(f"links?port={shared.port('s1/lan')}")[0]["foreign"],
                 "the last test's foreign RBridge to expire", 30)
        shared.wait_ready()
        return shared

    @pytest.mark.long_on_kernel
    def test_twenty_handovers_and_a_failing_port_duplicate_nothing(self, campus, monkeypatch):
        if needed := campus.switches["s1"].settle_time:
            monkeypatch.setitem(campus.defaults, "settleTime", needed)
        with campus.stream("near", rate=500) as outbound, campus.stream("far", rate=500) as inbound:
            def flowing(port):
                wait_forwarder(campus, state="forwarding", port=campus.port(port))
                outbound.wait_flowing("far", "local")
                inbound.wait_flowing("near", "beside")

            for turn in range(1, 21):
                appoint(campus, LAN_PORTS[turn % 2])
                flowing(LAN_PORTS[turn % 2])
            campus.cut("s1/lan")
            flowing("s2/lan")
            campus.restore("s1/lan")
            flowing("s1/lan")

        assert [stream[host].duplicates for stream in (outbound, inbound) for host in campus.hosts] == [0] * 8
        assert outbound["near"].received == 0 and inbound["far"].received == 0
        # The LAN itself gives its other host one copy; a second would have come back from the campus.
        assert outbound["beside"].lost == 0

    def test_silent_stations_are_reached_both_ways_right_after_a_handover(self, campus):
        appoint(campus, "s2/lan")
        wait_forwarder(campus, state="forwarding", port=campus.port("s2/lan"))
        campus.wait_converged()

        station, = campus.rest.items(f"stations?mac={campus.mac('near')}")
        assert station["port"] == campus.port("s2/lan")
        # The bridge learned "far" towards s1, and only a frame from the new forwarder can turn it.
        for sender, receiver in (("near", "far"), ("far", "near")):
            frame = campus.frame(sender, receiver)
            assert campus.exchange(sender, frame) == {receiver: [frame]}

    def test_a_drained_rbridge_hands_over_and_takes_back(self, campus):
        campus.rest.post(f"rbridges/{campus.device('s1')}/drain?wait=true")
        wait_forwarder(campus, state="forwarding", port=campus.port("s2/lan"))
        campus.wait_converged()
        frame = campus.frame("near")
        assert campus.exchange("near", frame) == {host: [frame] for host in ("beside", "far", "local")}

        campus.rest.post(f"rbridges/{campus.device('s1')}/restore?wait=true")
        wait_forwarder(campus, state="forwarding", port=campus.port("s1/lan"))

    def test_tshark_reads_the_flags_and_appointments_of_our_hellos(self, campus):
        campus.rest.call("PATCH", "config?wait=true", {"appointments": [
            {"port": campus.port("s1/lan"), "vlans": "1-2"}, {"port": campus.port("s2/lan"), "vlans": "3-4"}]})
        campus.rest.call("PATCH", f"config/ports/{campus.port('s2/lan')}?wait=true", {"drbPriority": 100})
        campus.wait_converged()
        with campus.watch() as seen:
            wait_for(lambda: sum(b"\x22\xf4" in frame[12:18] for frame in seen["near"]) >= 14, "Hellos", 30)
            captured = seen["near"]

        prefix = "isis.hello."
        fields = ["vlan_flags.nickname", "vlan_flags.outer_vlan", "vlan_flags.af", "vlan_flags.tr", "priority",
                  "af.nickname", "af.start_vlan", "af.end_vlan"]
        rows = tshark(captured, *(prefix + field for field in fields), where="isis.hello")
        s1, s2 = (f"0x{nickname(campus, switch):04x}" for switch in ("s1", "s2"))
        assert {tuple(row.values()) for row in rows} == {
            (s1, "1", "1", "0", "64", "", "", ""), (s1, "2", "1", "0", "64", "", "", ""),
            (s2, "1", "0", "0", "100", s1, "1", "2"), (s2, "2", "0", "0", "100", "", "", ""),
            (s2, "3", "1", "0", "100", "", "", ""), (s2, "4", "1", "0", "100", "", "", "")}
        assert tshark(captured, "_ws.expert.message", where="_ws.malformed or _ws.expert.severity >= warning") == []

    def test_a_foreign_claim_shuts_the_gate_both_ways_and_nothing_else(self, campus):
        send(campus, "beside", foreign_hello(campus, claims=True, holding=12))
        wait_forwarder(campus, state="inhibited", timer="vlan")
        wait_installed(campus)

        for sender, witness in (("near", "beside"), ("far", "local")):
            # One frame for the switches, and one for the slow path.
            sent = [campus.frame(sender), campus.frame(sender, ethertype=frames.LLC)]
            arrived = campus.exchange(sender, *sent, witnesses=[witness])
            assert {host: sorted(copies) for host, copies in arrived.items()} == {witness: sorted(sent)}
        assert forwarder(campus)["state"] == "inhibited"
        wait_forwarder(campus, state="forwarding")

    def test_a_foreign_drb_appoints_and_revokes(self, campus):
        def rule(*appoints):
            send(campus, "beside", foreign_hello(campus, priority=127, appoints=appoints, holding=8))

        rule((nickname(campus, "s2"), 1, 1))
        wait_forwarder(campus, state="forwarding", port=campus.port("s2/lan"))
        wait_installed(campus)
        frame = campus.frame("far")
        assert campus.exchange("far", frame) == {host: [frame] for host in ("near", "beside", "local")}

        rule((12345, 1, 4094))
        wait_forwarder(campus, state="unserved")
        wait_installed(campus)
        frame = campus.frame("far")
        assert campus.exchange("far", frame, witnesses=["local"]) == {"local": [frame]}

    def test_the_operator_appoints_a_foreign_rbridge(self, campus):
        appoint(campus, "s1/lan", "1", nickname=FOREIGN_NICKNAME)
        ours = [port_view(campus, port)["mac"] for port in LAN_PORTS]
        with campus.watch() as seen:
            send(campus, "beside", foreign_hello(campus, hears=sorted(ours), holding=5))
            wait_forwarder(campus, state="foreign", nickname=FOREIGN_NICKNAME)
            record = struct.pack("!3H", FOREIGN_NICKNAME, 1, 1)
            wait_for(lambda: any(record in frame for frame in seen["beside"]), "the appointment in a Hello", 10)

    def test_a_station_that_repeats_or_alters_our_hellos_changes_nothing_elsewhere(self, campus):
        with campus.watch() as seen:
            wait_for(lambda: any(frame[12:14] == b"\x22\xf4" for frame in seen["far"]), "a Hello", 10)
            genuine = next(frame for frame in seen["far"] if frame[12:14] == b"\x22\xf4")
        priority = 14 + 19
        before = port_view(campus, "s1/local")["counters"]
        send(campus, "local", genuine[:priority] + b"\x7f" + genuine[priority + 1:], genuine[:40])

        def counted(name):
            return port_view(campus, "s1/local")["counters"].get(name, 0) - before.get(name, 0)

        wait_for(lambda: (counted("hello_forged"), counted("malformed")) == (1, 1), "both to be counted", 10)
        assert port_view(campus, "s1/local")["link"] == campus.port("s1/local")
        frame = campus.frame("local")
        assert campus.exchange("local", frame) == {host: [frame] for host in ("near", "beside", "far")}


@pytest.mark.long_on_kernel
def test_a_new_root_on_a_bridge_that_runs_stp_inhibits_its_lan(start_campus):
    campus = start_campus("""
        switches: [s1, s2]
        trunks: [[s1, s2]]
        lans: {lan: {switches: [s1, s2], stp: true}}
        hosts: {near: lan, far: s1, other: s2}
        config: {rootChangeInhibition: 8}
    """)
    wait_for(lambda: all("rootBridge" in port_view(campus, port) for port in LAN_PORTS), "BPDUs", 10)

    campus.run("lan", "ip", "link", "set", "lan", "type", "bridge", "priority", 4096)
    wait_forwarder(campus, state="inhibited", timer="root_change")
    wait_installed(campus)
    frame = campus.frame("far")
    assert campus.exchange("far", frame, witnesses=["other"]) == {"other": [frame]}
    assert port_view(campus, "s1/lan")["rootBridge"].startswith("1000.")

    campus.wait_ready()
    frame = campus.frame("far")
    assert campus.exchange("far", frame) == {"near": [frame], "other": [frame]}


def test_two_ports_of_one_switch_share_the_vlans_of_their_lan(start_campus):
    campus = start_campus("""
        switches: [s1]
        lans: {lan: {switches: [s1, s1]}}
        hosts: {near: lan, far: s1}
        config:
          ports: {s1/1: {vlans: "1-2"}, s1/2: {vlans: "1-2"}, s1/far: {vlans: "1-2"}}
    """)

    assert sorted(port_view(campus, port)["forwarding"] for port in ("s1/1", "s1/2")) == ["1", "2"]
    for sender, receiver in (("near", "far"), ("far", "near")):
        sent = [campus.frame(sender), campus.frame(sender, tags=[2])]
        assert {host: sorted(copies) for host, copies in campus.exchange(sender, *sent).items()} == {
            receiver: sorted(sent)}


def test_joining_two_live_lans_loops_only_until_their_forwarders_meet(start_campus):
    campus = start_campus("""
        switches: [s1, s2]
        trunks: [[s1, s2]]
        lans: {one: {switches: [s1]}, two: {switches: [s2], lans: [one]}}
        hosts: {left: one, right: two, far: s1}
    """, down=["two/one"])
    assert [forwarder(campus, port)["port"] for port in ("s1/one", "s2/two")] == [
        campus.port("s1/one"), campus.port("s2/two")]

    campus.restore("two/one")
    send(campus, "far", campus.frame("far"))
    wait_for(lambda: port_view(campus, "s1/one")["link"] == port_view(campus, "s2/two")["link"], "one link", 10)
    campus.wait_ready()

    frame = campus.frame("far")
    assert campus.exchange("far", frame) == {"left": [frame], "right": [frame]}
