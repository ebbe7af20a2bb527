"""Bonded servers. The bonds are Open vSwitch's, and with "--datapath=kernel" those of Linux's bonding driver."""
import threading
from contextlib import ExitStack, contextmanager
from urllib.parse import urlencode

import pytest

from attachment import (EDGE, FOREVER, counts, floods, flows, lag, member_states, once_each, station, tally,
                        wait_aggregated, wait_station)
from isolation import BLUE, RED, give, port_view
from trill_lab import foreign, frames
from trill_lab.system import wait_for

BONDS = {"two": (["s1", "s2"], "lacp"), "one": (["s1", "s1"], "lacp"), "static": (["s1", "s2"], "static"),
         "backup": (["s1", "s2"], "active-backup")}
AGGREGATED = ["two", "one", "static"]
SINGLES = {"h1": "s1", "h2": "s2", "h3": "s3"}
STRANGERS = {"blue1": "s1", "blue3": "s3"}
RATE = 50

each_bond = pytest.mark.parametrize("bond", AGGREGATED)


def give_ports(campus, moved=()):
    """Red has every port but the strangers' and those that are `moved` to blue."""
    red = [port for host in [*BONDS, *SINGLES] for port in campus.members(host) if port not in moved]
    blue = [port for host in STRANGERS for port in campus.members(host)]
    for tenant, vlan, ports in (("blue", BLUE, blue), ("red", RED, red), ("blue", BLUE, [*blue, *moved])):
        give(campus, tenant, vlan, untagged=ports)


def assert_flooded_once(campus, sender):
    """Counts on the legs too, since a bond may discard a second copy or its own frame."""
    origin = sender.partition("/")[0]
    sent = floods(campus, sender)
    arrived = campus.exchange(sender, *sent, ports=[leg for bond in AGGREGATED for leg in campus.legs(bond)])
    wanted = {host: tally(sent) for host in campus.topology.peers(sender)}
    assert {host: tally(arrived[host]) for host in arrived.keys() & campus.hosts} == wanted, sender
    for bond in AGGREGATED:
        on_legs = tally(copy for leg in campus.legs(bond) for copy in arrived.get(leg, []))
        assert on_legs == ({} if bond == origin else tally(sent)), f"from {sender} on the legs of {bond}"


def legs_to(campus, sender, bond):
    """Sends many flows to the bond's station. Each must arrive once, and nowhere else. Returns the legs they took."""
    sent = flows(campus, sender, bond)
    arrived = campus.exchange(sender, *sent, ports=campus.legs(bond))
    behind = arrived.pop(bond, [])
    assert tally(copy for copies in arrived.values() for copy in copies) == tally(sent), list(arrived)
    assert tally(behind) == tally(sent)
    return sorted(arrived)


@contextmanager
def posing(campus, host, actor):
    """While the block runs, the host speaks LACP as this actor, and agrees to all that the campus says."""
    stopped = threading.Event()

    def speak():
        partner = bytes(15)
        for _ in range(1000):
            partner = [partner, *filter(None, map(foreign.lacp_actor, tap.read()))][-1]
            tap.send(foreign.lacpdu(campus.mac(host), actor, partner))
            if stopped.wait(0.2):
                return

    with campus.tap(host) as tap, ExitStack() as stack:
        thread = threading.Thread(target=speak, daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(stopped.set)
        yield


@pytest.mark.long_on_kernel
class TestBonds:
    @pytest.fixture(scope="class")
    def campus(self, request, start_shared_campus):
        driver = "linux" if request.config.getoption("datapath") == "kernel" else "ovs"
        campus = start_shared_campus({
            "switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s1"]],
            "hosts": {**{name: {"at": at, "bond": mode, "driver": driver} for name, (at, mode) in BONDS.items()},
                      **SINGLES, **{name: {"at": at, "tenant": "blue"} for name, at in STRANGERS.items()}},
            "config": {"ports": {
                **{f"{at}/{host}": EDGE for host, at in (SINGLES | STRANGERS).items()},
                "s1/backup": EDGE, "s2/backup": EDGE, "s1/static": {"lag": "db"}, "s2/static": {"lag": "db"}}}},
            wait=False)
        give_ports(campus)
        wait_aggregated(campus, *AGGREGATED)
        campus.wait_ready()
        for host in [*BONDS, *SINGLES]:
            campus.teach(host, campus.mac(host))
        campus.settle()
        return campus

    @pytest.fixture
    def without_timers(self, campus):
        """The LACP members are not edge ports, and yet need not listen again."""
        campus.change({"holdingTime": FOREVER})
        yield
        campus.change({})

    def test_each_bond_is_one_aggregation_with_one_partner(self, campus):
        assert sorted(sorted(member["port"] for member in each["members"]) for each in campus.rest.items("lags")) == \
            sorted(sorted(map(campus.port, campus.members(bond))) for bond in AGGREGATED)
        assert lag(campus, "static")["name"] == "db"
        for bond in ("two", "one"):
            assert lag(campus, bond)["partner"].lower() == campus.mac(bond)
            assert len(campus.bonds[bond].partners()) == 1
        assert campus.rest.get("status")["problems"] == []
        assert campus.rest.get("tenants/red")["health"] == "healthy"

    @each_bond
    def test_unicast_uses_every_member_in_both_directions(self, campus, bond):
        assert legs_to(campus, "h3", bond) == campus.legs(bond)
        for sender in ("h1", "h2", *(other for other in AGGREGATED if other != bond)):
            assert legs_to(campus, sender, bond)
        sent = flows(campus, bond, "h3")
        arrived = campus.exchange(bond, *sent, ports=campus.members(bond))
        assert arrived.keys() == {"h3", *campus.members(bond)}
        assert tally(arrived["h3"]) == tally(sent)

    @pytest.mark.parametrize("sender", [*SINGLES, *(f"{bond}/{leg}" for bond in AGGREGATED for leg in (1, 2))])
    def test_each_flood_arrives_once_and_never_returns(self, campus, sender):
        assert_flooded_once(campus, sender)

    @each_bond
    def test_a_station_that_speaks_on_both_legs_does_not_move(self, campus, bond):
        address, legs = frames.new_mac(), campus.legs(bond)
        campus.teach(bond, address)
        for leg in legs * 4:
            sent = [frames.announcement(address, frames.ARP), campus.frame(address, "h3")]
            assert counts(campus, leg, *sent, ports=legs) == once_each(campus, bond) | {"h3": 2}
        learned = station(campus, address)
        assert (learned["lag"], learned["moves"], learned["damped"]) == (lag(campus, bond)["name"], 0, False)
        # A frame from the bond to one of its own stations is dropped.
        assert counts(campus, legs[0], campus.frame(bond, address), ports=legs) == {}

    @each_bond
    def test_frames_go_where_the_trace_says(self, campus, bond):
        def delivered(port, source, destination):
            answer = campus.rest.get("trace?" + urlencode({
                "port": campus.port(port), "source": campus.mac(source), "destination": campus.mac(destination)}))
            return {end["port"] for end in answer["delivered"]}

        member = dict(zip(campus.legs(bond), map(campus.port, campus.members(bond))))
        assert delivered("s3/h3", "h3", bond) == set(member.values())
        for sender, port in [*((host, campus.members(host)[0]) for host in SINGLES),
                             *zip(campus.legs(bond), campus.members(bond))]:
            arrived = campus.exchange(sender, campus.frame(sender), ports=campus.legs(bond))
            assert delivered(port, sender, frames.BROADCAST) & set(member.values()) == {
                member[leg] for leg in arrived.keys() & member}, sender

    @each_bond
    def test_a_member_that_goes_and_returns_duplicates_nothing(self, campus, without_timers, bond):
        """The member is the designated forwarder, whose loss changes the most."""
        legs, members = campus.legs(bond), campus.members(bond)
        designated, = (member["port"] for member in lag(campus, bond)["members"] if member["designated"])
        kept = int(campus.port(members[0]) == designated)
        lost = members[1 - kept]
        with ExitStack() as stack:
            inbound = [stack.enter_context(campus.stream(sender, destination, RATE, flows=16, ports=legs))
                       for sender, destination in (("h1", frames.BROADCAST), ("h2", frames.BROADCAST),
                                                   ("h3", frames.BROADCAST), ("h3", bond))]
            outbound = stack.enter_context(campus.stream(bond, rate=RATE, flows=16, ports=legs))
            campus.cut(lost)
            campus.bonds[bond].wait_sending(kept + 1)
            wait_for(lambda: port_view(campus, lost)["role"] == "down", "the port to be down")
            campus.settle()
            assert legs_to(campus, "h3", bond) == [legs[kept]]
            for sender in (*SINGLES, bond):
                assert_flooded_once(campus, sender)
            campus.restore(lost)
            wait_aggregated(campus, bond)
            assert legs_to(campus, "h3", bond) == legs
            for stream in inbound:
                stream.wait_flowing(bond, count=5)
        assert [stream.together(*legs).duplicates for stream in inbound] == [0] * 4
        assert [stream[host].duplicates for stream in (*inbound, outbound) for host in SINGLES] == [0] * 15
        assert outbound["h3"].received
        assert outbound.together(*legs).received == 0
        assert station(campus, bond)["moves"] == 0

    @pytest.mark.parametrize("switch, kept", [("s1", 2), ("s2", 1)])
    def test_a_drain_loses_no_unicast(self, campus, without_timers, switch, kept):
        bonds, path = ("two", "static"), f"rbridges/{campus.device(switch)}"
        with ExitStack() as stack:
            streams = {(sender, receiver): stack.enter_context(campus.stream(sender, receiver, 2 * RATE, flows=16))
                       for bond in bonds for sender, receiver in (("h3", bond), (bond, "h3"))}
            campus.rest.post(f"{path}/drain?wait=true")
            stack.callback(campus.rest.post, f"{path}/restore")
            campus.bonds["two"].wait_sending(kept)
            campus.settle()
            for bond in bonds:
                assert member_states(campus, bond)[2 - kept] != "distributing"
                assert legs_to(campus, "h3", bond) == [f"{bond}/{kept}"]
            # This bond has no member elsewhere.
            assert legs_to(campus, "h3", "one") == campus.legs("one")
            campus.rest.post(f"{path}/restore?wait=true")
            wait_aggregated(campus, *AGGREGATED)
        seen = {pair: stream[pair[1]] for pair, stream in streams.items()}
        assert all(each.received and (each.lost, each.duplicates) == (0, 0) for each in seen.values()), seen

    def test_a_silent_server_gets_its_frames_when_its_primary_leg_returns(self, campus, without_timers):
        primary, second = campus.members("backup")
        for change, leg, port in ((campus.cut, 2, second), (campus.restore, 1, primary)):
            change(primary)
            campus.bonds["backup"].wait_sending(leg)
            # Only the bond's own announcement tells of the change.
            wait_station(campus, "backup", port)
            assert legs_to(campus, "h3", "backup") == [f"backup/{leg}"]

    @pytest.mark.parametrize("stranger", STRANGERS)
    def test_an_lacpdu_that_another_tenant_forges_gains_nothing(self, campus, stranger):
        """The stranger poses as a further leg of red's bond, and then as its first leg."""
        with campus.tap(campus.members("two")[0]) as tap:
            real, = wait_for(lambda: [actor for actor in map(foreign.lacp_actor, tap.read()) if actor][:1], "an LACPDU")
        before = lag(campus, "two")
        posed = [campus.frame("two"), campus.frame("two", "h3")]
        for actor in (real[:12] + b"\0\x09" + real[14:], real):
            with posing(campus, stranger, actor), campus.watch() as seen:
                wait_for(lambda: [member for member in lag(campus, stranger)["members"]
                                  if (member["state"], member.get("partnerPort")) == ("distributing", actor[13])],
                         lambda: f"the campus to believe {stranger}: {campus.rest.items('lags')}")
                campus.settle()
                seen.taps[stranger].send(*posed)
                assert legs_to(campus, "h3", "two") == campus.legs("two")
                for sender in ("h1", "h3"):
                    assert_flooded_once(campus, sender)
                assert [host for host in [*BONDS, *SINGLES] if seen.copies(host, *posed)] == []
                assert lag(campus, "two") == before and campus.bonds["two"].sending() == [1, 2]
        campus.cut(stranger)
        wait_for(lambda: port_view(campus, campus.members(stranger)[0])["role"] == "down", "the port to be down")
        campus.restore(stranger)
        assert campus.rest.get("tenants/red")["health"] == "healthy"

    @pytest.mark.parametrize("bond", ["two", "static"])
    def test_legs_of_different_tenants_are_reported_and_join_nothing(self, campus, bond):
        legs, members = campus.legs(bond), campus.members(bond)
        give_ports(campus, moved=members[1:])
        try:
            wait_for(lambda: [problem for problem in campus.rest.get("status")["problems"]
                              if problem["code"] == "lag-mismatch"
                              and problem["subject"].split()[0] in map(campus.port, members)],
                     lambda: f"lag-mismatch: {campus.rest.get('status')}")
            campus.settle()
            assert {campus.rest.get(f"tenants/{name}")["health"] for name in ("red", "blue")} != {"healthy"}
            with campus.watch(*legs) as seen:
                red = [*floods(campus, "h3"), *flows(campus, "h3", bond), *floods(campus, legs[0])]
                blue = [*floods(campus, "blue3"), *floods(campus, legs[1])]
                for sender, sent in (("h3", red[:-4]), (legs[0], red[-4:]), ("blue3", blue[:4]), (legs[1], blue[4:])):
                    seen.taps[sender].send(*sent)
                for sender, witness in (("h1", "h3"), ("h2", "h3"), ("h3", "h2"), ("h3", "h1")):
                    campus.fence(sender, [witness], watch=seen)
                campus.fence("blue3", watch=seen)
                assert [name for name in (*STRANGERS, legs[1]) if seen.copies(name, *red)] == []
                assert [name for name in (*SINGLES, legs[0]) if seen.copies(name, *blue)] == []
        finally:
            give_ports(campus)
        wait_aggregated(campus, bond)
        assert_flooded_once(campus, "h3")
