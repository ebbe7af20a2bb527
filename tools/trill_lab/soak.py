"""`tools/lab soak`: a healthy campus under load, whose status must raise no problem."""
import argparse
import math
import time
from concurrent.futures import ThreadPoolExecutor

from . import bfd, packages, session, topology
from .campus import Campus
from .checks import tcp
from .system import ROOT, say

TCP_PAIRS = [("red1", "red2"), ("blue2", "blue1")]


def _watch(campus: Campus, end: float) -> tuple[int, set[str]]:
    """Returns how often it read the status, and every problem that it saw there."""
    readings, seen = 0, set()
    while time.monotonic() < end:
        seen |= {f"{each['code']}: {each['message']}" for each in campus.rest.get("status")["problems"]}
        readings += 1
        time.sleep(0.25)
    return readings, seen


def _trunk_events(campus: Campus, since: int) -> list[str]:
    """The trunks' events, oldest first. They also show a failure that ended between two readings of the status."""
    return [f"{(each['time'] - since) / 1000:.2f} s: {each['subject']} {each['message']}"
            for each in reversed(campus.rest.items(f"events?kind=trunk&since={since}"))]


def main(options: argparse.Namespace) -> int:
    if not options.no_build:
        packages.build()
    with session.session(topology.load(ROOT / "examples/demo.yaml"), False, options.switch, options.nodes,
                         options.southbound) as campus:
        campus.wait_ready()
        watched = bfd.ends(campus) if options.bfd else []
        if watched:
            bfd.turn_on(campus, watched, options.bfd)
            bfd.wait_watching(campus, watched)
            campus.wait_ready()
        before = bfd.failures(campus, watched)
        say(f"Loading the campus for {options.minutes:g} minutes")
        seconds = math.ceil(60 * options.minutes)
        started = time.time_ns() // 1_000_000
        with ThreadPoolExecutor() as pool:
            loads = [pool.submit(tcp, campus, client, server, "--parallel", 8, "--interval", 0, "--time", seconds,
                                 timeout=seconds + 60) for client, server in TCP_PAIRS]
            readings, problems = _watch(campus, time.monotonic() + seconds)
            results = [load.result() for load in loads]
        events = _trunk_events(campus, started)
        flaps = {end: count - before[end] for end, count in bfd.failures(campus, watched).items()
                 if count > before[end]}
    print(f"{sum(each['bytes'] for each in results) / 1e9:.1f} GB of TCP, "
          f"with {sum(each['retransmits'] for each in results):.0f} segments sent again")
    print(f"Problems in {readings} readings of the status: {'; '.join(sorted(problems)) or 'none'}")
    print("Events of trunks:", *events or ["none"], sep="\n  ")
    if watched:
        print(f"Failures that the switches counted in their {len(watched)} BFD sessions of {options.bfd} ms:",
              ", ".join(f"{count} at {end}" for end, count in flaps.items()) or "none")
    return 1 if problems or events or flaps else 0
