"""How deep a chart is, where its values lie, and how many of its ticks have room."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from uspcal.reporting.document.axes import Scale
from uspcal.reporting.document.charts import Figure, Shape
from uspcal.reporting.document.marks import Point

# The least height of a row of charts: a fixed part, and a part for each category.
_HEIGHTS: dict[Shape, tuple[float, float]] = {"low": (105, 0), "regular": (130, 0), "tall": (160, 0), "rows": (34, 12)}


@dataclass(frozen=True)
class Plot:
    """The rectangle that holds the marks. Its lengths run right and down."""

    left: float
    top: float
    width: float
    height: float
    x: Scale
    y: Scale

    def across(self, x: float) -> float:
        return self.left + self.width * self.x.share(x)

    def down(self, y: float) -> float:
        return self.top + self.height * (1 - self.y.share(y))

    def at(self, points: Iterable[Point]) -> list[Point]:
        return [(self.across(x), self.down(y)) for x, y in points]


def row_height(figure: Figure) -> float:
    fixed, per_category = _HEIGHTS[figure.shape]
    return fixed + per_category * max(len(chart.y.categories) for chart in figure.charts)


def thinned(scale: Scale, width: float, room_for: Callable[[str], float]) -> Scale:
    """Without the ticks whose labels would touch along an axis of this `width`."""
    ticks = scale.ticks
    widest = max((room_for(text) for _value, text in ticks), default=0.0)
    for stride in range(1, len(ticks)):
        if width * abs(scale.share(ticks[stride][0]) - scale.share(ticks[0][0])) > widest:
            return replace(scale, ticks=ticks[::stride])
    return replace(scale, ticks=ticks[:1])
