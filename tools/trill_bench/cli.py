"""The command line of tools/bench."""
import argparse
import signal
from collections.abc import Callable, Iterator
from functools import partial

from trill_lab import packages
from trill_lab.controller import Controller
from trill_lab.system import ROOT, LabError, require_root, run, say

from . import (adapter, bond, control, core, failover, forwarding, handover, report, scale, store, suppression, tenant,
               throughput)
from .controllers import new_controller
from .report import Row

BASELINE = ROOT / "tools/benchmarks/baseline/target/bench-baseline.jar"

CORE: dict[str, Callable[[bool], Iterator[Row]]] = {"routes": core.routes, "plans": core.plans}
LAB: dict[str, Callable[[Controller, bool], Iterator[Row]]] = {
    "bisection": throughput.bisection, "handover": handover.handover, "mesh": failover.mesh, "ring": failover.ring,
    "control": control.control, "forwarding": forwarding.forwarding, "adapter": adapter.adapter, "bond": bond.bond,
    "suppression": suppression.suppression}
#: These start and stop ONOS themselves.
OWN_LAB: dict[str, Callable[[bool], Iterator[Row]]] = {
    "tenant": tenant.tenant, "store": store.store, "scale": scale.scale}
NAMES = [*CORE, *LAB, *OWN_LAB]


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/bench", description="Prints each figure beside its baseline, as a Markdown table. "
        "Exits with 1 if a target is missed, and 2 if a measurement fails. See docs/performance.md.")
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"{', '.join(CORE)} (JMH); {', '.join([*LAB, *OWN_LAB])} (the lab, as root). "
                        "The default is all")
    parser.add_argument("--quick", action="store_true", help="small sizes and few samples, to try the benchmarks out")
    parser.add_argument("--no-build", action="store_true", help="use what 'mvn -Pbench package' built last")
    parser.add_argument("--sizes", type=_sizes, metavar="N,N", help="the numbers of switches that 'scale' compares, "
                        f"each with the first. The default is {','.join(map(str, scale.SIZES))}")
    options = parser.parse_args()
    names = options.names or NAMES
    for name in names:
        if name not in NAMES:
            parser.error(f"unknown benchmark '{name}'; there are: {', '.join(NAMES)}")
    if options.sizes and "scale" not in names:
        parser.error("--sizes is only for the benchmark 'scale'")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(names, options.quick, not options.no_build, options.sizes)
    except (LabError, OSError) as error:
        say(f"tools/bench: {error}")
        return 2
    except KeyboardInterrupt:
        return 130


def _sizes(text: str) -> list[int]:
    words = text.split(",")
    if not all(word.isdecimal() and scale.SMALLEST <= int(word) <= scale.LARGEST for word in words):
        raise argparse.ArgumentTypeError(
            f"expected numbers from {scale.SMALLEST} to {scale.LARGEST}, such as 25,100, not '{text}'")
    return sorted({int(word) for word in words})


def _run(names: list[str], quick: bool, build: bool, sizes: list[int] | None) -> int:
    in_lab = [name for name in names if name not in CORE]
    if in_lab:
        require_root(f"the benchmark '{in_lab[0]}'")
    packages.install(packages.BUILD + (packages.LAB if in_lab else []))
    if build:
        say("Building")
        run("mvn", "-B", "-q", "-f", ROOT / "pom.xml", "-Pbench", "-DskipTests", "package", timeout=3000)
    print(report.HEADING, flush=True)
    outcomes = [_show(name, CORE[name](quick)) for name in names if name in CORE]
    if sharing := [name for name in names if name in LAB]:
        with new_controller(bundles=[BASELINE]) as controller:
            outcomes += [_show(name, LAB[name](controller, quick)) for name in sharing]
    own = OWN_LAB | {"scale": partial(scale.scale, sizes=sizes)}
    outcomes += [_show(name, own[name](quick)) for name in names if name in own]
    return max(outcomes)


def _show(name: str, rows: Iterator[Row]) -> int:
    """Returns the exit status that these rows call for. If one benchmark fails, the others still run."""
    say(f"Measuring {name}")
    missed = False
    try:
        for row in rows:
            print(report.line(row.cells()), flush=True)
            missed |= row.missed
    except LabError as error:
        say(f"tools/bench: {name}: {error}")
        return 2
    return int(missed)
