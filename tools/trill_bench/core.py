"""The rows that JMH measures: routes and plans, with no ONOS and no switch."""
import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from trill_lab.system import ROOT, run

from .report import Figure, Row

TARGET = ROOT / "tools/benchmarks/jmh/target"
SHAPES = {"LEAF_SPINE": "leaf-spine", "REGULAR": "8-regular"}
HEAP_LIMIT = Figure([4096], "MiB")


class Results:
    """What one run of JMH measured."""

    def __init__(self, pattern: str, *options: str) -> None:
        classpath = os.pathsep.join([str(TARGET / "classes"), (TARGET / "classpath").read_text()])
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "results.json"
            run("java", "-cp", classpath, "org.openjdk.jmh.Main", pattern, *options, "-foe", "true", "-rf", "json",
                "-rff", file, timeout=1800)
            self._results: list[dict[str, Any]] = json.loads(file.read_text())

    def time(self, method: str, **parameters: object) -> Figure:
        return Figure(self._find(method, parameters)["primaryMetric"]["rawData"][0], "ms")

    def heap(self, method: str, **parameters: object) -> Figure:
        return Figure(self._find(method, parameters)["secondaryMetrics"]["heap"]["rawData"][0], "MiB")

    def _find(self, method: str, parameters: dict[str, object]) -> dict[str, Any]:
        return next(result for result in self._results if result["benchmark"].endswith(f".{method}")
                    and all(result["params"][name] == str(value) for name, value in parameters.items()))


def routes(quick: bool) -> Iterator[Row]:
    rbridges = 200 if quick else 1000
    results = Results("RoutesBenchmark", "-p", f"rbridges={rbridges}")
    for shape, name in SHAPES.items():
        yield Row(f"All equal-cost routes, {rbridges:,} RBridges, {name}", results.time("trill", shape=shape),
                  "JGraphT", results.time("jgrapht", shape=shape), at_most=1 / 5)


def plans(quick: bool) -> Iterator[Row]:
    rbridges, labels = (100, 10_000) if quick else (1000, 100_000)
    for shape, name in SHAPES.items():
        size = ["-p", f"shape={shape}", "-p", f"rbridges={rbridges}", "-p"]
        full = Results("FullPlanBenchmark", *size, f"labels={labels // 10},{labels}",
                       "-prof", "org.onosproject.trill.bench.RetainedHeap")
        whole, heap = full.time("full", labels=labels), full.heap("full", labels=labels)
        work = f"full plan, {rbridges:,} RBridges, {labels:,} labels, {name}"
        tenth = "a tenth of the labels and stations"
        yield Row(f"Time of a {work}", whole, tenth, full.time("full", labels=labels // 10), at_most=12)
        yield Row(f"Heap of a {work}", heap, tenth, full.heap("full", labels=labels // 10), at_most=12)
        yield Row("The same heap", heap, "its limit", HEAP_LIMIT, at_most=1)
        events = Results("ReplanBenchmark", *size, f"labels={labels}")
        for event in ("station", "appointment", "mapping"):
            yield Row(f"Replanning after one {event} changes, {name}", events.time(event), "a full plan", whole,
                      at_most=1 / 1000)
        yield Row(f"Replanning after a tree's trunk fails, {name}", events.time("trunk"), "a full plan", whole,
                  at_most=1 / 5)
        joins = Results("JoinBenchmark", *size, f"labels={labels}")
        yield Row(f"One switch joins {rbridges:,} RBridges, {name}", joins.time("join"), "a full plan", whole,
                  at_most=1 / 10)
        yield Row(f"One switch leaves, {name}", joins.time("leave"), "a full plan", whole, at_most=1 / 10)
        yield Row(f"One switch joins, with a roll-out for each trunk, {name}", joins.time("joinTrunkByTrunk"),
                  "a full plan", whole)
        yield Row(f"One switch joins and becomes the first root, {name}", joins.time("joinAsRoot"), "a full plan",
                  whole)
