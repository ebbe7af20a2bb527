"""Figures, their baselines and targets, and the table that shows them."""
import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """Repeated measurements of one thing."""

    samples: Sequence[float]
    unit: str

    @property
    def median(self) -> float:
        return statistics.median(self.samples)

    def __str__(self) -> str:
        spread = f" ({number(min(self.samples))} to {number(max(self.samples))}, n={len(self.samples)})"
        return f"{number(self.median)} {self.unit}{spread if len(self.samples) > 1 else ''}"


@dataclass(frozen=True)
class Row:
    """A target bounds the ratio of the two medians, but `limit` bounds our median itself."""

    work: str
    ours: Figure
    baseline_name: str = ""
    baseline: Figure | None = None
    at_most: float | None = None
    at_least: float | None = None
    limit: float | None = None

    @property
    def ratio(self) -> float | None:
        if self.baseline is None:
            return None
        if self.baseline.median == 0:
            return math.inf if self.ours.median else 1
        return self.ours.median / self.baseline.median

    @property
    def missed(self) -> bool:
        if self.limit is not None and self.ours.median > self.limit:
            return True
        ratio = self.ratio
        return ratio is not None and ((self.at_most is not None and ratio > self.at_most)
                                      or (self.at_least is not None and ratio < self.at_least))

    def cells(self) -> list[str]:
        targets = [f"{sign} {_ratio(bound)}" for sign, bound in (("≤", self.at_most), ("≥", self.at_least))
                   if bound is not None]
        targets += [] if self.limit is None else [f"≤ {number(self.limit)} {self.ours.unit}"]
        return [self.work, str(self.ours), f"{self.baseline_name}: {self.baseline}" if self.baseline else "",
                "" if self.ratio is None else _ratio(self.ratio),
                "".join(f"{target}: {'MISSED' if self.missed else 'met'}" for target in targets)]


def number(value: float) -> str:
    """Three significant digits, or all those before the point."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _ratio(value: float) -> str:
    return f"1/{number(1 / value)}" if 0 < value <= 0.25 else number(value)


def line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


HEADING = "\n".join(map(line, (["Work", "Median (range, samples)", "Baseline", "Ratio", "Target"], ["---"] * 5)))
