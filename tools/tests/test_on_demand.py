"""A label with more than 16 switches, in which a switch gets a remote station only once it sends to it."""
from urllib.parse import urlencode

import pytest

from trill_lab import frames
from trill_lab.system import wait_for

LEAVES = range(1, 18)
CAMPUS = {
    "switches": ["spine", *(f"l{number}" for number in LEAVES)],
    "trunks": [["spine", f"l{number}"] for number in LEAVES],
    "hosts": {f"h{number}": f"l{number}" for number in LEAVES},
}


def receivers(campus, sender, destination):
    """Who gets one frame, once for each copy."""
    campus.settle()
    arrived = campus.exchange(sender, campus.frame(sender, destination))
    return sorted(host for host, copies in arrived.items() for _ in copies)


def others(campus, sender):
    return sorted(campus.hosts.keys() - {sender})


def wait_unicast(campus, sender, destination, home):
    request = {"port": campus.port(f"{sender.replace('h', 'l')}/{sender}"), "destination": destination}
    wait_for(lambda: [each["port"] for each in campus.rest.get("trace?" + urlencode(request))["delivered"]]
             == [campus.port(f"{home.replace('h', 'l')}/{home}")], f"the plan to take {destination} to {home} alone")


def copies(campus, host):
    port, = campus.rest.items(f"ports?port={campus.port(host.replace('h', 'l') + '/' + host)}")
    return port["counters"].get("learning_copy", 0)


@pytest.mark.long
class TestOnDemand:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus(CAMPUS)

    def test_the_first_frame_arrives_once_and_later_ones_are_not_flooded(self, campus):
        station = frames.new_mac()
        campus.teach("h1", station)
        assert receivers(campus, "h2", station) == others(campus, "h2")
        wait_unicast(campus, "h2", station, "h1")
        assert receivers(campus, "h2", station) == ["h1"]
        # Only the switch that sent has the entry.
        assert receivers(campus, "h3", station) == others(campus, "h3")

    def test_a_sender_follows_a_move(self, campus):
        station = frames.new_mac()
        campus.teach("h1", station)
        receivers(campus, "h2", station)
        wait_unicast(campus, "h2", station, "h1")
        campus.teach("h4", station)
        wait_unicast(campus, "h2", station, "h4")
        assert receivers(campus, "h2", station) == ["h4"]
        assert receivers(campus, "h1", station) == others(campus, "h1")

    def test_frames_to_an_unknown_address_stop_being_copied_and_find_it_when_it_speaks(self, campus):
        def rules():
            return next(each["rules"] for each in campus.rest.items("installations")
                        if each["device"] == campus.device("l5"))

        station = frames.new_mac()
        campus.teach("h5", campus.mac("h5"))
        before = rules()
        assert receivers(campus, "h5", station) == others(campus, "h5")
        wait_for(lambda: rules() > before, "the entry that floods")
        campus.settle()
        copied = copies(campus, "h5")
        assert copied > 0
        arrived = campus.exchange("h5", *(campus.frame("h5", station) for _ in range(20)))
        assert {host: len(got) for host, got in arrived.items()} == dict.fromkeys(others(campus, "h5"), 20)
        assert copies(campus, "h5") - copied < 20

        campus.teach("h6", station)
        assert receivers(campus, "h5", station) == ["h6"]

    def test_a_ping_asks_for_the_station_and_takes_its_route(self, campus):
        station = frames.new_mac()
        campus.teach("h7", station)
        campus.settle()
        answer = campus.rest.call("POST", "ping", {"from": campus.port("l8/h8"), "to": station})
        assert answer["ok"] and [len(path["hops"]) for path in answer["paths"]] == [2], answer
        assert receivers(campus, "h8", station) == ["h7"]
