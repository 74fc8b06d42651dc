"""Charts, alone or as small multiples above one legend."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from uspcal.reporting.document.axes import Axis, Scale, fit_scale
from uspcal.reporting.document.marks import Mark

# How deep a row of charts is, from the flattest. "rows" grows with the categories down the side.
Shape = Literal["low", "regular", "tall", "rows"]

FEWEST_CHARTED = 4  # fewer points are told in words, or read from a table


@dataclass(frozen=True)
class Chart:
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    title: str = ""

    def x_scale(self, most_ticks: int) -> Scale:
        return fit_scale(self.x, [x for mark in self.marks for x, _y in mark.reach() if x is not None], most_ticks)

    def y_scale(self, most_ticks: int) -> Scale:
        """From the foot of the chart to its top, so that categories run downwards."""
        scale = fit_scale(self.y, [y for mark in self.marks for _x, y in mark.reach() if y is not None], most_ticks)
        return replace(scale, low=scale.high, high=scale.low) if self.y.categories else scale


@dataclass(frozen=True)
class Figure:
    caption: str
    charts: Sequence[Chart]
    columns: int = 1
    shape: Shape = "regular"
    anchor: str | None = None
    number: str = ""

    @property
    def legend(self) -> dict[str, Mark]:
        """One mark for each label under which something is drawn."""
        return {mark.label: mark for chart in self.charts for mark in chart.marks if mark.label and mark.reach()}
