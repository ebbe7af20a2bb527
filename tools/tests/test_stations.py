"""Learning by (MAC, label), counted in frames: moves, flaps, limits and static entries."""
import itertools

import pytest

from trill_lab import frames
from trill_lab.system import wait_for

CAMPUS = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3], [s3, s1]]
    hosts: {caller: s1, h1: s1, h2: s2, h3: s3, h4: s3}
"""
PLACES = ["h1", "h2", "h3", "h4"]
EVERYWHERE = dict.fromkeys(PLACES, 1)
PORT = {"vlans": "1,10,11", "labels": {"10-11": "100.7"}}


def reached(campus, station, vlan=10):
    """How many copies of one frame to the station each host gets."""
    arrived = campus.exchange("caller", campus.frame("caller", station, tags=[vlan]))
    return {host: len(copies) for host, copies in arrived.items()}


def wait_reached(campus, station, wanted):
    """A switch's cache may lag a moment behind the rules that it has acknowledged."""
    wait_for(lambda: reached(campus, station) == wanted, lambda: f"{wanted}, not {reached(campus, station)}", 5, 0)


def entry(campus, station):
    found, = campus.rest.items(f"stations?mac={station}&label=100.7")
    return found


def check_no_stale_rule(campus, host, *stations):
    """The stations have just the rules of one that has never been anywhere else."""
    settled = frames.new_mac()
    campus.teach(host, settled, tags=[10])
    campus.settle()
    dumps = [switch.dump().replace(":", "").lower().splitlines() for switch in campus.switches.values()]

    def rules(address):
        return [sum(address.replace(":", "").lstrip("0") in line for line in dump) for dump in dumps]

    assert all(rules(settled))
    for station in stations:
        assert rules(station) == rules(settled)
        assert reached(campus, station) == {host: 1}


class TestStations:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        ports = {f"{switch}/{host}": PORT for host, switch in zip(["caller", *PLACES], ["s1", "s1", "s2", "s3", "s3"])}
        return start_shared_campus(CAMPUS + f"    config: {{ports: {ports}}}")

    @pytest.fixture
    def campus(self, shared):
        shared.change({})
        return shared

    def test_one_address_in_two_labels_is_two_stations(self, campus):
        station = frames.new_mac()
        campus.teach("h2", station, tags=[10])
        campus.teach("h3", station, tags=[11])
        campus.settle()

        assert (reached(campus, station, 10), reached(campus, station, 11)) == ({"h2": 1}, {"h3": 1})
        assert {(each["label"], each["moves"]) for each in campus.rest.items(f"stations?mac={station}")} == {
            ("100.7", 0), ("100.8", 0)}

    def test_a_station_that_moves_fifty_times_is_reached_each_time(self, campus):
        """It is soon damped, and then found by flooding until it holds still."""
        station = frames.new_mac()
        for host in itertools.islice(itertools.cycle(PLACES), 51):
            campus.teach(host, station, tags=[10])
            damped = entry(campus, station)["damped"]
            wait_reached(campus, station, EVERYWHERE if damped else {host: 1})

        assert entry(campus, station)["moves"] == 50
        assert any(station in event["subject"].lower() for event in campus.rest.items("events?kind=flap"))

        wait_for(lambda: not entry(campus, station)["damped"], "the damping to end")
        check_no_stale_rule(campus, host, station)

    def test_moves_that_are_not_damped_leave_no_stale_rule(self, campus):
        stations = [frames.new_mac() for _ in range(13)]
        for host in [*PLACES, "h2"]:
            campus.teach(host, *stations, tags=[10])
            for station in stations[::4]:
                wait_reached(campus, station, {host: 1})

        assert [entry(campus, station)["moves"] for station in stations] == [4] * 13
        check_no_stale_rule(campus, "h2", *stations)

    def test_a_static_station_needs_no_frame_and_does_not_move(self, campus):
        station = frames.new_mac()
        campus.change({"stations": [{"port": "s2/h2", "vlan": 10, "mac": station}]})
        assert reached(campus, station) == {"h2": 1}

        campus.exchange("h3", campus.frame(station, tags=[10]))
        campus.settle()
        assert reached(campus, station) == {"h2": 1}
        assert entry(campus, station)["confidence"] == 255

        campus.change({})
        assert reached(campus, station) == EVERYWHERE

    def test_past_the_limit_of_a_port_traffic_flows_by_flooding(self, campus):
        last, beyond = frames.new_mac(), frames.new_mac()
        port = campus.port("s3/h4")
        limit = campus.rest.get(f"stations?port={port}")["total"] + 1
        campus.change({"ports": {"s3/h4": PORT | {"maxStations": limit}}})
        campus.teach("h4", last, tags=[10])
        campus.settle()

        frame = campus.frame(beyond, tags=[10])
        assert campus.exchange("h4", frame) == {host: [frame] for host in ["caller", "h1", "h2", "h3"]}
        wait_for(lambda: [each for each in campus.rest.items("events?kind=limit") if each["subject"] == port],
                 "the limit to be reported")
        assert campus.rest.items(f"stations?mac={beyond}") == []
        assert (reached(campus, last), reached(campus, beyond)) == ({"h4": 1}, EVERYWHERE)
