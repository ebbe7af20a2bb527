"""What the tests of edge ports and bonds share."""
from collections import Counter

from trill_lab import frames
from trill_lab.system import wait_for

#: A Holding Time that no wait outlasts. A port that passes frames has therefore not waited for the drafts' timers.
FOREVER = 3600
EDGE = {"edge": True}


def counts(campus, sender, *sent, **options):
    """The number of copies by host or port."""
    return {name: len(copies) for name, copies in campus.exchange(sender, *sent, **options).items()}


def once_each(campus, sender):
    return dict.fromkeys(campus.topology.peers(sender), 1)


def floods(campus, sender):
    """A frame of each kind that is flooded. The last takes the slow path."""
    return [campus.frame(sender), campus.frame(sender, frames.new_mac()), campus.frame(sender, "03:00:00:00:00:01"),
            campus.frame(sender, ethertype=0x88b5)]


def flows(campus, sender, destination, count=48):
    return [campus.frame(sender, destination, port=20000 + flow) for flow in range(count)]


def tally(copies):
    return Counter(map(frames.token, copies))


def station(campus, address):
    return next(iter(campus.rest.items(f"stations?mac={campus.mac(address)}")), {})


def wait_station(campus, address, port):
    wait_for(lambda: station(campus, address).get("port") == campus.rest.items(
        f"ports?port={campus.port(port)}")[0]["port"], lambda: f"{address} at {port}: {station(campus, address)}")
    campus.settle()


def lag(campus, host):
    """The aggregation that has the host's first leg."""
    return next(iter(campus.rest.items(f"lags?port={campus.port(campus.members(host)[0])}")), {"members": []})


def member_states(campus, host):
    states = {member["port"]: member["state"] for member in lag(campus, host)["members"]}
    return [states.get(campus.port(port)) for port in campus.members(host)]


def wait_aggregated(campus, *hosts):
    """Waits until both sides use every leg of these bonds."""
    for host in hosts:
        wait_for(lambda: set(member_states(campus, host)) == {"distributing"},
                 lambda: f"every member of {host} to distribute: {campus.rest.items('lags')}")
        campus.bonds[host].wait_sending(*(leg.number for leg in campus.bonds[host].legs))
        campus.bonds[host].spread()
    campus.settle()
