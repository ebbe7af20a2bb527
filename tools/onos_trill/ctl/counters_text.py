"""Counters as text for people. What was not counted is a dash, and never a zero."""
from collections.abc import Iterator, Mapping
from typing import Any

from .text import aligned, place, short

_FIGURES = ("frames", "bytes", "frames/s", "bit/s")


def listing(kind: str, rows: list[dict[str, Any]]) -> Iterator[str]:
    if not rows:
        yield f"No {kind}"
    elif kind == "drops":
        yield from _drops(rows)
    else:
        yield from _traffic(kind, rows)
        drops = [drop for row in rows for drop in row["drops"]]
        yield from ["", *_drops(drops)] if drops else ()


def _traffic(kind: str, rows: list[dict[str, Any]]) -> Iterator[str]:
    """Two lines for each, which are its two directions."""
    is_tenant = kind == "tenants"
    cells = [[kind[:-1], "", *_FIGURES, "" if is_tenant else "load", "dropped"]]
    for row in rows:
        name = row["name"] + (f" ({row['label']})" if "label" in row else "") if is_tenant else place(row)
        dropped = sum(drop["frames"] for drop in row["drops"])
        for way in ("in", "out"):
            load = "" if is_tenant else _load(row.get(way), row.get("speed"))
            first = way == "in"
            total = "-" if not dropped and way not in row else f"{dropped:,}"
            cells.append([name if first else "", way, *_figures(row.get(way)), load, total if first else ""])
    return aligned(cells, right=range(2, 8))


def _figures(count: Mapping[str, float] | None) -> list[str]:
    if count is None:
        return ["-"] * len(_FIGURES)
    return [f"{count['frames']:,}", scaled(count["bytes"]), scaled(count["frameRate"]), scaled(8 * count["byteRate"])]


def _load(count: Mapping[str, float] | None, speed: int | None) -> str:
    return f"{8 * count['byteRate'] / speed:.1%}" if count and speed else "-"


def _drops(drops: list[dict[str, Any]]) -> Iterator[str]:
    """Faults come before what a sound campus drops too, and the latest first."""
    ordered = sorted(drops, key=lambda drop: (drop["expected"], drop["secondsAgo"], -drop["frames"]))
    return aligned([["dropped at", "frames", "frames/s", "last", "reason", "message"], *(
        [place(drop), f"{drop['frames']:,}", scaled(drop["frameRate"]), _ago(drop["secondsAgo"]),
         drop["reason"] + (" (expected)" if drop["expected"] else ""), short(drop["message"])] for drop in ordered)],
        right=range(1, 4))


def scaled(value: float) -> str:
    """Three digits and an SI prefix, such as 12.3M."""
    prefixes = ["", *"kMGTPE"]
    while value >= 999.5 and prefixes[1:]:
        value /= 1000
        del prefixes[0]
    return "<0.01" if 0 < value < 0.01 else f"{value if value >= 1 else round(value, 2):.3g}{prefixes[0]}"


def _ago(seconds: float) -> str:
    unit, length = next(each for each in (("d", 86400), ("h", 3600), ("min", 60), ("s", 1))
                        if seconds >= 2 * each[1] or each[1] == 1)
    return f"{int(seconds // length)} {unit} ago"
