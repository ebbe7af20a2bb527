"""`tools/lab soak`: a sound campus under load, whose status must raise no problem."""
import argparse
import time
from concurrent.futures import ThreadPoolExecutor

from . import packages, session, topology
from .campus import Campus
from .checks import tcp
from .system import ROOT, say
from .traffic import Traffic

TCP_SECONDS = 20
TCP_PAIRS = [("red1", "red2"), ("blue2", "blue1")]


def _load(campus: Campus, client: str, server: str, end: float) -> float:
    """Sends TCP as fast as the switches take it, and returns the bytes that arrived."""
    received = 0.0
    while time.monotonic() < end:
        received += tcp(campus, client, server, "--parallel", 8, "--time", TCP_SECONDS)["bytes"]
    return received


def _watch(campus: Campus, end: float) -> tuple[int, set[str]]:
    """Returns how often it read the status, and every problem that it saw there."""
    readings, seen = 0, set()
    while time.monotonic() < end:
        seen |= {f"{each['code']} at {each['subject']}" for each in campus.rest.get("status")["problems"]}
        readings += 1
        time.sleep(0.25)
    return readings, seen


def main(options: argparse.Namespace) -> int:
    if not options.no_build:
        packages.build()
    with session.session(topology.load(ROOT / "examples/demo.yaml"), False, options.switch, options.nodes,
                         options.southbound) as campus:
        campus.wait_ready()
        say(f"Loading the campus for {options.minutes:g} minutes")
        end = time.monotonic() + 60 * options.minutes
        with Traffic(campus) as traffic, ThreadPoolExecutor() as pool:
            loads = [pool.submit(_load, campus, client, server, end) for client, server in TCP_PAIRS]
            readings, problems = _watch(campus, end)
            received = sum(load.result() for load in loads)
    print(f"{received / 1e9:.1f} GB of TCP and {traffic.sent} numbered frames: "
          f"{traffic.duplicates.total()} duplicates, {traffic.leaks.total()} leaks")
    print(f"Problems in {readings} readings of the status: {', '.join(sorted(problems)) or 'none'}")
    return 1 if problems or traffic.duplicates or traffic.leaks else 0
