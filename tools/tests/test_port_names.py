"""A tenant keeps its guest's tap under any number, and no other interface gets the tap's place."""
import pytest
from isolation import RED, both_paths, port_view, reach, wait_forwarding

from trill_lab.system import wait_for

#: The guests' taps open at once, so one that was bound late would leak. The stranger's is in VLAN 1.
CAMPUS = {
    "switches": ["s1", "s2"],
    "trunks": [["s1", "s2"]],
    "hosts": {"guest": {"at": "s1", "tap": "vnet0"}, "late": {"at": "s1", "tap": "vnet1"},
              "stranger": {"at": "s1", "tap": "other0"}, "red": "s2", "plain1": "s1", "plain2": "s2"},
    "config": {"holdingTime": 2, "rbridges": {"s1": {"name": "leaf1"}}, "ports": {"s1/vnet*": {"edge": True}}},
}
APPLICATION = "/onos/v1/applications/org.onosproject.trill/active"


def give_red(campus, *ports):
    campus.rest.put("tenants/red?wait=true", {"endpoints": [
        {"port": port, "vlan": RED, "untagged": True} for port in (campus.port("s2/red"), *ports)]})


def number(campus, host):
    return int(port_view(campus, f"s1/{host}")["port"].rsplit("/", 1)[1])


def wait_port(campus, host, port_number, vlans):
    """Waits until the host's tap has this number, and passes just these VLANs."""
    def views():
        return campus.rest.items(f"ports?port={campus.port(f's1/{host}')}")

    wait_for(lambda: [view["port"] for view in views()] == [f"{campus.device('s1')}/{port_number}"], views)
    wait_forwarding(campus, vlans, f"s1/{host}")


def heard(campus, sender):
    """Counts the copies of two of red's broadcasts, one on each path, at the hosts that get any."""
    witness = "guest" if sender == "red" else "red"
    with campus.watch() as seen:
        sent = both_paths(campus, sender)
        seen.taps[sender].send(*sent)
        campus.fence(sender, [witness], watch=seen)
        campus.fence("plain1", ["plain2"], watch=seen)
        return {host: count for host in campus.hosts if (count := len(seen.copies(host, *sent)))}


def codes(campus):
    return [problem["code"] for problem in campus.rest.get("status")["problems"]]


def received(stream):
    return {host for host in CAMPUS["hosts"] if stream[host].copies}


@pytest.mark.long
def test_taps_that_exchange_their_numbers_in_a_restart_keep_their_tenants(start_campus):
    campus = start_campus(CAMPUS, wait=False, down=["s1/late"])
    give_red(campus, "leaf1/vnet0")
    campus.cleanup.callback(campus.rest.request, "DELETE", "tenants/red")
    campus.wait_converged(trunks=1)
    wait_forwarding(campus, RED, "s1/guest", "s2/red")
    with campus.stream("red", rate=50, witnesses=["guest"]) as of_red, \
            campus.stream("plain2", rate=50, witnesses=["stranger"]) as of_plain:
        campus.switches["s1"].stop()
        numbers = [campus.network.remove_tap(host) for host in ("guest", "stranger")]
        for host, new in zip(("stranger", "guest"), numbers):
            campus.network.add_tap(host, new)
        campus.switches["s1"].start()
        wait_port(campus, "guest", numbers[1], RED)
        wait_port(campus, "stranger", numbers[0], 1)
    assert (received(of_red), received(of_plain)) == ({"guest"}, {"plain1", "stranger"})
    assert heard(campus, "guest") == {"red": 2}


@pytest.mark.needs_ovs("BMv2 cannot remove or renumber a port while it runs")
class TestTaps:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        campus.network.remove_tap("late")
        give_red(campus, "leaf1/vnet0")
        campus.cleanup.callback(campus.rest.request, "DELETE", "tenants/red")
        campus.wait_converged(trunks=1)
        return campus

    @pytest.fixture
    def campus(self, shared):
        give_red(shared, "leaf1/vnet0")
        wait_forwarding(shared, RED, "s1/guest", "s2/red")
        wait_forwarding(shared, 1, "s1/stranger", "s1/plain1", "s2/plain2")
        return shared

    def test_a_tap_returns_to_its_tenant_and_a_stranger_with_its_number_stays_out(self, campus):
        old = number(campus, "guest")
        with campus.stream("red", witnesses=["guest"]) as of_red, \
                campus.stream("plain2", witnesses=["stranger"]) as of_plain:
            campus.network.remove_tap("guest")
            campus.network.remove_tap("stranger")
            wait_for(lambda: not campus.rest.items(f"ports?port=leaf1/{old}"), "the tap to go")
            campus.settle()
            campus.network.add_tap("stranger", old)
            new = campus.network.add_tap("guest")
            wait_port(campus, "guest", new, RED)
            wait_port(campus, "stranger", old, 1)
        assert new != old
        assert (received(of_red), received(of_plain)) == ({"guest"}, {"plain1", "stranger"})
        assert heard(campus, "guest") == {"red": 2}
        assert reach(campus, "stranger", *both_paths(campus, "stranger"), fence=["stranger", "plain1", "plain2"]) \
            == {"plain1": 2, "plain2": 2}
        assert codes(campus) == []

    def test_a_name_is_configured_before_its_port_exists(self, campus):
        give_red(campus, "leaf1/vnet0", "leaf1/vnet1")
        assert campus.rest.get("tenants/red")["healthReason"] == "leaf1/vnet1 does not exist on its switch"
        with campus.stream("plain2", witnesses=["plain1"]) as of_plain, \
                campus.stream("late", witnesses=["red"]) as of_late:
            wait_port(campus, "late", campus.network.add_tap("late"), RED)
        assert (received(of_late), received(of_plain)) == ({"red", "guest"}, {"plain1", "stranger"})
        assert heard(campus, "red") == {"guest": 2, "late": 2}
        assert campus.rest.get("tenants/red")["health"] == "healthy"

        give_red(campus, "leaf1/vnet0")
        campus.network.remove_tap("late")
        wait_port(campus, "late", campus.network.add_tap("late"), "")
        assert reach(campus, "late", *both_paths(campus, "late"), fence=["plain1", "plain2"]) == {}
        campus.network.remove_tap("late")

    def test_a_new_leader_leaves_named_ports_open_and_rebinds_those_that_changed(self, campus):
        old = number(campus, "stranger")
        with campus.stream("red", witnesses=["guest"]) as of_red:
            of_red.wait_flowing("guest", count=10)
            campus.rest.delete(APPLICATION)
            try:
                campus.network.remove_tap("stranger")
                campus.network.add_tap("late", old)
                new = campus.network.add_tap("stranger")
            finally:
                campus.rest.post(APPLICATION)
            campus.wait_converged(trunks=1)
            wait_port(campus, "stranger", new, 1)
        assert (of_red["guest"].lost, of_red["guest"].duplicates, received(of_red)) == (0, 0, {"guest"})
        give_red(campus, "leaf1/vnet*")
        wait_port(campus, "late", old, RED)
        assert heard(campus, "late") == {"red": 2, "guest": 2}
        campus.network.remove_tap("late")

    def test_a_tenants_number_that_passes_to_a_stranger_is_reported(self, campus):
        old = number(campus, "guest")
        give_red(campus, f"leaf1/{old}")
        campus.network.remove_tap("guest")
        campus.network.remove_tap("stranger")
        campus.network.add_tap("stranger", old)
        new = campus.network.add_tap("guest")
        wait_for(lambda: codes(campus) == ["port-renamed"], lambda: f"port-renamed: {codes(campus)}")
        assert campus.rest.get("tenants/red")["health"] != "healthy"

        give_red(campus, "leaf1/vnet0")
        wait_port(campus, "guest", new, RED)
        assert heard(campus, "red") == {"guest": 2}
        assert codes(campus) == []
        campus.rest.put(f"config/ports/leaf1/{old}", {})
        wait_port(campus, "stranger", old, 1)
