"""`tools/lab demo`: real hosts talk across a looped campus, and each claim is checked by counting."""
import argparse
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from itertools import combinations

from . import packages, session, topology, wire
from .campus import Campus
from .checks import require, tcp
from .demo_wire import on_the_wire
from .kinds import named
from .system import ROOT, LabError, say

BROADCASTS = 20
STEADY_FRAMES = 1000
TCP_BYTES = 4 << 20
DIAGONAL = "s1/s3"


def _pairs(campus: Campus) -> list[tuple[str, str]]:
    return [(a, b) for a, b in combinations(campus.hosts, 2) if b in campus.topology.peers(a)]


def discovery(campus: Campus) -> Iterator[str]:
    status = campus.wait_converged(trunks=len(campus.topology.trunks))
    yield f"{status['rbridges']} RBridges, {status['trunks']} trunks and {len(campus.rest.items('trees'))} trees"
    names = {campus.port(port): port for port in ("s2/lan", "s4/lan")}
    lans = [link for link in campus.rest.items("links") if set(link["ports"]) == set(names)]
    require(lans, "s2 and s4 have not found that they share a LAN")
    forwarding = [names[entry["port"]] for entry in lans[0]["forwarders"] if entry["state"].upper() == "FORWARDING"]
    require(len(forwarding) == 1, f"the LAN should have one forwarder, and has {forwarding}")
    yield f"the LAN on s2 and s4 has one forwarder, {forwarding[0]}"


def connectivity(campus: Campus) -> Iterator[str]:
    for a, b in _pairs(campus):
        for version in (4, 6):
            require(campus.ping(a, b, version=version), f"{a} cannot ping {b} over IPv{version}")
            # Both tenants use this address, so an answer alone proves little.
            neighbour = campus.run(a, "ip", "neighbour", "show", campus.hosts[b].address(version))
            require(campus.mac(b) in neighbour, f"another host answered for {b}: {neighbour}")
        received = tcp(campus, a, b, "--bytes", TCP_BYTES)
        require(received["bytes"], f"TCP from {a} to {b} carried nothing")
        yield f"{a} to {b}: ping, IPv6 ping, and TCP at {received['bits_per_second'] / 1e6:.0f} Mbit/s"


def isolation(campus: Campus) -> Iterator[str]:
    for sender in campus.hosts:
        own = [sender, *campus.topology.peers(sender)]
        strangers = [name for name in campus.hosts if name not in own]
        arrived = campus.exchange(sender, *(campus.frame(sender, stranger) for stranger in strangers))
        require(not arrived.keys() & strangers, f"frames from {sender} leaked to {arrived.keys() & strangers}")
    yield "no frame addressed to a host of the other tenant reaches one"
    require(not campus.ping("blue1", "red3", seconds=1), "blue1 can ping red3")
    yield f"blue1 cannot ping {campus.hosts['red3'].address()}, which only red has"


def broadcasts(campus: Campus) -> Iterator[str]:
    for sender in campus.hosts:
        sent = [campus.frame(sender) for _ in range(BROADCASTS)]
        arrived = {name: sorted(copies) for name, copies in campus.exchange(sender, *sent).items()}
        peers = campus.topology.peers(sender)
        require(arrived == {peer: sorted(sent) for peer in peers},
                f"of {BROADCASTS} broadcasts from {sender}, these arrived: "
                f"{ {name: len(copies) for name, copies in arrived.items()} }")
        yield f"{BROADCASTS} from {sender}: one copy each at {' and '.join(peers)}, none elsewhere"


def recovery(campus: Campus) -> Iterator[str]:
    trunks = len(campus.topology.trunks)
    with campus.stream("red1", "red2") as unicast, campus.stream("blue1") as broadcast:
        def flowing() -> None:
            unicast.wait_flowing("red2")
            broadcast.wait_flowing("blue2")

        flowing()
        campus.cut(DIAGONAL)
        campus.wait_converged(trunks=trunks - 1)
        flowing()
        campus.restore(DIAGONAL)
        campus.wait_converged(trunks=trunks)
        flowing()
    for kind, seen in (("unicast", unicast["red2"]), ("broadcast", broadcast["blue2"])):
        require(seen.duplicates == 0, f"{kind} frames arrived twice: {seen}")
        yield f"{kind}: {seen.lost} of {len(seen.sent_at)} lost, longest gap {seen.outage * 1000:.0f} ms, none twice"


def kernel_cache(campus: Campus) -> Iterator[str]:
    kernel = campus.network.kernel
    with campus.stream("red1", "red2") as stream:
        stream.wait_flowing("red2")
        before, first = kernel.lookups(), stream.sent
        stream.wait_flowing("red2", count=STEADY_FRAMES, timeout=120)
        sent = stream.sent - first
        counted = kernel.lookups() - before
    require(counted.hit >= STEADY_FRAMES and counted.missed < sent / 2, f"{sent} frames made {counted}")
    yield f"{sent} frames, beside the Hellos and probes: {counted.hit} hits and {counted.missed} misses"
    refused = kernel.refused()
    require(not refused, f"the kernel refused {len(refused)} flows: {refused[:1]}")
    yield "no flow was refused"


STEPS: dict[str, Callable[[Campus], Iterator[str]]] = {
    "What the Hellos found": discovery,
    "Inside each tenant": connectivity,
    "Between the tenants, who share VLAN 10 and 10.0.0.0/24": isolation,
    "Broadcasts, despite the loops": broadcasts,
    "Cutting and restoring the trunk from s1 to s3 under traffic": recovery,
}


def _show(campus: Campus, on_wire: bool) -> bool:
    say("Waiting for the DRB timers to open the gates")
    campus.wait_ready()
    held = True
    steps = STEPS | ({"What tshark reads on the trunks": on_the_wire} if on_wire else {})
    steps |= {"The kernel's flow cache": kernel_cache} if campus.network.on_kernel else {}
    for title, step in steps.items():
        print(title, flush=True)
        try:
            for line in step(campus):
                print(f"  ok      {line}", flush=True)
        except LabError as error:
            print(f"  FAILED  {error}", flush=True)
            held = False
    return held


def main(options: argparse.Namespace) -> int:
    if options.pcap:
        options.pcap.write_bytes(b"")
    on_wire = options.wire or any(kind.speaks_trill for kind in named(options.switch))
    if on_wire:
        packages.install([*(wire.PACKAGES if options.wire else []), "tshark"])
    if not options.no_build:
        packages.build()
    wanted = topology.load(ROOT / "examples/demo.yaml")
    with session.session(wanted, options.keep, options.switch, options.nodes, options.southbound) as campus:
        if options.wire:
            say("Attaching the wire adapter to every trunk")
            wire.real_trill(campus)
        with campus.capture(options.pcap) if options.pcap else nullcontext():
            held = _show(campus, on_wire)
        print("The campus works." if held else "The demo FAILED.")
        if options.pcap:
            print(f"The trunks' frames are in {options.pcap}.")
        if options.keep:
            print(session.usage_hints(campus))
    return 0 if held else 1
