"""FRR's isisd judges the campus's adjacencies, flooding and metrics.

                        +-- s1 ---------+
    FRR "near" -- lan --+   |           +-- FRR "far", by two point-to-point cables
                        +-- s2 -- s3 ---+

The two routers share no link, so whatever one knows of the other has come through the campus.
"""
import itertools
from collections import Counter
from contextlib import contextmanager

import pytest

from isis_scapy import assert_well_formed, database, neighbours, rbridge, values
from trill_lab.foreign import CSNP, LAN_HELLO, LSP, MTU_PROBE, P2P_HELLO, PSNP, pdu_of
from trill_lab.frr import Circuit, Frr, LspVersion
from trill_lab.network import MTU
from trill_lab.rest import ONOS
from trill_lab.system import wait_for
from trill_lab.wire import Wire

SWITCHES = ("s1", "s2", "s3")
MODES = {"s1/lan": "trunk", "s2/lan": "trunk", "s1/far1": "p2p", "s3/far3": "p2p"}
#: The host whose cable each interface of FRR uses.
CIRCUITS = {"near": {"lan": "near"}, "far": {"s1": "far1", "s3": "far3"}}
PRIORITIES = {"frr": 127, "ours": 0}
THREE_WAY = 240
UP, INITIALIZING = 0, 1


def config(peering=False, costs=None):
    ports = {port: {"mode": mode, "peering": peering} for port, mode in MODES.items()}
    ports["s1/lan"]["drbPriority"] = 100
    for port, cost in (costs or {}).items():
        ports.setdefault(port, {})["cost"] = cost
    return {"ports": ports}


class Lab:
    def __init__(self, campus):
        self.campus = campus
        self.ids = {switch: rbridge(campus, switch)["systemId"] for switch in SWITCHES}
        self.ids |= {"near": "f000.0000.000a", "far": "f000.0000.000b"}
        self.routers = {name: campus.cleanup.enter_context(Frr(campus.network.state.folder, self.ids[name], {
            interface: Circuit(campus.cleanup.enter_context(campus.tap(host)), campus.mac(host), name == "far")
            for interface, host in circuits.items()})) for name, circuits in CIRCUITS.items()}
        self.near, self.far = self.routers.values()
        self.shims = [shim for router in self.routers.values() for shim in router.shims.values()]
        speed, = {port["portSpeed"] for switch in SWITCHES
                  for port in campus.rest.get(f"{ONOS}devices/{campus.device(switch)}/ports")["ports"]
                  if port["port"].isdigit()}
        #: The metric of a port whose cost is 1, by RFC 6325 section 4.2.4.4. ONOS gives speeds in Mbit/s.
        self.unit = 20_000_000 // speed if speed else 20_000

    def arrange(self, peering=True, drb="ours", costs=None, metrics=None):
        """`costs` are those of our ports, and `metrics` those of FRR's interfaces in the same unit."""
        self.campus.configure(config(peering, costs))
        self.near.configure("interface lan", f"isis priority {PRIORITIES[drb]}")
        for name, circuits in CIRCUITS.items():
            for interface in circuits:
                metric = (metrics or {}).get(f"{name}/{interface}", 1) * self.unit
                self.routers[name].configure(f"interface {interface}", f"isis metric {metric}")
        self.wait_adjacent(peering, drb)

    def wait_adjacent(self, peering, drb):
        def state():
            views = neighbours(self.campus, self.ids["near"]) + neighbours(self.campus, self.ids["far"])
            return ({view["port"]: (view["state"], view["pointToPoint"], view["drb"], view["carriesData"])
                     for view in views}, self.near.neighbours(), self.far.neighbours())

        wanted = ({self.campus.port(port): ("report", mode == "p2p", mode != "p2p" and drb == "frr", peering)
                   for port, mode in MODES.items()},
                  {("lan", self.ids[switch]): "Up" for switch in ("s1", "s2")},
                  {(switch, self.ids[switch]): "Up" for switch in ("s1", "s3")})
        wait_for(lambda: state() == wanted,
                 lambda: f"{wanted}, not {state()}: {self.campus.rest.items('isis/neighbours')}", 60, 0.2)

    def databases(self):
        ours = {name: LspVersion(view["sequence"], view["checksum"] if view["lifetime"] else None)
                for name, view in database(self.campus).items()}
        return {"campus": ours} | {name: router.database() for name, router in self.routers.items()}

    def wait_same_database(self, holds=lambda lsps: True):
        """Returns the LSPs that are alive. A system need not keep a purge, or learn of one whose LSP it never had."""
        def same():
            ours, *others = ({name: version for name, version in each.items() if version.checksum is not None}
                             for each in self.databases().values())
            whole = ours.keys() >= {f"{system}.00-00" for system in self.ids.values()}
            return whole and others == [ours, ours] and holds(ours) and ours

        return wait_for(same, lambda: f"one database: {self.databases()}", 60, 0.2)

    def pseudonodes(self, lsps, name):
        return [each for each in lsps if each.startswith(self.ids[name]) and not each.startswith("00", 15)]

    def wait_pseudonode(self, drb):
        """Waits until everybody has the LAN's pseudonode, with all three members, and no other. Returns its ID."""
        owner, other = ("near", "s1") if drb == "frr" else ("s1", "near")
        members = {f"{self.ids[name]}.00": 0 for name in ("s1", "s2", "near")}

        def holds(lsps):
            views = database(self.campus)
            return not self.pseudonodes(lsps, other) and [
                views[name]["neighbours"] for name in self.pseudonodes(lsps, owner)] == [members]

        return self.pseudonodes(self.wait_same_database(holds), owner)[0]

    def frr_distances(self):
        names = {system: name for name, system in self.ids.items()}
        found = {source: router.distances() for source, router in self.routers.items()}
        return {(source, names[system]): distance for source, distances in found.items()
                for system, distance in (distances or {}).items()}

    def our_distances(self):
        names = {system: name for name, system in self.ids.items()}
        names |= {self.campus.device(switch): switch for switch in SWITCHES}
        return {(names[view["device"]], names[view["systemId"]]): view["distance"]
                for view in self.campus.rest.items("isis/routes")}

    @contextmanager
    def dropping(self, drops):
        """`drops` gets the shim, the PDU and whether it is on its way to FRR."""
        for shim in self.shims:
            shim.drops = lambda pdu, to_frr, shim=shim: drops(shim, pdu, to_frr)
        try:
            yield
        finally:
            for shim in self.shims:
                shim.drops = lambda pdu, to_frr: False


def shortest(costs):
    """Floyd and Warshall, from the cost of each port. A port on the LAN leads to the LAN's other members."""
    far_ends = {"lan": ("s1", "s2", "near"), "far1": ["far"], "far3": ["far"]}
    names = [*SWITCHES, *CIRCUITS]
    distance = dict.fromkeys(itertools.product(names, names), float("inf"))
    for port, cost in costs.items():
        source, link = port.split("/")
        for target in far_ends.get(link, [link]):
            distance[source, target] = min(distance[source, target], cost)
    for via, source, target in itertools.product(names, repeat=3):
        distance[source, target] = min(distance[source, target], distance[source, via] + distance[via, target])
    return {pair: value for pair, value in distance.items() if pair[0] != pair[1]}


class TestFrr:
    @pytest.fixture(scope="class")
    def lab(self, start_shared_campus):
        """The routers join a campus that has announced all that it has."""
        campus = start_shared_campus({
            "switches": list(SWITCHES), "trunks": [["s1", "s2"], ["s2", "s3"]],
            "lans": {"lan": {"switches": ["s1", "s2"]}},
            "hosts": {"near": "lan", "far1": "s1", "far3": "s3"}, "config": config()}, wait=False)
        for host in campus.hosts:
            campus.set_mtu(host, MTU)
        campus.wait_converged()
        Wire(campus).attach(*MODES)
        campus.settle(trunks=3)
        lab = Lab(campus)
        for router in lab.routers.values():
            router.start()
        return lab

    def test_routers_that_join_late_get_the_whole_database(self, lab):
        lab.arrange(peering=False)
        lab.wait_same_database()

    def test_frr_takes_no_path_through_us_without_peering(self, lab):
        lab.arrange(peering=False, drb="frr")
        lab.wait_pseudonode("frr")
        # Each router reaches its neighbours, and nothing behind them.
        wanted = {("near", "s1"), ("near", "s2"), ("far", "s1"), ("far", "s3")}
        wait_for(lambda: lab.frr_distances().keys() == wanted, lambda: f"only {wanted}: {lab.frr_distances()}")
        assert lab.our_distances() == {}

    @pytest.mark.parametrize("drb", ["frr", "ours"])
    def test_frr_computes_the_distances_that_our_routes_and_metrics_give(self, lab, drb):
        """No link to FRR costs the same both ways. Shortest paths lead through us, and through FRR."""
        costs = {"s1/lan": 11, "s2/lan": 11, "s1/s2": 7, "s2/s1": 7, "s2/s3": 23, "s3/s2": 23, "s1/far1": 19,
                 "s3/far3": 4}
        metrics = {"near/lan": 5, "far/s1": 6, "far/s3": 37}
        lab.arrange(drb=drb, costs=costs, metrics=metrics)
        lab.wait_pseudonode(drb)
        expected = {pair: cost * lab.unit for pair, cost in shortest(costs | metrics).items()
                    if not set(pair) <= set(SWITCHES)}
        wait_for(lambda: lab.frr_distances() | lab.our_distances() == expected,
                 lambda: f"{expected}, not FRR's {lab.frr_distances()} and our {lab.our_distances()}")

    def test_a_drb_that_resigns_purges_its_pseudonode_everywhere(self, lab):
        lab.arrange(drb="ours")
        old = lab.wait_pseudonode("ours")

        def purged():
            """The new DRB may purge it too, so the systems can hold different purges for a moment."""
            purges = {each.get(old) for each in lab.databases().values()}
            return len(purges) == 1 and None not in purges and purges.pop().checksum is None

        for drb in ("frr", "ours"):
            lab.arrange(drb=drb)
            new = lab.wait_pseudonode(drb)
            wait_for(purged, lambda: f"one purge of {old}: {lab.databases()}")
            old = new

    @pytest.mark.parametrize("drb", ["ours", "frr"])
    def test_lost_lsps_are_sent_again(self, lab, drb):
        """The first copy of each version of an LSP is lost, on each link and in each direction."""
        lab.arrange(drb=drb)
        lab.wait_pseudonode(drb)
        copies = Counter()

        def first_copy(shim, pdu, to_frr):
            if pdu[4] != LSP:
                return False
            copies[shim, to_frr, pdu[12:24]] += 1
            return copies[shim, to_frr, pdu[12:24]] == 1

        def changed(lsps):
            views = database(lab.campus)
            return all(9 * lab.unit in views[f"{lab.ids[name]}.00-00"]["neighbours"].values()
                       for name in ("s2", "near", "far"))

        with lab.dropping(first_copy):
            lab.arrange(drb=drb, costs={"s2/s3": 9, "s3/s2": 9}, metrics={"near/lan": 9, "far/s1": 9})
            lab.wait_same_database(changed)
        assert {(shim, to_frr) for shim, to_frr, _ in copies} == set(itertools.product(lab.shims, (False, True)))

    def test_routers_that_restart_get_the_database_and_their_own_old_lsps(self, lab):
        lab.arrange(drb="frr")
        lab.wait_pseudonode("frr")
        before = lab.wait_same_database()
        lab.near.start(PRIORITIES["frr"])
        lab.far.start()
        # Each starts at sequence number 1, and can pass its old number only if we tell it that.
        own = [f"{router.system_id}.00-00" for router in lab.routers.values()]
        lab.wait_same_database(lambda lsps: all(lsps[name].sequence > before[name].sequence for name in own))
        lab.wait_adjacent(True, "frr")

    def test_the_three_way_handshake_finds_a_link_that_works_one_way(self, lab):
        lab.arrange()
        deaf, port = lab.far.shims["s3"], lab.campus.port("s3/far3")

        def states():
            hellos = [pdu for pdu in map(pdu_of, deaf.heard) if pdu[4] == P2P_HELLO]
            view, = lab.campus.rest.items(f"isis/neighbours?port={port}")
            announced = database(lab.campus)[f"{lab.ids['s3']}.00-00"]["neighbours"]
            return values(hellos[-1], THREE_WAY)[0][0], view["state"], f"{lab.ids['far']}.00" in announced

        wait_for(lambda: states() == (UP, "report", True), lambda: f"the adjacency to be up: {states()}")
        with lab.dropping(lambda shim, pdu, to_frr: shim is deaf and to_frr):
            wait_for(lambda: states() == (INITIALIZING, "detect", False), lambda: f"Initializing: {states()}")
        lab.wait_adjacent(True, "ours")
        wait_for(lambda: states() == (UP, "report", True), lambda: f"the adjacency to return: {states()}")

    def test_tshark_finds_nothing_malformed(self, lab):
        """It also reads what the tests before it have made us send."""
        lab.arrange()
        lab.wait_pseudonode("ours")
        kinds = {LAN_HELLO, P2P_HELLO, LSP, CSNP, PSNP, MTU_PROBE}
        wait_for(lambda: {pdu_of(frame)[4] for shim in lab.shims for frame in shim.heard} >= kinds, "each kind of PDU")
        assert_well_formed([frame for shim in lab.shims for frame in shim.heard], kinds)
