"""Appointed Forwarders and inhibition, counted in frames on a LAN that two switches share."""
import os
import signal
import struct
import time

import pytest

from trill_lab import foreign, frames
from trill_lab.capture import tshark
from trill_lab.system import wait_for

CAMPUS = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3], [s3, s1]]
    lans: {lan: {switches: [s1, s2]}}
    hosts: {near: lan, beside: lan, far: s3, local: s1}
    config:
      ports: {s1/lan: {vlans: "1-4"}, s2/lan: {vlans: "1-4"}, s3/far: {vlans: "1-5"}}
"""
LAN_PORTS = ("s1/lan", "s2/lan")
ALL_IS_IS_RBRIDGES = "01:80:c2:00:00:41"
FOREIGN_NICKNAME = 999


def foreign_hello(campus, priority=0, claims=False, appoints=(), hears=(), holding=3, vlan=1, rbridge=1, port=1):
    """A LAN Hello from one port of one foreign RBridge, laid out by RFC 7176 and not by the application.

    The Designated VLAN is 1. The first port of the first RBridge has the address of the host "beside".
    """
    def tlv(kind, value):
        return bytes([kind, len(value)]) + value

    system = bytes.fromhex(f"f000000000{rbridge:02x}")
    source = campus.mac("beside") if rbridge == port == 1 else f"02:ff:00:00:{rbridge:02x}:{port:02x}"
    capabilities = tlv(1, struct.pack("!4H", port, FOREIGN_NICKNAME + rbridge - 1, claims << 15 | vlan, 1))
    if appoints:
        capabilities += tlv(3, b"".join(struct.pack("!3H", *appointment) for appointment in appoints))
    tlvs = (tlv(1, b"\1\0") + tlv(129, b"\xc0") + tlv(143, b"\0\0" + capabilities)
            + tlv(145, b"\xc0" + b"".join(b"\0\0\0" + frames.mac(mac) for mac in hears)))
    header = bytes.fromhex("831b01000f01000101") + system + struct.pack("!HHB", holding, 27 + len(tlvs), priority)
    return frames.ethernet(source, ALL_IS_IS_RBRIDGES, 0x22f4, header + system + b"\1" + tlvs, [vlan] * (vlan != 1))


def has_appointments(frame):
    """Whether it is a LAN Hello with an Appointed Forwarders sub-TLV."""
    pdu = foreign.pdu_of(frame)
    return bool(pdu) and pdu[4] == foreign.LAN_HELLO and any(
        3 in dict(foreign.tlvs(value[2:])) for kind, value in foreign.tlvs(pdu[pdu[1]:]) if kind == 143)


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
    campus.wait_caches()


def announce(campus, *hellos):
    """Sends foreign Hellos on the LAN, and waits until both switches do what follows from them."""
    def heard():
        return [port_view(campus, port)["counters"].get("hello_foreign", 0) for port in LAN_PORTS]

    expected = [count + len(hellos) for count in heard()]
    send(campus, "beside", *hellos)
    wait_for(lambda: heard() == expected, "both ports to hear the Hellos")
    wait_installed(campus)


def passing(campus, receiver="near"):
    """The VLAN of each copy that the receiver gets, when "far" broadcasts once in each of its VLANs."""
    sent = {vlan: campus.frame("far", tags=[vlan]) for vlan in range(1, 6)}
    copies = campus.exchange("far", *sent.values(), witnesses=["local"]).get(receiver, [])
    return [vlan for vlan, frame in sent.items() for copy in copies if frames.tokens(copy) == frames.tokens(frame)]


def wait_passing(campus, *vlans, receiver="near"):
    wait_for(lambda: passing(campus, receiver) == list(vlans),
             lambda: f"VLANs {vlans} to pass, and not {passing(campus, receiver)}")


def seconds_until(action, *conditions):
    """For each condition, the time from the action until it was seen to hold. A slow machine only adds to it."""
    start, seconds = time.monotonic(), {}
    action()

    def all_seen():
        seconds.update({each: time.monotonic() - start for each in conditions if each not in seconds and each()})
        return len(seconds) == len(conditions)

    wait_for(all_seen, "the timers to expire")
    return [seconds[each] for each in conditions]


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
        monkeypatch.setattr(campus, "defaults", campus.defaults | campus.settle_time())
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
        campus.settle()

        station, = campus.rest.items(f"stations?mac={campus.mac('near')}")
        assert station["port"] == campus.port("s2/lan")
        # The bridge learned "far" towards s1, and only a frame from the new forwarder can turn it.
        for sender, receiver in (("near", "far"), ("far", "near")):
            frame = campus.frame(sender, receiver)
            assert campus.exchange(sender, frame) == {receiver: [frame]}

    def test_a_drained_rbridge_hands_over_and_takes_back(self, campus):
        campus.rest.post(f"rbridges/{campus.device('s1')}/drain?wait=true")
        wait_forwarder(campus, state="forwarding", port=campus.port("s2/lan"))
        campus.settle()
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
        def rule(*appoints, holding=120):
            send(campus, "beside", foreign_hello(campus, priority=127, appoints=appoints, holding=holding))

        try:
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
        finally:
            rule(holding=1)

    @pytest.mark.long_on_kernel
    def test_only_the_winning_port_appoints_and_only_on_the_designated_vlan(self, campus):
        s1 = nickname(campus, "s1")
        drb, second_port, other = {"priority": 100}, {"priority": 99, "port": 2}, {"priority": 90, "rbridge": 2}

        def hello(sender, *appoints, holding=120, **more):
            return foreign_hello(campus, appoints=appoints, holding=holding, **sender | more)

        try:
            announce(campus, hello(drb))
            wait_passing(campus)
            announce(campus, hello(drb, (s1, 3, 4094)))
            wait_passing(campus, 3, 4)
            for ignored in (hello(drb), hello(drb, (s1, 1, 1), vlan=2), hello(second_port, (s1, 1, 1)),
                            hello(other, (s1, 1, 1))):
                announce(campus, ignored)
                assert port_view(campus, "s1/lan")["forwarding"] == "3-4"
                assert passing(campus) == [3, 4]
            announce(campus, hello(drb, (s1, 2, 3)))
            wait_passing(campus, 2, 3)
            announce(campus, hello(other, priority=110))
            wait_passing(campus)
        finally:
            send(campus, "beside", *(hello(sender, holding=1) for sender in (drb, second_port, other)))

    @pytest.mark.long_on_kernel
    def test_a_claim_outlasts_an_appointment_and_a_new_drb_waits_to_forward_and_to_appoint(self, campus):
        def drb(holding, **more):
            return foreign_hello(campus, priority=100, holding=holding, **more)

        def leave():
            send(campus, "beside", drb(1))

        appointment = drb(120, appoints=[(nickname(campus, "s1"), 2, 2)])
        try:
            announce(campus, drb(120))
            wait_passing(campus)
            claimed, = seconds_until(lambda: send(campus, "beside", drb(2, claims=True, vlan=2), appointment),
                                     lambda: passing(campus) == [2])
            with campus.watch() as seen:
                forwards, appoints = seconds_until(leave, lambda: 1 in passing(campus),
                                                   lambda: any(map(has_appointments, seen["near"])))
        finally:
            leave()
        assert claimed >= 2
        assert min(forwards, appoints) >= campus.holding_time()

    @pytest.mark.long_on_kernel
    def test_a_newly_enabled_vlan_waits_and_a_claim_shuts_its_own_vlan_alone(self, campus):
        config = campus.topology.config
        enabled = config | {"ports": config["ports"] | {port: {"vlans": "1-5"} for port in LAN_PORTS}}
        waited, = seconds_until(lambda: campus.configure(enabled), lambda: 5 in passing(campus))
        assert waited >= campus.holding_time()

        # No other test enables VLAN 5 on the LAN, so none waits for this timer.
        announce(campus, *(foreign_hello(campus, claims=True, vlan=5, holding=seconds) for seconds in (120, 1)))
        wait_for(lambda: not campus.rest.items(f"links?port={campus.port('s1/lan')}")[0]["foreign"],
                 "the shorter Holding Time to pass")
        wait_passing(campus, 1, 2, 3, 4)

    @pytest.mark.long
    def test_a_change_of_drb_among_our_ports_moves_no_vlan(self, campus):
        campus.change({})
        before = [port_view(campus, port)["forwarding"] for port in LAN_PORTS]
        with campus.stream("far") as stream:
            for port in LAN_PORTS:
                campus.change({"ports": {port: {"vlans": "1-4", "drbPriority": 100}}})
                assert campus.rest.items(f"links?port={campus.port(port)}")[0]["drb"] == campus.port(port)
                assert [port_view(campus, each)["forwarding"] for each in LAN_PORTS] == before
                stream.wait_flowing("near")
        assert (stream["near"].lost, stream["near"].duplicates) == (0, 0)

    @pytest.mark.long
    @pytest.mark.parametrize("mode", ["trunk", "p2p"])
    def test_a_trunk_or_point_to_point_port_passes_no_native_frame(self, campus, mode):
        config = campus.topology.config
        campus.configure(config | {"ports": config["ports"] | {port: {"mode": mode} for port in LAN_PORTS}})
        wait_passing(campus)
        # By then, a port that served stations would have opened.
        with campus.watch() as seen:
            wait_for(lambda: sum(frame[12:14] == b"\x22\xf4" for frame in seen["near"]) >= 12, "Hellos")
        assert passing(campus) == []
        frame = campus.frame("near")
        assert campus.exchange("near", frame, witnesses=["beside"]) == {"beside": [frame]}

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

    looping = campus.frame("far")
    onos = [node.pid for node in campus.controller.running]
    with campus.watch() as seen:
        def loops():
            """Only a loop brings a frame back to its sender."""
            seen.taps["far"].send(looping)
            return seen.copies("far", looping)

        # While the controller is paused, the forwarders cannot meet.
        try:
            for pid in onos:
                os.kill(pid, signal.SIGSTOP)
            campus.restore("two/one")
            wait_for(loops, "the frame to loop", 10, 0.05)
        finally:
            for pid in onos:
                os.kill(pid, signal.SIGCONT)
    wait_for(lambda: port_view(campus, "s1/one")["link"] == port_view(campus, "s2/two")["link"], "one link")
    campus.wait_ready()

    frame = campus.frame("far")
    with campus.watch() as seen:
        assert campus.exchange("far", frame) == {"left": [frame], "right": [frame]}
        assert [len(seen.copies(host, looping)) for host in campus.hosts] == [0, 0, 0]


@pytest.mark.long
def test_a_timer_passes_to_a_port_that_joins_the_lan_and_stays_when_it_leaves(start_campus):
    campus = start_campus("""
        switches: [s1]
        lans: {one: {switches: [s1]}, two: {switches: [s1], lans: [one]}}
        hosts: {beside: one, near: two, far: s1, local: s1}
        config:
          ports: {s1/one: {vlans: "1-2"}, s1/two: {vlans: "1-2"}, s1/far: {vlans: "1-2"}}
    """, down=["two/one"])

    def joined():
        return port_view(campus, "s1/one")["link"] == port_view(campus, "s1/two")["link"]

    send(campus, "beside", foreign_hello(campus, claims=True, vlan=2, holding=600), foreign_hello(campus, holding=1))
    wait_passing(campus, 1, receiver="beside")
    wait_passing(campus, 1, 2)

    campus.restore("two/one")
    wait_for(joined, "one link")
    wait_passing(campus, 1)
    campus.cut("two/one")
    wait_for(lambda: not joined(), "two links")
    for host in ("near", "beside"):
        wait_passing(campus, 1, receiver=host)
    link, = campus.rest.items(f"links?port={campus.port('s1/two')}")
    assert link["forwarders"][1]["secondsLeft"] > 60
